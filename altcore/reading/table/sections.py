"""Cutting a grid from top to bottom: blocks under headings, and summaries under the table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from altcore.data.numbers import is_number
from altcore.data.words import is_missing, quoted
from altcore.reading.cells.grid import HEAD_ROWS, Grid
from altcore.reading.contents import has_digit, numbers_in
from altcore.reading.headers import condition_stresses, level_stresses, read_header, stresses_in
from altcore.reading.options import Ambiguous, Answer, ReadOptions
from altcore.reading.table.asides import sums_up
from altcore.reading.table.header_row import Row, filled, has_number, headers_at
from altcore.reading.table.locate import RawTable, Remark, remarks_at, table_of
from altcore.reading.vocabulary import mentions

_MOST_ROWS = 50_000  # a longer table is not typed by hand, and is taken as one
_LONGEST_SUMMARY = 30  # rows


class Block(NamedTuple):
    heading: str
    table: RawTable


@dataclass
class _Section:
    rows: range
    titles: list[int] = field(default_factory=list)  # the rows that head it
    header: int | None = None  # the row of its own header, if that is not the table's


def stacked(grid: Grid, at: int | None, options: ReadOptions) -> tuple[list[Block], list[Remark]]:
    """The blocks of units under the header at `at`, and all the other rows."""
    headers, start = headers_at(grid, at)
    first = _Section(range(start, len(grid)), list(range(start if at is None else at)))
    sections = [first]
    is_typed = len(grid) <= _MOST_ROWS and grid.lines[0] >= 0  # a data frame's header is line -1
    if at is not None and filled(grid.row(at)) > 1 and is_typed:
        sections = list(_sections(grid, at, first))
    sections += _tail(grid, sections[-1]) if is_typed else []
    if at in first.titles:  # the stress in the header is that of the first block alone
        headers = [re.split(r"\d", h)[0].strip() if stresses_in(h) else h for h in headers]
    kept, remarks = [first], list(remarks_at(grid, first.titles))
    for section in sections[1:]:
        remarks += remarks_at(grid, section.titles)
        above = [row for other in kept for row in other.rows] if _is_short(section) else []
        if not _has_units(grid, section, above, options):
            own_header = [] if section.header is None else [section.header]
            remarks += remarks_at(grid, [*own_header, *section.rows])
        elif not section.titles and kept[-1].rows.stop == section.rows.start:
            kept[-1].rows = range(kept[-1].rows.start, section.rows.stop)
        else:
            kept.append(section)
    tables = [table_of(grid, at, headers, section.rows) for section in kept]
    remarks += [remark for table in tables for remark in table.remarks]
    return list(map(Block, _headings(grid, kept), tables)), remarks


def _sections(grid: Grid, at: int, section: _Section) -> Iterator[_Section]:
    """A new one begins at each heading, and at each header that is not the table's."""
    header, rows = grid.row(at), section.rows
    # A row that begins with a number heads nothing, unless it is the header again.
    labels = next(column for column in grid.columns if any(column))
    words = {label for label in set(labels) if not is_number(label)} | {labels[at]}
    worded = [row for row in rows if labels[row] in words]
    repeats = {row for row in worded if labels[row] == labels[at] and grid.row(row) == header}
    levelled = (
        {row for row in worded if _heads_another_level(grid.row(row), header)}
        if any(map(stresses_in, header))
        else set()
    )
    if levelled:
        section.titles.append(at)
    for row in worded:
        is_title = row in levelled or _is_heading(grid, row, header, repeats, section)
        is_header = not is_title and row not in repeats and _is_other_header(grid, row, section)
        has_begun = row > section.rows.start
        if (is_title or is_header) and has_begun:
            section.rows = range(section.rows.start, row)
            yield section
            section = _Section(rows)
        elif not (is_title or is_header) and (has_begun or row not in repeats):
            continue
        section.rows = range(row + 1, rows.stop)
        if is_title:
            section.titles.append(row)
        elif is_header:
            section.header = row
    yield section


