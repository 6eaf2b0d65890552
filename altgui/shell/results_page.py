"""The results view, kept in step with the workspace."""

from collections.abc import Iterator
from dataclasses import replace

from altcore.reporting.elements import Report
from altcore.reporting.summary.overlay import Overlay
from altgui.planning.constants_request import ConstantsRequest
from altgui.project.document import Inputs
from altgui.project.workspace import OVERLAY_LANE, Workspace, final_report
from altgui.results.view import ResultsView
from altgui.ui.widgets import combo, label, narrow, refill, row_of


class ResultsPage(ResultsView):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._overlaid: tuple[Inputs, Report | None] | None = None  # no report while it is fitted

    def building(self) -> Iterator[None]:
        workspace, self._summary = self._workspace, self.add_summary()
        yield from self._summary.building()
        self.overlay = narrow(combo({"": "Nothing"}, "Overlay another analysis"), 14)
        self.overlay_fault = label(role="error", wrap=False)
        self._overlay_row = row_of(self.overlay_fault, "Overlay", self.overlay)
        self._overlay_row.setContentsMargins(0, 0, 14, 0)
        self.tabs.setCornerWidget(self._overlay_row)
        self.request = ConstantsRequest()
        self._summary.add_on_top(self.request)
        yield
        self.request.given.connect(workspace.adopt)
        workspace.result_changed.connect(self._follow)
        workspace.attached_changed.connect(self._follow)
        workspace.checks_changed.connect(self._follow_checks)
        workspace.state_changed.connect(self._follow_checks)
        workspace.overlay_changed.connect(lambda: self._summary.set_overlay(workspace.overlay))
        workspace.document.analyses_changed.connect(self._list_analyses)
        self.overlay.currentIndexChanged.connect(self._follow_overlay)
        self.rerun_requested.connect(workspace.run)
        self.suggestion_taken.connect(workspace.adopt)
        self._summary.use_adopted.connect(self._adopt_use)
        self._summary.checks.details_requested.connect(self._open_checks)
        self._follow()
        yield from self._summary.steps.remaining()

    def _follow(self) -> None:
        workspace = self._workspace
        if self.report is not workspace.report:
            self.set_report(workspace.report)
        if self.report is not None:
            self.show_warnings(self.report.with_cautions(*workspace.attached).warnings)
        cautions = [finding for section in workspace.attached for finding in section.cautions]
        self.show_suggestions([finding.suggestion for finding in cautions if finding.suggestion])
        self.request.set_result(None if workspace.out_of_date else workspace.result)
        self.set_stale(workspace.out_of_date)
        self._follow_checks()
        self._list_analyses()

    def _follow_checks(self) -> None:
        workspace, card = self._workspace, self._summary.checks
        card.setVisible(workspace.result is not None and workspace.result.status != "not-estimable")
        if workspace.checked:
            unfinished = ""
        elif workspace.checking:
            unfinished = "Checking the model…"
        else:
            unfinished = "The checks follow the fit" if workspace.running else "Not checked"
        card.show_findings(workspace.checks.findings if workspace.checks else (), unfinished)

    def _open_checks(self) -> None:
        self._workspace.page_requested.emit("checks")

    def _adopt_use(self, index: int, value: float) -> None:
        model = self._workspace.document.analysis.model
        assert model is not None
        stresses = list(model.stresses)
        stresses[index] = replace(stresses[index], use=value)
        self._workspace.adopt(replace(model, stresses=tuple(stresses)))

    def _list_analyses(self) -> None:
        document = self._workspace.document
        others = [a.name for a in document.analyses if a.model and a.name != document.analysis.name]
        refill(self.overlay, {"": "Nothing"} | {name: name for name in others})
        self._overlay_row.setVisible(bool(others))
        self._follow_overlay()

    def _follow_overlay(self) -> None:
        workspace, document = self._workspace, self._workspace.document
        other = next((a for a in document.analyses if a.name == self.overlay.currentData()), None)
        if other is None or workspace.out_of_date:
            workspace.worker.cancel(OVERLAY_LANE)
            self._overlaid = None
            self.overlay_fault.clear()
            workspace.set_overlay(None)
            return
        inputs = Inputs(document.sheet, other.model, other.settings)
        if self._overlaid is None or self._overlaid[0] != inputs:
            self._fetch(inputs, other.name)
        report = self._overlaid[1] if self._overlaid else None
        workspace.set_overlay(
            Overlay(document.analysis.name, report, other.name) if report else None
        )

    def _fetch(self, inputs: Inputs, name: str) -> None:
        """The other analysis's report, which is worked out if it has not been run on these data."""
        worker, known = self._workspace.worker, self._workspace.report_of(inputs)
        worker.cancel(OVERLAY_LANE)
        self._overlaid = inputs, known
        self.overlay_fault.clear()

        ended = self._workspace.overlay_changed.emit

        def receive(report: Report) -> None:
            self._overlaid = inputs, report
            self._follow_overlay()

        def fail(message: str) -> None:
            self.overlay_fault.setText("It cannot be fitted: open it to see why.")
            ended()

        if known is None:
            title = f"Fitting “{name}”"
            worker.call(
                OVERLAY_LANE,
                lambda: final_report(inputs),
                receive,
                on_done=ended,
                on_error=fail,
                on_cancel=ended,
                title=title,
            )
