"""The Demonstration page: a test that is to show a requirement, and the mission profile."""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from altcore.messages import InputError
from altcore.models.mechanisms import hints_for
from altcore.planning.demonstration.held_model import constants_of
from altcore.planning.demonstration.mission import mission_on_test
from altcore.planning.demonstration.plan import plan_demonstration
from altcore.planning.demonstration.request import Demonstration, Phase
from altcore.planning.demonstration.sheet import planned_test
from altcore.planning.experiment import Experiment
from altcore.reporting.elements import Report
from altcore.reporting.labels import Labels
from altcore.reporting.planning.demonstration import demonstration_report
from altcore.reporting.planning.mission import mission_report
from altcore.spec import Model, Stress
from altgui.planning.demonstration_forms import ConditionsForm, MissionForm, RequirementForm
from altgui.planning.model_form import ModelForm
from altgui.planning.run_panel import RunPanel
from altgui.project.workspace import Workspace
from altgui.runtime.steps import Steps
from altgui.ui.layouts import beside, stacked
from altgui.ui.tab_order import order_tabs
from altgui.ui.widgets import Banner, button, scrolling, tooltip

_PLAN_HINT = "Give two of the units, the time on test and the confidence, and find the third."
_MISSION_HINT = "Each phase of the mission is turned into the time on test that does as much harm."
_MISSION_WIDTH = 380
_BLANK = Demonstration(model=Model(time_unit="h"))
_EXAMPLE = Demonstration(
    model=Model(
        stresses=(Stress("arrhenius", 55, "C", "Temperature"),),
        fixed={"shape": 2, "activation_energy": 0.7},
        time_unit="h",
    ),
    test=(125,),
    mission=(Phase(60000, (40,)), Phase(25000, (65,)), Phase(2600, (95,))),
    reliability=0.99,
    at=87600,
    duration=2000,
    confidence=0.9,
)


class DemonstrationPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document = workspace, workspace.document
        self.request = _BLANK  # each form's last state that could be read
        self._faults: dict[QWidget, str] = {}
        self._busy = False
        self._mechanism: str | None = None
        self._steps = Steps(self)

    def building(self) -> Iterator[None]:
        workspace = self._workspace
        self.tabs, self.banner = QTabWidget(documentMode=True), Banner("error")
        self.tabs.setAccessibleName("Steps of a demonstration")
        stacked(self, self.banner).addWidget(self.tabs, 1)
        yield from self._building_first_tab()
        self.requirement = RequirementForm()
        yield
        self.plan = RunPanel(
            workspace, "demonstration", self.requirement, "Find the plan", _PLAN_HINT
        )
        yield
        self.tabs.addTab(self.plan, "Demonstration plan")
        self.phases = MissionForm()
        yield
        self.mission = RunPanel(workspace, "mission", self.phases, "Find the time", _MISSION_HINT)
        self.mission.setSizes([_MISSION_WIDTH, 2 * _MISSION_WIDTH])
        yield
        self.tabs.addTab(self.mission, "Mission profile")
        yield
        self.sheet = button("Make its data sheet", self._start_test)
        self.sheet.setToolTip(tooltip("Start this test, with its model and its settings."))
        self.plan.actions_row.insertWidget(2, self.sheet)
        self.plan_for_it = button("Plan a test for it", self._plan_for_mission)
        self.mission.actions_row.insertWidget(2, self.plan_for_it)
        for form in (self.model, self.conditions, self.requirement, self.phases):
            form.edited.connect(self._edited)
        self.plan.run_requested.connect(self._find_plan)
        self.mission.run_requested.connect(self._find_time)
        for panel in (self.plan, self.mission):
            panel.state_changed.connect(self._offer_next)
        self._document.replaced.connect(lambda: self._steps.soon(self._restore))
        self._restore()

    def _building_first_tab(self) -> Iterator[None]:
        self._model_tab = QWidget()
        row = QHBoxLayout(self._model_tab)
        row.setContentsMargins(12, 12, 12, 12)
        row.setSpacing(28)
        self.tabs.addTab(scrolling(self._model_tab), "Model and stresses")
        self.model = ModelForm(for_demonstration=True)
        row.addWidget(self.model, 6)
        yield from self.model.building()
        self.conditions, right = ConditionsForm(), QWidget()
        row.addWidget(right, 5)
        self.example = button("Fill in an example", self._show_example)
        self.onward = button("Next: the requirement", self._go_on, primary=True)
        stacked(right, self.conditions, beside(self.onward, self.example)).addStretch(1)
        yield

    def showEvent(self, event: QShowEvent) -> None:
        self._steps.finish()

    def export(self, kind: str) -> bool:
        """Export the results on show as "pdf" or "csv", if there are any."""
        panel = self.tabs.currentWidget()
        return isinstance(panel, RunPanel) and panel.export(kind)

    def run(self) -> bool:
        panel = self.tabs.currentWidget()
        if not isinstance(panel, RunPanel):
            panel = self.plan
            self.tabs.setCurrentWidget(panel)
        panel.run.click()
        return True

    def _restore(self) -> None:
        """A test that was started from here keeps its plan on show."""
        stored = self._document.project.demonstration
        if stored is not None and stored == self.request:
            return
        self.put(stored or _BLANK)
        self.example.setVisible(stored is None)
        self.plan.clear()
        self.mission.clear()
        self.tabs.setCurrentIndex(0)

    def put(self, request: Demonstration) -> None:
        self._busy, self.request = True, request
        self._mechanism = request.model.preset
        self.model.put(Experiment(model=request.model))
        self._share_captions()
        for form in (self.conditions, self.requirement, self.phases):
            form.put(request)
        self._refresh()
        self._busy = False

    def _show_example(self) -> None:
        self.put(_EXAMPLE)
        self._edited()

    def _edited(self) -> None:
        if self._busy:
            return
        self._busy = True
        try:
            self._follow_mechanism()
            self._refresh()
        finally:
            self._busy = False
        self.example.hide()  # or it could replace what was typed
        self._document.set_demonstration(self.request)
        self.plan.compare(None if self._faults_of(self.plan) else self._plan_inputs())
        self.mission.compare(None if self._faults_of(self.mission) else self._mission_inputs())

    def _follow_mechanism(self) -> None:
        """Another mechanism's stresses and constants would pass for those of the new one."""
        chosen = self.model.outline.preset
        if chosen and chosen != self._mechanism:
            self.conditions.forget_stresses()
            self.phases.forget_stresses()
        self._mechanism = chosen

    def _refresh(self) -> None:
        self.banner.show_message("")
        self._share_captions()
        outline = self.model.outline
        with suppress(InputError):  # until the model can be made out, its constants stay
            captions = {p.name: p.label for p in constants_of(outline)}
            self.conditions.constants.set_constants(captions, hints_for(outline))
        readers: dict[QWidget, Callable[[Demonstration], Demonstration]] = {
            self.model: self._read_model
        }
        readers |= {form: form.read for form in (self.conditions, self.requirement, self.phases)}
        self._faults = {}
        for form, read in readers.items():
            try:
                self.request = read(self.request)
            except InputError as error:
                self._faults[form] = str(error)
        for holder in (self._model_tab, self.phases):
            order_tabs(holder)

    def _read_model(self, request: Demonstration) -> Demonstration:
        return replace(request, model=self.model.read(Experiment(model=request.model)).model)

    def _share_captions(self) -> None:
        stresses, outline = self.model.stress_captions(), self.model.outline
        self.conditions.set_stresses(stresses)
        self.phases.set_captions([Labels(outline).time_axis, *stresses])
        self.requirement.show_unit(outline.time_unit[:12])

    def _plan_inputs(self) -> Demonstration:
        return self.request if self.request.over_mission else replace(self.request, mission=())

    def _mission_inputs(self) -> Demonstration:
        request = self.request
        return Demonstration(model=request.model, test=request.test, mission=request.mission)

    def _faults_of(self, panel: RunPanel) -> dict[QWidget, str]:
        needed: list[QWidget] = [self.model, self.conditions]
        if panel is self.plan:
            needed.append(self.requirement)
        if panel is self.mission or self.request.over_mission:
            needed.append(self.phases)
        return {form: self._faults[form] for form in needed if form in self._faults}

    def _go_on(self) -> None:
        self.tabs.setCurrentWidget(self.plan)

    def _find_plan(self) -> None:
        if not self._faults_of(self.plan) and (gap := self.requirement.first_gap()):
            self.banner.show_message(f"{gap}: enter a number.")
        else:
            self._start(self.plan, self._plan_inputs(), plan_demonstration, demonstration_report)

    def _find_time(self) -> None:
        self._start(self.mission, self._mission_inputs(), mission_on_test, mission_report)

    def _start(
        self,
        panel: RunPanel,
        inputs: Demonstration,
        work: Callable[[Demonstration], Any],
        report: Callable[[Any], Report],
    ) -> None:
        for form, fault in self._faults_of(panel).items():
            pages = map(self.tabs.widget, range(self.tabs.count()))
            self.tabs.setCurrentWidget(next(p for p in pages if p and p.isAncestorOf(form)))
            self.banner.show_message(fault)
            return

        def stages() -> Generator[Any, None, None]:
            yield work(inputs)

        panel.start(inputs, stages, report, "Working it out")

    def _offer_next(self) -> None:
        self.sheet.setVisible(self.plan.usable)
        self.plan_for_it.setVisible(self.mission.usable)

    def _plan_for_mission(self) -> None:
        self.requirement.requirement.put({"over_mission": True})
        self._go_on()

    def _start_test(self) -> None:
        try:
            test = planned_test(self.plan.result)
        except InputError as error:
            self.plan.fault.show_message(str(error))
        else:
            self._workspace.start_test(test.sheet, test.model, test.settings)
