"""The information that a test is expected to give, by quadrature of the engine's own scores.

A unit that is still on test at time t adds E[g·gᵀ] for whatever can happen to it then, where g is
the score of that outcome given survival to t. A censoring plan only sets how many are still there.
This is the expected Fisher information of Meeker and Escobar (1998), Statistical Methods for
Reliability Data, found numerically so that it serves every model.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, gammainc, gammaincc

from altcore.arrays import Array
from altcore.data.plans import CensoringPlan, stop_of
from altcore.data.table import NO_CAUSE, Level
from altcore.inference.jet import Jet, Number, value_of
from altcore.inference.quantities import UNIT, Target
from altcore.life.life_model import LifeModel
from altcore.life.observations import RowBlock, Seen, history_of
from altcore.life.predictors import Predictors
from altcore.life.structures.panels import extra_nodes, gauss_nodes, quantiles, with_steps
from altcore.progress import checkpoint

_LAST_HAZARD = 30.0  # nothing outlives this much cumulative hazard
# Panels, as shares of the cumulative hazard at the end of the test.
_PANELS = np.array([1e-12, 1e-8, 1e-5, 1e-3, 0.01, 0.05, 0.2, 0.5, 1.0])
_NODES = 8
_X, _Y = Target((0,)), Target((1,))
_FAILED, _SURVIVED = Seen.FAILED, Seen.SURVIVED


@dataclass(frozen=True, eq=False)
class InformationCurve:
    """For one unit at each level. Pairs are timed by x."""

    hazard: Array  # (nodes, levels): the cumulative hazard at each node
    information: Array  # (nodes, levels, p, p), if the unit is on test there


class _Quadrature:
    """Levels that share a stress history, along the last axis of every array."""

    clock = UNIT  # whose failure the censoring plan goes by
    levels_at_once = 0  # no limit

    def __init__(self, model: LifeModel, theta: Array, levels: Sequence[Level]) -> None:
        predictors = Predictors(model, levels)
        values = list(predictors.values(theta[None]).transpose(1, 2, 0))
        follows = predictors.follows_history
        history = history_of(levels, np.zeros((1, 1), dtype=int)) if follows else None
        self.model, self.rows = model, predictors.rows
        self.plain = predictors.structure(values, history)
        self.jets = predictors.structure(values, history, 1)
        self.nodes_a_panel = max(_NODES, _NODES // 2 * round(extra_nodes(self.plain)))

    def edges(self, target: Target, stop: float, panels: Array) -> Array:
        """Of panels in log time, (panels + 1, levels), with one at each step in the stress."""
        everywhere = np.ones((1, len(self.rows)))
        log_stop = np.log(stop) * everywhere
        end = -self.plain.log_survival(log_stop, target) if stop < np.inf else log_stop
        top, guess = np.maximum(np.fmin(end, _LAST_HAZARD), 1e-200), self.model.log_time
        edges = np.minimum(
            self.plain.rough_log_time(top * panels[:, None], target, guess), log_stop
        )
        edges[-1] = np.where(end < _LAST_HAZARD, log_stop, edges[-1])
        if self.model.structure.models_causes:  # a steep cause can lie within one panel of another
            own = quantiles(self.plain, top * _PANELS[:, None], self.plain.members_of(UNIT), guess)
            edges = np.vstack([edges, np.clip(np.concatenate(own), edges[0], edges[-1])])
        return with_steps(self.plain.profile, edges)

    def nodes(self, edges: Array) -> tuple[Array, Array]:
        """Log times within each panel, and the log of each one's weight in time."""
        nodes = gauss_nodes(self.plain, edges, self.nodes_a_panel)
        return nodes.log_time, nodes.log_weight

    def at(self, log_time: Array, outcomes: Iterator[tuple[RowBlock, Array]]) -> InformationCurve:
        """Each outcome is a block, (marks, nodes, levels), with the log weights of its cells."""
        survival = self.jets.log_survival(log_time, self.clock)
        count = self.rows.shape[1]
        total = np.zeros((*log_time.shape, count, count))
        for block, log_weight in outcomes:
            checkpoint()
            given = self.jets.log_likelihood(block) - survival
            chance = np.exp(value_of(given) + log_weight)
            score = _score(given, count, chance.shape) * np.sqrt(chance)
            score = np.where(np.isfinite(score).all(axis=0), score, 0.0).transpose(2, 3, 0, 1)
            total += score @ score.swapaxes(2, 3)
        return InformationCurve(-value_of(survival), self.rows.swapaxes(1, 2) @ total @ self.rows)

    def failures(self, edges: Array, y_stop: float) -> InformationCurve:
        log_time, log_weight = self.nodes(edges)
        causes = self.model.structure.recorded_causes(self.model.members)
        details = [cause - NO_CAUSE for cause in range(len(causes))] or [0]
        blocks = (_block((_FAILED,), detail, log_time[None]) for detail in details)
        return self.at(log_time, ((block, log_weight) for block in blocks))

    def survivors(self, stop: float) -> list[InformationCurve]:
        """What is still to be seen of those that outlast the test: here, nothing."""
        return []


