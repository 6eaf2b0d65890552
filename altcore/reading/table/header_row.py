"""Which row of a grid is the header, and what heads each column."""

import re
from itertools import pairwise, takewhile
from statistics import median

from altcore.data.numbers import is_number, parse_number
from altcore.data.words import is_missing, state_word, text_key
from altcore.reading.cells.grid import HEAD_ROWS, Grid
from altcore.reading.contents import number_in
from altcore.reading.headers import header_score, level_stresses, read_header
from altcore.reading.units import known_unit
from altcore.reading.vocabulary import mentions

Row = list[str]

_STARTS_AS_NUMBER = re.compile(r"(?!\d\d?\))[<>~≈]? ?[-+−]?[.,]?\d")  # "1)" begins a footnote
# What stands in a row of units, under a column that has none; or in a rule below the header.
_NO_UNIT = re.compile(r"[-–—:=#_ ]*|\(.*\)|\[.*\]|units?|text|pcs|[01FS] ?/ ?[01FS]")
# A header is not below a longer run of data, though a run of "Operator, 7" can be above one.
_RUN_OF_DATA = 30


def filled(row: Row) -> int:
    return sum(map(bool, row))


def has_number(row: Row) -> bool:
    return any(_STARTS_AS_NUMBER.match(cell) for cell in row)


