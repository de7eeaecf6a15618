"""Read a `design.json` back. Its figures are not trusted: they are worked out again."""

import json
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pinet_spice.errors import InputError
from pinet_spice.inputs.design_background import Background, read_background
from pinet_spice.inputs.design_circuit import read_circuit, read_parasitics
from pinet_spice.inputs.json_node import Node
from pinet_spice.inputs.options import MAX_FREQ, MAX_POINTS, MIN_FREQ
from pinet_spice.inputs.requests import MAX_STATE_POINTS
from pinet_spice.inputs.specs import DEFAULT_POINTS, DEFAULT_SPAN
from pinet_spice.inputs.terminations import checked
from pinet_spice.inputs.text import MEGABYTE, FileError, read_text
from pinet_spice.inputs.touchstone import require_covered
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.spec import Measured, Spec, Sweep, Termination
from pinet_spice.version import DESIGN_FORMAT

MAX_BYTES = 100 * MEGABYTE


class StoredDesign(NamedTuple):
    spec: Spec
    circuit: Circuit
    background: Background
    recorded_phase_deg: float | None


def read_design(path: Path) -> StoredDesign:
    try:
        document = Node(json.loads(read_text(path, MAX_BYTES)), "")
    except json.JSONDecodeError as error:
        cause = f"it is not valid JSON ({error.msg}). Restore it, or run `design` again."
        raise FileError(path, error.lineno, cause) from None
    except FileError:
        raise
    except (RecursionError, ValueError):
        raise FileError(path, None, "is not a design file. Give a design.json.") from None
    try:
        version = document["format"].number(1, 1e9)
        if version != DESIGN_FORMAT:
            raise FileError(
                path,
                None,
                f"has format {version:g}, and this release reads format {DESIGN_FORMAT}. "
                "Upgrade pinet-spice.",
            )
        circuit = read_circuit(document, read_parasitics(document["parasitics"]))
        return StoredDesign(
            _spec(document["spec"], len(circuit.bits)),
            circuit,
            read_background(document, circuit),
            document["phase_deg"].number(-360, 360, None),
        )
    except FileError:
        raise
    except InputError as error:
        cause = f"{str(error).rstrip('.')}. Restore the file, or run `design` again."
        raise FileError(path, None, cause) from None


def _spec(node: Node, bits: int) -> Spec:
    freq = node["freq"].number(MIN_FREQ, MAX_FREQ)
    low, high = freq * (1 - DEFAULT_SPAN), freq * (1 + DEFAULT_SPAN)
    if node["band"].value is not None:
        lower, upper = node["band"].items(2, 2)
        low, high = lower.number(MIN_FREQ / 2, freq), upper.number(freq, 2 * MAX_FREQ)
    most = min(MAX_POINTS, MAX_STATE_POINTS >> bits)
    sweep = Sweep(
        low, high, int(node["points"].number(1, most if high > low else 1, DEFAULT_POINTS))
    )
    spec = Spec(
        source=_termination(node["source"], node["source_data"], freq, sweep),
        load=_termination(node["load"], node["load_data"], freq, sweep),
        freq=freq,
        sweep=sweep,
        phase_deg=node["phase_deg"].number(-360, 360, None),
        phase_tolerance_deg=node["phase_tolerance_deg"].number(1e-6, 180, Spec.phase_tolerance_deg),
        return_loss_db=node["return_loss_db"].number(0.01, 200, Spec.return_loss_db),
        band_return_loss_db=node["band_return_loss_db"].number(0.01, 200, None),
        bits=bits,
        max_rms_deg=node["max_rms_deg"].number(1e-6, 180) if bits else math.inf,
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
