"""The formula of each kind of quantity of a life model: lives, hazards, means and shares."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from altcore.arrays import Array
from altcore.data.table import Level
from altcore.inference.chunks import CHUNK_CELLS
from altcore.inference.equations import Family
from altcore.inference.functions import log, log1mexp, log_sum, log_sum_over_nodes
from altcore.inference.jet import Jet, Number, value_of, where
from altcore.inference.numerics import solve_increasing
from altcore.inference.quantities import Quantity
from altcore.life.life_model import LifeModel
from altcore.life.observations import history_of
from altcore.life.predictors import Predictors
from altcore.life.structures import Structure
from altcore.life.structures.panels import (
    LADDER,
    cycle_averaged,
    nodes_over,
    quantiles,
    rough_until,
)

_STEP = 1e-5  # in log time, for the slope of the cumulative hazard
_USUAL_NODES = 80  # of a quadrature over the whole of life


class _Lives(Family):
    """Functions of the distribution of life at some levels."""

    def __init__(self, model: LifeModel, quantities: Sequence[Quantity]) -> None:
        self._at = Predictors(model, [q.level or Level() for q in quantities])
        self.rows, self.offset = self._at.rows, self._at.offset
        self.target, self._guess = model.meant_by(quantities[0].target), model.log_time
        # If so, the target is one margin, and the life for a large fraction is infinite.
        self._limited = not model.every_life_exists
        self.argument = np.array([q.argument for q in quantities])
        self.age = np.array([q.age for q in quantities])
        self.is_life = np.array([q.kind == "life" for q in quantities])
        scales = self._at.scales
        moved = [scales[j] for j in self.target.members] if len(scales) > 1 else []
        self.directions = self._steadied(self.rows[:, moved or scales].sum(axis=1))

    def _steadied(self, directions: Array) -> Array:
        """Under a history the scale is the intercept, whose row would move the slope too."""
        if not self._at.follows_history:
            return directions
        return np.where(self._at.model.roles == "centre", directions, 0.0)

    def structure(self, values: Array, which: Array, order: int) -> Structure:
        history = history_of(self._at.levels, which) if self._at.follows_history else None
        return self._at.structure(list(values), history, order)

    def log_hazard_so_far(self, structure: Structure, log_time: Array) -> Number:
        return log(-structure.log_survival(log_time, self.target))

    def steepness(self, structure: Structure, log_time: Array) -> Number:
        """d log H / d log t."""
        earlier, later = self.either_side(structure, log_time)
        return (later - earlier) / (2 * _STEP)

    def either_side(self, structure: Structure, log_time: Array) -> tuple[Number, Number]:
        """log H. Exposure is nudged, not time, so that no step in stress is crossed."""
        nudges = [margin.pace(log_time) * _STEP for margin in structure.margins]
        later = self.log_hazard_so_far(_aged(structure, nudges), log_time)
        earlier = self.log_hazard_so_far(_aged(structure, [-n for n in nudges]), log_time)
        return earlier, later


def _aged(structure: Structure, log_factors: Sequence[Number]) -> Structure:
    """With each margin's exposure multiplied by a factor."""
    pairs = zip(structure.margins, log_factors, strict=True)
    return replace(structure, margins=[replace(m, log_scale=m.log_scale - f) for m, f in pairs])


