"""The slowest kinds of ordinary analysis, and the short PDF."""

import tempfile
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from altcore import Model, Stress, analyze
from altcore.storage.examples import EXAMPLES
from altcore.storage.project import Project
from benchmarks.peers import Timed, beside_survreg, timed

POWER = (Stress("inverse-power", 0.5),)
LOOKS = np.array([0, 0.05, 0.1, 0.2, 0.4, 0.7, 1.0, np.inf])


def shocked_pairs(seed: int = 5) -> pd.DataFrame:
    rng, stress = np.random.default_rng(seed), np.repeat([1.0, 2.0, 4.0], 6)
    own_x, own_y, shared = (-np.log1p(-(rng.random(18) ** (1 / a))) / stress for a in (1.5, 1.2, 1))
    return pd.DataFrame(
        {"stress": stress, "x": np.maximum(own_x, shared), "y": np.maximum(own_y, shared)}
    )


def three_causes(inspected: bool, seed: int = 5) -> pd.DataFrame:
    """90 units, stopped at time 1. A gamma frailty gives Clayton's copula, here with τ = 0.3."""
    rng, stress, theta = np.random.default_rng(seed), np.repeat([1.0, 2.0, 4.0], 30), 6 / 7
    frailty = rng.gamma(1 / theta, size=90)
    hazards = np.log1p(rng.exponential(size=(3, 90)) / frailty) / theta
    shape, scale, exponent = np.array([[1.5, 2.5, 1], [1.1, 1, 1.5], [1, 1.2, 0.8]])[..., None]
    lives = scale * hazards ** (1 / shape) / stress**exponent
    life, after = lives.min(axis=0), np.searchsorted(LOOKS, lives.min(axis=0))
    cause = np.where(life <= 1, np.array(["a", "b", "c"])[lives.argmin(axis=0)], "")
    times = {"time": np.minimum(life, 1), "status": (life <= 1).astype(int)}
    if inspected:
        times = {"time_lower": LOOKS[after - 1], "time_upper": LOOKS[after]}
    return pd.DataFrame({"stress": stress, **times, "cause": cause})


def measure() -> dict[str, Timed]:
    causes = Model(structure="competing", copula="clayton", kendall_tau=0.3, stresses=POWER)
    shocks = Model(structure="common-shock", stresses=POWER)
    cases = {
        "18 common-shock pairs": (shocked_pairs(), shocks),
        "18 pairs whose likelihood has a second hump": (shocked_pairs(1), shocks),
        "three dependent causes": (three_causes(False), causes),
        "three dependent causes, inspected": (three_causes(True), causes),
    }
    return {name: timed(partial(analyze, *case), rounds=3) for name, case in cases.items()}


def pdfs() -> dict[str, Timed]:
    """From a finished analysis to the file, with the model checks and the bands."""
    from altgui.report.contents import short_for_pdf
    from altgui.report.headless import application
    from altgui.report.pdf import write_pdf

    application()

    def seconds(name: str) -> float:
        example, project = EXAMPLES[name], Project()
        result = analyze(pd.read_csv(example.path), example.model, example.settings)
        with tempfile.TemporaryDirectory() as folder:
            started = perf_counter()
            report = short_for_pdf(result, (), project, name)
            write_pdf(report, Path(folder, "short.pdf"), project.report)
            return perf_counter() - started

    seconds("ifluid")  # which pays for loading the fonts
    return {
        name: beside_survreg(partial(seconds, name), 3) for name in ("imotor", "two_causes_hybrid")
    }


if __name__ == "__main__":
    print(measure(), pdfs())
