"""What the further life models cost, with default bounds, beside the plain Weibull."""

import statistics
import timeit
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from altcore import Model, Stress, analyze
from altcore.storage.examples import EXAMPLES

_STRESSES = (Stress("inverse-power", 10.0),)


def wear_out_test(seed: int = 1) -> pd.DataFrame:
    """60 units at three voltages, with a failure-free time, so that every model has an estimate."""
    rng = np.random.default_rng(seed)
    stress = np.repeat([20.0, 30.0, 40.0], 20)
    life = 1000 * (stress / 30) ** -3 * (0.5 + rng.weibull(2.2, len(stress)))
    status = (life <= 5000).astype(int)
    return pd.DataFrame({"stress": stress, "time": np.minimum(life, 5000), "status": status})


def _times_the_weibull(rows: pd.DataFrame, plain: Model, **choices: object) -> float:
    """The middle one of five ratios, each of two analyses run one after the other."""
    columns = [name for name in rows if name not in ("entry", "stress2")]
    works = (
        partial(analyze, rows, replace(plain, **choices)),
        partial(analyze, rows[columns], plain),
    )
    rounds = [[timeit.timeit(work, number=1) for work in works] for _ in range(6)]
    return statistics.median(own / weibull for own, weibull in rounds[1:])


def ratios() -> Iterator[tuple[str, float]]:
    rows, motors = wear_out_test(), EXAMPLES["imotor"]
    on = partial(_times_the_weibull, plain=Model(stresses=_STRESSES))
    for name in ("gamma", "generalized-gamma", "weibull-3p"):
        yield f"`{name}`", on(rows, distribution=name)
        yield (
            f"`{name}`, on `imotor`",
            on(pd.read_csv(motors.path), plain=motors.model, distribution=name),
        )
    curved, suppliers = (Stress("log-quadratic", 10.0),), (*_STRESSES, Stress("group", "A"))
    yield "late entry", on(rows.assign(entry=np.resize([0.0, 50.0, 100.0, 150.0], len(rows))))
    yield (
        "two groups",
        on(rows.assign(stress2=np.resize(["A", "B"], len(rows))), stresses=suppliers),
    )
    yield "shape by stress", on(rows, shape_by="stress")
    yield "`log-quadratic`", on(rows, stresses=curved)
    yield "a limited population", on(rows, limited_population=True)


if __name__ == "__main__":
    for name, times in ratios():
        print(f"{name}: {times:.1f} × the Weibull")
