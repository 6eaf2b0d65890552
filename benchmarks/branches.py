"""How far likelihood-ratio bounds stop short, against a search from many random starts.

python -m benchmarks.branches [TESTS]
"""

import sys

import numpy as np
import pandas as pd

from altcore import Model, Settings, Stress, analyze
from altcore.inference.profile import Profiler
from altcore.inference.quantities import Quantity
from altcore.inference.wald import normal_critical_value

STRESS, STARTS = np.repeat([1.0, 2.0, 4.0], 6), 100
POWER = (Stress("inverse-power", 0.5),)


def causes(rng: np.random.Generator) -> dict:
    lives = np.stack([rng.weibull(2, 18) / STRESS, 0.8 * rng.weibull(3, 18) / STRESS**0.7])
    return {"stress": STRESS, "time": lives.min(axis=0), "cause": lives.argmin(axis=0) + 1}


def shocks(rng: np.random.Generator) -> dict:
    own_x, own_y, shared = -np.log1p(-(rng.random((3, 18)) ** 0.8)) / STRESS
    return {"stress": STRESS, "x": np.maximum(own_x, shared), "y": np.maximum(own_y, shared)}


def competing(**choices: object) -> Model:
    return Model(stresses=POWER, structure="competing", **choices)


DESIGNS = {
    "Two independent causes": (causes, competing()),
    "Two causes, Clayton, τ held": (causes, competing(copula="clayton", kendall_tau=0.4)),
    "Two causes, Frank, τ estimated": (causes, competing(copula="frank")),
    "Two exponentiated Weibull causes": (causes, competing(distribution="exponentiated-weibull")),
    "Common-shock Weibull pairs": (shocks, Model(stresses=POWER, structure="common-shock")),
}


@np.errstate(all="ignore")
def shortfalls(rows: dict, model: Model, rng: np.random.Generator) -> list[float]:
    """At each bound on B10 and B50: how far the best fit found is above where it should be."""
    result = analyze(pd.DataFrame(rows), model, Settings(interval="likelihood"))
    fitted, found = result._fitted, []
    for life in result.life:
        wanted = fitted.problem.equations([Quantity("life", fitted.model.use, life.fraction)])
        for bound in filter(lambda end: 0 < end < np.inf, (life.lower, life.upper)):
            space, same = fitted.problem.space, np.zeros(STARTS, dtype=int)
            starts = fitted.theta + rng.normal(size=(STARTS, len(fitted.theta)))
            anywhere = space.lower + (space.upper - space.lower) * rng.random(starts.shape)
            starts = np.where(space.roles == "natural", anywhere, starts)
            psi = np.full(STARTS, np.log(bound))
            apart = np.arange(STARTS)  # so that none gives up
            held, _ = Profiler(fitted.problem, wanted).maximise(starts, apart, psi, same, same)
            found.append(held.value.max() - result.loglik + normal_critical_value(0.025) ** 2 / 2)
    return found


def main(tests: int = 12) -> None:
    print("| Model, on 18 units | Bounds | Short by over 0.05 | Worst |\n|---|---|---|---|")
    for name, (draw, model) in DESIGNS.items():
        streams = map(np.random.default_rng, range(tests))
        found = np.array([gap for rng in streams for gap in shortfalls(draw(rng), model, rng)])
        worst = max(found.max(), 0)
        print(f"| {name} | {len(found)} | {(found > 0.05).sum()} | {worst:.2f} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
