"""The true model: an experiment's values, bound to one design."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from altcore.analysis.life_binding import prepare
from altcore.analysis.rules import check_model, check_settings
from altcore.arrays import Array
from altcore.data.plans import CensoringPlan, stop_of
from altcore.data.table import Level
from altcore.inference.parameters import Parameter
from altcore.inference.quantities import UNIT, Quantity
from altcore.life.equations import LifeEquations
from altcore.life.life_model import LifeModel
from altcore.life.predictors import Predictors
from altcore.life.structures import STRUCTURES
from altcore.limits import MAX_DESIGNS
from altcore.messages import InputError, Notice, choose, require
from altcore.models.groups import group_stresses
from altcore.notices import of_planning
from altcore.planning.designs import (
    DesignError,
    causes_of,
    checked_level,
    outline,
    plans_of,
    within,
)
from altcore.planning.experiment import Experiment, KnownLife
from altcore.spec import Settings

Plans = Mapping[Level, CensoringPlan]
_LOG_TIME_LIMIT = 200.0  # a data sheet takes times from 1e-100 to 1e100


@dataclass(frozen=True, eq=False)
class Truth:
    model: LifeModel
    theta: Array
    plans: Plans

    @cached_property
    def predictors(self) -> Predictors:
        return Predictors(self.model)

    @np.errstate(all="ignore")
    def values(self, quantities: Sequence[Quantity]) -> Array:
        listed = LifeEquations(self.model, quantities)
        return listed.natural(listed.table(self.theta[None]))[0]

    def named(self, parameters: Sequence[Parameter]) -> dict[str, float]:
        values = self.values([Quantity.of(p) for p in parameters]).tolist()
        return {p.name: value for p, value in zip(parameters, values, strict=True)}

    @property
    def own_values(self) -> dict[str, float]:
        """In parameters that mean the same under any design."""
        return self.named(settling(self.model, paper=False))


def check_experiment(experiment: Experiment) -> None:
    """What does not depend on any one design."""
    names, model = experiment.design_names, experiment.model
    choose("structure", model.structure, STRUCTURES)
    check_model(model, (), causes_of(experiment))
    check_settings(Settings(seed=experiment.seed))
    require(model.cause is None, "A simulated test cannot single out one cause.")
    require(len(names) <= MAX_DESIGNS, f"The limit is {MAX_DESIGNS} designs.")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise DesignError(f"Two designs are named '{repeated[0]}'.")


def truth_of(experiment: Experiment, index: int = 0) -> Truth:
    """Values are read against the first design, so that every design tests the same product."""
    check_experiment(experiment)
    if not experiment.designs:
        raise DesignError("There is no design. Add one, with its levels and units.")
    first = bind(experiment, plans_of(experiment, 0))
    if index == 0:
        return first
    plans = plans_of(experiment, index)
    with within(experiment.design_names[index], DesignError):
        own = {p.name for p in settling(model_for(experiment, plans), paper=False)}
        values = first.own_values
        # Where each level has its own parameter, other levels have other names.
        same = replace(experiment, values=values, lives=()) if own == set(values) else experiment
        return bind(same, plans)


@np.errstate(all="ignore")
def bind(experiment: Experiment, plans: Plans) -> Truth:
    rough = model_for(experiment, plans)
    first = Truth(rough, _theta(experiment, rough, plans), plans)
    model = model_for(experiment, plans, _durations(first))
    return Truth(model, model.theta_from(first.own_values), plans)


def model_for(experiment: Experiment, plans: Plans, durations: Array | None = None) -> LifeModel:
    if durations is None:
        stops = np.array([stop_of(plan) for plan in plans.values()])
        # Past a profile's last start, but not so far that a falling stress leaves its range.
        late = [1.01 * lv.profile.starts[-1] if lv.profile else 0.0 for lv in plans]
        durations = np.where(np.isfinite(stops), stops, [time or 1.0 for time in late])
    try:
        return prepare(outline(experiment, plans, durations), experiment.model, Settings())[1]
    except InputError as error:
        if error.row is None:
            raise
        raise DesignError(f"Level {list(plans)[error.row].key}: {error.cause}") from None


def settling(model: LifeModel, *, paper: bool, first: Collection[str] = ()) -> list[Parameter]:
    """Just enough parameters to settle the model: those named `first`, and then ours, or a
    paper's as far as they go.
    """
    listed = model.paper_parameters * paper + model.parameters
    found: list[Parameter] = []
    rows = np.empty((0, len(model.free)))
    for p in sorted(listed, key=lambda p: p.name not in first):
        row = model.linear(p.blend.parts[p.blend.names.index(p.name)] if p.blend else p)[0]
        if not row.any() or (p.blend and any(map(model.is_held, p.blend.parts))):
            continue
        stacked = np.vstack([rows, row / np.linalg.norm(row)])
        if np.linalg.matrix_rank(stacked, 1e-9) > len(rows):
            rows = stacked
            found.append(p)
    return sorted(found, key=listed.index)


def in_paper_terms(experiment: Experiment, model: LifeModel) -> bool:
    """Whether the values were given in a paper's own parameters."""
    names = (*experiment.values, *experiment.model.fixed)
    return any(model.parameter(name) not in model.parameters for name in names)


