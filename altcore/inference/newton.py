"""Newton's method for a whole batch, within limits. Members drop out as they converge."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array

_LARGEST_FIRST_STEP, _SHORT_STEP = 2.0, 0.05
# A start that is this far below its goal, after this many steps, is creeping down a steep wall.
_FAR_BELOW, _PATIENCE = 50.0, 12


@dataclass(eq=False)
class Points:
    """θ for each member, with the objective's value and derivatives there."""

    theta: Array
    value: Array
    gradient: Array
    hessian: Array

    def take(self, members: Array) -> "Points":
        theta, value = self.theta[members], self.value[members]
        return Points(theta, value, self.gradient[members], self.hessian[members])

    def put(self, members: Array, other: "Points") -> None:
        self.theta[members], self.value[members] = other.theta, other.value
        self.gradient[members], self.hessian[members] = other.gradient, other.hessian

    @property
    def usable(self) -> Array:
        return np.isfinite(self.value + self.gradient.sum(axis=1) + self.hessian.sum(axis=(1, 2)))


# Takes θ and the members that they belong to. It may move θ, as a constraint requires.
Objective = Callable[[Array, Array], Points]


def solve_definite(matrix: Array, right: Array) -> tuple[Array, Array]:
    """matrix⁻¹·right for (batch, p, p) and (batch, p, k), and which are positive definite.

    NumPy's own routines refuse the whole batch if one member is not.
    """
    size = matrix.shape[1]
    work = np.concatenate([matrix, right], axis=2).transpose(1, 2, 0).copy()
    pivots = np.empty((size, len(matrix)))
    for k in range(size):
        pivots[k] = pivot = work[k, k]
        row = work[k, k:] / pivot
        work[:, k:] -= work[:, k, None] * row
        work[k, k:] = row
    definite = np.asarray((pivots > 1e-13 * np.abs(matrix.diagonal(0, 1, 2).T)).all(axis=0))
    return work[:, size:].transpose(2, 0, 1), definite


def without(information: Array, held: Array) -> Array:
    """Cut the held coordinates loose, so that a solve leaves them where they are."""
    if not np.count_nonzero(held):
        return information
    return np.where(held[:, :, None] | held[:, None, :], np.eye(held.shape[1]), information)


@dataclass(frozen=True)
class Effort:
    """A search ends when a full step promises less than `tolerance`; or less than `last_gain`,
    if that step is Newton's own and short, since it then leaves only about the square of that.
    """

    tolerance: float
    iterations: int
    last_gain: float = 0.0


def maximise(
    objective: Objective,
    start: Array,
    lower: Array,
    upper: Array,
    effort: Effort,
    *,
    enough: Array | None = None,
    search: Array | None = None,
) -> tuple[Points, Array]:
    """The best points found, and which converged.

    Members with the same `search` number are rival starts, of which only the best is wanted. They
    all stop once one reaches `enough`. One that stays far below that, or below a rival, gives up.
    """
    members = np.arange(len(start))
    best = objective(start.clip(lower, upper), members)
    usable = best.usable
    best.value[~usable] = -np.inf
    converged = np.zeros(len(start), dtype=bool)
    members = members[usable]
    if not len(members):
        return best, converged
    here = best.take(members)
    radius = np.full(len(members), _LARGEST_FIRST_STEP)
    leading = np.full(len(start), -np.inf)  # the best value of each search
    for iteration in range(effort.iterations + 1):
        step, gain, exact = _step(here, radius, lower, upper)
        length, noise = np.sqrt(np.vecdot(step, step)), 1e-14 * np.abs(here.value)
        arrived = gain < effort.tolerance + noise
        if effort.last_gain:
            arrived |= exact & (gain < effort.last_gain) & (length < _SHORT_STEP)
        leaving = arrived | (radius < 1e-12) | (iteration == effort.iterations)
        if search is not None:
            np.maximum.at(leading, search[members], here.value)
            goal = leading[search[members]]
            if enough is not None:
                leaving |= goal >= enough[members]
                goal = enough[members]
            if iteration >= _PATIENCE:
                leaving |= here.value < goal - _FAR_BELOW
        if np.count_nonzero(leaving):
            # So near the top, the last step needs no check.
            last = arrived & exact
            here.theta[last] = (here.theta[last] + step[last]).clip(lower, upper)
            here.value[last] += gain[last]
            best.put(members[leaving], here.take(leaving))
            converged[members[arrived]] = True
            stay = np.flatnonzero(~leaving)
            if not len(stay):
                break
            members, here, radius = members[stay], here.take(stay), radius[stay]
            step, length, noise = step[stay], length[stay], noise[stay]
        trial = objective(_advance(here.theta, step, lower, upper), members)
        better = trial.usable & (trial.value >= here.value - noise)
        radius = np.where(better, np.maximum(radius, 2 * length), length / 4)
        if len(worse := np.flatnonzero(~better)):
            trial.put(worse, here.take(worse))
        here = trial
    return best, converged


