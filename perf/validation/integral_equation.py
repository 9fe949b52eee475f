"""The exact field over a profile with an impedance, by an integral equation in two dimensions.

On the ground, u / 2 = u0 + the integral of u (dG/dn + j k g G), where G is the field of a line
source. The trapezoidal rule is used, with a correction for the logarithm of G (Nystrom's method).
"""

import ctypes
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from closed_forms import Signal

Array = Any
Place = tuple[float, float]

POINTS_A_WAVELENGTH = 8

# The ground fades out over this many wavelengths at each end, so that its ends do not diffract.
FADE_WAVELENGTHS = 12


def hankel(order: int, x: Array) -> Array:
    """Return Hankel's function of the first kind, from a table of the C library's values."""
    library = ctypes.CDLL("libm.so.6")
    library.jn.restype = library.yn.restype = ctypes.c_double
    nodes = np.geomspace(1e-2, 1e5, 4000)
    table = [
        complex(library.jn(order, ctypes.c_double(t)), library.yn(order, ctypes.c_double(t)))
        for t in nodes
    ]
    return np.interp(x, nodes, table * np.exp(-1j * nodes)) * np.exp(1j * x)


class Ground:
    """Points at even distances along a profile. A point is the complex number x + j z."""

    def __init__(self, signal: Signal, profile: Sequence[Place]) -> None:
        self.k, self.g = signal.wavenumber, signal.impedance(0)
        self.corners = np.array([complex(*corner) for corner in profile])
        self.step_m = 2 * math.pi / self.k / POINTS_A_WAVELENGTH
        lengths_m = np.append(0, np.cumsum(abs(np.diff(self.corners))))
        along_m = np.arange(0, lengths_m[-1], self.step_m)
        ends = np.interp(along_m, lengths_m, self.corners)
        self.points = (ends[1:] + ends[:-1]) / 2
        self.normals = 1j * np.diff(ends) / abs(np.diff(ends))
        inside = np.minimum(along_m[1:], along_m[:0:-1]) / self.step_m / POINTS_A_WAVELENGTH
        fade = np.sin(np.minimum(inside / FADE_WAVELENGTHS, 1) * math.pi / 2) ** 2
        self.weights_m = abs(np.diff(ends)) * fade

    def above(self, place: Place) -> complex:
        """Return the point at a distance and a height above the ground."""
        return complex(
            place[0], place[1] + np.interp(place[0], self.corners.real, self.corners.imag)
        )

    def radiation(self, points: Array) -> Array:
        """Return the matrix that takes the field on the ground to its part of that at points."""
        apart = points[:, None] - self.points
        distance_m = np.where(apart == 0, self.step_m / (2 * math.pi), abs(apart))
        cosine = (apart * self.normals.conj()).real / distance_m
        x = self.k * distance_m
        return (
            0.25j * self.k * (cosine * hankel(1, x) + 1j * self.g * hankel(0, x)) * self.weights_m
        )


def exact_excess_db(
    signal: Signal, profile: Sequence[Place], sender: Place, receivers: Sequence[Place]
) -> list[float]:
    """Return the excess losses over a flat earth. A terminal is a distance and a height."""
    ground = Ground(signal, profile)
    source, points = ground.above(sender), np.array([ground.above(place) for place in receivers])
    matrix = np.eye(len(ground.points)) / 2 - ground.radiation(ground.points)
    on_ground = np.linalg.solve(matrix, hankel(0, ground.k * abs(ground.points - source)))
    direct = hankel(0, ground.k * abs(points - source))
    return list(-20 * np.log10(abs(1 + ground.radiation(points) @ on_ground / direct)))
