"""Picks the exact method that suits the goal and the diagram."""

from collections.abc import Iterator
from functools import partial
from math import inf

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.merging import merge
from ninefold.engine.optimise.exact.series import any_design, search_series, search_weakest
from ninefold.engine.optimise.exact.stages import search_stages
from ninefold.engine.optimise.exact.total_cost import TotalCostSearch
from ninefold.engine.optimise.exact.trains import search_trains
from ninefold.engine.optimise.exact.tree import search_tree
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.task import CHEAPEST, WEAKEST, Finding, Task
from ninefold.engine.structure.bdd import FIRST_BLOCK, NEVER

# The most pairs to try in a merge, and rows to keep. With one resource few rows are undominated.
_MERGE_WITHIN, _MERGE_ONE_RESOURCE_WITHIN = (2_500, 60), (300_000, 20_000)
# Branch and bound is quick up to this many groups, whatever the diagram.
_FEW_GROUPS = 12


def search(task: Task, settings: Settings, control: Control) -> Iterator[Finding]:
    if task.price:
        cheapest = None if _is_series(task) else partial(search, settings=settings, control=control)
        yield from TotalCostSearch(task, cheapest, control).findings()
    elif task.aim == WEAKEST:
        yield from search_weakest(task, control)
    elif task.bdd.root == NEVER and task.target < inf:
        yield Finding(bound=inf)
    elif task.aim != CHEAPEST and task.bdd.root < FIRST_BLOCK:
        yield from _any_design_will_do(task, control)
    elif _is_series(task) or (task.aim == CHEAPEST and task.target == inf):
        yield from search_series(task, control)
    else:
        within = _MERGE_WITHIN if len(task.limits) > 1 else _MERGE_ONE_RESOURCE_WITHIN
        merged = merge(task, *within, control)
        for report in _search_merged(merged.task, control):
            yield (
                report if report.rows is None else report._replace(rows=merged.expand(report.rows))
            )


def _search_merged(task: Task, control: Control) -> Iterator[Finding]:
    if _is_series(task):
        yield from search_series(task, control)
        return
    if len(task.options) > _FEW_GROUPS:
        if len(task.bdd.factors()) > 1 and (yield from search_stages(task, control)):
            return
        if (yield from search_trains(task, control)):
            return
    yield from search_tree(task, control)


def root_bound(task: Task, control: Control) -> float:
    """The first bound that the exact solver reports, which is its relaxation's: no search."""
    reports = search(task, Settings(), control)
    return next((report.bound for report in reports if report.bound is not None), 0.0)


def _is_series(task: Task) -> bool:
    return max(task.bdd.factors()) < task.bdd.first_gate


def _any_design_will_do(task: Task, control: Control) -> Iterator[Finding]:
    """No block affects the system."""
    objective = inf
    for report in any_design(task, inf, control):
        if report.rows is not None:
            objective = task.objective(report.rows)
        yield report
    yield Finding(bound=objective)
