"""What the checks share."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from altcore.analysis.fitted import Fitted
from altcore.arrays import Array
from altcore.data.table import LifeTable
from altcore.inference.bounds import Bounded
from altcore.models.observations import CHUNK_CELLS, history_key, history_of
from altcore.models.predictors import Predictors
from altcore.models.quantities import Quantity
from altcore.models.structures import Structure
from altcore.progress import checkpoint

SIGNIFICANCE = 0.05
# Random streams of one seed; the analysis itself takes the first few.
REPEATS_STREAM, COVERAGE_STREAM = 100, 101


class NoCheck(Exception):
    """A check has no meaning here, or cannot be made. The text says why, in a sentence."""


def headline_life(fitted: Fitted) -> Quantity:
    """At the use stress; without one, at the lowest tested level."""
    model = fitted.model
    return Quantity("life", model.use or model.levels[0], fitted.settings.life[0])


def bounded(
    fitted: Fitted, quantities: Sequence[Quantity], method: str | None = None
) -> list[Bounded]:
    """Where maximum likelihood has no estimate, the posterior's median and equal tails."""
    if fitted.estimable:
        return fitted.bounds(quantities, method)
    tail, sides, found = fitted.bounder.tail, fitted.settings.sides, []
    for quantity, draws in zip(quantities, fitted.posterior(quantities, 250), strict=True):
        median, lower, upper = np.quantile(draws, [0.5, tail, 1 - tail], method="nearest")
        ends = np.sort(quantity.natural(np.array(quantity.open_ends)))
        lower = ends[0] if sides == "upper" else lower
        upper = ends[1] if sides == "lower" else upper
        found.append(Bounded(float(median), np.nan, float(lower), float(upper), "posterior"))
    return found


def sample_rows(table: LifeTable) -> Array:
    """The user's row number for each row of `Sample.of(table)`."""
    again = table.removed > 0
    order = np.argsort(np.append(table.level, table.level[again]), kind="stable")
    return np.append(table.row, table.row[again])[order]


def structures_by_row(
    predictors: Predictors, theta: Array, level: Array, sets: int
) -> Iterator[tuple[Array, Structure]]:
    """Chunks of rows, each with the model at those rows' levels, for times (rows, sets)."""
    values, levels = predictors.values(theta), predictors.levels
    keys: dict[Hashable, int] = {}
    history = np.array([keys.setdefault(history_key(lv), len(keys)) for lv in levels])[level]
    size = max(1, 4 * CHUNK_CELLS // sets)
    for key in np.unique(history):
        alike = np.flatnonzero(history == key)
        for rows in np.split(alike, range(size, len(alike), size)):
            checkpoint()
            own = [
                values[level[rows], k] if varies else values[:1, k]
                for k, varies in enumerate(predictors.varies)
            ]
            past = history_of(levels, level[rows, None]) if predictors.follows_history else None
            yield rows, predictors.structure(own, past)


def simulated_p(observed: Array | float, simulated: Array) -> Array:
    """The share of repeats, along the last axis, that are at least as extreme."""
    # Refits stop a little short of the maximum, which must not break a tie.
    extreme = simulated >= np.asarray(observed)[..., None] * (1 - 1e-3) - 1e-6
    return (1 + extreme.sum(axis=-1)) / (1 + simulated.shape[-1])
