"""Export to PDF and CSV, of nothing but a finished result of the data and model on show."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from altcore.reporting.elements import Report, Section
from altgui.workspace import Workspace


class Exports(QObject):
    message = Signal(str)

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self._waiting: Callable[[Report], None] | None = None
        workspace.state_changed.connect(self._resume)

    def pdf(self) -> None:
        self._when_complete(self._show_pdf)

    def csv(self) -> None:
        self._when_complete(self._show_csv)

    def _when_complete(self, export: Callable[[Report], None]) -> None:
        workspace = self._workspace
        if not workspace.complete and not workspace.running:
            workspace.page_requested.emit("results")
            workspace.run()
        self._waiting = export
        if workspace.running:
            self.message.emit("The export will open when the analysis is finished.")
        self._resume()

    def _resume(self) -> None:
        workspace = self._workspace
        if self._waiting is None or workspace.running:
            return
        export, self._waiting = self._waiting, None
        if workspace.complete:
            self._with_answers(export)

    def _with_answers(self, export: Callable[[Report], None]) -> None:
        """Pinned questions are answered afresh, and that takes the worker."""
        workspace, document = self._workspace, self._workspace.document
        result, questions = workspace.result, document.analysis.questions

        def answer() -> tuple[Section, ...]:
            from altcore.reporting.checks.answers import pinned_sections

            assert result is not None
            return pinned_sections(result, questions)

        def finish(answers: tuple[Section, ...]) -> None:
            same = workspace.result is result and document.analysis.questions == questions
            if same and workspace.complete and workspace.report is not None:
                export(workspace.report.with_sections(*answers, *workspace.attached))
            else:
                self.message.emit("The analysis changed, so nothing was exported.")

        if questions:
            workspace.worker.call("answers", answer, finish, title="Preparing the report")
        else:
            finish(())

    def _show_pdf(self, report: Report) -> None:
        from altgui.report.dialog import PdfDialog

        document = self._workspace.document
        dialog = PdfDialog(report, document.project.report, f"{document.title}.pdf", self._window)

        def finish() -> None:
            document.set_report(dialog.options)
            if dialog.saved_path:
                self.message.emit(f"Saved {dialog.saved_path}")
            dialog.deleteLater()

        dialog.finished.connect(finish)
        dialog.open()

    def _show_csv(self, report: Report) -> None:
        from altgui.report.csv_dialog import CsvDialog

        dialog = CsvDialog(report, self._workspace.worker, self._window)

        def finish() -> None:
            if dialog.written:
                count, folder = len(dialog.written), dialog.written[0].parent
                self.message.emit(f"Saved {count} CSV files in {folder}")
            dialog.deleteLater()

        dialog.finished.connect(finish)
        dialog.open()
