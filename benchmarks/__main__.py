"""Run the speed benchmarks beside their peers, and write the figures into docs/benchmarks.md."""

import os
import platform
import subprocess
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks import large_tables, responsiveness, study
from benchmarks.peers import LOOP, Timed

PAGE = Path(__file__).resolve().parents[1] / "docs" / "benchmarks.md"
FIGURES = "## Figures\n"  # what follows this heading is replaced


def table(title: str, heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    heads = list(heads)
    lines = [heads, ["---"] * len(heads), *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text("utf-8").splitlines() if info.exists() else []
    processor = next(
        (line.split(": ")[1] for line in lines if line.startswith("model name")),
        platform.processor(),
    )
    script = 'cat("survival", format(packageVersion("survival")), '
    script += '"and JAGS", format(rjags::jags.version()))'
    r = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True, check=True).stdout
    libraries = ", ".join(
        f"{name} {version(name)}"
        for name in ("NumPy", "SciPy", "SurPyval", "lifelines", "reliability")
    )
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}.\nPython "
        f"{platform.python_version()}, {libraries}; R's {r}.\n"
    )


def sections() -> Iterator[str]:
    # These go first: on Linux a new process starts with its parent's peak memory.
    window, large, studied = responsiveness.measure(), large_tables.measure(), study.measure()
    from altcore.storage.examples import EXAMPLES
    from benchmarks import degradation, fitting, hard_cases, more_models, sampling

    with threadpool_limits(1):
        fits, draws, wear = fitting.measure(), sampling.measure(), degradation.measure()
        further, hard, pdfs = list(more_models.ratios()), hard_cases.measure(), hard_cases.pdfs()
    own, rates = list(fits["fits"].values())[1][0], draws["rates"]
    small, big = (large[rows] for rows in large_tables.SIZES)
    yield machine()
    published = [name for name in fits["examples"] if EXAMPLES[name].model.preset]
    slowest = max(published, key=lambda name: fits["examples"][name][1].loops)

    def against_loop(timed: Timed) -> str:
        return f"{duration(timed.seconds)}: {timed.loops:.2f} L"

    summary = {
        "L, the time of 2,000 `survreg` fits": duration(own.survreg * LOOP),
        "One fit of 60 units": f"{own.fits:.2f} × `survreg`'s time",
        "2,000 bootstrap refits of it": against_loop(fits["refits"]),
        f"Fit, bounds and posterior of the slowest published model (`{slowest}`)": against_loop(
            fits["examples"][slowest][1]
        ),
        **{f"Default analysis of {name}": against_loop(s) for name, s in hard.items()},
        **{f"The short PDF of `{name}`": against_loop(s) for name, s in pdfs.items()},
        "Default analysis of the wear of 18 specimens": against_loop(wear["default"]),
        "The same, at 9,300 and 93,000 rows": " and ".join(
            duration(wear[size].seconds) for size in ("small", "large")
        ),
        **{f"Default bounds: {name}": f"{times:.1f} × the Weibull's" for name, times in further},
        "A study of 10,000 replicates": against_loop(studied["study"]),
        "Effective draws a second": f"{rates['ALT Workbench']:,.0f}: "
        f"{rates['ALT Workbench'] / rates['JAGS']:.1f} × JAGS",
        "Start to a usable window": f"{duration(window['start'])}: "
        f"{window['start_ratio']:.2f} × an empty plot",
        "Longest freeze of the window": duration(window["longest_freeze"]),
        "The profiler follows a drag, at worst": duration(window["longest_drag"]),
        "Cancel takes effect, at worst": duration(window["longest_cancel"]),
        "Peak memory, 100,000 rows, default bounds": f"{big['peak_megabytes']:.0f} MB",
    }
    yield table("In short", ["Work", "Measured"], summary.items())
    yield table(
        "One fit",
        ["Tool", "Time", "Ratio to `survreg`", "Log-likelihood"],
        [
            [name, duration(timed.seconds), f"{timed.fits:.1f}", f"{loglik:.6f}"]
            for name, (timed, loglik) in fits["fits"].items()
        ],
    )
    yield table(
        "The examples",
        ["Example", "2,000 refits", "Fit, default bounds and posterior"],
        [
            [name, against_loop(refits), against_loop(whole)]
            for name, (refits, whole) in fits["examples"].items()
        ],
    )
    yield table(
        "The posterior beside JAGS",
        [
            "Parameter",
            "Our mean",
            "Our sd",
            "JAGS mean",
            "JAGS sd",
            "Difference, in Monte Carlo errors",
        ],
        [
            [name, *(f"{x:.4f}" for x in row[:4]), f"{row[4]:.1f}"]
            for name, row in draws["agreement"].items()
        ],
    )
    steps = {
        "import": "Import",
        "scroll": "Scroll one screen",
        "edit": "Edit a cell",
        "fit": "Fit with Wald bounds",
        "report": "Default bounds and all plots",
    }
    yield table(
        "Large tables",
        ["Step", *(f"{rows:,} rows" for rows in large_tables.SIZES)],
        [[words, duration(small[step]), duration(big[step])] for step, words in steps.items()]
        + [
            [
                "Memory added by import and fit",
                *(f"{size['megabytes']:.0f} MB" for size in (small, big)),
            ]
        ],
    )
    yield table(
        "Longest freeze, by what is being done",
        ["Work", "Freeze"],
        [[doing, duration(s)] for doing, s in window["freezes"].items()],
    )
    yield (
        "The longest freeze under In short leaves out the largest settings.\n"
        "At the largest settings allowed, Cancel takes up to "
        f"{duration(max(window['cancels']['largest settings']))}.\n"
        "From 10,000 to 100,000 replicates, a study's memory grows by "
        f"{studied['growth_beyond_kept_mb']:.0f} MB beyond the results that it keeps.\n"
    )


def main() -> None:
    figures = "\n".join(sections())
    PAGE.write_text(
        PAGE.read_text("utf-8").split(FIGURES)[0] + f"{FIGURES}\n{figures}", "utf-8", newline="\n"
    )
    print(f"Wrote {PAGE}")


if __name__ == "__main__":
    main()
