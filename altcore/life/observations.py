"""Data as the likelihood takes them: a batch of data sets, sorted into blocks of like rows.

Arrays are (rows, data sets). All data sets share one shape, padded with rows of weight 0.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from enum import IntEnum

import numpy as np

from altcore.arrays import Array
from altcore.data.profiles import Profile
from altcore.data.table import Level, LifeTable
from altcore.data.traits import Traits
from altcore.life.exposure import History, Ramps
from altcore.progress import checkpoint

_MOST_ROWS = 12_000  # of a block, so that its derivatives stay in the processor's cache


class Seen(IntEnum):
    """What was seen of a lifetime. BETWEEN is between two inspections; BEFORE, by the first."""

    NOTHING = 0
    FAILED = 1
    SURVIVED = 2
    BETWEEN = 3
    BEFORE = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Sample(Traits):
    """`lower` and `upper` are (members, rows, data sets), and read as in a LifeTable."""

    level: Array  # (rows,), in increasing order
    lower: Array
    upper: Array
    cause: Array
    weight: Array

    def __post_init__(self) -> None:
        self._fill_traits(self.weight.shape)

    @classmethod
    def of(cls, table: LifeTable) -> "Sample":
        """The table as a batch of one. Removals become suspensions."""
        table = table.with_removals_as_rows(table.removed > 0)
        i = np.argsort(table.level, kind="stable")
        return cls(
            level=table.level[i],
            lower=table.lower.T[:, i, None],
            upper=table.upper.T[:, i, None],
            cause=table.cause[i, None],
            weight=table.count[i, None],
            **table.traits(i[:, None]),
        )

    def _cells(self) -> dict[str, Array]:
        """Every field whose last two axes are (rows, data sets)."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "level"}

    @classmethod
    def side_by_side(cls, samples: Sequence["Sample"]) -> "Sample":
        """As one batch. They must have the same rows at each level."""
        return replace(samples[0], **_joined(samples, axis=-1))

    @classmethod
    def end_to_end(cls, samples: Sequence["Sample"]) -> "Sample":
        """The rows of each in turn. They have as many data sets, and come in order of level."""
        level = np.concatenate([sample.level for sample in samples])
        return cls(level=level, **_joined(samples, axis=-2))

    def take(self, sets: Array | list[int]) -> "Sample":
        return replace(self, **{name: cells[..., sets] for name, cells in self._cells().items()})

    def take_rows(self, rows: Array) -> "Sample":
        """By a mask, or by their numbers."""
        taken = {name: cells[..., rows, :] for name, cells in self._cells().items()}
        return Sample(level=self.level[rows], **taken)


def _joined(samples: Sequence[Sample], axis: int) -> dict[str, Array]:
    joined = samples[0]._cells()
    if len(samples) > 1:
        for name in joined:
            checkpoint()
            joined[name] = np.concatenate([getattr(sample, name) for sample in samples], axis)
    return joined


@dataclass(frozen=True, eq=False)
class RowBlock:
    """Rows that take the same formula. `detail` is the structure's own: a cause, or an order."""

    seen: tuple[Seen, ...]
    detail: int
    level: Array
    history: History | None
    log_lower: Array  # (members, rows, data sets or 1)
    log_upper: Array
    weight: Array
    log_entry: Array | None = None  # (rows, data sets or 1), for rows that entered late
    # (causes, rows, data sets), in place of `detail`: each one's fraction of a pooled row.
    cause_fractions: Array | None = None

    @property
    def failed_columns(self) -> list[int]:
        """The columns of times in which these rows failed."""
        return [j for j, seen in enumerate(self.seen) if seen not in (Seen.NOTHING, Seen.SURVIVED)]

    def take(self, sets: Array) -> "RowBlock":
        def taken(a: Array) -> Array:
            return a if a.shape[-1] == 1 else a.take(sets, axis=-1)

        lower = taken(self.log_lower)
        upper = lower if self.log_upper is self.log_lower else taken(self.log_upper)
        entry = None if self.log_entry is None else taken(self.log_entry)
        fractions = None if self.cause_fractions is None else taken(self.cause_fractions)
        return replace(
            self,
            log_lower=lower,
            log_upper=upper,
            weight=taken(self.weight),
            log_entry=entry,
            cause_fractions=fractions,
        )


def history_key(level: Level) -> Profile | str | None:
    """Levels with the same key can be computed together."""
    profile = level.profile
    return "ramp" if profile is not None and profile.ramp_rate else profile


def history_of(levels: Sequence[Level], index: Array) -> History | None:
    """The stress history of levels that share a key, shaped as `index`."""
    profile = levels[index.flat[0]].profile
    if profile is None or not profile.ramp_rate:
        return profile
    rates = [level.profile.ramp_rate or np.nan if level.profile else np.nan for level in levels]
    return Ramps(np.array(rates)[index])


