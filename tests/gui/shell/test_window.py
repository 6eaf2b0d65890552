"""Out-of-date results, cancelling, analyses, unsaved work, errors and help."""

import sys
import time
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent

from altcore.analysis import run
from altcore.bundled import MANUAL
from altcore.data.sheet import Sheet
from altcore.progress import report
from altcore.reporting.elements import Section
from altcore.spec import Settings
from altcore.storage.examples import EXAMPLES
from altgui.importing.dialog import ImportDialog
from altgui.report.csv_dialog import CsvDialog
from altgui.runtime import crash
from altgui.shell.desktop_entry import desktop_entry
from altgui.shell.help import HelpWindow
from altgui.shell.pages import PAGES
from altgui.shell.window import MainWindow
from altgui.ui import theme
from altgui.wizard.wizard import ModelWizard


@pytest.fixture
def long_job(user, window, monkeypatch):
    """The real first stage, then work that ends only if it is cancelled."""
    stages = run.stages

    def endless(*inputs):
        yield next(stages(*inputs))
        while True:
            report("Simulating", 0.5)
            time.sleep(0.001)

    monkeypatch.setattr(run, "stages", endless)
    user.click_tile("Motor insulation")
    user.click(window.bar.run_button)
    user.wait(lambda: window.workspace.result)


def test_an_edit_marks_the_result_out_of_date_and_undo_brings_it_back(motors, window):
    motors.edit_cell(10, 1, "1800")
    motors.press("Ctrl+2")
    assert motors.results_view.stale
    motors.press("Ctrl+Z")
    assert not motors.results_view.stale


def test_an_export_of_an_old_result_runs_the_analysis_again_first(motors, window, tmp_path):
    old = window.workspace.result.life[0].estimate
    motors.edit_cell(10, 1, "100")
    motors.press("Ctrl+E")
    motors.dialog(CsvDialog).save_to(tmp_path)
    motors.wait(lambda: "CSV files" in window.status.currentMessage())
    text, new = (tmp_path / "life.csv").read_text("utf-8"), window.workspace.result.life[0].estimate
    assert repr(new) in text
    assert repr(old) not in text


def test_the_workbook_holds_the_result(motors, window, answers, tmp_path):
    answers.paths.append(tmp_path / "motors.xlsx")
    motors.press("Ctrl+Shift+E")
    motors.wait(lambda: "motors.xlsx" in window.status.currentMessage())
    first_life = list(openpyxl.load_workbook(tmp_path / "motors.xlsx")["Life"].values)[1]
    assert pytest.approx(22796.95, rel=1e-5) in first_life  # survreg's B10


def test_cancel_keeps_the_first_fit_and_says_that_it_is_unfinished(user, window, long_job):
    assert window.status.progress.isVisible()
    user.click(window.status.cancel_button)
    user.wait(lambda: not window.worker.busy)
    assert window.workspace.result.interval == "wald"
    assert "stopped before its end" in window.view.hosts["results"].banner.text()
    user.wait(lambda: not window.status.progress.isVisible())


def test_closing_during_a_job_leaves_no_thread(window, long_job):
    assert window.worker.busy
    assert window.close()
    assert not window.worker.busy


def test_a_bad_cell_stops_the_run_and_is_shown(motors, window, answers):
    motors.edit_cell(20, 1, "soon")
    window.view.data_page.view.go_to(0, 0)
    motors.press("F5")
    assert "Row 21" in answers.errors[0]
    assert (window.view.page, window.view.data_page.view.cursor_place()) == ("data", (20, 1))


def test_a_model_that_no_longer_suits_the_data_says_why(motors, window):
    motors.edit_cell(0, 0, "-400")
    motors.press("F5")
    motors.wait(lambda: window.workspace.error)
    assert "absolute zero" in window.view.hosts["results"].banner.text()
    assert motors.results_view.stale


@pytest.mark.parametrize(
    ("column", "unit", "refused"),
    [(0, "K", True), (0, "C", False), (1, "min", True), (1, "h", False)],
)
def test_data_in_other_units_are_not_read_in_the_models(motors, window, column, unit, refused):
    sheet = window.document.sheet
    window.document.set_sheet(
        sheet.with_column(column, replace(sheet.columns[column], unit=unit)), ""
    )
    motors.press("F5")
    motors.wait(lambda: not window.workspace.running)
    assert (f"in {unit}, but" in window.workspace.error) == refused
    assert window.workspace.complete != refused


def test_each_analysis_keeps_its_own_result(motors, window, answers):
    weibull = window.workspace.result
    answers.choices.append("<b>Lognormal</b>")
    motors.press("Ctrl+Shift+N")
    motors.dialog(ModelWizard)
    motors.go_on_to("Distribution").choices.setCurrentRow(1)
    assert motors.finish().model.distribution == "lognormal"
    assert window.bar.analyses.text() == "<b>Lognormal</b>"
    window.bar.analyses.menu().actions()[0].trigger()
    assert window.workspace.result is weibull
    answers.choices.append("Weibull")
    window.menus.commands["rename_analysis"].trigger()
    assert window.workspace.result is weibull
    assert window.workspace.complete


