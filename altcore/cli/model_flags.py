"""The flags that name data, a model and settings. A flag overrides what a project holds."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click

from altcore.analysis.validation import choose
from altcore.cli.common import assignments, flags, items, number, numbers
from altcore.data.checks import CheckedProfiles, table_from_sheet
from altcore.data.plans import CensoringPlan, parse_scheme
from altcore.data.profiles import Profile
from altcore.data.sheet import Sheet
from altcore.data.table import LifeTable
from altcore.files.options import ReadOptions, parse_column_flags
from altcore.files.project import SUFFIX, Project, load_project
from altcore.files.reader import Source, read_data
from altcore.files.reading.profile_tables import read_profile_table
from altcore.files.unit_check import check_units
from altcore.messages import InputError
from altcore.models.copulas import COPULAS
from altcore.models.distributions import DISTRIBUTIONS
from altcore.models.presets import PRESETS
from altcore.models.relationships import RELATIONSHIPS
from altcore.models.structures import STRUCTURES
from altcore.spec import (
    CREDIBLE_INTERVALS,
    INTERVALS,
    SIDES,
    TEMPERATURE_UNITS,
    Member,
    Model,
    Requirement,
    Settings,
    Stress,
)

Options = dict[str, Any]


def _one_of(names: Any, more: str = "") -> str:
    return f"{', '.join(names)}. {more}".strip()


data_flags = flags(
    click.argument("data", type=click.Path(path_type=Path), metavar="DATA_OR_PROJECT"),
    click.option(
        "--profiles",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="A table of stress profiles.",
    ),
    click.option("--failure-code", metavar="CODE", help="The status code that means failed."),
    click.option(
        "--column", multiple=True, metavar="ROLE=HEADER", help="Say what a column is: time=Hours."
    ),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook."),
    click.option(
        "--decimal", metavar="MARK", help="The file's decimal mark, where it is in doubt."
    ),
    click.option("--encoding", metavar="NAME", help="The file's encoding, where it is in doubt."),
    click.option("--analysis", metavar="NAME", help="Which analysis of a project."),
)
model_flags = flags(
    click.option("--preset", metavar="NAME", help=_one_of(PRESETS)),
    click.option("--distribution", metavar="NAME", help=_one_of(DISTRIBUTIONS, "Default weibull.")),
    click.option(
        "--relationship", metavar="NAME,…", help=_one_of(RELATIONSHIPS, "One for each stress.")
    ),
    click.option("--use", metavar="VALUE,…", help="The use value of each stress."),
    click.option("--unit", metavar="C|K|F", help="Of the temperature stress and its use value."),
    click.option("--interaction", is_flag=True, default=None, help="Let the stresses interact."),
    click.option("--structure", metavar="NAME", help=_one_of(STRUCTURES, "Default single.")),
    click.option("--cause", metavar="NAME", help="Count other causes as suspensions."),
    click.option(
        "--member",
        multiple=True,
        metavar="NAME=DISTRIBUTION[:RELATIONSHIP,…]",
        help="A cause's, or x's or y's, own model.",
    ),
    click.option("--copula", metavar="NAME", help=_one_of(COPULAS)),
    click.option("--kendall-tau", type=float, help="Hold Kendall's τ at this value."),
    click.option(
        "--acceleration", metavar="scale|hazard", help="What stress acts on. Default scale."
    ),
    click.option(
        "--two-stage",
        is_flag=True,
        default=None,
        help="A scale for each level, then a least-squares line.",
    ),
    click.option(
        "--use-profile",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="The first stress in use; --use then has any others.",
    ),
    click.option(
        "--use-period", type=float, metavar="TIME", help="The use profile repeats after this time."
    ),
    click.option("--fix", multiple=True, metavar="NAME=VALUE", help="Hold a parameter."),
    click.option("--time-unit", metavar="TEXT", help="A label for times."),
)
bound_flags = flags(
    click.option("--interval", metavar="METHOD", help=_one_of(INTERVALS, "Default auto.")),
    click.option("--confidence", type=float, help="Default 0.95."),
    click.option("--sides", metavar="|".join(SIDES), help="Default both."),
    click.option("--replicates", type=int, help="Of the bootstrap. Default 2000."),
    click.option("--seed", type=int),
    click.option("--life", metavar="FRACTION,…", help="Fractions failed. Default 0.1,0.5."),
    click.option("--at", metavar="TIME,…", help="Times for reliability and hazard."),
    click.option(
        "--plan",
        multiple=True,
        metavar="LEVEL=PLAN",
        help="A level's censoring plan: '170=type-1; n=20; stop=5448'.",
    ),
)
bayes_flags = flags(
    click.option("--bayes/--no-bayes", default=None, help="Also sample the posterior."),
    click.option(
        "--prior",
        multiple=True,
        metavar="NAME=SPEC",
        help="Such as 'shape=gamma(2,1)' or activation_energy=0.5..0.9. Implies --bayes.",
    ),
    click.option("--draws", type=int, help="Over all chains. By default, until they converge."),
    click.option("--warmup", type=int, help="Iterations of each chain."),
    click.option("--credible", metavar="KIND", help=_one_of(CREDIBLE_INTERVALS)),
    click.option("--linex", metavar="C,…", help="Give LINEX estimates for these values of c."),
    click.option("--balance", type=float, help="The weight of the MLE in balanced loss."),
    click.option(
        "--requirement", metavar="FRACTION,LIFE", help="Give the chance that it is met: 0.1,20000."
    ),
)


@dataclass(frozen=True)
class Loaded:
    """A data file is loaded as a project with one empty analysis."""

    project: Project
    table: LifeTable
    notes: tuple[str, ...]


def load(options: Options) -> Loaded:
    path: Path = options["data"]
    reading = {k: options[k] for k in ("sheet", "failure_code", "decimal", "encoding", "profiles")}
    if path.suffix.lower() != SUFFIX:
        imported = read_data(path, columns=parse_column_flags(options["column"]), **reading)
        project, notes = Project(sheet=imported.sheet), imported.notes
    elif options["column"] or any(value is not None for value in reading.values()):
        raise InputError(
            "A project holds its own data, so the flags for reading a file do not apply."
        )
    else:
        project, notes = load_project(path), ()
    if options["analysis"] is not None:
        names = [analysis.name for analysis in project.analyses]
        choose("analysis", options["analysis"], names)
        project = replace(project, current=names.index(options["analysis"]))
    return Loaded(project, table_from_sheet(project.sheet), notes)


def _given(options: Options, *names: str) -> Options:
    return {name: options[name] for name in names if options.get(name) is not None}


def model_from(options: Options, loaded: Loaded) -> Model:
    sheet = loaded.project.sheet
    model = loaded.project.analysis.model or Model(time_unit=sheet.time_unit)
    names = items(options["relationship"].lower()) if options["relationship"] else None
    preset = _preset_name(options["preset"])
    if preset and names is None and not model.stresses:
        names = [PRESETS[preset].relationships[0]] * loaded.table.stress_count
    if options["use_profile"]:
        model = replace(model, use_profile=_use_profile(options))
    elif options["use_period"] is not None:
        raise InputError("--use-period needs --use-profile.")
    elif options["use"] is not None and len(items(options["use"])) == loaded.table.stress_count:
        model = replace(model, use_profile=None)
    stresses = _stresses(options, model, names, sheet)
    if preset:
        model = PRESETS[preset].apply(replace(model, stresses=stresses))
    changes = _given(options, "distribution", "structure", "copula", "acceleration")
    changes = {name: value.lower() for name, value in changes.items()}
    changes |= _given(options, "interaction", "cause", "kendall_tau", "two_stage", "time_unit")
    if changes.get("copula") == "independent":
        changes.setdefault("kendall_tau", None)
    fixed = {
        name: number("--fix", text) for name, text in assignments("--fix", options["fix"]).items()
    }
    members = tuple(
        _member(name, text) for name, text in assignments("--member", options["member"]).items()
    )
    model = replace(
        model,
        stresses=stresses,
        fixed={**model.fixed, **fixed},
        members=members or model.members,
        **changes,
    )
    check_units(sheet, model)
    # Flags may take the model away from its preset, which is then only a starting point.
    return (
        model
        if not model.preset or PRESETS[model.preset].matches(model)
        else replace(model, preset=None)
    )


def _preset_name(text: str | None) -> str | None:
    if text is None:
        return None
    name = {str(i): name for i, name in enumerate(PRESETS, 1)}.get(text, text.lower())
    choose("preset", name, PRESETS)
    return name


def _member(name: str, text: str) -> Member:
    distribution, _, relationships = text.lower().partition(":")
    return Member(name, distribution.strip(), tuple(items(relationships)) if relationships else ())


def _use_profile(options: Options) -> Profile:
    reading = ReadOptions(decimal=options["decimal"], encoding=options["encoding"])
    grid = Source.open(options["use_profile"]).profile_grid(reading.encoding)
    checked = CheckedProfiles(read_profile_table(grid, reading))
    if error := checked.first_error("in the use profile, "):
        raise error
    if len(checked.profiles) != 1:
        raise InputError("The file given with --use-profile must hold one profile.")
    return replace(checked.profiles[0], period=options["use_period"])


def _stresses(
    options: Options, model: Model, names: list[str] | None, sheet: Sheet
) -> tuple[Stress, ...]:
    columns = sheet.stress_columns
    stresses = list(model.stresses)
    if names is not None and len(names) != len(columns):
        raise InputError(
            f"--relationship needs one name for each stress column: the data have {len(columns)}, and {len(names)} were given."
        )
    if names is not None:
        known = (
            stresses
            if len(stresses) == len(columns)
            else [Stress("", None, c.unit, c.name) for c in columns]
        )
        stresses = [
            replace(stress, relationship=name) for stress, name in zip(known, names, strict=True)
        ]
    if options["use"] is not None and (stresses or not columns):
        uses: list[float | None] = [None] * bool(model.use_profile) + list(
            numbers("--use", options["use"])
        )
        if len(uses) != len(stresses):
            raise InputError(
                f"--use needs one value for each stress column: the data have {len(columns)}, and {len(uses)} were given."
            )
        stresses = [replace(stress, use=use) for stress, use in zip(stresses, uses, strict=True)]
    if options["unit"] is None:
        return tuple(stresses)
    unit = options["unit"].upper().lstrip("°")
    choose("temperature unit", unit, TEMPERATURE_UNITS)
    thermal = [
        k
        for k, s in enumerate(stresses)
        if s.relationship in RELATIONSHIPS and RELATIONSHIPS[s.relationship].needs_temperature
    ]
    for k in thermal or range(len(stresses) == 1):
        if k < len(columns) and columns[k].unit not in ("", unit):
            raise InputError(
                f"the data say {columns[k].unit}, but --unit says {unit}. Relationships follow the order of the stress columns.",
                column=columns[k].title,
            )
        stresses[k] = replace(stresses[k], unit=unit)
    return tuple(stresses)


def settings_from(options: Options, loaded: Loaded) -> Settings:
    """From `bound_flags`, and from `bayes_flags` where the command has them."""
    settings = loaded.project.analysis.settings
    changes = _given(
        options, "interval", "confidence", "sides", "replicates", "seed", "all_methods"
    )
    changes |= _given(options, "bayes", "draws", "warmup", "credible", "balance")
    changes |= {
        name: numbers(f"--{name}", text)
        for name, text in _given(options, "life", "at", "linex").items()
    }
    if options.get("requirement"):
        values = numbers("--requirement", options["requirement"])
        if len(values) != 2:
            raise InputError("Write --requirement as FRACTION,LIFE, such as 0.1,20000.")
        changes["requirement"] = Requirement(*values)
    priors = assignments("--prior", options.get("prior", ()))
    if priors or changes.keys() & {
        "draws",
        "warmup",
        "credible",
        "balance",
        "linex",
        "requirement",
    }:
        changes.setdefault("bayes", True)
    keys = {level.key.replace(" ", ""): level.key for level in loaded.table.levels}
    plans = {
        keys.get(key.replace(" ", ""), key): _plan(text)
        for key, text in assignments("--plan", options["plan"]).items()
    }
    return replace(
        settings, priors={**settings.priors, **priors}, plans={**settings.plans, **plans}, **changes
    )


def _plan(text: str) -> CensoringPlan:
    kind, *parts = (part.strip() for part in text.split(";"))
    given = assignments("each part of --plan", tuple(filter(None, parts)))
    for name in given:
        choose("part of a plan", name, ("n", "m", "scheme", "stop", "p", "looks"))
    values = {
        name: number(f"{name} in --plan", given[name])
        for name in given.keys() & {"n", "m", "stop", "p"}
    }
    if "n" not in values or values["n"] % 1 or values.get("m", 0) % 1:
        raise InputError("--plan needs n, the number of units; n and m are whole numbers.")
    return CensoringPlan(
        kind,
        int(values["n"]),
        int(values["m"]) if "m" in values else None,
        parse_scheme(given.get("scheme", "")),
        values.get("stop"),
        values.get("p"),
        numbers("looks in --plan", given["looks"]) if "looks" in given else (),
    )
