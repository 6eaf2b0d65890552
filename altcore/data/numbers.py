"""Numbers as people type them."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from altcore.arrays import Array

OTHER_MARK = {".": ",", ",": "."}

_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_INFINITE = re.compile(r"([+-]?)(?:inf|infinity|∞)", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Threes, or the Indian twos before a last three.
_GROUPED = re.compile(
    r"[+-]?(?:[1-9][0-9]{0,2}(?P<by>[.,' ])[0-9]{3}(?:(?P=by)[0-9]{3})*"
    r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:(?P<mark>[.,])[0-9]*)?"
)
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})


def tidy(text: str) -> str:
    """Full-width digits, no-break spaces and typographic signs become the plain ones."""
    if not text.isascii():
        # Left to NFKC, 10² would become 102.
        text = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c)
            for c in text
            if unicodedata.category(c) != "Cf"
        ).translate(_SIGNS)
    return text.strip(" \t\r\n\0")


def is_bare(text: str) -> bool:
    """Digits and at most one point. Most cells are, and need none of the slower tests."""
    return text.isascii() and text.replace(".", "", 1).isdigit()


def made_of(cells: Sequence[str], characters: str) -> bool:
    """Whether the cells hold nothing but these ASCII characters."""
    joined = "".join(cells)
    return joined.isascii() and not joined.encode().translate(None, characters.encode())


def reads_either_way(text: str) -> bool:
    """1,234 and 1.234 are a thousand times larger in one convention than in the other."""
    return bool(_EITHER_WAY.fullmatch(text))


def plain_form(text: str, decimal: str) -> str | None:
    """Tidy text as Python writes it, given its decimal mark; None if it is no such number."""
    if OTHER_MARK[decimal] not in text:
        plain = text.replace(",", ".")
        if _PLAIN.fullmatch(plain):
            return plain
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped["by"] or ",") != decimal and grouped["mark"] in (None, decimal):
        return text.replace(grouped["by"] or ",", "").replace(",", ".")
    return None


def parse_number(text: str, decimal: str = ".") -> float | None:
    """Either mark is taken where it can mean one thing only; 1,234 needs the user's own mark."""
    if decimal == "." and is_bare(text):
        return _finite(text)
    text = tidy(text)
    if OTHER_MARK[decimal] in text and reads_either_way(text):
        return None
    plain = plain_form(text, decimal) or plain_form(text, OTHER_MARK[decimal])
    if plain is not None:
        return _finite(plain)
    infinite = _INFINITE.fullmatch(text)
    return float(f"{infinite[1]}inf") if infinite else None


def _finite(plain: str) -> float | None:
    number = float(plain)
    return number if math.isfinite(number) else None


def is_number(text: str) -> bool:
    """Under either decimal mark."""
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def parse_plain(cells: Sequence[str], decimal: str) -> Array | None:
    """The quick way, where every cell is empty (NaN) or a number with no frills."""
    if not made_of(cells, f"0123456789{decimal}eE+-\n"):
        return None
    plain = cells if decimal == "." else [cell.replace(",", ".") for cell in cells]
    if not all(plain):
        plain = [cell or "nan" for cell in plain]
    try:
        values = np.fromiter(map(float, plain), float, len(plain))
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def number_text(value: float, decimal: str = ".") -> str:
    """The shortest text that reads back as the same number. NaN is an empty cell."""
    return "" if value != value else repr(float(value)).removesuffix(".0").replace(".", decimal)


def with_mark(cells: Sequence[str], old: str, new: str) -> tuple[str, ...]:
    """Cells under another decimal mark. What is not a number stays as it was typed."""
    if old == new:
        return tuple(cells)
    if parse_plain(cells, old) is not None:
        return tuple([cell.replace(old, new) for cell in cells])
    numbers = {cell: parse_number(cell, old) for cell in set(cells)}
    texts = {c: c if n is None else number_text(n, new) for c, n in numbers.items()}
    return tuple(map(texts.__getitem__, cells))
