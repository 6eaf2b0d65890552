"""The bootstrap: refits of simulated repeats of a test, and the calibration that they give."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array
from altcore.data.plans import CensoringPlan
from altcore.inference.calibration import RootTails, tail_rank
from altcore.inference.mle import Fits, refit
from altcore.inference.profile import Profiler
from altcore.models.evaluation import QuantitySet
from altcore.models.likelihood import Likelihood
from altcore.models.observations import reweighted
from altcore.models.simulation import simulate

# A calibrated bound reaches at least this share of the normal quantile, whatever the replicates
# say: they pile up on one side where an estimate is at an edge.
LEAST_REACH = 0.5
# `auto` gives up the bootstrap when more than this share of the replicates have no estimate.
MOST_FAILED = 0.5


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
        return tail_rank(len(self.usable), tail)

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
            profiler = Profiler(self.likelihood, quantities)
            reach[:, known] = RootTails(profiler, self.fits, theta, known, truth).quantiles(tail)
        # Random weights do not mimic a small sample, so they may widen bounds but not narrow them.
        return np.maximum(reach, normal * (LEAST_REACH if self.parametric else 1.0))
