"""The march against closed forms, in both polarizations over land and sea."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from cases import PLOTS, RESULTS, differences, report, rms, run
from closed_forms import (
    GROUNDS,
    Edge,
    Signal,
    bounce_phase,
    horizon_m,
    natural_range_m,
    smooth_earth_db,
    two_rays_db,
)
from earth_modes import residue_series_db

BANDS_MHZ = (30, 144, 900, 5800)
POLARIZATIONS = ("vertical", "horizontal")
TARGET_DB = 1

# A place is in a null if its rays cancel to this much below the strongest of them.
NULL_DB = 3

FLAT_EARTH = {"k_factor": 1e9}
EDGE = Edge(before_m=3001.3, after_m=2000, height_m=100)


@dataclass
class Comparison:
    """One run: the formula and the march at each place, and which places are away from nulls."""

    heights: str
    places: list[float]
    formula_db: list[float]
    computed_db: list[float]
    counted: list[bool]

    @property
    def errors_db(self) -> list[float]:
        """The march less the formula, away from nulls."""
        errors = differences(self.computed_db, self.formula_db)
        return [error for error, counts in zip(errors, self.counted, strict=True) if counts]


Band = list[tuple[Signal, Comparison]]


def signal_keys(signal: Signal) -> dict[str, Any]:
    """Return the keys of a scene at exactly the signal's frequency."""
    permittivity, conductivity = GROUNDS[signal.ground]
    return {
        "frequency": f"{signal.mhz} MHz",
        "polarization": signal.polarization,
        "ground": {"permittivity": permittivity, "conductivity": conductivity},
        "fading": "exact",
        "troposcatter": "off",
        "map": "off",
    }


def excess_db(signal: Signal, keys: Mapping[str, Any]) -> list[float]:
    """Return the excess losses of a scene."""
    return run("theory", {**signal_keys(signal), **keys}).column("excess_loss_db")


def level_ground(sender_m: float, receiver_m: float, ranges_m: list[float]) -> dict[str, Any]:
    """Return the keys of a row of receivers on level ground."""
    return {
        "terrain": {"flat": 0},
        "transmitters": [{"x": 0, "y": 0, "height": sender_m}],
        "receivers": [{"x": x, "y": 0, "height": receiver_m} for x in ranges_m],
    }


def compare_two_rays(signal: Signal) -> Iterator[Comparison]:
    """From 5 m to 20 km. The steady decay beyond the last lobe is not a null."""
    ranges_m = [5 * 4000 ** (i / 59) for i in range(60)]
    for heights_m in ((30, 2), (2, 2), (20, 50)):
        formula = [two_rays_db(signal, *heights_m, x) for x in ranges_m]
        computed = excess_db(signal, level_ground(*heights_m, ranges_m) | FLAT_EARTH)
        counted = [
            loss_db < NULL_DB or bounce_phase(signal, *heights_m, x) < 2
            for loss_db, x in zip(formula, ranges_m, strict=True)
        ]
        kilometres = [x / 1000 for x in ranges_m]
        yield Comparison("{} and {} m".format(*heights_m), kilometres, formula, computed, counted)


def edge_scene(sender_m: float, heights_m: list[float], top_m: float = 0) -> dict[str, Any]:
    """Return the keys of a ridge 1 m wider than its top, with receivers at one place behind it."""
    length_m = EDGE.before_m + EDGE.after_m
    profile = RESULTS / "edge.csv"
    profile.parent.mkdir(parents=True, exist_ok=True)
    front_m, back_m = EDGE.before_m - top_m / 2, EDGE.before_m + top_m / 2
    ground = {0: 0, front_m - 0.5: 0, front_m: EDGE.height_m, back_m: EDGE.height_m}
    ground |= {back_m + 0.5: 0, length_m: 0}
    profile.write_text(
        "distance_m,elevation_m\n" + "".join(f"{x},{z}\n" for x, z in ground.items())
    )
    return {
        "terrain": {"profile": profile},
        "transmitters": [{"x": 0, "height": sender_m}],
        "receivers": [{"x": length_m, "height": height_m} for height_m in heights_m],
    }


