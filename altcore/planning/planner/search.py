"""Minimising a smooth function of a few numbers between 0 and 1, evaluated in batches."""

from collections.abc import Callable

import numpy as np

from altcore.arrays import Array

_STEP = 1e-5
_WORST = 1e6  # stands for an infinite value, which the line search cannot take
_STARTS = 4


def minimise(function: Callable[[Array], Array], guesses: Array) -> tuple[Array, float]:
    """The lowest point found, and its value. `guesses`, (batch, size), are in order of place.

    A search starts from the best of each stretch of them, since there can be several valleys.
    """
    from scipy.optimize import minimize

    size = guesses.shape[1]
    nudges = np.vstack([np.zeros(size), _STEP * np.eye(size), -_STEP * np.eye(size)])

    def finite(points: Array) -> Array:
        return np.fmin(function(points), _WORST)

    def with_gradient(x: Array) -> tuple[float, Array]:
        points = np.clip(x + nudges, 0, 1)
        values, spans = finite(points), (points[1 : size + 1] - points[size + 1 :]).diagonal()
        return values[0], (values[1 : size + 1] - values[size + 1 :]) / spans

    options = {"ftol": 1e-10, "maxiter": 200}
    values = finite(guesses)
    ends = [(guesses[values.argmin()], float(values.min()))]
    for stretch in np.array_split(np.arange(len(guesses)), min(_STARTS, len(guesses))):
        start = guesses[stretch[values[stretch].argmin()]]
        x = minimize(
            with_gradient, start, jac=True, method="SLSQP", bounds=[(0, 1)] * size, options=options
        ).x.clip(0, 1)
        ends.append((x, float(finite(x[None])[0])))
    return min(ends, key=lambda end: end[1])


def rounded(value: float, span: float) -> float:
    """To a figure that a chamber can be set to: steps of at most a 200th of the span."""
    return round(float(value), -int(np.floor(np.log10(span / 200))))
