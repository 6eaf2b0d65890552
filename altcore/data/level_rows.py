"""The rows of one stress level, as a censoring plan sees them."""

from dataclasses import dataclass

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

    @classmethod
    def of(cls, table: LifeTable, rows: Array) -> "LevelRows":
        failed = np.isfinite(table.upper[rows, 0])
        time, count = table.time[rows], table.count[rows]

        def tally(weight: Array) -> tuple[Array, Array]:
            own = time[weight > 0]
            times = np.unique(own)
            return times, np.bincount(times.searchsorted(own), weight[weight > 0]).astype(np.int64)

        return cls(*tally(count * failed), *tally(count * ~failed + table.removed[rows]))

    @property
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
    return np.split(order, np.cumsum(np.bincount(table.level))[:-1])
