"""The fields of `--json` and of results in Python. Programs rely on them: add, but never change."""

import dataclasses
from decimal import Decimal
from math import inf, isfinite
from typing import TYPE_CHECKING, Any

from ninefold.engine.core.chance import Chance
from ninefold.engine.optimise.fronts.front import Front
from ninefold.engine.optimise.settings import Result
from ninefold.engine.project.data import Choice
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.plain import plain

if TYPE_CHECKING:
    from ninefold.engine.analysis.details import Details
    from ninefold.engine.analysis.what_if import Outcome
    from ninefold.engine.api.findings import Findings
    from ninefold.engine.api.operations import Simulation
    from ninefold.engine.optimise.comparison.compare import Comparison
    from ninefold.engine.report.reasons import Reasons

Fields = dict[str, Any]


def of_data(data: Any) -> Any:
    """A dataclass's fields become keys, so their names are as fixed as those written here."""
    if isinstance(data, Chance):
        return {"value": data.value, "complement": data.complement}
    if isinstance(data, Choice):
        return of_data(plain(data))
    if dataclasses.is_dataclass(data):
        return {
            field.name: of_data(getattr(data, field.name)) for field in dataclasses.fields(data)
        }
    if isinstance(data, dict):
        return {key: of_data(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [of_data(value) for value in data]
    if isinstance(data, float | Decimal):
        return float(data) if isfinite(data) else None
    return data


def _of_figures(figures: Figures | None) -> Fields:
    if figures is None:
        return dict.fromkeys(("value", "complement", "use", "design"))
    record = {**of_data(figures.goal), "use": figures.use, "design": of_data(figures.design)}
    if figures.pool_crews:
        record["pool_crews"] = figures.pool_crews
    if figures.costs is not None:
        record |= {"total_cost": figures.costs.total, "cost_parts": figures.costs.parts}
    if figures.trips_a_year is not None:
        record["trips_a_year"] = figures.trips_a_year
        record["trips_are_upper_bound"] = figures.trips_are_bound
    if figures.met is not None and figures.served is not None:
        record |= {"met": figures.met.value, "served": figures.served.value}
    if figures.interval is not None:
        low, high = figures.interval
        record |= {"interval": [1 - high, 1 - low], "complement_interval": [low, high]}
    if figures.assumptions:
        record["assumptions"] = list(figures.assumptions)
    return record


def of_result(result: Result) -> Fields:
    record = {
        "status": result.status,
        **_of_figures(result.figures),
        "bound": result.bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "warnings": list(result.warnings),
    }
    return record | {"message": result.message} if result.message else record


def _of_block(details: "Details") -> Fields:
    worth, notes = (
        dataclasses.asdict(details.importance) if details.importance else {},
        dict(details.notes),
    )
    if worth.get("share_of_failures") is None and worth.get("criticality") is not None:
        notes.setdefault("share_of_failures", "it needs to be known how often each block fails")
    for key, figure in worth.items():
        if figure in (None, inf):
            notes.setdefault(key, "infinite" if figure else "undefined: the system never fails")
    return of_data(
        {
            **of_data(details.chance),
            **details.figures,
            **worth,
            "states": details.states,
            "notes": notes,
        }
    )


def of_findings(found: "Findings") -> Fields:
    evaluation, system = found.evaluation, found.system
    record = {
        "status": "evaluated" if evaluation.figures.interval is None else "simulated",
        **_of_figures(evaluation.figures),
        **of_data(system.figures),
        "notes": dict(system.notes),
        "seconds": evaluation.seconds,
        "warnings": list(evaluation.warnings),
        "blocks": {name: _of_block(details) for name, details in found.blocks.items()},
    }
    if system.intervals:
        record["intervals"] = of_data(system.intervals)
    if found.pools:
        record["pools"] = of_data(found.pools)
    if found.shortfall is not None:
        record |= of_data(found.shortfall)
    if found.cut_sets is not None:
        record["cut_sets"] = of_data(found.cut_sets)
    for key, curves in found.curves.items():
        if isinstance(curves, str):
            record[key], record["notes"][key] = None, curves
        else:
            record[key] = of_data(curves)
    if found.reasons is not None:
        record["why"] = _of_reasons(found.reasons)
    return record


def _of_outcome(outcome: "Outcome") -> Fields:
    return {**_of_figures(outcome.figures), "is_proven": outcome.is_proven}


def _of_reasons(reasons: "Reasons") -> Fields:
    others = reasons.runners_up
    return {
        "limits": {
            each.resource.name: {
                "binds": each.binds,
                "with_more": _of_outcome(each.with_more),
                "curve": [{"limit": at, **_of_outcome(own)} for at, own in each.curve.items()],
            }
            for each in reasons.limits
        },
        "next_best": {"designs": [], "is_complete": False, "message": others}
        if isinstance(others, str)
        else {"designs": [*map(_of_figures, others.designs)], "is_complete": others.is_complete},
        "factor": reasons.factor,
        "tornado": of_data(reasons.swings),
        "robustness": [
            {
                "factor": r.factor,
                **of_data(r.own.goal),
                "stays_best": r.stays_best,
                "best": _of_outcome(r.best),
            }
            for r in reasons.robustness
        ],
    }


def of_simulation(simulation: "Simulation") -> Fields:
    estimate, exact = simulation.estimate, simulation.exact
    complement, interval = estimate.complement, estimate.interval
    return {
        "status": "unresolved" if complement is None else "simulated",
        "value": None if complement is None else 1 - complement,
        "complement": complement,
        "interval": [1 - interval[1], 1 - interval[0]],
        "complement_interval": list(interval),
        "method": estimate.method,
        "standard_error": estimate.standard_error,
        "exact": exact and exact.value,
        "failures": estimate.failures,
        "length": estimate.length,
        "warnings": simulation.warnings,
        "message": estimate.message,
        "notes": {"value": estimate.message} if complement is None else {},
    }


def of_front(front: Front) -> Fields:
    choices = of_data(front.designs.choices)
    points = [
        {
            **of_data(front.chance(point)),
            "use": front.use(point),
            "design": {
                b: choices[i]
                for b, i in zip(
                    front.designs.blocks, front.designs.picks[point].tolist(), strict=True
                )
            },
            **({"pool_crews": crews} if (crews := front.pool_crews(point)) else {}),
        }
        for point in range(len(front))
    ]
    knee = front.knee() if points else None
    facts = {"status": front.status, "seconds": front.seconds, "epsilon": front.epsilon}
    return {**facts, "message": front.message, "knee": knee, "points": points}


def of_comparison(comparison: "Comparison") -> Fields:
    return {
        "status": "compared" if comparison.is_complete else "stopped",
        "solvers": of_data(comparison.standings or comparison.fronts),
        "tests": of_data(comparison.tests),
        "message": comparison.remark,
    }