def _advance(theta: Array, step: Array, lower: Array, upper: Array) -> Array:
    """Stop at the first limit met: a step that is merely clipped may point downhill."""
    trial = theta + step
    inside = trial.clip(lower, upper)
    outside = trial != inside
    if not np.count_nonzero(outside):
        return trial
    fractions = np.where(outside, (inside - theta) / step, 1.0)
    fraction = fractions.min(axis=1, keepdims=True)
    return np.where(outside & (fractions <= fraction + 1e-9), inside, theta + fraction * step)


def _step(here: Points, radius: Array, lower: Array, upper: Array) -> tuple[Array, Array, Array]:
    """A step within the radius, the gain that a full one promises, and whether it is Newton's."""
    at_lower, at_upper = here.theta <= lower, here.theta >= upper
    if not np.count_nonzero(at_lower | at_upper):
        return _free_step(-here.hessian, here.gradient, radius)
    held = (at_lower & (here.gradient <= 0)) | (at_upper & (here.gradient >= 0))
    step, gain, exact = _held_step(here, held, radius)
    while np.count_nonzero(outward := (at_lower & (step < 0)) | (at_upper & (step > 0))):
        held |= outward
        again = np.flatnonzero(outward.any(axis=1))
        found = _held_step(here.take(again), held[again], radius[again])
        step[again], gain[again], exact[again] = found
    return step, gain, exact


def _held_step(here: Points, held: Array, radius: Array) -> tuple[Array, Array, Array]:
    gradient = np.where(held, 0.0, here.gradient)
    step, gain, exact = _free_step(without(-here.hessian, held), gradient, radius)
    step[held] = 0
    return step, gain, exact


def _free_step(information: Array, gradient: Array, radius: Array) -> tuple[Array, Array, Array]:
    solved, definite = solve_definite(information, gradient[:, :, None])
    step = solved[:, :, 0]
    gain = 0.5 * np.vecdot(step, gradient)
    exact = definite & (np.vecdot(step, step) <= radius * radius)
    if np.count_nonzero(rest := ~exact):
        step[rest], gain[rest] = _damped_step(information[rest], gradient[rest], radius[rest])
    return step, gain, exact


def _damped_step(information: Array, gradient: Array, radius: Array) -> tuple[Array, Array]:
    """Levenberg's step of about the given length, uphill along negative curvature too."""
    curvature, axes = np.linalg.eigh(information)
    curvature = np.abs(curvature) + 1e-12
    pull = np.einsum("bij,bi->bj", axes, gradient)
    damping = np.maximum((np.abs(pull) / radius[:, None] - curvature).max(axis=1), 0)[:, None]
    step = pull / (curvature + damping)
    step /= np.maximum(np.sqrt((step * step).sum(axis=1)) / radius, 1)[:, None]
    return np.einsum("bij,bj->bi", axes, step), 0.5 * (pull * pull / curvature).sum(axis=1)
