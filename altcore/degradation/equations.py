"""Lives, reliabilities and the other figures of a degradation model, as functions of θ."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from altcore.arrays import Array
from altcore.data.table import Level
from altcore.degradation.crossing import Crossing, log_distance
from altcore.degradation.form import Threshold
from altcore.degradation.path_model import Path, PathModel, as_jets
from altcore.degradation.quantities import ThermalIndex
from altcore.inference.chunks import CHUNK_CELLS
from altcore.inference.equations import Equations, Family
from altcore.inference.functions import exp, log
from altcore.inference.jet import Jet, Number, value_of, where
from altcore.inference.quantities import Quantity
from altcore.models.relationships import KELVIN_PER_EV, from_kelvin, to_kelvin


class _OnPath(Family):
    """Functions of the path at some levels. Predictors after the path's own are `more`."""

    chunk = CHUNK_CELLS // 8

    def __init__(self, model: PathModel, quantities: Sequence[Quantity]) -> None:
        self.model = model
        self.argument = np.array([q.argument for q in quantities])
        self.age = np.array([q.age for q in quantities])
        self.rows, self.offset = self._predictors(quantities)
        self.directions = self.rows[:, 0] * (model.roles == "centre")
        self._free = np.any(self.rows, axis=(0, 2)).tolist()

    def _predictors(self, quantities: Sequence[Quantity]) -> tuple[Array, Array]:
        return self.model.predictors([q.level or Level() for q in quantities])

    def formula(self, values: Array, which: Array, order: int) -> Number:
        numbers, own = as_jets(list(values), self._free, order), len(Path._fields)
        return self.of(Path(*numbers[:own]), which, *numbers[own:])

    @abstractmethod
    def of(self, path: Path, which: Array, *more: Number) -> Number: ...

    def log_change(self, path: Path, time: Array) -> Number:
        return path.log_change_by(np.log(time) - self.model.log_time)


class _Lives(_OnPath):
    explicit = False

    def __init__(self, model: PathModel, quantities: Sequence[Quantity]) -> None:
        super().__init__(model, quantities)
        if model.form.random_start or not model.form.repeated:
            # No change in the rate can help a specimen that starts beyond the threshold.
            self.directions = np.zeros_like(self.directions)

    def equation(self, theta: Array, psi: Array, which: Array, order: int) -> Number:
        path = Path(*as_jets(list(self.predictors(theta, which)), self._free, order))
        return self._excess(path, psi, which)

    def psi_slope(self, theta: Array, psi: Array, which: Array) -> Array:
        path = Path(*self.predictors(theta, which))
        return self._excess(path, Jet.variable(psi, 0, 1), which).first[0]

    def _excess(self, path: Path, log_time: Number, which: Array) -> Number:
        a = path.log_change_by(log_time - self.model.log_time)
        return Crossing.of(self.model, path).excess(a, self.argument[which])

    def of(self, path: Path, which: Array, *more: Number) -> Number:
        needed = Crossing.of(self.model, path).quantile(self.argument[which])
        return path.log_time_to(needed) + self.model.log_time


class _Reliabilities(_OnPath):
    def of(self, path: Path, which: Array, *more: Number) -> Number:
        so_far = self.log_change(path, self.argument[which])
        return Crossing.of(self.model, path).log_hazard_so_far(so_far)


class _MeanLives(_OnPath):
    chunk = CHUNK_CELLS // 32

    def of(self, path: Path, which: Array, *more: Number) -> Number:
        moment = Crossing.of(self.model, path).log_moment(1 / path.exponent)
        return path.log_time_to(0.0) + moment + self.model.log_time


class _Unsteered(_OnPath):
    """These do not rise steadily with the change, so that direction is no use for holding them."""

    def __init__(self, model: PathModel, quantities: Sequence[Quantity]) -> None:
        super().__init__(model, quantities)
        self.directions = np.zeros_like(self.directions)


class _Hazards(_Unsteered):
    def of(self, path: Path, which: Array, *more: Number) -> Number:
        crossing, time = Crossing.of(self.model, path), self.argument[which]
        a = self.log_change(path, time)
        so_far = crossing.log_hazard_so_far(a)
        hazard = so_far + log(crossing.steepness(a) * path.exponent) - np.log(time)
        return where(np.isinf(value_of(so_far)), so_far, hazard)


class _Conditional(_Unsteered):
    def of(self, path: Path, which: Array, *more: Number) -> Number:
        crossing, age = Crossing.of(self.model, path), self.age[which]
        so_far = where(age > 0, crossing.log_survival(self.log_change(path, age)), 0.0)
        later = self.log_change(path, age + self.argument[which])
        return log(so_far - crossing.log_survival(later))


