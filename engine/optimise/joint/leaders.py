"""The best designs that the searches of a joint plant have found."""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.optimise.joint.space import Space
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.task import CHEAPEST
from ninefold.engine.project.design import is_allowed
from ninefold.engine.project.figures import Figures
from ninefold.engine.structure.system import System

# A design must beat those kept by this share, which is more than the rounding of any bound.
GAIN = 1e-9


class Leaders:
    """The best few designs so far, each valued in full."""

    def __init__(self, question: Question, system: System, wanted: int = 1) -> None:
        self._question, self._system, self._wanted = question, system, wanted
        self.kept: list[tuple[float, Candidate, Figures]] = []
        self.unlisted = inf  # No design with an option that was too large to list does better.
        self._seen: set[str] = set()

    def to_beat(self) -> float:
        return self.kept[-1][0] * (1 - GAIN) if len(self.kept) == self._wanted else inf

    def limits(self) -> Floats:
        question = self._question
        return question.within(self.to_beat()) if question.aim == CHEAPEST else question.limits

    def ranks(self, losses: Floats, uses: Floats) -> Floats:
        objectives = self._question.objectives(losses * (1 - GAIN / 1e3), uses * (1 - GAIN / 1e3))
        return np.where(objectives < self.to_beat(), objectives, inf)

    def offer(self, space: Space, rows: Ints, rank: float) -> None:
        if (candidate := space.candidate(rows)) is None:
            self.unlisted = min(self.unlisted, rank)
            return
        if (key := repr(candidate)) in self._seen:
            return
        self._seen.add(key)
        figures = self._system.brief_figures(candidate)
        objective = self._question.goal.objective(figures)
        if is_allowed(self._question.project, figures) and objective < self.to_beat():
            self.kept = sorted([*self.kept, (objective, candidate, figures)], key=lambda x: x[0])
            del self.kept[self._wanted :]
