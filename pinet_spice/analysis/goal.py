"""The spec as a function of the parts' impedances, for many candidates at once.

Tuning, the choice of parts and the yield all judge through this, for every kind of design.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pinet_spice.analysis.figures import phase_errors
from pinet_spice.analysis.response import forward, output_reflection
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.spec import Spec


class Outcome(NamedTuple):
    """All shaped (states, ..., freq). `phase_error` is in degrees. Unless the circuit is a
    shifter, it and `s21` hold f0 alone."""

    phase_error: Array
    reflection: Array
    s21: Array


class Shares(NamedTuple):
    """The worst phase error and reflection, each over its limit; and that reflection itself."""

    phase: Array
    match: Array
    reflection: Array


class Goal:
    """The spec sampled at f0 and, where it holds over the band, at `band` as well."""

    def __init__(self, spec: Spec, band: Array) -> None:
        self.spec = spec
        self.freq = np.concatenate(([spec.freq], band if spec.holds_band else []))
        self.source, self.load = spec.source.at(self.freq), spec.load.at(self.freq)
        over_band = spec.match_limit_db
        self.reflection_limit = np.full(len(self.freq), 10 ** (-over_band / 20))
        self.reflection_limit[0] = 10 ** (-max(spec.return_loss_db, over_band) / 20)
        self.phase_limit = spec.max_rms_deg if spec.bits else spec.phase_tolerance_deg

    def evaluate(self, circuit: Circuit, z: Sequence[Array]) -> Outcome:
        ports = self.freq, self.source, self.load
        reflection, s21 = forward(circuit, *ports, z, slice(None if self.spec.bits else 1))
        if self.spec.bits:
            # Without loss both ports reflect alike.
            if circuit.is_lossy:
                reflection = np.concatenate(
                    (reflection, output_reflection(circuit, *ports, z, s21))
                )
            return Outcome(phase_errors(s21), reflection, s21)
        if self.spec.phase_deg is None:
            return Outcome(np.zeros(s21.shape), reflection, s21)
        turned = s21 * np.exp(-1j * np.radians(self.spec.phase_deg))
        return Outcome(np.angle(turned, deg=True), reflection, s21)

    def shares(self, outcome: Outcome) -> Shares:
        phase = np.sqrt((outcome.phase_error**2).mean(axis=0)).max(axis=-1) / self.phase_limit
        # There are two limits: one at f0, and one that the band shares and f0 meets anyway.
        magnitude, limit = np.abs(outcome.reflection), self.reflection_limit
        worst = magnitude.max(axis=(0, -1))
        match = np.maximum(magnitude[..., 0].max(axis=0) / limit[0], worst / limit[-1])
        return Shares(phase, match, worst)

    def worst_share(self, outcome: Outcome) -> Array:
        shares = self.shares(outcome)
        return np.maximum(shares.phase, shares.match)

    def residuals(self, outcome: Outcome, power: float = 2) -> Array:
        """Shaped (..., m). Their squares sum to that of every share raised to `power`, so a
        least-squares solver with a high power minimises the worst share."""
        phase = outcome.phase_error / (self.phase_limit * np.sqrt(len(outcome.phase_error)))
        reflection = outcome.reflection / self.reflection_limit
        if power != 2:
            phase = phase * (phase**2).sum(axis=0) ** (power / 4 - 0.5)
            reflection = reflection * (reflection.real**2 + reflection.imag**2) ** (power / 4 - 0.5)
        blocks = [np.moveaxis(block, 0, -2) for block in (phase, reflection.real, reflection.imag)]
        return np.concatenate([block.reshape(*block.shape[:-2], -1) for block in blocks], axis=-1)


def efficiency(outcome: Outcome) -> Array:
    """The share of the power entering at f0 that reaches the load, in the worst state."""
    s21 = outcome.s21[..., 0]
    entering = 1 - np.abs(outcome.reflection[: len(s21), ..., 0]) ** 2
    return (np.abs(s21) ** 2 / np.maximum(entering, 1e-300)).min(axis=0)
