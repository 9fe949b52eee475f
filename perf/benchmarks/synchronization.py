"""The benchmarks of the synchronization modes and of balancing, on 2 ranks of 1 thread."""

import csv
import json
import math
import statistics
import subprocess
from pathlib import Path

from runs import ROOT, Run, report, run_ebbwave

FIXED_MODES = ["stepped", "conservative", "optimistic", "mixed"]
DELAY = "--delay=0.001"


def run_interleaved(
    scene: str, scratch: Path, rounds: int, options: list[str], variants: dict[str, str]
) -> dict[str, list[Run]]:
    """Run the scene with each variant's option in turn. Results stay in a folder of its name."""
    runs: dict[str, list[Run]] = {name: [] for name in variants}
    for _ in range(rounds):
        for name, option in variants.items():
            all_options = ["--threads=1", *options, option]
            runs[name].append(run_ebbwave(scene, scratch / name, all_options, ranks=2))
    return runs


def compare(
    scene: str, scratch: Path, rounds: int, options: list[str], flag: str, values: list[str]
) -> dict[str, list[Run]]:
    """Take turns between the values of one flag, none of which may change the result."""
    runs = run_interleaved(scene, scratch, rounds, options, {v: f"{flag}={v}" for v in values})
    checksums = {run.summary["checksum"] for group in runs.values() for run in group}
    if len(checksums) > 1:
        raise SystemExit(f"{scene}: the checksums differ: {checksums}")
    return runs


def seconds(runs: list[Run]) -> float:
    """The median time of the stepping."""
    return statistics.median(run.step_seconds for run in runs)


def count(runs: list[Run], field: str) -> float:
    """The median of a count in the summary."""
    return float(statistics.median(run.summary[field] for run in runs))


def list_times(runs: dict[str, list[Run]]) -> str:
    """Name each median time."""
    return ", ".join(f"{name} {seconds(group):.2f} s" for name, group in runs.items())


def report_auto(name: str, runs: dict[str, list[Run]]) -> None:
    """Set `auto` against the best fixed mode."""
    ratio = seconds(runs["auto"]) / min(seconds(runs[mode]) for mode in FIXED_MODES)
    report(f"Time of auto over the best mode, {name}", ratio, 1.1, list_times(runs), at_most=True)


def measure_modes(scratch: Path, rounds: int) -> None:
    """All modes on dense, sparse, small and inactive scenes, with and without a delay."""
    scenes = {
        "dense": ["--set=lattice.size=[256, 256, 256]", "--set=sources.0.at=[100, 128, 128]"],
        "sparse": [],
        "strip": ["--grid=2x1x1", "--balance=off"],
        "busy": [],
        "rooms": [],
    }
    for name, options in scenes.items():
        for delay in ("--delay=0", DELAY):
            modes = [*FIXED_MODES, "auto"]
            runs = compare(
                f"perf/benchmarks/{name}.yaml", scratch, rounds, [*options, delay], "--sync", modes
            )
            report_auto(f"{name}, {delay}", runs)
            if (name, delay) == ("strip", DELAY):
                ratio = seconds(runs["stepped"]) / seconds(runs["optimistic"])
                detail = f"{count(runs['optimistic'], 'rollbacks'):.0f} rollbacks"
                report("Speed of optimistic over stepped on that", ratio, 1.5, detail)


def measure_deep_halos(scratch: Path, rounds: int) -> None:
    """The default depth against plain halos, where every halo changes with every step."""
    for delay in ("--delay=0", DELAY):
        runs = compare(
            "perf/benchmarks/busy.yaml", scratch, rounds, [delay], "--halo-depth", ["auto", "1"]
        )
        step_ms = {
            name: 1e3 * seconds(group) / count(group, "steps") for name, group in runs.items()
        }
        detail = f"depth {count(runs['auto'], 'halo_depth'):.0f}; {step_ms['1']:.3f} ms at depth 1"
        if delay == DELAY:
            report(
                "Milliseconds a step with the delay", step_ms["auto"], 0.25, detail, at_most=True
            )
        else:
            print(f"Milliseconds a step without it: {step_ms['auto']:.3f}; {detail}", flush=True)


def measure_balance(scratch: Path, rounds: int) -> None:
    """All sources in one rank's half."""
    options = ["--grid=2x1x1"]
    runs = compare(
        "perf/benchmarks/lopsided.yaml", scratch, rounds, options, "--balance", ["on", "off"]
    )
    detail = f"{list_times(runs)}; {count(runs['on'], 'migrations'):.0f} migrations"
    report("Speed of balance on over off", seconds(runs["off"]) / seconds(runs["on"]), 1.4, detail)


def read_probe(folder: Path, name: str) -> list[float]:
    """Return one probe's values."""
    with (folder / "probes.csv").open(newline="") as file:
        return [float(row[name]) for row in csv.DictReader(file)]


def measure_send_threshold(scratch: Path, rounds: int) -> None:
    """What each delta gains, with the error that it causes. There is no target."""
    variants = {
        delta: f"--set=send_threshold={delta}" for delta in ("-1", "0.00001", "0.001", "0.01")
    }
    options = ["--sync=optimistic", "--grid=2x1x1", DELAY]
    runs = run_interleaved("perf/benchmarks/delta.yaml", scratch, rounds, options, variants)
    for delta, group in runs.items():
        errors = []
        for probe in ("near", "far"):
            exact = read_probe(scratch / "-1", probe)
            error = math.dist(read_probe(scratch / delta, probe), exact) / math.hypot(*exact)
            errors.append(f"{100 * error:.1f}% {probe}")
        print(
            f"send_threshold {delta}: {seconds(runs['-1']) / seconds(group):.2f} times as fast, "
            f"{count(group, 'messages'):.0f} messages, {count(group, 'faces_sent'):.0f} halos; "
            f"RMS error {' and '.join(errors)}",
            flush=True,
        )


def measure_reverse() -> None:
    """The kernel's reversal against its step."""
    output = subprocess.check_output([ROOT / "build/perf/benchmarks/reverse"], text=True)
    for row in map(json.loads, output.splitlines()):
        detail = f"a step that keeps its log costs {row['logging']:.2f}"
        figure = f"Reverse over forward, {row['medium']}, {row['steps']} step(s) back"
        report(figure, row["reverse"], 1.2, detail, at_most=True)


def measure_synchronization(scratch: Path, rounds: int) -> None:
    """Print all figures of this file."""
    measure_reverse()
    measure_deep_halos(scratch, rounds)
    measure_balance(scratch, rounds)
    measure_send_threshold(scratch, rounds)
    measure_modes(scratch, rounds)
