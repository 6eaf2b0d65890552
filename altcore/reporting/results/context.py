"""A result, with the wording and the choices that every part of its report shares."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from altcore.analysis.estimates import Estimate, PosteriorEstimate
from altcore.analysis.figures import Figure, life_label, over_cycle
from altcore.analysis.result import Result
from altcore.arrays import Array
from altcore.data.table import Level, LifeTable
from altcore.inference.quantities import Quantity
from altcore.life.constants import has_constant_rate
from altcore.life.one_cause import suspended
from altcore.life.structures import STRUCTURES
from altcore.reporting.elements import Element, Paragraph
from altcore.reporting.labels import Labels, cause_words
from altcore.reporting.numbers import format_exact
from altcore.reporting.results.structure_words import words_for
from altcore.spec import BOUND_METHODS

T = TypeVar("T")
MOST_LEVELS = 8  # in one plot: as many as there are colours
MOST_PANELS = 12
_METHODS = {**BOUND_METHODS, "fixed": "Held fixed", "none": "None"}
# The posterior stage keeps the bounder of the stage before, and so need not redo its curves.
_curves: WeakKeyDictionary[Any, dict[Hashable, Any]] = WeakKeyDictionary()


class ReportContext:
    """Without `refits`, plots leave out what takes further fits: bands, profiles, other τ."""

    def __init__(self, result: Result, plots: bool, refits: bool = True) -> None:
        self.result, self.plots, self.refits = result, plots, refits
        self.fitted, self.table = result._fitted, result._table
        self.model, self.settings = self.fitted.model, result.settings
        if self.model.has_other_causes:  # the points on a plot are those of the chosen cause
            lives = self.life_table
            self.table = suspended(lives, lives.failed & (lives.cause != 0))
        self.labels = Labels(result.model, self.table)
        self.topic = STRUCTURES[result.model.structure].report_topic
        self.words = words_for(self.topic)
        self.provisional = "interval" in result._pending and not self.fitted.exact
        self.confidence = f"{format_exact(100 * self.settings.confidence)}%"
        self.life_name = life_label(self.settings.life[0])
        self.at_use = self.labels.at_use
        self.level_by_key = {level.key: level for level in self.table.levels}
        self._drawn: dict[Hashable, list[Element]] = {}  # the summary and a section share plots

    @property
    def failure_times(self) -> LifeTable | None:
        """What there is to set beside a fitted curve of life. Paths of wear have none."""
        return self.table if isinstance(self.table, LifeTable) else None

    @property
    def life_table(self) -> LifeTable:
        """For the sections that only a test with failure times has."""
        assert self.failure_times is not None
        return self.failure_times

    def drawn(
        self, what: str, draw: Callable[["ReportContext"], Iterable[Element]]
    ) -> list[Element]:
        """A curve that defeats the numerics must not cost the user the tables."""
        try:
            if self.plots and draw not in self._drawn:
                self._drawn[draw] = list(draw(self))
        except (ArithmeticError, ValueError) as error:
            return [Paragraph(f"{what} could not be drawn for this fit ({error}).")]
        return list(self._drawn.get(draw, ()))

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        known = _curves.setdefault(self.fitted.bounder, {})
        key = (key, self.fitted.method, self.refits)
        if key not in known:
            known[key] = compute()
        return known[key]

    def method(self, name: str) -> str:
        label = _METHODS.get(name, name)
        return f"{label} (provisional)" if self.provisional and name == "wald" else label

    @property
    def has_lives(self) -> bool:
        """Whether the model gives lives at all: paths of wear do so only with a threshold."""
        has_end = self.failure_times is not None or self.result.model.threshold is not None
        return has_end and self.fitted.estimable

    @property
    def banded(self) -> bool:
        return self.refits and bool(self.model.free)

    @property
    def bound_only(self) -> bool:
        """Whether there are exact bounds, and no estimate."""
        return self.fitted.exact is not None and not self.fitted.estimable

    @property
    def is_qualification(self) -> bool:
        """Whether the answer is an exact bound, and any estimate comes second."""
        return self.bound_only or (self.fitted.exact is not None and self.settings.sides == "lower")

    @property
    def leads_with_rate(self) -> bool:
        if not (self.is_qualification and self.labels.in_fit and has_constant_rate(self.model)):
            return False
        return any(life.lower > 0 for life in self.result.life)

    @property
    def one_sided_confidence(self) -> str:
        """Of one bound by itself."""
        return f"{format_exact(100 * (1 - self.fitted.bounder.tail))}%"

    @property
    def bounds_label(self) -> str:
        sides = self.settings.sides
        if self.bound_only and sides == "both":
            return f"{self.one_sided_confidence} lower bound"
        what = "bounds" if sides == "both" else f"{sides} bound"
        return f"{self.confidence} {what}" + (" (provisional)" if self.provisional else "")

    def label(self, figure: Estimate | PosteriorEstimate | Figure) -> str:
        """The engine's label, with the units of time and stress."""
        time = figure.naming()["time"] if isinstance(figure, Figure) else figure.time
        if figure.name == "failure_rate":
            return self.labels.rate(self._rate_name(time))
        if time is not None:
            text = f"{figure.name.capitalize()} at {self.labels.given_time(time)}"
            if figure.name == "hazard":
                return self.labels.rate(text + over_cycle(self.model.use))
            return text
        text = figure.label
        whose = f": {figure.subject}" if text.endswith(f": {figure.subject}") else ""
        text = text.removesuffix(whose)
        if (found := re.fullmatch(r"(.+? at )(.+)", text)) and found[2] in self.level_by_key:
            text = found[1] + self.labels.condition(self.level_by_key[found[2]])
        timed = figure.name in (
            "life",
            "mean_life",
            "life_without",
            "failure_free_time",
        ) or text.startswith("Scale η")
        if timed:
            text = self.labels.timed(text)
        return text + self.whose(figure) if whose else text

    def shown_label(self, figure: Estimate | Figure) -> str:
        """As `label`, but for a failure rate that `Labels.shown_rate` has put into FIT."""
        if figure.name != "failure_rate" or not self.labels.in_fit:
            return self.label(figure)
        time = figure.naming()["time"] if isinstance(figure, Figure) else figure.time
        return f"{self._rate_name(time)} (FIT)"

    def _rate_name(self, time: float | None) -> str:
        return "Failure rate" if time is None else f"Failure rate to {self.labels.given_time(time)}"

    def whose(self, figure: Estimate | PosteriorEstimate | Figure) -> str:
        name = cause_words(figure.subject) if self.words.names_causes else figure.subject
        return f": {name}" if figure.subject else ""

    def derived(self, *names: str) -> list[Estimate]:
        return [estimate for estimate in self.result.derived if estimate.name in names]

    def life(self, level: Level | None, fraction: float | None = None) -> Quantity:
        """The headline life, unless another fraction is given."""
        return Quantity("life", level, fraction or self.settings.life[0])

    def typical(self, lives: Sequence[Quantity]) -> Array:
        """For scaling a plot: the estimates, or else the lower bounds."""
        if self.bound_only:
            return np.array([found.lower for found in self.fitted.bounds(lives)])
        return self.fitted.estimates(lives)

    @cached_property
    def free_parameters(self) -> list[Figure]:
        free = {p.name for p in self.model.parameters if not self.model.is_held(p)}
        return [f for f in self.fitted.figures if f.group == "parameters" and f.name in free]

    @cached_property
    def key_figures(self) -> list[Figure]:
        """Those that get a small plot each: the headline life, then the parameters."""
        life = [figure for figure in self.fitted.figures if figure.group == "life"][:1]
        return (life + self.free_parameters)[:MOST_PANELS] if self.model.free else []

    @property
    def panels_note(self) -> str:
        count = len(self.free_parameters) + (0 if self.model.use is None else 1)
        return f" The first {MOST_PANELS} figures are shown." if count > MOST_PANELS else ""

    @cached_property
    def shown_levels(self) -> list[int]:
        """All, or an even spread of those with the most failures."""
        count = len(self.table.levels)
        if count <= MOST_LEVELS:
            return list(range(count))
        lives = self.failure_times
        failures: Array = np.zeros(count)
        if lives:
            failures = np.bincount(lives.level, lives.count * lives.failed, count)
        rich = np.flatnonzero(failures >= np.sort(failures)[-MOST_LEVELS])
        return rich[np.linspace(0, len(rich) - 1, MOST_LEVELS).round().astype(int)].tolist()

    @property
    def levels_note(self) -> str:
        count = len(self.table.levels)
        return f" {MOST_LEVELS} of the {count:,} levels are shown." if count > MOST_LEVELS else ""
