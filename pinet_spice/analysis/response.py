"""S-parameters of a circuit, broadcast over states, trials and frequencies.

A voltage and current are carried from the load back to the source. With 1 A in the load, the
source needs the open-circuit voltage E = V + Zs I, and the power-wave parameters (Kurokawa) are

    S11 = (V - conj(Zs) I) / E        S21 = 2 sqrt(Rs RL) / E

Results have the shape (states, ..., frequencies); a circuit without switches has one state.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import (
    BridgedT,
    Cell,
    Circuit,
    Fixed,
    Parasitics,
    Part,
    Series,
    Shunt,
    Switched,
)
from pinet_spice.model.result import Response
from pinet_spice.model.spec import Spec

Chain = tuple[Any, Any, Any, Any]


def cells_impedance(
    cells: Sequence[Cell], s: Array, inductance_scale: Any = 1.0, capacitance_scale: Any = 1.0
) -> Array:
    total: Any = 0.0 * s
    for cell in cells:
        admittance: Any = 1 / cell.resistance if cell.resistance else 0.0
        if cell.inductance:
            admittance = admittance + (1 / (s * cell.inductance)) * (1 / inductance_scale)
        if cell.capacitance:
            admittance = admittance + s * cell.capacitance * capacitance_scale
        total = total + 1 / admittance
    return total


def part_impedance(part: Part, freq: Array, scale: Any = 1.0) -> Array:
    """`scale` multiplies the part's value, as `Part.scaled` does, and may be an array."""
    s = 2j * np.pi * freq
    if part.vendor is not None:
        scales = (scale, 1.0) if part.kind == "L" else (1.0, scale)
        return cells_impedance(part.vendor.cells, s, *scales)
    impedance = s * part.value * scale if part.kind == "L" else 1 / (s * part.value) * (1 / scale)
    if part.resistance:
        impedance += part.resistance
    return impedance


def impedances(circuit: Circuit, freq: Array) -> list[Array]:
    return [part_impedance(part, freq) for part in circuit.parts]


class _Walk:
    """One pass from load to source, taking the parts' impedances from the end of a list."""

    def __init__(self, parasitics: Parasitics, freq: Array, z: Sequence[Array]) -> None:
        self.parasitics = parasitics
        self.depth = max([freq.ndim, *(one.ndim for one in z)])
        self.s = 2j * np.pi * freq
        self.z: Iterator[Array] = iter(z[::-1])

    def pads(self, count: int, v: Any, i: Any) -> Any:
        capacitance = count * self.parasitics.pad_capacitance
        return i + v * (self.s * capacitance) if capacitance else i

    def series(self, v: Any, i: Any) -> tuple[Any, Any]:
        i = self.pads(1, v, i)
        v = v + next(self.z) * i
        return v, self.pads(1, v, i)

    def shunt(self, v: Any, i: Any) -> tuple[Any, Any]:
        z, via = next(self.z), self.parasitics.via_inductance
        return v, self.pads(1, v, i + v / (z + self.s * via if via else z))

    def fixed(self, sections: Sequence[Fixed], v: Any, i: Any) -> tuple[Any, Any]:
        for section in reversed(sections):
            match section:
                case Series():
                    v, i = self.series(v, i)
                case Shunt():
                    v, i = self.shunt(v, i)
                case BridgedT(left, shunt, right, _):
                    y = 1 / next(self.z)
                    tee = self.chain((Series(left), Shunt(shunt), Series(right)))
                    v, i = _apply(_in_parallel(tee, y, -y, y), v, self.pads(1, v, i))
                    i = self.pads(1, v, i)
        return v, i

    def chain(self, sections: Sequence[Fixed]) -> Chain:
        """The ABCD matrix: both of its columns travel together on a new first axis."""
        columns = np.eye(2).reshape(2, 2, *[1] * self.depth)
        v, i = self.fixed(sections, columns[0], columns[1])
        return v[0], v[1], i[0], i[1]

    def switched(self, bit: Switched, v: Any, i: Any) -> tuple[Any, Any]:
        delay, reference = self.chain(bit.delay), self.chain(bit.reference)
        states = [
            _apply(self.selected(active, idle), v, i)
            for active, idle in ((reference, delay), (delay, reference))
        ]
        voltages, currents = zip(*states, strict=True)
        return (
            np.concatenate(np.broadcast_arrays(*voltages)),
            np.concatenate(np.broadcast_arrays(*currents)),
        )

    def selected(self, active: Chain, idle: Chain) -> Chain:
        if self.parasitics.switch_ron:
            active = _between(active, self.parasitics.switch_ron)
        if self.parasitics.switch_coff:
            a, b, _, d = _between(idle, 1 / (self.s * self.parasitics.switch_coff))
            active = _in_parallel(active, d / b, -1 / b, a / b)
        return active


