"""The options of a model that are one choice, switch or number.

To add one, give `Model` its field and put an entry in MODEL_OPTIONS. Stresses, members, the use
profile and held values are tables rather than single values, and have their own flags and forms.
"""

from dataclasses import replace

from altcore.data.roles import role_label, stress_role
from altcore.life.accelerations import ACCELERATIONS
from altcore.life.presets import ALL_PRESETS, PRESETS
from altcore.life.structures import STRUCTURES
from altcore.limits import MAX_CAUSES
from altcore.models.distributions import DISTRIBUTIONS, Distribution
from altcore.models.groups import group_stresses
from altcore.models.mechanisms import mechanism_of
from altcore.options.degradation import DEGRADATION_OPTIONS
from altcore.options.dependence import COPULA, KENDALL_TAU
from altcore.options.option import Need, Option
from altcore.options.situation import Situation
from altcore.options.values import FreeText, NameInData, OneOf, Switch
from altcore.spec import Model

# In the order that they are asked.
TOPICS = ("wear", "kind", "stresses", "path", "distribution", "dependence")

STRUCTURE = Option(
    "structure",
    "Kind of test",
    "kind",
    OneOf("structure", STRUCTURES),
    when_unset="{}",
    default_has_needs=True,
    needs=(
        Need(
            lambda s: s.lifetimes_per_row != 2 or s.structure.lifetimes_per_row() == 2,
            "The data are pairs, x and y: choose the structure 'paired' or 'common-shock' "
            "(--structure).",
            "Needs one time for each unit.",
        ),
        Need(
            lambda s: s.lifetimes_per_row != 1 or s.structure.lifetimes_per_row() == 1,
            lambda s: f"The structure '{s.model.structure}' needs the columns x and y.",
            "Needs x and y columns.",
        ),
        Need(
            lambda s: not s.structure.models_causes or len(s.causes) >= 2,
            lambda s: (
                "Competing causes need failures of two or more causes in a 'cause' column; there "
                f"are {len(s.causes)}."
            ),
            "Needs two or more names in the failure cause column.",
        ),
        Need(
            lambda s: not s.structure.models_causes or len(s.causes) <= MAX_CAUSES,
            lambda s: f"There are {len(s.causes)} causes; the limit is {MAX_CAUSES}.",
            f"Takes at most {MAX_CAUSES} names in the failure cause column.",
        ),
    ),
)

CAUSE = Option(
    "cause",
    "Failures that count",
    "kind",
    NameInData(
        lambda s: {name: f"Only {name}; the others count as suspensions" for name in s.causes},
        none="Every failure",
    ),
    help="Count other causes as suspensions.",
    applies=Need(
        lambda s: s.structure.takes_one_cause,
        "One cause can be singled out only with the structure 'single'.",
    ),
    in_plans=False,
    when_set="Cause {} only",
)


def _matches(model: Model, preset: str | None) -> bool:
    return preset in ALL_PRESETS and ALL_PRESETS[preset].matches(model)


def _about_preset(s: Situation) -> str:
    if s.model.preset in PRESETS:
        return PRESETS[s.model.preset].credit
    if mechanism := mechanism_of(s.model):
        return f"Its stresses are, in order: {mechanism.order}."
    return "One of these fills in the model, and adds the paper’s own parameters to the results."


PRESET = Option(
    "preset",
    "Published model",
    "published",
    OneOf("preset", ALL_PRESETS, none="None"),
    needs=(
        Need(
            lambda s: _matches(s.model, s.model.preset),
            lambda s: (
                f"The model is not that of the preset '{s.model.preset}'. Leave out the preset, or "
                "the choices that differ from it."
            ),
        ),
        Need(
            lambda s: not s.measured or s.model.preset not in PRESETS,
            "The published models are for failure times, and not for measurements of wear.",
        ),
    ),
    of_paths=True,
    note=_about_preset,
)

_HAZARD_NEEDS_USE = "Hazard acceleration needs a stress and its use value (--use)."
ACCELERATION = Option(
    "acceleration",
    "Acceleration",
    "stresses",
    OneOf("acceleration", ACCELERATIONS),
    help="What stress acts on.",
    applies=Need(lambda s: s.model.stresses, _HAZARD_NEEDS_USE),
    needs=(
        Need(lambda s: s.has_use, _HAZARD_NEEDS_USE),
        Need(
            lambda s: s.steady and not s.model.two_stage,
            "Hazard acceleration is for constant stress, and not for a two-stage line.",
        ),
    ),
)

_TWO_STAGE_NEEDS = (
    "The two-stage line needs constant stresses, and a relationship other than per-level or group."
)
TWO_STAGE = Option(
    "two_stage",
    "Two stages: a scale for each level, then a line",
    "stresses",
    Switch(),
    help="A scale for each level, then a least-squares line.",
    applies=Need(lambda s: s.model.stresses, _TWO_STAGE_NEEDS),
    needs=(Need(lambda s: s.continuous and s.steady, _TWO_STAGE_NEEDS),),
    note=lambda s: "As some papers do it. At two levels it equals the usual joint fit.",
    when_set="Fitted in two stages",
)

