"""The standardised log of a gamma variable: Prentice (1974), Biometrika 61, 539-544.

With a = 1/q², the variable a·exp(q·w) is gamma with shape a. The density of w is proportional to
exp(−w²·φ(q·w)), where φ(x) = (eˣ − 1 − x)/x². So q = 0 is the normal, and nothing here divides by
q. The mode is at 0, and changing the signs of both w and q swaps the two tails.

SciPy's incomplete gamma has no logarithm, no derivative by its shape and no limit at q = 0. One
quadrature of the tail that leads away from the mode gives all three.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder

from altcore.arrays import Array
from altcore.inference.chunks import CHUNK_CELLS
from altcore.inference.functions import LOG_ROOT_TWO_PI, log1mexp, log1p
from altcore.inference.jet import Jet, Number, branch, chain_of_two, value_of
from altcore.inference.numerics import gauss_legendre

_NODES = 22
_DEPTH = 30.0  # a tail is followed until its log density has fallen by this much
_STEEPEST = 300.0  # past this q·w the tail is below exp(−1e100), and its derivatives overflow
_NEARLY_NORMAL = 0.02  # within this q, a·exp(q·w) no longer resolves w


def _remainder(x: Array, order: int) -> list[Array]:
    """φ(x), and with any `order` its first two derivatives too."""
    x = np.asarray(x)
    ratio = np.expm1(x) / x
    found = [(ratio - 1) / x]
    if order:
        found.append((ratio - 2 * found[0]) / x)
        found.append((ratio - found[0] - 3 * found[1]) / x)
    found = [np.asarray(values) for values in found]
    if (small := np.abs(x) < 0.02).any():
        for values, series in zip(found, _polynomials(_SERIES, x[small]), strict=False):
            values[small] = series
    return found


def _with_derivatives(coefficients: Array) -> Array:
    """A polynomial and its first two derivatives, each a row that starts at the power 0."""
    return np.array([np.pad(polyder(coefficients, k), (0, k)) for k in range(3)])


def _polynomials(rows: Array, x: Array) -> Array:
    return rows @ np.vander(x, rows.shape[1], increasing=True).T


_SERIES = _with_derivatives(1 / np.array([2, 6, 24, 120, 720, 5040, 40320]))
_LOG_SERIES = _with_derivatives(np.array([(-1) ** n / ((n + 1) * (n + 2)) for n in range(16)]))
_ODD_POWERS = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156]
_STIRLING = _with_derivatives(np.ravel([(0, coefficient) for coefficient in _ODD_POWERS]))


def _stirling_terms(v: Array, order: int) -> Array:
    """log Γ(a) less Stirling's approximation to it, by v = 1/a; and its two derivatives by v."""
    from scipy.special import digamma, gammaln, zeta

    flat = np.ravel(v)
    terms = np.empty((3, len(flat)))
    if (small := flat < 0.1).any():
        terms[:, small] = _polynomials(_STIRLING, flat[small])
    a = 1 / flat[~small]
    log_a = np.log(a)
    terms[0, ~small] = gammaln(a) - (a - 0.5) * log_a + a - LOG_ROOT_TWO_PI
    if order:
        by_a, twice_by_a = digamma(a) - log_a + 0.5 / a, zeta(2, a) - (1 + 0.5 / a) / a
        terms[1:, ~small] = -by_a * a * a, (twice_by_a * a + 2 * by_a) * a * a * a
    return terms.reshape(3, *np.shape(v))


def _stirling_error(v: Number) -> Number:
    return v.chain(*_stirling_terms(v.value, 2)) if isinstance(v, Jet) else _stirling_terms(v, 0)[0]


def _order(w: Number, q: Number) -> int:
    return 2 if isinstance(w, Jet) or isinstance(q, Jet) else 0


