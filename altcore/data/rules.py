"""The rules that each row of a test must meet, applied to whole columns at once."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from altcore.arrays import Array
from altcore.data.fields import Field, roles_by_stress
from altcore.data.roles import HISTORY_ROLES, INTERVAL_ROLES, STATUS_OF
from altcore.data.words import FAILED, FAILED_EARLIER, RUNNING
from altcore.limits import MAX_UNITS

# Beyond these, powers and squares of a value leave the range of floating point.
_LARGEST, _SMALLEST = 1e100, 1e-100

NOT_A_NUMBER = "{cell} is not a number."


class Fault(NamedTuple):
    """In `reason`, {cell} stands for what was typed."""

    role: str
    rows: Array  # a mask
    reason: str


class Rules:
    """Collects the faults of the rows in use."""

    def __init__(self, fields: Mapping[str, Field], used: Array) -> None:
        self.fields, self.used = fields, used
        self.faults: list[Fault] = []

    def fault(self, role: str, rows: Array, reason: str) -> None:
        if np.count_nonzero(rows) and np.count_nonzero(rows & self.used):
            self.faults.append(Fault(role, rows & self.used, reason))

    def field(self, role: str) -> Field:
        if role in self.fields:
            return self.fields[role]
        return Field(np.full(len(self.used), np.nan), np.ones(len(self.used), dtype=bool))

    def number(self, role: str, open_ended: bool = False) -> Field:
        values, blank, _ = field = self.field(role)
        if np.count_nonzero(np.abs(values) <= _LARGEST) < len(values):
            self.fault(role, np.isnan(values) & ~blank, NOT_A_NUMBER)
            large = np.abs(values) > _LARGEST
            large = large & np.isfinite(values) if open_ended else large
            self.fault(role, large, "{cell} is too large.")
        return field


class Rows(Rules):
    """The rows as numbers. Their values mean nothing where there is a fault."""

    def __init__(self, fields: Mapping[str, Field], used: Array, profiles: Collection[int]) -> None:
        """`profiles` has the codes of those names in the profile column that are defined."""
        super().__init__(fields, used)
        self.count = self._units("count", 1.0)
        self.removed = self._units("removed", 0.0)
        if "count" in fields:
            # A row of no units, such as an inspection that found nothing, says nothing.
            self.used = used & ((self.count != 0) | (self.removed != 0))
        self.stress_roles = roles_by_stress(fields, used)
        for roles in self.stress_roles:
            if roles[-1] in HISTORY_ROLES:
                self._varying_stress(roles, profiles)
            else:
                self.fault(
                    roles[0], self.number(roles[0]).blank, "a stress is needed, but {found}."
                )
        if "x" in fields or "y" in fields:
            self.lower, self.upper = self._pairs()
        else:
            lower, upper = self._lifetimes()
            self.lower, self.upper = lower[:, None], upper[:, None]
        self.entry = self._entry()
        # A unit was running when it entered, even if no look had found it so.
        self.lower = np.maximum(self.lower, self.entry[:, None])

    def _entry(self) -> Array:
        if "entry" not in self.fields:
            return np.zeros(len(self.used))
        values, blank, _ = self._time("entry")
        entry = np.where(blank, 0.0, values)
        if self.lower.shape[1] == 2:
            reason = "pairs cannot enter late: the row would not say which members had to survive."
            self.fault("entry", entry > 0, reason)
            return entry
        lower, upper = self.lower[:, 0], self.upper[:, 0]
        inspected = np.isfinite(upper) & (lower < upper)
        self.fault(
            "entry",
            (entry > 0) & np.where(inspected, upper <= entry, lower < entry),
            "the unit cannot enter at {cell}, after it was last seen running. Times are ages, "
            "counted from new and not from entry.",
        )
        return entry

    def _units(self, role: str, default: float) -> Array:
        if role not in self.fields:
            return np.full(len(self.used), default)
        values, blank, _ = self.number(role)
        wrong = (values < 0) | (values > np.floor(values))
        self.fault(role, wrong, "a number of units must be whole, and 0 or more, not {cell}.")
        self.fault(role, values > MAX_UNITS, f"{{cell}} is above the limit of {MAX_UNITS:,} units.")
        return np.where(blank, default, values)

    def _varying_stress(self, roles: tuple[str, ...], profiles: Collection[int]) -> None:
        if "stress" in roles:
            self.number("stress")
        given = np.count_nonzero([~self.fields[role].blank for role in roles], axis=0)
        words = {"stress": "a stress", "ramp_rate": "a ramp rate", "profile": "a profile"}
        choice = " or ".join(words[role] for role in roles)
        self.fault(roles[0], given == 0, f"{choice} is needed, but {{found}}.")
        for role in roles[1:]:
            too_many = (given > 1) & ~self.fields[role].blank
            self.fault(role, too_many, f"give {choice}, but only one of them.")
        if "ramp_rate" in roles:
            rate = self.number("ramp_rate").values
            self.fault("ramp_rate", rate <= 0, "a ramp rate must be above 0, not {cell}.")
        if "profile" in roles:
            codes, blank, _ = self.fields["profile"]
            undefined = ~blank & ~np.isin(codes, list(profiles))
            reason = "the table of stress profiles has no valid profile {cell}."
            self.fault("profile", undefined, reason)

    def _time(self, role: str) -> Field:
        values, _, _ = field = self.number(role, open_ended=role in INTERVAL_ROLES)
        if np.count_nonzero(values < _SMALLEST):
            negative = (values < 0) & (np.isfinite(values) | (role != "time_lower"))
            self.fault(role, negative, "a time cannot be negative, as {cell} is.")
            self.fault(role, (values > 0) & (values < _SMALLEST), "{cell} is too small.")
        return field

    def _state(self, role: str, needed: Array) -> Array:
        if role not in self.fields:
            return np.full(len(self.used), FAILED)
        values, blank, _ = self.fields[role]
        unknown = values != np.sign(values)  # the states are 1, 0 and -1
        if np.count_nonzero(unknown):
            choices = "F or 1 (failed), or S or 0 (still running)"
            self.fault(role, unknown & ~blank, f"{{cell}} is not a status. Use {choices}.")
            self.fault(role, blank & needed, f"a status is needed, but {{found}}. Use {choices}.")
        return values

    def _ends(self, role: str, time: Array, state: Array) -> tuple[Array, Array]:
        running = state == RUNNING
        if np.count_nonzero(time) < len(time):
            at_zero = (time == 0) & ~running & (self.count != 0)
            self.fault(role, at_zero, "a failure must have a time above 0.")
        return np.where(state == FAILED_EARLIER, 0.0, time), np.where(running, np.inf, time)

    def _lifetimes(self) -> tuple[Array, Array]:
        time, blank, _ = self._time("time")
        state = self._state("status", ~blank)
        lower, upper = self._ends("time", time, state)
        if self.fields.keys().isdisjoint(INTERVAL_ROLES):
            self.fault("time", blank, "a time is needed, but {found}.")
            return lower, upper
        inspected = self._intervals(~blank, state)
        return np.where(blank, inspected[0], lower), np.where(blank, inspected[1], upper)

    def _intervals(self, timed: Array, state: Array) -> tuple[Array, Array]:
        first, last = self._time("time_lower"), self._time("time_upper")
        neither = first.blank & last.blank
        self.fault("time", timed & ~neither, "give a time or an interval, but not both.")
        self.fault("time_lower", ~timed & neither, "an interval needs at least one of its ends.")
        self.fault("time_lower", first.values == np.inf, "{cell} is too large.")
        lower = np.where(first.blank, 0.0, np.maximum(first.values, 0.0))
        upper = np.where(last.blank, np.inf, last.values)
        self.fault("time_upper", upper < lower, "{cell} is before the start of the interval.")
        # A unit marked as running was last seen at the later end.
        running, closed = state == RUNNING, np.isfinite(upper)
        self.fault("time_upper", (upper == 0) & ~running, "a failure must have a time above 0.")
        if "status" in self.fields:
            unbounded = (state == FAILED) | ((state == FAILED_EARLIER) & (lower == 0))
            endless = unbounded & (upper == np.inf) & ~timed & ~neither
            self.fault("time_upper", endless, "a failure needs the time at which it was found.")
        later = np.where(closed, upper, lower)
        lower = np.where(running, later, np.where(state == FAILED_EARLIER, 0.0, lower))
        return lower, np.where(running, np.inf, np.where(state == FAILED_EARLIER, later, upper))

    def _pairs(self) -> tuple[Array, Array]:
        for role in ("time", *INTERVAL_ROLES, "status"):
            if role in self.fields:
                reason = "a table of pairs has only x, y and the status of each."
                self.fault(role, ~self.fields[role].blank, reason)
        x, y = self._time("x"), self._time("y")
        x_state, y_state = (self._state(STATUS_OF[r], ~f.blank) for r, f in (("x", x), ("y", y)))
        # y is not seen on a unit withdrawn at x: it is known to have outlived only time 0.
        no_status = self.field("y_status").blank
        withdrawn = (x_state == RUNNING) | (self.count == 0)
        unseen = y.blank & ((y_state == RUNNING) | (no_status & withdrawn))
        self.fault("x", x.blank, "a time is needed, but {found}.")
        self.fault("y", y.blank & ~unseen, "a time is needed, but {found}.")
        for role, state in (("x_status", x_state), ("y_status", y_state)):
            self.fault(role, state == FAILED_EARLIER, "a pair needs exact times of failure.")
        y_time, y_state = np.where(unseen, 0.0, y.values), np.where(unseen, RUNNING, y_state)
        x_lower, x_upper = self._ends("x", x.values, x_state)
        y_lower, y_upper = self._ends("y", y_time, y_state)
        return np.column_stack([x_lower, y_lower]), np.column_stack([x_upper, y_upper])
