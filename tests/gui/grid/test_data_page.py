import random
from functools import partial
from math import inf
from threading import Event, get_ident

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QLocale, QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QComboBox, QPushButton

from altcore.data.profiles import Profile
from altcore.data.sheet import Column, Sheet
from altcore.messages import Note
from altcore.storage.project import Project
from altgui.grid import changing
from altgui.grid.model import SheetModel
from altgui.grid.page import DataPage
from altgui.grid.profile_editor import UseProfileDialog
from altgui.importing.dialog import ImportDialog
from altgui.project.document import Document
from altgui.runtime import waiting
from altgui.ui import dialogs, theme
from altgui.ui.widgets import select

KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return, "↓": Qt.Key.Key_Down, "→": Qt.Key.Key_Right}
ROWS = {"stress": [170, 150, 190], "time": [900, 8064, 30], "cause": ["b", "", "a"]}


@pytest.fixture
def document(qapp):
    return Document()


@pytest.fixture
def page(qtbot, document):
    page = DataPage(document)
    qtbot.addWidget(page)
    page.resize(1100, 600)
    with qtbot.waitActive(page):
        page.show()
        page.activateWindow()
    page.setFocus()
    return page


@pytest.fixture
def press(qtbot):
    def press(text):
        for key in text:
            qtbot.keyClick(QApplication.focusWidget(), KEYS.get(key, key))

    return press


def cells(document, role):
    return list(document.sheet.column(role).cells)


def choose(page, top, left, bottom, right):
    page.view.go_to(top, left)
    block = QItemSelection(page.model.index(top, left), page.model.index(bottom, right))
    page.view.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def paste(page, text):
    QApplication.clipboard().setText(text)
    page.paste()


def counts(page):
    model = page.counts.model()
    return [[model.index(r, c).data() for c in range(5)] for r in range(model.rowCount())]


@pytest.mark.parametrize("control", ["ControlModifier", "MetaModifier"], ids=["pc", "mac"])
def test_control_tab_leaves_the_grid(qtbot, page, control):
    assert page.view.hasFocus()
    qtbot.keyClick(page.view, Qt.Key.Key_Tab, Qt.KeyboardModifier[control])
    assert not page.view.hasFocus()


def test_typing_as_in_a_spreadsheet(page, document, press):
    press("150\t8064\tS\t10\n170→900→F→→2\twear\n")
    assert document.table().upper[:, 0].tolist() == [inf, 900]
    assert cells(document, "cause") == ["", "wear"]
    assert counts(page) == [
        ["150", "10", "0", "10", "0"],
        ["170", "3", "1", "0", "2"],
        ["Total", "13", "1", "10", "2"],
    ]
    for _ in range(9):
        document.undo_stack.undo()
    assert len(document.sheet) == 0
    assert not document.dirty


def fill_of(page, cell):
    page.view.clearSelection()
    spot = page.view.visualRect(cell).bottomLeft() + QPoint(3, -3)
    return page.view.viewport().grab().toImage().pixelColor(spot)


def test_a_bad_cell_keeps_its_text_and_gives_its_reason(page, document, press):
    press("150\t<b>1</b>\n")
    cell = page.model.index(0, 1)
    assert cell.data() == "<b>1</b>"
    assert "&lt;b&gt;1&lt;/b&gt;" in cell.data(Qt.ItemDataRole.ToolTipRole)
    assert "Row 1, column 'Time'" in page.problem.text()
    page.go_to_next_bad()
    assert page.hint.text() == "'<b>1</b>' is not a number."
    press("12\n")
    assert not page.problem.isVisible()
    assert fill_of(page, cell) == theme.colour("base")


def test_the_cause_drop_down_offers_known_names_and_takes_new_ones(page, document, press):
    document.reset(Project(Sheet.of(ROWS)))
    page.view.go_to(1, 5)
    press("a")
    box = page.view.findChild(QComboBox)
    assert [box.itemText(i) for i in range(box.count())] == ["a", "b"]
    press("rc↓")
    assert document.table().causes == ("a", "arc", "b")


