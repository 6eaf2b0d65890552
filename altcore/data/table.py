"""A checked life test: what every estimator starts from."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from altcore.arrays import Array
from altcore.data.profiles import Profile
from altcore.data.traits import Traits
from altcore.messages import Note

NO_CAUSE = -1
StressValue = float | str | Profile  # text is the name of a group


def level_value(stress: float) -> float:
    """Without the noise of binary numbers.

    A level is named by 12 digits, so a spreadsheet's 0.1 + 0.2 is the level 0.3. So is the
    0.300000011921 that stands for it in single precision.
    """
    text = f"{stress:.12g}"
    if len(text) > 9 and abs(stress) < 1e7:
        for short in (float(f"{stress:.6g}"), float(f"{stress:.7g}")):
            if f"{float(np.float32(short)):.12g}" == text:
                return short
    return float(text) + 0.0


def stress_key(stress: StressValue) -> str:
    if isinstance(stress, Profile):
        return stress.name
    return stress if isinstance(stress, str) else f"{level_value(stress):.12g}"


@dataclass(frozen=True)
class Level:
    """One test or use condition: a value for each stress. Only the first may vary in time."""

    stresses: tuple[StressValue, ...] = ()

    @property
    def profile(self) -> Profile | None:
        first = self.stresses[0] if self.stresses else None
        return first if isinstance(first, Profile) else None

    @cached_property
    def key(self) -> str:
        """Names the level in plans and files: '170', '85, 35', 'ramp 4', a profile, or 'all'."""
        return ", ".join(map(stress_key, self.stresses)) or "all"

    def with_stress(self, index: int, value: StressValue) -> "Level":
        return Level((*self.stresses[:index], value, *self.stresses[index + 1 :]))


def steady_values(levels: Iterable[Level], index: int) -> list[float | str]:
    """The different values of one stress, in increasing order, without any profile."""
    values = (level.stresses[index] for level in levels)
    return sorted({value for value in values if not isinstance(value, Profile)})


def stress_numbers(levels: Iterable[Level], index: int) -> Array:
    """One stress at each level; NaN where it is a profile or a name."""
    values = (level.stresses[index] for level in levels)
    return np.array([np.nan if isinstance(value, Profile | str) else value for value in values])


@dataclass(frozen=True, eq=False)
class NameColumn:
    """A column that is not analysed, but could be one of groups."""

    title: str
    names: tuple[str, ...]
    group: Array  # index into `names`, for each row of the table as it was read


@dataclass(frozen=True, eq=False)
class LifeTable(Traits):
    """One entry for each row that counts. Rows of no units, and rows left out, are absent.

    `lower` and `upper` are (rows, 1), or (rows, 2) for pairs. They are equal for a failure at a
    known time. A suspension has an infinite `upper`; a failure before the first look has
    `lower` 0. Removals leave at the row's time: `upper` where finite, else `lower`; x for pairs.
    """

    levels: tuple[Level, ...]  # in increasing order of stress; each has at least one row
    level: Array  # index into `levels`
    lower: Array
    upper: Array
    count: Array  # floats that hold whole numbers; 0 only on a row with removals
    removed: Array
    causes: tuple[str, ...]  # those seen on failures, in natural order ('2' before '10')
    cause: Array  # index into `causes`; NO_CAUSE for a suspension or an unknown cause
    row: Array  # the row's number as the user sees it, for messages
    excluded_rows: tuple[int, ...] = ()
    notes: tuple[Note, ...] = ()  # of the sheet that it was made from
    name_columns: tuple[NameColumn, ...] = ()

    def __post_init__(self) -> None:
        self._fill_traits(self.level.shape)

    def _by_row(self) -> dict[str, Array]:
        """Every array has one entry for each row."""
        own = {f.name: getattr(self, f.name) for f in fields(self)}
        return {name: values for name, values in own.items() if isinstance(values, np.ndarray)}

    def take_rows(self, rows: Array) -> "LifeTable":
        """By a mask, or by their numbers. The levels and causes stay as they are."""
        taken: dict[str, Any] = {name: values[rows] for name, values in self._by_row().items()}
        return replace(self, **taken)

    def followed_by(self, other: "LifeTable") -> "LifeTable":
        """Its rows and then those of a table with the same levels and causes."""
        joined: dict[str, Any] = {
            name: np.concatenate([values, getattr(other, name)])
            for name, values in self._by_row().items()
        }
        return replace(self, **joined)

    def survivors(self, like: Array, lower: Array, count: Array) -> "LifeTable":
        """Rows of suspensions at `lower`, of units that are otherwise like those in these rows."""
        return replace(
            self.take_rows(like),
            lower=lower,
            upper=np.full_like(lower, np.inf),
            count=count,
            removed=np.zeros(len(count)),
            cause=np.full(len(count), NO_CAUSE),
        )

    def with_removals_as_rows(self, rows: Array) -> "LifeTable":
        """The removals of the rows in this mask become suspensions, at the end of the table."""
        rows = rows & (self.removed > 0)
        if not rows.any():
            return self
        left_at = np.zeros_like(self.lower[rows])
        left_at[:, 0] = self.time[rows]
        rest = replace(self, removed=np.where(rows, 0.0, self.removed))
        return rest.followed_by(self.survivors(rows, left_at, self.removed[rows]))

    @property
    def stress_count(self) -> int:
        return len(self.levels[0].stresses)

    @property
    def paired(self) -> bool:
        return bool(self.lower.shape[1] == 2)

    @cached_property
    def failed(self) -> Array:
        """For each row, whether it failed; for a pair, whether either member did."""
        return np.isfinite(self.upper).any(axis=1) & (self.count > 0)

    @cached_property
    def time(self) -> Array:
        """When each row was last looked at; for pairs, x."""
        return np.where(np.isfinite(self.upper[:, 0]), self.upper[:, 0], self.lower[:, 0])

    @property
    def units(self) -> int:
        return int(self.count.sum() + self.removed.sum())

    @property
    def unknown_share(self) -> float:
        """Of the failures, those whose cause went unrecorded."""
        unknown = self.count[self.failed & (self.cause == NO_CAUSE)].sum()
        return float(unknown / max(self.failures, 1))

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())
