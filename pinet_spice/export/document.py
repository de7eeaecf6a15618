"""Results as JSON documents: `design.json`, and what `--json` prints."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from pinet_spice.analysis.control_words import control_words
from pinet_spice.export.netlists import arm_name
from pinet_spice.model.circuit import Circuit, Section, placed_parts
from pinet_spice.model.result import Batch, Check, Result, Statistics, Verification, Yield
from pinet_spice.model.spec import Measured, Spec, Tolerances
from pinet_spice.version import DESIGN_FORMAT, __version__

Document = dict[str, Any]


def as_json(document: Document) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def design_document(result: Result) -> Document:
    spec, circuit = result.spec, result.circuit
    document: Document = {
        "format": DESIGN_FORMAT,
        "generator": f"pinet-spice {__version__}",
        "name": result.name,
        "topology": result.topology,
        "spec": _spec(spec),
        "parasitics": {k: v for k, v in asdict(circuit.parasitics).items() if 0 < v < math.inf},
        **_circuit(circuit, spec.freq),
        **asdict(result.figures),
        "meets_spec": not result.misses,
        "misses": list(result.misses),
        "verification": _verification(result.verification),
        "alternatives": [
            {
                "label": one.label,
                **_circuit(one.circuit, spec.freq),
                **asdict(one.figures),
            }
            for one in result.alternatives
        ],
    }
    optional = {
        "states": spec.bits > 0
        and [
            {
                "phase_deg": w.wanted,
                "state": w.state,
                "word": w.word,
                "phase_at_freq_deg": w.at_centre,
                "peak_error_deg": w.peak_error,
            }
            for w in control_words(result)
        ],
        "phasors": result.phasors and asdict(result.phasors),
        "q": result.node_q
        and {"q1": result.node_q[0], "q2": result.node_q[1], "sum": sum(result.node_q)},
        "transition_deg": result.transition_deg,
        "bode_fano_db": result.bode_fano_db,
        "series": result.series,
        "package": result.package,
        "fit_s_error": result.fit_s_error,
        "left_out": [{"part": part, "reason": reason} for part, reason in result.left_out],
        "yield": result.yield_ and result.tolerances and _yield(result.yield_, result.tolerances),
        "power": result.power
        and {"watts": result.power, "parts": [asdict(one) for one in result.stress]},
    }
    document |= {k: v for k, v in optional.items() if v or isinstance(v, float)}
    return document | {"notes": list(result.notes), "warnings": list(result.warnings)}


def check_document(check: Check) -> Document:
    unknown = {"phase_deg": None, "return_loss_db": None}
    document: Document = {
        "file": check.file,
        "subject": check.subject,
        "spec": _spec(check.spec),
        **unknown,
        **(asdict(check.figures) if check.figures else {}),
        "meets_spec": not check.misses if check.figures else None,
        "misses": list(check.misses),
        "verification": _verification(check.verification),
    }
    if check.design:
        document["designed"] = asdict(check.design.figures)
    if check.diagnosis:
        document["diagnosis"] = json.loads(json.dumps(asdict(check.diagnosis)))
    return document | {"notes": list(check.notes), "warnings": list(check.warnings)}


def batch_document(batch: Batch) -> Document:
    return {
        "designs": [
            {"row": row} | design_document(result) for row, result in batch.results.items()
        ],
        "errors": [{"row": row, "error": error} for row, error in batch.errors.items()],
        "warnings": list(batch.warnings),
    }


def _spec(spec: Spec) -> Document:
    document: Document = {
        "source": [spec.source.impedance.real, spec.source.impedance.imag],
        "load": [spec.load.impedance.real, spec.load.impedance.imag],
        "freq": spec.freq,
        "phase_deg": spec.phase_deg,
        "band": [spec.sweep.low, spec.sweep.high],
        "points": spec.sweep.points,
        "phase_tolerance_deg": spec.phase_tolerance_deg,
        "return_loss_db": spec.return_loss_db,
        "band_return_loss_db": spec.band_return_loss_db,
    }
    if spec.bits:
        document |= {"bits": spec.bits, "max_rms_deg": spec.max_rms_deg}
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


def _circuit(circuit: Circuit, freq: float) -> Document:
    bits = [
        {"degrees": bit.degrees}
        | {
            arm: {"subckt": arm_name(number, arm), "elements": _elements(sections, freq)}
            for arm, sections in (("reference", bit.reference), ("delay", bit.delay))
        }
        for number, bit in enumerate(circuit.bits, 1)
    ]
    return {"elements": _elements(circuit.sections, freq)} | ({"bits": bits} if bits else {})


def _elements(sections: Sequence[Section], freq: float) -> list[Document]:
    elements = []
    for position, part in placed_parts(sections):
        element: Document = {
            "name": part.name,
            "kind": part.kind,
            "position": position,
            "value": part.value,
            "reactance": part.reactance(freq),
        }
        if part.resistance:
            element["resistance"] = part.resistance
        if vendor := part.vendor:
            element["part"] = vendor.number
            element["model"] = {
                "value": part.value,
                "low_frequency_value": vendor.low_frequency_value,
                "fit_error": vendor.fit_error,
                "cells": [{k: v for k, v in asdict(cell).items() if v} for cell in vendor.cells],
            }
        elements.append(element)
    return elements


def _verification(check: Verification) -> Document:
    document: Document = {
        "status": check.status,
        "simulator": check.simulator,
        "max_s_error": check.max_s_error,
        "agrees_with_model": check.agrees_with_model,
    }
    if check.error:
        document["error"] = check.error
    return document | (asdict(check.figures) if check.figures else {})


def _yield(found: Yield, tolerances: Tolerances) -> Document:
    def spread(one: Statistics) -> Document:
        return {
            "mean": one.mean,
            "std": one.std,
            "p2_5": one.low,
            "median": one.median,
            "p97_5": one.high,
        }

    return {
        "fraction": found.fraction,
        "trials": tolerances.trials,
        "seed": tolerances.seed,
        "distribution": tolerances.distribution,
        "tolerances": {kind: asdict(one) for kind, one in tolerances.spreads.items()},
        "confidence_interval": list(found.interval),
        "phase_deg": spread(found.phase),
        "return_loss_db": spread(found.return_loss),
        "sensitivities": [asdict(one) for one in found.sensitivities],
        "corners": [
            {
                "worst_for": corner.worst_for,
                "signs": dict(
                    zip((p.name for p in corner.circuit.parts), corner.signs, strict=True)
                ),
                **asdict(corner.figures),
                "simulated": corner.simulated and asdict(corner.simulated),
            }
            for corner in found.corners
        ],
    }
