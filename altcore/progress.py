"""Progress and cancelling for long work, without passing a callback through every function."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Takes what is being done and the fraction of it done. It cancels by raising Cancelled.
Watcher = Callable[[str, float], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_latest: ContextVar[tuple[str, float]] = ContextVar("latest", default=("", 0.0))


class Cancelled(Exception):
    """The user stopped the work."""


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Send this thread's progress to `watcher`, which is called often and must be quick."""
    token, latest = _watcher.set(watcher), _latest.set(("", 0.0))
    try:
        yield
    finally:
        _watcher.reset(token)
        _latest.reset(latest)


@contextmanager
def muted() -> Iterator[None]:
    """Keep inner work cancellable while the outer work's progress stays on show."""
    watcher, latest = _watcher.get(), _latest.get()
    with watching(lambda *_: watcher(*latest) if watcher else None):
        yield


def report(activity: str, fraction: float) -> None:
    _latest.set((activity, fraction))
    checkpoint()


def checkpoint() -> None:
    """Give the watcher a chance to cancel."""
    watcher = _watcher.get()
    if watcher is not None:
        watcher(*_latest.get())