_INTERACTION_NEEDS = "An interaction needs two stresses, neither of them per-level."
INTERACTION = Option(
    "interaction",
    "Interaction: the effect of one stress depends on another",
    "stresses",
    Switch(),
    help="Let the stresses interact.",
    applies=Need(lambda s: len(s.model.stresses) > 1, _INTERACTION_NEEDS),
    needs=(Need(lambda s: not s.has_per_level, _INTERACTION_NEEDS),),
    of_paths=True,
    note=lambda s: "Each group then has its own slopes." if group_stresses(s.model) else "",
    when_set="With an interaction",
)

DISTRIBUTION = Option(
    "distribution",
    "Distribution",
    "distribution",
    OneOf("distribution", DISTRIBUTIONS),
    when_unset="{}",
)


def _stress_labels(s: Situation) -> dict[str, str]:
    labels = {}
    for k, stress in enumerate(s.model.stresses):
        is_group = k in group_stresses(s.model)
        name = stress.name or role_label(stress_role(k + 1))
        labels[stress_role(k + 1)] = f"{name}: one for each group" if is_group else name
    return labels


def _distributions(s: Situation) -> list[Distribution]:
    chosen = [m.distribution for m in s.model.members if m.distribution]
    if len(chosen) < max(len(s.members), 1):
        chosen.append(s.model.distribution)
    return [DISTRIBUTIONS[name] for name in chosen if name in DISTRIBUTIONS]


def _shapes_can_change(s: Situation) -> bool:
    return not s.structure.powers_of_base and any(d.shapes for d in _distributions(s))


def _has_singularity(s: Situation) -> bool:
    return any(shape.singularity for d in _distributions(s) for shape in d.shapes)


SHAPE_BY = Option(
    "shape_by",
    "Shape changes with",
    "distribution",
    NameInData(_stress_labels, none="Nothing: one shape for all (the usual model)"),
    help="Let the shape change with this stress: stress, stress2, …",
    metavar="COLUMN",
    applies=Need(
        lambda s: s.model.stresses and _shapes_can_change(s),
        "A shape that changes needs a stress, and a distribution that has a shape. Under a common "
        "shock the shapes are the dependence, and cannot change.",
    ),
    needs=(
        Need(
            lambda s: s.model.shape_by in _stress_labels(s),
            lambda s: (
                f"The shape cannot change with '{s.model.shape_by}'. Choose from: "
                f"{', '.join(_stress_labels(s))}."
            ),
        ),
        Need(
            lambda s: s.model.shape_by != stress_role(1) or s.steady,
            "The shape cannot change with a stress that varies in time, since exposure at one "
            "stress then has no equivalent at another.",
        ),
        Need(
            lambda s: not ACCELERATION.is_set(s),
            "Hazard acceleration keeps the distribution of use at every stress, so its shape "
            "cannot change.",
        ),
        Need(
            lambda s: not _has_singularity(s),
            "The three-parameter Weibull takes one shape for all: wherever a changing shape fell "
            "under 1, the likelihood would be unbounded.",
        ),
    ),
    note=lambda s: "Scatter that differs between stresses or groups. It takes many failures.",
    when_set="Shape by {}",
)

LIMITED_POPULATION = Option(
    "limited_population",
    "Limited population: only some units can ever fail",
    "distribution",
    Switch(),
    help="Only a fraction of the units can ever fail.",
    applies=Need(
        lambda s: s.structure.takes_one_cause,
        "A limited population is for one lifetime, since a unit that cannot fail in one way can "
        "still fail in another. Fit one cause at a time (--cause).",
    ),
    note=lambda s: "As with a defect that few units have. The test must outlast most of those.",
    when_set="Limited population",
    meaning="Only a fraction p can fail\nF(t) is multiplied by p",
    not_for_planner="The planner's formulas need every unit to be able to fail. For a limited "
    "population, write out some designs and compare them in a study.",
)

TIME_UNIT = Option(
    "time_unit",
    "Unit of time",
    "labels",
    FreeText("such as h"),
    help="A label for times.",
    of_paths=True,
)

# An option may depend on those before it.
MODEL_OPTIONS = (
    *DEGRADATION_OPTIONS,
    STRUCTURE,
    CAUSE,
    ACCELERATION,
    TWO_STAGE,
    INTERACTION,
    DISTRIBUTION,
    SHAPE_BY,
    LIMITED_POPULATION,
    COPULA,
    KENDALL_TAU,
    PRESET,
    TIME_UNIT,
)


def options_set_in(model: Model) -> list[Option]:
    situation = Situation(model)
    return [option for option in MODEL_OPTIONS if option.is_set(situation)]


def without_inapplicable(situation: Situation) -> Situation:
    """With each option that does not apply back at its default."""
    for option in MODEL_OPTIONS:
        if not option.applies_to(situation):
            situation = option.with_value(situation, option.default)
    return situation


def named_if_published(model: Model, preset: str | None) -> Model:
    """A model bears a preset's name only while it matches; else that was its starting point."""
    return replace(model, preset=preset if _matches(model, preset) else None)
