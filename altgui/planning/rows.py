"""Lists of rows that the user can add to and take from."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from PySide6.QtWidgets import QPushButton, QWidget

from altcore.messages import InputError
from altcore.planning.designs import within
from altgui.runtime.steps import finish
from altgui.ui.fields import Fields, FormField, Part
from altgui.ui.layouts import beside, remove, stacked
from altgui.ui.widgets import button


class Row(Part):
    """It places `remover` itself."""

    def __init__(self) -> None:
        super().__init__()
        self.remover = QPushButton("Remove", autoDefault=False)

    def read(self) -> Any:
        raise NotImplementedError

    def put(self, value: Any) -> None:
        raise NotImplementedError


class RowList(Part):
    def __init__(self, noun: str, make: Callable[[], Row], most: int) -> None:
        super().__init__()
        self._noun, self._make, self._most = noun, make, most
        self.rows: list[Any] = []
        self.adder = button(f"Add a {noun}", self.add)
        self._column = stacked(self, beside(self.adder))

    def add(self) -> Row:
        row = self._make()
        row.edited.connect(self.edited)
        row.remover.clicked.connect(lambda: self._take(row))
        row.remover.setAccessibleName(f"Remove this {self._noun}")
        self._column.insertWidget(len(self.rows), row)
        self.rows.append(row)
        self._changed()
        return row

    def _take(self, row: QWidget) -> None:
        self.rows.remove(row)
        self._column.removeWidget(row)
        remove(row)
        self._changed()

    def _changed(self) -> None:
        self.adder.setEnabled(len(self.rows) < self._most)
        self.edited.emit()

    def read(self) -> tuple[Any, ...]:
        found = []
        for number, row in enumerate(self.rows, 1):
            with within(f"{self._noun.capitalize()} {number}"):
                found.append(row.read())
        return tuple(found)

    def put(self, values: Iterable[Any]) -> None:
        finish(self.putting(values))

    def putting(self, values: Iterable[Any]) -> Iterator[None]:
        for row in list(self.rows):
            self._take(row)
        for value in values:
            row = self.add()
            yield
            row.put(value)
            yield


class NamedRows(Part):
    """A field for each name. What was typed stays with its name when the names change."""

    def __init__(self, make: Callable[[str], FormField]) -> None:
        super().__init__()
        self._make, self.captions = make, dict[str, str]()
        self._typed: dict[str, Any] = {}
        self.rows = Fields({})
        self._column = stacked(self, self.rows)

    def set_captions(self, captions: Mapping[str, str]) -> None:
        if list(captions.items()) == list(self.captions.items()):
            return
        for name, field in self.rows.fields.items():
            with suppress(InputError):
                self._typed[name] = field.get()
        self._build(captions)

    def put(self, values: Mapping[str, Any]) -> None:
        self._typed = dict(values)
        self._build({name: name for name in values})

    def forget(self, name: str) -> None:
        self._typed.pop(name, None)
        self.rows.put({name: None})

    def _build(self, captions: Mapping[str, str]) -> None:
        rows = Fields({name: self._make(caption) for name, caption in captions.items()})
        rows.put(self._typed)
        rows.edited.connect(self.edited)
        self._column.replaceWidget(self.rows, rows)
        remove(self.rows)
        self.rows, self.captions = rows, dict(captions)

    def read(self) -> dict[str, Any]:
        """Those that are filled in."""
        return {name: value for name, value in self.rows.read().items() if value}
