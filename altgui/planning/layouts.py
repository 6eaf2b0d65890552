"""Arranging the widgets of the planning forms."""

from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget


def remove(widget: QWidget) -> None:
    """Later, since one of its own buttons may have asked for this."""
    widget.hide()
    widget.deleteLater()


def stacked(holder: QWidget, *parts: QWidget, margin: int = 0) -> QVBoxLayout:
    column = QVBoxLayout(holder)
    column.setContentsMargins(margin, margin, margin, margin)
    column.setSpacing(8)
    for part in parts:
        column.addWidget(part)
    return column


def beside(*parts: QWidget, stretch: bool = True) -> QWidget:
    """Side by side, level at the bottom, so that a button lines up with captioned fields."""
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        row.addWidget(part, alignment=Qt.AlignmentFlag.AlignBottom)
    if stretch:
        row.addStretch(1)
    return holder


def order_tabs(holder: QWidget) -> None:
    """As the fields are laid out: Qt's own order is that in which they were made."""
    stops = [w for w in _laid_out(holder) if w.focusPolicy() & Qt.FocusPolicy.TabFocus]
    for first, second in pairwise(stops):
        QWidget.setTabOrder(first, second)


def _laid_out(node: Any) -> list[QWidget]:
    layout = node.layout()
    if layout is None:
        return [node]
    items = [layout.itemAt(i) for i in range(layout.count())]
    children = [item.widget() or item.layout() for item in items]
    return [widget for child in children if child is not None for widget in _laid_out(child)]
