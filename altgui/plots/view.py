"""A widget for one plot description, with a read-out, and actions to zoom, copy and save."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QEvent, QSize, Qt, Signal
from PySide6.QtGui import QAction, QImage, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from altcore.messages import InputError
from altcore.reporting.elements import Plot
from altcore.storage.atomic import write_atomic
from altgui.plots.loading import loading
from altgui.plots.picking import picks_of
from altgui.plots.style import PlotStyle
from altgui.runtime.steps import Steps
from altgui.ui import dialogs
from altgui.ui.copying import copy_key
from altgui.ui.labels import line_label

if TYPE_CHECKING:
    from altgui.plots.canvas import Canvas

_HINT = f"Drag or {'⌘' if sys.platform == 'darwin' else 'Ctrl'}+wheel to zoom, Shift+drag to pan"
_ZOOM_KEYS: dict[int, float] = {Qt.Key.Key_Plus: 0.7, Qt.Key.Key_Equal: 0.7, Qt.Key.Key_Minus: 1.4}
_PICK_KEYS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class PlotView(QWidget):
    """Draws nothing until it is first on show, so that a page of many plots opens at once."""

    clicked = Signal(float, float)
    drawn = Signal()  # or zoomed, or fitted to another size

    def __init__(
        self, plot: Plot | None = None, parent: QWidget | None = None, *, compact: bool = False
    ) -> None:
        super().__init__(parent)
        self.plot: Plot | None = None
        self.canvas: Canvas | None = None
        self._due = False
        self._steps = Steps(self)
        self._hint = "" if compact else _HINT
        self.read_out = line_label(self._hint)
        self._rows = QVBoxLayout(self)
        self._rows.setContentsMargins(1, 1, 1, 1)
        self._rows.setSpacing(0)
        self._rows.addStretch()
        footer = QHBoxLayout()
        footer.setContentsMargins(8, 0, 2, 2)
        footer.addWidget(self.read_out, 1)
        self._rows.addLayout(footer)
        self._reset = self._action("Reset zoom", self.reset_zoom)
        self._reset.setEnabled(False)
        self._action("Copy image", self.copy_image)
        self._action("Save image…", self._ask_to_save)
        for action in () if compact else self.actions():
            button = QToolButton(self, autoRaise=True)
            button.setDefaultAction(action)
            footer.addWidget(button)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 160)
        self.set_plot(plot)

    def _action(self, text: str, slot: Callable[[], None]) -> QAction:
        action = QAction(text, self)
        action.triggered.connect(slot)
        self.addAction(action)
        return action

    def sizeHint(self) -> QSize:
        return QSize(480, 300)

    def set_plot(self, plot: Plot | None) -> None:
        self.plot, self._due = plot, plot is not None
        self._steps.stop()
        self.setAccessibleName(f"Plot: {plot.title}" if plot else "Plot")
        if self.canvas is not None and plot is None:
            self.canvas.hide()
            self.canvas.show_chart(None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        style = PlotStyle.of(self)
        with QPainter(self) as painter:
            edge = self.palette().highlight().color() if self.hasFocus() else style.shade(0.2)
            painter.fillRect(self.rect(), edge)
            painter.fillRect(self.rect().adjusted(1, 1, -1, -1), style.background)
        if self._due:
            self._due = False
            self._steps.start(self._draw())

    def _draw(self) -> Iterator[None]:
        yield from loading()
        from altgui.plots.canvas import Canvas
        from altgui.plots.chart import Chart

        if self.canvas is None:
            self.canvas = Canvas(self)
            self.canvas.pointed.connect(self._show_values)
            self.canvas.clicked.connect(self.clicked)
            self.canvas.redrawn.connect(self._redrawn)
            self.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._rows.insertWidget(0, self.canvas, 1)
            self.canvas.hide()
            yield
        if self.plot is not None:
            chart = Chart(self.plot, PlotStyle.of(self))
            yield
            self.canvas.show()
            self._rows.activate()
            self.canvas.show_chart(chart)

    def set_hint(self, text: str) -> None:
        """What the line under the plot says while nothing is pointed at."""
        self._hint = text
        self.read_out.setText(text)

    def _show_values(self, text: str) -> None:
        self.read_out.setText(text or self._hint)

    def _redrawn(self) -> None:
        self._reset.setEnabled(bool(self.canvas and self.canvas.chart and self.canvas.chart.zoomed))
        self.drawn.emit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.set_plot(self.plot)

    def event(self, event: QEvent) -> bool:
        return copy_key(event, self.copy_image) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ZOOM_KEYS and self.canvas and self.canvas.chart:
            self.canvas.chart.box.scaleBy((_ZOOM_KEYS[event.key()],) * 2)
        elif event.key() == Qt.Key.Key_0:
            self.reset_zoom()
        elif event.key() in _PICK_KEYS and self.canvas:
            self.canvas.pick_next(_PICK_KEYS[event.key()])
        elif (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.canvas and picks_of(self)
        ):
            self.canvas.open_picked()
        else:
            super().keyPressEvent(event)

    def reset_zoom(self) -> None:
        if self.canvas and self.canvas.chart:
            self.canvas.chart.reset_zoom()

    def image(self) -> QImage:
        from altgui.plots.export import plot_image

        if self.plot is None:
            return QImage()
        zoom = self.canvas.chart.box.viewRange() if self.canvas and self.canvas.chart else None
        return plot_image(self.plot, QSize(800, 500), zoom)

    def copy_image(self) -> None:
        if self.plot is not None:
            QApplication.clipboard().setImage(self.image())
            self.read_out.setText("Copied to the clipboard")

    def save_image(self, path: Path) -> None:
        buffer = QBuffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        write_atomic(path, bytes(buffer.data().data()))

    def _ask_to_save(self) -> None:
        if self.plot is None:
            return
        path = dialogs.save_path(self, "Save image", f"{self.plot.name}.png", "PNG image (*.png)")
        try:
            if path is not None:
                self.save_image(path)
        except InputError as error:
            dialogs.show_error(self, "The image was not saved", str(error))
