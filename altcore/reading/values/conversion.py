"""From a table whose columns have roles to a sheet in this program's own conventions."""

import re
from collections.abc import Sequence
from dataclasses import replace

from altcore.data.numbers import made_of
from altcore.data.roles import (
    EXTRA,
    IN_TIME_UNITS,
    holds_numbers,
    is_sheet_role,
    stress_number,
)
from altcore.data.sheet import Column, Sheet
from altcore.reading.draft import Draft
from altcore.reading.headers import read_header
from altcore.reading.options import ReadOptions
from altcore.reading.table.locate import RawTable
from altcore.reading.units import durations_in_hours, known_unit, strip_units
from altcore.reading.values.decimals import Numbers, plain_numbers
from altcore.reading.values.notes import sheet_notes, table_notes

_TIMED = (*IN_TIME_UNITS, "start")
_NAMES = {"temp": "Temperature", "t": "Temperature", "volt": "Voltage", "volts": "Voltage"}
_NAMES |= {"rh": "Humidity", "level": "", "s": "", "stress level": ""}


def plain_values(draft: Draft) -> None:
    """Units move from the cells to the headers, and the decimal mark becomes a point."""
    roles = {"started": "time", "stopped": "time", "tested": "count"}
    numeric = [
        c for c in draft if c.role in roles or (is_sheet_role(c.role) and holds_numbers(c.role))
    ]
    numeric = [column for column in numeric if not (column.holds.dates or column.holds_names)]
    columns = [described(roles.get(c.role, c.role), tuple(c.cells), c.title) for c in numeric]
    for note in rewrite_numbers(columns, draft.as_table(numeric), draft.options):
        draft.note(note, matters=True)
    for old, new in zip(numeric, columns, strict=True):
        old.unit_of_cells = new.unit
        if (cells := list(new.cells)) != old.cells:  # else what is known of them still holds
            old.cells = cells


def to_sheet(draft: Draft) -> Sheet:
    """With notes on all that was not read just as it stands."""
    columns = []
    for column in draft:
        made = described(
            column.role if is_sheet_role(column.role) else EXTRA, tuple(column.cells), column.title
        )
        made = replace(made, holds_names=column.holds_names)
        if made.role:
            made = replace(made, unit=column.unit_of_cells or made.unit)
        if made.holds_numbers and column.holds.is_plain:
            made.keep_parsed(".", column.holds.as_numbers())
        columns.append(made)
    sheet = Sheet(tuple(columns), draft.left_out, lines=tuple(draft.lines))
    return sheet.with_notes(*table_notes(draft), *draft.notes, *sheet_notes(sheet))


def described(role: str, cells: tuple[str, ...], title: str) -> Column:
    """A column with the unit, and the name of a stress, that its header gives."""
    header = read_header(title)
    measured = stress_number(role) or role in (*_TIMED, "ramp_rate")
    name = _NAMES.get(header.phrase, header.name.replace("_", " "))
    nameless = known_unit(name) or re.fullmatch(r"(stress|column)( \d+)?", header.phrase)
    name = name[:1].upper() + name[1:] if stress_number(role) and not nameless else ""
    if role == "measurement":
        return Column(role, cells, title, header.unit, header.name.replace("_", " "))
    return Column(role, cells, title, header.unit if measured else "", name)


def rewrite_numbers(columns: list[Column], table: RawTable, options: ReadOptions) -> list[str]:
    """In place: units move from the cells to the column, and the decimal mark becomes a point."""
    numeric = [i for i, column in enumerate(columns) if holds_numbers(column.role)]
    grid, numbers = table.grid, []
    for i in numeric:
        column = columns[i]
        cells: Sequence[str] = column.cells
        if column.role not in ("count", "removed") and _has_letters(cells):
            cells, unit = strip_units(cells, column.unit, column.role in _TIMED)
            columns[i] = replace(column, unit=unit)
        if grid.typed is not None:  # what is left of a cell stored as text is still text
            before_and_after = zip(table.columns[i], cells, strict=True)
            left = {new for old, new in before_and_after if old in grid.typed}
            grid = replace(grid, typed=grid.typed | left)
        numbers.append(Numbers(column.header, cells, table.lines))
    rewritten, notes = plain_numbers(numbers, grid, options)
    for i, cells in zip(numeric, rewritten, strict=True):
        columns[i] = _with_durations(replace(columns[i], cells=tuple(cells)))
    return notes


def _with_durations(column: Column) -> Column:
    hours = durations_in_hours(column.cells) if column.role in _TIMED else {}
    if not hours or column.unit not in ("", "h"):
        return column
    return replace(column, cells=tuple(hours.get(cell, cell) for cell in column.cells), unit="h")


def _has_letters(cells: Sequence[str]) -> bool:
    return not made_of(cells, "0123456789.,eE+- \n")
