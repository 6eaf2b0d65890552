"""A report's table as a read-only grid, as tall as its rows unless they are many."""

import csv
import io
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QAction, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView, QVBoxLayout, QWidget

from altcore.reporting.elements import Table
from altcore.reporting.numbers import format_cell, full_precision, is_numeric
from altgui.ui.copying import copy_key
from altgui.ui.tables import on_two_lines
from altgui.ui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_DISPLAY, _TOOLTIP, _ALIGNMENT = _Role.DisplayRole, _Role.ToolTipRole, _Role.TextAlignmentRole
_LEFT, _RIGHT = _Align.AlignLeft | _Align.AlignVCenter, _Align.AlignRight | _Align.AlignVCenter
_MOST_ROWS_AT_ONCE = 16
_SAMPLE = 60  # rows that are measured
_WIDEST, _LONG_TEXT = 420, 240
_MOST_SPARE = 170
_PADDING, _SQUEEZE = 32, 4
_SPACE = "\N{NO-BREAK SPACE}" * 2


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", "", (), ())
        self.headers: list[str] = []
        self._alignments: list[Qt.AlignmentFlag] = []

    def set_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table, self.headers = table, list(table.columns)
        sample = table.rows[:_SAMPLE]
        numeric = (is_numeric(sample, column) for column in range(len(table.columns)))
        self._alignments = [_RIGHT if right else _LEFT for right in numeric]
        self.endResetModel()

    def set_headers(self, headers: list[str]) -> None:
        if headers != self.headers:
            self.headers = headers
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(headers) - 1)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _ALIGNMENT:
            return self._alignments[index.column()]
        if role not in (_DISPLAY, _TOOLTIP):
            return None
        cell = self.table.rows[index.row()][index.column()]
        if role == _DISPLAY:
            return _padded(format_cell(cell, self.table.exact))
        return tooltip(format_cell(float(cell) if isinstance(cell, float) else cell, exact=True))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT) or orientation != Qt.Orientation.Horizontal:
            return None
        return _padded(self.headers[section]) if role == _DISPLAY else self._alignments[section]


class TableView(QTableView):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._model = TableModel(self)
        self._roomy: list[tuple[str, int]] = []
        self._tight: list[tuple[str, int]] = []
        self.setModel(self._model)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, slot in (("Copy", self.copy), ("Copy whole table", self.copy_all)):
            action = QAction(text, self)
            action.triggered.connect(slot)
            self.addAction(action)

    def show_columns(self, table: Table, start: int, width: int) -> int | None:
        """The first column, and those from `start` on. Returns the first that had no room."""
        if table is not self._model.table:
            self._set_table(table)
        return self._fit(start, width)

    def _set_table(self, table: Table) -> None:
        row = self.currentIndex().row() if self.selectionModel().hasSelection() else -1
        place = self.verticalScrollBar().value()
        self._measure(table)
        self._model.set_table(table)
        self.setAccessibleName(table.title)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        if 0 <= row < len(table.rows):
            self.selectRow(row)
        self.verticalScrollBar().setValue(place)

    def _measure(self, table: Table) -> None:
        """Widths with the headers on one line, and on two."""
        width = self.fontMetrics().horizontalAdvance
        sample = [*table.rows[:_SAMPLE], *table.rows[-1:]]
        self._roomy, self._tight = [], []
        for column, header in enumerate(table.columns):
            cells = max((width(format_cell(row[column], table.exact)) for row in sample), default=0)
            short = on_two_lines(header) if width(header) > cells else header
            for layout, text in ((self._roomy, header), (self._tight, short)):
                needed = max(cells, *map(width, text.split("\n")))
                layout.append((text, min(needed, _WIDEST) + _PADDING))

    def _fit(self, start: int, width: int) -> int | None:
        rows, frame = self._model.rowCount(), 2 * self.frameWidth()
        long = rows > _MOST_ROWS_AT_ONCE
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if long else policy.ScrollBarAlwaysOff
        )
        bar = self.verticalScrollBar().sizeHint().width() if long else 0
        room = width - frame - bar
        layout = self._roomy if sum(needed for _, needed in self._roomy) <= room else self._tight
        self._model.set_headers([header for header, _ in layout])
        wanted = {c: needed for c, (_, needed) in enumerate(layout) if c == 0 or c >= start}
        widths = _widths_within(room, wanted)
        for column in range(len(layout)):
            self.setColumnHidden(column, column not in widths)
        for column, share in widths.items():
            self.setColumnWidth(column, share)
        self.updateGeometries()
        body = min(rows, _MOST_ROWS_AT_ONCE) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + body + frame)
        return min(wanted.keys() - widths.keys(), default=None)

    def event(self, event: QEvent) -> bool:
        return copy_key(event, self.copy) or super().event(event)

    def copy(self) -> None:
        spans = sorted(
            (s.top(), s.bottom() + 1) for s in self.selectionModel().selection().toList()
        )
        self._copy(spans or [(0, self._model.rowCount())])

    def copy_all(self) -> None:
        self._copy([(0, self._model.rowCount())])

    def _copy(self, spans: list[tuple[int, int]]) -> None:
        """With the header, and every digit, as a spreadsheet expects it."""
        table, mark, text = self._model.table, self.locale().decimalPoint(), io.StringIO()
        rows = [table.columns, *(row for start, stop in spans for row in table.rows[start:stop])]
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows([full_precision(cell, mark) for cell in row] for row in rows)
        QApplication.clipboard().setText(text.getvalue())


