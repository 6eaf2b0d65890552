"""Work that must run on the GUI thread, cut into steps so that the window stays alive."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from functools import cache

import shiboken6
from PySide6.QtCore import QCoreApplication, QObject, QTimer

_SLICE_SECONDS = 0.004
_waiting: deque["Steps"] = deque()


class Steps:
    """Runs one generator at a time for `owner`, and drops it if the owner is destroyed."""

    def __init__(self, owner: QObject) -> None:
        self._owner = owner
        self._work: Iterator[object] | None = None

    @property
    def running(self) -> bool:
        return self._work is not None

    def start(self, work: Iterator[object]) -> None:
        """Replaces any work that is unfinished."""
        self._work = work
        if self not in _waiting:
            _waiting.append(self)
        _turns().ask()

    def soon(self, action: Callable[[], object]) -> None:
        """`start`, for work of one step."""
        self.start(step() for step in [action])

    def stop(self) -> None:
        self._work = None

    def finish(self) -> None:
        finish(self.remaining())

    def remaining(self) -> Iterator[None]:
        """What is left to do, as steps of some other work that must wait for it."""
        if self._work is not None:
            try:
                for _ in self._work:
                    yield
            finally:
                self.stop()

    def _advance(self) -> None:
        work, deadline = self._work, time.perf_counter() + _SLICE_SECONDS
        if work is None or not shiboken6.isValid(self._owner):
            self.stop()
            return
        finished = True
        try:
            for _ in work:
                if self._work is not work or time.perf_counter() > deadline:
                    finished = False
                    break
        finally:
            if self._work is work and finished:
                self.stop()
            elif self._work is work:
                self.start(work)


def finish(work: Iterator[object]) -> None:
    """Run all the steps now."""
    deque(work, maxlen=0)


class _Turns(QTimer):
    """One for all owners. A turn that comes late waits once more, since the window has just been
    busy: the user then waits for a turn or for the painting, and not for both.
    """

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance(), singleShot=True, interval=1)
        self._asked, self._put_off = 0.0, False
        self.timeout.connect(self._take)

    def ask(self) -> None:
        if not self.isActive():
            self._asked = time.perf_counter()
            self.start()

    def _take(self) -> None:
        self._put_off = not self._put_off and time.perf_counter() - self._asked > _SLICE_SECONDS
        try:
            if _waiting and not self._put_off:
                _waiting.popleft()._advance()
        finally:
            if _waiting:
                self.ask()


@cache
def _turns() -> _Turns:
    return _Turns()
