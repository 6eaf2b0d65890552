"""What every page shares: the document, the worker, and the result of each analysis."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from altcore.data.checks import table_from_sheet
from altcore.data.measurements import Table
from altcore.data.sheet import Sheet
from altcore.messages import InputError
from altcore.reporting.elements import CHECKS_SECTION, Report, Section
from altcore.spec import Model, Settings
from altcore.storage.sections import SavedSection, sections_for
from altgui.project.departure import departure
from altgui.project.document import Document, Inputs
from altgui.runtime.crash import log
from altgui.runtime.worker import Worker

if TYPE_CHECKING:
    from altcore.analysis.result import Result
    from altcore.reporting.summary.overlay import Overlay

LANE, CHECKS_LANE, OVERLAY_LANE = "analysis", "checks", "overlay"


@dataclass(eq=False)
class Outcome:
    """One stage of a run, with the inputs that it came from."""

    inputs: Inputs
    result: "Result"
    report: Report
    attached: dict[str, Section] = field(default_factory=dict)
    final: bool = False  # set once its run has come to the end
    checks: Section | None = None  # as far as they have got; attached once they are finished


def outcomes(inputs: Inputs, table: Table) -> Iterator[Outcome]:
    """The analysis job. The imports are slow, and so happen on its thread."""
    from altcore.analysis.run import stages
    from altcore.reading.unit_check import check_units
    from altcore.reporting.build import reports

    assert inputs.model is not None
    check_units(inputs.sheet, inputs.model)
    for result in stages(table, inputs.model, inputs.settings):
        for report in reports(result, sheet=inputs.sheet):
            yield Outcome(inputs, result, report)


def final_result(inputs: Inputs) -> "Result":
    """With no work spent on reporting the stages before it."""
    from altcore.analysis.run import run
    from altcore.reading.unit_check import check_units

    assert inputs.model is not None
    table = table_from_sheet(inputs.sheet)
    check_units(inputs.sheet, inputs.model)
    return run(table, inputs.model, inputs.settings)


def final_report(inputs: Inputs) -> Report:
    from altcore.reporting.build import build_report

    return build_report(final_result(inputs))


def _check_stages(result: "Result") -> Iterator[Section]:
    from altcore.reporting.checks.review import check_stages

    return (stage.section for stage in check_stages(result))


class Workspace(QObject):
    result_changed = Signal()  # another stage, analysis or project, or `out_of_date` has flipped
    state_changed = Signal()  # `running` or `error`
    attached_changed = Signal()
    checks_changed = Signal()
    overlay_changed = Signal()  # or the work on it has ended
    departed = Signal(str)  # a result is not the one that was saved with these inputs
    # What pages ask of the window.
    page_requested = Signal(str)
    model_requested = Signal()
    test_requested = Signal(object, object, object)
    data_refused = Signal(object)

    def __init__(self, document: Document, worker: Worker, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document, self.worker = document, worker
        self.out_of_date = False
        self.error = ""  # why the last run failed
        self.overlay: Overlay | None = None  # on the result's plots, in the window and the PDF
        self._outcome: Outcome | None = None
        self._by_analysis: dict[str, Outcome] = {}
        self._running: Inputs | None = None
        self._latest: Outcome | None = None  # of the run in progress
        self._checking: Outcome | None = None
        document.inputs_changed.connect(self._on_inputs)
        document.analyses_changed.connect(self._refresh)
        document.replaced.connect(self._forget)

    @property
    def result(self) -> "Result | None":
        return self._outcome.result if self._outcome else None

    @property
    def report(self) -> Report | None:
        """The result's own report, without what is attached."""
        return self._outcome.report if self._outcome else None

    @property
    def attached(self) -> tuple[Section, ...]:
        """Those worked out since the project was opened, and any others saved in it."""
        if self._outcome is None:
            return ()
        saved = sections_for(self._outcome.result, self.document.sections_of(self._outcome.inputs))
        return tuple(({s.name: s for s in saved} | self._outcome.attached).values())

    @property
    def running(self) -> bool:
        """Whether the current inputs are being analysed."""
        return self._running is not None and self._running == self.document.inputs

    @property
    def complete(self) -> bool:
        """Whether there is a result of the current inputs with no stage still to come."""
        return self._outcome is not None and self._outcome.final and not self.out_of_date

    @property
    def checks(self) -> Section | None:
        """Of the result on show, finished or not."""
        return self._outcome.checks if self._outcome else None

    @property
    def checking(self) -> bool:
        return self._checking is not None

    @property
    def checked(self) -> bool:
        return self._outcome is not None and CHECKS_SECTION in self._outcome.attached

    @property
    def checks_due(self) -> bool:
        """Whether there is a finished fit whose checks are not finished."""
        estimated = self.result is not None and self.result.status != "not-estimable"
        return self.complete and estimated and not self.checked

    def check(self) -> None:
        """Check the model of a finished result. This follows every run by itself."""
        outcome = self._outcome
        if outcome is None or not self.checks_due or self._checking is outcome:
            return

        def receive(section: Section) -> None:
            outcome.checks = section
            self.checks_changed.emit()

        def end(finished: bool) -> None:
            self._checking = None
            if finished:
                self.attach(CHECKS_SECTION, outcome.checks)
            self.checks_changed.emit()

        self._checking = outcome
        self.worker.start(
            CHECKS_LANE,
            lambda: _check_stages(outcome.result),
            receive,
            on_done=lambda: end(True),
            on_error=lambda _: end(False),
            on_cancel=lambda: end(False),
            title="Checking the model",
        )
        self.checks_changed.emit()

    def set_overlay(self, overlay: "Overlay | None") -> None:
        self.overlay = overlay
        self.overlay_changed.emit()

    def report_of(self, inputs: Inputs) -> Report | None:
        """Of any analysis that has been run to its end with these inputs."""
        finished = (outcome for outcome in self._by_analysis.values() if outcome.final)
        return next((outcome.report for outcome in finished if outcome.inputs == inputs), None)

    def run(self) -> None:
        """Analyse the current inputs, or ask for what they lack."""
        inputs, name = self.document.inputs, self.document.analysis.name
        if inputs.model is None:
            self.model_requested.emit()
            return
        table = self.checked_table()
        if table is None:
            return
        self.worker.start(
            LANE,
            lambda: outcomes(inputs, table),
            lambda outcome: self._receive(name, outcome),
            on_done=self._finish,
            on_error=lambda message: self._set_state(None, message if self.running else ""),
            on_cancel=lambda: self._set_state(None),
            title="Fitting the model",
        )
        self._set_state(inputs)

    def checked_table(self) -> Table | None:
        """The data, or None once the user has been taken to what is wrong with them."""
        try:
            return self.document.table()
        except InputError as error:
            self.data_refused.emit(error)
            return None

    def adopt(self, model: Model, settings: Settings | None = None) -> None:
        self.document.set_model(model, settings or self.document.analysis.settings)
        self.page_requested.emit("results")
        self.run()

    def attach(self, key: str, section: Section | None, *, save: bool = False) -> None:
        """Add a section to this result's report, or take it out again."""
        if self._outcome is None or self._outcome.attached.get(key) is section:
            return
        if section is not None:
            self._outcome.attached[key] = section
            if save:
                saved = SavedSection.of(section, self._outcome.result)
                self.document.store_section(self._outcome.inputs, saved)
        else:
            del self._outcome.attached[key]
        self.attached_changed.emit()

    def start_test(self, sheet: Sheet, model: Model | None, settings: Settings) -> None:
        """Replace the project with a new one, if the user agrees."""
        self.test_requested.emit(sheet, model, settings)

    def _receive(self, name: str, outcome: Outcome) -> None:
        if self._latest is not None and self._latest.result is outcome.result:
            outcome.attached = self._latest.attached
        self._latest = outcome
        same = [n for n, old in self._by_analysis.items() if old.inputs == outcome.inputs]
        self._by_analysis.update(dict.fromkeys([name, *same], outcome))
        self._refresh()

    def _finish(self) -> None:
        outcome, self._latest = self._latest, None
        assert outcome is not None
        outcome.final = True
        found, saved = outcome.result.to_dict(), self.document.analysis.result
        if saved and self.running and (text := departure(saved, found)):
            self.departed.emit(text)
        self.document.store_result(outcome.inputs, found)
        log.info("Analysis finished: %s", outcome.result.status)
        self.check()
        self._set_state(None)

    def _set_state(self, running: Inputs | None, error: str = "") -> None:
        self._running, self.error = running, error
        self.state_changed.emit()

    def _on_inputs(self) -> None:
        self._refresh()
        self._set_state(self._running)

    def _forget(self) -> None:
        self.worker.cancel(LANE)
        self._by_analysis.clear()
        self._on_inputs()

    def _refresh(self) -> None:
        """Show a result of these very inputs if there is one, else this analysis's last."""
        inputs, name = self.document.inputs, self.document.analysis.name
        own = self._by_analysis.get(name)
        known = [own, *self._by_analysis.values()]
        match = next((o for o in known if o is not None and o.inputs == inputs), None)
        if match is not None:
            self._by_analysis[name] = match
        names = {analysis.name for analysis in self.document.analyses}
        self._by_analysis = {n: o for n, o in self._by_analysis.items() if n in names}
        shown = match or own, match is None and own is not None
        if shown != (self._outcome, self.out_of_date):
            self._outcome, self.out_of_date = shown
            self.worker.cancel(CHECKS_LANE)
            self.check()
            self.result_changed.emit()
