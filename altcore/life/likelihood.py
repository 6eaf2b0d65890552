"""The log-likelihood of a batch of θ, on one data set or on one each, with exact derivatives."""

from collections.abc import Collection, Sequence
from functools import cached_property
from math import ceil, isfinite

import numpy as np

from altcore.arrays import Array
from altcore.data.profiles import Profile
from altcore.inference.chunks import CHUNK_CELLS, unbuffered
from altcore.inference.jet import NOT_WANTED, Derivatives, Jet, value_of
from altcore.life.life_model import LifeModel
from altcore.life.observations import RowBlock, Sample, sort_into_blocks
from altcore.life.pooling import pooled
from altcore.life.predictors import Predictors
from altcore.progress import checkpoint

# NumPy loops along the batch innermost. So a long block is quicker for one θ than for a few.
_LONG_BLOCK = 2500


class Likelihood:
    def __init__(self, predictors: Predictors, blocks: Sequence[RowBlock]) -> None:
        self.predictors, self.model, self.blocks = predictors, predictors.model, tuple(blocks)
        self.sets = max((b.weight.shape[1] for b in blocks), default=1)
        self.rows = sum(len(b.level) for b in blocks)
        levels, count, size = predictors.rows.shape
        self._by_predictor = predictors.rows.swapaxes(0, 1).reshape(count * levels, size)

    def __reduce__(self) -> tuple[type, tuple[Predictors, Sequence[RowBlock]]]:
        """What it has worked out from its blocks is as large as they are, and quick to redo."""
        return Likelihood, (self.predictors, self.blocks)

    def _cells(self, block: RowBlock) -> int:
        """About how many numbers one θ needs for a block, with its quadratures and segments."""
        model, history = self.model, block.history
        cells = len(block.level) * model.structure.quadrature_nodes(block, len(model.lifetimes))
        if block.log_entry is not None:
            cells += len(block.level)
        if history is None:
            return cells
        sloped = not isinstance(history, Profile) or any(history.rates)
        closed_form = model.lifetimes[0].regression.relationships[0].closed_form_exposure
        segments = len(history.starts) if isinstance(history, Profile) else 0
        return (cells + segments) * (6 if sloped and not closed_form else 1)

    @cached_property
    def _evaluated(self) -> list[tuple[RowBlock, "_LevelTotals"]]:
        blocks, levels = pooled(self.blocks, self.predictors), len(self.predictors.levels)
        return [(block, _LevelTotals(block.level, levels)) for block in blocks]

    @cached_property
    def _chunk(self) -> int:
        """How many θ are worked on at a time."""
        widest = max((self._cells(block) for block, _ in self._evaluated), default=1)
        levels, count, size = self.predictors.rows.shape
        by_level = levels * (count + size) ** 2
        # Each cell has a second derivative for each pair of free predictors.
        cells = CHUNK_CELLS * 16 // max(sum(self.predictors.is_free) ** 2, 16)
        if max((len(block.level) for block, _ in self._evaluated), default=0) > _LONG_BLOCK:
            return 1
        return max(1, min(cells // widest, 80 * CHUNK_CELLS // by_level))

    @property
    def work(self) -> int:
        """In proportion to the time that one θ takes, but the same on any machine."""
        return sum(map(self._cells, self.blocks)) * (sum(self.predictors.is_free) + 2) ** 2

    @classmethod
    def of(cls, model: LifeModel | Predictors, sample: Sample) -> "Likelihood":
        predictors = model if isinstance(model, Predictors) else Predictors(model)
        levels = predictors.levels if predictors.follows_history else None
        return cls(predictors, sort_into_blocks(sample, levels, predictors.model.structure.detail))

    def take(self, sets: Array) -> "Likelihood":
        return Likelihood(self.predictors, [b.take(sets) for b in self.blocks])

    def __call__(self, theta: Array, sets: Array | None = None, order: int = 2) -> Derivatives:
        """`sets` gives the data set of each θ; by default they are taken in turn."""
        if sets is None:
            sets = np.arange(len(theta))
        if len(theta) == 1 or len(theta) <= self._chunk:
            return self._evaluate(theta, sets, order)
        size = ceil(len(theta) / ceil(len(theta) / self._chunk))
        with unbuffered(size):
            parts = [
                self._evaluate(theta[i : i + size], sets[i : i + size], order)
                for i in range(0, len(theta), size)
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
        # By level: the value, then first derivatives by each predictor, then second.
        sums = np.zeros(((1, 1 + count, 1 + count + count * count)[order], levels, batch))
        for whole, totals in self._evaluated:
            checkpoint()
            block = whole if self.sets == 1 else whole.take(sets)
            own = [
                values[:, k].take(block.level, axis=0) if varies else values[:1, k]
                for k, varies in enumerate(predictors.varies)
            ]
            term = predictors.structure(own, block.history, order).log_likelihood_given_entry(block)
            terms = {0: value_of(term)}
            if isinstance(term, Jet):
                terms |= {1 + k: d for k, d in term.first.items()}
                terms |= {1 + (i + 1) * count + j: d for (i, j), d in (term.second or {}).items()}
            sums[list(terms)] += totals(terms.values(), block.weight, batch)
        total = sums[0].sum(axis=0)
        total[~np.isfinite(total)] = -np.inf
        if not order:
            return Derivatives(total, NOT_WANTED, NOT_WANTED)
        by_predictor = self._by_predictor
        gradient = sums[1 : 1 + count].reshape(-1, batch).T @ by_predictor
        if order == 1:
            return Derivatives(total, gradient, NOT_WANTED)
        # Jets hold the upper triangle. With its diagonal halved, adding the transpose is right.
        sums[1 + count :: count + 1] *= 0.5
        second = sums[1 + count :].reshape(count, count, levels, batch).transpose(2, 3, 0, 1)
        half = (second.reshape(levels, batch * count, count) @ predictors.rows).reshape(
            levels, batch, count, size
        )
        hessian = (
            half.transpose(1, 3, 2, 0).reshape(batch * size, count * levels) @ by_predictor
        ).reshape(batch, size, size)
        return Derivatives(total, gradient, hessian + hessian.swapaxes(1, 2))

    @cached_property
    def failures(self) -> Array:
        """Failures that belong to each lifetime: (lifetimes, levels, data sets)."""
        found = np.zeros((len(self.model.lifetimes), len(self.predictors.levels), self.sets))
        for block in self.blocks:
            for lifetime, _ in self.failing(block):
                found[lifetime] += _LevelTotals(block.level, found.shape[1]).add(block.weight)
        return found

    def failing(self, block: RowBlock) -> list[tuple[int, int]]:
        """Each lifetime that a block's rows are known to end, with the column of its times."""
        return self.model.structure.ended_lifetimes(block)


class _LevelTotals:
    """Weighted sums over the rows of each level of a block."""

    def __init__(self, level: Array, levels: int) -> None:
        self._level, self._levels = level, levels
        # A matrix product is much the quicker, unless the matrix is large.
        small = levels <= 30 and len(level) <= _LONG_BLOCK
        self._indicator = np.eye(levels).take(level, axis=1) if small else None

    @cached_property
    def _starts(self) -> Array:
        return np.flatnonzero(np.diff(self._level, prepend=-1))

    def __call__(self, terms: Collection[Array | float], weight: Array, batch: int) -> Array:
        """(terms, levels, batch)."""
        stack = np.empty((len(terms), len(self._level), batch))
        for place, term in zip(stack, terms, strict=True):
            np.multiply(term, weight, out=place)
        sums = self.add(stack)
        if not isfinite(sums.sum()) and not weight.all():
            # Padding must not count, even as NaN.
            sums = self.add(np.where(weight > 0, stack, 0.0))
        return sums

    def add(self, cells: Array) -> Array:
        """Over the last axis but one."""
        if self._indicator is not None:
            return self._indicator @ cells
        starts = self._starts
        sums = np.zeros((*cells.shape[:-2], self._levels, cells.shape[-1]))
        sums[..., self._level[starts], :] = np.add.reduceat(cells, starts, axis=-2)
        return sums
