"""All that an option's rules may look at: the other choices, and the design of the test."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from altcore.data.measurements import MeasurementTable, Table
from altcore.data.table import Level
from altcore.life.accelerations import ACCELERATIONS
from altcore.life.copulas import COPULAS, Copula
from altcore.life.structures import STRUCTURES, Structure
from altcore.models.relationships import RELATIONSHIPS, Relationship
from altcore.spec import Model, Settings

_DEFAULT_MODEL, _DEFAULT_SETTINGS = Model(), Settings()


@dataclass(frozen=True)
class Situation:
    """A name that is not known counts as the default here; its own option refuses it."""

    model: Model = _DEFAULT_MODEL
    settings: Settings = _DEFAULT_SETTINGS
    levels: Collection[Level] = ()
    causes: Collection[str] = ()
    lifetimes_per_row: int | None = None  # None for a test that has no rows yet
    measured: bool = False  # the rows are measurements of wear
    specimens_recur: bool = False

    @classmethod
    def of(cls, table: Table, model: Model, **more: Any) -> "Situation":
        if isinstance(table, MeasurementTable):
            recur = table.specimens_recur
            more |= {"lifetimes_per_row": 1, "measured": True, "specimens_recur": recur}
            return cls(model, levels=table.levels, **more)
        width = table.lower.shape[1]
        return cls(model, levels=table.levels, causes=table.causes, lifetimes_per_row=width, **more)

    @property
    def design(self) -> str:
        """The kind of degradation test: as it was chosen, or else as the rows show it."""
        return self.model.degradation or ("repeated" if self.specimens_recur else "destructive")

    @property
    def models_paths(self) -> bool:
        """Whether the likelihood is one of measurements, and not of failure times."""
        return self.measured and self.design != "pseudo"

    @property
    def structure(self) -> type[Structure]:
        return STRUCTURES.get(self.model.structure, STRUCTURES[Model.structure])

    @property
    def copula(self) -> Copula:
        return COPULAS.get(self.model.copula, COPULAS[Model.copula])

    @property
    def members(self) -> tuple[str, ...]:
        """The causes or members that can each have a model of their own."""
        return self.structure.separate_members(self.causes)

    @property
    def has_use(self) -> bool:
        """Whether there are stresses, and each has its value or its profile in use."""
        given = self.uses_given
        return bool(given) and all(given)

    @property
    def uses_given(self) -> list[bool]:
        given = [stress.use is not None for stress in self.model.stresses]
        if given and self.model.use_profile is not None:
            given[0] = True
        return given

    @property
    def steady_on_test(self) -> bool:
        return not any(level.profile for level in self.levels)

    @property
    def steady(self) -> bool:
        """Whether no stress changes with time, on test or in use."""
        return self.steady_on_test and self.model.use_profile is None

    @property
    def continuous(self) -> bool:
        """Whether every relationship gives life between the tested levels too."""
        return all(r.continuous for r in self.relationships)

    @property
    def has_per_level(self) -> bool:
        """Whether a stress that is not a group has a free scale at each tested level."""
        return any(not r.continuous and not r.holds_names for r in self.relationships)

    @property
    def scales_time(self) -> bool:
        """Whether stress shortens time, and does not act on the hazard."""
        default = ACCELERATIONS[Model.acceleration]
        return ACCELERATIONS.get(self.model.acceleration, default).scales_time

    @property
    def relationships(self) -> list[Relationship]:
        """Those of the stresses, and any that members have of their own."""
        names = [stress.relationship for stress in self.model.stresses]
        names += [name for member in self.model.members for name in member.relationships]
        return [RELATIONSHIPS[name] for name in names if name in RELATIONSHIPS]
