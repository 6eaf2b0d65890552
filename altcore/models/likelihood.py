"""The log-likelihood of a batch of θ, on one data set or on one each, with exact derivatives."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from altcore.arrays import Array
from altcore.data.table import NO_CAUSE
from altcore.models.jet import Jet, value_of
from altcore.models.life_model import LifeModel
from altcore.models.observations import CHUNK_CELLS, Block, Sample, Seen, sort_into_blocks
from altcore.models.predictors import NOT_WANTED, Derivatives, Predictors
from altcore.models.structures import Competing
from altcore.progress import checkpoint


class Likelihood:
    def __init__(self, predictors: Predictors, blocks: Sequence[Block]) -> None:
        self.predictors, self.model, self.blocks = predictors, predictors.model, tuple(blocks)
        self.sets = max((b.weight.shape[1] for b in blocks), default=1)
        self.rows = sum(len(b.level) for b in blocks)
        widest = max((len(b.level) for b in blocks), default=1)
        self._chunk = max(1, min(CHUNK_CELLS // widest, 40 * CHUNK_CELLS // self.model.size**2))
        self._totals = [_LevelTotals(b.level) for b in blocks]

    @classmethod
    def of(cls, model: LifeModel | Predictors, sample: Sample) -> "Likelihood":
        predictors = model if isinstance(model, Predictors) else Predictors(model)
        levels = predictors.levels if predictors.follows_history else None
        return cls(predictors, sort_into_blocks(sample, levels, predictors.model.structure.detail))

    def one(self, data_set: int) -> "Likelihood":
        """One of the data sets, on its own."""
        return Likelihood(self.predictors, [b.take(np.array([data_set])) for b in self.blocks])

    def __call__(self, theta: Array, sets: Array | None = None, order: int = 2) -> Derivatives:
        """`sets` gives the data set of each θ; by default they are taken in turn."""
        if sets is None:
            sets = np.arange(len(theta))
        if len(theta) <= self._chunk:
            return self._evaluate(theta, sets, order)
        starts = range(0, len(theta), self._chunk)
        parts = [
            self._evaluate(theta[i : i + self._chunk], sets[i : i + self._chunk], order)
            for i in starts
        ]
        return Derivatives(
            np.concatenate([p.value for p in parts]),
            np.concatenate([p.gradient for p in parts]),
            np.concatenate([p.hessian for p in parts]),
        )

    def _evaluate(self, theta: Array, sets: Array, order: int) -> Derivatives:
        predictors, batch = self.predictors, len(theta)
        levels, count, size = predictors.rows.shape
        values = predictors.values(theta)
        total = np.zeros(batch)
        first = np.zeros((levels, count, batch)) if order else NOT_WANTED
        second = np.zeros((levels, count, count, batch)) if order == 2 else NOT_WANTED
        for whole, totals in zip(self.blocks, self._totals, strict=True):
            checkpoint()
            block = whole if self.sets == 1 else whole.take(sets)
            own = [
                values[block.level, k] if varies else values[:1, k]
                for k, varies in enumerate(predictors.varies)
            ]
            term = predictors.structure(own, block.history, order).log_likelihood(block)
            terms = [value_of(term)]
            if isinstance(term, Jet):
                terms += [*term.first.values(), *(term.second or {}).values()]
            sums = totals(terms, block.weight, batch)
            total += sums[0].sum(axis=0)
            if isinstance(term, Jet):
                by_level, split = sums.swapaxes(0, 1), 1 + len(term.first)
                first[totals.levels, list(term.first)] += by_level[:, 1:split]
                if term.second:
                    i, j = zip(*term.second, strict=True)
                    second[totals.levels, i, j] += (
                        by_level[:, split:] * np.where(np.equal(i, j), 0.5, 1)[:, None]
                    )
        total[~np.isfinite(total)] = -np.inf
        if not order:
            return Derivatives(total, NOT_WANTED, NOT_WANTED)
        flat = predictors.rows.reshape(levels * count, size)
        gradient = first.reshape(-1, batch).T @ flat
        if order == 1:
            return Derivatives(total, gradient, NOT_WANTED)
        # Only the upper triangle was summed, with its diagonal halved.
        half = predictors.rows.swapaxes(1, 2) @ second.reshape(levels, count, count * batch)
        half = half.reshape(levels, size, count, batch).transpose(3, 1, 0, 2)
        hessian = (half.reshape(batch * size, levels * count) @ flat).reshape(batch, size, size)
        return Derivatives(total, gradient, hessian + hessian.swapaxes(1, 2))

    @cached_property
    def failures(self) -> Array:
        """Failures that belong to each lifetime: (lifetimes, levels, data sets)."""
        found = np.zeros((len(self.model.lifetimes), len(self.predictors.levels), self.sets))
        for block, totals in zip(self.blocks, self._totals, strict=True):
            counts = totals([1.0], block.weight, self.sets)[0]
            for lifetime, _ in self.failing(block):
                found[lifetime, totals.levels[:, 0]] += counts
        return found

    def failing(self, block: Block) -> list[tuple[int, int]]:
        """Each lifetime that a block's rows are known to end, with the column of its times."""
        ended = [
            j for j, seen in enumerate(block.seen) if seen not in (Seen.NOTHING, Seen.SURVIVED)
        ]
        if self.model.structure is Competing:
            return [(block.detail + NO_CAUSE, 0)] if ended and block.detail else []
        return [(min(j, len(self.model.lifetimes) - 1), j) for j in ended]


class _LevelTotals:
    """Weighted sums over the rows of each level of a block."""

    def __init__(self, level: Array) -> None:
        levels, self._starts = np.unique(level, return_index=True)
        self.levels, self._rows = levels[:, None], len(level)
        # A matrix product is much the quicker, unless the matrix is large.
        self._indicator = (self.levels == level).astype(float) if len(levels) <= 30 else None

    def __call__(self, terms: Sequence[Array | float], weight: Array, batch: int) -> Array:
        """(terms, levels, batch)."""
        stack = np.empty((len(terms), self._rows, batch))
        for place, term in zip(stack, terms, strict=True):
            np.multiply(term, weight, out=place)
        sums = self._add(stack)
        if not np.isfinite(sums).all() and not weight.all():
            sums = self._add(
                np.where(weight > 0, stack, 0.0)
            )  # padding must not count, even as NaN
        return sums

    def _add(self, stack: Array) -> Array:
        if self._indicator is None:
            return np.add.reduceat(stack, self._starts, axis=1)
        return self._indicator @ stack