def test_unsaved_work_survives_cancel_and_a_failed_save(motors, window, answers, tmp_path):
    assert not window.close()  # Cancel
    answers.choices.append("save")
    assert not window.close()  # Cancel in the file dialog
    answers.choices.append("save")
    answers.paths.append(tmp_path / "no such folder" / "a.altproj")
    motors.press("Ctrl+N")
    assert len(answers.errors) == 1
    assert len(window.document.sheet) == 40
    assert window.isWindowModified()


def test_a_damaged_project_leaves_the_open_one_alone(motors, window, answers, tmp_path):
    damaged = tmp_path / "damaged.altproj"
    damaged.write_text('{"format": ', encoding="utf-8")
    answers.choices.append("discard")
    window.files.open(damaged)
    motors.wait(lambda: answers.errors)
    assert window.document.path is None
    assert window.workspace.complete


def test_a_result_that_differs_from_the_saved_one_is_pointed_out(motors, window, tmp_path):
    path = tmp_path / "motors.altproj"
    window.document.save(path)
    text = path.read_text(encoding="utf-8")
    estimate = repr(window.workspace.result.life[0].estimate)
    for saved, differs in ((estimate, False), ("30000.0", True)):
        path.write_text(text.replace(estimate, saved), encoding="utf-8")
        window.files.close()
        window.files.open(path)
        motors.wait(lambda: window.workspace.complete)
        assert window.view.note.isVisible() == differs
    assert "30,000" in window.view.note.text()


def test_a_dropped_file_is_imported(user, window):
    def accept():
        user.dialog(ImportDialog).accept()

    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(EXAMPLES["ifluid"].path))])
    window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
    QTimer.singleShot(10, accept)
    user.wait(lambda: window.has_project)
    assert (window.document.title, window.document.table().units) == ("ifluid", 41)


def test_the_grid_takes_no_keys_while_it_is_out_of_sight(motors, window):
    before = window.document.sheet
    for keys in ("Del", "Ctrl+-", "Ctrl+K"):
        motors.press(keys)
    assert window.document.sheet is before


def test_an_unexpected_exception_is_logged_and_shown_once(motors, window, answers, caplog):
    hook, sys.excepthook = sys.excepthook, crash.Reporter()
    try:
        for _ in range(3):
            QTimer.singleShot(0, lambda: 1 / 0)
        motors.wait(lambda: answers.errors)
    finally:
        sys.excepthook = hook
    assert len(answers.errors) == 1
    assert "ZeroDivisionError" in answers.errors[0]
    assert "ZeroDivisionError" in caplog.text
    assert window.workspace.complete


def test_the_theme_and_the_size_are_remembered(window):
    window.menus.commands["theme_dark"].trigger()
    window.resize(780, 590)
    window.close()
    theme.apply("light")
    again = MainWindow()
    assert theme.is_dark()
    assert again.height() == 590
    again.close()
    again.deleteLater()


def test_every_page_fits_a_small_screen_and_has_its_help(motors, window):
    for key in ("data", *(page.key for page in PAGES)):
        window.view.show_page(key)
        motors.press("F1")
        manual = motors.dialog(HelpWindow)
        assert manual.page == window.view.help_page.partition("#")[0]
        title = (MANUAL / f"{manual.page}.md").read_text(encoding="utf-8").splitlines()[0]
        assert manual.browser.toPlainText().startswith(title.strip("# "))
        manual.close()
        needed = window.minimumSizeHint()
        assert needed.width() <= 1366 - 16
        assert needed.height() <= 768 - 88  # less the title bar and a task bar


def test_the_manual_can_be_searched(user):
    user.press("F1")
    manual = user.dialog(HelpWindow)
    user.type(manual.search, "pyinstaller builds only")
    assert manual.page == "install"
    assert manual.browser.textCursor().selectedText() == "PyInstaller builds only"


@pytest.mark.parametrize("taken", ["Ctrl+S", "F5"])
def test_a_half_typed_cell_counts_for_a_command(motors, window, answers, tmp_path, qtbot, taken):
    answers.paths.append(tmp_path / "a.altproj")
    window.view.show_page("data")
    grid = window.view.data_page.view
    grid.go_to(10, 1)
    qtbot.keyClick(grid, "7")
    motors.press(taken)
    assert window.document.sheet.columns[1].cells[10] == "7"


def test_a_planned_test_starts_without_a_question_only_where_nothing_is_lost(window, answers):
    window.files.new()
    window.document.set_planning("title = 'Next test'")
    for stress, questions in ((80, 0), (90, 1)):
        window.workspace.start_test(Sheet.of({"stress": [stress]}), None, Settings())
        assert len(answers.questions) == questions
        assert window.document.sheet.columns[0].cells == ("80",)
    assert window.document.project.planning == "title = 'Next test'"


def test_the_desktop_entry_quotes_its_paths():
    assert 'Exec="/opt/ALT 100%%/\\\\$x" %f\n' in desktop_entry(["/opt/ALT 100%/$x"])


def test_an_attached_section_goes_with_its_result(motors, window):
    workspace, section = window.workspace, Section("extra", "Extra", ())
    workspace.attach("extra", section)
    assert workspace.attached == (section,)
    workspace.adopt(replace(workspace.result.model, distribution="lognormal"))
    motors.result()
    assert workspace.attached == ()
