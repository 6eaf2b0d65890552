"""Groups: the stresses whose values are names, such as suppliers, designs or lots."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from altcore.data.table import Level, StressValue, stress_key
from altcore.data.words import text_key
from altcore.models.relationships import RELATIONSHIPS
from altcore.spec import Model


def are_groups(relationships: Iterable[str]) -> tuple[bool, ...]:
    return tuple(
        name in RELATIONSHIPS and RELATIONSHIPS[name].holds_names for name in relationships
    )


def group_stresses(model: Model) -> list[int]:
    """Their numbers, from 0."""
    found = are_groups(stress.relationship for stress in model.stresses)
    return [k for k, is_group in enumerate(found) if is_group]


def group_names(stress: int, levels: Iterable[Level]) -> list[str]:
    return list(dict.fromkeys(stress_key(level.stresses[stress]) for level in levels))


def as_tested(group: StressValue, stress: int, levels: Iterable[Level]) -> str:
    """A group's name as the data spell it, if they have it."""
    spellings = {text_key(name): name for name in group_names(stress, levels)}
    return spellings.get(text_key(stress_key(group)), stress_key(group))


def with_groups_named(level: Level, model: Model) -> Level:
    """Numbers that stand for groups, such as those of lots, become names."""
    for k in group_stresses(model):
        level = level.with_stress(k, stress_key(level.stresses[k]))
    return level


def with_use_groups_as_tested(model: Model, levels: Sequence[Level]) -> Model:
    if not group_stresses(model):
        return model
    stresses = list(model.stresses)
    for k in group_stresses(model):
        if (use := stresses[k].use) is not None:
            stresses[k] = replace(stresses[k], use=as_tested(use, k, levels))
    return replace(model, stresses=tuple(stresses))