class FoldedTable(QWidget):
    """A table that never scrolls sideways: columns with no room go on in a part underneath."""

    clicked = Signal(QModelIndex)
    activated = Signal(QModelIndex)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.parts: list[TableView] = []
        self._table = Table("", "", (), ())
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._add_part()

    def set_table(self, table: Table) -> None:
        self._table = table
        self._fold()

    def _add_part(self) -> None:
        part = TableView(self)
        part.clicked.connect(self._click)
        part.activated.connect(self.activated)
        part.verticalScrollBar().valueChanged.connect(self._scroll_all)
        if self.parts:
            self.setTabOrder(self.parts[-1], part)
        self.parts.append(part)
        self._column.addWidget(part)

    def _click(self, index: QModelIndex) -> None:
        for part in self.parts:
            if part.model() is not index.model():
                part.selectRow(index.row())
        self.clicked.emit(index)

    def _scroll_all(self, place: int) -> None:
        for part in self.parts:
            part.verticalScrollBar().setValue(place)

    def _fold(self) -> None:
        # Until it is on show, it has not been given its width.
        width = self.width() if self.isVisible() else self.maximumWidth()
        start: int | None = 1
        used = 0
        while start is not None:
            if used == len(self.parts):
                self._add_part()
            start = self.parts[used].show_columns(self._table, start, width)
            used += 1
        for place, part in enumerate(self.parts):
            part.setVisible(place < used)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fold()

    def showEvent(self, event: QShowEvent) -> None:
        self._fold()


def _widths_within(room: int, wanted: dict[int, int]) -> dict[int, int]:
    """The width of each column that there is room for, from the left. Two are always kept."""
    widths: dict[int, int] = {}
    least = 0
    for column, width in wanted.items():
        least += min(width, _LONG_TEXT) - _SQUEEZE
        if least > room and len(widths) >= 2:
            break
        widths[column] = width
    for column in sorted(widths, key=wanted.__getitem__, reverse=True):
        if (over := sum(widths.values()) - room) > 0 and widths[column] > _LONG_TEXT:
            # Long text gives way before the numbers do; its tooltip has it whole.
            widths[column] = max(widths[column] - over, _LONG_TEXT)
    extra, odd = divmod(room - sum(widths.values()), max(len(widths), 1))
    return {
        column: width + min(extra + 1 if place < odd else extra, _MOST_SPARE)
        for place, (column, width) in enumerate(widths.items())
    }


def _padded(text: str) -> str:
    """Keeps a number clear of the text in the next column; a style sheet would slow the grid."""
    return "\n".join(f"{_SPACE}{line}{_SPACE}" for line in text.split("\n"))
