"""Measurements of wear: a row for each, a column for each specimen, or one for each readout.

A table is read in this way only on a user's word, since life data can look much the same.
"""

import re

import numpy as np

from altcore.arrays import Array
from altcore.data.roles import EXTRA, MEASUREMENT_ROLES, stress_number
from altcore.data.sheet import Sheet
from altcore.data.words import is_missing
from altcore.messages import require
from altcore.reading.contents import follows_from, number_in
from altcore.reading.draft import GIVEN, Draft, DraftColumn
from altcore.reading.headers import Amount, condition_stresses, read_header, readout_time
from altcore.reading.options import LEVEL, MEASURED, NOT_MEASURED, ReadOptions
from altcore.reading.reshape.stresses import (
    fill_down,
    split_conditions,
    spread_merged_cells,
    stress_columns,
)
from altcore.reading.roles.groups import settle_groups
from altcore.reading.roles.layouts import find_conditions
from altcore.reading.roles.mapping import number_stresses, stress_by_unit
from altcore.reading.suggestions import OWN
from altcore.reading.units import one_unit, titled
from altcore.reading.values.conversion import plain_values, to_sheet
from altcore.spec import TEMPERATURE_UNITS

_NEW = ("initial", "start", "baseline", "unaged", "new", "before")  # headers of time 0
_IN_A_BATCH = ("rep", "replicate", "repeat")  # these number the specimens afresh at each time
_OF_LIVES = ("status", "count", "removed", "cause", "entry")
_CHANGING_STRESS = ("ramp_rate", "profile")  # these keep their role, and so are refused, not lost


def is_wanted(options: ReadOptions) -> bool:
    said = options.answer(MEASURED.key, MEASURED.value, NOT_MEASURED.value)
    return said == MEASURED.value or "measurement" in options.columns.values()


def measured_sheet(draft: Draft) -> Sheet:
    require(len(draft), "There are no data: the table has a header, but no rows.")
    for key, role in draft.options.columns.items():
        draft.named(key).use_as(role, GIVEN)
    for column in draft:
        is_setting = stress_number(column.role) and _is_setting(column)
        is_setting = is_setting or (column.role in _CHANGING_STRESS and column.strength >= OWN)
        if column.strength < GIVEN and column.phrase in MEASUREMENT_ROLES:
            column.use_as(column.phrase, OWN)
        elif column.strength < GIVEN and column.role != "time" and not is_setting:
            column.use_as(EXTRA)
    find_conditions(draft)
    readouts = _readouts(draft)
    values = list(readouts) or _measured_columns(draft)
    for column in values:
        column.use_as("readout" if readouts else "measurement")
    _refuse_counts(draft)
    stress_by_unit(draft)
    for step in (spread_merged_cells, fill_down, split_conditions):
        step(draft)
    if readouts:
        _stack_readouts(draft, readouts)
    elif len(values) > 1:
        _stack_specimens(draft, values)
    else:
        _find_specimens(draft)
    number_stresses(draft)
    settle_groups(draft)
    plain_values(draft)
    _note_unused_settings(draft)
    return to_sheet(draft)


def _refuse_counts(draft: Draft) -> None:
    """A row of several specimens would be a mean, whose scatter is not that of one specimen."""
    for column in draft.guessed_as(EXTRA):
        holds, header = column.holds, read_header(column.title)
        is_count = header.role == "count" and holds.whole_numbers and not holds.counts_up
        if is_count and holds.values != {"1"}:
            raise draft.question(
                f"Does {column} count specimens? Each measurement must be that of one specimen, "
                "so counts cannot be applied. If it does, list each specimen's own measurement.",
                [column],
                column.offer_to_ignore("No: each measurement is of one specimen"),
            )


