"""The cells of a file as text, before anything is known of what they mean."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import TypeVar

from altcore.data.sheet import refuse_size
from altcore.limits import MAX_CELLS, MAX_COLUMNS
from altcore.messages import InputError, Note
from altcore.progress import report

T = TypeVar("T")

HEAD_ROWS = 200  # the header is looked for in these
_CHUNK_ROWS = 200  # with more lists alive at once, the garbage collector keeps running


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, column by column."""

    columns: list[list[str]]
    lines: list[int]  # each row's line in the file, or its row in the spreadsheet
    widths: list[int]  # how many fields each row had
    separator: str | None = None  # None for a spreadsheet
    # A spreadsheet's cells that are stored as text. Its other numbers are beyond doubt.
    typed: frozenset[str] | None = None
    # For each column, the first and last line of each cell that is merged downwards.
    merged: Mapping[int, Sequence[tuple[int, int]]] = field(default_factory=dict)
    # By line and column: how a cell is set apart, such as "red fill, bold", and its comment.
    styles: Mapping[tuple[int, int], str] = field(default_factory=dict)
    comments: Mapping[tuple[int, int], str] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()  # on what could not be read

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


def at_rows(values: list[T], rows: Sequence[int]) -> list[T]:
    return values[rows.start : rows.stop] if isinstance(rows, range) else [values[r] for r in rows]


def make_grid(rows: Iterable[tuple[int, list[str]]], expected: int = 0, gaps: bool = False) -> Grid:
    """From numbered rows, in chunks, so that a long file never exists as a list of rows.

    With `gaps`, empty rows are kept.
    """
    grid = Grid([], [], [])
    remaining = iter(rows)
    while chunk := dict(islice(remaining, _CHUNK_ROWS)):
        if not gaps and not all(map(str.strip, map("".join, chunk.values()))):
            chunk = {line: row for line, row in chunk.items() if "".join(row).strip()}
        _extend(grid, chunk)
        refuse_extent(len(grid), len(grid.columns))
        if expected:
            report("Reading", min(len(grid) / expected, 1.0))
    return grid


def _extend(grid: Grid, chunk: Mapping[int, list[str]]) -> None:
    rows = list(chunk.values())
    widths = list(map(len, rows))
    if max(widths, default=0) > MAX_COLUMNS:  # a spreadsheet can export thousands of empty columns
        if any("".join(row[MAX_COLUMNS:]).strip() for row in rows):
            refuse_extent(0, MAX_COLUMNS + 1)
        rows = [row[:MAX_COLUMNS] for row in rows]
    for i, cells in enumerate(zip_longest(*rows, fillvalue="")):
        if i == len(grid.columns):
            grid.columns.append([""] * len(grid))
        texts = list(map(str.strip, cells))
        shared: dict[str, str] = {}  # one copy of each repeated text
        grid.columns[i] += map(shared.setdefault, texts, texts)
    grid.lines.extend(chunk)
    grid.widths.extend(widths)
    for column in grid.columns:
        column += [""] * (len(grid) - len(column))


def refuse_extent(rows: int, columns: int) -> None:
    refuse_size(rows - HEAD_ROWS, columns)
    if rows * columns > MAX_CELLS:
        raise InputError(f"The table has more than the limit of {MAX_CELLS:,} cells.")
