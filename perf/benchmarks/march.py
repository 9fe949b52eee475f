"""The march's map of a 30 km disc beside SPLAT!'s, and on one thread and two."""

import shutil
import statistics
import subprocess
import time
from pathlib import Path

from runs import ROOT, report, run_ebbwave

TILE = "N44W072.hgt"

# The site of disc.yaml. SPLAT! counts longitude to the west.
SPLAT_SITE = "node\n44.5\n71.5\n10m\n"

# Permittivity, S/m, N-units, MHz, a continental temperate climate, vertical, and the medians.
SPLAT_PARAMETERS = "15\n0.005\n301\n915\n5\n1\n0.5\n0.5\n"

SPLAT_COMMAND = ["splat", "-t", "node", "-L", "2", "-R", "30", "-metric", "-olditm", "-o", "map"]


def prepare(folder: Path, tile: Path) -> None:
    """Put both programs' inputs in a folder. Converting SPLAT!'s terrain is not timed."""
    folder.mkdir()
    shutil.copy(tile, folder)
    shutil.copy(ROOT / "perf/benchmarks/disc.yaml", folder)
    (folder / "node.qth").write_text(SPLAT_SITE)
    (folder / "node.lrp").write_text(SPLAT_PARAMETERS)
    subprocess.run(["srtm2sdf", TILE], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def run_splat(folder: Path) -> float:
    """Return the seconds of the whole command."""
    start = time.perf_counter()
    subprocess.run(SPLAT_COMMAND, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def measure_march(scratch: Path, rounds: int, data: Path) -> None:
    """Print the time beside SPLAT!'s, the peak memory, and the gain from a second thread."""
    tile, folder = data / "terrain" / TILE, scratch / "march"
    if not tile.is_file():
        print(f"march: skipped, since {tile} is absent")
        return
    prepare(folder, tile)
    scene, singles, doubles, peer = str(folder / "disc.yaml"), [], [], []
    for _ in range(rounds):
        doubles.append(run_ebbwave(scene, folder / "results", ["--threads=2"]))
        peer.append(run_splat(folder))
        singles.append(run_ebbwave(scene, folder / "results", ["--threads=1"]))
    one, two = (statistics.median(run.wall_seconds for run in runs) for runs in (singles, doubles))
    theirs, summary = statistics.median(peer), doubles[0].summary

    detail = f"{two:.1f} s on two threads, SPLAT! {theirs:.1f} s"
    report("Time over SPLAT!'s", two / theirs, 5, detail, at_most=True)
    peak = max(run.summary["peak_memory_bytes"] for run in doubles)
    detail = f"{summary['radials']} radials, {summary['cell_m']:g} m pixels"
    report("Peak memory of the march, MB", peak / 1e6, 500, detail, at_most=True)
    report("Speed of two threads over one", one / two, 1.8, f"{two:.1f} s and {one:.1f} s")
