"""Life distributions of scale 1, as functions of y = log z = log(t / η).

Shapes arrive on their working scale: as logs, unless they can be 0 or negative.
To add a distribution, write one class and put it in DISTRIBUTIONS.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from altcore.arrays import Array
from altcore.inference.functions import (
    LOG_ROOT_TWO_PI,
    exp,
    log,
    log1mexp,
    log_factorial,
    log_failed,
    log_normal_cdf,
    log_sum,
    mirror,
    softplus,
)
from altcore.inference.jet import Jet, Number, branch, chain_of_two, value_of, where
from altcore.models import log_gamma


@dataclass(frozen=True)
class Shape:
    """`limits` end the search. What reaching one means depends on `edge`:

    "degenerate": there is no estimate. "ridge": the family has run into a limiting form, which
    still gives life. "natural": the limits are the parameter's true range.
    """

    name: str
    label: str
    starts: tuple[float, ...] = (0.3, 0.6, 1.0, 1.7, 3.0, 5.0, 10.0, 30.0)
    limits: tuple[float, float] = (1e-4, 1e7)
    edge: str = "degenerate"
    prior_spread: float = 2.5  # standard deviation of its log under the default prior
    # Why it may not go under its lower limit, where the likelihood is unbounded; or nothing.
    singularity: str = ""

    @property
    def logged(self) -> bool:
        return self.edge != "natural" and self.limits[0] > 0

    def working(self, value: Array | float) -> Array:
        return np.log(value) if self.logged else np.asarray(value)


class Distribution(ABC):
    name: ClassVar[str]
    label: ClassVar[str]
    description: ClassVar[str]
    formula: ClassVar[str]
    shapes: ClassVar[tuple[Shape, ...]] = ()
    usual: ClassVar[bool] = False  # in common use, and so preferred where others fit no better
    threshold: ClassVar[str] = ""  # the shape that gives a failure-free time, as a multiple of η
    multimodal: ClassVar[bool] = False  # the likelihood can have several maxima
    proportional_hazards: ClassVar[bool] = False  # a power of its S is in the same family
    # The log-location-scale family in which residuals are standardised; else normal scores.
    residual_family: ClassVar[str] = "lognormal"
    # A common shock raises G to powers. Where this family is already G^α, this names G.
    power_of: ClassVar[str | None] = None
    power_is_scale: ClassVar[bool] = False  # G^α is G with another scale

    @abstractmethod
    def log_density(self, y: Number, *shapes: Number) -> Number:
        """Of y, not of t."""

    @abstractmethod
    def log_survival(self, y: Number, *shapes: Number) -> Number: ...

    @abstractmethod
    def log_cdf(self, y: Number, *shapes: Number) -> Number: ...

    @abstractmethod
    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        """The y at which −log S has this value; unlike F, it resolves both tails."""

    def log_density_and_survival(self, y: Number, *shapes: Number) -> tuple[Number, Number]:
        """Optional: for a family whose two formulas share most of their work."""
        return self.log_density(y, *shapes), self.log_survival(y, *shapes)

    def log_mean(self, *shapes: Number) -> Number | None:
        """Optional: a closed form, in place of a quadrature."""
        return None


def normal_score(cumulative_hazard: Array) -> Array:
    from scipy.special import ndtri_exp

    return -ndtri_exp(-cumulative_hazard)


class Exponential(Distribution):
    name, label = "exponential", "Exponential"
    description = "A constant failure rate: no wear-out and no early failures."
    formula = "F(t) = 1 − exp(−t/η)"
    usual = True
    residual_family = "weibull"
    proportional_hazards = True

    def log_density(self, y: Number, *shapes: Number) -> Number:
        return y - exp(y)

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return -exp(y)

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        return log_failed(y)

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        return np.log(cumulative_hazard)


class LogLocationScale(Distribution):
    """log t has a location, log η, and a scale σ. So u = y/σ has a standard form with no shape."""

    steepens: ClassVar[int] = 1  # the one shape is 1/σ; or σ itself, where this is −1

    @abstractmethod
    def standard_log_density(self, u: Number) -> Number: ...

    @abstractmethod
    def standard_log_survival(self, u: Number) -> Number: ...

    @abstractmethod
    def standard_log_cdf(self, u: Number) -> Number: ...

    @abstractmethod
    def standard_quantile(self, cumulative_hazard: Array) -> Array: ...

    def _log_steepness(self, shape: Number) -> Number:
        return shape if self.steepens > 0 else -shape

    def log_density(self, y: Number, *shapes: Number) -> Number:
        log_steepness = self._log_steepness(shapes[0])
        return self.standard_log_density(y * exp(log_steepness)) + log_steepness

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return self.standard_log_survival(y * exp(self._log_steepness(shapes[0])))

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        return self.standard_log_cdf(y * exp(self._log_steepness(shapes[0])))

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        return self.standard_quantile(cumulative_hazard) * np.exp(-self._log_steepness(shapes[0]))


class Weibull(LogLocationScale):
    name, label = "weibull", "Weibull"
    description = "The usual first choice: a shape above 1 is wear-out, below 1 early failure."
    formula = "F(t) = 1 − exp(−(t/η)^k)"
    usual = True
    residual_family = "weibull"
    proportional_hazards = True
    shapes = (Shape("shape", "Shape k"),)

    def standard_log_density(self, u: Number) -> Number:
        return u - exp(u)

    def standard_log_survival(self, u: Number) -> Number:
        return -exp(u)

    def standard_log_cdf(self, u: Number) -> Number:
        return log_failed(u)

    def standard_quantile(self, cumulative_hazard: Array) -> Array:
        return np.log(cumulative_hazard)

    def log_density_and_survival(self, y: Number, *shapes: Number) -> tuple[Number, Number]:
        u = y * exp(shapes[0])
        survival = -exp(u)
        return u + survival + shapes[0], survival

    def log_mean(self, *shapes: Number) -> Number:
        return log_factorial(exp(-shapes[0]))


class Lognormal(LogLocationScale):
    name, label = "lognormal", "Lognormal"
    description = "Log life is normal; common for fatigue, semiconductors and insulation."
    formula = "F(t) = Φ(log(t/η) / σ)"
    usual = True
    shapes = (Shape("sigma", "Shape σ", (0.04, 0.12, 0.25, 0.5, 1.0, 2.0, 5.0), (1e-7, 1e4)),)
    steepens = -1

    def standard_log_density(self, u: Number) -> Number:
        return -0.5 * u * u - LOG_ROOT_TWO_PI

    def standard_log_survival(self, u: Number) -> Number:
        return log_normal_cdf(-u)

    def standard_log_cdf(self, u: Number) -> Number:
        return log_normal_cdf(u)

    def standard_quantile(self, cumulative_hazard: Array) -> Array:
        return normal_score(cumulative_hazard)

    def log_mean(self, *shapes: Number) -> Number:
        return 0.5 * exp(2 * shapes[0])


class Loglogistic(LogLocationScale):
    name, label = "loglogistic", "Loglogistic"
    description = "Like the lognormal, with heavier tails on both sides."
    formula = "F(t) = 1 / (1 + (t/η)^−k)"
    usual = True
    residual_family = "loglogistic"
    shapes = (Shape("shape", "Shape k"),)

    def standard_log_density(self, u: Number) -> Number:
        return u - 2 * softplus(u)

    def standard_log_survival(self, u: Number) -> Number:
        return -softplus(u)

    def standard_log_cdf(self, u: Number) -> Number:
        return -softplus(-u)

    def standard_quantile(self, cumulative_hazard: Array) -> Array:
        return cumulative_hazard + log1mexp(-cumulative_hazard)


class Frechet(LogLocationScale):
    name, label = "frechet", "Fréchet"
    description = "Almost no early failures, and a long tail of survivors."
    formula = "F(t) = exp(−(t/η)^−k)"
    residual_family = "frechet"
    shapes = (Shape("shape", "Shape k"),)
    power_is_scale = True

    def standard_log_density(self, u: Number) -> Number:
        return -u - exp(-u)

    def standard_log_survival(self, u: Number) -> Number:
        return log_failed(-u)

    def standard_log_cdf(self, u: Number) -> Number:
        return -exp(-u)

    def standard_quantile(self, cumulative_hazard: Array) -> Array:
        return -mirror(np.log(cumulative_hazard))


def _log_power_density(u: Number, log_power: Number) -> Number:
    """The density of u where F = (1 − exp(−exp(u)))^power."""
    return u - exp(u) + (exp(log_power) - 1) * log_failed(u) + log_power


# These powers grow exponentially as the scatter of life shrinks, hence the range.
_POWER = Shape(
    "alpha", "Shape α", (0.2, 0.5, 1.0, 3.0, 10.0, 1e2, 1e4, 1e8), (1e-5, 1e250), prior_spread=5.0
)


class GeneralizedExponential(Distribution):
    name, label = "generalized-exponential", "Generalized exponential"
    description = "The failure rate rises or falls at first, then levels off."
    formula = "F(t) = (1 − exp(−t/η))^α"
    shapes = (_POWER,)
    power_of = "exponential"

    def log_density(self, y: Number, *shapes: Number) -> Number:
        return _log_power_density(y, shapes[0])

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return log_failed(mirror(y) + shapes[0])

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        return exp(shapes[0]) * log_failed(y)

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        return mirror(mirror(np.log(cumulative_hazard)) - shapes[0])


class ExponentiatedWeibull(Distribution):
    name, label = "exponentiated-weibull", "Exponentiated Weibull"
    description = "Two shapes allow bathtub and humped failure rates; it needs many failures."
    formula = "F(t) = (1 − exp(−(t/η)^α))^β"
    shapes = (
        Shape("alpha", "Shape α", (0.12, 0.25, 0.5, 1, 2, 4, 10, 30), (0.03, 200), "ridge", 1.5),
        Shape("beta", "Shape β", (0.04, 0.25, 1, 5, 100), (2e-3, 1e5), "ridge", 1.5),
    )
    multimodal = True
    power_of = "weibull"

    def log_density(self, y: Number, *shapes: Number) -> Number:
        return _log_power_density(y * exp(shapes[0]), shapes[1]) + shapes[0]

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return log_failed(mirror(y * exp(shapes[0])) + shapes[1])

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        return exp(shapes[1]) * log_failed(y * exp(shapes[0]))

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        return mirror(mirror(np.log(cumulative_hazard)) - shapes[1]) * np.exp(-shapes[0])


class GeneralizedInvertedExponential(Distribution):
    name, label = "gied", "Generalized inverted exponential"
    description = "A quiet start, then a failure rate that peaks and falls away."
    formula = "F(t) = 1 − (1 − exp(−η/t))^α"
    proportional_hazards = True
    shapes = (_POWER,)

    def log_density(self, y: Number, *shapes: Number) -> Number:
        return _log_power_density(-y, shapes[0])

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return exp(shapes[0]) * log_failed(-y)

    def log_density_and_survival(self, y: Number, *shapes: Number) -> tuple[Number, Number]:
        u, power = -y, exp(shapes[0])
        base = log_failed(u)
        survival = base * power
        return (u - exp(u) - base) + survival + shapes[0], survival

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        return log_failed(mirror(-y) + shapes[0])

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        return -mirror(np.log(cumulative_hazard) - shapes[0])


class InvertedGeneralizedLinearExponential(Distribution):
    name, label = "igled", "Inverted generalized linear exponential"
    description = "A blend of two Fréchet forms; the data seldom say much about the weight."
    formula = "F(t) = exp(−(w·η/t + (1 − w)·(η/t)²)^θ)"
    shapes = (
        Shape("theta", "Shape θ"),
        Shape("weight", "Weight w", (0.0, 0.1, 0.5, 0.9, 1.0), (0.0, 1.0), "natural"),
    )
    multimodal = True
    power_is_scale = True

    @staticmethod
    def _log_base(y: Number, w: Number) -> Number:
        """log(w/z + (1 − w)/z²)."""
        return branch(
            np.abs(value_of(y)) > 300,  # z itself would overflow
            lambda: log_sum(log(w) - y, log(1 - w) - 2 * y),
            lambda: log(w + (1 - w) * exp(-y)) - y,
        )

    def log_density(self, y: Number, *shapes: Number) -> Number:
        return self._density_and_exponent(y, *shapes)[0]

    def log_density_and_survival(self, y: Number, *shapes: Number) -> tuple[Number, Number]:
        density, u = self._density_and_exponent(y, *shapes)
        return density, log_failed(u)

    @staticmethod
    def _density_and_exponent(y: Number, log_theta: Number, w: Number) -> tuple[Number, Number]:
        """The log density, and log(−log F)."""
        quadratic = (1 - w) * exp(-y)
        blend = w + quadratic
        log_blend = log(blend)
        u = (log_blend - y) * exp(log_theta)
        return u - exp(u) + log(blend + quadratic) - log_blend + log_theta, u

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return log_failed(self._log_base(y, shapes[1]) * exp(shapes[0]))

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        return -exp(self._log_base(y, shapes[1]) * exp(shapes[0]))

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        log_base, w = mirror(np.log(cumulative_hazard)) * np.exp(-shapes[0]), shapes[1]
        log_root = 0.5 * np.logaddexp(2 * np.log(w), np.log(4 * (1 - w)) + log_base)
        return np.logaddexp(np.log(w), log_root) - np.log(2) - log_base


class BirnbaumSaunders(Distribution):
    name, label = "birnbaum-saunders", "Birnbaum-Saunders"
    description = "For fatigue: life is the time that a growing crack takes to reach its limit."
    formula = "F(t) = Φ((√(t/η) − √(η/t)) / α)"
    shapes = (Shape("alpha", "Shape α", (0.04, 0.12, 0.25, 0.5, 1.0, 2.0, 5.0), (1e-7, 1e4)),)

    @staticmethod
    def _score(y: Number, log_alpha: Number) -> Number:
        return (exp(y / 2) - exp(y / -2)) * exp(-log_alpha)

    def log_density(self, y: Number, *shapes: Number) -> Number:
        u = self._score(y, shapes[0])
        return softplus(y) - y / 2 - 0.5 * u * u - (shapes[0] + np.log(2) + LOG_ROOT_TWO_PI)

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return log_normal_cdf(self._score(-y, shapes[0]))

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        return log_normal_cdf(self._score(y, shapes[0]))

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        return 2 * np.arcsinh(normal_score(cumulative_hazard) * np.exp(shapes[0]) / 2)


class Gamma(Distribution):
    name, label = "gamma", "Gamma"
    description = "The time taken by several random shocks; between Weibull and lognormal in form."
    formula = "F(t) = P(k, t/η), the regularised incomplete gamma function"
    shapes = (
        Shape("shape", "Shape k", (0.1, 0.4, 1, 3, 10, 50, 400, 1e4), (1e-3, 1e14), prior_spread=4),
    )

    @staticmethod
    def _standardised(y: Number, log_shape: Number) -> tuple[Number, Number]:
        return (y - log_shape) * exp(log_shape / 2), exp(log_shape / -2)

    def log_density(self, y: Number, *shapes: Number) -> Number:
        return log_gamma.log_density(*self._standardised(y, shapes[0])) + shapes[0] / 2

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return log_gamma.log_survival(*self._standardised(y, shapes[0]))

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        w, q = self._standardised(y, shapes[0])
        return log_gamma.log_survival(-w, -q)

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        q = np.exp(shapes[0] / -2)
        return log_gamma.quantile(cumulative_hazard, q) * q + shapes[0]

    def log_mean(self, *shapes: Number) -> Number:
        return shapes[0]


class GeneralizedGamma(Distribution):
    """In the form of Prentice (1974), Biometrika 61, 539-544."""

    name, label = "generalized-gamma", "Generalized gamma"
    description = "Spans the Weibull (Q = 1) and the lognormal (Q = 0); it needs many failures."
    formula = "F(t) = P(1/Q², (t/η)^(Q/σ) / Q²) for Q > 0, and 1 less that for Q < 0"
    shapes = (
        *Lognormal.shapes,
        Shape("Q", "Shape Q", (-1.0, 0.0, 1.0), (-8.0, 8.0), "ridge", 1.5),
    )

    def log_density(self, y: Number, *shapes: Number) -> Number:
        return log_gamma.log_density(y * exp(-shapes[0]), shapes[1]) - shapes[0]

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        return log_gamma.log_survival(y * exp(-shapes[0]), shapes[1])

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        return log_gamma.log_survival(y * -exp(-shapes[0]), -shapes[1])

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        return log_gamma.quantile(cumulative_hazard, shapes[1]) * np.exp(shapes[0])

    def log_mean(self, *shapes: Number) -> Number:
        return log_gamma.log_mean_exp(exp(shapes[0]), shapes[1])


class ThreeParameterWeibull(Distribution):
    """With k under 1, each failure's term rises with g, and without limit as g nears the first.
    So every maximum has k above 1, and there the likelihood is bounded: Smith (1985),
    Biometrika 72, 67-90.
    """

    name, label = "weibull-3p", "Three-parameter Weibull"
    description = "No unit fails before a time g·η. Use it only where the physics says so."
    formula = "F(t) = 1 − exp(−(t/η − g)^k), after the failure-free time g·η"
    shapes = (
        Shape(
            "shape",
            "Shape k",
            (1.3, 2.0, 3.5, 6.0, 12.0, 30.0),
            (1.0, 1e7),
            prior_spread=1.5,
            singularity="with a shape under 1, the likelihood grows without limit as the "
            "failure-free time nears the first failure",
        ),
        Shape(
            "threshold_ratio",
            "Threshold g, as a multiple of η",
            (0.0, 0.1, 0.4, 1.5, 6.0, 30.0),
            (0.0, np.inf),
            "natural",
        ),
    )
    threshold = "threshold_ratio"
    multimodal = True

    @staticmethod
    def _past_threshold(y: Number, g: Number) -> tuple[Array, Number]:
        """Whether z is above g; and log(z − g), with a harmless stand-in where it is not."""
        share = value_of(g) * np.exp(np.minimum(-value_of(y), 700))  # g / z
        past = share < 1
        stretch = 1 / np.where(past, 1 - share, 1.0)  # z / (z − g)
        excess = value_of(y) - np.log(stretch)
        if not (isinstance(y, Jet) or isinstance(g, Jet)):
            return past, excess
        by_g = -np.exp(-excess)
        bends = stretch * (1 - stretch), -stretch * by_g, -by_g * by_g
        return past, chain_of_two(y, g, excess, stretch, by_g, *bends)

    def log_density(self, y: Number, *shapes: Number) -> Number:
        past, excess = self._past_threshold(y, shapes[1])
        log_k = value_of(shapes[0])
        k = np.exp(log_k)
        u = value_of(excess) * k
        hazard = np.exp(u)
        density = np.where(past, u - hazard - value_of(excess) + log_k, -np.inf)
        if isinstance(excess, Jet) or isinstance(shapes[0], Jet):
            # Written out, since a bootstrap spends most of its time here.
            by_u = 1 - hazard
            bend = by_u - u * hazard
            slopes, bends = (k * by_u - 1, u * by_u + 1), (-k * k * hazard, k * bend, u * bend)
            return chain_of_two(excess, shapes[0], density, *slopes, *bends) + y
        return density + y

    def log_survival(self, y: Number, *shapes: Number) -> Number:
        past, excess = self._past_threshold(y, shapes[1])
        return where(past, Weibull().log_survival(excess, shapes[0]), -0.0)

    def log_cdf(self, y: Number, *shapes: Number) -> Number:
        past, excess = self._past_threshold(y, shapes[1])
        return where(past, Weibull().log_cdf(excess, shapes[0]), -np.inf)

    def quantile(self, cumulative_hazard: Array, *shapes: Array) -> Array:
        return np.logaddexp(Weibull().quantile(cumulative_hazard, shapes[0]), np.log(shapes[1]))

    def log_mean(self, *shapes: Number) -> Number:
        return log(shapes[1] + exp(log_factorial(exp(-shapes[0]))))


DISTRIBUTIONS: dict[str, Distribution] = {
    d.name: d
    for d in (
        Weibull(),
        Lognormal(),
        Loglogistic(),
        Exponential(),
        Frechet(),
        GeneralizedExponential(),
        ExponentiatedWeibull(),
        GeneralizedInvertedExponential(),
        InvertedGeneralizedLinearExponential(),
        BirnbaumSaunders(),
        Gamma(),
        GeneralizedGamma(),
        ThreeParameterWeibull(),
    )
}
