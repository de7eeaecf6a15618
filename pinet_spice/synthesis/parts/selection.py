"""Choose real parts for a tuned circuit, jointly, for the most margin against the spec."""

import itertools
import math
from dataclasses import replace
from functools import partial

import numpy as np

from pinet_spice.analysis.figures import judge
from pinet_spice.analysis.goal import Goal
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.lands import layout_of
from pinet_spice.model.result import Judged
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.parts.beam_choice import good_choices, neighbours
from pinet_spice.synthesis.parts.catalogue import Catalogue
from pinet_spice.synthesis.parts.exact_choice import best_choices, by_kinds
from pinet_spice.synthesis.parts.gentleness import AMPLE, LEAST_SPREADS, gentlest_first, sharpness
from pinet_spice.synthesis.shifter.bits import band_points
from pinet_spice.synthesis.trimming import half_trimmed, trimmed

RUNNERS_UP = 3
# Lossy parts can match by burning the signal. A choice must keep this much of the efficiency
# that plain rounding has, at its worst over the band.
_KEPT_EFFICIENCY = 0.7
# Without a phase to hold, only this nearness in value keeps the Q or the solution asked for.
_FREE_PHASE_REACH = np.log(1.3)
_POOL_ON_COPPER = 300
_NUMBERS_PER_PASS = 100_000


def choose_parts(
    circuit: Circuit, spec: Spec, catalogue: Catalogue
) -> tuple[Circuit, list[Judged]]:
    """The best choice, and for comparison the runners-up and plain rounding."""
    if not circuit.parts:
        return circuit, []
    search = _Search(circuit, spec, catalogue)
    found = search.run()
    is_laid_out = circuit.mounting.minds_kinds
    if search.is_exact and len(circuit.parts) > 1 and (is_laid_out or not layout_of(circuit)):
        # A part that hardly acts may have no counterpart on sale, and be better left out.
        ranges = catalogue.ranges()
        for index, part in enumerate(circuit.parts):
            low, high = ranges[part.kind]
            if is_laid_out or not low <= abs(part.reactance(spec.freq)) <= high:
                found += _Search(circuit.without(index), spec, catalogue).run()
    if ahead := half_trimmed(circuit, spec):
        found += _Search(*ahead, catalogue).run(2 * RUNNERS_UP)
    rounded = search.circuit_of(search.nearest)
    if is_laid_out:
        found, rounded = [trimmed(one, spec) for one in found], trimmed(rounded, spec)
    judged = [judge(one, spec, "runner-up") for one in dict.fromkeys(found)]
    judged.sort(key=lambda one: one.standing.share)
    best, *others = gentlest_first(judged, spec) if layout_of(found[0]) else judged
    return best.circuit, [
        *others[:RUNNERS_UP],
        judge(rounded, spec, "plain rounding"),
    ]


class _Search:
    def __init__(self, circuit: Circuit, spec: Spec, catalogue: Catalogue) -> None:
        self.circuit, self.catalogue = circuit, catalogue
        self.goal = (
            Goal(spec, band_points(spec, 11))
            if circuit.bits
            else Goal.sampled(spec, max(31 // len(spec.bands), 11))
        )
        self.is_exact = len(circuit.parts) <= 3 and len(self.goal.freq) == 1
        self.z = catalogue.impedances(self.goal.freq)
        # Vendor parts are lossy even where the tuned circuit is not.
        lossy = (replace(part, resistance=1.0) for part in circuit.parts)
        self.topology = circuit.with_parts(lossy) if catalogue.data else circuit

        reactance = self.z[:, 0].imag
        size = np.log(np.abs(reactance))
        by_size = np.argsort(size, kind="stable")
        self.allowed, nearest = [], []
        self.fitting = [
            by_size[catalogue.fitting(circuit, k)[by_size]] for k in range(len(circuit.parts))
        ]
        for part, fitting in zip(circuit.parts, self.fitting, strict=True):
            wanted = part.reactance(spec.freq)
            indices = fitting[reactance[fitting] * wanted > 0]
            distance = np.abs(size[indices] - np.log(abs(wanted)))
            nearest.append(indices[distance.argmin()])
            if not (spec.limit("phase") or spec.holds_band):
                indices = indices[distance <= max(_FREE_PHASE_REACH, np.sort(distance)[:3].max())]
            self.allowed.append(indices)
        self.nearest = np.array(nearest)
        rounded = self.goal.evaluate(self.topology, list(self.z[self.nearest]))
        self.least_efficiency = _KEPT_EFFICIENCY * self.goal.efficiency(rounded)

    def run(self, keep: int = RUNNERS_UP + 1) -> list[Circuit]:
        share_of = partial(self.share_of, self.topology)
        if not self.is_exact:
            rows = good_choices(
                self.topology, self.goal, self.z, self.allowed, share_of, self.nearest, keep
            )
            return [self.circuit_of(row) for row in rows[np.isfinite(share_of(rows))]]
        moves = np.array(list(itertools.product(range(-8, 9), repeat=len(self.allowed))))
        seeds = neighbours(self.nearest, self.allowed, moves)
        spec = self.goal.spec
        allowed = self.fitting if spec.limit("phase") and not spec.dc_block else self.allowed
        is_on_copper = self.topology.mounting.minds_kinds or bool(layout_of(self.topology))
        pool = _POOL_ON_COPPER if is_on_copper else keep
        spreads = self.catalogue.spreads(LEAST_SPREADS) if is_on_copper else None
        found: list[tuple[float, float, list[int]]] = []
        for topology, some in by_kinds(self.topology, self.z[:, 0], allowed):
            share_of, bound = partial(self.share_of, topology), math.inf
            if found:
                seeds = np.array([[one[0] for one in some]])
                bound = max(found[:keep][-1][0], AMPLE)
            rows = best_choices(
                topology, self.goal, self.z[:, 0], some, share_of, seeds, pool, bound
            )
            shares = share_of(rows)
            rows, shares = rows[np.isfinite(shares)], shares[np.isfinite(shares)]
            sharp = 0 * shares
            if spreads is not None and len(rows):
                sharp = sharpness(topology, self.goal, list(self.z[rows.T]), list(spreads[rows.T]))
            found += zip(shares.tolist(), sharp.tolist(), rows.tolist(), strict=True)
            found.sort(key=lambda one: one[0])
        gentle = sorted((one for one in found if one[0] <= AMPLE), key=lambda one: one[1])
        kept = dict.fromkeys(tuple(row) for *_, row in (*found[:keep], *gentle[:keep]))
        return [self.circuit_of(np.array(row)) for row in kept]

    def share_of(self, topology: Circuit, rows: Array) -> Array:
        shares = np.empty(len(rows))
        block = max(1, _NUMBERS_PER_PASS // (len(self.goal.freq) * self.circuit.states))
        for start in range(0, len(rows), block):
            z = [self.z[column] for column in rows[start : start + block].T]
            outcome = self.goal.evaluate(topology, z)
            shares[start : start + block] = np.where(
                self.goal.efficiency(outcome) >= self.least_efficiency,
                self.goal.worst_share(outcome),
                np.inf,
            )
        return shares

    def circuit_of(self, row: Array) -> Circuit:
        return self.circuit.with_parts(self.catalogue.part(int(index)) for index in row)
