"""Speed of fits and bootstraps, beside survreg and three Python libraries."""

from functools import partial

import numpy as np
import pandas as pd

from altcore import Model, Settings, Stress, analyze
from altcore.analysis.validation import prepare
from altcore.inference.bootstrap import Replicates
from altcore.inference.mle import fit
from altcore.life.problem import LifeProblem
from altcore.reading.frames import table_from_frame
from altcore.storage.examples import EXAMPLES, Example
from benchmarks.peers import Timed, beside_survreg, python_peers, survreg, timed, weibull_test

MODEL, WALD = Model(stresses=(Stress("inverse-power", 10.0),)), Settings(interval="wald")
REFITS = 2000


@np.errstate(all="ignore")
def estimates_and_covariance(data: pd.DataFrame) -> float:
    """What survreg does: from a data frame, with its checks and no starting values."""
    table, model = prepare(table_from_frame(data), MODEL, WALD)
    return float(fit(LifeProblem.for_table(model, table)).loglik[0])


@np.errstate(all="ignore")
def refits(
    data: pd.DataFrame, model: Model, settings: Settings, profiles: pd.DataFrame | None = None
) -> Timed:
    """Simulating the replicates is included."""
    fitted = analyze(
        data, model, Settings(interval="wald", plans=settings.plans), profiles=profiles
    )._fitted
    rng = np.random.default_rng(1)
    return timed(lambda: Replicates.draw(fitted.problem, fitted.theta, REFITS, rng), rounds=3)


def profiles_of(example: Example) -> pd.DataFrame | None:
    return None if example.profiles_path is None else pd.read_csv(example.profiles_path)


def measure() -> dict:
    data = weibull_test()
    fits = {
        "survreg": (Timed(*[survreg()[0]] * 2), survreg()[1]),
        "ALT Workbench: estimates and covariance": (
            timed(lambda: estimates_and_covariance(data), 100, rounds=15),
            estimates_and_covariance(data),
        ),
        "survreg and `predict`, for two lives with standard errors": (
            beside_survreg(lambda: survreg(lives=True)[0]),
            survreg(lives=True)[1],
        ),
        "ALT Workbench: `analyze`, with Wald bounds on every figure": (
            timed(lambda: analyze(data, MODEL, WALD), 40, rounds=15),
            analyze(data, MODEL, WALD).loglik,
        ),
        **python_peers(data),
    }
    examples = {}
    for name, example in EXAMPLES.items():
        if not example.settings.bayes:
            continue
        rows, profiles = pd.read_csv(example.path), profiles_of(example)
        whole = timed(partial(analyze, rows, example.model, example.settings, profiles=profiles))
        examples[name] = (refits(rows, example.model, example.settings, profiles), whole)
    return {"fits": fits, "refits": refits(data, MODEL, WALD), "examples": examples}
