"""How often the model checks raise a caution: when the model is right, and when it is wrong.

python -m benchmarks.checks [TESTS]
"""

import sys
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from altcore.analysis.run import stages
from altcore.checking.common import SIGNIFICANCE
from altcore.checking.nested import RatioTest
from altcore.checking.review import review
from altcore.data.checks import table_from_sheet
from altcore.data.sheet import Sheet
from altcore.spec import Model, Settings, Stress

STRESS = np.repeat([1.0, 2.0, 4.0], 20)
SINGLE = Model(stresses=(Stress("inverse-power", 0.5),))
Design = Callable[[np.random.Generator], tuple[dict, Model]]


def weibull(rng, shape=2.0):
    return rng.weibull(shape, len(STRESS)) / STRESS


def censored(life, stop=1.0):
    return {"stress": STRESS, "time": np.minimum(life, stop), "status": 1 * (life <= stop)}


def inspected(rng):
    looks, life = np.array([0, 0.15, 0.3, 0.5, 0.75, 1.0, np.inf]), weibull(rng)
    after = np.searchsorted(looks, life)
    # One unit in four is withdrawn at the third look, which no plan describes.
    gone = (np.arange(len(life)) % 4 == 0) & (life > 0.5)
    upper = [np.inf if g else t for g, t in zip(gone, looks[after], strict=True)]
    ends = {"time_lower": np.where(gone, 0.5, looks[after - 1]), "time_upper": upper}
    return {"stress": STRESS, **ends}, SINGLE


def competing(rng):
    wear, shock = weibull(rng, 3.0), 1.3 * weibull(rng, 1.0)
    rows = censored(np.minimum(wear, shock))
    cause = np.where(rows["status"], np.where(wear < shock, "wear", "shock"), "")
    return {**rows, "cause": cause}, replace(SINGLE, structure="competing")


def pairs(rng):
    """A gamma frailty gives Clayton's copula, here with τ = 1/3."""
    frailty, stop = rng.exponential(size=len(STRESS)), rng.uniform(0.3, 2.0, len(STRESS))
    x, y = np.sqrt(np.log1p(rng.exponential(size=(2, len(STRESS))) / frailty)) / STRESS
    rows = {"stress": STRESS, "x": np.minimum(x, stop), "x_status": 1 * (x <= stop)}
    rows |= {"y": np.minimum(y, stop), "y_status": 1 * (y <= stop)}
    return rows, replace(SINGLE, structure="paired", copula="clayton")


def ramps(rng):
    """With η = 1/s and s = v·t, the exposure is v·t²/2."""
    return {"ramp_rate": STRESS, "time": np.sqrt(2 * weibull(rng))}, SINGLE


RIGHT: dict[str, Design] = {
    "Type-I": lambda rng: (censored(weibull(rng)), SINGLE),
    "Random censoring": lambda rng: (censored(weibull(rng), rng.uniform(0.1, 1.5, 60)), SINGLE),
    "Inspections, with withdrawals": inspected,
    "Ramps": ramps,
    "Two causes": competing,
    "Clayton pairs, random censoring": pairs,
}
WRONG: dict[str, Design] = {
    "Fréchet lives": lambda rng: (censored(1 / (weibull(rng) * STRESS**2), 3.0), SINGLE),
    "Shapes 1, 2 and 4": lambda rng: (censored(weibull(rng, STRESS)), SINGLE),
    "Middle level's life 1.7 times the line's": lambda rng: (
        censored(weibull(rng) * np.where(STRESS == 2, 1.7, 1)),
        SINGLE,
    ),
}


def p_values(design: Design, tests: int, repeats: int) -> np.ndarray:
    """(tests, 5): distances, shape, relationship, and those two by the chi-square."""
    found = []
    for seed in range(tests):
        rows, model = design(np.random.default_rng(seed))
        table = table_from_sheet(Sheet.of({name: list(v) for name, v in rows.items()}))
        *_, checked = review(next(stages(table, model, Settings(seed=seed)))._fitted, repeats)
        ratios = [
            (t.p, t.chi_square_p) if isinstance(t, RatioTest) else (np.nan, np.nan)
            for t in (checked.shape, checked.relationship)
        ]
        found.append([checked.distances.p, *np.transpose(ratios).ravel()])
    return np.array(found)


def main(tests: int = 400) -> None:
    print("| Test | Distribution | Shape | Relationship | Shape, χ² | Relationship, χ² |")
    print("|---|---|---|---|---|---|")
    for name, design in (RIGHT | WRONG).items():
        p = p_values(design, tests, 199)
        rates = (p <= SIGNIFICANCE).sum(axis=0) / np.isfinite(p).sum(axis=0)
        print(f"| {name} | {' | '.join(f'{rate:.1%}' for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
