"""The other programs, timed on the same data: R's survreg, JAGS, and three Python libraries."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd


def weibull_test(seed: int = 1) -> pd.DataFrame:
    """60 units at three voltages, stopped when about two thirds have failed."""
    rng = np.random.default_rng(seed)
    stress = np.repeat([20.0, 30.0, 40.0], 20)
    life = 1000 * (stress / 30) ** -3 * rng.weibull(1.8, len(stress))
    return pd.DataFrame(
        {"stress": stress, "time": np.minimum(life, 1800), "status": (life <= 1800) * 1}
    )


def run_r(script: str, data: pd.DataFrame) -> list[float]:
    """Run a script with the data as `d`; it leaves a numeric vector in `out`."""
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(Path(folder, "data.csv"), index=False)
        ending = 'cat("\\n[", paste(format(out, digits=15), collapse=","), "]\\n")'
        Path(folder, "run.R").write_text(f'd <- read.csv("data.csv")\n{script}\n{ending}', "utf-8")
        done = subprocess.run(
            ["Rscript", "run.R"], cwd=folder, capture_output=True, text=True, check=True
        )
    return json.loads(done.stdout.strip().splitlines()[-1])


def survreg(data: pd.DataFrame) -> tuple[float, float]:
    """Seconds for one Weibull inverse-power fit (the best of five runs), and its log-likelihood."""
    seconds, loglik = run_r(
        """library(survival)
        one <- function() survreg(Surv(time, status) ~ log(stress), d)
        runs <- replicate(5, system.time(for (i in 1:300) one())[["elapsed"]] / 300)
        out <- c(min(runs), one()$loglik[2])""",
        data,
    )
    return seconds, loglik


def survreg_seconds_per_fit() -> float:
    return survreg(weibull_test())[0]
