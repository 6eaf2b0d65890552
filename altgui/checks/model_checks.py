"""The page that checks the fitted model."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from altcore.reporting.elements import Section
from altcore.reporting.labels import listed
from altgui.checks.page import Job, JobPage, Work
from altgui.workspace import Workspace

if TYPE_CHECKING:
    from altcore.analysis.result import Result


class ChecksPage(JobPage):
    key, activity = "checks", "Checking the model"

    def __init__(self, workspace: Workspace) -> None:
        about = "Do the data bear out the model? These checks also go into the PDF and CSV files."
        super().__init__(workspace, about, "Check the model")

    def verdict(self, work: Work) -> tuple[str, str]:
        if not work.found:
            return "None of the checks that could be made calls for caution.", "info"
        names = listed([name.lower() for name in work.found])
        return f"Read the findings on {names} before you rely on this model.", "warning"

    def job(self, result: "Result") -> Job:
        def stages() -> Iterator[tuple[Section, list[str]]]:
            from altcore.checking.review import review
            from altcore.reporting.checks.findings import cautions
            from altcore.reporting.checks.review import review_section

            for found in review(result._fitted):
                section = review_section(result, found)
                yield section, cautions(section)

        return stages
