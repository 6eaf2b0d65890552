"""pyqtgraph, bound to PySide6 even where another Qt binding is installed."""

import os

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol

__all__ = ["drawSymbol", "pg"]
