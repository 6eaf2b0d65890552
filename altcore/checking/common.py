"""What the checks share."""

from collections.abc import Sequence

import numpy as np

from altcore.analysis.fitted import Fitted
from altcore.arrays import Array
from altcore.data.table import LifeTable
from altcore.inference.bounds import Bounded
from altcore.models.quantities import Quantity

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


def simulated_p(observed: Array | float, simulated: Array) -> Array:
    """The share of repeats, along the last axis, that are at least as extreme."""
    # Refits stop a little short of the maximum, which must not break a tie.
    extreme = simulated >= np.asarray(observed)[..., None] * (1 - 1e-3) - 1e-6
    return (1 + extreme.sum(axis=-1)) / (1 + simulated.shape[-1])
