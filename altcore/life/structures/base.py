"""What every structure offers, and the simplest one."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from altcore.arrays import Array
from altcore.data.profiles import Profile
from altcore.data.table import NO_CAUSE
from altcore.inference.functions import log1mexp, log_sum
from altcore.inference.jet import Number, value_of
from altcore.inference.quantities import UNIT, Target
from altcore.life.copulas import Copula
from altcore.life.margins import Margin
from altcore.life.observations import RowBlock, Seen
from altcore.models.distributions import Distribution, Shape

PAIR = ("x", "y")


@dataclass(eq=False)
class Structure(ABC):
    """A structure with its parameters filled in, for some rows and a batch."""

    name: ClassVar[str]
    label: ClassVar[str]
    description: ClassVar[str]
    formula: ClassVar[str]
    takes_copula: ClassVar[bool] = False
    paired: ClassVar[bool] = False  # each row holds two lifetimes, x and y
    models_causes: ClassVar[bool] = False  # each cause has a lifetime, and only the first is seen
    takes_one_cause: ClassVar[bool] = False  # a cause can be singled out
    shows_dependence: ClassVar[bool] = False  # its data can tell the copula's strength
    allows_ties: ClassVar[bool] = False  # both members can fail at the same instant
    # Whether its one modelled lifetime is only a base G, of which the members' are powers.
    powers_of_base: ClassVar[bool] = False
    report_topic: ClassVar[str] = ""  # the section and wording that a report has for its members
    member_noun: ClassVar[str] = "member"
    distribution_noun: ClassVar[str] = "Distribution"

    margins: list[Margin]
    copula: Copula
    dependence: list[Number]  # the copula's θ, or the log powers of a common shock

    @classmethod
    def lifetimes_per_row(cls) -> int:
        """How many times a row of its table holds."""
        return len(PAIR) if cls.paired else 1

    @classmethod
    def member_names(cls, causes: Collection[str]) -> tuple[str, ...]:
        """The causes, or the members of a pair, whose lives are reported."""
        return PAIR if cls.paired else ()

    @classmethod
    def separate_members(cls, causes: Collection[str]) -> tuple[str, ...]:
        """The causes or members that can each have a model of their own."""
        return () if cls.powers_of_base else cls.member_names(causes)

    @classmethod
    def recorded_causes(cls, members: Sequence[str]) -> tuple[str, ...]:
        """The names that a failure can bear in a table of this structure."""
        return tuple(members) if cls.models_causes else ()

    @staticmethod
    def modelled_distribution(chosen: Distribution) -> Distribution:
        """The distribution of a margin, where the user chose this one."""
        return chosen

    @staticmethod
    def dependence_shapes(copula: Copula, members: int) -> tuple[Shape, ...]:
        """The parameters that tie the members together."""
        if not copula.dependent:
            return ()
        low, high = copula.search_range(members)
        starts = tuple(low + (high - low) * f for f in (0.05, 0.3, 0.55, 0.8))
        return (Shape("kendall_tau", "Kendall's τ", starts, (low, high), "natural"),)

    @staticmethod
    def working_dependence(copula: Copula, values: list[Number]) -> list[Number]:
        """`dependence`, from the values of the `dependence_shapes`."""
        return [copula.theta(values[0] if values else 0.0)]

    @staticmethod
    def quadrature_nodes(block: RowBlock, lifetimes: int) -> int:
        """About how many points in time each of a block's rows is worked out at."""
        return 1

    @staticmethod
    def held_to_identify(distribution: Distribution, held: Collection[str]) -> dict[str, float]:
        """What must be held besides `held`, for the other parameters to be told apart."""
        return {}

    @staticmethod
    def ended_lifetimes(block: RowBlock) -> list[tuple[int, int]]:
        """Each modelled lifetime that a block's rows are known to end, with its column of times."""
        return [(column, column) for column in block.failed_columns]

    @staticmethod
    def observed(times: Array) -> tuple[Array, Array]:
        """What a test can see of lifetimes (members, units, data sets): times, and causes."""
        return times, np.full(times.shape[1:], NO_CAUSE)

    @staticmethod
    def detail(lower: Array, cause: Array) -> Array | int:
        """What else, besides how each member was seen, decides a row's formula."""
        return 0

    @abstractmethod
    def log_likelihood(self, block: RowBlock) -> Number:
        """Of each row, for a unit that was watched from new."""

    def log_likelihood_given_entry(self, block: RowBlock) -> Number:
        """Left truncation: Meeker and Escobar (1998)."""
        if block.log_entry is None:
            return self.log_likelihood(block)
        return self.log_likelihood(block) - self.log_survival(block.log_entry, UNIT)

    def hazard_by(self, age: Array, target: Target = UNIT) -> Array:
        """−log S, for a structure without derivatives. An age may be 0."""
        if not age.any():
            return np.zeros_like(age)
        log_age = np.log(np.where(age > 0, age, age.max()))
        return np.where(age > 0, -self.log_survival(log_age, target), 0.0)

    @property
    def profile(self) -> Profile | None:
        """The stress history that the lifetimes follow, unless it is a plain ramp."""
        histories = (m.exposure.history for m in self.margins if m.exposure is not None)
        return next((h for h in histories if isinstance(h, Profile)), None)

    def members_of(self, target: Target) -> tuple[int, ...]:
        return target.members or tuple(range(len(PAIR if self.paired else self.margins)))

    @property
    def is_one_lifetime(self) -> bool:
        """Whether the unit's life is simply that of its one margin."""
        return len(self.members_of(UNIT)) == 1

    def log_lifelong_shares(self, guess: float) -> list[Number]:
        """Each cause's share of all the failures, for a batch along one axis."""
        raise NotImplementedError(f"The structure '{self.name}' has no causes.")

    def plain(self) -> Self:
        """Without derivatives."""
        margins, dependence = [m.plain() for m in self.margins], map(value_of, self.dependence)
        return replace(self, margins=margins, dependence=list(dependence))

    def log_survival(self, log_time: Array, target: Target) -> Number:
        margins = [self.margins[j] for j in target.members] or self.margins
        each = [margin.at(log_time).log_survival() for margin in margins]
        if len(each) == 1:
            return each[0]
        both = self.copula.log_joint([-s for s in each], self.dependence[0])
        if not target.last:
            return both
        either = log_sum(*each)
        return either + log1mexp(both - either)

    def rough_log_time(self, cumulative_hazard: Array, target: Target, guess: float) -> Array:
        """Near the inverse of −log S; exactly that where the target is one margin."""
        margins = [self.margins[j] for j in target.members] or self.margins
        times = np.broadcast_arrays(*(m.log_time(cumulative_hazard, guess) for m in margins))
        return np.max(times, axis=0) if target.last else np.min(times, axis=0)

    def draw(self, size: tuple[int, int], rng: np.random.Generator, guess: float) -> Array:
        """Log lifetimes, (members, rows, data sets)."""
        hazards = rng.standard_exponential((len(self.margins), *size))
        hazards = self.copula.couple(hazards, self.dependence[0], rng)
        return np.stack([m.log_time(h, guess) for m, h in zip(self.margins, hazards, strict=True)])

    def draw_after(
        self, entry: Array, size: tuple[int, int], rng: np.random.Generator, guess: float
    ) -> Array:
        """As `draw`, for units that are known to have outlasted these ages. Not for pairs."""
        hazard = self.hazard_by(entry) + rng.standard_exponential(size)
        return self.margins[0].log_time(hazard, guess)[None]

    def _log_interval(self, block: RowBlock) -> Number:
        """The chance that the unit's first failure lies in the block's intervals."""
        after = self.log_survival(block.log_upper[0], UNIT)
        if block.seen[0] is Seen.BEFORE:
            return log1mexp(after)
        before = self.log_survival(block.log_lower[0], UNIT)
        return before + log1mexp(after - before)


class Single(Structure):
    name, label = "single", "One lifetime for each unit"
    description = "Each unit fails or survives. Every failure counts, or those of one cause."
    formula = "A failure gives f(t), a survivor S(t), and an interval S(lower) − S(upper)"
    takes_one_cause = True

    def log_likelihood(self, block: RowBlock) -> Number:
        match block.seen[0]:
            case Seen.FAILED:
                return self.margins[0].at(block.log_lower[0]).log_density()
            case Seen.SURVIVED:
                return self.margins[0].at(block.log_lower[0]).log_survival()
            case Seen.BEFORE:
                return self.margins[0].at(block.log_upper[0]).log_cdf()
        return self._log_interval(block)
