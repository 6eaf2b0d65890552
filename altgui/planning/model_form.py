"""The model of a test that has not been run yet: the model editor's parts, in one form."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from altcore.life.presets import PRESETS
from altcore.messages import InputError
from altcore.models.groups import group_stresses
from altcore.models.mechanisms import MECHANISMS, driver_of
from altcore.options.mechanism import MECHANISM, with_own_stresses
from altcore.options.model import MODEL_OPTIONS, TWO_STAGE, named_if_published
from altcore.options.option import Option, on_topic
from altcore.options.situation import Situation
from altcore.planning.experiment import Experiment
from altcore.reporting.labels import Labels
from altcore.spec import Model, Stress
from altgui.model_editor.members import MemberGrid
from altgui.model_editor.options import OptionForm
from altgui.model_editor.stresses import StressCard, UseCondition
from altgui.planning.rows import Row, RowList
from altgui.runtime.steps import finish
from altgui.ui import fields
from altgui.ui.fields import Fields, FormField, Part, StressValues
from altgui.ui.layouts import align_labels, beside, stacked
from altgui.ui.widgets import label

_MOST_STRESSES = 4


def _causes() -> FormField:
    """Parted by commas, and in quotes where a name holds one."""
    line = fields.text("Causes", "such as wear, cracking")

    def get() -> tuple[str, ...]:
        names = next(csv.reader([line.get().replace("\n", " ")], skipinitialspace=True), [])
        return tuple(filter(None, map(str.strip, names)))

    def put(names: tuple[str, ...]) -> None:
        quoted = {
            name: '"' + name.replace('"', '""') + '"' for name in names if set(name) & set(',"')
        }
        line.put(", ".join(quoted.get(name, name) for name in names))

    return replace(line, get=get, put=put)


class StressRow(Row):
    def __init__(self, use_optional: bool) -> None:
        super().__init__()
        self.card, self.has_use = StressCard("this stress"), True
        self.card.use.optional = use_optional
        self.heading = label(role="strong")
        stacked(self, beside(self.heading, self.remover, stretch=False), self.card).setSpacing(3)
        self.remover.setFixedWidth(self.remover.sizeHint().width())
        self.watch(self.card)

    def read(self) -> Stress:
        return self.card.read(self.has_use)

    def put(self, value: Stress) -> None:
        self.card.put(value)


def _options(*topics: str, but: Option | None = None) -> OptionForm:
    options = [o for o in on_topic(MODEL_OPTIONS, *topics) if o.in_plans and o is not but]
    return OptionForm(options, notes=False)


class ModelForm(Part):
    """A demonstration is of one way of failing, and its mission can stand for the use values."""

    def __init__(self, for_demonstration: bool = False) -> None:
        super().__init__()
        self._for_demonstration = for_demonstration

    def building(self) -> Iterator[None]:
        """To be run before anything else."""
        for_demonstration = self._for_demonstration
        if for_demonstration:
            self.published, self.kind = OptionForm([MECHANISM]), _options()
            self.acceleration = _options("stresses", but=TWO_STAGE)
        else:
            self.published, self.kind = _options("published"), _options("kind")
            self.acceleration = _options("stresses")
        yield
        self.causes = Fields({"causes": _causes()})
        self.lives = _options("distribution", "dependence", "labels")
        yield
        self.stresses = RowList("stress", lambda: StressRow(for_demonstration), _MOST_STRESSES)
        self.use, self.members = UseCondition(optional=not for_demonstration), MemberGrid()
        self._members_heading = label("Each cause or member", "strong")
        self._options = (self.kind, self.acceleration, self.lives, self.published)
        self.outline = Model()  # what the form holds, as far as it can be read
        above = (self.published, self.kind, self.causes, self.lives)
        below = (self.stresses, self.use, self.acceleration)
        yield
        stacked(
            self,
            label("Model", "heading"),
            *above,
            label("Stresses", "heading"),
            *below,
            self._members_heading,
            self.members,
        ).addStretch(1)
        align_labels(*above, self.use, self.acceleration)
        self._busy = False
        for part in (*above, *below, self.members):
            part.edited.connect(self._edited)
        yield

    def _edited(self) -> None:
        if self._busy:
            return
        preset = self.published.read(Situation()).model.preset
        if preset and preset != self.outline.preset:
            self._apply(preset)
        self._busy = True
        try:
            self._explain()
            with suppress(InputError):
                preset = self.read(Experiment()).model.preset
                self.outline = replace(self.outline, preset=preset)
                self.published.put(Situation(self.outline))
        finally:
            self._busy = False
        self.edited.emit()

    def _apply(self, preset: str) -> None:
        """A stress that cannot be read yet gives way to the preset's own."""
        model = Model(time_unit=self.outline.time_unit)
        with suppress(InputError):
            model = replace(model, stresses=self.stresses.read())
        if preset in MECHANISMS:
            model = with_own_stresses(replace(self.outline, stresses=model.stresses), preset)
        else:
            model = PRESETS[preset].apply(model)
        causes = self.causes["causes"] or ("1", "2")
        self.put(Experiment(model=model, causes=causes), chosen_before=preset in PRESETS)

    def _explain(self) -> None:
        stresses = tuple(row.card.outline() for row in self.stresses.rows)
        situation = Situation(Model(stresses=stresses), causes=self.causes["causes"])
        for options in self._options:
            situation = options.explain(situation)
        self.outline = situation.model
        for index, row in enumerate(self.stresses.rows):
            row.has_use = self.use.has_use(index)
            row.heading.setText(Labels(self.outline).stress_name(index))
            row.card.follow(driver_of(self.outline, index))
            row.card.explain(row.has_use, notes=False)
        self.use.explain(self.outline)
        self.members.explain(situation)
        self.causes.setVisible(situation.structure.models_causes)
        for widget in (self.use, self.acceleration):
            widget.setVisible(bool(stresses))
        for part in (self._members_heading, self.members):
            part.setVisible(bool(situation.members))

    def stress_captions(self) -> list[str]:
        """They follow the form even while it is incomplete."""
        labels = Labels(self.outline)
        captions = [labels.stress_axis(k) for k in range(len(self.outline.stresses))]
        for k in group_stresses(self.outline):
            captions[k] += StressValues.OF_GROUPS
        return captions

    def read(self, experiment: Experiment) -> Experiment:
        stresses = self.stresses.read()
        profile = self.use.read() if stresses else None
        model = Model(stresses=stresses, use_profile=profile, fixed=experiment.model.fixed)
        situation = Situation(model)
        for options in self._options:
            situation = options.read(situation)
        model = replace(situation.model, members=self.members.read(model))
        causes = self.causes["causes"] if situation.structure.models_causes else ()
        return replace(experiment, model=named_if_published(model, model.preset), causes=causes)

    def put(self, experiment: Experiment, chosen_before: bool = True) -> None:
        finish(self.putting(experiment, chosen_before))

    def putting(self, experiment: Experiment, chosen_before: bool = True) -> Iterator[None]:
        self._busy = True
        situation = Situation(experiment.model, causes=experiment.causes)
        for part in (*self._options, self.members):
            part.put(situation)
        self.causes.put({"causes": experiment.causes})
        yield
        yield from self.stresses.putting(experiment.model.stresses)
        self.use.put(experiment.model, chosen_before)
        self._explain()
        self._busy = False
