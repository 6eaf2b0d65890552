"""The options of a degradation test. Whatever is left open is chosen from the data."""

from collections.abc import Mapping
from typing import Any

from altcore.degradation.form import in_log_time
from altcore.models.relationships import RELATIONSHIPS
from altcore.options.option import Need, Option, Setting
from altcore.options.situation import Situation
from altcore.options.values import Choice, NumberOrPercent, NumberOrWord, OneNumber, OneOf

_FROM_DATA = "Choose from the data"
_MEASURED = Need(
    lambda s: s.measured,
    "The options of a degradation test need measurements: a column 'measurement' beside 'time'.",
)

DESIGNS = {
    "repeated": Choice(
        "Each specimen was measured again and again",
        "Each wears at its own rate. It fails when its true path reaches the threshold.",
    ),
    "destructive": Choice(
        "Each specimen was measured once",
        "As when the measurement destroys it. Life follows from the scatter about the path.",
    ),
    "pseudo": Choice(
        "A line for each specimen, then a life fit",
        "Where each line crosses the threshold counts as a failure (pseudo failure times).",
    ),
}
RESPONSES = {
    "identity": Choice("The measurement as it is", "For scatter of the same size throughout."),
    "log": Choice("The log of the measurement", "For scatter in proportion to the measurement."),
}
PATHS = {
    "linear": Choice("Straight in time", "Steady wear.", "start ± rate · t"),
    "sqrt": Choice("Square root of time", "As diffusion gives.", "start ± rate · √t"),
    "power": Choice("Power of time", "Its exponent is estimated.", "start ± rate · t^p"),
    "log": Choice("Straight in log time", "With the logarithm: growth from 0.", "u ± p · log t"),
}
STARTS = {
    "common": Choice("The same for all", "It is estimated."),
    "random": Choice(
        "Varies between specimens or batches",
        "A batch is the specimens of one stress and time, in a test that measures each once.",
    ),
}


def _needs_recurrence(s: Situation) -> str:
    return (
        f"The model '{s.model.degradation}' needs a column 'specimen' in which specimens recur at "
        "several times. Where each is measured once, choose 'destructive'."
    )


DEGRADATION = Option(
    "degradation",
    "Kind of test",
    "wear",
    OneOf("kind of degradation test", DESIGNS, none=_FROM_DATA),
    help="Analyse measurements of wear. By default repeated where specimens recur.",
    applies=_MEASURED,
    needs=(
        Need(
            lambda s: s.model.degradation == "destructive" or s.specimens_recur,
            _needs_recurrence,
            "Needs specimens that recur.",
        ),
    ),
    of_paths=True,
    in_plans=False,
    when_unset="Measurements of wear",
)

THRESHOLD = Option(
    "threshold",
    "Fails at",
    "wear",
    NumberOrPercent("The threshold"),
    help="The measurement at which a specimen has failed, or a percentage of the start: 70%.",
    metavar="VALUE",
    applies=_MEASURED,
    needs=(
        Need(
            lambda s: s.model.threshold is not None or s.model.degradation != "pseudo",
            "Pseudo failure times need a threshold (--threshold).",
        ),
    ),
    default_has_needs=True,
    note=lambda s: "70% of the start is a loss of 30%, and 110% is a rise of 10%.",
    of_paths=True,
    in_plans=False,
    when_set="Fails at {}",
    when_unset="No threshold, so no life is given",
)

RESPONSE = Option(
    "response",
    "Fitted to",
    "path",
    OneOf("response", RESPONSES, none=_FROM_DATA),
    help="What the path is fitted to.",
    applies=_MEASURED,
    of_paths=True,
    in_plans=False,
    when_set="{}",
    when_unset="Response chosen from the data",
)


PATH = Option(
    "path",
    "Path",
    "path",
    OneOf("path", PATHS, none=_FROM_DATA),
    help="How the response moves with time.",
    applies=_MEASURED,
    needs=(
        Need(
            lambda s: not in_log_time(s.model) or (s.specimens_recur and s.design != "destructive"),
            "The path 'log' needs repeated measurements of each specimen.",
            "Needs specimens that recur.",
        ),
        Need(
            lambda s: (
                not in_log_time(s.model) or s.design == "pseudo" or s.model.response != "identity"
            ),
            "The path 'log' goes with the response 'log', except for pseudo failure times.",
        ),
        Need(
            lambda s: not in_log_time(s.model) or "%" not in str(s.model.threshold),
            "The path 'log' has no start, so the threshold cannot be a percentage of it.",
        ),
    ),
    of_paths=True,
    in_plans=False,
    when_set="{}",
    when_unset="Path chosen from the data",
)

START = Option(
    "start",
    "Start",
    "path",
    NumberOrWord("start", STARTS, none=_FROM_DATA, number="A known value"),
    help="The measurement at time 0: a number, common or random.",
    metavar="VALUE",
    applies=_MEASURED,
    needs=(
        Need(
            lambda s: not in_log_time(s.model) or s.model.start in ("random", 0),
            "The path 'log' has no start. Leave that out, or choose another path.",
        ),
    ),
    of_paths=True,
    in_plans=False,
    when_set="Start: {}",
    when_unset="Start chosen from the data",
)

DEGRADATION_OPTIONS = (DEGRADATION, THRESHOLD, RESPONSE, PATH, START)
_SIGNS_OF_WEAR = (*(option.name for option in DEGRADATION_OPTIONS), "thermal_index")


def is_asked_for(given: Mapping[str, Any]) -> bool:
    """Whether any of these values, by the names of their options, says that data are of wear."""
    return any(given.get(name) is not None for name in _SIGNS_OF_WEAR)


def _has_temperature(s: Situation) -> bool:
    known = [RELATIONSHIPS.get(stress.relationship) for stress in s.model.stresses]
    return sum(1 for r in known if r and r.needs_temperature) == 1


_HAS_INDEX = Need(
    lambda s: s.models_paths and _has_temperature(s) and not in_log_time(s.model),
    "A thermal index needs measurements of wear, a temperature under the relationship 'arrhenius' "
    "or 'eyring', and a path that has a start. Pseudo failure times give none.",
)
THERMAL_OPTIONS = (
    Setting(
        "thermal_index",
        "Thermal index at time",
        "thermal",
        OneNumber(
            refusal="The time of a thermal index must be above 0, not {}.",
            above=0,
            optional=True,
            placeholder="optional",
        ),
        help="Give the temperature at which the median falls to --retention by this time.",
        metavar="TIME",
        applies=_HAS_INDEX,
        needs=(
            Need(
                lambda s: len(s.model.stresses) == 1 or s.has_use,
                "A thermal index holds the other stresses at their use values: give --use.",
            ),
        ),
        note=lambda s: "The temperature at which the median keeps this much for this long.",
    ),
    Setting(
        "retention",
        "Retention (%)",
        "thermal",
        OneNumber(
            refusal="The retention must be above 0 and below 1, such as 0.5, not {}.",
            above=0,
            below=1,
            percent_above=1,
        ),
        help="Of a thermal index, as a share of the start.",
        applies=_HAS_INDEX,
    ),
)
