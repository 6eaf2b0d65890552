"""A seeded run of what an impatient user might do. pytest-qt fails it on any exception."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QApplication, QWizard

from altcore.data.checks import table_from_sheet
from altcore.spec import Settings
from altgui.shell.project_view import TITLES
from altgui.wizard.wizard import ModelWizard

ACTIONS = 2000
TEXTS = ("", "0", "1", "F", "S", "170", "190", "250.5", "4000", "1e9", "-3", "soon", "<b>", "=1+1")
WEIGHTS = {
    "edit": 14,
    "retime": 8,
    "grid_command": 6,
    "undo": 22,
    "redo": 6,
    "run": 10,
    "cancel": 5,
    "wait": 1.5,
    "turn": 12,
    "adopt": 3,
    "wizard": 1,
    "analyses": 5,
    "example": 3,
    "save": 2,
    "reopen": 2,
    "close": 1,
}


class Impatient:
    def __init__(self, user, answers, path):
        self.user, self.window, self.answers, self.path = user, user.window, answers, path
        self.rng = random.Random(2024)

    def act(self):
        self.answers.choices[:] = [self.rng.choice(["discard", "discard", "save", None])]
        self.answers.paths[:] = [self.path]
        name = self.rng.choices(list(WEIGHTS), list(WEIGHTS.values()))[0]
        getattr(self, name if self.window.has_project else "example")()
        QApplication.processEvents()
        for wizard in self.window.findChildren(ModelWizard):
            if wizard.isVisible():
                wizard.go_to(self.rng.randrange(len(wizard.steps)))
                wizard.button(QWizard.FinishButton).click()
                wizard.reject()

    def command(self, name):
        self.window.menus.commands[name].trigger()

    def set_cell(self, column, text):
        model = self.window.view.data_page.model
        model.setData(model.index(self.rng.randrange(40), column), text)

    def edit(self):
        self.set_cell(self.rng.randrange(5), self.rng.choice(TEXTS))

    def retime(self):
        self.set_cell(1, str(self.rng.randrange(1, 5000)))

    def grid_command(self):
        page = self.window.view.data_page
        self.window.view.show_page("data")
        page.view.go_to(self.rng.randrange(40), self.rng.randrange(3))
        names = ["insert_rows", "delete_rows", "leave_out", "sort_descending", "fill_down"]
        page.commands.named[self.rng.choice(names)].trigger()

    def undo(self):
        self.command("undo")

    def redo(self):
        self.command("redo")

    def run(self):
        self.command("run")

    def cancel(self):
        self.command("cancel")

    def wait(self):
        self.run()
        self.user.wait(lambda: not self.window.workspace.running)

    def turn(self):
        self.command(self.rng.choice(["results"] * len(TITLES) + list(TITLES)))

    def adopt(self):
        if model := self.window.document.analysis.model:
            distribution = self.rng.choice(["weibull", "lognormal", "exponential"])
            settings = Settings(interval=self.rng.choice(["wald", "auto"]), replicates=100)
            self.window.workspace.adopt(replace(model, distribution=distribution), settings)

    def wizard(self):
        self.command("model")

    def analyses(self):
        document = self.window.document
        select = self.rng.randrange(len(document.analyses))
        self.rng.choice(
            [
                document.add_analysis,
                lambda: document.select_analysis(select),
                lambda: document.rename_analysis(f"Analysis {self.rng.randrange(1, 4)}"),
                lambda: len(document.analyses) > 1 and document.remove_analysis(),
            ]
        )()

    def example(self):
        self.command(self.rng.choice(["example_imotor", "example_ifluid"]))
        document = self.window.document
        if document.analysis.settings.bayes and self.rng.random() < 0.9:
            quick = replace(document.analysis, settings=Settings(interval="wald"))
            document.reset(replace(document.project, analyses=(quick,), current=0))

    def save(self):
        self.command("save")

    def reopen(self):
        self.window.files.open(self.path)

    def close(self):
        self.command("close")


def state_of(window):
    """Checks that a result shown as current is that of the grid and the model, cell for cell."""
    result, host = window.workspace.result, window.view.hosts["results"]
    if result is None or host.content is None or not host.isVisible():
        assert host.content is None or not host.content.isVisible()
        return "none"
    assert host.content.report is window.workspace.report
    if host.content.stale:
        return "out of date"
    analysis, table = window.document.analysis, table_from_sheet(window.view.data_page.model.sheet)
    assert (result.model, result.settings) == (analysis.model, analysis.settings)
    assert result._table.levels == table.levels
    for name in ("level", "lower", "upper", "count", "removed"):
        assert np.array_equal(getattr(result._table, name), getattr(table, name))
    return "current"


def test_no_exception_and_no_old_result_shown_as_current(user, window, answers, tmp_path):
    window.resize(760, 300)  # most of the time would go to painting the grid
    impatient, states = Impatient(user, answers, tmp_path / "random.altproj"), Counter()
    for _ in range(ACTIONS):
        impatient.act()
        states[state_of(window)] += 1
    assert min(states["current"], states["out of date"]) >= 20, states
