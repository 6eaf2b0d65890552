"""Profile likelihood: the best fit with one quantity held at a value, and the bounds from it."""

from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array
from altcore.inference.mle import Fits
from altcore.inference.newton import Points, maximise
from altcore.inference.starts import restarts
from altcore.models.evaluation import QuantitySet
from altcore.models.likelihood import Likelihood

_ON_TARGET = 1e-7
_FARTHEST = 60.0  # on the working scale: a bound beyond this many e-folds is no bound


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("bp,bp->b", a, b)


@dataclass(frozen=True, eq=False)
class Profiler:
    """Member b of a batch is quantity `which[b]`, on data set `sets[b]`, held at `psi[b]`."""

    likelihood: Likelihood
    quantities: QuantitySet

    def direction(self, gradient: Array, which: Array) -> Array:
        """The line along which θ is put back on its constraint: the scale, where that works."""
        preferred = self.quantities.directions[which]
        lengths = np.sqrt(_dot(preferred, preferred) * _dot(gradient, gradient))
        unlimited = gradient * (self.likelihood.model.roles != "natural")
        other = np.where(unlimited.any(axis=1, keepdims=True), unlimited, gradient)
        works = np.abs(_dot(preferred, gradient)) > 1e-3 * lengths
        direction = np.where((works | ~np.isfinite(lengths))[:, None], preferred, other)
        return direction / np.sqrt(_dot(direction, direction))[:, None]

    def project(
        self, theta: Array, psi: Array, which: Array, direction: Array
    ) -> tuple[Array, Array]:
        """Move along `direction` until the quantity has its value; also says which got there."""
        model, theta = self.likelihood.model, theta.copy()
        arrived, moving = np.zeros(len(theta), dtype=bool), np.arange(len(theta))
        step, miss = np.zeros(len(theta)), np.full(len(theta), np.inf)
        for _ in range(16):
            c = self.quantities.equation(theta[moving], psi[moving], which[moving], 1)
            newton = np.clip(-c.value / _dot(c.gradient, direction[moving]), -50, 50)
            closer = (np.abs(c.value) < miss[moving]) & np.isfinite(newton)
            # After an overshoot, take back half of the last step.
            move = np.where(closer, newton, -step[moving] / 2)
            step[moving] = np.where(closer, newton, step[moving] / 2)
            miss[moving] = np.where(closer, np.abs(c.value), miss[moving])
            theta[moving] = np.clip(
                theta[moving] + move[:, None] * direction[moving], model.lower, model.upper
            )
            done = closer & (np.abs(c.value) < np.sqrt(_ON_TARGET) / 10)
            arrived[moving[done]] = True
            moving = moving[~done & (move != 0)]
            if not len(moving):
                break
        return theta, arrived

    def maximise(
        self, start: Array, psi: Array, which: Array, sets: Array, enough: Array | None = None
    ) -> Points:
        """A member stops early once its log-likelihood reaches `enough`.

        That is for calibration, which can also do with fewer iterations: a search cut short there
        only widens the bounds.
        """
        model, size = self.likelihood.model, start.shape[1]
        start = np.clip(start, model.lower, model.upper)
        directions = self.direction(self.quantities.equation(start, psi, which, 1).gradient, which)

        def objective(theta: Array, members: Array) -> Points:
            d = directions[members]
            theta, arrived = self.project(theta, psi[members], which[members], d)
            c = self.quantities.equation(theta, psi[members], which[members], 2)
            loglik = self.likelihood(theta, sets[members])
            # Derivatives of the log-likelihood along the constraint, with d taking up the slack.
            along = _dot(c.gradient, d)
            multiplier = _dot(loglik.gradient, d) / along
            tangent = np.eye(size) - d[:, :, None] * (c.gradient / along[:, None])[:, None, :]
            curvature = loglik.hessian - multiplier[:, None, None] * c.hessian
            hessian = tangent.swapaxes(1, 2) @ curvature @ tangent - d[:, :, None] * d[:, None, :]
            value = np.where(arrived, loglik.value - multiplier * c.value, -np.inf)
            return Points(theta, value, loglik.gradient - multiplier[:, None] * c.gradient, hessian)

        return maximise(
            objective,
            start,
            model.lower,
            model.upper,
            tolerance=1e-5,
            iterations=60 if enough is None else 25,
            enough=enough,
        )[0]

    def best(
        self, start: Array, psi: Array, which: Array, sets: Array, enough: Array | None = None
    ) -> Points:
        """As `maximise`, from every place where the model can have a maximum."""
        starts = restarts(self.likelihood.model, start)
        count, batch = starts.shape[:2]
        psi, which, sets = (np.tile(a, count) for a in (psi, which, sets))
        enough = None if enough is None else np.tile(enough, count)
        points = self.maximise(starts.reshape(count * batch, -1), psi, which, sets, enough)
        return points.take(
            points.value.reshape(count, batch).argmax(axis=0) * batch + np.arange(batch)
        )

    def slope(self, theta: Array, psi: Array, which: Array, sets: Array) -> Array:
        """Of the profile log-likelihood by ψ, at a constrained maximum."""
        gradient = self.quantities.gradient(theta, psi, which)
        d = self.direction(gradient, which)
        return _dot(self.likelihood(theta, sets, 1).gradient, d) / _dot(gradient, d)


