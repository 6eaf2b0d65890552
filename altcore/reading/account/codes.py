"""What the codes of a column mean: by the user, by a legend, by their words, or by asking."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations

from altcore.data.words import (
    FAILED,
    FAILED_EARLIER,
    RUNNING,
    code_key,
    is_missing,
    parse_state,
    quoted,
)
from altcore.messages import InputError
from altcore.reading.contents import MOST_STATES, Contents, has_digit
from altcore.reading.headers import read_header
from altcore.reading.lives import Ending, Lives
from altcore.reading.options import Ambiguous, Answer
from altcore.reading.remarks import explanation
from altcore.reading.vocabulary import state_of, yes_or_no

EMPTY = "empty"  # the code of an empty cell
FILLED = "filled"  # of any date or reading, in a column where only its presence can tell
ALL_BUT = "all but "

Letters = dict[str, str]  # by code

_MEANINGS = {
    "F": "failed",
    "S": "still running",
    "L": "failed before that time",
    "I": "failed within the interval",
}
_LETTERS: dict[float | None, str] = {FAILED: "F", RUNNING: "S", FAILED_EARLIER: "L"}
_OTHER = {"F": "S", "S": "F"}
_ONE_FAILED = {"status", "event", "failed", "event observed", "is failed", ""}
_ONE_RUNNING = {"censored", "is censored", "right censored", "suspended"}
_HABITS = {"0": ". As in JMP", "1": ". As in Minitab"}
# Yes and no answer a header such as "Has failed", but not one such as "Failure analysed".
_FILLERS = {"is", "has", "was", "unit", "flag", "indicator", "code", "occurred", "observed"}
_WORDS = r"[^\W\d_][^\d,;/()\[\]=:]*"
_CODE_FIRST = re.compile(rf"(?<![\w.])(?P<code>[0-2])(?! or )\s*[=:–-]?\s*(?P<words>{_WORDS})")
_WORDS_FIRST = re.compile(rf"(?P<words>{_WORDS})[=:]\s*(?P<code>[0-2])(?!\s*[=:\d/])")
_MOST_TEXTS = 60


def read_states(header: str, cells: Sequence[str], failure_code: str | None) -> list[str]:
    """For a lone column, with no times to weigh it against."""
    codes = Codes(header, cells, blank_is_code=False)
    return codes.rewritten(codes.settled(failure_code))


class Codes:
    """`known` has the letters of the codes that a legend or their own words explain."""

    def __init__(
        self,
        header: str,
        cells: Sequence[str],
        remarks: Sequence[str] = (),
        blank_is_code: bool = True,
        lives: Lives | None = None,
    ) -> None:
        self.header, self.cells, self.lives = header, cells, lives
        self.blank = "an empty cell"  # as it is called in messages
        counts = Counter(cells)
        self.code_of = _codes_of(counts, Contents(cells), blank_is_code)
        self.rows = Counter[str]()
        self.known: Letters = {}
        for cell, code in self.code_of.items():
            self.rows[code] += counts[cell]
            if code not in (EMPTY, FILLED) and (state := state_of(cell)) is not None:
                self.known[code] = _LETTERS[state]
        words = read_header(header).phrase.split()
        self.phrase = " ".join(word for word in words if word not in ("x", "y", "1", "2"))
        explained = self._explained(remarks)
        self.legend = self._legend(explained)
        self.has_unread_legend = bool(explained) and not self.legend
        if any(self.known.get(code, letter) != letter for code, letter in self.legend.items()):
            self.known = {}  # where F is for "functional", S need not be a suspension
        self.known |= {code: to for code, to in self.legend.items() if code in self.rows}

    @cached_property
    def ending(self) -> Ending:
        """The codes that go with the end of the test, where there are times to show it."""
        if self.lives is None:
            return Ending()
        return self.lives.ending(self.of(self.lives.sampled(self.cells)))

    @property
    def unknown(self) -> set[str]:
        return self.rows.keys() - self.known.keys()

    def of(self, cells: Iterable[str]) -> list[str]:
        return [self.code_of.get(cell, "") for cell in cells]

    def rewritten(self, letters: Letters) -> list[str]:
        """A cell that the sheet would read rightly stays as typed, and so does an odd one."""
        texts = {cell: letters[code] for cell, code in self.code_of.items() if code in letters}
        texts = {cell: to for cell, to in texts.items() if _LETTERS.get(parse_state(cell)) != to}
        return [texts.get(cell, cell) for cell in self.cells] if texts else list(self.cells)

    def told(self, letters: Letters) -> str:
        """A note on what is not plain from the cells."""
        if self.rewritten(letters) == list(self.cells):
            return ""
        parts = []
        for letter, meaning in _MEANINGS.items():
            if codes := [code for code in sorted(self.rows) if letters.get(code) == letter]:
                parts.append(f"{self._listed(codes)} means {meaning}")
        return f"In {quoted(self.header)}, {' and '.join(parts)}."

    def settled(self, failure_code: str | None) -> Letters:
        """For a column that is the status."""
        if failure_code is not None and (self.unknown or self.holds(failure_code)):
            return self.by_failure_code(failure_code)
        letters = self.self_evident()
        if letters is None and not self._has_only_slips():
            raise self.question()
        return self.known if letters is None else letters

    def holds(self, failure_code: str) -> bool:
        return not self.rows.keys().isdisjoint(self._named(failure_code))

    def _named(self, failure_code: str) -> set[str]:
        if (whole := _key(failure_code)) in self.rows:
            return {whole}
        return set(map(_key, failure_code.removeprefix(ALL_BUT).split("|")))

    def by_failure_code(self, failure_code: str) -> Letters:
        named = self._named(failure_code)
        if failure_code.startswith(ALL_BUT) and self.holds(failure_code):
            return {code: "S" if code in named else "F" for code in self.rows}
        others = self.rows.keys() - named
        # Beside D for dead, L is live and not left-censored; beside T, F is false.
        is_own = not any(code.isdigit() or self.known.get(code) == "F" for code in named)
        kept = {} if is_own and len(others) == 1 else self.known
        running = others - kept.keys()
        is_absent = not self.holds(failure_code) and not all(map(_is_answer, named - {"2"}))
        if is_absent or (len(running) > 1 and len(named) == 1 and any(map(str.isdigit, running))):
            raise InputError(
                f"with {quoted(failure_code)} as the code for a failure, there can be one other "
                f"code, for still running. The column holds {self._listed(sorted(self.rows))}.",
                column=self.header,
            )
        return kept | dict.fromkeys(running, "S") | dict.fromkeys(named, "F")

    def self_evident(self) -> Letters | None:
        """None unless the words leave no doubt, or leave one code that the times explain."""
        unknown, states = self.unknown, set(self.known.values())
        if self.has_unread_legend and unknown:
            return None
        if not unknown:
            if self.has_unread_legend and any(len(code) == 1 for code in self.rows):
                return self.known if self.ending.values and self._agrees(self.known) else None
            is_plain = all(parse_state(cell) is not None for cell in self.code_of)
            return self.known if is_plain or self.legend or self._agrees(self.known) else None
        if all(map(_is_answer, unknown)) and (yes := self._meaning_of_yes()):
            return self.known | {code: yes if _is_yes(code) else _OTHER[yes] for code in unknown}
        if len(unknown) == 1 and states in ({"F"}, {"S"}):
            (code,), (state,) = unknown, states
            letters = self.known | {code: _OTHER[state]}
            # A failure need not have a remark, so an empty cell is never taken for a survivor.
            is_sure = self.legend or (self.ending.values and (code, state) != (EMPTY, "F"))
            return letters if is_sure and self._agrees(letters) else None
        if states == {"F", "S"} and unknown <= self.ending.values:  # more words for a survivor
            letters = self.known | dict.fromkeys(unknown, "S")
            return letters if self._agrees(letters) and not self._has_only_slips() else None
        if len(self.rows) == 2 and EMPTY in self.rows and (ticked := self._meaning_of_tick()):
            letters = {code: _OTHER[ticked] if code == EMPTY else ticked for code in self.rows}
            is_sure = self.ending.values or any(map(_is_yes, self.rows))
            return letters if is_sure and self._agrees(letters) else None
        return None

    def _agrees(self, letters: Letters) -> bool:
        """With the times: the units that were there at the end are not the failures."""
        return all(letters.get(code) == "S" for code in self.ending.values)

    def _has_only_slips(self) -> bool:
        """An odd cell among codes that are understood is left for the checks to mark."""
        if self.has_unread_legend or not self.unknown:
            return False
        plain = {"0", "1"} if self._meaning_of_yes("1") == "F" else set()
        odd, understood = self.unknown - plain, self.rows.keys() - (self.unknown - plain)
        if self.rows.keys() == {"1", "2"} or (len(self.rows) == 2 and self.ending.values):
            return False
        if len(self.rows) == 1:
            return not _is_answer(min(odd, default=""))
        is_rare = all(self.rows[code] == 1 for code in odd) or len(odd) > MOST_STATES
        return (bool(understood) and is_rare) or (bool(plain) and all(map(str.isdigit, self.rows)))

    def _meaning_of_yes(self, *codes: str) -> str | None:
        """Programs differ on 0 and 1 under any but a few headers."""
        if self.phrase in _ONE_FAILED or self.phrase in _ONE_RUNNING:
            return "F" if self.phrase in _ONE_FAILED else "S"
        are_words = not any(code.isdigit() for code in codes or self.unknown)
        return self._meaning_of_tick() if are_words else None

    def _meaning_of_tick(self) -> str | None:
        words = [word for word in self.phrase.split() if word not in _FILLERS]
        name = " ".join(words).replace("censoring", "censored")
        letter = _LETTERS.get(state_of(name)) if len(name) > 1 and len(words) < 4 else None
        return letter if letter in _OTHER else None

    def _explained(self, remarks: Sequence[str]) -> dict[str, str]:
        """The words that the header or a remark gives for each code."""
        explained: dict[str, str] = {}
        for form in (_CODE_FIRST, _WORDS_FIRST):
            found = {entry["code"]: entry["words"] for entry in form.finditer(self.header[:200])}
            if not explained or any(map(self._letter_in, found.values())):
                explained = found or explained
        for cell, code in list(self.code_of.items())[:MOST_STATES]:
            words = explanation(cell, [self.header, *remarks]) if cell else ""
            if words:
                explained.setdefault(code, words)
        return explained

    def _legend(self, explained: dict[str, str]) -> Letters:
        legend = {code: to for code, words in explained.items() if (to := self._letter_in(words))}
        if len(legend) == 1 and (code := min(legend)) in ("0", "1", "2"):
            legend["0" if code == "1" else "1"] = _OTHER[legend[code]]
        for code in self.rows:
            digit = "1" if _is_yes(code) else "0"
            if _is_answer(code) and digit in legend:
                legend.setdefault(code, legend[digit])
        return legend

    def _letter_in(self, words: str) -> str | None:
        answer, about = yes_or_no(words), self._meaning_of_tick()
        if answer is not None:
            return about and (about if answer else _OTHER[about])
        first, _, rest = words.strip().partition(" ")
        after_name = rest and state_of(words) is None and read_header(first).role == "status"
        letter = _LETTERS.get(state_of(rest if after_name else words))
        return letter if letter in _OTHER else None

    def question(self, *others: Answer, text: str = "") -> Ambiguous:
        codes = sorted(self.rows)
        if len(codes) == 1:
            codes = sorted({*codes, "0" if codes == ["1"] else "1"})
        habits = _HABITS if codes == ["0", "1"] and not text else {}
        answers = []
        for failed in self._splits(codes):
            running = [code for code in codes if code not in failed]
            value = "|".join(map(self._as_typed, failed))
            is_lone_digit = value.isdigit() and len(running) > 1  # which must have one other code
            if len(failed) > max(len(running), 2) or is_lone_digit or "|" in "".join(failed):
                value = ALL_BUT + "|".join(map(self._as_typed, running))
            label = f"Failed: {self._listed(failed)}. Still running: {self._listed(running)}"
            if len(codes) > 2 and len(failed) < len(running):
                label = f"Failed: {self._listed(failed)}. The rest were still running"
            elif len(codes) > 2:
                label = f"Still running: {self._listed(running)}. The rest failed"
            answers.append(Answer(label + habits.get(failed[0], ""), "failure_code", value))
        listing = Answer("the codes of failure, with | between them", "failure_code", "A|B")
        common = self.rows.most_common(6)
        return Ambiguous(
            text or f"which code means that the unit failed: {self._listed(codes)}?",
            other=listing if len(codes) > 3 else None,
            answers=[*answers, *others],
            cells=[
                ", ".join(
                    f"{self._listed([c])} on {n:,} {'row' if n == 1 else 'rows'}" for c, n in common
                )
            ],
            column=None if text else self.header,
        )

    def _listed(self, codes: Sequence[str]) -> str:
        words = {EMPTY: self.blank, FILLED: "a filled cell"}
        shown = [words.get(code) or quoted(self._as_typed(code)) for code in codes[:4]]
        return " or ".join(shown) + (f" or {len(codes) - 4} more" if len(codes) > 4 else "")

    def _as_typed(self, code: str) -> str:
        spellings = (" ".join(cell.split()) for cell in self.code_of if _key(cell) == code and cell)
        return next(spellings, code).replace('"', "")

    def _splits(self, codes: list[str]) -> list[list[str]]:
        """The sets of codes that could be the failures, the likeliest first."""
        every, running = set(codes), {c for c, letter in self.known.items() if letter == "S"}
        failed = self.known.keys() - running
        survivors = [running | self.ending.values, running | self.ending.nearby, running]
        survivors += [every - failed, running | {EMPTY}, every - failed - {EMPTY}]
        free = codes if len(codes) == 2 else sorted(self.unknown)
        if len(free) <= 3:
            fixed = set() if len(codes) == 2 else running
            survivors += [fixed | set(some) for n in (1, 2) for some in combinations(free, n)]
        elif len(free) <= 6:  # one more may be of units withdrawn early
            survivors += [running | self.ending.nearby | {code} for code in free]
        splits = [tuple(sorted(every - some)) for some in survivors]
        return [list(split) for split in dict.fromkeys(splits) if 0 < len(split) < len(codes)]


def _codes_of(cells: Iterable[str], holds: Contents, blank_is_code: bool) -> dict[str, str]:
    if not blank_is_code:
        return {cell: _key(cell) for cell in cells if not is_missing(cell)}
    are_readings = holds.dates or (holds.numbers and len(holds.values) > 4)
    are_many = len(holds.values) > _MOST_TEXTS
    codes = {}
    for cell in cells:
        is_reading = are_readings and has_digit(cell)
        codes[cell] = FILLED if cell and (is_reading or are_many) else _key(cell)
    return codes


def _key(cell: str) -> str:
    return code_key(cell).replace('"', "") or (EMPTY if not cell.strip() else cell)


def _is_answer(code: str) -> bool:
    return code in ("0", "1") or yes_or_no(code) is not None


def _is_yes(code: str) -> bool:
    return code == "1" or bool(yes_or_no(code))
