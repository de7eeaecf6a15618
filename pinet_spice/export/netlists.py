"""`network.lib` and the two benches that plain ngspice runs."""

import math
from collections.abc import Sequence

from pinet_spice.model.circuit import Circuit, Fixed, Parasitics, VendorModel
from pinet_spice.model.spec import Spec
from pinet_spice.model.wiring import GROUND, End, branches, is_wire, lumped
from pinet_spice.rendering import comment, number, render

_BENCH_POINTS = 11


def ascii_title(spec: Spec) -> str:
    if spec.bits:
        return (
            f"{spec.bits}-bit phase shifter for {spec.source.impedance.real:g} ohms, "
            f"{spec.sweep.low:g} to {spec.sweep.high:g} Hz"
        )
    source, load = (
        f"{z.real:g}{z.imag:+g}j" if z.imag else f"{z.real:g}"
        for z in (spec.source.impedance, spec.load.impedance)
    )
    phase = "" if spec.phase_deg is None else f", phase {spec.phase_deg:g} degrees"
    return f"{source} to {load} ohms at {spec.freq:g} Hz{phase}"


def arm_name(bit_number: int, arm: str) -> str:
    return f"bit{bit_number}_{arm}"


def library(circuit: Circuit, spec: Spec, name: str = "") -> str:
    board = circuit.parasitics
    blocks = [
        (f"part_{part.name}", f"Fitted to {comment(part.vendor.number)}", _cell_cards(part.vendor))
        for part in circuit.parts
        if part.vendor
    ]
    for index, bit in enumerate(circuit.bits, 1):
        blocks += [
            (
                arm_name(index, arm),
                f"{bit.degrees:g} degree bit, {arm} arm",
                _cards(sections, board),
            )
            for arm, sections in (("reference", bit.reference), ("delay", bit.delay))
        ]
    if not circuit.bits:
        blocks.append(("network", "", _cards(circuit.fixed, board)))
    return render(
        "network.lib",
        title=ascii_title(spec),
        name=name,
        blocks=blocks,
        bits=circuit.bits,
        ron=board.switch_ron,
        coff=board.switch_coff,
    )


def _cards(sections: Sequence[Fixed], board: Parasitics) -> list[str]:
    cards = []
    for part, start, end in branches(sections):
        name, inner, far = part.name, part.name.lower(), end
        extras = []
        if end == GROUND and board.via_inductance:
            far = f"{inner}_via"
            extras.append(f"Lvia_{name} {far} {GROUND} {number(board.via_inductance)}")
        if part.resistance:
            extras.insert(0, f"R{name} {inner}_loss {far} {number(part.resistance)}")
            far = f"{inner}_loss"
        if board.pad_capacitance:
            extras += [
                f"Cpad{pad}_{name} {node} {GROUND} {number(board.pad_capacitance)}"
                for pad, node in enumerate((start, end), 1)
                if node != GROUND
            ]
        if part.vendor:
            cards += [f"X{name} {start} {far} part_{name}", *extras]
        else:
            cards += [f"{name} {start} {far} {number(part.value)}", *extras]
    return [*cards, "Vwire in out dc 0"] if is_wire(sections) else cards


def _cell_cards(vendor: VendorModel) -> list[str]:
    nodes = ["a", *(f"m{index}" for index in range(1, len(vendor.cells))), "b"]
    return [
        f"{letter}cell{index} {nodes[index - 1]} {nodes[index]} {number(value)}"
        for index, cell in enumerate(vendor.cells, 1)
        for letter, value in zip(
            "RLC", (cell.resistance, cell.inductance, cell.capacitance), strict=True
        )
        if value
    ]


def ac_bench(spec: Spec, name: str) -> str:
    def as_inductor(impedance: complex, freq: float) -> End:
        return End(impedance.real, "L", impedance.imag / (2 * math.pi * freq))

    termination, measured = lumped, []
    if spec.measurements:
        termination, freq = as_inductor, spec.grid(min(_BENCH_POINTS, spec.sweep.points))
        rows = zip(freq.tolist(), spec.source.at(freq), spec.load.at(freq), strict=True)
        measured = [(f, as_inductor(source, f), as_inductor(load, f)) for f, source, load in rows]
    return render(
        "ac.cir",
        title=ascii_title(spec),
        name=name,
        is_shifter=spec.bits > 0,
        freq=spec.freq,
        sweep=spec.sweep,
        source=termination(spec.source.impedance, spec.freq),
        load=termination(spec.load.impedance, spec.freq),
        measured=measured,
    )


def touchstone_bench(spec: Spec, name: str) -> str:
    return render(
        "touchstone.cir",
        title=ascii_title(spec),
        name=name,
        is_shifter=spec.bits > 0,
        sweep=spec.sweep,
    )
