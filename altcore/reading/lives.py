"""The times of a table's rows, level by level: what the other columns are weighed against."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from altcore.arrays import Array
from altcore.data.fields import factorized
from altcore.data.numbers import number_text
from altcore.data.roles import TIME_ROLES
from altcore.limits import MAX_UNITS
from altcore.messages import InputError
from altcore.reading.contents import follows_from, number_in
from altcore.reading.draft import Draft, DraftColumn
from altcore.reading.headers import amounts_in
from altcore.reading.remarks import times_in

_MOST_ROWS = 20_000  # of a longer table, evenly spaced rows are looked at
_MOST_REMARKS = 60
CLEAR_TREND = 2.5  # standard errors


class Ending(NamedTuple):
    """The values of a column that go with the units that were there when the test stopped."""

    values: frozenset[str] = frozenset()
    chance: float = 1.0  # roughly, of so close a match by accident
    nearby: frozenset[str] = frozenset()  # those, and the values that ever tie with them


class Lives:
    def __init__(self, draft: Draft, every_row: bool = False) -> None:
        self.draft = draft
        self._step = 1 if every_row else max(1, math.ceil(len(draft) / _MOST_ROWS))
        size = len(draft.lines[:: self._step])
        stresses = list(map(self.of, draft.conditions))
        keys = zip(*stresses, strict=True) if stresses else [()] * size
        self.levels, self.level = factorized(keys)
        times = [self.numbers(column) for column in draft.used_as(*TIME_ROLES)]
        finite = [np.where(np.isfinite(time), time, np.nan) for time in times]
        self.time = np.fmax.reduce(finite) if finite else np.full(size, np.nan)
        counts = draft.filled("count")
        units = self.numbers(counts) if counts else np.ones(size)
        self.units = np.clip(np.nan_to_num(units, nan=1), 0, MAX_UNITS).astype(int)

    def __len__(self) -> int:
        return len(self.level)

    def of(self, column: DraftColumn) -> list[str]:
        return self.sampled(column.cells)

    def sampled(self, cells: Sequence[str]) -> list[str]:
        return list(cells[:: self._step])

    def numbers(self, column: DraftColumn) -> Array:
        return column.holds.as_numbers(self._step)

    @cached_property
    def units_by_level(self) -> Array:
        return np.bincount(self.level, self.units, len(self.levels))

    @cached_property
    def longest(self) -> Array:
        """For each level."""
        longest = np.zeros(len(self.levels))
        np.fmax.at(longest, self.level, self.time)
        return longest

    @cached_property
    def is_last(self) -> Array:
        return self.time == self.longest[self.level]

    @cached_property
    def at_end(self) -> Array:
        """The rows at the longest time of their level, where several units share that time.

        Failures seldom tie there, and survivors nearly always do.
        """
        times, which = np.unique(self.time[self.is_last], return_inverse=True)
        sharing = np.bincount(which, self.units[self.is_last], len(times))
        return self.is_last & np.isin(self.time, times[sharing > 1])

    def ending(self, values: Sequence[str]) -> Ending:
        names, which = factorized(values)
        every = np.bincount(which, self.units, len(names))
        last = np.bincount(which, self.units * self.at_end, len(names))
        is_found = last * every.sum() > every * last.sum()
        hits = int(last[is_found].sum())
        # A Type-II test stops at a failure, which is then tied with the survivors.
        misses = self.at_end & ~is_found[which]
        if hits <= is_found.sum() or np.bincount(self.level[misses], minlength=1).max() > 1:
            return Ending()
        share = float(every[is_found].sum() / every.sum())
        chance = share**hits * (hits + 1) ** min(int(misses.sum()), 20)
        is_tied = np.isin(self.time, self.time[is_found[which]])
        nearby = frozenset(names[i] for i in np.unique(which[is_tied]))
        return Ending(frozenset(compress(names, is_found)), chance, nearby)

    def rows_by(self, column: DraftColumn) -> dict[tuple[int, str], list[int]]:
        """For each level and each of the column's values."""
        rows: dict[tuple[int, str], list[int]] = {}
        for row, key in enumerate(zip(self.level.tolist(), self.of(column), strict=True)):
            rows.setdefault(key, []).append(row)
        return rows

    def follows_level(self, values: Sequence[Hashable]) -> bool:
        """As the number of an oven does."""
        return follows_from(values, self.level.tolist())

    def is_balanced(self, values: Sequence[Hashable]) -> bool:
        """Each of several levels has as many of each value, which happens only by design."""
        rows = Counter(zip(self.level.tolist(), values, strict=True))
        has_all = len(rows) == len(self.levels) * len(set(values))
        return len(self.levels) > 2 and has_all and len(set(rows.values())) == 1

    def trend(self, values: Array) -> float:
        """How many standard errors Spearman's correlation with time, within levels, is from 0."""
        products, variance = 0.0, 0.0
        known = np.isfinite(values) & np.isfinite(self.time)
        for level in range(min(len(self.levels), 200)):
            rows = known & (self.level == level)
            if (n := np.count_nonzero(rows)) > 1:
                a, b = _centred_ranks(values[rows]), _centred_ranks(self.time[rows])
                products += a @ b
                variance += (a @ a) * (b @ b) / (n - 1)
        return abs(products) / math.sqrt(variance) if variance else 0.0

    def restates(self, values: Array) -> bool:
        """Whether they are the times again, in another unit or as logarithms."""
        known = np.isfinite(values + self.time)
        order = np.lexsort((values[known], self.time[known]))
        steps, waits = np.diff(values[known][order]), np.diff(self.time[known][order])
        return bool(np.all(steps >= 0) and np.all(steps[waits == 0] == 0))

    def remarks(self) -> list[str]:
        return [remark.text for remark in self.draft.table.remarks[:_MOST_REMARKS]]

    def texts(self) -> list[str]:
        """The remarks, and the header of the times, which can also say when the test stopped."""
        return [*self.remarks(), *(column.title for column in self.draft.used_as("time"))]

    def remarks_by_level(self) -> list[str]:
        """For each level, the remarks that name it and no other."""
        stresses = [set(map(number_in, level)) for level in self.levels[:_MOST_REMARKS]]
        texts = [""] * len(self.levels)
        for remark in self.texts():
            numbers = {number_in(amount.number) for amount in amounts_in(remark)}
            named = [n for n, level in enumerate(stresses) if level <= numbers]
            if len(named) == 1:
                texts[named[0]] += f" {remark};"
        return texts

    def stop_times(self) -> list[str]:
        """As answers: each is a time that the remarks give, or one for each level."""
        longest = self.longest.max(initial=0)
        stops = [number_text(t) for remark in self.texts() for t in times_in(remark, longest)]
        own = list(map(times_in, self.remarks_by_level(), self.longest))
        if own and all(own) and len({times[-1] for times in own}) > 1:
            stops = [",".join(number_text(times[-1]) for times in own)]
        return list(dict.fromkeys(stops))[:3]

    def for_each_level(self, text: str, topic: str) -> list[float]:
        """From an answer that has one number, or one for each level in the table's order."""
        numbers = [number_in(part) for part in text.split(",")]
        if len(numbers) not in (1, len(self.levels)) or not all(0 <= n < math.inf for n in numbers):
            raise InputError(
                f"The answer on {topic} needs a number, or one for each of the "
                f"{len(self.levels)} levels with commas between, not '{text}'."
            )
        return numbers if len(numbers) > 1 else [numbers[0] for _ in self.levels]


def _centred_ranks(values: Array) -> Array:
    _, index, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[index]
    return ranks - ranks.mean()
