"""Censoring plans that the user states: checked against the rows, and adding survivors to them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from altcore.arrays import Array
from altcore.data.level_rows import LevelRows, level_rows, rows_by_level
from altcore.data.plan_inference import from_entry, infer_plans
from altcore.data.plans import CensoringPlan, scheme_past_m, stop_of
from altcore.data.table import LifeTable
from altcore.messages import InputError, require

Survivors = list[tuple[float, int]]  # time, count


def apply_plans(table: LifeTable, plans: Mapping[str, CensoringPlan]) -> LifeTable:
    """The table with the survivors that the plans have and the rows leave out."""
    if not plans:
        return table
    keys = [level.key for level in table.levels]
    for key in plans:
        if key not in keys:
            raise InputError(
                f"There is a censoring plan for level {key}, but no row at that level."
            )
    added: list[tuple[int, float, int, bool]] = []
    for key, rows, own in zip(keys, rows_by_level(table), level_rows(table), strict=True):
        if (plan := plans.get(key)) is None:
            continue
        try:
            _check_entry(table.entry[rows], plan)
            _check_kind(table, rows, plan)
            missing = _missing(own, plan)
        except InputError as error:
            raise InputError(f"Level {key}: {error.cause}") from None
        # Under Type-I both members of a pair are watched to the end; otherwise only x is.
        added += [(rows[0], time, count, plan.kind == "type-1") for time, count in missing]
    return _with_survivors(table, *map(np.array, zip(*added, strict=True))) if added else table


def _with_survivors(
    table: LifeTable, like: Array, time: Array, count: Array, both_watched: Array
) -> LifeTable:
    lower = np.zeros((len(time), table.lower.shape[1]))
    lower[:, 0] = time
    lower[both_watched] = time[both_watched, None]
    unlisted = replace(table.survivors(like, lower, count), row=np.zeros_like(like))
    return table.followed_by(unlisted)


def _check_entry(ages: Array, plan: CensoringPlan) -> None:
    """The rows give the age at entry, so a stated plan need not."""
    age = float(ages[0])
    require(not np.ptp(ages), "the units entered at different ages, which no plan describes.")
    require(plan.entry in (0, age), f"the plan starts at {plan.entry:g}, but the rows at {age:g}.")
    require(age < stop_of(plan), f"the plan ends before the units enter, at {age:g}.")


def plans_in_force(
    table: LifeTable, stated: Mapping[str, CensoringPlan]
) -> dict[str, CensoringPlan | None]:
    """By level: as stated, or else as the rows imply."""
    plans = infer_plans(table)
    if not stated:
        return plans
    for level, rows in zip(table.levels, rows_by_level(table), strict=True):
        if level.key in stated:
            plans[level.key] = from_entry(stated[level.key], table.entry[rows])
    return plans


def _check_kind(table: LifeTable, rows: Array, plan: CensoringPlan) -> None:
    failed = rows[np.isfinite(table.upper[rows, 0]) & (table.count[rows] > 0)]
    lower, upper = table.lower[failed, 0], table.upper[failed, 0]
    if plan.kind != "inspection":
        exact = (lower == upper).all()
        require(exact, "the rows are inspection intervals, but the plan has exact times.")
        return
    require(not table.paired, "pairs cannot have an inspection plan.")
    at_looks = np.isin(lower, (table.entry[rows[0]], *plan.inspections)) & np.isin(
        upper, plan.inspections
    )
    between = (at_looks & (lower < upper)).all()
    require(between, "some failures do not lie between the plan's inspection times.")


def _missing(rows: LevelRows, plan: CensoringPlan) -> Survivors:
    end = _later_end(rows, plan) if plan.kind == "hybrid-2" else _end_of_test(rows, plan)
    scheme = scheme_past_m(plan) if plan.kind == "hybrid-2" else plan.scheme
    require(
        not scheme or rows.failures <= len(scheme),
        f"the scheme leaves at most {len(scheme)} units to fail, but {rows.failures} do.",
    )
    missing = _missing_removals(rows, scheme, end) if scheme and rows.failures else []
    stray = rows.survivor_times[rows.survivor_times != end]
    if plan.scheme or plan.kind == "binomial":
        stray = stray[~np.isin(stray, rows.failure_times)]
    if len(stray) or (plan.kind == "complete" and rows.units > rows.failures):
        when = stray[0] if len(stray) else end
        raise InputError(f"units leave at time {when:g}, which a {plan.kind} plan does not allow.")
    gap = plan.units - rows.units - sum(count for _, count in missing)
    if gap < 0 or (gap and plan.kind in ("complete", "binomial")):
        raise InputError(
            f"the rows account for {plan.units - gap} units: {abs(gap)} "
            f"{'more' if gap < 0 else 'fewer'} than n = {plan.units}."
        )
    return [*missing, (end, gap)] if gap else missing


def _end_of_test(rows: LevelRows, plan: CensoringPlan) -> float:
    """The m-th failure, if it came; else the stop time."""
    stop, m = stop_of(plan), plan.failures
    last = float(rows.failure_times.max(initial=0))
    if max(last, rows.survivor_times.max(initial=0)) > stop:
        raise InputError(f"there are rows later than the stop time, {stop:g}.")
    if m is not None and (rows.failures > m or (rows.failures < m and stop == np.inf)):
        raise InputError(f"the plan has m = {m}, but the rows have {rows.failures} failures.")
    return last if stop == np.inf or rows.failures == m else stop


def _later_end(rows: LevelRows, plan: CensoringPlan) -> float:
    """The m-th failure or the stop time, whichever came later."""
    m, stop = plan.failures, plan.stop_time
    assert m is not None and stop is not None
    require(
        rows.failures >= m, f"the plan has m = {m}, but the rows have {rows.failures} failures."
    )
    end = max(float(rows.failure_times[rows.failure_counts.cumsum().searchsorted(m)]), stop)
    last = max(rows.failure_times[-1], rows.survivor_times.max(initial=0))
    require(last <= end, f"there are rows later than the end of the test, {end:g}.")
    return end


def _missing_removals(rows: LevelRows, scheme: tuple[int, ...], end: float) -> Survivors:
    """Before the end. The rows must list all of those removals, or none."""
    first_of_ties = rows.failure_counts.cumsum() - rows.failure_counts
    planned = np.add.reduceat(scheme[: rows.failures], first_of_ties).tolist()
    listed = dict(zip(rows.survivor_times.tolist(), rows.survivor_counts.tolist(), strict=True))
    missing = [
        (time, count)
        for time, count in zip(rows.failure_times.tolist(), planned, strict=True)
        if time != end and listed.get(time, 0) != count
    ]
    if missing and any(time != end for time in listed):
        time, count = missing[0]
        raise InputError(
            f"the scheme removes {count} at time {time:g}, but the rows remove "
            f"{listed.get(time, 0)}."
        )
    return missing
