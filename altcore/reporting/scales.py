"""Axis scales: where a value lies along an axis, and which values get a tick."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from altcore.arrays import Array

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_KELVIN = {"C": (1.0, 273.15), "K": (1.0, 0.0), "F": (5 / 9, 459.67)}


@dataclass(frozen=True)
class Tick:
    value: float
    label: str = ""  # a minor tick has none


@dataclass(frozen=True)
class Scale:
    """`forward` increases. `ticks(low, high, room)` lists the most wanted labels first."""

    forward: Callable[[Array], Array]
    inverse: Callable[[Array], Array]
    ticks: Callable[[float, float, int], list[Tick]]
    percent: bool = False

    def position(self, values: Array | float) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(self.forward(np.asarray(values, dtype=float)))

    def value(self, positions: Array | float) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(self.inverse(np.asarray(positions, dtype=float)))

    def spaced(self, low: float, high: float, count: int) -> Array:
        """Values at even steps along the axis."""
        return self.value(np.linspace(self.position(low), self.position(high), count))


def _scientific(value: float) -> str:
    mantissa, power = f"{value:.9e}".split("e")
    mantissa = mantissa.rstrip("0").rstrip(".")
    tens = "10" + str(int(power)).translate(_SUPERSCRIPTS)
    return tens if mantissa == "1" else f"{mantissa}×{tens}"


def _plain(value: float) -> str:
    return f"{value:,.15f}".rstrip("0").rstrip(".") if abs(value) < 1e-3 else f"{value:,.12g}"


def _labelled(values: list[float]) -> list[Tick]:
    """One notation for the whole axis."""
    sizes = [abs(value) for value in values if value]
    wide = bool(sizes) and (max(sizes) > 1e6 or min(sizes) < 1e-4)
    return [Tick(v, "0" if v == 0 else _scientific(v) if wide else _plain(v)) for v in values]


def _round_values(low: float, high: float, room: int) -> list[float]:
    rough = (high - low) / max(room, 2)
    if not 0 < rough < math.inf:
        return []
    power = math.floor(math.log10(rough))
    step = next(m for m in (1, 2, 5, 10) if m * 10.0**power >= rough * 0.85)
    size = step * 10.0**power
    first, last = math.ceil(low / size - 1e-9), math.floor(high / size + 1e-9)
    return [float(f"{i * step}e{power}") for i in range(first, last + 1)]


def _linear_ticks(low: float, high: float, room: int) -> list[Tick]:
    values = _round_values(low, high, room)
    return _labelled(values if len(values) > 2 else _round_values(low, high, 2 * room))


def _percent_ticks(low: float, high: float, room: int) -> list[Tick]:
    ticks = _linear_ticks(100 * low, 100 * high, room)
    return [Tick(tick.value / 100, f"{tick.label}%") for tick in ticks]


def _log_ticks(low: float, high: float, room: int) -> list[Tick]:
    low, high = max(low, 1e-300), min(high, 1e300)
    decades = math.log10(high) - math.log10(low)
    if decades < 0.9:
        return _linear_ticks(low, high, room)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)

    def within(mantissas: tuple[float, ...], stride: int = 1) -> list[float]:
        values = (float(f"{m}e{p}") for m in mantissas for p in powers if p % stride == 0)
        return [value for value in values if low * (1 - 1e-9) <= value <= high * (1 + 1e-9)]

    dense = decades * 2.5 <= room or decades < 2
    mantissas = (1, 2, 5, 3, 7) if decades * 5 <= room else (1, 2, 5)
    major = within(mantissas) if dense else within((1,), math.ceil(decades / max(room, 2)))
    if decades < 1.3:  # from 10 to 20 is then a quarter of the axis
        major += within((1.5,))
    minor = within(tuple(range(1, 10))) if decades <= room else within((1,)) if decades < 40 else []
    return _labelled(major) + [Tick(value) for value in minor if value not in major]


def _probability_ticks(low: float, high: float, room: int) -> list[Tick]:
    tails = [10.0**-k for k in range(1, 13)]
    wanted = [0.5, *(p for tail in tails for p in (tail, 1 - tail))]
    wanted += [0.05, 0.2, 0.02, 0.3, 0.7, 0.95, 0.8, 0.005, 0.002, 0.0005, 0.0002]
    values = [p for p in wanted if low * (1 - 1e-9) <= p <= high + 1e-14]
    if len(values) < 3:
        return _percent_ticks(low, high, room)
    return [Tick(p, _plain(round(100 * p, 11)) + "%") for p in values]


def _same(values: Array) -> Array:
    return values


def _logit(p: Array) -> Array:
    return np.log(p) - np.log1p(-p)


def _logistic(z: Array) -> Array:
    return 1 / (1 + np.exp(-z))


def _normal(function: str, values: Array) -> Array:
    from scipy import special

    return getattr(special, function)(values)


def _paper(forward: Callable[[Array], Array], inverse: Callable[[Array], Array]) -> Scale:
    return Scale(lambda p: forward(np.clip(p, 0, 1)), inverse, _probability_ticks, percent=True)


def _arrhenius(factor: float, offset: float) -> Scale:
    """Minus the reciprocal, so that hotter is still to the right."""
    return Scale(
        lambda t: -1000 / np.maximum(factor * (t + offset), 0),
        lambda z: -1000 / np.minimum(z, -1e-9) / factor - offset,
        _linear_ticks,
    )


SCALES = {
    "linear": Scale(_same, _same, _linear_ticks),
    "percent": Scale(_same, _same, _percent_ticks, percent=True),
    "log": Scale(lambda v: np.log10(np.maximum(v, 0)), lambda z: 10.0**z, _log_ticks),
    "humidity": Scale(lambda v: _logit(v / 100), lambda z: 100 * _logistic(z), _linear_ticks),
    # Probability papers: against log time, the distribution of that name is a straight line.
    "weibull": _paper(lambda p: np.log(-np.log1p(-p)), lambda z: -np.expm1(-np.exp(z))),
    "lognormal": _paper(partial(_normal, "ndtri"), partial(_normal, "ndtr")),
    "loglogistic": _paper(_logit, _logistic),
    "frechet": _paper(lambda p: -np.log(np.abs(np.log(p))), lambda z: np.exp(-np.exp(-z))),
    **{f"arrhenius-{unit}": _arrhenius(*terms) for unit, terms in _KELVIN.items()},
}
