"""Prior distributions, on parameters as users see them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from altcore.arrays import Array
from altcore.inference.parameters import Parameter
from altcore.messages import InputError

_Z95 = 1.959963984540054
_EVERYWHERE, _POSITIVE = (-np.inf, np.inf), (0.0, np.inf)


@dataclass(frozen=True)
class PriorKind:
    label: str
    arguments: tuple[str, ...]
    description: str


PRIOR_KINDS = {
    "between": PriorKind(
        "95% between", ("low", "high"), "You are 95% sure that it lies between two values."
    ),
    "normal": PriorKind(
        "Normal", ("mean", "sd"), "A bell curve, cut to the values that the parameter can take."
    ),
    "lognormal": PriorKind("Lognormal", ("meanlog", "sdlog"), "Its natural log is normal."),
    "gamma": PriorKind(
        "Gamma", ("shape", "rate"), "For a positive value; the mean is shape / rate."
    ),
    "uniform": PriorKind(
        "Uniform", ("low", "high"), "Every value in a range is as likely as any other."
    ),
    "beta": PriorKind(
        "Beta on a range", ("a", "b", "low", "high"), "A beta distribution stretched over a range."
    ),
    "flat": PriorKind("Flat", (), "The same everywhere. Without limits it is improper."),
    "1/x": PriorKind("1/x", (), "Flat in the log. It is improper."),
    "matched": PriorKind(
        "Matched to the fit",
        (),
        "Has the estimate's mean and variance, and so uses the data twice.",
    ),
}
_OTHER_NAMES = {"reciprocal": "1/x", "jeffreys": "1/x", "range": "between", "95": "between"}
_NUMBER = r"[-+]?(?:\d+(?:\.\d+)?|\.\d+|\d+\.(?!\.))(?:e[-+]?\d+)?"


@dataclass(frozen=True)
class Line:
    """A map from the whole real line on to a range, by a log or a logit."""

    low: float
    high: float

    def value(self, u: Array) -> Array:
        if self.high < np.inf:
            return self.low + (self.high - self.low) * special.expit(u)
        return self.low + np.exp(u) if self.low > -np.inf else u

    def position(self, x: Array) -> Array:
        if self.high < np.inf:
            return special.logit((x - self.low) / (self.high - self.low))
        return np.log(x - self.low) if self.low > -np.inf else x

    def log_stretch(self, u: Array) -> Array:
        if self.high < np.inf:
            return np.log(self.high - self.low) + special.log_expit(u) + special.log_expit(-u)
        return u if self.low > -np.inf else np.zeros_like(u)


@dataclass(frozen=True, eq=False)
class Prior:
    """A Result holds its priors and must pickle, so neither function is a lambda or a closure."""

    words: str
    line: Line  # its support
    log_density: Callable[[Array], Array]
    quantile: Callable[[Array], Array] | None  # before any cutting; None if improper

    @property
    def proper(self) -> bool:
        return self.quantile is not None

    def typical(self, count: int) -> Array:
        """Evenly spaced quantiles, less those outside the support."""
        assert self.quantile is not None
        x = self.quantile((np.arange(count) + 0.5) / count)
        return x[(self.line.low < x) & (x < self.line.high)]

    @np.errstate(all="ignore")
    def density(self, x: Array) -> Array:
        kept = len(self.typical(2000)) / 2000 if self.proper else 1.0
        inside = (self.line.low <= x) & (x <= self.line.high)
        return np.where(inside, np.exp(self.log_density(x)) / kept, 0.0)

    @np.errstate(all="ignore")
    def curve(self) -> tuple[Array, Array]:
        """Values and their density, for drawing."""
        low, high = (
            self.typical(1000)[[0, -1]]
            if self.proper
            else np.clip([self.line.low, self.line.high], -10, 10)
        )
        x = np.linspace(low, high, 301)
        y = self.density(x)
        return x[np.isfinite(y)], y[np.isfinite(y)]


def normal_on(line: Line, mean: float, sd: float, words: str) -> Prior:
    """Normal after the line's log or logit."""
    given = line, mean, sd
    return Prior(
        words, line, partial(_normal_log_density, *given), partial(_normal_quantile, *given)
    )


def _normal_log_density(line: Line, mean: float, sd: float, x: Array) -> Array:
    u = line.position(x)
    return (
        -0.5 * ((u - mean) / sd) ** 2 - math.log(sd * math.sqrt(2 * math.pi)) - line.log_stretch(u)
    )


def _normal_quantile(line: Line, mean: float, sd: float, p: Array) -> Array:
    return line.value(mean + sd * special.ndtri(p))


def beta_on(line: Line, a: float, b: float, words: str) -> Prior:
    given = line, a, b
    return Prior(words, line, partial(_beta_log_density, *given), partial(_beta_quantile, *given))


def _beta_log_density(line: Line, a: float, b: float, x: Array) -> Array:
    width = line.high - line.low
    share = (x - line.low) / width
    return (
        special.xlogy(a - 1, share)
        + special.xlog1py(b - 1, -share)
        - special.betaln(a, b)
        - math.log(width)
    )


def _beta_quantile(line: Line, a: float, b: float, p: Array) -> Array:
    return line.low + (line.high - line.low) * special.betaincinv(a, b, p)


def _gamma(shape: float, rate: float, words: str) -> Prior:
    log_density = partial(_gamma_log_density, shape, rate)
    return Prior(words, Line(*_POSITIVE), log_density, partial(_gamma_quantile, shape, rate))


def _gamma_log_density(shape: float, rate: float, x: Array) -> Array:
    return shape * math.log(rate) - math.lgamma(shape) + special.xlogy(shape - 1, x) - rate * x


def _gamma_quantile(shape: float, rate: float, p: Array) -> Array:
    return special.gammaincinv(shape, p) / rate


