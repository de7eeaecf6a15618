"""All of the board around a layout, in the layout's millimetres.

+---------------------------+
J1 ======[ network ]====== J2
|                   +-------+
J3 ====== ====== J4
+-------------------+
"""

import itertools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pinet_spice.copper.lines import fifty_ohm_width
from pinet_spice.copper.placement import PAD_TO_VIA
from pinet_spice.model.layout import COPLANAR_GAP, NECK, Clearing, Layout, Rect, Track, Via

# From a reference plane to the board's edge, and to the end of the connector's pad.
FEED, _TO_PAD = 10.0, 6.0
_EDGE = 0.3
# An edge-launch SMA's ground legs lie between these distances from its pin.
_LEGS = 2.3, 5.0
_LEAST_HALF_ROW = 8.0
_LEAST_LAUNCH = 0.8
_FENCE_PITCH, _STITCH_PITCH = 1.0, 2.5

Polygon = list[tuple[float, float]]


class Connector(NamedTuple):
    reference: str
    net: str
    signal: Rect
    grounds: tuple[Rect, Rect]


class Row(NamedTuple):
    layout: Layout
    y: float


@dataclass(frozen=True)
class Coupon:
    layout: Layout
    launch_width: float

    @classmethod
    def around(cls, layout: Layout, freq: float) -> "Coupon":
        """A connector's pad is a coplanar line over the bottom layer, with inner ones cut away."""
        stackup = layout.board.stackup
        whole = replace(stackup, height=stackup.overall - 2 * stackup.thickness)
        return cls(layout, max(fifty_ohm_width(whole, COPLANAR_GAP, freq), _LEAST_LAUNCH))

    @property
    def half_row(self) -> float:
        return max(_LEAST_HALF_ROW, math.ceil(max(self.layout.slot, self.layout.feed_slot)) + 2)

    @property
    def rows(self) -> tuple[Row, Row]:
        return Row(self.layout, 0.0), Row(self.layout.thru, 2 * self.half_row)

    def outline(self, inset: float = 0.0) -> Polygon:
        left, far, near = inset - FEED, self.layout.length + FEED - inset, FEED - inset
        top, step, bottom = inset - self.half_row, self.half_row - inset, 3 * self.half_row - inset
        return [(left, top), (far, top), (far, step), (near, step), (near, bottom), (left, bottom)]

    @property
    def connectors(self) -> list[Connector]:
        found, half = list[Connector](), self.launch_width / 2
        for (layout, y), end in itertools.product(self.rows, (0, 1)):
            x0, x1 = _beyond(layout, _TO_PAD, FEED - _EDGE)[end]
            legs = (
                Rect(x0, y - _LEGS[1], x1, y - _LEGS[0]),
                Rect(x0, y + _LEGS[0], x1, y + _LEGS[1]),
            )
            pad = Rect(x0, y - half, x1, y + half)
            found.append(Connector(f"J{len(found) + 1}", layout.end_nets[end], pad, legs))
        return found

    def tracks(self, row: Row) -> list[Track]:
        """Along y = 0, from one connector's pad to the other's."""
        layout, half = row.layout, min(self.layout.feed_width, self.launch_width) / 2
        necks = (
            Track(Rect(x0, -half, x1, half), net)
            for (x0, x1), net in zip(
                _beyond(layout, _TO_PAD - NECK, _TO_PAD), layout.end_nets, strict=True
            )
        )
        return [*layout.tracks, *layout.feeds(_TO_PAD - NECK), *necks]

    def clearings(self, row: Row) -> list[Clearing]:
        slot = self.launch_width / 2 + COPLANAR_GAP
        reach = _TO_PAD - (NECK if slot > row.layout.feed_slot else 0.0)
        first, last = (Clearing(*span, slot) for span in _beyond(row.layout, reach, FEED - _EDGE))
        return [one for one in (first, *row.layout.clearings(reach), last) if one.x1 > one.x0]

    @property
    def top_pours(self) -> list[Polygon]:
        corners = self.outline(_EDGE)
        (above, below), (over, under) = (
            [
                [(x, row.y + side * half) for x0, x1, half in self.clearings(row) for x in (x0, x1)]
                for side in (-1, 1)
            ]
            for row in self.rows
        )
        return [
            [*corners[:2], *above[::-1]],
            [*below, *corners[2:4], *over[::-1]],
            [*under, *corners[4:]],
        ]

    @property
    def inner_plane(self) -> Polygon:
        def notch(pad: Rect, is_left: bool) -> Polygon:
            edge, inner = (pad.x0, pad.x1) if is_left else (pad.x1, pad.x0)
            y0, y1 = pad.y0 - 4 * COPLANAR_GAP, pad.y1 + 4 * COPLANAR_GAP
            return [(edge, y0), (inner, y0), (inner, y1), (edge, y1)][:: -1 if is_left else 1]

        corners, pads = self.outline(_EDGE), [one.signal for one in self.connectors]
        return [
            *corners[:2], *notch(pads[1], False), *corners[2:4], *notch(pads[3], False),
            *corners[4:], *notch(pads[2], True), *notch(pads[0], True),
        ]  # fmt: skip

    @property
    def vias(self) -> list[Via]:
        """The layout's own, then fences along the feeds, then stitching wherever there is room."""
        found = list(self.layout.vias)
        legs = [leg for one in self.connectors for leg in one.grounds]
        for row in self.rows:
            clearings, length = self.clearings(row), row.layout.length
            is_fenced = self.layout.board.line == "coplanar"
            fence = np.arange(0.6, FEED - 0.7, _FENCE_PITCH)
            along = [
                *-fence,
                *(length + fence),
                *([] if is_fenced else np.arange(0.5, length, 1.5)),
            ]
            wanted = [(x, _pour_edge(clearings, x) + PAD_TO_VIA) for x in along]
            across = np.arange(self.half_row - 1.2, 1, -_STITCH_PITCH)
            count = round((length + 2 * FEED) / _STITCH_PITCH)
            wanted += itertools.product(np.linspace(1.2 - FEED, length + FEED - 1.2, count), across)
            for (x, away), side in itertools.product(wanted, (1, -1)):
                via = Via(round(float(x), 3), round(row.y + side * float(away), 3))
                if (
                    away > _pour_edge(clearings, x) + 0.4
                    and all(math.dist(via[:2], other[:2]) > 0.8 for other in found)
                    and not any(_is_near(via, pad) for pad in (*legs, *self._pads))
                ):
                    found.append(via)
        return found

    @property
    def _pads(self) -> list[Rect]:
        return [pad for land in self.layout.lands for pad in land.pads]


def _beyond(layout: Layout, near: float, far: float) -> list[tuple[float, float]]:
    return [(-far, -near), (layout.length + near, layout.length + far)]


def _pour_edge(clearings: list[Clearing], x: float) -> float:
    return max(one.half_width for one in clearings if one.x0 - 0.4 <= x <= one.x1 + 0.4)


def _is_near(via: Via, pad: Rect) -> bool:
    return pad.x0 - 0.4 < via.x < pad.x1 + 0.4 and pad.y0 - 0.4 < via.y < pad.y1 + 0.4
