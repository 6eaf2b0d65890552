"""Finding the table in a grid: below any title, above any totals, and with its header."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from statistics import median

from altcore.data.numbers import is_number, parse_number
from altcore.data.sheet import refuse_size
from altcore.data.words import is_missing, quoted, state_word, text_key
from altcore.files.reading.cells.grid import HEAD_ROWS, Grid
from altcore.files.reading.headers import header_score, level_stresses, read_header
from altcore.files.reading.units import known_unit
from altcore.messages import InputError

_TOTALS = re.compile(r"(grand )?(totals?|sum|mean|average|median|summe)\W*", re.IGNORECASE)
_NO_UNIT = re.compile(r"[-–—:=#_ ]*|\(.*\)|\[.*\]|units?|text|pcs|[01FS] ?/ ?[01FS]")
_STARTS_AS_NUMBER = re.compile(r"[<>~≈]? ?[-+−]?[.,]?\d")


@dataclass(frozen=True)
class RawTable:
    """Only the columns that have a header or a cell."""

    headers: tuple[str, ...]  # "Column 3" where there is none
    columns: tuple[list[str], ...]
    lines: list[int]
    header_line: int  # 0 where there is no header
    grid: Grid
    places: tuple[int, ...]  # of the columns in the grid
    notes: tuple[str, ...] = ()

    def unmerged(self, index: int) -> list[str]:
        """The column, with each merged cell's text on all of the rows that it spans."""
        cells = list(self.columns[index])
        for top, bottom in self.grid.merged.get(self.places[index], ()):
            first, last = bisect_left(self.lines, top), bisect_right(self.lines, bottom)
            if first < last and self.lines[first] == top:
                cells[first:last] = [cells[first]] * (last - first)
        return cells


def locate(
    grid: Grid, header_line: int | None = None, named: frozenset[str] = frozenset()
) -> RawTable:
    """`named` has the keys of headers that the user has mentioned."""
    if not len(grid):
        raise InputError("There are no data: the table is empty.")
    at = find_header(grid, named) if header_line is None else _at_line(grid, header_line)
    headers = _headers(grid, at)
    start = 0 if at is None else at + 1
    while at is not None and start < len(grid) and _is_units_row(grid.row(start), headers):
        headers = list(map(_with_unit, headers, grid.row(start)))
        start += 1
    asides = _asides(grid, start, at)
    refuse_size(len(grid) - start - len(asides), 0)
    rows = [row for row in range(start, len(grid)) if row not in asides] if asides else None
    columns = [[c[row] for row in rows] if rows is not None else c[start:] for c in grid.columns]
    lines = [grid.lines[row] for row in rows] if rows is not None else grid.lines[start:]
    if at is not None and grid.separator is not None:
        headers = _fit_fields(grid, headers, at, rows or range(start, len(grid)))
    places = tuple(i for i, header in enumerate(headers) if header or any(columns[i]))
    return RawTable(
        tuple(headers[i] or f"Column {n}" for n, i in enumerate(places, 1)),
        tuple(columns[i] for i in places),
        lines,
        0 if at is None else grid.lines[at],
        grid,
        places,
        _passed_over(grid, [*range(at or 0), *sorted(asides)]),
    )


def _at_line(grid: Grid, line: int) -> int | None:
    return min(bisect_left(grid.lines, line), len(grid) - 1) if line else None


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def has_number(row: list[str]) -> bool:
    return any(_STARTS_AS_NUMBER.match(cell) for cell in row)


