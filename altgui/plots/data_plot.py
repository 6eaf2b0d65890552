"""The data as they were typed, with no model: failures and survivors, or measurements."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from altcore.arrays import Array
from altcore.data.checks import Checked
from altcore.data.measurements import NO_LEVEL, MeasurementTable
from altcore.data.sheet import Sheet
from altcore.data.table import LifeTable
from altcore.reporting.elements import GREY, Axis, Plot, Series
from altcore.reporting.labels import Labels, cause_words, sentence_case
from altcore.spec import Model, Stress

_MOST_NAMED_LEVELS = 16
_MOST_COLOURS = 8
_MOST_MEASUREMENTS = 1500
_SAMPLE = "An even sample of the rows"
_MOST_POINTS = 600  # of one series
_LOG_SPAN = 20  # times that span more than this ratio get a log axis
_LANE = 0.3  # how far a point may lie from the middle of its level
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly, so neighbours never cover each other


def data_plot(checked: Checked, model: Model | None = None) -> Plot | None:
    """Of the rows that have no bad cell; None while there are none. `model` may give units."""
    table = checked.good_table
    if table is None:
        return None
    labels = Labels(_named_as(checked.sheet, model or Model()))
    if isinstance(table, MeasurementTable):
        return _measurements(table, labels)
    axis, heights = _heights(table, labels)
    series = tuple(_series(table, heights))
    times = np.concatenate([table.lower.ravel(), table.upper.ravel()])
    times = times[(times > 0) & (times < np.inf)]
    if times.size and times.max() > _LOG_SPAN * times.min():
        across = Axis(labels.time_axis, "log")
    else:
        across = Axis(labels.time_axis, limits=(0, None))
    thinned = any(len(own.y) == _MOST_POINTS for own in series if own.y is not None)
    title = _SAMPLE if thinned else ""
    return Plot("data", title, across, axis, series)


def _measurements(table: MeasurementTable, labels: Labels) -> Plot:
    """Against time, with a colour for each level and a line through each specimen's."""
    order = np.lexsort((table.time, table.specimen))
    thinned = len(order) > _MOST_MEASUREMENTS
    if thinned:
        order = order[np.linspace(0, len(order) - 1, _MOST_MEASUREMENTS).round().astype(int)]
    groups = [("", order, 0)]
    if len(table.levels) <= _MOST_COLOURS:
        named = [(labels.level(level), i, i) for i, level in enumerate(table.levels)]
        named.append(("At the start", NO_LEVEL, GREY))
        groups = [(name, order[table.level[order] == i], colour) for name, i, colour in named]
    series = []
    for name, at, colour in groups:
        x, y = table.time[at], table.value[at]
        if table.specimens_recur and len(at):
            breaks = np.flatnonzero(np.diff(table.specimen[at])) + 1
            path = np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan)
            series.append(Series("line", "", *path, colour=colour, faint=True))
        if len(at):
            series.append(Series("points", name, x, y, colour=colour, rows=table.row[at]))
    name = table.name or "Measurement"
    up = Axis(f"{name} ({table.unit})" if table.unit else name)
    return Plot("data", _SAMPLE if thinned else "", Axis(labels.time_axis), up, tuple(series))


def _named_as(sheet: Sheet, model: Model) -> Model:
    """A column's own name and unit come before the model's."""
    given = chain(model.stresses, repeat(Stress("")))
    stresses = tuple(
        Stress("", unit=column.unit or own.unit, name=column.name or own.name)
        for column, own in zip(sheet.stress_columns, given, strict=False)
    )
    return Model(stresses=stresses, time_unit=sheet.time_unit or model.time_unit)


def _heights(table: LifeTable, labels: Labels) -> tuple[Axis, Array]:
    """A lane for each level, the highest stress on top. Too many for that stand at their stress."""
    count = len(table.levels)
    if count > _MOST_NAMED_LEVELS:
        first = [level.stresses[0] for level in table.levels]
        if all(isinstance(stress, float) for stress in first):
            return Axis(labels.stress_axis(0)), np.array(first)[table.level]
        return Axis("Level, by its place among the counts"), table.level + 1.0
    names = tuple(labels.level(level) for level in reversed(table.levels))
    spread = 2 * _LANE * ((table.row * _GOLDEN) % 1 - 0.5)
    return Axis("", categories=names), count - 1 - table.level + spread


def _series(table: LifeTable, heights: Array) -> Iterator[Series]:
    def points(label: str, chosen: Array, times: Array, colour: int) -> Iterator[Series]:
        at = np.flatnonzero(chosen & (times > 0))
        if len(at) > _MOST_POINTS:
            at = at[np.argsort(times[at])]
            at = at[np.linspace(0, len(at) - 1, _MOST_POINTS).round().astype(int)]
        if not len(at):
            return
        marked = Series("points", label, times[at], heights[at], colour=colour, rows=table.row[at])
        if not table.failures:  # how long they ran is all that there is to see
            yield replace(marked, kind="hinterval", lower=0 * times[at], upper=times[at])
        elif table.paired or colour == GREY or (table.lower[at, 0] == times[at]).all():
            yield marked
        else:  # found at an inspection: a line goes back to when it was last seen running
            yield replace(marked, kind="hinterval", lower=table.lower[at, 0], upper=times[at])

    for member, (lower, upper) in enumerate(zip(table.lower.T, table.upper.T, strict=True)):
        failed = np.isfinite(upper) & (table.count > 0)
        if table.paired:
            yield from points(f"{'XY'[member]} failed", failed, upper, member)
        else:
            for colour, (label, chosen) in enumerate(_by_cause(table)):
                yield from points(label, failed & chosen, upper, colour)
        yield from points("Survived", ~np.isfinite(upper) & (table.count > 0), lower, GREY)
    # Under the failure at which they left, or that would hide them.
    heights = heights + 0.08
    yield from points("Survived", table.removed > 0, table.time, GREY)


def _by_cause(table: LifeTable) -> Iterator[tuple[str, Array]]:
    if not 1 < len(table.causes) <= _MOST_COLOURS:
        yield "Failed", table.failed
        return
    for index, name in enumerate(table.causes):
        yield sentence_case(cause_words(name)), table.cause == index
    yield "Cause unknown", table.cause < 0
