"""A circuit as nodes and branches: what a netlist lists and a nodal solver needs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pinet_spice.model.circuit import BridgedT, Fixed, Part, Series, Shunt

GROUND = "ref"


class Branch(NamedTuple):
    part: Part
    start: str
    end: str


def branches(sections: Sequence[Fixed]) -> list[Branch]:
    """Between the nodes `in` and `out`. If no part is in series, all hang on `in`."""
    through = sum(not isinstance(section, Shunt) for section in sections)
    following = iter([*(f"n{index}" for index in range(1, through)), "out"])
    node = "in"
    wired = []
    for section in sections:
        match section:
            case Shunt(part):
                wired.append(Branch(part, node, GROUND))
            case Series(part):
                start, node = node, next(following)
                wired.append(Branch(part, start, node))
            case BridgedT(left, shunt, right, bridge):
                start, node, middle = node, next(following), f"t_{shunt.name.lower()}"
                wired += [
                    Branch(left, start, middle),
                    Branch(shunt, middle, GROUND),
                    Branch(right, middle, node),
                    Branch(bridge, start, node),
                ]
    return wired


def is_wire(sections: Sequence[Fixed]) -> bool:
    """Whether `in` and `out` are one node."""
    return all(isinstance(section, Shunt) for section in sections)


class End(NamedTuple):
    """A termination as SPICE can hold it: a resistor in series with an L, a C or ("") nothing."""

    resistance: float
    kind: str
    value: float


def lumped(impedance: complex, freq: float) -> End:
    omega, reactance = 2 * math.pi * freq, impedance.imag
    if reactance < 0:
        return End(impedance.real, "C", -1 / (omega * reactance))
    return End(impedance.real, "L" if reactance else "", reactance / omega)
