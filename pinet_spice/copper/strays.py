"""A layout's pads, gaps, tracks and ground paths as lines and strays, at one frequency."""

import math
from collections.abc import Callable

from pinet_spice.copper.cross_section import EPSILON_0
from pinet_spice.copper.lines import permittivity, track, via_inductance
from pinet_spice.copper.placement import PAD_TO_VIA
from pinet_spice.model.lands import Lands, Seat, Stretch
from pinet_spice.model.layout import GROUND_NET, Land, Layout, Stackup, Via
from pinet_spice.model.stackups import breadth, pattern_of

# The shapes of these terms are physics. Their weights were fitted to field solutions.
_ACROSS_THE_GAP = 0.32
_AT_A_STEP = 0.23
_OF_THE_SLOT, _BEYOND_THE_SLOT = 0.65, 0.3
_OF_THE_GAP, _OF_THE_GROUND_PAD, _OF_THE_VIA = 1.5, 0.76, 0.75


def per_millimetre(
    layout: Layout, width: float, freq: float, stackup: Stackup | None = None
) -> Stretch:
    slot = layout.slot if layout.board.line == "coplanar" else None
    ohms, delay, *loss = track(stackup or layout.board.stackup, round(width, 6), slot, freq)
    return Stretch(ohms * delay, delay / ohms, *loss)


def lands_of(
    layout: Layout, freq: float, stackup: Stackup | None = None, etched: float = 0.0
) -> Lands:
    """`stackup` and `etched`, by which all copper is wider, are those of a board as it came out."""
    stackup = stackup or layout.board.stackup

    def line(width: float) -> Stretch:
        return per_millimetre(layout, width + etched, freq, stackup)

    def pad(land: Land) -> Stretch:
        """Half of a shunt part's pad; or a series part's, with the capacitance of half its gap."""
        pattern, width = pattern_of(land.spot), breadth(land.spot)
        is_series = land.spot.position == "series"
        one = line(width).times(pattern.length if is_series else pattern.width / 2)
        step = _AT_A_STEP * width * (line(width).capacitance - line(layout.track_width).capacitance)
        gap = is_series * pattern.gap / 2 * line(width).capacitance
        return one._replace(capacitance=one.capacitance + max(step, 0.0) + gap)

    edges = [0.0, *(land.gap.centre[0] for land in layout.lands), layout.length]
    runs = []
    for index in range(len(layout.lands) + 1):
        tracks = sorted(
            one.rect
            for one in layout.tracks
            if one.net != GROUND_NET and edges[index] < one.rect.centre[0] < edges[index + 1]
        )
        before, after = layout.lands[max(index - 1, 0) : index], layout.lands[index : index + 1]
        lines = (line(one.y1 - one.y0).times(one.x1 - one.x0) for one in tracks)
        runs.append((*map(pad, before), *lines, *map(pad, after)))
    seats = tuple(_seat(layout, land, stackup, freq, line) for land in layout.lands)
    return Lands(seats, tuple(runs), layout)


def _seat(
    layout: Layout, land: Land, stackup: Stackup, freq: float, line: Callable[[float], Stretch]
) -> Seat:
    pattern, er = pattern_of(land.spot), permittivity(stackup, freq)
    facing = pattern.width * math.log(1 + min(stackup.height, pattern.length) / pattern.gap)
    across = _ACROSS_THE_GAP * EPSILON_0 * 1e-3 * (er + 1) * facing
    length, via = pattern.gap, 0.0
    if land.spot.position == "shunt" and layout.board.line == "coplanar":
        length = _OF_THE_SLOT * layout.slot + _BEYOND_THE_SLOT
    elif land.spot.position == "shunt":
        length = _OF_THE_GAP * pattern.gap + _OF_THE_GROUND_PAD * (pattern.length + PAD_TO_VIA)
        via = _OF_THE_VIA * via_inductance(stackup.height, Via(0, 0).drill)
    path = line(pattern.width).times(length)
    return Seat(land.spot.position, path.inductance + via, across, path.resistance)
