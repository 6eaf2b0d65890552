"""Giving each column its role, from what the user said, its header, and its cells."""

import re
from collections.abc import Mapping
from functools import cache

from altcore.data.numbers import parse_number
from altcore.data.roles import (
    EXTRA,
    INTERVAL_ROLES,
    TIME_ROLES,
    role_label,
    stress_number,
    stress_role,
)
from altcore.data.words import ANSWERS, code_key, is_missing, quoted, state_word, text_key
from altcore.files.options import LEVEL, Ambiguous
from altcore.files.reading.headers import OWN, USUAL, WEAK, level_stresses, read_header
from altcore.files.reading.locate import RawTable
from altcore.messages import InputError

GIVEN = OWN + 1
_SAMPLE_ROWS = 5_000


class ColumnMap:
    """`roles` is a best attempt even where `problem` says that it will not do."""

    def __init__(self, table: RawTable, given: Mapping[str | int, str]) -> None:
        self._table, self._headers = table, [read_header(h) for h in table.headers]
        self.roles = [header.role for header in self._headers]
        self._strength = [header.strength for header in self._headers]
        self.problem: InputError | None = None
        self.notes: list[str] = []
        self._values = cache(self._distinct_values)
        for key, role in given.items():
            self._set(_position(table, key), role, GIVEN)
        self._drop_unfounded()
        self._find_levels()
        if LEVEL not in self.roles:
            self._numbered_pairs()
            self._tallies()
            self._times()
            self._one_of_each()
            self._hidden_status()
        self._number_stresses()
        if not any(role in (*TIME_ROLES, LEVEL) for role in self.roles):
            self._no_times()

    def _distinct_values(self, i: int) -> set[str]:
        cells = self._table.columns[i]
        sample = {*cells[:_SAMPLE_ROWS], *cells[:: len(cells) // _SAMPLE_ROWS + 1]}
        return {code_key(cell) for cell in sample if not is_missing(cell)}

    def _set(self, i: int, role: str, strength: int = USUAL) -> None:
        self.roles[i], self._strength[i] = role, strength

    def _with(self, *roles: str) -> list[int]:
        return [i for i, role in enumerate(self.roles) if role in roles]

    def _free(self, *roles: str) -> list[int]:
        return [i for i in self._with(*roles) if self._strength[i] < GIVEN]

    def _ask(self, question: str, flag: str) -> None:
        self.problem = self.problem or Ambiguous(question, flag)

    def _name(self, i: int) -> str:
        return quoted(self._table.headers[i])

    def _flag(self, role: str, i: int) -> str:
        header = self._table.headers[i]
        key = header if self._table.headers.count(header) == 1 else str(i + 1)
        return f"--column {role}={key}" if key.isalnum() else f'--column "{role}={key}"'

    def _mostly_numbers(self, i: int) -> bool:
        values = self._values(i)
        return 2 * sum(bool(re.fullmatch(r"[>-]?[.,]?\d[\d.,'e+-]*\D*", v)) for v in values) > len(
            values
        )

    def _holds_states(self, i: int) -> bool:
        cells = set(self._table.columns[i][:_SAMPLE_ROWS]) - {""}
        return bool(cells) and 4 * sum(state_word(c) is not None for c in cells) >= 3 * len(cells)

    def _is_serial(self, i: int) -> bool:
        cells = self._table.columns[i][:_SAMPLE_ROWS]
        counting = [code_key(cell) for cell in cells[:4]] == ["1", "2", "3", "4"]
        return counting or len(set(cells)) == len(cells) >= 10

    def _drop_unfounded(self) -> None:
        for i, role in enumerate(self.roles):
            if self._strength[i] != WEAK or role == "cause":
                continue
            if role.endswith("status"):
                founded = self._holds_states(i) or 0 < len(self._values(i)) <= 4
                founded &= self._holds_states(i) or self._mostly_numbers(i) or self._yes_no(i)
            elif role in ("count", "removed"):
                founded = self._mostly_numbers(i) and not (role == "count" and self._is_serial(i))
            else:
                founded = self._mostly_numbers(i) or not self._values(i)
            if not founded:
                self._set(i, EXTRA, 0)

    def _yes_no(self, i: int) -> bool:
        return self._values(i) <= ANSWERS.keys()

    def _find_levels(self) -> None:
        """One column of times for each stress level."""
        headers = self._table.headers
        if not self._table.header_line or any(
            self._strength[i] == GIVEN for i in self._with(*TIME_ROLES)
        ):
            return
        found = [i for i in self._free(EXTRA, "time", "stress") if self._is_level(headers[i])]
        if len(found) > 1 and all(
            self._strength[i] < USUAL or i in found for i in self._with(*TIME_ROLES)
        ):
            for i in found:
                self._set(i, LEVEL)
        if LEVEL in self.roles:
            for i in self._free(*TIME_ROLES):
                self._set(i, EXTRA, 0)
            for i in self._free(EXTRA):
                if self._holds_states(i):
                    self._set(i, "status")

    @staticmethod
    def _is_level(header: str) -> bool:
        """With no unit, 1 to 9 after a word number the columns, as in "Stress 2"."""
        if level_stresses(header) or parse_number(header) is not None:
            return True
        worded = re.fullmatch(r"(\D+?)[ =_]*(?:[0-9]{2,}|[0-9]+[.,][0-9]+)", header)
        return bool(worded and read_header(worded[1]).role in ("stress", "time"))

    def _numbered_pairs(self) -> None:
        """time1 and time2 are a pair if each has a status, or an interval if they look it."""
        found: dict[tuple[str, str], int] = {}
        for i in self._free(EXTRA, "time", "status"):
            base, _, number = self._headers[i].phrase.rpartition(" ")
            if number in ("1", "2"):
                found[read_header(base).role, number] = i
        first, second = found.get(("time", "1")), found.get(("time", "2"))
        plain = [i for i in self._free("time") if i != second]
        first = plain[0] if first is None and len(plain) == 1 else first
        if first is None or second is None:
            return
        if ("status", "1") in found and ("status", "2") in found:
            roles = {first: "x", second: "y", found["status", "1"]: "x_status"}
            for i, role in (roles | {found["status", "2"]: "y_status"}).items():
                self._set(i, role)
        elif self._are_ends(first, second) and not self._with("status"):
            self._set(first, "time_lower")
            self._set(second, "time_upper")
        else:
            self._ask(
                f"Are {self._name(first)} and {self._name(second)} the two lifetimes of a pair, "
                "or the ends of an interval?",
                f"Give {self._flag('x', first)} {self._flag('y', second)}, or give them the "
                "roles time_lower and time_upper.",
            )

    def _are_ends(self, first: int, second: int) -> bool:
        columns = (
            map(parse_number, self._table.columns[i][:_SAMPLE_ROWS]) for i in (first, second)
        )
        ends = list(zip(*columns, strict=True))
        closed = [(a, b) for a, b in ends if a is not None and b is not None]
        return len(closed) < len(ends) and all(a <= b for a, b in closed)

    def _tallies(self) -> None:
        """Columns such as Failed and Suspended can hold numbers of units."""
        phrases = {
            self._headers[i].phrase: i for i in self._free("status") if self._mostly_numbers(i)
        }
        failed = phrases.get("failed")
        running = phrases.get("suspended", phrases.get("censored"))
        counted = [i for i in self._with("count") if "fail" in self._headers[i].phrase]
        if running is not None and (counted or failed is not None) and not self._with("removed"):
            self._set(running, "removed")
        others = [i for i in self._with("count") if self._strength[i] > WEAK]
        if failed is not None and not others:
            beside = running is not None and self.roles[running] == "removed"
            if beside or len(self._values(failed) - {"0", "1"}) > 1:
                self._set(failed, "count")
                counted.append(failed)
        totals = [i for i in self._free("count") if i not in counted]
        if counted and totals:
            self._ask(
                f"{self._name(counted[0])} and {self._name(totals[0])} both count units. A row "
                "needs the number that failed, and the survivors withdrawn then, if any.",
                f"Give {self._flag('count', counted[0])} and a role, or extra, for the other.",
            )

    def _times(self) -> None:
        given = [self.roles[i] for i in self._with(*TIME_ROLES) if self._strength[i] == GIVEN]
        if given:  # the user's choice of times rules out the other kinds
            kinds = next(k for k in (("time",), INTERVAL_ROLES, ("x", "y")) if given[0] in k)
            for i in self._free(*(role for role in TIME_ROLES if role not in kinds)):
                if not (self.roles[i] == "time" and given == ["time_lower"]):
                    self._set(i, EXTRA, 0)
        if not (self._with("x") and self._with("y")):
            for i in self._free("x", "y"):  # SurPyval's x, unless other times make it a position
                other_times = self._with("time", *INTERVAL_ROLES)
                self._set(i, "time" if self.roles[i] == "x" and not other_times else EXTRA)
            for i in self._free("x_status"):
                self._set(i, "status")
        elif any(self._strength[i] > WEAK for i in self._with("time", *INTERVAL_ROLES)):
            for i in self._free("x", "y") if not self._with("x_status", "y_status") else ():
                self._set(i, EXTRA, 0)
        else:
            for i in self._free("time", *INTERVAL_ROLES):
                self._set(i, EXTRA, 0)
        self._interval()

    def _interval(self) -> None:
        lower = self._with("time_lower")
        ends = [i for i in self._free("time") if self._is_end(i)]
        times = [i for i in self._with("time") if i not in ends]
        if lower and self._strength[lower[0]] == WEAK and times and ends:
            for i in (*lower, *ends):  # when the test began and ended, beside its length
                self._set(i, EXTRA, 0)
            return
        if not lower:
            return
        if not self._with("time_upper"):
            for i in [i for i in ends or times if self._strength[i] < GIVEN][:1]:
                self._set(i, "time_upper")
        if self._strength[lower[0]] == WEAK and (self._with("status") or times):
            self._ask(
                f"Is {self._name(lower[0])} the last inspection at which a unit was running? "
                "If it is when the unit joined the test, give each unit's own time on test.",
                f"Give {self._flag('time_lower', lower[0])} or {self._flag('extra', lower[0])}.",
            )

    def _is_end(self, i: int) -> bool:
        return (
            bool({"end", "stop"} & set(self._headers[i].phrase.split()))
            or self._headers[i].phrase == "to"
        )

    def _one_of_each(self) -> None:
        for role in dict.fromkeys(self.roles):
            rivals = self._with(role)
            if role == EXTRA or len(rivals) < 2 or (role == "stress" and self._free(role)):
                continue
            rivals.sort(
                key=lambda i: (self._strength[i] < GIVEN, not self._values(i), -self._strength[i])
            )
            first, second = rivals[:2]
            level = self._strength[first] == self._strength[second] and self._values(second)
            if level and self._table.columns[first] != self._table.columns[second]:
                self._ask(
                    f"Which column has the {role_label(role).lower()}: {self._name(first)} or "
                    f"{self._name(second)}?",
                    f"Give {self._flag(role, first)} or {self._flag(role, second)}.",
                )
            for i in rivals[1:]:
                if self._strength[i] < GIVEN:
                    self._set(i, EXTRA, 0)

    def _hidden_status(self) -> None:
        """Passing over a status column would count each survivor as a failure."""
        wanted = ["status"] if self._with("time") else []
        wanted += [f"{role}_status" for role in ("x", "y") if self._with(role)]
        loose = self._free("status") if self._with("x") else []
        unknown = [i for i in self._free(EXTRA) if self._is_two_valued(i) or self._holds_states(i)]
        if self._with("x") and len(loose) == 1 and not unknown and not self._with("x_status"):
            self._ask(
                f"Which member of the pair does {self._name(loose[0])} belong to?",
                f"Give {self._flag('x_status', loose[0])}, or the role y_status or extra.",
            )
            return
        candidates = sorted({*loose, *unknown})
        for role, i in zip([r for r in wanted if not self._with(r)], candidates, strict=False):
            if role == "status" or len(candidates) == 2 or self._holds_states(i):
                self._set(i, role, WEAK)
            else:
                self._ask(
                    f"Is {self._name(i)} the status of a member of the pair?",
                    f"Give {self._flag('x_status', i)}, or the role y_status or extra.",
                )

    def _is_two_valued(self, i: int) -> bool:
        values = self._values(i)
        return values == {"0", "1"} or (len(values) == 2 and self._yes_no(i))

    def _number_stresses(self) -> None:
        stresses = [i for i, role in enumerate(self.roles) if stress_number(role)]
        given = [i for i in stresses if self._strength[i] == GIVEN]
        varied = any(
            len(self._values(i)) > 1
            for i in (*stresses, *self._with("profile", "ramp_rate", LEVEL))
        )
        best = max((self._strength[i] for i in stresses), default=0)
        loose = []
        for i in (i for i in stresses if self._strength[i] < OWN):
            constant = len(self._values(i)) < 2 and varied
            if constant and not given and self._values(i):
                self.notes.append(
                    f"{self._name(i)} is the same on every row, so it is not a stress."
                )
            loose += [] if given or constant or (self._strength[i] == WEAK and best == OWN) else [i]
            self._set(i, EXTRA, self._strength[i])
        for i in (i for i in stresses if self._strength[i] == OWN):
            if any(self.roles[j] == self.roles[i] for j in given):
                self._set(i, EXTRA, 0)
            elif self.roles[i] in self.roles[:i]:  # as with Stress (°C) and Stress (V)
                self._set(i, EXTRA, 0)
                loose.append(i)
        for i in sorted(loose):
            free = (stress_role(n) for n in range(1, 100) if stress_role(n) not in self.roles)
            self._set(i, next(free, EXTRA))

    def _no_times(self) -> None:
        names = ", ".join(self._name(i) for i in range(min(len(self.roles), 8)))
        if self._table.header_line:
            question = f"No column of times was recognised among {names}."
            self._ask(question, "Name it with --column time=HEADER.")
        else:
            question = "The table has no header row, so its columns need their roles."
            self._ask(question, "Give them by number, such as --column stress=1 --column time=2.")


def _position(table: RawTable, key: str | int) -> int:
    """Of the column with this header, with or without its unit; else of that number, from 1."""
    if isinstance(key, int):
        return key
    for names in (table.headers, [read_header(header).name for header in table.headers]):
        matches = [i for i, name in enumerate(names) if text_key(name) == text_key(key)]
        if len(matches) > 1:
            numbers = " or ".join(str(i + 1) for i in matches)
            raise InputError(f"Several columns are headed '{key}'. Give --column {numbers}.")
        if matches:
            return matches[0]
    if key.isascii() and key.isdigit() and len(key) < 4 and 1 <= int(key) <= len(table.headers):
        return int(key) - 1
    names = [quoted(header) for header in table.headers]
    raise InputError(f"There is no column '{key}'. The headers are {', '.join(names)}.")
