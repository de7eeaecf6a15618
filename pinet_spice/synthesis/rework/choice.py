"""Of all ways to change some of a board's parts, the one most likely to meet the spec."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from pinet_spice.analysis.cascade import sites
from pinet_spice.analysis.least_squares import minimise
from pinet_spice.analysis.measures import BURNS
from pinet_spice.model.arrays import Array
from pinet_spice.progress import tracked
from pinet_spice.synthesis.narrowband.retuning import impedance_level
from pinet_spice.synthesis.parts.beam_choice import neighbours
from pinet_spice.synthesis.parts.exact_choice import best_choices
from pinet_spice.synthesis.rework.outlook import Outlook

_NUMBERS_FOR_EVERY_ROW, _NUMBERS_PER_PASS = 400_000, 100_000
_POOL, _FINALISTS = 150, 25
_MOST_SUBSETS = 64
# What a chance of passing is worth against: one more part to solder, all of the signal lost, and
# where passing is unsure, all of the margin.
_PER_CHANGE, _FOR_LOSS, _FOR_MARGIN = 0.04, 0.5, 0.4


def best_row(outlook: Outlook) -> Array:
    search = _Search(outlook)
    if search.share(outlook.kept[None])[0] <= 1:
        return outlook.kept
    subsets = list(_subsets(len(outlook.kept)))
    found = [search.rows_changing(one) for one in tracked(subsets, "Parts", len(subsets))]
    rows = np.unique(np.vstack(found), axis=0)
    share, changes = search.share(rows), (rows != outlook.kept).sum(axis=1)
    if share.min() > 1:
        return rows[(share * (1 + _PER_CHANGE / 2 * changes)).argmin()]
    rows = rows[share <= 1]
    rows = rows[np.argsort(-search.merit(rows, 100), kind="stable")[:_FINALISTS]]
    return rows[search.merit(rows, 1000).argmax()]


def _subsets(count: int) -> Iterator[tuple[int, ...]]:
    """The small ones, as far as there is time for them, and the whole."""
    yield from ((), tuple(range(count)))
    total = 0
    for size in range(1, count):
        if (total := total + math.comb(count, size)) <= _MOST_SUBSETS:
            yield from itertools.combinations(range(count), size)


class _Search:
    def __init__(self, outlook: Outlook) -> None:
        self.outlook, self.goal = outlook, outlook.goal
        self.sites = sites(self.goal.terminated(outlook.circuit).cascade)
        self.options, is_sound = [], outlook.catalogue.below_resonance()
        for place, site in enumerate(self.sites):
            fitting = np.flatnonzero(outlook.catalogue.fitting(outlook.circuit, place) & is_sound)
            indices = np.append(fitting, outlook.vacant[place])
            strength = site.immittance(outlook.z[indices])[:, 0].imag
            self.options.append(indices[np.argsort(strength, kind="stable")])

    def share(self, rows: Array) -> Array:
        passes = np.array_split(rows, -(-len(rows) * len(self.goal.freq) // _NUMBERS_PER_PASS))
        shares = np.concatenate(
            [self.goal.worst_share(self.outlook.waves(some)) for some in passes]
        )
        if not self.goal.spec.dc_block:
            return shares
        in_series = [not site.in_shunt for site in self.sites]
        return np.where(self.outlook.is_capacitor[rows[:, in_series]].any(axis=1), shares, BURNS)

    def merit(self, rows: Array, count: int) -> Array:
        outlook, goal = self.outlook, self.goal
        passes = min(-(-len(rows) * count * len(goal.freq) // _NUMBERS_PER_PASS), len(rows))
        chance = np.concatenate(
            [
                (goal.worst_share(outlook.outcomes(some, count)) <= 1).mean(axis=1)
                for some in np.array_split(rows, passes)
            ]
        )
        return (
            chance
            - _PER_CHANGE * (rows != outlook.kept).sum(axis=1)
            - _FOR_LOSS * (1 - goal.efficiency(outlook.waves(rows)))
            - _FOR_MARGIN * (1 - chance) * self.share(rows)
        )

    def rows_changing(self, places: Sequence[int]) -> Array:
        outlook, goal = self.outlook, self.goal
        allowed = [
            self.options[k] if k in places else outlook.kept[[k]] for k in range(len(self.options))
        ]
        pool = _POOL if len(goal.freq) == 1 else _POOL // 5
        if math.prod(map(len, allowed)) * len(goal.freq) <= _NUMBERS_FOR_EVERY_ROW:
            rows = np.stack(np.meshgrid(*allowed), axis=-1).reshape(-1, len(allowed))
        elif len(allowed) <= 3 and len(goal.freq) == 1:
            generator = np.random.default_rng(0)
            seeds = np.column_stack([generator.choice(one, 5000) for one in allowed])
            rows = best_choices(
                outlook.circuit, goal, outlook.z[:, 0], allowed, self.share, seeds, pool
            )
        else:
            rows = self._descended(allowed, places)
        return rows[np.argsort(self.share(rows), kind="stable")[:pool]]

    def _descended(self, allowed: list[Array], places: Sequence[int]) -> Array:
        """Tune ideal parts of either kind from many starts, round them, and walk downhill."""
        outlook, goal, level = self.outlook, self.goal, impedance_level(self.goal.spec)
        ratio, kept = goal.freq / goal.freq[0], list(outlook.z[outlook.kept])

        def strength(place: int, z: Array) -> Array:
            return np.arcsinh((level / z if self.sites[place].in_shunt else z / level).imag)

        def residuals(x: Array) -> Array:
            z = kept.copy()
            for place, w in zip(
                places, np.moveaxis(np.sinh(x)[..., None] + 1e-12, -2, 0), strict=True
            ):
                g = 1j * w * np.where(w > 0, ratio, 1 / ratio)
                z[place] = level / g if self.sites[place].in_shunt else level * g
            return goal.residuals(goal.evaluate(outlook.circuit, z), 4)

        offered = [strength(place, outlook.z[allowed[place], 0]) for place in places]
        bounds = [one.min() for one in offered], [one.max() for one in offered]
        now = [strength(place, kept[place][0]) for place in places]
        spread = np.linspace(0, 1.5, 40)[:, None] * np.random.default_rng(0).standard_normal(
            (40, len(places))
        )
        x, cost = minimise(residuals, now + spread, (np.array(bounds[0]), np.array(bounds[1])), 25)
        rows = np.tile(outlook.kept, (8, 1))
        for place, known, wanted in zip(places, offered, x[np.argsort(cost)[:8]].T, strict=True):
            rows[:, place] = allowed[place][np.abs(known - wanted[:, None]).argmin(axis=1)]
        moves = np.random.default_rng(0).integers(
            -2, 3, (min(5 ** len(places) * 2, 600), len(allowed))
        )
        for _ in range(4):
            rows = np.unique(
                np.vstack([rows, *(neighbours(row, allowed, moves) for row in rows[:4])]), axis=0
            )
            rows = rows[np.argsort(self.share(rows), kind="stable")[:_POOL]]
        return rows
