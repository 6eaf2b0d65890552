"""The pages of the side bar after Data, and the extra commands of the Analysis menu.

Each is imported when it is first used, so that the window opens quickly.
"""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from altgui.project.workspace import Workspace


@dataclass(frozen=True)
class Page:
    key: str  # also names its icon in resources/icons
    title: str
    # A page that is slow to make starts empty, and has a generator `building` for the rest.
    # That goes from the outside in: each new parent restyles all that a widget holds.
    factory: Callable[[Workspace], QWidget]
    help: str  # the page of the manual for F1
    needs_result: bool = True
    marks_out_of_date: bool = False  # by itself, in place of the usual banner


@dataclass(frozen=True)
class Command:
    text: str
    function: Callable[[Workspace, QWidget], object]
    needs_result: bool = False


def _results(workspace: Workspace) -> QWidget:
    from altgui.shell.results_page import ResultsPage

    return ResultsPage(workspace)


def _calculator(workspace: Workspace) -> QWidget:
    from altgui.checks.calculator import CalculatorPage

    return CalculatorPage(workspace)


def _compare(workspace: Workspace) -> QWidget:
    from altgui.checks.compare import ComparePage

    return ComparePage(workspace)


def _checks(workspace: Workspace) -> QWidget:
    from altgui.checks.model_checks import ChecksPage

    return ChecksPage(workspace)


def _bounds(workspace: Workspace) -> QWidget:
    from altgui.checks.bounds_check import BoundsPage

    return BoundsPage(workspace)


def _planning(workspace: Workspace) -> QWidget:
    from altgui.planning.page import PlanningPage

    return PlanningPage(workspace)


def _demonstration(workspace: Workspace) -> QWidget:
    from altgui.planning.demonstration_page import DemonstrationPage

    return DemonstrationPage(workspace)


def _simulate_data(workspace: Workspace, parent: QWidget) -> None:
    from altgui.planning.simulate_dialog import SimulateDialog

    SimulateDialog(workspace, parent).open()


PAGES: tuple[Page, ...] = (
    Page("results", "Results", _results, help="reports", marks_out_of_date=True),
    Page("calculator", "Calculator", _calculator, help="checking#calculator"),
    Page("compare", "Compare", _compare, help="checking#compare"),
    Page("checks", "Check model", _checks, help="checking#check-model"),
    Page("bounds", "Check bounds", _bounds, help="checking#check-bounds"),
    Page("planning", "Planning", _planning, help="planning", needs_result=False),
    Page("demonstration", "Demonstration", _demonstration, "demonstration", needs_result=False),
)

COMMANDS: tuple[Command, ...] = (Command("&Simulate data…", _simulate_data),)