def find_header(grid: Grid, named: frozenset[str] = frozenset()) -> int | None:
    """Its index in the grid. `named` has the keys of headers that the user has mentioned."""
    rows = [grid.row(i) for i in range(min(len(grid), HEAD_ROWS))]
    usual_width = median(map(filled, rows[len(rows) // 2 :]))
    wide = [2 * filled(row) > usual_width for row in rows]  # as titles are not
    by_words = _by_its_words(rows, wide, named)
    by_numbers = _above_the_numbers(rows, wide)
    if by_words is None:
        return by_numbers
    if by_numbers is not None and _heads_more(rows, by_numbers, by_words):
        return by_numbers
    return _below_a_summary(rows, by_words) or by_words


def _below_a_summary(rows: list[Row], best: int) -> int | None:
    """The header of a longer table, if the one at `best` only sums it up."""
    if not any(mentions(cell, "summary") for cell in rows[best]):
        return None
    worded = [i for i in range(best + 1, len(rows)) if not has_number(rows[i])]
    for at, end in pairwise([*worded, len(rows)]):
        if (
            end - at > 2 * (worded[0] - best) > 2
            and header_score(rows[at])
            and rows[at] != rows[best]
        ):
            return at
    return None


def _heads_more(rows: list[Row], rival: int, best: int) -> bool:
    """Whether the row with the best words only heads a summary below the table, or is a title."""
    if rival > best:
        return filled(rows[rival]) > filled(rows[best]) and not _is_units_row(
            rows[rival], rows[best]
        )
    between = [row for row in rows[rival + 1 : best] if has_number(row)]
    is_as_wide = filled(rows[rival]) >= filled(rows[best])
    return is_as_wide and len(rows) < HEAD_ROWS and len(between) > max(len(rows) - best, 5)


def _by_its_words(rows: list[Row], wide: list[bool], named: frozenset[str]) -> int | None:
    """The row that names the most things; of two such, the fuller."""
    ratings: list[tuple[int, int]] = []
    for i, row in enumerate(rows):
        mentioned = sum(text_key(cell) in named for cell in row if cell) if named else 0
        score = header_score(row) + 2 * mentioned if wide[i] else 0
        ratings.append((score, filled(row)))
        if i > _RUN_OF_DATA and all(map(has_number, rows[i - _RUN_OF_DATA : i])):
            break
    rating = max(ratings)
    best = ratings.index(rating)
    if rating[0] == 0 or _is_data(rows[best], rows[best + 1 : best + 4]):
        return None
    below = ratings[best + 1] if best + 1 < len(ratings) else (0, 0)
    is_title = has_number(rows[best]) and below[0] > 0 and below[1] >= rating[1]
    next_is_as_good = below == rating or is_title
    return best + 1 if next_is_as_good and _names_groups(rows[best], rows[best + 1]) else best


def _is_data(row: Row, below: list[Row]) -> bool:
    """Cells such as "150 °C" and "failed" can pass for headers, until they come again below."""
    score = header_score(row)
    return has_number(row) and bool(below) and all(header_score(r) >= score for r in below)


def _names_groups(row: Row, below: Row) -> bool:
    """Whether the header proper is the row below."""
    return below != row and not has_number(below) and not _is_units_row(below, row)


def _above_the_numbers(rows: list[Row], wide: list[bool]) -> int | None:
    """For a header with no word that is known."""
    first = next((i for i, row in enumerate(rows) if wide[i] and has_number(row)), None)
    if first is None:
        return 0
    below = rows[first + 1 :]
    if _is_row_of_levels(rows[first], below) or _is_numbered_header(rows[first], below):
        return first
    if first == 0:
        return None
    named = [cell for cell in rows[first - 1] if cell]
    # As "Oven, Hours" does over many times.
    spans_the_rest = len(named) > 1 and read_header(named[-1]).role == "time"
    return first - 1 if wide[first - 1] or spans_the_rest else None


def _is_numbered_header(row: Row, below: list[Row]) -> bool:
    """As in "Temp, Units, 168, 500, 1000": names over numbers, and then numbers that rise."""
    numbered = [i for i, cell in enumerate(row) if has_number([cell])]
    values = [number_in(re.sub(r"\D+$", "", row[i])) for i in numbered]
    names = [i for i in range(numbered[0]) if not is_missing(row[i])]
    over_numbers = any(all(has_number([other[i]]) for other in below[:2]) for i in names)
    rise = len(values) > 1 and all(a < b for a, b in pairwise(values))
    return bool(below) and over_numbers and rise


def _is_row_of_levels(row: Row, below: list[Row]) -> bool:
    """Bare numbers head columns of times if they run one way and the times run the other."""
    levels, lives = [], {}
    for i, level in enumerate(map(parse_number, row)):
        if level is None:
            continue
        times = [t for other in below if (t := parse_number(other[i].rstrip("+"))) is not None]
        is_setting = level % 0.25 == 0 and level not in times[:1]
        are_times = len(set(times)) > 1 and not set(times) <= {0, 1, 2}
        if not (is_setting and are_times):
            return False
        levels.append(level)
        lives[level] = median(times)
    rising = sorted(lives)
    in_order = levels in (rising, rising[::-1])
    return len(levels) > 1 and in_order and lives[rising[0]] > lives[rising[-1]]


def headers_at(grid: Grid, at: int | None) -> tuple[list[str], int]:
    """With what the rows above and below add to them; and the index of the first row of data."""
    if at is None:
        rows = map(grid.row, range(min(len(grid) - 1, HEAD_ROWS)))
        titles = takewhile(
            lambda row: filled(row) == 1 < len(row) - 2 and not has_number(row), rows
        )
        return [""] * len(grid.columns), len(list(titles))
    headers, start = grid.row(at), at + 1
    if at > 0 and grid.lines[at - 1] == grid.lines[at] - 1 and filled(grid.row(at - 1)) > 1:
        headers = _with_row_above(headers, grid.row(at - 1))
    headers = [" ".join(header.split()) for header in headers]
    while start < len(grid) and _is_units_row(grid.row(start), headers):
        headers = list(map(_with_unit, headers, grid.row(start)))
        start += 1
    return headers, start


def _with_row_above(headers: Row, above: Row) -> Row:
    """A header merged over two rows has its text in the upper one. So has the stress level of
    each of several columns of times.
    """
    times = [i for i, header in enumerate(headers) if read_header(header).role == "time"]
    joined = [h or (a if read_header(a).role else "") for h, a in zip(headers, above, strict=True)]
    if len(times) > 1 and all(level_stresses(above[i]) and headers[i] for i in times):
        for i in times:
            joined[i] = f"{above[i]}, {headers[i]}"
    return joined


def _is_units_row(row: Row, headers: Row) -> bool:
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
