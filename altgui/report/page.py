"""Pages as lists of marks, which the PDF and its preview paint alike. Lengths are 1/96 inch."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPageSize,
    QPainter,
    QTextLayout,
    QTextOption,
)

from altcore.reporting.elements import Plot
from altgui.plots.style import paper_font, paper_style
from altgui.ui.check_marks import paint_mark

DOTS_PER_INCH = 96
PAPERS = {"A4": QPageSize.PageSizeId.A4, "Letter": QPageSize.PageSizeId.Letter}
INK, MUTED, ACCENT, AMBER = "#1b1f24", "#566272", "#15508f", "#b97800"
RULE, STRIPE, ACCENT_FILL, AMBER_FILL = "#c5ccd6", "#f5f7f9", "#e9f0f9", "#fff6e0"
PURPLE, PURPLE_FILL = "#7b3fd4", "#f4effc"
_DOT = "  ·  "
_SIGN_COLOURS = {"passed": "#1b6e3c", "caution": AMBER, "untested": "#9aa4b1"}
_SIDE, _TOP, _BOTTOM = 64.0, 60.0, 70.0


@dataclass(frozen=True)
class Face:
    pixels: int
    bold: bool = False
    colour: str = INK

    @property
    def line(self) -> float:
        return round(self.pixels * 1.4)

    @property
    def font(self) -> QFont:
        return _font(self.pixels, self.bold)[0]

    @property
    def metrics(self) -> QFontMetricsF:
        return _font(self.pixels, self.bold)[1]

    def width(self, text: str) -> float:
        return self.metrics.horizontalAdvance(text)

    def wrap(self, text: str, width: float) -> list[str]:
        paragraphs = text.replace("\t", " ").splitlines() or [""]
        return [line for paragraph in paragraphs for line in self._lines(paragraph, width)]

    def _lines(self, text: str, width: float) -> Iterator[str]:
        if self.width(text) <= width + 0.5:
            yield text
            return
        if _DOT in text:  # a list of phrases is broken between them
            phrases = text.split(_DOT)
            fit = [n for n in range(1, len(phrases)) if self.width(_DOT.join(phrases[:n])) <= width]
            count = max(fit, default=1)
            for part in (phrases[:count], phrases[count:]):
                yield from self._lines(_DOT.join(part), width)
            return
        layout, option = QTextLayout(text, self.font), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        units = text.encode("utf-16-le", "surrogatepass")  # as Qt counts characters
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width + 0.5)  # or rounding breaks a word that just fits
            start, end = line.textStart(), line.textStart() + line.textLength()
            yield units[2 * start : 2 * end].decode("utf-16-le", "replace").rstrip()
        layout.endLayout()


@cache
def _font(pixels: int, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = paper_font(pixels, bold)
    return font, QFontMetricsF(font)


TITLE, HEADING = Face(22, bold=True), Face(15, bold=True, colour=ACCENT)
ANSWER, BOUNDS, SMALL = Face(17, bold=True), Face(13), Face(9, colour=MUTED)
HEADLINE, CAPTION = Face(13, bold=True), Face(11, bold=True)
BODY, QUIET, NOTE = Face(11), Face(11, colour=MUTED), Face(10, colour=MUTED)


@dataclass(frozen=True, slots=True)
class Text:
    x: float
    top: float
    text: str
    face: Face


@dataclass(frozen=True, slots=True)
class Fill:
    area: QRectF
    colour: str


@dataclass(frozen=True, slots=True)
class Picture:
    area: QRectF
    plot: Plot
    pixels: int  # of its text


@dataclass(frozen=True, slots=True)
class Sign:
    area: QRectF
    mark: str  # of a finding


Page = list[Text | Fill | Picture | Sign]


@dataclass
class Pages:
    """The pages so far, and how far down the last one is filled."""

    paper: QPageSize
    pages: list[Page] = field(default_factory=lambda: [[]])
    y: float = _TOP

    def __post_init__(self) -> None:
        self.size: QSizeF = self.paper.size(QPageSize.Unit.Inch) * DOTS_PER_INCH
        self.left, self.width = _SIDE, self.size.width() - 2 * _SIDE
        self.top, self.bottom = _TOP, self.size.height() - _BOTTOM
        # Headings wait here for what follows them, so that none ends a page.
        self._headings: list[tuple[str, Face]] = []

    def add(self, mark: Text | Fill | Picture | Sign) -> None:
        self.pages[-1].append(mark)

    def turn(self) -> None:
        self.pages.append([])
        self.y = self.top

    def heading(self, text: str, face: Face) -> None:
        self._headings += [(line, face) for line in face.wrap(text, self.width)[:3] if line]

    def make_room(self, height: float) -> None:
        """Start a new page unless this one has `height` left, after any waiting headings."""
        height += sum(face.line + (20 if face is HEADING else 4) for _, face in self._headings)
        if self.y + height > self.bottom and self.y > self.top:
            self.turn()
        for text, face in self._headings:
            self.y += 8 if face is HEADING and self.y > self.top else 0
            self.add(Text(self.left, self.y, text, face))
            self.y += face.line + 4
            if face is HEADING:
                self.add(Fill(QRectF(self.left, self.y - 2, self.width, 1), ACCENT))
                self.y += 8
        self._headings = []

    def write(self, text: str, face: Face) -> None:
        for line in face.wrap(text, self.width) if text else ():
            self.make_room(face.line)
            self.add(Text(self.left, self.y, line, face))
            self.y += face.line


def painting(painter: QPainter, page: Page) -> Iterator[None]:
    from altgui.plots.export import painting as plot_painting  # pyqtgraph is slow to import

    for mark in page:
        if isinstance(mark, Text):
            painter.setFont(mark.face.font)
            painter.setPen(QColor(mark.face.colour))
            painter.drawText(QPointF(mark.x, mark.top + mark.face.pixels * 1.05), mark.text)
        elif isinstance(mark, Fill):
            painter.fillRect(mark.area, QColor(mark.colour))
        elif isinstance(mark, Sign):
            fill = QColor(_SIGN_COLOURS[mark.mark])
            paint_mark(painter, mark.mark, mark.area, fill, QColor("white"))
        else:
            yield from plot_painting(painter, mark.plot, mark.area, paper_style(mark.pixels))
        yield