def sort_into_blocks(
    sample: Sample, levels: Sequence[Level] | None, detail: Callable[[Array, Array], Array | int]
) -> list[RowBlock]:
    """`levels` is None where no stress history matters."""
    lower, upper = sample.lower, sample.upper
    inspected = np.where(lower == 0, int(Seen.BEFORE), int(Seen.BETWEEN))
    seen = np.where(
        np.isinf(upper),
        np.where(lower > sample.entry, int(Seen.SURVIVED), int(Seen.NOTHING)),
        np.where(lower == upper, int(Seen.FAILED), inspected),
    )
    checkpoint()
    kinds = len(Seen)
    code = seen[0] if len(seen) == 1 else seen[0] + kinds * seen[1]
    counts = (sample.weight > 0) & (code > 0)
    code = code + kinds**2 * detail(lower, sample.cause)
    code = (2 * code + (sample.entry > 0)) * counts  # rows that entered late are kept apart
    blocks: list[RowBlock] = []
    for rows in _rows_by_history(sample.level, levels):
        own = code[rows]
        for present in filter(None, np.bincount(own.ravel()).nonzero()[0].tolist()):
            c = present // 2
            pattern = (Seen(c % kinds), Seen(c // kinds % kinds))[: len(seen)]
            blocks += _gather(sample, rows, own == present, pattern, c // kinds**2, levels)
    return blocks


def _rows_by_history(level: Array, levels: Sequence[Level] | None) -> Iterator[Array]:
    if levels is None:
        yield np.arange(len(level))
        return
    groups: dict[Profile | str | None, int] = {}
    group = np.array([groups.setdefault(history_key(lv), len(groups)) for lv in levels])[level]
    for g in range(len(groups)):
        yield np.flatnonzero(group == g)


def _gather(
    sample: Sample,
    rows: Array,
    member: Array,
    seen: tuple[Seen, ...],
    detail: int,
    levels: Sequence[Level] | None,
) -> Iterator[RowBlock]:
    """Close up the cells marked in `member`, level by level."""
    sets = member.shape[1]
    if sets == 1:
        source, real = rows[member[:, 0], None], np.ones((1, 1))
        level = sample.level[source[:, 0]]
    else:
        level, source, real = _close_up(sample.level[rows], member)
        source = rows[source // sets] * sets + source % sets

    def pick(a: Array) -> Array:
        checkpoint()
        # Indexing would leave the members interleaved in memory, and so every later use slow.
        return a.reshape(*a.shape[:-2], -1).take(source, axis=-1)

    weight, log_lower = pick(sample.weight) * real, np.log(pick(sample.lower))
    inspected = Seen.BETWEEN in seen or Seen.BEFORE in seen
    log_upper = np.log(pick(sample.upper)) if inspected else log_lower
    log_entry = np.log(pick(sample.entry)) if sample.entry.flat[source[0, 0]] else None
    for start in range(0, len(level), _MOST_ROWS):
        part = slice(start, start + _MOST_ROWS)
        history = history_of(levels, level[part, None]) if levels else None
        lower = log_lower[:, part]
        upper = log_upper[:, part] if inspected else lower
        entry = None if log_entry is None else log_entry[part]
        yield RowBlock(seen, detail, level[part], history, lower, upper, weight[part], entry)


def _close_up(level: Array, member: Array) -> tuple[Array, Array, Array]:
    """The level of each new row, the flat index of the cell that fills it, and which are real."""
    sets = member.shape[1]
    starts = np.flatnonzero(np.diff(level, prepend=-1))
    counts = np.add.reduceat(member, starts, axis=0, dtype=np.intp)
    widths = counts.max(axis=1)
    group = np.repeat(np.arange(len(starts)), widths)
    place = (np.arange(len(group)) - np.repeat(widths.cumsum() - widths, widths))[:, None]
    real = place < counts[group]
    checkpoint()
    # Cells in order of data set, then row. Padding repeats the last real cell of its level.
    by_set, by_row = np.nonzero(member.T)
    first = (counts.T.cumsum() - counts.T.ravel()).reshape(sets, -1).T
    position = first[group] + np.minimum(place, counts[group] - 1)
    spare = first[np.arange(len(starts)), counts.argmax(axis=1)]
    position = np.where(counts[group] > 0, position, spare[group, None])
    return level[starts][group], (by_row * sets + by_set)[position], real


def reweighted(blocks: Sequence[RowBlock], sets: int, rng: np.random.Generator) -> list[RowBlock]:
    """The same rows, with Dirichlet weights on their units."""
    weights = [rng.gamma(b.weight, size=(len(b.weight), sets)) for b in blocks]
    factor = sum(b.weight.sum(axis=0) for b in blocks) / sum(w.sum(axis=0) for w in weights)
    return [replace(b, weight=w * factor) for b, w in zip(blocks, weights, strict=True)]
