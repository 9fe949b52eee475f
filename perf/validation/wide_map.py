"""A wide UHF map against receivers at the same places, each of which has a radial of its own."""

import json
import math
import random
import statistics
import subprocess
from collections.abc import Sequence
from pathlib import Path

import matplotlib.pyplot as plt
from cases import PLOTS, differences, report, rms, run

PLACES = 150
CENTER = {"lat": 44.5, "lon": -71.5}

# The loss at which 33 dBm EIRP falls to the sensitivity of a LoRa receiver, -130 dBm.
USABLE_DB = 163


def ask_gdal(command: Sequence[str | Path], pixels: Sequence[tuple[float, float]]) -> list[str]:
    """Return the line that one of GDAL's programs answers for each column and row."""
    question = "".join(f"{column} {row}\n" for column, row in pixels)
    return subprocess.check_output(command, input=question, text=True).splitlines()


def random_pixels(raster: Path, count: int) -> list[tuple[int, int]]:
    """Return the columns and rows of some pixels, the same ones each time."""
    width, height = json.loads(subprocess.check_output(["gdalinfo", "-json", raster]))["size"]
    draw = random.Random(1).random
    return [(int(width * draw()), int(height * draw())) for _ in range(count)]


def receivers_at(raster: Path, pixels: Sequence[tuple[int, int]]) -> list[dict[str, float]]:
    """Return receivers at the middles of pixels."""
    middles = [(column + 0.5, row + 0.5) for column, row in pixels]
    places = ask_gdal(["gdaltransform", "-t_srs", "EPSG:4326", "-output_xy", raster], middles)
    return [
        {"lat": float(lat), "lon": float(lon), "height": 1.5} for lon, lat in map(str.split, places)
    ]


def sample_map(raster: Path) -> tuple[list[dict[str, float]], list[float]]:
    """Return receivers at those of some random pixels that have a value, and the loss at each."""
    pixels = random_pixels(raster, PLACES)
    losses = map(float, ask_gdal(["gdallocationinfo", "-valonly", "-b", "1", raster], pixels))
    kept = {pixel: loss for pixel, loss in zip(pixels, losses, strict=True) if loss > 0}
    return receivers_at(raster, list(kept)), list(kept.values())


def wide_map(data: Path) -> None:
    """A LoRa node in a valley, mapped over 60 km by 60 km with default settings."""
    scene = {
        "frequency": "915 MHz",
        "terrain": {"file": data / "terrain/N44W072.hgt"},
        "area": {"center": CENTER, "size": ["60 km", "60 km"]},
        "transmitters": [{**CENTER, "height": 10}],
    }
    result = run("wide_map", scene)
    receivers, mapped = sample_map(result.folder / "path_loss.tif")
    links = run("wide_map_links", {**scene, "map": "off", "receivers": receivers})
    pairs = zip(links.column("path_loss_db"), mapped, strict=True)
    direct, mapped = map(list, zip(*(pair for pair in pairs if pair[0] < math.inf), strict=True))
    errors = differences(mapped, direct)
    detail = (
        f"mean {statistics.fmean(errors):+.1f}, worst {max(errors, key=abs):+.1f}; "
        f"{result.summary['radials']} radials, {result.describe()}"
    )
    report(f"Map against {len(errors)} receivers, dB RMS", rms(errors), 3.5, detail)
    kept = [error for error, loss_db in zip(errors, direct, strict=True) if loss_db < USABLE_DB]
    print(f"The {len(kept)} of them with a loss under {USABLE_DB} dB: {rms(kept):.2f} dB RMS")

    figure, panel = plt.subplots(figsize=(8, 4), layout="constrained")
    panel.axhline(0, color="0.6", linewidth=1)
    panel.plot(direct, errors, ".")
    panel.set(xlabel="Path loss at the receiver (dB)", ylabel="Map less receiver (dB)")
    figure.savefig(PLOTS / "wide_map.png", dpi=90)
