"""Finding a project's Pareto front, with whichever solver."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import inf

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import LEAST_COMPLEMENT
from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.core.formats import gap_text
from ninefold.engine.models.checks import require_sound
from ninefold.engine.models.options import Tables
from ninefold.engine.models.tables import TableMaker
from ninefold.engine.models.value import BlockModels
from ninefold.engine.optimise.fronts import exact
from ninefold.engine.optimise.fronts.front import Front
from ninefold.engine.optimise.fronts.hmoica import hmoica
from ninefold.engine.optimise.fronts.nsga2 import nsga2
from ninefold.engine.optimise.fronts.paes import paes
from ninefold.engine.optimise.fronts.pareto import Found, undominated_rows
from ninefold.engine.optimise.fronts.population import evolve
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.optimise.task import SYSTEM, WEAKEST, Task
from ninefold.engine.project.data import TOLERANCE, Goal, Project, Status
from ninefold.engine.project.problems import refusal
from ninefold.engine.structure.compiler import compile_diagram

_SEARCHES: dict[str, Callable[[Task, int, Settings, Control], Iterator[Found]]] = {
    "exact": exact.search,
    "hmoica": partial(evolve, hmoica),
    "nsga2": partial(evolve, nsga2),
    "paes": partial(evolve, paes),
}


def for_the_front(project: Project) -> Project:
    """With the first objective of its trade-off as its goal."""
    if project.trade_off is None:
        cause = 'is needed for a front, such as ["system", "cost"]'
        raise refusal("", None, "trade_off", cause)
    is_weakest = project.trade_off[:1] == ("weakest_block",)
    return replace(project, goal=Goal("weakest_block" if is_weakest else "system"))


def front_task(project: Project, models: BlockModels) -> tuple[Tables, Task] | None:
    """Its first columns of use are the objectives. None if some block has no option that fits."""
    objectives, by_name = (
        (project.trade_off or ())[1:],
        {r.name: r.limit for r in project.resources},
    )
    names = [
        *dict.fromkeys([*objectives, *(name for name in by_name if by_name[name] is not None)])
    ]
    limits = np.array(
        [inf if (x := by_name[name]) is None else x * (1 + TOLERANCE) for name in names]
    )
    bdd, is_weakest = (
        compile_diagram(project, models.control),
        project.goal.maximize != "system",
    )
    tables = TableMaker(models, names).build(
        limits, LEAST_COMPLEMENT, [] if is_weakest else bdd.idle_blocks()
    )
    aim = WEAKEST if is_weakest else SYSTEM
    return None if tables is None else (tables, Task(tables.options, bdd, limits, aim))


def find_front(
    project: Project,
    settings: Settings | None = None,
    control: Control | None = None,
    on_progress: Callable[[Floats], None] | None = None,
) -> Front:
    """Raises ProjectError on bad input. `on_progress` gets the objectives of the points so far."""
    settings, control = settings or Settings(), control or Control()
    with control.running(settings.time_limit):
        settings.all_parameters()
        project = for_the_front(project)
        require_sound(project, to_solve=True)
        settings = dataclasses.replace(settings, is_brief=project.is_tunable)
        models, uses, tables = BlockModels(project, control), len(project.trade_off or ()) - 1, None
        found = Found(np.empty((0, 1 + uses)), np.empty((0, len(models.blocks)), np.int64))
        with suppress(Stopped):
            if (built := front_task(project, models)) is not None:
                tables, task = built
                for found in _SEARCHES[settings.solver](task, uses, settings, control):
                    if on_progress:
                        on_progress(found.objectives.copy())
        status, epsilon, message = _verdict(project, found, control)
        kept = undominated_rows(found.objectives, Control().flag)
        rows, picks = np.unique(found.designs[kept], return_inverse=True)
        choices = tables.choices(rows) if tables else []
        owners = tables.options.groups()[rows] if tables else rows
        resources = [resource.name for resource in project.resources]
        amounts = np.zeros((len(choices), len(resources)))
        for totals, owner, choice in zip(amounts, owners, choices, strict=True):
            for resource, amount in models.amounts(models.blocks[owner], choice):
                totals[resources.index(resource)] += amount
        outcome = status, found.objectives[kept], epsilon, control.seconds(), message, settings
        picks = picks.reshape(len(kept), len(models.blocks))
        return Front(*outcome, [b.name for b in models.blocks], resources, picks, choices, amounts)


def _verdict(project: Project, found: Found, control: Control) -> tuple[Status, float | None, str]:
    if not len(found.designs):
        result = (
            None if control.stopped else solve(project, Settings(time_limit=10), control.child())
        )
        if result and result.status == "infeasible":
            return "infeasible", None, result.message
        return "unknown", None, "No design that fits was found."
    if project.is_tunable:
        return "feasible", None, "Each tunable p is taken from a grid, so the front is not proven."
    if found.epsilon is None:
        return "feasible", None, "Not proven: better points may exist."
    if found.epsilon:
        return (
            "feasible",
            found.epsilon,
            f"Thinned: every true point is within {gap_text(found.epsilon)} of one shown.",
        )
    return "optimal", 0.0, "Proven: this is the whole front."
