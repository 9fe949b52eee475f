"""Run the schedulers on simulated machines, and redraw figures 9 to 11 of Seal and Perumalla.

The simulator counts work and never times it, so everything but the real runs of the first part
repeats exactly. docs/performance.md has the model and its constants.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from runs import ROOT, report, run_ebbwave

PAPER = "examples/paper/n130.yaml"
MODES = ["stepped", "conservative", "optimistic", "auto"]
THRESHOLDS = ["-1", "0.001"]
ACTIVITIES = ["compute", "communication", "waiting"]
PARTS = ["check", "paper", "large", "terrain", "events"]

# These are pairs of a model and a mode for the event simulator.
EVENT_CASES = [
    ("anywhere", "conservative"),
    ("blocks", "null"),
    ("strips", "conservative"),
    ("tiles", "optimistic"),
    ("network", "null"),
]

# Every rank weighs all columns when they move, so the time to simulate strips grows as the square.
MOST_RANKS_FOR_STRIPS = 1024

# These are the most microseconds a step, by the lattice's side and the ranks.
STEP_TARGETS = {(130, 512): 29, (130, 4096): 15, (512, 512): 215, (512, 4096): 65}


@dataclass
class Result:
    """What one simulated run took."""

    seconds: float
    step_us: float
    shares: dict[str, float]
    checksum: str
    detail: str


def simulate(scene: str, *options: str) -> Result:
    """Run the simulator once."""
    command = [str(ROOT / "build/perf/simulation/simulator"), str(ROOT / scene), *options]
    run = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    total = sum(run[activity] for activity in ACTIVITIES)
    shares = {activity: 100 * run[activity] / total for activity in ACTIVITIES}
    parts = [f"{activity} {share:.0f}%" for activity, share in shares.items()]
    parts += [f"{name} {run[name]}" for name in ("halo_depth", "rollbacks", "migrations", "pauses")]
    step_us = 1e6 * run["seconds"] / run["steps"]
    return Result(run["seconds"], step_us, shares, run["checksum"], ", ".join(parts))


def require_one_checksum(results: list[Result]) -> None:
    """The ranks, the threads and the mode may not change the result."""
    if len({result.checksum for result in results}) > 1:
        raise SystemExit("The checksums of the exact runs differ.")


def show_step(side: int, ranks: int, name: str, result: Result) -> None:
    """Print the time of a step, beside its target if the default mode has one."""
    figure = f"Microseconds a step, n = {side} on {ranks} ranks, {name}"
    if name == "auto" and (side, ranks) in STEP_TARGETS:
        report(figure, result.step_us, STEP_TARGETS[side, ranks], result.detail, at_most=True)
    else:
        print(f"{figure}: {result.step_us:.4g}; {result.detail}", flush=True)


def check_against_real_runs() -> None:
    """Simulate two ranks of this machine, with its own time for an update, and run them too."""
    scene, steps = "perf/benchmarks/busy.yaml", 600

    def real_step_us(ranks: int, *options: str) -> float:
        with tempfile.TemporaryDirectory() as scratch:
            runs = [
                run_ebbwave(scene, Path(scratch), ["--threads=1", *options], ranks)
                for _ in range(3)
            ]
        return 1e6 * statistics.median(run.step_seconds for run in runs) / steps

    length = f"--set=lattice.steps={steps}"
    update_s = 1e-6 * real_step_us(1, length) / 64**3
    machine = ["--ranks=2", f"--update={update_s}", "--overhead=0.5us", "--bandwidth=10GB"]
    print(f"An update takes {1e9 * update_s:.3f} ns here.")
    for delay, depth in (("0", 1), ("0.3ms", 1), ("0.3ms", 8), ("1ms", 1), ("1ms", 4), ("1ms", 16)):
        options = [length, f"--delay={delay}", f"--halo-depth={depth}", "--grid=2x1x1"]
        real_us = real_step_us(2, *options)
        simulated_us = simulate(scene, *machine, *options).step_us
        print(
            f"Delay {delay}, depth {depth}: {simulated_us:.0f} microseconds a step simulated, "
            f"{real_us:.0f} real, a ratio of {simulated_us / real_us:.2f}",
            flush=True,
        )


def draw(results: dict[tuple[int, str, str], Result], counts: list[int], path: Path) -> None:
    """Draw the three figures side by side."""
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    figure.suptitle(
        "SIMULATED: a lattice of 130 cells a side, with counted work on a LogGP network"
    )
    phases, *speedups = figure.subplots(1, 3)
    bottoms = [0.0] * len(counts)
    for activity in ACTIVITIES:
        shares = [results[ranks, "stepped", "-1"].shares[activity] for ranks in counts]
        phases.bar([str(ranks) for ranks in counts], shares, bottom=bottoms, label=activity)
        bottoms = [bottom + share for bottom, share in zip(bottoms, shares, strict=True)]
    phases.set(title="Figure 9: stepped", xlabel="ranks", ylabel="percent of the time")
    phases.legend(loc="upper right")

    for number, (axes, threshold) in enumerate(zip(speedups, THRESHOLDS, strict=True), start=10):
        first = results[counts[0], "stepped", threshold].seconds
        for mode, marker in zip(MODES, "os^.", strict=True):
            gains = [first / results[ranks, mode, threshold].seconds for ranks in counts]
            axes.loglog(counts, gains, marker=marker, label=mode, base=2)
        axes.loglog(counts, [ranks / counts[0] for ranks in counts], "k:", label="linear", base=2)
        axes.set(title=f"Figure {number}: threshold {threshold}", xlabel="ranks")
        axes.set(ylabel=f"speed over stepped on {counts[0]}")
        axes.set_xticks(counts, [str(ranks) for ranks in counts])
        axes.legend()
    figure.savefig(path, dpi=90)


def simulate_paper(pool: ThreadPoolExecutor, counts: list[int], steps: int, path: Path) -> None:
    """Without a threshold the paper sends every halo, and a start from noise does the same."""
    futures: dict[tuple[int, str, str], Future[Result]] = {}
    for ranks in counts:
        for threshold in THRESHOLDS:
            start = "--noise" if threshold == "-1" else f"--set=send_threshold={threshold}"
            for mode in MODES:
                options = [f"--ranks={ranks}", f"--sync={mode}", f"--set=lattice.steps={steps}"]
                futures[ranks, mode, threshold] = pool.submit(simulate, PAPER, start, *options)
    for (ranks, mode, threshold), future in futures.items():
        name = mode if threshold == "-1" else f"{mode} with threshold {threshold}"
        show_step(130, ranks, name, future.result())
    results = {key: future.result() for key, future in futures.items()}
    require_one_checksum([result for key, result in results.items() if key[2] == "-1"])
    draw(results, counts, path)


def simulate_large(pool: ThreadPoolExecutor, counts: list[int]) -> None:
    """A lattice of 512 cells a side. Its steps are costly and all alike, so there are few."""
    options = ["--noise", "--set=lattice.size=[512, 512, 512]", "--set=lattice.steps=40"]
    futures = {
        n: pool.submit(simulate, PAPER, f"--ranks={n}", *options) for n in counts if n >= 512
    }
    for ranks, future in futures.items():
        show_step(512, ranks, "auto", future.result())
    require_one_checksum([future.result() for future in futures.values()])


def simulate_terrain(pool: ThreadPoolExecutor) -> None:
    """The demo's moving wave front, on many threads and on many ranks."""
    machines = {
        "one thread": ["--threads=1"],
        "16 threads": ["--threads=16"],
        "64 threads": ["--threads=64"],
        "8 ranks": ["--ranks=8"],
        "64 ranks": ["--ranks=64"],
        "64 ranks with migration": ["--ranks=64", "--grid=8x8x1"],
    }
    targets = {"64 threads": 50, "64 ranks": 40}
    futures = {
        name: pool.submit(simulate, "examples/cumberland.yaml", *options)
        for name, options in machines.items()
    }
    for name, future in futures.items():
        result = future.result()
        figure = f"Speedup of the demo's stepping on {name}"
        speedup = futures["one thread"].result().seconds / result.seconds
        if name in targets:
            report(figure, speedup, targets[name], result.detail)
        else:
            print(f"{figure}: {speedup:.4g}; {result.detail}", flush=True)
    require_one_checksum([future.result() for future in futures.values()])


