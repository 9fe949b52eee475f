"""Both solvers near a mast on steep ground at VHF, against the integral equation."""

from pathlib import Path

from cases import RESULTS, differences, read_table, run
from closed_forms import LIGHT_M_S, Signal
from forecast import judge
from integral_equation import exact_excess_db
from theory import FLAT_EARTH, POLARIZATIONS, signal_keys

# The profile, the frequency in MHz, and the mast's distance and height.
MASTS = [
    ("vermont", 40, (300, 20)),
    ("vermont", 50, (1500, 30)),
    ("cumberland", 45, (300, 20)),
    ("cumberland", 70, (2000, 6)),
    ("zion", 60, (300, 20)),
    ("zion", 35, (1500, 10)),
]


def near_masts(data: Path) -> None:
    """Receivers 2 m high, from 180 m before each mast to 600 m beyond it."""
    RESULTS.mkdir(parents=True, exist_ok=True)
    for name, mhz, mast in MASTS:
        rows = read_table(data / f"slopes/{name}_profile.csv")
        whole = [(float(row["distance_m"]), float(row["elevation_m"])) for row in rows]
        profile = [(x, z) for x, z in whole if -300 <= x - mast[0] <= 750]
        path = RESULTS / "near_masts.csv"
        path.write_text("distance_m,elevation_m\n" + "".join(f"{x},{z}\n" for x, z in profile))
        places = [(mast[0] + away, 2) for away in range(-180, 600, 4) if away != 0]
        sites = {
            "terrain": {"profile": path},
            "transmitters": [{"x": mast[0], "height": mast[1]}],
            "receivers": [{"x": x, "height": height} for x, height in places],
        }
        cubes = {"cell": round(LIGHT_M_S / mhz / 1e7, 2)}
        for polarization in POLARIZATIONS:
            signal = Signal(mhz, "land", polarization)
            exact_db = exact_excess_db(signal, profile, mast, places)
            for solver, keys in (("march", {}), ("lattice", cubes)):
                result = run("near_masts", signal_keys(signal) | FLAT_EARTH | sites | keys)
                errors = differences(result.column("excess_loss_db"), exact_db)
                title = f"The {solver}, {name} at {mhz} MHz, {polarization}"
                judge(title, errors, result.column("error_db"))
