"""Arranging the widgets of a form."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QVBoxLayout,
    QWidget,
)

LABEL_GAP = 14  # pixels between a label and its field


def remove(widget: QWidget) -> None:
    """Later, since one of its own buttons may have asked for this."""
    widget.hide()
    widget.deleteLater()


@contextmanager
def arranged_once(layout: QLayout) -> Iterator[None]:
    """For many changes together. Qt lays the window out again for each part that is shown."""
    was_enabled = layout.isEnabled()
    layout.setEnabled(False)
    try:
        yield
    finally:
        layout.setEnabled(was_enabled)
        layout.invalidate()


def form(parent: QVBoxLayout | QWidget) -> QFormLayout:
    layout = QFormLayout(parent) if isinstance(parent, QWidget) else QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    layout.setHorizontalSpacing(LABEL_GAP)
    if isinstance(parent, QVBoxLayout):
        parent.addLayout(layout)
    return layout


def align_labels(*holders: QWidget) -> None:
    """Make forms that stand one under another look like one."""
    own = Qt.FindChildOption.FindDirectChildrenOnly
    inside = (widget for holder in holders for widget in holder.findChildren(QLabel, options=own))
    labels = [widget for widget in inside if not widget.wordWrap()]  # notes wrap
    width = max((widget.sizeHint().width() for widget in labels), default=0)
    for widget in labels:
        widget.setMinimumWidth(width)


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


class Columns(QWidget):
    """Parts in as many equal columns as have room to be `least` pixels wide."""

    def __init__(self, parts: Sequence[QWidget], least: int) -> None:
        super().__init__()
        self._parts, self._least, self._count = parts, least, 0
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(8)
        self._grid.setSizeConstraint(QGridLayout.SizeConstraint.SetNoConstraint)
        self._arrange(1)

    def set_parts(self, parts: Sequence[QWidget]) -> None:
        """Parts that are left out stay as they are: their owner hides them."""
        for part in self._parts:
            self._grid.removeWidget(part)
        self._parts, self._count = parts, 0
        self._fit()

    def minimumSizeHint(self) -> QSize:
        return QSize(self._least, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        most = max(self.width() // self._least, 1)
        rows = max(math.ceil(len(self._parts) / most), 1)
        self._arrange(math.ceil(len(self._parts) / rows))  # so that the last row is well filled

    def _arrange(self, count: int) -> None:
        if count == self._count:
            return
        self._count = count
        for index, part in enumerate(self._parts):
            self._grid.removeWidget(part)
            self._grid.addWidget(part, *divmod(index, count))
        for column in range(self._grid.columnCount()):
            self._grid.setColumnStretch(column, int(column < count))
