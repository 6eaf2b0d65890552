"""Measurements in clusters that are independent of one another: specimens, or batches.

A few sums over each cluster hold all that the likelihood needs, so that a refit costs little.
"""

from dataclasses import dataclass, fields

import numpy as np

from altcore.arrays import Array
from altcore.data.measurements import MeasurementTable
from altcore.inference.functions import exp
from altcore.inference.jet import Jet, Number, value_of


class Clusters:
    """When and at what level each cluster was read. They are in order of level.

    A batch is all the specimens of one level and time. Those of time 0 had no stress, and so are
    one batch. Times are over the reference time.
    """

    def __init__(self, table: MeasurementTable, repeated: bool, reference_time: float) -> None:
        from scipy.sparse import csr_array  # which a life test should not wait for

        if repeated:
            level = np.zeros(table.specimen.max() + 1, dtype=int)
            np.maximum.at(level, table.specimen, table.level)
            keys = np.stack([level[table.specimen], table.specimen], axis=1)
        else:
            keys = np.stack([np.where(table.time > 0, table.level, 0), table.time], axis=1)
        distinct, of_row = np.unique(keys, axis=0, return_inverse=True)
        self.of_row, self.level = of_row.ravel(), distinct[:, 0].astype(int)
        self.first_of_level = np.searchsorted(self.level, np.arange(len(table.levels)))
        self.count = np.bincount(self.of_row).astype(float)[:, None]

        times, self.time_of_row = np.unique(table.time / reference_time, return_inverse=True)
        # The log of time 0 is never used: `begun` is 0 there.
        self.log_times = np.log(np.where(times > 0, times, 1.0))[:, None]
        self.begun = (times > 0).astype(float)[:, None]
        self.some_time = np.zeros(len(self.level), dtype=int)  # for a batch, its time
        self.some_time[self.of_row] = self.time_of_row
        rows, ones = np.arange(len(self.of_row)), np.ones(len(self.of_row))
        self._members = csr_array((ones, (self.of_row, rows)))
        self._readings = csr_array((ones, (self.of_row, self.time_of_row)))
        self._several_times = (np.diff(self._readings.indptr) > 1).astype(float)[:, None]

    def __len__(self) -> int:
        return len(self.level)

    def powers(self, exponent: Number) -> Number:
        """h(t) at each distinct time."""
        return exp(exponent * self.log_times) * self.begun

    def total(self, by_row: Array) -> Array:
        return np.asarray(self._members @ by_row)

    def mean_and_spread(self, h: Number) -> tuple[Number, Number]:
        """Of a function of time over each cluster: its mean, and its sum of squares about that."""
        total, squares = (_applied(self._readings.__matmul__, x) for x in (h, h * h))
        mean = total / self.count
        return mean, (squares - total * mean) * self._several_times

    def lines(self, h: Number, deviations: Array) -> "OwnLines":
        """`deviations` is (rows, sets): each response less the mean of its cluster."""
        mean, spread = self.mean_and_spread(h)
        cross = _applied(lambda own: self.total(own[self.time_of_row] * deviations), h)
        slope = cross * self._several_times / (spread + (1 - self._several_times))
        # From the residuals themselves: a difference of sums loses the digits of precise data.
        centred = value_of(h)[self.time_of_row] - value_of(mean)[self.of_row]
        scatter = self.total((deviations - value_of(slope)[self.of_row] * centred) ** 2)
        explained = slope * cross
        return OwnLines(mean, spread, slope, value_of(explained) - explained + scatter)


def _applied(linear: Number, x: Number) -> Number:
    return x.map(linear) if isinstance(x, Jet) else linear(x)


@dataclass(frozen=True, eq=False)
class OwnLines:
    """Each specimen's least-squares line of its response on h(t)."""

    mean_h: Number
    spread_h: Number
    slope: Number
    scatter: Number  # the sum of squares about the line


@dataclass(frozen=True, eq=False)
class Readings:
    """One data set or several, which run along the last axis. What a model has no use for has no
    rows: only an exponent that is being estimated needs every measurement.
    """

    mean: Array  # of each cluster's responses
    scatter: Array  # their sum of squares about that mean, or about the specimen's own line
    slope: Array  # of that line
    deviations: Array  # each response less the mean of its cluster
    log_jacobian: Array  # (1, sets): turns a density of responses into one of measurements

    def take(self, sets: Array) -> "Readings":
        return Readings(*(getattr(self, field.name)[:, sets] for field in fields(self)))
