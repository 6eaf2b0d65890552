"""Profile likelihood: the best fit with one quantity held at a value.

Meeker and Escobar (1998).
"""

from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array
from altcore.inference.equations import Equations
from altcore.inference.mle import Fits, restarts
from altcore.inference.newton import Effort, Points, maximise
from altcore.inference.problem import Problem

_ON_TARGET = 3e-4  # a miss of the constraint up to this is allowed for to first order
_TO_MAXIMUM = Effort(1e-5, 60)
# A search that only has to reach some height. In calibration, one cut short widens the bounds.
_TO_HEIGHT = Effort(1e-4, 25, last_gain=0.01)


@dataclass(frozen=True, eq=False)
class Profiler:
    """Member b of a batch is quantity `which[b]`, on data set `sets[b]`, held at `psi[b]`."""

    problem: Problem
    quantities: Equations

    def direction(self, theta: Array, gradient: Array, which: Array, sets: Array) -> Array:
        """The line along which θ is put back on its constraint: the scale, where that works."""
        preferred = self.quantities.directions[which]
        lengths = np.sqrt(np.vecdot(preferred, preferred) * np.vecdot(gradient, gradient))
        unlimited = gradient * (self.problem.space.roles != "natural")
        other = np.where(unlimited.any(axis=1, keepdims=True), unlimited, gradient)
        works = np.abs(np.vecdot(preferred, gradient)) > 1e-3 * lengths
        direction = np.where((works | ~np.isfinite(lengths))[:, None], preferred, other)
        if self.problem.space.ridges():
            direction = self._off_cliffs(direction, theta, gradient, sets)
        leeway = self.problem.space.leeway(theta)
        if leeway.any():
            # Each moves in proportion to its effect, which in the far tail can underflow.
            length = np.maximum(np.vecdot(direction, direction), 1e-100)
            share = np.vecdot(direction, gradient) / length
            both = direction * share[:, None] + gradient * leeway**2
            direction = np.where((np.vecdot(both, both) > 0)[:, None], both, direction)
        return direction / np.sqrt(np.vecdot(direction, direction))[:, None]

    def _off_cliffs(self, direction: Array, theta: Array, gradient: Array, sets: Array) -> Array:
        """At the end of a ridge, life can have a sharp upper limit that the last failure pins
        down. Moving the scale then costs far more likelihood than moving the shapes.
        """
        space = self.problem.space
        stiffness = np.abs(self.problem(theta, sets).hessian.diagonal(0, 1, 2)) + 1
        is_shape = (space.roles != "centre") & (space.roles != "slope")
        softest = gradient / stiffness * (is_shape & (space.lower < theta) & (theta < space.upper))

        def cost(move: Array) -> Array:
            return np.vecdot(move * move, stiffness) / np.vecdot(move, gradient) ** 2

        return np.where((cost(direction) > 100 * cost(softest))[:, None], softest, direction)

    def project(
        self, theta: Array, psi: Array, which: Array, direction: Array
    ) -> tuple[Array, Array]:
        """Move along `direction` until the quantity has its value; also says which got there."""
        space, theta = self.problem.space, theta.copy()
        arrived, moving = np.zeros(len(theta), dtype=bool), np.arange(len(theta))
        here, step, miss = theta, np.zeros(len(theta)), np.full(len(theta), np.inf)
        cut_short = np.zeros(theta.shape, dtype=bool)
        for attempt in range(16):
            c = self.quantities.equation(here, psi, which, 1)
            # An element that has met a limit no longer helps.
            slope = np.vecdot(c.gradient, direction * ~cut_short)
            size, newton = np.abs(c.value), -c.value / slope
            closer = (size < miss) & ~np.isnan(newton)
            # After an overshoot, take back half of the last step.
            step = np.where(closer, newton.clip(-50, 50), step / 2)
            aim = here + np.where(closer, step, -step)[:, None] * direction
            theta[moving] = here = aim.clip(space.lower, space.upper)
            # Newton's step leaves about the square of a miss, unless a limit cuts it short.
            cut_short = here != aim
            done = closer & (size < np.where(cut_short.any(axis=1), 0.1, 3) * _ON_TARGET)
            arrived[moving[done]] = True
            stalled = closer & (size > 0.8 * miss) & (attempt > 3)
            going = np.flatnonzero(~done & (step != 0) & ~stalled)
            if not len(going):
                break
            moving, here, step = moving[going], here[going], step[going]
            miss, cut_short = np.where(closer, size, miss)[going], cut_short[going]
            psi, which, direction = psi[going], which[going], direction[going]
        return theta, arrived

    def maximise(
        self,
        starts: Array,
        search: Array,
        psi: Array,
        which: Array,
        sets: Array,
        enough: Array | None = None,
    ) -> tuple[Points, Array]:
        """The best point of each search, and whether it is a maximum. Each start belongs to one
        `search`, and each search has a start. One stops early on reaching `enough`.
        """
        space, size = self.problem.space, starts.shape[1]
        psi, which, sets = psi[search], which[search], sets[search]
        starts = starts.clip(space.lower, space.upper)
        gradient = self.quantities.equation(starts, psi, which, 1).gradient
        directions = self.direction(starts, gradient, which, sets)

        def objective(theta: Array, members: Array) -> Points:
            d = directions[members]
            theta, arrived = self.project(theta, psi[members], which[members], d)
            c = self.quantities.equation(theta, psi[members], which[members], 2)
            loglik = self.problem(theta, sets[members])
            # Derivatives of the log-likelihood along the constraint, with d taking up the slack.
            along = np.vecdot(c.gradient, d)
            multiplier = np.vecdot(loglik.gradient, d) / along
            tangent = np.eye(size) - d[:, :, None] * (c.gradient / along[:, None])[:, None, :]
            curvature = loglik.hessian - multiplier[:, None, None] * c.hessian
            hessian = tangent.swapaxes(1, 2) @ curvature @ tangent - d[:, :, None] * d[:, None, :]
            # Where the quantity hardly moves along d, the last small miss is no small matter.
            shortfall = multiplier * c.value
            arrived &= (np.abs(c.value) < _ON_TARGET) & (np.abs(shortfall) < 0.01)
            value = np.where(arrived, loglik.value - shortfall, -np.inf)
            gradient = loglik.gradient - multiplier[:, None] * c.gradient
            if enough is not None:
                gradient[space.into_singularity(theta, gradient)] = 0  # which ends the search
            return Points(theta, value, gradient, hessian)

        points, converged = maximise(
            objective,
            starts,
            space.lower,
            space.upper,
            _TO_MAXIMUM if enough is None else _TO_HEIGHT,
            enough=None if enough is None else enough[search],
            search=search,
        )
        order = np.lexsort((-points.value, search))
        best = order[np.diff(search[order], prepend=-1) > 0]
        return points.take(best), converged[best]

    def best(
        self,
        starts: Array,
        search: Array,
        psi: Array,
        which: Array,
        sets: Array,
        enough: Array | None = None,
    ) -> tuple[Points, Array]:
        """As `maximise`, from every place where the model can have a maximum."""
        more = restarts(self.problem.space, starts)
        starts, search = more.reshape(-1, starts.shape[1]), np.tile(search, len(more))
        return self.maximise(starts, search, psi, which, sets, enough)

    def slope(self, theta: Array, psi: Array, which: Array, sets: Array) -> Array:
        """Of the profile log-likelihood by ψ, at a constrained maximum."""
        gradient = self.quantities.gradient(theta, psi, which)
        d = self.direction(theta, gradient, which, sets)
        return np.vecdot(self.problem(theta, sets, 1).gradient, d) / np.vecdot(gradient, d)


@dataclass(frozen=True, eq=False)
class Linearised:
    """Quantities near their estimates, by the delta method.

    `theta_slope` is dθ/dψ along the profile.
    """

    psi: Array
    se: Array
    theta_slope: Array

    @classmethod
    def at(cls, quantities: Equations, fits: Fits, which: Array, sets: Array) -> "Linearised":
        psi, gradient = quantities.with_gradient(fits.theta[sets], which)
        shift = np.einsum("bij,bj->bi", fits.covariance[sets], gradient)
        variance = np.vecdot(shift, gradient)
        slope = shift / variance[:, None]
        return cls(psi, np.sqrt(variance), np.where(np.isfinite(slope), slope, 0.0))
