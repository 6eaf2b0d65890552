"""All that we use of pyqtgraph."""

# ruff: noqa: E402
from altgui.plots.loading import open_pyqtgraph

open_pyqtgraph()

from pyqtgraph.functions import arrayToQPath
from pyqtgraph.graphicsItems.GraphicsItem import GraphicsItem
from pyqtgraph.graphicsItems.GraphicsWidget import GraphicsWidget
from pyqtgraph.graphicsItems.PlotCurveItem import PlotCurveItem
from pyqtgraph.graphicsItems.ScatterPlotItem import ScatterPlotItem, drawSymbol
from pyqtgraph.graphicsItems.ViewBox import ViewBox
from pyqtgraph.GraphicsScene import GraphicsScene

__all__ = [
    "GraphicsItem",
    "GraphicsScene",
    "GraphicsWidget",
    "PlotCurveItem",
    "ScatterPlotItem",
    "ViewBox",
    "arrayToQPath",
    "drawSymbol",
]
