from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from altcore.reporting.elements import Series
from altgui.plots.style import PlotStyle
from altgui.plots.view import PlotView
from altgui.ui import theme


def shown(qtbot, plot):
    view = PlotView(plot)
    qtbot.addWidget(view)
    view.resize(640, 420)
    assert view.canvas is None
    view.show()
    qtbot.waitUntil(lambda: bool(view.canvas and view.canvas.chart))
    return view


def pixel_of(view, across, up):
    return view.canvas.chart.box.mapViewToScene(QPointF(across, up)).toPoint()


def colour_at(view, across, up):
    return view.canvas.grab().toImage().pixelColor(pixel_of(view, across, up))


def orange(colour):
    return colour.red() > colour.blue() + 20


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
def test_a_band_paints_where_it_should_in_any_unit(qtbot, banded, unit):
    view = shown(qtbot, banded(unit))
    assert [orange(colour_at(view, 0.33, up)) for up in (0.13, 0.53, 0.87)] == [False, True, False]


def test_an_unbounded_band_runs_off_the_plot(qtbot, banded):
    band = replace(banded().series[0], upper=np.full(2, np.inf))
    view = shown(qtbot, replace(banded(), series=(band,)))
    assert orange(colour_at(view, 0.33, 0.97))


def test_every_kind_of_series_leaves_a_mark(qtbot, banded):
    x, y = np.array([2.0, 8.0]), np.array([0.3, 0.6])
    empty = replace(banded(), series=(), title="")
    view = shown(qtbot, empty)
    blank = view.image()
    for series in (
        *(Series(kind, "", x, y) for kind in ("line", "step", "points")),
        Series("bars", "", x, y[:1]),
        Series("interval", "", x, None, y - 0.1, y + 0.1),
        Series("hinterval", "", None, y, x - 1, x + 1),
        Series("hband", "", None, y, x - 1, x + 1),
        Series("vline", "", x),
        Series("hline", "", y=y),
    ):
        view.set_plot(replace(empty, series=(series,)))
        assert view.image() != blank, series.kind


def test_the_read_out_snaps_to_a_point_and_stays_text(qtbot, banded):
    view = shown(qtbot, banded())
    qtbot.mouseMove(view.canvas.viewport(), pixel_of(view, 0.505, 0.9))
    qtbot.waitUntil(lambda: "Seen" in view.read_out.text())
    assert "Time (<i>h</i>): 5.000" in view.read_out.text()
    assert view.read_out.textFormat() == Qt.TextFormat.PlainText


def test_dragging_zooms_and_a_double_click_resets(qtbot, banded):
    view = shown(qtbot, banded())
    surface, left = view.canvas.viewport(), Qt.MouseButton.LeftButton
    start, middle, end = (pixel_of(view, place, place) for place in (0.2, 0.4, 0.6))
    qtbot.mousePress(surface, left, pos=start)
    for point in (middle, end):
        qtbot.wait(20)  # pyqtgraph drops moves that come faster
        qtbot.mouseMove(surface, point)
    boxed = colour_at(view, 0.33, 0.22)
    assert boxed.blue() > boxed.red() + 20
    qtbot.mouseRelease(surface, left, pos=end)
    assert view.canvas.chart.box.viewRange()[0] == pytest.approx([0.2, 0.6], abs=0.01)
    qtbot.mouseDClick(surface, left, pos=middle)
    assert not view.canvas.chart.zoomed


def test_the_picture_follows_a_zoom_and_a_new_size(qtbot, banded):
    view = shown(qtbot, banded())
    assert not orange(colour_at(view, 0.33, 0.9))
    spot = pixel_of(view, 0.33, 0.9)
    for _ in range(3):
        qtbot.keyClick(view, Qt.Key.Key_Plus)
    assert orange(view.canvas.grab().toImage().pixelColor(spot))
    view.reset_zoom()
    view.resize(900, 600)
    qtbot.waitUntil(lambda: view.canvas.chart.box.width() > 700)
    assert [orange(colour_at(view, 0.93, up)) for up in (0.53, 0.87)] == [True, False]


def test_the_plot_follows_the_theme_but_its_image_stays_white(qtbot, banded):
    view = shown(qtbot, banded())
    theme.apply("dark")
    qtbot.waitUntil(lambda: colour_at(view, 0.33, 0.13).lightness() < 60)
    assert view.image().pixelColor(1, 1).name() == "#ffffff"


def test_an_image_is_copied_and_saved(qtbot, banded, answers, tmp_path):
    view = shown(qtbot, banded())
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    copied = QApplication.clipboard().image()
    QApplication.clipboard().clear()
    assert orange(copied.pixelColor(copied.width() // 3, copied.height() * 2 // 5))
    answers.paths += [tmp_path / "plot.png", tmp_path / "absent" / "plot.png"]
    for _ in range(2):
        view.actions()[-1].trigger()
    assert QImage(str(tmp_path / "plot.png")).size() == copied.size()
    assert len(answers.errors) == 1


def test_lines_keep_their_weight_on_a_dense_screen(qtbot, banded, monkeypatch):
    view, line = shown(qtbot, banded()), replace(banded().series[0], kind="line")
    usual = PlotStyle.of(view).pen(line).widthF()
    monkeypatch.setattr(view, "devicePixelRatioF", lambda: 2.0)
    assert PlotStyle.of(view).pen(line).widthF() == 2 * usual
