"""Simulated degradation tests, and the speed of their analysis beside survreg.

python -m benchmarks.degradation prints the figures.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from altcore import Model, Settings, Stress, analyze
from altcore.data.checks import table_from_sheet
from altcore.data.sheet import Sheet
from altcore.degradation.binding import problem_for
from altcore.degradation.problem import PathProblem
from altcore.inference.quantities import Quantity
from benchmarks.peers import Timed, timed


@dataclass(frozen=True)
class WearDesign:
    model: Model
    readouts: Mapping[float, Sequence[float]]  # by temperature
    specimens: int  # at each temperature; or in each batch, if they are destroyed
    truth: Mapping[str, float]
    median_life: float

    def layout(self) -> pd.DataFrame:
        rows = [
            (f"{stress:g}-{k}", stress, time)
            for stress, times in self.readouts.items()
            for k in range(self.specimens)
            for time in times
        ]
        frame = pd.DataFrame(rows, columns=["specimen", "stress", "time"])
        return frame if self.model.degradation == "repeated" else frame.drop(columns="specimen")

    @np.errstate(all="ignore")
    def problem(self) -> tuple[PathProblem, np.ndarray]:
        """With the true θ. Its own measurements only head the right way, and set the scales."""
        frame, start = self.layout(), self.truth.get("start", 0.0)
        wear = np.sqrt(frame.time / frame.time.max()) * np.linspace(0.4, 0.8, len(frame))
        wear *= np.random.default_rng(0).uniform(0.8, 1.2, len(frame))
        frame["measurement"] = start + (self.model.threshold - start) * wear
        problem = problem_for(table_from_sheet(Sheet.of(frame)), self.model)
        space = problem.space
        theta = space.theta_from({"change": 1.0, **self.truth})
        median = problem.equations([Quantity("life", space.use, 0.5)]).table(theta[None]).item()
        exponent = space.path(theta, [space.use]).exponent.item()
        theta[0] += exponent * (median - np.log(self.median_life))
        return problem, theta

    def data(self, seed: int = 1) -> pd.DataFrame:
        problem, theta = self.problem()
        responses = problem.simulate(theta[None], np.random.default_rng(seed))[:, 0]
        return self.layout().assign(measurement=problem.space.form.measurement(responses))


def _model(use: float, **options: object) -> Model:
    return Model(stresses=(Stress("arrhenius", use, "C"),), **options)


CONTACTS = WearDesign(
    _model(40, degradation="repeated", response="identity", path="power", start=0, threshold=30),
    {
        65: (100, 250, 500, 800, 1100, 1400, 1700, 1900, 2200, 2500, 2800),
        85: (50, 100, 200, 400, 600, 800, 1000, 1300, 1500, 2600),
        100: (50, 100, 200, 350, 450, 600, 750, 900, 1000, 1200),
    },
    6,
    {"activation_energy": 0.7, "path_exponent": 0.48, "rate_spread": 0.15, "sigma": 0.5},
    130_000,
)
_WEEKS = (336, 1008, 2016, 2688)
_DESTROYED = {"degradation": "destructive", "response": "log"}
DESIGNS = {
    "Degradation, repeated, 18 specimens": CONTACTS,
    "Degradation, repeated, random start, 18 specimens": replace(
        CONTACTS,
        model=replace(CONTACTS.model, start="random"),
        truth={**CONTACTS.truth, "start": 0.2, "start_spread": 0.5},
    ),
    "Degradation, destructive, 78 specimens": WearDesign(
        _model(25, **_DESTROYED, path="sqrt", start="common", threshold=40),
        {50: (0, *_WEEKS), 60: _WEEKS, 70: (336, 672, 1008, 2016)},
        6,
        {"activation_energy": 1.25, "start": 87, "sigma": 0.16},
        450_000,
    ),
    "Degradation, destructive, 21 batches that differ": WearDesign(
        _model(100, **_DESTROYED, path="linear", start="random", threshold=12),
        {t: np.arange(0 if t == 200 else 1, 6) * 840.0 for t in (200, 250, 300, 350)},
        10,
        {"activation_energy": 0.35, "start": 30, "sigma": 0.2, "batch_spread": 0.4},
        60_000,
    ),
}


def measure() -> dict[str, Timed]:
    """From a data frame to every figure. The sizes show how time grows with the rows."""
    data, model = CONTACTS.data(), CONTACTS.model
    found = {"default": timed(lambda: analyze(data, model), rounds=3)}
    for name, specimens in (("small", 300), ("large", 3000)):
        rows = replace(CONTACTS, specimens=specimens).data()
        found[name] = timed(lambda rows=rows: analyze(rows, model, Settings()), rounds=1)
    return found


if __name__ == "__main__":
    with threadpool_limits(1):
        print(measure())
