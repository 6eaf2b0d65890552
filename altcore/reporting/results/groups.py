"""Groups set against each other: a sentence, tables and plots."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np

from altcore.analysis.estimates import Estimate, Test
from altcore.checking.common import SIGNIFICANCE
from altcore.data.table import Level
from altcore.inference.quantities import Quantity
from altcore.life.groups import LifeRatio, life_ratios
from altcore.models.groups import group_names, group_stresses
from altcore.reporting.elements import INK, Axis, Element, Plot, Series, Table
from altcore.reporting.labels import sentence_case, sentences
from altcore.reporting.numbers import p_value
from altcore.reporting.results.context import MOST_LEVELS, ReportContext
from altcore.reporting.results.curves import RELIABILITY, time_span
from altcore.reporting.results.estimates import Lead, estimate_table, sides_of
from altcore.reporting.results.unit_points import failure_points, survivor_points
from altcore.reporting.rounding import round_figure

_MOST_IN_SENTENCE = 2  # ratios
_MOST_SHOWN = 20  # groups
_BESIDE = 0.15  # of the distance between groups


def groups_sentence(context: ReportContext) -> str:
    """How many times as long each group lasts, and whether they differ. Empty with no groups."""
    ratios = _ratios(context)
    if len(ratios) > _MOST_IN_SENTENCE:
        ratios = sorted(ratios, key=lambda pair: pair[1].estimate)
        ratios = [ratios[-1], ratios[0]]  # the best and the worst
    claims = [_claim(context, ratio, estimate) for ratio, estimate in ratios]
    return sentences(*claims, *(_verdict(context, test) for test in context.result.tests))


def _ratios(context: ReportContext) -> list[tuple[LifeRatio, Estimate]]:
    found = context.derived("life_ratio")
    if not found:
        return []
    return list(zip(life_ratios(context.model, context.settings.life[0]), found, strict=True))


def _claim(context: ReportContext, ratio: LifeRatio, estimate: Estimate) -> str:
    if not math.isfinite(estimate.estimate):
        return ""
    group, other = (context.labels.stress(ratio.stress, n) for n in (ratio.group, ratio.reference))
    figure = round_figure(estimate.estimate, estimate.lower, estimate.upper)
    if ratio.fraction is None:
        claim = f"{group} lasts {figure.estimate.text} times as long as {other}"
    else:
        claim = (
            f"the {context.life_name} of {group} is {figure.estimate.text} times that of {other}"
        )
    if ratio.needs_use and len(context.model.spec.stresses) > 1:
        claim += " in use"
    known = [side for side in sides_of(context) if 0 < getattr(estimate, side) < math.inf]
    name = f"provisional {context.confidence}" if context.provisional else context.confidence
    if estimate.method == "fixed":
        claim += ", as it was held"
    elif len(known) == 2:
        claim += f" ({name} bounds {figure.lower.text} to {figure.upper.text})"
    elif known:
        claim += f" ({name} {known[0]} bound {getattr(figure, known[0]).text})"
    return f"{claim if claim.startswith(ratio.group) else sentence_case(claim)}."


def _verdict(context: ReportContext, test: Test) -> str:
    groups = "groups"
    if len(context.result.tests) > 1:
        groups = f"groups by {context.labels.stress_word(test.stress - 1)}"
    if test.p <= SIGNIFICANCE:
        return f"The {groups} differ ({p_value(test.p)})."
    return f"The data do not show that the {groups} differ ({p_value(test.p)})."


def group_elements(context: ReportContext) -> Iterator[Element]:
    if not group_stresses(context.model.spec):
        return
    yield from _life_tables(context)
    lead: Lead = {"Group": lambda e: e.subject, "Figure": lambda e: e.label}
    note = "Above 1, that group lasts longer."
    if len(context.model.spec.stresses) > 1 and any(r.needs_use for r, _ in _ratios(context)):
        note += " Any other stresses are as in use."
    found = context.derived("life_ratio")
    yield from estimate_table(context, "life_ratios", "Ratio of lives", found, lead, note)
    if tests := context.result.tests:
        columns = ("Groups", "Statistic", "Degrees of freedom", "Chi-square p", "p")
        rows = [
            (context.labels.stress_name(t.stress - 1), t.statistic, t.df, t.p_chi_square, t.p)
            for t in tests
        ]
        note = (
            "A likelihood-ratio test against the same model without that column. With the "
            "bootstrap, p comes from tests simulated with the groups alike."
        )
        yield Table("group_tests", "Do the groups differ?", columns, rows, note)
    yield from context.drawn("The groups", group_plots)


def _group_levels(context: ReportContext) -> Iterator[tuple[int, list[Level]]]:
    """For each column of groups, a level for each group, with any other stresses as in use."""
    model = context.model
    condition = model.use or (model.levels[0] if len(model.spec.stresses) == 1 else None)
    if not context.fitted.estimable or condition is None:
        return
    for k in group_stresses(model.spec):
        names = group_names(k, model.levels)[:_MOST_SHOWN]
        yield k, [condition.with_stress(k, name) for name in names]


def _life_tables(context: ReportContext) -> Iterator[Table]:
    for k, levels in _group_levels(context):
        found = context.fitted.bounds([context.life(level) for level in levels])
        lives = [
            Estimate(
                name="life", label=context.life_name, subject=str(level.stresses[k]), **asdict(life)
            )
            for level, life in zip(levels, found, strict=True)
        ]
        title = f"Life of each group{_elsewhere(context, k, levels[0])}"
        lead: Lead = {"Group": lambda e: e.subject, "Figure": context.label}
        is_cut = len(group_names(k, context.model.levels)) > len(levels)
        note = f"The first {len(levels)} groups." if is_cut else ""
        yield from estimate_table(context, f"life_by_group{k + 1}", title, lives, lead, note)


def group_plots(context: ReportContext) -> Iterator[Plot]:
    for k, levels in _group_levels(context):
        yield from _lives(context, k, levels)
        if len(levels[0].stresses) > 1:  # else these are the curves of the test's own levels
            yield _reliabilities(context, k, levels[:MOST_LEVELS])


def _elsewhere(context: ReportContext, k: int, level: Level) -> str:
    """' at 55 °C': the other stresses."""
    others = [context.labels.stress(j, value) for j, value in enumerate(level.stresses) if j != k]
    return f" at {', '.join(others)}" if others else ""


def _lives(context: ReportContext, k: int, levels: list[Level]) -> Iterator[Plot]:
    lives, places = [context.life(level) for level in levels], np.arange(len(levels), dtype=float)
    series = Series(
        "points", context.life_name, places, context.fitted.estimates(lives), colour=INK
    )
    assert series.y is not None
    if not np.isfinite(series.y).all():
        return
    shown = series.y
    if context.banded:
        lower, upper = np.array([(b.lower, b.upper) for b in context.fitted.bounds(lives)]).T
        label = f"{context.life_name}, {context.bounds_label}"
        series = replace(series, kind="interval", label=label, lower=lower, upper=upper)
        # A very wide bound would squash everything else.
        shown = np.concatenate([shown, lower, upper]).clip(shown.min() / 30, shown.max() * 30)
    units = list(_units(context, levels))
    shown = np.concatenate([shown, *(own.y for own in units if own.y is not None)])
    title = f"{context.life_name} of each group{_elsewhere(context, k, levels[0])}"
    x = Axis(context.labels.stress_name(k), categories=tuple(str(lv.stresses[k]) for lv in levels))
    y = Axis(context.labels.time_axis, "log", time_span(shown, 1.4))
    note = "Groups can differ though their bounds overlap. See the ratio of their lives."
    yield Plot(f"group_lives{k + 1}", title, x, y, (series, *units), note)


def _units(context: ReportContext, levels: list[Level]) -> Iterator[Series]:
    """Beside each group's life, the units that were tested at those very stresses."""
    beside = {level: place + _BESIDE for place, level in enumerate(levels)}
    places = np.array([beside.get(level, np.nan) for level in context.table.levels])
    yield from failure_points(context.failure_times, places, "Failure", 0)
    yield from survivor_points(context.failure_times, places)


def _reliabilities(context: ReportContext, k: int, levels: list[Level]) -> Plot:
    ends = [Quantity("life", level, fraction) for level in levels for fraction in (0.005, 0.99)]
    span = time_span(context.fitted.estimates(ends))
    times = np.geomspace(*span, 160)
    series = tuple(
        Series(
            "line",
            sentence_case(context.labels.stress(k, level.stresses[k])),
            times,
            context.fitted.reliability(level, times),
            colour=colour,
        )
        for colour, level in enumerate(levels)
    )
    title = f"Reliability of each group{_elsewhere(context, k, levels[0])}"
    x = Axis(context.labels.time_axis, "log", span)
    return Plot(f"group_reliability{k + 1}", title, x, RELIABILITY, series)
