"""Solving with tunable components: a grid of p for the counts, and a continuous search for p.

The exact solver alternates two things. It solves the grid's optimistic cells, which gives a bound
and a choice of counts; and it tunes p for those counts, which gives a design. The cells around
both are then split. Any counts that could beat the design turn up as the bound rises.
"""

from collections.abc import Iterator
from itertools import islice
from math import inf, pi, sqrt

import numpy as np

from engine.blocks.tunable import Grid, Place, logit_of
from engine.blocks.value import BlockModels
from engine.diagram.circuit import Circuit
from engine.project.data import Choice, Project, Tunable
from engine.solvers.continuous import Tuner
from engine.solvers.exact.search import search as exact_search
from engine.solvers.interface import PROVEN_GAP, Settings
from engine.solvers.session import Session
from engine.solvers.task import Search

_ROUNDS, _REPORTS_A_ROUND = 24, 60
_FIRST_CELLS, _POINTS = 40, 64
# The narrowest cell, in logits. The gap that is left is a few times this.
_FINEST = 2e-4
_CLOSE_ENOUGH = 1e-3

_Counts = tuple[tuple[str, int, int | None, int | None], ...]


def open_session(project: Project, models: BlockModels, circuit: Circuit) -> Session:
    """A session that suits the project's components."""
    tunable = {c.name for c in project.components if isinstance(c.life, Tunable)}
    if tunable and any(b.pin is None and tunable.intersection(b.components) for b in models.blocks):
        return _TunableSession(project, models, circuit)
    return Session(project, models, circuit)


class _TunableSession(Session):
    def __init__(self, project: Project, models: BlockModels, circuit: Circuit) -> None:
        super().__init__(project, models, circuit)
        self._given = project, models, circuit
        self._tuner = Tuner(project, models, circuit)
        self._choices: list[Choice] | None = None
        self._tuned: dict[_Counts, tuple[float, list[Choice]]] = {}

    def choices(self) -> list[Choice] | None:
        return self._choices

    def steps(self, search: Search, settings: Settings) -> Iterator[None]:
        if search is exact_search:
            return self._refine(settings)
        return self._on_points(search, settings)

    def _on_points(self, search: Search, settings: Settings) -> Iterator[None]:
        cells = Session(*self._given, Grid(4 * _POINTS, optimistic=True))
        for _ in cells.steps(exact_search, Settings()):
            if cells.bound > 0:
                break
        self.bound = cells.bound
        yield
        if self.bound < inf:
            yield from self._try_points(search, settings)

    def _try_points(self, search: Search, settings: Settings) -> Iterator[None]:
        points, record = Session(*self._given, Grid(_POINTS)), inf
        tunes = settings.all_parameters().get("local_search", True)
        reports = _REPORTS_A_ROUND if search is exact_search else None
        for _ in islice(points.steps(search, settings), reports):
            self.mean = points.mean
            if points.best < record and (choices := points.choices()):
                record = points.best
                self._offer(self._tuner.objective(choices), choices)
                if tunes:
                    self._tune(choices)
            yield

    def _refine(self, settings: Settings) -> Iterator[None]:
        grid = Grid(_FIRST_CELLS, optimistic=True)
        for round_number in range(_ROUNDS):
            cells = Session(*self._given, grid)
            for _ in islice(cells.steps(exact_search, settings), _REPORTS_A_ROUND):
                self.bound = max(self.bound, min(cells.bound, self.best))
                yield
                # More effort on these cells could close only a small part of the gap.
                if self.best < inf and cells.best - cells.bound < 0.2 * (self.best - cells.bound):
                    break
            if self.bound >= self.best * (1 - PROVEN_GAP):
                return
            if (relaxed := cells.choices()) is None:
                break
            objective, tuned = self._tune(relaxed)
            yield
            if self.bound >= self.best * (1 - _CLOSE_ENOUGH):
                return
            if round_number == 0 and self.best == inf:
                yield from self._try_points(exact_search, settings)
            self._split(grid, relaxed, objective, tuned)
        yield from self._try_points(exact_search, settings)

    def _split(
        self, grid: Grid, relaxed: list[Choice], reached: float, tuned: list[Choice]
    ) -> None:
        """Finely enough to lift these counts to the best design, if they cannot beat it."""
        lead = min(1 - self.best / reached, 0.1) if 0 < reached < inf else 0.1
        width = max(lead / 8, _FINEST)
        # The cost of leaving the best p grows as the square of the distance, and so may the cells.
        offsets = sqrt(width) * np.tan(np.arange(-pi / 2, pi / 2, 1.5 * sqrt(width))[1:])
        for place, logit in self._places(relaxed):
            edges = grid.edges[place]
            cell = int(np.searchsorted(edges, logit))
            near = np.clip(edges[max(cell - 2, 0) : cell + 2], -700, 700)
            grid.mark(place, (near[1:] + near[:-1]) / 2)
        for place, logit in self._places(tuned) if reached < inf else ():
            edges, wanted = grid.edges[place], logit + offsets
            cells = np.clip(np.searchsorted(edges, wanted), 1, len(edges) - 1)
            with np.errstate(invalid="ignore"):
                too_wide = edges[cells] - edges[cells - 1] > 2 * (width + offsets**2)
            grid.mark(place, wanted[too_wide])

    def _places(self, choices: list[Choice]) -> Iterator[tuple[Place, float]]:
        for owner, (block, choice) in enumerate(zip(self._given[1].blocks, choices, strict=True)):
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
