"""Estimates that assume no distribution: what the fitted curves are drawn against.

Rows are as in a LifeTable: `lower == upper` is a failure, an infinite `upper` a suspension, and
anything else a failure in (lower, upper]. At a tie, failures come before suspensions.

With late entry, an estimate is only of the units that reach some age, `since`.
"""

from dataclasses import dataclass, replace

import numpy as np

from altcore.arrays import Array
from altcore.progress import checkpoint

_TOLERANCE = 1e-7  # on the slope of the mean log-likelihood towards any one interval
_MOST_ITERATIONS = 500
_MOST_SHARINGS = 3000


@dataclass(frozen=True, eq=False)
class StepEstimate:
    """The fraction failed rises to `failed[i]` somewhere in (`start[i]`, `time[i]`]."""

    start: Array
    time: Array
    failed: Array
    since: float = 0.0
    initially: float = 0.0  # the fraction failed by then

    def continuing(self, failed: float, surviving: float) -> "StepEstimate":
        """For all units, given these fractions at `since` (Meeker and Escobar 1998)."""
        return replace(self, failed=failed + surviving * self.failed, initially=failed)

    def plotting_positions(self) -> Array:
        """The middle of each jump at a known time; after an inspection, its top."""
        before = np.append(self.initially, self.failed)[:-1]
        return np.where(self.start == self.time, (before + self.failed) / 2, self.failed)


def distribution_estimate(
    lower: Array, upper: Array, weight: Array, entry: Array | None = None
) -> StepEstimate:
    """Kaplan-Meier, or Turnbull's generalisation of it where there are intervals."""
    return cumulative_incidence(lower, upper, weight, np.zeros(len(lower), dtype=int), 1, entry)[0]


def cumulative_incidence(
    lower: Array, upper: Array, weight: Array, cause: Array, causes: int, entry: Array | None = None
) -> list[StepEstimate]:
    """The fraction failed by each cause (Aalen-Johansen); a negative cause is unknown.

    Each jump of the all-cause estimate is shared among the causes of the failures that fall in
    it. Where all of those are unknown, it is shared as all the known failures are.
    """
    entry, used = np.zeros(len(lower)) if entry is None else entry, weight > 0
    if entry[used].any():
        used[used] = _unbroken_watch(*(a[used] for a in (lower, upper, weight, entry)))
    if not used.all():
        lower, upper, cause, weight, entry = (a[used] for a in (lower, upper, cause, weight, entry))
    failed = np.isfinite(upper)
    if not failed.any():
        return [StepEstimate(*np.empty((3, 0)))] * causes
    start, time, first, stop, entered = _innermost_intervals(lower, upper, entry)
    if entry.any() or (lower == upper)[failed].all():
        mass = _product_limit(first, stop, entered, failed, weight, len(time))
    else:
        mass = _turnbull(first, stop, weight, len(time))
    density = np.where(failed, weight / np.maximum(_covered(mass, first, stop), 1e-12), 0.0)
    events = np.array(
        [_spread(density * (failed & (cause == j)), first, stop, len(time)) for j in range(causes)]
    ).clip(min=0)
    keep = np.isfinite(time) & (mass > 1e-12)
    overall = np.array([weight[failed & (cause == j)].sum() for j in range(causes)])
    events = np.where(events.sum(axis=0) > 1e-6, events, overall[:, None])
    shares = events / np.maximum(events.sum(axis=0), 1e-300)
    fractions = np.minimum(np.cumsum(mass * shares, axis=1)[:, keep], 1.0)
    return [StepEstimate(start[keep], time[keep], own, float(entry.min())) for own in fractions]


def _unbroken_watch(lower: Array, upper: Array, weight: Array, entry: Array) -> Array:
    """Nothing shows how many fail at ages when no unit was watched. Of the stretches between
    such gaps, these are the rows of the one with most failures.
    """
    order, failed = np.argsort(entry, kind="stable"), np.isfinite(upper)
    watched_until = np.maximum.accumulate(np.where(failed, np.nextafter(upper, 0), lower)[order])
    after_gap = entry[order][1:] > watched_until[:-1]
    stretch = np.zeros(len(entry), dtype=int)
    stretch[order[1:]] = np.cumsum(after_gap)
    return stretch == np.bincount(stretch, weight * failed).argmax()


