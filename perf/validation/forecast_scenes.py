"""The scenes on which `error_db` is tested, each with the changes that make its reference."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cases import ROOT, read_table

Scene = dict[str, Any]

FINE_MARCH: Scene = {"solver": "march", "budget": "fine", "cell": None, "method": None}

# The march's receivers have a tenth of the lattice's error with the default budget already.
MARCH: Scene = FINE_MARCH | {"budget": None, "radials": None}


@dataclass
class Trial:
    """A scene, and what changes for its reference. A map is judged at random pixels."""

    name: str
    is_fitted: bool
    scene: Scene
    finer: Scene

    @property
    def reference(self) -> Scene:
        """The scene with those changes, of which None removes a key."""
        return {key: v for key, v in (self.scene | self.finer).items() if v is not None}


def hills(data: Path, name: str, mhz: int, size_m: int) -> Scene:
    """Return a square map around a mast of 15 m."""
    file, lat, lon = {
        "vermont": (data / "terrain/N44W072.hgt", 44.3, -71.8),
        "cumberland": (ROOT / "examples/cumberland.tif", 36.588, -84.208),
        "zion": (data / "terrain/zion_srtm.tif", 37.33, -113.05),
        "lowland": (data / "terrain/N44W072.hgt", 44.85, -71.85),
        "hampshire": (data / "terrain/N44W072.hgt", 44.27, -71.3),
    }[name]
    center = {"lat": lat, "lon": lon}
    return {
        "frequency": f"{mhz} MHz",
        "terrain": {"file": file},
        "area": {"center": center, "size": [size_m, size_m]},
        "transmitters": [{**center, "height": 15}],
    }


def marched_maps(data: Path) -> Iterator[Trial]:
    """Maps of the march, against receivers with radials of their own and the shortest steps."""
    for name, mhz, size_m, settings, is_fitted in (
        ("vermont", 915, 24000, {}, True),
        ("vermont", 146, 10000, {"radials": 48}, True),
        ("cumberland", 433, 8000, {}, True),
        ("cumberland", 2400, 5000, {"radials": 120}, True),
        ("zion", 144, 12000, {}, True),
        ("hampshire", 1800, 3000, {}, True),
        ("hampshire", 868, 12000, {"radials": 240}, False),
        ("zion", 433, 4000, {"radials": 180}, False),
        ("lowland", 915, 10000, {}, False),
    ):
        scene = hills(data, name, mhz, size_m) | {"budget": "draft"} | settings
        yield Trial(f"{name}_{mhz}_map", is_fitted, scene, FINE_MARCH | {"radials": None})


def profile(file: Path, mhz: int, height_m: float) -> Scene:
    """Return a profile with receivers all along it."""
    length_m = float(read_table(file)[-1]["distance_m"])
    return {
        "frequency": f"{mhz} MHz",
        "terrain": {"profile": file},
        "map": "off",
        "troposcatter": "off",
        "transmitters": [{"x": 300, "height": 20}],
        "receivers": [
            {"x": 400 + (length_m - 450) * i / 149, "height": height_m} for i in range(150)
        ],
    }


def marched_links(data: Path) -> Iterator[Trial]:
    """Receivers of the march, against shorter steps."""
    for name, mhz, budget, is_fitted in (
        ("slopes/vermont", 433, "draft", True),
        ("slopes/cumberland", 2400, "draft", True),
        ("long/hill_170_146", 915, "draft", True),
        ("slopes/vermont", 433, 3e6, True),
        ("slopes/cumberland", 2400, 1e7, True),
        ("long/hill_170_146", 915, 3e7, True),
        ("long/hill_170_146", 915, 6e7, True),
        ("slopes/cumberland", 2400, 4e7, True),
        ("slopes/zion", 900, 1e6, False),
        ("long/summit_250_915", 1800, 3e7, False),
        ("slopes/zion", 1800, "draft", False),
        ("long/summit_250_915", 433, "draft", False),
    ):
        scene = profile(data / f"{name}_profile.csv", mhz, 2) | {"budget": budget}
        yield Trial(f"{Path(name).name}_{mhz}_{budget}", is_fitted, scene, FINE_MARCH)


def lattice_profiles(data: Path) -> Iterator[Trial]:
    """Profiles on the lattice, against the march."""
    for name, mhz, cell_m, height_m, is_fitted in (
        ("slopes/vermont", 144, 1, 2, True),
        ("slopes/vermont", 40, 0.75, 2, True),
        ("slopes/vermont", 433, 8, 2, True),
        ("slopes/vermont", 900, 2, 10, True),
        ("slopes/cumberland", 60, 1.25, 2, True),
        ("slopes/cumberland", 144, 10, 10, True),
        ("slopes/cumberland", 433, 1.6, 2, True),
        ("denmark/hjorring", 435, 4, 2, True),
        ("denmark/hjorring", 1900, 12, 2, True),
        ("slopes/zion", 144, 2, 2, True),
        ("slopes/zion", 900, 5, 2, True),
        ("denmark/jerslev", 144, 3, 2, True),
        ("denmark/jerslev", 970, 8, 10, True),
        ("long/summit_250_915", 433, 8, 2, True),
        ("slopes/zion", 300, 3, 5, False),
        ("slopes/vermont", 1800, 4, 2, False),
        ("slopes/cumberland", 900, 3, 15, False),
        ("denmark/hjorring", 900, 6, 2, False),
        ("long/hill_170_146", 146, 12, 2, False),
    ):
        scene = profile(data / f"{name}_profile.csv", mhz, height_m) | {"cell": cell_m}
        yield Trial(f"{Path(name).name}_{mhz}_lattice", is_fitted, scene, MARCH)


def lattice_polarizations(data: Path) -> Iterator[Trial]:
    """Low frequencies with little or no stretch, where the ground's steps matter most."""
    for name, mhz, cell_m, polarization, is_fitted in (
        ("slopes/vermont", 40, 0.75, "horizontal", True),
        ("slopes/zion", 50, 1, "vertical", True),
        ("slopes/cumberland", 30, 1, "vertical", True),
        ("slopes/cumberland", 45, 1, "horizontal", True),
        ("slopes/vermont", 70, 1, "vertical", True),
        ("denmark/jerslev", 35, 1.6, "vertical", True),
        ("slopes/zion", 35, 0.85, "vertical", False),
        ("slopes/zion", 60, 1, "horizontal", False),
    ):
        scene = profile(data / f"{name}_profile.csv", mhz, 2)
        scene |= {"cell": cell_m, "polarization": polarization}
        yield Trial(f"{Path(name).name}_{mhz}_{polarization}_lattice", is_fitted, scene, MARCH)


