"""Choose real parts for a tuned circuit, jointly, for the most margin against the spec."""

import itertools
from dataclasses import replace

import numpy as np

from pinet_spice.analysis.figures import judge
from pinet_spice.analysis.goal import Goal
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.result import Judged
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.parts.beam_choice import good_choices, neighbours
from pinet_spice.synthesis.parts.catalogue import Catalogue
from pinet_spice.synthesis.parts.exact_choice import best_choices
from pinet_spice.synthesis.shifter.bits import band_points

RUNNERS_UP = 3
# Lossy parts can match by burning the signal. A choice must keep this much of the efficiency
# that plain rounding has, at its worst over the band.
_KEPT_EFFICIENCY = 0.7
# Without a phase to hold, only this nearness in value keeps the Q or the solution asked for.
_FREE_PHASE_REACH = np.log(1.3)
_NUMBERS_PER_PASS = 100_000


def choose_parts(
    circuit: Circuit, spec: Spec, catalogue: Catalogue
) -> tuple[Circuit, list[Judged]]:
    """The best choice, and for comparison the runners-up and plain rounding."""
    if not circuit.parts:
        return circuit, []
    search = _Search(circuit, spec, catalogue)
    found = search.run()
    if search.is_exact and len(circuit.parts) > 1:
        # A part that hardly acts may have no counterpart on sale, and be better left out.
        ranges = catalogue.ranges()
        for index, part in enumerate(circuit.parts):
            low, high = ranges[part.kind]
            if not low <= abs(part.reactance(spec.freq)) <= high:
                found += _Search(circuit.without(index), spec, catalogue).run()
    judged = [judge(one, spec, "runner-up") for one in found]
    best, *others = sorted(judged, key=lambda one: one.standing.share)
    rounded = search.circuit_of(search.nearest)
    return best.circuit, [
        *others[:RUNNERS_UP],
        judge(rounded, spec, "plain rounding"),
    ]


class _Search:
    def __init__(self, circuit: Circuit, spec: Spec, catalogue: Catalogue) -> None:
        self.circuit, self.catalogue = circuit, catalogue
        self.goal = Goal(spec, band_points(spec, 11)) if circuit.bits else Goal.sampled(spec, 31)
        self.is_exact = len(circuit.parts) <= 3 and len(self.goal.freq) == 1
        self.z = catalogue.impedances(self.goal.freq)
        # Vendor parts are lossy even where the tuned circuit is not.
        lossy = (replace(part, resistance=1.0) for part in circuit.parts)
        self.topology = circuit.with_parts(lossy) if catalogue.data else circuit

        reactance = self.z[:, 0].imag
        size = np.log(np.abs(reactance))
        by_size = np.argsort(size, kind="stable")
        self.allowed, nearest = [], []
        for part in circuit.parts:
            wanted = part.reactance(spec.freq)
            indices = by_size[reactance[by_size] * wanted > 0]
            distance = np.abs(size[indices] - np.log(abs(wanted)))
            nearest.append(indices[distance.argmin()])
            if not (spec.limit("phase") or spec.holds_band):
                indices = indices[distance <= max(_FREE_PHASE_REACH, np.sort(distance)[:3].max())]
            self.allowed.append(indices)
        self.nearest = np.array(nearest)
        rounded = self.goal.evaluate(self.topology, list(self.z[self.nearest]))
        self.least_efficiency = _KEPT_EFFICIENCY * self.goal.efficiency(rounded)

    def run(self) -> list[Circuit]:
        keep = RUNNERS_UP + 1
        if self.is_exact:
            moves = np.array(list(itertools.product(range(-8, 9), repeat=len(self.allowed))))
            seeds = neighbours(self.nearest, self.allowed, moves)
            allowed = self.allowed
            if self.goal.spec.limit("phase"):
                allowed = [np.arange(len(self.z))] * len(allowed)
            rows = best_choices(
                self.topology, self.goal, self.z[:, 0], allowed, self.share_of, seeds, keep
            )
        else:
            rows = good_choices(
                self.topology, self.goal, self.z, self.allowed, self.share_of, self.nearest, keep
            )
        return [self.circuit_of(row) for row in rows[np.isfinite(self.share_of(rows))]]

    def share_of(self, rows: Array) -> Array:
        shares = np.empty(len(rows))
        block = max(1, _NUMBERS_PER_PASS // (len(self.goal.freq) * self.circuit.states))
        for start in range(0, len(rows), block):
            z = [self.z[column] for column in rows[start : start + block].T]
            outcome = self.goal.evaluate(self.topology, z)
            shares[start : start + block] = np.where(
                self.goal.efficiency(outcome) >= self.least_efficiency,
                self.goal.worst_share(outcome),
                np.inf,
            )
        return shares

    def circuit_of(self, row: Array) -> Circuit:
        return self.circuit.with_parts(self.catalogue.part(int(index)) for index in row)
