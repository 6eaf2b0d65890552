"""Loads, once the window is up, what the first analysis, plot and page would have to wait for.

Whatever touches Qt is loaded on the GUI thread, in steps. PySide makes each class at its first
use, and crashes if another thread meets one that is half made.
"""

import gc
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module

from PySide6.QtCore import QObject, QTimer

from altcore.progress import checkpoint
from altgui.plots.loading import loading
from altgui.runtime.steps import Steps
from altgui.runtime.worker import Worker

_WITHOUT_QT = (
    "altcore.reading.reader",
    "altcore.analysis.run",
    "altcore.reporting.build",
    "altcore.checking.of_result",
    "altcore.reporting.checks.profiler",
    "altcore.reporting.planning.plan",
    "altcore.reporting.planning.study",
    "altcore.reporting.planning.demonstration",
    "altcore.storage.checkpoint",
)
_PAGES = (
    "altgui.plots.canvas",
    "altgui.model_editor.options",
    "altgui.wizard.distribution",
    "altgui.wizard.wizard",
    "altgui.results.view",
    "altgui.shell.results_page",
    "altgui.report.dialog",
    "altgui.report.contents",
    "altgui.checks.calculator",
    "altgui.checks.compare",
    "altgui.planning.editor",
    "altgui.planning.page",
    "altgui.planning.demonstration_page",
)
_FREEZE_MILLISECONDS = 50


class Preloader(QObject):
    def __init__(self, worker: Worker, parent: QObject) -> None:
        super().__init__(parent)
        self._worker, self._steps = worker, Steps(self)
        # What is imported lives for ever. Frozen, it is not gone through in search of garbage.
        self._freezing = QTimer(self, interval=_FREEZE_MILLISECONDS)
        self._freezing.timeout.connect(self._freeze)

    @property
    def running(self) -> bool:
        return self._steps.running or self._worker.is_running("preload")

    def start(self, then: Callable[[], object]) -> None:
        """`then` may start other jobs. Any sooner, they would slow the steps that load plots."""
        self._steps.start(self._load_plots(then))
        self._freezing.start()

    def stop(self) -> None:
        self._steps.stop()
        self._freezing.stop()

    def _freeze(self) -> None:
        gc.freeze()
        if not self.running:
            self._freezing.stop()

    def _load_plots(self, then: Callable[[], object]) -> Iterator[object]:
        yield from loading()
        then()
        self._worker.call(
            "preload", _load_without_qt, lambda _: self._steps.start(_imports(_PAGES))
        )


def _load_without_qt() -> None:
    for _ in _imports(_WITHOUT_QT):
        checkpoint()
    from altcore.storage.experiment import bundled_experiments

    bundled_experiments()


def _imports(names: Iterable[str]) -> Iterator[object]:
    return map(import_module, names)
