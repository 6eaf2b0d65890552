"""One lifetime: a distribution, placed in time by its scale, stress history and acceleration."""

from dataclasses import dataclass, replace

import numpy as np

from altcore.arrays import Array
from altcore.inference.functions import exp, log, log1mexp
from altcore.inference.jet import Number, branch, value_of
from altcore.life.exposure import Exposure
from altcore.models.distributions import Distribution
from altcore.progress import checkpoint


@dataclass(slots=True)
class Margin:
    distribution: Distribution
    shapes: list[Number]
    log_scale: Number  # under a stress history, without that stress's own term
    exposure: Exposure | None = None
    log_hazard_factor: Number | None = None
    susceptible: Number | None = None  # the fraction that can fail, of a limited population

    def at(self, log_time: Array) -> "Age":
        elapsed = log_time if self.exposure is None else self.exposure.log_total(log_time)
        return Age(self, log_time, elapsed, elapsed - self.log_scale)

    def plain(self) -> "Margin":
        """Without derivatives."""
        exposure = self.exposure and replace(self.exposure, slope=value_of(self.exposure.slope))
        shapes, factor = [value_of(s) for s in self.shapes], value_of(self.log_hazard_factor)
        return replace(
            self,
            shapes=shapes,
            log_scale=value_of(self.log_scale),
            exposure=exposure,
            log_hazard_factor=factor,
            susceptible=value_of(self.susceptible),
        )

    def pace(self, log_time: Array) -> Number:
        """d log exposure / d log t; past the first cycle of a duty cycle, at its mean rate."""
        if self.exposure is None:
            return 1.0
        return exp(
            self.exposure.log_mean_rate(log_time) + log_time - self.exposure.log_total(log_time)
        )

    def log_mean(self) -> Number | None:
        """Of life, where the distribution has a closed form that applies."""
        if any(x is not None for x in (self.exposure, self.log_hazard_factor, self.susceptible)):
            return None
        mean = self.distribution.log_mean(*self.shapes)
        return None if mean is None else mean + self.log_scale

    def log_time(self, cumulative_hazard: Array, guess: float) -> Array:
        """The inverse of −log S. `guess` starts the search that a stress history may need."""
        checkpoint()
        if self.susceptible is None:
            return self._log_time_if_susceptible(cumulative_hazard, guess)
        # Infinite for a fraction that is never reached.
        p = self.susceptible
        failed = -np.expm1(-cumulative_hazard) / p
        hazard = np.where(p < 1, -np.log1p(-np.where(failed < 1, failed, 0.5)), cumulative_hazard)
        reached = (failed < 1) | (p >= 1)
        return np.where(reached, self._log_time_if_susceptible(hazard, guess), np.inf)

    def _log_time_if_susceptible(self, cumulative_hazard: Array, guess: float) -> Array:
        if self.log_hazard_factor is not None:
            cumulative_hazard = cumulative_hazard * np.exp(-self.log_hazard_factor)
        elapsed = self.distribution.quantile(cumulative_hazard, *self.shapes) + self.log_scale
        if self.exposure is None:
            return elapsed
        return self.exposure.log_time(elapsed, np.full(elapsed.shape, guess))


@dataclass(slots=True)
class Age:
    """A margin at given times. `y` is the log of the exposure so far, in units of the scale."""

    margin: Margin
    log_time: Array
    log_elapsed: Number
    y: Number

    def log_survival(self) -> Number:
        p = self.margin.susceptible
        if p is None:
            return self._log_survival_if_susceptible()
        # 1 − F is exact while few have failed, and the sum of the survivors once most have.
        log_failed = self.log_cdf()
        return branch(
            value_of(log_failed) > -0.5,
            lambda: log(1 - p + p * exp(self._log_survival_if_susceptible())),
            lambda: log1mexp(log_failed),
        )

    def log_cdf(self) -> Number:
        return self._of_all_units(self._log_cdf_if_susceptible())

    def log_density(self) -> Number:
        """Of t."""
        m = self.margin
        if m.log_hazard_factor is not None:
            return self.log_density_and_survival()[0]
        return self._density_of_time(m.distribution.log_density(self.y, *m.shapes))

    def log_density_and_survival(self) -> tuple[Number, Number]:
        m = self.margin
        density, survival = m.distribution.log_density_and_survival(self.y, *m.shapes)
        if m.log_hazard_factor is not None:
            log_hazard = density - survival + m.log_hazard_factor
            survival = survival * exp(m.log_hazard_factor)
            density = log_hazard + survival
        if m.susceptible is not None:
            survival = self.log_survival()
        return self._density_of_time(density), survival

    def _density_of_time(self, log_density_of_y: Number) -> Number:
        density, exposure = log_density_of_y - self.log_elapsed, self.margin.exposure
        if exposure is not None:
            density = density + exposure.log_rate(self.log_time)
        return self._of_all_units(density)

    def _of_all_units(self, log_chance: Number) -> Number:
        p = self.margin.susceptible
        return log_chance if p is None else log_chance + log(p)

    def _log_survival_if_susceptible(self) -> Number:
        m = self.margin
        unaccelerated = m.distribution.log_survival(self.y, *m.shapes)
        if m.log_hazard_factor is None:
            return unaccelerated
        return unaccelerated * exp(m.log_hazard_factor)

    def _log_cdf_if_susceptible(self) -> Number:
        if self.margin.log_hazard_factor is None:
            return self.margin.distribution.log_cdf(self.y, *self.margin.shapes)
        return log1mexp(self._log_survival_if_susceptible())
