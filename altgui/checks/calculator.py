"""The calculator, a profiler: the answer and its curves follow as an input is dragged or typed.

Each change is answered twice: at once with provisional bounds, and with the result's own bounds
when the inputs have come to rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from altcore.checking import of_result
from altcore.checking.profiler import Factor, Span
from altcore.checking.questions import QUESTION_KINDS, Question
from altcore.limits import MAX_FIGURES
from altcore.messages import InputError
from altcore.reporting.checks.answers import Reply, reply
from altcore.reporting.checks.profiler import Trace, traces
from altgui.checks.pinned import PinnedList
from altgui.checks.question_form import QuestionForm
from altgui.project.workspace import Workspace
from altgui.ui.labels import line_label, text_label
from altgui.ui.tab_order import order_tabs
from altgui.ui.widgets import Banner, button, card, label, listing, scrolling

if TYPE_CHECKING:
    from altcore.analysis.result import Result

_QUICK_LANE, _SLOW_LANE = "calculator", "calculator's own bounds"
_REST_MILLISECONDS = 250
_HOW = "Drag in a plot, or type under it. Grey is the range tested, and the grey dashes are use."


@dataclass(frozen=True)
class _Reading:
    question: Question
    reply: Reply | str  # text says why there is none
    traces: list[Trace] | None  # None while they are still to come
    settled: bool


def _readings(
    result: "Result", question: Question, spans: dict[Factor, Span]
) -> Iterator[_Reading]:
    """The numbers, and then the numbers with their curves."""
    settled = of_result.bounds_settled(result)
    try:
        found: Reply | str = reply(result, question)
    except InputError as error:
        found = str(error)
    yield _Reading(question, found, None, settled)
    try:
        drawn = traces(result, question, spans, None if isinstance(found, str) else found)
    except InputError:  # the reply has said why
        drawn = []
    yield _Reading(question, found, drawn, settled)


class CalculatorPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._answered: Question | None = None
        self._spans: dict[Factor, Span] = {}
        self._behind = False  # whether an input has changed since the quick job began
        self.settled = False  # whether all that is on show is final
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)

    def building(self) -> Iterator[None]:
        workspace = self._workspace
        self.kinds = listing(
            "Question", (kind.label for kind in QUESTION_KINDS.values()), "choices"
        )
        self.kinds.setSpacing(1)
        self.kinds.setFixedWidth(self.kinds.sizeHintForColumn(0) + 24)
        self._about = label(role="muted")
        self.subject, self.value = text_label(role="muted"), text_label(role="title")
        self.bounds, self.caution = text_label(), Banner("warning")
        self.provisional = label("Provisional bounds", "badge", wrap=False)
        # On a small screen, the caution itself is out of sight under the plots.
        self._warned = label("See the caution below", "badge", wrap=False)
        self.pin_button = button("Pin to the report", self.pin, primary=True)
        self.pinned = PinnedList(workspace)
        yield
        body, plots = self._lay_out()
        yield
        self.form = QuestionForm()
        self.form.setMinimumHeight(20 * self.fontMetrics().lineSpacing())
        yield
        plots.insertWidget(0, self.form, 1)
        order_tabs(body)
        self._show_text()
        yield
        self._rest.timeout.connect(self._settle)
        self.form.changed.connect(self._ask)
        self.kinds.currentRowChanged.connect(self._set_kind)
        workspace.result_changed.connect(self._follow)
        workspace.document.analyses_changed.connect(self._follow_pins)
        workspace.document.replaced.connect(self.form.forget)
        self.kinds.setCurrentRow(0)
        yield
        self._take_result()

    def _lay_out(self) -> tuple[QWidget, QVBoxLayout]:
        """Gives what scrolls, and the place in it for the form."""
        answer = card()
        lines = QGridLayout(answer)
        lines.setContentsMargins(14, 10, 14, 10)
        lines.setVerticalSpacing(4)
        lines.setColumnStretch(0, 1)
        lines.addWidget(self.subject, 0, 0)
        lines.addWidget(self._warned, 0, 1, 1, 2, Qt.AlignmentFlag.AlignRight)
        lines.setRowMinimumHeight(0, self._warned.sizeHint().height() + 6)
        lines.addWidget(self.value, 1, 0)
        lines.addWidget(self.provisional, 1, 1, Qt.AlignmentFlag.AlignVCenter)
        lines.addWidget(self.pin_button, 1, 2, Qt.AlignmentFlag.AlignVCenter)
        lines.addWidget(self.bounds, 2, 0, 1, 3)
        # Room for what comes and goes, so that the plots stay still under the pointer.
        line = self.fontMetrics().lineSpacing()
        self.bounds.setMinimumHeight(2 * line)
        plots = card()
        inside = QVBoxLayout(plots)
        inside.addWidget(line_label(_HOW))
        below = QWidget()
        below.setMinimumHeight(7 * line)
        rest = QVBoxLayout(below)
        rest.setContentsMargins(0, 0, 0, 0)
        rest.addWidget(self.caution)
        rest.addWidget(self.pinned)
        rest.addStretch(1)
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(6, 0, 8, 0)
        column.setSpacing(8)
        for widget in (answer, plots, below):
            column.addWidget(widget, int(widget is plots))
        side = QVBoxLayout()
        side.addWidget(label("Question", "strong"))
        side.addWidget(self.kinds)
        side.addWidget(self._about)
        side.addStretch(1)
        self._about.setFixedWidth(self.kinds.width())
        self.kinds.setFixedHeight((self.kinds.sizeHintForRow(0) + 2) * len(QUESTION_KINDS) + 10)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 12, 4, 8)
        row.addLayout(side)
        row.addWidget(scrolling(body), 1)
        return body, inside

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._rest.stop()  # or a job could start after the window has closed

    def _set_kind(self, row: int) -> None:
        name, kind = list(QUESTION_KINDS.items())[row]
        self._about.setText(kind.description)
        self.form.set_kind(name)

    def _take_result(self) -> None:
        if (result := self._workspace.result) is not None:
            self._spans = of_result.spans(result)
            self.form.set_result(result, self._spans)

    def _follow(self) -> None:
        if self.isVisible():
            self._take_result()
        self._workspace.worker.cancel(_QUICK_LANE)
        self._ask()
        self._follow_pins()

    def _follow_pins(self) -> None:
        if self.isVisible():
            self.pinned.refresh()
            self._enable_pin()

    def _ask(self) -> None:
        """A quick job is left to finish, or a steady drag would never see an answer."""
        worker = self._workspace.worker
        worker.cancel(_SLOW_LANE)
        self._rest.stop()
        self._answered, self.settled = None, False
        self._behind = worker.is_running(_QUICK_LANE)
        if not self.isVisible():
            return
        asked = self._asked()
        if asked is None:
            worker.cancel(_QUICK_LANE)
        elif not self._behind:
            quick, question, spans = of_result.at_once(asked[0]), asked[1], self._spans
            worker.call(
                _QUICK_LANE,
                lambda: list(_readings(quick, question, spans))[-1],
                self._show,
                on_done=self._go_on,
                on_error=self._refuse,
            )

    def _go_on(self) -> None:
        if self._behind:
            self._ask()
        elif not self.settled and self.isVisible():
            self._rest.start()

    def _settle(self) -> None:
        asked, spans = self._asked(), self._spans
        if asked is not None and of_result.bounds_settled(asked[0]):
            self._workspace.worker.start(
                _SLOW_LANE, lambda: _readings(*asked, spans), self._show, on_error=self._refuse
            )

    def _asked(self) -> "tuple[Result, Question] | None":
        """None, with the reason on show, where there is nothing to answer."""
        result = self._workspace.result
        try:
            if result is None or self._workspace.out_of_date:
                raise InputError("Run the analysis again for an answer.")
            return result, self.form.question()
        except InputError as error:
            self._refuse(str(error))
            return None

    def _refuse(self, reason: str) -> None:
        self._show_text(bounds=reason)
        self.form.show_traces([])
        self._answered, self.settled = None, True
        self._enable_pin()

    def _show(self, reading: _Reading) -> None:
        found = reading.reply
        if isinstance(found, str):
            self._show_text(bounds=found)
        else:
            first, *others = found.figures
            lines = (first.bounds, *(f"{other.subject}: {other}" for other in others), found.remark)
            bounds = "\n".join(filter(None, lines))
            self._show_text(first.value, first.subject, bounds, found.caution)
            self.provisional.setVisible(not reading.settled)
        if reading.traces is not None:
            self.form.show_traces(reading.traces)
        if not self._behind:
            self._answered = None if isinstance(found, str) else reading.question
            self.settled = reading.settled and reading.traces is not None
            self._enable_pin()

    def _show_text(
        self, value: str = "", subject: str = "", bounds: str = "", caution: str = ""
    ) -> None:
        for line, text in ((self.value, value), (self.subject, subject), (self.bounds, bounds)):
            line.setText(text)
        self.caution.show_message(caution)
        self._warned.setVisible(bool(caution))
        if not value:
            self.provisional.hide()

    def _enable_pin(self) -> None:
        pinned = self._workspace.document.analysis.questions
        known = self._answered is not None and self._answered.stored() in pinned
        self.pin_button.setEnabled(
            self._answered is not None and not known and len(pinned) < MAX_FIGURES
        )
        self.pin_button.setText("Pinned" if known else "Pin to the report")

    def pin(self) -> None:
        document = self._workspace.document
        if self._answered is not None:
            document.set_questions([*document.analysis.questions, self._answered.stored()])
