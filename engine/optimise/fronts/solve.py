"""Finding a project's Pareto front, with whichever solver."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import LEAST_COMPLEMENT
from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.core.formats import gap_text
from ninefold.engine.models.checks import checked_models
from ninefold.engine.optimise.fronts import exact
from ninefold.engine.optimise.fronts.front import Designs, Front
from ninefold.engine.optimise.fronts.hmoica import hmoica
from ninefold.engine.optimise.fronts.nsga2 import nsga2
from ninefold.engine.optimise.fronts.paes import paes
from ninefold.engine.optimise.fronts.pareto import Found, TooLarge, undominated_rows
from ninefold.engine.optimise.fronts.population import evolve
from ninefold.engine.optimise.joint.catalogue import Catalogue, NothingFits
from ninefold.engine.optimise.joint.front import JointFront
from ninefold.engine.optimise.joint.space import Space
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.sessions import require_tunable
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.optimise.subsystems import Subsystems, SubsystemTables
from ninefold.engine.optimise.task import WEAKEST, Task
from ninefold.engine.project.data import Goal, Project, Status
from ninefold.engine.project.problems import refusal
from ninefold.engine.structure.distribution import TooManyStates
from ninefold.engine.structure.system import System

_SEARCHES: dict[str, Callable[[Task, int, Settings, Control], Iterator[Found]]] = {
    "exact": exact.search,
    "hmoica": partial(evolve, hmoica),
    "nsga2": partial(evolve, nsga2),
    "paes": partial(evolve, paes),
}
_NOTHING_FOUND = "No design that fits was found."

OnProgress = Callable[[Floats], None] | None


def for_the_front(project: Project) -> Project:
    """With the first objective of its trade-off as its goal."""
    if project.trade_off is None:
        cause = 'is needed for a front, such as ["system", "cost"]'
        raise refusal("", None, "trade_off", cause)
    is_weakest = project.trade_off[:1] == ("weakest_block",)
    return replace(project, goal=Goal("weakest_block" if is_weakest else "system"))


def front_task(system: System, question: Question) -> tuple[SubsystemTables, Task] | None:
    """None if some block has no option that fits. Raises TooLarge if an assembly is."""
    parts = Subsystems(system, question.columns, all_matter=question.aim == WEAKEST)
    tables = parts.build(question.limits, LEAST_COMPLEMENT)
    if tables is None:
        return None
    return (tables, Task(tables.options, parts.bdd, question.limits, question.aim))


class _Search:
    """Holds the front so far, so that a stop leaves it there."""

    def __init__(self, system: System, settings: Settings, on_progress: OnProgress) -> None:
        self._system, self._settings, self._on_progress = system, settings, on_progress
        objectives = (system.project.trade_off or ())[1:]
        self._question, self._uses = Question(system.project, objectives), len(objectives)
        self.found = Found(np.empty((0, 1 + self._uses)), np.empty((0, 0), np.int64))
        self._tables: SubsystemTables | None = None
        self._joint = JointFront(self._question, self._uses)

    def run(self) -> None:
        if not self._system.models.is_joint:
            with suppress(TooLarge):
                return self._by_tables()
        if self._question.aim == WEAKEST:
            cause = "an assembly has too many designs to list: narrow the ranges inside it"
            raise refusal("", None, "trade_off", cause)
        with suppress(NothingFits, TooManyStates):
            self._jointly()
        return None

    def _by_tables(self) -> None:
        if (built := front_task(self._system, self._question)) is None:
            return
        self._tables, task = built
        search, control = _SEARCHES[self._settings.solver], self._system.models.control
        for found in search(task, self._uses, self._settings, control):
            self._show(found)

    def _jointly(self) -> None:
        settings, control, front = self._settings, self._system.models.control, self._joint
        catalogue = Catalogue(self._system, self._question.columns)
        space = Space(catalogue, self._question.limits, LEAST_COMPLEMENT)
        steps = front.propose(space, _SEARCHES[settings.solver], settings, control)
        for _ in chain(steps, front.prove(space) if settings.solver == "exact" else ()):
            if front.objectives is not self.found.objectives:
                self._show(Found(front.objectives, np.arange(len(front.objectives))[:, None]))
            control.check()
        self.found = self.found._replace(epsilon=0.0 if front.is_whole else None)

    def _show(self, found: Found) -> None:
        self.found = found
        if self._on_progress:
            self._on_progress(found.objectives.copy())

    def designs(self, points: Ints) -> Designs:
        models, tables, rows = self._system.models, self._tables, self.found.designs[points]
        if tables is None:
            return Designs.of(models, [self._joint.candidates[row[0]] for row in rows])
        if not models.is_flat or models.project.crew_pools:
            return Designs.of(models, [*map(tables.candidate, rows)])
        used, picks = np.unique(rows, return_inverse=True)
        owners = tables.options.groups()[used].tolist()
        return Designs.of_blocks(models, owners, tables.choices(used), picks.reshape(rows.shape))


def find_front(
    project: Project,
    settings: Settings | None = None,
    control: Control | None = None,
    on_progress: OnProgress = None,
) -> Front:
    """Raises ProjectError on bad input. `on_progress` gets the objectives of the points so far."""
    settings, control = settings or Settings(), control or Control()
    with control.running(settings.time_limit):
        settings.all_parameters()
        project = for_the_front(project)
        models, _ = checked_models(project, control, to_solve=True)
        settings = dataclasses.replace(settings, is_brief=project.is_tunable)
        try:
            search = _Search(system := System(models), settings, on_progress)
        except Stopped:
            nothing = np.empty((0, len(project.trade_off or ()))), None, control.seconds()
            return Front("unknown", *nothing, _NOTHING_FOUND, settings, Designs.of(models, []))
        require_tunable(project, system)
        with suppress(Stopped):
            search.run()
        status, epsilon, message = _verdict(project, found := search.found, control)
        kept = undominated_rows(found.objectives, Control().flag)
        outcome = status, found.objectives[kept], epsilon, control.seconds(), message, settings
        return Front(*outcome, search.designs(kept))


def _verdict(project: Project, found: Found, control: Control) -> tuple[Status, float | None, str]:
    if not len(found.designs):
        result = (
            None if control.stopped else solve(project, Settings(time_limit=10), control.child())
        )
        if result and result.status == "infeasible":
            return "infeasible", None, result.message
        return "unknown", None, _NOTHING_FOUND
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
