"""What a header says of its column."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from altcore.data.numbers import is_number
from altcore.data.roles import ROLES, is_role, role_label, stress_number
from altcore.data.words import clean_text
from altcore.files.reading.units import TEMPERATURES, TIME_UNITS, is_time_unit, known_unit

# How sure a header makes its role. The cells under a weak one must bear it out.
OWN, USUAL, WEAK = 3, 2, 1

_USUAL = {
    "time": "time, times, life, lifetime, lifetimes, life time, age, ttf, ttff, duration,"
    " time to failure, times to failure, failure time, failure times, fail time, time failed,"
    " time to f or s, state end time, test time, survival time, event time, time to event,"
    " elapsed time, run time, runtime, time on test, time to breakdown, breakdown time, tbd,"
    " mileage, distance, zeit, lebensdauer, ausfallzeit, temps, durée, tiempo,"
    " 时间, 時間, 시간, время",
    "time_lower": "time lower, lower time, lower, low time, time low, left, left time, time left,"
    " xl, lower bound, lower limit, last inspected, last inspection, last good, interval start,"
    " lower end, t lower, time l, time from",
    "time_upper": "time upper, upper time, upper, high time, time high, right, right time,"
    " time right, xr, upper bound, upper limit, interval end, upper end, t upper, time u, time r,"
    " time to",
    "status": "status, event, failed, fail, censored, censor, censoring, cens, censor code,"
    " censoring indicator, censor indicator, state, state f or s, f or s, f s, suspended,"
    " event observed, is failed, is censored, right censored, failure indicator, failure status,"
    " event type, zustand, statut, estado, 状态, 状態",
    "count": "count, counts, frequency, freq, qty, quantity, number in state, number of units,"
    " no of units, num units, unit count, failures, number failed, number of failures,"
    " no of failures, no failed, units failed, anzahl, 数量",
    "removed": "removed, removals, removal, withdrawn, withdrawals, number removed, units removed,"
    " no removed, removed units, suspensions, number suspended, number censored,"
    " number of suspensions, number of removals",
    "cause": "cause, causes, mode, failure mode, fail mode, cause of failure, mode of failure,"
    " failure mechanism, mechanism, failure type, failure code, ursache, ausfallursache, causa",
    "ramp_rate": "ramp, stress rate, ramp speed",
    "profile": "stress profile, profile name, profile id, pattern, pattern id",
    "stress": "stress level, temperature, temp, voltage, volts, volt, humidity, rh, load, pressure,"
    " relative humidity, rel humidity, current, current density, vibration, field, electric field,"
    " power, force, torque, strain, delta t, δt, temperatur, température, temperatura, spannung,"
    " tension, 温度, 电压, 電圧, 온도, температура",
}
_WEAK = {
    "time": "t, nf, end, end time, stop, stop time, to",
    "time_lower": "start, start time, from, begin, entry, low",
    "time_upper": "high",
    "status": "c, e, d, delta, observed, failure, result, outcome, condition, type, dead, death,"
    " survived, running, runout, run out, suspension, alive",
    "count": "n, number, num, units, weight, weights, wt",
    "removed": "r",
    "cause": "subset id, subset, risk",
    "ramp_rate": "rate",
    "stress": "level, s, speed, v",
}
_VOCABULARY = {
    phrase: (role, strength)
    for strength, table in ((WEAK, _WEAK), (USUAL, _USUAL))
    for role, phrases in table.items()
    for phrase in phrases.split(", ")
} | {role_label(role).lower(): (role, USUAL) for role in ROLES}
_STRESS_WORDS = {"temperature", "temp", "voltage", "volts", "humidity", "stress", "load", "rh"}
_TIME_WORDS = {"time", "life", "lifetime"} | {word for word in TIME_UNITS if len(word) > 3}
# A column with one of these in its header is about something else.
_OTHER_WORDS = {"id", "date", "stamp", "use", "ambient", "room", "rated", "note", "notes", "log"}
_OTHER_WORDS |= {"ln", "inverse", "inv", "reciprocal", "1000", "unit", "units"}
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*")
_NUMBER = re.compile(r"(?:(?<![^\s=@(])-)?[0-9]+(?:[.,][0-9]+)?")


class Header(NamedTuple):
    phrase: str = ""  # its words in lower case, without the unit
    role: str = ""
    strength: int = 0
    name: str = ""  # as it was written, without the unit
    unit: str = ""


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    text = clean_text(text[:200]).strip("#*`'\": ")
    name, unit = _split_unit(text)
    phrase = _phrase(name)
    role, strength = _role(phrase, unit)
    whole = _phrase(text)
    if whole in _VOCABULARY and name != text and (not unit or _VOCABULARY[whole][1] >= strength):
        name, phrase, unit = text, whole, ""  # the s of "Time to F or S" is not seconds
        role, strength = _role(whole, "")
    lone = known_unit(text) or ""
    if lone and (text[0] in "°º℃℉%" or (role == "stress" and not unit)):
        role, strength, name, unit = "stress", strength or WEAK, text, lone
    if role == "count" and known_unit(unit):  # as with Frequency (Hz)
        role, strength = "time" if is_time_unit(unit) else "stress", WEAK
    unit = unit or _unit_in_words(phrase, role)
    if role == "stress" and (number := re.fullmatch(r"stress ([0-9]+)", phrase)):
        role = f"stress{number[1]}" if stress_number(f"stress{number[1]}") else role
    return Header(phrase, role, strength, name, unit)


def header_score(row: Iterable[str]) -> int:
    """How many different things a row names, if it could be a header at all."""
    cells = [cell for cell in row if cell.strip()]
    if any(map(is_number, cells)):
        return 0
    named = {header.phrase for header in map(read_header, cells) if header.role}
    return len(named) + sum(1 for cell in cells if level_stresses(cell))


def _phrase(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", unicodedata.normalize("NFKC", name))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _split_unit(text: str) -> tuple[str, str]:
    bracketed = _BRACKETED.fullmatch(text)
    if bracketed and bracketed[1]:
        inside = bracketed[2].strip().removeprefix("in ")
        return bracketed[1], known_unit(inside) or inside
    for gap in re.finditer(r"[ _,/.]+(?:in[ _])?|(?<=[a-z])(?=[A-Z])|(?=[°℃℉%])", text):
        name, unit = text[: gap.start()], known_unit(text[gap.end() :].replace("_", " "))
        if name and unit and _suits(_role(_phrase(name), unit)[0], unit):
            return name, unit
    return text, ""


def _suits(role: str, unit: str) -> bool:
    if is_time_unit(unit):
        return role.startswith("time") or role in ("x", "y")
    return role.startswith(("stress", "ramp"))


def _role(phrase: str, unit: str) -> tuple[str, int]:
    words = phrase.split()
    own = re.sub(r"_(?=[0-9])", "", "_".join(words))
    if is_role(own) or own == "stress1":
        return ("stress" if own.startswith("stress") else own), OWN
    if phrase in ("t", "s", "v", "u", "e") and unit and known_unit(unit) and not is_time_unit(unit):
        return "stress", USUAL
    if phrase in _VOCABULARY:
        return _VOCABULARY[phrase]
    member = [word for word in words if word in ("x", "y")]
    if len(member) == 1 and len(words) > 1:
        role, strength = _role(" ".join(word for word in words if word != member[0]), unit)
        if role in ("time", "status"):
            return (member[0] if role == "time" else f"{member[0]}_status"), strength
    return _loose_role(words, unit)


def _loose_role(words: list[str], unit: str) -> tuple[str, int]:
    """For headers such as "Oven temp", "Cycles to failure" and "kV"."""
    lone = known_unit("".join(words)) if len("".join(words)) > 1 else None
    if lone:
        return ("time", USUAL) if is_time_unit(lone) else ("stress", WEAK)
    counted = re.fullmatch(r"(n|no|num|number|qty|quantity|count)( of)? (.+)", " ".join(words))
    if counted and re.search("remov|withdr|suspen|censor|surviv", counted[3]):
        return "removed", USUAL
    if counted and re.fullmatch(
        "(unit|sample|specimen|item|part|device|failure)s|failed", counted[3]
    ):
        return "count", USUAL
    if len(words) > 5 or _OTHER_WORDS.intersection(words):
        return "", 0
    as_time = " ".join("time" if word in _TIME_WORDS else word for word in words)
    if as_time in _VOCABULARY:
        return _VOCABULARY[as_time]
    if any(word.startswith("censor") for word in words):
        return "status", WEAK
    if "ramp" in words:
        return "ramp_rate", WEAK
    if _TIME_WORDS.intersection(words) or is_time_unit(unit):
        return "time", WEAK
    if _STRESS_WORDS.intersection(words) or unit in TEMPERATURES.values():
        return "stress", WEAK
    return "", 0


def _unit_in_words(phrase: str, role: str) -> str:
    """As in "Hours", "Cycles to failure" or "Volts"."""
    units = (known_unit(word) for word in phrase.split() if len(word) > 1)
    return next((unit for unit in units if unit and _suits(role, unit)), "")


@lru_cache(maxsize=4096)
def level_stresses(text: str, bare: bool = False) -> tuple[tuple[str, str], ...]:
    """The value and unit of each stress in a header such as "150 °C" or "85C / 85%RH".

    With `bare`, a number counts even where it has no unit.
    """
    text = unicodedata.normalize("NFKC", text[:200].replace("˚", "°")).replace("−", "-")
    numbers, afters = _NUMBER.findall(text), _NUMBER.split(text)[1:]
    stresses = []
    for number, after in zip(numbers, afters, strict=True):
        words = re.findall(r"(?:[^\W\d_]|[°%/])+", re.split("[,;]", after)[0])[:2]
        spellings = ("".join(words).strip("/"), "".join(words[:1]).strip("/"))
        unit = next(filter(None, map(known_unit, spellings)), "")
        if is_time_unit(unit) or not (unit or bare):
            return ()
        stresses.append((number, unit))
    return tuple(stresses)
