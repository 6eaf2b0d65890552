"""The posterior in tables."""

from collections.abc import Iterator, Sequence

from altcore.analysis.estimates import Posterior, PosteriorEstimate
from altcore.inference.diagnostics import ESS_GOAL, RHAT_GOAL
from altcore.reporting.elements import Cell, Element, Facts, Paragraph, Table
from altcore.reporting.labels import listed
from altcore.reporting.numbers import Decimals, format_cell, format_exact
from altcore.reporting.results import bayes_plots, sampler
from altcore.reporting.results.context import ReportContext
from altcore.reporting.results.estimates import bound_cells, bound_headers, cells
from altcore.reporting.results.headline import chance, requirement
from altcore.spec import CREDIBLE_INTERVALS


def bayes_elements(context: ReportContext) -> Iterator[Element]:
    posterior = context.result.posterior
    if posterior is None:
        if "posterior" in context.result._pending:
            yield Paragraph("The posterior is not yet sampled.")
        return
    yield Facts("posterior", "Posterior", tuple(_facts(context, posterior)))
    lives = [*posterior.life, *posterior.reliability]
    yield from _summary(context, "posterior_life", f"Posterior of life{context.at_use}", lives)
    yield from _summary(
        context, "posterior_parameters", "Posterior of the parameters", posterior.parameters
    )
    yield Facts("priors", "Priors", tuple(posterior.priors.items()))
    yield from context.drawn("The posterior densities", bayes_plots.densities)
    yield from context.drawn("The credible band", bayes_plots.credible_band)
    if context.failure_times:
        yield from context.drawn("The predictive curves", bayes_plots.predictive)
    yield _intervals(context, _main(posterior))
    yield from _losses(context, [*_main(posterior), *posterior.derived])
    yield from _summary(
        context, "posterior_derived", "Posterior of further figures", posterior.derived
    )


def sampler_elements(context: ReportContext) -> Iterator[Element]:
    posterior = context.result.posterior
    if posterior is None:
        return
    rows = [
        (
            _label(context, e),
            Decimals(e.rhat),
            _whole(e.ess_bulk),
            _whole(e.ess_tail),
            *cells(e, e.mcse),
        )
        for e in _main(posterior)
    ]
    columns = ("Figure", "R-hat", "Bulk effective size", "Tail effective size", "Monte Carlo error")
    note = (
        f"R-hat should be at most {RHAT_GOAL}, and both sizes at least "
        f"{ESS_GOAL:,}. The error is that of the mean."
    )
    yield Table("diagnostics", "Convergence of the sampler", columns, rows, note)
    yield from context.drawn("The chains", sampler.chain_elements)


def _main(posterior: Posterior) -> list[PosteriorEstimate]:
    return [*posterior.life, *posterior.reliability, *posterior.parameters]


def _whole(size: float) -> Cell:
    return int(size) if size < float("inf") else size


def _label(context: ReportContext, figure: PosteriorEstimate) -> str:
    """A parameter's label already says whose it is."""
    posterior = context.result.posterior
    derived = posterior is not None and any(figure is e for e in posterior.derived)
    return context.label(figure) + context.whose(figure) * derived


def _facts(context: ReportContext, posterior: Posterior) -> Iterator[tuple[str, Cell]]:
    verdict = "Converged" if posterior.converged else "Did NOT converge"
    size = min(posterior.ess, posterior.ess_tail)
    yield (
        "Sampler",
        f"{verdict}: {posterior.draws:,} draws in {posterior.chains} chains, "
        f"R-hat at most {posterior.rhat:.3f}, effective size at least {format_cell(_whole(size))}",
    )
    if posterior.requirement_probability is not None:
        yield f"Chance that {requirement(context)}", chance(context)


def _summary(
    context: ReportContext, name: str, title: str, figures: Sequence[PosteriorEstimate]
) -> Iterator[Table]:
    rows = [
        (
            _label(context, e),
            *cells(e, e.median, e.mean, e.sd),
            *bound_cells(context, e),
            *cells(e, e.mcse),
        )
        for e in figures
    ]
    columns = (
        "Figure",
        "Median",
        "Mean",
        "Standard deviation",
        *bound_headers(context, "credible bound"),
    )
    note = ""
    if context.settings.sides == "both":
        note = f"{CREDIBLE_INTERVALS[context.settings.credible]} intervals."
    if wild := [_label(context, e) for e in figures if e.mean > e.equal_tailed[1] > e.median > 0]:
        note += f" For {listed(wild)}, a few extreme draws rule the mean: use the median."
    if rows:
        yield Table(name, title, (*columns, "Monte Carlo error"), rows, note.strip())


def _intervals(context: ReportContext, figures: Sequence[PosteriorEstimate]) -> Table:
    names = [
        f"{kind} {side}" for kind in CREDIBLE_INTERVALS.values() for side in ("lower", "upper")
    ]
    rows = [(_label(context, e), *cells(e, *e.equal_tailed, *e.highest_density)) for e in figures]
    title = f"Two-sided {context.confidence} credible intervals of both kinds"
    return Table("credible_intervals", title, ("Figure", *names), rows)


def _losses(context: ReportContext, figures: Sequence[PosteriorEstimate]) -> Iterator[Table]:
    linex, weight = context.settings.linex, context.settings.balance
    balanced = any(e.balanced is not None for e in figures)
    if not linex and not balanced:
        return
    columns = ["Figure", "Squared error (mean)", "Absolute error (median)"]
    columns += [f"LINEX, c = {format_exact(c)}" for c in linex]
    columns.append(f"Balanced, w = {format_exact(weight or 0)}")
    rows = [
        (_label(context, e), *cells(e, e.mean, e.median, *(e.linex[c] for c in linex), e.balanced))
        for e in figures
    ]
    notes = []
    if linex:
        notes.append(
            "LINEX with c above 0 counts an overestimate as worse, and depends on the figure's "
            "unit."
        )
    if balanced:
        notes.append("Balanced loss gives the weight w to the maximum-likelihood estimate.")
    title = "Bayes estimates under each loss"
    table = Table("bayes_estimates", title, tuple(columns), rows, " ".join(notes))
    yield table if balanced else table.without(columns[-1])
