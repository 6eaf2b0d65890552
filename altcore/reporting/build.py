"""From a result to its report."""

from collections.abc import Iterable, Iterator

import numpy as np

from altcore.analysis.result import Result
from altcore.data.sheet import Sheet
from altcore.progress import muted, report
from altcore.reporting.elements import (
    DATA_SECTION,
    ESTIMATES_SECTION,
    PLOTS_SECTION,
    Element,
    Gallery,
    Plot,
    Report,
    Section,
    Summary,
    Table,
)
from altcore.reporting.kinds import Elements, own_parts
from altcore.reporting.results.bayes import bayes_elements, sampler_elements
from altcore.reporting.results.causes import cause_elements
from altcore.reporting.results.context import ReportContext
from altcore.reporting.results.curves import probability_plots
from altcore.reporting.results.estimates import estimate_elements
from altcore.reporting.results.groups import group_elements, groups_sentence
from altcore.reporting.results.headline import detail, headline, with_priors
from altcore.reporting.results.listing import listing_elements
from altcore.reporting.results.pairs import pair_elements
from altcore.reporting.results.uncertainty import uncertainty_elements
from altcore.reporting.results.use_level import use_level_plots
from altcore.reporting.summary.kinds import kind_of, summary_of
from altcore.version import __version__

_SLOW_SECONDS = 0.5
# Left out of the short report.
_MINOR_TABLES = {
    "hazard",
    "removal_probability",
    "cause_lives",
    "credible_intervals",
    "bayes_estimates",
    "posterior_parameters",
    "posterior_derived",
}
# By a structure's topic: the sections that only it has, each by its name and title.
_TOPIC_SECTIONS = {
    "causes": {("causes", "Causes"): cause_elements},
    "pairs": {("pairs", "Pairs"): pair_elements},
}


def build_report(
    result: Result, *, title: str = "", sheet: Sheet | None = None, plots: bool = True
) -> Report:
    """`sheet` is the one that was analysed. Plots take further fits, so keep this off the GUI."""
    return _report(ReportContext(result, plots), title, sheet)


def short_report(result: Result, *, title: str = "") -> Report:
    """The summary, and the main tables. Nothing is worked out for what it leaves out."""
    return _report(ReportContext(result, plots=True), title, None, short=True)


def reports(result: Result, *, title: str = "", sheet: Sheet | None = None) -> Iterator[Report]:
    """The report; and before it, where the bounds were slow to find, one that has no bands yet."""
    just_bounded = result.seconds["interval"] > _SLOW_SECONDS and not result.seconds["posterior"]
    if just_bounded:
        yield _report(ReportContext(result, plots=True, refits=False), title, sheet)
    yield build_report(result, title=title, sheet=sheet)


@np.errstate(all="ignore")
def _report(context: ReportContext, title: str, sheet: Sheet | None, short: bool = False) -> Report:
    result, own = context.result, own_parts(context)
    with muted():
        summary = summary_of(context)
    plots, wanted = _plots(context), kind_of(context).sections
    if short:
        plots, context = _further_plots(context, summary), ReportContext(result, plots=False)
    own_sections = _TOPIC_SECTIONS.get(context.topic, {})
    contents: dict[tuple[str, str], Iterable[Element]] = {
        (ESTIMATES_SECTION, "Estimates"): _each(context, estimate_elements, *own.estimates),
        ("groups", "Groups"): group_elements(context),
        (PLOTS_SECTION, "Plots"): plots,
        ("assumptions", "Assumptions"): _each(context, *own.assumptions),
        **{heading: elements(context) for heading, elements in own_sections.items()},
        ("model", "Test and model"): _each(context, *own.description),
        ("bounds", "Bounds"): uncertainty_elements(context),
        ("bayes", "Bayes"): bayes_elements(context),
        ("sampler", "Sampler"): sampler_elements(context),
        (DATA_SECTION, "Data"): listing_elements(context, sheet),
    }
    sections = []
    for done, ((name, heading), elements) in enumerate(contents.items()):
        report("Preparing the results", done / len(contents))
        if name in wanted or not short:
            with muted():
                kept = tuple(e for e in elements if not (short and _is_minor(e)))
            sections.append(Section(name, heading, kept))
    if not context.result.interval:  # then any answer is the posterior's
        sections.sort(key=lambda section: section.name != "bayes")
    return Report(
        title=title or "Accelerated life test",
        headline=headline(context),
        detail=detail(context, own.model_words),
        groups=groups_sentence(context),
        with_priors=with_priors(context),
        warnings=result.warnings,
        sections=tuple(section for section in sections if section.elements),
        footer=f"ALT Workbench {__version__}, seed {result.settings.seed}",
        summary=summary,
    )


def _is_minor(element: Element) -> bool:
    return isinstance(element, Table) and element.name in _MINOR_TABLES


def _further_plots(context: ReportContext, summary: Summary) -> Iterator[Element]:
    """The probability plots that the summary lacks, side by side if there are two."""
    shown = {plot.name for plot in summary.plots}
    possible = own_parts(context).plots.values()
    draws = [draw for draw in (probability_plots, use_level_plots) if draw in possible]
    drawn = [element for draw in draws for element in context.drawn("A plot", draw)]
    plots = [plot for plot in drawn if isinstance(plot, Plot) and plot.name not in shown][:2]
    if len(plots) == 2:
        left, right = (plot.note for plot in plots)
        note = left if left == right else f"Left. {left}\nRight. {right}"
        yield Gallery("probability_plots", "", tuple(plots), note)
    else:
        yield from plots


def _plots(context: ReportContext) -> Iterator[Element]:
    for what, draw in own_parts(context).plots.items():
        yield from context.drawn(what, draw)


def _each(context: ReportContext, *parts: Elements) -> Iterator[Element]:
    for part in parts:
        yield from part(context)
