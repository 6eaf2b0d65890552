"""The head of a report: the answer, its warnings and, where it has one, the rest of its summary."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QRectF

from altcore.reporting.elements import Finding, Plot, Report
from altcore.reporting.summary.verdict import verdict
from altgui.report import page
from altgui.report.page import BODY, CAPTION, NOTE, QUIET, Face, Fill, Pages, Picture, Sign, Text
from altgui.report.tables import set_table

_PLOT_HEIGHTS = (230.0, 350.0)  # least and most
_BELOW_THE_PLOTS = 330.0  # for their notes, the table and the checks
_POSTERIOR_HEIGHT = 150.0


def set_answer(pages: Pages, report: Report) -> Iterator[None]:
    if summary := report.summary:
        face = page.ANSWER if summary.bounds else page.HEADLINE
        texts = [(summary.answer, face), (summary.bounds, page.BOUNDS), (summary.posterior, BODY)]
        texts += [(report.groups, BODY), (report.detail, NOTE)]
    else:
        texts = [(report.headline, page.HEADLINE), (report.detail, QUIET)]
        texts.append((report.with_priors, BODY))
    _box(pages, texts, page.ACCENT, page.ACCENT_FILL)
    if summary and summary.overlay:
        _box(pages, [(summary.overlay, NOTE)], page.PURPLE, page.PURPLE_FILL)
    for warning in report.warnings:
        _box(pages, [(f"Warning: {warning}", BODY)], page.AMBER, page.AMBER_FILL)
        yield
    pages.y += 6


def set_summary(pages: Pages, report: Report) -> Iterator[None]:
    if report.summary is None:
        return
    if report.summary.plots:
        _set_plots(pages, report.summary.plots)
    if report.summary.table:
        yield from set_table(pages, report.summary.table)
        pages.write(report.summary.table.note, NOTE)
        pages.y += 10
    if report.summary.checks is not None:
        _set_checks(pages, report.summary.checks)


def _box(pages: Pages, texts: list[tuple[str, Face]], edge: str, fill: str) -> None:
    lines = [(line, f) for text, f in texts if text for line in f.wrap(text, pages.width - 26)]
    for start in range(0, len(lines), 30):
        part = lines[start : start + 30]
        height = sum(face.line for _, face in part) + 12
        pages.make_room(height)
        pages.add(Fill(QRectF(pages.left, pages.y, pages.width, height), fill))
        pages.add(Fill(QRectF(pages.left, pages.y, 3, height), edge))
        for line, face in part:
            pages.add(Text(pages.left + 14, pages.y + 6, line, face))
            pages.y += face.line
        pages.y += 18


def _set_plots(pages: Pages, plots: Sequence[Plot]) -> None:
    """Two side by side, and lower where there are many warnings. A third goes under them."""
    pair, third = plots[:2], plots[2:]
    least, most = _PLOT_HEIGHTS
    room = pages.bottom - pages.y - _BELOW_THE_PLOTS - (_POSTERIOR_HEIGHT if third else 0)
    _set_row(pages, pair, min(max(room, least), most))
    if third:
        _set_row(pages, third, _POSTERIOR_HEIGHT)


def _set_row(pages: Pages, plots: Sequence[Plot], height: float) -> None:
    width = (pages.width + 16) / len(plots)  # a chart's own margin hangs outside the text
    notes = [page.SMALL.wrap(plot.note, width - 24) for plot in plots]
    note_height = max(map(len, notes)) * page.SMALL.line
    pages.make_room(height + note_height)
    for place, (plot, note) in enumerate(zip(plots, notes, strict=True)):
        left = pages.left + place * width
        pages.add(Picture(QRectF(left - 8, pages.y, width, height), plot, 9))
        for row, line in enumerate(note):
            pages.add(Text(left, pages.y + height - 4 + row * page.SMALL.line, line, page.SMALL))
    pages.y += height + note_height + 8


def _set_checks(pages: Pages, findings: Sequence[Finding]) -> None:
    pages.heading(verdict(findings), CAPTION)
    pages.make_room(NOTE.line)
    indent = 30 + max((NOTE.width(finding.name) for finding in findings), default=0)
    for finding in findings:
        text = "See the warning above." if finding.caution else finding.text
        lines = NOTE.wrap(text, pages.width - indent)
        pages.make_room(len(lines) * NOTE.line)
        pages.add(Sign(QRectF(pages.left, pages.y + 1.5, 11, 11), finding.mark))
        pages.add(Text(pages.left + 17, pages.y, finding.name, Face(NOTE.pixels)))
        for line in lines:
            pages.add(Text(pages.left + indent, pages.y, line, NOTE))
            pages.y += NOTE.line
        pages.y += 2
    pages.y += 12