def test_the_users_decimal_mark(page, document, press):
    QLocale.setDefault(QLocale(QLocale.Language.German))
    document.reset(Project(Sheet.of({"time": [1.234]})))
    press("↓2,5\n")
    paste(page, "3,125\n")
    assert cells(document, "time") == ["1,234", "2,5", "3,125"]
    assert document.table().time.tolist() == [1.234, 2.5, 3.125]


def test_rows_are_sorted_left_out_inserted_and_deleted(page, document):
    document.reset(Project(Sheet.of(ROWS)))
    do = page.commands.named
    page.view.go_to(0, 1)
    do["leave_out"].trigger()
    do["sort_ascending"].trigger()
    assert cells(document, "time") == ["30", "900", "8064"]
    assert document.table().excluded_rows == (2,)
    do["insert_rows"].trigger()
    assert document.table().row.tolist() == [2, 4]
    choose(page, 0, 0, 1, 0)
    do["delete_rows"].trigger()
    assert cells(document, "stress") == ["170", "150"]
    assert document.table().excluded_rows == (1,)
    do["leave_out"].trigger()
    assert document.table().units == 2


def test_fill_down_cut_and_paste(page, document):
    document.reset(Project(Sheet.of(ROWS)))
    page.view.selectColumn(0)
    page.commands.named["fill_down"].trigger()
    assert cells(document, "stress") == ["170"] * 3
    choose(page, 1, 0, 2, 1)
    page.commands.named["cut"].trigger()
    assert QApplication.clipboard().text() == "170\t8064\n170\t30\n"
    page.view.go_to(3, 0)
    page.paste()
    assert cells(document, "time") == ["900", "", "", "8064", "30"]
    choose(page, 0, 2, 4, 2)
    paste(page, "S\r\n")
    assert cells(document, "status") == ["S"] * 5


@pytest.mark.parametrize(
    "text",
    [
        "150\t8064\t0\r\n170\t1764.5\t1\r\n",
        "150,8064,0\n170,1764.5,1",
        "150;8064;S\n170;1764,5;F",
        "150 8064 0\n170 1764.5 1",
        "150 °C\t8,064\tsuspended\n170 °C\t1,764.5\tfailed",
        "Status\tHours\tTemp\nS\t8064\t150\nF\t1764.5\t170\n",
        "stress,time,censored\n150,8064,1\n170,1764.5,0\n",
        "150 °C\t170 °C\n8064+\t1764.5\n",
    ],
)
def test_pasting_a_test(page, document, text):
    paste(page, text)
    table = document.table()
    assert [level.key for level in table.levels] == ["150", "170"]
    assert (table.lower[:, 0].tolist(), table.upper[:, 0].tolist()) == (
        [8064, 1764.5],
        [inf, 1764.5],
    )
    document.undo_stack.undo()
    assert document.sheet.is_empty


def test_pasting_column_by_column_keeps_gaps(page, document):
    paste(page, "Hours\n5\n6\n7\n")
    page.view.go_to(0, 5)
    paste(page, "voltage spike\n\nwear, then crack\n")
    assert cells(document, "time") == ["5", "6", "7"]
    assert cells(document, "cause") == ["voltage spike", "", "wear, then crack"]
    assert document.sheet.time_unit == "h"


def test_a_doubtful_paste_is_asked_about(page, document, answers):
    paste(page, "150\t1,234\n")
    assert "1234 or 1.234" in answers.questions[0]
    assert document.sheet.is_empty
    answers.choices += [".", ","]
    paste(page, "150\t1,234\n")
    assert cells(document, "time") == ["1234"]
    paste(page, "150,8064\n170,1764\n")
    assert cells(document, "time") == ["8064", "1764"]


def test_a_second_table_goes_below_unless_its_unit_differs(page, document, answers):
    answers.choices += ["add", "add"]
    for text in (
        "Temp (C)\ttime\n150\t9\n",
        "time\tTemp (C)\n5\t170\n",
        "Temp (K)\ttime\n450\t1\n",
    ):
        paste(page, text)
    assert (cells(document, "stress"), cells(document, "time")) == (["150", "170"], ["9", "5"])
    assert "does not match" in answers.errors[0]


