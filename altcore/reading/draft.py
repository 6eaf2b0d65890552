"""The table while it is being worked on: its columns take roles, and its rows are reshaped."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from altcore.data.roles import (
    EXTRA,
    HISTORY_ROLES,
    INTERVAL_ROLES,
    is_sheet_role,
    stress_number,
)
from altcore.data.sheet import refuse_size
from altcore.data.words import RUNNING, parse_state, quoted, text_key
from altcore.messages import InputError, Note
from altcore.reading.contents import Contents
from altcore.reading.headers import read_header
from altcore.reading.options import LAYOUT_ROLES, Ambiguous, Answer, ReadOptions
from altcore.reading.suggestions import OWN, USUAL
from altcore.reading.table.locate import RawTable
from altcore.reading.vocabulary import mentions

GIVEN = OWN + 1  # the strength of a role that the user gave
# The role of a column of S where something other than a status shows a suspension.
SUSPENDED = "suspended"
_CELLS_QUOTED = 6


@dataclass(eq=False)
class DraftColumn:
    title: str
    cells: list[str]
    role: str = EXTRA
    strength: int = USUAL
    key: str = ""  # what names it in --column; empty if the reader made it
    looks: list[str] | None = None  # how each cell is set apart, such as "red fill"
    unit_of_cells: str = ""
    is_status: bool = False  # the status was made from it
    holds_names: bool = False  # it is a stress whose values are groups
    _holds: Contents | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return quoted(self.title)

    @property
    def holds(self) -> Contents:
        if self._holds is None or self._holds.cells is not self.cells:
            self._holds = Contents(self.cells)
        return self._holds

    @property
    def phrase(self) -> str:
        return read_header(self.title).phrase

    @property
    def unit(self) -> str:
        return self.unit_of_cells or read_header(self.title).unit

    def mentions(self, *ideas: str) -> bool:
        return mentions(self.title, *ideas)

    @property
    def is_label(self) -> bool:
        """By its header, it only tells units, lots or makers apart."""
        return self.mentions("label", "property") and not self.mentions("failed", "running", "time")

    @property
    def is_amount(self) -> bool:
        """Its numbers measure something."""
        return self.holds.numbers and not (
            self.holds.counts_up or self.holds.codes or self.is_label
        )

    @property
    def lists_units(self) -> bool:
        """Of measure, as a column beside the temperatures does."""
        headed = not {"unit", "units"}.isdisjoint(self.phrase.split())
        return headed and "status" not in self.phrase and bool(self.holds.units)

    def use_as(self, role: str, strength: int = USUAL) -> None:
        """A role that the user gave can be made more exact, and is still the user's."""
        self.role = role
        if self.strength < GIVEN:
            self.strength = strength

    def offer(self, role: str, label: str) -> Answer:
        return Answer(label, "columns", role, self.key)

    def offers(self, labels: Mapping[str, str]) -> list[Answer]:
        """Those of the roles that there are, and to ignore the column."""
        roles = [role for role in labels if is_sheet_role(role) or role in LAYOUT_ROLES]
        return [
            *(self.offer(role, labels[role]) for role in roles if self.key),
            self.offer_to_ignore(),
        ]

    def offer_to_ignore(self, label: str = "It does not bear on the analysis") -> Answer:
        if self.key:
            return self.offer(EXTRA, label)
        return Answer.on(self.title.lower(), "ignore", label)


