"""Working out the decimal mark, and rewriting numbers with a point and no thousands separator."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from altcore.data.numbers import OTHER_MARK, parse_plain, plain_form, reads_either_way, tidy
from altcore.reading.cells.grid import Grid
from altcore.reading.options import Ambiguous, ReadOptions

_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Numbers:
    header: str
    cells: Sequence[str]
    lines: Sequence[int]


class _Evidence:
    """What the cells of one column show of their decimal mark."""

    def __init__(self, cells: Sequence[str], typed: frozenset[str] | None) -> None:
        self.distinct = list(dict.fromkeys(cells))
        texts = self.distinct if typed is None else [c for c in self.distinct if c in typed]
        joined = "\n".join(texts)
        self._joined = joined if joined.isascii() else "\n".join(map(tidy, texts))
        doubtful = re.search(r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$", self._joined, re.MULTILINE)
        self.doubtful = doubtful[0] if doubtful else ""
        self.shown = {mark: self._proofs(mark) for mark in OTHER_MARK}

    def _proofs(self, mark: str) -> int:
        """Up to 2. A number with both marks, or with two groups, counts twice."""
        if "." not in self._joined and "," not in self._joined:
            return 0
        own, other = re.escape(mark), re.escape(OTHER_MARK[mark])
        if OTHER_MARK[mark] in self._joined:
            grouped = rf"^[+-]?[0-9]{{1,3}}{other}[0-9]{{3}}(?:{other}[0-9]{{3}}|{own}[0-9]+)"
            if re.search(grouped, self._joined, re.MULTILINE):
                return 2
        if mark not in self._joined:
            return 0
        lone = rf"^(?![+-]?[1-9][0-9]{{0,2}}{own}[0-9]{{3}}$)[+-]?[0-9 ']*{own}[0-9eE+-]+$"
        return len(list(islice(re.finditer(lone, self._joined, re.MULTILINE), 2)))

    @property
    def looks_grouped(self) -> bool:
        """As 7.228 does beside 408, but not beside 1579."""
        wholes = set(map(len, re.findall(r"^[1-9][0-9]*$", self._joined, re.MULTILINE)))
        return bool(wholes) and max(wholes) <= 3


def plain_numbers(
    columns: Sequence[Numbers], grid: Grid, options: ReadOptions
) -> tuple[list[Sequence[str]], list[str]]:
    """The columns rewritten, and notes. What is not a number is left for the checks to mark."""
    evidence = [_Evidence(column.cells, grid.typed) for column in columns]
    whole_file = {mark: sum(e.shown[mark] for e in evidence) for mark in OTHER_MARK}
    rewritten, notes = [], []
    for column, own in zip(columns, evidence, strict=True):
        mark = options.decimal
        if mark is None and own.doubtful:
            mark = _proven(own.shown, own.doubtful) or _proven(whole_file, own.doubtful)
            assumed = mark is None and grid.separator != ","
            mark = mark or _customary(column, own, whole_file, grid, options)
            if assumed or mark not in own.doubtful:
                value = plain_form(own.doubtful, mark)
                notes.append(
                    f"In '{column.header}', {own.doubtful} was read as {value}, "
                    f"taking the {_MARK_NAMES[mark]} as the decimal mark."
                )
        mark = mark or max(own.shown, key=lambda m: own.shown[m])
        rewritten.append(_rewrite(column.cells, own.distinct, mark, grid.typed))
    return rewritten, notes


def _proven(shown: dict[str, int], doubtful: str) -> str | None:
    """One slip of the finger is not enough to make a whole column a thousand times larger."""
    marks = [mark for mark, proofs in shown.items() if proofs]
    if len(marks) == 1 and (marks[0] in doubtful or shown[marks[0]] > 1):
        return marks[0]
    return None


def _customary(
    column: Numbers, own: _Evidence, shown: dict[str, int], grid: Grid, options: ReadOptions
) -> str:
    """1.234 has a decimal point unless something hints otherwise. 1,234 is always asked about."""
    doubt = next(
        (cell for cell in column.cells if "," in cell and reads_either_way(tidy(cell))), None
    )
    hinted = grid.separator in (";", None) or options.usual_decimal == "," or own.looks_grouped
    if doubt is None and not shown[","] and (grid.separator == "," or not hinted):
        return "."
    row = next(
        i for i, cell in enumerate(column.cells) if tidy(cell) == tidy(doubt or own.doubtful)
    )
    text = tidy(column.cells[row])
    readings = {mark: plain_form(text, mark) or "" for mark in OTHER_MARK}
    labels = {
        mark: f"{'A whole number' if mark not in text else 'A number with decimals'}, "
        f"{reading}: the decimal mark is the {_MARK_NAMES[mark]}"
        for mark, reading in readings.items()
    }
    raise Ambiguous(
        f"'{text}' could be {readings['.']} or {readings[',']}. Is the "
        f"{'comma' if ',' in text else 'point'} a decimal mark or a thousands separator?",
        "",
        "decimal",
        labels,
        row=column.lines[row],
        column=column.header,
    )


def _rewrite(
    cells: Sequence[str], distinct: list[str], mark: str, typed: frozenset[str] | None
) -> Sequence[str]:
    if parse_plain(distinct, mark) is not None:
        return cells if mark == "." else [cell.replace(",", ".") for cell in cells]
    plain = {}
    for cell in distinct if typed is None else typed.intersection(distinct):
        text = tidy(cell)
        plain[cell] = plain_form(text, mark) or plain_form(text, OTHER_MARK[mark]) or cell
    return [plain.get(cell, cell) for cell in cells]
