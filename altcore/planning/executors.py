"""Where a study's chunks run: on this machine's cores, or on a Dask cluster.

Worker processes import this module before NumPy, so it must import nothing heavy.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import wait
from typing import Any

from altcore.cores import Spawning, core_count
from altcore.messages import InputError
from altcore.progress import Cancelled
from altcore.threads import use_one_blas_thread

_MOST_ON_WINDOWS = 61  # that is all that one process can wait for
_CONNECT_SECONDS = 10
_stopping = threading.Event()  # set only in a worker process


@dataclass(frozen=True)
class Pool:
    executor: Executor
    workers: int


# Opened only once there is work to do.
PoolOpener = Callable[[], AbstractContextManager[Pool]]


@contextmanager
def local_pool(workers: int | None = None) -> Iterator[Pool]:
    """Spawned processes, which have all ended by the time that the block is left."""
    workers = workers or core_count()
    workers = min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers
    context = Spawning()
    stop, stopper = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(workers, context, _start_worker, (stop,))
    try:
        yield Pool(executor, workers)
    except BrokenExecutor:
        raise InputError(
            "A worker process was stopped from outside, perhaps for want of memory. "
            "Run again to go on from where the work stopped."
        ) from None
    finally:
        # Asked, not killed: a worker that dies while sending a result would hang the pool.
        # By closing, which all of them see: on Windows the first to wake would use up a message.
        stopper.close()
        executor.shutdown(cancel_futures=True)
        stop.close()


def _start_worker(stop: Any) -> None:
    use_one_blas_thread()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    threading.Thread(target=_watch_parent, args=(stop,), daemon=True).start()


def _watch_parent(stop: Any) -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    wait([stop, parent.sentinel])
    _stopping.set()
    parent.join()
    os._exit(1)


def load_engine() -> None:
    """A first task for a worker, since imports take as long as a small study."""
    import_module("altcore.planning.study.chunks")


def stop_if_asked(_activity: str, _fraction: float) -> None:
    """The progress watcher of a worker."""
    if _stopping.is_set():
        raise Cancelled


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install this program with its extra: pip install '.[cluster]'."
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at '{address}': {error}") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise InputError(f"The Dask scheduler at '{address}' has no workers.")
        try:
            yield Pool(client.get_executor(pure=False), threads)
        except (KilledWorker, ImportError) as error:
            raise InputError(
                f"The cluster could not run the study ({error}). "
                "Each of its machines needs this version of the program."
            ) from None
        except Exception as error:
            # Without its scheduler Dask cancels what is running, and refuses more in many ways.
            if (
                not isinstance(error, CancelledError | CommClosedError)
                and client.status == "running"
            ):
                raise
            raise InputError(
                f"The Dask scheduler at '{address}' was lost, or cancelled the work. "
                "Run again to go on from where the work stopped."
            ) from None
