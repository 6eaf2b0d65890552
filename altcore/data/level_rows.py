"""The rows of one stress level, as a censoring plan sees them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from altcore.arrays import Array
from altcore.data.table import LifeTable


@dataclass(frozen=True, eq=False)
class LevelRows:
    """One level, with removals and suspensions alike as survivors. For pairs, by x."""

    failure_times: Array  # the distinct ones, in order
    failure_counts: Array
    survivor_times: Array
    survivor_counts: Array

    @cached_property
    def failures(self) -> int:
        return int(self.failure_counts.sum())

    @property
    def units(self) -> int:
        return self.failures + int(self.survivor_counts.sum())

    @property
    def scheme(self) -> Array:
        """Survivors withdrawn at each failure; with ties, at the last of them."""
        scheme = np.zeros(self.failures, dtype=np.int64)
        at_failure = np.isin(self.survivor_times, self.failure_times)
        index = np.searchsorted(self.failure_times, self.survivor_times[at_failure])
        scheme[self.failure_counts.cumsum()[index] - 1] = self.survivor_counts[at_failure]
        return scheme


def rows_by_level(table: LifeTable) -> list[Array]:
    order = np.argsort(table.level, kind="stable")
    return [order[part] for part in _slices(table.level, len(table.levels))]


def level_rows(table: LifeTable) -> list[LevelRows]:
    """For each level. The table is sorted and tallied once, for all of them."""
    order = table.time.argsort()
    order = order[table.level[order].argsort(kind="stable")]
    level, time = table.level[order], table.time[order]
    is_new = np.ones(len(order), dtype=bool)
    is_new[1:] = (level[1:] != level[:-1]) | (time[1:] != time[:-1])
    (starts,) = is_new.nonzero()
    level, time = level[starts], time[starts]

    def tally(weight: Array) -> list[tuple[Array, Array]]:
        totals = np.add.reduceat(weight[order], starts)
        (seen,) = totals.nonzero()
        times, counts = time[seen], totals[seen].astype(np.int64)
        return [(times[part], counts[part]) for part in _slices(level[seen], len(table.levels))]

    failures = table.count * np.isfinite(table.upper[:, 0])
    survivors = table.count - failures + table.removed
    return [
        LevelRows(*failed, *survived)
        for failed, survived in zip(tally(failures), tally(survivors), strict=True)
    ]


def _slices(level: Array, levels: int) -> list[slice]:
    """Where each level's entries lie, once they are sorted by level."""
    ends = accumulate(np.bincount(level, minlength=levels).tolist(), initial=0)
    return [slice(start, end) for start, end in pairwise(ends)]
