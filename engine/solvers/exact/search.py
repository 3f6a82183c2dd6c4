"""Picks the exact method that suits the goal and the diagram."""

from collections.abc import Iterator
from math import inf

from engine.control import Control
from engine.diagram.circuit import FIRST_BLOCK, NEVER
from engine.solvers.exact.merging import merge
from engine.solvers.exact.series import any_design, search_series, search_weakest
from engine.solvers.exact.tree import search_tree
from engine.solvers.interface import Settings
from engine.solvers.task import CHEAPEST, WEAKEST, Report, Task

_MERGE_WITHIN = (20000, 300)

def search(task: Task, settings: Settings, control: Control) -> Iterator[Report]:
    if task.aim == WEAKEST:
        yield from search_weakest(task, control)
    elif task.circuit.root == NEVER and task.target < inf:
        yield Report(bound=inf)
    elif task.aim != CHEAPEST and task.circuit.root < FIRST_BLOCK:
        yield from _any_design_will_do(task, control)
    elif _is_series(task) or (task.aim == CHEAPEST and task.target == inf):
        yield from search_series(task, control)
    else:
        merged = merge(task, *_MERGE_WITHIN, control)
        method = search_series if _is_series(merged.task) else search_tree
        for report in method(merged.task, control):
            yield report if report.rows is None else report._replace(rows=merged.expand(report.rows))


def root_bound(task: Task, control: Control) -> float:
    """The first bound that the exact solver reports, which is its relaxation's: no search."""
    reports = search(task, Settings(), control)
    return next((report.bound for report in reports if report.bound is not None), 0.0)


def _is_series(task: Task) -> bool:
    return max(task.circuit.factors()) < task.circuit.first_gate


def _any_design_will_do(task: Task, control: Control) -> Iterator[Report]:
    """No block affects the system."""
    objective = inf
    for report in any_design(task, inf, control):
        if report.rows is not None:
            objective = task.objective(report.rows)
        yield report
    yield Report(bound=objective)