class _CurvePoints(_Lives):
    """A life and a reliability are the same point on a curve, with the other coordinate held."""

    explicit = False

    def formula(self, values: Array, which: Array, order: int) -> Number:
        structure = self.structure(values, which, order)
        is_life, log_hazard = self.is_life[which], self._log_hazard(which)
        found = self.log_hazard_so_far(structure, np.log(self.argument[which]))
        if not is_life.any():
            return found
        log_time = structure.rough_log_time(np.exp(log_hazard), self.target, self._guess)
        if not structure.is_one_lifetime and not self._limited:
            log_time = solve_increasing(
                lambda t: np.where(is_life, self.log_hazard_so_far(structure, t) - log_hazard, 0.0),
                log_time,
            )
        return np.where(is_life, log_time, found)

    def _log_hazard(self, which: Array) -> Array:
        return np.log(-np.log1p(-np.where(self.is_life[which], self.argument[which], 0.5)))

    def equation(self, theta: Array, psi: Array, which: Array, order: int) -> Number:
        structure = self.structure(self.predictors(theta, which), which, order)
        is_life = self.is_life[which]
        log_time = np.where(is_life, psi, np.log(self.argument[which]))
        return self.log_hazard_so_far(structure, log_time) - np.where(
            is_life, self._log_hazard(which), psi
        )

    def log_life(self, numbers: list[Number], which: Array, order: int) -> Number:
        """At constant stress, with derivatives: each Newton step from the root gets one more
        order of them right.
        """
        log_time = self.formula(np.array([value_of(n) for n in numbers]), which, 0)
        structure = self._at.structure(numbers, None)
        slope, shift = self.steepness(structure.plain(), log_time), 0.0
        for _ in range(order):
            aged = _aged(structure, [shift for _ in structure.margins])
            miss = self.log_hazard_so_far(aged, log_time) - self._log_hazard(which)
            shift = shift - miss / slope
        return log_time + shift

    def psi_slope(self, theta: Array, psi: Array, which: Array) -> Array:
        structure = self.structure(self.predictors(theta, which), which, 0)
        return np.where(self.is_life[which], self.steepness(structure, psi), -1.0)


class _LifeRatios(Family):
    """The log of a life at one constant condition, less its log at another."""

    def __init__(self, model: LifeModel, quantities: Sequence[Quantity]) -> None:
        own = [replace(q, kind="life") for q in quantities]
        others = [replace(q, level=q.reference) for q in own]
        self._ends = first, second = _CurvePoints(model, own), _CurvePoints(model, others)
        self.rows = np.concatenate([first.rows, second.rows], axis=1)
        self.offset = np.concatenate([first.offset, second.offset], axis=1)
        self.directions = first.directions - second.directions

    def formula(self, values: Array, which: Array, order: int) -> Number:
        numbers = [Jet.variable(v, k, order) if order else v for k, v in enumerate(values)]
        (first, second), half = self._ends, len(values) // 2
        own = first.log_life(numbers[:half], which, order)
        return own - second.log_life(numbers[half:], which, order)


class _Rates(_Lives):
    """A hazard can rise and then fall as the scale moves, so that direction is no use here."""

    def __init__(self, model: LifeModel, quantities: Sequence[Quantity]) -> None:
        super().__init__(model, quantities)
        self.directions = np.zeros_like(self.directions)


class _Hazards(_Rates):
    def formula(self, values: Array, which: Array, order: int) -> Number:
        structure, log_time = self.structure(values, which, order), np.log(self.argument[which])
        if structure.profile is not None and structure.profile.period is not None:
            return self._over_cycle(structure, self.argument[which], structure.profile.period)
        earlier, later = self.either_side(structure, log_time)
        so_far = (earlier + later) * 0.5
        hazard = so_far + log(later - earlier) - (log_time + np.log(2 * _STEP))
        return where(np.isinf(value_of(so_far)), so_far, hazard)

    def _over_cycle(self, structure: Structure, time: Array, period: float) -> Number:
        """The mean over one period centred on the time, or over the first."""
        span = period * np.ceil(_STEP * time / period)  # several, where rounding would lose one
        start = np.maximum(time - span / 2, 0)
        after = self.log_hazard_so_far(structure, np.log(start + span))
        before = self.log_hazard_so_far(structure, np.log(start))
        hazard = after + where(value_of(before) > -np.inf, log1mexp(before - after), 0.0)
        return where(np.isinf(value_of(after)), after, hazard - np.log(span))


class _Conditional(_Rates):
    def formula(self, values: Array, which: Array, order: int) -> Number:
        structure, age = self.structure(values, which, order), self.age[which]
        so_far = where(age > 0, structure.log_survival(np.log(age), self.target), 0.0)
        return log(so_far - structure.log_survival(np.log(age + self.argument[which]), self.target))


