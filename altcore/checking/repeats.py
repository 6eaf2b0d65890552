"""Repeats of the user's own test, simulated from the fitted model and censored as it was."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from altcore.analysis.fitted import Fitted
from altcore.arrays import Array
from altcore.checking.common import REPEATS_STREAM, NoCheck, structures_by_row
from altcore.data.table import NO_CAUSE
from altcore.inference.mle import refit
from altcore.inference.nonparametric import distribution_estimate
from altcore.models.likelihood import Likelihood
from altcore.models.observations import Sample
from altcore.models.simulation import rows_drawn, simulate
from altcore.models.structures import Competing

REPEATS, FEWEST_REPEATS = 999, 99
_MOST_CELLS = 1_000_000
_FEWEST_A_LEVEL = 5  # units; with fewer, the levels share one pattern of censoring

Simulator = Callable[[Array, int, np.random.Generator], Sample]  # θ, data sets, generator


@dataclass(frozen=True, eq=False)
class Repeats:
    """Those that have an estimate, each with its own fit."""

    sample: Sample
    theta: Array
    loglik: Array
    failed: int


def draw_repeats(fitted: Fitted, count: int = REPEATS) -> Repeats:
    most = _MOST_CELLS // lifetimes_drawn(fitted)
    if most < FEWEST_REPEATS:
        raise NoCheck(
            "There are too many units to simulate the test. With so many, a p-value would flag "
            "differences too small to matter: judge by the distances and the plots."
        )
    count = min(count, most)
    rng = np.random.default_rng([fitted.settings.seed, REPEATS_STREAM])
    sample = simulator(fitted)(fitted.theta, count, rng)
    fits = refit(Likelihood.of(fitted.likelihood.predictors, sample), fitted.theta)
    usable = np.flatnonzero(fits.estimable)
    if len(usable) < min(count / 2, FEWEST_REPEATS):
        raise NoCheck(
            f"Only {len(usable)} of {count} simulated repeats of the test had an estimate, "
            "which is too few for a p-value."
        )
    arrays = (a[..., usable] for a in (sample.lower, sample.upper, sample.cause, sample.weight))
    kept = Sample(sample.level, *arrays)
    return Repeats(kept, fits.theta[usable], fits.loglik[usable], count - len(usable))


def lifetimes_drawn(fitted: Fitted) -> int:
    """For one repeat."""
    if not fitted.plans:
        return fitted.table.units
    return rows_drawn(fitted.model, fitted.plans.values(), fitted.table.failures)


def simulator(fitted: Fitted) -> Simulator:
    """By the censoring plans; where none describes the rows, by the censoring that they show."""
    if not fitted.plans:
        return _AsObserved(fitted)
    predictors, plans = fitted.likelihood.predictors, list(fitted.plans.values())
    share = fitted.unknown_share
    return lambda theta, sets, rng: simulate(predictors, theta, plans, sets, rng, share)


class _AsObserved:
    """The conditional bootstrap. A suspended unit keeps its censoring time. One that failed gets
    a later one, drawn from the Kaplan-Meier estimate of the censoring at its level.
    """

    def __init__(self, fitted: Fitted) -> None:
        self._predictors, self._unknown = fitted.likelihood.predictors, fitted.unknown_share
        rows = Sample.of(fitted.table)
        units = np.repeat(np.arange(len(rows.level)), rows.weight[:, 0].astype(int))
        self._level = rows.level[units]
        self._lower, self._upper = rows.lower[:, units, 0], rows.upper[:, units, 0]
        self._failed = np.isfinite(self._upper)
        self._last_seen = np.where(self._failed, self._upper, self._lower)
        pooled = len(units) < _FEWEST_A_LEVEL * len(fitted.model.levels)
        group = self._level * (not pooled)
        self._groups = [np.flatnonzero(group == g) for g in np.unique(group)]
        self._inspected = (self._failed & (self._lower < self._upper))[0]
        self._one_look = self._inspected.any() and not self._lower[self._failed].any()
        periodic = self._inspected.any() and not self._one_look
        self._schedules = [(g, *self._schedule(g)) for g in self._groups] if periodic else []

    def __call__(self, theta: Array, sets: int, rng: np.random.Generator) -> Sample:
        times, cause = self._lifetimes(theta, sets, rng)
        stop = self._last_seen[..., None] if self._one_look else self._stops(sets, rng)
        failed = times <= stop
        lower, upper = np.minimum(times, stop), np.where(failed, times, np.inf)
        if self._one_look:
            lower, upper = np.where(failed, 0.0, stop), np.where(failed, stop, np.inf)
        for units, looks, watched in self._schedules:
            lower[0, units], upper[0, units] = _as_inspected(
                times[0, units], stop[0, units], looks, watched
            )
        cause = np.where(np.isfinite(upper[0]), cause, NO_CAUSE)
        return Sample(self._level, lower, upper, cause, np.ones(cause.shape))

    def _lifetimes(self, theta: Array, sets: int, rng: np.random.Generator) -> tuple[Array, Array]:
        model = self._predictors.model
        times = np.empty((len(model.members) or 1, len(self._level), sets))
        for rows, structure in structures_by_row(self._predictors, theta[None], self._level, sets):
            times[:, rows] = np.exp(structure.draw((len(rows), sets), rng, model.log_time))
        if model.structure is not Competing:
            return times, np.full(times.shape[1:], NO_CAUSE)
        known = rng.random(times.shape[1:]) >= self._unknown
        return times.min(axis=0)[None], np.where(known, times.argmin(axis=0), NO_CAUSE)

    def _stops(self, sets: int, rng: np.random.Generator) -> Array:
        """When each lifetime would have been censored: (members, units, sets)."""
        seen, failed = self._last_seen, self._failed
        if (failed | (seen == seen.max(axis=0))).all():  # a pair's members leave together
            seen, failed = seen.max(axis=0, keepdims=True), np.atleast_2d(failed.all(axis=0))
        stops = np.empty((*seen.shape, sets))
        for j in range(len(seen)):
            for units in self._groups:
                stops[j, units] = _censoring_times(seen[j, units], failed[j, units], sets, rng)
        return stops

    def _schedule(self, units: Array) -> tuple[Array, Array]:
        """The times of the looks, from 0, and whether failures after each were timed exactly."""
        inspected = units[self._inspected[units]]
        starts, ends = self._lower[0, inspected], self._upper[0, inspected]
        exact = self._upper[0, units][(self._lower == self._upper)[0, units]]
        suspended = [] if len(exact) else self._lower[0, units][~self._failed[0, units]]
        looks = np.unique(np.concatenate([[0.0], starts, ends]))
        first = np.searchsorted(looks, starts)
        if (looks[first + 1] != ends).any():
            raise NoCheck(
                "The inspection intervals overlap, so the rows do not show when each unit would "
                "have been looked at, and the test cannot be simulated."
            )
        looks = np.unique(np.append(looks, np.max(suspended, initial=0.0)))
        return looks, ~np.isin(looks, starts) & bool(len(exact))


def _censoring_times(seen: Array, failed: Array, sets: int, rng: np.random.Generator) -> Array:
    # A unit found failed at a look was not there to be withdrawn at that look.
    until = np.where(failed, np.nextafter(seen, 0), seen)
    leaving = distribution_estimate(until, np.where(failed, np.inf, until), np.ones(len(seen)))
    gone = np.append(0.0, leaving.failed)[np.searchsorted(leaving.time, until, side="right")]
    chance = gone[:, None] + (1 - gone[:, None]) * rng.random((len(seen), sets))
    drawn = np.append(leaving.time, np.inf)[np.searchsorted(leaving.failed, chance, side="right")]
    return np.where(failed[:, None], drawn, seen[:, None])


def _as_inspected(times: Array, stop: Array, looks: Array, watched: Array) -> tuple[Array, Array]:
    stop = stop if watched[-1] else np.minimum(stop, looks[-1])
    after = np.maximum(np.searchsorted(looks, times) - 1, 0)
    lower = np.where(watched[after], times, looks[after])
    upper = np.where(watched[after], times, np.minimum(np.append(looks, np.inf)[after + 1], stop))
    return np.where(times <= stop, lower, stop), np.where(times <= stop, upper, np.inf)
