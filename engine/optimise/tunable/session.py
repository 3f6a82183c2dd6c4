"""A grid of p picks the counts, a continuous search tunes p, and a search of cells proves it."""

from collections.abc import Iterator
from itertools import islice
from math import inf

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.models.tables import TableMaker
from ninefold.engine.models.tunable import Grid
from ninefold.engine.optimise.exact.search import search as exact_search
from ninefold.engine.optimise.session import Session, TableSession, floor_for_amount
from ninefold.engine.optimise.settings import PROVEN_GAP, Settings
from ninefold.engine.optimise.subsystems import LAST_FLOOR
from ninefold.engine.optimise.task import CHEAPEST, Search
from ninefold.engine.optimise.tunable.cells import CellMaker
from ninefold.engine.optimise.tunable.continuous import Tuner
from ninefold.engine.optimise.tunable.proof import Proof
from ninefold.engine.project.data import Choice, Project
from ninefold.engine.structure.system import System

_FIRST_CELLS, _POINTS, _FIRST_REPORTS = 24, 64, 150
# A design on the grid that is within this share of the best is worth tuning.
_PROMISING = 0.5
# The exact search of the grid ends at this gap, since tuning follows.
_GRID_GAP = 0.005
# The gap that is proven; and where the next best counts are wanted too, for each of them.
_GAP, _GAP_OF_SEVERAL = 0.9 * PROVEN_GAP, 1e-3
# Fixed options are listed down to this share of the best loss, which is far within the gap.
_FLOOR = 1e-9
# Counts are tuned again from elsewhere at each of so many visits, in case p has several optima.
_VISITS_A_TUNING = 25


class TunableSession(Session):
    """With `wanted` above 1, `ranked` has the next best counts too, each with its best p."""

    def __init__(self, project: Project, system: System, wanted: int = 1) -> None:
        super().__init__(project, system)
        self._given, self._models, self._wanted = (project, system), system.models, wanted
        self._tuner = Tuner(project, system)
        self._gap = _GAP if wanted == 1 else _GAP_OF_SEVERAL
        self._found: dict[str, tuple[float, list[Choice]]] = {}  # By types and counts.
        self._visits: dict[str, int] = {}
        self._leaders: list[tuple[float, list[Choice]]] = []

    def ranked(self) -> list[Candidate]:
        return [self._tuner.candidate(choices) for _, choices in self._leaders]

    def candidate(self) -> Candidate | None:
        return next(iter(self.ranked()), None)

    def steps(self, search: Search, settings: Settings) -> Iterator[None]:
        if search is exact_search:
            return self._prove(settings)
        return self._on_points(search, settings)

    def _on_points(self, search: Search, settings: Settings) -> Iterator[None]:
        cells = TableSession(*self._given, Grid(4 * _POINTS, optimistic=True))
        for _ in cells.steps(exact_search, Settings()):
            if cells.bound > 0:
                break
        self.bound = cells.bound
        yield
        if self.bound < inf:
            yield from self._try_points(search, settings)

    def _try_points(self, search: Search, settings: Settings) -> Iterator[None]:
        points, record = TableSession(*self._given, Grid(_POINTS)), inf
        tunes = settings.all_parameters().get("local_search", True)
        for _ in points.steps(search, settings):
            self.mean = points.mean
            if points.best < record and (candidate := points.candidate()):
                record, choices = points.best, self._models.choices_of(candidate.choices)
                self._offer(self._tuner.objective(choices), choices)
                if tunes and record <= self.best * (1 + _PROMISING):
                    self.tuned_losses(choices)
            yield
            if search is exact_search and points.bound >= points.best * (1 - _GRID_GAP):
                return

    def _prove(self, settings: Settings) -> Iterator[None]:
        yield from islice(self._try_points(exact_search, settings), _FIRST_REPORTS)
        if self.best == 0 or (settings.is_brief and self.best < inf):
            return
        question, blocks = self.question, len(self._models.blocks)
        maker = TableMaker(self._models, question.columns, Grid(_FIRST_CELLS))
        limits, least = question.limits, maker.least_use.sum(axis=0)
        floor = max(min(self.best, 1e-9) * _FLOOR / blocks, LAST_FLOOR)
        if question.aim == CHEAPEST:
            limits = question.within(self.best * self._wanted)
            floor = floor_for_amount(question, least[question.minimized], blocks)
        cells = CellMaker(maker, (limits - least + maker.least_use) * (1 + 1e-13), floor)
        hidden = 0.0 if question.aim == CHEAPEST else floor * blocks
        for bound in Proof(question, self._tuner.bdd, cells, self, self.control).bounds():
            self.bound = max(self.bound, min(bound, self.to_beat()) - hidden)
            yield

    def to_beat(self, choices: list[Choice] | None = None) -> float:
        last = self._leaders[-1][0] if len(self._leaders) == self._wanted else inf
        own = self._found.get(_counts_of(choices), (inf,))[0] if choices else inf
        return min(last, own) * (1 - self._gap)

    def tuned_losses(self, choices: list[Choice]) -> Floats | None:
        counts = _counts_of(choices)
        self._visits[counts] = visits = self._visits.get(counts, -1) + 1
        if visits % _VISITS_A_TUNING == 0:
            self._offer(*self._tuner.tuned(choices))
        if counts not in self._found:
            return None
        pairs = zip(self._models.models, self._found[counts][1], strict=True)
        return np.array([model.outcome(choice).loss for model, choice in pairs])

    def _offer(self, objective: float, choices: list[Choice]) -> None:
        if objective < self._found.get(counts := _counts_of(choices), (inf,))[0]:
            self._found[counts] = objective, choices
            self._leaders = sorted(self._found.values(), key=lambda each: each[0])[: self._wanted]
            self.best = self._leaders[0][0]


def _counts_of(choices: list[Choice]) -> str:
    return repr([replace(choice, p=None) for choice in choices])
