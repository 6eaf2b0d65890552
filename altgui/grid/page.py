"""The data page."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from altcore.data.checks import Checked, check
from altcore.data.layout import Layout, layout_of, with_layout
from altcore.data.roles import PROFILE_ROLES, TIME_ROLES
from altcore.data.sheet import Sheet
from altcore.messages import InputError, Note
from altgui.grid.commands import GridCommands
from altgui.grid.layout_bar import LayoutBar
from altgui.grid.model import SheetModel
from altgui.grid.notes import NotesView
from altgui.grid.side import GridAndSide
from altgui.grid.units import with_units_of
from altgui.grid.view import GridView
from altgui.plots.picking import Picks
from altgui.project.document import Document
from altgui.runtime.waiting import QUICK_ROWS
from altgui.ui.layouts import stacked
from altgui.ui.widgets import Banner, ElidedLabel, label, restyle, tooltip

if TYPE_CHECKING:
    from altgui.grid.profile_editor import ProfileEditor

_PAUSE_MILLISECONDS = 400  # a long table is checked once typing pauses, and not at each cell
_FIRST_STEPS = "Type a row for each unit, or paste from a spreadsheet, with or without its header."
_NO_STATUS = "With no status, every time counts as a failure. Type F for failed, S for survived."
_PROFILE_STEPS = (
    "A row for each step: the profile’s name, when the step begins (0 for the first), and its "
    "stress. Give a rate only for a ramp."
)


class DataPage(QWidget):
    message = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.model = SheetModel(document.sheet, parent=self)
        self.view = GridView(self.model, "Test data")
        self.bar = LayoutBar()
        self.picks = Picks(self)
        self.commands = GridCommands(self, self.view)
        self.profile_editor: ProfileEditor | None = None  # made when first needed
        self.notes, self.problem = NotesView(), Banner("error")
        self.hint, self.remarks = ElidedLabel(role="muted"), label(role="muted")
        self._top = GridAndSide(self.view, self.remarks, self.problem)
        self.plot, self.counts = self._top.plot, self._top.counts
        self._profile_panel = QWidget()
        self._profile_column = stacked(
            self._profile_panel, label("Stress profiles", "strong"), label(_PROFILE_STEPS, "muted")
        )
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._next_bad = QAction("Go to the next &bad cell", self)
        self._next_bad.setShortcut("F8")
        self._go_button = self.problem.add_button("Go to cell", self.go_to_next_bad)
        self.edit_actions = self.commands.edit_actions
        self.data_actions = [*self.commands.data_actions, None, self._next_bad]
        self._lay_out()
        self._connect()
        self._show_sheet()

    def _lay_out(self) -> None:
        self._halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 10, 12, 6)
        for widget in (self.bar, self.notes, self._halves, self.hint):
            column.addWidget(widget, int(widget is self._halves))
        self._halves.addWidget(self._top)
        self._halves.addWidget(self._profile_panel)
        self.setFocusProxy(self.view)

    def _connect(self) -> None:
        self._document.sheet_changed.connect(self._show_sheet)
        self._document.replaced.connect(self._start_afresh)
        self.model.edited.connect(self._document.set_sheet)
        self.bar.chosen.connect(self._change_layout)
        self.notes.dismissed.connect(self._dismiss)
        self._pause.timeout.connect(self._show_checks)
        self._next_bad.triggered.connect(self.go_to_next_bad)
        self._follow(self.view)
        self._document.analyses_changed.connect(self._show_checks)
        self.view.selectionModel().selectionChanged.connect(self._ring_selection)
        self.picks.picked.connect(self._select_row)

    def _ring_selection(self) -> None:
        blocks = self.view.blocks()
        if blocks == [(range(1), range(1))]:  # where the cursor starts: nobody picked that
            blocks = []
        self.picks.set_rows(range(rows.start + 1, rows.stop + 1) for rows, _ in blocks)

    def _select_row(self, row: int) -> None:
        self.commit_edit()
        self.view.go_to(row - 1, self.view.cursor_place()[1])
        self.view.selectRow(row - 1)

    def _follow(self, view: GridView) -> None:
        view.cursor_moved.connect(self._show_hint)
        view.focused.connect(self._show_hint)

    def commit_edit(self) -> None:
        self.view.commit_edit()
        if self.profile_editor:
            self.profile_editor.view.commit_edit()

    def pending_sheet(self) -> Sheet | None:
        """The sheet with the cell that is half typed, if there is one."""
        profiles = self.profile_editor.view.pending_sheet() if self.profile_editor else None
        return (
            replace(self._document.sheet, profiles=profiles)
            if profiles
            else self.view.pending_sheet()
        )

    def paste(self) -> None:
        self.commands.perform(self.commands.paste)

    def show_error(self, error: InputError) -> None:
        """Go to the cell that an error names."""
        self._show_checks()
        titles = [column.title for column in self._document.sheet.columns]
        if self._checked.bad_cells or self._bad_profiles():
            self.go_to_next_bad(from_top=True)
        elif error.row is not None:
            self.view.go_to(
                error.row - 1, titles.index(error.column) if error.column in titles else 0
            )

    def go_to_next_bad(self, from_top: bool = False) -> None:
        self.commit_edit()
        self._show_checks()
        view = (
            self.profile_editor.view if self.profile_editor and self._bad_profiles() else self.view
        )
        bad = (
            view.cells.marks.next_bad(-1 if from_top else view.cursor_place()[0])
            if view.cells.marks
            else None
        )
        if bad is None:
            self.message.emit("No cell needs mending.")
            return
        row, role = bad
        view.go_to(row, view.sheet.roles.index(role) if role in view.sheet.roles else 0)
        view.setFocus()

    @property
    def _checked(self) -> Checked:
        return check(self._document.sheet)

    def _bad_profiles(self) -> bool:
        return "profile" in self._document.sheet.roles and self._checked.profile_marks.bad_cells > 0

    def _start_afresh(self) -> None:
        self.commands.turn_to(self.view)
        self.model.show(self._document.sheet, afresh=True)
        self._show_sheet()

    def _dismiss(self, notes: list[Note]) -> None:
        self.commit_edit()
        self._document.set_sheet(self._document.sheet.without_notes(*notes), "dismissal of a note")

    def _change_layout(self, layout: Layout) -> None:
        self.commit_edit()
        before = self._document.sheet
        self._document.set_sheet(with_layout(before, layout), "change of columns")
        self.bar.show_layout(layout_of(self._document.sheet))
        if len(self._document.sheet.filled_roles) < len(before.filled_roles):
            self.message.emit(
                "Columns that this kind of test does not have are kept, but not analysed."
            )

    def _show_sheet(self) -> None:
        sheet = self._document.sheet
        self.model.show(sheet)
        self.notes.show_notes(sheet.notes)
        self._show_profiles(sheet)
        if len(sheet) <= QUICK_ROWS:
            self._show_checks()
        else:
            self._pause.start()

    def _show_profiles(self, sheet: Sheet) -> None:
        self._profile_panel.setVisible("profile" in sheet.roles)
        if "profile" not in sheet.roles:
            self.commands.turn_to(self.view)
            return
        profiles = sheet.profiles or Sheet.blank(PROFILE_ROLES, sheet.decimal)
        if self.profile_editor is None:
            from altgui.grid.profile_editor import ProfileEditor

            editor = self.profile_editor = ProfileEditor(profiles)
            editor.model.edited.connect(self._edit_profiles)
            self.commands.serve(editor.view)
            self._follow(editor.view)
            self._profile_column.addWidget(editor, 1)
            self._halves.setSizes([1000, 1000])
        self.profile_editor.model.show(profiles)

    def _edit_profiles(self, profiles: Sheet, text: str) -> None:
        sheet = self._document.sheet.with_notes(*profiles.notes)  # those of a paste
        self._document.set_sheet(replace(sheet, profiles=replace(profiles, notes=())), text)

    def _show_checks(self) -> None:
        self._pause.stop()
        sheet, checked = self._document.sheet, self._checked
        self.model.mark(checked)
        self.bar.show_layout(layout_of(sheet))
        self._show_beside(checked)
        self.remarks.setText(f"{_rows_not_counted(checked)} {_all_failed(checked)}".strip())
        self.remarks.setVisible(bool(self.remarks.text()))
        self.problem.show_message(*_problem(checked))
        self._go_button.setVisible(bool(checked.bad_cells or self._bad_profiles()))
        if self.profile_editor and "profile" in sheet.roles:
            self.profile_editor.model.mark(checked.profile_marks)
            self.profile_editor.draw(checked.profile_marks.profiles, _latest_time(sheet))
        self._show_hint()

    def _show_beside(self, checked: Checked) -> None:
        """The plot and the counts; and the model's units, where the columns have none."""
        model = self._document.analysis.model
        self.model.describe(with_units_of(model, checked.sheet).columns)
        self._top.show_data(checked, model)

    def _show_hint(self) -> None:
        view = self.commands.view
        (row, column), reason = view.cursor_place(), view.cells.reason(view.currentIndex())
        text = reason or view.cells.meaning(column)
        if row in view.sheet.left_out:
            text = "This row is left out of the analysis. The report lists it."
        elif self._document.sheet.is_empty and view is self.view:
            text = f"{_FIRST_STEPS} {text}"
        restyle(self.hint, "role", "error" if reason and view.cells.text(row, column) else "muted")
        self.hint.setText(text)
        self.hint.setToolTip(tooltip(text))


