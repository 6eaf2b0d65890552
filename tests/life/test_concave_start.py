import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from altcore.inference.quantities import Quantity
from altcore.life.concave_start import concave_start
from tests.support.models import fit, spec, weibull_rows

# Of log time; and whether our shape is σ, or its reciprocal.
FAMILIES = {
    "weibull": (stats.gumbel_l, -1),
    "lognormal": (stats.norm, 1),
    "loglogistic": (stats.logistic, -1),
    "frechet": (stats.gumbel_r, -1),
}


@pytest.mark.parametrize("stop", [2.0, np.inf])
@pytest.mark.parametrize("name", FAMILIES)
def test_it_is_the_maximum_that_scipy_finds(name, stop):
    rows, (family, power) = weibull_rows(stop=stop), FAMILIES[name]
    x, y = np.log(rows.stress / 60), np.log(rows.time)

    def loss(p):
        own = family(p[0] + p[1] * x, np.exp(p[2]))
        return -np.where(rows.status, own.logpdf(y), own.logsf(y)).sum()

    _, slope, log_sigma = optimize.minimize(loss, [0, -2, 0]).x
    fitted = fit(rows, spec(distribution=name))._fitted
    start = concave_start(fitted.likelihood)
    found = fitted.estimates([Quantity.of(p) for p in fitted.model.parameters[:2]], start[None])
    assert found[0] == approx([np.exp(power * log_sigma), slope], rel=1e-4)


@pytest.mark.parametrize(
    "rows",
    [
        {"stress": [40, 40, 40], "time": [1, 2, 3]},
        {"stress": [40, 80], "time": [4, 1]},
        {"stress": [40, 80, 80, 80], "time": [9, 1, 2, 3], "status": [0, 1, 1, 1]},
    ],
    ids=["one level", "no scatter", "no failure at the other level"],
)
def test_where_there_is_no_maximum_it_leads_to_no_estimate(rows):
    assert fit(rows, spec()).status == "not-estimable"
