import numpy as np
import pytest


@pytest.fixture
def quiet():
    """For tests that call the formulas directly: an analysis silences overflow in the same way."""
    with np.errstate(all="ignore"):
        yield
