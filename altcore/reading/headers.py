"""What a header says of its column: its name, its unit, and the role that it suggests."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from altcore.data.numbers import is_number
from altcore.data.words import FAILED, clean_text
from altcore.reading.suggestions import PHRASES, WEAK, suggestion
from altcore.reading.units import TEMPERATURES, is_time_unit, known_unit
from altcore.reading.vocabulary import mentions, phrase_of, state_of

_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*")
# Where a unit can begin: "Temp C", "time_in_h", "TempF", "RH%".
_BEFORE_A_UNIT = re.compile(r"[ _,/.]+(?:in[ _])?|(?<=[a-z])(?=[A-Z])|(?=[°℃℉%])")
_ABBREVIATIONS = ("s/n", "s.n.", "t/c")  # serial number and thermocouple, unlike "T/K"
# A hyphen between two stresses, as in "85C-85%RH", is not a minus.
_NUMBER = re.compile(r"(?:(?<![^\s=@(])-)?[0-9]+(?:[.,][0-9]+)?")
# A symbol before its number, as in "T85/RH85". T1 only numbers something, and "5V 85C" has a unit.
_T_FIRST = re.compile(r"(?<![^\W\d_])t(?:emp|a|amb|j)?(?: ?[=:] ?(?=-?\d)|[ _]?(?=-?\d\d))", re.I)
_SYMBOL_FIRST = r"(?<![^\W\d_])(?<!%)(?:(?<!\d)(?:{0}) |(?:{0})(?: ?[=:] ?)?)(?=\d)"
_SYMBOLS_FIRST = {
    "Temperature": _T_FIRST,
    "Humidity (%)": re.compile(_SYMBOL_FIRST.format("rh|h"), re.I),
    "Voltage (V)": re.compile(_SYMBOL_FIRST.format("v|u|vdd|vcc"), re.I),
}
_SURVIVORS = re.compile(
    r"(?<!left )(?<!not )\b(susp|censor|surviv(or|ed|ing)|run ?out|unfailed|passed|durchl)"
)
_FAILURES = re.compile(r"\b(failures|failed|fails?|events?|rejects|defects|ausfälle)\b")


class Header(NamedTuple):
    phrase: str  # its words in lower case, without the unit
    role: str
    strength: int
    name: str  # as it was written, without the unit
    unit: str


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    text = clean_text(text[:200]).strip("#*`'\": ")
    header, whole = _header(*_split_unit(text)), _header(text, "")
    # The s of "Time to F or S" is not seconds.
    known_whole = whole.phrase != header.phrase and whole.phrase in PHRASES
    if known_whole and (not header.unit or whole.strength >= header.strength):
        header = whole
    lone_unit = known_unit(text)
    if lone_unit and (text[0] in "°º℃℉%" or (header.role == "stress" and not header.unit)):
        return Header(header.phrase, "stress", header.strength or WEAK, text, lone_unit)
    if header.role == "count" and known_unit(header.unit):  # as with Frequency (Hz)
        role = "time" if is_time_unit(header.unit) else "stress"
        return header._replace(role=role, strength=WEAK)
    return header._replace(unit=header.unit or _unit_in_words(header))


def names_survivors(header: str) -> bool:
    """As "Suspension time" and "Survivors" do, but not "Uncensored" or "Survival time"."""
    return _SURVIVORS.search(read_header(header).phrase) is not None


def names_failures(header: str) -> bool:
    """As a tally does, such as "No. failed" or "n.event"."""
    header_read = read_header(header)
    if _FAILURES.search(header_read.phrase):
        return True
    return header_read.role != "time" and state_of(header_read.phrase) == FAILED


def header_score(row: Iterable[str]) -> int:
    """How many different things a row names, if it could be a header at all."""
    cells = [cell for cell in row if cell.strip()]
    if any(map(is_number, cells)):
        return 0
    named = {header.phrase for header in map(read_header, cells) if header.role}
    return len(named) + sum(1 for cell in cells if level_stresses(cell))


def _header(name: str, unit: str) -> Header:
    phrase = phrase_of(name)
    return Header(phrase, *suggestion(phrase, unit), name, unit)


def _split_unit(text: str) -> tuple[str, str]:
    """Anything in brackets is a unit. Without them it must be known, and suit the name."""
    bracketed = _BRACKETED.fullmatch(text.replace("（", "(").replace("）", ")"))
    if bracketed and bracketed[1]:
        inside = bracketed[2].strip().removeprefix("in ")
        return bracketed[1], known_unit(inside) or inside
    for gap in () if text.lower() in _ABBREVIATIONS else _BEFORE_A_UNIT.finditer(text):
        name, unit = text[: gap.start()], known_unit(text[gap.end() :].replace("_", " "))
        if name and unit and _suits(_header(name, unit).role, unit):
            return name, unit
    return text, ""


def _suits(role: str, unit: str) -> bool:
    if is_time_unit(unit):
        return role.startswith("time") or role in ("x", "y")
    return role.startswith(("stress", "ramp"))


def _unit_in_words(header: Header) -> str:
    """As in "Hours", "Cycles to failure" or "Volts"."""
    units = (known_unit(word) for word in header.phrase.split() if len(word) > 1)
    return next((unit for unit in units if unit and _suits(header.role, unit)), "")


class Amount(NamedTuple):
    number: str
    unit: str  # empty where none is known
    name: str = ""  # "Temperature", where only the words before the number show it


@lru_cache(maxsize=4096)
def amounts_in(text: str) -> tuple[Amount, ...]:
    """Each number in a text such as "Leg 2: 85C/85%RH, 1000 h", with the unit that follows it."""
    text = _plain(text)
    amounts = []
    for number, after in zip(_NUMBER.findall(text), _NUMBER.split(text)[1:], strict=True):
        words = re.findall(r"(?:[^\W\d_]|[°%/])+", re.split("[,;:(]", after)[0])[:2]
        first = "".join(words[:1])
        spellings = ("".join(words).strip("/"), first.strip("/"), first.partition("/")[0])
        amounts.append(Amount(number, next(filter(None, map(known_unit, spellings)), "")))
    return tuple(amounts)


def stresses_in(text: str) -> tuple[Amount, ...]:
    """Whatever else the text says."""
    return tuple(a for a in amounts_in(text) if a.unit and not is_time_unit(a.unit))


def level_stresses(text: str) -> tuple[Amount, ...]:
    """Where every number is a stress, as in "150 °C" or "85C / 85%RH"."""
    stresses = stresses_in(text)
    return stresses if stresses == amounts_in(text) else ()


def readout_time(header: str) -> Amount | None:
    """The time in a header such as "168 h", "Fails at 1,000 h" or "T500"."""
    amounts = amounts_in(re.sub(r"(?<=[0-9])[,. ](?=[0-9]{3}(?![0-9]))", "", header))
    timed = [amount for amount in amounts if is_time_unit(amount.unit)]
    found = timed or amounts
    return found[0] if len(found) == 1 and not stresses_in(header) else None


@lru_cache(maxsize=4096)
def condition_stresses(text: str, is_condition: bool = False) -> tuple[Amount, ...]:
    """Also where a name gives the unit, or there is none: "Temp (°C): 150", "Load 40", "T85/RH85".

    T85 alone could be a unit's name or a readout, unless the text is known to be a condition.
    """
    if _T_FIRST.search(spelled := _plain(text)):
        for name, symbol in _SYMBOLS_FIRST.items():
            spelled = symbol.sub(f", {name} ", spelled)
        found = _named_stresses(spelled)
        if sum(map(is_temperature, found)) == 1 and (len(found) > 1 or is_condition):
            return found
    return _named_stresses(text)


def is_temperature(stress: Amount) -> bool:
    return stress.unit in TEMPERATURES.values() or stress.name == "Temperature"


def _named_stresses(text: str) -> tuple[Amount, ...]:
    stresses, amounts, words = [], amounts_in(text), _NUMBER.split(_plain(text))
    for amount, before, after in zip(amounts, words, words[1:], strict=False):
        header = read_header(re.split("[;:,] (?=[^ ])", before.rstrip(" :=_"))[-1])
        numbers_it = len(amount.number) == 1 and not header.unit  # as in "Stress 2"
        is_named = header.role == "stress"
        in_degrees = after.lstrip().startswith("°") or mentions(after, "degrees")
        if amount.unit and not is_time_unit(amount.unit):
            stresses.append(amount)
        elif not amount.unit and (is_named or in_degrees) and not numbers_it:
            name = "Temperature" if header.phrase in ("temp", "temperature") else ""
            stresses.append(Amount(amount.number, known_unit(header.unit) or "", name))
    return tuple(stresses)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:300].replace("˚", "°")).replace("−", "-")
