"""Read a `design.json` back. Its figures are not trusted: they are worked out again."""

import json
import math
import re
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pinet_spice.errors import InputError
from pinet_spice.inputs.options import MAX_FREQ, MAX_POINTS, MIN_FREQ
from pinet_spice.inputs.requests import DEFAULT_POINTS, DEFAULT_SPAN, MAX_STATE_POINTS
from pinet_spice.inputs.terminations import checked
from pinet_spice.inputs.text import MEGABYTE, FileError, read_text
from pinet_spice.inputs.touchstone import require_covered
from pinet_spice.model.circuit import (
    BridgedT,
    Cell,
    Circuit,
    Fixed,
    Parasitics,
    Part,
    Section,
    Series,
    Shunt,
    Switched,
    VendorModel,
)
from pinet_spice.model.packages import METRIC_CODES
from pinet_spice.model.spec import Measured, Spec, Sweep, Termination
from pinet_spice.notation import quoted
from pinet_spice.version import DESIGN_FORMAT

MAX_BYTES = 100 * MEGABYTE
MAX_PARTS_IN_A_ROW = 100
_REQUIRED: Any = object()


class StoredDesign(NamedTuple):
    spec: Spec
    circuit: Circuit
    name: str
    topology: str
    package: str | None
    recorded_phase_deg: float | None


class _Node:
    """A JSON value that knows its place in the document, for messages."""

    def __init__(self, value: Any, place: str) -> None:
        self.value, self.place = value, place

    def wrong(self, expected: str) -> InputError:
        found = "missing" if self.value is None else quoted(self.value)
        return InputError(f"{self.place or 'the document'} is {found}, and must be {expected}")

    def __getitem__(self, key: str) -> "_Node":
        if not isinstance(self.value, dict | None):
            raise self.wrong("an object")
        return _Node((self.value or {}).get(key), f"{self.place}.{key}".lstrip("."))

    def items(self, least: int, most: int) -> list["_Node"]:
        if not (isinstance(self.value, list) and least <= len(self.value) <= most):
            raise self.wrong(f"a list of {least if least == most else f'{least} to {most}'} items")
        return [_Node(item, f"{self.place}[{index}]") for index, item in enumerate(self.value)]

    def number(self, low: float = 1e-30, high: float = 1e30, default: Any = _REQUIRED) -> Any:
        if self.value is None and default is not _REQUIRED:
            return default
        if type(self.value) not in (int, float) or not low <= self.value <= high:
            raise self.wrong(f"a number from {low:g} to {high:g}")
        return float(self.value)

    def text(
        self, pattern: str = "(?s).*", expected: str = "text", default: Any = _REQUIRED
    ) -> Any:
        if self.value is None and default is not _REQUIRED:
            return default
        if not (isinstance(self.value, str) and re.fullmatch(pattern, self.value)):
            raise self.wrong(expected)
        return self.value.encode(errors="replace").decode()


def read_design(path: Path) -> StoredDesign:
    try:
        document = _Node(json.loads(read_text(path, MAX_BYTES)), "")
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
        circuit = _circuit(document)
        return StoredDesign(
            _spec(document["spec"], len(circuit.bits)),
            circuit,
            document["name"].text(default=""),
            document["topology"].text("pi|tee|l|ladder|shifter", "a topology", "ladder"),
            document["package"].text("|".join(METRIC_CODES), "a package", None),
            document["phase_deg"].number(-360, 360, None),
        )
    except FileError:
        raise
    except InputError as error:
        cause = f"{str(error).rstrip('.')}. Restore the file, or run `design` again."
        raise FileError(path, None, cause) from None


def _spec(node: _Node, bits: int) -> Spec:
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


def _termination(value: _Node, data: _Node, freq: float, sweep: Sweep) -> Termination:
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


def _circuit(document: _Node) -> Circuit:
    parasitics = {
        one.name: document["parasitics"][one.name].number(int(one.name[0] == "q"), 1e9, one.default)
        for one in fields(Parasitics)
    }
    sections: tuple[Section, ...]
    if document["bits"].value is None:
        sections = _sections(document["elements"])
    else:
        sections = tuple(
            Switched(
                bit["degrees"].number(),
                _sections(bit["reference"]["elements"]),
                _sections(bit["delay"]["elements"]),
            )
            for bit in document["bits"].items(1, 8)
        )
    circuit = Circuit(sections, Parasitics(**parasitics))
    if len({part.name.upper() for part in circuit.parts}) < len(circuit.parts):
        raise InputError("two elements have the same name")
    return circuit


def _sections(node: _Node) -> tuple[Fixed, ...]:
    sections: list[Fixed] = []
    for element in node.items(0, MAX_PARTS_IN_A_ROW):
        position = element["position"].text("series|shunt|bridge", "series, shunt or bridge")
        part = _part(element)
        match position, sections[-3:]:
            case "bridge", [Series(left), Shunt(shunt), Series(right)]:
                sections[-3:] = [BridgedT(left, shunt, right, part)]
            case "bridge", _:
                raise element["position"].wrong("series or shunt, as no T stands before it")
            case _:
                sections.append(Series(part) if position == "series" else Shunt(part))
    return tuple(sections)


def _part(node: _Node) -> Part:
    kind = node["kind"].text("L|C", "L or C")
    name = node["name"].text(f"{kind}[0-9]{{1,6}}", f"{kind} and a number")
    value, vendor = node["value"].number(), None
    if node["part"].value is not None:
        model = node["model"]
        cells = tuple(
            Cell(*(cell[one.name].number(default=None) for one in fields(Cell)))
            for cell in model["cells"].items(1, 100)
        )
        if Cell() in cells:
            raise model["cells"].wrong("cells that each hold a value")
        if not math.isclose(model["value"].number(), value, rel_tol=1e-9):
            raise node["value"].wrong("that of its vendor model; remove `part` to set another")
        vendor = VendorModel(
            node["part"].text(),
            cells,
            model["low_frequency_value"].number(),
            model["fit_error"].number(0),
        )
    return Part(name, kind, value, node["resistance"].number(0, default=0.0), vendor)
