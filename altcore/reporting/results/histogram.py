"""Draws of one figure as bars, on the axis that suits their spread."""

import numpy as np

from altcore.analysis.figures import Figure
from altcore.arrays import Array
from altcore.reporting.elements import INK, Series
from altcore.reporting.scales import SCALES

_BINS = 40


def scale_for(figure: Figure, values: Array) -> str:
    """Log, for a positive figure whose values span more than a factor of ten."""
    if figure.quantity.parameter and not figure.quantity.parameter.logged:
        return "linear"
    finite = values[np.isfinite(values)]
    low, high = np.quantile(finite, [0.01, 0.99]) if finite.size else (0, 0)
    return "log" if low > 0 and high > 10 * low else "linear"


def histogram(values: Array, scale: str, marked: Array) -> tuple[Array, Array]:
    """Edges and counts of the middle 99% of the values, widened to reach what is `marked`."""
    positions, marks = SCALES[scale].position(values).ravel(), SCALES[scale].position(marked)
    positions = positions[np.isfinite(positions)]
    low, high = np.quantile(positions, [0.005, 0.995]) if positions.size else (0.0, 0.0)
    near = marks[np.abs(marks - (low + high) / 2) < high - low]
    low, high = min([low, *near]), max([high, *near])
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) / 10 or 0.5), high + (abs(high) / 10 or 0.5)
    counts, edges = np.histogram(positions, _BINS, (low, high))
    return SCALES[scale].value(edges), counts


def markers(centre: float, bounds: Array, centre_name: str, bounds_name: str) -> tuple[Series, ...]:
    return (
        Series("vline", "", np.array([centre]), colour=INK, name=centre_name),
        Series("vline", "", bounds[np.isfinite(bounds)], colour=INK, dashed=True, name=bounds_name),
    )
