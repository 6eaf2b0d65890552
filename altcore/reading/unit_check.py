"""The grid's cells are never converted, so their units must agree, and with the model's."""

import re

import numpy as np

from altcore.data.roles import stress_number
from altcore.data.sheet import Column, Sheet
from altcore.data.words import quoted
from altcore.messages import InputError
from altcore.models.mechanisms import driver_of
from altcore.models.relationships import RELATIONSHIPS
from altcore.reading.measures import differ, rate_parts, shown, symbol
from altcore.reading.units import is_time_unit
from altcore.spec import Model, Stress

_PERCENTAGE = re.compile(r"humid|feuchte|\brh\b", re.IGNORECASE)


def check_units(sheet: Sheet, model: Model) -> None:
    for k, (column, stress) in enumerate(zip(sheet.stress_columns, model.stresses, strict=False)):
        driver = driver_of(model, k)
        if not (driver and driver.is_difference and {column.unit, stress.unit} == {"C", "K"}):
            _compare(column.name or "the stress", column.unit, stress.unit)
        _check_fractions(column, stress, sheet.decimal)
    _compare("time", sheet.time_unit, model.time_unit)
    _check_varying_stress(sheet, model)


def holds_fractions(column: Column, decimal: str) -> bool:
    """A humidity of 0.85, which is also what a spreadsheet holds where it shows 85%."""
    if not (stress_number(column.role) and _PERCENTAGE.search(column.title) and column.filled):
        return False
    if column.is_groups:
        return False
    return bool(np.fmax.reduce(column.parsed(decimal).values) <= 1)


def _compare(what: str, in_data: str, in_model: str) -> None:
    if differ(in_data, in_model):
        raise InputError(
            f"The data give {what} in {shown(in_data)}, but the model has it in {shown(in_model)}. "
            "Change the model, or the column’s unit."
        )


def _check_fractions(column: Column, stress: Stress, decimal: str) -> None:
    if column.is_groups or isinstance(stress.use, str):
        return
    relationship = RELATIONSHIPS.get(stress.relationship)
    in_percent = (relationship and relationship.in_percent) or (stress.use or 0) > 1
    if in_percent and holds_fractions(column, decimal):
        raise InputError(
            f"{quoted(column.title)} has fractions, but the model has the humidity in percent. "
            "Write 85 for 85%, as a plain number: a spreadsheet holds 0.85 where it shows 85%."
        )


def _check_varying_stress(sheet: Sheet, model: Model) -> None:
    """The first stress can come from constants, ramps and profiles at once."""
    later = {column.role for column in sheet.stress_columns[1:]}
    columns = [
        c for c in sheet.columns if c.role in ("stress", "ramp_rate") and c.role not in later
    ]
    if sheet.profiles and "profile" in sheet.filled_roles:
        columns += sheet.profiles.columns
    time_unit = sheet.time_unit or model.time_unit
    first = next(iter(model.stresses), Stress(""))
    stated = [("the model’s stress", first.unit)] if first.unit else []
    for column in (column for column in columns if column.filled and column.unit):
        title = quoted(column.title)
        if column.role == "start":
            _check_time(column, column.unit, time_unit)
        elif column.role == "stress":
            stated.append((title, column.unit))
        elif column.role in ("rate", "ramp_rate"):
            of, per = rate_parts(column.unit)
            _check_time(column, per, time_unit)
            # A rate of 1 K/min is one of 1 °C/min.
            if of and not (stated and {symbol(of), symbol(stated[0][1])} == {"C", "K"}):
                stated.append((title, of))
    for title, unit in stated[1:]:
        if differ(unit, stated[0][1]):
            raise InputError(
                f"The stress of {title} is in {shown(unit)}, but {stated[0][0]} is in "
                f"{shown(stated[0][1])}. Give both in the same unit."
            )


def _check_time(column: Column, own: str, time_unit: str) -> None:
    if is_time_unit(symbol(own)) and is_time_unit(symbol(time_unit)) and differ(own, time_unit):
        raise InputError(
            f"{quoted(column.title)} is in {column.unit}, but the times are in "
            f"{symbol(time_unit)}. Give both in the same unit of time."
        )