def describe_event_run(model: str, mode: str, ranks: int) -> str:
    """With null messages, a round is taken to be one lookahead of simulated time."""
    program = ROOT / "build/perf/simulation/counting_event_simulator"
    command = [str(program), model, mode, str(ranks)]
    run = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    rounds = run["lookaheads" if mode == "null" else "gvt_rounds"]
    return (
        f"A rank of {ranks}, {model}, {mode}: "
        f"set-up {run['setup_bytes'] / 1e3:.0f} kB and {run['setup_blocks'] / 1e3:.0f}k blocks "
        f"(rank 0: {run['root_setup_bytes'] / 1e3:.0f} kB), run {run['run_bytes'] / 1e3:.0f} kB; "
        f"each of {rounds} rounds has {run['run_blocks'] / rounds / 1e3:.1f}k blocks, "
        f"{(run['run_packets'] - run['run_gvt_packets']) / rounds:.1f} packets of the model "
        f"and {run['run_gvt_packets'] / rounds:.1f} of GVT"
    )


def simulate_events(pool: ThreadPoolExecutor, counts: list[int]) -> None:
    """A rank's memory, work and packets, for event models with a fixed share a rank."""
    futures = [
        pool.submit(describe_event_run, model, mode, ranks)
        for model, mode in EVENT_CASES
        for ranks in counts
        if model != "strips" or ranks <= MOST_RANKS_FOR_STRIPS
    ]
    for future in futures:
        print(future.result(), flush=True)


def main() -> None:
    """Parse the arguments, and run the parts."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    parser.add_argument("--ranks", type=int, nargs="+", default=[8, 64, 512, 4096])
    parser.add_argument("--steps", type=int, default=160, help="of the paper's lattice")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/simulated.png")
    arguments = parser.parse_args()
    if "check" in arguments.only:
        check_against_real_runs()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        if "paper" in arguments.only:
            simulate_paper(pool, arguments.ranks, arguments.steps, arguments.output)
        if "large" in arguments.only:
            simulate_large(pool, arguments.ranks)
        if "terrain" in arguments.only:
            simulate_terrain(pool)
        if "events" in arguments.only:
            simulate_events(pool, arguments.ranks)


if __name__ == "__main__":
    main()
