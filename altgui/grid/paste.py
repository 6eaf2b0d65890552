"""Pasting into the grid: a block of cells, or a table with its header."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from altcore.data.editing import filled
from altcore.data.layout import with_every_column
from altcore.data.roles import EXTRA
from altcore.data.sheet import Sheet
from altcore.files.options import Ambiguous
from altcore.files.pasting import Pasted, merged
from altcore.files.reader import Imported, Source
from altcore.files.reading.values.profile_tables import read_profile_table
from altgui import dialogs
from altgui.grid.view import GridView
from altgui.importing.dialog import import_text


def pasted_into(view: GridView, text: str) -> Imported | None:
    """The view's sheet after the paste; None if the user thinks better of it."""
    sheet, pasted = view.sheet, Pasted(text, view.sheet.decimal)
    header = pasted.header(numbers_too=sheet.is_empty and not view.cells.of_profiles)
    if header is not None and len(header) > 1 and not view.cells.of_profiles:
        return _table(view, pasted)

    def attempt() -> Sheet:
        if header is None or (view.cells.of_profiles and len(header) == 1):
            return _block(view, pasted)
        if len(header) == 1:
            return pasted.one_column(sheet, *view.cursor_place())
        return _profiles(view, pasted)

    def answer(option: str, value: Any) -> None:
        pasted.options = replace(pasted.options, **{option: value})

    result = with_answers(view, attempt, answer)
    return None if result is None else Imported(result, ())


def with_answers(
    parent: QWidget, attempt: Callable[[], Sheet], answer: Callable[[str, str], None]
) -> Sheet | None:
    """Try until each question that arises has had its answer."""
    while True:
        try:
            return attempt()
        except Ambiguous as doubt:
            labels = {key: label.replace("&", "&&") for key, label in doubt.choices.items()}
            choice = dialogs.ask(parent, "How is this to be read?", doubt.question, labels)
            if choice is None:
                return None
            answer(doubt.option, choice)


def _block(view: GridView, pasted: Pasted) -> Sheet:
    blocks = view.blocks()
    row, column = min((rows[0], columns[0]) for rows, columns in blocks)
    sheet = pasted.block(view.sheet, row, column)
    cell = pasted.text.rstrip("\r\n")
    if "\n" in cell or "\t" in cell or pasted.is_split or row >= len(sheet):
        return sheet
    return filled(sheet, blocks, sheet.columns[column].cells[row])  # one cell fills a selection


def _profiles(view: GridView, pasted: Pasted) -> Sheet:
    sheet, row = view.sheet, view.cursor_place()[0]
    table = read_profile_table(Source(pasted.text).profile_grid(None), pasted.options)
    table = table.with_columns(c for c in table.columns if c.role in (*sheet.roles, EXTRA))
    return merged(sheet, table, 0 if sheet.is_empty else row)


def _table(view: GridView, pasted: Pasted) -> Imported | None:
    imported = import_text(view, pasted.text, pasted.options)
    if imported is None:
        return None
    sheet, choice = view.sheet, "replace"
    if not sheet.is_empty:
        question = "The pasted table has its own header. What is to become of the rows here?"
        choices = {"add": "&Add below them", "replace": "&Replace them"}
        choice = dialogs.ask(view, "Paste a table", question, choices) or ""
    if choice == "add":
        end = max(row for c in sheet.columns for row, cell in enumerate(c.cells, 1) if cell)
        new = merged(sheet, imported.sheet, end)
    else:
        new = replace(imported.sheet, profiles=imported.sheet.profiles or sheet.profiles)
    return Imported(with_every_column(new), imported.notes) if choice else None
