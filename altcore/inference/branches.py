"""Other ways for a quantity to reach a value, besides the one that leads on from the estimate.

A unit can fail early because either of its members does, and a ridge can have a second hump.
A search that follows one branch alone gives bounds that are too narrow.
"""

from collections.abc import Iterator

import numpy as np

from altcore.arrays import Array
from altcore.inference.mle import Fits, covariance_from
from altcore.inference.profile import Linearised, Profiler
from altcore.inference.quantities import Quantity
from altcore.inference.ridges import along_ridges

_CLEARLY = 0.01  # in log-likelihood
_SLACK = 0.5  # the likelihood can be this much higher between two stops of a walk than at either
_WALD_SLACK = 3.0  # how far the Wald statistic may overstate the likelihood root


def branch_starts(
    profiler: Profiler, fits: Fits, psi: Array, which: Array, sets: Array, floor: Array
) -> tuple[Array, Array]:
    """θ from which a constrained fit might rise above `floor`, and the member that each is for."""
    owner, stops, _ = _stops(profiler, fits, sets, floor - _SLACK)
    found = [(owner, stops), *_led_by_one(profiler, fits, psi, which, sets, floor)]
    # One lifetime can take the lead from the end of a ridge too.
    problem, space = profiler.problem, profiler.problem.space
    at_limit = (stops <= space.lower) | (stops >= space.upper)
    at_end = at_limit[:, space.ridges()].any(axis=1)
    if len(own := owner[at_end]):
        there = problem(stops[at_end], sets[own])
        covariance, definite = covariance_from(there.hessian, at_limit[at_end])
        ends = Fits(stops[at_end], there.value, covariance, at_limit[at_end], definite)
        led = _led_by_one(profiler, ends, psi[own], which[own], np.arange(len(own)), floor[own])
        found += [(own[i], theta) for i, theta in led]
    owners, starts = zip(*found, strict=True)
    return np.concatenate(owners), np.concatenate(starts)


def inside_beyond(
    profiler: Profiler, fits: Fits, bound: Array, which: Array, sets: Array, critical: Array
) -> tuple[Array, Array]:
    """The bounds that are not the last, each with a θ that is clearly inside and no nearer."""
    floor = fits.loglik[sets] - critical**2 / 2 + _CLEARLY
    owner, starts = branch_starts(profiler, fits, bound, which, sets, floor)
    if not len(owner):
        return owner, starts
    owner, search = np.unique(owner, return_inverse=True)
    held, _ = profiler.maximise(
        starts, search, bound[owner], which[owner], sets[owner], floor[owner]
    )
    # A second hump can lie wholly past the bound.
    other, stops, values = _stops(profiler, fits, sets, floor)
    past = (profiler.quantities.solve(stops, which[other]) - bound[other]) * np.sign(
        critical[other]
    )
    past = np.where(np.isfinite(past) & (past > 0), past, -1.0)
    owner, theta = np.append(owner, other), np.vstack([held.theta, stops])
    value, past = np.append(held.value, values), np.append(np.zeros(len(held.value)), past)
    order = np.lexsort((-value, -past))
    order = order[((value >= floor[owner]) & (past >= 0))[order]]
    members, first = np.unique(owner[order], return_index=True)
    return members, theta[order[first]]


def _stops(profiler: Profiler, fits: Fits, sets: Array, floor: Array) -> tuple[Array, Array, Array]:
    """The stops on each member's ridges that are above its floor: member, θ, log-likelihood."""
    theta, values = along_ridges(profiler.problem, fits.theta)
    stop, owner = np.nonzero(values[:, sets] > floor)
    return owner, theta[stop, sets[owner]], values[stop, sets[owner]]


def _led_by_one(
    profiler: Profiler, fits: Fits, psi: Array, which: Array, sets: Array, floor: Array
) -> Iterator[tuple[Array, Array]]:
    """For a figure of several lifetimes together: θ at which one of them alone has its value."""
    listed = profiler.quantities.quantities
    parts = [profiler.problem.space.parts(q) for q in listed]
    sides = np.array([_side_of_one(q) for q in listed])[which]
    root = np.sqrt(2 * np.maximum(fits.loglik[sets] - floor, 0))
    for j in range(max(map(len, parts), default=0)):
        own = np.flatnonzero(np.array([j < len(some) for some in parts])[which])
        if not len(own):
            continue
        distinct, place = np.unique(which[own], return_inverse=True)
        alone = profiler.problem.equations([parts[i][j] for i in distinct])
        near = Linearised.at(alone, fits, place, sets[own])
        gap = psi[own] - near.psi
        near_enough = np.isfinite(gap) & (np.abs(gap) < _WALD_SLACK * root[own] * near.se)
        wanted = near_enough & (gap * sides[own] > 0)
        yield own[wanted], (fits.theta[sets[own]] + near.theta_slope * gap[:, None])[wanted]


def _side_of_one(quantity: Quantity) -> int:
    """The way in which one lifetime alone can carry ψ.

    The first failure comes early if any member's does; the last comes late if any member's does.
    """
    later = 1 if quantity.kind in ("life", "mean_life") else -1
    return later if quantity.target.last else -later
