"""The tail quantiles of the signed likelihood root over bootstrap replicates.

Fitting every replicate again for every quantity would be slow, and only the tails matter. Any θ
that meets the constraint puts a ceiling on a replicate's root, for the price of one evaluation.
Only replicates whose ceiling is above the k-th largest root found so far need a fit. Where the
Wald statistic has proved close to the root, those that it puts far from a tail need neither.
"""

import numpy as np

from altcore.arrays import Array
from altcore.inference.mle import Fits
from altcore.inference.profile import Linearised, Profiler


def tail_rank(count: Array | int, tail: float) -> Array:
    """The rank, from either end, of the replicate that cuts off this tail; 0 if too few."""
    return np.asarray((count + 1) * tail + 1e-9).astype(int)


def _kth_largest(values: Array, rank: int) -> Array:
    place = max(values.shape[-1] - rank, 0)
    return np.partition(values, place, axis=-1)[..., place, None]


class RootTails:
    """Search i holds quantity `which[i]` at its value under `theta[i]`, on the replicates
    `sets[i]` that were drawn from that θ.

    A cell is one search on one replicate; `log_ratio` is half its root squared, or more.
    A replicate with no estimate still has a root. Such replicates lie in one tail, and leaving
    them out would make the bound on that side too narrow.
    """

    def __init__(
        self, profiler: Profiler, fits: Fits, theta: Array, which: Array, sets: Array
    ) -> None:
        self._profiler, self._fits, self._shape = profiler, fits, sets.shape
        quantities, count = profiler.quantities, sets.shape[1]
        truth = quantities.solve(theta, which)
        self._directions = profiler.direction(
            theta, quantities.equation(theta, truth, which, 1).gradient, which, sets[:, 0]
        )
        self._which, self._psi, self._start = (
            np.repeat(a, count, axis=0) for a in (which, truth, theta)
        )
        self._sets, self._top = sets.ravel(), fits.loglik[sets.ravel()]
        self._near = Linearised.at(quantities, fits, self._which, self._sets)
        distinct, first, each = np.unique(self._sets, return_index=True, return_inverse=True)
        at_truth = profiler.problem(self._start[first], distinct, 0).value[each]
        self._log_ratio = np.where(np.isfinite(self._top + self._psi), self._top - at_truth, 0.0)

    def quantiles(self, tail: float, least: Array) -> Array:
        """(2, searches): the size of the root at this tail, where the estimate is high, and low;
        or a search's `least`, if that is more.
        """
        floor = least[:, None] ** 2 / 2
        rank, gap = int(tail_rank(self._shape[1], tail)), self._near.psi - self._psi
        sides = np.stack([gap > 0, gap <= 0]).reshape(2, *self._shape)

        def kth(values: Array, rank: int) -> Array:
            return _kth_largest(np.where(sides, values.reshape(self._shape), 0.0), rank)

        def on_own_side(by_side: Array) -> Array:
            return np.where(sides[0], by_side[0], np.where(sides[1], by_side[1], np.inf)).ravel()

        # First, those that the Wald statistic puts in the tails.
        wald = 0.5 * (gap / self._near.se) ** 2
        promise = np.fmin(wald, self._log_ratio)
        promise[~self._fits.estimable[self._sets]] = 0  # their standard errors mean nothing
        fitted = (promise > 0) & (promise >= on_own_side(kth(promise, rank + rank // 4 + 1)))
        self._lower_ceilings(np.flatnonzero(fitted))
        self._fit(fitted, np.repeat(floor, self._shape[1]))
        so_far = kth(np.where(fitted, self._log_ratio, 0.0), rank)
        threshold = on_own_side(np.maximum(so_far, floor))
        doubtful = ~fitted & ~(self._trusts(wald, fitted) & (wald < threshold / 3))
        self._lower_ceilings(np.flatnonzero(doubtful & (self._log_ratio > threshold)))
        self._fit(doubtful, threshold)
        final = np.where(fitted | doubtful, self._log_ratio, 0.0)
        return np.sqrt(2 * np.maximum(kth(final, rank), floor)[..., 0])

    def _trusts(self, wald: Array, fitted: Array) -> Array:
        """The cells whose root is near their Wald statistic, if it is so for every fitted cell of
        their search. Those are the most extreme, where the two differ most.
        """
        astray = fitted & ~(np.abs(np.log(self._log_ratio / wald)) < np.log(2))
        regular = np.repeat(~astray.reshape(self._shape).any(axis=1), self._shape[1])
        return regular & (self._fits.estimable & ~self._fits.at_limit.any(axis=1))[self._sets]

    def _lower_ceilings(self, cells: Array) -> None:
        """Try the linear guess at the constrained maximum."""
        if not len(cells):
            return
        profiler, space, psi, sets = (
            self._profiler,
            self._profiler.problem.space,
            self._psi[cells],
            self._sets[cells],
        )
        gap = np.nan_to_num(psi - self._near.psi[cells], posinf=0, neginf=0)
        guess = np.clip(
            self._fits.theta[sets] + self._near.theta_slope[cells] * gap[:, None],
            space.lower,
            space.upper,
        )
        guess, arrived = profiler.project(
            guess, psi, self._which[cells], self._directions[cells // self._shape[1]]
        )
        log_ratio = self._top[cells] - profiler.problem(guess, sets, 0).value
        better = arrived & (log_ratio < self._log_ratio[cells])
        self._log_ratio[cells[better]], self._start[cells[better]] = (
            log_ratio[better],
            guess[better],
        )

    def _fit(self, wanted: Array, threshold: Array) -> None:
        """A fit stops as soon as it shows the cell to be under its threshold."""
        cells = np.flatnonzero(wanted & (self._log_ratio > threshold))
        if len(cells):
            top = self._top[cells]
            held, _ = self._profiler.best(
                self._start[cells],
                np.arange(len(cells)),
                self._psi[cells],
                self._which[cells],
                self._sets[cells],
                top - threshold[cells],
            )
            self._log_ratio[cells] = np.minimum(self._log_ratio[cells], top - held.value)
