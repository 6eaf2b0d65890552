"""Rows below the header that are not units: comments, the header again, totals and remarks."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from altcore.arrays import Array
from altcore.data.fields import factorized
from altcore.data.numbers import is_number
from altcore.data.words import is_missing
from altcore.reading.cells.grid import HEAD_ROWS, Grid, at_rows
from altcore.reading.contents import number_in, numbers_in
from altcore.reading.headers import level_stresses
from altcore.reading.remarks import FOOTNOTE
from altcore.reading.table.header_row import Row, filled, has_number
from altcore.reading.vocabulary import mentions

_COMMENT = ("# ", "##", "//")
_FOOTNOTE_ROW = re.compile(rf"(?:[*†]+|{FOOTNOTE}):? [^\W\d][^\t]+")  # one cell, with words
_SHORTEST_REMARK = 9  # characters; a shorter text may be a time that was mistyped
_MOST_ROWS_SUMMED = 20_000


def asides(grid: Grid, rows: range, header: int | None) -> set[int]:
    if not rows:
        return set()
    heading = grid.row(header) if header is not None else []
    labels = next((c for c in grid.columns if any(c[row] for row in rows)), grid.columns[0])
    found = set(_comments_and_headers(grid, rows, labels, heading))
    if len(rows) <= _MOST_ROWS_SUMMED:
        found.update(_subtotals(grid, rows, labels, found))
    found.update(_foot(grid, rows, labels, found, filled(heading)))
    return found


def _comments_and_headers(grid: Grid, rows: range, labels: Row, heading: Row) -> Iterator[int]:
    distinct = set(labels[rows.start : rows.stop])
    marked = {label for label in distinct if label.startswith(_COMMENT) or label in heading}
    if not marked:
        return
    for at in rows:
        if labels[at] in marked:
            row = grid.row(at)
            # "# 12" can number a unit.
            is_comment = labels[at].startswith(_COMMENT) and not any(map(is_number, row[1:]))
            if is_comment or row == heading:
                yield at


def _subtotals(grid: Grid, every: range, labels: Row, others: set[int]) -> Iterator[int]:
    """Amid the rows, "Total" or "Average" could be a cause or a grade: the numbers must agree."""
    distinct = set(labels[every.start : every.stop])
    words = {label for label in distinct if label and not label[0].isdigit()}
    if not words:
        return
    rows = [row for row in every if row not in others]
    numbered = 4 * sum(labels[row][:1].isdigit() for row in rows) > 3 * len(rows)
    named = {label for label in words if mentions(label, "summary")}
    # Where every unit has a name of its own, "Mean" is not one, whatever its numbers.
    names = [labels[row] for row in rows if labels[row] not in named]
    has_names = numbered or len(set(names)) == len(names) > 3
    top = 0
    for n, at in enumerate(rows):
        if labels[at] in (words if numbered else named):
            is_named = labels[at] in named
            if (is_named and has_names) or sums_up(grid, at, rows[top:n]):
                yield at
            top = n + 1


def _foot(grid: Grid, rows: range, labels: Row, others: set[int], width: int) -> list[int]:
    """Upwards from the last row, as far as the last unit."""
    numbered = is_number(labels[rows.start])
    found: list[int] = []
    unsure: list[int] = []  # they go only with a total above them
    for at in reversed(rows[1:][-HEAD_ROWS:]):
        if at in others:
            if mentions(labels[at], "summary"):
                found, unsure = found + unsure, []
            continue
        cells = list(filter(None, grid.row(at)))
        if not cells:  # as in a data frame
            continue
        loses_number = numbered and not has_number([labels[at]])
        set_apart = loses_number or grid.lines[at] > grid.lines[at - 1] + 1
        above = (row for row in rows[: at - rows.start][-_MOST_ROWS_SUMMED:] if row not in others)
        if _is_summary(cells[0], labels) or (set_apart and sums_up(grid, at, list(above))):
            found += [*unsure, at]
            unsure = []
        elif (width > 1 and _is_remark(cells)) or _FOOTNOTE_ROW.fullmatch("\t".join(cells)):
            found.append(at)
        elif loses_number and labels[at] and len(unsure) < 10:
            unsure.append(at)
        else:
            break
    return found


def _is_summary(text: str, labels: Row) -> bool:
    """Max could also name a load case, but not on just one row at the foot of the table."""
    is_named = mentions(text, "summary") or text.lower() in ("count", "range", "variance")
    return is_named and not text[0].isdigit() and labels.count(text) <= 1


def _is_remark(cells: Row) -> bool:
    if cells[0].endswith((":", "：")) or re.match(r"[*†]+ ?\w|\d ?= ?[^\W\d]", cells[0]):
        return True
    if len(cells) > 1 or has_number(cells) or is_missing(cells[0]):
        return False
    return len(cells[0]) >= _SHORTEST_REMARK and not level_stresses(cells[0])


def sums_up(grid: Grid, at: int, rows: Sequence[int]) -> bool:
    """Whether a row has the sums, means or medians of those rows, or of those at its level."""
    columns = [_Above(column[at], at_rows(column, rows)) for column in grid.columns if column[at]]
    numbered = [column for column in columns if is_number(column.cell)]
    alike = [column.is_same for column in columns if np.count_nonzero(column.is_same) > 2]
    for group in (np.ones(len(rows), dtype=bool), *alike):
        varied = [column for column in numbered if not column.is_same[group].all()]
        if varied and all(_is_statistic(c.cell, c.numbers(group)) for c in varied):
            return True
    return False


class _Above:
    """The cells of one column that are above `cell`."""

    def __init__(self, cell: str, cells: Row) -> None:
        self.cell = cell
        self._texts, self._which = factorized(cells)
        self.is_same = self._which == (self._texts.index(cell) if cell in self._texts else -1)

    @cached_property
    def _numbers(self) -> Array:
        return numbers_in(self._texts)[self._which]

    def numbers(self, rows: Array) -> Array:
        """Those that there are in the rows of this mask."""
        numbers = self._numbers[rows]
        return numbers[np.isfinite(numbers)]


@np.errstate(over="ignore", invalid="ignore")
def _is_statistic(cell: str, numbers: Array) -> bool:
    if not len(numbers) or numbers.min() == numbers.max():
        return False
    statistics, median = [numbers.sum(), numbers.mean()], np.median(numbers)
    if np.count_nonzero(numbers == median) < 2:  # else it is where the test stopped
        statistics.append(median)
    rounding = 0.5 * 10.0 ** -len(re.sub(r"^[^.,]*[.,]?", "", cell))
    return any(math.isclose(number_in(cell), x, abs_tol=1.001 * rounding) for x in statistics)
