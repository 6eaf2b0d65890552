"""Text with separators between its fields: CSV, TSV, and what a clipboard holds."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from altcore.data.numbers import is_number
from altcore.limits import MAX_CELLS
from altcore.messages import InputError
from altcore.reading.cells.grid import HEAD_ROWS, Grid, make_grid, refuse_extent
from altcore.reading.headers import header_score

# In order of preference: a comma is often a decimal mark, and a space is in most headers.
_GAP = "  "  # two or more spaces, as in a printed table
_MARKS = ("\t", ";", "|", ",")
_SEPARATORS = (*_MARKS, _GAP, " ")
ONE_COLUMN = "\x1f"
_SPREADSHEET_ROWS = 2**20  # an export can run on, empty, to a spreadsheet's last row
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FENCE = re.compile(r"^ *(?:```|~~~)[\w ]*(?=\r|$)", re.MULTILINE)
_MARKUP = re.compile(r"\s*(<(\?xml|!doctype|html|table)|\{\s*\"|\[\s*[{\[])", re.IGNORECASE)


def text_grid(text: str, separator: str | None = None, gaps: bool = False) -> Grid:
    if _MARKUP.match(text):
        raise InputError("This is HTML, XML or JSON, not a table. Save it as CSV or xlsx.")
    lines = max(text.count("\n"), text.count("\r"))
    spacing = text.count("\n\n") + text.count("\n\r\n") + text.count("\r\r\n")
    if lines - min(spacing, _SPREADSHEET_ROWS) > _SPREADSHEET_ROWS + 1:
        refuse_extent(lines, 0)
    declared = _SEPARATOR_LINE.match(text)
    if declared:
        separator, text = declared[1], text[declared.end() :]
    if "```" in text[:2000] or "~~~" in text[:2000]:
        text = _FENCE.sub("", text)
    separator = separator or find_separator(text)
    if separator.strip(" ") and text.count(separator) > MAX_CELLS:
        refuse_extent(MAX_CELLS // 100 + 1, 100)
    return replace(make_grid(_rows(text, separator), lines, gaps), separator=separator)


def find_separator(text: str) -> str:
    """The one that splits most rows, and makes the most sense of a header."""
    start = text[:100_000]
    ratings = {separator: _rating(start, separator) for separator in _SEPARATORS}
    lines = list(filter(str.strip, start.splitlines()))[:HEAD_ROWS]
    lines = lines[len(lines) // 2 :]  # below any titles
    if any(ratings[mark] > 0 and all(mark in line for line in lines) for mark in _MARKS):
        # Or the words of a remark, or a header with a semicolon in it, could rate higher.
        rare = (mark for mark in _MARKS if 4 * sum(mark in line for line in lines) < len(lines))
        for rival in (" ", *rare):
            del ratings[rival]
    best = max(ratings, key=lambda separator: ratings[separator])
    return best if ratings[best] >= 0 else ONE_COLUMN


def _rating(text: str, separator: str) -> int:
    if separator in _MARKS and separator not in text:
        return -1
    rows: list[list[str]] = []
    try:
        filled = (row for _, row in _rows(text, separator) if "".join(row).strip())
        rows.extend(islice(filled, HEAD_ROWS))
    except InputError:
        pass  # judged on the rows above the fault, which is reported when all are read
    last = rows[len(rows) // 2 :]
    # Spaces split a header of several words into more fields than the rows have.
    widest = max(map(len, last), default=0) if separator == " " else len(text)
    split = [row for row in rows if 1 < len(row) <= widest]
    score = max(map(header_score, split), default=-1)
    if 2 * sum(len(row) > 1 for row in last) < len(last):
        return score if score > 1 and separator != " " else -1
    # Under a lone header, 1,5 and 1 500 are numbers and not pairs of fields.
    lone = not score and any(header_score(row) for row in rows if len(row) == 1)
    numbers = separator == "," and all(is_number(",".join(row)) for row in split[:5])
    return -1 if lone and (numbers or separator == " ") else score


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines: Iterator[str] = io.StringIO(text, newline="")
    if separator == _GAP:
        lines, separator = (re.sub(r"  +", "\t", line.strip()) for line in lines), "\t"
    elif separator == " ":
        lines = (re.sub(r"^# (?=\D*$)", "", line.strip()) for line in lines)  # NumPy's header
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line, has_quotes = 1, '"' in text
    try:
        if not has_quotes:  # so each line is a row
            yield from enumerate(reader, 1)
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, separator):
                raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            "a quotation mark is opened and not closed, or a cell is far too long.",
            row=line if has_quotes else reader.line_num,
        ) from None


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what looks like further rows of the table."""
    for i, cell in enumerate(row):
        for line in cell.splitlines()[1:]:
            fields = line.split(separator)
            enough = len(fields) > i and len(fields) >= min(len(row), 2)
            if enough and any(map(is_number, fields[: i + 1])):
                return True
    return False
