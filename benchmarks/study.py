"""The speed of the FGM study beside survreg, and its memory at two sizes. Linux and macOS."""

import json
import resource
import subprocess
import sys
from dataclasses import replace

from altcore.bundled import RESOURCES
from benchmarks.peers import timed

STUDY = RESOURCES / "examples" / "fgm_study.toml"
REPLICATES, MANY = 10_000, 100_000
_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e3  # in the units of ru_maxrss


def _command() -> None:
    """The whole command, with the start of Python and of the workers."""
    command = [sys.executable, "-c", "from altcore.cli import main; main()", "study", str(STUDY)]
    subprocess.run(
        [*command, "--json", "--replicates", str(REPLICATES)], check=True, capture_output=True
    )


def _own_memory(replicates: int) -> dict[str, float]:
    from altcore.planning.study.run import run_study
    from altcore.storage.experiment import read_experiment

    experiment = read_experiment(STUDY)
    study = replace(experiment.study, replicates=replicates)
    width = run_study(replace(experiment, study=study)).designs[0].trial.width
    return {
        "main_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / _MEGABYTE,
        "worker_mb": resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / _MEGABYTE,
        "kept_mb": 8 * width * replicates / 1e6,
    }


def _memory(replicates: int) -> dict[str, float]:
    """Peaks, in a process of its own."""
    command = [sys.executable, "-m", "benchmarks.study", str(replicates)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def measure() -> dict:
    few, many = _memory(REPLICATES), _memory(MANY)
    return {
        "study": timed(_command),
        **{f"{name}_{REPLICATES}": value for name, value in few.items()},
        **{f"{name}_{MANY}": value for name, value in many.items()},
        "growth_beyond_kept_mb": sum(
            sign * (many[name] - few[name])
            for name, sign in (("main_mb", 1), ("worker_mb", 1), ("kept_mb", -1))
        ),
    }


if __name__ == "__main__":
    print(json.dumps(_own_memory(int(sys.argv[1])) if sys.argv[1:] else measure(), indent=2))
