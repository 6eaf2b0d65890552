"""A start for the commonest fit: a log-location-scale life, at steady stresses, with exact times.

In φ = (b/σ, 1/σ) its log-likelihood is concave, and each row's u is linear: Pratt (1981). So plain
Newton steps reach the one maximum, for far less than a grid of trials and a guarded search cost.
The guarded search still has the last word.
"""

import numpy as np

from altcore.arrays import Array
from altcore.inference.jet import Jet
from altcore.life.likelihood import Likelihood
from altcore.life.observations import Seen
from altcore.models.distributions import LogLocationScale
from altcore.progress import checkpoint

_MOST_STEPS = 12
_LAST_GAIN = 1e-6  # the step that promises this leaves about its square


def concave_start(likelihood: Likelihood) -> Array | None:
    """θ at the maximum; or None for another kind of model, or where no maximum is soon found."""
    model, predictors, blocks = likelihood.model, likelihood.predictors, likelihood.blocks
    distribution = model.lifetimes[0].distribution
    if not (
        isinstance(distribution, LogLocationScale)
        and len(predictors.is_free) == 2  # the scale and the shape of one lifetime, and no more
        and predictors.is_free[1]
        and model.shape_stress is None
        and all(b.history is None and b.log_entry is None for b in blocks)
        and {b.seen[0] for b in blocks} - {Seen.SURVIVED} == {Seen.FAILED}
    ):
        return None
    level = np.concatenate([b.level for b in blocks])
    weight = np.concatenate([b.weight[:, 0] for b in blocks])
    log_time = np.concatenate([b.log_lower[0, :, 0] for b in blocks])
    # The shape is the last element of θ, and 1/σ takes its place.
    design = -predictors.rows[:, 0].T.take(level, axis=1)
    design[-1] = log_time - predictors.offset[:, 0].take(level)
    failed = sum(len(b.level) for b in blocks if b.seen[0] is Seen.FAILED)  # these come first
    try:
        phi = _maximum(distribution, design, weight, failed)
    except np.linalg.LinAlgError:  # the levels cannot tell the slopes apart
        return None
    if phi is None:
        return None
    return np.append(phi[:-1] / phi[-1], distribution.steepens * np.log(phi[-1]))


def _maximum(
    distribution: LogLocationScale, design: Array, weight: Array, failed: int
) -> Array | None:
    """`design` is (p, rows), and u = φ·design."""
    weighted, failures = design * weight, weight[:failed].sum()
    # Least squares, as if every unit had failed, with its residuals scaled to 1.
    phi = np.linalg.inv(weighted @ design.T)[-1]
    phi = phi * np.sqrt(weight.sum() / phi[-1])
    slope, bend = np.empty((2, len(weight)))
    for _ in range(_MOST_STEPS):
        checkpoint()
        u = phi @ design
        density = distribution.standard_log_density(Jet.variable(u[:failed], 0, 2))
        survival = distribution.standard_log_survival(Jet.variable(u[failed:], 0, 2))
        slope[:failed], bend[:failed] = density.first[0], density.second[0, 0]
        slope[failed:], bend[failed:] = survival.first[0], survival.second[0, 0]
        gradient, hessian = weighted @ slope, (weighted * bend) @ design.T
        # Each failure's density also has the factor 1/σ.
        gradient[-1] += failures / phi[-1]
        hessian[-1, -1] -= failures / phi[-1] ** 2
        step = np.linalg.solve(hessian, gradient)
        phi = phi - step
        if not phi[-1] > 0:
            return None
        if 0 <= -0.5 * (step @ gradient) < _LAST_GAIN:
            return phi
    return None