def _theta(experiment: Experiment, model: LifeModel, plans: Plans) -> Array:
    values, lives = dict(experiment.values), experiment.lives
    given = {model.parameter(name).name for name in values}
    left = [
        p.name
        for p in settling(model, paper=in_paper_terms(experiment, model), first=given)
        if p.name not in given
    ]
    if not lives:
        try:
            return model.theta_from(values) if model.free else np.zeros(0)
        except InputError as error:
            if left and "no value" in error.cause:
                raise InputError(f"Give a value for {', '.join(left)}, or known lives.") from None
            raise
    held = replace(experiment.model, fixed={**experiment.model.fixed, **values})
    rest = model_for(replace(experiment, model=held), plans)
    require(
        len(rest.free) == len(lives),
        "Give one known life for each parameter that has no value. "
        f"Without a value: {', '.join(left) or 'none'}. Known lives: {len(lives)}.",
    )
    solved = Truth(rest, _theta_from_lives(rest, lives), plans)
    return model.theta_from(solved.named(settling(model, paper=False)))


def _theta_from_lives(model: LifeModel, lives: Sequence[KnownLife]) -> Array:
    wanted = []
    for number, life in enumerate(lives, 1):
        with within(f"Known life {number}"):
            check_settings(Settings(life=(life.fraction,), at=(life.time,)))
            wanted.append(Quantity("life", level_at(model, life.stress), life.fraction))
    quantities, which = LifeEquations(model, wanted), np.arange(len(lives))
    goal = np.log([life.time for life in lives])
    theta = np.clip(np.where(model.roles == "natural", 0.1, 0.0), model.lower, model.upper)
    # Log life is linear in all but the shapes, whose steps must be kept short.
    longest_step = np.where(np.isin(model.roles, ("centre", "slope")), 50.0, 0.5)
    for _ in range(200):
        batch = np.tile(theta, (len(lives), 1))
        psi = quantities.solve(batch, which)
        slopes = quantities.gradient(batch, psi, which)
        if not np.isfinite(slopes).all() or np.linalg.cond(slopes) > 1e9:
            break
        if np.abs(goal - psi).max() < 1e-9:
            return theta
        step = np.linalg.solve(slopes, goal - psi)
        step /= max(1.0, np.abs(step / longest_step).max())
        theta = np.clip(theta + step, model.lower, model.upper)
    raise InputError(
        "The known lives do not settle the parameters that have no value. "
        "A slope needs lives at two stresses, and a shape two fractions failed; "
        "check the other values and their units too."
    )


def level_at(model: LifeModel, stress: tuple[float | str, ...]) -> Level:
    """The use condition, if no stress is given."""
    if not stress:
        if model.use is None:
            raise InputError("give its stress, since the model has no use stress.")
        return model.use
    require(len(stress) == len(model.spec.stresses), "give one value for each stress.")
    level = checked_level(stress, model.spec)
    for life in model.lifetimes:
        line = life.regression
        for value, r, unit in zip(level.stresses, line.relationships, line.units, strict=True):
            if isinstance(value, float | int) and not r.allows(value, unit):
                raise InputError(f"the stress must be {r.domain_words}, not {value:g}.")
    return level


def _durations(truth: Truth) -> Array:
    """About how long each level runs."""
    found = []
    for i, (level, plan) in enumerate(truth.plans.items()):
        share = (plan.failures or plan.units) / (plan.units + 1)
        hazards = np.array([0.01, -np.log1p(-share)])[:, None]
        structure, stop = truth.predictors.at(truth.theta, i), np.log(stop_of(plan))
        early, late = structure.rough_log_time(hazards, UNIT, truth.model.log_time)[:, 0]
        require(
            truth.model.every_life_exists or stop < np.inf,
            f"At {level.key}, give a stop time: in a limited population, some units never fail.",
        )
        log_time = np.minimum(late, stop)
        require(
            early > -_LOG_TIME_LIMIT and abs(log_time) < _LOG_TIME_LIMIT,
            f"At {level.key}, these values give lives that are zero or endless. "
            "Check the values, their signs and their units.",
        )
        found.append(np.exp(log_time))
    return np.array(found)


def sign_warnings(truth: Truth) -> list[Notice]:
    """A slope of the wrong sign is the commonest slip in planning values."""
    model = truth.model
    steady = [lv for life in model.lifetimes[:1] for lv in model.steady_levels(life)]
    if model.use is None or model.use.profile:
        return []
    for k in group_stresses(model.spec):  # only the group in use
        steady = [level for level in steady if level.stresses[k] == model.use.stresses[k]]
    if not steady or steady[-1].profile:
        return []
    top = steady[-1]
    pairs = zip(top.stresses, model.use.stresses, strict=True)
    if top == model.use or any(np.array(own) < np.array(use) for own, use in pairs):
        return []
    in_use, on_test = truth.values([Quantity("life", lv, 0.5) for lv in (model.use, top)])
    return [of_planning.WRONG_SIGN()] if on_test >= in_use else []
