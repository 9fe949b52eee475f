"""Excess loss by formula: two rays, a knife edge, and diffraction over a smooth earth."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass

LIGHT_M_S = 299_792_458
EARTH_M = 6371e3 * 4 / 3

# The relative permittivity, and the conductivity in S/m.
GROUNDS = {"land": (15, 0.005), "dry land": (3, 0.0001), "sea": (80, 5)}


@dataclass(frozen=True)
class Signal:
    """A frequency and a polarization over a kind of ground."""

    mhz: int
    ground: str
    polarization: str

    @property
    def wavenumber(self) -> float:
        """In radians a metre."""
        return 2 * math.pi * self.mhz * 1e6 / LIGHT_M_S

    def impedance(self, sine: float) -> complex:
        """Return the ground's surface impedance over that of free space, at a grazing angle."""
        real, conductivity = GROUNDS[self.ground]
        permittivity = complex(real, 60 * conductivity * 2 * math.pi / self.wavenumber)
        root = cmath.sqrt(permittivity - 1 + sine**2)
        return root / permittivity if self.polarization == "vertical" else root

    def reflection(self, sine: float) -> complex:
        """Return Fresnel's coefficient at a grazing angle."""
        return (sine - self.impedance(sine)) / (sine + self.impedance(sine))


def integral(function: Callable[[float], complex], end: float, steps: int = 4000) -> complex:
    """Integrate from zero to the end by Simpson's rule."""
    inner = sum((4 if i % 2 else 2) * function(end * i / steps) for i in range(1, steps))
    return (function(0) + inner + function(end)) * end / (3 * steps)


def attenuation(w: complex) -> complex:
    """Return Norton's attenuation function, of the root of the numerical distance."""
    if abs(w) > 20:
        return -1 / (2 * w * w)
    return integral(lambda t: 2 * t * cmath.exp(-t * t + 2j * w * t), 7, 1000)


def bounce_phase(signal: Signal, sender_m: float, receiver_m: float, range_m: float) -> float:
    """Return the radians by which the reflected ray's path is longer than the direct one."""
    bounced_m = math.hypot(range_m, sender_m + receiver_m)
    return signal.wavenumber * (bounced_m - math.hypot(range_m, sender_m - receiver_m))


def two_rays_db(signal: Signal, sender_m: float, receiver_m: float, range_m: float) -> float:
    """Return the excess loss of two rays and Norton's surface wave over a plane."""
    direct_m = math.hypot(range_m, sender_m - receiver_m)
    bounced_m = math.hypot(range_m, sender_m + receiver_m)
    sine = (sender_m + receiver_m) / bounced_m
    w = cmath.sqrt(0.5j * signal.wavenumber * bounced_m) * (sine + signal.impedance(sine))
    bounce = signal.reflection(sine) + (1 - signal.reflection(sine)) * attenuation(w)
    phase = bounce_phase(signal, sender_m, receiver_m, range_m)
    return -20 * math.log10(abs(1 + bounce * direct_m / bounced_m * cmath.exp(1j * phase)))


def half_plane(v: float) -> complex:
    """Return the field behind a half plane, of the Fresnel parameter."""
    return 0.5 - integral(lambda t: cmath.exp(0.5j * math.pi * t * t), v) / (1 + 1j)


@dataclass(frozen=True)
class Edge:
    """A knife edge on a plane, and its distances from the two antennas."""

    before_m: float
    after_m: float
    height_m: float

    def rays(self, signal: Signal, sender_m: float, receiver_m: float) -> list[complex]:
        """Return four fields over that of free space: with and without a bounce on each side."""
        return [
            self.ray(signal, from_m, to_m)
            for from_m in (sender_m, -sender_m)
            for to_m in (receiver_m, -receiver_m)
        ]

    def ray(self, signal: Signal, from_m: float, to_m: float) -> complex:
        """Return the field between two heights. A negative one is an antenna's image."""
        length_m = self.before_m + self.after_m
        legs = [(self.before_m, from_m), (self.after_m, to_m)]
        straight_m = math.hypot(length_m, from_m - to_m)
        detour_m = sum(math.hypot(leg_m, self.height_m - end_m) for leg_m, end_m in legs)
        v = math.sqrt(2 * signal.wavenumber * max(detour_m - straight_m, 0) / math.pi)
        line_m = (from_m * self.after_m + to_m * self.before_m) / length_m
        field = half_plane(math.copysign(v, self.height_m - line_m))
        for leg_m, end_m in legs:
            if end_m < 0:
                field *= signal.reflection(math.sin(math.atan2(self.height_m - end_m, leg_m)))
        return field * cmath.exp(1j * signal.wavenumber * straight_m)


def horizon_m(sender_m: float, receiver_m: float) -> float:
    """Return the range at which the line of sight grazes a smooth earth."""
    return math.sqrt(2 * EARTH_M * sender_m) + math.sqrt(2 * EARTH_M * receiver_m)


def natural_range_m(signal: Signal) -> float:
    """Return Fock's unit of range, over which the shadow deepens by up to 17.6 dB."""
    return EARTH_M / math.cbrt(signal.wavenumber * EARTH_M / 2)


def smooth_earth_db(signal: Signal, sender_m: float, receiver_m: float, range_m: float) -> float:
    """Return the excess loss of the first mode, by section 3.1.1 of ITU-R P.526."""
    m = EARTH_M / natural_range_m(signal)
    factor = 1 / (abs(signal.impedance(0)) * m * math.cbrt(2))
    beta = (1 + 1.6 * factor**2 + 0.67 * factor**4) / (1 + 4.5 * factor**2 + 1.53 * factor**4)
    x = beta * range_m / natural_range_m(signal)
    gain_db = 11 + 10 * math.log10(x) - 17.6 * x
    if x < 1.6:
        gain_db = -20 * math.log10(x) - 5.6488 * x**1.425
    for height_m in (sender_m, receiver_m):
        b = beta**2 * signal.wavenumber * height_m / m
        if b > 2:
            height_gain_db = 17.6 * math.sqrt(b - 1.1) - 5 * math.log10(b - 1.1) - 8
        else:
            height_gain_db = 20 * math.log10(b + 0.1 * b**3)
        gain_db += max(height_gain_db, 2 + 20 * math.log10(factor))
    return -gain_db
