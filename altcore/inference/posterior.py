"""Sampling a posterior until its diagnostics pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from altcore.arrays import Array
from altcore.inference.answers import Answers, Bounded, tail_of
from altcore.inference.diagnostics import Diagnostics
from altcore.inference.equations import Equations
from altcore.inference.joint_prior import JointPrior
from altcore.inference.mcmc import CHAINS, DEFAULT_WARMUP, Sampler
from altcore.inference.mle import Fits
from altcore.inference.problem import Problem
from altcore.inference.quantities import Quantity

_FOR_BOUNDS = 250  # iterations of each chain
# Iterations, and whether they follow a new adaptation or add to the draws so far.
_RUNS = ((160, False), (480, True), (480, False), (1200, True), (1800, False), (6000, True))


@dataclass(frozen=True, eq=False)
class Draws:
    prior: JointPrior
    theta: Array  # (chains, iterations, p)
    watched: Array  # (quantities, chains, iterations), on the working scale
    diagnostics: Diagnostics

    def thinned(self, iterations: int) -> Array:
        return self.theta[:, :: ceil(self.theta.shape[1] / iterations)]


def values_of(quantities: Equations, theta: Array) -> Array:
    """(quantities, chains, iterations), on the working scale."""
    flat = theta.reshape(-1, theta.shape[2])
    each = [quantities.solve(flat, np.full(len(flat), i)) for i in range(len(quantities))]
    return np.array(each).reshape(len(quantities), *theta.shape[:2])


@dataclass(frozen=True, eq=False)
class PosteriorBounds(Answers):
    """The posterior's median and equal tails."""

    problem: Problem
    draws: Draws
    tail: float
    sides: str

    @property
    def method(self) -> str:
        return "posterior"

    def at_confidence(self, confidence: float, sides: str) -> "PosteriorBounds":
        return PosteriorBounds(self.problem, self.draws, tail_of(confidence, sides), sides)

    def bounds(self, wanted: Sequence[Quantity]) -> list[Bounded]:
        values = values_of(self.problem.equations(wanted), self.draws.thinned(_FOR_BOUNDS))
        chances, found = [0.5, self.tail, 1 - self.tail], []
        for quantity, psi in zip(wanted, values, strict=True):
            median, lower, upper = np.quantile(quantity.natural(psi), chances, method="nearest")
            lower, upper = quantity.on_sides(lower, upper, self.sides)
            found.append(Bounded(float(median), np.nan, float(lower), float(upper), self.method))
        return found


@np.errstate(all="ignore")
def sample_posterior(
    problem: Problem,
    fits: Fits,
    prior: JointPrior,
    watched: Equations,
    rng: np.random.Generator,
    draws: int | None = None,
    warmup: int | None = None,
) -> Draws:
    """With no number of `draws`, it runs until the `watched` quantities pass, or gives up."""

    def log_posterior(u: Array) -> Array:
        theta, density = prior.theta_and_density(u)
        density += problem(theta, order=0).value
        return np.where(np.isfinite(density), density, -np.inf)

    guesses = _guesses(fits, prior, rng)
    sampler = Sampler(log_posterior, guesses, DEFAULT_WARMUP if warmup is None else warmup, rng)
    runs = _RUNS if draws is None else ((max(ceil(draws / CHAINS), 8), False),)
    u = np.empty((0, CHAINS, guesses.shape[1]))
    for length, afresh in runs:
        if afresh:
            sampler.adapt(u)
            u = u[:0]
        u = np.concatenate([u, sampler.run(length)])
        flat = u.swapaxes(0, 1).reshape(-1, u.shape[2])
        theta = prior.theta_and_density(flat)[0].reshape(CHAINS, len(u), -1)
        values = values_of(watched, theta)
        found = Draws(prior, theta, values, Diagnostics.of(values))
        if found.diagnostics.passed:
            break
    return found


def _guesses(fits: Fits, prior: JointPrior, rng: np.random.Generator) -> Array:
    """Points about the estimate; from the prior in any coordinate where that gives none."""
    space, count = prior.space, 500
    from_prior = prior.draw(count, rng)
    if not fits.estimable[0]:
        return from_prior
    variances, axes = np.linalg.eigh(fits.covariance[0] + np.diag(0.1 * fits.at_limit[0]))
    theta = (
        fits.theta[0]
        + rng.standard_normal((count, len(axes))) * np.sqrt(np.clip(variances, 0, 4)) @ axes.T
    )
    natural = space.roles == "natural"
    outside = natural & ((theta <= space.lower) | (theta >= space.upper))
    anywhere = space.lower + (space.upper - space.lower) * rng.random(theta.shape)
    u = prior.position(np.where(outside, anywhere, theta))
    u = np.where(np.isfinite(u), u, from_prior)
    return u[np.isfinite(u).all(axis=1)]
