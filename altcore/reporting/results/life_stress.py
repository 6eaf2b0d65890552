"""Life against each stress, and stress against time."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from altcore.analysis.curves import life_bounds
from altcore.analysis.figures import life_label
from altcore.arrays import Array
from altcore.data.profiles import Profile
from altcore.data.table import Level, StressValue, steady_values
from altcore.models.groups import group_stresses
from altcore.reporting.elements import GREY, INK, Axis, Plot, Series, UseLine
from altcore.reporting.labels import sentence_case
from altcore.reporting.numbers import format_exact
from altcore.reporting.results import observed
from altcore.reporting.results.context import MOST_LEVELS, ReportContext
from altcore.reporting.results.curves import bounded, time_span
from altcore.reporting.results.unit_points import failure_points, survivor_points
from altcore.reporting.scales import SCALES

Others = tuple[StressValue, ...]  # the values of the stresses that are not on the axis
_GRID = 12


def life_stress_plots(context: ReportContext) -> Iterator[Plot]:
    if context.has_lives or context.bound_only:
        for k in range(context.table.stress_count):
            if k in group_stresses(context.model.spec):
                continue  # groups have plots of their own
            yield from context.remembered(("life_stress", k), _LifeStress(context, k).plots)


class _LifeStress:
    def __init__(self, context: ReportContext, k: int) -> None:
        self._context, self._k = context, k
        model = context.model
        relationships = [line.regression.relationships[k] for line in model.lines()]
        self._by_level = not all(r.continuous for r in relationships)
        self._scale = relationships[0].axis(model.spec.stresses[k].unit)
        self._levels = model.lines()[0].tested
        self._use = model.use.stresses[k] if model.use else None
        self._groups = [o for o, _ in Counter(map(self._others, self._levels)).most_common(6)]
        self._groups.sort(key=lambda o: [np.inf if isinstance(v, Profile) else v for v in o])

    def _others(self, level: Level) -> Others:
        return level.stresses[: self._k] + level.stresses[self._k + 1 :]

    def _level(self, value: float, others: Others) -> Level:
        return Level((*others[: self._k], value, *others[self._k :]))

    def _name(self, others: Others) -> str:
        indices = [i for i in range(len(others) + 1) if i != self._k]
        return ", ".join(map(self._context.labels.stress, indices, others))

    def _grid(self) -> tuple[Array, list[int]]:
        """Stresses along the axis, and which of them the bootstrap is calibrated at."""
        tested = np.array(steady_values(self._levels, self._k))
        use = [] if self._use is None or isinstance(self._use, Profile) else [self._use]
        if self._by_level or not tested.size:
            grid = np.unique([*tested[observed.thinned(len(tested), 12)], *use])
            return grid, list(range(len(grid)))
        knots, scale = np.unique([tested[0], tested[-1], *use]), SCALES[self._scale]
        if len(knots) < 2:
            return knots, [0]
        # A little past both ends, so that the use line can be moved either way.
        first, last = scale.position(knots[[0, -1]])
        steps = np.concatenate([[-1.7], np.arange(1, _GRID), [_GRID + 0.6]]) / _GRID
        others = scale.value(first + steps * (last - first))
        grid = np.unique([*knots, *others[self._allowed(others)]])
        return grid, np.searchsorted(grid, knots).tolist()

    def _allowed(self, stresses: Array) -> Array:
        model = self._context.model
        unit = model.spec.stresses[self._k].unit
        own = [line.regression.relationships[self._k] for line in model.lines()]
        return np.all([relationship.allows(stresses, unit) for relationship in own], axis=0)

    def plots(self) -> list[Plot]:
        context, (grid, knots) = self._context, self._grid()
        if len(grid) < 2:
            return []
        main = self._others(context.model.use) if context.model.use else self._groups[0]
        curve = self._curve(grid, knots, main)
        series = [*self._headline(grid, curve, main), *self._other_lives(grid, main)]
        times = np.concatenate([s.y for s in series if s.y is not None])
        low, high = time_span(times, 1.0)
        ends = np.concatenate(
            [e for s in series for e in (s.lower, s.upper) if e is not None] or [times]
        )
        # A very wide bound would squash everything else.
        shown = np.concatenate(
            [times, ends[(ends > 0) & (ends < np.inf)].clip(low / 30, high * 30)]
        )
        # The curves reach the frame, unless that would put a tested level or the use line on it.
        left = float(grid[0]) if knots[0] > 0 else None
        right = float(grid[-1]) if knots[-1] < len(grid) - 1 else None
        x = Axis(context.labels.stress_axis(self._k), self._scale, (left, right))
        use_line = None
        if self._by_level:
            names = [
                format_exact(value) + (" (use)" if value == self._use else "")
                for value in grid.tolist()
            ]
            x, series = Axis(x.label, categories=tuple(names)), _side_by_side(series, grid)
        elif not isinstance(self._use, Profile | str | None):
            series.append(Series("vline", "Use", np.array([self._use]), colour=GREY, dashed=True))
            unit, time_unit = context.labels.stress_unit(self._k), context.result.model.time_unit
            use_line = UseLine(self._k, self._use, unit, context.life_name, time_unit, grid, *curve)
        title = f"Life against {context.labels.stress_word(self._k)}"
        y = Axis(context.labels.time_axis, "log", time_span(shown, 1.4))
        return [
            Plot(
                f"life_stress{self._k + 1 if self._k else ''}",
                title,
                x,
                y,
                tuple(series),
                self._note(),
                None if context.bound_only else use_line,
            )
        ]

    def _curve(self, grid: Array, knots: list[int], others: Others) -> tuple[Array, Array, Array]:
        """The headline life at each stress, with its lower and upper bound."""
        context = self._context
        lives = [context.life(self._level(value, others)) for value in grid.tolist()]
        if not context.banded:
            return context.fitted.estimates(lives), np.zeros(len(grid)), np.full(len(grid), np.inf)
        found = life_bounds(context.fitted, lives, knots, SCALES[self._scale].position(grid))
        life, lower, upper = np.array([(b.estimate, b.lower, b.upper) for b in found]).T
        return life, lower, upper

    def _headline(
        self, grid: Array, curve: tuple[Array, Array, Array], others: Others
    ) -> Iterator[Series]:
        context, (life, lower, upper) = self._context, curve
        word = "for" if others and isinstance(others[0], str) else "at"
        label = f"{context.life_name} {word} {self._name(others)}" if others else context.life_name
        if not context.banded:
            yield Series("points" if self._by_level else "line", label, grid, life, colour=INK)
            return
        if self._by_level:
            yield Series(
                "interval", f"{label}, {context.bounds_label}", grid, life, lower, upper, INK
            )
            return
        name = context.bounds_label
        if context.bound_only:
            name = f"{label}, {name}"
        else:
            yield Series("line", label, grid, life, colour=INK)
        yield bounded(context, Series("band", name, grid, None, lower, upper, INK))

    def _other_lives(self, grid: Array, main: Others) -> Iterator[Series]:
        context, lives = self._context, self._context.failure_times
        if not main:
            fractions = () if context.bound_only else context.settings.life[1:4]
            for colour, fraction in enumerate(fractions, 1):
                yield self._line(grid, main, fraction, life_label(fraction), colour)
            yield from failure_points(lives, self._places(main), "Failure", 0)
            yield from survivor_points(lives, self._places(main))
            return
        for colour, others in enumerate(self._groups):
            label = sentence_case(self._name(others))
            if others != main and not context.bound_only:
                yield self._line(grid, others, context.settings.life[0], label, colour)
            yield from failure_points(lives, self._places(others), label, colour)
        for others in self._groups:
            yield from survivor_points(lives, self._places(others), self._name(others))

    def _line(
        self, grid: Array, others: Others, fraction: float, label: str, colour: int
    ) -> Series:
        lives = [self._context.life(self._level(v, others), fraction) for v in grid.tolist()]
        line = Series("line", label, grid, self._context.fitted.estimates(lives), colour=colour)
        return replace(line, kind="points") if self._by_level else line

    def _places(self, others: Others) -> Array:
        """For each level of the test, its stress along the axis if it has these others."""
        return np.array(
            [
                np.nan if lv.profile or self._others(lv) != others else lv.stresses[self._k]
                for lv in self._context.table.levels
            ]
        )

    def _note(self) -> str:
        context, several = self._context, self._context.table.stress_count > 1
        lives = context.failure_times
        points = " Points: failures." if lives else ""
        notes = {
            f"Lines: the {context.life_name}.{points}": several and not self._by_level,
            "The axis is linear in 1/kelvin.": "arrhenius" in self._scale and not self._by_level,
            "Failures are drawn when they were found.": lives and observed.inspected(lives),
            context.words.life_plot_note: True,
            "Life is under a steady stress.": any(level.profile for level in context.table.levels),
        }
        return " ".join(text for text, applies in notes.items() if text and applies)


def _side_by_side(series: list[Series], levels: Array) -> list[Series]:
    """Each series in a column of its own, around the places 0, 1, … of the levels."""
    moved = []
    for own, shift in zip(series, np.linspace(-0.2, 0.2, len(series) + 2)[1:-1], strict=True):
        assert own.x is not None
        place = np.where(np.isin(own.x, levels), np.searchsorted(levels, own.x) + shift, np.nan)
        moved.append(replace(own, x=place))
    return moved


def profile_series(profile: Profile, end: float, label: str, colour: int) -> Series:
    """Stress against time, with upright steps. A repeating profile is drawn for one period."""
    starts = np.array([start for start in profile.starts if start < end])
    ends = np.append(starts[1:], min(end, profile.period or end))
    first, rates = np.array(profile.stresses[: len(starts)]), np.array(profile.rates[: len(starts)])
    times = np.column_stack([starts, ends]).ravel()
    stress = np.column_stack([first, first + rates * (ends - starts)]).ravel()
    return Series("line", label, times, stress, colour=colour)


def stress_profile_plots(context: ReportContext) -> Iterator[Plot]:
    table, labels, series = context.life_table, context.labels, []
    varying = [i for i, level in enumerate(table.levels) if level.profile]
    shown = [i for i in context.shown_levels if i in varying] or varying[:MOST_LEVELS]
    for place, i in enumerate(shown):
        profile, label = table.levels[i].profile, labels.level(table.levels[i])
        assert profile is not None
        colour = context.shown_levels.index(i) if i in context.shown_levels else place
        line = profile_series(profile, context.model.durations[i], label, colour)
        time = np.unique(table.time[(table.level == i) & table.failed])
        time = time[observed.thinned(len(time))]
        time = time[time <= (profile.period or np.inf)]
        rows = observed.rows_failed_at(table, i, time)
        series += [line, replace(line, kind="points", x=time, y=profile.stress_at(time), rows=rows)]
    x = Axis(labels.time_axis, limits=(0, None))
    if series:
        note = f"Points: failures.{context.levels_note}"
        yield Plot(
            "stress_profiles", "Stress on test", x, Axis(labels.stress_axis(0)), tuple(series), note
        )
    if use := context.result.model.use_profile:
        line = profile_series(
            use, use.period or 1.25 * use.starts[-1] or context.model.durations.max(), "", INK
        )
        note = f"It repeats every {labels.given_time(use.period)}." if use.period else ""
        yield Plot("use_profile", "Stress in use", x, Axis(labels.stress_axis(0)), (line,), note)
