"""Make the figures and the plots of docs/validation.md. Run it with nothing else running."""

import argparse
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from cases import PLOTS, PROGRAM, RESULTS, ROOT, Result, run
from routes import denmark, slopes
from walls import wall


def campus(data: Path) -> None:
    """Levels among buildings and trees, after `calibrate`."""
    scene = {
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
    result = run("campus", scene)
    print(f"Campus: {result.describe()}", flush=True)
    subprocess.run([PROGRAM, "calibrate", result.folder, data / "campus/measured.csv"], check=True)
    shutil.copy(result.folder / "residuals.png", PLOTS / "campus.png")


def vermont(data: Path) -> None:
    """A map of 10 km radius, with nothing set."""
    scene = {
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


def main() -> None:
    """Parse the arguments and run the cases."""
    cases: list[Callable[[Path], None]] = [denmark, slopes, wall, campus, vermont, city, radios]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data")
    parser.add_argument("--only", choices=[case.__name__ for case in cases])
    arguments = parser.parse_args()
    PLOTS.mkdir(exist_ok=True)
    for case in cases:
        if arguments.only not in (None, case.__name__):
            continue
        if case in (wall, radios) or arguments.data.is_dir():
            case(arguments.data.resolve())
        else:
            print(f"{case.__name__}: skipped, since {arguments.data} is absent")


if __name__ == "__main__":
    main()
