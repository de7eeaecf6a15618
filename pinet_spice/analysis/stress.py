"""Voltage, current and dissipation of each part at f0, by nodal analysis."""

import numpy as np

from pinet_spice.analysis.response import part_impedance
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit, Fixed, Part
from pinet_spice.model.result import Stress
from pinet_spice.model.spec import Spec
from pinet_spice.model.wiring import GROUND, branches, is_wire

_Link = tuple[str, str, complex, Part | None]


def stresses(circuit: Circuit, spec: Spec, power: float) -> tuple[Stress, ...]:
    """For `power` watts available from the source. A shifter's are the worst over its states."""
    z = {p: complex(part_impedance(p, np.array([spec.freq]))[0]) for p in circuit.parts}
    peak = dict.fromkeys(circuit.parts, 0.0)
    for state in range(circuit.states):
        for part, current in _currents(circuit, spec, state, z).items():
            peak[part] = max(
                peak[part], abs(current) * np.sqrt(8 * spec.source.impedance.real * power)
            )
    return tuple(
        Stress(part.name, float(i * abs(z[part])), float(i), float(i**2 * z[part].real / 2) + 0.0)
        for part, i in peak.items()
    )


def _currents(
    circuit: Circuit, spec: Spec, state: int, z: dict[Part, complex]
) -> dict[Part, complex]:
    """For a source of 1 V."""
    board, s = circuit.parasitics, 2j * np.pi * spec.freq
    links: list[_Link] = []

    def add_arm(sections: tuple[Fixed, ...], start: str, end: str, prefix: str) -> None:
        outer = {"in": start, "out": end, GROUND: GROUND}
        for part, *ends in branches(sections):
            first, second = (outer.get(node, prefix + node) for node in ends)
            via = s * board.via_inductance if second == GROUND else 0
            links.append((first, second, z[part] + via, part))
            if board.pad_capacitance:
                pad = 1 / (s * board.pad_capacitance)
                links.extend(
                    (node, GROUND, pad, None) for node in (first, second) if node != GROUND
                )

    last = "0" if is_wire(circuit.fixed) else "end"
    add_arm(circuit.fixed, "0", last, "fixed ")
    for index, bit in enumerate(circuit.bits):
        first, last = str(index), str(index + 1)
        selected = state >> (len(circuit.bits) - 1 - index) & 1
        for number, arm in enumerate((bit.reference, bit.delay)):
            prefix = f"{index}.{number} "
            if number == selected and not board.switch_ron:
                add_arm(arm, first, last, prefix)
            elif number == selected or board.switch_coff:
                gap = board.switch_ron if number == selected else 1 / (s * board.switch_coff)
                links += [(first, prefix + "in", gap, None), (prefix + "out", last, gap, None)]
                add_arm(arm, prefix + "in", prefix + "out", prefix)
    source = spec.source.impedance
    links += [("0", GROUND, source, None), (last, GROUND, spec.load.impedance, None)]
    voltage = _solve(links, "0", 1 / source)
    return {part: (voltage[a] - voltage[b]) / path for a, b, path, part in links if part}


def _solve(links: list[_Link], driven: str, current: complex) -> dict[str, complex]:
    nodes = list(dict.fromkeys([GROUND, *(node for link in links for node in link[:2])]))
    row = {node: index for index, node in enumerate(nodes)}
    admittance: Array = np.zeros((len(nodes), len(nodes)), dtype=complex)
    for start, end, impedance, _ in links:
        for first, second in ((row[start], row[end]), (row[end], row[start])):
            admittance[first, first] += 1 / impedance
            admittance[first, second] -= 1 / impedance
    injected = np.zeros(len(nodes), dtype=complex)
    injected[row[driven]] = current
    voltages = np.linalg.solve(admittance[1:, 1:], injected[1:])
    return dict(zip(nodes, [0j, *voltages], strict=True))
