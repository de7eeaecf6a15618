"""On copper there are many ways to meet a spec with room to spare, and the sharp ones are the most.

A board is never quite its model, so of those the one to build is the one that moves the least.
"""

from collections.abc import Sequence

import numpy as np

from pinet_spice.analysis.goal import Goal
from pinet_spice.analysis.response import impedances
from pinet_spice.analysis.tolerance import relative_spread
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.parts import KINDS, Spread
from pinet_spice.model.request import Tolerances
from pinet_spice.model.result import Judged
from pinet_spice.model.spec import Spec

# Shares of the limits below which more margin is worth nothing. The phase can be trimmed.
AMPLE, _AMPLE_PHASE = 0.5, 0.2
# What a part's data, or the model of its land, may be off by.
_DOUBTFUL_HENRIES = 0.1e-9
# No part is taken as better than this: its copper is not.
LEAST_SPREADS = Tolerances(dict.fromkeys(KINDS, Spread(0.03, True)), 0, 0, "uniform")


def sharpness(circuit: Circuit, goal: Goal, z: Sequence[Array], spreads: Sequence[Array]) -> Array:
    """How far S11 and S21 move, in root sum square, with each part at its tolerance."""
    each = np.eye(len(z) + 1, len(z), -1)[..., None, None]
    doubt = 2 * np.pi * goal.freq * _DOUBTFUL_HENRIES
    varied = [
        one + 1j * each[:, k] * np.hypot(np.abs(one) * spreads[k][..., None], doubt)
        for k, one in enumerate(z)
    ]
    waves = goal.evaluate(circuit, varied)
    moved = sum(np.abs(s[0, 1:] - s[0, 0]) ** 2 for s in (waves.reflection(), waves.s21()))
    return np.sqrt(np.sum(moved, axis=0).max(axis=-1))


def gentlest_first(judged: list[Judged], spec: Spec) -> list[Judged]:
    """`judged` is in the order of margin, which those without ample margin keep."""
    goal = Goal.sampled(spec, 11)
    phase = goal.measure("phase")

    def rank(one: Judged) -> float:
        circuit, z = one.circuit, impedances(one.circuit, goal.freq)
        is_off = phase and phase.share(goal.evaluate(circuit, z)) > _AMPLE_PHASE
        if is_off or one.standing.share > AMPLE:
            return np.inf
        spreads = [np.array([relative_spread(part, LEAST_SPREADS)]) for part in circuit.parts]
        return float(sharpness(circuit, goal, [one[None] for one in z], spreads)[0])

    return sorted(judged, key=rank)
