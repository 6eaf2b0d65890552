"""Checks that a model and its settings make sense, and suit the table, before any work starts."""

import math
from collections.abc import Collection
from dataclasses import replace
from numbers import Integral

import numpy as np

from altcore.arrays import Array
from altcore.data.plan_inference import apply_plans
from altcore.data.profiles import Profile
from altcore.data.table import NO_CAUSE, Level, LifeTable
from altcore.data.words import text_key
from altcore.limits import MAX_CAUSES, MAX_DRAWS, MAX_FIGURES, MAX_REPLICATES, MAX_WARMUP
from altcore.messages import InputError
from altcore.models.coordinates import PAIR
from altcore.models.copulas import COPULAS
from altcore.models.distributions import DISTRIBUTIONS
from altcore.models.life_model import LifeModel
from altcore.models.parameters import Parameter
from altcore.models.presets import PRESETS
from altcore.models.relationships import RELATIONSHIPS, Relationship
from altcore.models.structures import STRUCTURES, Competing
from altcore.spec import CREDIBLE_INTERVALS, INTERVALS, SIDES, TEMPERATURE_UNITS, Model, Settings


def validate(table: LifeTable, model: Model, settings: Settings) -> None:
    """Raise InputError for anything that an analysis would refuse."""
    from altcore.analysis.bayes import check_priors

    check_priors(prepare(table, model, settings)[1], settings)


def parameters_of(table: LifeTable, model: Model) -> list[Parameter]:
    """What can be held fixed or given a prior: ours, then a matching paper's."""
    bound = prepare(table, replace(model, fixed={}), Settings())[1]
    named = {p.name: p for p in reversed(bound.parameters + bound.paper_parameters)}
    return [
        p
        for p in bound.parameters + bound.paper_parameters
        if named[p.name] is p and not bound.is_held(p)
    ]


@np.errstate(all="ignore")
def prepare(table: LifeTable, model: Model, settings: Settings) -> tuple[LifeTable, LifeModel]:
    """The rows as the model sees them, and the model bound to them."""
    check_settings(settings)
    _check_fit_to_table(table, model)
    model = _with_tables_names(table, model)
    check_model(model, table.levels, table.causes)
    _check_stresses(table, model)
    table = _for_one_cause(apply_plans(table, settings.plans), model)
    bound = LifeModel.for_table(model, table)
    for life in bound.lifetimes if bound.use else ():
        bound.design(life, [bound.use or Level()])  # refuses a use stress that it cannot reach
    return table, bound


