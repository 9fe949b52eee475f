"""Time Devito on the stencil of a dense lattice, and print the seconds.

The peer gets every advantage: float32, two time levels updated in place, aggressive
autotuning, and a clock that leaves out compilation, allocation and the tuning itself.
Threads come from OMP_NUM_THREADS.
"""

import argparse
import json
import time

import devito


def measure(size: int, steps: int) -> float:
    """Return the seconds that `steps` updates of a `size`^3 grid take."""
    devito.configuration["language"] = "openmp"
    devito.configuration["log-level"] = "ERROR"
    grid = devito.Grid(shape=(size,) * 3, extent=(size - 1.0,) * 3)
    field = devito.TimeFunction(
        name="v", grid=grid, time_order=2, space_order=2, save=devito.Buffer(2)
    )
    update = 2 * field - field.backward + field.laplace / 3
    operator = devito.Operator(devito.Eq(field.forward, update), subs=grid.spacing_map)

    # A field that is nowhere tiny keeps subnormal numbers from slowing the peer.
    field.data[:] = 1.0
    tuned = operator.arguments(time_M=steps - 1, autotune=("aggressive", "preemptive"))
    blocks = {name: value for name, value in tuned.items() if "_blk" in name}
    operator.apply(time_M=1, **blocks)

    start = time.perf_counter()
    operator.apply(time_M=steps - 1, **blocks)
    return time.perf_counter() - start


def main() -> None:
    """Parse the arguments and print one JSON object."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int)
    parser.add_argument("steps", type=int)
    arguments = parser.parse_args()
    seconds = measure(arguments.size, arguments.steps)
    print(json.dumps({"seconds": seconds, "version": devito.__version__}))


if __name__ == "__main__":
    main()
