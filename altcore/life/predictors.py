"""The few numbers that a row's formula needs, each linear in θ: log scales, shapes, dependence."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

import numpy as np

from altcore.arrays import Array
from altcore.data.table import Level
from altcore.inference.chunks import CHUNK_CELLS
from altcore.inference.jet import Jet, Number
from altcore.life.exposure import Exposure, History
from altcore.life.life_model import LifeModel
from altcore.life.lifetime import HAZARD_FACTOR, SCALE, SUSCEPTIBLE, Lifetime
from altcore.life.margins import Margin
from altcore.life.observations import history_key, history_of
from altcore.life.structures import Structure
from altcore.progress import checkpoint

_HISTORY_SLOPE = "history_slope"  # the b of the stress that changes with time


class Predictors:
    """At some levels, or at the tested ones. `rows` is (levels, predictors, p).

    `places` says where each lifetime's predictors are along the second axis, by their names.
    """

    def __init__(self, model: LifeModel, levels: Sequence[Level] | None = None) -> None:
        self.model = model
        self.levels = model.levels if levels is None else tuple(levels)
        self.follows_history = any(level.profile for level in self.levels) and any(
            life.regression.follows_history for life in model.lifetimes
        )
        columns: list[tuple[Array, Array | float]] = []
        self.places: list[dict[str, int]] = []
        for life in model.lifetimes:
            named = self._columns(life, as_tested=levels is None)
            self.places.append({name: k for k, name in enumerate(named, len(columns))})
            columns += named.values()
        self.scales = [places[SCALE] for places in self.places]
        self._dependence = range(len(columns), len(columns) + len(model.dependence))
        columns += [(np.eye(model.size)[i], 0.0) for i in model.dependence]

        natural = np.empty((len(self.levels), len(columns), model.size))
        self.offset = np.empty(natural.shape[:2])
        for k, (rows, offset) in enumerate(columns):
            natural[:, k], self.offset[:, k] = rows, offset
        self.offset += natural @ model.origin
        self.rows = natural @ model.basis
        self.is_free: list[bool] = np.asarray(self.rows.any(axis=(0, 2))).tolist()
        self.varies = (
            (self.rows != self.rows[0]).any(axis=(0, 2))
            | (self.offset != self.offset[0]).any(axis=0)
        ).tolist()

    def _columns(self, life: Lifetime, *, as_tested: bool) -> dict[str, tuple[Array, Array]]:
        """Each of a lifetime's predictors, as rows over the whole vector and an offset."""
        found = {}
        for name, placed in life.predictors.items():
            predictor = placed.predictor
            design = (predictor.design_as_tested if as_tested else predictor.design)(self.levels)
            rows = np.zeros((len(self.levels), self.model.size))
            rows[:, placed.place] = design.rows
            found[name] = rows, design.offset
            if name == SCALE and self.follows_history:
                slopes = self.model.embed(life, design.history_rows)
                found[_HISTORY_SLOPE] = slopes, np.zeros(len(self.levels))
        return found

    def values(self, theta: Array) -> Array:
        """(levels, predictors, batch)."""
        levels, count, size = self.rows.shape
        flat = self.rows.reshape(levels * count, size) @ theta.T
        return flat.reshape(levels, count, -1) + self.offset[:, :, None]

    def structure(
        self, values: Sequence[Array], history: History | None, order: int = 0
    ) -> Structure:
        """The model with these predictors, as jets if derivatives are wanted."""
        numbers: list[Number] = [
            Jet.variable(v, k, order) if order and self.is_free[k] else v
            for k, v in enumerate(values)
        ]
        model = self.model
        margins = [
            _margin(life, {name: numbers[k] for name, k in places.items()}, history)
            for life, places in zip(model.lifetimes, self.places, strict=True)
        ]
        dependence = [numbers[k] for k in self._dependence]
        dependence = model.structure.working_dependence(model.copula, dependence)
        return model.structure(margins, model.copula, dependence)

    def at(self, theta: Array, level: int = 0) -> Structure:
        """The model at one level, for a θ or a batch of them along the last axis."""
        values = self.rows[level] @ np.atleast_2d(theta).T + self.offset[level, :, None]
        history = history_of(self.levels, np.array([level])) if self.follows_history else None
        return self.structure(list(values), history)

    def by_row(self, theta: Array, level: Array, sets: int) -> Iterator[tuple[Array, Structure]]:
        """Chunks of rows, each with the model at those rows' levels, for times (rows, sets)."""
        values, levels = self.values(theta), self.levels
        keys: dict[Hashable, int] = {}
        history = np.array([keys.setdefault(history_key(lv), len(keys)) for lv in levels])[level]
        size = max(1, 4 * CHUNK_CELLS // sets)
        for key in np.unique(history):
            alike = np.flatnonzero(history == key)
            for rows in np.split(alike, range(size, len(alike), size)):
                checkpoint()
                own = [
                    values[level[rows], k] if varies else values[:1, k]
                    for k, varies in enumerate(self.varies)
                ]
                past = history_of(levels, level[rows, None]) if self.follows_history else None
                yield rows, self.structure(own, past)


def _margin(life: Lifetime, named: Mapping[str, Number], history: History | None) -> Margin:
    regression, exposure = life.regression, None
    if history is not None and regression.follows_history:
        relationship, unit = regression.relationships[0], regression.units[0]
        exposure = Exposure(history, relationship, unit, named[_HISTORY_SLOPE])
    return Margin(
        distribution=life.distribution,
        shapes=[named[shape.name] for shape in life.distribution.shapes],
        log_scale=named[SCALE],
        exposure=exposure,
        log_hazard_factor=named.get(HAZARD_FACTOR),
        susceptible=named.get(SUSCEPTIBLE.name),
    )
