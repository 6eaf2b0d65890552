import csv
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices

from altcore.checking.questions import QUESTION_KINDS
from altcore.spec import Settings
from altgui.plots.view import PlotView
from altgui.report.command import report_command
from altgui.report.csv_dialog import CsvDialog
from altgui.report.dialog import PdfDialog
from altgui.results.table import TableView

PATIENCE = 120_000  # milliseconds; only a hang takes this long


class Session:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.workspace = qtbot, window, window.workspace

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def run(self, settings=None, **changes):
        model = replace(self.window.document.analysis.model, **changes)
        self.workspace.adopt(model, settings or Settings(interval="wald"))
        self.wait(lambda: self.workspace.complete and not self.workspace.running)

    def page(self, key):
        self.window.view.show_page(key)
        host = self.window.view.hosts[key]
        self.wait(lambda: host.content)
        return host.content

    def finished(self, key):
        page = self.page(key)
        if key == "checks":
            self.wait(lambda: self.workspace.checked and page.view.ready)
        else:
            self.wait(lambda: page.work and page.work.finished and page.view.ready)
        return page

    def click(self, button):
        assert button.isVisible() and button.isEnabled()
        self.qtbot.mouseClick(button, Qt.LeftButton)

    def click_row(self, page, name):
        view = page.view.findChild(TableView)
        row = [row[0] for row in view.model().table.rows].index(name)
        view.scrollTo(index := view.model().index(row, 0))
        self.qtbot.mouseClick(view.viewport(), Qt.LeftButton, pos=view.visualRect(index).center())

    def type(self, field, text):
        assert field.isVisible()
        field.clear()
        self.qtbot.keyClicks(field, text)

    def answer(self, page):
        self.wait(lambda: page.settled)
        return page.value.text()

    def edit_data(self):
        model = self.window.view.data_page.model
        assert model.setData(model.index(12, 1), "3000")

    def export(self, folder):
        self.window.exports.csv()
        self.wait(lambda: [d for d in self.window.findChildren(CsvDialog) if d.isVisible()])
        dialog = next(d for d in self.window.findChildren(CsvDialog) if d.isVisible())
        dialog.extent.setCurrentIndex(1)  # every table and plot
        with self.qtbot.waitSignal(dialog.accepted, timeout=PATIENCE):
            dialog.save_to(folder)
        return {path.stem for path in folder.iterdir()}

    @property
    def attached(self):
        return {section.name for section in self.workspace.attached}


@pytest.fixture
def motors(qtbot, window):
    window.files.open_example("imotor")
    session = Session(qtbot, window)
    session.run()
    return session


def test_compare_and_adopt(motors):
    page = motors.finished("compare")
    assert not page.adopt_button.isEnabled()
    motors.click_row(page, "Lognormal–Arrhenius")
    motors.click(page.adopt_button)
    motors.wait(lambda: motors.workspace.complete)
    assert motors.workspace.result.loglik == pytest.approx(-148.537, abs=1e-3)  # survreg's
    assert motors.attached - {"checks"} == {"comparison"}
    (comparison,) = (s for s in motors.workspace.attached if s.name == "comparison")
    names = [row[0] for row in comparison.elements[1].rows]
    assert [name for name in names if "in use" in name] == ["Lognormal–Arrhenius (in use)"]


def test_a_click_on_the_plot_picks_a_model(motors):
    page = motors.finished("compare")
    plot = page.view.findChild(PlotView)
    page.view.ensureWidgetVisible(plot)
    motors.wait(lambda: plot.canvas and plot.canvas.chart and plot.canvas.chart.plot is plot.plot)
    box = plot.canvas.chart.box.sceneBoundingRect()
    row = box.height() / len(plot.plot.y.categories)  # the last model is at the bottom
    spot = plot.canvas.mapFromScene(box.center().x(), box.bottom() - 0.6 * row)
    motors.qtbot.mouseClick(plot.canvas.viewport(), Qt.LeftButton, pos=spot)
    last = "Inverted generalized linear exponential–Exponential in stress"
    assert plot.plot.y.categories[-1].startswith(last)
    assert page.adopt_button.text() == f"Adopt {last}"


