import gc
import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QLocale, QSettings, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QWizard

from altcore.bundled import RESOURCES
from altcore.messages import Notice
from altcore.reporting.elements import (
    Axis,
    Facts,
    Gallery,
    Paragraph,
    Plot,
    Report,
    Section,
    Series,
    Table,
)
from altcore.spec import Settings
from altgui.runtime.folders import HOME_VARIABLE
from altgui.runtime.worker import Worker
from altgui.shell.start_page import Tile
from altgui.ui import dialogs, theme
from altgui.wizard.wizard import ModelWizard

PATIENCE = 120_000  # milliseconds; only a hang takes this long


@dataclass
class Answers:
    """Stands where the user would: records each message, and gives the queued replies."""

    errors: list = field(default_factory=list)
    infos: list = field(default_factory=list)
    questions: list = field(default_factory=list)
    choices: list = field(default_factory=list)
    paths: list = field(default_factory=list)

    def choose(self, _parent, _title, text, _choices):
        self.questions.append(text)
        return self.choices.pop(0) if self.choices else None

    def path(self, *_):
        return self.paths.pop(0) if self.paths else None


@pytest.fixture(autouse=True)
def answers(monkeypatch):
    answers = Answers()
    monkeypatch.setattr(dialogs, "show_error", lambda _, __, text: answers.errors.append(text))
    monkeypatch.setattr(dialogs, "show_info", lambda _, __, text: answers.infos.append(text))
    for name in ("ask", "ask_text"):
        monkeypatch.setattr(dialogs, name, answers.choose)
    for name in ("open_path", "save_path", "folder_path"):
        monkeypatch.setattr(dialogs, name, answers.path)
    return answers


@pytest.fixture(autouse=True)
def own_profile(qapp, tmp_path_factory, monkeypatch):
    """Each test is a new user, with no settings, autosaves or log."""
    home = tmp_path_factory.mktemp("profile")
    monkeypatch.setenv(HOME_VARIABLE, str(home))
    qapp.setOrganizationName("alt-workbench")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home))
    QLocale.setDefault(QLocale.c())
    if theme.is_dark() or not qapp.styleSheet():
        theme.apply("light")
    yield home
    # A Worker turns automatic collection off; leave no widget for another test's threads.
    if not gc.isenabled():
        gc.collect()
        gc.enable()


@pytest.fixture
def worker(qtbot):
    worker = Worker()
    yield worker
    worker.shutdown()


@pytest.fixture
def window(qtbot, answers):
    from altgui.shell.window import MainWindow

    window = MainWindow()
    window.resize(1366, 720)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    yield window
    answers.choices[:] = ["discard"]
    assert window.close()
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def workspace(window):
    return window.workspace


class User:
    """Works the window with mouse and keyboard."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    def click(self, widget):
        assert widget.isVisible()
        assert widget.isEnabled()
        # Near the left end, where a check box has its box.
        self.qtbot.mouseClick(
            widget, Qt.LeftButton, pos=widget.rect().adjusted(8, 8, 0, 0).topLeft()
        )

    def click_tile(self, title):
        QApplication.processEvents()  # new tiles show on the next turn of the event loop
        tiles = self.window.start_page.findChildren(Tile)
        self.click(next(t for t in tiles if t.accessibleName() == title and t.isVisible()))

    def press(self, keys):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        self.qtbot.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))

    def type(self, field, text):
        assert field.isVisible()
        field.clear()
        self.qtbot.keyClicks(field, text)

    def choose(self, box, text):
        assert box.isVisible()
        index = box.findText(text, Qt.MatchStartsWith)
        assert index >= 0, text
        box.setCurrentIndex(index)

    def edit_cell(self, row, column, text):
        self.window.view.show_page("data")
        model = self.window.view.data_page.model
        assert model.setData(model.index(row, column), text)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.click_tile("Paste")

    def paste_example(self, name):
        rows = (RESOURCES / "examples" / f"{name}.csv").read_text(encoding="utf-8")
        self.paste(rows.replace(",", "\t"))

    def dialog(self, kind):
        def shown():
            return [d for d in self.window.findChildren(kind) if d.isVisible()]

        self.wait(shown)
        return shown()[0]

    def open_wizard(self):
        self.click(self.window.bar.model_button)
        return self.dialog(ModelWizard)

    def go_on_to(self, name):
        """Press Next until that page, and give it."""
        wizard = self.dialog(ModelWizard)
        while wizard.step.name != name:
            assert wizard.step.fault.text() == ""
            self.click(wizard.button(QWizard.NextButton))
        return wizard.step

    def can_go_on(self):
        wizard = self.dialog(ModelWizard)
        return any(wizard.button(b).isEnabled() for b in (QWizard.NextButton, QWizard.FinishButton))

    def finish(self):
        self.go_on_to("Summary")
        self.click(self.dialog(ModelWizard).button(QWizard.FinishButton))
        return self.result()

    def result(self):
        workspace = self.window.workspace
        self.wait(lambda: not workspace.running)
        assert workspace.error == ""
        assert workspace.complete
        return workspace.result

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def content_of(self, key):
        """A page is built in steps, once it is on show."""
        host = self.window.view.hosts[key]
        self.wait(lambda: host.content is not None)
        return host.content

    def page(self, key):
        self.window.view.show_page(key)
        return self.content_of(key)

    @property
    def results_view(self):
        return self.content_of("results")


@pytest.fixture
def user(qtbot, window):
    return User(qtbot, window)


@pytest.fixture(scope="session")
def reference():
    """For each data file, its first reference fit."""
    files = sorted((Path(__file__).parents[1] / "reference").glob("reference*.json"))
    cases = [case for path in files for case in json.loads(path.read_text(encoding="utf-8"))]
    return {Path(case["data"]).stem: case for case in reversed(cases) if "data" in case}


@pytest.fixture
def motors(user):
    """The motor example, with a quick result on show."""
    user.click_tile("Motor insulation")
    window = user.window
    window.workspace.adopt(window.document.analysis.model, Settings(interval="wald"))
    user.result()
    return user


@pytest.fixture
def banded():
    """A band over the middle half of the plot, and a point above it."""

    def make(unit=1.0):
        x = np.array([0.0, 10.0]) * unit
        series = (
            Series("band", "<b>x</b>", x, lower=np.full(2, 0.25), upper=np.full(2, 0.75), colour=1),
            Series("points", "Seen", np.array([5.0 * unit]), np.array([0.9])),
        )
        across = Axis("Time (<i>h</i>)", limits=(0, 10 * unit))
        return Plot("banded", "A band", across, Axis("Reliability", limits=(0, 1)), series)

    return make


@pytest.fixture
def report(banded):
    causes = Table("causes", "Causes", ("Cause", "Life"), [("<b>x</b>", 22796.95), ("=1+1", 2.5)])
    first = (causes, banded(), Paragraph("Shape β, Fréchet, <u>plain</u>"), banded())
    second = (Facts("model", "Model", (("Kind", "<b>x</b>"),)), Gallery("g", "G", (banded(),) * 3))
    sections = (Section("life", "Life", first), Section("model", "R&D", second))
    warnings = (Notice("far", "Cause <b>x</b> is far."),)
    return Report("Motors", "It lasts <b>x</b>.", warnings, sections, "version 1, seed 7")
