"""From immittances to a circuit, retuned so that phase and match hold with the parasitics."""

import itertools
import math
from dataclasses import replace
from functools import partial

import numpy as np

from pinet_spice.analysis.goal import Goal, Outcome, efficiency
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import IDEAL, Circuit, Parasitics, Series, Shunt
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.closed_form import Ladder, Slot, present
from pinet_spice.synthesis.least_squares import minimise

_RAMP_STEPS = 5
_STARTS = 200
_EXACT = 1e-6
_VANISHED = 1e-12


def impedance_level(spec: Spec) -> float:
    return math.sqrt(abs(spec.source.impedance) * abs(spec.load.impedance))


def build(ladder: Ladder, freq: float, parasitics: Parasitics = IDEAL) -> Circuit:
    sections = [
        Shunt(parasitics.part(-1 / slot.immittance, freq))
        if slot.shunt
        else Series(parasitics.part(slot.immittance, freq))
        for slot in present(ladder)
    ]
    return Circuit(tuple(sections), parasitics).named()


def retune(ladder: Ladder, spec: Spec, parasitics: Parasitics) -> Circuit:
    """The nearest circuit that is exact at f0, or else as near to it as the parasitics allow.

    An element may change its kind: a pad larger than a shunt capacitor calls for an inductor.
    One that had vanished comes back if the others cannot make up for the parasitics.
    """
    if parasitics == IDEAL or not present(ladder):
        return build(ladder, spec.freq, parasitics)
    tuners = [_Tuner(slots, spec, parasitics) for slots in dict.fromkeys((present(ladder), ladder))]
    attempts = []
    for search, tuner in itertools.product((_Tuner.follow, _Tuner.scatter), tuners):
        attempts.append(search(tuner))
        if attempts[-1][0] < _EXACT:
            break
    return build(min(attempts)[1], spec.freq, parasitics)


class _Tuner:
    """Its variables are whole branches, a via with its part, so vias alone need no search.

    A search returns the worst share of a limit, and the ladder of parts.
    """

    def __init__(self, ladder: Ladder, spec: Spec, parasitics: Parasitics) -> None:
        self.goal, self.parasitics = Goal(spec, np.empty(0)), parasitics
        level = impedance_level(spec)
        self.shunt = np.array([slot.shunt for slot in ladder])
        self.unit = np.where(self.shunt, 1 / level, level)
        self.via = self.shunt * 2 * math.pi * spec.freq * parasitics.via_inductance
        self.topology = build(tuple(Slot(slot.shunt, 1.0) for slot in ladder), spec.freq)
        self.ideal = np.arcsinh([[slot.immittance for slot in ladder] / self.unit])

    def follow(self) -> tuple[float, Ladder]:
        """Bring loss and pads in by steps, so that the solution stays on its own branch."""
        x, bounds = self.ideal, (self.ideal - 3, self.ideal + 3)
        for share in np.linspace(0, 1, _RAMP_STEPS + 1)[1:] ** 2:
            x, _ = minimise(partial(self._residuals, share), x, bounds, 60 if share == 1 else 8)
        return self._found(x[0])

    def scatter(self) -> tuple[float, Ladder]:
        """Where that branch ends: the most efficient exact solution from many starts, if any."""
        reach = np.abs(self.ideal).max() + 3
        starts = np.random.default_rng(0).normal(0, reach / 3, (_STARTS, len(self.shunt)))
        x, cost = minimise(partial(self._residuals, 1.0), starts, (-reach, reach), 100)
        merit = np.where(cost < _EXACT**2, efficiency(self._outcome(1.0, x)), 0.0)
        share, ladder = self._found(x[merit.argmax()])
        return (share if merit.any() else math.inf), ladder

    def _reactance(self, x: Array) -> Array:
        immittance = np.sinh(x) * self.unit + 1e-100
        return np.where(self.shunt, -1 / immittance, immittance) - self.via + 1e-100

    def _outcome(self, share: float, x: Array) -> Outcome:
        board, reactance = self.parasitics, self._reactance(x)
        q = np.where(reactance > 0, board.q_inductor, board.q_capacitor)
        z = share * np.abs(reactance) / q + 1j * reactance
        partly = replace(board, pad_capacitance=share * board.pad_capacitance)
        columns = [z[..., [index]] for index in range(len(self.shunt))]
        return self.goal.evaluate(replace(self.topology, parasitics=partly), columns)

    def _residuals(self, share: float, x: Array) -> Array:
        return self.goal.residuals(self._outcome(share, x))

    def _found(self, x: Array) -> tuple[float, Ladder]:
        reactance = self._reactance(x)
        immittance = np.where(self.shunt, -1 / reactance, reactance)
        # An element that is not needed stays out, rather than coming back as 1e17 Ω.
        immittance[np.abs(immittance / self.unit) < _VANISHED] = 0.0
        ladder = tuple(map(Slot, self.shunt.tolist(), immittance.tolist()))
        return float(self.goal.worst_share(self._outcome(1.0, x[None]))[0]), ladder
