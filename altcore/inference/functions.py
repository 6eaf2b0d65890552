"""Elementary functions of jets and arrays, each accurate far into its tails."""

from functools import reduce

import numpy as np

from altcore.arrays import Array
from altcore.inference.jet import Jet, Number, value_of, where

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
_VANISHING = -200.0  # the log of a term, less that of the largest in its sum


def exp(x: Number) -> Number:
    if not isinstance(x, Jet):
        return np.exp(x)
    e = np.exp(x.value)
    return x.chain(e, e, e)


def expm1(x: Number) -> Number:
    if not isinstance(x, Jet):
        return np.expm1(x)
    e = np.exp(x.value)
    return x.chain(np.expm1(x.value), e, e)


def log(x: Number) -> Number:
    if not isinstance(x, Jet):
        return np.log(x)
    return x.logarithm(np.log(x.value), x.value)


def log1p(x: Number) -> Number:
    if not isinstance(x, Jet):
        return np.log1p(x)
    return x.logarithm(np.log1p(x.value), 1 + x.value)


def softplus(x: Number) -> Number:
    """log(1 + exp(x))."""
    v = value_of(x)
    e = np.exp(-np.abs(v))
    value = np.maximum(v, 0) + np.log1p(e)
    if not isinstance(x, Jet):
        return value
    return x.chain(value, np.where(v > 0, 1, e) / (1 + e), e / (1 + e) ** 2)


def log1mexp(x: Number) -> Number:
    """log(1 − exp(x)), for x < 0: the log of the complement of a probability."""
    # By way of the odds, one formula is accurate at both ends. Not −x, which can be −0.
    odds = 1 / np.expm1(0.0 - value_of(x))
    value = -np.log1p(odds)
    if not isinstance(x, Jet):
        return value
    slope = -odds
    return x.chain(value, slope, slope * (1 + odds))


def _hazard_and_odds(u: Array) -> tuple[Array, Array]:
    """exp(u) as a cumulative hazard, and the odds of surviving it."""
    # Beyond ±700 the results no longer change in double precision, but exp(u) would not fit.
    hazard = np.exp(np.asarray(u).clip(-700.0, 700.0))
    return hazard, 1 / np.expm1(hazard)


def log_failed(log_cumulative_hazard: Number) -> Number:
    """log(1 − exp(−exp(u)))."""
    u = log_cumulative_hazard
    hazard, odds = _hazard_and_odds(value_of(u))
    value = np.minimum(-np.log1p(odds), value_of(u))  # which is u itself, far into the early tail
    if not isinstance(u, Jet):
        return value
    slope = hazard * odds
    return u.chain(value, slope, slope * (1 - hazard - slope))


def mirror(u: Number) -> Number:
    """Turns log(−log S) into log(−log F), and back."""
    v = value_of(u)
    hazard, odds = _hazard_and_odds(v)
    mirrored = np.maximum(np.log1p(odds), -v)  # −log F
    value = np.where(v > 3.7, -hazard, np.log(mirrored))
    if not isinstance(u, Jet):
        return value
    failed_slope = hazard * odds
    slope = np.where(v > 3.7, -hazard, -failed_slope / mirrored)
    return u.chain(value, slope, slope * (1 - (hazard + slope) - failed_slope))


def log_normal_cdf(x: Number) -> Number:
    from scipy.special import log_ndtr

    if not isinstance(x, Jet):
        return log_ndtr(x)
    value = log_ndtr(x.value)
    slope = np.exp(-0.5 * x.value**2 - LOG_ROOT_TWO_PI - value)
    return x.chain(value, slope, -slope * (x.value + slope))


def log_factorial(x: Number) -> Number:
    """log Γ(1 + x)."""
    from scipy.special import digamma, gammaln, zeta

    v = 1 + value_of(x)
    return x.chain(gammaln(v), digamma(v), zeta(2, v)) if isinstance(x, Jet) else gammaln(v)


def log_mean_decay(x: Number) -> Number:
    """log((1 − exp(−x)) / x), which is smooth through x = 0."""
    v = value_of(x)
    near, size, square = np.abs(v) < 0.02, np.abs(v), v * v
    far = np.maximum(-v, 0) + np.log(-np.expm1(-size) / size)
    value = np.where(near, -v / 2 + square / 24 - square**2 / 2880, far)
    if not isinstance(x, Jet):
        return value
    slope = np.where(near, -0.5 + v / 12 - v * square / 720, 1 / np.expm1(v) - 1 / v)
    series = 1 / 12 - square / 240 + square**2 / 6048
    return x.chain(value, slope, np.where(near, series, 1 / square - 0.25 / np.sinh(v / 2) ** 2))


def _share(term: Number, top: Array) -> Number:
    """exp(term − top). A vanishing term may have infinite derivatives, which must not spread."""
    share = exp(term - top)
    vanishing = value_of(term) - top < _VANISHING
    return where(vanishing, 0.0, share) if isinstance(term, Jet) and vanishing.any() else share


def _finite_or_zero(x: Array) -> Array:
    return np.where(np.isfinite(x), x, 0.0)


def log_sum(*terms: Number) -> Number:
    """log Σ exp(term)."""
    top = _finite_or_zero(reduce(np.maximum, map(value_of, terms)))
    return log(reduce(lambda a, b: a + b, (_share(term, top) for term in terms))) + top


def log_sum_over_nodes(terms: Number) -> Number:
    """log Σ exp(terms) along the first axis, which holds the nodes of a quadrature."""
    # Far nodes can give ∞ − ∞ where the integrand has long since vanished.
    if np.isnan(value_of(terms)).any():
        terms = where(np.isnan(value_of(terms)), -np.inf, terms)
    values = value_of(terms)
    top = _finite_or_zero(values.max(axis=0))
    below = values - top
    if not isinstance(terms, Jet):
        return np.log(np.exp(below).sum(axis=0)) + top
    if (vanishing := below < _VANISHING).any():
        terms = terms.map(lambda d: d if np.isfinite(np.sum(d)) else np.where(vanishing, 0.0, d))
    shares = np.exp(below)

    def total(weights: Array, d: Array | float) -> Array:
        return np.einsum("n...,n...->...", weights, np.broadcast_to(d, weights.shape))

    weighted = {k: shares * d for k, d in terms.first.items()}
    first, second = {k: d.sum(axis=0) for k, d in weighted.items()}, None
    if terms.second is not None:
        second = {
            (i, j): total(weighted[i], terms.first[j]) for i in first for j in first if i <= j
        }
        for key, d in terms.second.items():
            second[key] += total(shares, d)
    return log(Jet(shares.sum(axis=0), first, second)) + top
