"""A column's cells as numbers, before any rule of life testing is applied to them."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from altcore.arrays import Array
from altcore.data.numbers import parse_number, parse_plain
from altcore.data.roles import STATUS_ROLES, TEXT_ROLES
from altcore.data.words import clean_text, is_missing, natural_order, parse_state, text_key

_CHUNK = 2_000
_UNKNOWN_CAUSES = frozenset({"unknown", "masked", "undetermined", "notknown"})


class Field(NamedTuple):
    """A value is NaN where its cell is blank or unreadable. Text is an index into `names`."""

    values: Array
    blank: Array
    names: tuple[str, ...] = ()


def parse_field(role: str, cells: Sequence[str], decimal: str) -> Field:
    if role in TEXT_ROLES:
        return _names(cells, is_unknown_cause if role == "cause" else lambda c: not text_key(c))
    if role in STATUS_ROLES:
        return _each_distinct(cells, parse_state, is_missing)
    if len(cells) > _CHUNK:  # so that one odd cell sends only its own chunk the slow way
        chunks = (cells[at : at + _CHUNK] for at in range(0, len(cells), _CHUNK))
        parts = [parse_field(role, chunk, decimal) for chunk in chunks]
        return Field(
            np.concatenate([p.values for p in parts]), np.concatenate([p.blank for p in parts])
        )
    values = parse_plain(cells, decimal)
    if values is not None:
        return Field(values, np.isnan(values))
    # A blank count has a default, which "n/a" must not get in silence.
    counted = role in ("count", "removed")
    blank = (lambda cell: not text_key(cell)) if counted else is_missing
    return _each_distinct(cells, lambda cell: parse_number(cell, decimal), blank)


def patched(field: Field, rows: int, at: list[int], changes: Field) -> Field:
    """A field of numbers or states, lengthened with blanks, and with some cells changed."""
    added = rows - len(field.values)
    values = np.concatenate([field.values, np.full(added, np.nan)])
    blank = np.concatenate([field.blank, np.ones(added, dtype=bool)])
    values[at], blank[at] = changes.values, changes.blank
    return Field(values, blank)


def is_unknown_cause(text: str) -> bool:
    sodium = text.strip() == "Na"
    return (is_missing(text) and not sodium) or text_key(text) in _UNKNOWN_CAUSES


def _each_distinct(
    cells: Sequence[str], parse: Callable[[str], float | None], is_blank: Callable[[str], bool]
) -> Field:
    index = {cell: i for i, cell in enumerate(set(cells))}
    parsed = [parse(cell) for cell in index]
    blank = [value is None and is_blank(cell) for cell, value in zip(index, parsed, strict=True)]
    rows = np.fromiter(map(index.__getitem__, cells), np.intp, len(cells))
    return Field(np.array(parsed, dtype=float)[rows], np.array(blank, dtype=bool)[rows])


def _names(cells: Sequence[str], is_blank: Callable[[str], bool]) -> Field:
    """Spellings of one name are merged under the commonest."""
    keys = {cell: text_key(cell) for cell, _ in Counter(cells).most_common() if not is_blank(cell)}
    spelling: dict[str, str] = {}
    for cell, key in keys.items():
        if key not in spelling:
            spelling[key] = clean_text(cell)
    order = sorted(spelling, key=lambda key: natural_order(spelling[key]))
    number = {key: float(i) for i, key in enumerate(order)}
    codes = {cell: number[key] for cell, key in keys.items()}
    values = np.array([codes.get(cell, np.nan) for cell in cells], dtype=float)
    return Field(values, np.isnan(values), tuple(spelling[key] for key in order))
