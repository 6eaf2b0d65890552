"""Reliability and probability plots: the fitted curves against the data."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from altcore.analysis.curves import Band, life_band
from altcore.arrays import Array
from altcore.data.table import Level
from altcore.inference.quantities import UNIT, Quantity, Target
from altcore.life.nonparametric import StepEstimate
from altcore.reporting.elements import INK, Axis, Plot, Series
from altcore.reporting.results import observed
from altcore.reporting.results.context import ReportContext
from altcore.reporting.scales import SCALES

RELIABILITY = Axis("Reliability", "percent", (-0.02, 1.02))
_CURVE_POINTS = 160
_FEW_STEPS = 12


def bounded(context: ReportContext, band: Series) -> Series:
    """A band; or, where one bound was asked for, a dashed line along it."""
    if context.settings.sides == "both" and not context.bound_only:
        return band
    bound = band.upper if context.settings.sides == "upper" else band.lower
    x, y = (bound, band.y) if band.sideways else (band.x, bound)
    return Series("line", band.label, x, y, colour=band.colour, dashed=True)


def use_band(context: ReportContext) -> Band:
    return context.remembered("band", lambda: life_band(context.fitted))


def band_series(context: ReportContext) -> Series:
    """Bounds on life at use stress, at each fraction failed."""
    band, label = use_band(context), context.bounds_label
    if context.bound_only:  # there is no line of estimates to say where
        label += context.at_use
    return bounded(
        context, Series("hband", label, None, band.fraction, band.lower, band.upper, INK)
    )


def as_reliability(series: Series) -> Series:
    """From a series of the fraction failed."""
    assert series.y is not None
    return replace(series, y=1 - series.y)


def time_span(times: Array, margin: float = 1.25) -> tuple[float, float]:
    usable = times[(times > 1e-100) & (times < 1e100)]
    low, high = (float(usable.min()), float(usable.max())) if usable.size else (1.0, 10.0)
    if high > low:
        margin = min(margin, (high / low) ** 0.15)
    return low / margin, high * margin


class _Curves:
    """The fraction failed against time, at each level and at use."""

    def __init__(self, context: ReportContext, member: int | None = None) -> None:
        self._context, table = context, context.failure_times
        self._member = member
        self._target = UNIT if member is None else Target((member,))
        self._levels = [context.table.levels[i] for i in context.shown_levels]
        self._use = context.model.use if context.result.life else None
        # A member's band would take a bootstrap calibration of its own.
        self._banded = self._use is not None and member is None and context.banded
        self._inspected = table is not None and observed.inspected(table)
        self._estimator = observed.estimator_name(table) if table else "Fitted"
        self.seen = context.remembered(("seen", member), self._observed)

    def _observed(self) -> list[StepEstimate]:
        context = self._context
        table, shown = context.failure_times, context.shown_levels
        if context.model.has_other_causes:
            seen = [observed.first_cause_estimate(context.fitted.table, i) for i in shown]
        elif table and (self._member is not None or observed.first_failures_seen(table)):
            seen = [observed.level_estimate(table, i, self._member) for i in shown]
        else:
            return []
        return [observed.from_new(s, context.fitted, i) for s, i in zip(seen, shown, strict=True)]

    def span(self, low: float, high: float) -> tuple[float, float]:
        """The data, the earliest curve from the fraction `low`, and the use curve up to `high`."""
        context, times = self._context, [estimate.time for estimate in self.seen]
        if not context.bound_only or self._use is None:  # else nothing is drawn of the test
            times.append(context.model.durations[context.shown_levels])
        steady = [Quantity("life", lv, low, self._target) for lv in self._levels if not lv.profile]
        if context.fitted.estimable and steady:
            times.append(context.fitted.estimates(steady).min(keepdims=True))
        if self._use is not None:
            lives = [Quantity("life", self._use, f, self._target) for f in (low, 0.5, high)]
            early, median, late = ends = context.typical(lives)
            if self._banded:
                band = use_band(context)
                wide = np.append(band.lower[band.fraction >= 0.1], band.upper[band.fraction <= 0.9])
                ends = np.append(ends, wide[(wide > 0) & (wide < np.inf)])
            # A long tail or a very wide band must not squash the rest.
            times.append(ends.clip(early / 10, min(10 * late, 100 * median)))
        return time_span(np.concatenate(times))

    def series(self, times: Array, midway: bool) -> Iterator[Series]:
        context, name = self._context, self._estimator
        for colour, level in enumerate(self._levels):
            label = context.labels.level(level) if level.stresses else name
            if context.fitted.estimable and level != self._use:
                end = 1.5 * context.model.durations[context.shown_levels[colour]]
                own = times[times <= end] if level.profile else times
                yield self._line(level, own, label, colour)
            if self.seen and len(self.seen[colour].time):
                seen = self.seen[colour]
                keep = observed.thinned(len(seen.time))
                failed = seen.plotting_positions() if midway else seen.failed
                time, index = seen.time[keep], context.shown_levels[colour]
                rows = observed.rows_failed_at(context.life_table, index, time, self._member)
                yield Series("points", label, time, failed[keep], colour=colour, rows=rows)
                if not midway and len(seen.time) <= _FEW_STEPS and not self._inspected:
                    # Alone, points at the foot of tall steps would all seem to miss the line.
                    first = seen.since or min(times[0], seen.time[0])
                    x, y = np.append(first, seen.time), np.append(seen.initially, failed)
                    yield Series("step", "", x, y, colour=colour, faint=True, name=label)
        if self._use is not None and context.fitted.estimable:
            label = f"Use: {context.labels.use}" if self._use.stresses else "Fitted"
            yield self._line(self._use, times, label, INK)
        if self._banded:
            yield band_series(context)

    def _line(self, level: Level, times: Array, label: str, colour: int) -> Series:
        failed = 1 - self._context.fitted.reliability(level, times, self._target)
        return Series("line", label, times, failed, colour=colour)

    def note(self, points: str) -> str:
        context = self._context
        text = f"Points: {self._estimator} estimates{points}."
        if context.failure_times is None:
            text = "A unit fails when its path reaches the threshold."
        elif not context.failure_times.failures:
            text = "There are no points, since no unit failed."
        elif not self.seen:
            text = "There are no points, since y was not seen for every pair."
        if context.fitted.estimable:
            whole = "least-squares line" if context.result.model.two_stage else "fitted model"
            text += f" Lines: the {whole}."
        if self._banded:
            text += " Read the bounds sideways, as times."
        if context.failure_times:
            text += observed.late_entry_note(context.fitted)
        return text + context.levels_note


def reliability_plots(context: ReportContext) -> Iterator[Plot]:
    if not (context.failure_times or context.has_lives):
        return
    curves = _Curves(context)
    low, high = curves.span(0.01, 0.99)
    axis, times = (
        Axis(context.labels.time_axis, "log", (low, high)),
        np.geomspace(low, high, _CURVE_POINTS),
    )
    if (
        not context.table.stress_count
        and high < 30 * context.model.durations.max()
        and high < 1e3 * low
    ):
        axis, times = Axis(axis.label, limits=(0, high)), np.linspace(0, high, _CURVE_POINTS)
    series = tuple(map(as_reliability, curves.series(times, midway=False)))
    title = context.words.reliability_title
    if series:
        yield Plot("reliability", title, axis, RELIABILITY, series, curves.note(""))


def probability_plots(context: ReportContext) -> Iterator[Plot]:
    """One for each member of a pair, since it is they that have the named distribution."""
    for member in context.words.seen_members:
        curves = _Curves(context, member)
        positions = np.concatenate([[0.5], *(seen.plotting_positions() for seen in curves.seen)])
        low, high = fraction_limits(context, positions)
        span = curves.span(low, 0.9)
        series = tuple(curves.series(np.geomspace(*span, _CURVE_POINTS), midway=True))
        paper, title = probability_paper(context, member)
        x = Axis(context.labels.time_axis, "log", span)
        y = Axis("Fraction failed", paper, (low, high))
        note = curves.note(
            "" if observed.inspected(context.life_table) else ", halfway up each step"
        )
        whose = "" if member is None else context.model.members[member]
        if series:
            name = f"probability_{whose}".rstrip("_")
            yield Plot(name, f"{title}: member {whose}" if whose else title, x, y, series, note)


def fraction_limits(context: ReportContext, positions: Array) -> tuple[float, float]:
    """Of a probability axis that holds these points, and the fractions that were asked for."""
    positions = np.append(positions[positions < 1 - 1e-9], 0.5)
    low = min(0.007, 0.7 * positions.min(), 0.7 * min(context.settings.life))
    return low, max(0.993, 1 - 0.7 * (1 - positions.max()))


def probability_paper(context: ReportContext, member: int | None) -> tuple[str, str]:
    """The distribution's own paper if it has one; else Weibull's, on which its lines curve."""
    lifetimes = context.model.lifetimes
    distribution = lifetimes[min(member or 0, len(lifetimes) - 1)].distribution
    if distribution.name in SCALES:
        return distribution.name, f"{distribution.label} probability plot"
    return "weibull", "Probability plot (Weibull scale)"
