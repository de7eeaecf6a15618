"""Rough ladders of a given length, from many seeded starts.

Every order of series and shunt positions is tried at once. An element is a signed immittance, so
the search also decides between inductor and capacitor.
"""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pinet_spice.analysis.cascade import Cascade, sites
from pinet_spice.analysis.goal import Goal
from pinet_spice.analysis.least_squares import minimise
from pinet_spice.analysis.response import Waves, waves_at_source
from pinet_spice.analysis.tolerance import mean_square_residuals
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import BARE, Mounting
from pinet_spice.model.parts import KINDS
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.buildable import ReactanceRanges, Supply
from pinet_spice.synthesis.narrowband.closed_form import Ladder, Slot
from pinet_spice.synthesis.narrowband.retuning import build, impedance_level

_STARTS = 1200
_SURVIVORS = 300
_FINALISTS = 12
_STURDY_EFFORT = 3000
_LEAST_BLOCK = 0.02

# From reactances at f0 to the shares by which they may be off.
Spreads = Callable[[Array], Array]


def rough_ladders(
    spec: Spec, supply: Supply, count: int, shorter: list[Ladder], spread_of: Spreads | None = None
) -> list[Ladder]:
    """Distinct least-squares optima, best first.

    Besides the random starts, each of the `shorter` ladders gets a weak element in every place.
    With `spread_of`, the least is the mean square over the tolerances, within the parts' ranges.
    """
    level, ranges = impedance_level(spec), supply.ranges
    goal = Goal.sampled(spec, 2 * count // len(spec.bands) + 3)
    waves_of = _ladder_waves(goal, supply, level)
    residuals = partial(_residuals, goal, waves_of)
    patterns = _patterns(count)
    shunt = np.tile(patterns, (min(_STARTS // len(patterns), 8 * count**2), 1))
    widest = np.arcsinh(
        max(high / level if kind == "L" else level / low for kind, (low, high) in ranges.items())
    )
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
    # One series place of each start is held to a capacitor.
    blocks = np.zeros_like(shunt)
    if spec.dc_block:
        chosen = (np.random.default_rng(0).random(shunt.shape) + (x < 0)) * ~shunt
        blocks = (chosen == chosen.max(axis=1, keepdims=True)) & ~shunt
        x, shunt, blocks = (
            one[blocks.any(axis=1)] for one in (np.where(blocks, -np.abs(x), x), shunt, blocks)
        )
    for iterations in (12, 50):
        bounds: tuple[Any, Any] = -widest, np.where(blocks, -_LEAST_BLOCK, widest)
        if len(ranges) == 1:
            bounds = _bounds(shunt, np.full(shunt.shape, "L" in ranges), ranges, level)
            x = np.abs(x) * np.sign(bounds[1])
        if spread_of and iterations > 12:
            break
        x, cost = minimise(partial(residuals, shunt=shunt), x, bounds, iterations)
        best = np.argsort(cost, kind="stable")[
            : _STURDY_EFFORT // len(goal.freq) if spread_of else _SURVIVORS
        ]
        x, shunt, blocks = x[best], shunt[best], blocks[best]
    for iterations, kept in ((5, 200), (20, 200)) if spread_of else ():
        assert spread_of is not None
        sturdy = partial(_sturdy_residuals, goal, waves_of, spread_of, level, shunt)
        x, cost = minimise(sturdy, x, _bounds(shunt, (x > 0) != shunt, ranges, level), iterations)
        best = np.argsort(cost, kind="stable")[:kept]
        x, shunt = x[best], shunt[best]

    found: dict[Ladder, Ladder] = {}
    for row, positions in zip(x, shunt.tolist(), strict=True):
        signs = np.where(row < 0, -1.0, 1.0)
        runs = itertools.groupby(map(Slot, positions, signs.tolist()), key=lambda slot: slot.shunt)
        shape = tuple(slot for _, run in runs for slot in sorted(run))
        # Two like parts side by side are one, unless values are stepped or spread.
        if shape in found or (not spread_of and any(a == b for a, b in itertools.pairwise(shape))):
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


def _bounds(
    shunt: Array, is_inductor: Array, ranges: ReactanceRanges, level: float
) -> tuple[Array, Array]:
    """On x, for parts that keep their kind."""
    inductors, capacitors = (ranges.get(kind) or next(iter(ranges.values())) for kind in KINDS)
    reactances = (
        np.where(is_inductor, a, -b) / level for a, b in zip(inductors, capacitors, strict=True)
    )
    first, second = (np.arcsinh(np.where(shunt, -1 / one, one)) for one in reactances)
    return np.minimum(first, second), np.maximum(first, second)


def _ladder_waves(goal: Goal, supply: Supply, level: float) -> Callable[[Array, Array], Waves]:
    """Of each immittance over the level, shaped (..., ladders, count), and of the positions."""
    ratio = goal.freq / goal.freq[0]
    source, load = goal.source / level, goal.load / level
    # Unless loss is limited, a search that saw it would use it to improve the match.
    sees_loss = any(measure.counts_loss for measure in goal.measures)
    path, fixed, slope = _places(supply.mounting.in_a_row(), goal.freq, level)

    def immittances(w: Array, in_shunt: Array) -> Array:
        lossless = np.maximum(w, 0) * (1j * ratio) + np.minimum(w, 0) * (1j / ratio)
        if not sees_loss:
            return lossless
        q = np.where((w > 0) != in_shunt, supply.quality.inductor, supply.quality.capacitor)
        through = lossless / (1 + lossless * in_shunt / (q * np.abs(w) + 1e-300))
        return through + np.abs(w) / q * ~in_shunt

    def waves_of(w: Array, shunt: Array) -> Waves:
        v, i = load, np.ones(1, dtype=complex)
        for index in reversed(range(w.shape[-1])):
            in_shunt = shunt[:, index, None]
            g = immittances(w[..., index, None], in_shunt)
            if supply.mounting == BARE:
                v = v + g * ~in_shunt * i
                i = i + g * in_shunt * v
                continue
            place = shunt[:, index].astype(int)
            g = g / (1 + g * path[place])
            a, b, c, d = (fixed[place, k] + g * slope[place, k] for k in range(4))
            v, i = a * v + b * i, c * v + d * i
        return waves_at_source(v[None], i[None], source, load)

    return waves_of


def _residuals(
    goal: Goal, waves_of: Callable[[Array, Array], Waves], x: Array, shunt: Array
) -> Array:
    """x is the asinh of each immittance, which passes smoothly from one kind to the other."""
    waves, blocks = waves_of(np.sinh(x), shunt), []
    for measure, weight in zip(goal.measures, _weights(goal), strict=True):
        if (errors := measure.errors(waves)) is not None:
            errors = errors[0] * weight
            blocks += [errors.real, errors.imag] if np.iscomplexobj(errors) else [errors]
    return np.concatenate(blocks, axis=-1)


def _sturdy_residuals(
    goal: Goal,
    waves_of: Callable[[Array, Array], Waves],
    spread_of: Spreads,
    level: float,
    shunt: Array,
    x: Array,
) -> Array:
    w, count = np.sinh(x), x.shape[-1]
    spreads = spread_of(np.where(shunt, -1 / w, w) * level)
    each = np.eye(count + 1, count, -1).reshape(count + 1, *[1] * (w.ndim - 1), count)
    return mean_square_residuals(goal.residuals(waves_of(w * (1 + each * spreads), shunt)))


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

    With g the immittance of the part and of the `path` beside it, the chain is `fixed + g slope`.
    """
    paths, chains = [], []
    for in_shunt in (False, True):
        cascade = Cascade(build((Slot(in_shunt, 1.0),), freq[0], mounting=mounting).built, freq)
        [site] = sites(cascade)
        unit = 1 / level if in_shunt else level
        probes = (site.impedance_for(g * unit + 0j * freq) for g in (1, 2))
        entries = [np.broadcast_arrays(*cascade.chain([z], 1), freq)[:4] for z in probes]
        paths.append(site.beside * unit + 0j * freq)
        chains.append(np.array(entries) * np.array([1, 1 / level, level, 1])[:, None])
    at_one, at_two = np.moveaxis(np.array(chains), 1, 0)
    return np.array(paths), 2 * at_one - at_two, at_two - at_one
