import numpy as np
import pytest
from arviz_stats.base import array_stats

from altcore.analysis.posterior_summary import shortest_interval
from altcore.inference.diagnostics import Diagnostics, error_of_mean


def chains(memory, length, seed):
    """Autoregressive, with a third of the moves refused, as Metropolis would."""
    rng = np.random.default_rng(seed)
    draws = rng.normal(size=(6, length))
    for i in range(1, length):
        moved = memory * draws[:, i - 1] + draws[:, i]
        draws[:, i] = np.where(rng.random(6) < 1 / 3, draws[:, i - 1], moved)
    return draws


CASES = {
    "mixed": chains(0.3, 400, 1),
    "odd length": chains(0.6, 101, 2),
    "shortest": chains(0.0, 8, 3),
    "alternating": chains(-0.95, 200, 4),
    "never mixed": chains(1.0, 60, 5),
    "one wider": chains(0.2, 300, 6) * [[1], [1], [1], [1], [1], [4]],
    "skewed": np.exp(3 * chains(0.5, 300, 7)),
    "piled at a limit": np.minimum(chains(0.5, 300, 8), 0.5),
}


@pytest.mark.parametrize("draws", CASES.values(), ids=CASES)
def test_they_agree_with_arviz(draws):
    found = Diagnostics.of(draws[None])
    assert found.rhat[0] == pytest.approx(array_stats.rhat(draws), rel=1e-9)
    assert found.ess_bulk[0] == pytest.approx(array_stats.ess(draws, method="bulk"), rel=1e-9)
    tail = array_stats.ess(draws, method="tail", prob=(0.05, 0.95))
    assert found.ess_tail[0] == pytest.approx(tail, rel=1e-9)
    assert error_of_mean(draws) == pytest.approx(array_stats.mcse(draws, method="mean"), rel=1e-9)
    assert shortest_interval(draws, 0.9) == tuple(array_stats.hdi(draws.ravel(), 0.9))


def test_a_constant_or_undefined_quantity_has_none_and_passes_nothing():
    undefined = np.where(CASES["mixed"] > 2, np.nan, CASES["mixed"])
    found = Diagnostics.of(np.array([np.ones((6, 400)), np.full((6, 400), np.inf), undefined]))
    assert np.isnan([found.rhat, found.ess_bulk, found.ess_tail]).all()
    assert not found.passed
