"""What the user asks for."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import IDEAL, Kind, Parasitics

DENSE_POINTS = 801


@dataclass(frozen=True, eq=False)
class Measured:
    """A one-port's reflection against a real reference, in rising frequency."""

    file: str
    freq: Array
    reflection: Array
    reference: float

    def impedance(self, freq: Array | float) -> Array:
        """Interpolated in reflection, which stays smooth through resonances."""
        reflection = np.interp(freq, self.freq, self.reflection)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(self.reference * (1 + reflection) / (1 - reflection))


@dataclass(frozen=True)
class Termination:
    """An impedance at f0. Elsewhere it follows its file, or is R in series with one L or C."""

    impedance: complex
    freq: float
    measured: Measured | None = None

    def at(self, freq: Array) -> Array:
        if self.measured is not None:
            return self.measured.impedance(freq)
        resistance, reactance = self.impedance.real, self.impedance.imag
        if reactance == 0:
            return np.full(freq.shape, self.impedance, dtype=complex)
        slope = freq / self.freq if reactance > 0 else self.freq / freq
        return resistance + 1j * reactance * slope

    @property
    def is_resistor(self) -> bool:
        return self.measured is None and self.impedance.imag == 0


@dataclass(frozen=True)
class Sweep:
    low: float
    high: float
    points: int


@dataclass(frozen=True, kw_only=True)
class Spec:
    """The terminations, the band and the limits.

    For a phase shifter `bits` is above zero, `max_rms_deg` limits the phase and
    `return_loss_db` holds over the band. Without a phase, only the match is judged.
    """

    source: Termination
    load: Termination
    freq: float
    sweep: Sweep
    phase_deg: float | None = None
    phase_tolerance_deg: float = 1.0
    return_loss_db: float = 20.0
    band_return_loss_db: float | None = None
    bits: int = 0
    max_rms_deg: float = math.inf

    @property
    def holds_band(self) -> bool:
        return self.bits > 0 or self.band_return_loss_db is not None

    @property
    def match_limit_db(self) -> float:
        """The least return loss: over the band where the spec holds one, and else at f0."""
        return self.band_return_loss_db or self.return_loss_db

    @property
    def measurements(self) -> list[Measured]:
        return [end.measured for end in (self.source, self.load) if end.measured is not None]

    @cached_property
    def frequencies(self) -> Array:
        """The sweep that is exported and simulated."""
        return self.grid(self.sweep.points)

    @cached_property
    def dense_frequencies(self) -> Array:
        """Where a band figure is judged, so that a coarse sweep cannot hide a peak."""
        low, high = self.sweep.low, self.sweep.high
        grids = [np.linspace(low, high, DENSE_POINTS), self.frequencies]
        grids += [data.freq[(data.freq > low) & (data.freq < high)] for data in self.measurements]
        return self.passive(np.unique(np.concatenate(grids)))

    def grid(self, points: int) -> Array:
        return self.passive(np.linspace(self.sweep.low, self.sweep.high, points))

    def passive(self, freq: Array) -> Array:
        """Power waves need a positive resistance, which noisy data can lack."""
        for data in self.measurements:
            impedance = data.impedance(freq)
            freq = freq[np.isfinite(impedance) & (impedance.real > 0)]
        return freq


@dataclass(frozen=True)
class Spread:
    """A tolerance: a share of the value, or henries or farads."""

    amount: float
    relative: bool


@dataclass(frozen=True)
class Tolerances:
    spreads: dict[Kind, Spread]
    trials: int
    seed: int
    distribution: Literal["uniform", "normal"]


@dataclass(frozen=True, eq=False)
class VendorData:
    """One vendor part. `stray` is how much of its S-parameters a lone impedance leaves out."""

    number: str
    freq: Array
    impedance: Array
    stray: Array


@dataclass(frozen=True)
class Library:
    """Vendor parts, and (file, reason) for each file that gave none."""

    parts: tuple[VendorData, ...]
    unreadable: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Request:
    """A spec, and how to meet it. `topology` None leaves the choice to a search."""

    spec: Spec
    name: str = ""
    topology: str | None = None
    q: float | None = None
    highpass: bool = False
    solution: int | None = None
    tune_out: bool = False
    hold_own_phase: bool = False
    max_elements: int | None = None
    parasitics: Parasitics = IDEAL
    series: str | None = None
    library: Library | None = None
    tolerances: Tolerances | None = None
    power: float | None = None
    package: str | None = None
    verify: bool = True
    warnings: tuple[str, ...] = field(default=())
