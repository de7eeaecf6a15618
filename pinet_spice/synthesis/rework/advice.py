"""The chosen parts as a circuit on the fitted lands, with what to expect of it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pinet_spice.analysis.bench.measured_fit import MeasuredFit, filled
from pinet_spice.analysis.bench.smoothing import smoothed
from pinet_spice.analysis.response import part_impedance
from pinet_spice.model.arrays import Array, loss_db
from pinet_spice.model.bench_record import Retuning
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.parts import LOSSLESS, Label, Model, Part
from pinet_spice.model.spec import Measured, Spec, Termination
from pinet_spice.synthesis.parts.catalogue import Catalogue
from pinet_spice.synthesis.parts.equivalent_circuit import fit_cells
from pinet_spice.synthesis.rework.choice import best_row
from pinet_spice.synthesis.rework.outlook import Outlook

_OUTCOMES = 4000
_LOAD_POINTS = 201


def behind_the_parts(fit: MeasuredFit, freq: Array, s: Array, spec: Spec) -> Termination:
    """The load of a one-port's measurement, at more points than the fit has."""
    last = fit.rounds[-1]
    at = np.union1d(np.linspace(*spec.reach, _LOAD_POINTS * len(spec.bands)), [spec.freq])
    z = tuple(
        part_impedance(fit.history.pieces[piece], at) for piece in last.filling if piece is not None
    )
    values, noise = smoothed(freq, s, at)
    dense = replace(last, freq=at, s=values, noise=noise, z=z)
    again = MeasuredFit(
        replace(fit.history, rounds=(dense,)), fit.lands, fit.prior, fit.sigmas, fit.f0
    )
    reflection, _ = again.load_reflection(fit.best, fit.lands_at(fit.best))
    # Where the load takes next to nothing, noise can put it outside the chart.
    reflection = reflection * np.minimum(1, 0.9995 / np.abs(reflection))
    data = Measured(f"behind {last.file}", at, reflection, last.reference[1])
    return Termination(complex(data.impedance(spec.freq)), spec.freq, data)


def advised(
    fit: MeasuredFit, spec: Spec, catalogue: Catalogue, old_names: Sequence[str]
) -> tuple[Circuit, Retuning]:
    outlook = Outlook(fit, spec, catalogue)
    row = best_row(outlook)
    pieces, filling = list(fit.history.pieces), list[int | None]()
    as_they_act = dict[int, Part]()
    for index, kept, vacant, piece in zip(
        row, outlook.kept, outlook.vacant, outlook.filling, strict=True
    ):
        if index == vacant:
            piece = None
        elif index == kept and piece is not None:
            as_they_act[piece] = _as_measured(fit, piece, spec)
        else:
            piece = len(pieces)
            pieces.append(catalogue.part(int(index)))
        filling.append(piece)
    lands = replace(outlook.lands, spread=())
    acting = [as_they_act.get(index, part) for index, part in enumerate(pieces)]
    circuit = filled(lands, tuple(filling), acting).named()
    for piece, part in zip((one for one in filling if one is not None), circuit.parts, strict=True):
        pieces[piece] = replace(pieces[piece], name=part.name)

    goal, waves = outlook.goal, outlook.outcomes(row[None], _OUTCOMES, seed=1)
    centre = outlook.waves(row[None]).s21(0).item()
    turns = np.quantile(np.angle(waves.s21(0) / centre, deg=True), [0.025, 0.975])
    low, high = (turns + np.angle(centre, deg=True)).tolist()
    return circuit, Retuning(
        replace(fit.history, pieces=tuple(pieces), advised=tuple(filling)),
        tuple(old_names),
        (low, high),
        float(loss_db(np.quantile(waves.most_reflected(goal.passband), 0.95) ** 0.5)),
        float((goal.worst_share(waves) <= 1).mean()),
        fit.last_fitted(),
    )


def _as_measured(fit: MeasuredFit, piece: int, spec: Spec) -> Part:
    part, (low, high) = fit.history.pieces[piece], spec.reach
    freq = np.concatenate(([spec.freq], np.linspace(low, high, 41)))
    z = fit.piece_impedance(fit.best, piece, part_impedance(part, freq), freq)
    cells, error = fit_cells(freq, np.maximum(z.real, 0) + 1j * z.imag)
    now = LOSSLESS.part(z[0].imag, spec.freq)
    return replace(
        part,
        value=now.value if now.kind == part.kind else part.value,
        resistance=0.0,
        model=Model(cells, part.low_frequency_value, error),
        label=part.label or Label(nominal=part.value, origin="value"),
    )
