from dataclasses import replace
from math import inf

import numpy as np
import pytest

from altcore.data.checks import check, table_from_sheet
from altcore.data.counts import level_counts
from altcore.data.numbers import parse_number
from altcore.data.profiles import Profile
from altcore.data.sheet import Sheet
from altcore.data.sheet_forms import profile_sheet, sheet_from_table
from altcore.messages import InputError

STEPS = Profile("Steps", (0, 5), (1, 2))


def sheet(**columns):
    return Sheet.of(columns, profile_sheet([STEPS]))


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ("1.5", 1.5, 1.5),
        ("1,5", 1.5, 1.5),
        ("1,234", None, 1.234),
        ("1.234", 1.234, None),
        ("0,234", 0.234, 0.234),
        ("1,234.5", 1234.5, 1234.5),
        ("1.234.567", 1234567, 1234567),
        ("12,34,567", 1234567, 1234567),
        (" −4e2 ", -400, -400),
        *((text, None, None) for text in ("1_000", "1 5", "1,2,3", "nan", "1e999", "0x10", "")),
    ],
)
def test_numbers(text, with_point, with_comma):
    assert (parse_number(text, "."), parse_number(text, ",")) == (with_point, with_comma)


def test_a_table_and_its_counts():
    typed = sheet(
        stress=[170, 150, "", 170, 170, 190, 150],
        time=[5, 0, "", 7, 8, 9, "junk"],
        status=["f", "S", "", 1, 0, 1, 1],
        count=["", 3, "", 2, 0, 0, 1],
        removed=[1, "", "", 0, 4, 0, 0],
        cause=["10", "wear", "", "2", "", "x", ""],
    )
    table = table_from_sheet(replace(typed, left_out=frozenset({6})))
    assert table.row.tolist() == [1, 2, 4, 5]
    assert table.excluded_rows == (7,)
    assert table.upper[:, 0].tolist() == [5, inf, 7, inf]
    assert (table.causes, table.cause.tolist()) == (("2", "10"), [1, -1, 0, -1])
    counts = [(c.level.key, *c[1:]) for c in level_counts(table)]
    assert counts == [("150", 3, 0, 3, 0), ("170", 8, 3, 0, 5)]


def test_spellings_of_a_cause_are_one_cause():
    causes = [
        "Wear out",
        "wear  OUT",
        "Wear out",
        "ｗｅａｒｏｕｔ.",
        "é",
        "e\u0301",
        "2",
        "2.0",
        "?",
    ]
    table = table_from_sheet(sheet(time=range(1, 10), cause=causes))
    assert table.causes == ("2", "Wear out", "é")
    assert table.cause.tolist() == [1, 1, 1, 1, 2, 2, 0, 0, -1]


@pytest.mark.parametrize(
    ("columns", "role", "reason"),
    [
        ({"time": [1, 0]}, "time", "above 0"),
        ({"time": [1, -1]}, "time", "negative"),
        ({"time": [1, "1,234"]}, "time", "two ways"),
        ({"time": [1, "{x}"]}, "time", "'{x}' is not a number"),
        ({"time": [1, "n/a"]}, "time", "holds 'n/a'"),
        ({"time": [1, 1e-200]}, "time", "too small"),
        ({"time": [1, 2], "status": [1, ""]}, "status", "needed"),
        ({"time": [1, 2], "status": [1, 2]}, "status", "not a status"),
        ({"time": [1, 2], "count": [1, 1.5]}, "count", "whole"),
        ({"time": [1, 2], "removed": [1, -1]}, "removed", "0 or more"),
        ({"time": [1, 2], "count": [1, 1e10]}, "count", "limit"),
        ({"time": [1, 2], "stress": [1, ""]}, "stress", "needed"),
        ({"time": [1, 2], "ramp_rate": [1, 0]}, "ramp_rate", "above 0"),
        ({"time": [1, 2], "profile": ["steps", "B"]}, "profile", "no valid profile 'B'"),
        ({"time": [1, 2], "stress": [1, 2], "ramp_rate": ["", 3]}, "ramp_rate", "only one"),
        ({"time_lower": [1, 3], "time_upper": [2, 2]}, "time_upper", "before the start"),
        ({"time_lower": [1, 0], "time_upper": [2, 0]}, "time_upper", "above 0"),
        ({"time_lower": [1, ""], "time_upper": [2, ""], "count": [1, 1]}, "time_lower", "ends"),
        ({"time_lower": [1, 1], "time_upper": [2, ""], "status": [1, 1]}, "time_upper", "found"),
        ({"time_lower": [1, 1], "time": ["", 2]}, "time", "not both"),
        ({"x": [1, 2], "y": [1, ""]}, "y", "needed"),
    ],
)
def test_a_bad_cell_is_marked_with_its_reason(columns, role, reason):
    checked = check(sheet(**columns))
    assert checked.bad_cells == 1
    assert reason in checked.reason(1, role)
    assert checked.counts[0].failures + checked.counts[0].suspensions == 1
    with pytest.raises(InputError, match=f"Row 2, column '{role}'"):
        checked.table()


