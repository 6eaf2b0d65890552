"""The one owner of the program's threads. A job must not use Qt, nor import what does."""

import gc
import sys
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from altcore.messages import InputError
from altcore.progress import Cancelled, watching
from altgui.ui import dialogs

Job = Callable[[], Iterable[Any]]

# The GUI thread waits this long for the interpreter after every call into Qt that releases it.
SWITCH_SECONDS = 0.0002
PROGRESS_SECONDS = 0.025
# A job knocks this often, and stands aside between these times after a knock that has no answer.
KNOCK_SECONDS, PATIENCE_SECONDS = 0.004, (0.002, 0.3)
COLLECT_MILLISECONDS = 500


@dataclass(frozen=True)
class _Listeners:
    on_item: Callable[[Any], object]
    on_done: Callable[[], object] | None
    on_error: Callable[[str], object] | None
    on_progress: Callable[[str, float], object] | None
    on_cancel: Callable[[], object] | None


class _Run(QThread):
    """One job. Its signals carry the run itself, so that late ones can be told from current."""

    yielded = Signal(object, object)
    progressed = Signal(object, str, float)
    knocked = Signal()
    ended = Signal(object, object)

    def __init__(self, lane: str, title: str, job: Job, listeners: _Listeners) -> None:
        super().__init__()
        self.lane, self.title, self.listeners = lane, title, listeners
        self.activity, self.fraction = "", 0.0
        self.cancelled = False
        self._job = job
        self._reported = self._knocked = 0.0
        self._answered = threading.Event()
        self._answered.set()
        self.knocked.connect(self._answer, Qt.ConnectionType.QueuedConnection)
        # Secondary threads get only 512 kB on macOS, too little for OpenBLAS.
        self.setStackSize(16 * 1024 * 1024)

    def run(self) -> None:
        error: BaseException | None = None
        try:
            with watching(self._watch):
                for item in self._job():
                    self._stop_if_cancelled()
                    # In a tuple, since Qt would turn a bare dict or list into its own types.
                    self.yielded.emit(self, (item,))
        except BaseException as caught:
            error = caught
        self.ended.emit(self, error)

    def _stop_if_cancelled(self) -> None:
        if self.cancelled:
            raise Cancelled

    def _watch(self, activity: str, fraction: float) -> None:
        self._stop_if_cancelled()
        now = time.perf_counter()  # monotonic() ticks at 16 ms on Windows
        if not self._answered.is_set():
            # NumPy drops and retakes the interpreter so often that a waiting thread never gets it.
            if PATIENCE_SECONDS[0] < now - self._knocked < PATIENCE_SECONDS[1]:
                self._answered.wait(0.01)
        elif now - self._knocked >= KNOCK_SECONDS:
            self._knocked = now
            self._answered.clear()
            if now - self._reported >= PROGRESS_SECONDS:
                self._reported = now
                self.progressed.emit(self, activity, fraction)
            self.knocked.emit()

    @Slot()
    def _answer(self) -> None:
        """On the GUI thread, to which the QThread object itself belongs."""
        self._answered.set()


class Worker(QObject):
    """Runs jobs off the GUI thread, one in each named lane, and calls back on the GUI thread."""

    changed = Signal()  # a job started, advanced or ended

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._window = parent
        self._current: dict[str, _Run] = {}
        self._alive: set[_Run] = set()  # cancelled runs stay here until they notice
        sys.setswitchinterval(SWITCH_SECONDS)
        # A collection on another thread would destroy widgets there, and crash.
        gc.disable()
        self._collector = QTimer(self, interval=COLLECT_MILLISECONDS)
        self._collector.timeout.connect(_collect_garbage)
        self._collector.start()

    def start(
        self,
        lane: str,
        job: Job,
        on_item: Callable[[Any], object],
        *,
        on_done: Callable[[], object] | None = None,
        on_error: Callable[[str], object] | None = None,
        on_progress: Callable[[str, float], object] | None = None,
        on_cancel: Callable[[], object] | None = None,
        title: str = "",
    ) -> None:
        """Replace the lane's job. One with a `title` shows in the status bar."""
        self._drop(lane)
        run = _Run(lane, title, job, _Listeners(on_item, on_done, on_error, on_progress, on_cancel))
        run.yielded.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        run.progressed.connect(self._advance, Qt.ConnectionType.QueuedConnection)
        run.ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        self._current[lane] = run
        self._alive.add(run)
        run.start()
        self.changed.emit()

    def call(
        self,
        lane: str,
        function: Callable[[], Any],
        on_result: Callable[[Any], object],
        **options: Any,
    ) -> None:
        """`start`, for work with a single result."""
        self.start(lane, lambda: [function()], on_result, **options)

    def cancel(self, lane: str) -> None:
        run = self._drop(lane)
        if run is not None:
            if run.listeners.on_cancel:
                run.listeners.on_cancel()
            self.changed.emit()

    def is_running(self, lane: str) -> bool:
        return lane in self._current

    @property
    def busy(self) -> bool:
        """Whether any thread is at work, a cancelled one included."""
        return bool(self._alive)

    def on_show(self) -> tuple[str, str, float] | None:
        """Lane, activity and fraction done of the newest job that has a title."""
        for run in reversed(self._current.values()):
            if run.title:
                return run.lane, run.activity or run.title, run.fraction
        return None

    def shutdown(self) -> None:
        """Cancel every job and wait for its thread."""
        for lane in list(self._current):
            self._drop(lane)
        for run in self._alive:
            run.wait()
        self._alive.clear()

    def _drop(self, lane: str) -> _Run | None:
        run = self._current.pop(lane, None)
        if run is not None:
            run.cancelled = True
        return run

    @Slot(object, object)
    def _deliver(self, run: _Run, wrapped: tuple[Any]) -> None:
        if not run.cancelled:
            run.listeners.on_item(wrapped[0])

    @Slot(object, str, float)
    def _advance(self, run: _Run, activity: str, fraction: float) -> None:
        if run.cancelled:
            return
        run.activity, run.fraction = activity, fraction
        if run.listeners.on_progress:
            run.listeners.on_progress(activity, fraction)
        self.changed.emit()

    @Slot(object, object)
    def _finish(self, run: _Run, error: BaseException | None) -> None:
        run.wait()
        self._alive.discard(run)
        if run.cancelled:
            return
        if isinstance(error, Cancelled):
            self.cancel(run.lane)
            return
        del self._current[run.lane]
        self.changed.emit()
        if error is not None:
            self._fail(run, error)
        elif run.listeners.on_done:
            run.listeners.on_done()

    def _fail(self, run: _Run, error: BaseException) -> None:
        expected = isinstance(error, InputError | OSError)
        message = str(error) if expected else f"An unexpected error stopped the work: {error!r}"
        if run.listeners.on_error:
            run.listeners.on_error(message)
        elif expected:
            dialogs.show_error(self._window, run.title or "The work could not be done", message)
        if not expected:
            sys.excepthook(type(error), error, error.__traceback__)


def _collect_garbage() -> None:
    """What the interpreter would have done by itself: the oldest generation that is due."""
    counts, thresholds = gc.get_count(), gc.get_threshold()
    if counts[0] > thresholds[0]:
        due = [age for age in (1, 2) if counts[age] > thresholds[age]]
        gc.collect(max(due, default=0))
