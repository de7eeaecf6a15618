"""Rough ladders of a given length, from many seeded starts.

Every order of series and shunt positions is tried at once. An element is a signed immittance, so
the search also decides between inductor and capacitor.
"""

import itertools
from collections.abc import Callable
from functools import partial

import numpy as np

from pinet_spice.analysis.cascade import Cascade, ground_paths
from pinet_spice.analysis.goal import Goal
from pinet_spice.analysis.response import Waves, waves_at_source
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import BARE, Mounting
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.buildable import Supply
from pinet_spice.synthesis.least_squares import minimise
from pinet_spice.synthesis.narrowband.closed_form import Ladder, Slot
from pinet_spice.synthesis.narrowband.retuning import build, impedance_level

_STARTS = 1200
_SURVIVORS = 300
_FINALISTS = 12


def rough_ladders(spec: Spec, supply: Supply, count: int, shorter: list[Ladder]) -> list[Ladder]:
    """Distinct least-squares optima, best first.

    Besides the random starts, each of the `shorter` ladders gets a weak element in every place.
    """
    level, ranges = impedance_level(spec), supply.ranges
    residuals = _residuals(Goal.sampled(spec, 2 * count + 3), supply, level)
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


def _residuals(goal: Goal, supply: Supply, level: float) -> Callable[..., Array]:
    """Of x, shaped (..., ladders, count): the asinh of each immittance over the level."""
    ratio = goal.freq / goal.freq[0]
    source, load = goal.source / level, goal.load / level
    # Unless loss is limited, a search that saw it would use it to improve the match.
    sees_loss = any(measure.counts_loss for measure in goal.measures)
    path, fixed, slope = _places(supply.mounting, goal.freq, level)
    weights = _weights(goal)

    def immittances(w: Array, in_shunt: Array) -> Array:
        lossless = np.maximum(w, 0) * (1j * ratio) + np.minimum(w, 0) * (1j / ratio)
        if not sees_loss:
            return lossless
        q = np.where((w > 0) != in_shunt, supply.quality.inductor, supply.quality.capacitor)
        through = lossless / (1 + lossless * in_shunt / (q * np.abs(w) + 1e-300))
        return through + np.abs(w) / q * ~in_shunt

    def waves_of(x: Array, shunt: Array) -> Waves:
        v, i = load, np.ones(1, dtype=complex)
        for index in reversed(range(x.shape[-1])):
            in_shunt = shunt[:, index, None]
            g = immittances(np.sinh(x[..., index, None]), in_shunt)
            if supply.mounting == BARE:
                v = v + g * ~in_shunt * i
                i = i + g * in_shunt * v
                continue
            place = shunt[:, index].astype(int)
            g = g / (1 + g * path[place])
            a, b, c, d = (fixed[place, k] + g * slope[place, k] for k in range(4))
            v, i = a * v + b * i, c * v + d * i
        return waves_at_source(v[None], i[None], source, load)

    def residuals(x: Array, shunt: Array) -> Array:
        waves, blocks = waves_of(x, shunt), []
        for measure, weight in zip(goal.measures, weights, strict=True):
            if (errors := measure.errors(waves)) is not None:
                errors = errors[0] * weight
                blocks += [errors.real, errors.imag] if np.iscomplexobj(errors) else [errors]
        return np.concatenate(blocks, axis=-1)

    return residuals


def _weights(goal: Goal) -> list[float]:
    """A radian of phase weighs as much as a total reflection. At its true weight, the phase would
    hold each start to the nearest ladder that has it."""
    strictest = min(
        one.unit for one in goal.measures if one.limit.quantity not in ("phase", "rejection")
    )
    return [
        one.unit if one.limit.quantity == "phase" else strictest / np.sqrt(len(goal.freq))
        for one in goal.measures
    ]


def _places(mounting: Mounting, freq: Array, level: float) -> tuple[Array, Array, Array]:
    """A mounted series part and a mounted shunt part, on the first axis and over the level.

    With g the immittance of the part and its `path` to ground, the chain is `fixed + g slope`.
    """
    paths, chains = [], []
    for in_shunt in (False, True):
        cascade = Cascade(build((Slot(in_shunt, 1.0),), freq[0], mounting=mounting).built, freq)
        path = ground_paths(cascade).get(0, 0j * freq)
        probes = (level / g - path if in_shunt else level * g + path for g in (1, 2))
        entries = [np.broadcast_arrays(*cascade.chain([z], 1), freq)[:4] for z in probes]
        paths.append(path / level)
        chains.append(np.array(entries) * np.array([1, 1 / level, level, 1])[:, None])
    at_one, at_two = np.moveaxis(np.array(chains), 1, 0)
    return np.array(paths), 2 * at_one - at_two, at_two - at_one
