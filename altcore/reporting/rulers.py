"""An axis fitted to its data, measured from 0 at one end to 1 at the other.

Drawing in that unit square keeps Qt's transforms invertible for times from 1e-9 to 1e12.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array
from altcore.reporting.elements import Axis, Plot, Series
from altcore.reporting.numbers import format_number, format_percent
from altcore.reporting.scales import SCALES, Tick

_MARGIN = 0.04


@dataclass(frozen=True)
class Ruler:
    axis: Axis
    start: float  # positions on the axis's scale
    end: float

    def place(self, values: Array | float) -> Array:
        position = SCALES[self.axis.scale].position(values)
        with np.errstate(over="ignore"):
            return (position - self.start) / (self.end - self.start)

    def value(self, place: float) -> float:
        return float(SCALES[self.axis.scale].value(self.start + place * (self.end - self.start)))

    def ticks(self, low: float, high: float, room: int) -> list[tuple[float, str]]:
        """Places and labels between two places, most wanted first; `room` labels would fit."""
        if self.axis.categories:
            ticks = [Tick(i, name) for i, name in enumerate(self.axis.categories)]
        else:
            ticks = SCALES[self.axis.scale].ticks(self.value(low), self.value(high), room)
        places = self.place(np.array([tick.value for tick in ticks])).tolist()
        pairs = zip(places, ticks, strict=True)
        return [(place, tick.label) for place, tick in pairs if low - 1e-9 <= place <= high + 1e-9]

    def text(self, value: float) -> str:
        if names := self.axis.categories:
            return names[min(max(round(value), 0), len(names) - 1)]
        return format_percent(value) if SCALES[self.axis.scale].percent else format_number(value)


def rulers(plot: Plot) -> tuple[Ruler, Ruler]:
    across = _fit(plot.x, [v for series in plot.series for v in _values(series, "x")])
    up = _fit(plot.y, [v for series in plot.series for v in _values(series, "y")])
    return across, Ruler(plot.y, up.end, up.start) if plot.y.categories else up


def _values(series: Series, side: str) -> Iterator[Array]:
    bounded = (side == "x") == series.sideways
    for values in (getattr(series, side), *((series.lower, series.upper) if bounded else ())):
        if values is not None:
            yield np.ravel(values)
    if series.kind == "bars" and side == "y":
        yield np.zeros(1)


def _fit(axis: Axis, values: list[Array]) -> Ruler:
    if axis.categories:
        return Ruler(axis, -0.6, len(axis.categories) - 0.4)
    scale = SCALES[axis.scale]
    given = scale.position(np.array(axis.limits, dtype=float))
    positions = np.concatenate([given, *map(scale.position, values)])
    positions = positions[np.abs(positions) < 1e300]
    ends = np.array([positions.min(), positions.max()] if positions.size else [0.0, 1.0])
    ends = np.where(np.isfinite(given), given, ends)
    span = ends[1] - ends[0]
    if span <= 1e-12 * np.abs(ends).max():
        half = abs(ends[0]) / 10 or 0.5
        return Ruler(axis, float(ends[0] - half), float(ends[0] + half))
    ends += np.where(np.isfinite(given), 0, [-_MARGIN * span, _MARGIN * span])
    return Ruler(axis, float(ends[0]), float(ends[1]))
