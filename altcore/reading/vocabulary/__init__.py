"""The words that the reader knows, from one TOML file for each language in this folder.

A word saves the user a question. A column that goes with the times is asked about, whatever it
is called.

    [headers]       by role: whole headers that give a column that role
    [weak_headers]  the same, where the cells must bear it out
    [units]         by unit of time: its spellings
    [cells]         by state: codes that mean it when they are the whole of a cell
    [words]         by idea: words that bring it up, anywhere in a text. A * is any letters
"""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from altcore.data.words import ANSWERS, FAILED, FAILED_EARLIER, RUNNING, code_key, state_word

_STATES = {"failed": FAILED, "running": RUNNING, "failed_earlier": FAILED_EARLIER}
_UNSPACED = "\u2e80"  # from here on, scripts do not set their words apart


@cache
def entries(table: str) -> dict[str, list[str]]:
    """One table, gathered from every language."""
    gathered: dict[str, list[str]] = {}
    for language in _languages().values():
        for name, text in language.get(table, {}).items():
            gathered.setdefault(name, []).extend(" ".join(text.split()).split(", "))
    return gathered


@cache
def meanings(table: str) -> dict[str, str]:
    """The same, from each word to what it is listed under."""
    return {word.casefold(): name for name, words in entries(table).items() for word in words}


@cache
def _languages() -> dict[str, dict[str, dict[str, str]]]:
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return {file.stem: tomllib.loads(file.read_text(encoding="utf-8")) for file in files}


def phrase_of(text: str) -> str:
    """Its words in lower case, with single spaces between them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", unicodedata.normalize("NFKC", text[:300]))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


@cache
def _pattern(*ideas: str) -> re.Pattern[str]:
    words = {word.casefold() for idea in ideas for word in entries("words")[idea]}
    forms = []
    for word in sorted(words, key=lambda word: (-len(word), word)):
        form = re.escape(word).replace(r"\*", r"\w*")
        forms.append(form if word[0] >= _UNSPACED else rf"\b{form}\b")
    return re.compile("|".join(forms))


def mentions(text: str, *ideas: str) -> bool:
    phrase = phrase_of(text)
    return any(_pattern(idea).search(phrase) for idea in ideas)


def yes_or_no(text: str) -> bool | None:
    key = code_key(text)
    if key in entries("words")["yes"] or key in entries("words")["no"]:
        return key in entries("words")["yes"]
    return ANSWERS.get(key)


@lru_cache(maxsize=4096)
def state_of(text: str) -> float | None:
    """The state that a code, a word or a remark names. None if it names none, or both."""
    state = state_word(text)
    if state is None and phrase_of(text) in meanings("cells"):
        state = _STATES[meanings("cells")[phrase_of(text)]]
    if state is not None or mentions(text, "about_failures"):
        return state
    states = {s for clause in re.split("[,;:(]| - ", text[:300]) for s in _states_in(clause)}
    return states.pop() if len(states) == 1 else None


def _states_in(clause: str) -> list[float]:
    phrase, states = phrase_of(clause), []
    negations = list(_pattern("negation").finditer(phrase))
    for word in _pattern("failed", "running").finditer(phrase):
        failed = _pattern("running").fullmatch(word[0]) is None
        gaps = [phrase[no.end() : word.start()] for no in negations if no.end() <= word.start()]
        if any(len(gap.split()) <= 1 for gap in gaps):  # as in "not yet failed"
            failed = not failed
        elif gaps:
            return [FAILED, RUNNING]  # too far off to tell what is denied
        states.append(FAILED if failed else RUNNING)
    return states
