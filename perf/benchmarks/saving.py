"""How long a large run needs, from a batch system's signal to its exit with a checkpoint."""

import shutil
import signal
import statistics
import subprocess
import time
from pathlib import Path

from runs import ROOT

STOPPED = 75
HEAD_START_S = 8


def stop_once(folder: Path) -> tuple[float, int]:
    """Return the seconds from the signal to the exit, and the checkpoint's bytes."""
    command = [str(ROOT / "build/ebbwave"), "run", str(ROOT / "perf/benchmarks/dense.yaml")]
    options = ["-o", str(folder), "--quiet", "--set=lattice.steps=100000"]
    with subprocess.Popen([*command, *options], stderr=subprocess.DEVNULL) as run:
        time.sleep(HEAD_START_S)
        start = time.perf_counter()
        run.send_signal(signal.SIGUSR1)
        if run.wait() != STOPPED:
            raise subprocess.CalledProcessError(run.returncode, command)
    seconds = time.perf_counter() - start
    size = sum(path.stat().st_size for path in folder.glob("checkpoint/*/*"))
    shutil.rmtree(folder)
    return seconds, size


def measure_saving(scratch: Path, rounds: int) -> None:
    """Print both for the dense lattice."""
    times, sizes = zip(*(stop_once(scratch / "saved") for _ in range(rounds)), strict=True)
    print(f"From signal to exit: {statistics.median(times):.1f} s, for {max(sizes) / 1e6:.0f} MB")