def test_a_column_given_a_role_has_its_codes_read(page, document, answers):
    paste(page, "150\t5\t\t\t\t\t0\n150\t6\t\t\t\t\t1\n")
    page.view.go_to(0, 6)
    answers.choices.append("0")
    page.commands.use_column_as("status")
    assert cells(document, "status") == ["F", "S"]


def test_the_grid_follows_the_kind_of_test_and_loses_nothing(page, document):
    document.reset(Project(Sheet.of(ROWS)))
    before = document.inputs
    select(page.bar.lifetimes, "pairs")
    assert document.sheet.roles == (
        "stress",
        "x",
        "x_status",
        "y",
        "y_status",
        "count",
        "removed",
        "",
    )
    assert cells(document, "x") == ["900", "8064", "30"]
    select(page.bar.history, "none")
    select(page.bar.history, "constant")
    select(page.bar.lifetimes, "times")
    page.bar.stresses.setValue(2)
    assert "stress2" in document.sheet.roles
    assert document.inputs == before


def test_profiles_are_typed_under_the_grid(page, document, press):
    select(page.bar.history, "profile")
    press("A\t12\n")
    assert "no valid profile 'A'" in page.problem.text()
    page.profile_editor.view.setFocus()
    press("A\t0\t2\nA\t10\t3\t0.5\n")
    assert document.table().levels[0].profile == Profile("A", (0, 10), (2, 3), (0, 0.5))
    line = page.profile_editor.plot.plot.series[0]
    assert (line.x.tolist(), line.y.tolist()) == ([0, 10, 10, 12], [2, 2, 3, 4])


def test_a_use_profile_needs_a_period_beyond_its_last_start(qtbot):
    dialog = UseProfileDialog(None)
    qtbot.addWidget(dialog)
    QApplication.clipboard().setText("0\t60\n8\t25\n")
    dialog.commands.paste()
    dialog.period.setText("5")
    dialog.accept()
    assert (dialog.profile, dialog.result()) == (None, 0)
    dialog.period.setText("24")
    dialog.accept()
    assert (dialog.profile, dialog.result()) == (Profile("use", (0, 8), (60, 25), period=24), 1)


def test_a_pasted_use_profile_takes_the_units_of_the_test(qtbot):
    QApplication.clipboard().setText("Duration (days)\tTemp (°F)\n1\t266\n6\t77\n")
    week = Profile("use", (0, 24), (130, 25), period=168)
    for units, profile in {("hours", "C"): week, ("hours", ""): None, ("", "C"): None}.items():
        dialog = UseProfileDialog(None, None, *units)
        qtbot.addWidget(dialog)
        dialog.commands.paste()
        dialog.period.setText("168")
        assert dialog.profile == profile


def test_a_note_is_shown_until_it_is_dismissed(page, document):
    notes = (Note("Row 1 is a title."), Note("Red rows were taken as failures.", matters=True))
    document.reset(Project(Sheet.of(ROWS).with_notes(*notes)))
    page.notes.findChildren(QPushButton)[0].click()
    assert document.sheet.notes == document.table().notes == notes[:1]
    page.notes.widget().findChild(QPushButton).click()
    assert page.notes.isHidden()


CLIPBOARDS = [
    *("5", " ", "\n", "\t", '"', "1,234", "a\tb\tc", "1\t2\t3\t4\t5\t6\t7\t8\n\n1", "1,5\n2,5"),
    *("Temp\n150\n170", "Censor\n0\n1", "Notes\n1", "x\ty\n1\t2", "start\tstress\n0\t1", "A\t0\t2"),
    *(
        "profile\ttime\nA\t3",
        "Start\tEnd\n*\t4",
        "ramp_rate\tstress\ttime\n1\t2\t3",
        "Hours\n5+\n6",
    ),
]


