"""The event library: PHOLD, and the comparisons of Bauer and Page on `etlm`."""

import json
import os
import statistics
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from runs import MPI_ENVIRONMENT, ROOT, report, run_ebbwave

Summary = dict[str, Any]

SIZES = ("--population 1 --end 100", "--population 16 --end 8")
TARGETS_WITHOUT_LOOKAHEAD = {SIZES[0]: {"2 threads": 1.25, "2 ranks": 1.0}}


def start_model(model: str, options: str) -> subprocess.Popen[bytes]:
    """Start an example. The option `ranks` stands for two ranks of one thread."""
    words = options.replace("ranks", "--threads 1").split()
    launcher = ["mpirun", "-n", "2"] if "ranks" in options else []
    command = [*launcher, str(ROOT / "build/examples" / model), "--json", *words]
    return subprocess.Popen(command, env=os.environ | MPI_ENVIRONMENT, stdout=subprocess.PIPE)


def result_of(process: subprocess.Popen[bytes]) -> Summary:
    """Wait for a model, and return what it printed with its rate in millions a second."""
    summary: Summary = json.loads(process.communicate()[0])
    return summary | {"rate": summary["committed"] / summary["seconds"] / 1e6}


def compare(model: str, variants: Mapping[str, str], rounds: int) -> dict[str, float]:
    """Run the variants in turn, print them, and return their median rates."""
    runs: dict[str, list[Summary]] = {name: [] for name in variants}
    for _ in range(rounds):
        for name, options in variants.items():
            runs[name].append(result_of(start_model(model, options)))
    rates = {name: statistics.median(run["rate"] for run in runs[name]) for name in variants}
    for name, (*_, last) in runs.items():
        print(
            f"{model}, {name}: {rates[name]:.3g} million events/s, "
            f"{last['peak_memory_bytes'] / 2**20:.0f} MiB, "
            f"{100 * last['remote_share']:.2f}% remote, "
            f"{100 * last['undone'] / last['processed']:.2f}% undone",
            flush=True,
        )
    return rates


def measure_phold(rounds: int) -> None:
    """Two threads against the sequential mode, and the same without lookahead."""
    for size in SIZES:
        print(size)
        modes = {
            "sequential": "--sync sequential",
            "2 threads": "--sync optimistic --threads 2",
            "2 ranks": "--sync optimistic ranks",
        }
        variants = {name: f"{size} {options}" for name, options in modes.items()}
        variants |= {f"{name}, no lookahead": f"{o} --lookahead 0" for name, o in variants.items()}
        rates = compare("phold", variants, rounds)
        report("2 threads over sequential", rates["2 threads"] / rates["sequential"], 1.5, size)
        for name, target in TARGETS_WITHOUT_LOOKAHEAD.get(size, {}).items():
            ratio = rates[f"{name}, no lookahead"] / rates["sequential, no lookahead"]
            report(f"{name} over sequential, no lookahead", ratio, target, size)


def measure_etlm(scratch: Path, rounds: int) -> None:
    """Queues, mappings, and the tile scheduler on as many cells."""
    queues = ("ladder", "heap", "splay", "calendar")
    small = "--side 48 --radios 3 --end 16 --sync sequential"
    compare("etlm", {queue: f"{small} --queue {queue}" for queue in queues}, rounds)
    mappings = ("user", "block", "round-robin")
    compare("etlm", {name: f"--threads 2 --mapping {name}" for name in mappings}, rounds)

    events, tiles = [], []
    for _ in range(rounds):
        events.append(result_of(start_model("etlm", "--sync sequential")))
        tiles.append(run_ebbwave("perf/benchmarks/etlm.yaml", scratch, ["--threads=1"]))
    event_seconds = statistics.median(run["seconds"] for run in events)
    tile_seconds = statistics.median(run.step_seconds for run in tiles)
    print(
        f"etlm: {event_seconds:.3g} s for {events[0]['totals']['cell_updates']:.3g} cell updates; "
        f"tiles: {tile_seconds:.3g} s for {tiles[0].summary['cell_updates']:.3g}"
    )


def measure_events(scratch: Path, rounds: int) -> None:
    """Print all figures of the event library."""
    measure_phold(3 * rounds)
    measure_etlm(scratch, rounds)
