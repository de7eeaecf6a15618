"""A part's data at the design's frequencies, and whether it serves there."""

import numpy as np

from pinet_spice import notation
from pinet_spice.model.arrays import Array
from pinet_spice.model.library import PartData
from pinet_spice.model.spec import Spec

_MAX_STRAY = 0.05


def measured_impedance(data: PartData, freq: Array) -> Array:
    """Interpolated in what is nearly a straight line: Z for an inductor, Y for a capacitor."""
    if data.kind == "L":
        return np.interp(freq, data.freq, data.impedance)
    return 1 / np.interp(freq, data.freq, 1 / data.impedance)


def why_unusable(data: PartData, spec: Spec) -> str | None:
    low, high = (spec.sweep.low, spec.sweep.high) if spec.holds_band else (spec.freq, spec.freq)
    needed = [low, high, *(edge for span in spec.stopbands for edge in span)]
    if min(needed) < data.freq[0] * (1 - 1e-12) or max(needed) > data.freq[-1] * (1 + 1e-12):
        return f"its data covers only {notation.band(data.freq[0], data.freq[-1])}"
    sign = 1 if data.kind == "L" else -1
    at_top, at_centre = measured_impedance(data, np.array([high, spec.freq]))
    if data.resonance and (data.resonance <= high or at_top.imag * sign <= 0):
        return f"past its self-resonance near {notation.si(data.resonance, 'Hz', 3)}"
    if np.interp(spec.freq, data.freq, data.stray) > _MAX_STRAY:
        return "at f0 its data is too uncertain, or not that of one part in series or in shunt"
    if at_centre.imag * sign <= abs(at_centre.real):
        return "more a resistor than an inductor or capacitor at f0"
    if at_centre.real < -2e-3 * abs(at_centre):
        return "its data has a negative resistance at f0"
    return None
