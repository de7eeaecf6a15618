"""What a fitted board will do with other parts, and how surely."""

from dataclasses import replace

import numpy as np

from pinet_spice.analysis.bench.explanation import value_sigma
from pinet_spice.analysis.bench.measured_fit import MeasuredFit, moved
from pinet_spice.analysis.cascade import Cascade
from pinet_spice.analysis.goal import Goal
from pinet_spice.analysis.response import Waves, part_impedance, waves_at_source
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.parts.catalogue import Catalogue
from pinet_spice.synthesis.rework.places import Places

# The fit's scatter is followed by this share and then drawn out: its long axes are curved.
_NUDGE = 1e-3
# What calibration, solder and the place of a part add, in S11 and in radians.
_REPEATS_TO = 0.004


class Outlook(Places):
    def __init__(self, fit: MeasuredFit, spec: Spec, catalogue: Catalogue) -> None:
        self.fit, self.filling, self.goal = fit, fit.rounds[-1].filling, Goal.sampled(spec, 11)
        there = [None if piece is None else fit.history.pieces[piece] for piece in self.filling]
        super().__init__(
            fit.lands_at(fit.best), there, self._pieces(fit.best), self.goal, catalogue
        )

    def _pieces(self, u: Array) -> list[Array]:
        freq, pieces = self.goal.freq, self.fit.history.pieces
        return [
            np.ones((*u.shape[:-1], len(freq)))
            if piece is None
            else self.fit.piece_impedance(u, piece, part_impedance(pieces[piece], freq), freq)
            for piece in self.filling
        ]

    def outcomes(self, rows: Array, count: int, seed: int = 0) -> Waves:
        """Shaped (1, rows, count, freq). New parts lie anywhere within their tolerances."""
        fit, generator, freq = self.fit, np.random.default_rng(seed), self.goal.freq
        u = fit.best + _NUDGE * generator.standard_normal((count, fit.count)) @ fit.scatter
        lands = fit.lands_at(u).using(self.lands.is_used)
        load = self.goal.load + np.zeros((count, 1))
        if fit.rounds[-1].is_one_port:
            load = load + self._load_changes(u)
        nominal, nudged, drawn = [], [], []
        for column, kept, piece in zip(rows.T, self.kept, self._pieces(u), strict=True):
            nominal.append(self.z[column, None])
            is_kept = (column == kept) & (kept not in self.vacant)
            nudged.append(np.where(is_kept[:, None, None], piece, nominal[-1]))
            drawn.append(self._drawn(column, generator.uniform(-1, 1, (count, 1)) * 3**0.5))
        (r0, t0), (r1, t1), (r2, t2) = (
            self._ends(replace(self.circuit, mounting=mounting), z, ends)
            for mounting, z, ends in (
                (self.lands, nominal, self.goal.load),
                (lands, nudged, load),
                (self.lands, drawn, self.goal.load),
            )
        )
        repeat = generator.standard_normal((3, count, 1)) * _REPEATS_TO
        reflected = r2 + (r1 - r0) / _NUDGE + repeat[0] + 1j * repeat[1]
        turn = np.angle(t1 / t0) / _NUDGE + repeat[2]
        # The efficiency stays, so that a reflection is not taken for dissipation.
        passed = np.maximum(1 - np.abs(reflected) ** 2, 1e-6) / np.maximum(
            1 - np.abs(r2) ** 2, 1e-6
        )
        return Waves(np.ones(len(freq)), reflected, t2 * np.sqrt(passed) * np.exp(1j * turn))

    def _drawn(self, column: Array, deviations: Array) -> Array:
        indices, places = np.unique(column, return_inverse=True)
        parts, freq, none = self.catalogue.parts, self.goal.freq, np.zeros(1)
        found = [
            self.z[index] + 0 * deviations
            if index >= len(parts)
            else moved(
                part := self.catalogue.unfitted(index),
                self.z[index],
                freq,
                value_sigma(part) * deviations,
                none,
                freq[0],
            )
            for index in indices.tolist()
        ]
        return np.array(found)[places]

    def _load_changes(self, u: Array) -> Array:
        fit, last = self.fit, self.fit.rounds[-1]
        both = np.vstack((fit.best, u))
        reflection, magnified = fit.load_reflection(both, fit.lands_at(both))
        noise = np.random.default_rng(1).standard_normal((len(u), 2)).view(complex)
        reflection[1:] += _NUDGE * noise * magnified[0] * last.noise
        z = last.reference[1] * (1 + reflection) / (1 - reflection)
        return np.array([np.interp(self.goal.freq, last.freq, one) for one in z[1:] - z[0]])

    def _ends(self, circuit: Circuit, z: list[Array], load: Array) -> tuple[Array, Array]:
        v, i = Cascade(circuit.built, self.goal.freq).back(z, load * np.ones((1, 1, 1, 1)), 1.0)
        waves = waves_at_source(v, i, self.goal.source, load)
        return waves.reflection(), waves.s21()
