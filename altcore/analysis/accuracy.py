"""Warnings where a figure could only be approximated."""

from collections.abc import Iterator, Sequence

import numpy as np

from altcore.analysis.estimates import Estimate
from altcore.analysis.fitted import Fitted
from altcore.inference.numerics import finer_quadrature
from altcore.messages import Notice
from altcore.notices import of_fit

_TOLERANCE = 1e-3  # absolute for a share, relative for a life
_LOGLIK_TOLERANCE = 0.01
_FEW_CYCLES = 10


def about_the_cycles(fitted: Fitted, life: Sequence[Estimate]) -> Iterator[Notice]:
    profile = fitted.model.spec.use_profile
    if profile and profile.period and life and fitted.model.free:
        shortest = min(life, key=lambda e: e.estimate)
        if shortest.estimate < _FEW_CYCLES * profile.period:
            yield of_fit.FEW_CYCLES(life=shortest.label, cycles=shortest.estimate / profile.period)


def about_the_accuracy(fitted: Fitted) -> Iterator[Notice]:
    """Everything that rests on a quadrature is worked out again, with many more nodes."""
    figures = [f for f in fitted.figures if f.name in ("life", "mean_life", "share")]
    if not fitted.model.spec.use_profile:
        figures = [f for f in figures if f.name != "life"]
    quantities = [f.quantity for f in figures]
    usual = np.array([found.estimate for found in fitted.bounds(quantities, "wald")])
    with finer_quadrature():
        finer = fitted.estimates(quantities)
        loglik = fitted.problem(fitted.theta[None], order=0).value[0]
    is_share = np.array([f.name == "share" for f in figures], dtype=bool)
    errors = np.abs(usual - finer) / np.where(is_share, 1, finer)
    misses = [
        f"{f.whole_label} by about {error:.1%}"
        for f, error in zip(figures, errors, strict=True)
        if error > _TOLERANCE
    ]
    if (error := abs(loglik - fitted.fits.loglik[0])) > _LOGLIK_TOLERANCE:
        misses.append(f"the log-likelihood by about {error:.2g}, and with it the whole fit")
    if misses:
        yield of_fit.APPROXIMATION(misses="; ".join(misses))
