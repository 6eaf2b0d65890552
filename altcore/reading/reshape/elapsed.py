"""Lives that must be worked out: from two dates or readings, or from when the test stopped."""

from datetime import datetime
from decimal import Decimal

import numpy as np

from altcore.data.numbers import number_text, parse_number
from altcore.data.roles import INTERVAL_ROLES
from altcore.data.words import FAILED, RUNNING, is_missing, quoted
from altcore.messages import InputError, require
from altcore.reading.contents import has_digit
from altcore.reading.dates import dates_in, is_date, parse_date
from altcore.reading.draft import SUSPENDED, Draft, DraftColumn
from altcore.reading.lives import Lives
from altcore.reading.options import Answer
from altcore.reading.units import titled
from altcore.reading.vocabulary import state_of


def subtract_starts(draft: Draft) -> None:
    """Each end becomes the time since the unit's start. What was typed is kept beside it."""
    for start in draft.used_as("started")[:1]:
        ends = draft.used_as("time", "stopped", *INTERVAL_ROLES)
        require(ends, f"{start} is the start, but no column has the end.")
        if start.holds.dates:
            ends += _date_stopped(draft)
            values, unit = _dates_as_numbers(draft, [start, *ends])
        else:
            cells = {cell for column in (start, *ends) for cell in column.cells}
            values = {c: Decimal(repr(n)) for c in cells if (n := parse_number(c)) is not None}
            unit = ends[0].unit or start.unit
        for end in ends:
            lives = []
            for line, first, last in zip(draft.lines, start.cells, end.cells, strict=True):
                if last in values and first not in values:
                    raise InputError(f"{quoted(first)} is no start.", row=line, column=start.title)
                lives.append(_text(values[last] - values[first]) if last in values else last)
            name = "Time on test" if end.role == "stopped" else "Life"
            draft.add(titled(name, unit), lives, end.role)
            draft.note(f"{name} is {end} less {start}{unit and ', in '}{unit}.")
            draft.retire(end)


def _date_stopped(draft: Draft) -> list[DraftColumn]:
    """A column made from the user's answer, where units have no date of failure and no other."""
    time = draft.filled("time")
    if not time or draft.used_as("stopped") or sum(map(is_missing, time.cells)) < 2:
        return []
    if given := draft.options.answer("ended"):
        require(is_date(given), f"The end of the test must be a date, not '{given}'.")
        return [draft.add("End of test", [given] * len(draft), "stopped")]
    dates = [date for remark in draft.table.remarks for date in dates_in(remark.text)]
    raise draft.question(
        f"{time} is empty for some units. If they did not fail, when did the test end?",
        [time],
        *(Answer.on("ended", date, f"On {date}, as a remark says") for date in dates[:4]),
        other=Answer.on("ended", "DATE", "the date, as in 2024-06-30 16:00"),
    )


def _text(difference: Decimal) -> str:
    return number_text(round(float(difference), 9))


def _dates_as_numbers(draft: Draft, columns: list[DraftColumn]) -> tuple[dict[str, Decimal], str]:
    """In days, or in hours if there are times of day."""
    texts = {cell for column in columns for cell in column.cells if is_date(cell)}
    orders = {
        "day-first": {text: parse_date(text, True) for text in texts},
        "month-first": {text: parse_date(text, False) for text in texts},
    }
    order = draft.options.answer("dates", *orders)
    possible = [name for name, dates in orders.items() if all(dates.values())]
    differ = orders["day-first"] != orders["month-first"]
    dotted = all("/" not in text and "-" not in text for text in texts)  # as in 03.04.2024
    if order is None and differ and len(possible) != 1 and not dotted:
        raise draft.question(
            "Do the dates have the day first, or the month?",
            columns,
            Answer.on("dates", "day-first", "03/04 is 3 April"),
            Answer.on("dates", "month-first", "03/04 is March 4"),
        )
    chosen = orders[order or next(iter(possible), "day-first")]
    seconds = {t: (date - datetime.min).total_seconds() for t, date in chosen.items() if date}
    per, unit = (3600, "h") if any(s % 86_400 for s in seconds.values()) else (86_400, "days")
    return {text: Decimal(s) / per for text, s in seconds.items()}, unit


def time_the_survivors(draft: Draft) -> None:
    """A unit with no time of failure ran until its test stopped."""
    time = draft.first("time")
    if (
        time is None
        or draft.used_as(*INTERVAL_ROLES)
        or not np.isnan(time.holds.as_numbers()).any()
    ):
        return
    words = {c for c in set(time.cells) if not has_digit(c) and state_of(c) != FAILED}
    others = [column.cells for column in draft if column is not time]
    gaps = [
        row
        for row, cell in enumerate(time.cells)
        if cell in words and not cell.startswith("#") and any(c[row] for c in (time.cells, *others))
    ]
    stopped = draft.used_as("stopped")
    if stopped:
        units = {time.unit, stopped[0].unit} - {""}
        require(len(units) < 2, f"{time} and {stopped[0]} are not in the same unit.")
        ends, source = stopped[0].cells, f"at the time in {stopped[0]}"
        known = [cell for cell in words if is_missing(cell) or state_of(cell) == RUNNING]
        gaps = [r for r in gaps if time.cells[r] in known or time.cells.count(time.cells[r]) > 1]
        gaps = [row for row in gaps if not is_missing(ends[row])]
    elif (given := _ask_when_stopped(draft, time, gaps)) is None:
        return
    elif given == "none":
        draft.take(sorted(set(range(len(draft))) - set(gaps)))
        draft.note(f"{len(gaps)} cells with no time were taken as no unit.", matters=True)
        return
    else:
        lives = Lives(draft, every_row=True)
        stops = lives.for_each_level(given, "stopped")
        ends, source = [number_text(stops[level]) for level in lives.level], f"at {given}"
    running = set(gaps)
    time.cells = [ends[row] if row in running else cell for row, cell in enumerate(time.cells)]
    draft.add("time", ["S" if row in running else "" for row in range(len(draft))], SUSPENDED)
    draft.note(f"{len(gaps):,} rows with no time in {time} are suspensions {source}.")


def _ask_when_stopped(draft: Draft, time: DraftColumn, gaps: list[int]) -> str | None:
    """None where the gaps look like slips, which the checks will mark."""
    given = draft.options.answer("stopped")
    if given or not gaps or len(gaps) == len(draft):
        return given
    marks = [time.cells[row] for row in gaps if time.cells[row]]
    stops = Lives(draft, every_row=True).stop_times()
    is_meant = any(marks.count(m) > 1 or state_of(m) == RUNNING for m in set(marks[:100]))
    if not is_meant and not stops:
        return None
    shown = quoted(marks[0]) if marks else "empty"
    question = draft.question(
        f"{time} is {shown} for {len(gaps):,} units. If they did not fail, when did they stop?",
        [time],
        *(Answer.on("stopped", stop, f"They were still running at {stop}") for stop in stops),
        Answer.on("stopped", "none", "There are no such units"),
        other=Answer.on("stopped", "TIME", "the time, or one for each level with commas between"),
    )
    question.cells += tuple(map(str, draft.table.remarks[:3]))
    raise question


def open_ends(draft: Draft) -> None:
    """Some programs write -1 for the upper end of a survivor; people write a word."""
    for column in draft.used_as("time_upper"):
        words = (cell for cell in column.holds.texts if not has_digit(cell))
        marks = {cell for cell in words if state_of(cell) == RUNNING} | ({"-1"} & set(column.cells))
        if marks:
            draft.rewrite(column, dict.fromkeys(marks, ""))
            draft.note(f"In {column}, {quoted(min(marks))} means still running.")
