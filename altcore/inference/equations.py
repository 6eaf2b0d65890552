"""Quantities as functions of θ, for batches in which each member has its own quantity.

Each quantity is defined by an equation c(θ, ψ) = 0. A life is thus differentiated, and held at
a value in a profile likelihood, without ever being solved for.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from altcore.arrays import Array
from altcore.inference.chunks import CHUNK_CELLS
from altcore.inference.jet import NOT_WANTED, Derivatives, Jet, Number, value_of, where
from altcore.inference.quantities import Quantity
from altcore.inference.space import Space
from altcore.progress import checkpoint


class Family(ABC):
    """Quantities that share a formula over predictors `rows·θ + offset`."""

    rows: Array  # (quantities, predictors, p)
    offset: Array
    directions: Array  # for each quantity, a move of θ that changes it and meets no limit
    chunk = CHUNK_CELLS
    explicit = True  # the equation is formula − ψ

    @abstractmethod
    def formula(self, values: Array, which: Array, order: int) -> Number: ...

    def predictors(self, theta: Array, which: Array) -> Array:
        return np.einsum("bkp,bp->kb", self.rows[which], theta) + self.offset[which].T

    def solve(self, theta: Array, which: Array) -> Array:
        return self.formula(self.predictors(theta, which), which, 0)

    def equation(self, theta: Array, psi: Array, which: Array, order: int) -> Number:
        return self.formula(self.predictors(theta, which), which, order) - psi

    def psi_slope(self, theta: Array, psi: Array, which: Array) -> Array:
        return np.full(len(which), -1.0)

    def runs_off(self, theta: Array, which: Array) -> Array:
        return np.zeros(len(which), dtype=bool)


class _Parameters(Family):
    def __init__(self, space: Space, quantities: Sequence[Quantity]) -> None:
        parameters = [q.parameter for q in quantities if q.parameter]
        self._blend = blend = parameters[0].blend
        self._is_first = np.array([bool(blend and p.name == blend.names[0]) for p in parameters])
        linear = [
            [space.linear(part) for part in (blend.parts if blend else (p,))] for p in parameters
        ]
        self.rows = np.array([[row for row, _ in parts] for parts in linear])
        self.offset = np.array([[offset for _, offset in parts] for parts in linear])
        self.directions = self.rows[:, 0]

    def formula(self, values: Array, which: Array, order: int) -> Number:
        numbers = [Jet.variable(v, k, order) if order else v for k, v in enumerate(values)]
        if self._blend is None:
            return numbers[0]
        return where(self._is_first[which], *self._blend.logs(*numbers))


class Equations:
    """In every method, member b of the batch is quantity `which[b]` at `theta[b]`.

    This knows parameters. A model adds its other quantities through `_key` and `_family_for`.
    """

    def __init__(self, space: Space, quantities: Sequence[Quantity]) -> None:
        self.space, self.quantities = space, tuple(quantities)
        groups: dict[Hashable, list[int]] = {}
        for i, q in enumerate(quantities):
            key = ("parameter", q.parameter.blend) if q.parameter else self._key(q)
            groups.setdefault(key, []).append(i)
        self._families: list[Family] = []
        self._family, self._place = np.zeros((2, len(quantities)), dtype=int)
        self.directions = np.zeros((len(quantities), len(space.free)))
        for members in groups.values():
            alike = [quantities[i] for i in members]
            family = _Parameters(space, alike) if alike[0].parameter else self._family_for(alike)
            self._family[members], self._place[members] = len(self._families), range(len(members))
            self.directions[members] = family.directions
            self._families.append(family)

    def _key(self, quantity: Quantity) -> Hashable:
        """Quantities with the same key share a formula, and are computed together."""
        return quantity.kind

    def _family_for(self, alike: Sequence[Quantity]) -> Family:
        raise ValueError(f"This model has no quantity '{alike[0].kind}'.")

    def __len__(self) -> int:
        return len(self.quantities)

    def _chunks(self, which: Array) -> Iterator[tuple[Family, Array, Array]]:
        owner = self._family[which]
        for f in np.flatnonzero(np.bincount(owner)):
            family, members = self._families[f], np.flatnonzero(owner == f)
            for start in range(0, len(members), family.chunk):
                checkpoint()
                part = members[start : start + family.chunk]
                yield family, part, self._place[which[part]]

    def solve(self, theta: Array, which: Array) -> Array:
        psi = np.empty(len(which))
        for family, part, own in self._chunks(which):
            psi[part] = family.solve(theta[part], own)
        return psi

    def table(self, theta: Array) -> Array:
        """Every quantity at every θ: (batch, quantities), on the working scale."""
        which = np.tile(np.arange(len(self)), len(theta))
        return self.solve(np.repeat(theta, len(self), axis=0), which).reshape(len(theta), len(self))

    def natural(self, psi: Array) -> Array:
        """For an array whose last axis runs over the quantities."""
        natural = np.empty_like(psi)
        for i, quantity in enumerate(self.quantities):
            natural[..., i] = quantity.natural(psi[..., i])
        return natural

    def equation(self, theta: Array, psi: Array, which: Array, order: int) -> Derivatives:
        """c(θ, ψ), with its derivatives by θ."""
        value, gradient = np.empty(len(which)), np.zeros(theta.shape)
        hessian = np.zeros((*theta.shape, theta.shape[1])) if order == 2 else NOT_WANTED
        for family, part, own in self._chunks(which):
            c = family.equation(theta[part], psi[part], own, order)
            value[part] = value_of(c)
            if not isinstance(c, Jet):
                continue
            rows = family.rows[own]
            first = np.zeros(rows.shape[:2])
            for k, d in c.first.items():
                first[:, k] = d
            gradient[part] = np.einsum("bk,bkp->bp", first, rows)
            if c.second:
                second = np.zeros((*rows.shape[:2], rows.shape[1]))
                for (i, j), d in c.second.items():
                    second[:, i, j] = second[:, j, i] = d
                hessian[part] = rows.swapaxes(1, 2) @ second @ rows
        return Derivatives(value, gradient, hessian)

    def psi_slope(self, theta: Array, psi: Array, which: Array) -> Array:
        """∂c/∂ψ."""
        slope = np.empty(len(which))
        for family, part, own in self._chunks(which):
            slope[part] = family.psi_slope(theta[part], psi[part], own)
        return slope

    def gradient(self, theta: Array, psi: Array, which: Array) -> Array:
        """∂ψ/∂θ."""
        slope = self.psi_slope(theta, psi, which)
        return -self.equation(theta, psi, which, 1).gradient / slope[:, None]

    def with_gradient(self, theta: Array, which: Array) -> tuple[Array, Array]:
        """ψ and ∂ψ/∂θ. An explicit formula gives both at once, which halves its quadratures."""
        solved = np.array([not f.explicit for f in self._families], dtype=bool)[self._family[which]]
        psi, slope = np.zeros(len(which)), np.full(len(which), -1.0)
        psi[solved] = self.solve(theta[solved], which[solved])
        slope[solved] = self.psi_slope(theta[solved], psi[solved], which[solved])
        c = self.equation(theta, psi, which, 1)
        return np.where(solved, psi, c.value), -c.gradient / slope[:, None]

    def runs_off(self, theta: Array, which: Array) -> Array:
        found = np.zeros(len(which), dtype=bool)
        for family, part, own in self._chunks(which):
            found[part] = family.runs_off(theta[part], own)
        return found
