"""A comparison and a check of the bounds stay with their project."""

from dataclasses import replace

from pypdf import PdfReader

from altcore.reading.reader import read_data
from altcore.reporting.elements import Report
from altcore.reporting.text import render_text
from altcore.spec import Settings
from altcore.storage.project import load_project, save_project
from altgui.report.command import report_command
from tests.support.command import altcore

PATIENCE = 120_000  # milliseconds; only a hang takes this long


def kept(workspace):
    """The model checks are not saved: they run by themselves after every fit."""
    return [section for section in workspace.attached if section.name != "checks"]


def shown(workspace):
    return {s.name: render_text(Report("", "", (), (s,))) for s in kept(workspace)}


def test_they_come_back_only_with_their_own_fit(qtbot, window, tmp_path, monkeypatch):
    workspace, document, path = window.workspace, window.document, tmp_path / "a.altproj"
    monkeypatch.setattr("altgui.checks.bounds_check._TESTS", (20,))

    def wait(condition):
        qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def page(key):
        window.view.show_page(key)
        wait(lambda: window.view.hosts[key].content)
        return window.view.hosts[key].content

    def reopen():
        document.reset()
        window.files.open(path)
        wait(lambda: workspace.complete and not workspace.running)

    window.files.open_example("imotor")
    workspace.adopt(document.analysis.model, Settings(interval="wald"))
    wait(lambda: workspace.complete)
    document.save(path)
    page("bounds").start()
    wait(lambda: not page("bounds").running)
    wait(lambda: page("compare").work and page("compare").work.finished)
    before, titles = shown(workspace), [section.title for section in kept(workspace)]
    assert set(before) == {"comparison", "bounds_check"} and document.dirty
    document.save()

    assert altcore("fit", path, "--save", path).status == 0
    reopen()
    assert shown(workspace) == before and not document.dirty
    assert page("bounds").view.section.name == "bounds_check"
    assert "saved with the project" in page("bounds").banner.text()
    workspace.adopt(document.analysis.model, Settings(interval="wald", confidence=0.9))
    wait(lambda: workspace.complete and not workspace.running)
    assert not shown(workspace)
    document.undo_stack.undo()
    assert len(document.analysis.sections) == 2
    assert report_command(path, tmp_path / "a.pdf") == 0
    text = " ".join(sheet.extract_text() for sheet in PdfReader(tmp_path / "a.pdf").pages)
    assert all(title in " ".join(text.split()) for title in titles)

    assert altcore("fit", path, "--confidence 0.9 --save", tmp_path / "b.altproj").status == 0
    assert not load_project(tmp_path / "b.altproj").analysis.sections
    project = load_project(path)  # as a script might edit it
    save_project(replace(project, sheet=replace(project.sheet, left_out=frozenset({12}))), path)
    reopen()
    assert not shown(workspace)


def test_no_output_of_the_window_replaces_an_input(window, tmp_path, answers):
    data = tmp_path / "life.csv"
    data.write_text("time\n5\n6\n9\n")
    read_data(data)
    window.files.open_example("imotor")
    answers.paths.append(data)
    assert not window.files.save_as()
    assert "data file that was read" in answers.errors[0]
    window.document.save(project := tmp_path / "a.altproj")
    assert report_command(project, tmp_path / ".." / tmp_path.name / project.name) == 2
    assert data.read_text() == "time\n5\n6\n9\n" and load_project(project).analysis.model
