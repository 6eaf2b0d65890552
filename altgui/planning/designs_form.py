"""The form for designs: the levels of each, with their units and censoring plans."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTabWidget

from altcore.data.plans import PLAN_FIELDS, PLAN_KINDS
from altcore.data.profiles import Profile
from altcore.limits import MAX_DESIGN_LEVELS, MAX_DESIGNS
from altcore.messages import InputError
from altcore.planning.designs import within
from altcore.planning.experiment import Design, DesignLevel, Experiment
from altcore.planning.schemes import SCHEMES
from altgui.planning.rows import Row, RowList
from altgui.runtime.steps import finish
from altgui.ui import fields
from altgui.ui.fields import Fields, FormField, Part, StressValues
from altgui.ui.layouts import beside, remove, stacked
from altgui.ui.widgets import button, card, combo, label, narrow, scrolling, tooltip

_HISTORIES = {"constant": "Constant", "ramp": "Ramp from 0", "profile": "Steps or profile"}
_INTRODUCTION = (
    "A design is one way to run the test. A study sets its designs side by side, and any design "
    "can give simulated data or a blank data sheet."
)
_NONE_YET = "No design yet. Add one, or find a plan in the Test planner and copy it here."


def _scheme() -> FormField:
    box = narrow(combo(SCHEMES, "Removal scheme"), 8)
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setToolTip(tooltip("Choose one, or type it out: 10, 0*4, 10, where 0*4 is four zeros."))
    keys = {words: key for key, words in SCHEMES.items()}
    return FormField(
        "Removals",
        box,
        lambda: keys.get(box.currentText(), box.currentText().strip()),
        lambda scheme: box.setEditText(SCHEMES.get(scheme or "last", scheme)),
    )


class LevelRow(Row):
    def __init__(self, captions: Sequence[str]) -> None:
        super().__init__()
        self._captions = list(captions)
        self.history = Fields(
            {
                "history": fields.choice("Stress is", _HISTORIES),
                "ramp_rate": fields.number("Ramp rate", above=0),
            },
            {"history": 125, "ramp_rate": 90},
        )
        self.stress = StressValues("")
        self.plan = Fields(
            {
                "units": fields.count("Units, n"),
                "kind": fields.choice(
                    "Censoring plan", {k: w.split(":")[0] for k, w in PLAN_KINDS.items()}
                ),
                "failures": fields.count("Failures, m", optional=True),
                "scheme": _scheme(),
                "removal_probability": fields.number("Removal probability", minimum=0, maximum=1),
                "stop_time": fields.number("Stop time", above=0),
                "inspections": fields.numbers("Inspection times", above=0),
                "entry": fields.number("Entry age", minimum=0, optional=True, placeholder="new"),
            },
            {"units": 65, "kind": 235, "failures": 65, "scheme": 165, "removal_probability": 90}
            | {"stop_time": 80, "inspections": 240, "entry": 70},
        )
        self.profile = Fields(
            {
                "name": fields.text("Profile’s name"),
                "starts": fields.numbers("Start of each segment", placeholder="0, 100, 200"),
                "stresses": fields.numbers("Stress at each start"),
                "rates": fields.numbers("Rate of rise in each", optional=True, placeholder="none"),
            },
            {"name": 125},
        )
        frame = card()
        stacked(self, frame)
        column, top, bottom = stacked(frame, margin=8), QHBoxLayout(), QHBoxLayout()
        column.addLayout(top)
        for part in (self.history, self.stress):
            top.addWidget(part, alignment=Qt.AlignmentFlag.AlignBottom)
        top.addStretch(1)
        top.addWidget(self.remover, alignment=Qt.AlignmentFlag.AlignBottom)
        column.addWidget(self.profile)
        column.addLayout(bottom)
        bottom.addWidget(self.plan)
        bottom.addStretch(1)
        for part in (self.history, self.stress, self.plan, self.profile):
            part.edited.connect(self._edited)
        self.plan.put({"kind": "type-1"})

    def set_stresses(self, captions: Sequence[str]) -> None:
        self._captions = list(captions)
        history = self.history["history"] if captions else "constant"
        shown = {"history": bool(captions), "ramp_rate": history == "ramp"}
        self.history.only(key for key, is_shown in shown.items() if is_shown)
        # A ramp or a profile stands for the first stress.
        self.stress.set_captions(self._captions if history == "constant" else self._captions[1:])
        self.profile.setVisible(history == "profile")
        self.plan.only(("units", "kind", *PLAN_FIELDS[self.plan["kind"]], "entry"))

    def _edited(self) -> None:
        self.set_stresses(self._captions)
        self.edited.emit()

    def read(self) -> DesignLevel:
        history, plan = self.history.read(), self.plan.read()
        profile = Profile(**self.profile.read()) if history.get("history") == "profile" else None
        kind = plan.pop("kind")
        plan["whichever_later"] = kind == "hybrid-2"
        group = DesignLevel(
            stress=self.stress.read(), ramp_rate=history.get("ramp_rate"), profile=profile, **plan
        )
        if group.kind != kind:
            raise InputError("give m and the removals." if "scheme" in plan else "give m.")
        return group

    def put(self, value: DesignLevel) -> None:
        varying = "profile" if value.profile else "constant"
        history = "ramp" if value.ramp_rate is not None else varying
        self.history.put({"history": history, "ramp_rate": value.ramp_rate})
        self.stress.put(value.stress)
        self.plan.put(vars(value) | {"kind": value.kind})
        if profile := value.profile:
            self.profile.put(vars(profile) | {"rates": profile.rates * any(profile.rates)})


class DesignEditor(Part):
    def __init__(self, captions: Sequence[str]) -> None:
        super().__init__()
        self._captions = list(captions)
        self.name = Fields({"name": fields.text("Name")})
        self.name.setMaximumWidth(400)
        self.levels = RowList("level", self._new_level, MAX_DESIGN_LEVELS)
        self.body = Part()
        stacked(self.body, self.name, self.levels, margin=10).addStretch(1)
        stacked(self, scrolling(self.body))
        self.name.edited.connect(self.edited)
        self.levels.edited.connect(self.edited)

    def _new_level(self) -> LevelRow:
        """It starts as the one above, less its stress."""
        row = LevelRow(self._captions)
        with suppress(InputError, IndexError):
            row.put(replace(self.levels.rows[-1].read(), stress=()))
        return row

    def set_stresses(self, captions: Sequence[str]) -> None:
        self._captions = list(captions)
        for row in self.levels.rows:
            row.set_stresses(captions)

    def read(self) -> Design:
        return Design(name=self.name["name"], levels=self.levels.read())

    def putting(self, design: Design) -> Iterator[None]:
        self.name.put(vars(design))
        yield from self.levels.putting(design.levels)


class DesignsForm(Part):
    def __init__(self) -> None:
        super().__init__()
        self._captions: list[str] = []
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Designs")
        self.adder = button("Add a design", self._add_another)
        self.remover = button("Remove this design", self._remove)
        self.buttons = beside(self.adder, self.remover)
        column = stacked(self, label(_INTRODUCTION, "muted"), self.buttons, margin=12)
        self._none_yet = label(_NONE_YET, "muted")
        self._none_yet.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column.addWidget(self.tabs, 1)
        column.addWidget(self._none_yet, 1)
        self.edited.connect(self._explain)
        self._explain()

    @property
    def editors(self) -> list[DesignEditor]:
        pages = map(self.tabs.widget, range(self.tabs.count()))
        return [page for page in pages if isinstance(page, DesignEditor)]

    def _adding(self, design: Design) -> Iterator[None]:
        editor = DesignEditor(self._captions)
        self.tabs.addTab(editor, "")
        yield
        yield from editor.putting(design)
        editor.edited.connect(self.edited)

    def _add_another(self) -> None:
        """A copy of the one on show, since designs mostly differ in one thing."""
        design = Design(levels=(DesignLevel(),))
        with suppress(InputError, IndexError):
            design = replace(self.editors[self.tabs.currentIndex()].read(), name="")
        finish(self._adding(design))
        self.tabs.setCurrentIndex(self.tabs.count() - 1)
        self.edited.emit()

    def _remove(self) -> None:
        editor = self.editors[self.tabs.currentIndex()]
        self.tabs.removeTab(self.tabs.currentIndex())
        remove(editor)
        self.edited.emit()

    @property
    def names(self) -> list[str]:
        return Experiment(
            designs=tuple(Design(name=e.name["name"]) for e in self.editors)
        ).design_names

    def _explain(self) -> None:
        for i, name in enumerate(self.names):
            self.tabs.setTabText(i, name.replace("&", "&&"))
        self.adder.setEnabled(self.tabs.count() < MAX_DESIGNS)
        self.remover.setEnabled(self.tabs.count() > 0)
        self.tabs.setVisible(self.tabs.count() > 0)
        self._none_yet.setVisible(self.tabs.count() == 0)

    def set_stresses(self, captions: Sequence[str]) -> None:
        if list(captions) != self._captions:
            self._captions = list(captions)
            for editor in self.editors:
                editor.set_stresses(captions)

    def read(self, experiment: Experiment) -> Experiment:
        designs = []
        for name, editor in zip(self.names, self.editors, strict=True):
            with within(name):
                designs.append(editor.read())
        return replace(experiment, designs=tuple(designs))

    def clear(self) -> None:
        for editor in self.editors:
            remove(editor)
        self.tabs.clear()

    def putting(self, experiment: Experiment) -> Iterator[None]:
        """After `clear`."""
        for design in experiment.designs:
            yield from self._adding(design)
        self._explain()
