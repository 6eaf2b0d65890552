"""The first screen of a result: its pictures, a small table, and the verdict of the checks."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QVBoxLayout, QWidget

from altcore.reporting.elements import Plot, Report
from altcore.reporting.summary.overlay import Overlay, overlaid
from altgui.plots.use_line import UseLineSlider
from altgui.plots.view import PlotView
from altgui.results.checks_card import ChecksCard
from altgui.results.table import FoldedTable
from altgui.runtime.steps import Steps
from altgui.ui.layouts import arranged_once
from altgui.ui.widgets import tooltip

_WIDE = 1080
_SHARES = (4, 4, 3)  # of the width; the third picture, the posterior, needs least
_BOLD, _CHOOSER_WIDTH = 1.15, 120  # bold text is that much wider; pixels


class SummaryPlot(PlotView):
    """A plot with a menu of those that can take its place."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__(compact=True)
        self.choice = ""  # the name of the plot that the user asked for
        self.slider = UseLineSlider(self)
        self.menu = QMenu(self)
        self._chooser = QToolButton(self, autoRaise=True)
        self._chooser.setAccessibleName("Other plots")
        self._chooser.setToolTip("Show another plot here")
        self._chooser.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._chooser.setProperty("role", "menu")
        self._chooser.setMenu(self.menu)
        self.drawn.connect(self._place_chooser)

    def offer(self, plots: tuple[Plot, ...], usual: Plot) -> Plot:
        """Returns the one to show."""
        shown = next((plot for plot in plots if plot.name == self.choice), usual)
        self.menu.clear()
        for plot in plots:
            action = self.menu.addAction(plot.title.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(plot is shown)
            action.triggered.connect(partial(self._choose, plot.name))
        self._chooser.setVisible(len(plots) > 1)
        return shown

    def _choose(self, name: str, _checked: bool = False) -> None:
        self.choice = name
        self.chosen.emit()

    def _place_chooser(self) -> None:
        title = self.fontMetrics().horizontalAdvance(self.plot.title if self.plot else "")
        has_room = _BOLD * title + _CHOOSER_WIDTH < self.width()
        self._chooser.setText("Other plots" if has_room else "")
        self._chooser.adjustSize()
        self._chooser.move(self.width() - self._chooser.width() - 10, 3)
        self._chooser.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_chooser()


class SummaryView(QWidget):
    use_adopted = Signal(int, float)

    def __init__(self) -> None:
        super().__init__()
        self._report: Report | None = None
        self._overlay: Overlay | None = None
        self._wide = True
        self.steps = Steps(self)
        self.setAccessibleName("Summary")
        self.pictures: list[SummaryPlot] = []
        self._above, self._below, self._column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        self._column.setContentsMargins(14, 8, 14, 10)
        self._column.setSpacing(8)
        self._column.addLayout(self._above, 1)
        self._column.addLayout(self._below)
        self._column.addStretch(0)

    def building(self) -> Iterator[None]:
        """To be run before anything else."""
        for share in _SHARES:
            picture = SummaryPlot()
            picture.chosen.connect(self._refresh)
            picture.slider.adopted.connect(self.use_adopted)
            self._above.addWidget(picture, share)
            self.pictures.append(picture)
            yield
        self.table, self.checks = FoldedTable(self), ChecksCard()
        self._below.addWidget(self.table, 5, Qt.AlignmentFlag.AlignTop)
        self._below.addWidget(self.checks, 3)
        yield

    def add_on_top(self, widget: QWidget) -> None:
        self._column.insertWidget(0, widget)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow window the table gets the whole width, and the checks a line under it."""
        wide = self.width() >= _WIDE
        direction = QHBoxLayout.Direction
        self._below.setDirection(direction.LeftToRight if wide else direction.TopToBottom)
        self.checks.signs.setVisible(wide)
        if wide != self._wide:
            self._wide = wide
            self._refresh()

    @property
    def ready(self) -> bool:
        return not self.steps.running

    def set_report(self, report: Report | None) -> None:
        self._report = report
        self._refresh()

    def set_overlay(self, overlay: Overlay | None) -> None:
        if overlay is not None or self._overlay is not None:
            self._overlay = overlay
            self._refresh()

    def _refresh(self) -> None:
        """What has no successor goes at once, or it would come back with some later result."""
        summary = self._report.summary if self._report else None
        table = summary.table if summary else None
        plots: list[Plot | None] = [*summary.plots] if summary else []
        if len(plots) == len(self.pictures) and not self._wide:
            plots[1] = None  # no room for three; it stays in each picture's menu
        shown = {p: plot for p, plot in zip(self.pictures, plots, strict=False) if plot}
        with arranged_once(self._column):
            if table is not None:
                self.table.set_table(table)
            self.table.setVisible(table is not None)
            for picture in self.pictures:
                picture.setVisible(picture in shown)
                if picture not in shown:
                    picture.set_plot(None)
                    picture.set_hint("")
        self.steps.start(self._fill(shown))

    def _fill(self, shown: dict[SummaryPlot, Plot]) -> Iterator[None]:
        on_offer = self._report.plots if self._report else ()
        for picture, usual in shown.items():
            plot = self._overlaid(picture.offer(on_offer, usual))
            picture.set_hint(plot.note)
            picture.read_out.setToolTip(tooltip(plot.note))
            if plot is not picture.plot:
                picture.set_plot(plot)
            yield

    def _overlaid(self, plot: Plot) -> Plot:
        return plot if self._overlay is None else overlaid(plot, self._overlay)
