"""Scenes whose exact excess loss has a closed form, on which `error_db` is tested."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from closed_forms import Signal, bounce_phase, two_rays_db
from forecast_scenes import Scene
from theory import EDGE, FLAT_EARTH, NULL_DB, edge_scene, level_ground, signal_keys


@dataclass
class ClosedForm:
    """A scene, and the exact excess loss at each receiver. It is NaN in a null."""

    scene: Scene
    exact_db: list[float]


CELL_M = 2
SIGNALS = [Signal(144, "land", "vertical"), Signal(900, "land", "horizontal")]


def free_space(solver: str) -> Iterator[ClosedForm]:
    """Receivers on a spiral. Only the lattice runs without ground."""
    places = [
        {"x": (2 + i / 10) * math.cos(2.4 * i), "y": (2 + i / 10) * math.sin(2.4 * i), "height": 0}
        for i in range(60)
    ]
    for cell_m in (0.1, 0.25) if solver == "lattice" else ():
        scene = {"frequency": "299.8 MHz", "cell": cell_m, "map": "off", "receivers": places}
        scene["transmitters"] = [{"x": 0, "y": 0, "height": 0}]
        yield ClosedForm(scene, [0] * len(places))


def settings(solver: str, signal: Signal) -> Scene:
    """Return the keys that all scenes with ground have."""
    return signal_keys(signal) | FLAT_EARTH | ({"cell": CELL_M} if solver == "lattice" else {})


def two_rays(solver: str) -> Iterator[ClosedForm]:
    """From 50 m to 3 km, from a mast of 30 m."""
    ranges_m = [50 * 60 ** (i / 59) for i in range(60)]
    for signal in SIGNALS:
        scene = level_ground(30, 2, ranges_m) | settings(solver, signal)
        if solver == "lattice":
            scene["method"] = "radials"
        exact_db = []
        for x in ranges_m:
            loss_db = two_rays_db(signal, 30, 2, x)
            is_null = loss_db >= NULL_DB and bounce_phase(signal, 30, 2, x) >= 2
            exact_db.append(math.nan if is_null else loss_db)
        yield ClosedForm(scene, exact_db)


def knife_edge(solver: str) -> Iterator[ClosedForm]:
    """From deep in the shadow of a ridge to well above it. The lattice needs a top of a cell."""
    heights_m = [5.0 * i for i in range(1, 51)]
    for signal in SIGNALS:
        exact_db = []
        for height_m in heights_m:
            rays = EDGE.rays(signal, 40, height_m)
            is_null = 20 * math.log10(max(map(abs, rays)) / abs(sum(rays))) >= NULL_DB
            exact_db.append(math.nan if is_null else -20 * math.log10(abs(sum(rays))))
        scene = edge_scene(40, heights_m, top_m=1.5 * CELL_M if solver == "lattice" else 0)
        yield ClosedForm(scene | settings(solver, signal), exact_db)
