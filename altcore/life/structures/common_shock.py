"""Two lifetimes that share a shock, and so can tie: Kundu and Gupta (2009), for any G."""

from collections.abc import Collection

import numpy as np

from altcore.arrays import Array
from altcore.inference.functions import exp, log, log1mexp, log_failed, log_sum
from altcore.inference.jet import Number, branch, value_of, where
from altcore.inference.quantities import Target
from altcore.life.copulas import Copula
from altcore.life.margins import Age
from altcore.life.observations import RowBlock, Seen
from altcore.life.structures.base import Structure
from altcore.models.distributions import DISTRIBUTIONS, Distribution, Shape

_POWERS = tuple(
    Shape(f"alpha_{j}", f"Shape α{j} ({whose})", (0.3, 1, 5), (1e-5, 1e250), "ridge", 3.0)
    for j, whose in enumerate(("x alone", "y alone", "shared"), 1)
)
_LEAST_LOG_CDF = -600.0


class CommonShock(Structure):
    """The one margin is G, and `dependence` holds log α of x's own shock, y's, and the shared."""

    name, label = "common-shock", "Common-shock pairs"
    description = "Two lifetimes on each unit that can end at the very same instant."
    formula = "F(x, y) = G(x)^α₁ · G(y)^α₂ · G(min(x, y))^α₃"
    paired = True
    report_topic = "pairs"
    allows_ties = True
    powers_of_base = True
    distribution_noun = "Distribution G"

    _X_FIRST, _Y_FIRST, _TIED = range(3)

    @staticmethod
    def modelled_distribution(chosen: Distribution) -> Distribution:
        return DISTRIBUTIONS[chosen.power_of] if chosen.power_of else chosen

    @staticmethod
    def dependence_shapes(copula: Copula, members: int) -> tuple[Shape, ...]:
        return _POWERS

    @staticmethod
    def working_dependence(copula: Copula, values: list[Number]) -> list[Number]:
        return values

    @staticmethod
    def held_to_identify(distribution: Distribution, held: Collection[str]) -> dict[str, float]:
        if distribution.power_is_scale and not any(power.name in held for power in _POWERS):
            return {"alpha_3": 1.0}  # the three powers and the scale would be one too many
        return {}

    @staticmethod
    def ended_lifetimes(block: RowBlock) -> list[tuple[int, int]]:
        return [(0, column) for column in block.failed_columns]

    @staticmethod
    def detail(lower: Array, cause: Array) -> Array | int:
        x, y = lower
        return np.where(x == y, CommonShock._TIED, y < x)

    def log_likelihood(self, block: RowBlock) -> Number:
        early = int(block.detail == self._Y_FIRST)
        if block.detail == self._TIED and block.seen[1] is Seen.FAILED:
            early = 1  # a member still running at the instant that the other fails outlives it
        late = 1 - early
        a_early, a_late, a_shared = (exp(self.dependence[j]) for j in (early, late, 2))
        t = self._base(block.log_lower[late])
        if block.seen[early] is Seen.NOTHING:
            failed = block.seen[late] is Seen.FAILED
            return t.log_density(a_late + a_shared) if failed else t.log_survival(a_late + a_shared)
        s = t if block.detail == self._TIED else self._base(block.log_lower[early])
        match block.seen[early], block.seen[late]:
            case Seen.FAILED, Seen.FAILED if block.detail == self._TIED:
                total = a_early + a_late + a_shared
                return s.log_density(total) + self.dependence[2] - log(total)
            case Seen.FAILED, Seen.FAILED:
                return s.log_density(a_early + a_shared) + t.log_density(a_late)
            case Seen.FAILED, Seen.SURVIVED:
                return s.log_density(a_early + a_shared) + t.log_survival(a_late)
            case Seen.SURVIVED, Seen.FAILED:
                own = self.dependence[late] - log(a_late + a_shared)
                gone = own + s.log_cdf * (a_early + a_shared) - t.log_cdf * a_shared
                return t.log_density(a_late + a_shared) + log1mexp(gone)
        return self._log_both_survive(s, t, a_early, a_late, a_shared)

    def _base(self, log_time: Array) -> "_Base":
        return _Base(self.margins[0].at(log_time))

    @staticmethod
    def _log_both_survive(
        s: "_Base", t: "_Base", a_early: Number, a_late: Number, a_shared: Number
    ) -> Number:
        """For s ≤ t, as a sum of positive terms: the textbook form cancels in the tail."""
        shared_over = t.log_cdf * a_shared
        early_lives = shared_over + log1mexp(s.log_cdf * (a_early + a_shared) - shared_over)
        return log_sum(t.log_survival(a_shared), t.log_survival(a_late) + early_lives)

    def log_joint_survival(self, log_x: Array, log_y: Array) -> Number:
        a_x, a_y, a_shared = map(exp, self.dependence)
        x, y = self._base(log_x), self._base(log_y)
        return where(
            log_x <= log_y,
            self._log_both_survive(x, y, a_x, a_y, a_shared),
            self._log_both_survive(y, x, a_y, a_x, a_shared),
        )

    def log_survival(self, log_time: Array, target: Target) -> Number:
        a_x, a_y, a_shared = map(exp, self.dependence)
        t = self._base(log_time)
        if len(target.members) == 1 or target.last:
            return t.log_survival(self._power(target))
        # 1 − F loses a small F, so the early tail is summed from the other side.
        x_or_y = log1mexp(t.log_survival(a_x) + t.log_survival(a_y))
        failed = t.log_cdf * a_shared + x_or_y
        return branch(
            value_of(failed) > -0.1,
            lambda: self._log_both_survive(t, t, a_x, a_y, a_shared),
            lambda: log1mexp(failed),
        )

    def _power(self, target: Target) -> Number:
        shocks = [*(target.members or ((0, 1) if target.last else (0,))), 2]
        return sum(exp(self.dependence[j]) for j in shocks)

    def _log_time(self, cumulative_hazard: Array, power: Array, guess: float) -> Array:
        base, log_cdf = self.margins[0], log1mexp(-cumulative_hazard) / power
        log_time = base.log_time(-log1mexp(np.maximum(log_cdf, _LEAST_LOG_CDF)), guess)
        if np.any(log_cdf < _LEAST_LOG_CDF):
            # Under a tiny power G itself would underflow. So far out, it is a power of time.
            later = base.log_time(np.full_like(log_cdf, np.exp(_LEAST_LOG_CDF + 1)), guess)
            further = (log_cdf - _LEAST_LOG_CDF) * (later - log_time)
            log_time = log_time + np.where(log_cdf < _LEAST_LOG_CDF, further, 0.0)
        return log_time

    def rough_log_time(self, cumulative_hazard: Array, target: Target, guess: float) -> Array:
        return self._log_time(cumulative_hazard, self._power(target), guess)

    def draw(self, size: tuple[int, int], rng: np.random.Generator, guess: float) -> Array:
        shocks = [
            self._log_time(rng.standard_exponential(size), np.exp(log_power), guess)
            for log_power in self.dependence
        ]
        return np.maximum(np.stack(shocks[:2]), shocks[2])


class _Base:
    """G at some times, from which any power of it follows."""

    def __init__(self, age: Age) -> None:
        self._age = age
        self.log_cdf = age.log_cdf()

    def log_density(self, power: Number) -> Number:
        return self._age.log_density() + self.log_cdf * (power - 1) + log(power)

    def log_survival(self, power: Number) -> Number:
        return branch(
            value_of(self.log_cdf) > -1e-30,
            lambda: log_failed(self._age.log_survival() + log(power)),
            lambda: log1mexp(self.log_cdf * power),
        )
