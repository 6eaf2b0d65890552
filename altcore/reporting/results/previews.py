"""What a choice of distribution or relationship does, from a quick fit with no bounds."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from altcore.analysis.run import run
from altcore.checking.candidates import sensible_relationships
from altcore.data.table import LifeTable
from altcore.messages import InputError
from altcore.models.relationships import RELATIONSHIPS
from altcore.progress import muted
from altcore.reporting.elements import GREY, INK, Plot, Series
from altcore.reporting.results.context import ReportContext
from altcore.reporting.results.curves import probability_plots
from altcore.reporting.results.life_stress import life_stress_plots
from altcore.spec import Model, Settings

_NO_ESTIMATE = "These data give no estimate with this choice."


@dataclass(frozen=True)
class Preview:
    choice: str  # the name of the distribution or relationship
    plots: tuple[Plot, ...] = ()
    life: str = ""  # at use, in words; or why there is no plot
    aic: float = np.inf


def distribution_previews(
    table: LifeTable, model: Model, names: Iterable[str]
) -> Iterator[Preview]:
    """A probability plot for each, with every cause or member given that distribution."""
    for name in names:
        yield _preview(name, table, replace(model, distribution=name), probability=True)


def relationship_preview(table: LifeTable, model: Model, index: int) -> Preview:
    """Life against that stress: the data, and the line of each relationship that suits it."""
    stress = model.stresses[index]
    name = f"life_stress{index + 1 if index else ''}"

    def under(relationship: str) -> Preview:
        stresses = list(model.stresses)
        stresses[index] = replace(stress, relationship=relationship)
        tried = replace(model, stresses=tuple(stresses))
        found = _preview(relationship, table, tried, probability=False)
        return replace(found, plots=tuple(plot for plot in found.plots if plot.name == name))

    others = (
        under(other) for other in sensible_relationships(stress) if other != stress.relationship
    )
    if not stress.relationship:
        return _overlaid(None, [other for other in others if other.plots])
    chosen = under(stress.relationship)
    if not chosen.plots or chosen.plots[0].x.categories:
        return chosen
    return _overlaid(chosen, [other for other in others if other.plots])


def _overlaid(chosen: Preview | None, others: Sequence[Preview]) -> Preview:
    """The first series of a plot of life against stress is the line of its headline life."""
    if chosen is None and not others:
        return Preview("", life="The lines are drawn once every other stress has its relationship.")
    plot = (chosen or others[0]).plots[0]
    lines = [
        replace(other.plots[0].series[0], label=_label(other), colour=colour, dashed=True)
        for colour, other in enumerate(others, start=1)
    ]
    if chosen is not None:
        lines.insert(0, replace(plot.series[0], label=_label(chosen), colour=INK))

    def quiet(series: Series) -> Series:
        """The colours are for the relationships, so all failures get the same one."""
        label = "" if series.rows is None else "Failure"
        return series if series.colour == GREY else replace(series, label=label, colour=0)

    data = [quiet(series) for series in plot.series[1:] if series.kind in ("points", "vline")]
    title = f"{plot.series[0].label}, by each relationship"
    plot = replace(
        plot, title=title, series=(*lines, *data), y=replace(plot.y, limits=(None, None))
    )
    return replace(chosen or Preview(""), plots=(plot,))


def _label(preview: Preview) -> str:
    return RELATIONSHIPS[preview.choice].label


@np.errstate(all="ignore")
def _preview(choice: str, table: LifeTable, model: Model, probability: bool) -> Preview:
    """Held values and published settings may not suit another choice, and so are left out."""
    plain = replace(model, members=(), preset=None, fixed={})
    try:
        with muted():
            result = run(table, plain, Settings(interval="wald", life=(0.1,)))
    except InputError as error:
        return Preview(choice, life=str(error))
    context = ReportContext(result, plots=True, refits=False)
    if not context.fitted.estimable:
        return Preview(choice, life=_NO_ESTIMATE)
    drawn = context.drawn("The plot", probability_plots if probability else life_stress_plots)
    plots = tuple(element for element in drawn if isinstance(element, Plot))
    life = ""
    if result.life:
        time = context.labels.duration(float(f"{result.life[0].estimate:.3g}"))
        held = ", with no value held" if model.fixed else ""
        life = f"{context.life_name}{context.at_use}{held}: {time}."
    return Preview(choice, plots, life, 2 * len(context.model.free) - 2 * result.loglik)


def fit_in_words(aic: float, best: float) -> str:
    """By the rule of thumb of Burnham and Anderson (2002) for differences in AIC."""
    if not np.isfinite(aic):
        return "no estimate"
    if aic == best:
        return "fits best"
    if aic - best < 2:
        return "fits about as well"
    return "fits less well" if aic - best < 10 else "fits poorly"
