"""A whole report in the window: the headline and warnings, over its summary and sections."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from altcore.messages import Notice
from altcore.reporting.elements import Report, Section, SuggestedFit
from altgui.results.panels import discard
from altgui.results.section import SectionView
from altgui.results.summary import SummaryView
from altgui.ui import dialogs
from altgui.ui.labels import set_text, text_label
from altgui.ui.layouts import arranged_once
from altgui.ui.widgets import Banner, button, restyle

_OUT_OF_DATE = "Out of date: the data or the model changed after these results were worked out."
_WARNING_LINES = 5  # or, in a tall window, a share of its height
_WARNING_SHARE = 0.27
_MARGIN = 14


class _Yielding(QScrollArea):
    """Takes the height that it asks for if there is room, but never makes the window taller."""

    def __init__(self, content: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self._height = 0
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)
        self.setWidget(content)

    def ask_for(self, height: int) -> None:
        self._height = height
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self._height)

    def minimumSizeHint(self) -> QSize:
        two_lines = 2 * self.fontMetrics().lineSpacing() + 12
        return QSize(super().minimumSizeHint().width(), min(self._height, two_lines))


class ResultsView(QWidget):
    rerun_requested = Signal()
    suggestion_taken = Signal(object)  # its model

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.report: Report | None = None
        self.stale = False
        self._sections: dict[str, SectionView] = {}
        self.banner = Banner("error")
        self.banner.add_button("Run again", self.rerun_requested.emit)
        self.headline, self.detail = text_label(role="heading"), text_label(role="muted")
        self.bounds, self.with_priors = text_label(role="bounds"), text_label()
        self.groups = text_label()
        self.summary: SummaryView | None = None
        self._suggestions: dict[str, SuggestedFit] = {}
        self._suggestion_buttons: dict[str, QPushButton] = {}
        self.headline.setAccessibleName("Headline")
        self.warnings = Banner("warning")
        self._warning_area = _Yielding(self.warnings)
        self._warning_area.setAccessibleName("Warnings")
        self.all_warnings = button(
            "Not all of the warnings fit here. Read them all…", self._read_all
        )
        self._warning_area.verticalScrollBar().rangeChanged.connect(self._offer_all)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName("Sections of the results")
        top = QVBoxLayout()
        top.setContentsMargins(_MARGIN, 10, _MARGIN, 2)
        top.setSpacing(3)
        for widget in (
            self.banner,
            self.groups,
            self.with_priors,
            self.detail,
            self._warning_area,
        ):
            top.addWidget(widget)
        top.addWidget(self.all_warnings, alignment=Qt.AlignmentFlag.AlignLeft)
        self._answer = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._answer.addWidget(self.headline)
        self._answer.addWidget(self.bounds, 1)
        top.insertLayout(1, self._answer)
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addWidget(self.tabs, 1)
        self.set_report(None)

    def set_report(self, report: Report | None) -> None:
        self.report = report
        with arranged_once(self._column):
            self._set_answer(report)
            self.show_warnings(report.warnings if report else ())
            self._set_sections([s for s in report.sections if s.shown] if report else [])
            if self.summary:
                self.summary.set_report(report)

    def _set_answer(self, report: Report | None) -> None:
        summary = report.summary if report else None
        if summary:
            texts = summary.answer, summary.bounds, summary.posterior
        else:
            texts = (report.headline, "", report.with_priors) if report else ("", "", "")
        for widget, text in zip((self.headline, self.bounds, self.with_priors), texts, strict=True):
            set_text(widget, text)
        restyle(self.headline, "role", "answer" if summary and summary.bounds else "heading")
        self._fit_answer()
        set_text(self.groups, report.groups if report else "")
        set_text(self.detail, report.detail if report else "")

    def add_summary(self) -> SummaryView:
        """As the first tab, for reports that have one."""
        self.summary = SummaryView()
        self.tabs.insertTab(0, self.summary, "Summary")
        return self.summary

    def show_suggestions(self, suggestions: Sequence[SuggestedFit]) -> None:
        """Each as a button beside the warnings."""
        self._suggestions = {suggestion.label: suggestion for suggestion in suggestions}
        for text in self._suggestions:
            if text not in self._suggestion_buttons:
                take = partial(self._take, text)
                self._suggestion_buttons[text] = self.warnings.add_button(_literal(text), take)
        for text, widget in self._suggestion_buttons.items():
            widget.setVisible(text in self._suggestions)
        self._fit_warnings()

    def _take(self, text: str) -> None:
        self.suggestion_taken.emit(self._suggestions[text].model)

    def show_warnings(self, warnings: Sequence[Notice]) -> None:
        count = len(warnings)
        lines = [
            f"Warning {number} of {count}: {warning}" if count > 1 else f"Warning: {warning}"
            for number, warning in enumerate(warnings, start=1)
        ]
        self.warnings.show_message("\n".join(lines))
        with arranged_once(self._column):
            self._warning_area.setVisible(bool(warnings))
            self._offer_all(0, self._warning_area.verticalScrollBar().maximum())
            self._fit_warnings()

    def _set_sections(self, sections: list[Section]) -> None:
        current = self.tabs.currentWidget()
        for name in self._sections.keys() - {section.name for section in sections}:
            view = self._sections.pop(name)
            self.tabs.removeTab(self.tabs.indexOf(view))
            discard(view)
        for place, section in enumerate(sections, 1 if self.summary else 0):
            if section.name not in self._sections:
                self._sections[section.name] = SectionView()
            view = self._sections[section.name]
            view.set_section(section)
            if self.tabs.indexOf(view) < 0:
                self.tabs.insertTab(place, view, "")
            self.tabs.tabBar().moveTab(self.tabs.indexOf(view), place)
            self.tabs.setTabText(place, _literal(section.title))
        self.tabs.setCurrentIndex(max(self.tabs.indexOf(current), 0) if current else 0)

    def _fit_warnings(self) -> None:
        """Many warnings scroll, so that they cannot push the results off a small screen."""
        needed = self.warnings.heightForWidth(max(self.width() - 2 * _MARGIN, 200)) + 2
        lines = _WARNING_LINES * self.fontMetrics().lineSpacing() + 12
        most = max(lines, round(_WARNING_SHARE * self.height()))
        self._warning_area.ask_for(min(max(needed, 0), most))

    def _offer_all(self, _least: int, hidden: int) -> None:
        self.all_warnings.setVisible(hidden > 0 and bool(self.warnings.text()))

    def _read_all(self) -> None:
        dialogs.show_info(self, "Warnings", self.warnings.text().replace("\n", "\n\n"))

    def _fit_answer(self) -> None:
        """The bounds follow on the answer's line where they can, to leave more for the plots."""
        self.bounds.ensurePolished()
        answer, bounds = (w.fontMetrics() for w in (self.headline, self.bounds))
        width = answer.horizontalAdvance(self.headline.text()) + 4
        needed = width + bounds.horizontalAdvance(self.bounds.text()) + 60
        beside = bool(self.bounds.text()) and needed < self.width()
        direction = QBoxLayout.Direction
        self._answer.setDirection(direction.LeftToRight if beside else direction.TopToBottom)
        self._answer.setSpacing(16 if beside else 3)
        self._answer.setStretch(1, 1 if beside else 0)
        self.headline.setWordWrap(not beside)
        self.bounds.setContentsMargins(0, answer.ascent() - bounds.ascent() if beside else 0, 0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_answer()
        self._fit_warnings()

    def set_stale(self, stale: bool) -> None:
        self.stale = stale
        self.banner.show_message(_OUT_OF_DATE if stale else "")
        for widget in (self.headline, self.bounds, self.groups, self.with_priors):
            widget.setEnabled(not stale)
        for offer in self._suggestion_buttons.values():
            offer.setEnabled(not stale)
        if self.summary:
            self.summary.setEnabled(not stale)


def _literal(title: str) -> str:
    return title.replace("&", "&&")
