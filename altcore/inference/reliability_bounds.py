"""Likelihood-ratio bounds, with a way round reliabilities that round to 0 or 1."""

from dataclasses import replace
from functools import partial

import numpy as np

from altcore.arrays import Array
from altcore.cores import each
from altcore.inference.bootstrap import TASKS, is_worth_sharing
from altcore.inference.likelihood_ratio import likelihood_bounds
from altcore.inference.mle import Fits
from altcore.inference.profile import Profiler

# log(−log R) over all that double precision can tell from 1 and from 0.
_LOG_HAZARDS = 8.4 - np.geomspace(44.4, 5, 80)
_HEAVY = 2_000_000  # bounds times work; below it, a step takes as long for few bounds as for many


def likelihood_ends(
    profiler: Profiler, fits: Fits, which: Array, sets: Array, critical: Array
) -> Array:
    """(2, batch) on the working scale. `critical` is (2, batch), and NaN skips a bound."""
    signed = (critical * np.array([[-1.0], [1.0]])).ravel()
    which, sets, ends = np.tile(which, 2), np.tile(sets, 2), np.full(signed.shape, np.nan)
    quantities, wanted = profiler.quantities, ~np.isnan(signed)
    is_reliability = np.array([q.is_survival_at_time for q in quantities.quantities])[which]
    psi = quantities.solve(fits.theta[sets], which)
    direct = wanted & ~(is_reliability & ((psi < _LOG_HAZARDS[0]) | (psi > _LOG_HAZARDS[-1])))
    if direct.any():
        ends[direct] = _shared_out(profiler, fits, which[direct], sets[direct], signed[direct])
    outward = ~direct & (np.sign(psi) == np.sign(signed))
    ends[outward] = psi[outward] * np.inf
    rest = np.flatnonzero(wanted & is_reliability & ~np.isfinite(ends) & ~outward)
    if len(rest):
        ends[rest] = _across_the_band(profiler, fits, which[rest], sets[rest], signed[rest])
    return ends.reshape(2, -1)


def _shared_out(
    profiler: Profiler, fits: Fits, which: Array, sets: Array, critical: Array
) -> Array:
    """`likelihood_bounds`, on several cores where each step of the search is heavy."""
    problem, count = profiler.problem, len(which)
    worth_it = is_worth_sharing(problem) and count >= 2 * TASKS
    if not worth_it or problem.work() * count < _HEAVY:
        return likelihood_bounds(profiler, fits, which, sets, critical)
    parts = [np.arange(first, count, TASKS) for first in range(TASKS)]
    works = [
        partial(likelihood_bounds, profiler, fits, which[part], sets[part], critical[part])
        for part in parts
    ]
    bounds = np.empty(count)
    bounds[np.concatenate(parts)] = np.concatenate(each(works))
    return bounds


def _across_the_band(
    profiler: Profiler, fits: Fits, which: Array, sets: Array, critical: Array
) -> Array:
    """Bounds on reliabilities that round to 0 or 1: where the bound on life meets their time."""
    fractions, listed = -np.expm1(-np.exp(_LOG_HAZARDS)), profiler.quantities.quantities
    distinct, place = np.unique(which, return_inverse=True)
    lives = [
        replace(listed[i], kind="life", argument=f) for i in distinct for f in fractions.tolist()
    ]
    profiler, count = Profiler(profiler.problem, profiler.problem.equations(lives)), len(fractions)
    lives_of = (place[:, None] * count + np.arange(count)).ravel()
    bands = likelihood_bounds(
        profiler, fits, lives_of, np.repeat(sets, count), np.repeat(-critical, count)
    )
    # The last failure of a pair cannot be resolved so far into its early tail.
    bands = bands.reshape(-1, count)
    bands[np.isnan(bands) & (fractions < 1e-9)] = -np.inf
    bands = np.fmax.accumulate(np.clip(bands, -1e6, 1e6), axis=1)
    crossing = [
        np.interp(np.log(listed[i].argument), band, _LOG_HAZARDS, -np.inf, np.inf)
        for i, band in zip(which, bands, strict=True)
    ]
    # Past the end of the band, an upper bound of 0 would be under the estimate.
    return np.minimum(crossing, np.where(critical < 0, _LOG_HAZARDS[-1], np.inf))
