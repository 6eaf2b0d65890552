"""The units of a test, as points on a plot that has time upward.

`places` has where each level of the table stands across the plot, or NaN if it is not shown.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from altcore.arrays import Array
from altcore.data.table import LifeTable
from altcore.reporting.elements import GREY, Series
from altcore.reporting.results.observed import thinned

_MOST_POINTS = 300
_SURVIVORS = "Last survivors"


def failure_points(
    table: LifeTable | None, places: Array, label: str, colour: int
) -> Iterator[Series]:
    if table is not None:
        failed = np.flatnonzero(table.failed & (table.count > 0))
        style = Series("points", label, colour=colour)
        yield from _points(style, table, failed, places, table.upper.min(axis=1))


def survivor_points(table: LifeTable | None, places: Array, whose: str = "") -> Iterator[Series]:
    """For each level that has any, those that ran longest."""
    if table is not None:
        left = np.flatnonzero((~table.failed | (table.removed > 0)) & (table.time > 0))
        longest_first = left[np.argsort(-table.time[left], kind="stable")]
        last = longest_first[np.unique(table.level[longest_first], return_index=True)[1]]
        name = f"{_SURVIVORS}: {whose}" if whose else ""
        style = Series("points", _SURVIVORS, colour=GREY, name=name)
        yield from _points(style, table, last, places, table.time)


def _points(
    style: Series, table: LifeTable, chosen: Array, places: Array, time: Array
) -> Iterator[Series]:
    chosen = chosen[~np.isnan(places[table.level[chosen]])]
    chosen = chosen[np.argsort(time[chosen])[thinned(len(chosen), _MOST_POINTS)]]
    if len(chosen):
        x, rows = places[table.level[chosen]], table.row[chosen]
        yield replace(style, x=x, y=time[chosen], rows=rows, time_upward=True)
