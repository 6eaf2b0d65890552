"""One plot as a graphics item: title, axes and legend around a pyqtgraph view of the series.

The frame is painted here since pyqtgraph's own labels are HTML, which users' text must not
become, and its axes are replayed from a picture that is scaled by the device's resolution.
"""

from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen

from altcore.arrays import Array
from altcore.reporting.elements import Plot, Series
from altcore.reporting.rulers import Ruler, rulers
from altgui.plots.binding import GraphicsWidget, ViewBox
from altgui.plots.legend import Legend, elided
from altgui.plots.marks import marks
from altgui.plots.style import PlotStyle

Ticks = list[tuple[float, str]]  # pixel position and label
_PAD = 8.0
_TICK = 4.0


class Chart(GraphicsWidget):
    def __init__(self, plot: Plot, style: PlotStyle) -> None:
        super().__init__()
        self.plot, self.look = plot, style
        self.across, self.up = rulers(plot)
        self._metrics = QFontMetricsF(style.font)
        self._left = 0.0
        self.box = ViewBox(parent=self, enableMenu=False, defaultPadding=0.0)
        self.box.setZValue(1)
        self.box.setMouseMode(ViewBox.RectMode)
        self.box.rbScaleBox.setPen(QPen(style.colour(0), 0))
        self.box.rbScaleBox.setBrush(style.colour(0, 0.15))
        self.box.setLimits(xMin=0, xMax=1, yMin=0, yMax=1, minXRange=2e-3, minYRange=2e-3)
        self.reset_zoom()
        for series in plot.series:
            for item in marks(series, self.across, self.up, style):
                depth = item.zValue()
                self.box.addItem(item, ignoreBounds=True)
                item.setZValue(depth)

    def pixels(self, series: Series) -> tuple[Array, Array]:
        """Where its points are on the screen."""
        assert series.x is not None and series.y is not None
        area, ((left, right), (bottom, top)) = self.box.geometry(), self.box.viewRange()
        x = (self.across.place(series.x).clip(-9, 9) - left) / (right - left)
        y = (self.up.place(series.y).clip(-9, 9) - bottom) / (top - bottom)
        return area.left() + x * area.width(), area.bottom() - y * area.height()

    @property
    def zoomed(self) -> bool:
        return any(high - low < 0.999 for low, high in self.box.viewRange())

    def reset_zoom(self) -> None:
        self.box.setRange(xRange=(0, 1), yRange=(0, 1), padding=0)

    def lay_out(self, width: float, height: float) -> None:
        self.resize(width, height)
        line = self._metrics.height()
        self._legend = Legend(self.plot, self.look, width - 2 * _PAD)
        top = _PAD + (line + 6 if self.plot.title else line / 4)
        below = _TICK + line + (line + 4 if self.plot.x.label else 0) + _PAD
        below += self._legend.height + 4 if self._legend.height else 0
        tall = max(height - top - below, 20)
        labels = (label for _, label in self._ticks(self.up, 1, tall, 0))
        widest = min(max(map(self._metrics.horizontalAdvance, labels), default=0), 0.42 * width)
        self._left = _PAD + (line + 4 if self.plot.y.label else 0)
        left = self._left + widest + _TICK + 4
        self.box.setGeometry(QRectF(left, top, max(width - left - 2 * _PAD, 20), tall))

    def _ticks(self, ruler: Ruler, side: int, start: float, end: float) -> Ticks:
        """Ticks between two pixel positions. A label that would touch another is dropped."""
        low, high = self.box.viewRange()[side]
        line = self._metrics.height()
        room = int(abs(end - start) / (line * (2.2 if side else 4.5)))
        ticks: Ticks = []
        taken: list[tuple[float, float]] = []
        for place, label in ruler.ticks(low, high, max(room, 3)):
            at = start + (place - low) / (high - low) * (end - start)
            if names := () if side else ruler.axis.categories:
                slot = (end - start) / (len(names) + 0.2) / (high - low)
                label = elided(self._metrics, label, max(slot - 10, 4 * line))
            half = line * 0.48 if side else self._metrics.horizontalAdvance(label) / 2 + 4
            clear = label and all(abs(at - other) >= half + size for other, size in taken)
            taken += [(at, half)] if clear else []
            ticks.append((at, label if clear else ""))
        return ticks

    def paint(self, painter: QPainter, *_: Any) -> None:
        area = self.box.geometry()
        painter.setFont(self.look.font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        across = self._ticks(self.across, 0, area.left(), area.right())
        up = self._ticks(self.up, 1, area.bottom(), area.top())
        self._paint_grid(painter, area, across, up)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_tick_labels(painter, area, across, up)
        top = self.size().height() - _PAD - self._legend.height + 2
        self._legend.paint(painter, QRectF(0, top, self.size().width(), self._legend.height))
        self._paint_titles(painter, area)

    def _paint_grid(self, painter: QPainter, area: QRectF, across: Ticks, up: Ticks) -> None:
        lines = [(QLineF(x, area.top(), x, area.bottom()), label) for x, label in across]
        lines += [(QLineF(area.left(), y, area.right(), y), label) for y, label in up]
        for line, label in lines:
            painter.setPen(QPen(self.look.shade(0.14 if label else 0.055), 0.7))
            painter.drawLine(line)
        painter.setPen(QPen(self.look.shade(0.5), 0.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area)
        for x in (x for x, label in across if label):
            painter.drawLine(QLineF(x, area.bottom(), x, area.bottom() + _TICK))
        for y in (y for y, label in up if label):
            painter.drawLine(QLineF(area.left() - _TICK, y, area.left(), y))

    def _paint_tick_labels(self, painter: QPainter, area: QRectF, across: Ticks, up: Ticks) -> None:
        metrics = self._metrics
        painter.setPen(self.look.shade(0.8))
        for x, label in across:
            width = metrics.horizontalAdvance(label)
            start = min(x - width / 2, self.size().width() - width - _TICK)
            painter.drawText(QPointF(start, area.bottom() + _TICK + metrics.ascent() + 1), label)
        right = area.left() - _TICK - 3
        for y, label in up:
            text = elided(metrics, label, right - self._left + 2)
            start = right - metrics.horizontalAdvance(text)
            painter.drawText(QPointF(start, y + metrics.capHeight() / 2), text)

    def _paint_titles(self, painter: QPainter, area: QRectF) -> None:
        metrics, size = self._metrics, self.size()
        painter.setPen(self.look.ink)
        baseline = area.bottom() + _TICK + metrics.height() + 4 + metrics.ascent()
        self._centred(painter, self.plot.x.label, area.center().x(), baseline, size.width())
        painter.save()
        painter.translate(0, size.height())
        painter.rotate(-90)
        middle = size.height() - area.center().y()
        self._centred(painter, self.plot.y.label, middle, _PAD + metrics.ascent(), size.height())
        painter.restore()
        bold = QFont(self.look.font)
        bold.setBold(True)
        painter.setFont(bold)
        title = elided(QFontMetricsF(bold), self.plot.title, size.width() - 2 * _PAD)
        painter.drawText(QPointF(_PAD, _PAD + metrics.ascent() - 2), title)

    def _centred(
        self, painter: QPainter, text: str, at: float, baseline: float, room: float
    ) -> None:
        text = elided(self._metrics, text, room - 4)
        width = self._metrics.horizontalAdvance(text)
        painter.drawText(QPointF(max(min(at - width / 2, room - width - 2), 2), baseline), text)
