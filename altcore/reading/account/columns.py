"""The columns that are not analysed. Each is harmless by its contents, or is asked about.

To teach the reader a new role, add its headers to the vocabulary, and a `Doubt` here that says
what its cells look like. An answer is offered once its role is one of `ROLES`.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from altcore.arrays import Array
from altcore.data.roles import EXTRA, INTERVAL_ROLES, TIME_ROLES, stress_role
from altcore.data.words import code_key
from altcore.reading.account.measurements import is_measurement
from altcore.reading.contents import ran_alike
from altcore.reading.draft import GIVEN, Draft, DraftColumn
from altcore.reading.headers import (
    amounts_in,
    level_stresses,
    names_failures,
    names_survivors,
    read_header,
)
from altcore.reading.lives import CLEAR_TREND, Lives
from altcore.reading.options import Ambiguous
from altcore.reading.suggestions import WEAK
from altcore.reading.table.regions import HEADING
from altcore.reading.units import is_time_unit

_FURTHER_STRESS = "a further stress"
_LATE_ENTRY = (
    "Does {} say when each unit came under observation? Without allowing for that (left "
    "truncation), the estimates would be biased."
)


class Doubt(NamedTuple):
    arises: Callable[[Lives, DraftColumn], bool]
    question: str  # {} is the column
    answers: Mapping[str, str]  # by role; EXTRA is always offered


def _has_several_units(lives: Lives, column: DraftColumn) -> bool:
    return column.lists_units and len(column.holds.units) > 1


def _is_named_entry(lives: Lives, column: DraftColumn) -> bool:
    if not column.mentions("entry") or column.is_label or column.holds.counts_up:
        return False
    values = lives.numbers(column)
    return bool(np.any(np.isfinite(values) & (values > 0)))


def _is_earlier_time(lives: Lives, column: DraftColumn) -> bool:
    """Never as late as the unit's own time, though it is later than others', or is often 0."""
    if not column.is_amount or len(lives) < 8:
        return False
    values = lives.numbers(column)
    positive = values[values > 0]
    if len(positive) < 2 or np.any((values >= lives.time) | (values < 0)):
        return False
    is_sizeable = bool(np.mean(lives.time < 20 * np.median(positive)) > 0.5 and positive.max() > 10)
    is_often_zero = np.mean(values == 0) > 0.2 and is_sizeable
    return not lives.restates(values) and (
        bool(is_often_zero)
        or _always_below(values, lives.time)
        or (is_sizeable and ran_alike(values, lives.time))
    )


def _is_later_time(lives: Lives, column: DraftColumn) -> bool:
    """Beside a time that is known only by a letter, such as T."""
    time = lives.draft.filled("time")
    if not (time and time.strength == WEAK and len(time.phrase) == 1 and column.is_amount):
        return False
    values = lives.numbers(column)
    is_later = len(lives) >= 8 and not np.any(values < lives.time)
    return is_later and bool(np.any(values < lives.longest.max())) and not lives.restates(values)


def _always_below(lower: Array, upper: Array) -> bool:
    """Row by row, where shuffling the rows would hardly ever leave it so."""
    known = np.isfinite(lower + upper)
    lower, upper = lower[known], upper[known]
    if np.any(lower > upper):
        return False
    shares = np.searchsorted(np.sort(lower), upper, side="right") / max(len(lower), 1)
    return bool(np.log(shares).sum() < np.log(0.01))


def _is_running_total(lives: Lives, column: DraftColumn) -> bool:
    draft = lives.draft
    is_tally = _is_count_like(column) and names_failures(column.title)
    return is_tally and not draft.used_as("count") and not draft.has_survivors


def _is_sample_size(lives: Lives, column: DraftColumn) -> bool:
    """Beside the numbers that failed: numbers that are never smaller, or fractions such as 2/77."""
    draft, tally = lives.draft, lives.draft.filled("count")
    if draft.has_survivors or (column.is_label and not column.mentions("tested")):
        return False
    if column.holds.fractions:
        has_none_failed = any(value.startswith("0/") for value in column.holds.values)
        return has_none_failed or column.mentions("failed")
    is_tally = tally is not None and (names_failures(tally.title) or 0 in lives.units)
    is_whole = column.holds.whole_numbers and not column.holds.counts_up
    return is_tally and is_whole and not np.any(lives.numbers(column) < lives.units)


def _counts_survivors(lives: Lives, column: DraftColumn) -> bool:
    """It is named for them, or is 0 on most rows and sizeable on the last."""
    if not _is_count_like(column) or lives.draft.has_survivors or not lives.draft.filled("time"):
        return False
    values = np.nan_to_num(lives.numbers(column))
    last = values[lives.is_last]
    only_at_end = np.mean(values == 0) >= 0.5 and 2 * np.count_nonzero(last) > len(last)
    return names_survivors(column.title) or bool(only_at_end and not column.is_label)


def _is_count(lives: Lives, column: DraftColumn) -> bool:
    """In any language: 1 on most rows of one status and more on others, or no row repeats."""
    draft = lives.draft
    if not _is_count_like(column) or draft.filled("count") or column.holds.two_valued:
        return False
    values = np.nan_to_num(lives.numbers(column), nan=1)
    by_status = _by_status(lives, values)
    is_single = any(len(some) >= 3 and np.mean(some == 1) >= 0.75 for some in by_status)
    if is_single and any(np.mean(some == 1) < 0.5 for some in by_status):
        return not column.is_label or values.max() > 4
    if column.is_label or lives.follows_level(values.tolist()) or column.holds.cycles:
        return False
    used = [*draft.conditions, *draft.used_as(*TIME_ROLES, "status", "cause")]
    no_row_repeats = len(set(zip(*map(lives.of, used), strict=True))) == len(lives) > 3
    times_repeat = 2 * len(set(lives.time.tolist())) <= len(lives)
    return no_row_repeats and (is_single or times_repeat or bool(draft.used_as(*INTERVAL_ROLES)))


def _by_status(lives: Lives, values: Array) -> list[Array]:
    status = lives.draft.filled("status")
    if status is None:
        return [values]
    codes = np.array(list(map(code_key, lives.of(status))))
    return [values[codes == code] for code in np.unique(codes)]


def _is_stress(lives: Lives, column: DraftColumn) -> bool:
    """A few settings, on which life depends."""
    holds = column.holds
    if not (column.is_amount and not is_time_unit(column.unit) and holds.repeats) or holds.has_gaps:
        return False
    has_chosen = any(other.strength == GIVEN for other in lives.draft.conditions)
    if has_chosen and read_header(column.title).role == "stress":
        return False  # the user has chosen among them
    values = lives.numbers(column)
    are_labels = holds.whole_numbers and values.max() <= 2 * len(holds.values)
    return not (are_labels or lives.restates(values)) and lives.trend(values) > CLEAR_TREND


def _heads_a_level(lives: Lives, column: DraftColumn) -> bool:
    return bool(level_stresses(column.title))


def _is_unread_heading(lives: Lives, column: DraftColumn) -> bool:
    texts = column.holds.texts
    is_numbered = len(texts) > 1 and all(map(amounts_in, texts))
    return column.title == HEADING and is_numbered and not lives.draft.conditions


DOUBTS = (
    Doubt(
        _has_several_units,
        "{} has several units, but the values of a column must all be in one. Are they?",
        {},
    ),
    Doubt(
        _heads_a_level,
        "{} is headed by a stress, beside a column of times. If it counts the failures at each "
        "readout, give the table a row for each level and readout, with the sample size.",
        {},
    ),
    Doubt(
        _is_unread_heading,
        "Do the blocks' headings, in {}, give their stresses?",
        {"condition": "Yes: their numbers are the stresses"},
    ),
    Doubt(
        _is_sample_size,
        "Does {} count units that did not fail?",
        {
            "tested": "Yes: the units on test, of which the others survived",
            "removed": "Yes: the survivors that left the test at that time",
        },
    ),
    Doubt(
        is_measurement,
        "The times look like a schedule of inspections, and {} like what was measured at each. "
        "Such degradation data are not failures. What is it?",
        {"measurement": "A measurement of degradation", "time": "The life of the unit"},
    ),
    Doubt(_is_named_entry, _LATE_ENTRY, {"entry": "Yes: its age then, and the times are ages too"}),
    Doubt(
        _is_earlier_time,
        _LATE_ENTRY,
        {
            "entry": "Yes: its age then, and the times are ages too",
            "started": "It is a meter's reading at the start: the life is the difference",
            "time_lower": "It is the last inspection at which the unit was running",
        },
    ),
    Doubt(
        _is_later_time,
        "{} looks like times too. What is it?",
        {"time": "The life of the unit", "time_lower": "When the unit was last seen running"},
    ),
    Doubt(
        _is_running_total,
        "Is {} the number of units that failed at each time? It must not be a running total.",
        {"count": "Yes"},
    ),
    Doubt(
        _counts_survivors,
        "Does {} count units that did not fail?",
        {"removed": "Yes: the survivors that left the test at that time"},
    ),
    Doubt(_is_count, "Is {} the number of units that each row stands for?", {"count": "Yes"}),
    Doubt(_is_stress, "Life depends on {}. Is it a stress?", {_FURTHER_STRESS: "Yes"}),
)


def account_for_columns(draft: Draft) -> None:
    columns = [column for column in draft.guessed_as(EXTRA) if column.key and any(column.cells)]
    if not columns:
        return
    lives = Lives(draft)
    for column in columns:
        if draft.is_reshaped and column.title != HEADING:
            _note_beside_readouts(draft, column)
            continue
        for doubt in DOUBTS:
            if doubt.arises(lives, column):
                raise _ask(draft, column, doubt)


def _note_beside_readouts(draft: Draft, column: DraftColumn) -> None:
    """Its cells are of whole lots, so they cannot be weighed against the lives of units."""
    varies = column.holds.numbers and len(column.holds.values) > 1
    if varies and not (column.is_label or column.mentions("summary")):
        text = f"{column} was not analysed. If it is a stress, or counts withdrawals, that matters."
        draft.note(text, matters=True)


def _ask(draft: Draft, column: DraftColumn, doubt: Doubt) -> Ambiguous:
    further = stress_role(len(draft.conditions) + 1)
    labels = {further if r == _FURTHER_STRESS else r: text for r, text in doubt.answers.items()}
    about = [column, *draft.used_as("time")]
    return draft.question(doubt.question.format(column), about, *column.offers(labels))


def _is_count_like(column: DraftColumn) -> bool:
    return column.holds.whole_numbers and not column.holds.serial and not column.unit
