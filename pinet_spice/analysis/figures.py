"""The headline figures of a response, and a circuit judged against its spec."""

from dataclasses import replace

import numpy as np

from pinet_spice.analysis.cascade import Cascade, idle_detuning
from pinet_spice.analysis.goal import spans_beyond_f0, standing_of
from pinet_spice.analysis.measures import BURNS, phase_errors
from pinet_spice.analysis.response import impedances, respond
from pinet_spice.model.arrays import Array, loss_db, wrap_degrees
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.result import Figures, Judged, MatchFigures, Response, ShifterFigures
from pinet_spice.model.spec import ShifterSpec, Spec, Sweep

PASSES_DC = "no capacitor in series blocks DC"
_NOTCH_OFFSETS = np.geomspace(1e-7, 3e-3, 40)


def figures_of(response: Response, spec: Spec) -> Figures:
    if isinstance(spec, ShifterSpec):
        s21 = response.s[..., 1, 0]
        errors, losses = phase_errors(s21), loss_db(s21)
        return ShifterFigures(
            rms_phase_error_deg=float(errors.std(axis=0).max()),
            peak_phase_error_deg=float(np.abs(errors).max()),
            rms_amplitude_error_db=float(losses.std(axis=0).max()),
            return_loss_db=float(loss_db(response.s[..., [0, 1], [0, 1]]).min()),
            insertion_loss_db=float(losses.max()),
            band_insertion_loss_db=float(losses.max()),
        )
    (s11, _), (s21, s22) = response.centre[0].tolist()
    source, load = spec.source.impedance, spec.load.impedance
    # Vin is proportional to conj(Zs) + Zs S11, and Vout to ZL S21.
    voltage_ratio = load * s21 * (source.conjugate() + source * s11).conjugate()
    magnitudes = np.abs(in_bands(response, spec).s[0, :, :, 0])
    worst = magnitudes[:, 0].max(initial=abs(s11)), magnitudes[:, 1].min(initial=abs(s21))
    phase, voltage_phase = wrap_degrees(np.angle([s21, voltage_ratio], deg=True)).tolist()
    at_input, at_output, through, *over_band = loss_db([s11, s22, s21, *worst]).tolist()
    return MatchFigures(
        phase_deg=phase,
        voltage_phase_deg=voltage_phase,
        return_loss_db=at_input,
        output_return_loss_db=at_output,
        insertion_loss_db=through,
        band_return_loss_db=over_band[0],
        band_insertion_loss_db=over_band[1],
    )


def in_bands(response: Response, spec: Spec) -> Response:
    """Without what lies between the bands, or is there to be rejected."""
    if not (spec.stopbands or spec.sweep.several):
        return response
    kept = spec.sweep.covers(response.freq)
    return Response(response.centre, response.freq[kept], response.s[:, kept])


def edge_phases(response: Response, spec: Spec) -> tuple[float, float]:
    """The phase of S21 at both ends of f0's band, followed from f0 without a jump of a turn."""
    if spec.sweep.several or spec.stopbands:
        low, high = next(band for band in spec.bands if band[1] >= spec.freq)
        response = in_bands(response, replace(spec, sweep=Sweep(low, high, 2, ((low, high),))))
    freq = np.append(response.freq, spec.freq)
    order = np.argsort(freq, kind="stable")
    wrapped = np.angle(np.append(response.s[0, :, 1, 0], response.centre[0, 1, 0]))
    phase = np.unwrap(wrapped[order])
    at_centre = wrap_degrees(np.degrees(wrapped[-1]))
    low, high = np.degrees(phase[[0, -1]] - phase[order.argmax()]) + at_centre
    return float(low), float(high)


def notches(circuit: Circuit, spec: Spec) -> list[float]:
    """The frequencies in the band at which an idle arm resonates with its open switches."""
    if not circuit.switch.coff:
        return []
    freq = spec.dense_frequencies
    found = []
    for detuning in idle_detuning(Cascade(circuit.built, freq), impedances(circuit, freq)):
        for index in np.flatnonzero(detuning[:-1] * detuning[1:] < 0):
            share = detuning[index] / (detuning[index] - detuning[index + 1])
            found.append(float(freq[index] + share * (freq[index + 1] - freq[index])))
    return sorted(found)


def judged_frequencies(circuit: Circuit, spec: Spec) -> Array:
    """The sweep. Where limits hold beyond f0: dense points there, and more packed around each
    notch, which may be narrower than a step."""
    if not (spans := spans_beyond_f0(spec)):
        return spec.frequencies
    offsets = np.concatenate((-_NOTCH_OFFSETS, _NOTCH_OFFSETS))
    packed = np.outer(notches(circuit, spec), 1 + offsets).ravel()
    inside = packed[(packed > spec.sweep.low) & (packed < spec.sweep.high)]
    return np.concatenate((spec.dense(spans), inside, [] if spec.holds_band else spec.frequencies))


def judge(circuit: Circuit, spec: Spec, label: str = "") -> Judged:
    response = respond(circuit, spec, judged_frequencies(circuit, spec))
    standing = standing_of(response, spec)
    if spec.dc_block and not circuit.blocks_dc:
        standing = replace(standing, share=BURNS, misses=(*standing.misses, PASSES_DC))
    return Judged(label, circuit, figures_of(response, spec), standing)
