"""A step test: all units start at a low stress, which is raised once to the highest."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from altcore.arrays import Array
from altcore.data.plans import CensoringPlan
from altcore.data.profiles import Profile
from altcore.data.table import Level
from altcore.planning.planner.information import unit_information
from altcore.planning.planner.precision import Goal
from altcore.planning.planner.search import minimise, rounded
from altcore.planning.truth import Plans

_MARGIN = 0.005  # of the duration and the range of stress: any nearer an end, and there is no step


@dataclass(frozen=True, eq=False)
class Stepper:
    goal: Goal
    lowest: float
    highest: float
    units: int
    duration: float
    chooses_start: bool  # else the first step is at `lowest`

    def best(self, *, at_half_time: bool = False) -> Plans:
        free = np.array([self.chooses_start, not at_half_time])

        def chosen(x: Array) -> tuple[float, float]:
            both = np.array([0.0, 0.5])
            both[free] = x
            start = self.lowest + both[0] * (1 - _MARGIN) * (self.highest - self.lowest)
            return start, self.duration * (_MARGIN + both[1] * (1 - 2 * _MARGIN))

        def criterion(batch: Array) -> Array:
            levels = [self._level(*chosen(x)) for x in batch]
            information = unit_information(self.goal.model, self.goal.theta, levels, self.duration)
            return np.log(self.goal.variances(information))

        guesses = np.array(list(product((0.1, 0.35, 0.6, 0.85, 0.97), repeat=int(free.sum()))))
        start, time = chosen(minimise(criterion, guesses)[0] if free.any() else np.empty(0))
        if start > self.lowest:
            start = max(rounded(start, self.highest - self.lowest), self.lowest)
        level = self._level(
            start, self.duration / 2 if at_half_time else rounded(time, self.duration)
        )
        return {level: CensoringPlan("type-1", self.units, stop_time=self.duration)}

    def _level(self, start: float, time: float) -> Level:
        return Level((Profile("step", (0.0, time), (start, self.highest)),))
