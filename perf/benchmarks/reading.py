"""How the time to read a scene grows with its receivers and its buildings."""

import json
import math
import statistics
import subprocess
import time
from pathlib import Path

from runs import ROOT, report

SCENE = """frequency: 100 MHz
terrain: {flat: 0}
area: {center: {lat: 50, lon: 9}, size: [12 km, 12 km]}
cell: 10 m
transmitters: [{lat: 50, lon: 9, height: 60}]
"""


def place(index: int, count: int) -> tuple[float, float]:
    """Longitude and latitude of one of so many points on a square of about 10 km."""
    side = math.ceil(math.sqrt(count))
    return 8.93 + 0.14 * (index % side) / side, 49.955 + 0.09 * (index // side) / side


def write_receivers(folder: Path, count: int) -> str:
    """Write a site list as a spreadsheet in Europe would, and return the scene's key for it."""
    rows = (
        f"site {i};{lat:.7f};{lon:.7f};1,5".replace(".", ",")
        for i in range(count)
        for lon, lat in [place(i, count)]
    )
    (folder / "sites.csv").write_text("Name;Latitude;Longitude;Height (m)\n" + "\n".join(rows))
    return "receivers: sites.csv"


def write_buildings(folder: Path, count: int) -> str:
    """Write a layer of small houses, and return the scene's key for it."""
    corners = ((0, 0), (2e-4, 0), (2e-4, 1e-4), (0, 1e-4), (0, 0))
    features = [
        {
            "type": "Feature",
            "properties": {"height": 5 + i % 20},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[lon + east, lat + north] for east, north in corners]],
            },
        }
        for i in range(count)
        for lon, lat in [place(i, count)]
    ]
    collection = {"type": "FeatureCollection", "features": features}
    (folder / "houses.geojson").write_text(json.dumps(collection))
    return "buildings: houses.geojson"


def seconds_to_check(folder: Path, key: str, rounds: int) -> float:
    """The median time of `ebbwave check`."""
    (folder / "scene.yaml").write_text(SCENE + key)
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        command = [str(ROOT / "build/ebbwave"), "check", str(folder / "scene.yaml")]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def measure_reading(scratch: Path, rounds: int) -> None:
    """Print the growth from a tenth of each size to all of it. Linear growth is 10."""
    empty = seconds_to_check(scratch, "", rounds)
    for write, count in ((write_receivers, 1_000_000), (write_buildings, 100_000)):
        tenth = seconds_to_check(scratch, write(scratch, count // 10), rounds) - empty
        whole = seconds_to_check(scratch, write(scratch, count), rounds) - empty
        what = write.__name__.removeprefix("write_")
        detail = f"{whole:.2f} s for {count:,}, {tenth:.2f} s for a tenth, beside {empty:.2f} s"
        report(f"Growth of the time to read {what}", whole / tenth, 15, detail, at_most=True)
