"""A degradation test as the estimators see it: its likelihood, and how it is run again."""

from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np

from altcore.arrays import Array
from altcore.data.measurements import MeasurementTable
from altcore.data.table import Level
from altcore.degradation.clusters import Clusters, OwnLines, Readings
from altcore.degradation.crossing import Crossing
from altcore.degradation.equations import PathEquations
from altcore.degradation.path_model import Path, PathModel, as_jets
from altcore.degradation.random_rate import log_integral
from altcore.inference.chunks import CHUNK_CELLS
from altcore.inference.functions import LOG_ROOT_TWO_PI, exp, log
from altcore.inference.jet import NOT_WANTED, Derivatives, Jet, Number, value_of
from altcore.inference.quantities import Quantity, Target
from altcore.inference.space import Space
from altcore.models.stress_model import StressProblem
from altcore.progress import checkpoint

_MOST_CELLS = 500_000  # measurements times data sets, at a time


class PathProblem(StressProblem):
    """The log-likelihood is that of the measurements themselves, whatever the response."""

    space: PathModel

    def __init__(self, model: PathModel, table: MeasurementTable) -> None:
        form = model.form
        self.clusters = Clusters(table, form.repeated, model.reference_time)
        self._follow(model)
        # h(t) at each distinct time, where each specimen's own line can be found once for all.
        self._fixed_h: Array | None = None
        if form.log_time:
            self._fixed_h = self.clusters.log_times
        elif form.repeated and not self._free.exponent:
            self._fixed_h = self.clusters.powers(Path(*self._offset[0]).exponent)
        self.rows = len(table.time) if form.repeated else len(self.clusters)
        self.readings, self.sets = self._summed(form.response(table.value)[:, None]), 1

    def _follow(self, model: PathModel) -> None:
        self.space = model
        self._rows, self._offset = model.predictors(model.levels)
        self._free = Path(*np.any(self._rows, axis=(0, 2)).tolist())
        self._varies = (self._rows != self._rows[0]).any(axis=(0, 2))
        self._varies |= (self._offset != self._offset[0]).any(axis=0)

    def under(self, space: Space) -> Self:
        assert isinstance(space, PathModel)
        other = copy(self)
        other._follow(space)
        return other

    def _with(self, readings: Readings) -> Self:
        other = copy(self)
        other.readings, other.sets = readings, readings.mean.shape[1]
        return other

    def take(self, sets: Array) -> Self:
        return self._with(self.readings.take(sets))

    def starts(self) -> Array:
        return self.space.guess[None]

    def equations(self, wanted: Sequence[Quantity]) -> PathEquations:
        return PathEquations(self.space, wanted)

    def log_survival(self, level: Level, log_times: Array, target: Target, theta: Array) -> Array:
        model = self.space
        path = Path(*(field[0] for field in model.path(theta, [level])))
        crossing, changes = Crossing.of(model, path), path.log_change_by(log_times - model.log_time)
        return np.array([crossing.log_survival(change) for change in changes])

    def events(self) -> Array:
        form, clusters = self.space.form, self.clusters
        independent = len(clusters) if form.repeated or form.random_start else clusters.count.sum()
        return np.full((1, self.sets), independent)

    def identified(self) -> Array:
        """Whether the levels can tell the free slopes apart."""
        rows = self._rows[:, Path._fields.index("log_factor"), self.space.roles == "slope"]
        apart = not rows.size or np.linalg.matrix_rank(rows, 1e-8) == rows.shape[1]
        return np.full(self.sets, apart)

    def work(self) -> int:
        return self.rows * 2 + len(self.clusters) * (len(self.space.free) + 2) ** 2 * 3

    # The likelihood.

    def __call__(self, theta: Array, sets: Array | None = None, order: int = 2) -> Derivatives:
        batch, size = theta.shape
        if sets is None or self.sets == 1:
            sets = np.arange(batch) % self.sets
        value = np.empty(batch)
        gradient = np.zeros((batch, size)) if order else NOT_WANTED
        hessian = np.zeros((batch, size, size)) if order == 2 else NOT_WANTED
        at_once = max(1, min(CHUNK_CELLS // len(self.clusters), _MOST_CELLS // self.rows))
        for first in range(0, batch, at_once):
            checkpoint()
            part = slice(first, first + at_once)
            readings = self.readings.take(sets[part])
            terms = self.terms(self._path(theta[part], order), readings)
            value[part] = value_of(terms).sum(axis=0) + readings.log_jacobian[0]
            if isinstance(terms, Jet):
                self._add_derivatives(terms, gradient[part], hessian[part])
        return Derivatives(value, gradient, hessian)

    def _path(self, theta: Array, order: int = 0) -> Path:
        """Each field is (clusters, batch), or has one row if it is the same for all."""
        values = (self._rows @ theta.T + self._offset[:, :, None]).swapaxes(0, 1)
        level = self.clusters.level
        own = [
            v[level] if varies else v[:1] for v, varies in zip(values, self._varies, strict=True)
        ]
        return Path(*as_jets(own, self._free, order))

    def _add_derivatives(self, terms: Jet, gradient: Array, hessian: Array) -> None:
        def by_level(derivative: Array) -> Array:
            whole = np.broadcast_to(derivative, terms.value.shape)
            return np.add.reduceat(whole, self.clusters.first_of_level).T

        for k, derivative in terms.first.items():
            gradient += by_level(derivative) @ self._rows[:, k]
        for (i, j), derivative in (terms.second or {}).items():
            outer = self._rows[:, i, :, None] * self._rows[:, j, None, :]
            if i != j:
                outer = outer + outer.swapaxes(1, 2)
            hessian += (by_level(derivative) @ outer.reshape(len(outer), -1)).reshape(hessian.shape)

    def terms(self, path: Path, readings: Readings) -> Number:
        """The log-likelihood of each cluster's responses."""
        if not self.space.form.repeated:
            miss = readings.mean - self._batch_means(path)
            return self._normal(path, path.start_spread, readings.scatter, miss)
        lines, direction = self._own_lines(path, readings), self.space.direction
        if not self.space.form.log_time:
            return self._with_random_rate(path, lines, readings.mean)
        tilt = direction * lines.slope - path.exponent
        scatter = lines.scatter + lines.spread_h * (tilt * tilt)
        miss = direction * readings.mean - path.log_change_by(lines.mean_h)
        return self._normal(path, path.rate_spread, scatter, miss)

    def _batch_means(self, path: Path) -> Number:
        clusters = self.clusters
        change = exp(path.log_change_by(clusters.log_times[clusters.some_time]))
        return path.start + change * (self.space.direction * clusters.begun[clusters.some_time])

    def _own_lines(self, path: Path, readings: Readings) -> OwnLines:
        if self._fixed_h is None:
            return self.clusters.lines(self.clusters.powers(path.exponent), readings.deviations)
        mean, spread = self.clusters.mean_and_spread(self._fixed_h)
        return OwnLines(mean, spread, readings.slope, readings.scatter)

    def _normal(self, path: Path, shift: Number, scatter: Number, miss: Number) -> Number:
        """Of a cluster that shares a normal shift: `miss` is its mean residual, and `scatter` is
        the sum of squares about that.
        """
        n, variance = self.clusters.count, exp(2 * path.log_noise)
        of_mean = variance + shift * shift * n
        squares = scatter / variance + miss * miss * (n / of_mean)
        return -0.5 * (squares + log(of_mean)) - (path.log_noise * (n - 1) + n * LOG_ROOT_TWO_PI)

    def _with_random_rate(self, path: Path, lines: OwnLines, mean: Array) -> Number:
        """A specimen's slope and its height each tell of its rate. Their weighted mean goes into
        the integral, and what they disagree by is normal (Lu and Meeker 1993 give the model).
        """
        direction, n, variance = self.space.direction, self.clusters.count, exp(2 * path.log_noise)
        slope, height = lines.slope * direction, (mean - path.start) * direction
        of_slope = lines.spread_h / variance
        of_height = lines.mean_h * (n / (variance + path.start_spread * path.start_spread * n))
        # A specimen that was read only at time 0 says nothing of its rate.
        precision = of_slope + of_height * lines.mean_h + 1e-60
        rate = (of_slope * slope + of_height * height) / precision
        tilt = slope - rate
        scatter = lines.scatter + lines.spread_h * (tilt * tilt)
        rest = self._normal(path, path.start_spread, scatter, height - rate * lines.mean_h)
        return rest + log_integral(precision, rate, path.log_change_by(0.0), path.rate_spread)

    # The test run again, with the same specimens read at the same times.

    def _summed(self, responses: Array) -> Readings:
        clusters, none = self.clusters, np.empty((0, responses.shape[1]))
        mean = clusters.total(responses) / clusters.count
        deviations, jacobian = responses - mean[clusters.of_row], self._log_jacobian(mean)
        if not self.space.form.repeated:
            return Readings(mean, clusters.total(deviations**2), none, none, jacobian)
        if self._fixed_h is None:
            return Readings(mean, none, none, deviations, jacobian)
        lines = clusters.lines(self._fixed_h, deviations)
        return Readings(mean, lines.scatter, lines.slope, none, jacobian)

    def _log_jacobian(self, mean: Array) -> Array:
        total = self.clusters.count.T @ mean
        return -total if self.space.form.logged else np.zeros_like(total)

    def repeats(self, theta: Array, count: int, rng: np.random.Generator) -> Self:
        theta = np.repeat(theta, count, axis=0)
        if self.space.form.repeated:
            return self._with(self._summed(self.simulate(theta, rng)))
        # A batch's mean and its sum of squares can be drawn without its specimens.
        path, n = self._path(theta), self.clusters.count
        shape, variance = (len(n), len(theta)), np.exp(2 * path.log_noise)
        error = np.sqrt(path.start_spread**2 + variance / n) * rng.standard_normal(shape)
        mean, none = self._batch_means(path) + error, np.empty((0, len(theta)))
        scatter = variance * rng.gamma((n - 1) / 2, 2.0, shape)
        return self._with(Readings(mean, scatter, none, none, self._log_jacobian(mean)))

    def simulate(self, theta: Array, rng: np.random.Generator) -> Array:
        """The response in every row: (rows, batch)."""
        clusters, path, direction = self.clusters, self._path(theta), self.space.direction
        start, rate = rng.standard_normal((2, len(clusters), len(theta)))
        log_rate = (path.log_change_by(0.0) + path.rate_spread * rate)[clusters.of_row]
        log_change = log_rate + path.exponent * clusters.log_times[clusters.time_of_row]
        noise = np.exp(path.log_noise) * rng.standard_normal(log_change.shape)
        if self.space.form.log_time:
            return direction * log_change + noise
        change = direction * np.exp(log_change) * clusters.begun[clusters.time_of_row]
        return (path.start + path.start_spread * start)[clusters.of_row] + change + noise
