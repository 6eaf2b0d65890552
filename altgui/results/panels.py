"""One widget for each kind of report element. Each can be refilled in place."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from altcore.reporting.elements import Facts, Gallery, Paragraph, Plot, Table
from altcore.reporting.numbers import format_cell
from altgui.plots.view import PlotView
from altgui.results.table import FoldedTable
from altgui.runtime.steps import Steps
from altgui.ui.labels import set_text, text_label, title_label
from altgui.ui.widgets import card

_PLOT_HEIGHT = 410
_WIDEST_NAME = 300
_READ_OUT = 20  # the line under a small plot


class Panel(QWidget):
    """A title, a body and a note. `fill` yields wherever it may be paused."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.element: Any = None
        self._title, self._note = title_label(), text_label(role="muted")
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(5)
        self._column.addWidget(self._title)
        self._column.addWidget(self._note)

    def _add_body(self, body: QWidget) -> None:
        self._column.insertWidget(1, body)

    def fill(self, element: Any) -> Iterator[None]:
        set_text(self._title, "" if isinstance(element, Plot | Paragraph) else element.title)
        set_text(self._note, getattr(element, "note", ""))
        yield from self._fill(element)
        self.element = element

    def _fill(self, element: Any) -> Iterator[None]:
        raise NotImplementedError


class ParagraphPanel(Panel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._text = text_label()
        self._add_body(self._text)

    def _fill(self, element: Paragraph) -> Iterator[None]:
        self._text.setText(element.text)
        yield


class FactsPanel(Panel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        frame = card()
        self._grid = QGridLayout(frame)
        self._grid.setContentsMargins(12, 8, 12, 8)
        self._grid.setHorizontalSpacing(18)
        self._grid.setColumnStretch(1, 1)
        self._labels: list[Any] = []
        self._add_body(frame)

    def _fill(self, element: Facts) -> Iterator[None]:
        texts = [text for name, value in element.items for text in (name, format_cell(value))]
        widest = max(map(self.fontMetrics().horizontalAdvance, texts[::2]), default=0)
        self._grid.setColumnMinimumWidth(0, min(widest + 8, _WIDEST_NAME))
        for i, text in enumerate(texts):
            if i == len(self._labels):
                self._labels.append(text_label(role="" if i % 2 else "muted"))
                self._grid.addWidget(self._labels[i], *divmod(i, 2))
            set_text(self._labels[i], text)
            yield
        for spare in self._labels[len(texts) :]:
            set_text(spare, "")


class TablePanel(Panel):
    row_clicked = Signal(str, int)
    row_activated = Signal(str, int)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.view = FoldedTable(self)
        self.view.clicked.connect(self._clicked)
        self.view.activated.connect(self._activated)
        self._add_body(self.view)

    def _fill(self, element: Table) -> Iterator[None]:
        yield
        self.view.set_table(element.for_reading)

    def _clicked(self, index: QModelIndex) -> None:
        self.row_clicked.emit(self.element.name, index.row())

    def _activated(self, index: QModelIndex) -> None:
        self.row_activated.emit(self.element.name, index.row())


class PlotPanel(Panel):
    plot_clicked = Signal(str, float, float)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.view = PlotView(parent=self)
        self.view.clicked.connect(self._clicked)
        self._add_body(self.view)
        self._rows, self._room = 0, _PLOT_HEIGHT

    def fit_into(self, room: int) -> None:
        """Shrink as far as stays legible, so that the axis can be seen with the whole plot."""
        self._room, rows = room, self._rows
        roomy = max(150 + 24 * rows, 220) if rows else _PLOT_HEIGHT
        tight = 125 + (self.fontMetrics().height() + 1) * rows if rows else 300
        self.view.setFixedHeight(min(roomy, max(tight, room)))

    def _clicked(self, x: float, y: float) -> None:
        self.plot_clicked.emit(self.element.name, x, y)

    def _fill(self, element: Plot) -> Iterator[None]:
        self._rows = len(element.y.categories)
        self.fit_into(self._room)
        self.view.set_plot(element)
        yield


class GalleryPanel(Panel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        body = QWidget(self)
        self._grid = QGridLayout(body)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self.views: list[PlotView] = []
        self._add_body(body)

    def _fill(self, element: Gallery) -> Iterator[None]:
        while len(self.views) > len(element.plots):
            discard(self.views.pop())
        columns = min(element.columns, len(element.plots))
        for column in range(max(columns, self._grid.columnCount())):
            self._grid.setColumnStretch(column, int(column < columns))
        for i, plot in enumerate(element.plots):
            if i == len(self.views):
                self.views.append(PlotView(parent=self, compact=True))
            view = self.views[i]
            view.setFixedHeight(element.height(215 if columns > 2 else 270) + _READ_OUT)
            view.set_plot(plot)
            self._grid.addWidget(view, *divmod(i, columns))
            yield


PANELS: dict[type, type[Panel]] = {
    Paragraph: ParagraphPanel,
    Facts: FactsPanel,
    Table: TablePanel,
    Plot: PlotPanel,
    Gallery: GalleryPanel,
}


def discard(widget: QWidget) -> None:
    """One at a turn: a whole report's worth would take a while to destroy."""
    widget.hide()
    Steps(widget).soon(widget.deleteLater)
