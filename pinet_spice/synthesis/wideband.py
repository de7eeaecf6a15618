"""The ladder of each length that holds the best return loss over a band, exact in phase at f0.

Every order of series and shunt positions is searched from many seeded starts. An element is a
signed immittance, so the search also decides between inductor and capacitor. The most promising
ladders are then made equal-ripple on the full circuit model.
"""

import itertools
import warnings
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from pinet_spice.analysis.goal import Goal, efficiency
from pinet_spice.analysis.response import impedances
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit, Parasitics
from pinet_spice.model.spec import Spec
from pinet_spice.progress import tracked
from pinet_spice.synthesis.buildable import (
    ReactanceRanges,
    rescaled,
    scale_bounds,
    scaled_impedances,
)
from pinet_spice.synthesis.closed_form import Ladder, Slot
from pinet_spice.synthesis.ladder import build, impedance_level
from pinet_spice.synthesis.least_squares import minimise

DEFAULT_MAX_ELEMENTS = 7
_STARTS = 1200
_SURVIVORS = 300
_FINALISTS = 12
_EXACT_DEG = 1e-7
# Loss improves a match too. Polishing may not buy return loss with more than this of the power.
_KEPT_EFFICIENCY = 0.95


def best_ladders(
    spec: Spec, parasitics: Parasitics, ranges: ReactanceRanges, max_elements: int
) -> Iterator[Circuit]:
    """By rising length. A length that cannot give the phase is passed over."""
    wire = Circuit((), parasitics)
    goal = Goal(spec, spec.grid(41))
    if np.abs(goal.evaluate(wire, []).phase_error).max() < _EXACT_DEG:
        yield wire
    drafts: list[Ladder] = []
    for count in tracked(range(1, max_elements + 1), "Ladder lengths", max_elements):
        drafts = _rough(spec, parasitics, ranges, count, drafts)
        polished = [_polish(build(one, spec.freq, parasitics), goal, ranges) for one in drafts]
        exact = [found for found in polished if found is not None]
        if exact:
            _, circuit = min(exact, key=lambda found: found[0])
            finer = _polish(circuit, Goal(spec, _telling_points(circuit, spec)), ranges)
            yield circuit if finer is None else finer[1]


def _patterns(count: int) -> Array:
    """True for shunt. Two neighbours in one position are a resonator; a third adds nothing."""
    return np.array(
        [
            pattern
            for pattern in itertools.product((False, True), repeat=count)
            if not any(
                a == b == c for a, b, c in zip(pattern, pattern[1:], pattern[2:], strict=False)
            )
        ]
    )


