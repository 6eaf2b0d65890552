"""What the commands share: groups of flags, the progress bar, and output.

Each writer is imported when it is wanted, so that a command does not wait for the others.
"""

import errno
import json
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from altcore.messages import InputError
from altcore.progress import watching

if TYPE_CHECKING:
    from altcore.reporting.elements import Report
    from altcore.storage.project import Project

NO_ESTIMATE = 3
_Command = TypeVar("_Command", bound=Callable[..., Any])


def flags(*options: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    """Several click options as one decorator."""

    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


output_flags = flags(
    click.option("--json", "as_json", is_flag=True, help="Print JSON in place of tables."),
    click.option(
        "--csv",
        type=click.Path(path_type=Path),
        metavar="DIR",
        help="Write each table as a CSV file.",
    ),
    click.option(
        "--decimal-comma",
        is_flag=True,
        help="Write those files with semicolons and decimal commas.",
    ),
    click.option(
        "--xlsx",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Write one Excel workbook, with a sheet for each table.",
    ),
)


def items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")]


def number(flag: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{flag} needs a number, not '{text}'.")
    return value


def numbers(flag: str, text: str) -> tuple[float, ...]:
    return tuple(number(flag, item) for item in items(text))


def assignments(flag: str, texts: tuple[str, ...]) -> dict[str, str]:
    """From repeated NAME=VALUE."""
    found = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise InputError(f"Write {flag} as NAME=VALUE, not '{text}'.")
        if name in found:
            raise InputError(f"{flag} is given twice for '{name}'.")
        found[name] = value
    return found


@contextmanager
def progress_bar() -> Iterator[None]:
    """On a terminal only, and only for work that takes more than a second."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    from tqdm import tqdm

    form = "{desc}: {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1.0, delay=1, leave=False, miniters=0, bar_format=form) as bar:

        def show(activity: str, fraction: float) -> None:
            bar.set_description_str(activity, refresh=False)
            bar.update(fraction - bar.n)

        with watching(show):
            yield


def emit(
    options: dict[str, Any], json_form: Callable[[], Any], report: Callable[[], "Report"]
) -> None:
    """Honour `output_flags`. The report is built only if it is needed."""
    built = report() if options["csv"] or options["xlsx"] or not options["as_json"] else None
    if built and options["csv"]:
        from altcore.storage.csv_export import write_csv

        write_csv(built, options["csv"], decimal_comma=options["decimal_comma"], tell=tell)
    if built and options["xlsx"]:
        from altcore.storage.workbook_export import write_workbook

        write_workbook(built, options["xlsx"])
    if built and not options["as_json"]:
        from altcore.reporting.text import render_text

        print_out(render_text(built) + "\n")
    else:
        print_out(json.dumps(json_form(), indent=2, allow_nan=False) + "\n")


def save_as(project: "Project", path: Path) -> None:
    """Honour --save."""
    from altcore.storage.backup import save_keeping_old

    if backup := save_keeping_old(project, path):
        tell(f"'{path}' held other work, which is kept as '{backup}'.")


def tell(text: str) -> None:
    click.echo(text, err=True)


def print_out(text: str) -> None:
    try:
        click.echo(text, nl=False)
    except OSError as error:
        # click ends quietly when a reader such as `more` has left, but Windows has its own code.
        if error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, error.strerror) from error
        raise
