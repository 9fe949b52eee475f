"""One wall against the slab formula."""

import cmath
import math
from pathlib import Path

import matplotlib.pyplot as plt
from cases import PLOTS, run

GIGAHERTZ = 2.4
WAVELENGTH_M = 0.299792458 / GIGAHERTZ
DEGREES = range(0, 61, 10)

# The thickness, and of ITU-R P.2040 the permittivity and the conductivity's factor and power.
WALLS = {
    "concrete": (0.2, 5.24, 0.0462, 0.7822),
    "brick": (0.12, 3.91, 0.0238, 0.16),
    "glass": (0.006, 6.31, 0.0036, 1.3394),
    "plasterboard": (0.025, 2.73, 0.0085, 0.9395),
}


def slab_loss_db(material: str, degrees: float, polarization: str) -> float:
    """Return what a plane wave loses on its way through."""
    thickness_m, real, factor, power = WALLS[material]
    permittivity = complex(real, -17.975 * factor * GIGAHERTZ ** (power - 1))
    angle = math.radians(degrees)
    inside = cmath.sqrt(permittivity - math.sin(angle) ** 2)
    ratio = inside / math.cos(angle) / (1 if polarization == "vertical" else permittivity)
    phase = 2 * math.pi * thickness_m / WAVELENGTH_M * inside
    return 20 * math.log10(abs(cmath.cos(phase) + 0.5j * (ratio + 1 / ratio) * cmath.sin(phase)))


def computed_loss_db(material: str, polarization: str) -> list[float]:
    """Return the excess loss at each angle, with cells of a tenth of the wavelength."""
    half_m = WALLS[material][0] / 2
    scene = {
        "solver": "lattice",
        "frequency": f"{GIGAHERTZ} GHz",
        "cell": WAVELENGTH_M / 10,
        "polarization": polarization,
        "fading": "exact",
        "map": "off",
        "area": {"size": [0.9, 1.5, 0.05]},
        "transmitters": [{"x": -0.4, "y": 0, "height": 0}],
        "receivers": [
            {"x": 0.4, "y": 0.8 * math.tan(math.radians(angle)), "height": 0} for angle in DEGREES
        ],
        "obstacles": [{"from": [-half_m, -9, -9], "to": [half_m, 9, 9], "material": material}],
    }
    return run(f"{material}_{polarization}", scene).column("excess_loss_db")


def wall(_: Path) -> None:
    """Four walls in both polarizations."""
    figure, panels = plt.subplots(1, 2, figsize=(11, 3.6), sharey=True, layout="constrained")
    for panel, polarization in zip(panels, ("vertical", "horizontal"), strict=True):
        for material, (thickness_m, *_constants) in WALLS.items():
            formula = [slab_loss_db(material, angle, polarization) for angle in DEGREES]
            computed = computed_loss_db(material, polarization)
            worst = max(abs(a - b) for a, b in zip(computed, formula, strict=True))
            print(f"{thickness_m} m of {material}, {polarization}: {worst:.2f} dB at worst")
            (line,) = panel.plot(DEGREES, formula, label=f"{thickness_m * 1000:g} mm {material}")
            panel.plot(DEGREES, computed, "o", color=line.get_color())
        panel.set(title=f"{polarization.title()} polarization", xlabel="Degrees from the normal")
    panels[0].set(ylabel="Loss at 2.4 GHz (dB)")
    panels[1].legend(title="Lines: formula. Dots: ebbwave.")
    figure.savefig(PLOTS / "wall.png", dpi=90)
