"""The lines that `--json` prints. Programs rely on these fields: add, but never change."""

import json
from typing import TYPE_CHECKING, Any

from engine.analysis.chance import Figures
from engine.project.plain import as_json, plain
from engine.solvers.interface import Result

if TYPE_CHECKING:
    from engine.analysis.evaluate import Evaluation


def of_result(result: Result) -> dict[str, Any]:
    record = {
        "status": result.status,
        **_of_figures(result.figures),
        "bound": result.bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "warnings": result.warnings,
    }
    return record | {"message": result.message} if result.message else record


def of_evaluation(evaluation: "Evaluation") -> dict[str, Any]:
    return {
        "status": "evaluated",
        **_of_figures(evaluation.figures),
        **evaluation.mean_times.times,
        "notes": evaluation.mean_times.notes,
        "seconds": evaluation.seconds,
        "warnings": evaluation.warnings,
    }


def _of_figures(figures: Figures | None) -> dict[str, Any]:
    if figures is None:
        return dict.fromkeys(("value", "complement", "use", "design"))
    return {
        "value": figures.goal.value,
        "complement": figures.goal.complement,
        "use": figures.use,
        "design": json.loads(as_json(plain(figures.design))),
    }
