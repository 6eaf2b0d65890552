"""A life test as the estimators see it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from altcore.arrays import Array
from altcore.data.plans import CensoringPlan
from altcore.data.table import Level, LifeTable
from altcore.inference.jet import Derivatives
from altcore.inference.quantities import Quantity, Target
from altcore.inference.space import Space
from altcore.life.as_observed import AsObserved, OverlappingLooks
from altcore.life.equations import LifeEquations
from altcore.life.life_model import LifeModel
from altcore.life.lifetime import HAZARD_FACTOR, SCALE
from altcore.life.likelihood import Likelihood
from altcore.life.observations import Sample, reweighted
from altcore.life.predictors import Predictors
from altcore.life.simulation import rows_drawn, simulate
from altcore.life.starts import starting_points
from altcore.limits import MAX_BOOTSTRAP_CELLS
from altcore.models.stress_model import StressProblem

_MOST_UNITS = 2000  # repeated one by one; past that, small-sample accuracy matters less


@dataclass(frozen=True, eq=False)
class Censoring:
    """How a repeat of a test is censored: by its plans, or else as the `observed` rows are."""

    plans: Sequence[CensoringPlan] = ()  # one for each level
    observed: Sample | None = None
    unknown_share: float = 0.0  # of the causes, which go unrecorded

    def take(self, sets: Array) -> "Censoring":
        return self if self.observed is None else replace(self, observed=self.observed.take(sets))

    def unit_by_unit(self, count: int) -> bool:
        """Whether `count` repeats of the observed rows are few enough to simulate."""
        if self.observed is None:
            return False
        units = self.observed.weight[:, 0].sum()
        return bool(units <= _MOST_UNITS and units * count <= MAX_BOOTSTRAP_CELLS)


class LifeProblem(StressProblem):
    space: LifeModel

    def __init__(self, likelihood: Likelihood, censoring: Censoring | None = None) -> None:
        self.likelihood, self.censoring = likelihood, censoring or Censoring()
        self.space, self.sets, self.rows = likelihood.model, likelihood.sets, likelihood.rows

    @classmethod
    def of(
        cls,
        model: LifeModel | Predictors,
        sample: Sample,
        plans: Sequence[CensoringPlan] = (),
        unknown_share: float = 0.0,
    ) -> Self:
        censoring = Censoring(plans, None if plans else sample, unknown_share)
        return cls(Likelihood.of(model, sample), censoring)

    @classmethod
    def for_table(
        cls, model: LifeModel, table: LifeTable, plans: Sequence[CensoringPlan] = ()
    ) -> Self:
        return cls.of(model, Sample.of(table), plans, table.unknown_share)

    def __call__(self, theta: Array, sets: Array | None = None, order: int = 2) -> Derivatives:
        return self.likelihood(theta, sets, order)

    def take(self, sets: Array) -> Self:
        return type(self)(self.likelihood.take(sets), self.censoring.take(sets))

    def under(self, space: Space) -> Self:
        assert isinstance(space, LifeModel)
        return type(self)(Likelihood(Predictors(space), self.likelihood.blocks), self.censoring)

    def starts(self) -> Array:
        return starting_points(self.likelihood)

    def equations(self, wanted: Sequence[Quantity]) -> LifeEquations:
        return LifeEquations(self.space, wanted)

    def log_survival(self, level: Level, log_times: Array, target: Target, theta: Array) -> Array:
        structure = Predictors(self.space, [level]).at(theta)
        return structure.log_survival(log_times, self.space.meant_by(target))

    def events(self) -> Array:
        return self.likelihood.failures.sum(axis=1)

    def failed_units(self) -> Array:
        failing = [block for block in self.likelihood.blocks if block.failed_columns]
        return sum((block.weight.sum(axis=0) for block in failing), np.zeros(self.sets))

    def identified(self) -> Array:
        # With failures at two levels or more, survivors elsewhere may still pin the slopes down.
        several_levels = (self.likelihood.failures > 0).sum(axis=1) > 1
        if several_levels.all():
            return several_levels[0]
        return np.asarray((enough_levels(self.likelihood) | several_levels).all(axis=0))

    def repeats(self, theta: Array, count: int, rng: np.random.Generator) -> "LifeProblem":
        """Failing a simulation, the rows get random weights (Xu et al. 2020)."""
        predictors = self.likelihood.predictors
        if sample := self._simulated(theta, count, rng):
            return LifeProblem(Likelihood.of(predictors, sample))
        test = np.repeat(np.arange(len(theta)), count)
        blocks = reweighted(self.likelihood.take(test).blocks, len(test), rng)
        repeats = LifeProblem(Likelihood(predictors, blocks))
        repeats.reweighted = True
        return repeats

    def _simulated(self, theta: Array, count: int, rng: np.random.Generator) -> Sample | None:
        predictors, censoring = self.likelihood.predictors, self.censoring
        share, observed = censoring.unknown_share, censoring.observed
        if censoring.plans:
            truth = theta if len(theta) == 1 else np.repeat(theta, count, axis=0)
            return simulate(predictors, truth, censoring.plans, len(theta) * count, rng, share)
        if observed and censoring.unit_by_unit(count):
            with suppress(OverlappingLooks):
                return Sample.side_by_side(
                    [
                        AsObserved(predictors, observed.take([i]), share)(own, count, rng)
                        for i, own in enumerate(theta)
                    ]
                )
        return None

    def repeat_rows(self) -> int:
        if not self.censoring.plans:
            return self.rows
        failures = int(self.failed_units().max())
        return rows_drawn(self.space, self.censoring.plans, failures)

    def work(self) -> int:
        return self.likelihood.work

    def repeat_work(self, theta: Array, count: int) -> int:
        predictors, plans = self.likelihood.predictors, self.censoring.plans
        if plans:
            few = simulate(predictors, theta, plans, 8, np.random.default_rng(0))
            return Likelihood.of(predictors, few).work
        if self.censoring.unit_by_unit(count):
            return self.likelihood.work * max(int(self.space.units.sum()) // self.rows, 1)
        return self.likelihood.work


def enough_levels(likelihood: Likelihood) -> Array:
    """Whether each lifetime failed at enough levels for its coefficients: (lifetimes, sets)."""
    model, predictors = likelihood.model, likelihood.predictors
    found = np.ones((len(model.lifetimes), likelihood.sets), dtype=bool)
    for j, (life, places) in enumerate(zip(model.lifetimes, predictors.places, strict=True)):
        failed = likelihood.failures[j] > 0
        own = model.free_among(range(model.size)[life.coefficients])
        if predictors.follows_history:
            # One profile can show a slope, so only the search itself can tell.
            found[j] = failed.any(axis=0) | (not own)
        elif own:
            rows = predictors.rows[:, :, own]
            x = rows[:, places[SCALE]]
            if HAZARD_FACTOR in places:
                x = x - rows[:, places[HAZARD_FACTOR]]
            gram = np.einsum("ls,li,lj->sij", failed, x, x)
            found[j] = np.linalg.eigvalsh(gram)[:, 0] > 1e-10
    return found