def find_header(grid: Grid, named: frozenset[str] = frozenset()) -> int | None:
    rows = [grid.row(i) for i in range(min(len(grid), HEAD_ROWS))]
    usual = median(_filled(row) for row in rows[len(rows) // 2 :])
    ratings: list[tuple[int, int]] = []
    for i, row in enumerate(rows):
        wide_enough = 2 * _filled(row) > usual
        mentioned = sum(text_key(cell) in named for cell in row if cell) if named else 0
        ratings.append(((header_score(row) + 2 * mentioned) * wide_enough, _filled(row)))
        # A header is not below a run of data, though a run of "Operator, 7" can be above one.
        if i > 30 and all(map(has_number, rows[i - 30 : i])):
            break
    best = ratings.index(max(ratings))
    if ratings[best][0] and not _is_data(rows, best):
        return best + (ratings[best + 1 : best + 2] == [ratings[best]] and _differ(rows, best))
    first = next((i for i, r in enumerate(rows) if has_number(r) and 2 * _filled(r) > usual), None)
    if first is None:
        return 0
    if _is_row_of_levels(rows[first], rows[first + 1 :]):
        return first
    return first - 1 if first and 2 * _filled(rows[first - 1]) > usual else None


def _differ(rows: list[list[str]], at: int) -> bool:
    """Whether the next row is the header proper, under a row of group names."""
    below = rows[at + 1]
    return below != rows[at] and not has_number(below) and not _is_units_row(below, rows[at])


def _is_data(rows: list[list[str]], at: int) -> bool:
    """Cells such as "150 °C" and "failed" can pass for headers, until they come again below."""
    row, below = rows[at], rows[at + 1 : at + 4]
    alike = [other for other in below if header_score(other) >= header_score(row)]
    return has_number(row) and bool(below) and len(alike) == len(below)


def _is_row_of_levels(row: list[str], below: list[list[str]]) -> bool:
    """Bare numbers head columns of times if they run one way and the times run the other."""
    heads = {i: n for i, cell in enumerate(row) if (n := parse_number(cell)) is not None}
    lives = []
    for i, head in heads.items():
        times = [t for other in below if (t := parse_number(other[i].rstrip("+"))) is not None]
        if len(set(times)) < 2 or head in times[:1] or set(times) <= {0, 1, 2} or head % 0.25:
            return False
        lives.append((head, median(times)))
    medians = [life for _, life in sorted(lives)]
    in_order = list(heads.values()) in (
        sorted(set(heads.values())),
        sorted(set(heads.values()))[::-1],
    )
    return len(heads) > 1 and in_order and medians[0] > medians[-1]


def _headers(grid: Grid, at: int | None) -> list[str]:
    """A header that is merged over two rows has its text in the upper one."""
    if at is None:
        return [""] * len(grid.columns)
    headers = grid.row(at)
    if at and grid.lines[at - 1] == grid.lines[at] - 1 and _filled(grid.row(at - 1)) > 1:
        above = grid.row(at - 1)
        headers = [
            h or (a if read_header(a).role else "") for h, a in zip(headers, above, strict=True)
        ]
    return [" ".join(header.split()) for header in headers]


def _is_units_row(row: list[str], headers: list[str]) -> bool:
    if any(is_number(cell.strip("()")) for cell in row):
        return False
    # F and S are also units, and a row of data can have lost its numbers.
    under_status = (c for c, h in zip(row, headers, strict=True) if "status" in read_header(h).role)
    if any(state_word(cell) is not None for cell in under_status):
        return False
    return all(_NO_UNIT.fullmatch(cell) or known_unit(cell) for cell in row)


def _with_unit(header: str, cell: str) -> str:
    unit = cell.strip("()[] ")
    return f"{header} ({unit})" if header and unit.strip("-–—:=#_ ") else header


def _asides(grid: Grid, start: int, header: int | None) -> set[int]:
    """Comments, repeats of the header, and the totals and remarks below the table."""
    first = next(column for column in grid.columns if any(column))
    heading = grid.row(header) if header is not None else None
    marked = {c for c in set(first) if c.startswith(("# ", "##", "//"))}
    marked |= {first[header]} if header is not None else set()
    asides = {
        row
        for row in range(start, len(grid))
        if first[row] in marked
        and (
            grid.row(row) == heading or (first[row][:1] in ("#", "/") and not _is_record(grid, row))
        )
    }
    for row in range(len(grid) - 1, max(start, len(grid) - HEAD_ROWS), -1):
        if row not in asides and not _is_footer(grid.row(row), _filled(heading or [])):
            break
        asides.add(row)
    return asides


def _is_record(grid: Grid, row: int) -> bool:
    return any(map(is_number, grid.row(row)[1:]))


def _is_footer(row: list[str], headers: int) -> bool:
    cells = [cell for cell in row if cell]
    remark = len(cells) == 1 and headers > 1 and not has_number(cells) and not is_missing(cells[0])
    is_level = remark and level_stresses(cells[0])
    return bool(_TOTALS.fullmatch(cells[0])) or (remark and len(cells[0]) > 8 and not is_level)


def _fit_fields(grid: Grid, headers: list[str], at: int, rows: range | list[int]) -> list[str]:
    """A row of more fields than the header has had a number or a name split in two."""
    width = grid.widths[at]
    if len(headers) == width + 1 and len(rows) > 1:
        numbered = all(grid.columns[0][row] == str(n) for n, row in enumerate(rows, 1))
        if numbered and all(grid.widths[row] > width for row in rows):  # R's row names
            return ["", *headers[:-1]]
    spaced = not (grid.separator or "").strip(" ")
    if len(headers) == width and not spaced:
        return headers
    # Where spaces separate, nothing shows which field is missing, unless it can be a last name.
    least = width - (read_header(headers[width - 1]).role in ("", "cause")) if spaced else 0
    for row in rows:
        fields = grid.widths[row]
        spilt = fields > width and (any(grid.row(row)[width:]) or fields > grid.widths[rows[0]])
        if fields < least or spilt:
            advice = (
                "Put a value or * in every field."
                if fields < least
                else "Name every column, and put quotation marks round any number or text "
                f"that holds the separator, '{grid.separator}'."
            )
            message = f"it has {fields} fields, but the header has {width}. {advice}"
            raise InputError(message, row=grid.lines[row])
    return headers


def _passed_over(grid: Grid, rows: list[int]) -> tuple[str, ...]:
    if not rows:
        return ()
    texts = [quoted(" ".join(filter(None, grid.row(row)))) for row in rows[:4]]
    listed = "; ".join(f"row {grid.lines[row]}, {t}" for row, t in zip(rows, texts, strict=False))
    more = f"; and {len(rows) - 4:,} more" if len(rows) > 4 else ""
    return (f"Passed over as titles, remarks or totals: {listed}{more}.",)
