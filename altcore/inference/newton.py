"""Newton's method for a whole batch, within limits. Members drop out as they converge."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array

_LARGEST_FIRST_STEP = 2.0


@dataclass(eq=False)
class Points:
    """θ for each member, with the objective's value and derivatives there."""

    theta: Array
    value: Array
    gradient: Array
    hessian: Array

    def take(self, members: Array) -> "Points":
        return Points(*(a[members] for a in (self.theta, self.value, self.gradient, self.hessian)))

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
    if not held.any():
        return information
    return np.where(held[:, :, None] | held[:, None, :], np.eye(held.shape[1]), information)


def maximise(
    objective: Objective,
    start: Array,
    lower: Array,
    upper: Array,
    *,
    tolerance: float,
    iterations: int = 300,
    enough: Array | None = None,
) -> tuple[Points, Array]:
    """The best points found, and which converged. A member also stops on reaching `enough`."""
    members = np.arange(len(start))
    best = objective(np.clip(start, lower, upper), members)
    usable = best.usable
    best.value[~usable] = -np.inf
    converged = np.zeros(len(start), dtype=bool)
    if not usable.any():
        return best, converged
    members, here = members[usable], best.take(usable)
    radius = np.full(len(members), _LARGEST_FIRST_STEP)
    for iteration in range(iterations + 1):
        step, gain, exact = _step(here, radius, lower, upper)
        noise = 1e-14 * np.abs(here.value)
        arrived = gain < tolerance + noise
        leaving = arrived | (radius < 1e-12) | (iteration == iterations)
        if enough is not None:
            leaving |= here.value >= enough[members]
        if leaving.any():
            # So near the top, the last step needs no check.
            last = arrived & exact
            here.theta[last] = np.clip(here.theta[last] + step[last], lower, upper)
            here.value[last] += gain[last]
            best.put(members[leaving], here.take(leaving))
            converged[members[arrived]] = True
            stay = ~leaving
            if not stay.any():
                break
            members, here, radius, step, noise = (
                members[stay],
                here.take(stay),
                radius[stay],
                step[stay],
                noise[stay],
            )
        trial = objective(_advance(here.theta, step, lower, upper), members)
        better = trial.usable & (trial.value >= here.value - noise)
        length = np.sqrt(np.vecdot(step, step))
        radius = np.where(better, np.maximum(radius, 2 * length), length / 4)
        if better.all():
            here = trial
        else:
            here.put(better, trial.take(better))
    return best, converged


def _advance(theta: Array, step: Array, lower: Array, upper: Array) -> Array:
    """Stop at the first limit met: a step that is merely clipped may point downhill."""
    trial = theta + step
    inside = trial.clip(lower, upper)
    outside = trial != inside
    if not outside.any():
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
    while True:
        gradient = np.where(held, 0.0, here.gradient)
        step, gain, exact = _free_step(without(-here.hessian, held), gradient, radius)
        step[held] = 0
        outward = (at_lower & (step < 0)) | (at_upper & (step > 0))
        if not outward.any():
            return step, gain, exact
        held |= outward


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
