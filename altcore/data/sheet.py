"""What the user typed, cell for cell. Immutable: an edit shares the columns that it leaves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from altcore.arrays import Array
from altcore.data.fields import Field, parse_field, parse_names, patched, roles_by_stress
from altcore.data.numbers import OTHER_MARK, number_text, with_mark
from altcore.data.roles import (
    EXTRA,
    HISTORY_ROLES,
    PROFILE_ROLES,
    TEXT_ROLES,
    TIME_ROLES,
    holds_numbers,
    is_sheet_role,
    role_label,
    stress_number,
)
from altcore.limits import MAX_COLUMNS, MAX_ROWS
from altcore.messages import InputError, Note
from altcore.progress import checkpoint

NEW_ROW = -1  # in `take`, an empty row
_FIRST_COLUMNS = ("stress", "time", "status", "count", "removed", "cause")


@dataclass(frozen=True)
class Column:
    role: str
    cells: tuple[str, ...] = field(default=(), repr=False)
    header: str = ""  # the user's own
    unit: str = ""
    name: str = ""  # of a stress, such as "Temperature"
    holds_names: bool = False  # of a stress whose values are groups, such as suppliers

    @property
    def is_groups(self) -> bool:
        return self.holds_names and stress_number(self.role) > 0

    @property
    def holds_numbers(self) -> bool:
        return holds_numbers(self.role) and not self.is_groups

    @property
    def title(self) -> str:
        return self.header or role_label(self.role)

    @cached_property
    def filled(self) -> bool:
        return any(map(str.strip, filter(None, self.cells)))

    @cached_property
    def _fields(self) -> dict[str, Field]:
        return {}

    def parsed(self, decimal: str) -> Field:
        if decimal not in self._fields:
            if self.is_groups:
                self._fields[decimal] = parse_names(self.cells)
            else:
                self._fields[decimal] = parse_field(self.role, self.cells, decimal)
        return self._fields[decimal]

    def keep_parsed(self, decimal: str, numbers: Array) -> None:
        """Its cells' values, where they are known already. NaN is an empty cell."""
        self._fields[decimal] = Field(numbers, np.isnan(numbers))

    def edited(self, rows: int, texts: Mapping[int, str]) -> "Column":
        """Lengthened to `rows`, with cells set by row. Only those cells are parsed again."""
        checkpoint()
        texts = {row: text for row, text in texts.items() if row < rows}
        if not texts and rows == len(self.cells):
            return self
        checkpoint()
        cells = [*self.cells, *[""] * (rows - len(self.cells))]
        for row, text in texts.items():
            cells[row] = text
        column = replace(self, cells=tuple(cells))
        for decimal, known in self._numbers_parsed():
            checkpoint()
            changes = parse_field(self.role, list(texts.values()), decimal)
            column._fields[decimal] = patched(known, rows, list(texts), changes)
        return column

    def taken(self, rows: Array) -> "Column":
        cells = np.array([*self.cells, ""], dtype=object)[rows]
        column = replace(self, cells=tuple(cells.tolist()))
        for decimal, (values, blank, _) in self._numbers_parsed():
            column._fields[decimal] = Field(
                np.append(values, np.nan)[rows], np.append(blank, True)[rows]
            )
        return column

    def _numbers_parsed(self) -> list[tuple[str, Field]]:
        """Names are always parsed afresh, since any cell can change how one is spelt."""
        return [] if self.role in TEXT_ROLES or self.is_groups else list(self._fields.items())


