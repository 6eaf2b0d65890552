"""A column's cells as numbers, before any rule of life testing is applied to them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np

from altcore.arrays import Array
from altcore.data.numbers import parse_number, parse_plain
from altcore.data.roles import HISTORY_ROLES, STATUS_ROLES, TEXT_ROLES, stress_roles
from altcore.data.words import clean_text, is_missing, natural_order, parse_state, text_key

Key = TypeVar("Key", bound=Hashable)

_CHUNK = 2_000
_UNKNOWN_CAUSES = frozenset({"unknown", "masked", "undetermined", "notknown"})


class Field(NamedTuple):
    """A value is NaN where its cell is blank or unreadable. Text is an index into `names`."""

    values: Array
    blank: Array
    names: tuple[str, ...] = ()


def parse_field(role: str, cells: Sequence[str], decimal: str) -> Field:
    if role in TEXT_ROLES:
        return _names(cells, is_unknown_cause) if role == "cause" else parse_names(cells)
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


def parse_names(cells: Sequence[str]) -> Field:
    """Of groups. Only an empty cell is blank, since "NA" can be a plant or a region."""
    return _names(cells, lambda cell: not text_key(cell))


def patched(field: Field, rows: int, at: list[int], changes: Field) -> Field:
    """A field of numbers or states, lengthened with blanks, and with some cells changed."""
    added = rows - len(field.values)
    values = np.concatenate([field.values, np.full(added, np.nan)])
    blank = np.concatenate([field.blank, np.ones(added, dtype=bool)])
    values[at], blank[at] = changes.values, changes.blank
    return Field(values, blank)


def roles_by_stress(fields: Mapping[str, Field], kept: Array) -> list[tuple[str, ...]]:
    """For each stress, the roles that give it, judged by the rows in the mask `kept`.

    Beside a ramp or a profile, `stress` is a second stress if rows have both. If they have one
    or the other, it is the first stress of the units that were held constant.
    """
    constants = stress_roles(fields)
    first = [role for role in HISTORY_ROLES if role in fields]
    if first and "stress" in constants:
        varying = np.logical_or.reduce([~fields[role].blank for role in first])
        constant = ~fields["stress"].blank
        both, one = (varying & constant & kept), ((varying ^ constant) & kept)
        # By the majority, so that a slip in one row marks that row and not all the others.
        if np.count_nonzero(both) <= np.count_nonzero(one):
            first.insert(0, constants.pop(0))
    later: list[tuple[str, ...]] = [(role,) for role in constants]
    return [tuple(first), *later] if first else later


def is_unknown_cause(text: str) -> bool:
    sodium = text.strip() == "Na"
    return (is_missing(text) and not sodium) or text_key(text) in _UNKNOWN_CAUSES


def factorized(values: Iterable[Key]) -> tuple[list[Key], Array]:
    """The distinct values, in order of appearance, and which of them each entry is."""
    index: dict[Key, int] = defaultdict(count().__next__)  # a new value takes the next number
    which = np.fromiter(map(index.__getitem__, values), np.intp)
    return list(index), which


def _each_distinct(
    cells: Sequence[str], parse: Callable[[str], float | None], is_blank: Callable[[str], bool]
) -> Field:
    texts, rows = factorized(cells)
    parsed = [parse(cell) for cell in texts]
    blank = [value is None and is_blank(cell) for cell, value in zip(texts, parsed, strict=True)]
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
