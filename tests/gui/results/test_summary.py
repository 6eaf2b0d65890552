from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QPushButton

from altcore.reporting.elements import OTHER, Facts, Finding, Section, SuggestedFit
from altcore.spec import Settings
from altcore.storage.project import save_project
from altgui.app import main
from altgui.report.dialog import PdfDialog


@pytest.fixture
def summary(motors):
    view = motors.results_view.summary
    motors.wait(lambda: view.ready and view.pictures[0].slider.isVisible())
    return view


def test_the_checks_run_by_themselves_and_everything_fits(motors, summary):
    page = motors.results_view
    motors.wait(lambda: motors.window.workspace.checked)
    QApplication.processEvents()  # the warning is laid out on the next turn of the event loop
    assert summary.checks.verdict.text() == "1 of 6 checks calls for caution"
    assert "The shape differs between levels" in page.warnings.text()
    assert page.tabs.currentWidget() is summary
    assert motors.window.size().toTuple() == (1366, 720)
    for part in (*summary.pictures[:2], summary.table, summary.checks, page.warnings):
        assert part.visibleRegion().boundingRect() == part.rect()
    assert sum(part.isVisible() for part in summary.table.parts) == 1
    motors.click(summary.checks.details)
    assert motors.window.view.page == "checks"


def test_nothing_scrolls_sideways_in_a_narrow_window(motors, summary):
    motors.window.resize(960, 600)
    motors.wait(lambda: not summary.checks.signs.isVisible())
    motors.wait(lambda: summary.table.width() > 700)
    assert motors.window.width() == 960
    assert summary.table.parts[0].horizontalScrollBar().maximum() == 0


def test_many_warnings_do_not_make_the_window_taller(motors, summary, qtbot):
    motors.wait(lambda: motors.window.workspace.checked)
    motors.window.resize(960, 680)
    motors.wait(lambda: not summary.checks.signs.isVisible())
    motors.results_view.show_warnings(["A doubt."] * 14)
    qtbot.wait(200)
    assert motors.window.height() == 680
    assert motors.results_view.all_warnings.isVisible()


def test_the_posterior_joins_the_other_pictures(motors, summary):
    document = motors.window.document
    document.set_model(document.analysis.model, replace(document.analysis.settings, bayes=True))
    motors.window.run()

    def shown():
        return [p.plot.name for p in summary.pictures if p.isVisible() and p.plot]

    motors.wait(lambda: shown() == ["life_stress", "probability", "posterior"])
    motors.window.resize(960, 600)
    motors.wait(lambda: shown() == ["life_stress", "posterior"])


def test_another_project_never_shows_the_pictures_of_the_last(motors, summary):
    motors.window.document.reset()
    motors.window.files.open_example("ifluid")
    workspace, titles = motors.window.workspace, []
    workspace.result_changed.connect(
        lambda: titles.append([p.canvas.chart.plot.title for p in summary.pictures if drawn(p)])
    )
    workspace.adopt(workspace.document.analysis.model, Settings(interval="wald"))
    motors.result()
    assert titles[0] == []
    motors.wait(lambda: drawn(summary.pictures[0]))
    assert summary.pictures[0].canvas.chart.plot.title == "Life against voltage"


def drawn(picture):
    return picture.canvas is not None and picture.canvas.chart is not None


def test_the_use_line_changes_the_result_only_when_asked(motors, summary, qtbot):
    slider, workspace = summary.pictures[0].slider, motors.window.workspace
    qtbot.mousePress(slider, Qt.LeftButton)
    qtbot.mouseMove(slider, slider.rect().center() + QPoint(60, 0))
    qtbot.mouseRelease(slider, Qt.LeftButton)
    assert 135 < slider.stress < 150 and slider.reading.isVisible()
    qtbot.keyClick(slider, Qt.Key_Escape)
    assert slider.stress == 130 and not slider.reading.isVisible()
    for _ in range(20):
        qtbot.keyClick(slider, Qt.Key_Right)
    assert slider.reading.text().startswith("150 °C: B10 life about 7,300 hours")
    assert workspace.complete and workspace.result.model.stresses[0].use == 130
    motors.click(slider.adopt_button)
    assert motors.result().life[0].estimate == pytest.approx(7291, abs=1)
    motors.wait(lambda: not slider.reading.isVisible())


