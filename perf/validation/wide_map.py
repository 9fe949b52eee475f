"""A wide UHF map against receivers at the same places, each of which has a radial of its own."""

import json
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

# The march gives no more excess loss than 100 dB, so places at that floor agree trivially.
NEAR_FLOOR_DB = 99.5


def ask_gdal(command: Sequence[str | Path], pixels: Sequence[tuple[float, float]]) -> list[str]:
    """Return the line that one of GDAL's programs answers for each column and row."""
    question = "".join(f"{column} {row}\n" for column, row in pixels)
    return subprocess.check_output(command, input=question, text=True).splitlines()


def sample_map(raster: Path) -> tuple[list[dict[str, float]], list[float]]:
    """Return receivers at the middles of random pixels, and the map's loss at each."""
    width, height = json.loads(subprocess.check_output(["gdalinfo", "-json", raster]))["size"]
    draw = random.Random(1).random
    pixels = [(int(width * draw()), int(height * draw())) for _ in range(PLACES)]
    middles = [(column + 0.5, row + 0.5) for column, row in pixels]
    places = ask_gdal(["gdaltransform", "-t_srs", "EPSG:4326", "-output_xy", raster], middles)
    losses = ask_gdal(["gdallocationinfo", "-valonly", "-b", "1", raster], pixels)
    receivers = [
        {"lat": float(lat), "lon": float(lon), "height": 1.5} for lon, lat in map(str.split, places)
    ]
    return receivers, [float(loss) for loss in losses]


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
    direct = links.column("path_loss_db")
    errors = differences(mapped, direct)
    detail = (
        f"mean {statistics.fmean(errors):+.1f}, worst {max(errors, key=abs):+.1f}; "
        f"{result.summary['radials']} radials, {result.describe()}"
    )
    report(f"Map against {PLACES} receivers, dB RMS", rms(errors), 3.5, detail)
    for key, limit_db in (("excess_loss_db", NEAR_FLOOR_DB), ("path_loss_db", USABLE_DB)):
        pairs = zip(errors, links.column(key), strict=True)
        kept = [error for error, loss_db in pairs if loss_db < limit_db]
        print(f"The {len(kept)} of them with {key} under {limit_db}: {rms(kept):.2f} dB RMS")

    figure, panel = plt.subplots(figsize=(8, 4), layout="constrained")
    panel.axhline(0, color="0.6", linewidth=1)
    panel.plot(direct, errors, ".")
    panel.set(xlabel="Path loss at the receiver (dB)", ylabel="Map less receiver (dB)")
    figure.savefig(PLOTS / "wide_map.png", dpi=90)
