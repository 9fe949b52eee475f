"""Run a scene for the validation, and read what it wrote."""

import csv
import json
import math
import subprocess
from collections.abc import Iterable, Mapping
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
        return (
            f"{summary['cell_m']:.3g} m cells, estimate {summary['estimated_error_db']:.1f} dB, "
            f"{summary['seconds']['total']:.1f} s, {summary['peak_memory_bytes'] / 1e9:.2f} GB"
        )


def run(name: str, scene: Mapping[str, Any]) -> Result:
    """Run a scene, and keep it in its result folder."""
    folder = RESULTS / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "scene.json").write_text(json.dumps(scene, default=str))
    subprocess.run([PROGRAM, "run", folder / "scene.json", "-o", folder, "--quiet"], check=True)
    return Result(folder)