def _heads_another_level(row: Row, header: Row) -> bool:
    """It is the header again, but for one cell that gives the stress."""
    changed = [(cell, old) for cell, old in zip(row, header, strict=True) if cell != old]
    return len(changed) == 1 and all(map(stresses_in, changed[0])) and not any(map(is_number, row))


def _follows_gap(grid: Grid, row: int) -> bool:
    return grid.lines[row] > grid.lines[row - 1] + 1


def _is_heading(grid: Grid, row: int, header: Row, repeats: set[int], section: _Section) -> bool:
    cells = grid.row(row)
    if filled(cells) > 4:
        return False
    place, text = next((i, cell) for i, cell in enumerate(cells) if cell)
    if row in repeats or is_missing(text) or is_number(text) or text.startswith(("# ", "##", "//")):
        return False
    if filled(cells) > 1:  # such as "Temperature:" beside "150 °C"
        if filled(cells) == 2 and text.endswith(":") and read_header(text).role == "stress":
            return True
        if repeats.isdisjoint(range(row + 1, row + 5)):
            return False
        is_apart = _follows_gap(grid, row) or text.endswith(":") or row - 1 in section.titles
        is_apart = is_apart or (row + 1 in repeats and read_header(text).role == "stress")
        return is_apart and (bool(condition_stresses(text)) or not text[-1].isdigit())
    role = read_header(header[place]).role
    if row + 1 in repeats or mentions(text, "summary"):
        return True
    if level_stresses(text) and (role == "stress" or mentions(header[place], "condition")):
        return False  # it is its column's value for the rows below
    if condition_stresses(text):
        return True
    if text[0].isdigit() or not header[place]:
        return False
    may_be_a_slip = role in ("time", "status") or bool(level_stresses(header[place]))
    is_words = not may_be_a_slip and not has_digit(text) and len(text) > 5
    return _follows_gap(grid, row) or text.endswith(":") or is_words


def _is_other_header(grid: Grid, row: int, section: _Section) -> bool:
    """Words over numbers, where the rows above have numbers."""
    cells = [cell for cell in grid.row(row) if cell]
    if len(cells) < 2 or any(map(is_number, cells)) or any(map(is_missing, cells)):
        return False
    is_apart = _follows_gap(grid, row) or row - 1 in section.titles
    named = any(mentions(cell, "summary") for cell in cells[1:])
    if not (is_apart or named) or row + 1 == len(grid):
        return False
    return any(c[row] and not has_number([c[row]]) and is_number(c[row + 1]) for c in grid.columns)


def _tail(grid: Grid, section: _Section) -> list[_Section]:
    """The last rows of the last section, if an empty row or their numbers set them apart."""
    rows = section.rows
    if section.header is not None:
        return []
    last = rows[1:][-_LONGEST_SUMMARY:]
    starts = [row for row in last if _follows_gap(grid, row)]
    if len(starts) > 3:  # the gaps are only spacing
        starts = []
    summing = rows.stop
    while summing - 1 in last and sums_up(grid, summing - 1, rows[: summing - 1 - rows.start]):
        summing -= 1
    if rows.stop - summing > 1 and not starts:
        starts = [summing]
    if not starts:
        return []
    section.rows = range(rows.start, starts[0])
    return [_Section(range(a, b)) for a, b in zip(starts, [*starts[1:], rows.stop], strict=True)]


def _is_short(section: _Section) -> bool:
    return len(section.rows) <= _LONGEST_SUMMARY


