"""An open project: the side bar, and the page that it has chosen."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QStackedWidget, QVBoxLayout, QWidget

from altgui.grid.page import DataPage
from altgui.project.workspace import Workspace
from altgui.shell.page_host import PageHost
from altgui.shell.pages import PAGES
from altgui.ui import theme
from altgui.ui.icons import line_icon
from altgui.ui.widgets import Banner, listing

TITLES = {"data": "Data"} | {page.key: page.title for page in PAGES}
_HELP = {"data": "data"} | {page.key: page.help for page in PAGES}


class ProjectView(QWidget):
    page_changed = Signal()

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self.side_bar, self.note = self._side_bar(), Banner()
        self.note.add_button("Hide", self.note.hide)
        column, row = QVBoxLayout(), QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.side_bar)
        row.addLayout(column, 1)
        self._stack = QStackedWidget()
        column.addWidget(self.note)
        column.addWidget(self._stack, 1)

        self.data_page = DataPage(workspace.document, self._stack)
        picks = self.data_page.picks
        picks.picked.connect(self._name_row)
        picks.opened.connect(lambda: self.show_page("data"))
        self.hosts = {page.key: PageHost(page, workspace, picks) for page in PAGES}
        for widget in (self.data_page, *self.hosts.values()):
            self._stack.addWidget(widget)
        self._tint()
        theme.notifier().changed.connect(self._tint)

    @property
    def page(self) -> str:
        return list(TITLES)[self._stack.currentIndex()]

    @property
    def help_page(self) -> str:
        return _HELP[self.page]

    @property
    def follows_result(self) -> bool:
        return any(page.needs_result for page in PAGES if page.key == self.page)

    def show_page(self, key: str) -> None:
        self.side_bar.setCurrentRow(list(TITLES).index(key))
        self.hosts.get(key, self.data_page).setFocus()

    def _name_row(self, row: int) -> None:
        if self.page != "data":
            how = "Double-click the point, or press Enter, to go to it."
            self.data_page.message.emit(f"Row {row} is selected in the grid. {how}")

    def _side_bar(self) -> QListWidget:
        bar = listing("Pages", TITLES.values(), "navigation")
        bar.setIconSize(QSize(20, 20))
        bar.setFixedWidth(max(map(bar.fontMetrics().horizontalAdvance, TITLES.values())) + 72)
        bar.setCurrentRow(0)
        bar.currentRowChanged.connect(self._turn)
        return bar

    def _turn(self, index: int) -> None:
        self.data_page.commit_edit()
        self.note.hide()
        self._stack.setCurrentIndex(index)
        self.page_changed.emit()

    def _tint(self) -> None:
        for index, key in enumerate(TITLES):
            self.side_bar.item(index).setIcon(line_icon(key, "muted"))
