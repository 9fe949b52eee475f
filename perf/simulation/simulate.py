"""Redraw figures 9 to 11 of Seal and Perumalla from runs on a simulated torus.

The program really computes, and its own time on this machine counts as that of a node. Only the
network is a model. Each rank has one thread.
"""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[2]
MODES = ["stepped", "optimistic", "auto"]
THRESHOLDS = ["-1", "0.001"]
PHASES = ["compute", "communication", "synchronization"]
SETTINGS = [
    "smpi/grow-injected-times:no",
    "smpi/coll-selector:mpich",  # the default barrier takes time in proportion to the ranks
    "network/model:CM02",
    "smpi/host-speed:1Gf",
    "smpi/test:1e-6",
    "smpi/iprobe:1e-6",
    "smpi/ois:0:2.25e-6:0",
    "smpi/or:0:2.25e-6:0",
]


@dataclass
class Result:
    """What one simulated run took."""

    seconds: float
    shares: dict[str, float]
    checksum: str


def simulate(ranks: int, mode: str, threshold: str, steps: int, scratch: Path) -> Result:
    """Run the paper's largest lattice, with the vector instructions of an XT4."""
    hosts = scratch / "hosts"
    hosts.write_text("".join(f"node{rank}\n" for rank in range(ranks)))
    command = ["smpirun", "-np", str(ranks), "-hostfile", str(hosts)]
    command += ["-platform", str(ROOT / "perf/simulation/torus.xml"), "--log=root.thres:warning"]
    command += [f"--cfg={setting}" for setting in SETTINGS]
    command += [str(ROOT / "build/smpi/libebbwave.so"), "run"]
    command += [str(ROOT / "examples/paper/n130.yaml"), "-o", str(scratch), "--quiet", "--profile"]
    command += ["--threads=1", "--simd=sse2", "--balance=off", f"--sync={mode}"]
    command += [f"--set=lattice.steps={steps}", f"--set=send_threshold={threshold}"]
    finished = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
    if finished.returncode:
        raise SystemExit(finished.stdout + finished.stderr)

    summary = json.loads((scratch / "summary.json").read_text())
    threads = json.loads((scratch / "profile.json").read_text())["threads"]
    total = sum(thread["wall_seconds"] for thread in threads)
    shares = {p: 100 * sum(thread["seconds"][p] for thread in threads) / total for p in PHASES}
    seconds = max(thread["wall_seconds"] for thread in threads)
    parts = ", ".join(f"{phase} {share:.0f}%" for phase, share in shares.items())
    print(
        f"{ranks} ranks, {mode}, threshold {threshold}: {1e3 * seconds:.2f} ms; {parts}; "
        f"{summary['messages']} messages, {summary['rollbacks']} rollbacks",
        flush=True,
    )
    return Result(seconds, shares, summary["checksum"])


def draw(results: dict[tuple[int, str, str], Result], counts: list[int], path: Path) -> None:
    """Draw the three figures side by side."""
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    figure.suptitle("SIMULATED: a lattice of 130 cells a side on a torus under SimGrid")
    phases, *speedups = figure.subplots(1, 3)
    bottoms = [0.0] * len(counts)
    for phase in PHASES:
        shares = [results[ranks, "stepped", "-1"].shares[phase] for ranks in counts]
        phases.bar([str(ranks) for ranks in counts], shares, bottom=bottoms, label=phase)
        bottoms = [bottom + share for bottom, share in zip(bottoms, shares, strict=True)]
    phases.set(title="Figure 9: stepped", xlabel="ranks", ylabel="percent of the time")
    phases.legend(loc="lower left")

    for number, (axes, threshold) in enumerate(zip(speedups, THRESHOLDS, strict=True), start=10):
        first = results[counts[0], "stepped", threshold].seconds
        for mode in MODES:
            gains = [first / results[ranks, mode, threshold].seconds for ranks in counts]
            axes.loglog(counts, gains, marker="o", label=mode, base=2)
        axes.loglog(counts, [ranks / counts[0] for ranks in counts], "k:", label="linear", base=2)
        axes.set(title=f"Figure {number}: threshold {threshold}", xlabel="ranks")
        axes.set(ylabel=f"speed over stepped on {counts[0]}")
        axes.set_xticks(counts, [str(ranks) for ranks in counts])
        axes.legend()
    figure.savefig(path, dpi=90)


def main() -> None:
    """Parse the arguments, run the simulations and draw."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, nargs="+", default=[8, 64, 512])
    parser.add_argument("--steps", type=int, default=12)
    parser.add_argument("--output", type=Path, default=ROOT / "docs/simulated.png")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        results = {
            (ranks, mode, threshold): simulate(
                ranks, mode, threshold, arguments.steps, Path(scratch)
            )
            for ranks in arguments.ranks
            for threshold in THRESHOLDS
            for mode in MODES
        }
    if len({result.checksum for key, result in results.items() if key[2] == "-1"}) > 1:
        raise SystemExit("The checksums of the exact runs differ.")
    draw(results, arguments.ranks, arguments.output)


if __name__ == "__main__":
    main()
