"""One table of a grid: below its header, and without its totals and remarks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from altcore.data.roles import EXTRA
from altcore.data.sheet import refuse_size
from altcore.data.words import quoted
from altcore.messages import InputError, Note
from altcore.reading.cells.grid import Grid, at_rows
from altcore.reading.headers import read_header
from altcore.reading.table.asides import asides
from altcore.reading.table.header_row import find_header, headers_at


class Remark(NamedTuple):
    """A row of text that is no part of a table: a title, a legend, a note or a total."""

    line: int
    text: str
    sheet: str = ""  # if it is not the table's

    def __str__(self) -> str:
        sheet = f" of {quoted(self.sheet)}" if self.sheet else ""
        return f"row {self.line}{sheet}, {quoted(self.text)}"


@dataclass(frozen=True)
class RawTable:
    """Only the columns that have a header or a cell."""

    headers: tuple[str, ...]  # "Column 3" where there is none
    columns: tuple[list[str], ...]
    lines: list[int]
    header_line: int  # 0 where there is no header
    grid: Grid
    # By column, where there is any: its cells with merged ones on every row that they span,
    # and how each cell is set apart.
    spread: Mapping[int, list[str]] = field(default_factory=dict)
    looks: Mapping[int, list[str]] = field(default_factory=dict)
    remarks: tuple[Remark, ...] = ()
    notes: tuple[Note, ...] = ()

    def unmerged(self, index: int) -> list[str]:
        return self.spread.get(index, self.columns[index])


def locate(grid: Grid, named: frozenset[str] = frozenset()) -> RawTable:
    """For a grid of one table. `named` has the keys of headers that are expected."""
    at = header_index(grid, None, named)
    headers, start = headers_at(grid, at)
    table = table_of(grid, at, headers, range(start, len(grid)))
    return replace(table, remarks=(*remarks_at(grid, range(at or 0)), *table.remarks))


def table_of(grid: Grid, at: int | None, headers: list[str], rows: range) -> RawTable:
    """`at` is the row of the header. A column with no header and no cell is left out."""
    passed = asides(grid, rows, at)
    refuse_size(len(rows) - len(passed), 0)
    kept: Sequence[int] = [row for row in rows if row not in passed] if passed else rows
    if at is not None and _has_row_names(grid, at, kept):
        headers = ["", *headers[:-1]]
    elif at is not None and grid.separator is not None:
        _check_widths(grid, headers[: grid.widths[at]], kept)
    columns = [at_rows(column, kept) for column in grid.columns]
    places = [i for i, header in enumerate(headers) if header or any(columns[i])]
    lines = at_rows(grid.lines, kept)
    marked = {place for _, place in (*grid.styles, *grid.comments)}
    return RawTable(
        headers=tuple(headers[i] or f"Column {n}" for n, i in enumerate(places, 1)),
        columns=tuple(columns[i] for i in places),
        lines=lines,
        header_line=0 if at is None else grid.lines[at],
        grid=grid,
        spread={
            n: _spread(columns[i], lines, grid.merged[i])
            for n, i in enumerate(places)
            if i in grid.merged
        },
        looks={
            n: [_look(grid, line, i) for line in lines] for n, i in enumerate(places) if i in marked
        },
        remarks=remarks_at(grid, sorted(passed)),
    )


def remarks_at(grid: Grid, rows: Iterable[int]) -> tuple[Remark, ...]:
    return tuple(Remark(grid.lines[row], " ".join(filter(None, grid.row(row)))) for row in rows)


def _spread(cells: list[str], lines: list[int], spans: Iterable[tuple[int, int]]) -> list[str]:
    cells = list(cells)
    for top, bottom in spans:
        first, last = bisect_left(lines, top), bisect_right(lines, bottom)
        if first < last and lines[first] == top:
            cells[first:last] = [cells[first]] * (last - first)
    return cells


def _look(grid: Grid, line: int, place: int) -> str:
    """Its style; and its comment, on a second line."""
    comment = " ".join(grid.comments.get((line, place), "").split())
    return f"{grid.styles.get((line, place), '')}\n{comment}".rstrip()


def header_index(grid: Grid, line: int | None, named: frozenset[str]) -> int | None:
    """Of the row at `line`, if that is given."""
    if not len(grid):
        raise InputError("There are no data: the table is empty.")
    if line is None:
        return find_header(grid, named)
    return min(bisect_left(grid.lines, line), len(grid) - 1) if line else None


def _has_row_names(grid: Grid, header: int, rows: Sequence[int]) -> bool:
    """R's write.table numbers the rows, and gives that column no header."""
    width = grid.widths[header] + 1
    if grid.separator is None or len(grid.columns) != width or len(rows) < 2:
        return False
    return all(
        grid.columns[0][row] == str(n) and grid.widths[row] >= width
        for n, row in enumerate(rows, 1)
    )


def _check_widths(grid: Grid, headers: list[str], rows: Sequence[int]) -> None:
    """A row of more fields than the header has had a number or a name split in two."""
    width, least = len(headers), 0
    if not (grid.separator or "").strip(" "):
        # Where spaces separate, nothing shows which field is missing, unless it is a last name.
        least = width - 1 if read_header(headers[-1]).role in (EXTRA, "cause") else width
    elif len(grid.columns) == width:
        return
    for row in rows:
        fields = grid.widths[row]
        if fields < least:
            advice = "Put a value or * in every field."
        elif fields > width and (any(grid.row(row)[width:]) or fields > grid.widths[rows[0]]):
            advice = (
                "Name every column, and put quotation marks round any number or text "
                f"that holds the separator, '{grid.separator}'."
            )
        else:
            continue
        message = f"it has {fields} fields, but the header has {width}. {advice}"
        raise InputError(message, row=grid.lines[row])
