"""The interactive surface of a plot: zooming, panning and pointing."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, Signal, Slot
from PySide6.QtGui import (
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QPixmapCache,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QFrame, QGraphicsScene, QGraphicsView, QWidget

from altcore.arrays import Array
from altgui.plots.binding import GraphicsScene, ViewBox
from altgui.plots.chart import Chart
from altgui.plots.picking import picks_of
from altgui.plots.style import PlotStyle
from altgui.runtime.steps import Steps

_SNAP_PIXELS = 9
_RING_PIXELS = 6.5
_PICTURE_KILOBYTES = 64_000  # of all plots together: two screens of them, at 4K


class Point(NamedTuple):
    x: float
    y: float
    name: str = ""
    row: int = 0  # of the grid, where it has one


class Canvas(QGraphicsView):
    """It paints from a picture of the chart, so that a page of plots can be repainted at once."""

    pointed = Signal(str)
    clicked = Signal(float, float)
    redrawn = Signal()  # for another plot, zoom or size

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.chart: Chart | None = None
        self._pressed_at = QPointF()
        self._picture_key = f"canvas {id(self)}"
        self._refitting = Steps(self)
        self.setScene(GraphicsScene(parent=self))
        # The index keeps deleted items whose size had changed, and the next paint then crashes.
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.NoViewportUpdate)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setMouseTracking(True)

    def show_chart(self, chart: Chart | None) -> None:
        """It keeps the zoom of the one before, if they have the same axes."""
        old, self.chart = self.chart, chart
        if old is not None:
            old.hide()
            old.deleteLater()
        if chart is not None:
            self.scene().addItem(chart)
            if old is not None and old.zoomed and (old.across, old.up) == (chart.across, chart.up):
                chart.box.setRange(old.box.viewRect(), padding=0)
            chart.box.sigRangeChanged.connect(self._redraw)
        self._redraw()

    def _redraw(self) -> None:
        self._refitting.stop()
        if self.chart is not None:
            self.setSceneRect(0, 0, self.width(), self.height())
            self.chart.lay_out(self.width(), self.height())
            self._render(self.chart)
        self.viewport().update()
        self.redrawn.emit()

    def _render(self, chart: Chart) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(chart.look.background)
        chart.box.prepareForPaint()
        if not picture.isNull():
            with QPainter(picture) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.scene().render(painter, QRectF(self.rect()), QRectF(self.rect()))
        QPixmapCache.setCacheLimit(_PICTURE_KILOBYTES)
        QPixmapCache.insert(self._picture_key, picture)
        return picture

    def paintEvent(self, event: QPaintEvent) -> None:
        chart, picture = self.chart, QPixmap()
        kept = QPixmapCache.find(self._picture_key, picture)
        if chart and not (kept and picture.devicePixelRatio() == self.devicePixelRatioF()):
            picture = self._render(chart)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), PlotStyle.of(self).background)
            if chart is not None:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawPixmap(self.rect(), picture)  # stretched, until its turn to be refitted
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.paint_over(painter, chart)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Plots that are resized together take turns to follow."""
        if self.chart is not None:
            self._refitting.soon(self._redraw)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # A bare wheel must keep scrolling the page that the plot is on.
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        if self.chart is None or event.button() == Qt.MouseButton.RightButton:
            event.ignore()
            return
        pan = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        self.chart.box.setMouseMode(ViewBox.PanMode if pan else ViewBox.RectMode)
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            return
        super().mouseReleaseEvent(event)
        moved = (event.position() - self._pressed_at).manhattanLength()
        if moved:
            self._redraw()  # without the box that was dragged, even if it zoomed nothing
        if moved >= QApplication.startDragDistance() or self.chart is None:
            return
        if self.chart.box.geometry().contains(event.position()):
            if (picks := picks_of(self)) and (row := nearest(self.chart, event.position()).row):
                picks.picked.emit(row)
            place = self.chart.box.mapSceneToView(event.position())
            self.clicked.emit(self.chart.across.value(place.x()), self.chart.up.value(place.y()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.chart is None:
            return
        if (picks := picks_of(self)) and (row := nearest(self.chart, event.position()).row):
            picks.opened.emit(row)
        else:
            self.chart.reset_zoom()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        chart = self.chart
        if chart is not None and chart.box.rbScaleBox.isVisible():
            self._redraw()
        inside = chart is not None and chart.box.geometry().contains(event.position())
        if chart is None or not inside:
            self.pointed.emit("")
            return
        point = nearest(chart, event.position())
        if picks_of(self) is None:
            point = point._replace(row=0)
        hand = Qt.CursorShape.PointingHandCursor
        self.viewport().setCursor(hand if point.row else Qt.CursorShape.ArrowCursor)
        self.pointed.emit(read_out(chart, point))

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit("")

    def paint_over(self, painter: QPainter, chart: Chart) -> None:
        """Rings the points of the rows that are picked."""
        picks = picks_of(self)
        if picks is None:
            return
        picks.changed.connect(self._repaint, Qt.ConnectionType.UniqueConnection)
        painter.setClipRect(chart.box.geometry())
        ring = _ring(chart.look)
        half = ring.deviceIndependentSize().width() / 2
        for series in chart.plot.series:
            if series.rows is not None and (chosen := picks.among(series.rows)).any():
                x, y = chart.pixels(series)
                for corner in map(QPointF, x[chosen] - half, y[chosen] - half):
                    painter.drawPixmap(corner, ring)

    @Slot()
    def _repaint(self) -> None:
        self.viewport().update()

    def pick_next(self, step: int) -> None:
        """For the keyboard: the point of the next row, or with a `step` of −1 of the one before."""
        picks, rows = picks_of(self), self._rows()
        if picks is not None and len(rows):
            chosen = np.flatnonzero(picks.among(rows))
            row = int(rows[(chosen[0] + step) % len(rows) if len(chosen) else 0])
            picks.picked.emit(row)
            self.pointed.emit(f"Row {row}")

    def open_picked(self) -> None:
        picks, rows = picks_of(self), self._rows()
        if picks is not None and (chosen := picks.among(rows)).any():
            picks.opened.emit(int(rows[chosen][0]))

    def _rows(self) -> Array:
        every = [s.rows for s in self.chart.plot.series if s.rows is not None] if self.chart else []
        return np.setdiff1d(np.concatenate([[], *every]), [0])


def _ring(style: PlotStyle) -> QPixmap:
    """To be stamped: a thousand of them would be slow to draw."""
    side = 2 * _RING_PIXELS + 3
    ring = QPixmap(QSizeF(side, side).toSize() * style.pixel_ratio)
    ring.setDevicePixelRatio(style.pixel_ratio)
    ring.fill(Qt.GlobalColor.transparent)
    with QPainter(ring) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(style.ink, 1.5))
        painter.drawEllipse(QPointF(side, side) / 2, _RING_PIXELS, _RING_PIXELS)
    return ring


def nearest(chart: Chart, position: QPointF) -> Point:
    """The nearest plotted point if one is close, else the place under the pointer."""
    place = chart.box.mapSceneToView(position)
    point = Point(chart.across.value(place.x()), chart.up.value(place.y()))
    least = float(_SNAP_PIXELS)
    for series in chart.plot.series:
        if series.x is None or series.y is None or series.kind == "bars" or not len(series.x):
            continue
        x, y = chart.pixels(series)
        distance = np.nan_to_num(np.hypot(x - position.x(), y - position.y()), nan=np.inf)
        if series.kind == "line":
            distance += 4  # an observation wins over the curve that passes through it
        i = int(distance.argmin())
        if distance[i] < least:
            row = 0 if series.rows is None else int(series.rows[i])
            least = distance[i]
            point = Point(series.x[i], series.y[i], series.name or series.label, row)
    return point


def read_out(chart: Chart, point: Point) -> str:
    values = [
        f"{ruler.axis.label}: {ruler.text(value)}".removeprefix(": ")
        for ruler, value in ((chart.across, point.x), (chart.up, point.y))
    ]
    row = f"Row {point.row}" if point.row else ""
    return "  ·  ".join(filter(None, [row, *values, point.name]))
