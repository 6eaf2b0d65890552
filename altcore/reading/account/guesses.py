"""A second look at the counts and statuses that were taken on the word of their headers."""

import numpy as np

from altcore.data.fields import parse_field
from altcore.data.roles import EXTRA
from altcore.data.words import RUNNING
from altcore.reading.account.suspects import could_be_status
from altcore.reading.draft import Draft, DraftColumn
from altcore.reading.lives import Lives
from altcore.reading.roles.mapping import WEIGHTS
from altcore.reading.suggestions import OWN, WEAK


def check_guesses(draft: Draft) -> None:
    lives = Lives(draft)
    for column in draft.guessed_as("removed"):
        _check_removals(draft, column)
    for column in draft.guessed_as("count"):
        if column.key and column.strength != OWN and column.holds.values:
            _check_count(lives, column)
    _check_failures_at_the_end(lives)


def _check_removals(draft: Draft, column: DraftColumn) -> None:
    """R can be removals or ohms. A scheme of removals has zeros or gaps, or one number."""
    holds = column.holds
    is_scheme = "0" in holds.values or holds.has_gaps or len(holds.values) <= 2
    if column.strength == WEAK and not is_scheme:
        raise draft.question(
            f"Is {column} the number of survivors withdrawn at each time?",
            [column],
            column.offer("removed", "Yes"),
            column.offer_to_ignore(),
        )


def _check_count(lives: Lives, column: DraftColumn) -> None:
    """Its header can also be that of a mass, a serial number, a sample size or a summary."""
    draft, filled = lives.draft, list(map(bool, column.cells))
    levels = len(lives.levels)
    is_short = 1 < sum(filled) == levels <= len(draft) / 3 and all(filled[:levels])
    if is_short and sum(list(map(bool, other.cells)) == filled for other in draft) > 2:
        column.use_as(EXTRA)
        draft.note(f"{column} is part of a summary beside the table, so it is not a count.", True)
        return
    is_surpyval = any(other.phrase in ("x", "xl") for other in draft)
    is_serial = column.holds.serial and not is_surpyval
    is_other = column.strength == WEAK and (column.phrase in WEIGHTS or is_serial)
    rows = np.bincount(lives.level)[lives.level]
    is_size = lives.follows_level(lives.of(column)) and all(lives.units >= rows) and rows.max() > 2
    if is_other or is_size or is_short:
        answers = [column.offer("count", "Yes"), column.offer_to_ignore()]
        if is_size:
            answers.append(column.offer("tested", "It is the sample size of the row's level"))
        raise draft.question(
            f"Is {column} the number of units that each row stands for?", [column], *answers
        )


def _check_failures_at_the_end(lives: Lives) -> None:
    """Several failures at the very end of a level are more likely survivors."""
    draft, status = lives.draft, lives.draft.filled("status")
    tied = int(lives.units[lives.at_end].sum())
    if not draft.filled("time") or draft.filled("removed") or lives.at_end.sum() < 2 or tied < 3:
        return
    failed = np.ones(len(lives), dtype=bool)
    if status:
        failed = parse_field("status", lives.of(status), ".").values != RUNNING
    if not failed[lives.at_end].all():
        return
    earlier = lives.time[~lives.at_end].tolist()
    if 2 * len(set(earlier)) <= len(earlier):  # on a schedule, failures tie at any time
        return
    if status and status.strength < OWN:
        _ask_of_rivals(lives, status)
    look_reversed = failed.sum() < min(len(lives), 2 * tied)
    if status is None or look_reversed:
        draft.note(
            f"{tied:,} units share the longest time of their level, and are read as failures. If "
            "they were still running when the test stopped, mark them as suspensions.",
            matters=True,
        )


def _ask_of_rivals(lives: Lives, status: DraftColumn) -> None:
    for column in lives.draft.guessed_as(EXTRA):
        if column.key and could_be_status(lives, column):
            raise lives.draft.question(
                f"Which column says which units failed: {status} or {column}?",
                [status, column],
                column.offer("status", str(column)),
                column.offer_to_ignore(str(status)),
            )
