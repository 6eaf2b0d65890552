"""Small widgets that every page uses. Text is always plain: it may hold what users typed."""

import html
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import shiboken6
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QPushButton,
    QScrollArea,
    QStyledItemDelegate,
    QWidget,
)


def label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    """`role` is one of title, heading, strong, muted, error and formula."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


class _Note(QLabel):
    def sizeHint(self) -> QSize:
        # Qt's hint is for a narrow column of text, and a form keeps that height at any width.
        return QSize(super().sizeHint().width(), self.fontMetrics().height())


def note(text: str = "", role: str = "muted") -> QLabel:
    """A sentence or formula under a field of a form."""
    widget = _Note(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    widget.setText(text)
    widget.setProperty("role", role)
    return widget


def button(text: str, slot: Callable[[], object], primary: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("role", "primary" if primary else "")
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: slot())
    return widget


def card() -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    """Room is left for the title bar, which the window manager adds."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(16, 48)))


def combo(choices: Mapping[Any, str], name: str) -> QComboBox:
    """Shows the values of `choices`; `currentData()` gives the key."""
    box = QComboBox()
    box.setAccessibleName(name)
    box.setMaxVisibleItems(20)
    box.setItemDelegate(QStyledItemDelegate(box))  # its own ignores the style sheet's padding
    refill(box, choices)
    return box


def narrow(box: QComboBox, characters: int) -> QComboBox:
    """Keep a long choice from widening the page. The list that drops down still shows it all."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(characters)
    box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 24, 700))
    return box


def refill(box: QComboBox, choices: Mapping[Any, str]) -> None:
    """Replace the choices without signals, keeping the current one if it is still there."""
    current, blocked = box.currentData(), box.blockSignals(True)
    box.clear()
    for key, text in choices.items():
        box.addItem(text, key)
    select(box, current)
    box.blockSignals(blocked)


def select(box: QComboBox, key: object) -> None:
    """Choose `key`, or else the first choice."""
    keys = [box.itemData(index) for index in range(box.count())]
    box.setCurrentIndex(keys.index(key) if key in keys else 0)


def tooltip(text: str) -> str:
    """Tooltips guess whether they hold markup, so give them markup that shows `text`."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def polishing(holder: QWidget) -> Iterator[None]:
    """Style and measure its parts one by one. Showing it would do them all at one go."""
    for part in reversed(holder.findChildren(QWidget)):
        if shiboken6.isValid(part):
            part.ensurePolished()
            part.sizeHint()
            yield


class ElidedLabel(QLabel):
    """One line of plain text. With too little room it ends at a sentence, or else is cut short."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setText(text)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = _shortened(self.text(), self.fontMetrics(), self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


def _shortened(text: str, metrics: QFontMetrics, width: int) -> str:
    sentences = text.split(". ")
    starts = (". ".join(sentences[:count]) + ". …" for count in range(len(sentences) - 1, 0, -1))
    fitting = (start for start in (text, *starts) if metrics.horizontalAdvance(start) <= width)
    return next(fitting, metrics.elidedText(text, Qt.TextElideMode.ElideRight, width))


class Banner(QFrame):
    """A coloured strip of kind info, warning or error. Hidden while it has nothing to say."""

    def __init__(self, kind: str = "info") -> None:
        super().__init__()
        self.setProperty("role", kind)
        self._label = label()
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(12, 6, 8, 6)
        self._row.addWidget(self._label, 1)
        self.hide()

    def text(self) -> str:
        return self._label.text()

    def show_message(self, text: str, kind: str | None = None) -> None:
        if kind:
            restyle(self, "role", kind)
        self._label.setText(text)
        self.setAccessibleName(text)
        self.setVisible(bool(text))

    def add_button(self, text: str, slot: Callable[[], object]) -> QPushButton:
        widget = button(text, slot)
        self._row.addWidget(widget)
        return widget


def row_of(*parts: QWidget | str, stretch: bool = False) -> QWidget:
    """Widgets side by side, with muted words between. With `stretch`, they keep to the left."""
    container = QWidget()
    row = QHBoxLayout(container)
    row.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        row.addWidget(label(part, "muted", wrap=False) if isinstance(part, str) else part)
    if stretch:
        row.addStretch(1)
    return container


def text_field(name: str, text: str, placeholder: str) -> QLineEdit:
    field = QLineEdit(text, placeholderText=placeholder)
    field.setAccessibleName(name)
    return field


def listing(name: str, entries: Iterable[str], role: str) -> QListWidget:
    """`role` is navigation, for a side bar, choices, or ticks."""
    widget = QListWidget()
    widget.setProperty("role", role)
    widget.setAccessibleName(name)
    widget.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    widget.ensurePolished()  # or its rows are laid out without the style sheet's padding
    widget.addItems(list(entries))
    return widget


def check_box(text: str, checked: bool) -> QCheckBox:
    box = QCheckBox(text)
    box.setChecked(checked)
    return box
