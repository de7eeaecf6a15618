"""The workbench's Smith chart. It is centred on the source's resistance."""

from functools import cache

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.response import respond
from pinet_spice.analysis.side_figures import presented
from pinet_spice.analysis.smith_path import arcs_to_source
from pinet_spice.analysis.tolerance import trial_reflections
from pinet_spice.export.report.picture import Picture, outline_of
from pinet_spice.model.arrays import Array
from pinet_spice.model.circuit import placed_parts
from pinet_spice.model.result import Result

SIZE, RADIUS = 640, 284
_CENTRE = SIZE / 2 * (1 + 1j)
_COLOURS = 7
_GRID = (0.2, 0.5, 1, 2, 5)
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 61))
_SCATTERED = 300


def colour_of(index: int) -> str:
    return f"c{index % _COLOURS}"


def _at(z: Array | complex) -> Array:
    """Of an impedance over the centre's."""
    return np.atleast_1d(_CENTRE + RADIUS * np.conj((z - 1) / (z + 1)))


@cache
def _grid() -> list[tuple[str, str]]:
    line = np.tan(np.linspace(-1, 1, 121) * 1.5707)
    curves: list[Array] = [value + 1j * line * (value + 1) for value in _GRID]
    curves += [line[60:] * (1 + value) + 1j * sign * value for value in _GRID for sign in (1, -1)]
    return [
        ("admittance", "".join(outline_of(_at(1 / one)) for one in curves)),
        ("grid", "".join(outline_of(_at(one)) for one in curves)),
        ("frame", outline_of(_CENTRE + RADIUS * _CIRCLE) + outline_of(_at(np.array([0, 1e9])))),
    ]


def smith_chart(result: Result) -> Picture:
    spec, circuit, source = result.spec, result.circuit, result.spec.source.impedance
    level = source.real
    chart = Picture(
        f"Smith chart, centred on {notation.si(level, 'Ω', 4)}", SIZE, SIZE, list(_grid())
    )
    for value in _GRID:
        ohms, [on_axis] = (
            f"{value * level:.3g}" if value * level < 1e3 else f"{value * level / 1e3:.3g}k",
            _at(value),
        )
        chart.labels.append((on_axis.real + 3, on_axis.imag - 5, "start", ohms))
        chart.labels.append(
            (
                2 * _CENTRE.real - on_axis.real + 3,
                on_axis.imag + 14,
                "start",
                notation.si(value / level, "S", 2),
            )
        )
        for sign in "+−":
            [rim] = (_at(1j * value * (1 if sign == "+" else -1)) - _CENTRE) * (
                1 + 20 / RADIUS
            ) + _CENTRE
            chart.labels.append((rim.real, rim.imag + 4, "middle", f"{sign}j{ohms}"))
    chart.legend += [("grid", "impedance"), ("admittance", "admittance")]

    def seen(s11: Array, ends: Array | complex) -> Array:
        return _at(presented(s11, ends) / level)

    if match := spec.limit("return_loss"):
        circle = seen(_CIRCLE * 10 ** (-match.bound / 20), source)
        chart.draw("limit", circle, f"VSWR {notation.vswr(match.bound)}")
    if result.tolerances and circuit.parts:
        scatter = trial_reflections(circuit, spec, result.tolerances, _SCATTERED)
        chart.draw("dots small scatter", seen(scatter, source), "tolerances")
    for index, band in enumerate(spec.bands):
        freq = spec.grid(min(spec.sweep.points, 401), (band,))
        if not spec.load.is_resistor:
            chart.draw(
                "dashed frame",
                _at(spec.load.at(freq) / level),
                "" if index else "load over the band",
            )
        trace = seen(respond(circuit, spec, freq).s[0, :, 0, 0], spec.source.at(freq))
        chart.draw("dashed ink", trace, "" if index else "input over the band")
    placed, between = list(placed_parts(circuit.sections)), "copper"
    for part, path in arcs_to_source(circuit, spec.load.impedance, spec.freq, level):
        if part is None:
            chart.draw("line frame", _at(path / level), between)
            between = ""
        else:
            chart.draw(
                f"line arc {colour_of(part)}",
                _at(path / level),
                f"{placed[part][0]} {placed[part][1].name}",
            )
            chart.draw(f"dots {colour_of(part)}", _at(path[-1] / level))
    chart.draw("dots big ink", _at(spec.load.impedance / level), "load at f0")
    return chart
