"""Point estimates, intervals and diagnostics from posterior draws."""

from collections.abc import Iterator, Sequence

import numpy as np

from altcore.analysis.estimates import Posterior, PosteriorEstimate
from altcore.analysis.figures import Figure
from altcore.analysis.fitted import Fitted
from altcore.arrays import Array
from altcore.inference.diagnostics import ESS_GOAL, RHAT_GOAL, Diagnostics, error_of_mean
from altcore.inference.posterior import values_of
from altcore.inference.quantities import Quantity
from altcore.messages import Notice
from altcore.notices import of_posterior
from altcore.progress import report

_DERIVED_ITERATIONS = 100  # of each chain: a mean life costs a quadrature for every draw


def _free(fitted: Fitted) -> list[Figure]:
    """The figures that vary, with a paper's parameter left out where it is one of ours."""
    ours = {p.name for p in fitted.model.parameters}
    return [
        f
        for f in fitted.figures
        if not (f.group == "paper_parameters" and f.name in ours)
        and not (f.quantity.parameter and fitted.model.is_held(f.quantity.parameter))
    ]


def watched_figures(fitted: Fitted) -> list[Figure]:
    """Those whose diagnostics must pass."""
    return [f for f in _free(fitted) if f.group != "derived"]


def linex_estimate(values: Array, c: float) -> tuple[float, float]:
    """−log E[exp(−c·u)] / c (Zellner 1986), and how many draws in effect carry it."""
    exponent = -c * values.ravel()
    weights = np.exp(exponent - exponent.max())
    estimate = -(exponent.max() + np.log(weights.mean())) / c
    effective_draws = weights.sum() ** 2 / (weights @ weights)
    return float(estimate), float(effective_draws)


def shortest_interval(values: Array, chance: float) -> tuple[float, float]:
    """From one draw to another, with this share of the draws between: Chen and Shao (1999)."""
    ordered, span = np.sort(values, axis=None), int(chance * values.size)
    finite = np.minimum(ordered, 1e308)
    first = int((finite[span:] - finite[: len(finite) - span]).argmin())
    return float(ordered[first]), float(ordered[first + span])


@np.errstate(all="ignore")
def summarise(fitted: Fitted) -> tuple[Posterior, list[Notice]]:
    draws, settings = fitted.draws, fitted.settings
    assert draws is not None
    report("Summarising the posterior", 0.0)
    watched, derived = watched_figures(fitted), [f for f in _free(fitted) if f.group == "derived"]
    more = [_draws_of(fitted, figure) for figure in derived]
    main = list(_summaries(fitted, watched, draws.watched, draws.diagnostics))

    def group(*names: str) -> tuple[PosteriorEstimate, ...]:
        return tuple(s for f, s in zip(watched, main, strict=True) if f.group in names)

    chance, need = None, settings.requirement
    if need and fitted.model.use:
        chance = float(
            (
                fitted.posterior([Quantity("reliability", fitted.model.use, need.life)])
                > 1 - need.fraction
            ).mean()
        )
    diagnostics = draws.diagnostics
    posterior = Posterior(
        converged=diagnostics.passed,
        rhat=float(np.fmax.reduce(diagnostics.rhat)),
        ess=float(np.fmin.reduce(diagnostics.ess_bulk)),
        ess_tail=float(np.fmin.reduce(diagnostics.ess_tail)),
        chains=draws.theta.shape[0],
        draws=draws.theta.shape[0] * draws.theta.shape[1],
        priors=draws.prior.words(),
        parameters=group("parameters", "paper_parameters"),
        life=group("life"),
        reliability=group("reliability"),
        derived=tuple(
            summary
            for figure, own in zip(derived, more, strict=True)
            for summary in _summaries(fitted, [figure], own, Diagnostics.of(own))
        ),
        requirement_probability=chance,
    )
    working = [*draws.watched, *(own[0] for own in more)]
    return posterior, [*_convergence(posterior), *_fragile(fitted, watched + derived, working)]


def _draws_of(fitted: Fitted, figure: Figure) -> Array:
    """(1, chains, iterations). A factor can be a parameter too, so it takes the same draws."""
    draws = fitted.draws
    assert draws is not None
    theta = draws.theta if figure.quantity.parameter else draws.thinned(_DERIVED_ITERATIONS)
    return values_of(fitted.problem.equations([figure.quantity]), theta)


def _summaries(
    fitted: Fitted, figures: Sequence[Figure], working: Array, diagnostics: Diagnostics
) -> Iterator[PosteriorEstimate]:
    settings, quantities = fitted.settings, [f.quantity for f in figures]
    balancing = settings.balance is not None and fitted.estimable and bool(figures)
    estimates = fitted.estimates(quantities) if balancing else None
    for i, figure in enumerate(figures):
        report("Summarising the posterior", i / len(figures))
        values = figure.quantity.natural(working[i])
        mean, outside = float(values.mean()), 1 - settings.confidence
        finite = bool(np.isfinite(values).all())
        # Drawn values, not interpolated ones, since the largest may be infinite.
        low, high, median, below, above = np.quantile(
            values, [outside / 2, 1 - outside / 2, 0.5, outside, 1 - outside], method="inverted_cdf"
        ).tolist()
        densest = shortest_interval(values, settings.confidence)
        if settings.sides != "both":
            lower, upper = figure.quantity.on_sides(below, above, settings.sides)
        else:
            lower, upper = densest if settings.credible == "highest-density" else (low, high)
        sd, weight = float(values.std(ddof=1)), settings.balance or 0.0
        yield PosteriorEstimate(
            mean=mean,
            sd=sd,
            median=median,
            lower=lower,
            upper=upper,
            equal_tailed=(low, high),
            highest_density=densest,
            mcse=error_of_mean(values) if finite and 0 < sd < np.inf else np.nan,
            rhat=float(diagnostics.rhat[i]),
            ess_bulk=float(diagnostics.ess_bulk[i]),
            ess_tail=float(diagnostics.ess_tail[i]),
            linex={c: linex_estimate(values, c)[0] for c in settings.linex},
            balanced=None
            if estimates is None
            else float(weight * estimates[i] + (1 - weight) * mean),
            **figure.naming(),
        )


def _convergence(posterior: Posterior) -> Iterator[Notice]:
    if not posterior.converged:
        yield of_posterior.NOT_CONVERGED(
            rhat=posterior.rhat,
            rhat_goal=RHAT_GOAL,
            ess=min(posterior.ess, posterior.ess_tail),
            ess_goal=ESS_GOAL,
        )


def _fragile(
    fitted: Fitted, figures: Sequence[Figure], working: Sequence[Array]
) -> Iterator[Notice]:
    """A mean or LINEX estimate that a few draws carry may not exist at all."""
    means, losses = [], []
    for figure, own in zip(figures, working, strict=True):
        values = figure.quantity.natural(own).ravel()
        if np.isinf(values).all():  # as the mean life of a limited population is
            continue
        sizes = np.sort(np.abs(values))
        if not sizes[-max(len(sizes) // 1000, 1) :].sum() < 0.05 * sizes.sum() and sizes[-1] > 1:
            means.append(figure.whole_label)
        if any(not linex_estimate(values, c)[1] > 100 for c in fitted.settings.linex):
            losses.append(figure.whole_label)
    for what, found in (("posterior mean", means), ("LINEX estimate", losses)):
        if labels := list(dict.fromkeys(found)):
            yield of_posterior.FEW_DRAWS(estimator=what, figures=", ".join(labels))
