"""Turns each series into pyqtgraph items, in the unit square of the plot's rulers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from altcore.arrays import Array
from altcore.reporting.elements import Series
from altcore.reporting.rulers import Ruler
from altgui.plots.binding import PlotCurveItem, ScatterPlotItem, arrayToQPath
from altgui.plots.style import PlotStyle, symbol

# Far enough outside the plot to keep the slope of what is inside, and still quick to clip.
_OUTSIDE = 20.0


def marks(series: Series, across: Ruler, up: Ruler, style: PlotStyle) -> Iterator[Any]:
    kind = series.kind
    x, y = _place(across, series.x), _place(up, series.y)
    bounds = across if series.sideways else up
    lower, upper = _place(bounds, series.lower), _place(bounds, series.upper)
    if kind == "line":
        yield _curve(x, y, series, style)
    elif kind == "step":
        yield _curve(np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1], series, style)
    elif kind in ("band", "hband"):
        yield _area(y if series.sideways else x, lower, upper, series, style)
    elif kind == "bars":
        tops = np.repeat(y, 2)
        floor = np.full_like(tops, _place(up, np.zeros(1))[0])
        yield _area(np.repeat(x, 2)[1:-1], floor, tops, series, style)
    elif kind == "vline":
        yield _curve(*_strokes(x, np.zeros_like(x), np.ones_like(x)), series, style)
    elif kind == "hline":
        yield _curve(*_strokes(y, np.zeros_like(y), np.ones_like(y))[::-1], series, style)
    elif kind == "interval":
        yield _curve(*_strokes(x, lower, upper), series, style)
    elif kind == "hinterval":
        yield _curve(*_strokes(y, lower, upper)[::-1], series, style)
    if kind in ("points", "interval", "hinterval") and x.size and y.size:
        yield _points(x, y, series, style)


def _place(ruler: Ruler, values: Array | None) -> Array:
    return np.empty(0) if values is None else ruler.place(values).ravel().clip(-_OUTSIDE, _OUTSIDE)


def _strokes(at: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """Separate straight lines as one curve with gaps."""
    return np.repeat(at, 3), np.column_stack([start, end, np.full_like(at, np.nan)]).ravel()


def _curve(x: Array, y: Array, series: Series, style: PlotStyle) -> Any:
    curve = PlotCurveItem(x, y, pen=style.pen(series), connect="finite", antialias=True)
    curve.setZValue(0 if series.faint else 1)
    return curve


def _points(x: Array, y: Array, series: Series, style: PlotStyle) -> Any:
    shown = (np.abs(x) < _OUTSIDE) & (np.abs(y) < _OUTSIDE)
    name, size = symbol(series)
    points = ScatterPlotItem(antialias=True)
    points.fragmentAtlas.setDevicePixelRatio(style.pixel_ratio)  # or it takes the main screen's
    brush = QBrush(style.fill(series))
    points.addPoints(x=x[shown], y=y[shown], symbol=name, size=size, pen=None, brush=brush)
    points.setZValue(2)
    return points


def _area(
    at: Array, lower: Array, upper: Array, series: Series, style: PlotStyle
) -> QGraphicsPathItem:
    """Our own outline: pyqtgraph's FillBetweenItem can be missing from a PDF."""
    known = np.flatnonzero(~np.isnan(at + lower + upper))
    path = QPainterPath()
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if run.size > 1:
            outline = np.concatenate([lower[run], upper[run[::-1]]])
            along = at[np.concatenate([run, run[::-1]])]
            path.addPath(arrayToQPath(*(along, outline)[:: -1 if series.sideways else 1]))
            path.closeSubpath()
    area = QGraphicsPathItem(path)
    area.setPen(QPen(Qt.PenStyle.NoPen))
    area.setBrush(style.fill(series))
    area.setZValue(-1)
    return area
