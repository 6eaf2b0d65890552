"""A form beside the results of running it, with progress, Cancel and export."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QSplitter,
    QStackedWidget,
    QWidget,
)

from altcore.reporting.elements import Report
from altcore.storage.project import ReportOptions
from altgui.project.workspace import Workspace
from altgui.results.view import ResultsView
from altgui.ui.layouts import beside, stacked
from altgui.ui.widgets import Banner, ElidedLabel, button, label, scrolling

_FORM_WIDTH = 330
Stages = Callable[[], Generator[Any, None, None]]


class RunPanel(QSplitter):
    run_requested = Signal()
    state_changed = Signal()

    def __init__(
        self, workspace: Workspace, lane: str, form: QWidget, verb: str, hint: str
    ) -> None:
        super().__init__(childrenCollapsible=False)
        self._worker, self._lane = workspace.worker, lane
        self._document = workspace.document
        self.result: Any = None
        self.inputs: object = None  # of the result
        self.running = False
        self.run = button(verb, self.run_requested.emit, primary=True)
        self.cancel = button("Cancel", self.stop)
        self.pdf = button("PDF…", self._show_pdf)
        self.xlsx = button("Excel…", self._save_workbook)
        self.csv = button("CSV…", self._show_csv)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedWidth(140)
        self.status, self.fault = ElidedLabel(role="muted"), Banner("error")
        self.view = ResultsView()
        self.view.rerun_requested.connect(self.run_requested)
        self.addWidget(self._left(form))
        self.addWidget(self._right(hint))
        self.setStretchFactor(1, 1)
        self.setSizes([_FORM_WIDTH, 2 * _FORM_WIDTH])
        self._explain()

    def _left(self, form: QWidget) -> QWidget:
        holder, buttons = QWidget(self), beside(self.run, self.cancel)
        form.setContentsMargins(12, 12, 8, 0)
        buttons.setContentsMargins(12, 0, 8, 10)
        stacked(holder, scrolling(form), buttons)
        return holder

    def _right(self, hint: str) -> QWidget:
        holder, waiting, bottom = QWidget(self), label(hint, "muted"), QWidget()
        waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        waiting.setMargin(80)
        self._stack = QStackedWidget(holder)
        self._stack.addWidget(waiting)
        self._stack.addWidget(self.view)
        self.actions_row = QHBoxLayout(bottom)
        self.actions_row.setContentsMargins(12, 0, 12, 10)
        for widget in (self.bar, self.status, self.pdf, self.xlsx, self.csv):
            self.actions_row.addWidget(widget, int(widget is self.status))
        column = stacked(holder, self.fault)
        column.addWidget(self._stack, 1)
        column.addWidget(bottom)
        return holder

    def keyPressEvent(self, event: QKeyEvent) -> None:
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if entered and isinstance(self.focusWidget(), QLineEdit):
            self.run.click()
        else:
            super().keyPressEvent(event)

    @property
    def usable(self) -> bool:
        """Whether the results on show are of the forms as they stand, and no longer changing."""
        return self.result is not None and not self.running and not self.view.stale

    def start(
        self, inputs: object, stages: Stages, report: Callable[[Any], Report], title: str
    ) -> None:
        def job() -> Iterator[tuple[Any, Report]]:
            # Closed at once on a cancel, which is what ends the worker processes.
            with closing(stages()) as results:
                for result in results:
                    yield result, report(result)

        self._worker.start(
            self._lane,
            job,
            self._receive,
            on_done=lambda: self._end(""),
            on_error=lambda message: self._end("", message),
            on_cancel=lambda: self._end("Stopped."),
            on_progress=self._advance,
            title=title,
        )
        self.clear(stop=False)
        self.inputs, self.running = inputs, True
        self._advance(title, 0.0)
        self._explain()

    def export(self, kind: str) -> bool:
        """Export the results as "pdf", "xlsx" or "csv", if there are any."""
        if self.usable:
            {"pdf": self.pdf, "xlsx": self.xlsx, "csv": self.csv}[kind].click()
        return self.usable

    def stop(self) -> None:
        self._worker.cancel(self._lane)

    def clear(self, stop: bool = True) -> None:
        if stop:
            self.stop()
        self.result = self.inputs = None
        self.view.set_stale(False)
        self._end("")

    def compare(self, inputs: object) -> None:
        """Mark the results as out of date unless they are of these inputs."""
        self.view.set_stale(self.inputs is not None and inputs != self.inputs)
        self._explain()

    def _receive(self, stage: tuple[Any, Report]) -> None:
        self.result = stage[0]
        self.view.set_report(stage[1])
        self._explain()

    def _advance(self, activity: str, fraction: float) -> None:
        self.status.setText(activity)
        self.bar.setValue(round(1000 * fraction))

    def _end(self, status: str, fault: str = "") -> None:
        self.running = False
        self.status.setText(status)
        self.fault.show_message(fault)
        self._explain()

    def _explain(self) -> None:
        self._stack.setCurrentIndex(int(self.result is not None))
        self.bar.setVisible(self.running)
        self.cancel.setEnabled(self.running)
        self.run.setEnabled(not self.running or self.view.stale)
        for export in (self.pdf, self.xlsx, self.csv):
            export.setEnabled(self.usable)
        self.state_changed.emit()

    def _show_pdf(self) -> None:
        """The title and notes of the project's report are about its data, and so are left out."""
        from altgui.report.dialog import PdfDialog

        report, usual = self.view.report, self._document.project.report
        assert report is not None
        options = ReportOptions(author=usual.author, paper=usual.paper)
        dialog = PdfDialog(report, options, f"{report.title}.pdf", self)
        dialog.accepted.connect(lambda: self.status.setText(f"Saved {dialog.saved_path}"))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _save_workbook(self) -> None:
        from altgui.report.workbook import export_workbook

        report = self.view.report
        assert report is not None
        export_workbook(report, report.title, self, lambda to: self.status.setText(f"Saved {to}"))

    def _show_csv(self) -> None:
        from altgui.report.csv_dialog import CsvDialog

        assert self.view.report is not None
        dialog = CsvDialog(self.view.report, self._worker, self)
        dialog.accepted.connect(lambda: self.status.setText(f"Saved {len(dialog.written)} files"))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
