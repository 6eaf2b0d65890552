"""Integrals over time, by Gauss-Legendre on panels within which the integrand is smooth.

Panels end at each lifetime's own quantiles, and at steps in the stress. The many cycles of a duty
cycle are taken together, at their mean rate of ageing. Arrays of edges and of nodes have a first
axis of their own, ahead of (rows, batch).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from altcore.arrays import Array
from altcore.data.profiles import Profile
from altcore.inference.functions import exp, log1mexp, log1p, log_sum_over_nodes
from altcore.inference.numerics import along_nodes, fineness, gauss_legendre
from altcore.inference.quantities import Target
from altcore.life.structures.base import Structure

# Cumulative hazards at which a lifetime ends a panel.
LADDER = np.array([1e-8, 1e-4, 5e-3, 0.08, 0.5, 1.8, 5.0, 12.0, 30.0])
_MOST_STEPS = 256  # that end a panel, in one integral
_FEWEST_CYCLES = 4  # that can be taken step by step, however many steps they have
_ROUGH = 2e-3  # see `rough_until`
_S = TypeVar("_S", bound=Structure)


@dataclass(frozen=True, eq=False)
class Nodes:
    """The weights are in time. `averaged` nodes are for the model that `cycle_averaged` gives."""

    log_time: Array
    log_weight: Array
    averaged: bool = False


def quantiles(plain: Structure, hazards: Array, members: Sequence[int], guess: float) -> Array:
    """(members, hazards, …): the log time at which each lifetime, alone, reaches each hazard."""
    each = [plain.rough_log_time(hazards, Target((j,)), guess) for j in members]
    return np.stack(np.broadcast_arrays(*each))


def rough_until(plain: Structure, ladders: Array) -> Array | float:
    """The log time up to which too many fail in each cycle for the cycles to be averaged.

    `ladders` are the quantiles at LADDER. Averaging errs by about a thirtieth of a panel's chance
    over the square of its length in cycles.
    """
    profile = plain.profile
    if profile is None or profile.period is None:
        return np.inf
    cycles = np.exp(ladders) / profile.period
    chance = along_nodes(-np.diff(np.exp(-LADDER)), ladders[0, 0])
    rough = chance / np.diff(cycles, axis=1) ** 2 > _ROUGH / fineness() ** 4
    rough &= cycles[:, :-1] < _most_cycles(profile)
    return np.where(rough, ladders[:, 1:], -np.inf).max(axis=(0, 1))


def nodes_over(
    plain: Structure,
    edges: Array,
    count: int,
    log_lower: Array | float = -np.inf,
    log_upper: Array | float = np.inf,
    stepwise_until: Array | float = np.inf,
) -> Iterator[Nodes]:
    """From the least of `edges` to the greatest, for an integral with these limits.

    `count` is the number of nodes that a panel ordinarily takes.
    """
    count, profile = count * int(extra_nodes(plain)), plain.profile
    if profile is None or profile.period is None:
        yield gauss_nodes(plain, with_steps(profile, edges), count)
        return
    period = profile.period
    lower = np.exp(log_lower) / period
    first = np.ceil(np.clip(np.exp(stepwise_until) / period, lower, lower + _most_cycles(profile)))
    last = np.maximum(np.floor(np.exp(log_upper) / period), first)
    start, end = np.log(first * period), np.log(last * period)
    for low, high, averaged in ((-np.inf, start, False), (start, end, True), (end, np.inf, False)):
        part = np.clip(np.clip(edges, low, high), edges.min(axis=0), edges.max(axis=0))
        if averaged:
            steady = replace(plain, margins=[])
            yield replace(gauss_nodes(steady, _distinct(part), count), averaged=True)
        elif (np.ptp(part, axis=0) > 0).any():
            yield gauss_nodes(plain, with_steps(profile, part), count)


def _most_cycles(profile: Profile) -> int:
    return max(_MOST_STEPS // len(profile.starts), _FEWEST_CYCLES) * fineness() ** 2


def extra_nodes(plain: Structure) -> float:
    """The factor by which a panel needs more than usual.

    Strong dependence makes one lifetime take over from another suddenly, inside a panel. And on a
    slope, the rate of ageing can change many times over within one.
    """
    factor = 3 if plain.profile is not None and any(plain.profile.rates) else 1
    if not plain.takes_copula:
        return factor
    both_halves = np.exp(plain.copula.log_joint([np.log(2)] * 2, plain.dependence[0]))
    strength = np.nan_to_num(np.abs(4 * both_halves - 1)).max()  # Blomqvist's β, near Kendall's τ
    return max(factor, 1 / max(1 - float(strength), 0.15) ** 1.5)


def with_steps(profile: Profile | None, edges: Array) -> Array:
    """The edges in order, with the steps in the stress that lie among them."""
    if profile is None:
        return _distinct(edges)
    low, high, segments = edges.min(axis=0), edges.max(axis=0), len(profile.starts)
    cycles, within = profile.cycles(np.exp(np.nan_to_num(np.minimum([low, high], 600.0))))
    first, last = cycles * segments + profile.segment_at(within)
    count = int(min((last - first).max(), 2 * _MOST_STEPS * fineness() ** 2))
    stride = np.maximum((last - first) / max(count, 1), 1)
    number = np.minimum(first + np.floor(along_nodes(np.arange(1, count + 1), low) * stride), last)
    cycle, segment = np.divmod(number, segments)
    steps = np.log(cycle * (profile.period or 0) + np.take(profile.starts, segment.astype(int)))
    return _distinct(np.concatenate([edges, np.clip(steps, low, high)]))


def _distinct(edges: Array) -> Array:
    """In order, and as few as the cell with the most needs. The others repeat their last."""
    edges = np.sort(edges, axis=0)
    repeated = ~(np.diff(edges, axis=0) > 0)
    edges[1:] = np.where(repeated, edges[-1], edges[1:])
    return np.sort(edges, axis=0)[: 1 + max((~repeated).sum(axis=0).max(), 1)]


def gauss_nodes(plain: Structure, edges: Array, count: int) -> Nodes:
    """`count` in each panel, spaced in log time; or in log exposure, where that runs faster."""
    nodes, weights = (along_nodes(a, edges) for a in gauss_legendre(count * fineness()))
    low, high = edges[:-1], edges[1:]
    if plain.profile is None:
        log_time = log_age = low + (high - low) * nodes
        width = high - low
    else:
        # After a step up, the exposure so far is worth only a short time at the new stress.
        start = low
        for exposure in (m.exposure for m in plain.margins if m.exposure is not None):
            start = np.fmin(start, exposure.log_total(low) - exposure.log_rate((low + high) / 2))
        start = np.maximum(start, low - 30)
        width = np.logaddexp(0, high + log1mexp(low - high) - start)
        log_age = start + width * nodes
        log_time = np.logaddexp(low, log_age + log1mexp(-width * nodes))
    shape = (-1, *edges.shape[1:])
    return Nodes(log_time.reshape(shape), (np.log(width * weights) + log_age).reshape(shape))


def cycle_averaged(structure: _S, log_time: Array, clock: int | None = None) -> _S:
    """The model at these times, with each lifetime ageing steadily at its mean rate.

    One that does its ageing early in the cycle is on average ahead of that rate. It is given that
    lead, averaged over time, or over the exposure of the lifetime `clock`. What error remains is of
    second order in the period.
    """
    profile = structure.profile
    assert profile is not None and profile.period is not None
    log_period = np.full(log_time.shape[1:], np.log(profile.period))
    nodes, weights = gauss_legendre(8 if any(profile.rates) else 1)
    lengths = np.diff(profile.starts, append=profile.period)
    phase = along_nodes(np.log(profile.starts + np.outer(nodes, lengths)), log_period)
    log_weight = along_nodes(np.log(np.outer(weights, lengths)), log_period)
    if clock is not None and (exposure := structure.margins[clock].exposure) is not None:
        log_weight = log_weight + exposure.log_rate(phase)
    log_weight = log_weight - log_sum_over_nodes(log_weight)
    cycle_share = np.exp(np.minimum(log_period - log_time, 0))
    margins = []
    for j, margin in enumerate(structure.margins):
        if margin.exposure is not None:
            log_cycle = margin.exposure.log_total(log_period)
            log_scale = margin.log_scale - (log_cycle - log_period)
            if j != clock:
                so_far = log_sum_over_nodes(margin.exposure.log_total(phase) + log_weight)
                log_scale = log_scale - log1p((exp(so_far - log_cycle) - 0.5) * cycle_share)
            margin = replace(margin, log_scale=log_scale, exposure=None)
        margins.append(margin)
    return replace(structure, margins=margins)
