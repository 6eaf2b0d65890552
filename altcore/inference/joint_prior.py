"""One prior for each free coordinate: the user's where given, and the default elsewhere.

The sampler works in these coordinates, each stretched on to the whole line. There the prior is a
plain product, and the only Jacobians are those of the stretches.
"""

from collections.abc import Mapping

import numpy as np

from altcore.arrays import Array
from altcore.inference.priors import Line, Prior, beta_on, normal_on
from altcore.messages import InputError
from altcore.models.life_model import LifeModel
from altcore.models.parameters import Parameter

# In natural-log units of life: about the test's duration, and for one standard deviation of the
# tested stresses. Neither changes with the units of time or stress.
_REGRESSION_SPREAD = 10.0
_WHOLE_LINE = Line(-np.inf, np.inf)


class JointPrior:
    def __init__(self, model: LifeModel, given: Mapping[Parameter, Prior]) -> None:
        self.model = model
        self.parameters: list[Parameter] = []  # the user's come first
        self.priors: list[Prior] = []
        self._spreads: list[float] = []  # of the default normals; NaN for any other prior
        rows, offsets = np.empty((0, len(model.free))), []

        def independent(row: Array) -> bool:
            stacked = np.vstack([rows, row / (np.linalg.norm(row) or 1)])
            return bool(
                np.linalg.matrix_rank(
                    stacked / np.maximum(np.linalg.norm(stacked, axis=1, keepdims=True), 1e-300),
                    1e-9,
                )
                > len(rows)
            )

        for parameter, prior in given.items():
            blend = parameter.blend
            row, offset = model.linear(
                blend.parts[blend.names.index(parameter.name)] if blend else parameter
            )
            if not independent(row):
                raise InputError(
                    f"'{parameter.name}' cannot have a prior: it is held fixed, or follows from "
                    "other parameters that have one."
                )
            rows, offsets = np.vstack([rows, row]), [*offsets, offset]
            self.parameters.append(parameter)
            self.priors.append(prior)
            self._spreads.append(np.nan)
        self._blends = [
            (
                blend,
                [
                    i
                    for name in blend.names
                    for i, p in enumerate(self.parameters)
                    if p.name == name
                ],
            )
            for blend in {p.blend for p in given if p.blend}
        ]
        self.defaults: list[int] = []  # the elements of θ that keep the default
        # Slopes give way first: a prior on life at some stress is about the slope as well.
        for k in sorted(reversed(range(len(model.free))), key=lambda k: model.roles[k] == "slope"):
            row = np.eye(len(model.free))[k]
            if not given or independent(row):
                rows, offsets = np.vstack([rows, row]), [*offsets, 0.0]
                self._add_default(k)
        self._rows, self._offsets, self._inverse = rows, np.array(offsets), np.linalg.inv(rows)
        self._logged = [p.logged for p in self.parameters] + [False] * len(self.defaults)

    def _add_default(self, k: int) -> None:
        model, shape = self.model, self.model.shapes.get(self.model.free[k])
        self.defaults.append(k)
        if model.roles[k] == "natural":
            line = Line(model.lower[k], model.upper[k])
            self.priors.append(
                beta_on(line, 1, 1, f"uniform from {line.low:.3g} to {line.high:.3g}")
            )
            self._spreads.append(np.nan)
            return
        spread = shape.prior_spread if shape else _REGRESSION_SPREAD
        words = (
            f"lognormal(meanlog 0, sdlog {spread:g})" if shape else f"normal(mean 0, sd {spread:g})"
        )
        self.priors.append(normal_on(_WHOLE_LINE, 0.0, spread, words))
        self._spreads.append(spread)

    def words(self) -> dict[str, str]:
        """Each prior, by what it is on."""
        model, labels = self.model, [p.label for p in self.parameters]
        for k in self.defaults:
            i = model.free[k]
            life = next((life for life in model.lifetimes if i < life.shapes.stop), None)
            if i in model.shapes:
                label = model.shapes[i].label
            elif life and i == life.coefficients.start:
                label = "Log of the typical scale over the test's duration"
            elif life:
                term = life.regression.terms[i - life.coefficients.start - 1][1]
                label = f"{term}, as log life for one standard deviation of the tested levels"
            labels.append(f"{label}: {life.name}" if life and life.name else label)
        defaults = [""] * len(self.parameters) + [", the default"] * len(self.defaults)
        return {
            label: p.words + d for label, p, d in zip(labels, self.priors, defaults, strict=True)
        }

    def theta_and_density(self, u: Array) -> tuple[Array, Array]:
        """θ, and the log density of u, for u of shape (batch, p)."""
        working, density = u.copy(), np.zeros(len(u))
        normal = ~np.isnan(self._spreads)
        density -= 0.5 * ((u[:, normal] / np.array(self._spreads)[normal]) ** 2).sum(axis=1)
        for i in np.flatnonzero(~normal):
            prior = self.priors[i]
            value = prior.line.value(u[:, i])
            density += prior.log_density(value) + prior.line.log_stretch(u[:, i])
            working[:, i] = np.log(value) if self._logged[i] else value
        for blend, (i, j) in self._blends:
            working[:, i], working[:, j] = blend.solve(working[:, i], working[:, j])
        return (working - self._offsets) @ self._inverse.T, density

    def position(self, theta: Array) -> Array:
        """u for a batch of θ; not finite where θ is outside a prior's support."""
        working = theta @ self._rows.T + self._offsets
        for blend, (i, j) in self._blends:
            working[:, i], working[:, j] = blend.logs(working[:, i], working[:, j])
        value = np.where(self._logged, np.exp(working), working)
        return np.stack(
            [p.line.position(v) for p, v in zip(self.priors, value.T, strict=True)], axis=1
        )

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """u from a fine grid of each proper prior; NaN for an improper one."""
        columns = [
            p.line.position(rng.choice(p.typical(4000), count))
            if p.proper
            else np.full(count, np.nan)
            for p in self.priors
        ]
        return np.stack(columns, axis=1)

    def marginal(self, parameter: Parameter) -> Prior | None:
        """The prior that one parameter has, where that has a simple form."""
        for given, prior in zip(self.parameters, self.priors, strict=False):
            if given.name == parameter.name:
                return prior
        if parameter.blend:
            return None
        row, offset = self.model.linear(parameter)
        weights = row @ self._inverse
        used = np.abs(weights) > 1e-9 * np.abs(weights).max()
        if parameter.edge == "natural" and used[len(self.parameters) :].any():
            return beta_on(Line(*parameter.range), 1, 1, "uniform")
        spread = float(np.linalg.norm((weights * self._spreads)[used]))
        return (
            normal_on(Line(*parameter.range), offset, spread, "the default") if spread > 0 else None
        )