def _problem(checked: Checked) -> tuple[str, str]:
    """The text and kind of the banner under the counts."""
    if checked.error is None or checked.sheet.is_empty:
        return "", "error"
    if checked.only_gaps:
        count = checked.bad_cells
        cells = "1 marked cell is" if count == 1 else f"{count:,} marked cells are"
        return f"{cells} still to be filled in.", "warning"
    return str(checked.error), "error"


def _all_failed(checked: Checked) -> str:
    filled = checked.sheet.filled_roles
    has_lives = "time" in filled and not checked.sheet.measured
    return _NO_STATUS if has_lives and "status" not in filled else ""


def _rows_not_counted(checked: Checked) -> str:
    fault = "not yet filled in" if checked.only_gaps else "with a bad cell"
    kinds = {"left out": len(checked.sheet.left_out), fault: checked.bad_rows.sum()}
    parts = [f"{n:,} {'row' if n == 1 else 'rows'} {why}" for why, n in kinds.items() if n]
    return f"Not counted: {' and '.join(parts)}." if parts else ""


def _latest_time(sheet: Sheet) -> float:
    times = [field.values for role, field in sheet.fields.items() if role in TIME_ROLES]
    return max((float(t[np.abs(t) < 1e100].max(initial=0.0)) for t in times), default=0.0)
