"""Fits with one coordinate held, which show what a search from the top alone would miss."""

from weakref import WeakKeyDictionary

import numpy as np

from altcore.arrays import Array
from altcore.inference.newton import Effort, Points, maximise, without
from altcore.inference.problem import Problem

_STRIDES = 4  # to each end of a ridge
_FARTHEST_LOG = 12.0  # by this log of a power, the family has reached its limiting form
# The last walk of each problem: the θ that it started from, and what it found.
_walks: WeakKeyDictionary[Problem, tuple[Array, tuple[Array, Array]]] = WeakKeyDictionary()


def with_held(
    problem: Problem, starts: Array, sets: Array, held: Array, tolerance: float
) -> Points:
    """The best fit near each start, with the coordinates marked in `held` left where they are."""
    space = problem.space

    def objective(theta: Array, members: Array) -> Points:
        d, own = problem(theta, sets[members]), held[members]
        return Points(theta, d.value, np.where(own, 0.0, d.gradient), -without(-d.hessian, own))

    return maximise(objective, starts, space.lower, space.upper, Effort(tolerance, 40))[0]


def is_flat(problem: Problem, best: Points, sets: Array, coordinate: Array) -> Array:
    """Whether the likelihood is as high again with this coordinate held some way to either side.

    The curvature alone cannot tell: just off a curved ridge, it looks like that of a true peak.
    """
    space, sets = problem.space, np.tile(sets, 2)
    held = np.tile(np.arange(len(space.free)) == coordinate[:, None], (2, 1))
    stride = np.minimum(0.5, (space.upper - space.lower) / 3) * np.repeat(
        [[-1], [1]], len(coordinate), axis=0
    )
    theta = np.tile(best.theta, (2, 1))
    starts = np.clip(theta + held * stride, space.lower, space.upper)
    aside = with_held(problem, starts, sets, held, 1e-9)
    moved = np.abs(starts - theta).max(axis=1) > 0.1
    return (
        (moved & (np.abs(aside.value - np.tile(best.value, 2)) < 1e-6)).reshape(2, -1).any(axis=0)
    )


def along_ridges(problem: Problem, theta: Array) -> tuple[Array, Array]:
    """Walk from each data set's θ to both ends of every ridge.

    Gives θ at the stops, (stops, data sets, p), and the log-likelihood at each.
    """
    known = _walks.get(problem)
    # A fit walks them from its first estimate, which is nearly always its last too.
    if known is None or known[0].shape != theta.shape or not np.allclose(known[0], theta, 0, 1e-4):
        known = _walks[problem] = theta, _walk(problem, theta)
    return known[1]


def _walk(problem: Problem, theta: Array) -> tuple[Array, Array]:
    space, (count, size) = problem.space, theta.shape
    ridges = np.repeat(np.array(space.ridges(), dtype=int), 2 * count)
    if not len(ridges):
        return np.empty((0, count, size)), np.empty((0, count))
    held, sets = ridges[:, None] == np.arange(size), np.arange(len(ridges)) % count
    upward = np.arange(len(ridges)) // count % 2 == 1
    ends = np.where(upward, np.minimum(space.upper[ridges], _FARTHEST_LOG), space.lower[ridges])
    here, first, stops = theta[sets], theta[sets, ridges], []
    for left in np.linspace(1, 0, _STRIDES + 1)[1:]:
        starts = np.where(held, (ends + left * (first - ends))[:, None], here)
        stops.append(with_held(problem, starts, sets, held, 1e-3))
        here = stops[-1].theta
    return (
        np.concatenate([stop.theta for stop in stops]).reshape(-1, count, size),
        np.concatenate([stop.value for stop in stops]).reshape(-1, count),
    )
