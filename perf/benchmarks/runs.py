"""Run ebbwave for the benchmarks, and report figures beside their targets."""

import json
import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]

# Traffic stays on shared memory and loopback.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


@dataclass
class Run:
    """What one `ebbwave run` cost."""

    wall_seconds: float
    summary: dict[str, Any]

    @property
    def step_seconds(self) -> float:
        """The time of the stepping alone."""
        return float(self.summary["seconds"]["step"])

    @property
    def rate(self) -> float:
        """Cell updates per second of stepping."""
        return float(self.summary["cell_updates"]) / self.step_seconds


def run_ebbwave(
    scene: str, folder: Path, options: Sequence[str], ranks: int = 1, program: Path | None = None
) -> Run:
    """Run a scene, by an absolute path or one in the checkout, and time the whole process."""
    command = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    command += [str(program or ROOT / "build/ebbwave"), "run", str(ROOT / scene), "-o", str(folder)]
    start = time.perf_counter()
    subprocess.run([*command, "--quiet", *options], check=True, env=os.environ | MPI_ENVIRONMENT)
    wall_seconds = time.perf_counter() - start
    return Run(wall_seconds, json.loads((folder / "summary.json").read_text()))


def report(figure: str, value: float, target: float, detail: str, at_most: bool = False) -> None:
    """Print one figure beside its target."""
    met = value <= target if at_most else value >= target
    bound = f"{'at most' if at_most else 'at least'} {target:g}"
    print(f"{figure}: {value:.4g} ({bound}: {'met' if met else 'MISSED'}); {detail}", flush=True)