class _PairQuadrature(_Quadrature):
    clock = _X
    levels_at_once = 16  # each takes a double integral

    def failures(self, edges: Array, y_stop: float) -> InformationCurve:
        log_time, log_weight = self.nodes(edges)
        marks = self._partner(_FAILED, log_time, y_stop)
        return self.at(log_time, ((block, own + log_weight) for block, own in marks))

    def survivors(self, stop: float) -> list[InformationCurve]:
        """Of a pair whose x outlasts the test, y is still seen."""
        if stop == np.inf:
            return []
        log_stop = np.full((1, len(self.rows)), np.log(stop))
        return [self.at(log_stop, self._partner(_SURVIVED, log_stop, stop))]

    def _partner(self, x_seen: Seen, x: Array, stop: float) -> Iterator[tuple[RowBlock, Array]]:
        """All that y can do: fail before x, after it or with it, or outlast the test."""
        edges, nothing = self.edges(_Y, stop, _PANELS)[:, None], np.zeros((1, 1, 1))
        cases = [(_FAILED, -1, *self.nodes(np.minimum(edges, x)))]
        if x_seen is _FAILED:
            cases.append((_FAILED, 1, *self.nodes(np.maximum(edges, x))))
            if self.model.structure.allows_ties:
                cases.append((_FAILED, 0, x[None], nothing))
        if stop < np.inf:
            cases.append((_SURVIVED, int(x_seen is _FAILED), nothing + np.log(stop), nothing))
        for y_seen, order, y, log_weight in cases:
            times = np.array([0.0, order]).reshape(2, 1, 1)
            detail = self.plain.detail(times, np.array(NO_CAUSE))
            yield _block((x_seen, y_seen), int(np.squeeze(detail)), x[None], y), log_weight


def _quadrature(model: LifeModel) -> type[_Quadrature]:
    """There is an integral over each lifetime that a row shows."""
    return {1: _Quadrature, 2: _PairQuadrature}[model.structure.lifetimes_per_row()]


def _block(seen: tuple[Seen, ...], detail: int, *log_times: Array) -> RowBlock:
    times, unused = np.stack(np.broadcast_arrays(*log_times)), np.empty(0)
    return RowBlock(seen, detail, unused, None, times, times, unused)


def _score(term: Number, count: int, shape: tuple[int, ...]) -> Array:
    score = np.zeros((count, *shape))
    for k, derivative in term.first.items() if isinstance(term, Jet) else ():
        score[k] = derivative
    return score


@np.errstate(all="ignore")
def unit_information(model: LifeModel, theta: Array, levels: Sequence[Level], stop: float) -> Array:
    """(levels, p, p), from one unit that runs to failure or until `stop`."""
    size = _quadrature(model).levels_at_once or len(levels)
    if any(level.profile for level in levels):
        size = 1
    found = []
    for start in range(0, len(levels), size):
        q = _quadrature(model)(model, theta, levels[start : start + size])
        parts = [q.failures(q.edges(q.clock, stop, _PANELS), stop), *q.survivors(stop)]
        found.append(
            sum(
                np.einsum("nl,nlij->lij", np.nan_to_num(np.exp(-p.hazard)), p.information)
                for p in parts
            )
        )
    return np.concatenate(found)


@np.errstate(all="ignore")
def progressive_information(
    model: LifeModel, theta: Array, level: Level, stop: float
) -> InformationCurve:
    """On panels that are fine enough for the sudden drops that removals make."""
    q = _quadrature(model)(model, theta, [level])
    panels = np.append(_PANELS[:3], np.geomspace(1e-4, 1, 40))
    return q.failures(q.edges(q.clock, stop, panels), np.inf)


def _failure_laws(scheme: Sequence[int]) -> tuple[Array, Array]:
    """The shape and rate of a gamma law for the cumulative hazard at each failure.

    That hazard is a sum of exponential spacings; the gamma has its mean and variance.
    """
    at_risk = np.cumsum(1.0 + np.array(scheme[::-1]))[::-1]
    mean, variance = np.cumsum(1 / at_risk), np.cumsum(at_risk**-2)
    return mean**2 / variance, mean / variance


def scheme_information(own: InformationCurve, scheme: Sequence[int]) -> Array:
    """(p, p), from all the units of one level."""
    shape, rate = _failure_laws(scheme)
    leaving, hazard = 1.0 + np.array(scheme), np.nan_to_num(own.hazard[:, 0])
    on_test = leaving @ gammaincc(shape[:, None], rate[:, None] * hazard)
    return np.tensordot(on_test, own.information[:, 0], 1)


def plan_information(model: LifeModel, theta: Array, level: Level, plan: CensoringPlan) -> Array:
    """(p, p), under a plan that has a scheme, or else a stop time or nothing."""
    if plan.scheme:
        return scheme_information(
            progressive_information(model, theta, level, stop_of(plan)), plan.scheme
        )
    return plan.units * unit_information(model, theta, [level], stop_of(plan))[0]


def _hazard_by(model: LifeModel, theta: Array, level: Level, time: float, target: Target) -> float:
    if not 0 < time < np.inf:
        return time
    return -Predictors(model, [level]).at(theta).log_survival(np.log([[time]]), target).item()


@np.errstate(all="ignore")
def step_chances(model: LifeModel, theta: Array, level: Level, plan: CensoringPlan) -> list[Array]:
    """As `failure_chances`, for each step of a profile under a Type-I plan."""
    assert level.profile is not None
    ends = (*level.profile.starts, stop_of(plan))
    survival = np.exp([-_hazard_by(model, theta, level, time, UNIT) for time in ends])
    return [bdtrc(np.arange(plan.units), plan.units, p) for p in -np.diff(survival)]


@np.errstate(all="ignore")
def failure_chances(model: LifeModel, theta: Array, level: Level, plan: CensoringPlan) -> Array:
    """Element k is the chance of more than k failures."""
    target = _quadrature(model).clock if plan.scheme else UNIT
    hazard = _hazard_by(model, theta, level, stop_of(plan), target)
    if plan.scheme:
        shape, rate = _failure_laws(plan.scheme)
        return gammainc(shape, rate * hazard)
    return bdtrc(np.arange(plan.units), plan.units, -np.expm1(-hazard))
