"""What a column can be used for."""

from collections.abc import Iterable

EXTRA = ""  # kept and shown, but not analysed

# In the order that the grid shows them; further stresses follow `stress`.
ROLES = {
    "ramp_rate": ("Ramp rate", "The stress rises from 0 by this much in each unit of time."),
    "profile": ("Profile", "The name of the stress profile that the unit was run on."),
    "stress": ("Stress", "The constant stress that the unit was run at."),
    "entry": ("Entry age", "Its age when it came under observation. Empty means 0: from new."),
    "time": ("Time", "When the unit failed, was last seen running, or was measured."),
    "time_lower": ("Last seen running", "Empty or 0 if it had failed by the first inspection."),
    "time_upper": ("Found failed", "Empty if it was still running at the last inspection."),
    "status": ("Status", "F or 1: failed. S or 0: still running. No status at all: all failed."),
    "x": ("X time", "When the first member of the pair failed, or was last seen running."),
    "x_status": ("X status", "F or 1: the first member failed. S or 0: still running."),
    "y": ("Y time", "When the second member of the pair failed, or was last seen running."),
    "y_status": ("Y status", "F or 1: the second member failed. S or 0: still running."),
    "count": ("Count", "How many units the row stands for. Empty means 1."),
    "removed": ("Removal count", "Further survivors withdrawn at this time. Empty means 0."),
    "cause": ("Failure cause", "Any name. Empty on a failure means that the cause is unknown."),
}
# Only a user's word gives a column one of these: life data can have such headers too.
MEASUREMENT_ROLES = {
    "specimen": ("Specimen", "What was measured. Leave it empty if each was measured only once."),
    "measurement": ("Measurement", "The value measured at that time. Empty: a missed reading."),
}
PROFILE_ROLES = {
    "profile": ("Profile", "The rows of one name make one profile."),
    "start": ("From time", "When this segment starts. The first starts at 0."),
    "stress": ("Stress", "The stress at the start of the segment."),
    "rate": ("Rate", "The change of stress in each unit of time. Empty means a level step."),
}
HISTORY_ROLES = ("ramp_rate", "profile")
INTERVAL_ROLES = ("time_lower", "time_upper")
TIME_ROLES = ("time", *INTERVAL_ROLES, "x", "y")
IN_TIME_UNITS = (*TIME_ROLES, "entry")
STATUS_OF = {"time": "status", "x": "x_status", "y": "y_status"}
STATUS_ROLES = tuple(STATUS_OF.values())
TEXT_ROLES = ("profile", "cause", "specimen")

_LABELS = {role: label for role, (label, _) in (PROFILE_ROLES | ROLES | MEASUREMENT_ROLES).items()}
_STRESS_NUMBERS = {"stress": 1} | {f"stress{number}": number for number in range(2, 100)}


def stress_number(role: str) -> int:
    """1 for `stress`, 2 for `stress2`, and so on; 0 for any other role."""
    return _STRESS_NUMBERS.get(role, 0)


def stress_role(number: int) -> str:
    return "stress" if number == 1 else f"stress{number}"


def is_role(name: str) -> bool:
    """Whether this is a column of a life test's table."""
    return name in ROLES or stress_number(name) > 0


def is_sheet_role(name: str) -> bool:
    """Whether this is a column of any test's table."""
    return is_role(name) or name in MEASUREMENT_ROLES


def holds_numbers(role: str) -> bool:
    return role not in (EXTRA, *TEXT_ROLES, *STATUS_ROLES)


def role_label(role: str) -> str:
    if stress_number(role) > 1:
        return f"Stress {stress_number(role)}"
    return _LABELS.get(role, "Not analysed")


def role_order(role: str) -> tuple[int, int]:
    number = stress_number(role)
    known = "stress" if number else role
    order = ["specimen", *ROLES, "measurement"]
    return (order.index(known) if known in order else len(order)), number


def stress_roles(roles: Iterable[str]) -> list[str]:
    return sorted(filter(stress_number, roles), key=stress_number)
