"""Giving each row its stresses, where they are merged, written once, or written as text."""

import re
from itertools import pairwise

from altcore.data.roles import EXTRA, HISTORY_ROLES, TIME_ROLES, stress_number
from altcore.data.words import is_missing, quoted
from altcore.messages import InputError
from altcore.models.relationships import RELATIONSHIPS
from altcore.reading.draft import Draft, DraftColumn
from altcore.reading.headers import Amount, amounts_in, condition_stresses, read_header
from altcore.reading.options import LEVEL
from altcore.reading.units import known_unit, titled

_DITTO = ("", '"', "''", "〃", "„", "”", "↑")
_NAMES = {"C": "Temperature", "K": "Temperature", "F": "Temperature", "%": "Humidity"}
_NAMES |= {"V": "Voltage", "kV": "Voltage"}


def spread_merged_cells(draft: Draft) -> None:
    """A cell that is merged downwards holds for each of its rows that has a time of its own."""
    timed = draft.used_as(*TIME_ROLES, LEVEL, "replicate", "readout", "stopped")
    for index, merged in draft.table.spread.items():
        column = draft.originals[index]
        if column.role in ("time", "x", "y", "removed", LEVEL, "replicate", "readout"):
            continue
        rows = zip(column.cells, merged, *(c.cells for c in timed), strict=True)
        cells = [spread if any(times) else own for own, spread, *times in rows]
        if column.role == "count" and cells != column.cells:
            row = next(r for r, cell in enumerate(cells) if cell != column.cells[r])
            reason = "the count is merged with the row above. Give each row its own."
            raise InputError(reason, row=draft.lines[row], column=column.title)
        column.cells = cells


def fill_down(draft: Draft) -> None:
    """A stress that is written only on the first row of each group holds for all of the group."""
    if draft.used_as(*HISTORY_ROLES):
        return
    columns = [c for c in draft if stress_number(c.role) or c.role in ("condition", "tested")]
    others = [column.cells for column in draft if column not in columns and column.key]
    gapped = [column for column in columns if not set(column.cells).isdisjoint(_DITTO)]
    for column in gapped:
        given = [row for row, cell in enumerate(column.cells) if cell not in _DITTO]
        gaps = [b - a for a, b in pairwise([*given, len(draft)])]
        is_spare = column in draft.guessed_as("stress") and len(gapped) < len(columns)
        if given[:1] == [0] and len(draft) > 3 and _are_groups(column, given, gaps):
            column.cells = [
                column.cells[r] for r, n in zip(given, gaps, strict=True) for _ in range(n)
            ]
            draft.note(f"Each value of {column} was taken to hold for the empty cells below it.")
        elif is_spare and given and 3 * (given[-1] + 1) <= len(draft):
            column.use_as(EXTRA)
            draft.note(f"{column} has values on its first rows only, so it is not a stress.", True)
    if gapped and others and not all(map(any, zip(*others, strict=True))):
        starts = {r for c in gapped for r in range(len(draft) - 1) if c.cells[r] == c.cells[r + 1]}
        units = map(any, zip(*others, strict=True))
        draft.take([row for row, is_unit in enumerate(units) if is_unit or row not in starts])


def _are_groups(column: DraftColumn, given: list[int], gaps: list[int]) -> bool:
    """Unlike a column that has lost a cell here and there."""
    neighbours = [(a, b) for a, b in pairwise(given) if b == a + 1]
    if any(column.cells[a] == column.cells[b] for a, b in neighbours):
        return False
    return gaps[0] > 1 and 2 * gaps.count(1) < len(gaps)


def split_conditions(draft: Draft) -> None:
    """85C/85%RH becomes two columns of stresses."""
    for column in draft.used_as("condition"):
        found = {text: _stresses(text, column) for text in dict.fromkeys(column.cells) if text}
        found = {text: stresses for text, stresses in found.items() if not is_missing(text)}
        made = stress_columns(draft, column.cells, found, column.title)
        _temperature_in_its_place(made, draft.options.relationships)
        at = draft.columns.index(column)
        draft.columns[at:at] = made
        draft.note(f"{column} gives {' and '.join(map(str, made))}.")


def _temperature_in_its_place(made: list[DraftColumn], relationships: tuple[str, ...]) -> None:
    """The order within a cell is no order of columns, so the model's holds."""
    temperatures = [column for column in made if column.phrase == "temperature"]
    places = [
        place
        for place, name in enumerate(relationships)
        if name in RELATIONSHIPS and RELATIONSHIPS[name].needs_temperature
    ]
    if len(made) == len(relationships) and len(temperatures) == len(places) == 1:
        made.remove(temperatures[0])
        made.insert(places[0], temperatures[0])


def _stresses(text: str, column: DraftColumn) -> tuple[Amount, ...]:
    """85/85 takes its units from the header, as in "Condition (°C/%RH)"."""
    if found := condition_stresses(text, is_condition=True):
        return found
    numbers = [amount.number for amount in amounts_in(text)]
    units = [known_unit(part) or "" for part in re.split(" ?/ ?", read_header(column.title).unit)]
    return tuple(map(Amount, numbers, units if len(units) == len(numbers) else [""] * len(numbers)))


def stress_columns(
    draft: Draft, texts: list[str], found: dict[str, tuple[Amount, ...]], title: str | None = None
) -> list[DraftColumn]:
    """A column for each of the stresses that are `found` in the texts."""
    if not found:
        raise InputError("no cell gives a stress, such as 150 °C.", column=title)
    first = next(iter(found))
    units = [stress.unit for stress in found[first]]
    for text, stresses in found.items():
        if not stresses:
            raise InputError(f"{quoted(text)} must give the stress, such as 150 °C.", column=title)
        own = [stress.unit for stress in stresses]
        if own != units and sorted(own) == sorted(units) and len(set(own)) == len(own):
            found[text], own = tuple(stresses[own.index(unit)] for unit in units), units
        if len(own) != len(units) or any(
            a and b and a != b for a, b in zip(own, units, strict=True)
        ):
            reason = f"the stress in {quoted(text)} is not in the same units as {quoted(first)}."
            raise InputError(reason, column=title)
        units = [a or b for a, b in zip(units, own, strict=True)]
    columns = []
    for n, unit in enumerate(units):
        name = _NAMES.get(unit) or found[first][n].name or "Stress"
        column = DraftColumn(titled(name, unit), texts, "stress")
        draft.rewrite(column, {text: stresses[n].number for text, stresses in found.items()})
        columns.append(column)
    return columns
