"""Work for another process, which must be able to import it by name."""

import time

from altcore.planning.executors import stop_if_asked


def work_until_stopped(marker):
    marker.touch()
    for _ in range(3000):
        stop_if_asked("", 0.0)
        time.sleep(0.01)
