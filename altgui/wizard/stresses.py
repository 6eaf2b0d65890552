"""The page on stresses: how life depends on each, its unit, and its value in use."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from altcore.data.measurements import Table
from altcore.data.profiles import Profile
from altcore.data.roles import HISTORY_ROLES
from altcore.data.table import LifeTable
from altcore.limits import MAX_PARAMETERS
from altcore.messages import InputError
from altcore.models.groups import group_names, group_stresses
from altcore.models.mechanisms import driver_of
from altcore.options.model import MODEL_OPTIONS
from altcore.options.option import on_topic
from altcore.reporting.labels import listed
from altcore.reporting.results.previews import Preview, relationship_preview
from altcore.spec import Model
from altgui.model_editor.options import OptionForm
from altgui.model_editor.stresses import StressCard, UseCondition
from altgui.ui.layouts import align_labels, stacked
from altgui.ui.numbers import write_number
from altgui.wizard.draft import WizardDraft
from altgui.wizard.preview import PreviewPane
from altgui.wizard.step import Step

_FRAME = 120  # pixels of the wizard's height that its heading and buttons take
_HOW_TO_READ = "Where the lines agree on test and part in use, choose by the physics of failure."

_MOST_GROUPS = MAX_PARAMETERS  # each takes a parameter


class StressStep(Step):
    name, question = "Stresses", "How does life depend on stress, and what is the stress in use?"
    help = "models#relationships"

    def applies(self) -> bool:
        return self.draft.table.stress_count > 0

    def build(self, body: QVBoxLayout) -> None:
        model, columns = self.draft.model, self.draft.sheet.stress_columns
        self.cards = []
        for index, (stress, column) in enumerate(zip(model.stresses, columns, strict=True)):
            header = "Stress" if column.role in HISTORY_ROLES else column.title
            title = stress.name or column.name or header
            heading = f"{title}: {_tested(self.draft.table, index)}"
            driver = driver_of(model, index)
            if driver and driver.noun.casefold() != title.casefold():
                heading += f". Taken as the {driver.noun.lower()}"
            card = StressCard(
                title, heading, group_names(index, self.draft.table.levels)[:_MOST_GROUPS]
            )
            card.follow(driver)
            card.put(stress)
            self.cards.append(card)
        self.use = UseCondition()
        self.use.put(model, self.owner.had_model)
        self.use.edited.connect(self.edited)
        self.options = OptionForm(on_topic(MODEL_OPTIONS, "stresses"), self.draft.situation)
        align_labels(self.use, self.options)
        self.previews = [PreviewPane() for _ in self.cards if self.draft.lives]
        self._previewed: Model | None = None
        form, row = QWidget(), QHBoxLayout()
        body.addLayout(row, 1)
        row.setSpacing(14)
        row.addWidget(form, 1)
        stacked(form, *self.cards, self.use, self.options).addStretch(1)
        if self.previews:
            plots = QWidget()
            row.addWidget(plots, 1)
            stack = stacked(plots)
            for pane in self.previews:  # so that one is in sight whole, beside a long form
                pane.setMaximumHeight(max(self.window().height() - _FRAME, 300))
                stack.addWidget(pane, 1)
            stack.addStretch()

    def explain(self) -> None:
        for index, card in enumerate(self.cards):
            card.explain(self.use.has_use(index))
        outlined = self.draft.with_model(stresses=tuple(card.outline() for card in self.cards))
        self.use.explain(outlined.model)
        self.options.explain(outlined.situation)
        self._preview()

    def _preview(self) -> None:
        """As far as the cards have been filled in."""
        stresses = []
        for index, card in enumerate(self.cards):
            try:
                stresses.append(card.read(self.use.has_use(index)))
            except InputError:
                stresses.append(card.outline())
        if any(stress.use is None for stress in stresses):
            stresses = [replace(stress, use=None) for stress in stresses]
        table = self.draft.lives
        model = replace(self.draft.model, stresses=tuple(stresses), use_profile=None)
        if table is None or model == self._previewed:
            return
        self._previewed = model
        for index, pane in enumerate(self.previews):
            pane.setHidden(index in group_stresses(model))  # groups have no line between them
            job = partial(_one_preview, table, model, index)
            pane.work(job, partial(pane.show_preview, remark=_HOW_TO_READ))

    def first_gap(self) -> QWidget | None:
        return next((field for card in self.cards for field in card.gaps()), None)

    def write(self) -> WizardDraft:
        stresses = tuple(card.read(self.use.has_use(i)) for i, card in enumerate(self.cards))
        draft = self.draft.with_model(stresses=stresses, use_profile=self.use.read())
        return draft.with_options(self.options)

    def check(self) -> None:
        self.draft.check_up_to("stresses", members=())


def _one_preview(table: LifeTable, model: Model, index: int) -> list[Preview]:
    return [relationship_preview(table, model, index)]


def _tested(table: Table, index: int) -> str:
    stresses = {level.stresses[index] for level in table.levels}
    if all(isinstance(stress, str) for stress in stresses):
        names = group_names(index, table.levels)
        return f"{len(names):,} groups" if len(names) > 6 else listed(names)
    values = sorted(stress for stress in stresses if not isinstance(stress, Profile | str))
    if len(values) < len(stresses):
        return "changes during the test"
    if len(values) > 6:
        return f"{len(values):,} levels, {write_number(values[0])} to {write_number(values[-1])}"
    return f"tested at {listed([write_number(value) for value in values])}"
