import json
import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from altcore import analyze
from altcore.analysis.run import run
from altcore.data.checks import table_from_sheet
from altcore.reading.reader import read_data
from altcore.reporting import build
from altcore.reporting.build import build_report, short_report
from altcore.reporting.elements import INK, OTHER, Finding
from altcore.reporting.rounding import in_years, round_figure
from altcore.reporting.summary.overlay import Overlay, overlaid
from altcore.reporting.summary.use_line import reading, stops
from altcore.reporting.summary.verdict import verdict
from altcore.spec import Model, Settings, Stress
from altcore.storage.examples import EXAMPLES

REFERENCE = next(
    case
    for case in json.loads((Path(__file__).parents[1] / "reference/reference.json").read_bytes())
    if case["data"] == "imotor.csv" and "weibull" in case["flags"]
)


@cache
def fitted(name, sides="both", **changes):
    table = table_from_sheet(read_data(EXAMPLES[name].path).sheet)
    model = replace(EXAMPLES[name].model, **changes)
    return table, run(table, model, Settings(interval="wald", sides=sides))


@cache
def report_of(name, **changes):
    return build_report(fitted(name, **changes)[1])


def plot_of(report, name):
    return next(plot for plot in report.plots if plot.name == name)


def points_of(plot):
    return [series for series in plot.series if series.kind == "points"]


@pytest.mark.parametrize(
    ("figure", "percent", "texts"),
    [
        ((22796.95, 12999.9, 37001), False, ("22,800", "12,900", "38,000")),
        ((22796.95, 22700.7, 22893.1), False, ("22,797", "22,700", "22,894")),
        ((8712, 849, 65100), False, ("8,700", "840", "66,000")),
        ((-0.0338, -0.04181, -0.02539), False, ("-0.0338", "-0.0419", "-0.0253")),
        ((0.3, 0.2, 0.1 + 0.2 + 0.1), False, ("0.30", "0.20", "0.40")),
        ((0.99987, 0.99949, 0.999971), True, ("99.987%", "99.949%", "99.9971%")),
        ((1.0, 1 - 1e-12, 1.0), True, (">99.9999%", "99.9999%", "100%")),
        ((math.nan, 12389, math.inf), False, ("–", "12,300", "unbounded")),
    ],
)
def test_digits_follow_the_width_of_the_bounds(figure, percent, texts):
    assert tuple(number.text for number in round_figure(*figure, percent=percent)) == texts


def test_rounding_never_narrows_the_bounds():
    rng = np.random.default_rng(1)
    for _ in range(300):
        centre, (down, up) = 10 ** rng.uniform(-9, 12), 10 ** rng.uniform(-5, 1, 2)
        lower, upper = centre * math.exp(-down), centre * math.exp(up)
        shown = [float(n.text.replace(",", "")) for n in round_figure(centre, lower, upper)]
        assert shown[1] <= lower < shown[0] < upper <= shown[2]
        assert lower - shown[1] <= 0.1 * (centre - lower)


def test_years_are_given_only_for_long_times_on_the_clock():
    assert [in_years(22797, "Hours"), in_years(800, "days")] == ["2.6 years", "2.2 years"]
    assert in_years(2.99 * 8766, "h", "lower") == "2.9 years"
    assert [in_years(8000, "h"), in_years(1e6, "cycles"), in_years(1e6, "")] == ["", "", ""]


def test_the_motors_answer():
    summary = report_of("imotor").summary
    assert (REFERENCE["b10"], REFERENCE["b10_lower"]) == pytest.approx((22797, 14064), abs=1)
    assert summary.answer == "At 130 °C, 10% of units fail by 22,800 hours (2.6 years)."
    assert summary.bounds == "95% bounds: 14,000 to 37,000 hours"
    assert [row[1].text for row in summary.table.rows] == ["22,800", "14,000", "37,000"]
    one_sided = report_of("imotor", sides="lower").summary.bounds
    assert one_sided == "95% lower bound, one-sided: 15,100 hours"


@pytest.mark.parametrize(
    ("name", "plots"),
    [
        ("imotor", ["life_stress", "probability"]),
        ("two_causes_hybrid", ["cause_reliability", "probability"]),
        ("fgm_pairs", ["pair_reliability", "life_stress"]),
        ("ramp_progressive", ["use_probability", "stress_profiles"]),
    ],
)
def test_the_pictures_suit_the_kind_of_test(name, plots):
    assert [plot.name for plot in report_of(name).summary.plots] == plots