def choose(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(f"Unknown {what} '{name}'. Choose from {', '.join(known)}.")


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise InputError(complaint)


def _whole(what: str, value: object, least: int, most: int) -> None:
    holds = isinstance(value, Integral) and least <= int(value) <= most
    _require(holds, f"{what} must be a whole number from {least:,} to {most:,}, not {value}.")


def check_settings(settings: Settings) -> None:
    s = settings
    choose("interval", s.interval, INTERVALS)
    choose("choice of sides", s.sides, SIDES)
    choose("credible interval", s.credible, CREDIBLE_INTERVALS)
    least = 0.0 if s.sides == "both" else 0.5
    _require(
        least < s.confidence < 1,
        f"The confidence must be above {least:g} and below 1, such as 0.95, not {s.confidence:g}.",
    )
    _whole("The number of replicates", s.replicates, 1, MAX_REPLICATES)
    _whole("The seed", s.seed, 0, 2**63 - 1)
    if s.draws is not None:
        _whole("The number of draws", s.draws, 1, MAX_DRAWS)
    if s.warmup is not None:
        _whole("The warm-up", s.warmup, 0, MAX_WARMUP)
    _require(len(s.life) > 0, "Give at least one fraction failed for life, such as 0.1.")
    _require(
        max(len(s.life), len(s.at), len(s.linex)) <= MAX_FIGURES,
        f"The limit is {MAX_FIGURES} fractions, times or LINEX values.",
    )
    required = [s.requirement] if s.requirement else []
    for fraction in (*s.life, *(r.fraction for r in required)):
        _require(
            0 < fraction < 1,
            f"A fraction failed must be between 0 and 1, such as 0.1 for B10, not {fraction:g}.",
        )
    for time in (*s.at, *(r.life for r in required)):
        _require(0 < time < math.inf, f"A time for reliability must be above 0, not {time:g}.")
    _require(
        all(c != 0 and math.isfinite(c) for c in s.linex),
        "A LINEX c must be a number other than 0.",
    )
    _require(
        s.balance is None or 0 <= s.balance <= 1, "The weight in balanced loss must be from 0 to 1."
    )


def check_model(model: Model, levels: Collection[Level], causes: Collection[str]) -> None:
    """What can be checked from a test's design alone, without its rows."""
    choose("structure", model.structure, STRUCTURES)
    choose("acceleration", model.acceleration, ("scale", "hazard"))
    for name in (model.distribution, *(m.distribution for m in model.members if m.distribution)):
        choose("distribution", name, DISTRIBUTIONS)
    if model.preset is not None:
        choose("preset", model.preset, PRESETS)
        _require(
            PRESETS[model.preset].matches(model),
            f"The model is not that of the preset '{model.preset}'. Leave out the preset, or the choices that differ from it.",
        )
    structure = STRUCTURES[model.structure]
    members = PAIR if structure.paired else causes
    if structure is Competing:
        _require(
            len(causes) >= 2,
            f"Competing causes need failures of two or more causes in a 'cause' column; there are {len(causes)}.",
        )
        _require(
            len(causes) <= MAX_CAUSES, f"There are {len(causes)} causes; the limit is {MAX_CAUSES}."
        )
    for member in model.members:
        _require(
            structure.takes_copula,
            "Only competing causes and pairs can each have their own distribution.",
        )
        choose("cause or member", member.name, members)
        _require(
            len(member.relationships) in (0, len(model.stresses)),
            f"'{member.name}' needs one relationship for each stress.",
        )
    _require(
        model.cause is None or model.structure == "single",
        "One cause can be singled out only with the structure 'single'.",
    )
    _check_copula(model, len(members))
    _check_relationships(model, levels)


def _check_copula(model: Model, members: int) -> None:
    choose("copula", model.copula, COPULAS)
    copula, tau = COPULAS[model.copula], model.kendall_tau
    if copula.name == "independent":
        _require(not tau, "Kendall's τ needs a copula, such as clayton.")
        return
    _require(
        STRUCTURES[model.structure].takes_copula,
        "A copula needs the structure 'competing' or 'paired'.",
    )
    _require(
        members == 2 or not copula.pairs_only,
        f"The {copula.label} copula joins two lifetimes only, not {members}.",
    )
    low, high = copula.search_range(members)
    low = min(low, 0.0)
    _require(
        tau is None or low <= tau <= high,
        f"For {members} lifetimes, the {copula.label} copula takes Kendall's τ from {low:.4g} to {high:.4g}, not {tau}.",
    )


def _relationships(model: Model) -> list[tuple[int, Relationship]]:
    """Each relationship in use, with the number of its stress."""
    lists = [[s.relationship for s in model.stresses], *(m.relationships for m in model.members)]
    pairs = dict.fromkeys(pair for names in lists for pair in enumerate(names))
    for _, name in pairs:
        choose("relationship", name, RELATIONSHIPS)
    return [(k, RELATIONSHIPS[name]) for k, name in pairs]


def _check_relationships(model: Model, levels: Collection[Level]) -> None:
    used = _relationships(model)
    for k, r in used:
        stress = model.stresses[k]
        if r.needs_temperature:
            _require(
                stress.unit in TEMPERATURE_UNITS,
                f"The {r.label} relationship needs the temperature's unit: C, K or F (--unit). It is never assumed.",
            )
        if stress.use is not None:
            _require(
                bool(r.allows(stress.use, stress.unit)),
                f"The use stress must be {r.domain_words or 'a finite number'} for the {r.label} relationship, not {stress.use:g}.",
            )
        if k == 0 and model.use_profile and r.transform:
            _check_profile(
                model.use_profile,
                model.use_profile.period or model.use_profile.starts[-1],
                r,
                stress.unit,
            )
    uses = [
        s.use is not None or (k == 0 and model.use_profile is not None)
        for k, s in enumerate(model.stresses)
    ]
    _require(all(uses) or not any(uses), "Give a use value for every stress, or for none.")
    _require(
        bool(model.stresses) or not model.use_profile, "A use profile needs a stress in the data."
    )
    grouped = any(r.transform is None for _, r in used)
    varying = model.use_profile is not None or any(level.profile for level in levels)
    if model.interaction:
        _require(
            len(model.stresses) > 1 and not grouped,
            "An interaction needs two stresses, neither of them per-level.",
        )
    if model.acceleration == "hazard":
        _require(
            bool(uses) and all(uses),
            "Hazard acceleration needs a stress and its use value (--use).",
        )
        _require(
            not varying and not model.two_stage,
            "Hazard acceleration is for constant stress, and not for a two-stage line.",
        )
    if model.two_stage:
        _require(
            bool(used) and not grouped and not varying,
            "The two-stage line needs constant stresses, and a relationship other than per-level.",
        )


def _check_profile(profile: Profile, end: float, r: Relationship, unit: str) -> None:
    starts = np.array([s for s in profile.starts if s <= end])
    first = np.array(profile.stresses[: len(starts)])
    last = first + np.array(profile.rates[: len(starts)]) * np.diff(starts, append=end)
    for stress in np.concatenate([first, last]):
        # Switched off, or a ramp's foot, is the one end of the range that may be touched.
        at_foot = abs(r.absolute(stress, unit) - r.domain[0]) < 1e-9 * np.abs(first).max(initial=1)
        _require(
            bool(at_foot or r.allows(stress, unit)),
            f"Profile '{profile.name}' reaches {stress:g}, but the {r.label} relationship needs a stress {r.domain_words}.",
        )


def _check_fit_to_table(table: LifeTable, model: Model) -> None:
    choose("structure", model.structure, STRUCTURES)
    have, given = table.stress_count, len(model.stresses)
    _require(
        have == given,
        f"The data have {have or 'no'} stress column{'s' * (have > 1)}, but the model has {given or 'no'} relationship{'s' * (given > 1)}. Give one relationship for each stress (--relationship): {', '.join(RELATIONSHIPS)}.",
    )
    if table.paired:
        _require(
            STRUCTURES[model.structure].paired,
            "The data are pairs, x and y: choose the structure 'paired' or 'common-shock' (--structure).",
        )
    else:
        _require(
            not STRUCTURES[model.structure].paired,
            f"The structure '{model.structure}' needs the columns x and y.",
        )


def _check_stresses(table: LifeTable, model: Model) -> None:
    for k, r in _relationships(model):
        unit, column = model.stresses[k].unit, f"stress{k + 1 if k else ''}"
        values = [level.stresses[k] for level in table.levels]
        steady = np.array([np.nan if isinstance(v, Profile) else v for v in values])
        bad = ~(r.allows(steady, unit) | np.isnan(steady))
        if bad.any():
            row = np.flatnonzero(bad[table.level])[0]
            complaint = f"{steady[table.level[row]]:g} is not {r.domain_words}, as the {r.label} relationship needs."
            raise InputError(complaint, row=int(table.row[row]), column=column)
        for i, value in enumerate(values):
            if isinstance(value, Profile) and r.transform:
                _check_history(table, table.level == i, value, r, unit)


def _check_history(
    table: LifeTable, rows: Array, profile: Profile, r: Relationship, unit: str
) -> None:
    _check_profile(profile, float(max(table.time[rows].max(), table.lower[rows].max())), r, unit)
    exact = (table.lower == table.upper) & rows[:, None]
    idle = exact & ~r.allows(profile.stress_at(table.lower), unit)
    if idle.any():
        complaint = (
            f"the unit failed while the stress was off, which the {r.label} relationship rules out."
        )
        raise InputError(complaint, row=int(table.row[idle.any(axis=1)][0]), column="time")


def _with_tables_names(table: LifeTable, model: Model) -> Model:
    """Causes match whatever their letter case and spacing."""
    if model.cause is None and not model.members:
        return model
    names = {text_key(name): name for name in (PAIR if table.paired else table.causes)}
    members = tuple(replace(m, name=names.get(text_key(m.name), m.name)) for m in model.members)
    cause = None if model.cause is None else names.get(text_key(model.cause), model.cause)
    return replace(model, members=members, cause=cause)


def _for_one_cause(table: LifeTable, model: Model) -> LifeTable:
    if model.cause is None:
        return table
    _require(
        bool(table.causes), f"No failure has a cause, so '{model.cause}' cannot be singled out."
    )
    choose("cause", model.cause, table.causes)
    other = table.failed & (table.cause != table.causes.index(model.cause))
    # Removals stay at the row's time, so an inspected row's must become a row of their own.
    split = np.flatnonzero(other & (table.removed > 0) & (table.lower[:, 0] < table.upper[:, 0]))
    removed = table.removed.copy()
    removed[split] = 0
    return replace(
        table,
        level=np.append(table.level, table.level[split]),
        lower=np.vstack([table.lower, table.upper[split]]),
        upper=np.vstack(
            [np.where(other[:, None], np.inf, table.upper), np.full((len(split), 1), np.inf)]
        ),
        count=np.append(table.count, table.removed[split]),
        removed=np.append(removed, np.zeros(len(split))),
        cause=np.append(np.where(other, NO_CAUSE, table.cause), np.full(len(split), NO_CAUSE)),
        row=np.append(table.row, table.row[split]),
    )