def _reciprocal_log_density(x: Array) -> Array:
    return -np.log(x)


def split_prior(text: str) -> tuple[str, tuple[float, ...]]:
    """The kind and its numbers, from `gamma(2, 1)`, `gamma:2,1`, `0.5..0.9` or a sentence."""
    text = text.strip().lower().replace("−", "-")
    sentence = rf"(?:.*?between\s+)?({_NUMBER})\s*(?:\.\.|and|to)\s*({_NUMBER})[^\d]*"
    if (ends := re.fullmatch(sentence, text)) and not re.search(
        r"(?<![\d.])(?!95\s*%)[\d.]+\s*%.*between", text
    ):
        return "between", (float(ends[1]), float(ends[2]))
    match = re.fullmatch(r"(1/x|95|[a-z]+)%?\s*[(:]?(.*?)\)?", text)
    kind = _OTHER_NAMES.get(match[1], match[1]) if match else ""
    if not match or kind not in PRIOR_KINDS:
        forms = ", ".join(
            f"{k}({', '.join(v.arguments)})".removesuffix("()") for k, v in PRIOR_KINDS.items()
        )
        raise InputError(f"Cannot read the prior '{text}'. The kinds are {forms}.")
    names, numbers = PRIOR_KINDS[kind].arguments, {}
    parts = [part for part in re.split(r"[,;:]", match[2]) if part.strip()]
    for i, part in enumerate(parts):
        given = re.fullmatch(rf"\s*(?:([a-z]+)\s*=?\s*)?({_NUMBER})\s*", part)
        if given and i < len(names) and math.isfinite(float(given[2])):
            numbers[given[1] or names[i]] = float(given[2])
    wanted = names[:2] if kind == "beta" and len(parts) == 2 else names
    if len(parts) != len(wanted) or set(numbers) != set(wanted):
        raise InputError(
            f"Cannot read the prior '{text}'. Write {kind}({', '.join(names)}) with numbers."
        )
    return kind, tuple(numbers[name] for name in wanted)


def parse_prior(
    text: str, parameter: Parameter, fitted: tuple[float, float] | None = None
) -> Prior:
    """`fitted` is the estimate and its standard error, which only `matched` needs."""
    kind, numbers = split_prior(text)
    allowed = Line(*parameter.range)
    try:
        prior = _matched(allowed, fitted) if kind == "matched" else _build(kind, numbers, parameter)
        line = Line(max(prior.line.low, allowed.low), min(prior.line.high, allowed.high))
        prior = Prior(prior.words, line, prior.log_density, prior.quantile)
        if line.low >= line.high or (prior.proper and not len(prior.typical(125))):
            raise InputError(
                f"it lies outside the possible values, {allowed.low:.4g} to {allowed.high:.4g}."
            )
    except InputError as error:
        raise InputError(
            f"The prior '{text}' on '{parameter.name}' cannot be used: {error.cause}"
        ) from None
    return prior


def _build(kind: str, numbers: tuple[float, ...], parameter: Parameter) -> Prior:
    allowed = Line(*parameter.range)
    if kind == "flat":
        return (
            beta_on(allowed, 1, 1, "flat")
            if allowed.high < np.inf
            else Prior("flat", allowed, np.zeros_like, None)
        )
    if kind == "1/x":
        if not parameter.logged or parameter.blend:
            raise InputError(
                "the likelihood stays above zero where this parameter is 0, so with 1/x the "
                "posterior is improper. Use a gamma or lognormal prior, or a 95% range."
            )
        return Prior("1/x", allowed, _reciprocal_log_density, None)
    if kind == "beta" and len(numbers) == 2:
        numbers += parameter.range if allowed.high < np.inf else (0.0, 1.0)
    given = dict(zip(PRIOR_KINDS[kind].arguments, numbers, strict=True))
    for name in given.keys() & {"sd", "sdlog", "shape", "rate", "a", "b"}:
        if given[name] <= 0:
            raise InputError(f"its {name} must be above 0.")
    if "low" in given and given["low"] >= given["high"]:
        raise InputError("its low value must be below its high value.")
    words = f"{kind}({', '.join(f'{name} {value:g}' for name, value in given.items())})"
    first, second = numbers[:2]
    match kind:
        case "between":
            if first <= allowed.low or second >= allowed.high:
                raise InputError(
                    f"both values must be between {allowed.low:.4g} and {allowed.high:.4g}."
                )
            low, high = allowed.position(np.array(numbers))
            return normal_on(
                allowed,
                (low + high) / 2,
                (high - low) / (2 * _Z95),
                f"95% between {first:g} and {second:g}",
            )
        case "normal" | "lognormal":
            return normal_on(
                Line(*(_EVERYWHERE if kind == "normal" else _POSITIVE)), first, second, words
            )
        case "gamma":
            return _gamma(first, second, words)
    return beta_on(Line(given["low"], given["high"]), given.get("a", 1), given.get("b", 1), words)


def _matched(allowed: Line, fitted: tuple[float, float] | None) -> Prior:
    if fitted is None or not fitted[1] > 0:
        raise InputError("there is no estimate with a standard error to match.")
    mean, sd = fitted
    words = f"matched to the fit (mean {mean:.4g}, sd {sd:.4g})"
    if allowed.high == np.inf:
        return (
            normal_on(allowed, mean, sd, words)
            if allowed.low < 0
            else _gamma((mean / sd) ** 2, mean / sd**2, words)
        )
    width = allowed.high - allowed.low
    share = (mean - allowed.low) / width
    size = share * (1 - share) / (sd / width) ** 2 - 1
    if size <= 0:
        raise InputError("no beta distribution is as wide as the estimate's standard error.")
    return beta_on(allowed, share * size, (1 - share) * size, words)
