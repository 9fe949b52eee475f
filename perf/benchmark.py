"""Measure ebbwave's speed and memory against its targets.

The programs that are compared take turns, and each figure is the median of the rounds, so that a
machine whose speed drifts treats them alike. Run it with nothing else running.
"""

import argparse
import array
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DENSE_SIZE = 512
NODATA = -9999.0


@dataclass
class Run:
    """What one `ebbwave run` cost."""

    wall_seconds: float
    step_seconds: float
    cell_updates: int
    cells: int
    peak_bytes: int

    @property
    def rate(self) -> float:
        """Cell updates per second of stepping."""
        return self.cell_updates / self.step_seconds


def run_ebbwave(scene: str, folder: Path, threads: int, *settings: str) -> Run:
    """Run a scene of the checkout, and time the whole process."""
    command = [str(ROOT / "build/ebbwave"), "run", str(ROOT / scene), "-o", str(folder)]
    command += ["--quiet", f"--threads={threads}", *(f"--set={item}" for item in settings)]
    start = time.perf_counter()
    subprocess.run(command, check=True)
    wall_seconds = time.perf_counter() - start
    summary = json.loads((folder / "summary.json").read_text())
    return Run(
        wall_seconds,
        summary["seconds"]["step"],
        summary["cell_updates"],
        summary["cells"],
        summary["peak_memory_bytes"],
    )


def run_devito(steps: int, threads: int) -> float:
    """Return the seconds that Devito's stepping alone takes."""
    command = [sys.executable, str(ROOT / "perf/devito_peer.py"), str(DENSE_SIZE), str(steps)]
    environment = {**os.environ, "OMP_NUM_THREADS": str(threads)}
    answer = subprocess.run(command, check=True, env=environment, stdout=subprocess.PIPE)
    return float(json.loads(answer.stdout)["seconds"])


def report(figure: str, value: float, target: float, detail: str, at_most: bool = False) -> None:
    """Print one figure beside its target."""
    met = value <= target if at_most else value >= target
    bound = f"{'at most' if at_most else 'at least'} {target:g}"
    print(f"{figure}: {value:.4g} ({bound}: {'met' if met else 'MISSED'}); {detail}", flush=True)


def measure_dense(scratch: Path, rounds: int, steps: int, threads: int) -> None:
    """The dense lattice beside Devito, and the demo's terrain beside the dense lattice."""
    dense, peer, demo = [], [], []
    for _ in range(rounds):
        dense.append(run_ebbwave("perf/dense.yaml", scratch, threads, f"lattice.steps={steps}"))
        demo.append(run_ebbwave("examples/cumberland.yaml", scratch, threads))
        peer.append(run_devito(steps, threads))
    ours = statistics.median(run.wall_seconds for run in dense)
    theirs = statistics.median(peer)
    detail = f"{ours:.1f} s for the whole run, Devito {theirs:.1f} s for its steps"
    report(f"Speed over Devito, {threads} thread(s)", theirs / ours, 2, detail)

    peak = max(run.peak_bytes for run in dense)
    report("Bytes a cell", peak / dense[0].cells, 9, f"{peak / 1e6:.0f} MB", at_most=True)

    dense_rate = statistics.median(run.rate for run in dense)
    demo_rate = statistics.median(run.rate for run in demo)
    demo_seconds = statistics.median(run.wall_seconds for run in demo)
    detail = f"{demo_rate:.3g} and {dense_rate:.3g} updates/s; the demo took {demo_seconds:.1f} s"
    report(f"Terrain rate over dense, {threads} thread(s)", demo_rate / dense_rate, 0.5, detail)


def read_map(folder: Path) -> list[float]:
    """Return the first band of a result folder's map."""
    raw = folder / "map.bin"
    command = ["gdal_translate", "-q", "-of", "ENVI", str(folder / "path_loss.tif"), str(raw)]
    subprocess.run(command, check=True)
    return array.array("f", raw.read_bytes()).tolist()


def measure_sleep(scratch: Path, rounds: int, threads: int) -> None:
    """A terrain scene 1,000 cells across, with the threshold on and off."""
    seconds: dict[str, list[float]] = {"auto": [], "off": []}
    for _ in range(rounds):
        for mode, times in seconds.items():
            run = run_ebbwave("perf/wide.yaml", scratch / mode, threads, f"threshold={mode}")
            times.append(run.wall_seconds)
    auto, off = (statistics.median(times) for times in seconds.values())
    report("Speed of auto over off", off / auto, 3, f"{auto:.1f} s and {off:.1f} s")

    pairs = list(zip(read_map(scratch / "auto"), read_map(scratch / "off"), strict=True))
    close = sum(NODATA not in pair and abs(pair[0] - pair[1]) <= 0.5 for pair in pairs)
    report("Percent of the map within 0.5 dB", 100 * close / len(pairs), 99, "nodata counts as not")


def main() -> None:
    """Parse the arguments and print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--steps", type=int, default=300, help="of the dense lattice")
    parser.add_argument("--only", choices=["dense", "sleep"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.only != "sleep":
            for threads in (1, 2):
                measure_dense(Path(scratch), arguments.rounds, arguments.steps, threads)
        if arguments.only != "dense":
            measure_sleep(Path(scratch), arguments.rounds, threads=2)


if __name__ == "__main__":
    main()
