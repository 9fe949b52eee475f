"""Test `error_db` as a forecast: true errors must be of its size, and grow with it."""

import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import forecast_scenes as scenes
from cases import Result, differences, mean_power_db, rms, run
from computed_profiles import SLOPES, SLOPES_CAP_DB, SLOPES_MHZ, SLOPES_OFFSETS_M, run_slope
from wide_map import ask_gdal, random_pixels, receivers_at

LIMITS = (0.6, 1.5)
PLACES = 200


def judge(name: str, errors: Iterable[float], stated: Iterable[float]) -> None:
    """Print the true errors over the stated ones, and the true errors by thirds of the stated."""
    pairs = sorted((s, e) for s, e in zip(stated, errors, strict=True) if math.isfinite(s + e))
    true_db, stated_db = rms(e for _, e in pairs), rms(s for s, _ in pairs)
    thirds = [pairs[i * len(pairs) // 3 : (i + 1) * len(pairs) // 3] for i in range(3)]
    verdict = "met" if LIMITS[0] <= true_db / stated_db <= LIMITS[1] else "MISSED"
    print(
        f"{name}: true {true_db:.2f} dB, stated {stated_db:.2f}, ratio {true_db / stated_db:.2f} "
        f"({verdict}), place by place {rms(e / s for s, e in pairs):.2f}; by thirds "
        + ", ".join(f"{rms(e for _, e in third):.1f}" for third in thirds),
        flush=True,
    )


def read_pixels(raster: Path, pixels: Sequence[tuple[int, int]]) -> list[float]:
    """Return the values of some pixels, with infinity for none."""
    values = ask_gdal(["gdallocationinfo", "-valonly", "-b", "1", raster], pixels)
    return [math.inf if float(value) == -9999 else float(value) for value in values]


def run_trials(trials: Iterable[scenes.Trial]) -> None:
    """Judge each scene by its reference. Scenes that have the same reference share its run."""
    references: dict[str, Result] = {}
    for trial in trials:
        result = run(f"forecast_{trial.name}", trial.scene)
        finer = {key: v for key, v in (trial.scene | trial.finer).items() if v is not None}
        if "receivers" in trial.scene:
            losses, stated = result.column("path_loss_db"), result.column("error_db")
        else:
            raster = result.folder / "path_loss.tif"
            pixels = random_pixels(raster, PLACES)
            losses = read_pixels(raster, pixels)
            stated = read_pixels(result.folder / "error.tif", pixels)
            finer |= {"map": "off", "receivers": receivers_at(raster, pixels)}
        key = json.dumps(finer, default=str)
        if key not in references:
            references[key] = run(f"forecast_{trial.name}_reference", finer)
        errors = differences(losses, references[key].column("path_loss_db"))
        judge(f"{trial.name} ({'fitted' if trial.is_fitted else 'not fitted'})", errors, stated)


def judge_slopes(data: Path, solver: str) -> None:
    """The exact solutions are means over several places, so their stated errors are pooled too."""
    errors: list[float] = []
    stated: list[float] = []
    count = len(SLOPES_OFFSETS_M)
    for name in SLOPES:
        for mhz in SLOPES_MHZ:
            result, _, exact, _ = run_slope(data, name, mhz, solver)
            computed = mean_power_db(result.column("excess_loss_db"), count, SLOPES_CAP_DB)
            each = result.column("error_db")
            for i, (ours, theirs) in enumerate(zip(computed, exact, strict=True)):
                if max(ours, theirs) < SLOPES_CAP_DB:
                    errors.append(ours - theirs)
                    stated.append(rms(each[i * count : (i + 1) * count]))
    judge(f"The {solver} against the integral equation (not fitted)", errors, stated)


def forecast(data: Path) -> None:
    """The march's maps and receivers."""
    run_trials([*scenes.marched_links(data), *scenes.marched_maps(data)])
    judge_slopes(data, "march")


def forecast_lattice(data: Path) -> None:
    """The lattice on open terrain."""
    run_trials([*scenes.lattice_profiles(data), *scenes.lattice_maps(data)])
    judge_slopes(data, "lattice")


def forecast_towns(data: Path) -> None:
    """Both solvers among buildings."""
    run_trials(scenes.towns(data))
