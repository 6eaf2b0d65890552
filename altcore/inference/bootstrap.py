"""The bootstrap: refits of simulated repeats of a test, and the calibration that they give.

The quantiles of the signed likelihood root over the repeats take the place of the normal ones:
Jeng and Meeker (1999).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from altcore.arrays import Array
from altcore.cores import each
from altcore.inference.calibration import RootTails, tail_rank
from altcore.inference.equations import Equations
from altcore.inference.mle import Fits, refit
from altcore.inference.problem import Problem
from altcore.inference.profile import Profiler
from altcore.inference.quantities import Quantity
from altcore.inference.wald import normal_critical_value

FEW_FAILURES = 10
# A calibrated critical value is at least this share of the normal one, whatever the replicates
# say: they pile up on one side where an estimate is at an edge.
_LEAST_SHARE = 0.5
# Work is cut up in the same way whatever the number of cores, so that results do not depend on it.
# Each task pays again for the slowest of its searches, so light work is only halved.
TASKS, _LIGHT_TASKS, _LIGHT_WORK, _FEWEST_A_TASK = 4, 2, 10_000_000, 3


def is_worth_sharing(test: Problem) -> bool:
    """Whether its bootstrap or posterior takes long enough to repay the use of other cores."""
    return test.sets == 1 and (len(test.space.free) >= 4 or test.rows >= 200)


@dataclass(frozen=True, eq=False)
class Replicates:
    """Of one test; or of several, one after another, where bounds are being checked."""

    problem: Problem
    fits: Fits
    theta: Array  # (tests, p): what each test's replicates were drawn from
    tasks: int  # that work on them is cut into, for other cores to help
    may_narrow: Array  # for each test: whether its bounds may be inside the likelihood ratio's

    @classmethod
    def draw(
        cls, tests: Problem, theta: Array, count: int, rng: np.random.Generator
    ) -> "Replicates":
        """`count` for each data set of `tests`, from its own θ."""
        theta = np.atleast_2d(theta)
        repeats = tests.repeats(theta, count, rng)
        # Random weights do not mimic a small sample. Nor is a calibration safe where a handful of
        # failures could as well have been none: the root then moves in large jumps.
        varies = np.ptp(repeats.events().sum(axis=0).reshape(len(theta), count), axis=1) > 0
        lumpy = varies & (tests.events().sum(axis=0) < FEW_FAILURES)
        tasks = 1
        if is_worth_sharing(tests):
            light = count * repeats.work() < _LIGHT_WORK
            tasks = _LIGHT_TASKS if light else TASKS
            parts = np.array_split(np.arange(count), min(tasks, count))
            fits = Fits.joined(each([partial(refit, repeats.take(own), theta) for own in parts]))
        else:
            fits = refit(repeats, np.repeat(theta, count, axis=0))
        # Beside a singularity, the root behaves at the estimate quite unlike at the truth.
        unsafe = lumpy | repeats.reweighted | tests.space.singular.any()
        return cls(repeats, fits, theta, tasks, ~unsafe)

    @property
    def count(self) -> int:
        """For each test."""
        return self.problem.sets // len(self.theta)

    @property
    def usable(self) -> Array:
        return np.flatnonzero(self.fits.estimable)

    @property
    def failed(self) -> Array:
        """For each test, how many have no estimate."""
        return (~self.fits.estimable).reshape(-1, self.count).sum(axis=1)

    def resolve(self, tail: float) -> Array:
        """For each test, whether enough have an estimate for one to lie beyond a bound."""
        return tail_rank(self.count - self.failed, tail) > 0

    def percentiles(self, quantities: Equations, tail: float) -> Array:
        """(2, tests, quantities): the lower and upper percentile bounds, on the working scale."""
        values = np.full((self.problem.sets, len(quantities)), np.nan)
        values[self.usable] = quantities.table(self.fits.theta[self.usable])
        by_replicate = values.reshape(len(self.theta), self.count, -1).swapaxes(0, 1)
        ordered, known = np.sort(by_replicate, axis=0), (~np.isnan(by_replicate)).sum(axis=0)
        rank = np.maximum(tail_rank(known, tail), 1)
        return np.take_along_axis(ordered, np.stack([rank - 1, known - rank]), axis=0)

    def calibrate(self, quantities: Sequence[Quantity], tests: Array, tail: float) -> Array:
        """(2, quantities): the critical value of the likelihood root for the lower and upper bound.

        These are quantiles of the signed root over a test's replicates, with the quantity held
        at the test's estimate. Each quantity is of its own test.
        """
        # A few at a time, since each takes a θ and its derivatives for every replicate.
        at_once = max(1, 2_000_000 // (self.count * len(self.problem.space.coordinates) ** 2))
        count = math.ceil(len(quantities) / at_once)
        count = max(count, min(self.tasks, len(quantities) // _FEWEST_A_TASK))
        parts = [slice(first, None, count) for first in range(count)]
        works = [partial(self._calibrate, quantities[part], tests[part], tail) for part in parts]
        found = each(works) if 1 < count <= self.tasks else [work() for work in works]
        critical = np.empty((2, len(quantities)))
        for part, own in zip(parts, found, strict=True):
            critical[:, part] = own
        return critical

    def _calibrate(self, listed: Sequence[Quantity], tests: Array, tail: float) -> Array:
        quantities, which = self.problem.equations(listed), np.arange(len(listed))
        normal = normal_critical_value(tail)
        sets, theta = np.arange(self.problem.sets).reshape(-1, self.count)[tests], self.theta[tests]
        roots = RootTails(Profiler(self.problem, quantities), self.fits, theta, which, sets)
        least = normal * np.where(self.may_narrow[tests], _LEAST_SHARE, 1.0)
        critical = roots.quantiles(tail, least)
        return np.where(np.isfinite(quantities.solve(theta, which) + critical), critical, normal)
