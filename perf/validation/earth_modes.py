"""Diffraction over a smooth earth by Fock's residue series, which ITU-R P.526 approximates."""

import cmath
import math
from collections.abc import Sequence

from closed_forms import EARTH_M, Signal, natural_range_m

# These are enough from one natural unit of range beyond the horizon.
MODES = 12
STEPS = 2000


def mode_root(index: int, q: complex) -> complex:
    """Return a root of w'(t) = q w(t), by following it from a zero of Airy's function w."""
    z = 3 * math.pi * (4 * index + 3) / 8
    t = cmath.rect(z ** (2 / 3) * (1 + 5 / (48 * z**2) - 5 / (36 * z**4)), math.pi / 3)
    step = 1 / (q * STEPS)
    for i in range(STEPS):
        middle = t + step / 2 / (1 - t * (i * step) ** 2)
        t += step / (1 - middle * ((i + 0.5) * step) ** 2)
    return t


def height_gain(t: complex, q: complex, height: float) -> complex:
    """Return w(t - height) / w(t), by integrating Airy's equation up from the ground."""
    gain, slope, step = 1 + 0j, -q, height / STEPS
    for i in range(STEPS):
        gain += slope * step / 2
        slope += (t - (i + 0.5) * step) * gain * step
        gain += slope * step / 2
    return gain


def residue_series_db(
    signal: Signal, sender_m: float, receiver_m: float, ranges_m: Sequence[float]
) -> list[float]:
    """Return the excess loss at each range."""
    m = EARTH_M / natural_range_m(signal)
    q = 1j * m * signal.impedance(0)
    heights = [signal.wavenumber * height_m / m for height_m in (sender_m, receiver_m)]
    roots = [mode_root(index, q) for index in range(MODES)]
    weights = {t: math.prod(height_gain(t, q, y) for y in heights) / (t - q * q) for t in roots}

    def loss_db(x: float) -> float:
        field = sum(weight * cmath.exp(1j * x * t) for t, weight in weights.items())
        return -20 * math.log10(2 * math.sqrt(math.pi * x) * abs(field))

    return [loss_db(range_m / natural_range_m(signal)) for range_m in ranges_m]
