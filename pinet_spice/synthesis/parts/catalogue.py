"""The parts on offer for a design: preferred values, or a vendor library's usable parts."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.response import part_impedance
from pinet_spice.errors import InputError
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import Circuit
from pinet_spice.model.library import PartData
from pinet_spice.model.parts import KINDS, LOSSLESS, Kind, Model, Part, Quality
from pinet_spice.model.request import Request
from pinet_spice.model.spec import Spec
from pinet_spice.synthesis.buildable import SMALLEST, ReactanceRanges, reactance_ranges
from pinet_spice.synthesis.parts.equivalent_circuit import fit_cells
from pinet_spice.synthesis.parts.usable import measured_impedance, why_unusable

_E24 = [
    10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91,
]  # fmt: skip
_E96 = [round(100 * 10 ** (step / 96)) for step in range(96)]
# IEC 60063, as three digits.
E_SERIES = {f"E{24 // step}": [10 * digits for digits in _E24[::step]] for step in (4, 2, 1)}
E_SERIES |= {"E48": _E96[::2], "E96": _E96}

_SERIES_REACH = 100.0


@dataclass
class Catalogue:
    """`data` holds the measurement behind each vendor part, by its place in `parts`."""

    spec: Spec
    parts: list[Part] = field(default_factory=list)
    data: dict[int, PartData] = field(default_factory=dict)
    left_out: list[tuple[str, str]] = field(default_factory=list)
    _fitted: dict[int, Part] = field(default_factory=dict)

    def impedances(self, freq: Array) -> Array:
        """Shaped (parts, freq). A vendor part's is the measured one."""
        return np.array(
            [
                measured_impedance(self.data[index], freq)
                if index in self.data
                else part_impedance(part, freq)
                for index, part in enumerate(self.parts)
            ]
        )

    def ranges(self) -> ReactanceRanges:
        sizes = {
            kind: [abs(p.reactance(self.spec.freq)) for p in self.parts if p.kind == kind]
            for kind in KINDS
        }
        return {kind: (0.999 * min(x), 1.001 * max(x)) for kind, x in sizes.items()}

    def quality(self) -> Quality:
        """The middle Q at f0 of each kind."""
        z = self.impedances(np.array([self.spec.freq]))[:, 0]
        q = np.abs(z.imag) / np.maximum(z.real, 1e-12 * np.abs(z))
        return Quality(*(float(np.median(q[z.imag * sign > 0])) for sign in (1, -1)))

    def part(self, index: int) -> Part:
        """The part as it goes into a circuit: a vendor's gets its equivalent circuit."""
        part, data, spec = self.parts[index], self.data.get(index), self.spec
        if data is None:
            return part
        if index not in self._fitted:
            band = np.linspace(
                max(spec.sweep.low, data.freq[0]), min(spec.sweep.high, data.freq[-1]), 81
            )
            freq = np.concatenate(([spec.freq], band))
            cells, error = fit_cells(freq, measured_impedance(data, freq))
            self._fitted[index] = replace(
                part, model=Model(cells, data.low_frequency_value, error), label=data.label
            )
        return self._fitted[index]

    def true_impedance(self, part: Part, freq: Array) -> Array:
        """Of a part in a circuit: a vendor's as measured, not as fitted."""
        if part.model is None:
            return part_impedance(part, freq)
        return measured_impedance(self._by_number[part.number], freq)

    def data_range(self, circuit: Circuit) -> tuple[float, float]:
        """The frequencies at which all of a circuit's vendor parts were measured."""
        spans = [self._by_number[p.number].freq for p in circuit.parts if p.model]
        return max((f[0] for f in spans), default=0.0), min(
            (f[-1] for f in spans), default=math.inf
        )

    @cached_property
    def _by_number(self) -> dict[str | None, PartData]:
        return {data.name: data for data in self.data.values()}


def catalogue_for(request: Request) -> Catalogue | None:
    """With both a library and a series, the series supplies a kind that the library lacks."""
    if request.library is None and request.series is None:
        return None
    spec = request.spec
    catalogue = Catalogue(spec)
    if request.library is not None:
        catalogue.left_out += request.library.unreadable
        for data in request.library.parts:
            if reason := why_unusable(data, spec):
                catalogue.left_out.append((data.name, reason))
                continue
            reactance = measured_impedance(data, np.array([spec.freq]))[0].imag
            catalogue.data[len(catalogue.parts)] = data
            catalogue.parts.append(LOSSLESS.part(reactance, spec.freq))
    for kind in KINDS:
        if any(part.kind == kind for part in catalogue.parts):
            continue
        if request.series is None:
            examples = "".join(f"\n  {name}: {why}" for name, why in catalogue.left_out[:3])
            raise InputError(
                f"--parts holds no {notation.KIND_NAMES[kind]} that is usable at "
                f"{notation.hertz(spec.freq)}.{examples}\n"
                "Add a folder that has some, or add --series E24 to take them from that series."
            )
        catalogue.parts += _preferred(request, request.series, kind)
    return catalogue


def is_in_series(value: float, series: str) -> bool:
    digits = float(f"{value:.8e}".partition("e")[0]) * 100
    return any(math.isclose(digits, step) for step in E_SERIES[series])


def _preferred(request: Request, series: str, kind: Kind) -> list[Part]:
    freq, sign = request.spec.freq, 1 if kind == "L" else -1
    reactances = reactance_ranges(request.spec, _SERIES_REACH)[kind]
    low, high = sorted(LOSSLESS.part(sign * reactance, freq).value for reactance in reactances)
    low = max(low * 0.99, SMALLEST[kind])
    high = max(high, 10 * low)
    values = (
        float(f"{digits}e{decade - 2}")
        for decade in range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        for digits in E_SERIES[series]
    )
    ideal = [Part("", kind, value) for value in values if low <= value <= high]
    return [
        replace(part, resistance=request.quality.part(part.reactance(freq), freq).resistance)
        for part in ideal
    ]
