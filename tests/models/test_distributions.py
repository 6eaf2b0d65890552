"""The contract that every registered distribution meets."""

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from altcore.models.distributions import DISTRIBUTIONS

pytestmark = pytest.mark.usefixtures("quiet")
every = pytest.mark.parametrize("distribution", DISTRIBUTIONS.values(), ids=list(DISTRIBUTIONS))

TEXTBOOK = {
    "exponential": lambda z: 1 - mp.exp(-z),
    "weibull": lambda z, k: 1 - mp.exp(-(z**k)),
    "lognormal": lambda z, s: mp.ncdf(mp.log(z) / s),
    "loglogistic": lambda z, k: 1 / (1 + z**-k),
    "frechet": lambda z, k: mp.exp(-(z**-k)),
    "generalized-exponential": lambda z, a: (1 - mp.exp(-z)) ** a,
    "exponentiated-weibull": lambda z, a, b: (1 - mp.exp(-(z**a))) ** b,
    "gied": lambda z, a: 1 - (1 - mp.exp(-1 / z)) ** a,
    "igled": lambda z, t, w: mp.exp(-((w / z + (1 - w) / z**2) ** t)),
    "birnbaum-saunders": lambda z, a: mp.ncdf((mp.sqrt(z) - 1 / mp.sqrt(z)) / a),
    "gamma": lambda z, k: mp.gammainc(k, 0, z, regularized=True),
    "generalized-gamma": lambda z, s, q: mp.gammainc(
        q**-2, 0, z ** (q / s) / q**2, regularized=True
    ),
}


def shapes_of(distribution):
    natural = [1.7, 0.4][: len(distribution.shapes)]
    return natural, [s.working(v) for s, v in zip(distribution.shapes, natural, strict=True)]


@pytest.mark.parametrize("name", TEXTBOOK)
def test_matches_the_formula_far_into_both_tails(name):
    distribution = DISTRIBUTIONS[name]
    natural, shapes = shapes_of(distribution)
    for y in distribution.quantile(np.array([1e-60, 1e-8, 0.5, 3.0, 100.0]), *shapes):
        with mp.workdps(400):
            cdf = TEXTBOOK[name](mp.exp(mp.mpf(y)), *map(mp.mpf, natural))
            expected = float(mp.log(cdf)), float(mp.log(1 - cdf))
        found = distribution.log_cdf(y, *shapes), distribution.log_survival(y, *shapes)
        assert found == approx(expected, rel=1e-9, abs=0)


@every
def test_density_and_survival_together_are_those_apart(distribution):
    shapes = shapes_of(distribution)[1]
    y = distribution.quantile(np.array([1e-8, 0.5, 3.0, 30.0]), *shapes)
    apart = distribution.log_density(y, *shapes), distribution.log_survival(y, *shapes)
    assert np.array(distribution.log_density_and_survival(y, *shapes)) == approx(np.array(apart))


@every
def test_density_integrates_to_the_distribution_function(distribution):
    shapes = shapes_of(distribution)[1]
    for low, high in ((-3.0, -0.5), (-0.5, 0.3), (0.3, 2.0)):
        area = quad(lambda y: np.exp(distribution.log_density(y, *shapes)), low, high)[0]
        ends = np.exp(distribution.log_cdf(np.array([low, high]), *shapes))
        assert area == approx(ends[1] - ends[0], rel=1e-8)


@every
def test_quantile_inverts_survival_and_the_two_tails_add_up(distribution):
    shapes, hazards = shapes_of(distribution)[1], np.geomspace(1e-12, 200, 30)
    y = distribution.quantile(hazards, *shapes)
    assert -distribution.log_survival(y, *shapes) == approx(hazards, rel=1e-8, abs=0)
    assert np.exp(distribution.log_cdf(y, *shapes)) == approx(-np.expm1(-hazards), rel=1e-8, abs=0)


@every
def test_describes_itself(distribution):
    assert distribution.label and distribution.description.endswith(".")
    assert distribution.formula.startswith("F(t)")
    for shape in distribution.shapes:
        assert shape.limits[0] <= min(shape.starts) <= max(shape.starts) <= shape.limits[1]