@dataclass(frozen=True, eq=False)
class Linearised:
    """Quantities near their estimates. `lean` is how θ best moves for one unit of ψ."""

    psi: Array
    se: Array
    lean: Array

    @classmethod
    def at(cls, quantities: QuantitySet, fits: Fits, which: Array, sets: Array) -> "Linearised":
        theta = fits.theta[sets]
        psi = quantities.solve(theta, which)
        gradient = quantities.gradient(theta, psi, which)
        shift = np.einsum("bij,bj->bi", fits.covariance[sets], gradient)
        variance = _dot(shift, gradient)
        lean = shift / variance[:, None]
        return cls(psi, np.sqrt(variance), np.where(np.isfinite(lean), lean, 0.0))


def signed_roots(profiler: Profiler, fits: Fits, psi: Array, which: Array, sets: Array) -> Array:
    """±√(2·drop in log-likelihood) on holding each quantity; positive if its estimate is above."""
    near = Linearised.at(profiler.quantities, fits, which, sets)
    drop = fits.loglik[sets] - held_fits(profiler, fits, near, psi, which, sets).value
    return np.sign(near.psi - psi) * np.sqrt(2 * np.maximum(drop, 0))


def held_fits(
    profiler: Profiler, fits: Fits, near: Linearised, psi: Array, which: Array, sets: Array
) -> Points:
    """Constrained fits from the estimate, with and without the linear guess at how θ moves."""
    theta, batch = fits.theta[sets], len(sets)
    starts = np.concatenate(
        [theta, theta + near.lean * np.nan_to_num(psi - near.psi, posinf=0, neginf=0)[:, None]]
    )
    points = profiler.best(starts, *(np.tile(a, 2) for a in (psi, which, sets)))
    return points.take(points.value.reshape(2, batch).argmax(axis=0) * batch + np.arange(batch))


