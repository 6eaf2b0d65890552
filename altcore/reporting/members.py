"""What causes and pairs share: the unit's reliability beside that of its parts."""

from collections.abc import Mapping

import numpy as np

from altcore.analysis.curves import life_band
from altcore.models.quantities import Quantity
from altcore.models.structures import UNIT, Target
from altcore.reporting.curves import RELIABILITY, bounded, time_span
from altcore.reporting.elements import INK, Axis, Plot, Series
from altcore.reporting.source import Source


def members_plot(source: Source, name: str, whole: str, parts: Mapping[str, Target]) -> Plot:
    """At use stress; or at the first tested level, where none is given."""
    fitted, use = source.fitted, source.model.use
    level = use or source.table.levels[0]
    ends = fitted.estimates([Quantity("life", level, fraction) for fraction in (0.005, 0.99)])
    late = fitted.estimates([Quantity("life", level, 0.95, target) for target in parts.values()])
    span = time_span(np.append(ends, np.minimum(late, 100 * ends[1])))
    times = np.geomspace(*span, 160)
    series = [
        Series("line", label, times, fitted.reliability(level, times, target), colour=colour)
        for colour, (label, target) in enumerate(parts.items())
    ]
    series.append(Series("line", whole, times, fitted.reliability(level, times), colour=INK))
    if use is not None and source.model.free:
        band = source.remembered(("band", UNIT), lambda: life_band(fitted))
        shade = Series(
            "hband", source.bounds_label, None, 1 - band.fraction, band.lower, band.upper, INK
        )
        series.append(bounded(source, shade))
    where = f" at {source.labels.condition(level)}" if level.stresses else ""
    x = Axis(source.labels.time_axis, "log", span)
    return Plot(name, f"Reliability{where}", x, RELIABILITY, tuple(series))
