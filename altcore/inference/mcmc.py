"""Metropolis-Hastings with many chains in step, and a proposal learnt during warm-up.

Each iteration makes an independence move from a mixture fitted to warm-up draws, then a random
walk along the difference of two such draws. Both are frozen before any draw is kept.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array
from altcore.inference.mixture import Mixture
from altcore.progress import report

CHAINS = 64
DEFAULT_WARMUP = 25
_PARTICLES = 1024
_ITERATIONS_AT_ONCE = 50

LogDensity = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class _Kernel:
    mixture: Mixture
    pool: Array

    @classmethod
    def fit(cls, draws: Array, components: int, rng: np.random.Generator) -> "_Kernel":
        return cls(Mixture.fit(draws, components, rng), draws)

    def run(
        self, target: LogDensity, state: Array, iterations: int, rng: np.random.Generator
    ) -> Array:
        """(iterations, chains, p)."""
        (chains, size), state = state.shape, state.copy()
        count, height = iterations * chains, target(state)
        # Independence proposals do not depend on the chains, so they make one large batch.
        offers = self.mixture.draw(count, rng)
        heights = target(offers).reshape(iterations, chains)
        ratios = heights - self.mixture.log_density(offers).reshape(iterations, chains)
        offers = offers.reshape(iterations, chains, size)
        first, second = self.pool[rng.integers(len(self.pool), size=(2, iterations, chains))]
        # Mixed step lengths serve both the bulk and a narrow ridge.
        steps = (first - second) * (
            2.38 / np.sqrt(2 * size) * rng.choice([1, 1, 0.4, 0.1], (iterations, chains, 1))
        )
        slack = rng.standard_exponential((iterations, 2, chains))
        draws = np.empty_like(offers)
        for i in range(iterations):
            move = ratios[i] + slack[i, 0] > height - self.mixture.log_density(state)
            state, height = (
                np.where(move[:, None], offers[i], state),
                np.where(move, heights[i], height),
            )
            walked = state + steps[i]
            walked_height = target(walked)
            move = walked_height + slack[i, 1] > height
            state, height = (
                np.where(move[:, None], walked, state),
                np.where(move, walked_height, height),
            )
            draws[i] = state
        return draws


class Sampler:
    """`guesses` are rough points, over which the posterior is first sought."""

    def __init__(
        self, target: LogDensity, guesses: Array, warmup: int, rng: np.random.Generator
    ) -> None:
        self._target, self._rng = target, rng
        particles = self._anneal(Mixture.fit(guesses, 1, rng))
        self._components = 3
        self._kernel = _Kernel.fit(particles, 2, rng)
        self._state = particles[rng.choice(len(particles), CHAINS, replace=False)]
        if warmup:
            draws = self.run(warmup, "Warming up the chains")
            self._kernel = _Kernel.fit(np.vstack([particles, *draws]), self._components, rng)

    def run(self, iterations: int, activity: str = "Sampling the posterior") -> Array:
        """(iterations, chains, p)."""
        parts = []
        for done in range(0, iterations, _ITERATIONS_AT_ONCE):
            report(activity, done / iterations)
            count = min(_ITERATIONS_AT_ONCE, iterations - done)
            parts.append(self._kernel.run(self._target, self._state, count, self._rng))
            self._state = parts[-1][-1]
        return np.concatenate(parts)

    def adapt(self, draws: Array) -> None:
        """Learn a finer proposal from draws that are then to be thrown away."""
        self._components = min(2 * self._components + 2, 16)
        self._kernel = _Kernel.fit(draws.reshape(-1, draws.shape[2]), self._components, self._rng)

    def _anneal(self, start: Mixture) -> Array:
        """Carry particles from `start` to the posterior, in steps that keep half their weight."""
        rng, particles, heat = self._rng, start.draw(_PARTICLES, self._rng), 0.0
        for _ in range(200):
            report("Finding the posterior", heat)
            gap = self._target(particles) - start.log_density(particles)
            if not np.isfinite(gap).any():
                raise FloatingPointError("the priors and the data have no values in common")
            step, weights = _tempered_weights(gap, 1 - heat)
            heat = 1.0 if step == 1 - heat else heat + step

            def bridge(x: Array, heat: float = heat) -> Array:
                return heat * self._target(x) + (1 - heat) * start.log_density(x)

            particles = particles[rng.choice(_PARTICLES, _PARTICLES, p=weights)]
            particles = _Kernel.fit(particles, 2, rng).run(
                bridge, particles, 1 if step == 1 else 3, rng
            )[-1]
            if heat == 1:
                break
        return particles


def _tempered_weights(gap: Array, step: float) -> tuple[float, Array]:
    enough = 0.4 * np.isfinite(gap).sum()
    while True:
        weights = np.exp(step * (gap - gap.max()))
        weights /= weights.sum()
        if 1 / (weights @ weights) >= enough or step < 1e-290:
            return step, weights
        step *= 0.7
