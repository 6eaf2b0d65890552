"""A sheet as a Qt table model. It changes nothing itself: it offers each edit to its owner."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QObject,
    Qt,
    Signal,
)
from PySide6.QtGui import QFont

from altcore.data.checks import Marks
from altcore.data.roles import (
    EXTRA,
    MEASUREMENT_ROLES,
    PROFILE_ROLES,
    ROLES,
    STATUS_ROLES,
    role_label,
    stress_number,
)
from altcore.data.sheet import Column, Sheet
from altcore.data.words import FAILED, FAILED_EARLIER, RUNNING, parse_state, text_key
from altcore.limits import MAX_ROWS
from altgui.ui.tables import TOP, Index, Role, unit_text
from altgui.ui.widgets import tooltip

SPARE_ROWS = 50  # empty rows on show below the data, to type into
_SHOWN_CHARACTERS = 300
_SHORT_HEADING = 8  # characters; a longer one has its unit underneath, to keep the column narrow
_STATE_WORDS: dict[float | None, str] = {
    FAILED: "Failed",
    RUNNING: "Survived",
    FAILED_EARLIER: "Failed earlier",
}

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CENTRE = Qt.AlignmentFlag.AlignCenter
_CENTRED = (*STATUS_ROLES, "cause")  # so that a cause named 1 does not run into a count
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


class CellLook(NamedTuple):
    text: str
    alignment: Qt.AlignmentFlag
    ink: str  # a colour of the theme, unless it is that of plain text
    struck: bool
    severity: str  # "error" or "warning", for a bad cell


class SheetModel(QAbstractTableModel):
    edited = Signal(object, str)  # the new sheet, and the name of the edit
    marked = Signal()

    def __init__(
        self, sheet: Sheet, of_profiles: bool = False, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.sheet, self.of_profiles = sheet, of_profiles
        self.marks: Marks | None = None
        self._rows = _rows_on_show(sheet)
        self._described: dict[str, tuple[str, str]] = {}
        self._struck = QFont()
        self._struck.setStrikeOut(True)

    def show(self, sheet: Sheet, afresh: bool = False) -> None:
        """Keeps the selection and the scroll position, unless the columns are others."""
        rows = _rows_on_show(sheet)
        if afresh or sheet.roles != self.sheet.roles:
            self.beginResetModel()
            self.sheet, self._rows, self.marks = sheet, rows, None
            self.endResetModel()
            return
        before, self.sheet = self.sheet, sheet
        if before is sheet:
            return
        if rows > self._rows:
            self.beginInsertRows(TOP, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        elif rows < self._rows:
            self.beginRemoveRows(TOP, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()
        last = len(sheet.columns) - 1
        self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, last))
        if list(map(self._heading, before.columns)) != list(map(self._heading, sheet.columns)):
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, last)

    def describe(self, columns: Iterable[Column]) -> None:
        """Their names and units go in the headings of the columns that have none."""
        described = {c.role: (c.name, c.unit) for c in columns if c.role != EXTRA}
        if described != self._described:
            self._described = described
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)

    def mark(self, marks: Marks) -> None:
        """Not as dataChanged, which would wipe out what is being typed."""
        self.marks = marks
        self.marked.emit()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def text(self, row: int, column: int) -> str:
        cells = self.sheet.columns[column].cells
        return cells[row] if row < len(cells) else ""

    def look(self, index: Index) -> CellLook:
        """A status is shown as what it is taken to mean, however it was typed."""
        row, place = index.row(), index.column()
        column, text = self.sheet.columns[place], self.text(row, place)[:_SHOWN_CHARACTERS]
        severity = ""
        if self.marks is not None and self.marks.is_bad(row, column.role):
            severity = "error" if text.strip() else "warning"  # a gap is no mistake
        elif column.role in STATUS_ROLES:
            text = _STATE_WORDS.get(parse_state(text), text)
        words = _CENTRE if column.role in _CENTRED or column.is_groups else _LEFT
        struck = row in self.sheet.left_out
        ink = "error" if severity else ""
        if struck or column.role == EXTRA:
            ink = "muted"
        return CellLook(text, _RIGHT if column.holds_numbers else words, ink, struck, severity)

    def reason(self, index: Index) -> str:
        """Why the cell is marked, as a sentence; empty if it is not."""
        if not index.isValid() or self.marks is None:
            return ""
        reason = self.marks.reason(index.row(), self.sheet.columns[index.column()].role)
        return reason[:1].upper() + reason[1:]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        if role == Role.DisplayRole:
            return self.look(index).text
        if role == Role.EditRole:
            return self.text(index.row(), index.column())
        if role == Role.ToolTipRole:
            return tooltip(self.reason(index))
        return self.reason(index) if role == Role.AccessibleDescriptionRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role != Role.EditRole or not index.isValid():
            return False
        if (text := str(value).strip()) != self.text(index.row(), index.column()):
            self.edited.emit(self.sheet.with_cells({index.column(): {index.row(): text}}), "typing")
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role == Role.FontRole and section in self.sheet.left_out:
                return self._struck
            return str(section + 1) if role == Role.DisplayRole else None
        if section >= len(self.sheet.columns):
            return None
        if role == Role.ToolTipRole:
            return tooltip(self.meaning(section))
        return self._heading(self.sheet.columns[section]) if role == Role.DisplayRole else None

    def meaning(self, column: int) -> str:
        role = self.sheet.columns[column].role
        if role == EXTRA:
            return "This column is kept with the data, but not analysed."
        if self.sheet.columns[column].is_groups:
            return "The unit’s group, such as its supplier or lot. Their lives are compared."
        roles = PROFILE_ROLES if self.of_profiles else ROLES | MEASUREMENT_ROLES
        return roles["stress" if stress_number(role) else role][1]

    def _heading(self, column: Column) -> str:
        """Its role, over the user's own header, by which messages name it."""
        name, unit = self._described.get(column.role, ("", ""))
        column = replace(column, name=column.name or name, unit=column.unit or unit)
        label = "Group" if column.is_groups else role_label(column.role)
        if column.role == EXTRA:
            return f"{column.title[:40]}\n({label.lower()})"
        plain = (label, column.role, f"{label} ({column.unit})")
        if text_key(column.title) not in map(text_key, plain):
            adds = column.unit and text_key(column.unit) not in text_key(column.title)
            return f"{label}\n{column.title[:40]}" + (f" ({unit_text(column)})" if adds else "")
        label = column.name[:40] or label
        gap = "\n" if len(label) > _SHORT_HEADING else " "
        return f"{label}{gap}({unit_text(column)})" if column.unit else label


def _rows_on_show(sheet: Sheet) -> int:
    return min(len(sheet) + SPARE_ROWS, MAX_ROWS)
