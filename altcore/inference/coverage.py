"""How often each bound method misses, on tests simulated from a known model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array
from altcore.data.plans import CensoringPlan
from altcore.inference.bootstrap import LEAST_REACH, MOST_FAILED, Replicates
from altcore.inference.bounds import Bounder, normal_reach, wald_ends
from altcore.inference.mle import refit
from altcore.inference.profile import Linearised, Profiler, signed_roots
from altcore.models.evaluation import QuantitySet
from altcore.models.likelihood import Likelihood
from altcore.models.predictors import Predictors
from altcore.models.simulation import simulate
from altcore.progress import muted, report

# "bootstrap-t" is measured for comparison alone; no result uses it.
METHODS = ("auto", "bootstrap", "bootstrap-t", "percentile", "likelihood", "wald")


@dataclass(frozen=True, eq=False)
class Coverage:
    """`missed[method]` is (tests with an estimate, 2, quantities): whether the lower bound was
    above the truth, and whether the upper bound was below it.
    """

    missed: Mapping[str, Array]
    no_estimate: int  # further tests, which gave no bounds to check
    failed_share: Array  # of each test's bootstrap replicates
    failures: float  # on average, in a test

    @property
    def tests(self) -> int:
        return len(self.failed_share)

    def rate(self, method: str) -> Array:
        """(2, quantities)."""
        return self.missed[method].sum(axis=0) / (self.tests or np.nan)

    def error(self, method: str) -> Array:
        """The simulation's standard error of each rate."""
        rate = self.rate(method)
        return np.sqrt(rate * (1 - rate) / (self.tests or np.nan))

    def __add__(self, other: "Coverage") -> "Coverage":
        mine, theirs = (c.tests + c.no_estimate for c in (self, other))
        return Coverage(
            {m: np.concatenate([own, other.missed[m]]) for m, own in self.missed.items()},
            self.no_estimate + other.no_estimate,
            np.concatenate([self.failed_share, other.failed_share]),
            (self.failures * mine + other.failures * theirs) / (mine + theirs),
        )


@np.errstate(all="ignore")
def coverage(
    predictors: Predictors,
    theta: Array,
    plans: Sequence[CensoringPlan],
    quantities: QuantitySet,
    tests: int,
    replicates: int,
    tail: float,
    rng: np.random.Generator,
    unknown_share: float = 0.0,
) -> Coverage:
    """Each test gets a bootstrap of its own; (replicates + 1) × tail should be a whole number.

    Memory grows with `tests`: for many, call this on a few hundred at a time and add the results.
    """
    sample = simulate(predictors, theta, plans, tests, rng, unknown_share)
    likelihood = Likelihood.of(predictors, sample)
    fits, truth, normal = (
        refit(likelihood, theta),
        quantities.table(theta[None])[0],
        normal_reach(tail),
    )
    usable, count = np.flatnonzero(fits.estimable), len(quantities)
    which, sets = np.tile(np.arange(count), len(usable)), np.repeat(usable, count)
    missed = {method: np.zeros((len(usable), 2, count), dtype=bool) for method in METHODS}
    failed_share = np.zeros(len(usable))
    failures = float((sample.weight * np.isfinite(sample.upper).any(axis=0)).sum() / tests)
    if not len(usable):
        return Coverage(missed, tests, failed_share, failures)

    def outside(ends: Array) -> Array:
        return np.stack([ends[0] > truth, ends[1] < truth], axis=-2)

    near = Linearised.at(quantities, fits, which, sets)
    missed["wald"] = outside(wald_ends(quantities, near, which, tail).reshape(2, -1, count))
    # A likelihood bound misses exactly when the root at the truth is beyond its reach.
    root = signed_roots(Profiler(likelihood, quantities), fits, truth[which], which, sets).reshape(
        -1, count
    )
    beyond = np.stack([root, -root], axis=1)
    missed["likelihood"] = beyond > normal
    for i, test in enumerate(usable):
        report("Checking the bounds", i / len(usable))
        with muted():
            own = Replicates.draw(
                likelihood, fits.theta[test], plans, replicates, rng, unknown_share
            )
            failed_share[i] = own.failed / replicates
            if own.tail_rank(tail) < 1:
                for method in METHODS[:4]:
                    missed[method][i] = missed["likelihood"][i]
                continue
            rows = slice(i * count, (i + 1) * count)
            missed["percentile"][i] = outside(own.percentiles(quantities, tail))
            missed["bootstrap-t"][i] = outside(
                _studentised(own, quantities, near.psi[rows], near.se[rows], tail)
            )
            near_miss = np.flatnonzero(np.abs(root[i]) > LEAST_REACH * normal)
            if len(near_miss):
                bounder = Bounder(
                    likelihood.one(test), fits.take(test[None]), 1 - 2 * tail, "both", own
                )
                reach = bounder.reach([quantities.quantities[j] for j in near_miss], "bootstrap")
                missed["bootstrap"][i][:, near_miss] = beyond[i][:, near_miss] > reach
    gave_up = (failed_share > MOST_FAILED)[:, None, None]
    missed["auto"] = np.where(gave_up, missed["likelihood"], missed["bootstrap"])
    falls = np.array([q.falls for q in quantities.quantities])
    missed = {method: np.where(falls, own[:, ::-1], own) for method, own in missed.items()}
    return Coverage(missed, tests - len(usable), failed_share, failures)


def _studentised(
    replicates: Replicates, quantities: QuantitySet, psi: Array, se: Array, tail: float
) -> Array:
    usable, count, rank = replicates.usable, len(quantities), replicates.tail_rank(tail)
    near = Linearised.at(
        quantities,
        replicates.fits,
        np.tile(np.arange(count), len(usable)),
        np.repeat(usable, count),
    )
    t = np.sort(
        np.nan_to_num((near.psi.reshape(-1, count) - psi) / near.se.reshape(-1, count)), axis=0
    )
    return psi - se * t[[-rank, rank - 1]]
