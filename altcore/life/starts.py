"""Starting values: a coarse search over each lifetime's shapes and slopes, in one batch each."""

from collections.abc import Container
from functools import cache
from itertools import product

import numpy as np

from altcore.arrays import Array
from altcore.inference.problem import MANY_ROWS
from altcore.life.concave_start import concave_start
from altcore.life.life_model import LifeModel
from altcore.life.lifetime import SUSCEPTIBLE
from altcore.life.likelihood import Likelihood
from altcore.life.observations import RowBlock, Seen
from altcore.models.distributions import Shape

_SLOPES_UNDER_HISTORY = (0.0, 0.3, -0.3, 1.0, -1.0, 3.0, -3.0)


def starting_points(likelihood: Likelihood) -> Array:
    """One θ for a plain model; several where the likelihood can have several maxima."""
    if (at_maximum := concave_start(likelihood)) is not None:
        return at_maximum[None]
    model = likelihood.model
    theta = np.clip(np.zeros(len(model.free)), model.lower, model.upper)
    for k, shape in _free_shapes(model, model.dependence):
        theta[k] = shape.working(shape.starts[1])
    count = len(model.lifetimes)
    grids = [_candidates(likelihood, theta, j) for j in range(count)]
    owns = [model.free_among(life.coordinates) for life in model.lifetimes]
    for grid, own in zip(grids, owns, strict=True):
        theta[own] = grid[len(grid) // 3, own]
    found = []
    for j in [*range(count), *range(count - 1)]:
        trials = np.tile(theta, (len(grids[j]), 1))
        trials[:, owns[j]] = grids[j][:, owns[j]]
        values = likelihood(trials, order=0).value
        theta = trials[values.argmax()]
        if model.lifetimes[j].distribution.multimodal or model.lifetimes[j].is_limited:
            found.append((j, _best_of_each_kind(model, j, trials, values)))
    starts = [theta]
    for j, trials in dict(found).items():
        starts += [np.where(np.isin(np.arange(len(theta)), owns[j]), t, theta) for t in trials]
    for k, shape in _free_shapes(model, model.dependence if model.structure.takes_copula else ()):
        starts += [
            np.where(np.arange(len(theta)) == k, shape.working(s), theta) for s in shape.starts
        ]
    return np.array(starts[: 4 if likelihood.rows > MANY_ROWS else None])


def _free_shapes(model: LifeModel, coordinates: Container[int]) -> list[tuple[int, Shape]]:
    free = [(k, model.shapes.get(model.free[k])) for k in model.free_among(coordinates)]
    return [(k, shape) for k, shape in free if shape]


@cache
def _grid(shapes: tuple[Shape, ...]) -> Array:
    return np.array(list(product(*(s.working(np.array(s.starts, dtype=float)) for s in shapes))))


def _best_of_each_kind(model: LifeModel, lifetime: int, trials: Array, values: Array) -> Array:
    """The best trial at each value of the last shape, along which the maxima lie."""
    shapes = _free_shapes(model, model.lifetimes[lifetime].coordinates)
    kind = trials[:, shapes[-1][0]] if shapes else np.zeros(len(trials))
    return np.array(
        [trials[np.where(kind == k, values, -np.inf).argmax()] for k in np.unique(kind)]
    )


def _candidates(likelihood: Likelihood, theta: Array, lifetime: int) -> Array:
    """θ over a grid, each shifted so that the failures fall where its shapes expect them."""
    model, predictors = likelihood.model, likelihood.predictors
    life, scale = model.lifetimes[lifetime], predictors.scales[lifetime]
    rows = predictors.rows[:, scale]
    lines = _lines(likelihood, theta, lifetime)
    shapes = _free_shapes(model, life.coordinates)
    grid = _grid(tuple(shape for _, shape in shapes))
    trials = np.repeat(lines, len(grid), axis=0)
    trials[:, [k for k, _ in shapes]] = np.tile(grid, (len(lines), 1))
    if life.coefficients.start not in model.free:
        return trials

    # The geometric mean of the cumulative hazard over the first `share` of the failures.
    values, total, weight = predictors.values(trials), np.zeros(len(trials)), 0.0
    can_fail = model.units.sum(keepdims=True)
    if life.is_limited:
        can_fail = can_fail * values[0, predictors.places[lifetime][SUSCEPTIBLE.name]]
    share = np.minimum(likelihood.failures[lifetime].sum() / can_fail, 1)
    hazard = 0.37 * np.maximum(share, 1e-3) + 0.19 * share**2
    for block, log_time in _failure_times(likelihood, lifetime):
        own = list(values[block.level].swapaxes(0, 1))
        margin = predictors.structure(own, block.history).margins[lifetime]
        factor = 0.0 if margin.log_hazard_factor is None else margin.log_hazard_factor
        expected = life.distribution.quantile(
            hazard * np.exp(-factor), *(s[:1] for s in margin.shapes)
        )
        total += ((margin.at(log_time).y - expected) * block.weight).sum(axis=0)
        weight += block.weight.sum()
    centre = model.free.index(life.coefficients.start)
    scale_per_centre = rows[:, centre].mean()
    if abs(scale_per_centre) > 0.1:
        shift = total / weight / scale_per_centre
        trials[:, centre] += np.where(np.isfinite(shift), shift, 0.0)
    return trials


def _failure_times(likelihood: Likelihood, lifetime: int) -> list[tuple[RowBlock, Array]]:
    """A rough log time for each failure of a lifetime; for every row, if it has none."""
    found = [
        (b, j) for b in likelihood.blocks for own, j in likelihood.failing(b) if own == lifetime
    ]
    found = found or [(b, 0) for b in likelihood.blocks if b.seen[0] is not Seen.NOTHING]
    if likelihood.rows > MANY_ROWS:
        found = found[:4]
    return [(block, _rough_log_time(block, column)) for block, column in found]


def _rough_log_time(block: RowBlock, column: int) -> Array:
    if block.seen[column] is Seen.BEFORE:
        return block.log_upper[column] - 0.7  # half-way to the first look
    return (block.log_lower[column] + block.log_upper[column]) / 2


def _lines(likelihood: Likelihood, theta: Array, lifetime: int) -> Array:
    """θ with first guesses at the slopes: least squares of log time, or a spread of values."""
    model, predictors = likelihood.model, likelihood.predictors
    place, scale = model.lifetimes[lifetime].coefficients, predictors.scales[lifetime]
    own = model.free_among(range(model.size)[place])
    slopes = [k for k in own if model.roles[k] == "slope"]
    if not own or model.by_hazard:
        return theta[None].copy()
    if predictors.follows_history and slopes:
        lines = np.tile(theta, (len(_SLOPES_UNDER_HISTORY), 1))
        lines[:, slopes[0]] = _SLOPES_UNDER_HISTORY
        return lines
    levels = len(predictors.levels)
    count, total = np.zeros(levels), np.zeros(levels)
    for block, log_time in _failure_times(likelihood, lifetime):
        count += np.bincount(block.level, block.weight[:, 0], levels)
        total += np.bincount(block.level, (block.weight * log_time)[:, 0], levels)
    # Where few failed, those that did are the earliest; where none did, life outlasts the test.
    hidden = 0.5 * np.log(np.maximum(model.units / (count + 0.5), 1))
    typical = (total + 0.5 * np.log(model.durations)) / (count + 0.5) + hidden
    x = predictors.rows[:, scale][:, own]
    weighted = x.T * (count + 0.5)
    line = theta.copy()
    line[own] = np.linalg.solve(
        weighted @ x + 1e-6 * np.eye(len(own)), weighted @ (typical - predictors.offset[:, scale])
    )
    return line[None]
