"""Plots of test plans. Each plan keeps its colour throughout."""

from collections.abc import Iterator, Mapping

import numpy as np

from altcore.planning.planner.run import PlanResult
from altcore.reporting.elements import GREY, Axis, Plot, Series
from altcore.reporting.labels import Labels
from altcore.reporting.results.life_stress import profile_series

_FACTOR = "Precision factor"


def layout_plots(result: PlanResult) -> Iterator[Plot]:
    labels, planner = Labels(result.experiment.model), result.planner
    if planner.kind == "step":
        steps = tuple(
            profile_series(level.profile, planner.duration or 0.0, plan.name, k)
            for k, plan in enumerate(result.plans)
            for level in plan.plans
            if level.profile
        )
        x = Axis(labels.time_axis, limits=(0, None))
        yield Plot("layout", "Stress on test", x, Axis(labels.stress_axis(0)), steps)
    if planner.kind != "constant":
        return
    series = []
    for k, plan in enumerate(result.plans):
        stress = np.array([level.stresses for level in plan.plans], dtype=float).T
        units = np.array([float(own.units) for own in plan.plans.values()])
        if len(stress) > 1:
            series.append(Series("points", plan.name, stress[0], stress[1], colour=k))
        else:
            series.append(Series("points", plan.name, stress[0], units, colour=k))
    series.reverse()  # so that the best plan is on top, where levels coincide
    use = result.truth.model.use
    if use and not use.profile:
        at = np.array(use.stresses, dtype=float)[:, None]
        two = Series("points", "Use", at[0], at[-1], colour=GREY)
        series.append(two if len(at) > 1 else Series("vline", "Use", at[0], colour=GREY))
    y = Axis(labels.stress_axis(1)) if len(planner.highest) > 1 else Axis("Units", limits=(0, None))
    yield Plot("layout", "Where the units go", Axis(labels.stress_axis(0)), y, tuple(series))


def units_plot(result: PlanResult) -> Plot:
    best, wanted = result.plans[0], result.planner.precision
    ends = (best.units, max(best.units_needed or best.units, 2))
    units = np.geomspace(min(ends) / 1.5, max(ends) * 4, 60)
    series = [
        Series("line", plan.name, units, plan.precision ** np.sqrt(plan.units / units), colour=k)
        for k, plan in enumerate(result.plans)
        if np.isfinite(plan.precision)
    ]
    series += [
        Series("hline", "Wanted", y=np.array([wanted]), colour=GREY),
        Series("vline", "Units planned", np.array([float(best.units)]), colour=GREY, dashed=True),
    ]
    highest = max(wanted, *(float(line.y[0]) for line in series if line.y is not None))
    top = min(1.05 * highest, 2 * max(wanted, best.precision), 100 * wanted)
    y = Axis(_FACTOR, limits=(1, top))
    note = (
        "With the levels and their shares as planned. Four times the units turn a factor into "
        "its square root: 4 into 2, for instance."
    )
    title = f"“{best.name}” needs about {ends[1]:,} units for a precision factor of {wanted:g}"
    return Plot("units", title, Axis("Units on test", "log"), y, tuple(series), note)


def sensitivity_plot(result: PlanResult, cases: Mapping[str, list[float]]) -> Plot:
    factors, rows = np.array(list(cases.values())), np.arange(len(cases))
    series = tuple(
        Series(
            "points",
            plan.name,
            factors[:, k],
            rows + 0.5 * (k + 0.5) / len(factors.T) - 0.25,
            colour=k,
        )
        for k, plan in enumerate(result.plans)
    )
    x = Axis(_FACTOR, "log" if factors.max() > 10 else "linear")
    return Plot(
        "sensitivity", "How each plan suffers", x, Axis("", categories=tuple(cases)), series
    )
