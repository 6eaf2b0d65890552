"""The wizard: its pages in order, the list of steps, and when it may be finished."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QListWidgetItem, QWidget, QWizard

from altcore.data.measurements import Table
from altcore.data.sheet import Sheet
from altcore.messages import InputError
from altcore.spec import Model, Settings
from altgui.runtime.steps import Steps
from altgui.ui.widgets import listing, resize_within_screen, restyle
from altgui.wizard.dependence import DependenceStep
from altgui.wizard.distribution import DistributionStep
from altgui.wizard.draft import first_draft
from altgui.wizard.fixed import FixedStep
from altgui.wizard.kind import KindStep
from altgui.wizard.methods import MethodsStep
from altgui.wizard.plans import PlansStep, plans_in_force
from altgui.wizard.posterior import PosteriorStep
from altgui.wizard.priors import PriorsStep
from altgui.wizard.step import Step
from altgui.wizard.stresses import StressStep
from altgui.wizard.summary import SummaryStep
from altgui.wizard.wear import PathStep, WearStep

_STEPS: tuple[type[Step], ...] = (
    KindStep,
    WearStep,
    StressStep,
    PathStep,
    DistributionStep,
    DependenceStep,
    MethodsStep,
    PlansStep,
    FixedStep,
    PriorsStep,
    PosteriorStep,
    SummaryStep,
)
_Button = QWizard.WizardButton


class ModelWizard(QWizard):
    """Once accepted, `draft` holds the chosen model and settings."""

    def __init__(
        self,
        sheet: Sheet,
        table: Table,
        model: Model | None,
        settings: Settings,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.draft = first_draft(sheet, table, model, settings)
        self.had_model = model is not None
        self.wants_fixed = bool(self.draft.model.fixed)
        # Rows show most plans in full, but not all that a progressive one intended.
        progressive = any(plan and plan.scheme for plan in plans_in_force(self.draft).values())
        self.wants_plans = bool(self.draft.settings.plans) or progressive
        self.steps = [kind(self) for kind in _STEPS]
        self._painting = Steps(self)
        self._set_up_frame()
        for step in self.steps:
            self.addPage(step)
        self.setStartId(next(i for i, step in enumerate(self.steps) if step.applies()))
        self.currentIdChanged.connect(self._enter)

    @property
    def step(self) -> Step:
        return self.steps[self.currentId()]

    @property
    def help_page(self) -> str:
        return self.step.help

    def step_after(self, step: Step) -> int:
        later = range(self.steps.index(step) + 1, len(self.steps))
        return next((index for index in later if self.steps[index].applies()), -1)

    def go_to(self, index: int) -> None:
        """As far toward that page as the pages between allow."""
        while self.currentId() > max(index, self.startId()):
            self.back()
        while self.currentId() < index and self.step.isComplete():
            self.next()
        self.step_list.setCurrentRow(self.currentId())

    def refresh(self) -> None:
        """After every edit: the steps that now apply, and whether Run is open."""
        for row, step in enumerate(self.steps):
            self.step_list.setRowHidden(row, not step.applies())
        self.step_list.setCurrentRow(self.currentId())
        self.step.setFinalPage(self._can_run())

    def validateCurrentPage(self) -> bool:
        return self.step.isComplete()

    def _can_run(self) -> bool:
        """A first model is looked through; an existing one can be run from any page."""
        seen = self.had_model or self.currentId() >= _STEPS.index(MethodsStep)
        if not seen or not self.step.isComplete():
            return False
        try:
            self.draft.check()
        except InputError:
            return False
        return True

    def _enter(self, index: int) -> None:
        if index < 0:
            return
        self.setUpdatesEnabled(False)  # a page is slow enough to build, without painting it too
        self._painting.soon(lambda: self.setUpdatesEnabled(True))
        self.step.enter()
        last = self.step is self.steps[-1]
        restyle(self.button(_Button.NextButton), "role", "" if last else "primary")
        restyle(self.button(_Button.FinishButton), "role", "primary" if last else "")

    def _set_up_frame(self) -> None:
        self.setWindowTitle("Choose the model")
        # The same on every system: the native looks ignore the dark theme.
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        options = QWizard.WizardOption
        self.setOptions(
            options.HaveHelpButton
            | options.HaveFinishButtonOnEarlyPages
            | options.HaveNextButtonOnLastPage
        )
        self.setButtonText(_Button.BackButton, "&Back")
        self.setButtonText(_Button.NextButton, "&Next")
        self.setButtonText(_Button.FinishButton, "&Run")
        self.step_list = listing("Steps", (step.name for step in self.steps), "navigation")
        self.step_list.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.step_list.setFixedWidth(self.step_list.sizeHintForColumn(0) + 50)
        self.step_list.itemClicked.connect(self._jump)
        self.step_list.currentRowChanged.connect(self._follow_keys)
        self.setSideWidget(self.step_list)
        QShortcut(QKeySequence("F1"), self, self.helpRequested.emit)
        resize_within_screen(self, 1120, 660)

    def _follow_keys(self, row: int) -> None:
        """The arrow keys turn the pages, and the focus stays in the list for the next press."""
        if self.step_list.hasFocus() and row != self.currentId():
            self.go_to(row)
            self.step_list.setFocus()

    def _jump(self, item: QListWidgetItem) -> None:
        self.go_to(self.step_list.row(item))
