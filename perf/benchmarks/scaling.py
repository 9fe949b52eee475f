"""The cost of the profile, ranks against threads, and ten times the cells."""

import json
import statistics
from collections.abc import Callable
from pathlib import Path

from runs import Run, report, run_ebbwave

DENSE = "perf/benchmarks/dense.yaml"


def medians(rounds: int, *rivals: Callable[[], Run]) -> list[Run]:
    """Let the rivals take turns, and return the run of median time of each."""
    runs = [[rival() for rival in rivals] for _ in range(rounds)]
    by_rival = (
        sorted(group, key=lambda run: run.step_seconds) for group in zip(*runs, strict=True)
    )
    return [group[len(group) // 2] for group in by_rival]


def measure_profile(scratch: Path, rounds: int) -> None:
    """Short runs in many pairs, since the machine's drift is far larger than the cost."""
    scene, ratios, gaps, others = "perf/benchmarks/lopsided.yaml", [], [], []
    for pair in range(10 * rounds):
        order = [[], ["--profile"]][:: 1 if pair % 2 else -1]
        seconds = {}
        for options in order:
            folder = scratch / f"profile{len(options)}"
            run = run_ebbwave(scene, folder, ["--threads=1", *options], ranks=2)
            seconds[len(options)] = run.step_seconds
        ratios.append(seconds[1] / seconds[0])
        for thread in json.loads((scratch / "profile1/profile.json").read_text())["threads"]:
            gaps.append(abs(sum(thread["seconds"].values()) / thread["wall_seconds"] - 1))
            others.append(thread["seconds"]["other"] / thread["wall_seconds"])
    low, middle, high = (100 * (ratio - 1) for ratio in statistics.quantiles(ratios))
    detail = f"the middle half of {len(ratios)} pairs is from {low:.1f} to {high:.1f}"
    report("Percent that --profile costs", middle, 2, detail, at_most=True)
    report("Percent between phases and wall", 100 * max(gaps), 2, "the worst", at_most=True)
    report("Percent in `other`", 100 * max(others), 5, "the worst", at_most=True)


def measure_ranks(scratch: Path, rounds: int, scene: str, *options: str) -> None:
    """Two ranks of one thread against one rank of two."""
    ranks, threads = medians(
        rounds,
        lambda: run_ebbwave(scene, scratch, ["--threads=1", *options], ranks=2),
        lambda: run_ebbwave(scene, scratch, ["--threads=2", *options]),
    )
    gap = 100 * abs(ranks.step_seconds / threads.step_seconds - 1)
    detail = f"ranks {ranks.step_seconds:.2f} s, threads {threads.step_seconds:.2f} s"
    report(f"Percent between ranks and threads, {scene}", gap, 15, detail, at_most=True)


def measure_size(scratch: Path, rounds: int) -> None:
    """Both lattices are far larger than the caches."""
    options = ["--threads=2", "--set=lattice.steps=64", "--set=sources.0.at=[128, 128, 256]"]
    small, large = medians(
        rounds,
        lambda: run_ebbwave(DENSE, scratch, [*options, "--set=lattice.size=[256, 256, 512]"]),
        lambda: run_ebbwave(DENSE, scratch, [*options, "--set=lattice.size=[1024, 640, 512]"]),
    )
    detail = f"{small.step_seconds:.2f} s and {large.step_seconds:.2f} s"
    ratio = large.step_seconds / small.step_seconds
    report("Time for ten times the cells", ratio, 11, detail, at_most=True)
    less, more = (run.summary["peak_memory_bytes"] / 1e6 for run in (small, large))
    report("Memory for that", more / less, 11, f"{less:.0f} MB and {more:.0f} MB", at_most=True)


def measure_scaling(scratch: Path, rounds: int) -> None:
    """Print all figures of this file."""
    measure_profile(scratch, rounds)
    measure_ranks(scratch, rounds, DENSE, "--set=lattice.steps=100")
    measure_ranks(scratch, rounds, "examples/cumberland.yaml")
    measure_size(scratch, rounds)
