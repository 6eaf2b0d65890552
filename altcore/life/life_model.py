"""A life model bound to a test's design: the space that its estimators search."""

from collections.abc import Container, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from altcore.arrays import Array
from altcore.data.table import Level, LifeTable
from altcore.inference.parameters import Parameter
from altcore.inference.quantities import Quantity, Target
from altcore.inference.space import Coordinate
from altcore.life.lifetime import SCALE, SUSCEPTIBLE, Lifetime
from altcore.life.parameterisation import Parameterisation
from altcore.life.presets import matching_preset
from altcore.messages import InputError
from altcore.models.regression import standardising
from altcore.models.stress_model import StressLine, StressModel
from altcore.spec import Model

_PROFILE_SAMPLES = np.linspace(0.1, 1, 7)
_SHAPE_SLOPE_SPREAD = 1.0  # of its default prior: a tenfold change across the test is unremarkable


class LifeModel(Parameterisation, StressModel):
    """`durations` is about how long each level runs; it only centres and scales θ."""

    def __init__(
        self,
        spec: Model,
        levels: Sequence[Level],
        causes: Sequence[str],
        units: Array,
        durations: Array,
    ) -> None:
        Parameterisation.__init__(self, spec, levels, causes, units)
        self.durations = durations
        self.log_time = float(np.log(durations).mean())
        self.multimodal = any(life.distribution.multimodal for life in self.lifetimes)
        self.every_life_exists = not spec.limited_population
        self.preset = matching_preset(spec)
        self.paper_parameters = self.preset.parameters(self) if self.preset else []
        coordinates = [self._coordinate(i) for i in range(self.size)]
        StressModel.__init__(self, coordinates, self.parameters + self.paper_parameters)
        for life in self.lifetimes:
            self._standardise(life)
        self.hold(self._held())

    @classmethod
    def for_table(cls, spec: Model, table: LifeTable) -> "LifeModel":
        durations = np.zeros(len(table.levels))
        np.maximum.at(durations, table.level, np.maximum(table.time, table.lower[:, -1]))
        durations[durations == 0] = durations.max() or 1.0
        units = np.bincount(table.level, table.count + table.removed)
        model = cls(spec, table.levels, table.causes, units, durations)
        has_threshold = any(life.distribution.threshold for life in model.lifetimes)
        inspected = table.failed & (table.lower < table.upper)[:, 0]
        if has_threshold and model.structure.models_causes and inspected.any():
            raise InputError(
                "The three-parameter Weibull cannot share inspected failures among competing "
                "causes: with a failure-free time inside an interval, the shares are not smooth "
                "enough to fit. Choose another distribution."
            )
        return model

    def lines(self) -> list[StressLine]:
        return self._lines

    @cached_property
    def _lines(self) -> list[StressLine]:
        found = []
        for life in self.lifetimes:
            whose = f"{self.structure.member_noun} '{life.name}'" if life.name else ""
            tested = self.steady_levels(life)
            found.append(StressLine(life.regression, life.coefficients, tested, whose))
        return found

    def paper_priors(self) -> dict[str, str]:
        return self.preset.priors(self, float(np.exp(self.log_time))) if self.preset else {}

    def free_among(self, coordinates: Container[int]) -> list[int]:
        """The elements of θ that stand for any of these coordinates."""
        return [k for k, i in enumerate(self.free) if i in coordinates]

    def places_of(self, stress: int) -> list[int]:
        return [
            placed.place.start + place
            for life in self.lifetimes
            for placed in life.predictors.values()
            for place in placed.predictor.places_of(stress)
        ]

    def acceleration_factors(
        self, level: Level, reference: Level, target: Target
    ) -> dict[str, Quantity]:
        """Each cause or member has its own factor, and so the whole unit has none."""
        if self.shapes_differ(level, reference):
            raise InputError(
                "The shape differs between those two conditions, so no single factor relates their "
                "lives. Compare the life at each, for the share failed that matters."
            )
        own = len(self.lifetimes) > 1 and target.members
        lifetimes = [self.lifetimes[j] for j in target.members] if own else self.reported_lifetimes
        return {
            life.name: Quantity.of(self.life_factor(life, reference, level)) for life in lifetimes
        }

    def targets(self) -> dict[str, Target]:
        """Each cause or member, and the last failure of a pair."""
        if self.has_other_causes:
            return {}
        found = {name: Target((j,)) for j, name in enumerate(self.members)}
        return found | {"last failure": Target(last=True)} if self.structure.paired else found

    @property
    def whole_unit_label(self) -> str:
        return "First failure" if self.structure.paired else "Whole unit"

    def with_shape_alone_on(self, stress: int) -> Self:
        """With a stress that changes the shape, but has no effect on the scale."""
        reduced, single = self._twin(), np.eye(self.size)
        for life in self.lifetimes:
            for place in life.regression.places_of(stress):
                reduced._hold(Parameter("", "", single[life.coefficients.start + place]), 0.0)
        return reduced

    def ridges(self) -> list[int]:
        """Of each lifetime's loose shapes, and of a dependence that cannot be seen, the last."""
        loose = [
            [i for i in life.shapes if self.shapes[i].edge == "ridge"] for life in self.lifetimes
        ]
        if not self.structure.shows_dependence:
            loose.append(list(self.dependence))
        return [free[-1] for free in map(self.free_among, loose) if free]

    def two_ended(self) -> list[int]:
        shapes = [i for life in self.lifetimes if life.distribution.multimodal for i in life.shapes]
        closed = (self.roles == "natural") & np.isfinite(self.upper)
        return [k for k in self.free_among(shapes) if closed[k]]

    def leeway(self, theta: Array) -> Array:
        """Once most of those that can fail have, only their fraction changes reliability."""
        fractions = [i for i, shape in self.shapes.items() if shape is SUSCEPTIBLE]
        found, k = np.zeros_like(theta), self.free_among(fractions)
        found[:, k] = theta[:, k] * (1 - theta[:, k])
        return found

    def parts(self, quantity: Quantity) -> list[Quantity]:
        members = quantity.target.members or range(len(self.lifetimes))
        if quantity.kind in ("parameter", "share", "life_ratio") or len(members) < 2:
            return []
        return [replace(quantity, target=Target((j,))) for j in members]

    def equivalent(self, quantity: Quantity) -> tuple[Quantity, int]:
        if quantity.kind == "share" and len(self.members) == 2:
            first = replace(quantity, target=Target((0,)))
            return first, 1 if quantity == first else -1
        return quantity, 1

    def is_slow(self, quantity: Quantity) -> bool:
        return quantity.kind == "share" and len(self.members) > 2

    def steady_levels(self, life: Lifetime) -> list[Level]:
        """The tested levels, with a profile replaced by stresses that it passes through."""
        found = []
        for level, duration in zip(self.levels, self.durations, strict=True):
            if level.profile is None or not life.regression.follows_history:
                found.append(level)
                continue
            starts = [start for start in level.profile.starts[1:] if start < duration]
            stress = level.profile.stress_at(np.append(duration * _PROFILE_SAMPLES, starts))
            usable = life.regression.relationships[0].allows(stress, life.regression.units[0])
            found += [Level((float(s), *level.stresses[1:])) for s in stress[usable]]
        return found

    def _coordinate(self, i: int) -> Coordinate:
        life = next((life for life in self.lifetimes if i in life.coordinates), None)
        kind = "cause " if self.structure.models_causes else ""
        whose = f": {kind}{life.name}" if life and life.name else ""
        if life is None or i in self.shapes:
            shape = self.shapes[i]
            low, high = shape.working(np.array(shape.limits)).tolist()
            prior_spread, singular = shape.prior_spread, bool(shape.singularity)
            return Coordinate(
                shape.label + whose, shape.edge, (low, high), prior_spread, shape.logged, singular
            )
        if i == life.coefficients.start:
            return Coordinate(f"Log of the typical scale over the test's duration{whose}", "centre")
        per_spread = "for one standard deviation of the tested levels"
        if i < life.coefficients.stop:
            slope = life.regression.slopes[i - life.coefficients.start - 1]
            return Coordinate(f"{slope.label}, as log life {per_spread}{whose}", "slope")
        placed = life.predictors[life.distribution.shapes[0].name]
        slope = placed.predictor.slopes[i - placed.place.start - 1]
        label = f"{slope.label}, as log shape {per_spread}{whose}"
        return Coordinate(label, "slope", prior_spread=_SHAPE_SLOPE_SPREAD)

    def _standardise(self, life: Lifetime) -> None:
        """Make θ the mean log scale, less the log time, and uncorrelated slopes of unit effect."""
        place, intercept = life.coefficients, life.coefficients.start
        self.origin[intercept] = self.log_time
        for shape in life.distribution.shapes:
            placed = life.predictors[shape.name]
            if placed.predictor.slopes:
                rows = placed.predictor.design(self.levels).rows
                self.basis[placed.place, placed.place] = standardising(rows)
        if not life.regression.slopes:
            return
        design = life.regression.design_as_tested(self.steady_levels(life))
        basis = standardising(design.rows)
        if life.predictors[SCALE].predictor.slopes:
            self.origin[intercept] -= design.offset.mean()
        else:  # the intercept alone is the scale
            basis[0, 1:] = 0
        self.basis[place, place] = basis

    def _held(self) -> dict[str, float]:
        held = dict(self.spec.fixed)
        if self.spec.kendall_tau is not None and self.structure.takes_copula and self.dependence:
            low = self.shapes[self.dependence[0]].limits[0]
            tau = self.spec.kendall_tau
            held = {"kendall_tau": low if 0 < tau < low else tau} | held
        names = {self.parameter(name).name for name in held}
        return held | self.structure.held_to_identify(self.lifetimes[0].distribution, names)
