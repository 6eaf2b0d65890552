"""Columns that show that a table is not laid out with one row for each unit."""

import re
from itertools import pairwise, permutations

import numpy as np

from altcore.arrays import Array
from altcore.data.numbers import is_number
from altcore.data.roles import EXTRA, INTERVAL_ROLES, TIME_ROLES
from altcore.reading.contents import MOST_STATES, SAMPLE_ROWS, number_in
from altcore.reading.draft import Draft, DraftColumn
from altcore.reading.headers import (
    condition_stresses,
    level_stresses,
    names_failures,
    names_survivors,
    read_header,
    readout_time,
)
from altcore.reading.options import LEVEL
from altcore.reading.suggestions import USUAL
from altcore.reading.table.regions import HEADING

_NOT_ONLY_UNITS = ("A", "C", "F", "K", "N", "W", "g")  # 2A or 3C can be a place on a rack
_MOST_CONDITIONS, _MOST_RIVALS = 200, 8


def find_layout(draft: Draft) -> None:
    find_conditions(draft)
    if draft.table.header_line:
        _find_readouts(draft)
    if not draft.used_as("readout"):
        _find_replicates(draft)
        _find_levels(draft)
    levels_hold_times = any(not column.holds.fractions for column in draft.used_as(LEVEL))
    if levels_hold_times or draft.used_as("replicate", "readout"):
        draft.set_aside(*TIME_ROLES)


def find_conditions(draft: Draft) -> None:
    """Text such as 85C/85%RH, or the headings of blocks."""
    for column in draft.guessed_as(EXTRA, "stress", "status"):
        texts = column.holds.texts
        if not 0 < len(texts) <= _MOST_CONDITIONS or any(map(is_number, texts)):
            continue
        is_named = column.role == "stress" or column.mentions("condition")
        found = [condition_stresses(text, is_named) for text in texts]
        units = {tuple(stress.unit for stress in stresses) for stresses in found}
        if is_named and all(re.fullmatch(r"[\d.,]+( ?/ ?[\d.,]+)+", text) for text in texts):
            column.use_as("condition")
        elif not all(found) or len({len(stresses) for stresses in found}) > 1:
            continue
        elif column.role == "stress":
            if len(found[0]) > 1 or not all(text.lstrip("-−")[0].isdigit() for text in texts):
                column.use_as("condition")
        elif not draft.used_as("stress") or (len(units) == 1 and column.title == HEADING):
            is_high = all(number_in(stresses[0].number) >= 20 for stresses in found)
            is_clear = len(found[0]) > 1 or found[0][0].unit not in _NOT_ONLY_UNITS or is_high
            if is_named or is_clear:
                column.use_as("condition")


def _find_readouts(draft: Draft) -> None:
    """Headers that are rising times, such as 168 h, 500 h and 1000 h."""
    timed = {
        column: amount
        for column in draft.guessed_as(EXTRA, "time", "status", "count")
        if (amount := readout_time(column.title)) and not column.title.startswith("Column ")
    }
    with_unit = {column: amount for column, amount in timed.items() if amount.unit}
    if with_unit:
        timed |= {c: a for c, a in timed.items() if number_in(a.number) == 0}
    timed = with_unit if len(with_unit) > 1 else timed
    times = [number_in(amount.number) for amount in timed.values()]
    if not timed or any(a >= b for a, b in pairwise(times)):
        return
    others = [c for c in draft.used_as(*TIME_ROLES) if c not in timed and c.holds.values]
    if any(c.strength >= USUAL and len(c.holds.values) > 1 for c in others):
        return
    are_results = any(not c.holds.numbers or c.holds.fractions for c in timed if c.holds.values)
    has_none = any("0" in column.holds.values for column in timed)
    is_stressed = bool(draft.used_as("stress", "condition"))
    if len(with_unit) < len(timed):  # bare numbers can also be levels, or number the units
        are_times = len(times) > 1 and times[-1] > 2 * len(times) + MOST_STATES
        if not are_times or others or not (are_results or has_none or is_stressed):
            return
    elif len(timed) == 1 and (
        others or not (are_results or names_failures(next(iter(timed)).title))
    ):
        return
    for column in timed:
        column.use_as("readout")
    draft.set_aside("status", "removed")
    _find_sample_size(draft, list(timed))


def _find_sample_size(draft: Draft, readouts: list[DraftColumn]) -> None:
    if draft.used_as("tested") or not any(c.holds.numbers or c.holds.fractions for c in readouts):
        return
    whole = [c for c in draft.guessed_as(EXTRA, "count") if c.holds.whole_numbers]
    whole = [column for column in whole if not names_failures(column.title)]
    named = [c for c in whole if c.role == "count" or c.mentions("tested")]
    named = [column for column in named if not column.holds.counts_up]
    constant = [c for c in whole if len(c.holds.values) == 1 and len(draft) > 1 and not c.is_label]
    found = named or [column for column in constant if not column.unit]
    draft.set_aside("count")
    if len(found) == 1:
        found[0].use_as("tested")


