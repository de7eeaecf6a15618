"""The spec in a `design.json`."""

from typing import Any

import numpy as np

from pinet_spice.design_file.json_node import Document, Node
from pinet_spice.errors import InputError
from pinet_spice.inputs.options.parsers import MAX_FREQ, MAX_POINTS, MAX_STATE_POINTS, MIN_FREQ
from pinet_spice.inputs.options.specs import DEFAULT_POINTS, DEFAULT_SPAN
from pinet_spice.inputs.options.terminations import checked
from pinet_spice.inputs.touchstone.reader import require_covered
from pinet_spice.model.spec import (
    DEFAULT_PHASE_TOLERANCE_DEG,
    DEFAULT_RETURN_LOSS_DB,
    MatchSpec,
    Measured,
    ShifterSpec,
    Spec,
    Sweep,
    Termination,
)

_MATCH_LIMITS = ("phase_deg", "phase_tolerance_deg", "return_loss_db", "band_return_loss_db")
_SHIFTER_LIMITS = ("return_loss_db", "bits", "max_rms_deg")


def spec_document(spec: Spec) -> Document:
    document: Document = {
        "source": [spec.source.impedance.real, spec.source.impedance.imag],
        "load": [spec.load.impedance.real, spec.load.impedance.imag],
        "freq": spec.freq,
        "phase_deg": None,
        "band": [spec.sweep.low, spec.sweep.high],
        "points": spec.sweep.points,
        "phase_tolerance_deg": DEFAULT_PHASE_TOLERANCE_DEG,
        "return_loss_db": None,
        "band_return_loss_db": None,
    }
    names = _SHIFTER_LIMITS if isinstance(spec, ShifterSpec) else _MATCH_LIMITS
    document |= {name: getattr(spec, name) for name in names}
    for role, end in (("source", spec.source), ("load", spec.load)):
        if end.measured is not None:
            document[f"{role}_data"] = _measured(end.measured, spec)
    return document


def _measured(data: Measured, spec: Spec) -> Document:
    """The points that the band needs, so that the design opens without the file."""
    first = max(int(np.searchsorted(data.freq, spec.sweep.low, "right")) - 1, 0)
    last = int(np.searchsorted(data.freq, spec.sweep.high)) + 1
    points = np.column_stack((data.freq, data.reflection.real, data.reflection.imag))[first:last]
    return {"file": data.file, "reference": data.reference, "points": points.tolist()}


def read_spec(node: Node, bits: int) -> Spec:
    freq = node["freq"].number(MIN_FREQ, MAX_FREQ)
    low, high = freq * (1 - DEFAULT_SPAN), freq * (1 + DEFAULT_SPAN)
    if node["band"].value is not None:
        lower, upper = node["band"].items(2, 2)
        low, high = lower.number(MIN_FREQ / 2, freq), upper.number(freq, 2 * MAX_FREQ)
    most = min(MAX_POINTS, MAX_STATE_POINTS >> bits)
    sweep = Sweep(
        low, high, int(node["points"].number(1, most if high > low else 1, DEFAULT_POINTS))
    )
    shared: dict[str, Any] = {
        "source": _termination(node["source"], node["source_data"], freq, sweep),
        "load": _termination(node["load"], node["load_data"], freq, sweep),
        "freq": freq,
        "sweep": sweep,
        "return_loss_db": node["return_loss_db"].number(0.01, 200, DEFAULT_RETURN_LOSS_DB),
    }
    spec: Spec
    if bits:
        spec = ShifterSpec(**shared, bits=bits, max_rms_deg=node["max_rms_deg"].number(1e-6, 180))
    else:
        spec = MatchSpec(
            **shared,
            phase_deg=node["phase_deg"].number(-360, 360, None),
            phase_tolerance_deg=node["phase_tolerance_deg"].number(
                1e-6, 180, DEFAULT_PHASE_TOLERANCE_DEG
            ),
            band_return_loss_db=node["band_return_loss_db"].number(0.01, 200, None),
        )
    if not len(spec.frequencies):
        raise InputError("its measured data has no positive resistance in the band")
    return spec


def _termination(value: Node, data: Node, freq: float, sweep: Sweep) -> Termination:
    impedance = checked(complex(*(part.number(-1e30) for part in value.items(2, 2))))
    if data.value is None:
        return Termination(impedance, freq)
    points = data["points"]
    table = np.array([[x.number(-1e30) for x in row.items(3, 3)] for row in points.items(1, 10**6)])
    if (np.diff(table[:, 0]) <= 0).any():
        raise points.wrong("in rising frequency")
    reflection = table[:, 1] + 1j * table[:, 2]
    measured = Measured(data["file"].text(), table[:, 0], reflection, data["reference"].number())
    require_covered(data.place, measured.freq, sweep.low, sweep.high, "the band")
    if not abs(measured.impedance(freq) - impedance) <= 1e-6 * impedance.real:
        raise value.wrong(f"what {data.place} gives at f0")
    return Termination(impedance, freq, measured)
