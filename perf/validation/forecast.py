"""Test `error_db` as a forecast: true errors must be of its size, and grow with it."""

import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import forecast_closed_forms as forms
import forecast_scenes as scenes
from cases import Result, differences, mean_power_db, read_table, rms, run
from computed_profiles import SLOPES, SLOPES_CAP_DB, SLOPES_MHZ, SLOPES_OFFSETS_M, run_slope
from large_scenes import campus_scene
from wide_map import ask_gdal, random_pixels, receivers_at

LIMITS = (0.6, 1.5)
PLACES = 200

# The first is that of src/solvers/level_error.c. Diffuse power carries a level above the second.
DIFFUSE_SPREAD_DB, CARRIED = 5.5, 0.7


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
        finer = trial.reference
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


def forecast_theory(_: Path) -> None:
    """Both solvers against closed forms."""
    for solver in ("march", "lattice"):
        for family in (forms.free_space, forms.two_rays, forms.knife_edge):
            errors: list[float] = []
            stated: list[float] = []
            for number, form in enumerate(family(solver)):
                result = run(f"forecast_{solver}_{family.__name__}_{number}", form.scene)
                errors += differences(result.column("excess_loss_db"), form.exact_db)
                stated += result.column("error_db")
            if errors:
                judge(f"The {solver}, {family.__name__}", errors, stated)


def forecast(data: Path) -> None:
    """The march's maps and receivers."""
    run_trials([*scenes.marched_links(data), *scenes.marched_maps(data)])
    judge_slopes(data, "march")


def forecast_lattice(data: Path) -> None:
    """The lattice on open terrain."""
    run_trials([*scenes.lattice_profiles(data), *scenes.lattice_polarizations(data)])
    run_trials([*scenes.lattice_shadows(), *scenes.lattice_maps(data)])
    judge_slopes(data, "lattice")


def diffuse_shares(losses_db: Iterable[float], without_db: Iterable[float]) -> list[float]:
    """Return the share of each level that diffuse power carries, from a run without it."""
    return [max(1 - 10 ** (less / 10), 0) for less in differences(losses_db, without_db)]


def judge_town(trial: scenes.Trial, exact_db: Sequence[float]) -> None:
    """Judge a town without diffuse power, and then with the same diffuse power on both sides.

    That power's own spread cannot show between two runs, so it is taken out of the stated error.
    """
    name = f"{trial.name} ({'fitted' if trial.is_fitted else 'not fitted'})"
    bare = run(f"forecast_{trial.name}_bare", trial.scene | {"diffuse": "off"})
    bare_db = bare.column("path_loss_db")
    judge(f"{name}, diffuse off", differences(bare_db, exact_db), bare.column("error_db"))
    result = run(f"forecast_{trial.name}", trial.scene)
    losses_db = result.column("path_loss_db")
    errors, stated = [], []
    for loss, exact, share, error in zip(
        losses_db,
        exact_db,
        diffuse_shares(losses_db, bare_db),
        result.column("error_db"),
        strict=True,
    ):
        if math.isfinite(loss + exact):
            errors.append(10 * math.log10(10 ** ((loss - exact) / 10) + share))
            stated.append(math.sqrt(error**2 - min(DIFFUSE_SPREAD_DB * share, error) ** 2))
    judge(f"{name}, the solver's part", errors, stated)


def judge_diffuse(data: Path) -> None:
    """Judge the levels that diffuse power carries by measurements, less each group's offset."""
    rows = read_table(data / "campus/measured.csv")
    places = [{"lat": float(row["lat"]), "lon": float(row["lon"]), "height": 1.5} for row in rows]
    scene = campus_scene(data) | {"cell": 2.5, "map": "off", "receivers": places}
    result = run("forecast_measured", scene)
    losses_db, errors_db = result.column("path_loss_db"), result.column("error_db")
    bare = run("forecast_measured_bare", scene | {"diffuse": "off"})
    shares = diffuse_shares(losses_db, bare.column("path_loss_db"))
    sites = [site["name"] for site in scene["transmitters"]]
    groups: dict[tuple[str, str], dict[int, float]] = {}
    for i, row in enumerate(rows):
        link = sites.index(row["site"]) * len(rows) + i
        if math.isfinite(losses_db[link]):
            group = groups.setdefault((row["site"], row["month"]), {})
            group[link] = losses_db[link] + float(row["level_db"])
    errors, stated = [], []
    for group in groups.values():
        offset_db = sum(group.values()) / len(group)
        errors += [error - offset_db for link, error in group.items() if shares[link] > CARRIED]
        stated += [errors_db[link] for link in group if shares[link] > CARRIED]
    judge(f"{len(errors)} measurements that diffuse power carries (fitted)", errors, stated)


def forecast_towns(data: Path) -> None:
    """Both solvers among buildings. Scenes that have the same reference share its run."""
    references: dict[str, list[float]] = {}
    for trial in scenes.towns(data):
        finer = trial.reference | {"diffuse": "off"}
        key = json.dumps(finer, default=str)
        if key not in references:
            references[key] = run(f"forecast_{trial.name}_reference", finer).column("path_loss_db")
        judge_town(trial, references[key])
    judge_diffuse(data)
