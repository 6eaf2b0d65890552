"""One plot of the profiler. Its input is dragged with the mouse, or moved with the arrow keys."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPen, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from altcore.reporting.elements import Plot
from altgui.plots.canvas import Canvas
from altgui.plots.chart import Chart
from altgui.plots.sketch import sketch
from altgui.plots.style import PlotStyle

if TYPE_CHECKING:
    from altcore.reporting.checks.profiler import Trace

_SNAP_PIXELS = 5  # this near to the use value, it is the use value
_DOT = 4.0
_Key = Qt.Key
# In shares of the axis.
_STEPS: dict[int, float] = {
    _Key.Key_Left: -0.025,
    _Key.Key_Right: 0.025,
    _Key.Key_PageDown: -0.2,
    _Key.Key_PageUp: 0.2,
}


class Pane(Canvas):
    moved = Signal(object)  # the new value
    released = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.trace: Trace | None = None
        self._aim: float | None = None  # where the input was last put, which may not yet be drawn
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(120, 170)
        self.setAccessibleDescription("The left and right arrow keys move this input.")
        self.dragging = False

    def show_trace(self, trace: "Trace | None", steady: bool = False) -> None:
        """While something is dragged, `steady` keeps the axes from moving under the pointer."""
        self.trace = trace
        self.viewport().update()
        if trace is None:
            self.show_chart(None)
            return
        if not steady:
            self._aim = trace.at
        shown, style = self.chart, PlotStyle.of(self)
        plot = _within(trace.plot, shown.plot) if steady and shown else trace.plot
        # The chart has only the frame. The series change too often to be its items.
        frame = replace(plot, series=())
        if shown is None or (shown.plot, shown.look) != (frame, style):
            self.show_chart(Chart(frame, style))

    def _move_to(self, place: float, snap: bool) -> None:
        """`place` runs from 0 at the left end of the axis to 1 at the right."""
        if self.trace is None or self.chart is None:
            return
        trace, ruler = self.trace, self.chart.across
        place, pixel = min(max(place, 0.0), 1.0), 1 / self.chart.box.size().width()
        value = ruler.value(place)
        if settings := trace.span.settings:
            self._aim = min(max(round(value), 0), len(settings) - 1)
            self.moved.emit(settings[self._aim])
            return
        if snap and trace.use is not None:
            near = abs(ruler.place(trace.use) - place) < _SNAP_PIXELS * pixel
            if near:
                self._aim = trace.use
                self.moved.emit(trace.use)
                return
        # To the round number that the axis can tell from its neighbours.
        resolution = abs(ruler.value(place + 0.012) - value)
        self._aim = round(value, -math.floor(math.log10(resolution))) + 0.0
        self.moved.emit(self._aim)

    def _follow(self, event: QMouseEvent) -> None:
        if self.dragging and self.chart is not None:
            area = self.chart.box.geometry()
            self._move_to((event.position().x() - area.left()) / area.width(), snap=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.dragging = event.button() == Qt.MouseButton.LeftButton
        self._follow(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._follow(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.dragging = False
        self.released.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = _STEPS.get(event.key())
        if step is None or self.trace is None or self.chart is None:
            event.ignore()
            return
        if self.trace.span.settings:
            step = math.copysign(1 / len(self.trace.span.settings), step)
        start = 0.5 if self._aim is None else float(self.chart.across.place(self._aim))
        self._move_to(start + step, snap=False)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.chart is not None:
            self.show_trace(self.trace)

    def paint_over(self, painter: QPainter, chart: Chart) -> None:
        if self.trace is None:
            return
        area = chart.box.geometry()
        if self.hasFocus():
            painter.setPen(QPen(self.palette().highlight().color(), 1.5))
            painter.drawRect(area)
        painter.setClipRect(area)
        for series in self.trace.plot.series:
            sketch(painter, series, (chart.across, chart.up), area, chart.look, _DOT)


def _within(plot: Plot, shown: Plot) -> Plot:
    """On the axes that are on show. The answer's scale grows only if the answer would leave it."""
    low, high = shown.y.limits
    answers = [s.y[0] for s in plot.series if s.kind == "points" and s.y is not None]
    stays = low is not None and high is not None and all(low < y < high for y in answers)
    return replace(plot, x=shown.x, y=shown.y if stays else plot.y)
