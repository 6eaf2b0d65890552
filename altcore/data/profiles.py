"""Stress as a piecewise-linear function of time."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from altcore.arrays import Array
from altcore.limits import MAX_PROFILE_SEGMENTS
from altcore.messages import InputError


@dataclass(frozen=True)
class Profile:
    """From `starts[i]` on, the stress is `stresses[i] + rates[i] * (t - starts[i])`.

    With a `period`, the profile repeats: a duty cycle.
    """

    name: str
    starts: tuple[float, ...]
    stresses: tuple[float, ...]
    rates: tuple[float, ...] = ()
    period: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "rates", tuple(self.rates) or (0.0,) * len(self.starts))
        for field in ("starts", "stresses", "rates"):
            object.__setattr__(self, field, tuple(map(float, getattr(self, field))))
        fault = self._fault()
        if fault:
            raise InputError(f"Profile '{self.name}' {fault}.")

    def _fault(self) -> str:
        if not len(self.starts) == len(self.stresses) == len(self.rates) > 0:
            return "needs a start and a stress for each of its segments"
        if len(self.starts) > MAX_PROFILE_SEGMENTS:
            return f"has more than the limit of {MAX_PROFILE_SEGMENTS:,} segments"
        if not all(map(math.isfinite, self.starts + self.stresses + self.rates)):
            return "holds a value that is not a finite number"
        if self.starts[0] != 0:
            return f"must start at time 0, not {self.starts[0]:g}"
        for earlier, later in pairwise(self.starts):
            if later <= earlier:
                return f"has start times that do not increase ({earlier:g}, then {later:g})"
        if self.period is not None and not self.starts[-1] < self.period < math.inf:
            return f"must have a period longer than its last start, {self.starts[-1]:g}"
        return ""

    @classmethod
    def ramp(cls, rate: float) -> "Profile":
        return cls(f"ramp {rate:.12g}", (0.0,), (0.0,), (rate,))

    @property
    def ramp_rate(self) -> float | None:
        """The rate, if this is a plain ramp from zero."""
        plain = self.stresses == (0.0,) and self.rates[0] > 0 and self.period is None
        return self.rates[0] if plain else None

    def segment_at(self, time: Array) -> Array:
        """A time exactly at a step belongs to the segment before it."""
        return np.maximum(np.searchsorted(self.starts, time, side="left") - 1, 0)

    def cycles(self, time: Array) -> tuple[Array, Array]:
        """Whole periods before each time, and the time into the next."""
        if self.period is None:
            return np.zeros_like(time), time
        whole = np.maximum(np.ceil(time / self.period) - 1, 0)
        return whole, np.clip(time - whole * self.period, 0, self.period)

    def stress_at(self, time: Array) -> Array:
        time = self.cycles(np.asarray(time, dtype=float))[1]
        i = self.segment_at(time)
        return np.take(self.stresses, i) + np.take(self.rates, i) * (time - np.take(self.starts, i))
