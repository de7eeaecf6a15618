"""A circuit as nodes and branches: what a netlist lists."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pinet_spice.model.built import Built, InParallel, InSeries, Line, Stray, ToGround, leaves
from pinet_spice.model.parts import Part

GROUND = "ref"


class Branch(NamedTuple):
    element: Part | Stray | Line
    start: str
    end: str


def branches(sections: Sequence[Built], parts: Sequence[Part]) -> list[Branch]:
    """Between the nodes `in` and `out`. If nothing is in series, all hang on `in`."""

    def element(leaf: int | Stray | Line) -> Part | Stray | Line:
        return parts[leaf] if isinstance(leaf, int) else leaf

    def inner_node(following: Sequence[Built]) -> str:
        """Named after what it leads to: `l1_via` before Lvia_L1, and `t_c1` before the part C1."""
        first = next(leaves(following))
        if isinstance(first, int):
            return f"t_{parts[first].name.lower()}"
        return "_".join(reversed(first.name[1:].lower().split("_")))

    def wired(row: Sequence[Built], node: str, end: str, is_outer: bool) -> Iterator[Branch]:
        through = [index for index, one in enumerate(row) if not isinstance(one, ToGround)]
        for index, section in enumerate(row):
            if isinstance(section, ToGround):
                yield from wired(section.sections, node, GROUND, False)
                continue
            start = node
            if index == through[-1]:
                node = end
            else:
                node = f"n{through.index(index) + 1}" if is_outer else inner_node(row[index + 1 :])
            match section:
                case InSeries(leaf):
                    yield Branch(element(leaf), start, node)
                case Line():
                    yield Branch(section, start, node)
                case InParallel(main, side):
                    yield from wired(main, start, node, False)
                    yield from wired(side, start, node, False)

    return list(wired(sections, "in", "out", True))


def is_wire(sections: Sequence[Built]) -> bool:
    """Whether `in` and `out` are one node."""
    return all(isinstance(section, ToGround) for section in sections)


def arm_name(bit_number: int, arm: str) -> str:
    return f"bit{bit_number}_{arm}"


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
