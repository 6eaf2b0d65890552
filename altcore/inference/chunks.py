"""How large batches are cut up, so that NumPy runs at its best. None of it changes a result."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

# About this many cells are worked on at a time: few enough to stay in the processor's cache, and
# enough to repay the cost of a call.
CHUNK_CELLS = 32_000
_LONG_ROW = 256

# glibc gives freed memory back to the system, and then pays to fault it in for the next chunk. It
# keeps twice as much as the largest block that it has seen freed, so it is shown one, untouched.
np.empty(16 << 20, dtype=np.uint8)


@contextmanager
def unbuffered(batch: int) -> Iterator[None]:
    """NumPy copies a broadcast operand into a buffer, which only helps where rows are short."""
    with np.errstate():  # which puts the size back
        if batch >= _LONG_ROW:
            np.setbufsize(_LONG_ROW)
        yield
