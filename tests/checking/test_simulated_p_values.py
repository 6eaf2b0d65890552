import numpy as np
import pytest
from scipy import stats

from altcore.checking.common import NoCheck
from altcore.checking.distances import distances
from altcore.checking.repeats import draw_repeats, simulator
from altcore.spec import Model
from benchmarks.checks import RIGHT, WRONG, p_values


def test_the_p_value_allows_for_the_fit_as_scipys_does(analysed):
    times = np.random.default_rng(5).weibull(1.3, 30)
    fitted = analysed(Model(distribution="exponential"), time=times)._fitted
    found = distances(fitted, draw_repeats(fitted, 4000)).rows[0]
    for statistic, p in (("ks", found.kolmogorov_smirnov_p), ("ad", found.anderson_darling_p)):
        theirs = stats.goodness_of_fit(
            stats.expon, times, known_params={"loc": 0}, statistic=statistic, random_state=1
        )
        assert p == pytest.approx(
            theirs.pvalue, abs=4 * np.sqrt(p * (1 - p) * (1 / 4000 + 1 / 9999))
        )


@pytest.mark.parametrize("design", ["Type-I", "Random censoring", "Inspections, with withdrawals"])
def test_p_values_are_uniform_where_the_model_is_right(design):
    for p in p_values(RIGHT[design], 50, 110).T[:3]:
        assert np.isfinite(p).all()
        assert stats.kstest(p, "uniform").pvalue > 0.005
        assert (p <= 0.05).sum() <= stats.binom.ppf(0.995, 50, 0.05)


@pytest.mark.parametrize(("design", "check"), list(zip(WRONG, range(3), strict=True)))
def test_each_test_finds_its_own_fault(design, check):
    assert (p_values(WRONG[design], 10, 110)[:, check] <= 0.05).sum() >= 7


def test_random_censoring_is_repeated_at_its_own_rate(analysed):
    rng = np.random.default_rng(6)
    life, stop = rng.exponential([[1.0], [2.0]], (2, 600))
    rows = {"time": np.minimum(life, stop), "status": 1 * (life <= stop)}
    fitted = analysed(Model(distribution="exponential"), **rows)._fitted
    assert not fitted.plans
    sample = simulator(fitted)(fitted.theta, 200, rng)
    assert np.isfinite(sample.upper).mean() == pytest.approx(rows["status"].mean(), abs=0.01)
    suspended = rows["status"] == 0
    assert (sample.lower[0, suspended] <= rows["time"][suspended, None]).all()


def test_units_that_were_looked_at_once_keep_their_look(analysed):
    rng = np.random.default_rng(7)
    look = rng.uniform(0.2, 2, 40).round(3)
    failed = rng.exponential(size=40) < look
    rows = {"time_lower": np.where(failed, 0, look), "time_upper": np.where(failed, look, np.inf)}
    fitted = analysed(Model(distribution="exponential"), **rows)._fitted
    sample = simulator(fitted)(fitted.theta, 2000, rng)
    ended = np.isfinite(sample.upper[0])
    assert (np.where(ended, sample.upper[0], sample.lower[0]) == look[:, None]).all()
    assert ended.mean(axis=1) == pytest.approx(1 - fitted.reliability(None, look), abs=0.045)


def test_overlapping_inspections_cannot_be_repeated(analysed):
    rows = {"time_lower": [1, 2, 1.5, 4, 0, 6], "time_upper": [3, 4, 5, 7, 2, np.inf]}
    with pytest.raises(NoCheck, match="overlap"):
        draw_repeats(analysed(Model(), **rows)._fitted)