def _normalised(w: Number, q: Number, value: Array, *derivatives: Array) -> Number:
    """Less the log of the density's constant. Any derivatives are by w, q, ww, wq and qq."""
    skew = value_of(q)
    error, slope, bend = _stirling_terms(skew * skew, len(derivatives))
    value = value - (error + LOG_ROOT_TWO_PI)
    if not derivatives:
        return value
    by_w, by_q, by_ww, by_wq, by_qq = derivatives
    by_q, by_qq = by_q - 2 * skew * slope, by_qq - (2 * slope + 4 * skew * skew * bend)
    return chain_of_two(w, q, value, by_w, by_q, by_ww, by_wq, by_qq)


def log_density(w: Number, q: Number) -> Number:
    order, own = _order(w, q), value_of(w)
    x, square = own * value_of(q), -own * own
    phi = _remainder(x, order)
    if not order:
        return _normalised(w, q, square * phi[0])
    slopes = -own * (1 + x * phi[0]), square * own * phi[1]
    bends = -np.exp(x), square * (phi[0] + x * phi[1]), -square * square * phi[2]
    return _normalised(w, q, square * phi[0], *slopes, *bends)


def log_survival(w: Number, q: Number) -> Number:
    early = value_of(w) < 0
    side = np.where(early, -1.0, 1.0)
    terms = _log_tail(value_of(w) * side, value_of(q) * side, _order(w, q))
    terms[1:3] *= side
    tail = _normalised(w, q, *terms)
    return branch(early, lambda: log1mexp(tail), lambda: tail)


def _log_tail(w: Array, q: Array, order: int) -> Array:
    """`_tail_terms` for w ≥ 0 of any shape, size and number."""
    w, q = np.broadcast_arrays(w, q)
    farthest = np.where(q > 0, np.minimum(_STEEPEST / q, 1e30), 1e30)
    size = CHUNK_CELLS // _NODES
    flat_w, flat_q = np.minimum(w, farthest).ravel(), q.ravel()
    parts = [
        _tail_terms(flat_w[i : i + size], flat_q[i : i + size], order)
        for i in range(0, max(w.size, 1), size)
    ]
    terms = np.concatenate(parts, axis=1).reshape(len(parts[0]), *w.shape)
    terms[0] = np.where(w > farthest, -np.inf, terms[0])
    return terms


def _tail_terms(w: Array, q: Array, order: int) -> Array:
    """log ∫ exp(−v²·φ(q·v)) dv from w on; then its derivatives by w, q, ww, wq and qq.

    A step s past w, the log density has fallen by slope·s + bend·s²·φ(q·s). The derivatives of
    the integral are moments of the derivatives of that fall.
    """
    x = q * w
    at_w, bend = _remainder(x, order), np.exp(x)
    slope = w * (1 + x * at_w[0])
    # Where q is negative, a short bend comes before a long straight tail: nodes crowd at the start.
    reach = _reach(slope, bend, q, _DEPTH)
    crowding = np.log1p(reach * np.maximum(-q, 0) / 4 + 0.5)
    nodes, weights = gauss_legendre(_NODES)
    growth, unit = np.exp(nodes[:, None] * crowding), reach / np.expm1(crowding)
    s = (growth - 1) * unit
    at_s, curved = _remainder(q * s, order), bend * s * s
    bent = curved * at_s[0]
    mass = np.exp(-(slope * s + bent)) * growth * weights[:, None]
    total = mass.sum(axis=0)
    hazard = 1 / (total * unit * crowding)
    value = -(w * w * at_w[0]) - np.log(hazard)
    if not order:
        return value[None]

    def mean(values: Array) -> Array:
        return np.einsum("nc,nc->c", mass, values) / total

    slope_by_q = w * w * (at_w[0] + x * at_w[1])
    slope_by_qq = w * w * w * (2 * at_w[1] + x * at_w[2])
    cubic = curved * s
    twisted = cubic * at_s[1]
    fall_by_q = slope_by_q * s + w * bent + twisted
    mean_s, mean_bent, mean_by_q = mean(s), mean(bent), mean(fall_by_q)
    mean_by_qq = slope_by_qq * mean_s + w * w * mean_bent + 2 * w * mean(twisted)
    mean_by_qq += mean(cubic * s * at_s[2])
    variance = mean(fall_by_q * fall_by_q) - mean_by_q**2
    cube = w * w * w
    return np.array(
        [
            value,
            -hazard,
            -cube * at_w[1] - mean_by_q,
            -hazard * (bend * mean_s + q * mean_bent),
            -hazard * mean_by_q,
            -cube * w * at_w[2] - mean_by_qq + variance,
        ]
    )


