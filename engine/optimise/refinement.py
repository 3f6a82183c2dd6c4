"""Solving with tunable components: a grid of p for the counts, and a continuous search for p.

The exact solver alternates two things. It solves the grid's optimistic cells, which gives a bound
or a choice of counts; and it tunes p for those counts, which gives a design. The cells around
both are then split. Any counts that could beat the design turn up as the bound rises.
"""

from collections.abc import Generator, Iterator
from itertools import islice
from math import inf, pi, sqrt

import numpy as np

from ninefold.engine.models.block_models import Candidate
from ninefold.engine.models.tunable import Grid, Place, logit_of
from ninefold.engine.optimise.continuous import Tuner
from ninefold.engine.optimise.exact.search import search as exact_search
from ninefold.engine.optimise.session import Session, TableSession
from ninefold.engine.optimise.settings import PROVEN_GAP, Settings
from ninefold.engine.optimise.task import Search
from ninefold.engine.project.data import Choice, Project
from ninefold.engine.structure.system import System

_FIRST_CELLS, _POINTS = 48, 64
# The gaps that are aimed at in turn. The first is always tried for; the rest while time is short.
_GAPS = (3e-2, 1e-2, 3e-3, 1e-3, 1e-4, PROVEN_GAP / 2)
_ROUNDS_A_GAP, _REPORTS_A_ROUND = 25, 150
_BEGIN_WITHIN, _END_WITHIN = 0.3, 0.45
# A design on the grid that is within this share of the best is worth tuning.
_PROMISING = 0.5
# The exact search of the grid ends at this gap, since tuning follows.
_GRID_GAP = 0.005
# A cell may be as wide as this times the square of its distance from the best p.
_WIDENING = 0.2

_Counts = tuple[tuple[str, int, int | None, int | None], ...]


class TunableSession(Session):
    def __init__(self, project: Project, system: System) -> None:
        super().__init__(project, system)
        self._given, self._models = (project, system), system.models
        self._tuner = Tuner(project, system)
        self._choices: list[Choice] | None = None
        self._tuned: dict[_Counts, tuple[float, list[Choice]]] = {}

    def candidate(self) -> Candidate | None:
        return self._tuner.candidate(self._choices) if self._choices else None

    def _choices_of(self, session: Session) -> list[Choice] | None:
        candidate = session.candidate()
        return self._models.choices_of(candidate.choices) if candidate else None

    def steps(self, search: Search, settings: Settings) -> Iterator[None]:
        if search is exact_search:
            return self._refine(settings)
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
            if points.best < record and (choices := self._choices_of(points)):
                record = points.best
                self._offer(self._tuner.objective(choices), choices)
                if tunes and record <= self.best * (1 + _PROMISING):
                    self._tune(choices)
            yield
            if search is exact_search and points.bound >= points.best * (1 - _GRID_GAP):
                return

    def _refine(self, settings: Settings) -> Iterator[None]:
        began = self.control.seconds()
        points = self._try_points(exact_search, settings)
        yield from islice(points, _REPORTS_A_ROUND)
        grid = Grid(_FIRST_CELLS, optimistic=True)
        for gap in () if settings.is_brief and self.best < inf else _GAPS:
            deadline = inf if gap == _GAPS[0] else began + _END_WITHIN
            for _ in range(_ROUNDS_A_GAP):
                if self.bound >= self.best * (1 - gap) or self.control.seconds() > deadline:
                    break
                if not (yield from self._round(grid, gap, deadline)):
                    return
            if self.control.seconds() > began + _BEGIN_WITHIN:
                return

    def _round(self, grid: Grid, gap: float, deadline: float) -> Generator[None, None, bool]:
        """Seek cells that beat the design by `gap`, and split them. False if it cannot tell."""
        cells = TableSession(*self._given, grid)
        cells.cutoff = self.best * (1 - 0.99 * gap)
        for _ in islice(cells.steps(exact_search, Settings()), _REPORTS_A_ROUND):
            self.bound = max(self.bound, min(cells.bound, cells.cutoff))
            yield
            is_near = cells.best - cells.bound <= 2 * (cells.cutoff - cells.best)
            if (cells.best < cells.cutoff and is_near) or self.control.seconds() > deadline:
                break
        self.bound = max(self.bound, min(cells.bound, cells.cutoff))
        if cells.best >= cells.cutoff or (relaxed := self._choices_of(cells)) is None:
            return cells.bound >= cells.cutoff * (1 - PROVEN_GAP)
        reached, tuned = self._tune(relaxed)
        yield
        for place, logit in self._places(relaxed):
            cell = int(np.searchsorted(edges := grid.edges[place], logit))
            near = np.clip(edges[max(cell - 3, 0) : cell + 3], -700, 700)
            grid.mark(place, (near[1:] + near[:-1]) / 2)
        if 0 < reached < inf:
            self._close_in(grid, tuned, max(1 - self.best / reached + gap, 3e-4) / 10)
        return True

    def _close_in(self, grid: Grid, tuned: list[Choice], width: float) -> None:
        """Lay cells of `width` at the best p. Leaving it costs as the square of the distance."""
        angles = np.arange(-pi / 2, pi / 2, sqrt(width * _WIDENING))[1:]
        offsets = sqrt(width / _WIDENING) * np.tan(angles)
        for place, logit in self._places(tuned):
            edges, wanted = grid.edges[place], logit + offsets
            cells = np.clip(np.searchsorted(edges, wanted), 1, len(edges) - 1)
            with np.errstate(invalid="ignore"):
                widths = edges[cells] - edges[cells - 1]
            grid.mark(place, wanted[widths > 1.5 * (width + _WIDENING * offsets**2)])

    def _places(self, choices: list[Choice]) -> Iterator[tuple[Place, float]]:
        for owner, (block, choice) in enumerate(zip(self._models.blocks, choices, strict=True)):
            if choice.p is not None and block.pin is None:
                yield (owner, next(iter(choice.units)), choice.n), logit_of(choice.p)

    def _tune(self, choices: list[Choice]) -> tuple[float, list[Choice]]:
        counts = tuple((name, n, c.active, c.crews) for c in choices for name, n in c.units.items())
        if self._tuned.get(counts, (inf,))[0] == inf:
            self._tuned[counts] = self._tuner.tuned(choices)
            self._offer(*self._tuned[counts])
        return self._tuned[counts]

    def _offer(self, objective: float, choices: list[Choice]) -> None:
        if objective < self.best:
            self.best, self._choices = objective, choices
