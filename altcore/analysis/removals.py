"""The chance that a spare unit is withdrawn at a failure, under binomial removal."""

from collections.abc import Mapping

import numpy as np
from scipy.special import betaincinv

from altcore.analysis.result import Estimate
from altcore.data.plan_inference import removal_counts
from altcore.data.plans import CensoringPlan
from altcore.data.table import LifeTable
from altcore.inference.bounds import tail_of
from altcore.spec import Settings


def removal_probabilities(
    table: LifeTable, plans: Mapping[str, CensoringPlan], settings: Settings
) -> tuple[Estimate, ...]:
    """Pooled, then for each level, with Clopper-Pearson bounds."""
    counts = (
        removal_counts(table)
        if any(p.kind in ("progressive", "binomial") for p in plans.values())
        else {}
    )
    if not counts:
        return ()
    pooled = tuple(map(sum, zip(*counts.values(), strict=True)))
    tail, found = tail_of(settings.confidence, settings.sides), []
    for subject, (removed, chances) in [("", pooled), *(counts.items() if len(counts) > 1 else ())]:
        if not chances:
            continue
        p, kept = removed / chances, chances - removed
        found.append(
            Estimate(
                name="removal_probability",
                label="Removal probability",
                subject=subject,
                estimate=p,
                se=float(np.sqrt(p * (1 - p) / chances)),
                lower=float(betaincinv(removed, kept + 1, tail))
                if removed and settings.sides != "upper"
                else 0.0,
                upper=float(betaincinv(removed + 1, kept, 1 - tail))
                if kept and settings.sides != "lower"
                else 1.0,
                method="Clopper-Pearson",
            )
        )
    return tuple(found)
