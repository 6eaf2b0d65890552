"""From a table whose columns have roles to a sheet in this program's own conventions."""

import re
from collections.abc import Sequence
from dataclasses import replace

from altcore.data.fields import is_unknown_cause
from altcore.data.roles import (
    EXTRA,
    HISTORY_ROLES,
    STATUS_OF,
    STATUS_ROLES,
    TIME_ROLES,
    holds_numbers,
    role_label,
    stress_number,
)
from altcore.data.sheet import Column, Sheet
from altcore.data.words import RUNNING, clean_text, parse_state, quoted, text_key
from altcore.files.options import LEVEL, ReadOptions
from altcore.files.reading.headers import read_header
from altcore.files.reading.table.locate import RawTable
from altcore.files.reading.units import known_unit, strip_units
from altcore.files.reading.values.decimals import Numbers, plain_numbers
from altcore.files.reading.values.stacking import stack_levels
from altcore.files.reading.values.states import marked_times, read_states, states_in_causes
from altcore.messages import InputError

_NAMES = {"temp": "Temperature", "t": "Temperature", "volt": "Voltage", "volts": "Voltage"}
_NAMES |= {"rh": "Humidity", "level": "", "s": "", "stress level": ""}


def to_sheet(table: RawTable, roles: list[str], options: ReadOptions) -> tuple[Sheet, list[str]]:
    """The sheet, and notes on all that was not read just as it stands."""
    notes = _role_notes(table, roles)
    if LEVEL in roles:
        table, roles = stack_levels(table, roles)
    notes[:0] = table.notes
    columns = [_column(table, i, role) for i, role in enumerate(roles)]
    _states(columns, options, notes)
    _marked_suspensions(columns, table, notes)
    notes += rewrite_numbers(columns, table, options)
    sheet = Sheet(tuple(columns), lines=tuple(table.lines))
    return sheet, notes + _cause_notes(sheet) + _idle_rows(sheet)


def _column(table: RawTable, index: int, role: str) -> Column:
    is_level = stress_number(role) or role in HISTORY_ROLES
    cells = table.unmerged(index) if is_level else table.columns[index]
    return described(role, tuple(cells), table.headers[index])


def described(role: str, cells: tuple[str, ...], title: str) -> Column:
    """A column with the unit, and the name of a stress, that its header gives."""
    header = read_header(title)
    measured = stress_number(role) or role in (*TIME_ROLES, "ramp_rate", "start")
    name = _NAMES.get(header.phrase, header.name.replace("_", " "))
    nameless = known_unit(name) or re.fullmatch(r"(stress|column)( \d+)?", header.phrase)
    name = name[:1].upper() + name[1:] if stress_number(role) and not nameless else ""
    return Column(role, cells, title, header.unit if measured else "", name)


def _states(columns: list[Column], options: ReadOptions, notes: list[str]) -> None:
    phrases = {read_header(column.header).phrase for column in columns if column.role}
    surpyval = bool(phrases & {"x", "xl"}) and all(column.role != "y" for column in columns)
    for i, column in enumerate(columns):
        if column.role in STATUS_ROLES:
            coded = surpyval and read_header(column.header).phrase == "c"
            cells, note = read_states(column.header, column.cells, options.failure_code, coded)
            columns[i] = replace(column, cells=tuple(cells))
            notes += [note] if note else []


def _marked_suspensions(columns: list[Column], table: RawTable, notes: list[str]) -> None:
    for i, column in enumerate(list(columns)):
        if column.role in STATUS_OF:
            cells, running = marked_times(column.cells)
            if running:
                columns[i] = replace(column, cells=tuple(cells))
                _suspend(columns, column, running, table)
                notes.append(f"Times marked + or > in {quoted(column.header)} are suspensions.")
    by_role = {column.role: column for column in columns if column.filled}
    if "cause" in by_role and "time" in by_role and "status" not in by_role:
        running = states_in_causes(by_role["cause"].cells)
        if running:
            _suspend(columns, by_role["time"], running, table)
            word = quoted(by_role["cause"].cells[running.index(True)])
            notes.append(f"There is no status column, so rows of cause {word} are suspensions.")


