from dataclasses import replace

import numpy as np
import pytest

from altcore.analysis.run import run
from altcore.checking.influence import influence
from altcore.spec import Model, Settings, Stress


def test_deletions_are_survregs(example):
    found = influence(example("imotor")._fitted)
    # Lines of the file, which are one more than R's row numbers.
    assert [d.rows for d in found.deletions[:3]] == [(12,), (22, 23), (13,)]
    lives = [d.life for d in found.deletions[:3]]
    assert lives == pytest.approx([24970.8745, 24672.2183, 24241.7368], rel=1e-4)


@pytest.mark.parametrize(
    "name", ["two_causes_hybrid", "fgm_pairs", "common_shock_pairs", "ramp_progressive"]
)
def test_deletions_match_fresh_analyses(example, name):
    result = example(name)
    table = result._table
    for deletion in influence(result._fitted).deletions[:3]:
        row = table.row == deletion.rows[0]
        is_removal = np.isinf(deletion.upper).all() and table.removed[row].any()
        field = "removed" if is_removal else "count"
        fewer = replace(table, **{field: getattr(table, field) - row})
        again = run(fewer, result.model, Settings(interval="wald"))
        assert deletion.life == pytest.approx(again.life[0].estimate, rel=1e-3)


def test_screening_a_long_table_finds_the_largest(analysed):
    times = np.random.default_rng(8).lognormal(0, 1, 3000)
    found = influence(analysed(Model(distribution="lognormal"), time=times)._fitted)
    y, n = np.log(times), len(times) - 1
    mean = (y.sum() - y) / n
    lives = mean - 1.2815515655 * np.sqrt(((y**2).sum() - y**2) / n - mean**2)
    largest = np.argsort(-np.abs(lives - np.log(found.life)))[:8]
    assert [d.rows[0] - 1 for d in found.deletions] == largest.tolist()
    assert [d.life for d in found.deletions] == pytest.approx(np.exp(lives[largest]), rel=1e-5)


def test_a_unit_without_which_there_is_no_estimate_comes_first(analysed):
    rows = {"stress": [1, 1, 2, 2, 2], "time": [9, 12, 1, 2, 4], "status": [1, 0, 1, 1, 1]}
    found = influence(analysed(Model(stresses=(Stress("inverse-power", 0.5),)), **rows)._fitted)
    assert found.deletions[0].rows == (1,)
    assert np.isnan(found.deletions[0].life)