class _Medians(_OnPath):
    """The response of the median specimen."""

    def of(self, path: Path, which: Array, *more: Number) -> Number:
        time, direction = self.argument[which], self.model.direction
        a = self.log_change(path, np.where(time > 0, time, 1.0))
        if self.model.form.log_time:
            return a * direction
        return path.start + exp(a) * np.where(time > 0, direction, 0.0)


class _Rates(_OnPath):
    """R: the median change in the response by time 1."""

    def of(self, path: Path, which: Array, *more: Number) -> Number:
        return path.log_change_by(-self.model.log_time)


class _LifeRatios(_Unsteered):
    def _predictors(self, quantities: Sequence[Quantity]) -> tuple[Array, Array]:
        rows, offset = super()._predictors(quantities)
        others = [q.reference or Level() for q in quantities]
        other_rows, other_offset = self.model.predictors(others)
        return (
            np.concatenate([rows, (rows - other_rows)[:, :2]], axis=1),
            np.concatenate([offset, (offset - other_offset)[:, :2]], axis=1),
        )

    def of(self, path: Path, which: Array, *more: Number) -> Number:
        more_change, more_factor = more
        return more_factor - more_change / path.exponent


class _RateSlopes(_Unsteered):
    """The effect on the rate of the term numbered `argument`: that on life, times the exponent."""

    def _predictors(self, quantities: Sequence[Quantity]) -> tuple[Array, Array]:
        model = self.model
        rows, offset = model.predictors([model.levels[0] for _ in quantities])
        slopes = [model.linear(model.parameters[1 + int(q.argument)]) for q in quantities]
        return (
            np.concatenate([rows, np.array([[row] for row, _ in slopes])], axis=1),
            np.concatenate([offset, np.array([[own] for _, own in slopes])], axis=1),
        )

    def of(self, path: Path, which: Array, *more: Number) -> Number:
        return more[0] * path.exponent


class _ThermalIndices(_OnPath):
    """The path is that of `level`. One more predictor is the log life factor's slope in x."""

    def _predictors(self, quantities: Sequence[Quantity]) -> tuple[Array, Array]:
        model, levels = self.model, [q.level or Level() for q in quantities]
        k = temperature_of(model)
        assert k is not None
        assert isinstance(quantities[0], ThermalIndex)
        self._threshold = Threshold(quantities[0].retention, of_start=True)
        self._relationship = model.regression.relationships[k]
        self._unit = model.regression.units[k]
        given = np.array([level.stresses[k] for level in levels], dtype=float)
        self._kelvin = to_kelvin(given, self._unit)
        warmer = [lv.with_stress(k, s + 10) for lv, s in zip(levels, given.tolist(), strict=True)]
        (rows, offset), (warm_rows, warm_offset) = map(model.predictors, (levels, warmer))
        step = self._relationship.x(given + 10, self._unit) - KELVIN_PER_EV / self._kelvin
        return (
            np.concatenate([rows, (warm_rows - rows)[:, 1:2] / step[:, None, None]], axis=1),
            np.concatenate([offset, (warm_offset - offset)[:, 1:2] / step[:, None]], axis=1),
        )

    def of(self, path: Path, which: Array, *more: Number) -> Number:
        known = self._kelvin[which]
        excess = self.log_change(path, self.argument[which])
        excess = excess - log_distance(self.model, path, self._threshold)
        per_x = more[0] * path.exponent * KELVIN_PER_EV
        kelvin = 1 / (1 / known + excess / per_x)
        # Eyring's further factor of kelvin is so weak that substitution settles it.
        for _ in range(12 if self._relationship.fixed_term(known).any() else 0):
            kelvin = 1 / (1 / known + (excess + log(kelvin / known)) / per_x)
        exists = (value_of(kelvin) > 0) & (value_of(per_x) > 0)
        return where(exists, from_kelvin(kelvin, self._unit), np.nan)


def temperature_of(model: PathModel) -> int | None:
    """Which stress is the temperature, if exactly one is."""
    found = [k for k, r in enumerate(model.regression.relationships) if r.needs_temperature]
    return found[0] if len(found) == 1 else None


_FAMILIES: dict[str, type[_OnPath]] = {
    "life": _Lives,
    "reliability": _Reliabilities,
    "failure_rate": _Reliabilities,  # it has the same ψ
    "mean_life": _MeanLives,
    "hazard": _Hazards,
    "conditional_reliability": _Conditional,
    "median_response": _Medians,
    "rate": _Rates,
    "life_ratio": _LifeRatios,
    "rate_slope": _RateSlopes,
    "thermal_index": _ThermalIndices,
}


class PathEquations(Equations):
    space: PathModel

    def _family_for(self, alike: Sequence[Quantity]) -> Family:
        return _FAMILIES[alike[0].kind](self.space, alike)
