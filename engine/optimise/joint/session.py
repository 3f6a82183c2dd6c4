"""Solving a plant with crew pools, proof tests or capacities."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import inf

from ninefold.engine.core.arrays import Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.optimise.exact.search import search as exact_search
from ninefold.engine.optimise.joint.branching import branch_and_bound
from ninefold.engine.optimise.joint.catalogue import Catalogue, NothingFits
from ninefold.engine.optimise.joint.leaders import GAIN, Leaders
from ninefold.engine.optimise.joint.linearised import Linearised
from ninefold.engine.optimise.joint.own_crews import bounds_with_own_crews
from ninefold.engine.optimise.joint.series import series_search
from ninefold.engine.optimise.joint.space import Space
from ninefold.engine.optimise.session import (
    FIRST_FLOOR,
    HIDDEN_SHARE,
    Session,
    floor_for_amount,
    growing_budgets,
)
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.subsystems import LAST_FLOOR
from ninefold.engine.optimise.task import CHEAPEST, Search
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import ProjectError, refusal
from ninefold.engine.structure.distribution import MOST_CELLS, TooManyStates
from ninefold.engine.structure.system import System

_ROUNDS, _REPORTS_A_ROUND = 8, 200
_ROUNDS_OF_A_METAHEURISTIC = 2


class JointSession(Session):
    """With `wanted` above 1, `leaders` has the next best designs too."""

    def __init__(self, project: Project, system: System, wanted: int = 1) -> None:
        super().__init__(project, system)
        self._catalogue = Catalogue(system, self.question.columns)
        self.leaders = Leaders(self.question, system, wanted)

    def candidate(self) -> Candidate | None:
        return self.leaders.kept[0][1] if self.leaders.kept else None

    def steps(self, search: Search, settings: Settings) -> Iterator[None]:
        run = self._minimise if self.question.aim == CHEAPEST else self._maximise
        try:
            for _ in run(search, settings):
                self.best = self.leaders.kept[0][0] if self.leaders.kept else inf
                yield
        except TooManyStates:
            cause = f"its pools, tests and flows together pass the limit of {MOST_CELLS:,} states"
            self._give_up(refusal("diagram", None, "", cause))
        except ProjectError as error:
            self._give_up(error)

    def _give_up(self, error: ProjectError) -> None:
        if not self.leaders.kept:
            raise error from None
        self.refusal = error

    def _maximise(self, search: Search, settings: Settings) -> Iterator[None]:
        floor = FIRST_FLOOR
        while True:
            try:
                space = Space(self._catalogue, self.question.limits, floor)
            except NothingFits:
                self.bound = inf
                yield
                return
            for bound in self._search(space, search, settings):
                self.bound = max(
                    self.bound, bound if bound == inf else min(bound, DEAD) - space.hidden
                )
                yield
                if self.best == 0:
                    return
                if self.best * HIDDEN_SHARE < space.hidden and floor > LAST_FLOOR:
                    break
            else:
                is_in_doubt = self.leaders.unlisted < self.best * (1 - HIDDEN_SHARE)
                if not is_in_doubt or floor == LAST_FLOOR:
                    return
            self.leaders.unlisted, floor = inf, max(floor * floor, LAST_FLOOR)

    def _minimise(self, search: Search, settings: Settings) -> Iterator[None]:
        question, blocks = self.question, len(self.system.models.blocks)
        least = self._catalogue.least_use[question.minimized]
        floor, limit = (
            floor_for_amount(question, least, blocks),
            question.limits[question.minimized],
        )
        for wanted in growing_budgets(least, limit, factor=2.0):
            budget = min(wanted, self.leaders.to_beat() / (1 - GAIN))
            proven = budget if budget < limit else inf  # If no design is within the budget.
            with suppress(NothingFits):
                space = Space(self._catalogue, question.within(budget), floor)
                for bound in self._search(space, search, settings):
                    self.bound = max(self.bound, min(bound, proven))
                    yield
                proven = min(proven, bound)
            self.bound = max(self.bound, proven)
            yield
            if self.leaders.to_beat() <= budget:
                return

    def _search(self, space: Space, search: Search, settings: Settings) -> Iterator[float]:
        """Yields bounds on the designs in `space`."""
        leaders, known = self.leaders, 0.0

        def bounded(bound: float) -> float:
            return min(max(bound, known), leaders.to_beat(), leaders.unlisted)

        if (series := series_search(space, self.question, leaders)) is not None:
            for known in series.steps() if search is exact_search else ():
                yield bounded(known)
            yield bounded(known := series.bound())
            if series.is_complete:
                return
        elif search is exact_search:
            for known in bounds_with_own_crews(space, self.question, leaders):
                yield bounded(known)
        tree = branch_and_bound(space, leaders)
        yield (root := bounded(next(tree)))
        if root < leaders.to_beat():
            tried: set[bytes] = set()
            for start in (space.strongest(), space.smallest()):
                for _ in self._propose(space, start, tried, search, settings):
                    yield root
        for rank in tree if search is exact_search else ():
            yield bounded(rank)

    def _propose(
        self, space: Space, design: Ints, tried: set[bytes], search: Search, settings: Settings
    ) -> Iterator[None]:
        """Search the plant as it looks from one design, and go on from the best that is found."""
        is_exact, rounds = search is exact_search, 0
        while design.tobytes() not in tried and rounds < _ROUNDS:
            tried.add(design.tobytes())
            near = Linearised.at(space, design)
            ranks = self.leaders.ranks(near.losses, near.uses)
            if ranks[best := int(ranks.argmin())] < inf:
                self.leaders.offer(space, design := near.neighbour(best), ranks[best])
            yield
            rounds += 1
            if not is_exact and rounds > _ROUNDS_OF_A_METAHEURISTIC:
                continue
            task, record = near.task(self.question, space.limits), inf
            findings = search(task, settings, self.control)
            for finding in islice(findings, _REPORTS_A_ROUND if is_exact else None):
                if (
                    finding.rows is not None
                    and (objective := task.objective(finding.rows)) < record
                ):
                    record, design = objective, near.rows[finding.rows]
                    if not is_exact:
                        self.leaders.offer(space, design, objective)
                yield
            self.leaders.offer(space, design, record)
            yield