def _innermost_intervals(lower: Array, upper: Array, entry: Array) -> tuple[Array, ...]:
    """The ends of the only places that can carry mass; the range of them in each row; and the
    first at which the row was at risk. An entry ends a place too (Frydman 1994).
    """
    times = np.unique(np.concatenate([lower, upper, entry]))
    # At one time: a known failure opens, then intervals close, then intervals open.
    opens = 3 * times.searchsorted(lower) + np.where(lower == upper, 0, 2)
    closes, enters = 3 * times.searchsorted(upper) + 1, 3 * times.searchsorted(entry) + 1
    is_end = np.zeros(3 * len(times), dtype=bool)
    is_end[opens] = is_end[closes] = is_end[enters] = True
    ends = np.flatnonzero(is_end)
    closing = ends % 3 == 1
    at = np.flatnonzero(~closing[:-1] & closing[1:])
    left, right = ends[at], ends[at + 1]
    first, stop = np.searchsorted(left, opens), np.searchsorted(right, closes, side="right")
    return (
        times[left // 3],
        times[right // 3],
        first,
        stop,
        np.minimum(np.searchsorted(left, enters), first),
    )


def _product_limit(
    first: Array, stop: Array, entered: Array, failed: Array, weight: Array, size: int
) -> Array:
    """A failure that could lie in several places is shared among them by the estimate so far."""
    joined = (
        np.bincount(entered, weight, size) - np.bincount(first, weight * ~failed, size)
    ).cumsum()
    first, stop, weight = first[failed], stop[failed], weight[failed]
    placed = stop - first == 1
    known = np.bincount(first[placed], weight[placed], size)
    first, stop, weight = first[~placed], stop[~placed], weight[~placed]
    mass = np.full(size, 1 / size)
    for _ in range(_MOST_SHARINGS if len(weight) else 1):
        checkpoint()
        covered = np.maximum(_covered(mass, first, stop), 1e-12)
        deaths = known + mass * _spread(weight / covered, first, stop, size).clip(min=0)
        at_risk = np.maximum(joined - (deaths.cumsum() - deaths), deaths)
        hazard = deaths / np.maximum(at_risk, 1e-9)
        hazard[-1] = 1  # the last place takes what is left
        previous, mass = mass, hazard * np.append(1.0, np.cumprod(1 - hazard[:-1]))
        if np.abs(mass - previous).max() < _TOLERANCE / 10:
            break
    return mass


def _covered(mass: Array, first: Array, stop: Array) -> Array:
    total = np.concatenate([[0.0], mass.cumsum()])
    return total[stop] - total[first]


def _spread(values: Array, first: Array, stop: Array, size: int) -> Array:
    """For each place, the sum of `values` over the rows that hold it."""
    steps = np.bincount(first, values, size + 1) - np.bincount(stop, values, size + 1)
    return steps.cumsum()[:-1]


def _turnbull(first: Array, stop: Array, weight: Array, size: int) -> Array:
    """Self-consistency steps alone crawl, so each is paired with a convex-minorant step."""
    ranges, group = np.unique(first * (size + 1) + stop, return_inverse=True)
    first, stop = np.divmod(ranges, size + 1)
    weight = np.bincount(group, weight) / weight.sum()
    mass = np.full(size, 1 / size)
    for _ in range(_MOST_ITERATIONS):
        checkpoint()
        slope = _spread(weight / _covered(mass, first, stop), first, stop, size)
        if slope.max() < 1 + _TOLERANCE:
            break
        mass = _convex_minorant_step(mass * slope.clip(min=0), first, stop, weight)
    return mass


def _convex_minorant_step(mass: Array, first: Array, stop: Array, weight: Array) -> Array:
    from scipy.optimize import isotonic_regression

    def at_ends(values: Array, sign: int) -> Array:
        size = len(mass) + 1
        return (np.bincount(stop, values, size) + sign * np.bincount(first, values, size))[1:-1]

    covered = _covered(mass, first, stop)
    gradient, curvature = at_ends(weight / covered, -1), at_ends(weight / covered**2, 1)
    target = isotonic_regression(mass.cumsum()[:-1] + gradient / curvature, weights=curvature).x
    proposal = np.diff(target.clip(0, 1), prepend=0, append=1)
    for step in (1.0, 0.5, 0.1):
        trial = mass + step * (proposal - mass)
        chances = _covered(trial, first, stop)
        if chances.min() > 0 and weight @ np.log(chances / covered) > 0:
            return trial
    return mass
