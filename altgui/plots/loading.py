"""Loads pyqtgraph in steps, without running its `__init__`.

That imports some 130 modules at one go, which freezes the window for a tenth of a second. We need
about twenty, and all that they want of `__init__` is its options.
"""

import os
import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec, module_from_spec

_OPTIONS = {
    "antialias": True,
    "crashWarning": False,
    "enableExperimental": False,
    "foreground": "k",
    "leftButtonPan": True,
    "mouseRateLimit": 100,
    "segmentedLineMode": "auto",
    "useCupy": False,
    "useNumba": False,
}
# pyqtgraph looks up every class in these as it loads.
_QT = ("QtCore", "QtGui", "QtWidgets")
# Each after those that it imports, so that no step is long.
_PARTS = (
    "PySide6.QtOpenGL",
    "PySide6.QtOpenGLWidgets",
    "PySide6.QtTest",
    "importlib.resources",
    "pyqtgraph.Qt",
    "pydoc",
    "pyqtgraph.debug",
    "pyqtgraph.functions",
    "xml.etree.ElementTree",
    "pyqtgraph.graphicsItems.GraphicsWidget",
    "pyqtgraph.graphicsItems.ViewBox",
    "pyqtgraph.graphicsItems.PlotCurveItem",
    "pyqtgraph.graphicsItems.ScatterPlotItem",
)


def loading() -> Iterator[None]:
    if _PARTS[-1] in sys.modules:
        return
    for name in _QT:
        module = import_module(f"PySide6.{name}")
        for member in dir(module):
            getattr(module, member)
            yield
    open_pyqtgraph()
    for name in _PARTS:
        import_module(name)
        yield


def open_pyqtgraph() -> None:
    """Bound to PySide6, even where another Qt binding is installed."""
    if "pyqtgraph" in sys.modules:
        return
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    spec = find_spec("pyqtgraph")
    if spec is None:
        raise ModuleNotFoundError("No module named 'pyqtgraph'", name="pyqtgraph")
    package = module_from_spec(spec)
    vars(package)["getConfigOption"] = _OPTIONS.__getitem__
    sys.modules["pyqtgraph"] = package
