"""Two analyses of one test, on one plot."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from altcore.reporting.elements import INK, OTHER, Axis, Element, Gallery, Plot, Report, Series
from altcore.reporting.labels import counted, sentences


@dataclass(frozen=True)
class Overlay:
    name: str  # of the analysis that it is laid over
    other: Report
    other_name: str


def overlaid(plot: Plot, overlay: Overlay) -> Plot:
    """With the other analysis's curve at use stress and its bounds, or a note that it has none."""
    lacking = f"“{overlay.other_name}” has no curve for this plot, in these units."
    return _with_curve(plot, overlay) or replace(plot, note=lacking)


def overlaid_report(report: Report, overlay: Overlay) -> Report:
    """On every plot that both have. The summary says what the other is, and what it found."""

    def on_plot(plot: Plot) -> Plot:
        return _with_curve(plot, overlay) or plot

    def on(element: Element) -> Element:
        if isinstance(element, Gallery):
            return replace(element, plots=tuple(map(on_plot, element.plots)))
        return on_plot(element) if isinstance(element, Plot) else element

    if report.summary is None:
        return report
    plots = tuple(map(on_plot, report.summary.plots))
    return replace(
        report,
        summary=replace(report.summary, plots=plots, overlay=_in_words(overlay)),
        sections=tuple(replace(s, elements=tuple(map(on, s.elements))) for s in report.sections),
    )


def _in_words(overlay: Overlay) -> str:
    other, count = overlay.other, len(overlay.other.warnings)
    answer = other.summary.answer if other.summary else other.headline
    bounds = f"{other.summary.bounds}." if other.summary and other.summary.bounds else ""
    warned = f"Its own report has {counted(count, 'warning')}." if count else ""
    found = sentences(f"Overlaid in purple, “{overlay.other_name}”:", answer, bounds, warned)
    return f"{found}\n{other.detail}"


def _with_curve(plot: Plot, overlay: Overlay) -> Plot | None:
    """Series hold data values, so the two need not be on the same probability paper."""
    alike = (p for p in overlay.other.plots if p.name == plot.name and _same_axes(p, plot))
    match = next(alike, None)
    theirs = [series for series in match.series if _is_answer(series)] if match else []
    if match is None or not theirs:
        return None
    own = _named(plot.series, overlay.name)
    added = [replace(series, colour=OTHER) for series in _named(theirs, overlay.other_name)]
    x, y = _covering(plot.x, match.x), _covering(plot.y, match.y)
    return replace(plot, x=x, y=y, series=(*own, *added))


def _same_axes(a: Plot, b: Plot) -> bool:
    """A label holds the unit."""
    pairs = (a.x, b.x), (a.y, b.y)
    return all(p.label == q.label and p.categories == q.categories for p, q in pairs)


def _is_answer(series: Series) -> bool:
    return series.colour == INK and series.kind not in ("points", "vline")


def _named(series: Sequence[Series], analysis: str) -> list[Series]:
    """A curve and its bounds share one entry in the legend."""
    curve = next((own.label for own in series if _is_answer(own) and own.label), "")
    return [
        replace(own, label=f"{analysis}: {curve}", name=f"{analysis}: {own.label or own.name}")
        if _is_answer(own)
        else own
        for own in series
    ]


def _covering(axis: Axis, other: Axis) -> Axis:
    (low, high), (other_low, other_high) = axis.limits, other.limits
    if low is None or high is None or other_low is None or other_high is None:
        return axis
    return replace(axis, limits=(min(low, other_low), max(high, other_high)))
