"""Export to PDF, Excel and CSV, of nothing but a finished result of the inputs on show."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from altcore.reporting.elements import CHECKS_SECTION, Report
from altgui.project.workspace import OVERLAY_LANE, Workspace


class Exports(QObject):
    message = Signal(str)
    saved = Signal(str, object)  # what to say, and the file or folder

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self._waiting = ""  # the kind of export that waits for the analysis
        workspace.state_changed.connect(self._resume)
        workspace.checks_changed.connect(self._resume)
        workspace.overlay_changed.connect(self._resume)

    def pdf(self) -> None:
        self.start("pdf")

    def csv(self) -> None:
        self.start("csv")

    def start(self, kind: str) -> None:
        """`kind` is pdf, xlsx or csv. The analysis is run first, if it has to be."""
        workspace = self._workspace
        if not workspace.complete and not workspace.running:
            workspace.page_requested.emit("results")
            workspace.run()
        self._waiting = kind
        if self._unfinished:
            self.message.emit("The export will open when the analysis is finished.")
        self._resume()

    @property
    def _unfinished(self) -> bool:
        workspace = self._workspace
        return workspace.running or workspace.checking or workspace.worker.is_running(OVERLAY_LANE)

    def _resume(self) -> None:
        workspace = self._workspace
        if not self._waiting or self._unfinished:
            return
        kind, self._waiting = self._waiting, ""
        if workspace.complete:
            self._prepare(kind)

    def _prepare(self, kind: str) -> None:
        """Pinned questions are answered afresh, and a PDF's model is checked, on the worker."""
        workspace, document = self._workspace, self._workspace.document
        result, own, attached = workspace.result, workspace.report, workspace.attached
        project, name, questions = document.project, document.name, document.analysis.questions
        overlay = workspace.overlay
        assert result is not None and own is not None

        def assemble() -> tuple[Report, ...]:
            from altcore.reporting.checks.answers import pinned_sections
            from altcore.reporting.summary.overlay import overlaid_report
            from altgui.report.contents import for_pdf, short_for_pdf

            extra = (*pinned_sections(result, questions), *attached)
            if kind != "pdf":
                return (own.with_sections(*extra),)
            full = for_pdf(own.with_sections(*extra), result, project, name)
            if checks := full.section(CHECKS_SECTION):
                extra += (checks,)
            both = full, short_for_pdf(result, extra, project, name)
            return tuple(overlaid_report(one, overlay) for one in both) if overlay else both

        def finish(reports: tuple[Report, ...]) -> None:
            same = workspace.result is result and document.analysis.questions == questions
            if not (same and workspace.complete):
                self.message.emit("The analysis changed, so nothing was exported.")
            elif kind == "pdf":
                self._show_pdf(*reports)
            else:
                (self._save_workbook if kind == "xlsx" else self._show_csv)(*reports)

        if kind == "pdf" or questions:
            workspace.worker.call("answers", assemble, finish, title="Preparing the report")
        else:
            finish((own.with_sections(*attached),))

    def _show_pdf(self, report: Report, short: Report) -> None:
        from altgui.report.dialog import PdfDialog

        document = self._workspace.document
        name = f"{document.title}.pdf"
        dialog = PdfDialog(report, document.project.report, name, self._window, short)

        def finish() -> None:
            document.set_report(dialog.options)
            if dialog.saved_path:
                self.saved.emit(f"Saved {dialog.saved_path}", dialog.saved_path)
            dialog.deleteLater()

        dialog.finished.connect(finish)
        dialog.open()

    def _save_workbook(self, report: Report) -> None:
        from altgui.report.workbook import export_workbook

        name = self._workspace.document.title
        export_workbook(report, name, self._window, lambda to: self.saved.emit(f"Saved {to}", to))

    def _show_csv(self, report: Report) -> None:
        from altgui.report.csv_dialog import CsvDialog

        dialog = CsvDialog(report, self._workspace.worker, self._window)

        def finish() -> None:
            if dialog.written:
                count, folder = len(dialog.written), dialog.written[0].parent
                self.saved.emit(f"Saved {count} CSV files in {folder}", folder)
            dialog.deleteLater()

        dialog.finished.connect(finish)
        dialog.open()
