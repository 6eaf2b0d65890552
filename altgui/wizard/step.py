"""What all pages of the wizard share."""

from typing import ClassVar, Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLineEdit,
    QVBoxLayout,
    QWidget,
    QWizardPage,
)

from altcore.messages import InputError
from altgui.ui.widgets import Banner, label, scrolling
from altgui.wizard.draft import WizardDraft


class Owner(Protocol):
    """The wizard, as its pages see it."""

    draft: WizardDraft
    had_model: bool
    wants_fixed: bool
    wants_plans: bool

    def refresh(self) -> None: ...
    def step_after(self, step: "Step") -> int: ...


class Step(QWizardPage):
    """A page is built from the draft each time that it is entered, and every edit goes back."""

    name: ClassVar[str]  # in the list of steps
    question: ClassVar[str]
    help: ClassVar[str] = "models"

    def __init__(self, wizard: Owner) -> None:
        super().__init__()
        self.owner = wizard
        self.fault = Banner("warning")
        self._area = scrolling(QWidget())
        self._ready = False
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 0, 0)
        column.addWidget(label(self.question, "heading"))
        column.addWidget(self._area, 1)
        column.addWidget(self.fault)

    @property
    def draft(self) -> WizardDraft:
        return self.owner.draft

    def applies(self) -> bool:
        return True

    def build(self, body: QVBoxLayout) -> None:
        """Make the widgets, showing the draft."""
        raise NotImplementedError

    def explain(self) -> None:
        """Bring the sentences and the dependent widgets in line with the choices."""

    def write(self) -> WizardDraft:
        """The draft with this page's choices. Raises InputError."""
        return self.draft

    def check(self) -> None:
        """Raise InputError if the draft, as written, cannot go on from this page."""

    def enter(self) -> None:
        self._ready = False
        content = QWidget()
        body = QVBoxLayout(content)
        body.setContentsMargins(0, 6, 6, 0)
        body.setSpacing(10)
        if old := self._area.takeWidget():
            old.deleteLater()  # later, since one of its widgets may have called this
        self._area.setWidget(content)  # while it is empty, or all in it would be styled again
        content.hide()
        self.build(body)
        body.addStretch()
        self.watch(content)
        self._ready = True
        self.edited()
        content.show()
        if gap := self.first_gap():
            gap.setFocus()
        else:
            self._focus_first(content)

    def first_gap(self) -> QWidget | None:
        """A field that has to be filled in, where that need not be the page's first."""
        return None

    @staticmethod
    def _focus_first(content: QWidget) -> None:
        widget = content.nextInFocusChain()
        while widget is not None and widget is not content:
            tabbed = widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            if tabbed and content.isAncestorOf(widget) and widget.isVisibleTo(content):
                widget.setFocus()
                return
            widget = widget.nextInFocusChain()

    def watch(self, container: QWidget) -> None:
        for field in container.findChildren(QLineEdit):
            field.textChanged.connect(self.edited)
        for box in container.findChildren(QComboBox):
            box.currentIndexChanged.connect(self.edited)
        for switch in container.findChildren(QAbstractButton):
            switch.toggled.connect(self.edited)

    def edited(self) -> None:
        if not self._ready:
            return
        self._ready = False  # `explain` may set widgets
        try:
            self.explain()
            self.owner.draft = self.write()
            self.check()
        except InputError as error:
            self.fault.show_message(str(error))
        else:
            self.fault.show_message("")
        finally:
            self._ready = True
        self.owner.refresh()
        self.completeChanged.emit()

    def isComplete(self) -> bool:
        return self._ready and not self.fault.text()

    def nextId(self) -> int:
        return self.owner.step_after(self)