def test_random_commands_raise_nothing_and_can_all_be_undone(page, document, monkeypatch):
    monkeypatch.setattr(ImportDialog, "exec", lambda dialog: dialog.import_button.isEnabled())
    rng, first = random.Random(1), document.sheet
    monkeypatch.setattr(dialogs, "ask", lambda *question: rng.choice([*question[-1], None]))
    monkeypatch.setattr(dialogs, "ask_text", lambda *_: rng.choice(["Temp (K)", "Notes", "", None]))
    for _ in range(250):
        views = [
            page.view,
            *([page.profile_editor.view] if "profile" in document.sheet.roles else []),
        ]
        view = rng.choice(views)
        view.setFocus()
        view.go_to(rng.randrange(8), rng.randrange(view.cells.columnCount()))
        rng.choice([view.selectAll, view.clearSelection, *[view.viewport().update] * 2])()
        box = rng.choice([page.bar.lifetimes, page.bar.history])
        steps = [
            partial(paste, page, rng.choice(CLIPBOARDS)),
            rng.choice([*page.commands.named.values()]).trigger,
            partial(box.setCurrentIndex, rng.randrange(box.count())),
            partial(page.bar.stresses.setValue, rng.randrange(1, 4)),
            partial(
                page.commands.use_column_as, rng.choice(["", "stress2", *document.sheet.roles])
            ),
            page.go_to_next_bad,
            document.undo_stack.undo,
        ]
        rng.choices(steps, [6, 5, 2, 1, view is page.view, 1, 1])[0]()
        assert page.model.sheet is document.sheet
    document.undo_stack.setIndex(0)
    assert document.sheet is first


def test_cells_still_to_be_filled_in_are_not_shown_as_mistakes(page, document):
    def fill(row):
        time = page.model.index(row, document.sheet.roles.index("time"))
        return fill_of(page, time)

    document.reset(Project(Sheet.of({"stress": [170, 170, 220], "time": ["", "", ""]})))
    assert page.problem.text() == "3 marked cells are still to be filled in."
    assert fill(0) == theme.colour("warning_fill")
    page.model.setData(page.model.index(1, document.sheet.roles.index("time")), "9o0")
    assert page.problem.property("role") == "error"
    assert (fill(0), fill(1)) == (theme.colour("warning_fill"), theme.colour("error_fill"))


def test_times_with_no_status_are_said_to_count_as_failures(page, document):
    document.reset(Project(Sheet.of({"time": [40, 5000]})))
    assert "every time counts as a failure" in page.remarks.text()
    document.reset(Project(Sheet.of({"time": [40, 5000], "status": ["F", "S"]})))
    assert not page.remarks.isVisible()


def test_a_long_table_is_pasted_and_sorted_off_the_gui_thread(page, document, monkeypatch):
    times, threads = list(range(waiting.QUICK_ROWS + 1, 0, -1)), set()
    real = changing.checked_for_grid
    monkeypatch.setattr(
        changing, "checked_for_grid", lambda *a: threads.add(get_ident()) or real(*a)
    )
    paste(page, "".join(f"170\t{time}\n" for time in times))
    page.view.go_to(0, 1)
    page.commands.named["sort_ascending"].trigger()
    assert cells(document, "time") == [str(time) for time in sorted(times)]
    assert threads
    assert get_ident() not in threads


def test_cancelling_a_slow_change_leaves_the_table_as_it_was(page, document, monkeypatch):
    document.reset(Project(Sheet.of(ROWS)))
    before, release = document.sheet, Event()
    monkeypatch.setattr(waiting, "QUICK_ROWS", 0)
    monkeypatch.setattr(changing, "checked_for_grid", lambda sheet, _: release.wait(30) and sheet)

    def cancel():
        if dialog := QApplication.activeModalWidget():
            dialog.findChild(QPushButton).click()

    timer = QTimer(page, interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    page.commands.named["sort_ascending"].trigger()
    release.set()
    assert document.sheet is before


@pytest.mark.parametrize(
    ("header", "shown"), [("Time (h)", "Time (h)"), ("Life (h)", "Time\nLife (h)")]
)
def test_a_heading_does_not_repeat_its_role(header, shown):
    model = SheetModel(Sheet((Column("time", ("5",), header, "h"),)))
    assert model.headerData(0, Qt.Horizontal, Qt.DisplayRole) == shown