def _has_units(grid: Grid, section: _Section, above: list[int], options: ReadOptions) -> bool:
    """`above` has the rows of units so far, if the section is short enough to sum them up."""
    rows, heads = section.rows, [*section.titles, *filter(None, [section.header])]
    if not rows:
        return False
    title = " ".join(remark.text for remark in remarks_at(grid, heads))
    is_small = 2 * len(rows) <= len(above)
    is_odd = is_small and all(_is_unlike(grid, row, above) for row in rows)
    if section.header is None and (condition_stresses(title) or not is_small):
        return True
    labels = [next(filter(None, grid.row(row))) for row in rows]
    named = mentions(title, "summary") or (is_odd and mentions(labels[0], "summary"))
    may_sum_up = is_small and (is_odd or bool(title) or len(rows) > 1)
    if (is_small and named) or (may_sum_up and all(sums_up(grid, row, above) for row in rows)):
        return False
    are_notes = all(text.endswith(":") or "=" in text for text in labels)
    if are_notes or not any(has_number(grid.row(row)) for row in rows):
        return not (is_odd or section.header is not None or "=" in labels[0])
    if section.header is not None and _has_a_life_for_each(grid, rows, above, title):
        return False
    if section.header is None and not is_odd and not (title and _one_for_each(grid, rows, above)):
        return True
    return _ask(grid, section, heads, options)


def _is_unlike(grid: Grid, row: int, above: list[int]) -> bool:
    """It lacks a cell that each row above has, or has a word where each has a number."""
    for column in grid.columns:
        cells = [column[other] for other in above[:HEAD_ROWS]]
        if all(cells) and not column[row]:
            return True
        if all(map(is_number, cells)) and not has_number([column[row]]):
            return True
    return False


def _one_for_each(grid: Grid, rows: range, above: list[int]) -> bool:
    """As a summary has one row for each level."""
    return any(
        sorted(column[row] for row in rows) == sorted({column[row] for row in above})
        for column in grid.columns
    )


def _has_a_life_for_each(grid: Grid, rows: range, above: list[int], title: str) -> bool:
    """A row for each level, with numbers amid those above, as medians are and counts are not."""
    if mentions(title, "running", "end") or not _one_for_each(grid, rows, above):
        return False
    for column in grid.columns:
        own, others = (numbers_in([column[row] for row in some]) for some in (rows, above))
        are_same = set(own.tolist()) == set(others.tolist())
        is_amid = (own > np.fmin.reduce(others)) & (own < np.fmax.reduce(others))
        if not (are_same or np.all(is_amid | np.isnan(own))):
            return False
    return True


def _ask(grid: Grid, section: _Section, heads: list[int], options: ReadOptions) -> bool:
    first, last = grid.lines[section.rows[0]], grid.lines[section.rows[-1]]
    topic = f"row{first}"
    if given := options.answer(topic, "units", "aside"):
        return given == "units"
    answers = [Answer.on(topic, "aside", "They are a summary or notes, to be passed over")]
    if section.header is None:
        answers.append(Answer.on(topic, "units", "They are more units"))
    shown = remarks_at(grid, [*heads, *section.rows][:4])
    raise Ambiguous(
        f"The rows from {first} to {last}, which begin {quoted(shown[0].text)}, are not like "
        "those above. Are they units of the test?",
        "" if section.header is None else "If they are, put them under the same header.",
        answers=answers,
        cells=list(map(str, shown)),
    )


def _headings(grid: Grid, sections: list[_Section]) -> Iterator[str]:
    """A heading that gives no stress, such as "Survivors", comes under the last that did."""
    depth = max((len(section.titles) for section in sections[1:]), default=HEAD_ROWS)
    level = ""
    for section in sections:
        titles = [remark.text for remark in remarks_at(grid, section.titles)]
        stressed = list(filter(condition_stresses, titles))[-max(depth, 1) :]
        if stressed and (section is not sections[0] or _are_levels(grid, sections)):
            level = "; ".join(stressed)
            yield level
        else:
            yield " ".join([level, *titles[-1:]]).strip() if titles else level


def _are_levels(grid: Grid, sections: list[_Section]) -> bool:
    """Whether a stress above the first block is its own, and not part of the file's title."""
    titles = [row for section in sections[1:] for row in section.titles]
    return not titles or any(condition_stresses(r.text) for r in remarks_at(grid, titles))
