"""The use line of a plot of life against stress, as a slider that reads life at any stress."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QWidget

from altcore.reporting.elements import Plot
from altcore.reporting.summary.use_line import reading, stops, stress_words
from altgui.plots.view import PlotView
from altgui.ui import theme
from altgui.ui.widgets import button, card, label

_WIDTH = 24
_KEY_STEPS: dict[int, int] = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_PageDown: -10,
    Qt.Key.Key_PageUp: 10,
}


class UseLineSlider(QWidget):
    """Moving it changes no result: that takes the button which comes up with the reading."""

    adopted = Signal(int, float)  # which stress, and its new value in use

    def __init__(self, view: PlotView) -> None:
        super().__init__(view)
        self._view = view
        self._plot: Plot | None = None
        self._stops = np.empty(0)
        self.stress = 0.0
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Use stress")
        self.setToolTip("Drag, or press ← and →, to read life at another stress")
        self.card, self.reading = card(), label(role="strong")
        self.card.setParent(view)
        self.adopt_button = button("", self._adopt, primary=True)
        row = QHBoxLayout(self.card)
        row.setContentsMargins(10, 4, 4, 4)
        row.addWidget(self.reading, 1)
        row.addWidget(self.adopt_button)
        row.addWidget(button("Back", self.reset))
        view.drawn.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        """Keeps to the plot as that is redrawn, zoomed and resized."""
        canvas = self._view.canvas
        chart = canvas.chart if canvas and self._view.plot else None
        line = chart.plot.use_line if chart else None
        if canvas is None or chart is None or line is None:
            self._plot = None
            self.hide()
            self.card.hide()
            return
        old = self._plot.use_line if self._plot else None
        if old is not line:
            self._stops = stops(chart.plot)
        if old is None or (old.index, old.use) != (line.index, line.use):
            self.stress = line.use
        self._plot, area = chart.plot, chart.box.geometry().translated(canvas.pos())
        place = QPointF(float(chart.across.place(self.stress)), 0)
        x = chart.box.mapViewToScene(place).x() + canvas.x()
        self.setGeometry(QRectF(x - _WIDTH / 2, area.top(), _WIDTH, area.height()).toRect())
        self.setVisible(area.left() <= x <= area.right())
        self.raise_()
        self._show_reading(chart.plot, moved=self.stress != line.use)

    def _show_reading(self, plot: Plot, moved: bool) -> None:
        self.card.setVisible(moved)
        if moved:
            self.reading.setText(reading(plot, self.stress))
            self.setAccessibleDescription(self.reading.text())
            self.adopt_button.setText(f"Use {stress_words(plot, self.stress)}".replace("&", "&&"))
            # Over the legend, so that it hides no data.
            width = self._view.width() - 12
            height = max(self.card.heightForWidth(width), self.card.minimumSizeHint().height())
            self.card.setGeometry(6, self._view.height() - height - 3, width, height)
            self.card.raise_()

    def move_to(self, stress: float) -> None:
        """To the nearest round value."""
        if self._plot is not None:
            self.stress = float(self._stops[np.abs(self._stops - stress).argmin()])
            self._follow()

    def reset(self) -> None:
        if self._plot and self._plot.use_line:
            self.move_to(self._plot.use_line.use)
            self.setFocus()

    def _adopt(self) -> None:
        if self._plot and self._plot.use_line and self.stress != self._plot.use_line.use:
            self.adopted.emit(self._plot.use_line.index, self.stress)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        canvas = self._view.canvas
        if canvas and canvas.chart:
            pointer = event.position() + QPointF(self.pos() - canvas.pos())
            place = canvas.chart.box.mapSceneToView(pointer).x()
            self.move_to(canvas.chart.across.value(min(max(place, 0.0), 1.0)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _KEY_STEPS:
            place = np.searchsorted(self._stops, self.stress) + _KEY_STEPS[event.key()]
            self.move_to(self._stops[np.clip(place, 0, len(self._stops) - 1)])
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._adopt()
        elif event.key() == Qt.Key.Key_Escape:
            self.reset()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        middle, accent = _WIDTH / 2, theme.colour("accent")
        knob = QRectF(1, self.height() - 19, _WIDTH - 2, 16)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(accent, 1.6))
            painter.drawLine(QLineF(middle, 0, middle, self.height()))
            painter.setPen(QPen(theme.colour("text") if self.hasFocus() else accent, 1.5))
            painter.setBrush(accent)
            painter.drawRoundedRect(knob, 8, 8)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("on_accent"))
            for side in (-1, 1):
                corners = (2 * side, -4), (2 * side, 4), (7.5 * side, 0)
                painter.drawPolygon([knob.center() + QPointF(*corner) for corner in corners])
