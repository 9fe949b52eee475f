"""Measure ebbwave's speed and memory against its targets.

The programs that are compared take turns, and each figure is the median of the rounds, so that a
machine whose speed drifts treats them alike. Run it with nothing else running.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from events import measure_events
from maps import NODATA, SCENES, Baseline, measure_map, measure_serial, read_map
from march import measure_march
from reading import measure_reading
from runs import ROOT, report, run_ebbwave
from saving import measure_saving
from scaling import measure_scaling
from synchronization import measure_synchronization
from systems import measure_systems

DENSE = "perf/benchmarks/dense.yaml"
DENSE_SIZE = 512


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


def run_bare_sweep(threads: int) -> float:
    """Return the cell updates a second of the kernel without the scheduler."""
    environment = {**os.environ, "OMP_NUM_THREADS": str(threads)}
    command = [str(ROOT / "build/perf/benchmarks/bare_sweep")]
    answer = subprocess.run(command, check=True, env=environment, stdout=subprocess.PIPE)
    return float(json.loads(answer.stdout)["rate"])


def measure_dense(scratch: Path, rounds: int, steps: int, threads: int, older: Path | None) -> None:
    """The dense lattice beside Devito, a bare sweep, an older ebbwave and the demo's terrain."""
    dense, peer, bare, old, demo = [], [], [], [], []
    options = [f"--threads={threads}"]
    dense_options = [*options, f"--set=lattice.steps={steps}"]
    for _ in range(rounds):
        dense.append(run_ebbwave(DENSE, scratch, dense_options))
        if older:
            old.append(run_ebbwave(DENSE, scratch, dense_options, program=older))
        bare.append(run_bare_sweep(threads))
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
    bare_rate = statistics.median(bare)
    print(
        f"Rate over a bare sweep: {dense_rate / bare_rate:.3g}; it makes {bare_rate:.3g} a second"
    )
    if old:
        old_rate = statistics.median(run.rate for run in old)
        same = old[0].summary["checksum"] == dense[0].summary["checksum"]
        detail = (
            f"it makes {old_rate:.3g} a second, and the checksum {'is' if same else 'IS NOT'} ours"
        )
        report("Rate over the baseline", dense_rate / old_rate, 1.15, detail)

    demo_rate = statistics.median(run.rate for run in demo)
    demo_seconds = statistics.median(run.wall_seconds for run in demo)
    detail = f"{demo_rate:.3g} and {dense_rate:.3g} updates/s; the demo took {demo_seconds:.1f} s"
    report(f"Terrain rate over dense, {threads} thread(s)", demo_rate / dense_rate, 0.5, detail)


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
    parser.add_argument("--baseline", type=Path, help="an older ebbwave, for dense and map")
    parser.add_argument("--references", type=Path, help="a folder that keeps the reference maps")
    parts = [
        "dense",
        "map",
        "serial",
        "sleep",
        "march",
        "sync",
        "scaling",
        "events",
        "systems",
        "reading",
    ]
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.only in (None, "dense"):
            for threads in (1, 2):
                measure_dense(
                    Path(scratch), arguments.rounds, arguments.steps, threads, arguments.baseline
                )
        if arguments.only in (None, "map"):
            baseline = Baseline(arguments.baseline, arguments.references or Path(scratch))
            for name in SCENES:
                measure_map(Path(scratch), arguments.rounds, name, arguments.data, baseline)
        if arguments.only in (None, "serial"):
            measure_serial(Path(scratch), 2 * arguments.rounds + 1)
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