def test_adopting_asks_before_it_drops_a_held_value(motors, answers):
    motors.run(fixed={"shape": 3.0})
    page = motors.finished("compare")
    motors.click_row(page, "Lognormal–Arrhenius")
    motors.click(page.adopt_button)
    assert "shape" in answers.questions[0]
    assert motors.window.document.analysis.model.distribution == "weibull"


def test_checks_go_with_an_edit_and_come_back_with_undo(motors):
    page = motors.finished("checks")
    section = page.view.section
    assert "common shape" in page.banner.text()
    assert "The shape differs between levels" in motors.page("results").warnings.text()
    motors.page("checks")
    motors.edit_data()
    assert page.view.section is None
    motors.window.document.undo_stack.undo()
    assert page.view.section is section
    motors.edit_data()
    motors.run()
    assert section not in motors.workspace.attached
    assert motors.finished("checks").view.section.elements[0] != section.elements[0]


def test_an_edit_stops_the_work_and_leaves_nothing_in_the_report(motors):
    page = motors.page("compare")
    assert page.running
    motors.edit_data()
    assert not page.running and not motors.workspace.worker.is_running("comparison")
    assert (page.view.section, motors.attached - {"checks"}) == (None, set())


def test_whatever_was_worked_out_is_exported(motors, tmp_path):
    motors.finished("checks")
    page = motors.page("bounds")
    assert page.view.section.elements[0].title == "What this check does"
    assert motors.attached == {"checks"}
    motors.click(page.start_button)
    motors.wait(lambda: page.work.section)
    motors.click(page.stop_button)
    assert page.banner.text() == "Stopped early."
    assert {"checks", "influence", "bound_misses"} <= motors.export(tmp_path)


def test_page_one_of_the_pdf_has_the_cautions_of_checks_never_opened(motors, tmp_path, monkeypatch):
    window, opened = motors.window, []
    window.export("pdf")
    motors.wait(lambda: window.findChild(PdfDialog))
    dialog = window.findChild(PdfDialog)
    with motors.qtbot.waitSignal(dialog.accepted, timeout=PATIENCE):
        dialog.save_to(tmp_path / "motors.pdf")
    first = " ".join(PdfReader(tmp_path / "motors.pdf").pages[0].extract_text().split())
    assert "Accelerated life test: Motor insulation" in first
    assert "Warning: The shape differs between levels" in first

    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    motors.click(window.status.open_button)
    assert [Path(url.toLocalFile()) for url in opened] == [tmp_path / "motors.pdf"]
    assert not window.status.open_button.isVisible()


def test_the_calculator_answers_as_the_user_types(motors):
    page = motors.page("calculator")
    assert motors.answer(page) == "22,797 hours"
    motors.type(page.form.stresses[0], "150")
    assert not page.settled
    assert motors.answer(page) == "7,291 hours"
    motors.type(page.form.fields["fraction"], "100")
    assert motors.answer(page) == ""
    assert page.bounds.text() == "Share failed: it must be below 100."
    motors.type(page.form.fields["fraction"], "10")
    for row in range(1, len(QUESTION_KINDS)):
        page.kinds.setCurrentRow(row)
        assert motors.answer(page)[0].isdigit()
    motors.edit_data()
    assert motors.answer(page) == ""


def test_pinned_answers_follow_the_model_into_every_report(motors, tmp_path):
    page, document = motors.page("calculator"), motors.window.document
    motors.type(page.form.stresses[0], "130")
    motors.answer(page)
    motors.click(page.pin_button)
    motors.wait(lambda: "22,797" in page.pinned.texts[0].text())
    assert not page.pin_button.isEnabled()

    motors.run(distribution="lognormal")
    assert "answer_figures" in motors.export(tmp_path / "csv")
    with (tmp_path / "csv" / "answer_figures.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert float(row["Estimate"]) == pytest.approx(21937.7, rel=1e-5)  # survreg's

    document.save(tmp_path / "motors.altproj")
    assert report_command(tmp_path / "motors.altproj", tmp_path / "motors.pdf") == 0
    text = " ".join(p.extract_text() for p in PdfReader(tmp_path / "motors.pdf").pages)
    assert "21,938 hours. The 95%" in " ".join(text.split())
    assert "Checks of the model" in " ".join(text.split())

    page = motors.page("calculator")
    motors.wait(lambda: "21,938" in page.pinned.texts[0].text())
    motors.click(page.pinned.remove_buttons[0])
    assert document.analysis.questions == ()
