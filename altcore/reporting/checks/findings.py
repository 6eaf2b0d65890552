"""The plain sentence that each check of a model ends in."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from altcore.analysis.extrapolation import Extrapolation
from altcore.checking.common import SIGNIFICANCE
from altcore.checking.distances import Distances
from altcore.checking.influence import Influence
from altcore.checking.nested import RatioTest
from altcore.checking.review import Review
from altcore.reporting.labels import Labels, counted
from altcore.reporting.numbers import format_exact, format_percent
from altcore.reporting.results.source import Source

_WAITING = "Not yet worked out."
_TIED = 0.25  # of the failures: more than this share a time with another
_FEW_FAILURES = 20
_LARGE_SHIFT = 1.0  # standard errors


def findings(source: Source, review: Review) -> Iterator[tuple[str, str]]:
    yield "Distribution", _distribution(source, review)
    yield (
        "Common shape",
        _ratio(
            review.shape,
            "There is no clear sign that the shape changes from level to level ({p}).",
            "Caution: the shape differs between levels ({p}). Stress may be changing how units "
            "fail, which would make the extrapolation unsound.",
        ),
    )
    yield (
        "Relationship",
        _ratio(
            review.relationship,
            "There is no clear sign that the levels depart from the relationship ({p}).",
            "Caution: the levels depart from the relationship by more than chance ({p}). Compare "
            "other relationships, and look for a level at which units fail in another way.",
        ),
    )
    yield "Residuals", _outliers(review)
    yield "Influence", _influence(source, review.influence)
    if source.model.use is not None:
        yield (
            "Extrapolation",
            how_far(source.labels, review.extrapolation, f"the {source.life_name}"),
        )


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2f}" if p >= 0.1 else f"p = {p:.3f}"


def rounded(value: float, digits: int) -> str:
    return format_exact(float(f"{value:.{digits}g}"))


def _multiple(value: float) -> str:
    return f"{value:.1f}" if 0.95 < value < 10 else rounded(value, 2)


def row_names(rows: Sequence[int]) -> str:
    """Row 0 stands for the survivors that a censoring plan added."""
    if not any(rows):
        return "added by the plan"
    given = [str(row) for row in rows if row]
    return ", ".join(given[:4]) + f" and {len(given) - 4:,} more" * (len(given) > 4)


def _unit(row: int) -> str:
    return f"a unit in row {row}" if row else "a unit added by the plan"


def _ratio(test: RatioTest | str | None, passed: str, failed: str) -> str:
    if not isinstance(test, RatioTest):
        return _WAITING if test is None else f"Not tested. {test}"
    return (failed if test.p <= SIGNIFICANCE else passed).format(p=p_value(test.p))


def _distribution(source: Source, review: Review) -> str:
    found = review.distances
    if found is None or not found.repeats:
        return _WAITING if found is None else f"Not tested. {review.no_repeats}"
    if found.p <= SIGNIFICANCE:
        advice = _ties(source) or " Compare other distributions."
        return (
            "Caution: the times depart from the fitted model by more than chance "
            f"({p_value(found.p)}).{advice}"
        )
    text = (
        f"There is no clear sign that the times depart from the fitted model ({p_value(found.p)})."
    )
    if found.level_p <= SIGNIFICANCE:
        return _odd_level(source, found)
    failures = source.table.failures
    weak = f" With {counted(failures, 'failure')}, only a gross misfit would show."
    return text + weak * (failures < _FEW_FAILURES)


def _odd_level(source: Source, found: Distances) -> str:
    levels = [row for row in found.rows if row.level is not None]
    worst = min(levels, key=lambda row: min(row.kolmogorov_smirnov_p, row.anderson_darling_p))
    where = source.labels.condition(source.table.levels[worst.level or 0])
    return (
        f"Caution: the times at {where} depart from the fitted model ({p_value(found.level_p)}), "
        f"though all levels together do not ({p_value(found.p)}).{_ties(source)}"
    )


def _ties(source: Source) -> str:
    table = source.table
    exact = (table.lower == table.upper)[:, 0] & (table.count > 0)
    distinct = len(np.unique(table.level[exact] + 1j * table.lower[exact, 0]))
    if distinct >= (1 - _TIED) * table.count[exact].sum():
        return ""
    return (
        " Many failure times are tied, which alone can cause this: if they were found at "
        "inspections or were rounded, enter them as intervals."
    )


def _outliers(review: Review) -> str:
    extremes = [(own.most_extreme(), own.subject.name) for own in review.residuals]
    (row, early, chance), name = min(extremes, key=lambda extreme: extreme[0][2])
    chance = min(chance * len(extremes), 1.0)
    if chance > SIGNIFICANCE:
        text = "No unit failed much earlier, or lasted much longer, than the model allows."
    else:
        unit = _unit(row)
        what = "failed much earlier" if early else "lasted much longer"
        odds = "under 0.1%" if chance < 0.001 else f"{100 * chance:.2g}%"
        text = (
            f"Caution: {unit}{f' ({name})' * bool(name)} {what} than the model allows; the chance "
            f"of any unit so extreme is {odds}. Check that row."
        )
    return f"{text} {review.no_residuals}".strip()


def _influence(source: Source, influence: Influence | str) -> str:
    if isinstance(influence, str):
        return f"Not tested. {influence}"
    most = influence.deletions[0]
    unit = _unit(next(filter(None, most.rows), 0))
    if math.isnan(most.life):
        return f"Caution: without {unit} there is no estimate at all, so the answer rests on it."
    change = most.life / influence.life - 1
    effect = (
        f"leaving out {unit} {'raises' if change > 0 else 'lowers'} the {source.life_name} by "
        f"{format_percent(abs(change))}, or {abs(most.shift):.2f} standard errors"
    )
    if abs(most.shift) > _LARGE_SHIFT:
        return f"Caution: {effect}. Make sure that it was recorded rightly."
    return f"No one unit decides the answer. The largest shift: {effect}."


def how_far(labels: Labels, reach: Extrapolation, time: str) -> str:
    """`time` names the time that `reach` is of, for the middle of a sentence."""
    parts = []
    for gap in reach.stresses:
        value = labels.stress(gap.index, float(f"{gap.value:.4g}"))
        unit = f" {labels.stress_unit(gap.index)}".rstrip()
        tested = f"{rounded(gap.lowest, 5)} to {rounded(gap.highest, 5)}{unit}"
        if math.isinf(gap.ranges):
            parts.append(f"{value} is not the one level that was tested")
        elif gap.ranges:
            parts.append(
                f"{value} lies outside the tested range ({tested}) by "
                f"{_multiple(gap.ranges)} times its width"
            )
    if 1.05 < reach.time_ratio < math.inf:
        parts.append(f"{time} is {_multiple(reach.time_ratio)} times the longest time on test")
    if not parts:
        return "This lies within the stresses and times that were tested."
    text = f"{', and '.join(parts)}."
    if reach.far:
        trust = "The bounds assume that the model holds that far."
        return f"Caution: this is a far extrapolation: {text} {trust}"
    return f"This is a moderate extrapolation: {text}"
