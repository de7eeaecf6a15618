"""The circuit in a `design.json`."""

import math
from dataclasses import fields

from pinet_spice.errors import InputError
from pinet_spice.inputs.json_node import Node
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

MAX_PARTS_IN_A_ROW = 100


def read_parasitics(node: Node) -> Parasitics:
    least = {"q_inductor": 1, "q_capacitor": 1}
    return Parasitics(
        *(node[f.name].number(least.get(f.name, 0), 1e9, f.default) for f in fields(Parasitics))
    )


def read_circuit(document: Node, parasitics: Parasitics) -> Circuit:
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
    circuit = Circuit(sections, parasitics)
    if len({part.name.upper() for part in circuit.parts}) < len(circuit.parts):
        raise InputError("two elements have the same name")
    return circuit


def _sections(node: Node) -> tuple[Fixed, ...]:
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


def _part(node: Node) -> Part:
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
