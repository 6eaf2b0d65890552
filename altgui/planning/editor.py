"""An experiment as forms on tabs, kept in step with one another."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from altcore.messages import InputError
from altcore.planning.designs import DesignError
from altcore.planning.drafts import check_all, draft_model, draft_truth
from altcore.planning.experiment import Experiment
from altcore.planning.sheets import NewTest
from altcore.planning.truth import in_paper_terms, settling, truth_of
from altcore.reporting.planning.assumptions import values_in_words
from altgui.planning.designs_form import DesignsForm
from altgui.planning.method_forms import PlannerForm, StudyForm
from altgui.planning.model_form import ModelForm
from altgui.planning.sources import Sources
from altgui.planning.values_form import ValuesForm
from altgui.project.workspace import Workspace
from altgui.runtime.steps import Steps, finish
from altgui.ui import fields
from altgui.ui.fields import Fields
from altgui.ui.layouts import beside, stacked
from altgui.ui.tab_order import order_tabs
from altgui.ui.widgets import Banner, scrolling

_LONGEST_UNIT = 12  # characters; more would widen the forms


class Naming(Fields):
    def __init__(self) -> None:
        words = {key: fields.text(key.capitalize(), "optional") for key in ("title", "description")}
        super().__init__(words | {"seed": fields.count("Seed", minimum=0)}, {"seed": 70})

    def update_of(self, experiment: Experiment) -> Experiment:
        return replace(experiment, **self.read())


class ExperimentEditor(QWidget):
    """It makes the forms for the study and the planner, and leaves its owner to place them."""

    changed = Signal()  # by the user, or by `load`

    def __init__(self, workspace: Workspace, lane: str) -> None:
        super().__init__()
        self._worker, self._lane, self._busy = workspace.worker, lane, False
        self._workspace, self._steps = workspace, Steps(self)
        self.experiment = Experiment()  # each form's last state that could be read
        self.faults: dict[QWidget, str] = {}

    def building(self) -> Iterator[None]:
        """To be run before anything else."""
        self.naming, self.sources = Naming(), Sources(self, self._workspace)
        top = beside(self.naming, self.sources, stretch=False)
        top.setContentsMargins(12, 8, 12, 0)
        self.tabs, self.banner = QTabWidget(documentMode=True), Banner("error")
        self.tabs.setAccessibleName("Steps of planning")
        stacked(self, top, self.banner).addWidget(self.tabs, 1)
        yield
        self._model_tab, self.model = QWidget(), ModelForm()
        both = QHBoxLayout(self._model_tab)
        both.setContentsMargins(12, 12, 12, 12)
        both.setSpacing(28)
        self.tabs.addTab(scrolling(self._model_tab), "Model and values")
        both.addWidget(self.model, 6)
        yield from self.model.building()
        self.values, self.designs = ValuesForm(), DesignsForm()
        both.addWidget(self.values, 5)
        self.tabs.addTab(self.designs, "Designs")
        yield
        self.study = StudyForm()
        yield
        self.planner = PlannerForm()
        self._forms: tuple[Any, ...] = (
            self.model,
            self.values,
            self.designs,
            self.study,
            self.planner,
        )
        for part in (self.naming, *self._forms):
            part.edited.connect(self._edited)
        self.values.terms_changed.connect(self._change_terms)
        yield

    def put(self, experiment: Experiment, then: Callable[[], object] = lambda: None) -> None:
        """Without a signal. The forms are slow to fill, so they follow in steps."""
        self.experiment, self.faults = experiment, {}
        self.banner.show_message("")
        self._steps.start(self._putting(experiment, then))

    def _putting(self, experiment: Experiment, then: Callable[[], object]) -> Iterator[None]:
        self.designs.buttons.setEnabled(False)  # or a design could be removed while it is filled
        self.naming.put(vars(experiment))
        self.designs.clear()
        yield from self.model.putting(experiment)
        yield
        self._share_captions()
        for form in (self.values, self.study, self.planner):
            yield
            form.put(experiment)
        yield from self.designs.putting(experiment)
        self.values.paper.setChecked(False)
        with suppress(InputError):
            self.values.paper.setChecked(in_paper_terms(experiment, draft_model(experiment)))
        yield from self._refreshing()
        self.designs.buttons.setEnabled(True)
        then()

    def restore(self, experiment: Experiment) -> None:
        """What the forms held earlier, and so can hold again, faulty or not."""
        self.put(experiment, self.changed.emit)

    def filling(self) -> Iterator[None]:
        """The steps that are left of filling the forms."""
        return self._steps.remaining()

    def settle(self) -> None:
        """Finish filling the forms now."""
        self._steps.finish()

    def load(self, experiment: Experiment) -> None:
        """Refuses a faulty experiment that the forms could show only by changing it."""
        before = self.experiment
        with suppress(InputError):
            experiment = _with_proper_names(experiment)
        try:
            check_all(experiment)
        except InputError:
            self.put(experiment)
            self.settle()
            if self.faults or self.experiment != experiment:
                self.put(before)
                raise
        else:
            self.put(experiment, self.changed.emit)
        self.changed.emit()

    def _edited(self) -> None:
        if self._busy or self._steps.running:
            return
        self._busy = True
        try:
            self._share_captions()
            finish(self._refreshing())
        finally:
            self._busy = False
        self.banner.show_message("")
        self.changed.emit()

    def _share_captions(self) -> None:
        for form in (self.values, self.designs, self.planner):
            form.set_stresses(self.model.stress_captions())
        time_unit = self.model.outline.time_unit[:_LONGEST_UNIT]
        self.planner.fields.show_unit("duration", time_unit)
        self.study.figures.show_unit("at", time_unit)

    def _refreshing(self) -> Iterator[None]:
        self.planner.set_designs(self.designs.names)
        self._read()
        yield
        self._list_parameters()
        yield
        self._read()
        self._summarise()
        for holder in (self._model_tab, self.study, self.planner):
            order_tabs(holder)
        if 0 <= (index := self.designs.tabs.currentIndex()) < len(self.designs.editors):
            order_tabs(self.designs.editors[index].body)

    def _read(self) -> None:
        readers = {self.naming: self.naming.update_of} | {form: form.read for form in self._forms}
        self.faults = {}
        for form, read in readers.items():
            try:
                self.experiment = read(self.experiment)
            except InputError as error:
                self.faults[form] = str(error)

    def for_values(self) -> Experiment:
        """Designs are left out unless the values depend on them, so that a draft is no obstacle."""
        bare = replace(self.experiment, designs=())
        if not self.values.paper.isChecked():
            with suppress(InputError):
                draft_model(bare)
                return bare
        return self.experiment

    def _list_parameters(self) -> None:
        """Where the model cannot be made out, the rows stay as they are."""
        values, designed = self.values, False
        with suppress(InputError):
            designed = bool(
                self.experiment.designs and draft_model(self.experiment).paper_parameters
            )
            values.paper.setChecked(designed and values.paper.isChecked())
        values.paper.setVisible(designed or values.paper.isChecked())
        with suppress(InputError):
            model = draft_model(self.for_values())
            given = (*self.experiment.values, *self.experiment.model.fixed)
            listed = settling(model, paper=values.paper.isChecked(), first=given)
            captions = {p.name: p.label for p in listed}
            values.values.set_captions(captions)
            free = {n: c for n, c in captions.items() if n not in self.experiment.model.fixed}
            known = {p.name: p.label for p in model.paper_parameters + model.parameters}
            self.study.set_parameters(free, known | self._paper_labels())

    def _paper_labels(self) -> dict[str, str]:
        with suppress(InputError):
            return {p.name: p.label for p in draft_model(self.experiment).paper_parameters}
        return {}

    def _change_terms(self, paper: bool) -> None:
        """Complete values are converted; any others are left to be typed afresh."""
        with suppress(InputError):
            truth = draft_truth(self.experiment)
            converted = truth.named(settling(truth.model, paper=paper))
            rounded = {name: float(f"{value:.12g}") for name, value in converted.items()}
            self._busy = True
            self.values.put(replace(self.experiment, values=rounded, lives=()))
            self._busy = False
        self._edited()

    def _summarise(self) -> None:
        summary, experiment = self.values.summary, self.for_values()
        fault = self.faults.get(self.model) or self.faults.get(self.values)
        if fault:
            self._worker.cancel(self._lane)
            summary.show_message(fault, "warning")
            return
        self._worker.call(
            self._lane,
            lambda: values_in_words(draft_truth(experiment)),
            partial(summary.show_message, kind="info"),
            on_error=partial(summary.show_message, kind="warning"),
        )

    def checked(
        self,
        also: Collection[QWidget],
        check: Callable[[Experiment], object],
        *,
        designs: bool = True,
    ) -> Experiment | None:
        """The experiment; or None, once the user has been shown what is wrong with it."""
        self.settle()
        experiment = self.experiment if designs else self.for_values()
        needed = [self.naming, self.model, self.values, *also]
        if designs or experiment.designs:
            needed.append(self.designs)
        try:
            for form in needed:
                if form in self.faults:
                    self._turn_to(form)
                    raise InputError(self.faults[form])
            try:
                draft_truth(experiment)
            except InputError as error:
                self._turn_to(self.designs if isinstance(error, DesignError) else self.model)
                raise
            check(experiment)
        except InputError as error:
            if isinstance(error, DesignError):
                self._turn_to(self.designs)
            self.banner.show_message(str(error), "error")
            return None
        return experiment

    def _turn_to(self, form: QWidget) -> None:
        for index in range(self.tabs.count()):
            page = self.tabs.widget(index)
            if page is not None and page.isAncestorOf(form):
                self.tabs.setCurrentIndex(index)

    def make_test(
        self, make: Callable[[Experiment, int], NewTest], then: Callable[[NewTest], object]
    ) -> None:
        """From the design on show."""
        self.settle()
        index = max(self.designs.tabs.currentIndex(), 0)
        experiment = self.checked((), lambda e: truth_of(e, index))
        if experiment is not None:
            self._worker.call(
                f"{self._lane}-sheet",
                lambda: make(experiment, index),
                then,
                on_error=partial(self.banner.show_message, kind="error"),
                title="Making the data sheet",
            )

    def stop(self) -> None:
        for lane in (self._lane, f"{self._lane}-sheet"):
            self._worker.cancel(lane)


def _with_proper_names(experiment: Experiment) -> Experiment:
    """A file may spell a parameter in any letter case; the forms know only its own name."""
    model = draft_model(experiment)

    def renamed(by_name: Any) -> dict[str, Any]:
        return {model.parameter(name).name: value for name, value in by_name.items()}

    return replace(
        experiment,
        values=renamed(experiment.values),
        model=replace(experiment.model, fixed=renamed(experiment.model.fixed)),
        study=replace(experiment.study, priors=renamed(experiment.study.priors)),
    )
