"""Large scenes on the lattice: a campus against measurements, and three for their cost."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from cases import PLOTS, PROGRAM, RESULTS, ROOT, Result, run


def campus_scene(data: Path) -> dict[str, Any]:
    """Return the campus, with the two sites at which levels were measured."""
    return {
        "solver": "lattice",
        "frequency": "462.7 MHz",
        "terrain": {"flat": 0},
        "buildings": {"file": data / "campus/EngQuad_Building.shp", "height": "H"},
        "foliage": {
            "file": data / "campus/EngQuad_AlEqTreeCleaned.shp",
            "height": "H",
            "crs": "EPSG:32612",
        },
        "area": {"center": {"lat": 40.7668, "lon": -111.8449}, "size": [800, 700]},
        "transmitters": [
            {"name": "ustar", "lat": 40.76895, "lon": -111.84167, "height": 30},
            {"name": "humanities", "lat": 40.76486, "lon": -111.84319, "height": 1.5},
        ],
    }


def campus(data: Path) -> None:
    """Levels among buildings and trees, after `calibrate`."""
    result = run("campus", campus_scene(data))
    print(f"Campus: {result.describe()}", flush=True)
    subprocess.run([PROGRAM, "calibrate", result.folder, data / "campus/measured.csv"], check=True)
    shutil.copy(result.folder / "residuals.png", PLOTS / "campus.png")


def vermont(data: Path) -> None:
    """A map of 10 km radius, with nothing set but the solver."""
    scene = {
        "solver": "lattice",
        "frequency": "144 MHz",
        "terrain": {"file": data / "terrain/N44W072.hgt"},
        "area": {"size": ["20 km", "20 km"]},
        "transmitters": [{"name": "Base", "lat": 44.51, "lon": -71.61, "height": 20}],
    }
    result = run("vermont", scene)
    print(f"Vermont: {result.summary['radials']} radials, {result.describe()}")


def city(data: Path) -> None:
    """Downtown Oklahoma City."""
    scene = {
        "solver": "lattice",
        "frequency": "900 MHz",
        "terrain": {"flat": 0},
        "cell": 2,
        "buildings": {"file": data / "buildings/okc/OKCSmallDomainJU2003.shp", "height": "AVGHT_M"},
        "area": {"center": {"x": 634720, "y": 3925930}, "size": [1100, 1140]},
        "transmitters": [{"name": "Mast", "x": 634600, "y": 3925945, "height": 30}],
    }
    result = run("city", scene)
    print(f"Oklahoma City: {result.describe()}")
    shutil.copy(result.folder / "coverage.png", PLOTS / "city.png")


def radios(_: Path) -> None:
    """The scenario of Bauer and Page."""
    folder = RESULTS / "radios"
    subprocess.run([ROOT / "examples/bauer_page/run.sh", PROGRAM, folder, "--quiet"], check=True)
    print(f"754 radios: {Result(folder).describe()}")
