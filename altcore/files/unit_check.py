"""New data can come under an old model. Their units must not then be read as the old ones."""

from altcore.data.sheet import Sheet
from altcore.files.reading.units import known_unit
from altcore.messages import InputError
from altcore.spec import TEMPERATURE_UNITS, Model


def check_units(sheet: Sheet, model: Model) -> None:
    for column, stress in zip(sheet.stress_columns, model.stresses, strict=False):
        _compare(column.name or "the stress", column.unit, stress.unit)
    _compare("time", sheet.time_unit, model.time_unit)


def _compare(what: str, in_data: str, in_model: str) -> None:
    stated, used = (known_unit(unit) or unit for unit in (in_data, in_model))
    if stated and used and stated != used:
        stated, used = (TEMPERATURE_UNITS.get(unit, unit) for unit in (in_data, in_model))
        raise InputError(
            f"The data give {what} in {stated}, but the model has it in {used}. "
            "Change the model, or the column’s unit."
        )
