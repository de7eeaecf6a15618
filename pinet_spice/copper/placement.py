"""Lay the lands out in a row, as closely as their courtyards allow.

      +--+     +--+ +--+     +--+
======|  |=====|  | |  |=====|  |======     a shunt part's first pad lies in the track
      +--+     +--+ +--+     +--+
      +--+                   +--+
      |  |                   |  |
      +--+                   +--+
       ()                     ()            and its second leads to a via
"""

import itertools
import math
from collections.abc import Sequence

from pinet_spice.errors import InputError
from pinet_spice.model.layout import (
    COPLANAR_GAP,
    GROUND_NET,
    NECK,
    Board,
    Land,
    Layout,
    Rect,
    Spot,
    Track,
    Via,
)
from pinet_spice.model.stackups import breadth, half_length, pattern_of

PAD_TO_VIA = 0.45
_FENCE_PITCH = 1.0
_LEAST_SPACING = 0.15
# The length of a board with no lands at all.
_BARE_TRACK = 1.0


def lay_out(board: Board, spots: Sequence[Spot], trims: tuple[float, float], feed: float) -> Layout:
    """`feed` is the width of a 50 Ω line."""
    is_coplanar = board.line == "coplanar"
    # A round end of such a track stays inside any of the pads.
    narrowest = min((min(pattern_of(one)[:2]) for one in spots), default=math.inf)
    width = board.track_width or min(feed, narrowest)
    series = sum(spot.position == "series" for spot in spots)
    names = iter(["IN", *(f"/N{number}" for number in range(1, series)), "OUT"])
    lands: list[Land] = []
    tracks: list[Track] = []
    vias: list[Via] = []
    x, net, side = 0.0, next(names), 1
    for before, spot in itertools.pairwise([None, *spots, None]):
        length = spacing(board, before, spot) + trims[0] * (not before) + trims[1] * (not spot)
        tracks += _tracks(x, length, width, before, spot, net)
        x += length
        if spot is None:
            break
        x += half_length(spot)
        if spot.position == "series":
            lands.append(_series(spot, x, (net, net := next(names))))
        else:
            # Neighbours take opposite sides, so that they share no field.
            side = -side if before and before.position == "shunt" else 1
            lands.append(_shunt(spot, x, side, net))
            pattern = pattern_of(spot)
            edge, half = pattern.offset + pattern.reach, min(pattern[:2]) / 2
            vias.append(Via(x, side * (edge + PAD_TO_VIA)))
            low, high = sorted((side * edge, vias[-1].y))
            tracks.append(Track(Rect(x - half, low, x + half, high), GROUND_NET))
        x += half_length(spot)
    keep_out = max(3 * board.stackup.height, 0.6)
    beyond = max([width / 2, *map(breadth, spots), *(abs(via.y) + 0.3 for via in vias)]) + keep_out
    slot = _slot(spots, width) if is_coplanar else beyond
    return Layout(
        board=board,
        trims=trims,
        lands=tuple(lands),
        tracks=tuple(tracks),
        vias=(*vias, *(_fences(slot, x, lands, vias) if is_coplanar else ())),
        length=x,
        end_nets=("IN", net),
        track_width=width,
        slot=slot,
        lead=min(width, narrowest),
        feed_width=feed,
        feed_slot=feed / 2 + (COPLANAR_GAP if is_coplanar else keep_out),
    )


def spacing(board: Board, before: Spot | None, after: Spot | None) -> float:
    if before is None or after is None:
        return 0.0 if before or after else _BARE_TRACK
    if board.pitch is None:
        return pattern_of(before).margin + pattern_of(after).margin
    least = half_length(before) + half_length(after)
    if board.pitch < least + _LEAST_SPACING - 1e-9:
        raise InputError(
            f"--pitch {board.pitch:g} mm is too tight: a {before.position} {before.package} and a "
            f"{after.position} {after.package} need {least + _LEAST_SPACING:.3g} mm between their "
            "centres. Check it, or give --package."
        )
    return board.pitch - least


def _tracks(
    x: float, length: float, width: float, before: Spot | None, after: Spot | None, net: str
) -> list[Track]:
    first, last = (min(width, breadth(spot)) if spot else width for spot in (before, after))
    necks = [min(NECK, length / 2) if one < width else 0.0 for one in (first, last)]
    edges = itertools.pairwise((x, x + necks[0], x + length - necks[1], x + length))
    return [
        Track(Rect(start, -across / 2, end, across / 2), net)
        for (start, end), across in zip(edges, (first, width, last), strict=True)
        if end - start > 1e-9
    ]


def _series(spot: Spot, x: float, nets: tuple[str, str]) -> Land:
    half, reach, gap = pattern_of(spot).width / 2, pattern_of(spot).reach, pattern_of(spot).gap / 2
    first, between, second = (
        Rect(x + start, -half, x + end, half)
        for start, end in itertools.pairwise((-reach, -gap, gap, reach))
    )
    return Land(spot, (first, second), between, nets)


def _shunt(spot: Spot, x: float, side: int, net: str) -> Land:
    pattern, half = pattern_of(spot), half_length(spot)
    edges = itertools.accumulate((-pattern.length / 2, pattern.length, pattern.gap, pattern.length))
    spans = (sorted((side * start, side * end)) for start, end in itertools.pairwise(edges))
    first, between, second = (Rect(x - half, low, x + half, high) for low, high in spans)
    return Land(spot, (first, second), between, (net, GROUND_NET))


def _slot(spots: Sequence[Spot], width: float) -> float:
    """One straight slot, wide enough that no ground reaches under a shunt part."""
    clear = [max([width, *(breadth(spot) for spot in spots)]) / 2 + COPLANAR_GAP]
    return max(
        clear
        + [pattern_of(s).length / 2 + pattern_of(s).gap for s in spots if s.position == "shunt"]
    )


def _fences(slot: float, length: float, lands: list[Land], vias: list[Via]) -> list[Via]:
    count = math.ceil(length / _FENCE_PITCH)
    row = ((index + 0.5) * length / count for index in range(count))
    pads = [pad for land in lands for pad in land.pads]

    def is_free(via: Via) -> bool:
        clear = PAD_TO_VIA - 1e-6
        return all(
            math.hypot(via.x - other.x, via.y - other.y) > 0.8 for other in vias
        ) and not any(
            pad.x0 - clear < via.x < pad.x1 + clear and pad.y0 - clear < via.y < pad.y1 + clear
            for pad in pads
        )

    return [
        via for x in row for side in (1, -1) if is_free(via := Via(x, side * (slot + PAD_TO_VIA)))
    ]
