"""Measure the time to a volume map at equal error, and how much of that time is serial.

The map is compared with that of a baseline, which is an older ebbwave if there is one, and
otherwise this one with ten cells a wavelength. Both are judged against the baseline's map with
cells of half the size.
"""

import array
import math
import statistics
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from runs import Run, report, run_ebbwave

NODATA = -9999.0
DEMO = "examples/cumberland.yaml"
SCENES = {
    "cumberland": (DEMO, None),
    "vermont": ("perf/benchmarks/vermont.yaml", "terrain/N44W072.hgt"),
    "zion": ("perf/benchmarks/zion.yaml", "terrain/zion_srtm.tif"),
}


@dataclass
class Baseline:
    """What a map is compared with, and the folder that keeps the reference maps."""

    program: Path | None
    references: Path

    def run(self, scene: str, folder: Path, options: Sequence[str], cell: Sequence[float]) -> Run:
        """Run a scene with cells of the given width and height."""
        size = cell[0] if self.program else list(cell)
        return run_ebbwave(scene, folder, [*options, f"--set=cell={size}"], program=self.program)


def read_map(folder: Path, halved: bool = False) -> list[float]:
    """Return a result folder's map, or the means of its pixels in squares of four."""
    raw = folder / "map.bin"
    command = ["gdal_translate", "-q", "-of", "ENVI", str(folder / "path_loss.tif"), str(raw)]
    if halved:
        command += ["-r", "average", "-outsize", "50%", "50%"]
    subprocess.run(command, check=True)
    return array.array("f", raw.read_bytes()).tolist()


def rms_errors(ours: Path, theirs: Path, reference: Path) -> tuple[float, float]:
    """Return the errors of two maps, over the pixels where all three have a value."""
    maps = zip(read_map(ours), read_map(theirs), read_map(reference, halved=True), strict=True)
    pixels = [pixel for pixel in maps if NODATA not in pixel]
    return (
        math.sqrt(statistics.fmean((pixel[0] - pixel[2]) ** 2 for pixel in pixels)),
        math.sqrt(statistics.fmean((pixel[1] - pixel[2]) ** 2 for pixel in pixels)),
    )


def measure_map(scratch: Path, rounds: int, name: str, data: Path, baseline: Baseline) -> None:
    """One of the SCENES, as a whole command on two threads."""
    scene, terrain = SCENES[name]
    options = ["--threads=2", "--set=method=volume"]
    if terrain and not (data / terrain).exists():
        print(f"The map of {name} is skipped, since there is no {data / terrain}")
        return
    if terrain:
        options.append(f"--set=terrain.file={(data / terrain).resolve()}")

    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(run_ebbwave(scene, scratch / "ours", options))
        width = ours[0].summary["cell_m"]
        height = width / ours[0].summary["stretch"]
        theirs.append(baseline.run(scene, scratch / "theirs", options, (width, height)))
    new, old = (statistics.median(run.wall_seconds for run in runs) for runs in (ours, theirs))
    updates = " and ".join(f"{runs[0].summary['cell_updates']:.3g}" for runs in (ours, theirs))
    detail = f"{new:.2f} s and {old:.2f} s, for {updates} cell updates"
    report(f"Speed of the map of {name} over the baseline", old / new, 3, detail)

    reference = baseline.references / name
    if not (reference / "path_loss.tif").exists():
        baseline.references.mkdir(parents=True, exist_ok=True)
        baseline.run(scene, reference, options, (width / 2, height / math.sqrt(2)))
    new, old = rms_errors(scratch / "ours", scratch / "theirs", reference)
    report("Its RMS error less the baseline's", new - old, 0.3, f"{new:.2f} and {old:.2f} dB", True)


def measure_serial(scratch: Path, rounds: int) -> None:
    """The serial part of the demo's set-up and output by Amdahl's law, from one thread and two."""
    seconds: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(rounds):
        for threads, times in seconds.items():
            run = run_ebbwave(DEMO, scratch / "serial", [f"--threads={threads}"])
            times.append(run.wall_seconds - run.step_seconds)
    one, two = (statistics.median(times) for times in seconds.values())
    detail = f"all but the stepping takes {one:.2f} s on one thread and {two:.2f} s on two"
    report("Serial seconds of the demo", 2 * two - one, 0.3, detail, at_most=True)
