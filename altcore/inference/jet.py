"""Forward-mode numbers: a formula written once gives its value and exact derivatives.

A jet differentiates by a few per-row predictors, not by the parameters, and stores only the
derivatives that are not zero. Every function here also takes plain arrays.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from altcore.arrays import Array

# A Jet, an array or a float. They mix freely, which no union type can express.
Number = Any
_First = dict[int, Any]
_Second = dict[tuple[int, int], Any]  # keys (i, j) with i <= j
_ONE = 1.0


@dataclass(frozen=True, eq=False)
class Derivatives:
    """A function of a batch of θ, (batch, p). Whatever was not asked for is empty."""

    value: Array
    gradient: Array
    hessian: Array


NOT_WANTED = np.empty(0)


class Jet:
    """`second` is None where only first derivatives are wanted."""

    __slots__ = ("first", "second", "value")
    __array_ufunc__ = None  # so that `array * jet` comes here

    def __init__(self, value: Array, first: _First, second: _Second | None) -> None:
        self.value, self.first, self.second = value, first, second

    @classmethod
    def variable(cls, value: Array, index: int, order: int) -> "Jet":
        return cls(value, {index: _ONE}, {} if order == 2 else None)

    def map(self, linear: Callable[[Any], Any]) -> "Jet":
        """Apply a linear function to the value and to each derivative."""
        second = self.second and {k: linear(d) for k, d in self.second.items()}
        return Jet(linear(self.value), {k: linear(d) for k, d in self.first.items()}, second)

    def __neg__(self) -> "Jet":
        return self.map(np.negative)

    def __add__(self, other: Number) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value + other, self.first, self.second)
        second = None if self.second is None else _added(self.second, other.second or {})
        return Jet(self.value + other.value, _added(self.first, other.first), second)

    __radd__ = __add__

    def __sub__(self, other: Number) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value - other, self.first, self.second)
        second = None if self.second is None else _less(self.second, other.second or {})
        return Jet(self.value - other.value, _less(self.first, other.first), second)

    def __rsub__(self, other: Number) -> "Jet":
        second = None if self.second is None else _less({}, self.second)
        return Jet(other - self.value, _less({}, self.first), second)

    def __mul__(self, other: Number) -> "Jet":
        if not isinstance(other, Jet):
            second = None if self.second is None else _scaled(self.second, other)
            return Jet(self.value * other, _scaled(self.first, other), second)
        first = _added(_scaled(self.first, other.value), _scaled(other.first, self.value))
        if self.second is None or other.second is None:
            return Jet(self.value * other.value, first, None)
        second = _added(_scaled(self.second, other.value), _scaled(other.second, self.value))
        _add_products(second, self.first, other.first)
        return Jet(self.value * other.value, first, second)

    __rmul__ = __mul__

    def __truediv__(self, other: Number) -> "Jet":
        return self * (1 / other)

    def __rtruediv__(self, other: Number) -> "Jet":
        r = 1 / self.value
        return self.chain(r, -r * r, 2 * r * r * r) * other

    def chain(self, value: Array, slope: Any, curvature: Any) -> "Jet":
        """f(self), given f, f′ and f″ at its value."""
        first = _scaled(self.first, slope)
        if self.second is None:
            return Jet(value, first, None)
        second = _scaled(self.second, slope)
        bent = first if curvature is slope else _scaled(self.first, curvature)
        for i, a in bent.items():
            for j, b in self.first.items():
                if i <= j:
                    term = a if b is _ONE else a * b
                    second[i, j] = second[i, j] + term if (i, j) in second else term
        return Jet(value, first, second)

    def logarithm(self, value: Array, argument: Array) -> "Jet":
        """As `chain`, for the log of an argument that has this jet's derivatives.

        They are scaled first, since 1/x² overflows long before x underflows.
        """
        inverse = 1 / argument
        first = _scaled(self.first, inverse)
        if self.second is None:
            return Jet(value, first, None)
        products = {(i, j): a * b for i, a in first.items() for j, b in first.items() if i <= j}
        return Jet(value, first, _less(_scaled(self.second, inverse), products))


def chain_of_two(a: Number, b: Number, value: Array, *derivatives: Array) -> Jet:
    """f(a, b), given f and its derivatives by a, b, aa, ab and bb. One or both are jets."""
    by_a, by_b, by_aa, by_ab, by_bb = derivatives
    if not isinstance(b, Jet):
        return Jet.chain(a, value, by_a, by_aa)
    of_b = b.chain(value, by_b, by_bb)
    if not isinstance(a, Jet):
        return of_b
    of_a = a.chain(value, by_a, by_aa)
    first = _added(of_a.first, of_b.first)
    if of_a.second is None or of_b.second is None:
        return Jet(value, first, None)
    second = _added(of_a.second, of_b.second)
    _add_products(second, _scaled(a.first, by_ab), b.first)
    return Jet(value, first, second)


def _add_products(second: _Second, one: _First, other: _First) -> None:
    """The second derivatives that a product owes to the first derivatives of its two factors."""
    for i, a in one.items():
        for j, b in other.items():
            key = (i, j) if i <= j else (j, i)
            term = 2 * a * b if i == j else a if b is _ONE else a * b
            second[key] = second[key] + term if key in second else term


def _scaled(terms: dict[Any, Any], factor: Any) -> dict[Any, Any]:
    return {k: factor if d is _ONE else d * factor for k, d in terms.items()}


def _added(a: dict[Any, Any], b: dict[Any, Any]) -> dict[Any, Any]:
    total = dict(a)
    for k, d in b.items():
        total[k] = total[k] + d if k in total else d
    return total


def _less(a: dict[Any, Any], b: dict[Any, Any]) -> dict[Any, Any]:
    total = dict(a)
    for k, d in b.items():
        total[k] = total[k] - d if k in total else -d
    return total


def value_of(x: Number) -> Array:
    return x.value if isinstance(x, Jet) else x


def where(condition: Array, a: Number, b: Number) -> Number:
    """Choose row by row. The branch not taken may hold anything, NaN included."""
    value = np.where(condition, value_of(a), value_of(b))
    jets = [x for x in (a, b) if isinstance(x, Jet)]
    if not jets:
        return value

    def choose(part: str) -> dict[Any, Any]:
        p, q = getattr(a, part, {}), getattr(b, part, {})
        return {k: np.where(condition, p.get(k, 0.0), q.get(k, 0.0)) for k in p | q}

    return Jet(value, choose("first"), None if jets[0].second is None else choose("second"))


def branch(condition: Array, a: Callable[[], Number], b: Callable[[], Number]) -> Number:
    """As `where`, but a branch that no row takes is not computed."""
    if not np.count_nonzero(condition):
        return b()
    return where(condition, a(), b())
