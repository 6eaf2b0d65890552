"""The other programs, timed on the same data: R's survreg, JAGS, and three Python libraries."""

import json
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from functools import cache
from pathlib import Path
from subprocess import PIPE
from typing import NamedTuple

import numpy as np
import pandas as pd

LOOP = 2000  # L is the time of this many survreg fits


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


class Timed(NamedTuple):
    seconds: float
    survreg: float  # seconds for one of its fits, just before and after

    @property
    def fits(self) -> float:
        return self.seconds / self.survreg

    @property
    def loops(self) -> float:
        """In L."""
        return self.fits / LOOP


_SURVREG = """library(survival)
d <- read.csv(text = "{rows}")
use <- data.frame(stress = 10)
asked <- file("stdin", "r")
while (length(what <- readLines(asked, 1))) {{
  seconds <- system.time(for (i in 1:100) {{
    m <- survreg(Surv(time, status) ~ log(stress), d)
    if (what == "lives") predict(m, use, type = "uquantile", p = c(0.1, 0.5), se.fit = TRUE)
  }}, gcFirst = FALSE)[["elapsed"]] / 100
  cat(seconds, format(m$loglik[2], digits = 15), "\\n")
  flush(stdout())
}}"""


@cache
def _r() -> subprocess.Popen:
    """It stays open, so that it can be timed between our own runs. It ends with this process."""
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "survreg.R")
        script.write_text(_SURVREG.format(rows=weibull_test().to_csv(index=False)), "utf-8")
        r = subprocess.Popen(["Rscript", script], stdin=PIPE, stdout=PIPE, text=True)
        for _ in range(3):  # R compiles a function on its first uses
            print("lives", file=r.stdin, flush=True)
            r.stdout.readline()
    return r


def survreg(lives: bool = False) -> tuple[float, float]:
    """Seconds for one Weibull inverse-power fit of `weibull_test`, and its log-likelihood.

    With `lives`, it goes on to B10 and B50 in use, with their standard errors.
    """
    print("lives" if lives else "fit", file=_r().stdin, flush=True)
    seconds, loglik = map(float, _r().stdout.readline().split())
    return seconds, loglik


def beside_survreg(seconds: Callable[[], float], rounds: int = 5) -> Timed:
    """Each round is set against the `survreg` fits on either side of it, since a shared machine's
    speed drifts. The round with the middle ratio is given.
    """
    found, before = [], survreg()[0]
    for _ in range(rounds):
        own, after = seconds(), survreg()[0]
        found.append(Timed(own, (before + after) / 2))
        before = after
    return sorted(found, key=lambda timed: timed.fits)[rounds // 2]


def timed(work: Callable[[], object], repeats: int = 1, rounds: int = 5) -> Timed:
    work()
    return beside_survreg(
        lambda: timeit.timeit(work, "gc.enable()", number=repeats) / repeats, rounds
    )


def python_peers(data: pd.DataFrame) -> dict[str, tuple[Timed, float]]:
    """Time and log-likelihood of the same fit as `survreg`, by each library."""
    import surpyval
    from lifelines import WeibullAFTFitter
    from reliability.ALT_fitters import Fit_Weibull_Power

    logged, failed = data.assign(stress=np.log(data.stress)), data.status == 1

    def by_surpyval() -> float:
        censored = 1 - data.status.to_numpy()
        return -surpyval.WeibullAFT.fit(
            x=data.time.to_numpy(), Z=logged[["stress"]].to_numpy(), c=censored
        ).neg_ll()

    def by_reliability() -> float:
        return Fit_Weibull_Power(
            failures=data.time[failed].tolist(),
            failure_stress=data.stress[failed].tolist(),
            right_censored=data.time[~failed].tolist(),
            right_censored_stress=data.stress[~failed].tolist(),
            show_probability_plot=False,
            show_life_stress_plot=False,
            print_results=False,
        ).loglik

    fits = {
        "SurPyval": by_surpyval,
        "lifelines": lambda: WeibullAFTFitter().fit(logged, "time", "status").log_likelihood_,
        "reliability": by_reliability,
    }
    return {name: (timed(fit), float(fit())) for name, fit in fits.items()}


def jags(data: pd.DataFrame, iterations: int) -> tuple[float, np.ndarray]:
    """Seconds, warm-up included, and draws of the shape, exponent and centred log η by 4 chains.

    The model is Weibull and inverse power, and the priors are ALT Workbench's defaults.
    """
    out = run_r(
        f"""library(rjags)
        code <- "model {{
          for (i in 1:n) {{
            t[i] ~ dweib(k, exp(-k * (a + b * x[i])))
            {"running[i] ~ dinterval(t[i], stop[i])" if (data.status == 0).any() else ""}
          }}
          a ~ dnorm(centre, 0.01)
          b ~ dnorm(0, pow(spread / 10, 2))
          k ~ dlnorm(0, 0.16)
        }}"
        x <- log(d$stress); levels <- unique(x)
        known <- list(n = nrow(d), t = ifelse(d$status == 1, d$time, NA), x = x - mean(levels),
                      centre = mean(log(tapply(d$time, x, max))),
                      spread = sqrt(mean((levels - mean(levels))^2)))
        first <- list(a = known$centre, b = 0, k = 1, .RNG.name = "base::Mersenne-Twister")
        if (any(d$status == 0)) {{
          known <- c(known, list(running = 1 - d$status, stop = d$time))
          first$t <- ifelse(d$status == 1, NA, d$time * 1.1)
        }}
        seconds <- system.time({{
          model <- jags.model(textConnection(code), known,
                              lapply(1:4, function(s) c(first, .RNG.seed = s)),
                              n.chains = 4, n.adapt = 500, quiet = TRUE)
          draws <- coda.samples(model, c("a", "b", "k"), {iterations}, progress.bar = "none")
        }})[["elapsed"]]
        by_chain <- function(p) sapply(draws, function(chain) chain[, p])
        out <- c(seconds, sapply(c("k", "b", "a"), by_chain))""",
        data,
    )
    return out[0], np.reshape(out[1:], (3, 4, iterations))