class Draft:
    def __init__(self, table: RawTable, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.lines, self.typed = table.lines, table.grid.typed
        self.notes: list[Note] = list(table.notes)
        self.left_out: frozenset[int] = frozenset()
        self.is_reshaped = False  # its rows were worked out from readouts
        self.columns: list[DraftColumn] = []
        repeats = Counter(table.headers)
        for i, title in enumerate(table.headers):
            header, key = read_header(title), title if repeats[title] == 1 else str(i + 1)
            cells, looks = table.columns[i], table.looks.get(i)
            self.columns.append(DraftColumn(title, cells, header.role, header.strength, key, looks))
        self.originals = tuple(self.columns)  # one for each column of `table`

    def __iter__(self) -> Iterator[DraftColumn]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def roles(self) -> list[str]:
        return [column.role for column in self]

    def used_as(self, *roles: str) -> list[DraftColumn]:
        return [column for column in self if column.role in roles]

    def guessed_as(self, *roles: str) -> list[DraftColumn]:
        return [column for column in self.used_as(*roles) if column.strength < GIVEN]

    def first(self, role: str) -> DraftColumn | None:
        return next(iter(self.used_as(role)), None)

    def filled(self, role: str) -> DraftColumn | None:
        return next((column for column in self.used_as(role) if any(column.cells)), None)

    @property
    def conditions(self) -> list[DraftColumn]:
        """The columns that make up a level."""
        return [c for c in self if stress_number(c.role) or c.role in HISTORY_ROLES]

    @property
    def has_survivors(self) -> bool:
        """Or has a way of its own to show them."""
        status = self.filled("status")
        if self.filled("removed") or self.used_as(*INTERVAL_ROLES, "x"):
            return True
        return status is not None and RUNNING in map(parse_state, status.holds.texts)

    def set_aside(self, *roles: str) -> None:
        for column in self.guessed_as(*roles):
            column.use_as(EXTRA)

    def named(self, key: str | int) -> DraftColumn:
        """By position from 0; by header, with or without its unit; or by its number, from 1."""
        if isinstance(key, int):
            return self.columns[key]
        for name in (lambda title: title, lambda title: read_header(title).name):
            found = [n for n, c in enumerate(self, 1) if text_key(name(c.title)) == text_key(key)]
            if len(found) > 1:
                numbers = " or ".join(map(str, found))
                raise InputError(f"Several columns are headed '{key}'. Name one as {numbers}.")
            if found:
                return self.columns[found[0] - 1]
        numbered = {str(n): column for n, column in enumerate(self, 1)}
        if key not in numbered:
            headers = ", ".join(map(str, self))
            raise InputError(f"There is no column '{key}'. The headers are {headers}.")
        return numbered[key]

    def add(self, title: str, cells: list[str], role: str = EXTRA) -> DraftColumn:
        column = DraftColumn(title, cells, role)
        if role == EXTRA and self.options.answer(title.lower(), "ignore"):
            column.strength = GIVEN
        self.columns.append(column)
        return column

    def put(self, role: str, title: str, cells: list[str]) -> None:
        """Into the column that has the role, or a new one."""
        column = self.first(role) or self.add(title, cells, role)
        column.cells = cells

    def drop(self, *columns: DraftColumn) -> None:
        self.columns = [column for column in self if column not in columns]

    def retire(self, column: DraftColumn) -> None:
        """It has been used, and stays only as a record."""
        record = DraftColumn(column.title, column.cells, EXTRA, GIVEN, column.key)
        self.columns[self.columns.index(column)] = record

    def take(self, rows: Sequence[int]) -> None:
        """Keep these rows, in this order. A row can be taken several times."""
        refuse_size(len(rows), 0)
        self.lines = [self.lines[row] for row in rows]
        for column in self:
            column.cells = [column.cells[row] for row in rows]
            column.looks = column.looks and [column.looks[row] for row in rows]

    def rewrite(self, column: DraftColumn, texts: Mapping[str, str]) -> None:
        """What is left of a spreadsheet's cell that is stored as text is still text."""
        column.cells = [texts.get(cell, cell) for cell in column.cells]
        if self.typed is not None:
            self.typed |= {new for old, new in texts.items() if old in self.typed}

    def as_table(self, columns: Sequence[DraftColumn]) -> RawTable:
        grid = replace(self.table.grid, typed=self.typed)
        headers, cells = tuple(c.title for c in columns), tuple(c.cells for c in columns)
        return RawTable(headers, cells, self.lines, self.table.header_line, grid)

    def note(self, text: str, matters: bool = False) -> None:
        self.notes.append(Note(text, matters))

    def question(
        self,
        text: str,
        about: Sequence[DraftColumn],
        *answers: Answer,
        other: Answer | None = None,
        advice: str = "",
    ) -> Ambiguous:
        """It quotes the first cells of the columns that it is about."""
        cells = []
        for column in about[:4]:
            shown = [quoted(cell) if cell else "empty" for cell in column.cells[:_CELLS_QUOTED]]
            more = ", …" if len(self) > _CELLS_QUOTED else ""
            cells += [f"{column}: {', '.join(shown)}{more}"] if shown else []
        return Ambiguous(text, advice, answers=answers, other=other, cells=cells)
