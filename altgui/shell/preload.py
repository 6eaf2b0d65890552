"""Imports, off the GUI thread, of what the first analysis and the first plot will need."""

from collections.abc import Iterator
from importlib import import_module

_MODULES = (
    "altcore.files.reader",
    "altcore.analysis.run",
    "altgui.wizard.wizard",
    "altcore.reporting.build",
    "altgui.results.view",
    "altgui.plots.canvas",
    "altgui.report.dialog",
)


def preload() -> Iterator[str]:
    for name in _MODULES:
        import_module(name)
        yield name