def _find_replicates(draft: Draft) -> None:
    """A row for each level: its times are under Unit 1, Unit 2, …, under letters, or under none."""
    if not draft.used_as("stress", "condition"):
        return
    runs: dict[str, list[DraftColumn]] = {}
    for column in draft.guessed_as(EXTRA, "time", "stress", "status", "removed", "count", "x", "y"):
        is_stress = column.role == "stress" and not re.fullmatch(r"s( \d+)?", column.phrase)
        numbered = re.fullmatch(r"(\D*?) ?(?:\d{1,3}|\b[a-z])( \D+)?", column.phrase)
        if numbered and not is_stress and (column.holds.numbers or not column.holds.values):
            runs.setdefault(numbered[1], []).append(column)
    stem, run = max(runs.items(), key=lambda item: len(item[1]), default=("", []))
    times = [c for c in draft.used_as(*TIME_ROLES) if c not in run]
    if stem == "column" and len(times) == 1 and times[0].role == "time":
        run, times = [*times, *run], []  # one header spans them all
    if len(run) < 3 or times:
        return
    keys = list(zip(*(c.cells for c in draft.used_as("stress", "condition")), strict=True))
    is_row_per_level = 2 * len(set(keys)) > len(keys) or (stem != "column" and len(run) > 3)
    if not is_row_per_level or any(c.holds.codes for c in run):
        return
    for column in run:
        column.use_as("replicate")
    for column in draft.guessed_as("count"):
        column.use_as("tested")


def _find_levels(draft: Draft) -> None:
    found = [c for c in draft.guessed_as(EXTRA, "time", "stress") if is_level(c.title)]
    other_times = [c for c in draft.used_as(*TIME_ROLES) if c not in found and c.strength >= USUAL]
    are_readouts = bool(other_times) and all(column.holds.fractions for column in found)
    if draft.table.header_line and len(found) > 1 and (are_readouts or not other_times):
        for column in found:
            column.use_as(LEVEL)
    if draft.used_as(LEVEL):
        for column in draft.guessed_as(EXTRA):
            if column.holds.states or column.holds.two_valued:
                column.use_as("status")


def is_level(header: str) -> bool:
    """With no unit, 1 to 9 after a word number the columns, as in "Stress 2"."""
    worded = re.fullmatch(r"(\D+?)[ =_]*(?:[0-9]{2,}|[0-9]+[.,][0-9]+)", header[:200])
    named = worded is not None and read_header(worded[1]).role in ("stress", "time")
    grouped = any(stress.unit not in _NOT_ONLY_UNITS[2:] for stress in condition_stresses(header))
    return bool(level_stresses(header)) or is_number(header) or named or grouped


def find_row_per_readout(draft: Draft) -> None:
    """Beside the time, one column counts the units on test, and another those that had failed."""
    times = draft.used_as("time", *INTERVAL_ROLES)
    if len(times) != 1 or times[0].role == "time_lower":
        return
    is_schedule = times[0].role == "time" and times[0].holds.repeats
    for column in draft.guessed_as(EXTRA, "count", "status"):
        if is_schedule and column.holds.fractions and not column.is_label:
            column.use_as("tested")
            return
    numeric = [c for c in draft.guessed_as(EXTRA, "count", "status") if c.holds.whole_numbers]
    numeric = [column for column in numeric if not column.holds.counts_up]
    whole = [column for column in numeric if not names_survivors(column.title)]
    if any(column not in whole and column.holds.values for column in draft.used_as("status")):
        return
    tallies = draft.used_as("count") if draft.used_as("tested") else []
    tallies = tallies or [column for column in whole if names_failures(column.title)]
    sizes = draft.used_as("tested") or [
        column
        for column in whole
        if column not in tallies and (column.role == "count" or column.mentions("tested"))
    ]
    pairs = [(size, tally) for size in sizes for tally in tallies if _bounds(size, tally)]
    chained = _chained(draft, numeric)
    if len(chained or pairs) == 1:
        size, tally = (chained or pairs)[0]
        draft.set_aside("count", "status")
        times[0].use_as("time", times[0].strength)
        size.use_as("tested")
        tally.use_as("count")


def _chained(draft: Draft, columns: list[DraftColumn]) -> list[tuple[DraftColumn, DraftColumn]]:
    """In any language, the units on test go down by the failures, within each level."""
    if len(columns) < 2:
        return []
    rows = range(min(len(draft), SAMPLE_ROWS))
    conditions = draft.conditions
    order = np.array(sorted(rows, key=lambda row: [c.cells[row] for c in conditions]), dtype=int)
    rivals = list(permutations(columns[:_MOST_RIVALS], 2))
    before = [pair for pair in rivals if _goes_down_by(*pair, order, after=False)]
    return before or [pair for pair in rivals if _goes_down_by(*pair, order, after=True)]


def _bounds(size: DraftColumn, tally: DraftColumn) -> bool:
    """Unless the tally is a status of 0 and 1 beside a count, which is 1 for most failures."""
    sizes, failures = size.holds.amounts, np.nan_to_num(tally.holds.amounts)
    is_status = tally.role == "status" and tally.holds.codes and size.role == "count"
    return not is_status and not np.any(sizes < failures)


def _goes_down_by(size: DraftColumn, tally: DraftColumn, order: Array, after: bool) -> bool:
    """`after` is for units that are counted once the failures of that readout are taken out."""
    sizes, failures = size.holds.amounts[order], tally.holds.amounts[order]
    is_too_few = not after and np.any(sizes < failures)
    if is_too_few or not np.any(sizes > 4) or tally.mentions("running"):
        return False
    drops = failures[1:] if after else failures[:-1]
    follows = sizes[1:] == sizes[:-1] - drops
    telling = np.count_nonzero(follows & (drops > 0))
    return bool(telling > 1 and 2 * np.count_nonzero(follows) > len(follows))