def _apply(chain: Chain, v: Any, i: Any) -> tuple[Any, Any]:
    a, b, c, d = chain
    return a * v + b * i, c * v + d * i


def _between(chain: Chain, z: Any) -> Chain:
    """The two-port with the impedance z in series at both ends."""
    a, b, c, d = chain
    return a + z * c, b + z * (a + d + z * c), c, d + z * c


def _in_parallel(chain: Chain, y11: Any, y12: Any, y22: Any) -> Chain:
    """A reciprocal two-port beside another given by its admittances. Holds for B = 0 too."""
    a, b, c, d = chain
    k = 1 / (1 - b * y12)
    coupled = c + a * y11 + d * y22 + 2 * y12 + b * (y11 * y22 - y12 * y12)
    return (a + b * y22) * k, b * k, coupled * k, (d + b * y11) * k


def _at_source(circuit: Circuit, freq: Array, z: Sequence[Array], v: Array) -> tuple[Array, Array]:
    """Voltage and current at port 1, given the voltage v and 1 A at port 2."""
    walk = _Walk(circuit.parasitics, freq, z)
    v = v.reshape((1,) * (walk.depth + 1 - v.ndim) + v.shape)
    i: Any = 1.0
    for section in reversed(circuit.sections):
        if isinstance(section, Switched):
            v, i = walk.switched(section, v, i)
        else:
            v, i = walk.fixed((section,), v, i)
    return v, i


def forward(
    circuit: Circuit,
    freq: Array,
    source: Array,
    load: Array,
    z: Sequence[Array],
    s21_at: slice = slice(None),
) -> tuple[Array, Array]:
    """S11, and S21 at `freq[s21_at]`. `z` holds each part's impedance, shaped (..., freq)."""
    v, i = _at_source(circuit, freq, z, load)
    drop = source * i
    emf = v + drop
    reflected = v - (source.conj() * i if source.imag.any() else drop)
    reflected /= emf
    return reflected, 2 * np.sqrt(source.real * load.real)[s21_at] / emf[..., s21_at]


def output_reflection(
    circuit: Circuit, freq: Array, source: Array, load: Array, z: Sequence[Array], s21: Array
) -> Array:
    """S22: the same walk, started from the wave that enters port 2."""
    v, i = _at_source(circuit, freq, z, -load.conj())
    return (v + source * i) * s21 / (2 * np.sqrt(source.real * load.real))


def scattering(
    circuit: Circuit, freq: Array, source: Array, load: Array, z: Sequence[Array] | None = None
) -> Array:
    """The full matrices, shaped (states, ..., freq, 2, 2). R, L and C make S12 = S21."""
    z = impedances(circuit, freq) if z is None else z
    s11, s21 = forward(circuit, freq, source, load, z)
    s = np.empty((*s11.shape, 2, 2), dtype=complex)
    s[..., 0, 0] = s11
    s[..., 0, 1] = s[..., 1, 0] = s21
    s[..., 1, 1] = output_reflection(circuit, freq, source, load, z, s21)
    return s


def respond(circuit: Circuit, spec: Spec, freq: Array | None = None) -> Response:
    """Against the spec's terminations, at f0 and over `freq` (by default, the spec's sweep)."""
    freq = spec.frequencies if freq is None else freq
    every = np.concatenate(([spec.freq], freq))
    s = scattering(circuit, every, spec.source.at(every), spec.load.at(every))
    return Response(s[:, 0], freq, s[:, 1:])


def idle_detuning(circuit: Circuit, freq: Array, z: Sequence[Array]) -> list[Array]:
    """For each arm, Im(B) of the path through it and both open switches, times (ω Coff)².

    It crosses zero where the idle arm resonates, which cuts a narrow notch into the other one.
    """
    walk = _Walk(circuit.parasitics, freq, z)
    gap = 1 / (walk.s * circuit.parasitics.switch_coff)
    return [
        _between(walk.chain(arm), gap)[1].imag / np.abs(gap) ** 2
        for bit in reversed(circuit.bits)
        for arm in (bit.delay, bit.reference)
    ]
