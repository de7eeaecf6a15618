"""The capacitance of a grounded coplanar line, by the method of moments.

Closed forms treat thick copper and thin boards poorly. Here the charge on each face is solved for.
The board acts through images of it: with K = (er - 1) / (er + 1), one of -K at the surface, and
ones of -(1 - K²)(-K)ⁿ⁻¹ at the depths 2nh.
"""

import math

import numpy as np

from pinet_spice.model.arrays import Array

EPSILON_0 = 8.8541878128e-12


def capacitance(
    width: float, slot: float, height: float, thickness: float, er: float, recess: float = 0.0
) -> float:
    """In farads a metre. The grounds start at ±`slot`. Every metal surface recedes by `recess`."""
    ends = (1 - np.cos(np.linspace(0, np.pi, 5))) / 2
    strip = (width / 2 - recess) * np.sin(np.linspace(0, np.pi / 2, 13))
    ground = slot + recess + (8 * height + 4 * slot) * np.linspace(0, 1, 19) ** 4
    levels = recess + (thickness - 2 * recess) * ends
    outlines = [
        np.concatenate((x + 1j * levels[0], x[-1] + 1j * levels[1:-1], x[::-1] + 1j * levels[-1]))
        for x in (strip, ground[::-1])
    ]
    starts, stops = (
        np.concatenate([one[cut] for one in outlines]) for cut in (slice(-1), slice(1, None))
    )
    points, on_strip = (starts + stops) / 2, np.arange(len(starts)) < len(outlines[0]) - 1

    k = (er - 1) / (er + 1)
    orders = np.arange(1, 2 + (int(-12 / math.log(k)) if k > 0 else 0))
    weights = np.concatenate(([1, -k], -(1 - k * k) * (-k) ** (orders - 1)))
    # The images must cancel the charge exactly, or the potential would depend on the unit.
    weights[-1] -= weights.sum()
    seen = np.vstack(
        (points, points.conj() - 2j * (height + recess) * np.arange(len(orders) + 1)[:, None])
    )
    logs = _log_integrals(seen, starts, stops) + _log_integrals(-seen.conj(), starts, stops)
    density = np.linalg.solve(-np.tensordot(weights, logs, 1) / (2 * math.pi), on_strip)
    return float(2 * EPSILON_0 * (density * np.abs(stops - starts))[on_strip].sum())


def _log_integrals(points: Array, starts: Array, stops: Array) -> Array:
    """The integral of ln |p - q| for q along each segment, shaped (..., points, segments)."""
    length = np.abs(stops - starts)
    near = (starts - points[..., None]) * length / (stops - starts)
    y = np.abs(near.imag)

    def primitive(x: Array) -> Array:
        return x * np.log(x * x + y * y + 1e-300) / 2 - x + y * np.arctan2(x, y)

    return primitive(near.real + length) - primitive(near.real)
