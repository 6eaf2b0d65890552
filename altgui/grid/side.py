"""What stands beside the grid: the plot of its data, and the counts at each level."""

from weakref import ref

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from altcore.data.checks import Checked
from altcore.spec import Model
from altgui.grid.view import GridView
from altgui.importing.counts import CountsView
from altgui.plots.data_plot import data_plot
from altgui.plots.view import PlotView
from altgui.ui.layouts import stacked
from altgui.ui.widgets import label

_NO_PLOT = (
    "Your data are plotted here as you type.\n\n"
    "Are they in an Excel or CSV file? Drop it here, or choose File ▸ Open."
)
_MOST_COUNTS = 7  # rows on show; more scroll
_GAP, _HEIGHT_BELOW = 12, 230  # pixels
_LEAST_GRID = 170  # pixels of height; with less, the plot gives way
_DOWN, _ACROSS = QBoxLayout.Direction.TopToBottom, QBoxLayout.Direction.LeftToRight


class GridAndSide(QWidget):
    """The grid is as wide as its columns. With no room beside it, the rest goes underneath."""

    def __init__(self, grid: GridView, *under_counts: QWidget) -> None:
        super().__init__()
        self._grid, self._side = grid, QWidget()
        self._shown: tuple[ref[Checked], Model | None] | None = None
        self.plot, self.counts = PlotView(compact=True), CountsView()
        self._no_plot, numbers = label(_NO_PLOT, "placeholder"), QWidget()
        self._no_plot.setAlignment(Qt.AlignmentFlag.AlignCenter)
        stacked(numbers, self.counts, *under_counts).addStretch()
        self._inner, self._outer = QBoxLayout(_DOWN, self._side), QBoxLayout(_ACROSS, self)
        for layout in (self._inner, self._outer):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(_GAP)
        self._outer.setSizeConstraint(QBoxLayout.SizeConstraint.SetNoConstraint)
        for part in (self.plot, self._no_plot, numbers):
            self._inner.addWidget(part, int(part is not numbers))
        self._outer.addWidget(grid)
        self._outer.addWidget(self._side)
        grid.horizontalHeader().sectionResized.connect(self._share)
        grid.cells.modelReset.connect(self._share)

    def show_data(self, checked: Checked, model: Model | None) -> None:
        if self._shown and self._shown[0]() is checked and self._shown[1] == model:
            return
        self._shown = ref(checked), model
        plot, counts = data_plot(checked, model), self.counts
        self.plot.set_plot(plot)
        self._share()
        counts.show_counts(checked)
        rows = min(counts.model().rowCount(), _MOST_COUNTS)
        heading = counts.horizontalHeader().sizeHint().height()
        counts.setFixedHeight(heading + rows * counts.verticalHeader().defaultSectionSize() + 3)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.counts.minimumWidth() + self.plot.minimumWidth() + _GAP, _HEIGHT_BELOW)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share()

    def _share(self) -> None:
        grid, room = self._grid, self.width() - _GAP
        wanted = grid.horizontalHeader().length() + grid.verticalHeader().sizeHint().width()
        wanted += grid.verticalScrollBar().sizeHint().width() + _GAP
        beside = room - wanted >= self.counts.minimumWidth()
        plotted = beside or self.height() >= _HEIGHT_BELOW + _LEAST_GRID
        self.plot.setVisible(plotted and self.plot.plot is not None)
        self._no_plot.setVisible(plotted and self.plot.plot is None)
        below = _HEIGHT_BELOW if plotted else 0
        self._outer.setDirection(_ACROSS if beside else _DOWN)
        self._inner.setDirection(_DOWN if beside else _ACROSS)
        self._outer.setStretch(0, wanted if beside else max(self.height() - below, 1))
        self._outer.setStretch(1, room - wanted if beside else below)
