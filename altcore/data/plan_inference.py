"""The censoring plan that a table's rows imply."""

from dataclasses import replace

import numpy as np

from altcore.arrays import Array
from altcore.data.level_rows import LevelRows, level_rows, rows_by_level
from altcore.data.plans import CensoringPlan, stop_of
from altcore.data.table import LifeTable

MAX_PLANNED_LEVELS = 200  # beyond this the stresses were measured, not set


def infer_plans(table: LifeTable) -> dict[str, CensoringPlan | None]:
    """By level; None where no plan describes the rows."""
    if len(table.levels) > MAX_PLANNED_LEVELS:
        return dict.fromkeys(level.key for level in table.levels)
    keys = [level.key for level in table.levels]
    plans = _with_shared_stop(table, dict(zip(keys, _plan_of_each_level(table), strict=True)))
    if not np.count_nonzero(table.entry):
        return plans
    by_level = zip(plans.items(), rows_by_level(table), strict=True)
    return {key: plan and from_entry(plan, table.entry[rows]) for (key, plan), rows in by_level}


def _plan_of_each_level(table: LifeTable) -> list[CensoringPlan | None]:
    tallies = level_rows(table)
    inspected = table.failed & (table.lower[:, 0] < table.upper[:, 0])
    if not table.paired and not np.count_nonzero(inspected):
        return [_timed_plan(own) for own in tallies]
    by_level = zip(rows_by_level(table), tallies, strict=True)
    if table.paired:
        return [_pair_plan(table, rows, own) for rows, own in by_level]
    ends = np.concatenate([table.lower[inspected, 0], table.upper[inspected, 0]])
    all_looks = np.unique(ends[ends > 0])
    return [
        _inspection_plan(table, rows, own, all_looks)
        if inspected[rows].any() or not own.failures
        else _timed_plan(own)
        for rows, own in by_level
    ]


def from_entry(plan: CensoringPlan, entry: Array) -> CensoringPlan | None:
    """For a level whose rows entered at these ages. A plan has all its units start together."""
    age = float(entry[0])
    if np.ptp(entry) or age >= stop_of(plan):
        return None
    return replace(plan, entry=age, inspections=tuple(t for t in plan.inspections if t > age))


def _with_shared_stop(
    table: LifeTable, plans: dict[str, CensoringPlan | None]
) -> dict[str, CensoringPlan | None]:
    """A level where all failed shows no stop time, but in a repeat of the test it would have one.

    That matters where each unit's own stress was measured, so that most levels hold one unit.
    """
    known = [plan for plan in plans.values() if plan]
    kinds = {plan.kind for plan in known}
    stops = {plan.stop_time for plan in known if plan.stop_time}
    if "complete" not in kinds or len(kinds) == 1 or len(known) < len(plans):
        return plans
    if kinds == {"complete", "type-1"} and len(stops) == 1 and table.lower.max() <= min(stops):
        return {
            key: CensoringPlan("type-1", p.units, stop_time=min(stops))
            for key, p in zip(plans, known, strict=True)
        }
    return dict.fromkeys(plans) if table.units < 3 * len(plans) else plans


def _timed_plan(rows: LevelRows) -> CensoringPlan | None:
    n, m, survivors = rows.units, rows.failures, rows.survivor_times
    if not len(survivors):
        return CensoringPlan("complete", n)
    last = rows.failure_times[-1] if m else 0.0
    if len(survivors) == 1 and survivors[0] > last:
        return CensoringPlan("type-1", n, stop_time=float(survivors[0]))
    if len(survivors) == 1 and survivors[0] == last and m:
        return CensoringPlan("type-2", n, m)
    apart = survivors[~np.isin(survivors, rows.failure_times)]
    if len(apart) > 1 or (len(apart) and apart[0] <= last) or n > 10_000_000:
        return None
    scheme = tuple(rows.scheme.tolist())
    if not len(apart):
        return CensoringPlan("progressive", n, m, scheme)
    # The rows cannot show removals that were planned for after the stop: take there to be none.
    scheme += (0,) * int(rows.survivor_counts[-1])
    return CensoringPlan("hybrid", n, len(scheme), scheme, float(apart[0]))


def _inspection_plan(
    table: LifeTable, rows: Array, own: LevelRows, all_looks: Array
) -> CensoringPlan | None:
    failed = rows[table.failed[rows]]
    lower, upper = table.lower[failed, 0], table.upper[failed, 0]
    end = max(upper.max(initial=0), own.survivor_times.max(initial=0))
    if (own.survivor_times < end).any() or end == 0:
        return None
    # Looks that found nothing here may show at other levels.
    for known in (all_looks[all_looks < end], np.concatenate([lower, upper])):
        looks = np.unique(np.append(known, [0, end]))
        if (np.searchsorted(looks, upper) - np.searchsorted(looks, lower) == 1).all():
            return CensoringPlan("inspection", own.units, inspections=tuple(looks[1:].tolist()))
    return None


def _pair_plan(table: LifeTable, rows: Array, own: LevelRows) -> CensoringPlan | None:
    counted = rows[table.count[rows] > 0]
    lower, running = table.lower[counted], np.isinf(table.upper[counted])
    y_unseen = running[:, 0] & running[:, 1] & (lower[:, 1] == 0)
    if not running[~y_unseen].any():
        plan = _timed_plan(own)
        if plan is None or plan.kind != "type-1":
            return plan
        return replace(plan, kind="hybrid", failures=plan.units, scheme=(0,) * plan.units)
    stop = lower.max()
    if (lower[running] == stop).all() and not table.removed[rows].any():
        return CensoringPlan("type-1", own.units, stop_time=float(stop))
    return None


def removal_counts(table: LifeTable) -> dict[str, tuple[int, int]]:
    """For each level under a progressive plan: units removed before the last failure, and the
    chances that there were to remove one. Their ratio estimates the binomial probability.
    """
    counts = {}
    for key, plan in infer_plans(table).items():
        if plan and plan.failures and plan.kind != "hybrid" and plan.units > plan.failures:
            early = np.array(plan.scheme[:-1] or (0,) * (plan.failures - 1), dtype=np.int64)
            spare = plan.units - plan.failures - (early.cumsum() - early)
            counts[key] = (int(early.sum()), int(spare.sum()))
    return counts if any(removed for removed, _ in counts.values()) else {}
