"""The rows of a degradation test: the rules that they must meet, and the table that they make."""

from collections.abc import Mapping

import numpy as np

from altcore.arrays import Array
from altcore.data.assembly import levels_of
from altcore.data.fields import Field
from altcore.data.measurements import NO_LEVEL, MeasurementTable
from altcore.data.roles import MEASUREMENT_ROLES, stress_number
from altcore.data.rules import Rows
from altcore.data.sheet import Sheet
from altcore.data.table import Level
from altcore.data.words import quoted
from altcore.messages import InputError, Note


class MeasuredRows(Rows):
    """A row with no measurement is a reading that was missed, and is not used."""

    def __init__(self, fields: Mapping[str, Field], used: Array) -> None:
        self.fields, self.used = fields, used
        self.missed = used & self.field("measurement").blank
        self._new = self.field("time").values == 0
        super().__init__(fields, used & ~self.missed, ())
        self.number("measurement")
        if "specimen" in fields:
            unnamed = fields["specimen"].blank
            self.fault("specimen", unnamed, "the specimen's name is needed, but {found}.")
        reason = "a measurement is that of one specimen, not {cell}. Give each its own row."
        self.fault("count", self.count != 1, reason)
        for role, field in fields.items():
            if role not in ("time", "count", *MEASUREMENT_ROLES) and not stress_number(role):
                reason = "measurements of wear take a constant stress and a time, and no {cell}."
                self.fault(role, ~field.blank, reason)

    def fault(self, role: str, rows: Array, reason: str) -> None:
        if stress_number(role):  # a new specimen has been under no stress
            rows = rows & ~(self._new & self.field(role).blank)
        super().fault(role, rows, reason)

    def _lifetimes(self) -> tuple[Array, Array]:
        time = self._time("time")
        self.fault("time", time.blank, "a time is needed, but {found}.")
        return time.values, time.values

    def table(
        self, keep: Array, numbers: Array, excluded: tuple[int, ...], sheet: Sheet
    ) -> MeasurementTable:
        """Of the rows in the mask `keep`; `numbers` are those that the user sees."""
        at = np.flatnonzero(keep)
        time = self.lower[at, 0]
        if not (time > 0).any():
            raise InputError("There are no measurements after time 0 to analyse.")
        stressed = np.ones(len(at), dtype=bool)
        for roles in self.stress_roles:
            stressed &= ~self.fields[roles[0]].blank[at]
        level = np.full(len(at), NO_LEVEL)
        levels, level[stressed] = levels_of(self, at[stressed], {})
        notes: list[Note] = []
        names: tuple[str, ...] = ()
        specimen = np.arange(len(at))
        if "specimen" in self.fields:
            field = self.fields["specimen"]
            names, specimen, level, notes = _specimens(field, at, time, level, levels)
        if count := int(self.missed.sum()):
            rows = "1 row has" if count == 1 else f"{count:,} rows have"
            first = numbers[self.missed][0]
            notes.append(Note(f"{rows} no measurement, from row {first} on, and went unused."))
        measured = sheet.columns[sheet.roles.index("measurement")]
        table = MeasurementTable(
            levels=levels,
            level=level,
            time=time,
            value=self.fields["measurement"].values[at],
            specimens=names,
            specimen=specimen,
            row=numbers[at],
            excluded_rows=excluded,
            notes=tuple(notes),
            name=measured.name,
            unit=measured.unit,
        )
        return table.only(np.ones(len(at), dtype=bool))


def _specimens(
    field: Field, at: Array, time: Array, level: Array, levels: tuple[Level, ...]
) -> tuple[tuple[str, ...], Array, Array, list[Note]]:
    """Their names, and each row's specimen and level. Labs number them afresh at each level."""
    code, later = field.values[at].astype(int), time > 0
    lowest, highest = np.full(len(field.names), len(levels)), np.full(len(field.names), NO_LEVEL)
    np.minimum.at(lowest, code[later], level[later])
    np.maximum.at(highest, code[later], level[later])
    # At time 0 the stress may be blank, or that of the room.
    level = np.where(~later & (lowest == highest)[code], lowest[code], level)
    pairs, specimen = np.unique(np.stack([code, level], axis=1), axis=0, return_inverse=True)
    reused = lowest < highest
    names = tuple(
        f"{field.names[i]} at {levels[k].key}" if reused[i] and k != NO_LEVEL else field.names[i]
        for i, k in pairs.tolist()
    )
    notes = []
    if reused.any():
        example = int(np.argmax(reused))
        spans = [time[later & (code == example) & (level == k[example])] for k in (lowest, highest)]
        text = (
            f"The name {quoted(field.names[example])} is at more than one stress. Each was taken "
            "as a specimen of its own, under that stress from time 0."
        )
        # One after the other, they could be a single specimen whose stress was stepped.
        notes.append(Note(text, matters=bool(spans[0].max() < spans[1].min())))
    return names, specimen.ravel(), level, notes