def likelihood_bounds(
    profiler: Profiler, fits: Fits, which: Array, sets: Array, reach: Array
) -> Array:
    """The ψ at which the likelihood root is |reach|, above the estimate where `reach` is positive.

    Infinite where the likelihood never falls that far, and NaN where the search breaks down.
    """
    quantities = profiler.quantities
    near = Linearised.at(quantities, fits, which, sets)
    side, goal = np.sign(reach), np.abs(reach)
    limits = np.array([q.limits for q in quantities.quantities])[which]
    edge = np.where(side > 0, limits[:, 1], limits[:, 0])
    endless = np.array([q.open_ends for q in quantities.quantities])[which, (side > 0).astype(int)]
    theta, centre, at_end = fits.theta[sets].copy(), near.psi.copy(), np.isinf(near.psi)
    if at_end.any():
        # An estimate at an end of its scale, such as λ = 0, is approached from a little way in.
        model = profiler.likelihood.model
        theta[at_end] = np.clip(theta[at_end], model.lower + 1e-3, model.upper - 1e-3)
        centre[at_end] = quantities.solve(theta[at_end], which[at_end])
    se = np.where(near.se > 0, near.se, 0.1)
    room = np.minimum(np.abs(edge - centre), np.maximum(_FARTHEST, 20 * np.where(se < 1e3, se, 0)))
    # A blend vanishes as its weight meets an edge, and rounding sets in long before `_FARTHEST`.
    blended = np.array([bool(q.parameter and q.parameter.blend) for q in quantities.quantities])[
        which
    ]
    room = np.where(blended & (side < 0), 10.0, room)

    bound = np.where(at_end & (side == np.sign(near.psi)), near.psi, np.nan)
    bound = np.where(
        (room == 0) & np.isfinite(centre), endless, np.where(goal == 0, near.psi, bound)
    )
    active = np.flatnonzero(np.isnan(bound) & np.isfinite(centre))
    # Distances from the estimate: inside the bound, beyond it, and the one to try next.
    inside, beyond = np.zeros(len(which)), np.full(len(which), np.inf)
    distance, lean = (
        np.minimum(np.minimum(goal * se, 2 + np.sqrt(se)), room),
        near.lean * side[:, None],
    )
    for iteration in range(60):
        if not len(active):
            break
        a, s = active, distance[active]
        psi, stride = centre[a] + side[a] * s, (s - inside[a])[:, None]
        starts = np.concatenate([theta[a] + lean[a] * stride, theta[a]])
        both = profiler.best(starts, *(np.tile(v, 2) for v in (psi, which[a], sets[a])))
        held = both.take(both.value.reshape(2, -1).argmax(axis=0) * len(a) + np.arange(len(a)))
        root = np.sqrt(2 * np.maximum(fits.loglik[sets[a]] - held.value, 0))
        failed, within = ~np.isfinite(root), root < goal[a]
        newton = s + (goal[a] - root) * root / (
            -side[a] * profiler.slope(held.theta, psi, which[a], sets[a])
        )

        moved = a[within]
        lean[moved] = (held.theta[within] - theta[moved]) / stride[within]
        theta[moved], inside[moved] = held.theta[within], s[within]
        beyond[a] = np.where(within | failed, beyond[a], s)
        low, high = inside[a], beyond[a]
        trusted = (low < newton) & (newton < high) & ((iteration < 8) | (iteration % 2 == 0))
        fallback = np.where(np.isfinite(high), (low + high) / 2, np.inf)
        following = np.minimum(np.where(trusted, newton, fallback), np.minimum(3 * s, room[a]))
        distance[a] = np.where(failed, low + (s - low) / 3, following)

        found = np.abs(root - goal[a]) < np.where(trusted, 2e-3, 1e-5)
        pinched = np.isfinite(high) & (high - low < 1e-4 * high)
        off = (within & (s >= room[a])) | (
            (within | found) & (side[a] > 0) & quantities.runs_off(held.theta, which[a])
        )
        answer = centre[a] + side[a] * np.where(found, np.where(trusted, newton, s), high)
        bound[a] = np.where(off, endless[a], np.where(found | pinched, answer, np.nan))
        stuck = failed & (s - low < 1e-4 * s)
        active = a[~(found | pinched | off | stuck)]
    # A search that broke down with its bound still ahead has shown no more than that.
    lost = np.isnan(bound) & np.isfinite(centre) & (inside > 0)
    return np.where(lost, np.where(np.isfinite(beyond), centre + side * beyond, endless), bound)
