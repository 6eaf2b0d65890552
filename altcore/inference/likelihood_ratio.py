"""The likelihood root at a value of a quantity, and the bounds at which it has a given size.

The signed root of the likelihood-ratio statistic is nearly standard normal, so a bound lies where
it meets a critical value: Meeker and Escobar (1998).
"""

import numpy as np

from altcore.arrays import Array
from altcore.inference.branches import branch_starts, inside_beyond
from altcore.inference.mle import Fits
from altcore.inference.newton import Points
from altcore.inference.profile import Linearised, Profiler

_FARTHEST = 60.0  # on the working scale: a bound beyond this many e-folds is no bound
_MOST_BRANCHES = 4
_SHORT_STRIDE = 0.25  # in standard errors
_STRAIGHT = 1000  # with this many failures, a profile with no ridge is as good as straight
# A fit whose root is this far past its goal has lost a curved ridge, and says nothing of the bound.
# After that has happened so many times, the search stops and gives the wider answer.
_ASTRAY, _MOST_ASTRAY = 20.0, 6


def held_fits(
    profiler: Profiler, fits: Fits, near: Linearised, psi: Array, which: Array, sets: Array
) -> Points:
    """Constrained fits from the estimate, from the linear guess, and from other branches."""
    theta, gap = fits.theta[sets], np.nan_to_num(psi - near.psi, posinf=0, neginf=0)
    starts = np.concatenate([theta, theta + near.theta_slope * gap[:, None]])
    best, _ = profiler.best(starts, np.tile(np.arange(len(sets)), 2), psi, which, sets)
    owner, starts = branch_starts(profiler, fits, psi, which, sets, best.value)
    if len(owner):
        i, search = np.unique(owner, return_inverse=True)
        other, _ = profiler.maximise(starts, search, psi[i], which[i], sets[i])
        better = other.value > best.value[i]
        best.put(i[better], other.take(better))
    return best


def likelihood_bounds(
    profiler: Profiler, fits: Fits, which: Array, sets: Array, critical: Array
) -> Array:
    """The ψ at which the likelihood root is |critical|; above the estimate where that is positive.

    Infinite where the likelihood never falls that far, and NaN where the search breaks down.
    """
    bound, unsure = _follow(profiler, fits, which, sets, critical), np.arange(len(which))
    for _ in range(_MOST_BRANCHES):
        i = unsure[np.isfinite(bound[unsure])]
        found, theta = inside_beyond(profiler, fits, bound[i], which[i], sets[i], critical[i])
        unsure = i = i[found]
        if not len(i):
            break
        bound[i] = _follow(profiler, fits, which[i], sets[i], critical[i], theta)
    return bound


