"""What is declared of an option. Its flag, its refusals and its field all follow from this."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, ClassVar

from altcore.messages import InputError
from altcore.options.situation import Situation
from altcore.options.values import OneOf, Values
from altcore.spec import Model, Settings


@dataclass(frozen=True)
class Need:
    """A condition, and the refusal where it is not met."""

    holds: Callable[[Situation], object]
    why: str | Callable[[Situation], str]
    brief: str = ""  # given: a form offers no choice that fails this need, and may say this of it

    def refusal(self, situation: Situation) -> str:
        return self.why if isinstance(self.why, str) else self.why(situation)


@dataclass(frozen=True, eq=False)
class Option:
    """An option of `Model`. `name` is its field there and, with hyphens, its flag."""

    _owner: ClassVar[str] = "model"
    _defaults: ClassVar[object] = Model()

    name: str
    label: str  # in a form
    topic: str  # which group of flags, and which page of the wizard
    values: Values
    help: str = ""  # of the flag
    metavar: str | None = None
    # Where this is not met, a form hides the option, and any value but the default is refused.
    applies: Need | None = None
    needs: tuple[Need, ...] = ()  # a form shows the option, and the refusal
    default_has_needs: bool = False  # else `needs` are those of any value but the default
    harmless: tuple[Any, ...] = ()  # values that are let through where it does not apply
    in_plans: bool = True  # whether a test that is only planned or simulated can have it
    of_paths: bool = False  # whether it means anything where the paths of wear are modelled
    note: Callable[[Situation], str] | None = None  # under its field, after the choice's own words
    when_set: str = "{}"  # in a summary; {} is the value in words
    when_unset: str = ""
    # Of a switch: what it does, for a report's description. The model's name then has it too.
    meaning: str = ""
    not_for_planner: str = ""  # why the search for the best plan refuses it

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @cached_property
    def default(self) -> Any:
        return getattr(self._defaults, self.name)

    @cached_property
    def value(self) -> Callable[[Situation], Any]:
        """Gives its value in a situation."""
        return attrgetter(f"{self._owner}.{self.name}")

    def with_value(self, situation: Situation, value: Any) -> Situation:
        changed = replace(getattr(situation, self._owner), **{self.name: value})
        return replace(situation, **{self._owner: changed})

    def is_set(self, situation: Situation) -> bool:
        return bool(self.value(situation) != self.default)

    def applies_to(self, situation: Situation) -> bool:
        return self._unmet(situation) is None

    def _unmet(self, situation: Situation) -> Need | None:
        if situation.models_paths and self._owner == "model" and not self.of_paths:
            why = f"{self.flag} is for failure times, and not for a model of paths of wear."
            return Need(lambda s: not s.models_paths, why)
        return self.applies if self.applies and not self.applies.holds(situation) else None

    def why_not(self, situation: Situation, value: Any) -> str:
        """In brief, why a form should not offer this value; empty if it should."""
        tried = self.with_value(situation, value)
        briefs = (need.brief for need in self._needs(tried) if need.brief and not need.holds(tried))
        return next(briefs, "")

    def _needs(self, situation: Situation) -> tuple[Need, ...]:
        return self.needs if self.default_has_needs or self.is_set(situation) else ()

    def chosen(self, situation: Situation) -> Any:
        """The entry of the list that is chosen, if this is a choice from a list."""
        if isinstance(self.values, OneOf):
            return self.values.choices.get(self.value(situation))
        return None

    def in_words(self, situation: Situation) -> str:
        """Empty where there is nothing to say."""
        if not self.applies_to(situation):
            return ""
        phrase = self.when_set if self.is_set(situation) else self.when_unset
        value = self.value(situation)
        return phrase if value is None else phrase.format(self.values.words(value))

    def check(self, situation: Situation) -> None:
        value = self.value(situation)
        if value is self.default and not self.default_has_needs:
            return
        self.values.check(value)
        if unmet := self._unmet(situation):
            if self.is_set(situation) and value not in self.harmless:
                raise InputError(unmet.refusal(situation))
            return
        for need in self._needs(situation):
            if not need.holds(situation):
                raise InputError(need.refusal(situation))


class Setting(Option):
    """An option of `Settings`."""

    _owner = "settings"
    _defaults = Settings()


def on_topic(options: Iterable[Option], *topics: str) -> list[Option]:
    return [option for option in options if option.topic in topics]
