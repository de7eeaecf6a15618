"""The way from the load to the source, as impedances: an arc for each part, and for the copper."""

from typing import Any, NamedTuple

import numpy as np

from pinet_spice.analysis.cascade import Cascade, Site
from pinet_spice.analysis.response import impedances
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit

_POINTS = 48


class Arc(NamedTuple):
    """`part` is an index into the circuit's parts, or None for what lies between them."""

    part: int | None
    impedances: Array


def arcs_to_source(circuit: Circuit, load: complex, freq: float, level: float) -> list[Arc]:
    """`level` is the chart's centre."""
    # Scalars are several times quicker than arrays of one.
    at: Any = np.float64(freq)
    z, arcs = impedances(circuit, at), list[Arc]()
    v, i = np.complex128(load), 1.0
    for section in reversed(circuit.built):
        [step] = Cascade([section], at).steps
        start = complex(v / i)
        v, i = step.back(z, v, i)
        end = complex(v / i)
        if isinstance(step, Site):
            arcs.append(Arc(step.part, _along(start, end, -1 if step.in_shunt else 1, level)))
        elif arcs and arcs[-1].part is None:
            arcs[-1] = Arc(None, np.append(arcs[-1].impedances, end))
        else:
            arcs.append(Arc(None, np.array([start, end])))
    return arcs


def _along(start: complex, end: complex, power: int, level: float) -> Array:
    """A series part moves the impedance along a straight line, and a shunt part the admittance."""
    first, last = start**power, end**power
    # Even steps in angle, not in ohms, keep the arc smooth where it is fast.
    scale = first.real + level**power
    angles = np.linspace(np.arctan(first.imag / scale), np.arctan(last.imag / scale), _POINTS)
    return (np.linspace(first.real, last.real, _POINTS) + 1j * scale * np.tan(angles)) ** power
