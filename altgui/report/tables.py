"""Sets a table on pages: the header on each, wide tables in parts, long ones side by side."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from altcore.reporting.elements import Table
from altcore.reporting.numbers import format_cell, is_numeric
from altgui.report.page import (
    ACCENT_FILL,
    CAPTION,
    NOTE,
    RULE,
    STRIPE,
    Face,
    Fill,
    Pages,
    Text,
)
from altgui.ui.tables import on_two_lines

MOST_ROWS = 2000
_PAD = 6.0
_GUTTER = 16.0
_MOST_SPARE = 80.0  # in one column
_MOST_LINES = 12  # in one cell
_LONG = 24  # rows; a shorter table is never split

Row = list[list[str]]  # the lines of each cell


@dataclass
class _Column:
    header: str
    cells: list[str]
    numeric: bool
    least: float = 0.0  # with the header, and long text, wrapped
    snug: float = 0.0  # with only the header wrapped
    width: float = 0.0

    def measure(self, face: Face) -> None:
        head = Face(face.pixels, bold=True)
        longest = sorted(set(self.cells), key=len)[-40:]
        cells = max(map(face.width, longest), default=0)
        word = min(max(map(head.width, self.header.split()), default=0), 130)
        self.least = max(word, cells if self.numeric else min(cells, 130)) + 2 * _PAD
        self.snug = max(min(cells + 2 * _PAD, 420), self.least)
        self.width = max(min(head.width(self.header) + 2 * _PAD, 420), self.snug)


def set_table(pages: Pages, table: Table) -> Iterator[None]:
    table = table.for_reading
    rows, columns = table.rows[:MOST_ROWS], []
    for i, header in enumerate(table.columns):
        cells = [format_cell(row[i], table.exact) for row in rows]
        columns.append(_Column(header, cells, is_numeric(rows, i)))
        yield
    for pixels in (10, 9):
        face = Face(pixels)
        for column in columns:
            column.measure(face)
        if sum(column.least for column in columns) <= pages.width:
            break
    for i, part in enumerate(_parts(columns, pages.width)):
        pages.heading(f"{table.title} (further columns)" if i else table.title, CAPTION)
        yield from _set_part(pages, part, face, table)
        pages.y += 4 if part[-1] is columns[-1] else 14
    if len(table.rows) > len(rows):
        cut = f"The first {len(rows):,} of {len(table.rows):,} rows. The CSV export holds them all."
        pages.write(cut, NOTE)


def _parts(columns: list[_Column], width: float) -> list[list[_Column]]:
    """Groups of columns that fit across the page, each led by the first column."""
    parts = [columns[:1]]
    for column in columns[1:]:
        if sum(other.least for other in parts[-1]) + column.least > width:
            parts.append(columns[:1])
        parts[-1].append(column)
    return parts


def _widths(columns: list[_Column], room: float) -> list[float]:
    """Room goes first to keeping cells on one line, then headers, then to all alike."""
    widths = [c.least for c in columns]
    for wanted in ([c.snug for c in columns], [c.width for c in columns]):
        share = min((room - sum(widths)) / max(sum(wanted) - sum(widths), 1e-9), 1)
        widths = [has + share * (wants - has) for has, wants in zip(widths, wanted, strict=True)]
    spare = (room - sum(widths)) / len(widths)
    # A table that would all but reach the margin looks better if it does.
    return [width + (spare if spare < 1.5 * _MOST_SPARE else _MOST_SPARE) for width in widths]


def _set_part(pages: Pages, columns: list[_Column], face: Face, table: Table) -> Iterator[None]:
    count = len(columns[0].cells)
    fitting = int((pages.width + _GUTTER) // (sum(c.width for c in columns) + _GUTTER))
    blocks = min(max(fitting, 1), 3) if count > _LONG else 1
    room = (pages.width + _GUTTER) / blocks - _GUTTER
    block = _HeadedRows(pages, columns, room, face)
    header = block.header([c.header for c in columns])
    rows = []
    for cells in zip(*(c.cells for c in columns), strict=True):
        rows.append(block.wrapped(list(cells), face))
        yield
    first = [header, *(rows if count <= _LONG else rows[:4])]
    note = len(NOTE.wrap(table.note, pages.width)) * NOTE.line + 4 if table.note else 0
    pages.make_room(min(sum(map(block.height, first)) + note, 520))
    done = 0
    while True:
        top, lowest = pages.y, pages.y
        for i in range(blocks):
            if done < count or not i:
                share = math.ceil((count - done) / (blocks - i))
                pages.y = top
                done += block.put(
                    pages.left + i * (room + _GUTTER), header, rows[done : done + share]
                )
                lowest = max(lowest, pages.y)
                yield
        pages.y = lowest
        if done == count:
            return
        pages.turn()
        pages.heading(f"{table.title} (continued)", CAPTION)
        pages.make_room(0)


class _HeadedRows:
    """A header with rows under it."""

    def __init__(self, pages: Pages, columns: list[_Column], room: float, face: Face) -> None:
        self._pages, self._widths, self._face = pages, _widths(columns, room), face
        self._right = [column.numeric for column in columns]
        # Text that follows a number would run into it, so it moves into any room to spare.
        after_number = [False, *self._right[:-1]]
        self._indents = [
            min(max(width - column.width, 0), _GUTTER) if indented else 0
            for column, width, indented in zip(columns, self._widths, after_number, strict=True)
        ]
        self.head = Face(face.pixels, bold=True)

    def wrapped(self, cells: list[str], face: Face) -> Row:
        row = [face.wrap(c, w - 2 * _PAD) for c, w in zip(cells, self._widths, strict=True)]
        return [cell if len(cell) <= _MOST_LINES else [*cell[:_MOST_LINES], "…"] for cell in row]

    def header(self, headers: list[str]) -> Row:
        """One that takes two lines is broken where it reads best, if both halves then fit."""
        plain = self.wrapped(headers, self.head)
        halved = self.wrapped(list(map(on_two_lines, headers)), self.head)
        return [b if len(a) == len(b) else a for a, b in zip(plain, halved, strict=True)]

    def height(self, row: Row) -> float:
        return max(map(len, row)) * self._face.line + 4

    def put(self, x: float, header: Row, rows: list[Row]) -> int:
        """Returns how many of the rows the page had room for."""
        pages, done = self._pages, 0
        self._put_row(x, header, self.head, ACCENT_FILL)
        while done < len(rows) and pages.y + self.height(rows[done]) <= pages.bottom:
            self._put_row(x, rows[done], self._face, STRIPE if done % 2 else "")
            done += 1
        pages.add(Fill(QRectF(x, pages.y, sum(self._widths), 0.7), RULE))
        return done

    def _put_row(self, x: float, row: Row, face: Face, fill: str) -> None:
        pages, height = self._pages, self.height(row)
        if fill:
            pages.add(Fill(QRectF(x, pages.y, sum(self._widths), height), fill))
        for lines, width, right, indent in zip(
            row, self._widths, self._right, self._indents, strict=True
        ):
            for i, line in enumerate(lines):
                start = x + width - _PAD - face.width(line) if right else x + _PAD + indent
                if line:
                    pages.add(Text(start, pages.y + 2 + i * face.line, line, face))
            x += width
        pages.y += height
