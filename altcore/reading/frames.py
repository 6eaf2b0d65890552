"""Data frames, through the same reader and checks as files."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from altcore.data.assembly import assemble
from altcore.data.checks import table_from_sheet
from altcore.data.fields import Field, parse_field
from altcore.data.measurements import Table
from altcore.data.profiles import Profile
from altcore.data.roles import STATUS_ROLES, TEXT_ROLES, is_role
from altcore.data.rules import Rows
from altcore.data.sheet import Sheet, refuse_size
from altcore.data.sheet_forms import profile_sheet
from altcore.data.table import LifeTable
from altcore.messages import InputError
from altcore.reading.cells.grid import Grid
from altcore.reading.cells.workbook import cell_text
from altcore.reading.measured import is_wanted
from altcore.reading.options import MEASURED, Ambiguous, ReadOptions, role_named
from altcore.reading.reader import Source, read
from altcore.reading.unit_check import check_units
from altcore.spec import Model

if TYPE_CHECKING:
    from pandas import DataFrame

_TIMES = ({"time"}, {"time_lower", "time_upper"}, {"x", "y"})
_ALL_TIMES = set().union(*_TIMES)


def table_from_frame(
    frame: "DataFrame",
    profiles: "DataFrame | Iterable[Profile] | None" = None,
    *,
    failure_code: str | int | None = None,
    columns: Mapping[str, str] | None = None,
    answers: Mapping[str, str] | None = None,
    model: Model | None = None,
    measured: bool = False,
) -> Table:
    """Messages count the frame's rows from 1. Units in the headers must be those of `model`."""
    frame = _with_index(frame)
    is_plain = profiles is None and failure_code is None and not (columns or answers or measured)
    if is_plain and (quick := _as_it_stands(frame)):
        return quick
    model = model or Model()
    options = ReadOptions(
        columns={str(h): role_named(str(role), "columns") for h, role in (columns or {}).items()},
        failure_code=None if failure_code is None else str(failure_code),
        answers={topic: str(answer) for topic, answer in (answers or {}).items()},
        relationships=tuple(stress.relationship for stress in model.stresses),
        header_line=-1,
    )
    sheet = _sheet(frame, profiles, MEASURED.applied(options) if measured else options)
    table = table_from_sheet(sheet)
    check_units(sheet, model)
    return table


def _sheet(
    frame: "DataFrame", profiles: "DataFrame | Iterable[Profile] | None", options: ReadOptions
) -> Sheet:
    tabled = Source(_grid(profiles)) if hasattr(profiles, "columns") else None
    try:
        sheet = read(Source(_grid(frame)), options, tabled).imported().sheet
    except Ambiguous as doubt:
        raise InputError(_in_python(doubt, options)) from None
    if profiles is None or tabled:
        return sheet
    given: list[Any] = list(profiles)
    if any(profile.period is not None for profile in given):
        raise InputError("A test profile cannot have a period: list each of its segments.")
    return replace(sheet, profiles=profile_sheet(given))


def _in_python(doubt: Ambiguous, options: ReadOptions) -> str:
    """The question, with its answers as arguments of `analyze`."""
    if doubt.option == "decimal":
        return f"{doubt.question} Convert the column to numbers."
    advice = ""
    if not (doubt.answers or doubt.other):
        advice = "Give the columns their roles, as in columns={'Hours': 'time'}."
    elif any(a.value.startswith("measurement") for a in doubt.answers) and not is_wanted(options):
        advice = "For measurements of degradation, give the Model a threshold."
    return doubt.worded(lambda answer: answer.argument, advice)


def _with_index(frame: "DataFrame") -> "DataFrame":
    """`groupby` and `set_index` move columns into the index, where a status would be missed."""
    if not hasattr(frame, "columns"):
        raise InputError(f"The data must be a pandas DataFrame, not {type(frame).__name__}.")
    names = frame.index.names
    if len(names) == 1 and names[0] is None:  # mere labels of rows
        return frame
    moved = [i for i, name in enumerate(names) if name is None or name not in frame.columns]
    return frame.reset_index(moved, allow_duplicates=True) if moved else frame


def _as_it_stands(frame: "DataFrame") -> LifeTable | None:
    """The quick way, with no text made: for our own columns alone, and cells with no fault."""
    roles = list(map(str, frame.columns.tolist()))
    if not all(map(is_role, roles)) or len(set(roles)) < len(roles):
        return None
    if _ALL_TIMES.intersection(roles) not in _TIMES:
        return None
    if "entry" in roles:
        return None  # it may only number the rows
    refuse_size(len(frame), len(roles))
    fields = _fields(frame, roles)
    if fields is None or ("cause" in roles and "time" in fields and "status" not in fields):
        return None  # a cause such as "Censored" may stand for a status
    rows = Rows(fields, np.ones(len(frame), dtype=bool), ())
    return None if rows.faults else assemble(rows, rows.used, {}, np.arange(1, len(frame) + 1))


def _fields(frame: "DataFrame", roles: list[str]) -> dict[str, Field] | None:
    # Taking the frame whole costs less than taking one column from it.
    whole = frame.to_numpy() if len(frame) < 10_000 else None
    numeric = whole is not None and whole.dtype.kind in "fiub"
    fields = {}
    for i, role in enumerate(roles):
        values = whole[:, i] if whole is not None and numeric else frame[role].to_numpy()
        if role not in TEXT_ROLES and values.dtype.kind in "fiub":
            values = values.astype(float)
            field = Field(values, np.isnan(values))
            if role in STATUS_ROLES and np.count_nonzero(values < 0):
                return None
        elif role in TEXT_ROLES or role in STATUS_ROLES:
            texts = _texts(frame[role])
            field = parse_field(role, texts, ".")
            if role in TEXT_ROLES and len(set(texts) - {""}) > len(field.names):
                return None  # spellings were merged, or taken as unknown, which needs a note
        else:
            return None
        if np.count_nonzero(field.blank) < len(values):
            fields[role] = field
    return fields


def _texts(column: Any) -> list[str]:
    try:
        codes, distinct = column.factorize()
    except TypeError:  # cells that cannot be hashed, such as lists
        codes, distinct = column.map(cell_text, na_action="ignore").factorize()
    texts = [cell_text(value).strip() for value in distinct.tolist()]
    return np.array([*texts, ""], dtype=object)[codes].tolist()  # a missing value's code is -1


def _grid(frame: Any) -> Grid:
    """The header is line -1, so that the rows count from 1."""
    refuse_size(*frame.shape)
    series = [frame.iloc[:, i] for i in range(frame.shape[1])]
    columns = [[str(column.name), *_texts(column)] for column in series]
    typed = {v.strip() for s in series if s.dtype.kind == "O" for v in s.tolist() if type(v) is str}
    lines = [-1, *range(1, len(frame) + 1)] if columns else []
    return Grid(columns, lines, [len(columns)] * len(lines), typed=frozenset(typed))
