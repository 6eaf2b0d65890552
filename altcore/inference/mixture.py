"""A mixture of multivariate t distributions, fitted to draws, for use as a proposal."""

from dataclasses import dataclass

import numpy as np

from altcore.arrays import Array

_FREEDOM = 3.0  # heavy tails cost little in the bulk, and keep chains from sticking on a ridge
_FITTED_DRAWS = 6000
# One wide component is always kept, so that no tail of the posterior goes unvisited.
_WIDE_SHARE, _WIDE_SCALE = 0.04, 2.5


@dataclass(frozen=True, eq=False)
class Mixture:
    weights: Array
    centres: Array  # (components, p)
    roots: Array  # (components, p, p): Cholesky factors of the scale matrices
    inverses: Array
    log_heights: Array

    @classmethod
    def of(cls, weights: Array, centres: Array, roots: Array) -> "Mixture":
        heights = np.log(weights) - np.log(np.einsum("kii->ki", roots)).sum(axis=1)
        return cls(weights, centres, roots, np.linalg.inv(roots), heights)

    @classmethod
    def fit(cls, draws: Array, components: int, rng: np.random.Generator) -> "Mixture":
        """By EM on whitened draws, from clusters about draws picked at random."""
        if len(draws) > _FITTED_DRAWS:
            draws = draws[rng.choice(len(draws), _FITTED_DRAWS, replace=False)]
        count, size = draws.shape
        centre = draws.mean(axis=0)
        spread = np.atleast_2d(np.cov(draws.T))
        root = np.linalg.cholesky(spread + np.diag(1e-12 * spread.diagonal() + 1e-300))
        z = np.linalg.solve(root, (draws - centre).T).T
        components = max(1, min(components, count // (30 * size)))
        seeds = z[rng.choice(count, components, replace=False)]
        nearest = ((z[None] - seeds[:, None]) ** 2).sum(axis=2).argmin(axis=0)
        belonging, pull = (nearest == np.arange(components)[:, None]).astype(float), np.ones(1)
        for _ in range(1 if components == 1 else 6 + 2 * components):
            totals, w = belonging.sum(axis=1) + 1e-9, belonging * pull
            centres = w @ z / (w.sum(axis=1)[:, None] + 1e-9)
            gaps = z.T[None] - centres[:, :, None]
            scales = ((gaps * w[:, None]) @ gaps.swapaxes(1, 2) + 0.05 * np.eye(size)) / (
                totals[:, None, None] + 1
            )
            mixture = cls.of(totals / totals.sum(), centres, np.linalg.cholesky(scales))
            terms, distances = mixture._terms(z)
            belonging = np.exp(terms - terms.max(axis=0))
            belonging /= belonging.sum(axis=0)
            pull = (_FREEDOM + size) / (_FREEDOM + distances)
        return cls.of(
            np.append(mixture.weights * (1 - _WIDE_SHARE), _WIDE_SHARE),
            np.vstack([centre + mixture.centres @ root.T, centre]),
            np.concatenate([root @ mixture.roots, _WIDE_SCALE * root[None]]),
        )

    def _terms(self, x: Array) -> tuple[Array, Array]:
        z = self.inverses @ (x.T[None] - self.centres[:, :, None])
        distances = (z * z).sum(axis=1)
        return self.log_heights[:, None] - (_FREEDOM + x.shape[1]) / 2 * np.log1p(
            distances / _FREEDOM
        ), distances

    def log_density(self, x: Array) -> Array:
        """Up to a constant."""
        terms = self._terms(x)[0]
        top = terms.max(axis=0)
        return top + np.log(np.exp(terms - top).sum(axis=0))

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        k = rng.choice(len(self.weights), count, p=self.weights)
        z = rng.standard_normal((count, self.centres.shape[1]))
        z /= np.sqrt(rng.chisquare(_FREEDOM, count) / _FREEDOM)[:, None]
        return self.centres[k] + np.einsum("bij,bj->bi", self.roots[k], z)
