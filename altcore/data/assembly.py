"""Rows that have passed the rules, gathered into levels and causes."""

from collections.abc import Mapping

import numpy as np

from altcore.arrays import Array
from altcore.data.fields import Field
from altcore.data.profiles import Profile
from altcore.data.rules import Rows
from altcore.data.table import NO_CAUSE, Level, LifeTable, StressValue, level_value
from altcore.data.traits import TRAITS
from altcore.limits import MAX_LEVELS, MAX_UNITS
from altcore.messages import InputError


def assemble(
    rows: Rows,
    keep: Array,
    profiles: Mapping[int, Profile],
    numbers: Array,
    excluded: tuple[int, ...] = (),
) -> LifeTable:
    """The table of the rows in the mask `keep`; `numbers` are those that the user sees."""
    (at,) = keep.nonzero()
    if not len(at):
        raise InputError("There are no units to analyse.")
    count, removed, upper = rows.count[at], rows.removed[at], rows.upper.take(at, axis=0)
    if (count + removed).sum() > MAX_UNITS:
        raise InputError(f"The test has more than the limit of {MAX_UNITS:,} units.")
    levels, level = levels_of(rows, at, profiles)
    causes, cause = _causes(rows.fields.get("cause"), at, upper, count)
    lower = rows.lower.take(at, axis=0)
    traits = {name: getattr(rows, name)[at] for name in TRAITS}
    return LifeTable(
        levels, level, lower, upper, count, removed, causes, cause, numbers[at], excluded, **traits
    )


def levels_of(
    rows: Rows, at: Array, profiles: Mapping[int, Profile]
) -> tuple[tuple[Level, ...], Array]:
    combinations: list[tuple[StressValue, ...]] = [()]
    level = np.zeros(len(at), dtype=np.intp)
    for roles in rows.stress_roles:
        values, index = _one_stress({role: rows.fields[role] for role in roles}, at, profiles)
        if len(combinations) == 1:
            combinations, level = [(*combinations[0], value) for value in values], index
            continue
        n = len(values)
        seen, level = _distinct(level * n + index)
        combinations = [(*combinations[code // n], values[code % n]) for code in seen]
    _refuse_levels(len(combinations))
    return tuple(map(Level, combinations)), level


def _one_stress(
    fields: Mapping[str, Field], at: Array, profiles: Mapping[int, Profile]
) -> tuple[list[StressValue], Array]:
    """Its distinct values (constants, then ramps, then profiles), and which each row has."""
    values: list[StressValue] = []
    index = np.zeros(len(at), dtype=np.intp)
    for role, field in fields.items():
        given = ~field.blank[at] if len(fields) > 1 else slice(None)
        exact, which = _distinct(field.values[at][given])
        rounded = list(map(level_value, exact))
        place = {value: i + len(values) for i, value in enumerate(dict.fromkeys(rounded))}
        index[given] = np.array([place[value] for value in rounded], dtype=np.intp)[which]
        if role == "profile":
            values += [profiles[int(code)] for code in place]
        elif field.names:
            values += [field.names[int(code)] for code in place]
        else:
            values += map(Profile.ramp, place) if role == "ramp_rate" else place
    return values, index


def _distinct(values: Array) -> tuple[list[int], Array]:
    seen = np.unique(values)
    _refuse_levels(len(seen))
    return seen.tolist(), seen.searchsorted(values)


def _refuse_levels(count: int) -> None:
    if count > MAX_LEVELS:
        raise InputError(
            f"The test has {count:,} stress levels, and the limit is {MAX_LEVELS:,}. "
            "Round the stresses, so that units run alike share a level."
        )


def _causes(
    field: Field | None, at: Array, upper: Array, count: Array
) -> tuple[tuple[str, ...], Array]:
    cause = np.full(len(at), NO_CAUSE, dtype=np.intp)
    if field is None:
        return (), cause
    named = np.isfinite(upper).any(axis=1) & (count > 0) & ~field.blank[at]
    codes = field.values[at][named]
    seen = np.unique(codes)
    cause[named] = np.searchsorted(seen, codes)
    return tuple(field.names[int(code)] for code in seen), cause