def test_rows_can_mix_constants_ramps_and_profiles():
    mixed = sheet(
        profile=["Steps", "", "", ""],
        ramp_rate=["", 16, 4, ""],
        stress=["", "", "", 3],
        time=[1] * 4,
    )
    table = table_from_sheet(mixed)
    assert [level.key for level in table.levels] == ["3", "ramp 4", "ramp 16", "Steps"]
    assert table.level.tolist() == [3, 2, 1, 0]


def test_constants_follow_a_ramp_that_every_row_has():
    table = table_from_sheet(sheet(ramp_rate=[4, 4], stress=[85, 45], time=[1, 2]))
    assert [level.stresses for level in table.levels] == [(Profile.ramp(4), t) for t in (45, 85)]


def test_stresses_that_differ_by_rounding_are_one_level():
    assert len(table_from_sheet(sheet(stress=[0.3, 0.1 + 0.2], time=[1, 2])).levels) == 1


def test_y_need_not_be_seen_on_a_withdrawn_pair():
    table = table_from_sheet(sheet(x=[1, 2], x_status=[1, 0], y=[3, ""]))
    assert (table.lower.tolist(), table.upper.tolist()) == ([[1, 3], [2, 0]], [[1, 3], [inf, inf]])


def test_an_edit_of_a_long_sheet_is_checked_like_a_new_sheet():
    before = sheet(time=range(1, 5001), status=[1] * 5000)
    assert check(before).bad_cells == 0
    after = before.with_cells({0: {2500: "x", 5001: "2,5"}, 1: {7: "S", 5001: "F", 6000: ""}})
    for typed in (after, Sheet.of({column.role: column.cells for column in after.columns})):
        assert (len(typed), check(typed).next_bad()) == (5002, (2500, "time"))
        assert check(typed).counts[0][1:] == (5000, 4999, 1, 0)
        assert typed.fields["time"].values[-1] == 2.5
    assert check(before).table().failures == 5000


def test_limits():
    with pytest.raises(InputError, match="10,001 stress levels"):
        table_from_sheet(sheet(stress=range(10_001), time=[1] * 10_001))
    with pytest.raises(InputError, match="1,000,000 rows"):
        Sheet.blank().with_cells({0: {1_000_000: "1"}})


@pytest.mark.parametrize(
    "columns",
    [
        {"stress": [1, 2], "stress2": [4, 3], "time": [0.1 + 0.2, 2], "cause": ["a", ""]},
        {"ramp_rate": [4, 2], "stress": [1, 2], "time": [1, 2], "removed": [3, 0]},
        {"profile": ["Steps", ""], "stress": ["", 2], "stress2": [7, 8], "time": [1, 2]},
        {"time_lower": ["", 2, 3], "time_upper": [1, "", 3], "count": [2, 5, 1]},
        {"x": [1, 2], "y": [3, 4], "y_status": [0, 1]},
    ],
)
def test_a_table_written_as_a_sheet_reads_back(columns):
    table = table_from_sheet(sheet(**columns))
    again = table_from_sheet(sheet_from_table(table).with_decimal(","))
    assert (again.levels, again.causes) == (table.levels, table.causes)
    for name in ("level", "lower", "upper", "count", "removed", "cause"):
        np.testing.assert_array_equal(getattr(again, name), getattr(table, name))
