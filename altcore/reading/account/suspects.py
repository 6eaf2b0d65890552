"""Whether a column that is not understood could be the status, whatever its words.

A column of few values is a suspect unless something shows that it is harmless.
"""

import re

import numpy as np

from altcore.data.words import is_missing
from altcore.reading.account.codes import EMPTY, FILLED, Codes
from altcore.reading.contents import MOST_STATES, has_digit
from altcore.reading.draft import DraftColumn
from altcore.reading.headers import amounts_in, read_header
from altcore.reading.lives import CLEAR_TREND, Lives
from altcore.reading.reshape.marks import FILL, FONT, INK, MARK
from altcore.reading.suggestions import OWN
from altcore.reading.table.regions import HEADING
from altcore.reading.vocabulary import phrase_of

# How seldom chance may match a column with the end of the test, for it to be asked about.
_ANY, _CAUSE, _LABEL = 0.3, 0.02, 0.001
_MOST_WORDS = 200  # with more, and no gaps, a column is not one of remarks on the outcome
_FEWEST_ROWS = 6  # in a shorter table, any column may have few values
_INITIALS = re.compile(r"[A-Z.]{1,4}")
_TAG = re.compile(r"(?:.+[ _-])?(?:[A-Z.]{1,4}|\w)")  # such as "JM", "b" or "Oven A"


def codes_in(lives: Lives, column: DraftColumn, blank_is_code: bool = True) -> Codes:
    remarks = [remark.text for remark in lives.draft.table.remarks[:40]]
    of_pair = column.role in ("x_status", "y_status")
    codes = Codes(column.title, column.cells, remarks, blank_is_code, None if of_pair else lives)
    if not column.key:
        codes.blank = f"no {column.title.lower()}"
    return codes


def could_be_status(lives: Lives, column: DraftColumn) -> Codes | None:
    """Its codes; None if it is harmless."""
    holds = column.holds
    is_varied = len(holds.values) > _MOST_WORDS and not holds.has_gaps
    if not any(column.cells) or column.lists_units or holds.counts_up or is_varied:
        return None
    codes = codes_in(lives, column)
    if column.title == MARK or _has_words_for_survivors(column, codes):
        return codes
    if holds.whole_numbers and not holds.codes and column.mentions("failed", "running"):
        return codes if holds.has_gaps else None  # it counts units
    values = codes.of(lives.of(column))
    if len(codes.rows) < 2 or (len(lives.levels) > 1 and lives.follows_level(values)):
        return None
    if _goes_with_the_times(lives, column, codes, values):
        return codes
    if _is_named_harmless(column, codes) or holds.cycles:
        return None
    return codes if _has_the_form_of_a_status(lives, column, codes, values) else None


def _has_words_for_survivors(column: DraftColumn, codes: Codes) -> bool:
    """Among remarks, "OK" and "good" are too common to count."""
    running = [code for code, letter in codes.known.items() if letter == "S"]
    if not running:
        return False
    is_headed = read_header(column.title).role == "status" and max(map(len, running)) > 1
    has_both = "F" in codes.known.values() and not codes.unknown - {EMPTY}
    is_long = max(map(len, running)) > 4 and (column.role != "cause" or "right" not in running)
    return bool(codes.legend) or is_headed or has_both or is_long


def _goes_with_the_times(
    lives: Lives, column: DraftColumn, codes: Codes, values: list[str]
) -> bool:
    """It sets apart the units that were there at the end, or its gaps are the longer lives."""
    if EMPTY in codes.rows and not codes.ending.values:  # it may be the gaps alone that tell
        ending = lives.ending([EMPTY if value == EMPTY else FILLED for value in values])
        filled = frozenset(codes.rows.keys() - {EMPTY})
        codes.ending = ending._replace(values=filled) if FILLED in ending.values else ending
    limit = _ANY
    if column.is_label:
        limit = _LABEL
    elif column.role == "cause" and not column.holds.has_gaps:
        limit = _CAUSE
    gaps = np.array([value == EMPTY or is_missing(value) for value in values], dtype=float)
    return codes.ending.chance < limit or lives.trend(gaps) > CLEAR_TREND


def _has_the_form_of_a_status(
    lives: Lives, column: DraftColumn, codes: Codes, values: list[str]
) -> bool:
    """For tests that have no common end, as where units are withdrawn at random."""
    holds = column.holds
    if column.role == "cause":  # under our own header, a gap is a cause that is not known
        gaps = sum(map(is_missing, lives.of(column)))
        return column.strength < OWN and gaps > 1 and not _lists_failures(lives)
    if codes.legend or codes.has_unread_legend or column.title in (FILL, INK, FONT):
        return True
    if column.title == HEADING:  # blocks that are numbered are lots or legs
        return not any(map(amounts_in, codes.rows))
    if holds.two_valued or (holds.has_gaps and column.mentions("failed", "running")):
        return True
    if len(values) < _FEWEST_ROWS or len(codes.rows) > MOST_STATES:
        return False
    if len(codes.rows) == 2 and _are_opposites(lives, column, codes, values):
        return True
    is_remark = column.mentions("remark")
    if holds.has_gaps and not is_remark:
        return len(codes.rows) <= 4 and 1 < codes.rows[EMPTY] < len(column.cells) - 1
    if _lists_failures(lives) or lives.is_balanced(values):
        return False
    if is_remark:  # one remark, on many rows
        return len(codes.rows) == 2 and 3 * min(codes.rows.values()) > len(column.cells)
    if all(map(has_digit, holds.texts)):  # as L1 and L2, or 4501
        return len(codes.rows) == 2 and holds.codes
    if len(codes.rows) > 2 and all(map(_INITIALS.fullmatch, holds.texts)):
        return False
    return len(codes.rows) <= 3 or holds.repeats


def _is_named_harmless(column: DraftColumn, codes: Codes) -> bool:
    """A header that is known, over cells that suit it. One that is not known clears nothing.

    Words suit "Operator" or "Material". Under "Lot" or "Unit" they could say how the unit ended.
    """
    names_failure = any(len(code) > 1 and letter == "F" for code, letter in codes.known.items())
    if names_failure or column.mentions("outcome", "failed", "running", "time"):
        return False
    are_tags = all(has_digit(text) or _TAG.fullmatch(text) for text in column.holds.texts)
    return column.mentions("property") or (column.is_label and are_tags)


def _are_opposites(lives: Lives, column: DraftColumn, codes: Codes, values: list[str]) -> bool:
    """Two codes of which one denies the other, or is a sign, or has the longer lives."""
    first, second = sorted(codes.rows, key=len)
    is_first = np.array([value == first for value in values])
    only_last = any(lives.is_last[rows].all() for rows in (is_first, ~is_first))
    if only_last or lives.trend(is_first.astype(float)) > CLEAR_TREND:
        return True
    is_denied = len(first) > 1 and second.endswith(first)  # as NOK denies OK
    is_sign = not phrase_of(first) or not phrase_of(second)
    return (is_denied or is_sign) and not column.mentions("remark")


def _lists_failures(lives: Lives) -> bool:
    """By the header of its times, such as "Time to failure"."""
    return any(time.mentions("failed") for time in lives.draft.used_as("time"))
