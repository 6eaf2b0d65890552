"""Copulas of survival functions, written in the cumulative hazards H = −log S.

Users give the strength as Kendall's τ. To add one, write one class and put it in COPULAS.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache
from typing import ClassVar

import numpy as np

from altcore.arrays import Array
from altcore.inference.functions import (
    exp,
    expm1,
    log,
    log1mexp,
    log1p,
    log_mean_decay,
    log_sum,
)
from altcore.inference.jet import Jet, Number, branch, value_of

Hazards = Sequence[Number]


def _total(terms: Sequence[Number]) -> Number:
    return sum(terms[1:], terms[0])


def _all_but(terms: Sequence[Number], member: int) -> Number:
    return _total([*terms[:member], *terms[member + 1 :]])


class Copula(ABC):
    name: ClassVar[str]
    label: ClassVar[str]
    description: ClassVar[str]
    formula: ClassVar[str]
    tau_range: ClassVar[tuple[float, float]]
    pairs_only: ClassVar[bool] = False
    dependent: ClassVar[bool] = True  # whether it has a strength, to hold or to estimate

    def search_range(self, members: int) -> tuple[float, float]:
        """Three or more lifetimes cannot all be opposed to one another."""
        low, high = self.tau_range
        return (low if members == 2 else max(low, 0.0)), high

    @abstractmethod
    def theta(self, tau: Number) -> Number: ...

    @abstractmethod
    def log_joint(self, hazards: Hazards, theta: Number) -> Number:
        """log C."""

    @abstractmethod
    def log_partials(self, hazards: Hazards, members: list[int], theta: Number) -> list[Number]:
        """log ∂C/∂u for each of these members."""

    @abstractmethod
    def log_density(self, hazards: Hazards, theta: Number) -> Number:
        """For two members."""

    @abstractmethod
    def couple(self, hazards: Array, theta: Number, rng: np.random.Generator) -> Array:
        """Make independent unit exponentials, (members, …), dependent."""


class Independent(Copula):
    name, label = "independent", "Independent"
    description = "One lifetime says nothing about another."
    formula = "C(u, v) = u·v"
    tau_range = (0.0, 0.0)
    dependent = False

    def theta(self, tau: Number) -> Number:
        return tau

    def log_joint(self, hazards: Hazards, theta: Number) -> Number:
        return -_total(hazards)

    def log_partials(self, hazards: Hazards, members: list[int], theta: Number) -> list[Number]:
        return [-_all_but(hazards, j) for j in members]

    def log_density(self, hazards: Hazards, theta: Number) -> Number:
        return 0.0

    def couple(self, hazards: Array, theta: Number, rng: np.random.Generator) -> Array:
        return hazards


class Clayton(Copula):
    name, label = "clayton", "Clayton"
    description = "A shared frailty: dependence is strongest among the long-lived."
    formula = "C(u, v) = (u^−θ + v^−θ − 1)^(−1/θ), τ = θ / (θ + 2)"
    tau_range = (0.0, 0.98)

    def search_range(self, members: int) -> tuple[float, float]:
        return 1e-6, self.tau_range[1]  # the formula is 0/0 at τ = 0

    def theta(self, tau: Number) -> Number:
        return 2 * tau / (1 - tau)

    @staticmethod
    def _log_base(hazards: Hazards, theta: Number) -> Number:
        """log(u^−θ + v^−θ − 1)."""
        powers = [h * theta for h in hazards]
        excess = _total([expm1(p) for p in powers])
        vast = value_of(excess) > 1e20  # and so near to overflow, with the −1 of no account
        return branch(vast, lambda: log_sum(*powers), lambda: log1p(excess))

    def log_joint(self, hazards: Hazards, theta: Number) -> Number:
        return self._log_base(hazards, theta) * (-1 / theta)

    def log_partials(self, hazards: Hazards, members: list[int], theta: Number) -> list[Number]:
        shared = self._log_base(hazards, theta) * (-1 / theta - 1)
        return [shared + hazards[j] * (1 + theta) for j in members]

    def log_density(self, hazards: Hazards, theta: Number) -> Number:
        shared = self._log_base(hazards, theta) * (-1 / theta - 2)
        return shared + _total(hazards) * (1 + theta) + log1p(theta)

    def couple(self, hazards: Array, theta: Number, rng: np.random.Generator) -> Array:
        size = hazards.shape[1:]
        # A gamma frailty, drawn in logs because a small shape underflows.
        log_frailty = np.log(rng.gamma(1 / theta + 1, size=size)) - theta * rng.exponential(
            size=size
        )
        return np.logaddexp(0, np.log(hazards) - log_frailty) / theta


class Gumbel(Copula):
    name, label = "gumbel", "Gumbel"
    description = "Dependence is strongest among early failures."
    formula = "C(u, v) = exp(−((−log u)^θ + (−log v)^θ)^(1/θ)), τ = 1 − 1/θ"
    tau_range = (0.0, 0.98)

    def theta(self, tau: Number) -> Number:
        return 1 / (1 - tau)

    @staticmethod
    def _logs(hazards: Hazards, theta: Number) -> tuple[list[Number], Number]:
        """log H of each member, and of the whole."""
        logs = [log(h + 1e-100) for h in hazards]  # a cause not yet begun has H = 0
        return logs, log_sum(*(h * theta for h in logs)) / theta

    def log_joint(self, hazards: Hazards, theta: Number) -> Number:
        return -exp(self._logs(hazards, theta)[1])

    def log_partials(self, hazards: Hazards, members: list[int], theta: Number) -> list[Number]:
        logs, whole = self._logs(hazards, theta)
        shared = exp(whole) + whole * (theta - 1)
        return [hazards[j] + logs[j] * (theta - 1) - shared for j in members]

    def log_density(self, hazards: Hazards, theta: Number) -> Number:
        logs, whole = self._logs(hazards, theta)
        tilt = (_total(logs) - 2 * whole) * (theta - 1)
        return _total(hazards) - exp(whole) + tilt + log1p(exp(-whole) * (theta - 1))

    def couple(self, hazards: Array, theta: Number, rng: np.random.Generator) -> Array:
        # A positive stable frailty V, by Kanter's representation; this is log V / θ.
        a, angle = 1 / theta, rng.uniform(0, np.pi, hazards.shape[1:])
        log_frailty = (
            a * np.log(np.sin(a * angle))
            + (1 - a) * np.log(np.sin((1 - a) * angle) / rng.exponential(size=angle.shape))
            - np.log(np.sin(angle))
        )
        return np.where(theta == 1, hazards, np.exp(a * np.log(hazards) - log_frailty))


_FRANK_SERIES = [
    np.polynomial.Polynomial([0, 1 / 9, 0, -1 / 900, 0, 1 / 52920, 0, -1 / 2721600]).deriv(k)
    for k in range(3)
]


def _frank_tau(theta: Array) -> tuple[Array, Array, Array]:
    """τ and its first two derivatives, for θ ≥ 0."""
    from scipy.special import spence

    t, failed = theta, -np.expm1(-theta)
    debye = np.pi**2 / 6 + t * np.log(failed) - spence(failed)  # ∫ u / (e^u − 1) du
    d1 = t / np.expm1(t)
    d2 = d1 * (1 / t - 1 / failed)
    exact = (
        1 - 4 / t + 4 * debye / t**2,
        4 * (1 + d1) / t**2 - 8 * debye / t**3,
        4 * d2 / t**2 - (8 + 16 * d1) / t**3 + 24 * debye / t**4,
    )
    if not np.any(t < 0.3):
        return exact
    tau, slope, curvature = (
        np.where(t < 0.3, s(t), e) for s, e in zip(_FRANK_SERIES, exact, strict=True)
    )
    return tau, slope, curvature


@cache
def _frank_table() -> tuple[Array, Array]:
    theta = np.geomspace(1e-3, 200, 4000)
    return np.append(0, _frank_tau(theta)[0]), np.append(0, theta)


class Frank(Copula):
    name, label = "frank", "Frank"
    description = "Even dependence across early and late failures; it can be negative."
    formula = "C(u, v) = −log(1 + (e^−θu − 1)(e^−θv − 1) / (e^−θ − 1)) / θ"
    tau_range = (-0.95, 0.95)

    def theta(self, tau: Number) -> Number:
        size, sign = np.abs(value_of(tau)), np.where(value_of(tau) < 0, -1.0, 1.0)
        # The table is good to 1e-5, so one Newton step is good to 1e-10.
        theta = np.interp(size, *_frank_table())
        reached, slope, curvature = _frank_tau(theta)
        step = (size - reached) / slope
        theta, slope = theta + step, slope + curvature * step
        if not isinstance(tau, Jet):
            return sign * theta
        return tau.chain(sign * theta, 1 / slope, -sign * curvature / slope**3)

    @staticmethod
    def _parts(hazards: Hazards, theta: Number) -> tuple[list[Number], list[Number], Number]:
        """θ·u and log r = log((e^−θu − 1) / (e^−θ − 1)) by member, and log(1 + (e^−θ − 1)·Πr)."""

        def log_ratio(h: Number, scaled: Number) -> Number:
            return branch(
                value_of(scaled) > 2,
                lambda: log1mexp(-scaled) - log1mexp(-theta),
                lambda: log_mean_decay(scaled) - log_mean_decay(theta) - h,
            )

        scaled = [exp(-h) * theta for h in hazards]
        ratios = [log_ratio(h, s) for h, s in zip(hazards, scaled, strict=True)]
        product = _total(ratios)
        x = exp(product) * expm1(-theta)
        inner = branch(
            value_of(x) < -0.9, lambda: log(exp(product - theta) - expm1(product)), lambda: log1p(x)
        )
        return scaled, ratios, inner

    def log_joint(self, hazards: Hazards, theta: Number) -> Number:
        _, ratios, inner = self._parts(hazards, theta)
        return _total(ratios) - log_mean_decay(-inner) + log_mean_decay(theta)

    def log_partials(self, hazards: Hazards, members: list[int], theta: Number) -> list[Number]:
        scaled, ratios, inner = self._parts(hazards, theta)
        return [_all_but(ratios, j) - scaled[j] - inner for j in members]

    def log_density(self, hazards: Hazards, theta: Number) -> Number:
        scaled, _, inner = self._parts(hazards, theta)
        return -(_total(scaled) + 2 * inner + log_mean_decay(theta))

    def couple(self, hazards: Array, theta: Number, rng: np.random.Generator) -> Array:
        # A logarithmic frailty, by Kemp's method, which holds for any θ.
        strength, size = np.maximum(np.abs(theta), 1e-6), hazards.shape[1:]
        frailty = np.floor(1 - rng.exponential(size=size) / log1mexp(-strength * rng.random(size)))
        s = hazards / frailty
        survival = -np.log(np.exp(-strength - s) - np.expm1(-s)) / strength
        survival[1] = np.where(theta < 0, 1 - survival[1], survival[1])
        return -np.log(survival)


class FarlieGumbelMorgenstern(Copula):
    name, label = "fgm", "Farlie-Gumbel-Morgenstern"
    description = "Weak dependence of either sign, between two lifetimes: τ within ±2/9."
    formula = "C(u, v) = u·v·(1 + θ(1 − u)(1 − v)), τ = 2θ/9"
    tau_range = (-2 / 9, 2 / 9)
    pairs_only = True

    def theta(self, tau: Number) -> Number:
        return tau * 4.5

    def log_joint(self, hazards: Hazards, theta: Number) -> Number:
        return log1p(expm1(-hazards[0]) * expm1(-hazards[1]) * theta) - _total(hazards)

    def log_partials(self, hazards: Hazards, members: list[int], theta: Number) -> list[Number]:
        pairs = [(hazards[j], hazards[1 - j]) for j in members]
        return [log1p(expm1(-other) * (2 * exp(-own) - 1) * theta) - other for own, other in pairs]

    def log_density(self, hazards: Hazards, theta: Number) -> Number:
        return log1p((2 * exp(-hazards[0]) - 1) * (2 * exp(-hazards[1]) - 1) * theta)

    def couple(self, hazards: Array, theta: Number, rng: np.random.Generator) -> Array:
        a, w = theta * (1 - 2 * np.exp(-hazards[0])), np.exp(-hazards[1])
        survival = 2 * w / (1 + a + np.sqrt((1 + a) ** 2 - 4 * a * w))
        return np.stack([hazards[0], -np.log(survival)])


COPULAS: dict[str, Copula] = {
    c.name: c for c in (Independent(), Clayton(), Gumbel(), Frank(), FarlieGumbelMorgenstern())
}