def lattice_shadows() -> Iterator[Trial]:
    """Deep shadows behind the gentle hills of a long profile."""
    for mhz, height_m, settings, is_fitted in (
        (900, 19, {"cell": 6, "polarization": "horizontal"}, True),
        (150, 2, {"cell": 5}, True),
        (2400, 30, {"cell": 4}, True),
        (450, 10, {"solver": "lattice", "budget": "draft"}, True),
        (1800, 5, {"cell": 10}, True),
        (300, 40, {"cell": 3, "polarization": "horizontal"}, True),
        (600, 15, {"cell": 8}, False),
        (1200, 25, {"solver": "lattice", "budget": "draft"}, False),
        (220, 5, {"cell": 4, "polarization": "horizontal"}, False),
    ):
        scene = profile(ROOT / "tests/scenes/hills.csv", mhz, height_m) | settings
        scene |= {"transmitters": [{"x": 0, "height": 12}]}
        yield Trial(f"hills_{mhz}_lattice", is_fitted, scene, MARCH)


def lattice_maps(data: Path) -> Iterator[Trial]:
    """Volumes and radials on the lattice, against the march."""
    for name, mhz, size_m, settings, is_fitted in (
        ("vermont", 144, 4000, {"cell": 25}, True),
        ("cumberland", 433, 3000, {"cell": 5, "method": "radials", "radials": 48}, True),
        ("lowland", 146, 4000, {"cell": 20}, True),
        ("lowland", 433, 600, {"cell": 5, "terrain": {"flat": 0}}, True),
        ("lowland", 900, 1500, {"cell": 12, "terrain": {"flat": 0}}, True),
        ("lowland", 60, 1500, {"cell": 6}, True),
        ("zion", 60, 2500, {"cell": 20}, True),
        ("vermont", 433, 5000, {"cell": 6, "method": "radials", "radials": 90}, True),
        ("cumberland", 144, 2500, {"cell": 12}, False),
        ("hampshire", 300, 3000, {"cell": 4, "method": "radials", "radials": 72}, False),
        ("lowland", 433, 2500, {"cell": 12}, False),
    ):
        scene = hills(data, name, mhz, size_m) | {"troposcatter": "off"} | settings
        yield Trial(f"{name}_{mhz}_{size_m}_lattice_map", is_fitted, scene, MARCH)


def town(data: Path, name: str, mhz: int, size_m: int, height_m: float) -> Scene:
    """Return a few blocks around a mast, with receivers at random places among them."""
    file, key, x, y = {
        "campus": ("campus/EngQuad_Building.shp", "H", 428830, 4513000),
        "city": ("buildings/okc/OKCSmallDomainJU2003.shp", "AVGHT_M", 634600, 3925945),
    }[name]
    draw = random.Random(1).uniform
    reach_m = 0.47 * size_m
    return {
        "frequency": f"{mhz} MHz",
        "terrain": {"flat": 0},
        "buildings": {"file": data / file, "height": key},
        "area": {"center": {"x": x, "y": y}, "size": [size_m, size_m]},
        "map": "off",
        "transmitters": [{"x": x, "y": y, "height": height_m}],
        "receivers": [
            {"x": x + draw(-reach_m, reach_m), "y": y + draw(-reach_m, reach_m), "height": 1.5}
            for _ in range(400)
        ],
    }


def towns(data: Path) -> Iterator[Trial]:
    """Towns with either solver, against cells so small that they have little or no stretch."""
    for name, mhz, size_m, height_m, cells_m, finest_m, is_fitted in (
        ("campus", 50, 210, 6, (1.25, 2.5, 5), 0.6, True),
        ("city", 40, 190, 30, (2, 6), 0.75, True),
        ("campus", 144, 180, 20, (2, 5), 0.5, False),
        ("city", 70, 160, 4, (1.25, 4), 0.42, False),
        ("city", 433, 240, 10, (4,), 0.8, True),
    ):
        scene = town(data, name, mhz, size_m, height_m)
        finer = {"cell": finest_m, "solver": None}
        for cell_m in cells_m:
            yield Trial(f"{name}_{mhz}_{cell_m}_town", is_fitted, scene | {"cell": cell_m}, finer)
        yield Trial(f"{name}_{mhz}_marched_town", is_fitted, scene | {"solver": "march"}, finer)