def _suspend(columns: list[Column], times: Column, running: list[bool], table: RawTable) -> None:
    role = STATUS_OF[times.role]
    at = next((i for i, column in enumerate(columns) if column.role == role), None)
    if at is None or not columns[at].filled:
        cells = ("S" if r else "F" if t else "" for r, t in zip(running, times.cells, strict=True))
        place = len(columns) if at is None else at
        columns[place : place + 1] = [Column(role, tuple(cells))]
        return
    for row, (marked, cell) in enumerate(zip(running, columns[at].cells, strict=True)):
        if marked and parse_state(cell) != RUNNING:
            reason = f"the time is marked as a suspension, but the status is {quoted(cell)}."
            raise InputError(reason, row=table.lines[row], column=times.header)


def rewrite_numbers(columns: list[Column], table: RawTable, options: ReadOptions) -> list[str]:
    """In place: units move from the cells to the column, and the decimal mark becomes a point."""
    numeric = [i for i, column in enumerate(columns) if holds_numbers(column.role)]
    grid, numbers = table.grid, []
    for i in numeric:
        column = columns[i]
        cells: Sequence[str] = column.cells
        if column.role not in ("count", "removed") and _has_letters(cells):
            cells, unit = strip_units(cells, column.unit, column.role in (*TIME_ROLES, "start"))
            columns[i] = replace(column, unit=unit)
        if grid.typed is not None:  # what is left of a cell stored as text is still text
            before_and_after = zip(table.columns[i], cells, strict=True)
            left = {new for old, new in before_and_after if old in grid.typed}
            grid = replace(grid, typed=grid.typed | left)
        numbers.append(Numbers(column.header, cells, table.lines))
    rewritten, notes = plain_numbers(numbers, grid, options)
    for i, cells in zip(numeric, rewritten, strict=True):
        columns[i] = replace(columns[i], cells=tuple(cells))
    return notes


def _has_letters(cells: Sequence[str]) -> bool:
    return re.search(r"[^0-9.,eE+\- \n]", "\n".join(cells)) is not None


def _role_notes(table: RawTable, roles: list[str]) -> list[str]:
    pairs = list(zip(table.headers, roles, table.columns, strict=True))
    renamed = [
        f"{quoted(header)} as {role_label(role).lower()}"
        for header, role, _ in pairs
        if role not in (EXTRA, LEVEL)
        and read_header(header).phrase.replace(" ", "") != role.replace("_", "")
    ]
    unused = [quoted(header) for header, role, cells in pairs if role == EXTRA and any(cells)]
    empty = [quoted(h) for h, role, cells in pairs if role != EXTRA and cells and not any(cells)]
    lists = {"Read": renamed, "Kept, but not analysed:": unused, "Empty, so not used:": empty}
    return [f"{words} {', '.join(names)}." for words, names in lists.items() if names]


def _cause_notes(sheet: Sheet) -> list[str]:
    column = sheet.column("cause")
    if column is None:
        return []
    spellings: dict[str, list[str]] = {}
    unknown: list[str] = []
    for cell in filter(None, dict.fromkeys(map(clean_text, dict.fromkeys(column.cells)))):
        (unknown if is_unknown_cause(cell) else spellings.setdefault(text_key(cell), [])).append(
            cell
        )
    merged = [" and ".join(map(quoted, same[:4])) for same in spellings.values() if len(same) > 1]
    notes = [f"{names} are taken as one cause." for names in merged[:5]]
    if unknown:
        notes.append(f"On a failure, the cause {quoted(unknown[0])} means that it is not known.")
    if "status" not in sheet.filled_roles and "time" in sheet.roles and column.filled:
        doubtful = [cell for cell in ("", "0", "S", "C") if cell in column.cells]
        if doubtful:
            notes.append(
                "There is no status column, so every row is a failure, even where the cause is "
                f"{quoted(doubtful[0]) if doubtful[0] else 'empty'}."
            )
    return notes


def _idle_rows(sheet: Sheet) -> list[str]:
    used = [column.cells for column in sheet.columns if column.role != EXTRA]
    if not used or any(all(cells) for cells in used):
        return []
    idle = [sheet.row_number(i) for i, row in enumerate(zip(*used, strict=True)) if not any(row)]
    rows = ", ".join(map(str, idle[:8])) + (", …" if len(idle) > 8 else "")
    return [f"Rows with text only in columns that are not analysed: {rows}."] if idle else []
