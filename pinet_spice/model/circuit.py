"""A circuit: a cascade of two-port sections made of parts, from source to load."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

Kind = Literal["L", "C"]


@dataclass(frozen=True)
class Cell:
    """A resistor, inductor and capacitor in parallel. None leaves one out."""

    resistance: float | None = None
    inductance: float | None = None
    capacitance: float | None = None


@dataclass(frozen=True)
class VendorModel:
    """A vendor's part as cells in series. All values are positive, so it is passive."""

    number: str
    cells: tuple[Cell, ...]
    low_frequency_value: float
    fit_error: float


@dataclass(frozen=True)
class Part:
    """An inductor or capacitor. A vendor part's `value` is what it measures at f0."""

    name: str
    kind: Kind
    value: float
    resistance: float = 0.0
    vendor: VendorModel | None = None

    def reactance(self, freq: float) -> float:
        omega = 2 * math.pi * freq
        return omega * self.value if self.kind == "L" else -1 / (omega * self.value)

    def scaled(self, factor: float) -> Part:
        """The part with its value off by a factor. Its resistances stay."""
        vendor = self.vendor
        if vendor is not None:
            field = "inductance" if self.kind == "L" else "capacitance"
            cells = tuple(
                replace(cell, **{field: value * factor})
                if (value := getattr(cell, field))
                else cell
                for cell in vendor.cells
            )
            vendor = replace(vendor, cells=cells)
        return replace(self, value=self.value * factor, vendor=vendor)


@dataclass(frozen=True)
class Parasitics:
    """What makes the built circuit differ from the ideal one. Infinite Q is lossless."""

    q_inductor: float = math.inf
    q_capacitor: float = math.inf
    pad_capacitance: float = 0.0
    via_inductance: float = 0.0
    switch_ron: float = 0.0
    switch_coff: float = 0.0

    def part(self, reactance: float, freq: float, name: str = "") -> Part:
        """The part with this signed reactance at `freq`."""
        omega = 2 * math.pi * freq
        reactance = float(reactance)
        if reactance > 0:
            return Part(name, "L", reactance / omega, reactance / self.q_inductor)
        return Part(name, "C", -1 / (omega * reactance), -reactance / self.q_capacitor)


IDEAL = Parasitics()


@dataclass(frozen=True)
class Series:
    part: Part


@dataclass(frozen=True)
class Shunt:
    part: Part


@dataclass(frozen=True)
class BridgedT:
    """A T with a fourth part across it.

    +------ bridge ------+
    o-- left --+-- right --o
             shunt
    """

    left: Part
    shunt: Part
    right: Part
    bridge: Part


Fixed = Series | Shunt | BridgedT


@dataclass(frozen=True)
class Switched:
    """One bit of a phase shifter: two arms between a pair of changeover switches."""

    degrees: float
    reference: tuple[Fixed, ...]
    delay: tuple[Fixed, ...]


Section = Fixed | Switched


@dataclass(frozen=True)
class Circuit:
    """Either fixed sections or bits. The first bit is the most significant of the state."""

    sections: tuple[Section, ...]
    parasitics: Parasitics = IDEAL

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(part for _, part in placed_parts(self.sections))

    @cached_property
    def fixed(self) -> tuple[Fixed, ...]:
        return tuple(section for section in self.sections if not isinstance(section, Switched))

    @cached_property
    def bits(self) -> tuple[Switched, ...]:
        return tuple(section for section in self.sections if isinstance(section, Switched))

    @property
    def states(self) -> int:
        return 2 ** len(self.bits)

    @property
    def is_lossy(self) -> bool:
        return self.parasitics.switch_ron > 0 or any(p.resistance or p.vendor for p in self.parts)

    def with_parts(self, parts: Iterable[Part]) -> Circuit:
        """The same topology with other parts, given in order and named L1, L2, C1 and so on."""
        remaining = iter(parts)
        numbers = {"L": itertools.count(1), "C": itertools.count(1)}

        def take() -> Part:
            part = next(remaining)
            return replace(part, name=f"{part.kind}{next(numbers[part.kind])}")

        return Circuit(tuple(_refill(section, take) for section in self.sections), self.parasitics)

    def named(self) -> Circuit:
        return self.with_parts(self.parts)

    def without(self, index: int) -> Circuit:
        """A ladder with one section left out: a shunt part open, a series part shorted."""
        return Circuit(self.sections[:index] + self.sections[index + 1 :], self.parasitics)


def placed_parts(sections: Iterable[Section]) -> Iterator[tuple[str, Part]]:
    """Each part with its position. A bridge follows the three parts that it spans."""
    for section in sections:
        match section:
            case Series(part):
                yield "series", part
            case Shunt(part):
                yield "shunt", part
            case BridgedT(left, shunt, right, bridge):
                yield from (("series", left), ("shunt", shunt), ("series", right))
                yield "bridge", bridge
            case Switched(_, reference, delay):
                yield from placed_parts(reference + delay)


def _refill(section: Section, take: Callable[[], Part]) -> Section:
    def fixed(one: Fixed) -> Fixed:
        if isinstance(one, BridgedT):
            return BridgedT(take(), take(), take(), take())
        return type(one)(take())

    if isinstance(section, Switched):
        arms = tuple(map(fixed, section.reference)), tuple(map(fixed, section.delay))
        return Switched(section.degrees, *arms)
    return fixed(section)
