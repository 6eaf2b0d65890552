"""What `simulate`, `study` and `plan` share. It imports nothing heavy until it is used."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from altcore.cli.common import flags
from altcore.limits import MAX_WORKERS
from altcore.messages import InputError
from altcore.planning.executors import PoolOpener, cluster_pool, load_engine, local_pool

if TYPE_CHECKING:
    from altcore.planning.experiment import Experiment

file_flags = flags(
    click.argument("file", metavar="PLAN.toml", type=click.Path(path_type=Path)),
    click.option("--seed", type=int, help="In place of the file's seed."),
)
worker_flags = flags(
    click.option("--replicates", type=int, metavar="N", help="Simulated tests of each design."),
    click.option(
        "--workers",
        type=click.IntRange(1, MAX_WORKERS),
        metavar="N",
        help="Processes to use. Default: one for each core.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."),
)


def experiment_from(options: dict[str, Any]) -> "Experiment":
    from altcore.storage.experiment import read_experiment

    experiment = read_experiment(options["file"])
    return experiment if options["seed"] is None else replace(experiment, seed=options["seed"])


def pool_from(options: dict[str, Any]) -> PoolOpener:
    if options["scheduler"] is None:
        return partial(local_pool, options["workers"])
    if options["workers"] or not options["scheduler"].strip():
        raise InputError("Give --scheduler an address, and leave out --workers.")
    return partial(cluster_pool, options["scheduler"])


@contextmanager
def started_pool(options: dict[str, Any]) -> Iterator[PoolOpener]:
    """One local worker loads the engine while this process does. The rest start with the work."""
    open_pool = pool_from(options)
    if options["scheduler"] is not None:
        yield open_pool
        return
    with open_pool() as pool:
        pool.executor.submit(load_engine)
        yield lambda: nullcontext(pool)
