"""The form for the values that are taken as true."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Signal

from altcore.limits import MAX_PARAMETERS
from altcore.planning.experiment import Experiment, KnownLife
from altgui.planning.rows import NamedRows, Row, RowList
from altgui.ui import fields
from altgui.ui.fields import Fields, FormField, Part, StressValues
from altgui.ui.layouts import beside, stacked
from altgui.ui.numbers import NumberField
from altgui.ui.widgets import Banner, check_box, label, row_of, tooltip

_HELD = "Every fit holds this parameter at its value, and does not estimate it."
_LIVES = (
    "Leave a value such as the intercept empty, and give a life that you expect in its place: "
    "one for each empty value."
)


def _value(caption: str) -> FormField:
    """Gives the value and whether it is held, or nothing."""
    field, held = NumberField(caption, optional=True), check_box("Hold", False)
    held.setAccessibleName(f"Hold {caption}")
    held.setToolTip(tooltip(_HELD))

    def get() -> tuple[float, bool] | None:
        field.optional = not held.isChecked()
        value = field.value()
        return None if value is None else (value, held.isChecked())

    def put(both: tuple[float, bool] | None) -> None:
        field.set_value(both[0] if both else None)
        held.setChecked(bool(both and both[1]))

    return FormField(caption, row_of(field, held), get, put)


class LifeRow(Row):
    def __init__(self, captions: list[str]) -> None:
        super().__init__()
        self.fields = Fields(
            {
                "fraction": fields.percentage("Failed (%)"),
                "time": fields.number("By time", above=0),
            },
            {"fraction": 70, "time": 90},
        )
        self.stress = StressValues("At", "use")
        stacked(self, beside(self.fields, self.stress, self.remover))
        self.stress.set_captions(captions)
        self.fields.edited.connect(self.edited)
        self.stress.edited.connect(self.edited)

    def read(self) -> KnownLife:
        return KnownLife(stress=self.stress.read(), **self.fields.read())

    def put(self, value: KnownLife) -> None:
        self.fields.put(vars(value))
        self.stress.put(value.stress)


class ValuesForm(Part):
    terms_changed = Signal(bool)  # to the paper's parameters, or from them

    def __init__(self) -> None:
        super().__init__()
        self._captions: list[str] = []
        self.paper = check_box("In the published model’s own parameters", False)
        self.paper.clicked.connect(self.terms_changed)
        self.values = NamedRows(_value)
        self.lives = RowList("known life", lambda: LifeRow(self._captions), MAX_PARAMETERS)
        self.summary = Banner()
        stacked(
            self,
            label("True or planning values", "heading"),
            self.paper,
            self.values,
            label("Known lives", "strong"),
            label(_LIVES, "muted"),
            self.lives,
            self.summary,
        ).addStretch(1)
        self.values.edited.connect(self.edited)
        self.lives.edited.connect(self.edited)

    def set_stresses(self, captions: Sequence[str]) -> None:
        self._captions = list(captions)
        for row in self.lives.rows:
            row.stress.set_captions(self._captions)

    def read(self, experiment: Experiment) -> Experiment:
        given = self.values.read()
        fixed = {name: value for name, (value, held) in given.items() if held}
        return replace(
            experiment,
            model=replace(experiment.model, fixed=fixed),
            values={name: value for name, (value, held) in given.items() if not held},
            lives=self.lives.read(),
        )

    def put(self, experiment: Experiment) -> None:
        free = {name: (value, False) for name, value in experiment.values.items()}
        self.values.put(free | {n: (value, True) for n, value in experiment.model.fixed.items()})
        self.lives.put(experiment.lives)
