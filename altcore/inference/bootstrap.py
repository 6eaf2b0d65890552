"""The bootstrap: refits of simulated repeats of a test, and the calibration that they give."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array
from altcore.data.plans import CensoringPlan
from altcore.inference.mle import Fits, refit
from altcore.inference.profile import Linearised, Profiler
from altcore.models.evaluation import QuantitySet
from altcore.models.likelihood import Likelihood
from altcore.models.observations import reweighted
from altcore.models.simulation import simulate

# A calibrated bound reaches at least this share of the normal quantile, whatever the replicates
# say: they pile up on one side where an estimate is at an edge.
LEAST_REACH = 0.5
# `auto` gives up the bootstrap when more than this share of the replicates have no estimate.
MOST_FAILED = 0.5


def _tail_rank(count: int, tail: float) -> int:
    return int((count + 1) * tail + 1e-9)


@dataclass(frozen=True, eq=False)
class Replicates:
    likelihood: Likelihood
    fits: Fits
    parametric: bool  # else the user's own rows, with random weights

    @classmethod
    def draw(
        cls,
        likelihood: Likelihood,
        theta: Array,
        plans: Sequence[CensoringPlan] | None,
        count: int,
        rng: np.random.Generator,
        unknown_share: float = 0.0,
    ) -> "Replicates":
        predictors = likelihood.predictors
        if plans:
            repeats = Likelihood.of(
                predictors, simulate(predictors, theta, plans, count, rng, unknown_share)
            )
        else:
            repeats = Likelihood(predictors, reweighted(likelihood.blocks, count, rng))
        return cls(repeats, refit(repeats, theta), bool(plans))

    @property
    def usable(self) -> Array:
        return np.flatnonzero(self.fits.estimable)

    @property
    def failed(self) -> int:
        return int((~self.fits.estimable).sum())

    def tail_rank(self, tail: float) -> int:
        """The rank, from either end, of the replicate that cuts off this tail; 0 if too few."""
        return _tail_rank(len(self.usable), tail)

    def values(self, quantities: QuantitySet) -> Array:
        """(usable replicates, quantities), on the working scale."""
        return quantities.table(self.fits.theta[self.usable])

    def percentiles(self, quantities: QuantitySet, tail: float) -> Array:
        """(2, quantities): the lower and upper percentile bounds."""
        ordered, rank = np.sort(self.values(quantities), axis=0), self.tail_rank(tail)
        last = (~np.isnan(ordered)).sum(axis=0) - rank
        return np.stack([ordered[rank - 1], ordered[last, np.arange(len(quantities))]])

    def calibrate(self, quantities: QuantitySet, theta: Array, tail: float, normal: float) -> Array:
        """(2, quantities): how far the likelihood root must reach for the lower and upper bound.

        These are quantiles of the signed root over the replicates, each with the quantity held
        at its value under `theta`, in place of the normal quantile.
        """
        truth = quantities.table(theta[None])[0]
        reach = np.full((2, len(quantities)), normal)
        known = np.flatnonzero(np.isfinite(truth))
        if len(known):
            reach[:, known] = _TailSearch(self, quantities, known, truth, tail, theta).run()
        # Random weights do not mimic a small sample, so they may widen bounds but not narrow them.
        return np.maximum(reach, normal * (LEAST_REACH if self.parametric else 1.0))


class _TailSearch:
    """Finds the k-th largest likelihood root on each side without fitting every replicate.

    Any θ that meets the constraint gives a ceiling on a replicate's root, for the price of one
    evaluation. Only replicates whose ceiling is above the k-th largest root so far need a fit.
    """

    def __init__(
        self,
        replicates: Replicates,
        quantities: QuantitySet,
        chosen: Array,
        truth: Array,
        tail: float,
        theta: Array,
    ) -> None:
        self.profiler, self.fits = Profiler(replicates.likelihood, quantities), replicates.fits
        # A replicate with no estimate still has a likelihood root. Such replicates lie in one
        # tail, and leaving them out would make the bound on that side too narrow.
        usable = np.flatnonzero(np.isfinite(self.fits.loglik))
        self.rank = _tail_rank(len(usable), tail)
        self.shape = (len(chosen), len(usable))
        self.which, self.sets = np.repeat(chosen, len(usable)), np.tile(usable, len(chosen))
        self.psi, self.theta = truth[self.which], theta
        self.near = Linearised.at(quantities, self.fits, self.which, self.sets)
        self.top = self.fits.loglik[self.sets]

    def run(self) -> Array:
        start, value = self._feasible()
        above = (self.near.psi > self.psi).reshape(self.shape)
        sides = np.stack([above, ~above & ~np.isnan(self.near.psi).reshape(self.shape)])
        drop, exact = (self.top - value).reshape(self.shape), np.zeros(self.shape, dtype=bool)
        # First, those that the Wald statistic puts in the tails.
        wald = np.nan_to_num(np.abs(self.near.psi - self.psi) / self.near.se, nan=np.inf).reshape(
            self.shape
        )
        promise = np.where(sides, np.minimum(wald, np.sqrt(2 * np.abs(drop))), -1.0)
        wanted = (sides & (promise >= self._kth(promise, self.rank + self.rank // 4 + 1))).any(
            axis=0
        )
        threshold = np.zeros(self.shape)
        for _ in range(2):
            i = np.flatnonzero(wanted)
            if len(i):
                enough = self.top[i] - threshold.flat[i]
                held = self.profiler.best(
                    start[i], self.psi[i], self.which[i], self.sets[i], enough
                )
                drop.flat[i] = np.minimum(drop.flat[i], self.top[i] - held.value)
            exact |= wanted
            kth = self._kth(np.where(sides & exact, drop, 0.0), self.rank)
            threshold = np.where(above, kth[0], kth[1])
            wanted = sides.any(axis=0) & ~exact & (drop > threshold)
        return np.sqrt(2 * np.maximum(self._kth(np.where(sides, drop, 0.0), self.rank)[..., 0], 0))

    @staticmethod
    def _kth(values: Array, rank: int) -> Array:
        place = max(values.shape[-1] - rank, 0)
        return np.partition(values, place, axis=-1)[..., place, None]

    def _feasible(self) -> tuple[Array, Array]:
        """The better of two θ that meet the constraint: the linear guess, and the truth."""
        profiler, model = self.profiler, self.profiler.likelihood.model
        gap = np.nan_to_num(self.psi - self.near.psi, posinf=0, neginf=0)
        guess = np.clip(
            self.fits.theta[self.sets] + self.near.lean * gap[:, None], model.lower, model.upper
        )
        first = np.unique(self.which, return_index=True)[1]
        at_truth = np.tile(self.theta, (len(first), 1))
        gradient = profiler.quantities.equation(
            at_truth, self.psi[first], self.which[first], 1
        ).gradient
        direction = np.repeat(
            profiler.direction(gradient, self.which[first]), self.shape[1], axis=0
        )
        guess, arrived = profiler.project(guess, self.psi, self.which, direction)
        value = np.where(arrived, profiler.likelihood(guess, self.sets, 0).value, -np.inf)
        usable = self.sets[: self.shape[1]]
        true_value = profiler.likelihood(np.tile(self.theta, (len(usable), 1)), usable, 0).value
        true_value = np.tile(true_value, self.shape[0])
        return np.where((value >= true_value)[:, None], guess, self.theta), np.maximum(
            value, true_value
        )
