"""A model bound to one data set, or to a batch of them: all that an estimator may know."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Self

import numpy as np

from altcore.arrays import Array
from altcore.inference.equations import Equations
from altcore.inference.jet import Derivatives
from altcore.inference.quantities import Quantity
from altcore.inference.space import Space

MANY_ROWS = 20_000  # beyond this, only the most promising starts are followed


class Problem(ABC):
    space: Space
    sets: int  # data sets in the batch
    rows: int  # in each, with padding
    # These are the user's own rows with random weights, for want of a way to simulate the test.
    reweighted = False

    @abstractmethod
    def __call__(self, theta: Array, sets: Array | None = None, order: int = 2) -> Derivatives:
        """The log-likelihood of a batch of θ, with derivatives up to `order`.

        `sets` gives the data set of each θ; by default they are taken in turn. One data set
        serves every θ.
        """

    @abstractmethod
    def take(self, sets: Array) -> Self:
        """Some of the data sets, as a batch of their own."""

    @abstractmethod
    def repeats(self, theta: Array, count: int, rng: np.random.Generator) -> "Problem":
        """Each test run again `count` times at its own θ, (sets, p): test after test."""

    def under(self, space: Space) -> Self:
        """The same rows, under this problem's model with other parameters held."""
        raise NotImplementedError

    def starts(self) -> Array:
        """(starts, p), for a batch of one."""
        space = self.space
        return np.clip(np.zeros((1, len(space.free))), space.lower, space.upper)

    def equations(self, wanted: Sequence[Quantity]) -> Equations:
        """The wanted quantities as functions of θ. Unless a model adds more, parameters alone."""
        return Equations(self.space, wanted)

    def events(self) -> Array:
        """(lifetimes, sets): the failures, or other independent outcomes, that inform each part."""
        return np.full((1, self.sets), self.rows)

    def failed_units(self) -> Array:
        """For each data set."""
        return self.events().sum(axis=0)

    def identified(self) -> Array:
        """For each data set, False where its design alone shows that it has no estimate."""
        return np.ones(self.sets, dtype=bool)

    def repeat_rows(self) -> int:
        """About how many rows one repeat takes."""
        return self.rows

    def work(self) -> int:
        """In proportion to the time that one log-likelihood takes, but the same on any machine."""
        return self.rows * (len(self.space.free) + 2) ** 2

    def repeat_work(self, theta: Array, count: int) -> int:
        """The `work` of one of `count` repeats at this θ."""
        return self.work()
