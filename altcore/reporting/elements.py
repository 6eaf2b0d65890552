"""What a report is made of. The window, the PDF and the CSV files all draw on these.

All text is plain, never markup: it may hold what users typed.
"""

from dataclasses import dataclass
from typing import Literal

from altcore.arrays import Array
from altcore.messages import Notice

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    """Numbers keep full precision here. An infinite one is unbounded; None is not applicable."""

    name: str  # names the CSV file
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""


@dataclass(frozen=True)
class Axis:
    """`scale` maps data values to positions; series always hold data values."""

    label: str
    scale: str = "linear"  # or "log"
    limits: tuple[float, float] | None = None
    categories: tuple[str, ...] = ()  # labels for the positions 0, 1, …


@dataclass(frozen=True, eq=False)
class Series:
    """A "band" or "interval" runs from `lower` to `upper`; "bars" have one more x than y."""

    kind: Literal["line", "step", "points", "band", "interval", "bars"]
    label: str  # in the legend, unless empty
    x: Array
    y: Array | None = None
    lower: Array | None = None
    upper: Array | None = None
    colour: int = 0  # index into the palette
    dashed: bool = False


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    note: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str


Element = Paragraph | Table | Plot


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    elements: tuple[Element, ...]


@dataclass(frozen=True)
class Report:
    title: str
    headline: str
    warnings: tuple[Notice, ...]
    sections: tuple[Section, ...]
    footer: str = ""  # program version and seed
