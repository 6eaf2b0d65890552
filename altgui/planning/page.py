"""The Planning page: the test planner and the simulation study, on one model."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from altcore.messages import InputError
from altcore.planning.designs import design_of
from altcore.planning.experiment import Experiment, Planner, Study
from altcore.planning.planner.candidates import planning_truth
from altcore.planning.planner.run import plan_stages
from altcore.planning.sheets import NewTest, blank_test, simulated_test
from altcore.planning.study.run import study_stages, trials_of
from altcore.reporting.planning.plan import plan_report
from altcore.reporting.planning.study import study_report
from altcore.storage.checkpoint import Checkpoint, forget_old
from altcore.storage.experiment import bundled_experiments, experiment_text, parse_experiment
from altgui.planning.editor import ExperimentEditor
from altgui.planning.run_panel import RunPanel
from altgui.project.workspace import Workspace
from altgui.runtime.folders import data_folder
from altgui.ui.layouts import stacked
from altgui.ui.widgets import button, combo, refill, tooltip

_FIRST_EXAMPLE = "insulation_plan"
_AN_EXAMPLE = (
    "The forms hold an example. Type over it, or start from a fit or a file; then go on to the "
    "Test planner."
)
_PLANNER_HINT = (
    "From the model and its planning values, the planner finds the test that gives the most "
    "precise life in use, sets it beside the usual plans, and checks each by simulation."
)
_STUDY_HINT = (
    "A study runs each design many times over, with the values as the truth, and shows how far "
    "the estimates fall from it and how often the bounds hold."
)
_RUN, _RESUME = "Run the study", "Resume the study"


class PlanningPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document = workspace, workspace.document
        self._checkpoint: Checkpoint | None = None
        self._stored: str | None = None

    def building(self) -> Iterator[None]:
        workspace = self._workspace
        self.editor = editor = ExperimentEditor(workspace, "planning")
        stacked(self, editor)
        yield from editor.building()
        self.planner = RunPanel(workspace, "plan", editor.planner, "Find the plan", _PLANNER_HINT)
        yield
        editor.tabs.insertTab(1, self.planner, "Test planner")
        yield
        self.study = RunPanel(workspace, "study", editor.study, _RUN, _STUDY_HINT)
        yield
        editor.tabs.addTab(self.study, "Simulation study")
        yield
        self._add_buttons()
        editor.changed.connect(self._store)
        editor.sources.loaded.connect(self._show_loaded)
        self.planner.run_requested.connect(self._plan)
        self.planner.state_changed.connect(self._offer_plans)
        self.study.run_requested.connect(self._run_study)
        self.study.state_changed.connect(self._offer_to_resume)
        self._document.replaced.connect(self._restore)
        self._restore()
        forget_old(data_folder() / "studies")
        yield from editor.filling()

    def _add_buttons(self) -> None:
        self.plans = combo({}, "Plan for the data sheet")
        self.plans.setSizeAdjustPolicy(self.plans.SizeAdjustPolicy.AdjustToContents)
        self.sheet = button("Make its data sheet", self._sheet_of_plan)
        self.sheet.setToolTip(tooltip("Start a test with a blank sheet, its model and its plans."))
        self.to_designs = button("Copy to Designs", self._copy_plans)
        for place, widget in enumerate((self.plans, self.sheet, self.to_designs), 2):
            self.planner.actions_row.insertWidget(place, widget)
        make, row = self.editor.make_test, self.editor.designs.buttons.layout()
        self.simulate = button("Simulate data", lambda: make(simulated_test, self._start_test))
        self.blank = button("Make a blank data sheet", lambda: make(blank_test, self._start_test))
        assert row is not None
        row.addWidget(self.simulate)
        row.addWidget(self.blank)

    def export(self, kind: str) -> bool:
        """Export the results on show as "pdf", "xlsx" or "csv", if there are any."""
        panel = self.editor.tabs.currentWidget()
        return isinstance(panel, RunPanel) and panel.export(kind)

    def run(self) -> bool:
        """Run the plan or the study, unless the user must mean the analysis of the data."""
        tabs = self.editor.tabs
        panel = tabs.currentWidget()
        if not isinstance(panel, RunPanel):
            if not self._document.sheet.is_empty:
                return False
            panel = self.study if panel is self.editor.designs else self.planner
            tabs.setCurrentWidget(panel)
        panel.run.click()
        return True

    def _show_loaded(self, experiment: Experiment) -> None:
        """Results of what was there before would pass for those of the new title."""
        self.planner.clear()
        self.study.clear()
        if experiment.planner or experiment.designs:
            self.editor.tabs.setCurrentWidget(self.planner if experiment.planner else self.study)
        self.editor.banner.show_message(experiment.description, "info")

    def _restore(self) -> None:
        """A test that was started from here keeps the same planning, and so its results."""
        text = self._document.project.planning
        if text == self._stored and text:
            return
        self._stored, note, kind = text, "" if text else _AN_EXAMPLE, "info"
        experiment = replace(bundled_experiments()[_FIRST_EXAMPLE], title="", description="")
        try:
            experiment = parse_experiment(text) if text else experiment
        except InputError as error:
            note, kind = f"The project’s planning could not be read. {error} {_AN_EXAMPLE}", "error"
        self.planner.clear()
        self.study.clear()
        self.editor.stop()
        self.editor.sources.forget()
        self.editor.put(experiment)
        self.editor.tabs.setCurrentIndex(0)
        self.editor.banner.show_message(note, kind)
        self._offer_to_resume()

    def _store(self) -> None:
        editor = self.editor
        self._stored = experiment_text(editor.experiment)
        self._document.set_planning(self._stored)
        for panel, inputs, other in (
            (self.planner, self._planner_inputs(), editor.study),
            (self.study, self._study_inputs(), editor.planner),
        ):
            unused = {other} if inputs.designs else {other, editor.designs}
            unread = editor.faults.keys() - unused
            panel.compare(None if unread else inputs)

    @property
    def _plans_a_design(self) -> bool:
        return self.editor.planner.kind["kind"] == "progressive"

    def _planner_inputs(self) -> Experiment:
        editor = self.editor
        experiment = editor.experiment if self._plans_a_design else editor.for_values()
        return replace(experiment, study=Study(), planner=experiment.planner or Planner())

    def _study_inputs(self) -> Experiment:
        return replace(self.editor.experiment, planner=None)

    def _plan(self) -> None:
        self.editor.settle()
        inputs, editor = self._planner_inputs(), self.editor
        designs = self._plans_a_design
        if editor.checked([editor.planner], lambda _: planning_truth(inputs), designs=designs):
            self._store()
            editor.banner.show_message("")
            self.planner.start(inputs, lambda: plan_stages(inputs), plan_report, "Planning")

    def _run_study(self) -> None:
        self.editor.settle()
        inputs = self._study_inputs()
        if self.editor.checked([self.editor.study], trials_of):
            self._store()
            self.editor.banner.show_message("")
            self._checkpoint = store = _checkpoint_of(inputs)
            self.study.start(
                inputs,
                lambda: study_stages(inputs, store=store),
                study_report,
                "Starting the study",
            )

    def _offer_to_resume(self) -> None:
        panel, inputs = self.study, self._study_inputs()
        partial = panel.usable and panel.result.tests < panel.result.planned
        saved = not panel.usable and not panel.running and _checkpoint_of(inputs).path.exists()
        panel.run.setText(_RESUME if partial or saved else _RUN)
        if panel.running and self._checkpoint and self._checkpoint.fault:
            panel.fault.show_message(self._checkpoint.fault)

    def _offer_plans(self) -> None:
        result = self.planner.result
        refill(self.plans, dict(enumerate(plan.name for plan in result.plans)) if result else {})
        for widget in (self.plans, self.sheet, self.to_designs):
            widget.setVisible(self.planner.usable)

    def _sheet_of_plan(self) -> None:
        planned, index = self.planner.result.as_designs(), self.plans.currentIndex()
        self._workspace.worker.call(
            "planning-sheet",
            lambda: blank_test(planned, index),
            self._start_test,
            title="Making the data sheet",
        )

    def _start_test(self, test: NewTest) -> None:
        self._workspace.start_test(test.sheet, test.model, test.settings)

    def _copy_plans(self) -> None:
        """After the designs that are there, in place of any of the same name."""
        editor = self.editor
        if editor.faults:
            editor.checked(editor.faults, lambda _: None)
            return
        now = editor.experiment
        designs = dict(zip(now.design_names, now.designs, strict=True))
        designs |= {p.name: design_of(p.name, p.plans) for p in self.planner.result.plans}
        editor.put(replace(now, designs=tuple(designs.values())), editor.changed.emit)
        editor.tabs.setCurrentWidget(editor.designs)


def _checkpoint_of(inputs: Experiment) -> Checkpoint:
    return Checkpoint(data_folder() / "studies", inputs)
