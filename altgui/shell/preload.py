"""Imports, off the GUI thread, of what the first analysis, plot and page will need."""

import gc
from collections.abc import Iterator
from importlib import import_module

from altgui.worker import Worker

_MODULES = (
    "altcore.files.reader",
    "altcore.analysis.run",
    "altgui.wizard.wizard",
    "altcore.reporting.build",
    "altgui.results.view",
    "altgui.plots.canvas",
    "altgui.report.dialog",
    "arviz_stats.base",  # the first posterior would wait for it, and could not be cancelled
    "altgui.checks.calculator",
    "altgui.checks.compare",
    "altgui.checks.model_checks",
    "altgui.checks.bounds_check",
    "altgui.planning.page",
)


def preload(worker: Worker) -> None:
    # What is imported lives for ever; frozen, it is not gone through at every collection.
    worker.start("preload", _imports, lambda _: gc.freeze())


def _imports() -> Iterator[str]:
    for name in _MODULES:
        import_module(name)
        yield name
