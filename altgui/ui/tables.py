"""What the tables in the window and on paper share."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt

from altcore.data.sheet import Column
from altcore.spec import TEMPERATURE_UNITS

Index = QModelIndex | QPersistentModelIndex
TOP = QModelIndex()
Role = Qt.ItemDataRole


def unit_text(column: Column) -> str:
    return TEMPERATURE_UNITS.get(column.unit, column.unit[:20])


def on_two_lines(header: str) -> str:
    """Broken after a comma if it has one, and as near to the middle as may be."""
    spaces = [i for i, character in enumerate(header) if character == " "]
    breaks = [i for i in spaces if header[i - 1] == ","] or spaces
    if not breaks:
        return header
    middle = min(breaks, key=lambda i: abs(2 * i - len(header)))
    return f"{header[:middle]}\n{header[middle + 1 :]}"
