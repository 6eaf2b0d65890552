"""Lives that take two columns: a start and an end, or a failure beside the end of the test."""

from itertools import permutations

import numpy as np

from altcore.data.roles import EXTRA, INTERVAL_ROLES, TIME_ROLES
from altcore.data.words import is_missing
from altcore.reading.cells.grid import HEAD_ROWS
from altcore.reading.dates import parse_date
from altcore.reading.draft import GIVEN, Draft, DraftColumn
from altcore.reading.headers import names_survivors
from altcore.reading.units import is_time_unit

_MOST_RIVALS = 8


def find_dates(draft: Draft) -> None:
    """With no times but dates, a life runs from the earliest of them."""
    dated = [c for c in draft.guessed_as(EXTRA, "status", "removed", *TIME_ROLES) if c.holds.dates]
    timed = [c for c in draft.used_as(*TIME_ROLES) if not c.holds.dates and c.holds.texts]
    for column in dated:
        if column.role != "status":
            column.use_as(EXTRA)
    if timed:
        return
    if not draft.used_as("started"):
        full = [column for column in dated if not column.holds.has_gaps]
        starts = [c for c in full if all(_is_earlier(c, other) for other in dated)]
        if len(starts) != 1 or len(dated) + len(draft.used_as("time", "stopped")) < 2:
            return
        starts[0].use_as("started")
    ends = [column for column in dated if column.role != "started"]
    if not draft.used_as("time"):
        failures = [c for c in ends if c.mentions("failed")] if len(ends) > 1 else ends
        failures = failures or [c for c in ends if c.holds.has_gaps and not c.mentions("end")]
        if len(failures) != 1:
            offers = [c.offer("time", f"{c} is when the unit failed") for c in ends]
            raise draft.question("Which column has the dates of failure?", ends, *offers)
        failures[0].use_as("time")
    ends = [column for column in ends if column.role != "time"]
    if ends and draft.used_as("time")[0].holds.has_gaps and not draft.used_as("stopped"):
        if len(ends) > 1:
            offers = [c.offer("stopped", f"{c} is when they were last running") for c in ends]
            raise draft.question("When did the test end for the survivors?", ends, *offers)
        ends[0].use_as("stopped")


def _is_earlier(first: DraftColumn, second: DraftColumn) -> bool:
    for day_first in (True, False):
        rows = zip(first.cells[:HEAD_ROWS], second.cells, strict=False)
        dates = [(parse_date(a, day_first), parse_date(b, day_first)) for a, b in rows]
        if all(a and (b is None or a <= b) for a, b in dates):
            return True
    return False


def find_second_time(draft: Draft) -> None:
    """Two columns of times, of which one is never the later: what are they?"""
    times = draft.used_as("time")
    if draft.used_as("started", "stopped", "x", *INTERVAL_ROLES) or suspension_times(draft):
        return
    others = [
        column
        for column in draft.guessed_as(EXTRA, "status")
        if column.holds.numbers and not (column.is_label or column.holds.counts_up)
        if not column.holds.codes and (not column.unit or is_time_unit(column.unit))
    ]
    for early, late in permutations([*times, *others][:_MOST_RIVALS], 2):
        both_given = early.strength == late.strength == GIVEN
        if both_given or np.any(early.holds.amounts > late.holds.amounts):
            continue
        is_timed = early in times or late in times
        if _are_inspections(draft, early, late, is_timed):
            early.use_as("time_lower")
            late.use_as("time_upper")
            return
        if is_timed and late.strength < GIVEN and _fills_gaps(early, late):
            _use_as_end(draft, early, late)
            return


def _are_inspections(draft: Draft, early: DraftColumn, late: DraftColumn, is_timed: bool) -> bool:
    """The later is empty for survivors, and both are from one schedule."""
    if GIVEN in (early.strength, late.strength):
        return False
    lower, upper = early.holds.amounts, late.holds.amounts
    is_named = early.mentions("last") and (late.mentions("first", "failed") or late.role == "time")
    states = [c for c in draft.used_as("status") if c is not late and c.holds.values]
    if is_named and (late.mentions("first") or not states):
        return bool(np.any(lower < upper))
    shared = np.intersect1d(lower, upper)
    is_open = np.isnan(upper) & ~np.isnan(lower)
    closed = ~np.isnan(lower + upper)
    is_schedule = len(shared) > 1 and 2 * len(shared) >= len(late.holds.values)
    in_order = np.all(lower[closed] < upper[closed])
    return bool(is_timed and is_schedule and in_order and is_open.any())


def _fills_gaps(time: DraftColumn, end: DraftColumn) -> bool:
    """Where there is no time there is an end, and those are not early."""
    times, ends = time.holds.amounts, end.holds.amounts
    gaps = np.isnan(times)
    if gaps.all() or not gaps.any() or np.isnan(ends[gaps]).any():
        return False
    if not np.isnan(ends[~gaps]).all():
        could_be_lists = names_survivors(end.title) and not np.any(gaps[:-1] > gaps[1:])
        return not could_be_lists and bool(np.max(ends[gaps]) >= np.median(times[~gaps]))
    # Each row has just one of the two. Which is the failure?
    for idea, says_so in (("running", end), ("end", end), ("failed", time)):
        if time.mentions(idea) != end.mentions(idea):
            return says_so.mentions(idea)
    return bool(np.count_nonzero(ends >= np.max(times[~gaps])) > 1)


def _use_as_end(draft: Draft, time: DraftColumn, end: DraftColumn) -> None:
    has_status = any(c not in (time, end) and c.holds.values for c in draft.used_as("status"))
    if time.role != "time" and has_status:
        return
    is_time = time.role == "time" or time.mentions("failed")
    is_end = end.role == "time" or end.mentions("end", "running") or names_survivors(end.title)
    if not (is_time and is_end):
        unknown = end if is_time else time
        raise draft.question(
            f"{time} is empty on some rows. Are those survivors, which ran for the time in {end}?",
            [time, end],
            end.offer("stopped", "Yes") if is_time else time.offer("time", "Yes"),
            unknown.offer_to_ignore(f"No: {unknown} does not bear on the analysis"),
        )
    time.use_as("time")
    end.use_as("stopped")


def suspension_times(draft: Draft) -> DraftColumn | None:
    """The second of two columns of times, where one has the failures and one the survivors."""
    times = draft.used_as("time")
    running = [column for column in times if names_survivors(column.title)]
    is_listed = len(running) == 1 < len(times) and running[0].strength == GIVEN
    return running[0] if is_listed and not draft.filled("status") else None


def find_suspension_times(draft: Draft) -> None:
    failures = [c for c in draft.used_as("time") if not names_survivors(c.title)]
    found = [
        column
        for column in draft.guessed_as(EXTRA, "time")
        if names_survivors(column.title)
        and (column.role == "time" or "time" in column.phrase)
        and column.holds.numbers
    ]
    if not (failures and found):
        return
    first, second = failures[0], found[0]
    second.use_as(EXTRA)
    if any(column.holds.values for column in draft.used_as("status")):
        return
    rows = zip(first.cells, second.cells, strict=True)
    if all(is_missing(failed) or is_missing(running) for failed, running in rows):
        second.use_as("stopped")
        return
    raise draft.question(  # it may have when each unit would have been stopped
        f"Does {second} have the times of further units, which did not fail?",
        [first, second],
        second.offer("time", "Yes: it lists the survivors"),
        second.offer("stopped", "No: it is when each row's unit would have been stopped"),
        second.offer_to_ignore(),
    )
