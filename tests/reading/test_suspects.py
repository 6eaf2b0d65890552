"""Tests whose survivors share no end, so that the times cannot show which column is the status."""

import random

import pytest

from altcore.reading.options import Ambiguous
from altcore.reading.reader import read_data

ROWS = 30


def withdrawn_at_random(header, on_failures, on_survivors, time="Hours", above=""):
    """The file, and how many failed."""
    dice = random.Random(3)
    failed = [dice.random() < 0.6 for _ in range(ROWS)]
    rows = [
        f"{(85, 105, 125)[row // 10]},{dice.randint(100, 3000)},"
        + dice.choice(on_failures if failed[row] else on_survivors)
        for row in range(ROWS)
    ]
    return "\n".join([above, f"Temp (C),{time},{header}", *rows]), sum(failed)


@pytest.mark.parametrize(
    "column",
    [
        ("Tila", ["rikki"], ["ehjä"]),
        ("Kunto", ["rikki"], ["toimii"], "Aika (h)"),
        ("Ind", ["1"], ["2"]),
        ("Leak test", ["weeps", "burst"], ["tight"]),
        ("Defect found", ["Kink", "Delam", "Void"], [""]),
        ("Failure mode", ["Open", "Short"], [""]),
        ("Remarks", [""], ["uitgebouwd"]),
        ("Seal", ["weeps"], ["tight"]),
        ("Seal", ["weeps", "burst", "split"], ["tight"]),
        ("Sample", ["kaput"], ["fine"]),
        ("Unit state", ["KP"], ["FN"]),
        ("Material", ["cracked"], ["sound"]),
    ],
)
def test_a_status_in_unknown_words_is_asked_about(save, column):
    content, failures = withdrawn_at_random(*column)
    with pytest.raises(Ambiguous, match=f"{failures} of {ROWS} units failed"):
        read_data(save(content))


@pytest.mark.parametrize(
    ("header", "values", "time"),
    [
        ("Operator", ["Ana", "Wei"], "Hours"),
        ("Uuni", ["U1", "U2"], "Hours"),
        ("Tekijä", ["RK", "JM", "TS"], "Hours"),
        ("Hylly", ["ylä", "ala"], "Hours to failure"),
        ("Notes", ["", "", "", "", "", "see photo"], "Hours"),
        ("Material", ["SAC", "SnPb"], "Hours"),
        ("Oven", ["Oven A", "Oven B"], "Hours"),
        ("Week", ["11", "12"], "Hours"),
        ("Rev", ["A", "B"], "Hours"),
    ],
)
def test_a_harmless_column_is_not(units_in, header, values, time):
    content, _ = withdrawn_at_random(header, values, values, time)
    assert [lower == upper for _, lower, upper, _ in units_in(content)] == [True] * ROWS


def test_a_legend_overrules_the_usual_letters(units_in):
    legend = "Key: S = shorted; F = functional"
    content, failures = withdrawn_at_random("Code", "S", "F", above=legend)
    assert sum(lower == upper for _, lower, upper, _ in units_in(content)) == failures


def test_a_legend_in_unknown_words_puts_the_usual_letters_in_doubt(save):
    content, _ = withdrawn_at_random("Code", "S", "F", above="S = schadhaft; F = fit")
    with pytest.raises(Ambiguous, match="--failure-code S"):
        read_data(save(content))
