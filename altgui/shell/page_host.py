"""The frame around a page: it builds the page late, and says when its result is not to be used."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QVBoxLayout, QWidget

from altgui.plots.picking import Picks
from altgui.project.workspace import Workspace
from altgui.runtime.steps import Steps
from altgui.shell.pages import Page
from altgui.ui.widgets import Banner, button, label, polishing

_OUT_OF_DATE = "Out of date: the data or the model have changed since this was worked out."
_UNFINISHED = "This run was stopped before its end. Its bounds may be the rough first ones."


class PageHost(QWidget):
    def __init__(self, page: Page, workspace: Workspace, picks: Picks) -> None:
        super().__init__()
        self._page, self._workspace, self._picks = page, workspace, picks
        self.content: QWidget | None = None
        self._steps = Steps(self)
        self.banner = Banner("warning")
        self._rerun = self.banner.add_button("Run again", workspace.run)
        self._mend = self.banner.add_button("Change the model…", workspace.model_requested.emit)
        self._waiting = label(role="heading", wrap=False)
        self._start = button("Run the analysis", workspace.run, primary=True)
        self._stack = QStackedLayout()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.banner)
        column.addLayout(self._stack, 1)
        self._stack.addWidget(self._placeholder())  # any sooner, it would open as a window
        workspace.result_changed.connect(self._refresh)
        workspace.state_changed.connect(self._refresh)

    @property
    def picks(self) -> Picks | None:
        """For its plots. An old result's rows may no longer be the grid's."""
        return None if self._workspace.out_of_date else self._picks

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _placeholder(self) -> QWidget:
        widget = QWidget()
        column = QVBoxLayout(widget)
        column.setSpacing(12)
        column.addStretch(2)
        for part in (self._waiting, self._start):
            column.addWidget(part, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch(3)
        return widget

    def _build(self) -> Iterator[None]:
        """Out of sight, so that the page appears whole."""
        content = self._page.factory(self._workspace)
        self._stack.addWidget(content)
        yield
        if hasattr(content, "building"):
            yield from content.building()
        yield from polishing(content)
        self.content = content
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        workspace = self._workspace
        ready = workspace.result is not None or not self._page.needs_result
        if ready and self.content is None and not self._steps.running:
            self._steps.start(self._build())
        self._stack.setCurrentIndex(int(ready and self.content is not None))
        self._start.setVisible(not (ready or workspace.running or workspace.error))
        if not self._page.needs_result:
            return
        lacking = "" if ready else "No result yet"
        self._waiting.setText("Fitting the model…" if workspace.running else lacking)
        self._mend.setVisible(bool(workspace.error))
        self._rerun.setVisible(not workspace.error and not workspace.running)
        self.banner.show_message(self._caution(), "error" if workspace.error else "warning")

    def _caution(self) -> str:
        workspace = self._workspace
        out_of_date = workspace.out_of_date and not self._page.marks_out_of_date
        if workspace.error:
            return f"{workspace.error} {_OUT_OF_DATE if out_of_date else ''}".strip()
        if workspace.out_of_date:
            return _OUT_OF_DATE if out_of_date else ""
        stopped = workspace.result is not None and not workspace.complete and not workspace.running
        return _UNFINISHED if stopped else ""
