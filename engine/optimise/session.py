"""Feeds a search with tables deep enough for its answer, and keeps the best that it reports."""

from collections.abc import Iterator
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD, LEAST_COMPLEMENT
from ninefold.engine.models.options import Tables
from ninefold.engine.models.tables import TableMaker
from ninefold.engine.models.tunable import Grid
from ninefold.engine.models.value import BlockModels
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.task import CHEAPEST, SYSTEM, WEAKEST, Finding, Search, Task
from ninefold.engine.project.data import TOLERANCE, Choice, Project
from ninefold.engine.project.design import target_loss
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.bdd import Bdd

# Tables stop where a block's loss reaches a floor. That can hide a gain of the floor for each
# block, which is taken off the bound; the floor is lowered until this is a negligible share.
_FIRST_FLOOR, _LAST_FLOOR = 1e-18, 1e-307
_HIDDEN_SHARE = 1e-8


class Session:
    """`best` and `bound` are losses, or uses where a resource is minimised.

    `project` gives the goal and the limits. It may differ in those from the project of `models`.
    """

    def __init__(
        self, project: Project, models: BlockModels, bdd: Bdd, grid: Grid | None = None
    ) -> None:
        goal = project.goal
        resources = [r for r in project.resources if r.limit is not None or r.name == goal.minimize]
        names = [resource.name for resource in resources]
        limits = [inf if r.limit is None else r.limit * (1 + TOLERANCE) for r in resources]
        self.aim = SYSTEM if goal.maximize == "system" else WEAKEST if goal.maximize else CHEAPEST
        self.target = inf if goal.target is None else target_loss(goal.target)
        self.best, self.bound = inf, 0.0
        self.cutoff = inf  # Designs from here up are not sought, and `bound` is for the rest.
        self.mean: float | None = None
        self.refusal: ProjectError | None = None  # Why the search ended early, with a design.
        self._minimized = names.index(goal.minimize) if goal.minimize else 0
        self._limits = np.array(limits, np.float64)
        self._bdd, self._control = bdd, models.control
        self._idle = [] if self.aim == WEAKEST else bdd.idle_blocks()
        self._maker = TableMaker(models, names, grid)
        self._incumbent: tuple[Tables, Ints] | None = None

    def choices(self) -> list[Choice] | None:
        return self._incumbent[0].choices(self._incumbent[1]) if self._incumbent else None

    def widest(self) -> tuple[Tables, Task] | None:
        """After a search: tables that hold the designs near the best one too."""
        if self._incumbent is None:
            return None
        tables, limits = self._incumbent[0], self._limits.copy()
        if self.aim == CHEAPEST:
            limits[self._minimized] = min(limits[self._minimized], 2 * self.best)
            tables = self._maker.build(limits, self._floor_for_target(), self._idle) or tables
        return tables, self._task(tables, limits)

    def _floor_for_target(self) -> float:
        return max(self.target * 1e-13 / self._bdd.blocks, _LAST_FLOOR)

    def steps(self, search: Search, settings: Settings) -> Iterator[None]:
        """Run the search, pausing after each of its reports."""
        if self.aim == CHEAPEST:
            return self._minimise(search, settings)
        return self._maximise(search, settings)

    def _maximise(self, search: Search, settings: Settings) -> Iterator[None]:
        floor = _FIRST_FLOOR
        while True:
            try:
                tables = self._maker.build(self._limits, floor, self._idle)
            except ProjectError as error:
                self._try_the_best_of_everything()
                if self._incumbent is None or (floor == _FIRST_FLOOR and self.best > 0):
                    raise
                self.refusal = error
                return
            if tables is None:
                self.bound = inf
                return
            loss = tables.options.loss
            floored = np.logical_or.reduceat(
                (loss > 0) & (loss <= floor), tables.options.start[:-1]
            )
            hidden = floor * int(floored.sum())
            task = self._task(tables, self._limits)
            for report in search(task, settings, self._control):
                self._take(tables, task, report)
                if (bound := report.bound) is not None:
                    self.bound = max(
                        self.bound, (bound if bound == inf else min(bound, DEAD)) - hidden
                    )
                yield
                if self.best == 0:
                    return
                if self.best * _HIDDEN_SHARE < hidden and floor > _LAST_FLOOR:
                    break
            else:
                return
            if floor == _FIRST_FLOOR:
                self._try_the_best_of_everything()
                if self.best == 0:
                    return
            needed = self.best * _HIDDEN_SHARE / (100 * len(floored))
            floor = max(min(floor * floor, needed), _LAST_FLOOR)

    def _try_the_best_of_everything(self) -> None:
        """Limits that are far too generous need no search, and would make the tables huge."""
        try:
            tables = self._maker.build(self._limits, _LAST_FLOOR, self._idle, fully_crewed=True)
        except ProjectError:
            return
        if tables is not None:
            self._take(tables, self._task(tables, self._limits), Finding(tables.options.start[:-1]))

    def _minimise(self, search: Search, settings: Settings) -> Iterator[None]:
        """Try growing budgets, which keep the tables small where no limit does."""
        floor = self._floor_for_target()
        least, limit = (
            self._maker.least_use[:, self._minimized].sum(),
            self._limits[self._minimized],
        )
        budgets = [least * 4.0**step for step in range(1, 7) if 0 < least * 4.0**step < limit / 2]
        for budget in [*budgets, limit]:
            limits = self._limits.copy()
            limits[self._minimized] = budget
            tables = self._maker.build(limits, floor, self._idle)
            proven = budget if budget < limit else inf  # If no design is within the budget.
            if tables is None:
                self.bound = proven
                continue
            task = self._task(tables, limits)
            for report in search(task, settings, self._control):
                self._take(tables, task, report)
                if report.bound is not None:
                    self.bound = max(self.bound, min(report.bound, proven))
                yield
            if self._incumbent is not None or budget >= self.cutoff:
                return

    def _task(self, tables: Tables, limits: Floats) -> Task:
        goal = self.aim, self._minimized, self.target, self.cutoff
        return Task(tables.options, self._bdd, limits, *goal)

    def _take(self, tables: Tables, task: Task, report: Finding) -> None:
        rows, self.mean = report.rows, report.mean or self.mean
        if rows is not None and (objective := task.objective(rows)) < self.best:
            counts_as_zero = self.aim != CHEAPEST and objective < LEAST_COMPLEMENT
            self.best, self._incumbent = 0.0 if counts_as_zero else objective, (tables, rows.copy())
