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
        _timer().start()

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


@cache
def _timer() -> QTimer:
    """One for all owners. It starts the next turn's timer only once the window has been painted,
    so that the user waits for a turn or for the painting that it caused, never for both.
    """
    painted, turn = (QTimer(QCoreApplication.instance(), singleShot=True) for _ in range(2))
    turn.setInterval(1)
    painted.timeout.connect(turn.start)
    turn.timeout.connect(_take_turn)
    return painted


def _take_turn() -> None:
    try:
        if _waiting:
            _waiting.popleft()._advance()
    finally:
        if _waiting:
            _timer().start()
