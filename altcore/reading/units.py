"""Units of measure, in headers and in cells."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from altcore.data.numbers import number_text, tidy
from altcore.messages import require
from altcore.reading.vocabulary import meanings


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {word: unit for unit, words in table.items() for word in words.split(",")}


TIME_UNITS = meanings("units")
TEMPERATURES = _spellings(
    {
        "C": "c,°c,oc,degc,degreesc,celsius,degreescelsius,centigrade",
        "K": "k,°k,degk,kelvin,kelvins",
        "F": "f,°f,degf,degreesf,fahrenheit,degreesfahrenheit",
    }
)
_STRESS_UNITS = _spellings(
    {
        "V": "v,volt,volts,vdc,vac",
        "A": "a,amp,amps",
        "%": "%,%rh,rh,rh%,%rf,%hr,pct,percent",
        "W": "w,watts",
    }
)
_STRESS_SYMBOLS = "kV mV MV mA µA kA kW mW Pa kPa MPa GPa bar psi ksi N kN Nm Hz kHz rpm g Grms kg"
_SYMBOLS = {unicodedata.normalize("NFKC", s): s for s in _STRESS_SYMBOLS.split()}
_FOLDED_SYMBOLS = {key.lower(): s for key, s in _SYMBOLS.items() if s not in ("mV", "MV", "mW")}
_PER = ("mm", "cm", "m", "cm2", "mm2", "mil")
_WITH_UNIT = re.compile(r"(.*[0-9.,]) ?((?:[^\W\d]|[°%])[^0-9]{0,18}2?)")
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")


def known_unit(text: str) -> str | None:
    """The usual symbol for any spelling of a unit."""
    text = "".join(unicodedata.normalize("NFKC", text.replace("˚", "°")).split()).replace(".", "")
    if "/" in text:
        top, _, bottom = text.partition("/")
        per = TIME_UNITS.get(bottom.lower()) or (bottom if bottom in _PER else None)
        return f"{unit}/{per}" if per and (unit := known_unit(top)) else None
    tables = (TIME_UNITS, TEMPERATURES, _STRESS_UNITS, _FOLDED_SYMBOLS)
    return _SYMBOLS.get(text) or next((t[text.lower()] for t in tables if text.lower() in t), None)


def is_time_unit(unit: str) -> bool:
    return unit in TIME_UNITS.values()


def one_unit(units: Iterable[str], of: str) -> str:
    """The unit that those which state one agree on. `of` says whose they are, for the refusal."""
    stated = sorted(set(units) - {""})
    require(len(stated) < 2, f"The {of} are in different units: {' and '.join(stated)}.")
    return stated[0] if stated else ""


def titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def in_hours(hours: str, minutes: str, seconds: str) -> str:
    return number_text((3600 * int(hours) + 60 * int(minutes) + float(seconds)) / 3600)


def durations_in_hours(cells: Sequence[str]) -> dict[str, str]:
    """36.5 for 36:30:00. With none of a day or more, they could be times of day."""
    if ":" not in "".join(cells):
        return {}
    found = [match for cell in cells if (match := _CLOCK.fullmatch(cell))]
    if not any(int(match[1]) >= 24 for match in found):
        return {}
    return {match[0]: in_hours(*match.groups()) for match in found}


def strip_units(cells: Sequence[str], unit: str, of_time: bool) -> tuple[Sequence[str], str]:
    """Cells without the column's unit, and that unit. Any other stays, and fails the checks."""
    counts = Counter(cells)
    found: dict[str, tuple[str, str]] = {}
    for cell in counts:
        match = _WITH_UNIT.fullmatch(tidy(cell))
        own = known_unit(match[2]) if match else None
        if match and own and is_time_unit(own) == of_time:
            found[cell] = (match[1].strip(), own)
    bare = any(cell and cell not in found and cell[-1].isdigit() for cell in counts)
    if not unit and found:
        unit = Counter(own for _, own in found.values()).most_common(1)[0][0]
        # Bare numbers need not be in the unit of the odd cell, and 5 k may be 5,000.
        given = sum(counts[cell] for cell, (_, own) in found.items() if own == unit)
        if bare and (unit in ("s", "K") or 2 * given < len(cells) - counts[""]):
            return cells, ""
    numbers = {cell: number for cell, (number, own) in found.items() if own == unit}
    return [numbers.get(cell, cell) for cell in cells] if numbers else cells, unit
