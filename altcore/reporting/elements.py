"""What a report is made of. The window, the PDF and the CSV files all draw on these.

All text is plain, never markup: it may hold what users typed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from altcore.arrays import Array
from altcore.messages import Notice
from altcore.notices import of_checks
from altcore.spec import Model

Cell = str | int | float | None

# Colours outside the palette: that of the text, for the use condition, a quiet grey, and that of
# another analysis.
INK = -1
GREY = -2
OTHER = -3
ESTIMATES_SECTION, ANSWERS_SECTION, DATA_SECTION = "estimates", "answers", "data"
PLOTS_SECTION, CHECKS_SECTION = "plots", "checks"
CAUTION = "Caution: "


class ColumnRows(Sequence[tuple[Cell, ...]]):
    """The rows of a long table, made from its columns only when they are read."""

    def __init__(self, *columns: Array) -> None:
        self._columns = columns

    def __len__(self) -> int:
        return len(self._columns[0])

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(zip(*(column[index].tolist() for column in self._columns), strict=True))
        return tuple(column.item(index) for column in self._columns)

    def __iter__(self) -> Iterator[tuple[Cell, ...]]:
        for start in range(0, len(self), 1000):
            yield from self[start : start + 1000]


@dataclass(frozen=True)
class Table:
    """Numbers keep full precision here. An infinite one is unbounded; None is not applicable."""

    name: str  # names the CSV file
    title: str
    columns: tuple[str, ...]
    rows: Sequence[tuple[Cell, ...]]
    note: str = ""
    exact: bool = False  # data, not estimates: show every digit
    export_only: bool = False  # written to CSV, never shown
    for_scripts: tuple[str, ...] = ()  # columns for CSV and the terminal, not the window or PDF

    @cached_property
    def for_reading(self) -> "Table":
        return (
            replace(self.without(*self.for_scripts), for_scripts=()) if self.for_scripts else self
        )

    def without(self, *headers: str) -> "Table":
        kept = [i for i, header in enumerate(self.columns) if header not in headers]
        rows = [tuple(row[i] for i in kept) for row in self.rows]
        return replace(self, columns=tuple(self.columns[i] for i in kept), rows=rows)


@dataclass(frozen=True)
class SuggestedFit:
    """A model that would answer a caution. The window offers it as a button."""

    label: str  # "Fit a shape by stress"
    model: Model


@dataclass(frozen=True)
class Finding:
    """What a check concludes. As a `caution`, its text is worded to follow "Caution: "."""

    name: str
    text: str
    caution: bool = False
    tested: bool = True  # not where the check could not be made, or is still to come
    suggestion: SuggestedFit | None = None

    @property
    def mark(self) -> str:
        if not self.tested:
            return "untested"
        return "caution" if self.caution else "passed"

    def __str__(self) -> str:
        return CAUTION + self.text if self.caution else self.text

    @property
    def sentence(self) -> str:
        """For a place that already shows it to be a warning."""
        return self.text[0].upper() + self.text[1:]


@dataclass(frozen=True)
class Facts:
    """Named values, which may be whole sentences."""

    name: str
    title: str
    items: tuple[tuple[str, Cell], ...]
    note: str = ""
    findings: tuple[Finding, ...] = ()  # where that is what the items are

    @classmethod
    def of(cls, name: str, title: str, findings: Sequence[Finding], note: str = "") -> "Facts":
        items = tuple((finding.name, str(finding)) for finding in findings)
        return cls(name, title, items, note, tuple(findings))


@dataclass(frozen=True)
class Axis:
    """`scale` maps data values to positions; series always hold data values."""

    label: str
    scale: str = "linear"  # a name in scales.SCALES
    limits: tuple[float | None, float | None] = (None, None)  # None follows the data
    categories: tuple[str, ...] = ()  # labels for 0, 1, …: left to right, or top to bottom


@dataclass(frozen=True, eq=False)
class Series:
    """Series that share a label share one entry in the legend. Each kind reads:

    line, step, points   x, y; NaN breaks a line, and a step holds y until the next x
    band                 x, lower, upper
    interval             x, lower, upper, and a point at y if given; infinite ends run off the plot
    hband, hinterval     those two on their side: y is the position, and x the point
    bars                 the edges x, one more than the heights y
    vline, hline         a line across the plot at each x, or each y
    """

    kind: Literal[
        "line", "step", "points", "band", "hband", "interval", "hinterval", "bars", "vline", "hline"
    ]
    label: str  # in the legend, unless empty
    x: Array | None = None
    y: Array | None = None
    lower: Array | None = None
    upper: Array | None = None
    colour: int = 0  # index into the palette, which also sets the symbol; or INK or GREY
    dashed: bool = False
    faint: bool = False  # thin lines and small dots, for many draws
    name: str = ""  # in the CSV file and the read-out, where the label does not say enough
    rows: Array | None = None  # for each point, its row of the data as the user sees it; or 0
    time_upward: bool = False  # so that a survivor's marker points up

    @property
    def sideways(self) -> bool:
        """Whether `lower` and `upper` are values of x."""
        return self.kind in ("hband", "hinterval")


@dataclass(frozen=True, eq=False)
class UseLine:
    """What it takes to read a plot of life against stress at any stress."""

    index: int  # of the stress, among the model's
    use: float
    stress_unit: str
    name: str  # "B10 life"
    time_unit: str
    stress: Array
    life: Array
    lower: Array  # 0 or infinite where there is no bound
    upper: Array


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    note: str = ""
    use_line: UseLine | None = None


@dataclass(frozen=True)
class Gallery:
    """Small plots in a grid, filled row by row. They share one CSV file."""

    name: str
    title: str
    plots: tuple[Plot, ...]
    note: str = ""
    columns: int = 2

    def height(self, usual: int) -> int:
        """Of each plot and legend, in pixels. A few named rows need less than the `usual`."""
        rows = [len(plot.y.categories) for plot in self.plots]
        needed = 95 + 30 * max(rows) if rows and all(rows) else usual
        legends = ({series.label for series in plot.series} - {""} for plot in self.plots)
        entries = max(map(len, legends), default=0)
        return min(needed, usual) + (min(max(11 * entries, 45), 100) if entries else 0)


@dataclass(frozen=True)
class Paragraph:
    text: str


Element = Paragraph | Facts | Table | Plot | Gallery


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    elements: tuple[Element, ...]

    @property
    def shown(self) -> tuple[Element, ...]:
        return tuple(e for e in self.elements if not (isinstance(e, Table) and e.export_only))

    @property
    def findings(self) -> tuple[Finding, ...]:
        facts = [element for element in self.elements if isinstance(element, Facts)]
        return tuple(finding for own in facts for finding in own.findings)

    @property
    def cautions(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.caution)


@dataclass(frozen=True)
class Summary:
    """The first screen and the first page. Its figures are rounded to what their bounds support."""

    answer: str
    bounds: str = ""
    posterior: str = ""
    plots: tuple[Plot, ...] = ()  # at most two, and then the posterior if there is one
    table: Table | None = None
    checks: tuple[Finding, ...] | None = None  # once they have been made
    overlay: str = ""  # about another analysis, whose curves the plots have too


@dataclass(frozen=True)
class Report:
    title: str
    headline: str
    warnings: tuple[Notice, ...]
    sections: tuple[Section, ...]
    footer: str = ""  # program version and seed
    detail: str = ""  # under the headline: the model and the bound method
    with_priors: str = ""  # the Bayesian answer, where the user asked for one
    summary: Summary | None = None
    groups: str = ""  # how their lives compare, where the model has groups

    def section(self, name: str) -> Section | None:
        return next((section for section in self.sections if section.name == name), None)

    @property
    def plots(self) -> tuple[Plot, ...]:
        """Those of the summary, and any other that stands by itself in a section; each once."""
        elements = [element for section in self.sections for element in section.elements]
        first = self.summary.plots if self.summary else ()
        found = [*first, *(element for element in elements if isinstance(element, Plot))]
        return tuple({plot.name: plot for plot in found}.values())

    @property
    def full_detail(self) -> str:
        return "  ·  ".join(filter(None, (self.detail, self.with_priors)))

    def with_cautions(self, *sections: Section) -> "Report":
        """What the sections call caution for joins the warnings, unless they say it already."""
        codes = {warning.code for warning in self.warnings}
        said = set(map(str, self.warnings))
        cautions = (
            of_checks.caution(section.name, finding.sentence)
            for section in sections
            for finding in section.cautions
            if finding.name.lower() not in codes and finding.sentence not in said
        )
        return replace(self, warnings=tuple(dict.fromkeys((*self.warnings, *cautions))))

    def with_sections(self, *extra: Section) -> "Report":
        """Add sections, or replace those of the same name. Answers go early, and the data last."""
        merged = {section.name: section for section in (*self.sections, *extra)}
        places = {ESTIMATES_SECTION: -2, ANSWERS_SECTION: -1, DATA_SECTION: 1}
        ordered = sorted(merged.values(), key=lambda section: places.get(section.name, 0))
        report = replace(self.with_cautions(*extra), sections=tuple(ordered))
        if self.summary and CHECKS_SECTION in merged:
            summary = replace(self.summary, checks=merged[CHECKS_SECTION].findings)
            return replace(report, summary=summary)
        return report
