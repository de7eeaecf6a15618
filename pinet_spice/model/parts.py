"""Inductors and capacitors: ideal, of a given Q, or a vendor's."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal["L", "C"]
KINDS: tuple[Kind, Kind] = ("L", "C")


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
class Quality:
    """The Q at f0 of parts that bring no data of their own. Infinite is lossless."""

    inductor: float = math.inf
    capacitor: float = math.inf

    def part(self, reactance: float, freq: float, name: str = "") -> Part:
        """The part with this signed reactance at `freq`."""
        omega = 2 * math.pi * freq
        reactance = float(reactance)
        if reactance > 0:
            return Part(name, "L", reactance / omega, reactance / self.inductor)
        return Part(name, "C", -1 / (omega * reactance), -reactance / self.capacitor)


LOSSLESS = Quality()
