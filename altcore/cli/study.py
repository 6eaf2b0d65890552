"""`altcore study`."""

from dataclasses import replace
from typing import Any

import click

from altcore.cli.common import NO_ESTIMATE, emit, output_flags, progress_bar
from altcore.cli.planning_flags import experiment_from, file_flags, started_pool, worker_flags
from altcore.planning.executors import PoolOpener


@click.command()
@file_flags
@worker_flags
@output_flags
def study(**options: Any) -> int:
    """Simulate many tests, and measure how well they are estimated.

    If it is interrupted, the same command goes on from where it stopped.
    """
    with started_pool(options) as open_pool:
        return _study(options, open_pool)


def _study(options: dict[str, Any], open_pool: PoolOpener) -> int:
    # Imported only now that a worker is starting.
    from altcore.planning.study.json_form import study_json
    from altcore.planning.study.run import run_study
    from altcore.reporting.planning.study import study_report
    from altcore.storage.checkpoint import Checkpoint

    experiment, file = experiment_from(options), options["file"]
    if options["replicates"] is not None:
        asked = replace(experiment.study, replicates=options["replicates"])
        experiment = replace(experiment, study=asked)
    checkpoint = Checkpoint(file.parent, experiment, file.stem)
    try:
        with progress_bar():
            result = run_study(experiment, open_pool, checkpoint)
    except KeyboardInterrupt:
        click.echo(checkpoint.fault or "The same command goes on from here.", err=True)
        raise
    emit(options, lambda: study_json(result), lambda: study_report(result))
    if result.resumed:
        click.echo(f"Resumed: an earlier run had done {result.resumed:,} tests.", err=True)
    return 0 if result.has_estimates else NO_ESTIMATE
