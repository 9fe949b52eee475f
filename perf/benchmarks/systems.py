"""The papers' other systems: breadth-first rollback, balancing, and a network's lookahead."""

import json
import os
import statistics
import subprocess
from collections.abc import Mapping

from runs import MPI_ENVIRONMENT, ROOT, report

Medians = dict[str, float]

PAPER = f"--parameters {ROOT}/examples/lyme/paper.yaml"


def medians(model: str, ranks: int, variants: Mapping[str, str], rounds: int) -> dict[str, Medians]:
    """Run the variants in turn, print them, and return the medians of their figures."""
    crowded = ["--oversubscribe"] if ranks > (os.cpu_count() or 1) else []
    launcher = ["mpirun", "-n", str(ranks), *crowded] if ranks > 1 else []
    runs: dict[str, list[Medians]] = {name: [] for name in variants}
    for _ in range(rounds):
        for name, options in variants.items():
            command = [*launcher, str(ROOT / "build/examples" / model), "--json", *options.split()]
            printed = subprocess.check_output(command, env=os.environ | MPI_ENVIRONMENT)
            runs[name].append(json.loads(printed))
    keys = ("seconds", "committed", "undone", "gvt_rounds", "migrations")
    found = {
        name: {key: statistics.median(run[key] for run in runs[name]) for key in keys}
        for name in variants
    }
    for name, figures in found.items():
        print(f"{model}, {name}: " + ", ".join(f"{key} {figures[key]:.4g}" for key in keys))
    return found


def measure_lyme(rounds: int) -> None:
    """The two experiments of Deelman and Szymanski."""
    even = f"{PAPER} --threads 1 --balance off --undo"
    scopes = medians("lyme", 4, {s: f"{even} {s}" for s in ("partition", "breadth-first")}, rounds)
    baseline, own = scopes["partition"], scopes["breadth-first"]
    detail = f"{baseline['seconds'] / own['seconds']:.2f} times as fast"
    share = own["undone"] / baseline["undone"]
    report("Undone, breadth-first over partition", share, 1 / 3, detail, at_most=True)

    band = f"{PAPER} --threads 1 --band-columns 100 --balance"
    runs = medians("lyme", 2, {switch: f"{band} {switch}" for switch in ("off", "on")}, 2 * rounds)
    saved = 1 - runs["on"]["seconds"] / runs["off"]["seconds"]
    report("Time saved by balancing, in percent", 100 * saved, 9, "the aim is 25")


def measure_wireless(rounds: int) -> None:
    """1,000 nodes on two cores, on four channels and on one."""
    modes = {
        "sequential": "--sync sequential",
        "optimistic": "--threads 2 --sync optimistic",
        "null": "--threads 2 --sync null",
        "conservative": "--threads 2 --sync conservative",
        "fixed window": "--threads 2 --sync conservative --window fixed",
    }
    for channels in ("--channels 4", "--channels 1"):
        runs = medians("wireless", 1, {n: f"{channels} {o}" for n, o in modes.items()}, 3 * rounds)
        for name in ("optimistic", "null", "conservative"):
            speedup = runs["sequential"]["seconds"] / runs[name]["seconds"]
            report(f"{name} over sequential", speedup, 1.5, channels)
        share = runs["conservative"]["gvt_rounds"] / runs["fixed window"]["gvt_rounds"]
        report("Rounds, derived over fixed", share, 1, channels, at_most=True)


def measure_systems(rounds: int) -> None:
    """Print the figures of both models."""
    measure_lyme(rounds)
    measure_wireless(rounds)
