"""A picture as SVG paths and labels, and a chart with axes. Names go in a legend, never on the
drawing, so that they cannot overlap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pinet_spice.model.arrays import Array

_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 18, 10, 38


@dataclass
class Picture:
    """`paths` are (CSS classes, outline), and `labels` are (x, y, anchor, text)."""

    title: str
    width: int = 450
    height: int = 250
    paths: list[tuple[str, str]] = field(default_factory=list)
    labels: list[tuple[float, float, str, str]] = field(default_factory=list)
    legend: list[tuple[str, str]] = field(default_factory=list)

    def draw(self, style: str, points: Any, name: str = "") -> None:
        """`points` are x + jy in pixels. The style `dots` marks them instead of joining them."""
        pairs = [f"{p.real:.1f} {p.imag:.1f}" for p in np.asarray(points, complex).tolist()]
        if "dots" in style or len(pairs) == 1:
            self.paths.append((style, "".join(f"M{pair}h0" for pair in pairs)))
        elif pairs:
            self.paths.append((style, "M" + "L".join(pairs)))
        if name:
            self.legend.append((style, name))


def ticks(low: float, high: float, least_span: float, most: int = 6) -> tuple[Array, int]:
    """Round values that enclose the range, and the decimals that they need."""
    if high - low < least_span:
        low, high = (low + high - least_span) / 2, (low + high + least_span) / 2
    decade = 10 ** math.floor(math.log10((high - low) / most))
    step = next(decade * k for k in (1, 2, 5, 10) if (high - low) / (decade * k) <= most * 1.001)
    steps = np.arange(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) + 1)
    return steps * step + 0.0, max(0, -math.floor(math.log10(step) + 1e-9))


class Chart(Picture):
    """The x axis spans `x` exactly; the y axis is rounded out to hold all of `y`."""

    def __init__(
        self, title: str, x_label: str, x: Array, y: Sequence[Any], least_y_span: float
    ) -> None:
        super().__init__(title)
        margin = 0.0 if x.max() > x.min() else max(abs(float(x[0])), 1e-3) * 0.01
        self.x_range = float(x.min()) - margin, float(x.max()) + margin
        every = np.concatenate([np.ravel(one) for one in y])
        y_ticks, y_decimals = ticks(float(every.min()), float(every.max()), least_y_span)
        self.y_range = float(y_ticks[0]), float(y_ticks[-1])
        x_ticks, x_decimals = ticks(*self.x_range, 0.0, 8)
        if len(f"{x_ticks[-1]:.{x_decimals}f}") > 6:
            x_ticks, x_decimals = ticks(*self.x_range, 0.0, 4)
        for value in y_ticks:
            self.plot("grid", self.x_range, [value, value])
            self.labels.append(
                (_LEFT - 7, self.at(0, value).imag + 4, "end", f"{value:.{y_decimals}f}")
            )
        slack = 1e-9 * (self.x_range[1] - self.x_range[0])
        for value in x_ticks[
            (x_ticks >= self.x_range[0] - slack) & (x_ticks <= self.x_range[1] + slack)
        ]:
            self.vertical("grid", value)
            baseline = self.height - _BOTTOM + 18
            self.labels.append(
                (self.at(value, 0).real, baseline, "middle", f"{value:.{x_decimals}f}")
            )
        (x0, x1), (y0, y1) = self.x_range, self.y_range
        self.plot("frame", [x0, x0, x1], [y1, y0, y0])
        self.labels.append(((_LEFT + self.width - _RIGHT) / 2, self.height - 3, "middle", x_label))

    def at(self, x: Any, y: Any) -> Any:
        across = np.interp(x, self.x_range, (_LEFT, self.width - _RIGHT))
        return across + 1j * np.interp(y, self.y_range, (self.height - _BOTTOM, _TOP))

    def plot(self, style: str, x: Any, y: Any, name: str = "") -> None:
        self.draw(style, self.at(x, y), name)

    def vertical(self, style: str, x: float, name: str = "") -> None:
        if self.x_range[0] - 1e-9 <= x <= self.x_range[1] + 1e-9:
            self.plot(style, [x, x], self.y_range, name)
