"""A study's designs side by side: one small plot for each figure."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from altcore.analysis.figures import Figure
from altcore.planning.experiment import STUDY_INTERVALS
from altcore.planning.study.performance import Measured, Performance, Score
from altcore.reporting.elements import GREY, Axis, Gallery, Plot, Series
from altcore.reporting.labels import Labels

_MOST_PLOTS = 12
_BARS = "Bars reach two Monte Carlo standard errors each way."


def scores_of(designs: Sequence[Performance], kind: str) -> list[tuple[str, Score]]:
    """With their design's name, by figure, then method, then design. Life in use comes first."""
    groups: dict[tuple[str, str], list[tuple[str, Score]]] = {}
    for design in designs:
        for score in getattr(design, kind):
            key = score.figure.label, score.method
            groups.setdefault(key, []).append((design.trial.name, score))
    scores = [entry for group in groups.values() for entry in group]
    return sorted(scores, key=lambda entry: entry[1].figure.group == "parameters")


def figure_label(design: Performance, figure: Figure) -> str:
    """With the unit of time."""
    labels = Labels(design.trial.truth.model.spec)
    if figure.group == "reliability":
        return f"Reliability at {labels.given_time(figure.naming()['time'])}"
    return labels.timed(figure.label) if figure.group == "life" else figure.label


def _plots(
    designs: Sequence[Performance],
    kind: str,
    methods: Mapping[str, str],
    measure: Callable[[Score], Measured],
    x: Axis,
    *marks: Series,
) -> tuple[Plot, ...]:
    """A row for each design and a colour for each method; with one design, a row for each."""
    scores, names = scores_of(designs, kind), [design.trial.name for design in designs]
    plots = []
    titles = {s.figure.label: figure_label(designs[0], s.figure) for _, s in scores}
    for figure, title in list(titles.items())[:_MOST_PLOTS]:
        series = []
        for k, (method, label) in enumerate(methods.items()):
            own = [(d, s) for d, s in scores if (s.figure.label, s.method) == (figure, method)]
            value, error = np.array([measure(score) for _, score in own]).T
            rows = np.array([names.index(design) for design, _ in own], dtype=float)
            rows += k if len(names) == 1 else 0.7 * ((k + 0.5) / len(methods) - 0.5)
            shown = label if len(names) > 1 and len(methods) > 1 else ""
            most = 1.0 if x.scale == "percent" else np.inf
            ends = np.maximum(value - 2 * error, 0), np.minimum(value + 2 * error, most)
            series.append(Series("hinterval", shown, value, rows, *ends, k, name=label))
        y = Axis("", categories=tuple(names if len(names) > 1 else methods.values()))
        plots.append(Plot(figure, title, x, y, (*marks, *series)))
    return tuple(plots)


def error_plots(designs: Sequence[Performance]) -> Iterator[Gallery]:
    for name, label in (
        ("median_absolute_error", "Median absolute error"),
        ("mse", "Mean squared error"),
    ):
        plots = _plots(
            designs,
            "estimators",
            designs[0].trial.estimators,
            lambda score, name=name: score.measures[name],  # type: ignore[misc]
            Axis(label, limits=(0, None)),
        )
        yield Gallery(name, label, plots, f"Smaller is better. {_BARS}")


def coverage_plots(designs: Sequence[Performance]) -> Iterator[Gallery]:
    study = designs[0].trial.study
    if study.intervals:
        plots = _plots(
            designs,
            "intervals",
            {method: STUDY_INTERVALS[method] for method in study.intervals},
            lambda score: score.measures["coverage"],
            Axis("Tests in which the interval holds", "percent"),
            Series("vline", "", np.array([study.confidence]), colour=GREY, name="Promised"),
        )
        yield Gallery("coverage", "Coverage", plots, f"The grey line is the promise. {_BARS}")
