"""The command line, run in this process."""

import json
import shlex
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO

from altcore.bundled import RESOURCES
from altcore.cli import run

EXAMPLES = RESOURCES / "examples"


def _refuse(constant):
    raise AssertionError(f"{constant} is not strict JSON")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status in (0, 3), self.err
        return json.loads(self.out, parse_constant=_refuse)


def altcore(command, data=None, flags="", *more):
    arguments = [command, *([str(data)] if data else []), *shlex.split(flags), *map(str, more)]
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
        status = run(arguments)
    return Outcome(status, out.getvalue(), err.getvalue())