def test_a_suggested_model_is_one_click_away(motors):
    workspace = motors.window.workspace
    offer = SuggestedFit("Try R&D's", replace(workspace.result.model, distribution="lognormal"))
    facts = Facts.of("f", "", [Finding("Fit", "it is poor.", caution=True, suggestion=offer)])
    workspace.attach("comparison", Section("comparison", "", (facts,)))
    buttons = motors.results_view.warnings.findChildren(QPushButton)
    motors.wait(lambda: any(button.isVisible() for button in buttons))
    motors.click(next(button for button in buttons if button.text() == "Try R&&D's"))
    assert motors.result().model.distribution == "lognormal"


def overlay_a_lognormal(motors):
    document = motors.window.document
    first = document.analysis
    document.add_analysis("Lognormal")
    document.set_model(replace(first.model, distribution="lognormal"), first.settings)
    document.select_analysis(0)
    motors.wait(motors.results_view.overlay.isVisible)
    motors.choose(motors.results_view.overlay, "Lognormal")


def test_an_overlay_is_printed_even_if_it_is_still_being_fitted(motors, summary, tmp_path):
    motors.wait(lambda: motors.window.workspace.checked)
    overlay_a_lognormal(motors)
    motors.window.export("pdf")
    motors.dialog(PdfDialog).save_to(tmp_path / "r.pdf")
    motors.wait((tmp_path / "r.pdf").exists)
    first, *rest = (" ".join(p.extract_text().split()) for p in PdfReader(tmp_path / "r.pdf").pages)
    for words in ("Overlaid in purple, “Lognormal”: At 130 °C", "Lognormal: B10 life"):
        assert words in first
    assert "Lognormal: Use: 130 °C" in " ".join(rest)


def test_an_analysis_that_was_never_run_can_be_overlaid(motors, summary):
    overlay_a_lognormal(motors)

    def added():
        return [s.name for s in summary.pictures[0].plot.series if s.colour == OTHER]

    motors.wait(added)
    assert added() == ["Lognormal: B10 life", "Lognormal: 95% bounds"]
    motors.choose(motors.results_view.overlay, "Nothing")
    motors.wait(lambda: not added())


def test_the_short_and_the_full_pdf_start_with_the_same_page(motors, tmp_path):
    save_project(motors.window.document.project, tmp_path / "m.altproj")
    pages = {}
    for length, flags in (("short", ["--summary"]), ("full", [])):
        pdf = tmp_path / f"{length}.pdf"
        assert main(["--report", str(tmp_path / "m.altproj"), str(pdf), *flags]) == 0
        pages[length] = [" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages]
    assert len(pages["short"]) <= 4 < len(pages["full"])
    first = pages["short"][0].partition("Page 1 of")[0]
    assert pages["full"][0].startswith(first)
    for words in ("22,800 hours (2.6 years)", "Life against", "1 of 6 checks", "shape differs"):
        assert words in first
    assert first.count("Wald") == 1


def test_measurements_of_wear_have_a_short_pdf_too(window, tmp_path):
    window.files.open_example("led_fading")
    analysis = window.document.analysis
    window.document.set_model(analysis.model, replace(analysis.settings, interval="wald"))
    save_project(window.document.project, tmp_path / "p.altproj")
    assert (
        main(["--report", str(tmp_path / "p.altproj"), str(tmp_path / "p.pdf"), "--summary"]) == 0
    )
    pages = PdfReader(tmp_path / "p.pdf").pages
    assert len(pages) <= 4 and "Paths of wear" in " ".join(pages[0].extract_text().split())
