"""Giving each column its role, from what the user said, its header, and its cells."""

from collections.abc import Mapping

from altcore.data.roles import (
    EXTRA,
    HISTORY_ROLES,
    STATUS_OF,
    TIME_ROLES,
    role_label,
    stress_number,
    stress_role,
)
from altcore.data.words import quoted
from altcore.files.options import LEVEL
from altcore.files.reading.roles.candidates import GIVEN, Candidate, Candidates
from altcore.files.reading.roles.time_columns import find_levels, find_times
from altcore.files.reading.table.locate import RawTable
from altcore.files.reading.vocabulary import OWN, WEAK

_WEIGHTS = ("weight", "wt")  # a count in some programs, and a mass in some tests


def map_columns(table: RawTable, given: Mapping[str | int, str]) -> Candidates:
    columns = Candidates(table)
    for key, role in given.items():
        columns.named(key).use_as(role, GIVEN)
    for column in columns:
        if column.strength == WEAK and not _borne_out(column, columns):
            column.use_as(EXTRA)
    find_levels(columns)
    if not columns.used_as(LEVEL):
        _tallies(columns)
        find_times(columns)
        _hidden_statuses(columns)
        _one_of_each(columns)
    _number_stresses(columns)
    _last_doubts(columns)
    return columns


def _borne_out(column: Candidate, columns: Candidates) -> bool:
    """Whether the cells suit the role that a weak header suggests."""
    holds = column.holds
    if column.role.endswith("status"):
        vague = len(column.phrase) == 1 or column.phrase in ("type", "condition")
        return holds.states or holds.codes or (len(holds.values) == 2 and not vague)
    if column.role == "count" and column.phrase in ("number", "num"):
        return holds.numbers and not (holds.all_differ or holds.serial)
    if column.role == "count" and column.phrase in _WEIGHTS:
        return holds.whole_numbers
    if column.role == "ramp_rate" and column.phrase == "rate" and columns.used_as("stress"):
        return False
    return column.role == "cause" or holds.numbers or not holds.values


def _tallies(columns: Candidates) -> None:
    """Columns such as Failed and Suspended can hold numbers of units."""
    numeric = {c.phrase: c for c in columns.guessed_as("status") if c.holds.numbers}
    failed, running = numeric.get("failed"), numeric.get("suspended") or numeric.get("censored")
    counted = [column for column in columns.guessed_as("count") if "fail" in column.phrase]
    if running and (counted or failed) and not columns.used_as("removed"):
        running.use_as("removed")
    if failed and not any(column.strength > WEAK for column in columns.used_as("count")):
        beside = running is not None and running.role == "removed"
        if beside or len(failed.holds.values - {"0", "1"}) > 1:
            failed.use_as("count")
            counted.append(failed)
    totals = [column for column in columns.guessed_as("count") if column not in counted]
    if counted and totals:
        columns.ask(
            f"{counted[0]} and {totals[0]} both count units. A row needs the number that failed, "
            "and the number of survivors that left the test then.",
            f"{counted[0].flag('count')}, and have the survivors in a column of removals",
        )


def _hidden_statuses(columns: Candidates) -> None:
    """Passing over a status column would count each survivor as a failure."""
    times = dict.fromkeys(column.role for column in columns.used_as(*STATUS_OF))
    wanted = [STATUS_OF[role] for role in times if not columns.used_as(STATUS_OF[role])]
    headed = columns.guessed_as("status") if "x" in times else []
    unknown = [c for c in columns.guessed_as(EXTRA) if c.holds.two_valued or c.holds.states]
    found = headed if len(headed) >= len(wanted) else [c for c in columns if c in headed + unknown]
    found = found or [c for c in columns.guessed_as("cause") if c.holds.only_states]
    for column in headed:
        column.use_as(EXTRA)
    if len(found) == len(wanted) or (found and wanted == ["status"]):
        found.sort(key=lambda column: wanted == ["status"] and not column.holds.states)
        for column, role in zip(found, wanted, strict=False):
            column.use_as(role, WEAK)
    elif found and wanted:
        columns.ask(
            f"Is {found[0]} the status of a member of the pair, and of which?",
            f"{found[0].flag('x_status')}, or the role y_status or extra",
        )


def _one_of_each(columns: Candidates) -> None:
    for role in dict.fromkeys(columns.roles):
        rivals = columns.used_as(role)
        if role in (EXTRA, "stress") or len(rivals) < 2:
            continue
        rivals.sort(key=lambda c: (c.strength < GIVEN, not c.holds.values, -c.strength))
        first, second = rivals[:2]
        if (
            first.strength == second.strength
            and second.holds.values
            and first.cells != second.cells
        ):
            columns.ask(
                f"Which column has the {role_label(role).lower()}: {first} or {second}?",
                f"{first.flag(role)} or {second.flag(role)}",
            )
        for column in rivals[1:]:
            if column.strength < GIVEN:
                column.use_as(EXTRA)


def _number_stresses(columns: Candidates) -> None:
    """Those that are not named stress, stress2 and so on take the free numbers, left to right."""
    stresses = [column for column in columns if stress_number(column.role)]
    given = {column.role for column in stresses if column.strength == GIVEN}
    own = any(column.strength == OWN for column in stresses)
    conditions = (*stresses, *columns.used_as(*HISTORY_ROLES, LEVEL))
    taken, loose = set(given), []
    for column in columns.guessed_as(*(column.role for column in stresses)):
        if column.strength == OWN and column.role not in taken:
            taken.add(column.role)
            continue
        wanted = not given and not (own and column.strength == WEAK) and bool(column.holds.values)
        constant = column.strength < OWN and len(column.holds.values) == 1
        if wanted and constant and any(len(c.holds.values) > 1 for c in conditions):
            columns.notes.append(f"{column} is the same on every row, so it is not a stress.")
        elif wanted:
            loose.append(column)
        column.use_as(EXTRA)
    free = (role for n in range(1, 100) if (role := stress_role(n)) not in taken)
    for column, role in zip(loose, free, strict=False):
        column.use_as(role)


def _last_doubts(columns: Candidates) -> None:
    if not columns.used_as(*TIME_ROLES, LEVEL):
        names = ", ".join(list(map(str, columns))[:8])
        if columns.has_header:
            columns.ask(f"No column of times was recognised among {names}.", "--column time=HEADER")
        else:
            question = "The table has no header row, so its columns need their roles."
            columns.ask(question, "them by number, such as --column stress=1 --column time=2")
    for column in columns.guessed_as(EXTRA):
        if {"unit", "units"} & set(column.phrase.split()) and len(units := column.holds.units) > 1:
            columns.ask(
                f"{column} has several units: {' and '.join(sorted(units))}. The values of a "
                "column must all be in one.",
                f"{column.flag('extra')} if they are",
            )
    if columns.used_as("time") and not columns.used_as("status"):
        for column in columns.guessed_as(EXTRA):
            if word := column.holds.suspension_word:
                columns.ask(
                    f"There is no status column, but {column} has {quoted(word)}. Used as the "
                    "failure cause, it makes those rows suspensions; if not, every row failed.",
                    f"{column.flag('cause')} or {column.flag('extra')}",
                )
    surpyval = any(column.phrase in ("x", "xl") for column in columns)
    for column in columns.guessed_as("count"):
        doubtful = column.phrase in _WEIGHTS or (column.holds.serial and not surpyval)
        if column.strength == WEAK and doubtful:
            columns.ask(
                f"Is {column} the number of units that each row stands for, or something else?",
                f"{column.flag('count')} or {column.flag('extra')}",
            )