def _rough(
    spec: Spec, parasitics: Parasitics, ranges: ReactanceRanges, count: int, shorter: list[Ladder]
) -> list[Ladder]:
    """Distinct least-squares optima without loss, best first.

    Besides the random starts, each of the `shorter` ladders gets a weak element in every place.
    """
    goal = Goal(spec, spec.grid(2 * count + 3))
    level = impedance_level(spec)
    ratio, s = goal.freq / spec.freq, 2j * np.pi * goal.freq
    pad, via = s * parasitics.pad_capacitance * level, s * parasitics.via_inductance / level
    source, load = goal.source / level, goal.load / level
    weight = goal.reflection_limit.min() / goal.reflection_limit / np.sqrt(len(ratio))
    turn = 0.0 if spec.phase_deg is None else np.exp(1j * np.radians(spec.phase_deg))

    def residuals(x: Array, shunt: Array) -> Array:
        v, i = load, np.ones(1, dtype=complex)
        for index in reversed(range(count)):
            w, is_shunt = np.sinh(x[..., index, None]), shunt[:, index, None]
            immittance = np.maximum(w, 0) * (1j * ratio) + np.minimum(w, 0) * (1j / ratio)
            series, parallel = immittance * ~is_shunt, immittance * is_shunt
            if parasitics.via_inductance:
                parallel = parallel / (1 + parallel * via)
            if parasitics.pad_capacitance:
                i, parallel = i + v * pad, parallel + pad * ~is_shunt
            v = v + series * i
            i = i + parallel * v
        emf = v + source * i
        reflection = (v - source.conj() * i) / emf * weight
        phase = np.angle(emf[..., :1] * turn) * abs(turn)
        return np.concatenate((reflection.real, reflection.imag, phase), axis=-1)

    patterns = _patterns(count)
    shunt = np.tile(patterns, (min(_STARTS // len(patterns), 8 * count**2), 1))
    widest = np.arcsinh(max(ranges["L"][1] / level, level / ranges["C"][0]))
    x = np.random.default_rng(count).standard_normal(shunt.shape) * widest / 4
    grown = np.array(
        [
            (
                *ladder[:place],
                Slot(in_shunt, sign * (0.1 / level if in_shunt else 0.1 * level)),
                *ladder[place:],
            )
            for ladder, place, in_shunt, sign in itertools.product(
                shorter, range(count), (False, True), (-1, 1)
            )
        ]
    ).reshape(-1, count, 2)
    shunt = np.vstack((shunt, grown[..., 0] > 0))
    x = np.vstack((x, np.arcsinh(grown[..., 1] * np.where(grown[..., 0], level, 1 / level))))
    for iterations in (12, 50):
        x, cost = minimise(partial(residuals, shunt=shunt), x, (-widest, widest), iterations)
        best = np.argsort(cost, kind="stable")[:_SURVIVORS]
        x, shunt = x[best], shunt[best]

    found: dict[Ladder, Ladder] = {}
    for row, positions in zip(x, shunt.tolist(), strict=True):
        signs = np.where(row < 0, -1.0, 1.0)
        runs = itertools.groupby(map(Slot, positions, signs.tolist()), key=lambda slot: slot.shunt)
        shape = tuple(slot for _, run in runs for slot in sorted(run))
        if shape in found or any(a == b for a, b in itertools.pairwise(shape)):
            continue
        values = (
            signs * np.maximum(np.abs(np.sinh(row)), 1e-9) * np.where(positions, 1 / level, level)
        )
        found[shape] = tuple(map(Slot, positions, values.tolist()))
        if len(found) == _FINALISTS:
            break
    return list(found.values())


def _telling_points(circuit: Circuit, spec: Spec) -> Array:
    """An even grid, and the points of the dense sweep where the match is worst."""
    dense = Goal(spec, spec.dense_frequencies)
    reflection = dense.evaluate(circuit, impedances(circuit, dense.freq)).reflection[0]
    return np.union1d(spec.grid(101), dense.freq[np.argsort(-np.abs(reflection))[:200]])


def _polish(circuit: Circuit, goal: Goal, ranges: ReactanceRanges) -> tuple[float, Circuit] | None:
    """Minimise the worst reflection with the phase held. None if the phase is out of reach."""
    from scipy.optimize import minimize

    z = impedances(circuit, goal.freq)
    lower, upper = scale_bounds(circuit, goal.spec.freq, ranges)
    count, step = len(z), 1e-7

    def measure(x: Array) -> Array:
        """The phase error in radians, the efficiency, then each reflection over its limit."""
        outcome = goal.evaluate(circuit, scaled_impedances(z, x))
        shares = np.abs(outcome.reflection[0]) / goal.reflection_limit
        phase = np.radians(outcome.phase_error[0])
        return np.concatenate((phase, efficiency(outcome)[..., None], shares), axis=-1)

    start = np.clip(np.zeros(count), lower, upper)
    _, first_efficiency, *first_shares = measure(start)
    unit = max(*first_shares, 1e-6)

    @lru_cache(maxsize=2)
    def constraints(point: tuple[float, ...]) -> tuple[Array, Array]:
        """Values and slopes. The last variable is the bound on the reflections."""
        points = np.array(point) + np.vstack((np.zeros(count + 1), np.eye(count + 1) * step))
        values = measure(points[:, :-1])
        values[:, 1] -= _KEPT_EFFICIENCY * first_efficiency
        values[:, 2:] = points[:, -1:] - values[:, 2:] / unit
        return values[0], (values[1:] - values[0]).T / step

    def constraint(kind: str, rows: slice) -> dict[str, object]:
        return {
            "type": kind,
            "fun": lambda point: constraints(tuple(point))[0][rows],
            "jac": lambda point: constraints(tuple(point))[1][rows],
        }

    held = [] if goal.spec.phase_deg is None else [constraint("eq", slice(0, 1))]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        solution = minimize(
            lambda point: (point[-1], np.eye(count + 1)[-1]),
            np.append(start, 1.0),
            jac=True,
            method="SLSQP",
            bounds=[*zip(lower, upper, strict=True), (0, None)],
            constraints=[*held, constraint("ineq", slice(1, None))],
            options={"maxiter": 80, "ftol": 1e-9},
        )
    # The solver stops near the phase; a few Newton steps land on it.
    x, _ = minimise(lambda x: measure(x)[..., :1], solution.x[None, :-1], (lower, upper), 8)
    phase, _, *shares = measure(x[0])
    if not abs(np.degrees(phase)) < _EXACT_DEG:
        return None
    return float(max(shares)), rescaled(circuit, goal.spec.freq, x[0])
