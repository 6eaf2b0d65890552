"""Whether chains have mixed, and how many independent draws they are worth: Vehtari et al. (2021).

ArviZ has these too, and the tests hold ours to it. But importing it takes longer than sampling
most posteriors, and it ranks the same draws several times. Draws are (chains, iterations).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from altcore.arrays import Array
from altcore.progress import checkpoint

RHAT_GOAL, ESS_GOAL = 1.01, 2000


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """For each quantity."""

    rhat: Array
    ess_bulk: Array
    ess_tail: Array

    @classmethod
    def of(cls, values: Array) -> "Diagnostics":
        """`values` is (quantities, chains, iterations)."""
        found = np.full((3, len(values)), np.nan)
        for i, own in enumerate(values):
            checkpoint()
            if own.min() < own.max():
                # All three use only ranks and quantiles, which clipping an infinity leaves alone.
                found[:, i] = _diagnose(own.clip(-1e300, 1e300))
        return cls(*found)

    @property
    def passed(self) -> bool:
        short = (self.rhat > RHAT_GOAL) | (np.minimum(self.ess_bulk, self.ess_tail) < ESS_GOAL)
        return bool(np.isfinite(self.rhat).any() and not short.any())


def error_of_mean(draws: Array) -> float:
    """Its Monte Carlo standard error."""
    sd = draws.std(ddof=1)
    return float(sd / np.sqrt(_effective_size(_split(draws) / sd)))


def _diagnose(draws: Array) -> tuple[float, float, float]:
    halves = _split(draws)
    bulk, folded = _normal_scores(halves), _normal_scores(np.abs(halves - np.median(halves)))
    tails = [_effective_size(halves <= edge) for edge in np.quantile(draws, [0.05, 0.95])]
    return max(_rhat(bulk), _rhat(folded)), _effective_size(bulk), min(tails)


def _split(draws: Array) -> Array:
    """Each chain as two, so that a drift within it shows."""
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Array) -> Array:
    """Of the ranks among all chains. A repeated draw takes the mean of its ranks."""
    _, place, counts = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    twice_rank = 2 * counts.cumsum() - counts + 1
    return _scores_by_twice_rank(draws.size)[twice_rank][place].reshape(draws.shape)


@lru_cache(maxsize=2)
def _scores_by_twice_rank(count: int) -> Array:
    """Blom's."""
    return ndtri((np.arange(2 * count + 1) / 2 - 3 / 8).clip(0) / (count + 1 / 4))


def _rhat(draws: Array) -> float:
    between, within = draws.mean(axis=1).var(ddof=1), draws.var(axis=1, ddof=1).mean()
    return float(np.sqrt(between / within + 1 - 1 / draws.shape[1]))


def _effective_size(draws: Array) -> float:
    """Autocorrelations are summed in pairs, while those stay positive: Geyer (1992)."""
    length, means = draws.shape[1], draws.mean(axis=1)
    if draws.min() == draws.max():
        return draws.size
    spectrum = np.fft.rfft(draws - means[:, None], 2 * length)
    covariance = np.fft.irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=0))[:length] / length
    within = covariance[0] * length / (length - 1)
    correlation = 1 - (within - covariance) / (covariance[0] + means.var(ddof=1))
    correlation[0] = 1
    pairs = correlation[: (length - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    last = int(np.append(pairs[:-1] <= 0, True).argmax())
    # Half of the pair that ends the sum steadies the estimate for chains that alternate.
    ending = correlation[2 * last] if pairs[last] >= 0 else max(correlation[2 * last], 0)
    time = 2 * np.minimum.accumulate(pairs[:last]).sum() - 1 + ending
    return float(draws.size / max(time, 1 / np.log10(draws.size)))
