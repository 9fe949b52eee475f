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
from pathlib import Path

from events import measure_events
from march import measure_march
from reading import measure_reading
from runs import ROOT, report, run_ebbwave
from saving import measure_saving
from scaling import measure_scaling
from synchronization import measure_synchronization
from systems import measure_systems

DENSE_SIZE = 512
NODATA = -9999.0


def run_devito(steps: int, threads: int) -> float:
    """Return the seconds that Devito's stepping alone takes."""
    command = [
        sys.executable,
        str(ROOT / "perf/benchmarks/devito_peer.py"),
        str(DENSE_SIZE),
        str(steps),
    ]
    environment = {**os.environ, "OMP_NUM_THREADS": str(threads)}
    answer = subprocess.run(command, check=True, env=environment, stdout=subprocess.PIPE)
    return float(json.loads(answer.stdout)["seconds"])


def measure_dense(scratch: Path, rounds: int, steps: int, threads: int) -> None:
    """The dense lattice beside Devito, and the demo's terrain beside the dense lattice."""
    dense, peer, demo = [], [], []
    options = [f"--threads={threads}"]
    for _ in range(rounds):
        dense.append(
            run_ebbwave(
                "perf/benchmarks/dense.yaml", scratch, [*options, f"--set=lattice.steps={steps}"]
            )
        )
        demo.append(run_ebbwave("examples/cumberland.yaml", scratch, options))
        peer.append(run_devito(steps, threads))
    ours = statistics.median(run.wall_seconds for run in dense)
    theirs = statistics.median(peer)
    detail = f"{ours:.1f} s for the whole run, Devito {theirs:.1f} s for its steps"
    report(f"Speed over Devito, {threads} thread(s)", theirs / ours, 2.5, detail)

    peak = max(run.summary["peak_memory_bytes"] for run in dense)
    report(
        "Bytes a cell", peak / dense[0].summary["cells"], 9, f"{peak / 1e6:.0f} MB", at_most=True
    )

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
            run = run_ebbwave(
                "perf/benchmarks/wide.yaml",
                scratch / mode,
                [f"--threads={threads}", f"--set=threshold={mode}"],
            )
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
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data")
    parts = ["dense", "sleep", "march", "sync", "scaling", "events", "systems", "reading"]
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.only in (None, "dense"):
            for threads in (1, 2):
                measure_dense(Path(scratch), arguments.rounds, arguments.steps, threads)
        if arguments.only in (None, "sleep"):
            measure_sleep(Path(scratch), arguments.rounds, threads=2)
        if arguments.only in (None, "march"):
            measure_march(Path(scratch), arguments.rounds, arguments.data)
        if arguments.only in (None, "sync"):
            measure_synchronization(Path(scratch), 2 * arguments.rounds + 1)
        if arguments.only in (None, "scaling"):
            measure_scaling(Path(scratch), arguments.rounds)
        if arguments.only in (None, "events"):
            measure_events(Path(scratch), arguments.rounds)
        if arguments.only in (None, "systems"):
            measure_systems(arguments.rounds)
        if arguments.only in (None, "reading"):
            measure_reading(Path(scratch), arguments.rounds)
            measure_saving(Path(scratch), arguments.rounds)


if __name__ == "__main__":
    main()
