"""The main window: it joins the document, the worker, the pages and the commands."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSettings, QTimer, qVersion
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QStackedWidget

from altcore.data.measurements import Table
from altcore.messages import InputError
from altcore.version import __version__
from altgui.identity import NAME
from altgui.project.document import Document, Inputs
from altgui.project.recovery import Autosave, offer_recovery
from altgui.project.workspace import Workspace
from altgui.runtime.crash import log_path
from altgui.runtime.steps import Steps
from altgui.runtime.worker import Worker
from altgui.shell.analysis_bar import AnalysisBar
from altgui.shell.exports import Exports
from altgui.shell.file_commands import FileCommands
from altgui.shell.help import HelpWindow
from altgui.shell.menus import Menus
from altgui.shell.preload import Preloader
from altgui.shell.project_view import ProjectView
from altgui.shell.start_page import StartPage
from altgui.shell.status_bar import StatusBar
from altgui.ui import dialogs, theme
from altgui.ui.icons import program_icon
from altgui.ui.widgets import polishing, resize_within_screen, scrolling


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.theme_mode = str(QSettings().value("theme", "system"))
        self._apply_theme()
        self.document = Document(self)
        self.worker = Worker(self)
        self.workspace = Workspace(self.document, self.worker, self)
        self.preloader = Preloader(self.worker, self)
        self._opening = Steps(self)
        self._stack = QStackedWidget()
        self.setCentralWidget(self._stack)  # while empty: a new parent restyles all that it holds
        self.view = ProjectView(self.workspace, self._stack)
        self.status = StatusBar(self.worker)
        self.files = FileCommands(self.workspace, self.view, self)
        self.exports = Exports(self.workspace, self)
        self.menus = Menus(self)
        self.bar = AnalysisBar(self.document, self.menus.commands)
        self.start_page = StartPage(self.files, self.menus.commands["tutorial"].trigger)
        self.autosave = Autosave(self.document, self.view.data_page.pending_sheet, parent=self)
        self._stack.addWidget(scrolling(self.start_page))
        self._stack.addWidget(self.view)
        self.addToolBar(self.bar)
        self.setStatusBar(self.status)
        self.setWindowIcon(program_icon())
        self.setAcceptDrops(True)
        self._connect()
        self._restore_geometry()
        self._show_project(False)

    @property
    def has_project(self) -> bool:
        return self._stack.currentWidget() is self.view

    def begin(self, file: Path | None = None) -> None:
        """What can wait until the window is on the screen."""
        self.preloader.start(lambda: self.start_page.draw_examples(self.worker))
        offer_recovery(self, self.document, self.autosave)
        if file is not None:
            self.files.open(file)

    def run(self) -> None:
        if self.document.analysis.model is not None and not self.view.follows_result:
            self.view.show_page("results")
        self.workspace.run()

    def run_page(self) -> None:
        """A page with work of its own, as Planning has, runs that."""
        if not self._page_does("run"):
            self.run()

    def choose_model(self) -> None:
        table = self.workspace.checked_table()
        if table is not None and not self._opening.running:
            self._opening.start(self._opening_wizard(self.document.inputs, table))

    def _opening_wizard(self, inputs: Inputs, table: Table) -> Iterator[None]:
        from altgui.wizard.wizard import ModelWizard

        wizard = ModelWizard(inputs.sheet, table, inputs.model, inputs.settings, self)

        def finish(code: int) -> None:
            if code == QDialog.DialogCode.Accepted:
                self.document.set_model(wizard.draft.model, wizard.draft.settings)
                self.run()
            wizard.deleteLater()

        wizard.finished.connect(finish)
        wizard.helpRequested.connect(lambda: HelpWindow.of(wizard).open_page(wizard.help_page))
        yield
        wizard.restart()
        yield from polishing(wizard)
        wizard.open()

    def export(self, kind: str) -> None:
        """A page with results of its own, as Planning has, exports those."""
        if not self._page_does("export", kind):
            self.exports.start(kind)

    def add_analysis(self) -> None:
        suggestion = f"Analysis {len(self.document.analyses) + 1}"
        prompt = "It starts as a copy of the current one. Name:"
        if name := dialogs.ask_text(self, "New analysis", prompt, suggestion):
            self.document.add_analysis(name)
            if not self.document.sheet.is_empty:
                self.choose_model()

    def rename_analysis(self) -> None:
        if name := dialogs.ask_text(self, "Rename analysis", "Name:", self.document.analysis.name):
            self.document.rename_analysis(name)

    def set_theme(self, mode: str) -> None:
        self.theme_mode = mode
        QSettings().setValue("theme", mode)
        self._apply_theme()

    def show_help(self, page: str = "") -> None:
        current = self.view.help_page if self.has_project else "tutorial"
        HelpWindow.of(self).open_page(page or current)

    def show_about(self) -> None:
        text = (
            f"{NAME} {__version__}\nAccelerated life testing, with no network.\n\n"
            f"Built on Qt {qVersion()}, which is used under the LGPL.\nLog: {log_path()}"
        )
        dialogs.show_info(self, f"About {NAME}", text)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        QSettings().setValue("geometry", self.saveGeometry())
        self.hide()  # at once, while the threads come to an end
        self.preloader.stop()
        self._opening.stop()
        self.worker.shutdown()
        self.autosave.close()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(_dropped_file(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.accept()
            # Later: the file manager waits for this handler, and a question would hold it up.
            QTimer.singleShot(0, self, lambda: self.files.open(path))

    def _page_does(self, command: str, *arguments: str) -> bool:
        host = self.view.hosts.get(self.view.page)
        own = getattr(host.content, command, None) if host else None
        return bool(own and own(*arguments))

    def _connect(self) -> None:
        workspace, view = self.workspace, self.view
        self.document.replaced.connect(self._show_project)
        self.document.state_changed.connect(self._retitle)
        self.files.closed.connect(lambda: self._show_project(False))
        workspace.page_requested.connect(view.show_page)
        workspace.model_requested.connect(self.choose_model)
        workspace.test_requested.connect(self.files.start_test)
        workspace.departed.connect(lambda text: view.note.show_message(text, "warning"))
        workspace.data_refused.connect(self._show_bad_data)
        for source in (self.files.message, self.exports.message, view.data_page.message):
            source.connect(self.status.say)
        self.exports.saved.connect(self.status.offer)
        self.autosave.failed.connect(self.status.showMessage)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

    def _show_project(self, shown: bool = True) -> None:
        self.view.note.hide()
        self._stack.setCurrentIndex(int(shown))
        self.bar.setVisible(shown)
        if shown:
            self.view.show_page("data")
        self.menus.refresh()
        self._retitle()

    def _show_bad_data(self, error: InputError) -> None:
        self.view.show_page("data")
        self.view.data_page.show_error(error)
        dialogs.show_error(self, "The data cannot be analysed yet", str(error))

    def _retitle(self) -> None:
        # [*] is where Qt marks unsaved changes; doubled, it stands for itself.
        title = self.document.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*]" if self.has_project else f"[*]{NAME}")
        self.setWindowModified(self.document.dirty)

    def _apply_theme(self) -> None:
        theme.apply(self.theme_mode)

    def _restore_geometry(self) -> None:
        stored = QSettings().value("geometry")
        if not (isinstance(stored, QByteArray) and self.restoreGeometry(stored)):
            resize_within_screen(self, 1360, 860)


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