@dataclass(frozen=True)
class Sheet:
    """The test table, or the table of stress profiles that goes with one."""

    columns: tuple[Column, ...]
    left_out: frozenset[int] = frozenset()  # rows that are kept but not analysed, from 0
    profiles: "Sheet | None" = None
    decimal: str = "."
    # Where each row is in the file that it was read from; else rows count from 1.
    lines: tuple[int, ...] | None = field(default=None, repr=False)
    notes: tuple[Note, ...] = ()  # their rows are those of the file that was read

    def __post_init__(self) -> None:
        refuse_size(len(self), len(self.columns))
        roles = [column.role for column in self.columns if column.role != EXTRA]
        for role in roles:
            if not is_sheet_role(role) and role not in PROFILE_ROLES:
                raise InputError(f"'{role}' is not a kind of column.")
            if roles.count(role) > 1:
                raise InputError(f"Two columns are used as '{role}'.")
        if any(len(column.cells) != len(self) for column in self.columns):
            raise InputError("The columns differ in length.")
        if self.left_out and not 0 <= min(self.left_out) <= max(self.left_out) < len(self):
            raise InputError("A row that is left out does not exist.")
        if self.decimal not in OTHER_MARK:
            raise InputError("The decimal mark must be a point or a comma.")

    @classmethod
    def blank(cls, roles: Iterable[str] = _FIRST_COLUMNS, decimal: str = ".") -> "Sheet":
        return cls(tuple(map(Column, roles)), decimal=decimal)

    @classmethod
    def of(cls, columns: Mapping[str, Iterable[Any]], profiles: "Sheet | None" = None) -> "Sheet":
        """From numbers or text, by role. None and NaN are empty cells."""
        made = [Column(role, tuple(map(_cell, values)), role) for role, values in columns.items()]
        return cls(tuple(made), profiles=profiles)

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    def __bool__(self) -> bool:
        return True  # a sheet of no rows is still a sheet

    @property
    def is_empty(self) -> bool:
        return not any(column.filled for column in self.columns)

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(column.role for column in self.columns)

    @property
    def measured(self) -> bool:
        """Whether it holds measurements of wear, and not times of failure."""
        return "measurement" in self.roles

    @property
    def filled_roles(self) -> tuple[str, ...]:
        """A column with nothing in it is as good as absent."""
        return tuple(c.role for c in self.columns if c.role != EXTRA and c.filled)

    def column(self, role: str) -> Column | None:
        return next((column for column in self.columns if column.role == role), None)

    def row_number(self, row: int) -> int:
        return self.lines[row] if self.lines else row + 1

    @cached_property
    def fields(self) -> dict[str, Field]:
        roles = self.filled_roles
        return {c.role: c.parsed(self.decimal) for c in self.columns if c.role in roles}

    @cached_property
    def stress_columns(self) -> tuple[Column, ...]:
        """For each stress of the checked table, the column that has its name and unit."""
        kept = np.ones(len(self), dtype=bool)
        kept[list(self.left_out)] = False
        columns = [self.column(roles[0]) for roles in roles_by_stress(self.fields, kept)]
        stresses = [column for column in columns if column is not None]
        if stresses and stresses[0].role in HISTORY_ROLES:
            stresses[0] = self._varying_stress(stresses[0])
        return tuple(stresses)

    def _varying_stress(self, column: Column) -> Column:
        if column.role == "ramp_rate":
            return replace(column, unit=column.unit.rpartition("/")[0])
        stress = self.profiles.column("stress") if self.profiles else None
        return replace(column, unit=stress.unit, name=stress.name) if stress else column

    @property
    def time_unit(self) -> str:
        return next((c.unit for c in self.columns if c.role in TIME_ROLES and c.unit), "")

    @cached_property
    def analysed(self) -> tuple[Any, ...]:
        """Equal for two sheets that differ only in what no analysis reads."""
        roles = self.filled_roles
        columns = {
            c.role: (c.cells, c.unit, c.name, c.is_groups) for c in self.columns if c.role in roles
        }
        profiles = self.profiles.analysed if self.profiles and "profile" in roles else None
        return columns, self.left_out, self.decimal, profiles, self.notes

    def with_notes(self, *notes: Note) -> "Sheet":
        """These go after its own. Empty and repeated ones are dropped."""
        every = dict.fromkeys(note for note in (*self.notes, *notes) if note.text)
        return replace(self, notes=tuple(every))

    def without_notes(self, *notes: Note) -> "Sheet":
        return replace(self, notes=tuple(note for note in self.notes if note not in notes))

    def with_columns(self, columns: Iterable[Column]) -> "Sheet":
        return replace(self, columns=tuple(columns))

    def with_column(self, index: int, column: Column) -> "Sheet":
        return self.with_columns((*self.columns[:index], column, *self.columns[index + 1 :]))

    def with_cells(self, cells: Mapping[int, Mapping[int, str]]) -> "Sheet":
        """Set cells, given by column and then by row. Rows are added as they are needed."""
        needed = max((r + 1 for c in cells.values() for r, text in c.items() if text), default=0)
        rows = max(needed, len(self))
        refuse_size(rows, len(self.columns))
        columns = tuple(c.edited(rows, cells.get(i, {})) for i, c in enumerate(self.columns))
        return replace(self, columns=columns, lines=self.lines if rows == len(self) else None)

    def insert_rows(self, at: int, count: int) -> "Sheet":
        refuse_size(len(self) + count, len(self.columns))
        return self.take([*range(at), *[NEW_ROW] * count, *range(at, len(self))])

    def take(self, rows: Sequence[int]) -> "Sheet":
        """These rows, in this order."""
        at = np.array(rows, dtype=np.intp)
        left_out = frozenset(np.flatnonzero(np.isin(at, list(self.left_out))).tolist())
        columns = tuple(column.taken(at) for column in self.columns)
        return replace(self, columns=columns, left_out=left_out, lines=None)

    def with_decimal(self, mark: str) -> "Sheet":
        profiles = self.profiles.with_decimal(mark) if self.profiles else None
        if mark == self.decimal and profiles is self.profiles:
            return self
        columns = tuple(
            replace(c, cells=with_mark(c.cells, self.decimal, mark)) if c.holds_numbers else c
            for c in self.columns
        )
        return replace(self, columns=columns, profiles=profiles, decimal=mark)


def refuse_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"The table has more than the limit of {MAX_ROWS:,} rows.")
    if columns > MAX_COLUMNS:
        raise InputError(f"The table has more than the limit of {MAX_COLUMNS} columns.")


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "" if value is None else number_text(value)
