"""A street in line of sight and a tower in a link, with the cells that the budgets choose."""

from pathlib import Path
from typing import Any

from cases import RESULTS, run


def buildings(*boxes: tuple[float, float, float, float, float], path: Path) -> Path:
    """Write boxes, given as west, south, east, north and height, to a CSV file of outlines."""
    rows = [
        f'"POLYGON (({w} {s}, {e} {s}, {e} {n}, {w} {n}, {w} {s}))",{height}\n'
        for w, s, e, n, height in boxes
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("WKT,height\n" + "".join(rows))
    return path


def street(_: Path) -> None:
    """Line of sight down a street of 15 m."""
    scene: dict[str, Any] = {
        "frequency": "868 MHz",
        "terrain": {"flat": 0},
        "area": {"center": {"x": 200, "y": 0}, "size": [500, 200]},
        "buildings": buildings(
            (30, 7.5, 400, 60, 20), (30, -60, 400, -7.5, 20), path=RESULTS / "street.csv"
        ),
        "transmitters": [{"x": 0, "y": 0, "height": 6}],
        "receivers": [{"x": x, "y": 0, "height": 1.5} for x in (100, 200, 300)],
    }
    for budget in ("draft", "normal"):
        excess_db = run("street", scene | {"budget": budget}).column("excess_loss_db")
        print(f"Street, {budget}: {excess_db} dB over free space at 100, 200 and 300 m")


def tower(_: Path) -> None:
    """A tower of 20 m by 20 m in the middle of a link between two roofs."""
    boxes = [(x - 10, -10, x + 10, 10, height) for x, height in ((0, 30), (1000, 60), (2000, 30))]
    scene: dict[str, Any] = {
        "frequency": "5.8 GHz",
        "terrain": {"flat": 0},
        "map": "off",
        "buildings": buildings(*boxes, path=RESULTS / "tower.csv"),
        "transmitters": [{"x": 0, "y": 0, "height": 33}],
        "receivers": [{"x": 2000, "y": 0, "height": 33}],
    }
    for solver in ("lattice", "march"):
        excess_db = run("tower", scene | {"solver": solver}).column("excess_loss_db")
        print(f"Tower, {solver}: {excess_db[0]} dB over free space")
