"""Profiles against solutions that were computed by other programs, over metal ground."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from cases import PLOTS, Result, differences, mean_power_db, read_table, report, rms, run
from matplotlib.axes import Axes

SLOPES = ("vermont", "cumberland", "zion")
SLOPES_MHZ = (144, 433)
LONG_MHZ = {"summit_250_915": 915, "hill_170_146": 146}

# The references are power averaged over these offsets, and both sides are capped.
SLOPES_OFFSETS_M, SLOPES_CAP_DB = range(-25, 30, 5), 50
LONG_OFFSETS_M, LONG_CAP_DB = range(-100, 110, 10), 60

Curve = list[float]


def read_reference(path: Path, key: str, cap_db: float) -> tuple[Curve, Curve]:
    """Return the distances of a reference, and its capped excess losses."""
    table = read_table(path)
    return (
        [float(point["distance_m"]) for point in table],
        [min(float(point[key]), cap_db) for point in table],
    )


def metal_scene(
    profile: Path, mhz: int, distances: Curve, offsets_m: Sequence[int]
) -> dict[str, Any]:
    """Return a scene whose field is zero at the ground, as in the references."""
    return {
        "frequency": f"{mhz} MHz",
        "terrain": {"profile": profile},
        "ground": "metal",
        "polarization": "horizontal",
        "receivers": [{"x": x + step, "height": 2} for x in distances for step in offsets_m],
    }


def draw(panel: Axes, title: str, distances: Curve, reference: Curve, computed: Curve) -> None:
    """Draw the march over its reference."""
    kilometres = [distance / 1000 for distance in distances]
    panel.plot(kilometres, reference, color="0.7", linewidth=3, label="reference")
    panel.plot(kilometres, computed, color="tab:blue", linewidth=1, label="march")
    panel.set(title=title, ylabel="Excess loss (dB)")
    panel.invert_yaxis()


def run_slope(data: Path, name: str, mhz: int, solver: str) -> tuple[Result, Curve, Curve, Curve]:
    """Return the run of a steep profile, its distances, and the exact and the computed excess."""
    reference = data / f"slopes/{name}_exact.csv"
    distances, exact = read_reference(reference, f"excess_{mhz}_db", SLOPES_CAP_DB)
    scene = metal_scene(data / f"slopes/{name}_profile.csv", mhz, distances, SLOPES_OFFSETS_M)
    scene |= {"solver": solver, "transmitters": [{"x": 300, "height": 20}]}
    result = run(f"{name}_{mhz}_{solver}", scene)
    computed = mean_power_db(result.column("excess_loss_db"), len(SLOPES_OFFSETS_M), SLOPES_CAP_DB)
    return result, distances, exact, computed


def slopes(data: Path) -> None:
    """Three steep profiles at two frequencies, with default settings."""
    figure, panels = plt.subplots(3, 2, figsize=(11, 7), sharex=True, layout="constrained")
    seconds = []
    for row, name in zip(panels, SLOPES, strict=True):
        for panel, mhz in zip(row, SLOPES_MHZ, strict=True):
            result, distances, exact, computed = run_slope(data, name, mhz, "auto")
            title = f"{name.title()}, {mhz} MHz"
            report(f"{title}, dB RMS", rms(differences(computed, exact)), 1.2, result.describe())
            seconds.append(result.summary["seconds"]["total"])
            draw(panel, title, distances, exact, computed)
    report("Steep profiles, seconds", max(seconds), 1, f"the slowest of {len(seconds)}")
    panels[0][0].legend()
    figure.supxlabel("Distance (km)")
    figure.savefig(PLOTS / "slopes.png", dpi=90)


def slopes_lattice(data: Path) -> None:
    """The same profiles on the lattice."""
    for name in SLOPES:
        for mhz in SLOPES_MHZ:
            result, _, exact, computed = run_slope(data, name, mhz, "lattice")
            error = rms(differences(computed, exact))
            print(f"{name.title()}, {mhz} MHz: {error:.1f} dB RMS; {result.describe()}")


def long(data: Path) -> None:
    """Profiles of 20 and 60 km. Places where both sides are capped are left out."""
    figure, panels = plt.subplots(2, 1, figsize=(11, 6), layout="constrained")
    for panel, (name, mhz) in zip(panels, LONG_MHZ.items(), strict=True):
        reference = data / f"long/{name}_reference.csv"
        distances, converged = read_reference(reference, "excess_loss_db", LONG_CAP_DB)
        scene = metal_scene(data / f"long/{name}_profile.csv", mhz, distances, LONG_OFFSETS_M)
        scene |= {"troposcatter": "off", "transmitters": [{"x": 100, "height": 15}]}
        result = run(name, scene)
        computed = mean_power_db(result.column("excess_loss_db"), len(LONG_OFFSETS_M), LONG_CAP_DB)
        pairs = zip(computed, converged, strict=True)
        errors = [ours - theirs for ours, theirs in pairs if min(ours, theirs) < LONG_CAP_DB]
        title = f"{distances[-1] / 1000:.0f} km at {mhz} MHz"
        detail = f"{len(errors)} of {len(distances)} places; {result.describe()}"
        report(f"{title}, dB RMS", rms(errors), 1.5, detail)
        draw(panel, title, distances, converged, computed)
    panels[0].legend()
    figure.supxlabel("Distance (km)")
    figure.savefig(PLOTS / "long.png", dpi=90)
