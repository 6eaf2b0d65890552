"""What the text around a table says: the meaning of a code, a length of test, a number of units."""

import re
import unicodedata
from collections.abc import Iterable

from altcore.reading.contents import number_in
from altcore.reading.headers import Amount, amounts_in
from altcore.reading.units import is_time_unit
from altcore.reading.vocabulary import mentions

# Dates, times of day, and names such as 24-117 or K4410.
_NO_AMOUNT = re.compile(r"\d+(?:[-/:]\d+)+|\d+\.\d+\.\d+|\b[A-Z]+-?\d+\b")
_GROUPING = re.compile(r"(?<=\d)[,.' ](?=000(?!\d))|(?<=\d)[,.'](?=\d{3}(?!\d))")
# 1), (1), [1], a), ¹, ¹⁾ or ※1.
FOOTNOTE = r"(?:\(?(?:\d\d?|[a-e])\)|\[(?:\d\d?|[a-e])\]|⁽?[¹²³⁴-⁹]⁾?|※ ?\d\d?)"


def footnote_mark(text: str) -> str:
    """One form for all the ways to write it: 1)."""
    return unicodedata.normalize("NFKC", text).strip("()[]※ ") + ")"


def _amounts(text: str) -> tuple[Amount, ...]:
    return amounts_in(_GROUPING.sub("", _NO_AMOUNT.sub(" ", text)))


def times_in(text: str, longest: float) -> list[float]:
    """Numbers that could be when the test stopped, given the longest time in the table."""
    if mentions(text, "summary") and not mentions(text, "running", "time"):
        return []
    is_timed = mentions(text, "end", "time", "running") or any(
        is_time_unit(unit) for unit in _units_named(text)
    )
    times = []
    for amount in _amounts(text):
        time = number_in(amount.number)
        is_round = (time % 100 == 0 or time % 168 == 0) and time <= 3 * longest
        is_time = is_time_unit(amount.unit) or (not amount.unit and (is_timed or is_round))
        if is_time and time >= longest:
            times.append(time)
    return times


def _units_named(text: str) -> list[str]:
    """In brackets, as in "Length (h): 3000"."""
    return [
        amount.unit
        for word in re.findall(r"[(\[](\w+)[)\]]", text)
        for amount in amounts_in(f"1 {word}")
    ]


def whole_numbers_in(text: str) -> list[int]:
    """Those with no unit, which could count units."""
    return [int(a.number) for a in _amounts(text) if not a.unit and a.number.isdecimal()]


def explanation(code: str, texts: Iterable[str]) -> str:
    """The words that a legend gives for a code: "A = failed", "failed: A" or "* did not fail"."""
    if re.fullmatch(FOOTNOTE, code):
        notes = (re.match(rf"({FOOTNOTE})[\s:=–-]*(.+)", text[:500]) for text in texts)
        return next((note[2] for note in notes if note and footnote_mark(note[1]) == code), "")
    sign = r"\s*(?:=|:|[–-](?=\s)|\bmeans\b|\bdenotes\b|\bindicates\b)\s*"
    mark = rf"""["'(]?{re.escape(code)}["')]?"""
    words = r"[^\W\d_][^,;=/()]*"
    forms = [
        rf"(?<![\w.]){mark}{sign}({words})(?![^,;/()]*=)",
        rf"({words})=\s*{mark}(?![\w.]|\s*=)",
    ]
    if not any(map(str.isalnum, code)):
        forms.append(rf"(?:^|[,;(]\s*){mark}\s+({words})|^{mark}({words})")
    for form in forms:
        for text in texts:
            if found := re.search(form, text[:500], re.IGNORECASE):
                return next(filter(None, found.groups())).strip()
    return ""
