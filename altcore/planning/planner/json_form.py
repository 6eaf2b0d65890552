"""Test plans as strict JSON. Other programs rely on these names: only add to them."""

from typing import Any

from altcore.analysis.json_form import strict
from altcore.planning.planner.run import Appraisal, LevelOutlook, PlanResult
from altcore.planning.study.json_form import levels_json
from altcore.planning.study.performance import flat
from altcore.version import __version__


def _outlook(outlook: LevelOutlook) -> dict[str, Any]:
    form: dict[str, Any] = {
        "expected_failures": outlook.failures,
        "chance_of_none": outlook.chance_of_none,
        "chance_of_too_few": outlook.chance_of_too_few,
    }
    return form | ({"steps": list(map(_outlook, outlook.steps))} if outlook.steps else {})


def _plan(plan: Appraisal) -> dict[str, Any]:
    return {
        "name": plan.key,
        "label": plan.name,
        "units": plan.units,
        "levels": [
            level | _outlook(outlook)
            for level, outlook in zip(levels_json(plan.plans), plan.levels, strict=True)
        ],
        "standard_error": plan.standard_error,
        "precision": plan.precision,
        "units_needed": plan.units_needed,
        "sensitivity": [{"case": case, "precision": x} for case, x in plan.sensitivity.items()],
        "simulated": flat(plan.simulated or {}),
    }


def plan_json(result: PlanResult) -> dict[str, Any]:
    form = {
        "title": result.experiment.title,
        "kind": result.planner.kind,
        "fraction": result.planner.fraction,
        "life": result.life,
        "confidence": result.planner.confidence,
        "values": result.truth.own_values,
        "plans": list(map(_plan, result.plans)),
        "replicates": result.planner.replicates,
        "warnings": [str(warning) for warning in result.warnings],
        "seed": result.experiment.seed,
        "version": __version__,
    }
    return strict(form)
