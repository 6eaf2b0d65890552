import numpy as np
import pytest

from altcore.messages import Notice
from altcore.reporting.elements import (
    Axis,
    Facts,
    Gallery,
    Paragraph,
    Plot,
    Report,
    Section,
    Series,
    Table,
)


@pytest.fixture
def banded():
    """A band over the middle half of the plot, and a point above it."""

    def make(unit=1.0):
        x = np.array([0.0, 10.0]) * unit
        series = (
            Series("band", "<b>x</b>", x, lower=np.full(2, 0.25), upper=np.full(2, 0.75), colour=1),
            Series("points", "Seen", np.array([5.0 * unit]), np.array([0.9])),
        )
        across = Axis("Time (<i>h</i>)", limits=(0, 10 * unit))
        return Plot("banded", "A band", across, Axis("Reliability", limits=(0, 1)), series)

    return make


@pytest.fixture
def report(banded):
    causes = Table("causes", "Causes", ("Cause", "Life"), [("<b>x</b>", 22796.95), ("=1+1", 2.5)])
    first = (causes, banded(), Paragraph("Shape β, Fréchet, <u>plain</u>"), banded())
    second = (Facts("model", "Model", (("Kind", "<b>x</b>"),)), Gallery("g", "G", (banded(),) * 3))
    sections = (Section("life", "Life", first), Section("model", "R&D", second))
    warnings = (Notice("far", "Cause <b>x</b> is far."),)
    return Report("Motors", "It lasts <b>x</b>.", warnings, sections, "version 1, seed 7")