def _follow(
    profiler: Profiler,
    fits: Fits,
    which: Array,
    sets: Array,
    critical: Array,
    start: Array | None = None,
) -> Array:
    """Follow one branch of the profile to its bound: from the estimate, or from a θ inside."""
    quantities, space = profiler.quantities, profiler.problem.space
    near = Linearised.at(quantities, fits, which, sets)
    side, goal = np.sign(critical), np.abs(critical)
    limits = np.array([q.limits for q in quantities.quantities])[which]
    edge = np.where(side > 0, limits[:, 1], limits[:, 0])
    endless = np.array([q.open_ends for q in quantities.quantities])[which, (side > 0).astype(int)]
    theta, centre, at_end = fits.theta[sets].copy(), near.psi.copy(), np.isinf(near.psi)
    if at_end.any():
        # An estimate at an end of its scale, such as λ = 0, is approached from a little way in.
        theta[at_end] = np.clip(theta[at_end], space.lower + 1e-3, space.upper - 1e-3)
        centre[at_end] = quantities.solve(theta[at_end], which[at_end])
    se = np.where(near.se > 0, near.se, 0.1)
    room = np.minimum(np.abs(edge - centre), np.maximum(_FARTHEST, 20 * np.where(se < 1e3, se, 0)))
    # A blend vanishes as its weight meets an edge, and rounding sets in long before `_FARTHEST`.
    blended = np.array([bool(q.parameter and q.parameter.blend) for q in quantities.quantities])[
        which
    ]
    room = np.where(blended & (side < 0), 10.0, room)
    # A failure-free time ends at the first failure, where the likelihood drops to 0 at once. With
    # a slope to adjust, such a drop may only mean that the search has lost its way.
    can_end_at_cliff = blended & space.singular.any() & ("slope" not in space.roles)

    bound = np.where(at_end & (side == np.sign(near.psi)), near.psi, np.nan)
    bound = np.where(
        (room == 0) & np.isfinite(centre), endless, np.where(goal == 0, near.psi, bound)
    )
    active = np.flatnonzero(np.isnan(bound) & np.isfinite(centre))
    # Distances from the estimate: inside the bound, beyond it, and the one to try next.
    inside, beyond = np.zeros(len(which)), np.full(len(which), np.inf)
    distance, theta_slope = (
        np.minimum(np.minimum(goal * se, 2 + np.sqrt(se)), room),
        near.theta_slope * side[:, None],
    )
    strayed = np.zeros(len(which), dtype=int)
    expected = np.zeros(len(which))  # of the bound, judged from a point inside and near its goal
    curved = bool(space.ridges()) or space.multimodal or profiler.problem.events().min() < _STRAIGHT
    if start is not None:
        theta, inside = start.copy(), np.abs(quantities.solve(start, which) - centre)
        distance, theta_slope = np.minimum(inside + distance / 4, room), np.zeros_like(theta)
    for iteration in range(60):
        if not len(active):
            break
        a, s = active, distance[active]
        psi, stride = centre[a] + side[a] * s, (s - inside[a])[:, None]
        # A long stride can miss a curved profile, so it is also tried from where it began.
        long = np.flatnonzero(((stride[:, 0] > _SHORT_STRIDE * se[a]) & curved) | (iteration > 3))
        search = np.concatenate([np.arange(len(a)), long])
        starts = np.concatenate([theta[a] + theta_slope[a] * stride, theta[a[long]]])
        held, converged = profiler.best(starts, search, psi, which[a], sets[a])
        root = np.sqrt(2 * np.maximum(fits.loglik[sets[a]] - held.value, 0))
        within = root < goal[a]
        failed = ~(root < goal[a] + _ASTRAY) & ~can_end_at_cliff[a]
        unbracketed = np.isfinite(root) & np.isinf(beyond[a])
        strayed[a] += failed & unbracketed
        # A profile that levels off short of its goal leads along a ridge that no fit can follow.
        levelled = unbracketed & ~within & ~converged & (s <= expected[a])
        slope = profiler.slope(held.theta, psi, which[a], sets[a])
        newton = s + (goal[a] - root) * root / (-side[a] * slope)

        moved = a[within]
        theta_slope[moved] = (held.theta[within] - theta[moved]) / stride[within]
        theta[moved], inside[moved] = held.theta[within], s[within]
        if space.ridges():
            expected[moved] = np.where(root > 0.7 * goal[a], newton, 0)[within]
        beyond[a] = np.where(within | failed | levelled, beyond[a], s)
        beyond[moved[beyond[moved] <= inside[moved]]] = np.inf
        low, high = inside[a], beyond[a]
        bracketed = (low < newton) & (newton < high)
        trusted = bracketed & ((iteration < 8) | (iteration % 2 == 0))
        fallback = np.where(np.isfinite(high), (low + high) / 2, np.inf)
        # A fit that lost the ridge only seemed to be beyond, so it is tried again from nearer.
        fallback = np.where(within & (newton >= high), high, fallback)
        following = np.minimum(np.where(trusted, newton, fallback), np.minimum(3 * s, room[a]))
        distance[a] = np.where(failed, low + (s - low) / 3, following)

        found = np.abs(root - goal[a]) < np.where(bracketed, 2e-3, 1e-5)
        pinched = np.isfinite(high) & (high - low < 1e-4 * high)
        off = (within & (s >= room[a])) | (
            (within | found) & (side[a] > 0) & quantities.runs_off(held.theta, which[a])
        )
        answer = centre[a] + side[a] * np.where(found, np.where(bracketed, newton, s), high)
        bound[a] = np.where(off, endless[a], np.where(found | pinched, answer, np.nan))
        stuck = levelled | (failed & ((s - low < 1e-4 * s) | (strayed[a] >= _MOST_ASTRAY)))
        active = a[~(found | pinched | off | stuck)]
    # A search that broke down with its bound still ahead has shown no more than that.
    lost = np.isnan(bound) & np.isfinite(centre) & (inside > 0)
    return np.where(lost, np.where(np.isfinite(beyond), centre + side * beyond, endless), bound)
