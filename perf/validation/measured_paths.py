"""Routes and links against measured losses, beside ITM and ITU-R P.1812."""

import math
import statistics
from pathlib import Path

import matplotlib.pyplot as plt
from cases import PLOTS, differences, read_table, report, rms, run

Rows = list[dict[str, str]]

ROUTES = ("hjorring", "jerslev")

# The march should beat ITM in the two lower bands, and be within 1 dB of the lattice in the others.
DENMARK_TARGETS_DB = {144: 7.6, 435: 6.5, 970: 9.1, 1900: 11.0}
HORIZON_TARGET_DB = 12.4


def column(rows: Rows, name: str) -> list[float]:
    """Return one column of a table as numbers."""
    return [float(row[name]) for row in rows]


def describe_peers(rows: Rows) -> str:
    """Return the errors of the two models whose predictions come with the measurements."""
    measured = column(rows, "path_loss_db")
    itm, p1812 = (rms(differences(column(rows, key), measured)) for key in ("itm_db", "p1812_db"))
    return f"ITM {itm:.1f}, P.1812 {p1812:.1f}"


def run_route(data: Path, route: str, mhz: int, solver: str) -> tuple[Rows, list[float]]:
    """Return the measurements along a Danish route, and the computed loss at each."""
    table = read_table(data / f"denmark/{route}_measured.csv")
    points = [point for point in table if float(point["frequency_mhz"]) == mhz]
    scene = {
        "solver": solver,
        "frequency": f"{mhz} MHz",
        "terrain": {"profile": data / f"denmark/{route}_profile.csv"},
        "transmitters": [{"x": 0, "height": 10.4}],
        "receivers": [{"x": distance, "height": 2.4} for distance in column(points, "distance_m")],
    }
    return points, run(f"{route}_{mhz}_{solver}", scene).column("path_loss_db")


def denmark(data: Path) -> None:
    """Two rural routes at four frequencies, with default settings."""
    figure, panels = plt.subplots(4, 2, figsize=(11, 9), sharex="col", layout="constrained")
    for row, (mhz, target_db) in zip(panels, DENMARK_TARGETS_DB.items(), strict=True):
        errors: list[float] = []
        band: Rows = []
        for panel, route in zip(row, ROUTES, strict=True):
            points, computed = run_route(data, route, mhz, "auto")
            distances, measured, by_itm = (
                column(points, key) for key in ("distance_m", "path_loss_db", "itm_db")
            )
            errors += differences(computed, measured)
            band += points
            panel.plot(distances, measured, ".", color="0.6", markersize=2, label="measured")
            panel.plot(distances, by_itm, color="tab:orange", linewidth=0.8, label="ITM")
            panel.plot(distances, computed, color="tab:blue", linewidth=1, label="march")
            panel.set(title=f"{route.title()}, {mhz} MHz", ylabel="Path loss (dB)")
            panel.invert_yaxis()
        detail = f"mean {statistics.fmean(errors):+.1f}; {describe_peers(band)}"
        report(f"Denmark, {mhz} MHz, dB RMS", rms(errors), target_db, detail)
    panels[0][0].legend()
    figure.supxlabel("Distance (m)")
    figure.savefig(PLOTS / "denmark.png", dpi=90)


def denmark_lattice(data: Path) -> None:
    """The same routes on the lattice."""
    for mhz in DENMARK_TARGETS_DB:
        errors: list[float] = []
        for route in ROUTES:
            points, computed = run_route(data, route, mhz, "lattice")
            errors += differences(computed, column(points, "path_loss_db"))
        mean = statistics.fmean(errors)
        print(f"Denmark, {mhz} MHz, lattice: {rms(errors):.1f} dB RMS, mean {mean:+.1f}")


def run_link(data: Path, link: dict[str, str]) -> float:
    """Return the loss of a link beyond the horizon, or infinity if it gets no value."""
    profile = data / f"horizon/{link['id']}.csv"
    length_m = column(read_table(profile), "distance_m")[-1]
    scene = {
        "frequency": f"{link['frequency_mhz']} MHz",
        "terrain": {"profile": profile},
        "polarization": "horizontal",
        "k_factor": float(link["k_factor"]),
        "map": "off",
        "transmitters": [{"x": 0, "height": float(link["tx_height_m"])}],
        "receivers": [{"x": length_m, "height": float(link["rx_height_m"])}],
    }
    return run(f"horizon_{link['id']}", scene).column("path_loss_db")[0]


def horizon(data: Path) -> None:
    """24 links of 121 to 287 km."""
    links = read_table(data / "horizon/links.csv")
    measured, computed = column(links, "path_loss_db"), [run_link(data, link) for link in links]
    errors = differences(computed, measured)
    report("Beyond the horizon, blank", sum(map(math.isinf, computed)), 0, f"of {len(links)} links")
    detail = f"mean {statistics.fmean(errors):+.1f}, worst {max(errors, key=abs):+.1f}"
    detail += f"; {describe_peers(links)}"
    report("Beyond the horizon, dB RMS", rms(errors), HORIZON_TARGET_DB, detail)

    figure, panel = plt.subplots(figsize=(8, 4.5), layout="constrained")
    panel.axhline(0, color="0.6", linewidth=1)
    for key, label, style in (("itm_db", "ITM", "C1x"), ("p1812_db", "ITU-R P.1812", "C2+")):
        panel.plot(measured, differences(column(links, key), measured), style, label=label)
    panel.plot(measured, errors, "C0o", label="march")
    panel.set(xlabel="Measured path loss (dB)", ylabel="Predicted less measured loss (dB)")
    panel.legend()
    figure.savefig(PLOTS / "horizon.png", dpi=90)