class _MeanLives(_Lives):
    """∫ S dt. Under a heavy tail, most of that comes long after nearly all have failed."""

    chunk = CHUNK_CELLS // _USUAL_NODES
    _nodes = 5  # for each panel
    _hazards = np.append(LADDER, [70, 160, 400, 1e3, 3e3, 1e4, 1e5])[:, None]
    _before_median = np.array([1.5, 4.0, 8.0, 16.0])[:, None]  # in log time
    _farthest = 1e5  # in log time
    _negligible = 18.0  # in log(t·S), below its peak

    def formula(self, values: Array, which: Array, order: int) -> Number:
        if self._limited:
            return np.full(len(which), np.inf)
        structure = self.structure(values, which, order)
        if structure.is_one_lifetime and (mean := structure.margins[0].log_mean()) is not None:
            return mean
        plain = structure.plain()
        ladders = quantiles(plain, self._hazards, plain.members_of(self.target), self._guess)
        edges, until = self._edges(plain, ladders), rough_until(plain, ladders[:, : len(LADDER)])
        parts = [edges[0]]  # until then, S is 1 or the time is too short to count
        for nodes in nodes_over(plain, edges, self._nodes, stepwise_until=until):
            own = cycle_averaged(structure, nodes.log_time) if nodes.averaged else structure
            survival = self._log_survival(own, nodes.log_time, ladders)
            parts.append(log_sum_over_nodes(survival + nodes.log_weight))
        return log_sum(*parts) + np.where(self._tail(plain) > -3e-4, np.inf, 0.0)

    def _log_survival(self, structure: Structure, log_time: Array, ladders: Array) -> Number:
        survival = structure.log_survival(log_time, self.target)
        # So early that nothing has failed, a steep tail can leave NaN in the formulas.
        untouched = ~(value_of(survival) < -1e-100) & (log_time < ladders[:, 1].max(axis=0))
        return where(untouched, 0.0, survival) if untouched.any() else survival

    def _edges(self, plain: Structure, ladders: Array) -> Array:
        """In order, and only over the times that count."""
        medians = ladders[:, np.searchsorted(LADDER, np.log(2))]
        median = medians.max(axis=0) if self.target.last else medians.min(axis=0)
        edges = np.sort(np.concatenate([*ladders, median - self._before_median]), axis=0)
        edges = np.clip(edges, ladders.min(axis=(0, 1)), self._farthest)
        height = self._log_survival(plain, edges, ladders) + edges
        counts = height > np.fmax.reduce(height) - self._negligible
        first = np.maximum(counts.argmax(axis=0) - 1, 0)
        last = np.minimum(len(edges) - counts[::-1].argmax(axis=0), len(edges) - 1)
        return np.clip(edges, *np.take_along_axis(edges, np.stack([first, last]), axis=0))

    def _tail(self, plain: Structure) -> Array:
        """The slope of log(t·S) against log t, far out."""
        log_time = self._farthest * np.array([[0.9], [1.0]])
        near, far = plain.log_survival(log_time, self.target) + log_time
        slope = np.where(far > -1e100, (far - near) / np.ptp(log_time), -np.inf)
        if plain.profile is None:
            return slope
        # A stress that stops doing harm, such as zero voltage, leaves survivors for ever.
        late, later = plain.log_survival(np.array([[300.0], [600.0]]), self.target)
        return np.where((late == later) & (later > -LADDER[-1]), 1.0, slope)

    def runs_off(self, theta: Array, which: Array) -> Array:
        """A tail this close to 1/t lets the mean grow without limit at no cost in likelihood."""
        return self._tail(self.structure(self.predictors(theta, which), which, 0)) > -2e-3


class _Shares(_Lives):
    """The log odds of one cause. One quadrature gives them all, so they are one family."""

    chunk = CHUNK_CELLS // _USUAL_NODES

    def __init__(self, model: LifeModel, quantities: Sequence[Quantity]) -> None:
        super().__init__(model, quantities)
        self._cause = np.array([q.target.members[0] for q in quantities])
        own_scale = np.take(self._at.scales, self._cause)
        self.directions = self._steadied(self.rows[np.arange(len(quantities)), own_scale])

    def formula(self, values: Array, which: Array, order: int) -> Number:
        shares = self.structure(values, which, order).log_lifelong_shares(self._guess)
        cause, odds = self._cause[which], 0.0
        for j in np.unique(cause).tolist():
            odds = where(cause == j, shares[j] - log_sum(*shares[:j], *shares[j + 1 :]), odds)
        return odds


FAMILIES: dict[str, type[_Lives | _LifeRatios]] = {
    "life": _CurvePoints,
    "reliability": _CurvePoints,
    "failure_rate": _CurvePoints,
    "hazard": _Hazards,
    "conditional_reliability": _Conditional,
    "mean_life": _MeanLives,
    "share": _Shares,
    "life_ratio": _LifeRatios,
}
