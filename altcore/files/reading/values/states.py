"""Which units failed: the many ways in which files say so, rewritten as F and S."""

import re
from collections.abc import Sequence

from altcore.data.words import (
    ANSWERS,
    FAILED,
    RUNNING,
    code_key,
    is_missing,
    quoted,
    state_word,
    text_key,
)
from altcore.files.options import Ambiguous
from altcore.files.reading.headers import read_header
from altcore.messages import InputError

_ONE_FAILED = {"status", "event", "failed", "event observed", "is failed", ""}
_ONE_RUNNING = {"censored", "is censored", "right censored", "suspended"}
_SURPYVAL = {"0": "F", "1": "S", "-1": "L", "2": "F"}
_LEGEND = re.compile(r"([01])\s*[=:]\s*([^\W\d]+)|([^\W\d]+)\s*[=:]\s*([01])")
_RUNNING_TIME = re.compile(r"(?:[>≥]\s*(.+))|(?:(.*[^eE])\+)")
_NO_FAILURE = {"none", "nofailure", "censored", "suspended", "suspension", "survived", "running"}


def read_states(
    header: str, cells: Sequence[str], failure_code: str | None, surpyval: bool = False
) -> tuple[Sequence[str], str]:
    """The cells with their codes rewritten, and a note. An odd cell is left for the checks."""
    keys = {cell: code_key(cell) for cell in set(cells)}
    codes = {key for cell, key in keys.items() if not is_missing(cell) and state_word(cell) is None}
    every = {key for cell, key in keys.items() if not is_missing(cell)}
    if failure_code is not None and (codes or code_key(failure_code) in every):
        letters = _by_code(header, keys, every, code_key(failure_code))
    else:
        letters = _SURPYVAL if surpyval else _by_header(header, codes, len(every) > len(codes))
    if not letters:
        return cells, ""
    meanings = {"F": "failed", "S": "still running", "L": "failed before that time"}
    told = [f"{key} means {meanings[letter]}" for key, letter in letters.items() if key in every]
    rewritten = {cell: letters.get(key, cell) for cell, key in keys.items()}
    return list(map(rewritten.__getitem__, cells)), f"In {quoted(header)}, {' and '.join(told)}."


def _by_code(header: str, keys: dict[str, str], every: set[str], code: str) -> dict[str, str]:
    words = {key for cell, key in keys.items() if state_word(cell) is not None}
    others = sorted(every - words - {code})
    if len(others) > 1 or (code not in every and code not in ("0", "1", "2", *ANSWERS)):
        held = ", ".join(quoted(key) for key in sorted(every)[:6])
        raise InputError(
            f"with {quoted(code)} as the code for a failure, there can be one other code, for "
            f"still running. The column holds {held}.",
            column=header,
        )
    return {code: "F"} | dict.fromkeys(others, "S")


def _by_header(header: str, codes: set[str], has_words: bool) -> dict[str, str]:
    """Empty where the cells already mean what they would under `status`."""
    words = read_header(header).phrase.split()
    phrase = " ".join(word for word in words if word not in ("x", "y", "1", "2"))
    one = _legend(header)
    if one is None and (phrase in _ONE_FAILED or phrase in _ONE_RUNNING):
        one = FAILED if phrase in _ONE_FAILED else RUNNING
    answers = codes & ANSWERS.keys()
    if one is None and answers == codes and re.search("cens|susp|fail|event|dead", phrase):
        one = RUNNING if re.search("cens|susp", phrase) else FAILED
    if one is not None and not ({"1", "2"} >= codes >= {"2"} or _are_names(codes, has_words)):
        ones = {"1": True, "0": False} | ANSWERS
        return {} if one == FAILED else {key: "S" if yes else "F" for key, yes in ones.items()}
    usable = sorted(codes if len(codes) <= 2 else codes & {"0", "1"})
    if not usable or (has_words and not codes & {"0", "1", *ANSWERS}):
        return {}
    raise _question(header, usable)


def _are_names(codes: set[str], has_words: bool) -> bool:
    """Two codes of the user's own, such as A and B."""
    return len(codes) == 2 and not has_words and not codes & {"0", "1", *ANSWERS}


def _legend(header: str) -> float | None:
    """What 1 means, where the header says so, as in "Status (1 = censored)"."""
    for digit, word, word_first, digit_last in _LEGEND.findall(header):
        state = state_word(word or word_first)
        if state in (FAILED, RUNNING):
            return state if (digit or digit_last) == "1" else 1 - state
    return None


def _question(header: str, codes: list[str]) -> Ambiguous:
    if len(codes) == 1:
        codes = sorted({*codes, "0" if codes == ["1"] else "1"})
    first, second = codes
    habits = {"0": " (as in JMP)", "1": " (as in Minitab)"} if codes == ["0", "1"] else {}
    return Ambiguous(
        f"which code means that the unit failed, {quoted(first)} or {quoted(second)}? "
        "Programs differ.",
        f"Give --failure-code {first}{habits.get(first, '')} or --failure-code "
        f'{second}{habits.get(second, "")}; or --column "extra={header}" if it is not a status.',
        "failure_code",
        {
            code: f"{code} means failed, and {other} still running{habits.get(code, '')}"
            for code, other in ((first, second), (second, first))
        },
        column=header,
    )


def marked_times(cells: Sequence[str]) -> tuple[Sequence[str], list[bool] | None]:
    """5000+ and >5000 are suspensions. Gives the bare times, and which had a mark, if any did."""
    matches = {
        c: m
        for c in set(cells)
        if ("+" in c or c[:1] in ">≥") and (m := _RUNNING_TIME.fullmatch(c))
    }
    if not matches:
        return cells, None
    bare = {cell: (match[1] or match[2]).strip() for cell, match in matches.items()}
    return [bare.get(cell, cell) for cell in cells], [cell in bare for cell in cells]


def states_in_causes(cells: Sequence[str]) -> list[bool] | None:
    """Which rows have a "cause" such as Censored, if any do."""
    running = {
        cell
        for cell in set(cells)
        if text_key(cell) in _NO_FAILURE or (len(cell) > 1 and state_word(cell) == RUNNING)
    }
    return [cell in running for cell in cells] if running else None