def compare_knife_edge(signal: Signal) -> Iterator[Comparison]:
    """From deep in the ridge's shadow to well above it."""
    sender_m, heights_m = 40, [5.0 * i for i in range(1, 51)]
    rays = [EDGE.rays(signal, sender_m, height_m) for height_m in heights_m]
    formula = [-20 * math.log10(abs(sum(four))) for four in rays]
    counted = [20 * math.log10(max(map(abs, four)) / abs(sum(four))) < NULL_DB for four in rays]
    computed = excess_db(signal, edge_scene(sender_m, heights_m) | FLAT_EARTH)
    yield Comparison(f"{sender_m} m", heights_m, formula, computed, counted)


def compare_smooth_earth(signal: Signal, is_exact: bool) -> Iterator[Comparison]:
    """From one to three natural units of range beyond the horizon, where one mode dominates."""
    for heights_m in ((30, 10), (100, 2)):
        ranges_m = [horizon_m(*heights_m) + (1 + i / 4) * natural_range_m(signal) for i in range(9)]
        if is_exact:
            formula = residue_series_db(signal, *heights_m, ranges_m)
        else:
            formula = [smooth_earth_db(signal, *heights_m, x) for x in ranges_m]
        computed = excess_db(signal, level_ground(*heights_m, ranges_m))
        kilometres, counted = [x / 1000 for x in ranges_m], [True] * len(ranges_m)
        yield Comparison("{} and {} m".format(*heights_m), kilometres, formula, computed, counted)


def report_band(title: str, runs: Band) -> None:
    """Print the worst error of a band, and the run that has it."""
    errors = [error for _, comparison in runs for error in comparison.errors_db]
    signal, worst = max(runs, key=lambda pair: max(map(abs, pair[1].errors_db)))
    all_errors = [e for _, each in runs for e in differences(each.computed_db, each.formula_db)]
    detail = (
        f"{signal.ground}, {signal.polarization}, {worst.heights}; {rms(errors):.2f} dB RMS, "
        f"{rms(all_errors):.2f} with the nulls; "
        f"{sum(abs(error) > TARGET_DB for error in errors)} of {len(errors)} places miss"
    )
    report(f"{title}, worst dB", max(map(abs, errors)), TARGET_DB, detail)


def check(title: str, compare: Callable[[Signal], Iterator[Comparison]]) -> dict[int, Band]:
    """Run every ground and polarization in each band, and report it."""
    bands: dict[int, Band] = {}
    for mhz in BANDS_MHZ:
        signals = [Signal(mhz, ground, each) for ground in GROUNDS for each in POLARIZATIONS]
        bands[mhz] = [(signal, comparison) for signal in signals for comparison in compare(signal)]
        report_band(f"{title}, {mhz} MHz", bands[mhz])
    return bands


def draw(name: str, bands: Mapping[int, Band], **axis: str) -> None:
    """Draw land and sea for the first pair of antenna heights."""
    figure, panels = plt.subplots(2, 2, figsize=(11, 6), layout="constrained")
    for panel, (mhz, runs) in zip(panels.flat, bands.items(), strict=True):
        for signal, each in runs:
            if each.heights == runs[0][1].heights and signal.ground in ("land", "sea"):
                label = f"{signal.ground}, {signal.polarization}"
                (line,) = panel.plot(each.places, each.formula_db, linewidth=0.8, label=label)
                panel.plot(each.places, each.computed_db, ".", markersize=4, color=line.get_color())
        panel.set(title=f"{mhz} MHz", ylabel="Excess loss (dB)", **axis)
        panel.invert_yaxis()
    handles, labels = panels[0][0].get_legend_handles_labels()
    title = "Lines: formula. Dots: march."
    figure.legend(handles, labels, title=title, loc="outside lower center", ncols=len(labels))
    figure.savefig(PLOTS / f"{name}.png", dpi=90)


def two_rays(_: Path) -> None:
    """Two rays and the surface wave over a plane."""
    draw("two_rays", check("Two rays", compare_two_rays), xlabel="Distance (km)", xscale="log")


def knife_edge(_: Path) -> None:
    """A knife edge on a reflecting plane."""
    draw("knife_edge", check("Knife edge", compare_knife_edge), xlabel="Height of the receiver (m)")


def smooth_earth(_: Path) -> None:
    """Diffraction over a smooth earth, against ITU-R P.526 and the series behind it."""
    check("Smooth earth, P.526", partial(compare_smooth_earth, is_exact=False))
    check("Smooth earth, residue series", partial(compare_smooth_earth, is_exact=True))
