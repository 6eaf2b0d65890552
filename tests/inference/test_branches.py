"""Bounds and fits where the likelihood has more than one branch."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from altcore import Model, Settings, Stress
from altcore.inference.quantities import Target
from tests.support.models import fit

HEAT = (Stress("arrhenius", 55, "C"),)
RATIO = Settings(interval="likelihood")
FALL = stats.chi2.ppf(0.95, 1) / 2
LEVELS = np.repeat([85.0, 105, 125], 5)
# The best exponentiated Weibull is at the end of its ridge, with a second hump near the Weibull.
HUMPED = {
    "stress": [85] * 4 + [105] * 5 + [125] * 5,
    "time": [1450, 2210, 2890, 3000, 520, 760, 980, 1320, 1710, 130, 220, 305, 410, 560],
    "status": [1, 1, 1, 0] + [1] * 10,
    "count": [1, 1, 1, 4] + [1] * 10,
}


def lives(seed, shape):
    scale = np.exp(-14 + 0.68 * 11604.518 / (LEVELS + 273.15))
    return scale * np.random.default_rng(seed).weibull(shape, len(LEVELS))


@pytest.mark.parametrize("seed", [0, 6])
def test_a_pair_is_never_promised_a_longer_life_than_one_of_its_members(seed):
    """x is short and well known; y is longer, but could be the shorter in use."""
    pairs = {"stress": LEVELS, "x": lives(seed, 12), "y": 8 * lives(seed + 10, 1.3)}
    result = fit(pairs, Model(structure="paired", copula="frank", stresses=HEAT), RATIO)
    for life in result.life:
        own = [d for d in result.derived if d.fraction == life.fraction and d.subject in "xy"]
        assert len(own) == 2
        assert life.lower <= 1.001 * min(member.lower for member in own)


@pytest.mark.parametrize("beta", [0.25, 1, 5, 100])
def test_bounds_hold_those_of_every_nested_model(beta):
    choices = {"distribution": "exponentiated-weibull", "stresses": HEAT}
    whole, held = fit(HUMPED, Model(**choices), RATIO), Model(**choices, fixed={"beta": beta})
    left = FALL - (whole.loglik - fit(HUMPED, held).loglik)
    nested = fit(
        HUMPED, held, Settings(interval="likelihood", confidence=stats.chi2.cdf(2 * left, 1))
    )
    for outer, inner in zip(whole.life, nested.life, strict=True):
        assert outer.lower <= 1.001 * inner.lower
        assert outer.upper >= 0.999 * inner.upper


@pytest.mark.parametrize("seed", [0, 13])
def test_an_estimated_tau_is_as_likely_as_any_stated_one(seed):
    a, b = lives(seed, 3), lives(seed + 10, 3)
    rows = {"stress": LEVELS, "time": np.minimum(a, b), "cause": np.where(a < b, "a", "b")}
    choices = {"structure": "competing", "copula": "clayton", "stresses": HEAT}
    stated = [fit(rows, Model(**choices, kendall_tau=tau)).loglik for tau in (0.1, 0.6, 0.97)]
    assert fit(rows, Model(**choices)).loglik >= np.nanmax(stated) - 1e-6


def test_a_common_shock_with_vast_powers_is_a_gumbel_distribution():
    fixed = {"scale": 1, "alpha_1": 1e40, "alpha_2": 1e40, "alpha_3": 1e40}
    model = Model(structure="common-shock", distribution="exponential", fixed=fixed)
    times = np.log(2e40) + np.array([-1.0, 0.0, 3.0])
    fitted = fit({"x": times, "y": times[::-1]}, model)._fitted
    expected = stats.gumbel_r.sf(times, np.log(2e40))
    assert fitted.reliability(None, times, Target((0,))) == approx(expected)


POWER, VOLTS = (Stress("inverse-power", 0.5),), np.repeat([1.0, 2.0, 4.0], 6)


def assert_within_bounds(rows, choices, values):
    """Any values that the data do not reject must give lives inside the bounds."""
    whole = fit(rows, Model(stresses=POWER, **choices), RATIO)
    witness = fit(rows, Model(stresses=POWER, **choices, fixed=values))
    assert witness.loglik > whole.loglik - FALL
    for life, other in zip(whole.life, witness.life, strict=True):
        assert life.lower < other.estimate < life.upper


def test_one_cause_can_take_the_lead_at_the_far_end_of_tau():
    rng = np.random.default_rng(8)
    both = np.stack([rng.weibull(2, 18) / VOLTS, 0.8 * rng.weibull(3, 18) / VOLTS**0.7])
    rows = {"stress": VOLTS, "time": both.min(axis=0), "cause": both.argmin(axis=0) + 1}
    values = {"shape_1": 1.584, "exponent_1": -1.555, "intercept_1": 0.4815, "kendall_tau": -0.95}
    values |= {"shape_2": 1.03, "exponent_2": -0.4594, "intercept_2": 0.4121}
    assert_within_bounds(rows, {"structure": "competing", "copula": "frank"}, values)


def test_bounds_follow_a_shock_to_where_life_has_a_sharp_upper_limit():
    rng = np.random.default_rng(1)
    x, y, shared = (-np.log1p(-(rng.random(18) ** (1 / a))) / VOLTS for a in (1.5, 1.2, 1))
    rows = {"stress": VOLTS, "x": np.maximum(x, shared), "y": np.maximum(y, shared)}
    values = {"shape": 1000, "exponent": -1.46677, "intercept": 1.63169}
    values |= {"alpha_1": 5.438e-4, "alpha_2": 6.694e-4, "alpha_3": 6.397e-4}
    assert_within_bounds(rows, {"structure": "common-shock"}, values)


def test_a_common_shock_with_tiny_powers_is_a_power_function_distribution():
    """Each shock is then uniform on (0, 1), so a member has F = t², and the last failure t³."""
    fixed = {"scale": 1, "shape": 1e4, "alpha_1": 1e-4, "alpha_2": 1e-4, "alpha_3": 1e-4}
    result = fit({"x": [0.3, 0.8], "y": [0.6, 0.5]}, Model(structure="common-shock", fixed=fixed))
    by_name = {(d.name, d.subject, d.fraction): d.estimate for d in result.derived}
    assert by_name["life", "x", 0.1] == approx(0.1**0.5, rel=1e-3)
    assert by_name["mean_life", "", None] == approx(2 * 2 / 3 - 3 / 4, rel=1e-3)
