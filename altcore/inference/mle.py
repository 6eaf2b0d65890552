"""Maximum likelihood, for one data set or a batch of them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from altcore.arrays import Array
from altcore.inference.newton import Effort, Points, maximise, solve_definite, without
from altcore.inference.problem import MANY_ROWS, Problem
from altcore.inference.ridges import along_ridges, is_flat
from altcore.inference.space import Space

# Where the likelihood only levels off, the search stops with a vast standard error.
_LARGEST_ERROR = {"slope": 100.0, "centre": 1000.0, "degenerate": 300.0, "ridge": 1000.0}
_RIVAL = 1.0  # a stop on a ridge this near the top in log-likelihood may lie beside a higher peak


@dataclass(frozen=True)
class _Effort(Effort):
    doubtful_error: float = 10.0  # a standard error of θ above this is checked for a flat ridge


_THOROUGH, _QUICK = _Effort(1e-10, 500, doubtful_error=2.0), _Effort(1e-7, 200)


@dataclass(frozen=True, eq=False)
class Fits:
    """One fit for each data set. `covariance` takes coordinates at a limit as known."""

    theta: Array
    loglik: Array
    covariance: Array
    at_limit: Array  # (batch, p)
    estimable: Array

    def take(self, members: Array) -> "Fits":
        return Fits(*(getattr(self, f.name)[members] for f in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence["Fits"]) -> "Fits":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def status(self, member: int = 0) -> str:
        if not self.estimable[member]:
            return "not-estimable"
        return "boundary" if self.at_limit[member].any() else "converged"


def fit(problem: Problem) -> Fits:
    """One data set, with no starting values. The covariance is the inverse of the observed
    information (Meeker and Escobar 1998).
    """
    space, starts = problem.space, problem.starts()
    fits = _fit_from(problem, starts[:, None], _THOROUGH)
    if space.multimodal and "slope" in space.roles:
        # Which maximum a start leads to depends on its slopes, and now they are better known.
        again = np.vstack([fits.theta, np.where(space.roles == "slope", fits.theta, starts)])
        fits = _fit_from(problem, again[:, None], _THOROUGH)
    if space.ridges() and problem.rows <= MANY_ROWS:
        stops, values = along_ridges(problem, fits.theta)
        rivals = stops[values[:, 0] > fits.loglik[0] - _RIVAL]
        fits = _fit_from(problem, np.vstack([fits.theta[None], rivals]), _THOROUGH)
    return fits


def refit(problem: Problem, theta: Array) -> Fits:
    """Every data set of a batch, each starting from a θ that is known to be near."""
    starts = restarts(problem.space, np.broadcast_to(theta, (problem.sets, theta.shape[-1])))
    return _fit_from(problem, starts, _QUICK)


def restarts(space: Space, theta: Array) -> Array:
    """(starts, batch, p): θ itself, and θ at each end where a maximum can lie at either."""
    found = [theta]
    for k in space.two_ended():
        is_k = np.arange(theta.shape[1]) == k
        found += [np.where(is_k, end, theta) for end in (space.lower, space.upper)]
    return np.array(found)


def covariance_from(hessian: Array, known: Array) -> tuple[Array, Array]:
    """With some coordinates taken as known; and whether the rest are at a maximum."""
    free = np.eye(known.shape[1]) * ~known[:, None, :]
    return solve_definite(without(-hessian, known), free)


def _fit_from(problem: Problem, starts: Array, effort: _Effort) -> Fits:
    space, (count, sets, size) = problem.space, starts.shape
    singular = space.singular.any()

    def objective(theta: Array, members: Array) -> Points:
        d = problem(theta, members % sets)
        if singular:
            d.gradient[space.into_singularity(theta, d.gradient)] = 0  # which ends the search
        return Points(theta, d.value, d.gradient, d.hessian)

    flat = starts.reshape(count * sets, size)
    points, converged = maximise(objective, flat, space.lower, space.upper, effort)
    if singular:
        converged &= ~space.into_singularity(points.theta, points.gradient)
    if count > 1:
        # Among starts that end level with one another, prefer one that converged. Where the two
        # ends of a blend are the same family, prefer the lower, so that rounding does not choose.
        ends = points.theta[:, space.two_ended()].sum(axis=1)
        score = points.value + 1e-6 * converged - 1e-9 * ends
        if singular:
            # A true maximum beats any height reached on the way into a singularity.
            score = np.where(converged, score, score - 1e9)
        best = score.reshape(count, sets).argmax(axis=0) * sets + np.arange(sets)
        points, converged = points.take(best), converged[best]

    at_limit = (points.theta <= space.lower) | (points.theta >= space.upper)
    covariance, definite = covariance_from(points.hessian, at_limit)
    largest = np.array([_LARGEST_ERROR.get(role, np.inf) for role in space.roles])
    errors = np.sqrt(np.abs(np.einsum("bii->bi", covariance)))
    estimable = (
        converged
        & definite
        & (errors <= largest).all(axis=1)
        & ~(at_limit & (space.roles == "degenerate")).any(axis=1)
        & problem.identified()
    )
    # A ridge can also run into a limit, where only the lack of any slope gives it away.
    doubt = np.where(at_limit, np.where(np.abs(points.gradient) < 1e-4, np.inf, 0), errors)
    doubted = np.flatnonzero(estimable & (doubt.max(axis=1, initial=0) > effort.doubtful_error))
    if len(doubted):
        estimable[doubted] = ~is_flat(
            problem, points.take(doubted), doubted, doubt[doubted].argmax(axis=1)
        )
    return Fits(points.theta, points.value, covariance, at_limit, estimable)
