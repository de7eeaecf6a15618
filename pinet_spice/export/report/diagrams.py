"""The report's Smith chart and phasor diagrams, for a ladder at f0."""

import cmath
import math
from functools import cache
from itertools import pairwise

import numpy as np

from pinet_spice import notation
from pinet_spice.analysis.phasors import Step, steps_to_source
from pinet_spice.export.report.picture import Picture, outline_of
from pinet_spice.model.arrays import Array
from pinet_spice.model.result import Result

_COLOURS = 7


def ladder_diagrams(result: Result) -> tuple[Picture, list[Picture]]:
    spec = result.spec
    steps = steps_to_source(result.circuit, spec.load.impedance, spec.freq)
    paper_names = {}
    if result.phasors and len(steps) <= 4:
        positions = [step.position for step in steps]
        series = positions.index("series") if "series" in positions else 0
        paper_names = {step.part: 2 - int(np.sign(i - series)) for i, step in enumerate(steps)}
    diagrams = [_phasors(steps, position, paper_names) for position in ("series", "shunt")]
    return _smith(steps, spec.source.impedance), diagrams


@cache
def _smith_grid(centre: complex, radius: float) -> list[tuple[str, str]]:
    def outline(z: Array) -> str:
        return outline_of(centre + radius * np.conj((z - 1) / (z + 1)))

    line, grid = np.tan(np.linspace(-1, 1, 121) * 1.5707), []
    for value in (0.2, 0.5, 1, 2, 5):
        grid.append(outline(value + 1j * line * (value + 1)))
        grid += [outline(line[60:] * (1 + value) + 1j * sign * value) for sign in (1, -1)]
    frame = outline(1j * line) + outline_of([centre - radius, centre + radius])
    return [("grid", "".join(grid)), ("frame", frame)]


def _smith(steps: list[Step], source: complex) -> Picture:
    level = source.real
    picture = Picture(f"Smith chart, centred on {notation.ohms(complex(level))}: load to source")
    centre, radius = complex(picture.width / 2, picture.height / 2), picture.height / 2 - 16

    def at(impedance: Array | complex) -> Array:
        return np.atleast_1d(centre + radius * np.conj((impedance - level) / (impedance + level)))

    picture.paths += _smith_grid(centre, radius)
    for text, x, y, anchor in (
        ("short", -radius - 6, 4, "end"),
        ("open", radius + 6, 4, "start"),
        ("+j", 0, -radius - 5, "middle"),
        ("−j", 0, radius + 13, "middle"),
    ):
        picture.labels.append((centre.real + x, centre.imag + y, anchor, text))

    picture.draw("dots ink", at(steps[0].voltage), f"load, {notation.ohms(steps[0].voltage)}")
    for index, (before, after) in enumerate(pairwise(steps)):
        start, end = (step.voltage / step.current for step in (before, after))
        # A series part moves the impedance along a straight line, and a shunt part the admittance.
        power = 1 if after.position == "series" else -1
        first, last = start**power, end**power
        # Even steps in angle, not in ohms, keep the arc smooth where it is fast.
        scale = first.real + level**power
        angles = np.linspace(math.atan(first.imag / scale), math.atan(last.imag / scale), 60)
        path = np.linspace(first.real, last.real, 60) + 1j * scale * np.tan(angles)
        colour = f"c{index % _COLOURS}"
        picture.draw(f"line {colour}", at(path**power), f"{after.position} {after.part}")
        picture.draw(f"dots {colour}", at(end))
    ring = 7 * np.exp(1j * np.linspace(0, 2 * np.pi, 30))
    picture.draw(
        "limit", at(source.conjugate()) + ring, f"match, {notation.ohms(source.conjugate())}"
    )
    return picture


def _phasors(steps: list[Step], position: str, paper_names: dict[str, int]) -> Picture:
    """Head to tail from the output to the input: voltages add in series, and currents in shunt."""
    symbol, unit, title = ("V", "V", "Voltages") if position == "series" else ("I", "A", "Currents")
    # The input voltage is the reference direction, so a delay turns clockwise.
    turn = abs(steps[-1].voltage) / steps[-1].voltage
    values = [(step.voltage if position == "series" else step.current) * turn for step in steps]
    arrows = [(f"{symbol}in", 0j, values[-1], "line"), (f"{symbol}out", 0j, values[0], "line")]
    for step, before, after in zip(steps[1:], values, values[1:], strict=False):
        name = (
            f"{symbol}{paper_names[step.part]} ({step.part})"
            if paper_names
            else f"{symbol}({step.part})"
        )
        if step.position == position:
            arrows.append((name, before, after, "line"))
        elif position == "shunt" and step is not steps[1] and step is not steps[-1]:
            arrows.append((name, 0j, after, "dashed"))

    picture = Picture(f"{title} at f0, for 1 A in the load")
    points = np.array([0, *values]).conj()
    low, high = (
        complex(extreme(points.real), extreme(points.imag)) for extreme in (np.min, np.max)
    )
    size = high - low + 1e-9 * abs(values[0]) * (1 + 1j)
    scale = min((picture.width - 60) / size.real, (picture.height - 40) / size.imag)

    def at(value: complex) -> complex:
        return complex(picture.width, picture.height) / 2 + scale * (
            value.conjugate() - (low + high) / 2
        )

    origin = at(0j)
    picture.draw("grid", [1j * origin.imag, picture.width + 1j * origin.imag])
    picture.draw("grid", [origin.real, origin.real + 1j * picture.height])
    for index, (name, tail, head, style) in enumerate(arrows):
        colour, phasor = f"c{index % _COLOURS}", head - tail
        angle = round(math.degrees(cmath.phase(phasor)), 1) + 0.0
        label = f"{name} {notation.si(abs(phasor), unit, 4)} ∠ {angle:g}°"
        picture.draw(f"{style} {colour}", [at(tail), at(head)], label)
        if (length := abs(phasor) * scale) > 1:
            back = (at(tail) - at(head)) / length * min(10, length / 2)
            barbs = [
                at(head) + back * cmath.exp(0.4j),
                at(head),
                at(head) + back * cmath.exp(-0.4j),
            ]
            picture.draw(f"line {colour}", barbs)
    return picture
