"""How a cell is drawn and edited."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPolygon
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from altgui.grid.model import SheetModel
from altgui.ui import theme
from altgui.ui.tables import Index

_MOST_CHOICES = 50
_CORNER, _MARGIN = 7, 3  # pixels
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus
_ELIDE, _ONE_LINE = Qt.TextElideMode.ElideRight, Qt.TextFlag.TextSingleLine
_ALWAYS_MOVE = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Enter)
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)


class CellDelegate(QStyledItemDelegate):
    """A column that has names to offer gets a drop-down, which also takes new ones."""

    moved = Signal(object)  # the key that ended an edit
    block_pasted = Signal()

    def __init__(
        self, model: SheetModel, choices: Callable[[str], list[str] | None], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._model, self._choices = model, choices
        self.typing_over = False  # as in a spreadsheet, left and right then leave the cell

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        """Not by Qt's own, which calls into Python seven times for each cell."""
        look, box, palette = self._model.look(index), option.rect, option.palette
        selected = _SELECTED in option.state
        if selected or look.severity:
            fill = palette.highlight() if selected else theme.colour(f"{look.severity}_fill")
            painter.fillRect(box, fill)
        if look.text:
            if selected:
                painter.setPen(palette.highlightedText().color())
            else:
                painter.setPen(theme.colour(look.ink) if look.ink else palette.text().color())
            font = option.font
            font.setStrikeOut(look.struck)
            painter.setFont(font)
            room = box.adjusted(_MARGIN, 0, -_MARGIN, 0)
            text = option.fontMetrics.elidedText(look.text, _ELIDE, room.width())
            painter.drawText(room, look.alignment | _ONE_LINE, text)
        if _FOCUSED in option.state:
            painter.setPen(palette.text().color())
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        if look.severity:  # a mark that needs no colour vision, and shows when selected
            corner = box.topLeft()
            painter.save()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(look.severity))
            points = [corner, corner + QPoint(_CORNER, 0), corner + QPoint(0, _CORNER)]
            painter.drawPolygon(QPolygon(points))
            painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.sheet.columns[index.column()]
        choices = self._choices(column.role)
        editor = QLineEdit(parent) if choices is None else QComboBox(parent)
        if isinstance(editor, QComboBox):
            editor.setEditable(True)
            editor.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            editor.setCompleter(None)  # type: ignore[arg-type]  # it would turn cause 1 into 10
            editor.addItems((choices or [])[:_MOST_CHOICES])
            editor.activated.connect(self._chosen)
        editor.setAccessibleName(f"{column.title}, row {index.row() + 1}")
        return editor

    def _chosen(self) -> None:
        editor = self.sender()
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        text = self._model.text(index.row(), index.column())
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
        line_of(editor).setText(text)
        line_of(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, line_of(editor).text())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.matches(QKeySequence.StandardKey.Paste) and _clipboard_has_block():
                self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)
                self.block_pasted.emit()
                return True
            key, opens_list = event.key(), event.modifiers() & Qt.KeyboardModifier.AltModifier
            if not opens_list and (key in _ALWAYS_MOVE or (self.typing_over and key in _SIDEWAYS)):
                self.commitData.emit(editor)
                self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)
                self.moved.emit(event)
                return True
        return super().eventFilter(editor, event)


def line_of(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line


def _clipboard_has_block() -> bool:
    text = QApplication.clipboard().text().rstrip("\r\n")
    return "\t" in text or "\n" in text
