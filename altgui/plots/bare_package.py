"""Opens pyqtgraph without running its `__init__`.

That imports some 130 modules at one go, which freezes the window for a tenth of a second. We need
about twenty, and they can now be imported one at a time. All that they want of `__init__` is its
options.
"""

import os
import sys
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
