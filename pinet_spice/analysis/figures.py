"""The headline figures of a response, and how they stand against the spec."""

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.response import idle_detuning, impedances, respond
from pinet_spice.model.arrays import Array, loss_db, wrap_degrees
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.result import Figures, MatchFigures, Response, ShifterFigures
from pinet_spice.model.spec import Spec

# Rounding must not turn a figure that sits on its limit into a miss.
_ROUNDING = 1e-9
_NOTCH_OFFSETS = np.geomspace(1e-7, 3e-3, 40)


def phase_errors(s21: Array, steps_deg: Array | None = None) -> Array:
    """Each state's phase error in degrees, about the mean over the states (the first axis).

    State k should lag state 0 by `steps_deg[k]`, by default k / states of a turn.
    """
    states = len(s21)
    steps = np.arange(states) * 360 / states if steps_deg is None else steps_deg
    turned = s21 * np.exp(1j * np.radians(steps)).reshape(-1, *[1] * (s21.ndim - 1))
    errors = np.angle(turned * turned.sum(axis=0).conj(), deg=True)
    return errors - errors.mean(axis=0)


def figures_of(response: Response, spec: Spec) -> Figures:
    if spec.bits:
        s21 = response.s[..., 1, 0]
        errors, losses = phase_errors(s21), loss_db(s21)
        return ShifterFigures(
            rms_phase_error_deg=float(errors.std(axis=0).max()),
            peak_phase_error_deg=float(np.abs(errors).max()),
            rms_amplitude_error_db=float(losses.std(axis=0).max()),
            return_loss_db=float(loss_db(response.s[..., [0, 1], [0, 1]]).min()),
            insertion_loss_db=float(losses.max()),
        )
    (s11, _), (s21, s22) = response.centre[0].tolist()
    source, load = spec.source.impedance, spec.load.impedance
    # Vin is proportional to conj(Zs) + Zs S11, and Vout to ZL S21.
    voltage_ratio = load * s21 * (source.conjugate() + source * s11).conjugate()
    worst_s11 = np.abs(response.s[0, :, 0, 0]).max(initial=abs(s11))
    phase, voltage_phase = wrap_degrees(np.angle([s21, voltage_ratio], deg=True)).tolist()
    at_input, at_output, through, over_band = loss_db([s11, s22, s21, worst_s11]).tolist()
    return MatchFigures(
        phase_deg=phase,
        voltage_phase_deg=voltage_phase,
        return_loss_db=at_input,
        output_return_loss_db=at_output,
        insertion_loss_db=through,
        band_return_loss_db=over_band,
    )


def notches(circuit: Circuit, spec: Spec) -> list[float]:
    """The frequencies in the band at which an idle arm resonates with its open switches."""
    if not (circuit.bits and circuit.parasitics.switch_coff):
        return []
    freq = spec.dense_frequencies
    found = []
    for detuning in idle_detuning(circuit, freq, impedances(circuit, freq)):
        for index in np.flatnonzero(detuning[:-1] * detuning[1:] < 0):
            share = detuning[index] / (detuning[index] - detuning[index + 1])
            found.append(float(freq[index] + share * (freq[index + 1] - freq[index])))
    return sorted(found)


def judged_frequencies(circuit: Circuit, spec: Spec) -> Array:
    """The dense sweep, and points packed around each notch, which may be narrower than a step."""
    offsets = np.concatenate((-_NOTCH_OFFSETS, _NOTCH_OFFSETS))
    packed = np.outer(notches(circuit, spec), 1 + offsets).ravel()
    inside = packed[(packed > spec.sweep.low) & (packed < spec.sweep.high)]
    return np.concatenate((spec.dense_frequencies, inside))


def judge(circuit: Circuit, spec: Spec) -> Figures:
    freq = judged_frequencies(circuit, spec) if spec.holds_band else None
    return figures_of(respond(circuit, spec, freq), spec)


def _limits(figures: Figures, spec: Spec) -> list[tuple[str, float, float, str]]:
    """(what, value, limit, unit). Degrees are upper limits, and decibels lower ones."""
    limits = [("return loss", figures.return_loss_db, spec.return_loss_db, "dB")]
    if isinstance(figures, ShifterFigures):
        return [("RMS phase error", figures.rms_phase_error_deg, spec.max_rms_deg, "°"), *limits]
    if spec.phase_deg is not None:
        error = abs(wrap_degrees(figures.phase_deg - spec.phase_deg))
        limits.insert(0, ("phase error", error, spec.phase_tolerance_deg, "°"))
    if spec.band_return_loss_db is not None:
        band = figures.band_return_loss_db
        limits.append(("return loss over the band", band, spec.band_return_loss_db, "dB"))
    return limits


def share_of_limit(figures: Figures, spec: Spec) -> float:
    """The worst of phase error and reflection, each over its limit. Up to 1 meets the spec."""
    return max(
        float(value / limit if unit == "°" else 10 ** ((limit - value) / 20))
        for _, value, limit, unit in _limits(figures, spec)
    )


def misses(figures: Figures, spec: Spec) -> tuple[str, ...]:
    found = []
    for what, value, limit, unit in _limits(figures, spec):
        if unit == "°" and not value <= limit + _ROUNDING:
            found.append(f"{what} is {value:.3f}°, {value - limit:.3g}° over the {limit:g}° limit")
        if unit == "dB" and not value >= limit - _ROUNDING:
            shown = notation.loss(value, 2)
            found.append(f"{what} is {shown}, {limit - value:.3g} dB short of {limit:g} dB")
    return tuple(found)
