"""Feeds a search with tables deep enough for its answer, and keeps the best that it reports."""

from collections.abc import Iterator
from math import inf

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD, LEAST_COMPLEMENT
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.models.tunable import Grid
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.subsystems import LAST_FLOOR, Subsystems, SubsystemTables
from ninefold.engine.optimise.task import CHEAPEST, WEAKEST, Finding, Search, Task
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.system import System

# Tables stop where a block's loss reaches a floor. That can hide a gain of the floor for each
# block, which is taken off the bound; the floor is lowered until this is a negligible share.
FIRST_FLOOR = 1e-18
HIDDEN_SHARE = 1e-8
# What a floor may hide, as a share of the target or of the least cost: less than their rounding.
_UNNOTICED = 1e-13


class Session:
    """`best` and `bound` are of the goal's objective.

    `project` gives the goal and the limits. It may differ in those from the project of `system`.
    """

    def __init__(self, project: Project, system: System) -> None:
        self.question, self.system, self.control = Question(project), system, system.models.control
        self.best, self.bound = inf, 0.0
        self.cutoff = inf  # Designs from here up are not sought, and `bound` is for the rest.
        self.mean: float | None = None
        self.refusal: ProjectError | None = None  # Why the search ended early, with a design.

    def steps(self, search: Search, settings: Settings) -> Iterator[None]:
        """Run the search, pausing after each of its reports."""
        raise NotImplementedError

    def candidate(self) -> Candidate | None:
        """The best design so far."""
        raise NotImplementedError


def floor_for_amount(question: Question, least: float, blocks: int) -> float:
    """Where an amount is minimised, and no design takes less than `least`."""
    hidden = min(question.target, least / question.price if question.price else inf)
    return max(hidden * _UNNOTICED / blocks, LAST_FLOOR)


def growing_budgets(least: float, limit: float, factor: float = 4.0) -> list[float]:
    """They keep the tables small where no limit does. The last is the limit."""
    budgets = (least * factor**step for step in range(1, 13))
    return [*(each for each in budgets if 0 < each < min(limit / 2, least * 5_000)), limit]


class TableSession(Session):
    """For a plant of independent blocks. Its steps raise TooLarge if an assembly is."""

    def __init__(self, project: Project, system: System, grid: Grid | None = None) -> None:
        super().__init__(project, system)
        question = self.question
        self._parts = Subsystems(system, question.columns, grid, all_matter=question.aim == WEAKEST)
        self._incumbent: tuple[SubsystemTables, Ints] | None = None

    def candidate(self) -> Candidate | None:
        return self._incumbent[0].candidate(self._incumbent[1]) if self._incumbent else None

    def widest(self) -> tuple[SubsystemTables, Task] | None:
        """After a search: tables that hold the designs near the best one too."""
        if self._incumbent is None:
            return None
        tables, limits = self._incumbent[0], self.question.limits
        if self.question.aim == CHEAPEST:
            limits = self.question.within(2 * self.best)
            tables = self._parts.build(limits, self._floor_for_amount()) or tables
        return tables, self._task(tables, limits)

    def _floor_for_amount(self) -> float:
        least = self._parts.least_use[self.question.minimized]
        return floor_for_amount(self.question, least, len(self.system.models.blocks))

    def steps(self, search: Search, settings: Settings) -> Iterator[None]:
        if self.question.aim == CHEAPEST:
            return self._minimise(search, settings)
        return self._maximise(search, settings)

    def _maximise(self, search: Search, settings: Settings) -> Iterator[None]:
        floor, limits = FIRST_FLOOR, self.question.limits
        while True:
            try:
                tables = self._parts.build(limits, floor)
            except ProjectError as error:
                self._try_the_best_of_everything()
                if self._incumbent is None or (floor == FIRST_FLOOR and self.best > 0):
                    raise
                self.refusal = error
                return
            if tables is None:
                self.bound = inf
                return
            hidden, task = floor * tables.floored, self._task(tables, limits)
            for report in search(task, settings, self.control):
                self._take(tables, task, report)
                if (bound := report.bound) is not None:
                    shown = bound if bound == inf else min(bound, DEAD)
                    self.bound = max(self.bound, shown - hidden)
                yield
                if self.best == 0:
                    return
                if self.best * HIDDEN_SHARE < hidden and floor > LAST_FLOOR:
                    break
            else:
                return
            if floor == FIRST_FLOOR:
                self._try_the_best_of_everything()
                if self.best == 0:
                    return
            needed = self.best * HIDDEN_SHARE / (100 * len(self.system.models.blocks))
            floor = max(min(floor * floor, needed), LAST_FLOOR)

    def _try_the_best_of_everything(self) -> None:
        """Limits that are far too generous need no search, and would make the tables huge."""
        if self._parts.has_assemblies:
            return
        limits = self.question.limits
        try:
            tables = self._parts.build(limits, LAST_FLOOR, fully_crewed=True)
        except ProjectError:
            return
        if tables is not None:
            self._take(tables, self._task(tables, limits), Finding(tables.options.start[:-1]))

    def _minimise(self, search: Search, settings: Settings) -> Iterator[None]:
        question, floor = self.question, self._floor_for_amount()
        least, limit = (
            self._parts.least_use[question.minimized],
            question.limits[question.minimized],
        )
        for wanted in growing_budgets(least, limit):
            budget = min(wanted, self.best)
            tables = self._parts.build(limits := question.within(budget), floor)
            proven = budget if budget < limit else inf  # If no design is within the budget.
            if tables is None:
                self.bound = proven
                continue
            task = self._task(tables, limits)
            for report in search(task, settings, self.control):
                self._take(tables, task, report)
                if report.bound is not None:
                    self.bound = max(self.bound, min(report.bound, proven))
                yield
            has_design = self._incumbent is not None
            if budget >= self.cutoff or (
                has_design and (self.best <= budget or not question.price)
            ):
                return

    def _task(self, tables: SubsystemTables, limits: Floats) -> Task:
        question = self.question
        return Task(
            tables.options,
            self._parts.bdd,
            limits,
            aim=question.aim,
            minimized=question.minimized,
            target=question.target,
            cutoff=self.cutoff,
            price=question.price,
        )

    def _take(self, tables: SubsystemTables, task: Task, report: Finding) -> None:
        rows, self.mean = report.rows, report.mean or self.mean
        if rows is not None and (objective := task.objective(rows)) < self.best:
            counts_as_zero = task.aim != CHEAPEST and objective < LEAST_COMPLEMENT
            self.best, self._incumbent = 0.0 if counts_as_zero else objective, (tables, rows.copy())
