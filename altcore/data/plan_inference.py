"""The censoring plan that a table's rows imply, and what a stated plan adds to them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from altcore.arrays import Array
from altcore.data.plans import CensoringPlan
from altcore.data.table import NO_CAUSE, LifeTable
from altcore.messages import InputError

MAX_PLANNED_LEVELS = 200  # beyond this the stresses were measured, not set


@dataclass(frozen=True, eq=False)
class _Rows:
    """One level, with removals and suspensions alike as survivors. For pairs, by x."""

    failure_times: Array  # the distinct ones, in order
    failure_counts: Array
    survivor_times: Array
    survivor_counts: Array

    @classmethod
    def of(cls, table: LifeTable, rows: Array) -> "_Rows":
        failed = np.isfinite(table.upper[rows, 0])
        time, count = table.time[rows], table.count[rows]

        def tally(weight: Array) -> tuple[Array, Array]:
            own = time[weight > 0]
            times = np.unique(own)
            return times, np.bincount(times.searchsorted(own), weight[weight > 0]).astype(np.int64)

        return cls(*tally(count * failed), *tally(count * ~failed + table.removed[rows]))

    @property
    def failures(self) -> int:
        return int(self.failure_counts.sum())

    @property
    def units(self) -> int:
        return self.failures + int(self.survivor_counts.sum())

    @property
    def scheme(self) -> Array:
        """Survivors withdrawn at each failure; with ties, at the last of them."""
        scheme = np.zeros(self.failures, dtype=np.int64)
        at_failure = np.isin(self.survivor_times, self.failure_times)
        index = np.searchsorted(self.failure_times, self.survivor_times[at_failure])
        scheme[self.failure_counts.cumsum()[index] - 1] = self.survivor_counts[at_failure]
        return scheme


def _rows_by_level(table: LifeTable) -> list[Array]:
    order = np.argsort(table.level, kind="stable")
    return np.split(order, np.cumsum(np.bincount(table.level))[:-1])


def infer_plans(table: LifeTable) -> dict[str, CensoringPlan | None]:
    """By level; None where no plan describes the rows."""
    if len(table.levels) > MAX_PLANNED_LEVELS:
        return dict.fromkeys(level.key for level in table.levels)
    inspected = table.failed & (table.lower[:, 0] < table.upper[:, 0]) & (not table.paired)
    ends = np.concatenate([table.lower[inspected, 0], table.upper[inspected, 0]])
    all_looks = np.unique(ends[ends > 0])
    plans = {}
    for level, rows in zip(table.levels, _rows_by_level(table), strict=True):
        if table.paired:
            plans[level.key] = _pair_plan(table, rows)
        elif inspected[rows].any() or (len(all_looks) and not table.failed[rows].any()):
            plans[level.key] = _inspection_plan(table, rows, all_looks)
        else:
            plans[level.key] = _timed_plan(_Rows.of(table, rows))
    return _with_shared_stop(table, plans)


def _with_shared_stop(
    table: LifeTable, plans: dict[str, CensoringPlan | None]
) -> dict[str, CensoringPlan | None]:
    """A level where all failed shows no stop time, but in a repeat of the test it would have one.

    That matters where each unit's own stress was measured, so that most levels hold one unit.
    """
    known = [plan for plan in plans.values() if plan]
    kinds, stops = (
        {plan.kind for plan in known},
        {plan.stop_time for plan in known if plan.stop_time},
    )
    if "complete" not in kinds or len(kinds) == 1 or len(known) < len(plans):
        return plans
    if kinds == {"complete", "type-1"} and len(stops) == 1 and table.lower.max() <= min(stops):
        return {
            key: CensoringPlan("type-1", p.units, stop_time=min(stops))
            for key, p in zip(plans, known, strict=True)
        }
    return dict.fromkeys(plans) if table.units < 3 * len(plans) else plans


def _timed_plan(rows: _Rows) -> CensoringPlan | None:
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


def _inspection_plan(table: LifeTable, rows: Array, all_looks: Array) -> CensoringPlan | None:
    own = _Rows.of(table, rows)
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


def _pair_plan(table: LifeTable, rows: Array) -> CensoringPlan | None:
    own, counted = _Rows.of(table, rows), rows[table.count[rows] > 0]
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


def apply_plans(table: LifeTable, plans: Mapping[str, CensoringPlan]) -> LifeTable:
    """Check stated plans against the rows, and add the survivors that the rows leave out."""
    if not plans:
        return table
    keys = [level.key for level in table.levels]
    for key in plans.keys() - set(keys):
        raise InputError(f"There is a censoring plan for level {key}, but no row at that level.")
    added: list[tuple[int, float, int]] = []
    for i, rows in enumerate(_rows_by_level(table)):
        if keys[i] in plans:
            try:
                _check_kind(table, rows, plans[keys[i]])
                added += [(i, *more) for more in _missing(_Rows.of(table, rows), plans[keys[i]])]
            except InputError as error:
                raise InputError(f"Level {keys[i]}: {error.cause}") from None
    if not added:
        return table
    level, time, count = map(np.array, zip(*added, strict=True))
    lower = np.zeros((len(added), table.lower.shape[1]))
    lower[:, 0] = time
    # Under Type-I both members of a pair are watched to the end; otherwise only x is.
    watched = np.array([plans[keys[i]].kind == "type-1" for i in level])
    lower[watched] = time[watched, None]
    nothing = np.zeros(len(added), dtype=int)
    more = {
        "level": level,
        "lower": lower,
        "upper": np.full_like(lower, np.inf),
        "count": count,
        "removed": nothing,
        "cause": nothing + NO_CAUSE,
        "row": nothing,
    }
    return replace(table, **{k: np.concatenate([getattr(table, k), v]) for k, v in more.items()})  # type: ignore[arg-type]


def _check_kind(table: LifeTable, rows: Array, plan: CensoringPlan) -> None:
    failed = rows[np.isfinite(table.upper[rows, 0]) & (table.count[rows] > 0)]
    lower, upper = table.lower[failed, 0], table.upper[failed, 0]
    if plan.kind != "inspection":
        if (lower < upper).any():
            raise InputError("the rows are inspection intervals, but the plan has exact times.")
    elif table.paired:
        raise InputError("pairs cannot have an inspection plan.")
    elif not (
        np.isin(lower, (0, *plan.inspections)) & np.isin(upper, plan.inspections) & (lower < upper)
    ).all():
        raise InputError("some failures do not lie between the plan's inspection times.")


def _missing(rows: _Rows, plan: CensoringPlan) -> list[tuple[float, int]]:
    """Survivors, as (time, count), that the plan has and the rows do not."""
    stop = plan.stop_time or (plan.inspections[-1] if plan.inspections else None)
    last, m = float(rows.failure_times.max(initial=0)), plan.failures
    if stop is not None and max(last, rows.survivor_times.max(initial=0)) > stop:
        raise InputError(f"there are rows later than the stop time, {stop:g}.")
    if m is not None and (rows.failures > m or (rows.failures < m and stop is None)):
        raise InputError(f"the plan has m = {m}, but the rows have {rows.failures} failures.")
    end = stop if stop is not None and rows.failures != m else last
    missing = []
    if plan.scheme:
        planned: Array | list[int] = (
            np.add.reduceat(
                plan.scheme[: rows.failures], rows.failure_counts.cumsum() - rows.failure_counts
            )
            if rows.failures
            else []
        )
        listed = dict(zip(rows.survivor_times.tolist(), rows.survivor_counts.tolist(), strict=True))
        for time, count in zip(rows.failure_times.tolist(), map(int, planned), strict=True):
            if time == end or listed.get(time, 0) == count:
                continue
            if any(t != end for t in listed):
                raise InputError(
                    f"the scheme removes {count} at time {time:g}, but the rows remove "
                    f"{listed.get(time, 0)}."
                )
            missing.append((time, count))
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
    return missing + [(end, gap)] * (gap > 0)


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
