"""Measurements of wear, in each layout."""

import numpy as np
import pytest

from altcore.data.checks import table_from_sheet
from altcore.messages import InputError
from altcore.reading.options import MEASURED, Ambiguous, ReadOptions
from altcore.reading.reader import Source, read
from tests.support.wear import measurements

LONG = measurements()
_NUMBERED = LONG.assign(k=LONG.specimen.str[-1], head=LONG.specimen.str.replace("-", " C #"))
LAYOUTS = {
    "long": LONG.set_index("specimen"),
    "own headers": LONG.set_axis(["Unit ID", "Temp (C)", "Hours", "Voltage (V)"], axis=1).set_index(
        "Unit ID"
    ),
    "by readout": LONG.pivot(
        index=["specimen", "stress"], columns="time", values="measurement"
    ).add_suffix(" h"),
    "by specimen": _NUMBERED.pivot(
        index=["stress", "time"], columns="k", values="measurement"
    ).add_prefix("Sample "),
    "stress in the header": _NUMBERED.pivot(index="time", columns="head", values="measurement"),
}


def table_of(text):
    return table_from_sheet(read(Source(text), MEASURED.applied(ReadOptions())).imported().sheet)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_asked_about_and_then_read_whole(layout):
    text = LAYOUTS[layout].to_csv()
    question = read(Source(text), ReadOptions()).problem
    assert isinstance(question, Ambiguous)
    assert "90 measurements of 15 specimens" in {answer.outcome for answer in question.answers}
    table = table_of(text)
    stresses = np.array([level.stresses[0] for level in table.levels])[table.level]
    found = sorted(zip(stresses, table.time, table.value, strict=True))
    assert found == sorted(zip(LONG.stress, LONG.time, LONG.measurement, strict=True))


def test_life_data_with_a_column_called_measurement_are_life_data():
    text = "specimen,time,status,measurement\na,10,F,3.1\nb,25,F,2.2\nc,31,F,5.0\nd,40,S,4.4\n"
    table = table_from_sheet(read(Source(text), ReadOptions()).imported().sheet)
    assert (table.units, table.failures) == (4, 3)


def test_a_missed_reading_and_a_stepped_stress_are_noted():
    rows = "a,50,10,1.1\na,50,20,\na,50,30,1.4\na,80,40,2.2\na,80,50,3.1\n"
    stepped, missed = table_of(f"specimen,stress,time,measurement\n{rows}").notes
    assert "from row 3" in missed.text
    assert stepped.matters


@pytest.mark.parametrize("header", ["count", "Qty", "n"])
def test_a_count_beside_measurements_is_asked_about(header):
    text = LONG.assign(**{header: np.resize([1, 3, 2, 5], len(LONG))}).to_csv(index=False)
    with pytest.raises(Ambiguous, match=f"Does '{header}' count specimens.* 90 measurements"):
        table_of(text)


def test_a_count_of_one_beside_measurements_is_harmless():
    assert len(table_of(LONG.assign(count=1).to_csv(index=False)).time) == len(LONG)


def test_a_column_that_is_given_as_the_count_of_measurements_is_refused():
    options = MEASURED.applied(ReadOptions(columns={"k": "count"}))
    sheet = read(Source(LONG.assign(k=3).to_csv(index=False)), options).imported().sheet
    with pytest.raises(InputError, match=r"Row 2, column 'k': .* one specimen, not '3'"):
        table_from_sheet(sheet)
