"""What a column looks as if it holds, whatever its header says."""

import math
import re
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from altcore.arrays import Array
from altcore.data.fields import factorized
from altcore.data.numbers import parse_number, parse_plain
from altcore.data.words import FAILED, RUNNING, code_key, is_missing, state_word
from altcore.reading.dates import is_date
from altcore.reading.units import known_unit
from altcore.reading.vocabulary import yes_or_no

MOST_STATES = 12  # a column of more values than this is not one of codes
SAMPLE_ROWS = 2_000
_NUMBER = re.compile(r"[>≥(-]?[.,]?\d[\d.,'e+^x×·*-]*\D*")
_FRACTION = re.compile(r"([0-9]{1,9}) ?(?:/|of) ?([0-9]{1,9})")


def number_in(cell: str) -> float:
    """Under either decimal mark; NaN if it is not a number."""
    number = parse_number(cell)
    number = parse_number(cell, ",") if number is None else number
    return math.nan if number is None else number


def numbers_in(cells: Sequence[str]) -> Array:
    plain = parse_plain(cells, ".")
    if plain is not None:
        return plain
    known = {cell: number_in(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], dtype=float)


def ran_alike(starts: Array, ends: Array) -> bool:
    """As on meters: units that began at different readings share the longest difference."""
    spans = ends - starts
    if len(spans) < 4 or not np.all(np.isfinite(spans) & (spans > 0)):
        return False
    longest = np.isclose(spans, spans.max(), rtol=1e-9, atol=0)
    is_schedule = np.isin(starts[starts > 0], ends).sum() > len(starts) / 4
    return len(set(starts[longest].tolist())) > 1 and longest.sum() > 2 and not is_schedule


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def follows_from(values: Sequence[Hashable], keys: Sequence[Hashable]) -> bool:
    """Whether rows with the same key always have the same value."""
    return len(set(zip(keys, values, strict=True))) == len(set(keys))


def fraction_in(cell: str) -> tuple[int, int] | None:
    """As in 2/77."""
    match = _FRACTION.fullmatch(cell)
    return (int(match[1]), int(match[2])) if match else None


def _comes_next(key: str, following: str) -> bool:
    return key.isdecimal() and following == str(int(key[:18]) + 1)


class Contents:
    def __init__(self, cells: Sequence[str]) -> None:
        self.cells, self._first = cells, cells[:SAMPLE_ROWS]

    @cached_property
    def _factors(self) -> tuple[list[str], Array]:
        return factorized(self.cells)

    @cached_property
    def _distinct(self) -> set[str]:
        """Every cell if they are few, since one rare code can decide the matter."""
        distinct = self._factors[0]
        if len(distinct) <= SAMPLE_ROWS:
            return set(distinct)
        sample = set(self.cells[:: len(self.cells) // SAMPLE_ROWS])
        return sample if all(distinct) else sample | {""}

    @cached_property
    def texts(self) -> set[str]:
        if self.is_plain:
            return self._distinct - {""}
        return {cell for cell in self._distinct if not is_missing(cell)}

    @cached_property
    def values(self) -> set[str]:
        return set(map(code_key, self.texts))

    @property
    def has_gaps(self) -> bool:
        return len(self.texts) < len(self._distinct)

    @cached_property
    def _plain(self) -> Array | None:
        distinct, which = self._factors
        numbers = parse_plain(distinct, ".")
        return None if numbers is None else numbers[which]

    @property
    def is_plain(self) -> bool:
        """Every cell is empty, or a number with no frills."""
        return self._plain is not None

    def as_numbers(self, step: int = 1) -> Array:
        """Of every row, or of evenly spaced ones."""
        return numbers_in(self.cells[::step]) if self._plain is None else self._plain[::step].copy()

    @cached_property
    def amounts(self) -> Array:
        """Those of the first rows, as numbers."""
        return numbers_in(self._first) if self._plain is None else self._plain[:SAMPLE_ROWS]

    @cached_property
    def numbers(self) -> bool:
        """Mostly. The open end of an interval counts neither way."""
        if self.is_plain:
            return any(self.cells)
        values = [value for value in self.values if parse_number(value) != math.inf]
        numbers = [v for v in values if _NUMBER.fullmatch(v) and not is_date(v)]
        return 2 * len(numbers) > len(values)

    @cached_property
    def dates(self) -> bool:
        return not self.is_plain and 2 * sum(map(is_date, self.texts)) > len(self.texts)

    @property
    def fractions(self) -> bool:
        return bool(self.texts) and all(map(fraction_in, self.texts))

    @cached_property
    def states(self) -> bool:
        """Words for both failed and running. L and R alone may be sides, and S and L sizes."""
        if len(self.values) > MOST_STATES:
            return False
        states = [state_word(cell) for cell in self.texts if cell.lower() != "i"]
        return FAILED in states and RUNNING in states and 2 * states.count(None) < len(states)

    @property
    def only_states(self) -> bool:
        return self.states and all(state_word(cell) is not None for cell in self.texts)

    @property
    def whole_numbers(self) -> bool:
        return bool(self.values) and all(map(str.isdecimal, self.values))

    @property
    def two_valued(self) -> bool:
        return self.values == {"0", "1"} or (
            len(self.values) == 2 and set(map(yes_or_no, self.values)) == {True, False}
        )

    @property
    def codes(self) -> bool:
        others = self.values - {"-1", "0", "1", "2"}
        return bool(self.values) and all(yes_or_no(value) is not None for value in others)

    @property
    def all_differ(self) -> bool:
        return len(set(self._first)) == len(self._first)

    @cached_property
    def repeats(self) -> bool:
        """Few values, each on several rows, as a setting has and a measurement has not."""
        most, values = min(len(self.cells), SAMPLE_ROWS) // 3, set()
        for text in self.texts:
            values.add(code_key(text))
            if len(values) > most:
                return False
        return bool(values)

    @cached_property
    def counts_up(self) -> bool:
        """Numbers that go up by one, and may begin again at each level."""
        start = list(map(code_key, self._first[:4]))
        if len(start) == 4 and all(_comes_next(a, b) for a, b in pairwise(start)):
            return start[0] == "1" or len(start[0]) > 2
        steps = pairwise(map(code_key, self._first))
        return (
            len(self._first) >= 6
            and start[0] == "1"
            and all(_comes_next(a, b) or (a != "1" and b == "1") for a, b in steps)
        )

    @property
    def serial(self) -> bool:
        """It could tell the units apart."""
        return self.counts_up or (self.all_differ and len(self._first) >= 10)

    @property
    def cycles(self) -> bool:
        """It goes round a fixed order, as lots or ovens do when units are dealt out."""
        cells = self._first
        return any(cells[n:] == cells[:-n] for n in range(2, min(len(cells) // 3, 12) + 1))

    @property
    def units(self) -> set[str]:
        return {unit for cell in self.texts if (unit := known_unit(cell))}

    def ends_before(self, other: "Contents") -> bool:
        """Whether the two are the ends of intervals: in order, and some of them open."""
        closed = ~np.isnan(self.amounts + other.amounts)
        return not closed.all() and bool(np.all(self.amounts[closed] <= other.amounts[closed]))
