"""Run a scene for the validation, read what it wrote, and report the figures."""

import csv
import json
import math
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build/ebbwave"
PLOTS = ROOT / "docs/validation"
RESULTS = ROOT / "results/validation"


def read_table(path: Path) -> list[dict[str, str]]:
    """Return the rows of a CSV file."""
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def rms(errors: Iterable[float]) -> float:
    """Return the root of the mean square."""
    squares = [error * error for error in errors]
    return math.sqrt(sum(squares) / len(squares))


def mean_power_db(losses_db: Sequence[float], count: int, cap_db: float) -> list[float]:
    """Return the loss of the mean power of each `count` places in a row, up to the cap."""
    powers = [10 ** (-loss / 10) for loss in losses_db]
    means = (sum(powers[i : i + count]) / count for i in range(0, len(powers), count))
    return [min(-10 * math.log10(mean), cap_db) if mean > 0 else cap_db for mean in means]


def differences(ours: Iterable[float], theirs: Iterable[float]) -> list[float]:
    """Return ours less theirs, place by place."""
    return [a - b for a, b in zip(ours, theirs, strict=True)]


def report(figure: str, value: float, target: float, detail: str) -> None:
    """Print one figure beside the most that it should be."""
    verdict = "met" if value <= target else "MISSED"
    print(f"{figure}: {value:.2f} (at most {target:.3g}: {verdict}); {detail}", flush=True)


@dataclass
class Result:
    """A result folder."""

    folder: Path

    @property
    def summary(self) -> dict[str, Any]:
        """Its summary.json."""
        return dict(json.loads((self.folder / "summary.json").read_text()))

    def column(self, name: str) -> list[float]:
        """Return a column of its receivers.csv, with infinity for a shadow too deep."""
        return [float(row[name] or "inf") for row in read_table(self.folder / "receivers.csv")]

    def describe(self) -> str:
        """Return the figures that every case reports."""
        summary = self.summary
        grid = f" of {summary['cell_m']:.3g} m cells" if summary["solver"] == "lattice" else ""
        return (
            f"{summary['solver']}{grid}, estimate {summary['estimated_error_db']:.1f} dB, "
            f"{summary['seconds']['total']:.1f} s, {summary['peak_memory_bytes'] / 1e9:.2f} GB"
        )


def run(name: str, scene: Mapping[str, Any]) -> Result:
    """Run a scene, and keep it in its result folder."""
    folder = RESULTS / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "scene.json").write_text(json.dumps(scene, default=str))
    subprocess.run([PROGRAM, "run", folder / "scene.json", "-o", folder, "--quiet"], check=True)
    return Result(folder)