def test_failures_move_to_use_stress_by_their_acceleration_factors():
    table, result = fitted("imotor")
    energy = next(p.estimate for p in result.parameters if p.name == "activation_energy")
    series = points_of(plot_of(report_of("imotor"), "use_probability"))
    assert [own.label for own in series] == ["170 °C", "190 °C", "220 °C"]
    for own in series:
        kelvin = float(own.label.split()[0]) + 273.15
        factor = math.exp(energy * 11604.518 * (1 / 403.15 - 1 / kelvin))
        assert own.x == pytest.approx(factor * table.time[np.searchsorted(table.row, own.rows)])
    first = min(series, key=lambda own: own.x.min())
    assert first.y.min() == pytest.approx(1 / 40)  # halfway up a step of two units in forty


@pytest.mark.parametrize(("name", "side"), [("probability", "x"), ("life_stress", "y")])
def test_each_point_names_the_row_that_it_came_from(name, side):
    table = fitted("imotor")[0]
    for series in points_of(plot_of(report_of("imotor"), name)):
        index = np.searchsorted(table.row, series.rows)
        assert getattr(series, side).tolist() == table.time[index].tolist()
        assert (table.failed[index] == (series.label != "Last survivors")).all()


def survivors_of(plot):
    return [series for series in plot.series if series.label == "Last survivors"]


def test_each_group_has_its_survivors_on_the_plot_against_stress():
    found = survivors_of(plot_of(report_of("two_suppliers"), "life_stress"))
    assert {own.name: (own.x.tolist(), own.y.tolist()) for own in found} == {
        "Last survivors: supplier A": ([105, 125], [3000, 3000]),
        "Last survivors: supplier B": ([105, 125], [3000, 3000]),
    }


def test_groups_with_no_other_stress_have_their_units_beside_their_lives():
    cells = {
        "stress": ["A"] * 4 + ["B"] * 4,
        "time": [10, 20, 30, 40, 25, 50, 60, 90],
        "status": [1, 1, 1, 1, 1, 1, 0, 0],
    }
    model = Model(stresses=(Stress("group", "A"),))
    result = analyze(pd.DataFrame(cells), model, Settings(interval="wald"))
    plot = plot_of(build_report(result), "group_lives1")
    (survivors,) = survivors_of(plot)
    assert (survivors.x.round().tolist(), survivors.y.tolist()) == ([1], [90])
    assert plot.y.limits[1] > 90
    failures = next(series for series in plot.series if series.label == "Failure")
    assert failures.y[failures.x.round() == 1].tolist() == [25, 50]


def test_the_use_line_reads_what_a_fit_at_that_stress_gives():
    plot, life = plot_of(report_of("imotor"), "life_stress"), fitted("imotor")[1].life_at(157)
    assert stops(plot).min() < 130 and {130, 157} <= set(stops(plot))
    estimate, lower, upper = round_figure(life.estimate, life.lower, life.upper)
    expected = f"157 °C: B10 life about {estimate.text} hours ({lower.text} to {upper.text})"
    assert reading(plot, 157) == expected


def test_an_overlay_adds_the_other_curve_only_in_the_same_units():
    plot, other = (
        plot_of(report_of("imotor"), "probability"),
        report_of("imotor", distribution="lognormal"),
    )
    both = overlaid(plot, Overlay("A", other, "B"))
    added = [series for series in both.series if series.colour == OTHER]
    theirs = [series for series in plot_of(other, "probability").series if series.colour == INK]
    assert [series.name for series in added] == ["B: Use: 130 °C", "B: 95% bounds"]
    assert added[0].y.tolist() == theirs[0].y.tolist()
    refused = overlaid(plot, Overlay("A", report_of("imotor", time_unit="days"), "B"))
    assert refused.series == plot.series and "“B” has no curve" in refused.note


def test_a_check_that_was_not_made_is_not_passed():
    passed, untested = Finding("a", "Fine."), Finding("b", "Not tested.", tested=False)
    assert verdict([passed, untested]) == "The model passed 1 check; 1 could not be made"
    assert verdict([passed, Finding("c", "bad", True)]) == "1 of 2 checks calls for caution"
    assert verdict([untested]) == "The model could not be checked"


def test_the_short_report_does_no_work_for_what_it_leaves_out(monkeypatch):
    def never(*_):
        raise AssertionError("worked out")
        yield

    for name in ("uncertainty_elements", "listing_elements", "sampler_elements"):
        monkeypatch.setattr(build, name, never)
    report = short_report(fitted("imotor")[1])
    assert [section.name for section in report.sections] == ["estimates", "plots", "model"]
    assert [plot.name for plot in report.plots] == ["life_stress", "probability", "use_probability"]


def test_the_short_report_gives_each_group_its_own_life():
    result = fitted("two_suppliers")[1]
    lives, ratios = short_report(result).section("groups").elements[:2]
    by_group = {row[0]: row[2] for row in lives.rows}
    assert by_group[result.model.stresses[1].use] == pytest.approx(result.life[0].estimate)
    other, _, ratio, *_ = ratios.rows[0]
    assert by_group[other] == pytest.approx(ratio * result.life[0].estimate)
