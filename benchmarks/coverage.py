"""How often the bounds on B10 miss, on simulated tests of each design.

python -m benchmarks.coverage [--tests N] [--confidence C] [DESIGN ...]
prints the table of docs/coverage.md.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial, reduce
from operator import add

import numpy as np
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

from altcore.inference.coverage import Coverage, coverage
from altcore.inference.mle import Fits, fit
from altcore.inference.problem import Problem
from altcore.inference.quantities import Quantity
from altcore.inference.wald import normal_critical_value
from altcore.life.predictors import Predictors
from altcore.life.problem import LifeProblem
from altcore.life.simulation import simulate
from altcore.spec import Settings
from benchmarks.degradation import DESIGNS as WEAR_DESIGNS
from benchmarks.designs import Design, designs, withdrawn

REPLICATES, BATCH = 199, 250
METHODS = {"auto": "Default", "likelihood": "Likelihood ratio", "wald": "Wald"}


@cache
def life_designs() -> dict[str, Design]:
    return dict(designs())


def simulated(name: str, rng: np.random.Generator) -> tuple[Problem, np.ndarray]:
    """A batch of tests, and their true θ."""
    if name in WEAR_DESIGNS:
        problem, theta = WEAR_DESIGNS[name].problem()
        return problem.repeats(theta[None], BATCH, rng), theta
    design = life_designs()[name]
    predictors = Predictors(design.model)
    if design.mean_stay:
        return LifeProblem.of(predictors, withdrawn(design, BATCH, rng)), design.theta
    sample = simulate(predictors, design.theta, design.plans, BATCH, rng)
    return LifeProblem.of(predictors, sample, design.plans), design.theta


@np.errstate(all="ignore")
def batch(name: str, confidence: float, number: int) -> Coverage:
    """Each test is fitted as a user's is, with no knowledge of the truth."""
    threadpool_limits(1)
    rng = np.random.default_rng([number, *name.encode()])
    tests, theta = simulated(name, rng)
    fits = Fits.joined([fit(tests.take(np.array([i]))) for i in range(BATCH)])
    b10 = [Quantity("life", tests.space.use, 0.1)]

    def checked(chosen: np.ndarray, settings: Settings, *methods: str) -> Coverage:
        return coverage(tests.take(chosen), fits.take(chosen), theta, b10, settings, rng, methods)

    everyone, usable = np.arange(BATCH), np.flatnonzero(fits.estimable)
    found = checked(everyone, Settings(replicates=1, confidence=confidence), "likelihood", "wald")
    # No calibrated bound lies inside the likelihood-ratio bound at half the normal critical
    # value. So only where that one misses is the bootstrap needed.
    half = normal_critical_value((1 - confidence) / 2) / 2
    halfway = Settings(replicates=1, confidence=2 * ndtr(half) - 1)
    doubtful = checked(everyone, halfway, "likelihood").missed["likelihood"].any(axis=(1, 2))
    missed = np.zeros_like(found.missed["wald"])
    default = Settings(replicates=REPLICATES, confidence=confidence)
    missed[doubtful] = checked(usable[doubtful], default, "auto").missed["auto"]
    return Coverage({**found.missed, "auto": missed}, found.no_estimate, found.failures)


def row(name: str, found: Coverage) -> str:
    total = found.no_estimate + found.tests
    cells = [name, f"{total:,}", f"{found.failures:.0f}", f"{found.no_estimate / total:.1%}"]
    cells += [" / ".join(f"{100 * rate:.1f}" for rate in found.rate(m)[:, 0]) for m in METHODS]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="parts of the names of the designs to run")
    parser.add_argument("--tests", type=int, default=4000)
    parser.add_argument("--confidence", type=float, default=0.95)
    parser.add_argument("--processes", type=int)
    arguments = parser.parse_args()
    heads = ["Design", "Tests", "Failures", "No estimate", *METHODS.values()]
    print(f"| {' | '.join(heads)} |\n|" + "---|" * len(heads))
    batches = range(max(arguments.tests // BATCH, 1))
    with ProcessPoolExecutor(arguments.processes) as pool:
        for name in (*life_designs(), *WEAR_DESIGNS):
            if not arguments.only or any(part in name for part in arguments.only):
                found = reduce(add, pool.map(partial(batch, name, arguments.confidence), batches))
                print(row(name, found), flush=True)


if __name__ == "__main__":
    main()
