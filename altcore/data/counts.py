"""What became of the units at each level."""

from typing import NamedTuple

import numpy as np

from altcore.data.table import Level, LifeTable


class LevelCounts(NamedTuple):
    """A pair has failed once either member has."""

    level: Level
    units: int
    failures: int
    suspensions: int
    removals: int


def level_counts(table: LifeTable) -> tuple[LevelCounts, ...]:
    weights = (table.count * table.failed, table.count * ~table.failed, table.removed)
    sums = [np.bincount(table.level, w, len(table.levels)).astype(int).tolist() for w in weights]
    return tuple(
        LevelCounts(level, failures + suspensions + removals, failures, suspensions, removals)
        for level, failures, suspensions, removals in zip(table.levels, *sums, strict=True)
    )
