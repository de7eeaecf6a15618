"""A circuit as built: a cascade of two-port sections, in which every pad, via and track is one.

A part stands in it as its index in `Circuit.parts`, so that a search can vary the parts alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

# A number; or for many boards at once, an array shaped (..., 1).
Value = Any


@dataclass(frozen=True)
class Stray:
    """A fixed resistor, inductor or capacitor. As in SPICE, its name starts with R, L or C."""

    name: str
    value: Value


@dataclass(frozen=True)
class InSeries:
    element: int | Stray


@dataclass(frozen=True)
class ToGround:
    """A branch off the signal path: a cascade whose far end is grounded."""

    sections: tuple[Built, ...]


@dataclass(frozen=True)
class InParallel:
    """Two cascades side by side. `side` is no plain wire."""

    main: tuple[Built, ...]
    side: tuple[Built, ...]


@dataclass(frozen=True)
class Line:
    """A transmission line. Its loss is lumped, and the same at every frequency.

    o--[ resistance / 2 ]--+--( impedance, delay )--+--[ resistance / 2 ]--o
                     conductance / 2          conductance / 2

    Some loss there must be: a simulator seeks an operating point for any circuit with a line, and
    finds none for a loop of inductors or for a node between capacitors.
    """

    name: str
    impedance: Value
    delay: Value
    resistance: Value = 1e-6
    conductance: Value = 1e-9


@dataclass(frozen=True)
class Switch:
    """The resistance of a closed throw, and the capacitance of an open one."""

    ron: float = 0.0
    coff: float = 0.0


IDEAL_SWITCH = Switch()


@dataclass(frozen=True)
class Switchable:
    """Two cascades between a pair of changeover switches."""

    reference: tuple[Built, ...]
    delay: tuple[Built, ...]
    switch: Switch


Built = InSeries | ToGround | InParallel | Line | Switchable


def leaves(sections: Iterable[Built]) -> Iterator[int | Stray | Line]:
    """Every part, stray and line, from source to load."""
    for section in sections:
        match section:
            case InSeries(element):
                yield element
            case Line():
                yield section
            case ToGround(inner):
                yield from leaves(inner)
            case InParallel(first, second) | Switchable(first, second):
                yield from leaves(first + second)


def parts_in(section: Built) -> list[int]:
    if isinstance(section, InSeries):
        return [section.element] if isinstance(section.element, int) else []
    return [leaf for leaf in leaves([section]) if isinstance(leaf, int)]
