"""From immittances to a circuit, retuned so that phase and match hold with the parasitics."""

import math
from dataclasses import replace

import numpy as np

from pinet_spice.analysis.goal import Goal, Outcome
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import IDEAL, Circuit, Parasitics, Series, Shunt
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.closed_form import Ladder, Slot, present
from pinet_spice.synthesis.least_squares import minimise

_RAMP_STEPS = 5
_EXACT = 1e-6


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
    attempts = []
    for slots in dict.fromkeys((present(ladder), ladder)):
        share, tuned = _follow(slots, spec, parasitics)
        attempts.append((share, tuned))
        if share < _EXACT:
            break
    return build(min(attempts)[1], spec.freq, parasitics)


def _follow(ladder: Ladder, spec: Spec, parasitics: Parasitics) -> tuple[float, Ladder]:
    """Bring the parasitics in by steps, so that the solution stays on its own branch."""
    goal = Goal(spec, np.empty(0))
    level = impedance_level(spec)
    shunt = np.array([slot.shunt for slot in ladder])
    unit = np.where(shunt, 1 / level, level)
    topology = build(tuple(Slot(slot.shunt, 1.0) for slot in ladder), spec.freq)
    x = np.arcsinh([[slot.immittance for slot in ladder] / unit])
    bounds = x - 3, x + 3

    def outcome(x: Array, share: float) -> Outcome:
        immittance = np.sinh(x) * unit + 1e-100
        reactance = np.where(shunt, -1 / immittance, immittance)
        q = np.where(reactance > 0, parasitics.q_inductor, parasitics.q_capacitor)
        z = share * np.abs(reactance) / q + 1j * reactance
        board = Parasitics(
            pad_capacitance=share * parasitics.pad_capacitance,
            via_inductance=share * parasitics.via_inductance,
        )
        columns = [z[..., [index]] for index in range(len(ladder))]
        return goal.evaluate(replace(topology, parasitics=board), columns)

    for share in np.linspace(0, 1, _RAMP_STEPS + 1)[1:] ** 2:

        def residuals(x: Array, share: float = share) -> Array:
            return goal.residuals(outcome(x, share))

        x, _ = minimise(residuals, x, bounds, 60 if share == 1 else 8)
    tuned = tuple(map(Slot, shunt.tolist(), (np.sinh(x[0]) * unit).tolist()))
    return float(goal.worst_share(outcome(x, 1.0))[0]), tuned
