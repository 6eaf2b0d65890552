import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

from altcore.checking.profiler import Factor
from altcore.spec import Settings

STRESS, FRACTION = Factor("stresses", 0), Factor("fraction")
# survreg's fit of the motors: B10 at 130 °C, the activation energy and the shape.
B10, ENERGY, SHAPE = 22796.95, 0.837939, 3.07272


def life(celsius, fraction=0.1):
    heat = np.exp(ENERGY * 11604.518 * (1 / (celsius + 273.15) - 1 / 403.15))
    return B10 * heat * (np.log1p(-fraction) / np.log(0.9)) ** (1 / SHAPE)


def profiler(user, example, interval):
    window = user.window
    user.click_tile(example)
    window.workspace.adopt(window.document.analysis.model, Settings(interval=interval))
    user.result()
    page = user.page("calculator")
    user.wait(lambda: page.settled)
    return page


def spot(pane, value):
    place = QPointF(float(pane.chart.across.place(value)), 0.5)
    return pane.chart.box.mapViewToScene(place).toPoint()


def test_a_drag_gives_provisional_bounds_and_then_the_results_own(user, qtbot):
    page = profiler(user, "Motor insulation", "likelihood")
    pane, seen = page.form.panes[STRESS], []
    assert pane.trace.estimate == pytest.approx(life(pane.trace.x), rel=1e-3)
    user.window.worker.changed.connect(
        lambda: seen.append((page.provisional.isVisible(), "provisional" in page.bounds.text()))
    )
    qtbot.mousePress(pane.viewport(), Qt.LeftButton, pos=spot(pane, 160))
    qtbot.mouseMove(pane.viewport(), spot(pane, 180))
    qtbot.mouseRelease(pane.viewport(), Qt.LeftButton)
    user.wait(lambda: page.settled)
    assert (True, True) in seen and not page.provisional.isVisible()
    assert page.form.stresses[0].text() == "180" and "Likelihood" in page.bounds.text()
    other = page.form.panes[FRACTION].trace
    assert other.estimate == pytest.approx(life(180, other.x), rel=1e-3)
    band = next(s for s in other.plot.series if s.kind == "band")
    (lower,), (upper,) = band.lower[band.x == 0.1], band.upper[band.x == 0.1]
    assert f"{lower:,.0f} to {upper:,.0f}" in page.bounds.text()


def test_the_arrow_keys_step_through_levels_that_have_no_line_between_them(user, qtbot):
    page = profiler(user, "Wire bonds, complete", "wald")
    qtbot.keyClick(page.form.panes[STRESS], Qt.Key_Right)
    user.wait(lambda: page.settled)
    assert "231 °C" in page.subject.text()
    qtbot.keyClick(page.form.panes[FRACTION], Qt.Key_Left)
    assert 5 < page.form.fields["fraction"].number() < 10