def _is_setting(column: DraftColumn) -> bool:
    """A voltage or a current can as well be what was measured. Then few of its values repeat."""
    values, rows = len(column.holds.values), sum(map(bool, column.cells))
    if _stresses_in_header(column):
        return False
    few = values <= max(rows // 2, 1) or (values <= 6 and column.holds.whole_numbers)
    return column.strength >= OWN or few or column.unit in TEMPERATURE_UNITS


def _stresses_in_header(column: DraftColumn) -> tuple[Amount, ...]:
    """As in "85 °C #2" or "Load 40". "S2" only numbers a specimen."""
    return () if re.fullmatch(r"[a-z] ?\d+", column.phrase) else condition_stresses(column.title)


def _readouts(draft: Draft) -> dict[DraftColumn, tuple[str, str]]:
    """Columns headed by rising times, with time and unit; none beside a column of times."""
    timed = {}
    for column in [*draft.used_as("readout"), *draft.guessed_as(EXTRA, "time")]:
        if column.title.startswith("Column ") or not column.holds.numbers:
            continue
        if amount := readout_time(column.title):
            timed[column] = (amount.number, amount.unit)
        elif column.phrase.split(" ")[0] in _NEW and not timed:
            timed[column] = ("0", "")
    times = [number_in(number) for number, _ in timed.values()]
    has_times = any(column not in timed for column in draft.used_as("time", "measurement"))
    # Bare 1, 2, 3 number the columns.
    is_numbering = times == list(range(1, len(times) + 1)) and not any(u for _, u in timed.values())
    if has_times or len(timed) < 2 or times != sorted(set(times)) or is_numbering:
        return {}
    return timed


def _measured_columns(draft: Draft) -> list[DraftColumn]:
    """One, or one for each specimen. This settles the column of times too."""
    times = sorted(draft.used_as("time"), key=lambda column: -column.strength)
    found = draft.used_as("measurement") or _possible_measurements(draft)
    if not times or (len(times) > 1 and times[0].strength == times[1].strength):
        offers = [c.offer("time", f"{c} has the times") for c in (times or found)[:4]]
        advice = "" if offers else "Give --column time=HEADER."
        question = "Which column has the time of each measurement?"
        raise draft.question(question, times or found, *offers, advice=advice)
    for column in times[1:]:
        column.use_as(EXTRA)
    require(found, "No column of measurements was found. Give --column measurement=HEADER.")
    if len(found) == 1 or draft.used_as("measurement"):
        return found
    if _has_row_per_readout(draft) and _are_alike(found):
        return found
    if all(map(_stresses_in_header, found)):
        return found
    if len(varied := [c for c in found if not c.is_label and not c.holds.repeats]) == 1:
        return varied
    offers = [column.offer("measurement", str(column)) for column in (varied or found)[:8]]
    raise draft.question("Which column has the measurement to analyse?", varied or found, *offers)


def _possible_measurements(draft: Draft) -> list[DraftColumn]:
    """Not a count or a status, as in life data that were given a threshold by mistake."""
    columns = [column for column in _amounts(draft) if column.phrase not in _OF_LIVES]
    values = {value for column in columns for value in column.holds.values}
    return columns if len(values) > 2 else []


def _amounts(draft: Draft) -> list[DraftColumn]:
    spare = draft.guessed_as(EXTRA, "stress")
    spare = [c for c in spare if c.role == EXTRA or not _is_setting(c)]
    numbers = [c for c in spare if c.holds.numbers and len(c.holds.values) > 1]
    return [c for c in numbers if not (c.holds.counts_up or (c.is_label and c.holds.repeats))]


def _levels(draft: Draft) -> list[tuple[str, ...]]:
    columns = [*draft.conditions, *draft.used_as("condition")]
    return list(zip(*(column.cells for column in columns), strict=True)) or [()] * len(draft)


def _has_row_per_readout(draft: Draft) -> bool:
    """Where a stress is written only once for each group, times begin again without one."""
    times = draft.used_as("time")[0].cells
    looks = [(level, t) for level, t in zip(_levels(draft), times, strict=True) if all(level)]
    return len(set(looks)) == len(looks)


def _are_alike(columns: list[DraftColumn]) -> bool:
    """As specimens are, and different properties of one specimen are not."""
    names = {"".join(filter(str.isalpha, column.phrase)) for column in columns}
    if len(names) == 1 or all(len(name) < 2 for name in names):
        return True
    sizes = [np.nanmax(np.abs(column.holds.amounts), initial=0) for column in columns]
    return len(columns) > 2 and len({c.unit for c in columns}) == 1 and max(sizes) < 10 * min(sizes)


def _stack(draft: Draft, columns: list[DraftColumn]) -> list[tuple[int, int]]:
    """Into one column of measurements. Gives the column and the row that each came from."""
    places = [
        (k, row)
        for k, column in enumerate(columns)
        for row, cell in enumerate(column.cells)
        if not is_missing(cell)
    ]
    if columns[0].role == "readout":
        places.sort(key=lambda place: place[1])
    units = {read_header(column.title).unit for column in columns}
    unit = units.pop() if len(units) == 1 and columns[0].role != "readout" else ""
    shared = unit and not _stresses_in_header(columns[0])
    cells = [columns[k].cells[row] for k, row in places]
    draft.drop(*columns)
    draft.take([row for _, row in places])
    draft.add(f"Measurement ({unit})" if shared else "Measurement", cells, "measurement")
    return places


def _stack_readouts(draft: Draft, readouts: dict[DraftColumn, tuple[str, str]]) -> None:
    unit = one_unit((unit for _, unit in readouts.values()), "readouts")
    columns, times = list(readouts), [time for time, _ in readouts.values()]
    if not draft.used_as("specimen"):
        labels = [c for c in draft.guessed_as(EXTRA) if c.is_label or not c.holds.numbers]
        if named := [column for column in labels if _tells_apart(draft, column)]:
            named[0].use_as("specimen")
    if not any(_tells_apart(draft, column) for column in draft.used_as("specimen")):
        draft.set_aside("specimen")
    if not draft.used_as("specimen"):
        draft.add("Specimen", [f"row {line}" for line in draft.lines], "specimen")
    places = _stack(draft, columns)
    draft.add(titled("Time", unit), [times[k] for k, _ in places], "time")
    draft.note(f"Each row is one specimen, measured at the times {columns[0]} to {columns[-1]}.")


def _stack_specimens(draft: Draft, columns: list[DraftColumn]) -> None:
    """Under headers that give a stress, times that repeat show specimens measured once each."""
    recur, titles = _has_row_per_readout(draft), [column.title for column in columns]
    stresses = {column.title: _stresses_in_header(column) for column in columns}
    names = [t if titles.count(t) == 1 else f"{t} ({k})" for k, t in enumerate(titles, 1)]
    draft.set_aside("specimen")
    places = _stack(draft, columns)
    if all(stresses.values()):
        draft.columns[:0] = stress_columns(draft, [titles[k] for k, _ in places], stresses)
    if recur:
        draft.add("Specimen", [names[k] for k, _ in places], "specimen")
    whose = "one specimen" if recur else "specimens that were measured once each"
    draft.note(f"Each column from {columns[0]} to {columns[-1]} has the measurements of {whose}.")


def _find_specimens(draft: Draft) -> None:
    """A label whose values recur, but never twice at one level and time."""
    if draft.used_as("specimen"):
        return
    times = draft.used_as("time")[0].cells
    for column in draft.guessed_as(EXTRA):
        is_name = column.is_label or not (column.holds.numbers or column.holds.dates)
        recurs = 1 < 2 * len(column.holds.values) <= len(draft) and all(column.cells)
        follows_time = follows_from(times, column.cells)
        is_free = column.phrase not in _IN_A_BATCH and not follows_time
        if is_name and recurs and is_free and _tells_apart(draft, column, times):
            column.use_as("specimen")
            return


def _tells_apart(draft: Draft, column: DraftColumn, *more: list[str]) -> bool:
    rows = set(zip(_levels(draft), column.cells, *more, strict=True))
    return len(rows) == len(draft) and all(column.cells)


def _note_unused_settings(draft: Draft) -> None:
    """A column of a few values could be a further stress, a group, or the specimens' names."""
    known = (_levels(draft), draft.used_as("time")[0].cells)
    for column in draft.guessed_as(EXTRA):
        follows = any(follows_from(column.cells, keys) for keys in known)
        if column.holds.repeats and not follows and column.phrase not in _IN_A_BATCH:
            draft.note(
                f"{column} was not analysed. If it is a stress or a group, or names the "
                "specimens, give it that role.",
                matters=True,
            )


def ask_if_paths(draft: Draft) -> None:
    """Of the layouts in which measurements, or their times, would pass for times of failure."""
    if draft.has_survivors or draft.options.answer(MEASURED.key):
        return
    time = draft.filled("time")
    columns = _paths_beside(draft, time) if time else _paths_in_rows(draft)
    if columns:
        named = f"{columns[0]} to {columns[-1]}" if len(columns) > 1 else str(columns[0])
        raise draft.question(
            f"What is under {named} looks like measurements at set times. Such degradation data "
            "are not failures. What does the table hold?",
            columns,
            MEASURED,
            NOT_MEASURED,
        )


def _paths_beside(draft: Draft, time: DraftColumn) -> list[DraftColumn]:
    """A column for each specimen; or one whose header, such as "Voltage", suggests a stress."""
    columns = _amounts(draft)
    if len(columns) < 2 or not _are_alike(columns):
        return [column for column in columns if column.role != EXTRA and time.holds.repeats]
    trends = [_trend(time.holds.amounts, column.holds.amounts) for column in columns]
    return columns if abs(np.median(trends)) > 0.5 else []


def _paths_in_rows(draft: Draft) -> list[DraftColumn]:
    """Bare numbers as headers can be stresses, but life does not hold up over so wide a range."""
    columns = draft.guessed_as(LEVEL)
    heads = np.array([number_in(column.title) for column in columns])
    if len(columns) < 3 or not np.all(np.diff(heads) > 0) or heads[-1] < 5 * heads[0]:
        return []
    first, last = (np.nanmedian(columns[i].holds.amounts) for i in (0, -1))
    return columns if last > first / 3 or last < 0 else []


def _trend(times: Array, values: Array) -> float:
    known = np.isfinite(times + values)
    if known.sum() < 3 or not np.ptp(times[known]) or not np.ptp(values[known]):
        return 0.0
    return float(np.corrcoef(times[known], values[known])[0, 1])
