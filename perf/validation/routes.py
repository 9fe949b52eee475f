"""Profiles against measurements and against exact solutions."""

import math
from pathlib import Path

import matplotlib.pyplot as plt
from cases import PLOTS, read_table, rms, run

# The exact solutions are power averaged over 55 m, and both sides are capped.
OFFSETS_M = range(-25, 30, 5)
CAP_DB = 50


def denmark(data: Path) -> None:
    """Two rural routes at four frequencies, beside ITM."""
    figure, panels = plt.subplots(4, 2, figsize=(11, 9), sharex="col", layout="constrained")
    for row, mhz in zip(panels, (144, 435, 970, 1900), strict=True):
        ours: list[float] = []
        itm: list[float] = []
        for panel, route in zip(row, ("hjorring", "jerslev"), strict=True):
            table = read_table(data / f"denmark/{route}_measured.csv")
            points = [point for point in table if float(point["frequency_mhz"]) == mhz]
            distances, measured, by_itm = (
                [float(point[key]) for point in points]
                for key in ("distance_m", "path_loss_db", "itm_db")
            )
            scene = {
                "frequency": f"{mhz} MHz",
                "terrain": {"profile": data / f"denmark/{route}_profile.csv"},
                "transmitters": [{"x": 0, "height": 10.4}],
                "receivers": [{"x": distance, "height": 2.4} for distance in distances],
            }
            computed = run(f"{route}_{mhz}", scene).column("path_loss_db")
            ours += [a - b for a, b in zip(computed, measured, strict=True)]
            itm += [a - b for a, b in zip(by_itm, measured, strict=True)]
            panel.plot(distances, measured, ".", color="0.6", markersize=2, label="measured")
            panel.plot(distances, by_itm, color="tab:orange", linewidth=0.8, label="ITM")
            panel.plot(distances, computed, color="tab:blue", linewidth=1, label="ebbwave")
            panel.set(title=f"{route.title()}, {mhz} MHz", ylabel="Path loss (dB)")
            panel.invert_yaxis()
        mean = sum(ours) / len(ours)
        print(f"Denmark, {mhz} MHz: {rms(ours):.1f} dB RMS, mean {mean:+.1f}; ITM {rms(itm):.1f}")
    panels[0][0].legend()
    figure.supxlabel("Distance (m)")
    figure.savefig(PLOTS / "denmark.png", dpi=90)


def average_db(losses_db: list[float]) -> float:
    """Return the loss of the mean power, up to the cap."""
    power = sum(10 ** (-loss / 10) for loss in losses_db) / len(losses_db)
    return -10 * math.log10(max(power, 10 ** (-CAP_DB / 10)))


def slopes(data: Path) -> None:
    """Three steep profiles at two frequencies."""
    figure, panels = plt.subplots(3, 2, figsize=(11, 7), sharex=True, layout="constrained")
    for row, name in zip(panels, ("vermont", "cumberland", "zion"), strict=True):
        table = read_table(data / f"slopes/{name}_exact.csv")
        distances = [float(point["distance_m"]) for point in table]
        for panel, mhz in zip(row, (144, 433), strict=True):
            scene = {
                "frequency": f"{mhz} MHz",
                "terrain": {"profile": data / f"slopes/{name}_profile.csv"},
                "ground": "metal",
                "polarization": "horizontal",
                "transmitters": [{"x": 300, "height": 20}],
                "receivers": [
                    {"x": x + step, "height": 2} for x in distances for step in OFFSETS_M
                ],
            }
            result = run(f"{name}_{mhz}", scene)
            excess, count = result.column("excess_loss_db"), len(OFFSETS_M)
            computed = [average_db(excess[i : i + count]) for i in range(0, len(excess), count)]
            exact = [min(float(point[f"excess_{mhz}_db"]), CAP_DB) for point in table]
            error = rms(a - b for a, b in zip(computed, exact, strict=True))
            print(f"{name.title()}, {mhz} MHz: {error:.1f} dB RMS; {result.describe()}")
            panel.plot(distances, exact, color="0.6", linewidth=3, label="exact")
            panel.plot(distances, computed, color="tab:blue", linewidth=1, label="ebbwave")
            panel.set(title=f"{name.title()}, {mhz} MHz", ylabel="Excess loss (dB)")
            panel.invert_yaxis()
    panels[0][0].legend()
    figure.supxlabel("Distance (m)")
    figure.savefig(PLOTS / "slopes.png", dpi=90)