def _reach(slope: Array | float, bend: Array | float, q: Array, fall: Array | float) -> Array:
    """The step over which the log density falls by `fall`, or by a little more."""
    s = 2 * fall / (slope + np.sqrt(slope * slope + 2 * bend * fall))  # as if q were 0
    s = np.where(q > 1e-3, np.minimum(s, np.log1p(q * (q * fall + s) / bend) / q), s)
    # The fall is convex, so a Newton step from either side ends beyond the root.
    bent = bend * s * s * _remainder(q * s, 0)[0]
    return s - (slope * s + bent - fall) / (slope + bend * s + q * bent)


def quantile(cumulative_hazard: Array, q: Array) -> Array:
    """The w at which −log S has this value."""
    from scipy.special import gammainccinv, gammaincinv

    hazard, q = np.broadcast_arrays(cumulative_hazard, q)
    # Work in the tail with the smaller chance, as an upper tail.
    side = np.where(hazard < np.log(2), -1.0, 1.0)
    log_chance, q = np.where(side < 0, log1mexp(-hazard), -hazard), q * side
    gamma = np.zeros(q.shape)
    for inverse, own in ((gammainccinv, q > _NEARLY_NORMAL), (gammaincinv, q < -_NEARLY_NORMAL)):
        own = own & (log_chance > -600)
        gamma[own] = inverse(q[own] ** -2, np.exp(log_chance[own]))
    w = np.where(log_chance == -np.inf, np.inf, np.log(gamma * q * q) / q)
    if (rest := (gamma < 1e-290) & np.isfinite(log_chance + q)).any():
        w[rest] = _solve_tail(log_chance[rest], q[rest])
    return w * side


def _solve_tail(log_chance: Array, q: Array) -> Array:
    """Newton's method. It starts beyond the root, and log S is concave, so it never overshoots."""
    w = _reach(0.0, 1.0, q, -log_chance)
    for _ in range(50):
        survival = log_survival(w, q)
        step = (survival - log_chance) * np.exp(survival - log_density(w, q))
        w = w + step
        if not (np.abs(step) > 1e-7 * (1 + np.abs(w))).any():
            break
    return w


def log_mean_exp(sigma: Number, q: Number) -> Number:
    """log E[exp(σ·w)], which is infinite unless σ·q is above −1."""
    x, v = sigma * q, q * q
    main = sigma * sigma * _log_remainder(x) - 0.5 * log1p(x)
    mean = main + _stirling_error(v / (1 + x)) - _stirling_error(v)
    return branch(~(value_of(x) > -1), lambda: np.inf, lambda: mean)


def _log_remainder(x: Number) -> Number:
    """((1 + x)·log(1 + x) − x) / x², which is ½ at 0."""
    own = np.ravel(value_of(x))
    ratio = np.log1p(own) / own
    value = ((1 + own) * ratio - 1) / own
    slope = (ratio - 2 * value) / own
    terms = np.array([value, slope, ((1 / (1 + own) - ratio) / own - 3 * slope) / own])
    if (small := np.abs(own) < 0.1).any():
        terms[:, small] = _polynomials(_LOG_SERIES, own[small])
    terms = terms.reshape(3, *np.shape(value_of(x)))
    return x.chain(*terms) if isinstance(x, Jet) else terms[0]
