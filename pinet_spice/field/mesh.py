"""The lines of a rectangular mesh along one axis."""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from pinet_spice.model.arrays import Array

_GROWTH = 1.45
# Edges nearer than this share of a cell become one line, or they would set a tiny time step.
_MERGED = 0.4


def graded(start: float, stop: float, first: float, largest: float = math.inf) -> Array:
    """Cells that grow from `first`. Without `start`, and with `stop`."""
    steps = [min(first * _GROWTH, largest)]
    while sum(steps) < abs(stop - start):
        steps.append(min(steps[-1] * _GROWTH, largest))
    return start + (stop - start) * np.cumsum(steps) / sum(steps)


def through(edges: Iterable[float], cell: float) -> Array:
    """A line at each edge, with cells of about `cell` beside it, and up to thrice that between."""
    groups: list[list[float]] = []
    for edge in sorted(edges):
        if groups and edge - np.mean(groups[-1]) < _MERGED * cell:
            groups[-1].append(edge)
        else:
            groups.append([edge])
    keys = [float(np.mean(group)) for group in groups]
    lines = [np.array(keys[:1])]
    for low, high in itertools.pairwise(keys):
        if high - low < 5 * cell:
            lines.append(np.linspace(low, high, max(round((high - low) / cell + 0.2), 1) + 1)[1:])
        else:
            half = graded(low, (low + high) / 2, 1.1 * cell / _GROWTH, 3 * cell)
            lines += [half, low + high - half[-2::-1], np.array([high])]
    return np.concatenate(lines)


def widened(lines: Array, low: float, high: float, cell: float) -> Array:
    before = graded(lines[0], low, cell / _GROWTH)[::-1] if low < lines[0] - cell else lines[:0]
    after = graded(lines[-1], high, cell / _GROWTH) if high > lines[-1] + cell else lines[:0]
    return np.concatenate((before, lines, after))


def nearest(lines: Array, value: float) -> int:
    return int(np.abs(lines - value).argmin())
