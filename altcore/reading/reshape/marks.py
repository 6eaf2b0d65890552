"""What is written or painted on a time. Each kind of mark becomes a column, to be accounted for."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from decimal import Decimal

from altcore.data.numbers import is_number, number_text
from altcore.data.roles import STATUS_OF, TIME_ROLES
from altcore.data.words import FAILED, RUNNING, quoted
from altcore.messages import Note
from altcore.reading.draft import SUSPENDED, Draft, DraftColumn
from altcore.reading.remarks import FOOTNOTE, footnote_mark
from altcore.reading.units import known_unit
from altcore.reading.values.decimals import Numbers, plain_numbers
from altcore.reading.vocabulary import state_of

MARK, FILL, INK, FONT, COMMENT = "Mark", "Fill", "Text colour", "Font", "Comment"

_RUNNING_SIGNS = ("+", ">", "≥", ">=", "→", "->")
_POWERS = {"k": 3, "K": 3, "M": 6, "Mio": 6, "Mio.": 6, "million": 6, "万": 4}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_SCALED = re.compile(
    r"(?:(?P<factor>[\d.,]+) ?[x×*·] ?|(?<![\d.,]))10 ?"
    r"(?:(?:\^|\*\*) ?(?P<power>\d\d?)|(?P<raised>[⁰¹²³⁴-⁹]+))"
    r"|(?P<number>[\d.,]+) ?(?P<letter>k|K|M|Mio\.?|million|万)(?![^\W\d_])"
)
_MARKED = re.compile(
    r"(?P<before>[^\d.,]*?)\s*(?P<time>[.,]?\d(?:[\d.,' ]*\d)?(?:[eE][+-]?\d+)?)(?P<after>\D*)"
)
# Without a space, only a bracket or a raised digit shows where the time ends.
_FOOTNOTED = re.compile(
    rf"(?P<time>.*?\d(?: ?[^\W\d_¹²³⁴-⁹]+)??)(?: +|(?![\da-e]))(?P<mark>{FOOTNOTE})"
)
_PART_OF_A_NUMBER = re.compile(r"[-−–<≤%$€£.,]")


def split_times(draft: Draft) -> None:
    """468.5k and 10^6 become plain numbers; 2000*, 2000¹ and 2000 (runout) lose their marks."""
    for column in draft.used_as(*TIME_ROLES, "stopped"):
        if column.holds.dates or column.holds.is_plain:
            continue
        odd = [cell for cell in set(column.cells) if not cell.replace(".", "", 1).isdecimal()]
        plain = _multiplied_out(draft, column, odd)
        if example := next((cell for cell in sorted(plain) if plain[cell] != cell), None):
            draft.rewrite(column, plain)
            draft.note(f"In {column}, {quoted(example)} was read as {plain[example]}, and so on.")
        if column.role in STATUS_OF:
            _take_marks(draft, column, list(plain.values()))


def _multiplied_out(draft: Draft, column: DraftColumn, cells: list[str]) -> dict[str, str]:
    """The factors share a decimal mark, as the numbers of any column do."""
    scaled = {cell: found for cell in cells if (found := _SCALED.search(cell))}
    plain = {cell: cell for cell in cells}
    if not scaled:
        return plain
    typed = {cell: found["factor"] or found["number"] or "1" for cell, found in scaled.items()}
    numbers = Numbers(column.title, [typed.get(cell, "") for cell in column.cells], draft.lines)
    as_text = replace(draft.table.grid, typed=None)
    (factors,), notes = plain_numbers([numbers], as_text, draft.options)
    draft.notes += [Note(text, matters=True) for text in notes]
    for cell, text in dict(zip(column.cells, factors, strict=True)).items():
        if (found := scaled.get(cell)) and is_number(text) and "," not in text:
            exponent = found["power"] or (found["raised"] or "").translate(_RAISED)
            value = Decimal(text).scaleb(_POWERS.get(found["letter"]) or int(exponent))
            plain[cell] = cell.replace(found[0], number_text(float(value)), 1)
    return plain


def _take_marks(draft: Draft, column: DraftColumn, cells: list[str]) -> None:
    split = {cell: parts for cell in cells if not is_number(cell) and (parts := _split(cell))}
    rows = Counter(split[cell][1] for cell in column.cells if cell in split) if split else Counter()
    running = {mark for mark in rows if mark in _RUNNING_SIGNS or state_of(mark) == RUNNING}
    # An unknown word on just one row is more likely a slip, and is left as a bad cell.
    others = {
        mark
        for mark in rows.keys() - running
        if column.role == "time"
        and (rows[mark] > 1 or not mark.isalpha() or state_of(mark) == FAILED)
    }
    if "F" not in rows and column.unit in ("", "s"):  # it may be for seconds
        running.discard("S")
    marks = [split[cell][1] if cell in split else "" for cell in column.cells]
    if running:
        draft.add(column.role, ["S" if mark in running else "" for mark in marks], SUSPENDED)
        signs = " or ".join(map(quoted, sorted(running)[:4]))
        draft.note(f"Times marked {signs} in {column} are suspensions.")
    if others and not (running and all(state_of(mark) == FAILED for mark in others)):
        draft.add(MARK, [mark if mark in others else "" for mark in marks])
    draft.rewrite(
        column, {c: time for c, (time, mark) in split.items() if mark in running | others}
    )


def _split(cell: str) -> tuple[str, str] | None:
    """The time, with any unit, and its mark."""
    if noted := _FOOTNOTED.fullmatch(cell):
        return noted["time"], footnote_mark(noted["mark"])
    found = _MARKED.fullmatch(cell)
    if found is None or _PART_OF_A_NUMBER.fullmatch(
        found["before"].strip() or found["after"].strip()
    ):
        return None
    time, after = found["time"], unicodedata.normalize("NFKC", found["after"]).strip()
    unit = re.match(r"(?:[^\W\d_]|[°%/])*", after)
    if unit and unit[0] not in ("S", "F", "C") and known_unit(unit[0]):
        time, after = f"{time} {unit[0]}", after[unit.end() :].lstrip(". ")
    mark = f"{unicodedata.normalize('NFKC', found['before'])} {after}".strip()
    mark = mark.strip("()[], ") or mark.replace(" ", "")
    return (time, mark) if mark else None


def looks_as_columns(draft: Draft) -> None:
    """What all of a column's cells share sets no row apart."""
    found: dict[str, list[set[str]]] = {}
    for column in draft:
        parts = {look: _parts(look) for look in set(column.looks or ())}
        filled = {
            look for look, cell in zip(column.looks or (), column.cells, strict=False) if cell
        }
        shared = set.intersection(*(parts[look] for look in filled)) if filled else set()
        for row, look in enumerate(column.looks or ()):
            for title, part in parts[look] - shared:
                if title not in found:
                    found[title] = [set() for _ in range(len(draft))]
                found[title][row].add(part)
        column.looks = None
    for title in sorted(found):
        draft.add(title, [", ".join(sorted(parts)) for parts in found[title]])


def _parts(look: str) -> set[tuple[str, str]]:
    style, _, comment = look.partition("\n")
    titles = {"fill": FILL, "text": INK}
    parts = {(titles.get(part.split()[-1], FONT), part) for part in style.split(", ") if part}
    return parts | {(COMMENT, comment)} if comment else parts
