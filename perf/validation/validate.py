"""Make the figures and the plots of docs/validation.md. Run it with nothing else running."""

import argparse
from collections.abc import Callable
from pathlib import Path

from cases import PLOTS, ROOT
from computed_profiles import long, slopes, slopes_lattice
from forecast import forecast, forecast_lattice, forecast_theory, forecast_towns
from large_scenes import campus, city, radios, vermont
from measured_paths import denmark, denmark_lattice, horizon
from near_masts import near_masts
from theory import knife_edge, smooth_earth, two_rays
from towns import street, tower
from walls import wall
from wide_map import wide_map

Case = Callable[[Path], None]

MARCH: list[Case] = [denmark, horizon, slopes, long, two_rays, knife_edge, smooth_earth, wide_map]
LATTICE: list[Case] = [
    denmark_lattice,
    slopes_lattice,
    wall,
    street,
    tower,
    campus,
    vermont,
    city,
    radios,
]
MARCH += [forecast]
LATTICE += [near_masts, forecast_lattice, forecast_theory, forecast_towns]
WITHOUT_DATA: list[Case] = [two_rays, knife_edge, smooth_earth, wall, street, tower, radios]
WITHOUT_DATA += [forecast_theory]


def main() -> None:
    """Parse the arguments and run the cases."""
    choices = {"march": MARCH, "lattice": LATTICE}
    choices |= {case.__name__: [case] for case in MARCH + LATTICE}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data")
    parser.add_argument("--only", choices=choices, help="one case, or all cases of one solver")
    arguments = parser.parse_args()
    PLOTS.mkdir(exist_ok=True)
    for case in choices.get(arguments.only, MARCH + LATTICE):
        if case in WITHOUT_DATA or arguments.data.is_dir():
            case(arguments.data.resolve())
        else:
            print(f"{case.__name__}: skipped, since {arguments.data} is absent")


if __name__ == "__main__":
    main()
