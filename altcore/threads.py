"""The matrices here are small: more BLAS threads only spin, and starve the window and workers."""

import os

_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def use_one_blas_thread() -> None:
    """Takes effect where NumPy has yet to be imported: early in this process, and in new ones."""
    os.environ.update(dict.fromkeys(_VARIABLES, "1"))
