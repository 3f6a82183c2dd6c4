"""The Pareto front of a joint plant."""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.optimise.fronts.pareto import Found
from ninefold.engine.optimise.joint.branching import branch_and_bound
from ninefold.engine.optimise.joint.leaders import GAIN
from ninefold.engine.optimise.joint.linearised import Linearised
from ninefold.engine.optimise.joint.space import Space
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.task import Task

_MOST_PROPOSALS = 400

FrontSearch = Callable[[Task, int, Settings, Control], Iterator[Found]]


class JointFront:
    """The undominated designs so far. `objectives` are the loss, and the first `uses` columns."""

    def __init__(self, question: Question, uses: int) -> None:
        self._question, self._uses = question, uses
        self.objectives = np.empty((0, 1 + uses))
        self.candidates: list[Candidate] = []
        self.is_whole = False
        self._unlisted: list[tuple[float, Floats]] = []

    def limits(self) -> Floats:
        return self._question.limits

    def ranks(self, losses: Floats, uses: Floats) -> Floats:
        keys = np.column_stack([losses, uses[:, : self._uses]]) * (1 + GAIN)
        is_covered = (self.objectives <= keys[:, None]).all(axis=2).any(axis=1)
        return np.where(is_covered | (uses > self.limits()).any(axis=1), inf, uses[:, 0])

    def offer(self, space: Space, rows: Ints, rank: float) -> None:
        use = space.uses(rows, len(rows) - 1)[rows[-1]]
        if (candidate := space.candidate(rows)) is None:
            self._unlisted.append((space.least_loss(rows, space.limits), use))
            return
        loss = space.system.joint_value(candidate).value.loss
        if self.ranks(np.array([loss]), use[None])[0] < inf:
            point = np.append(loss, use[: self._uses])
            kept = np.flatnonzero(~(point <= self.objectives).all(axis=1))
            self.objectives = np.vstack([self.objectives[kept], point])
            self.candidates = [*(self.candidates[index] for index in kept), candidate]

    def prove(self, space: Space) -> Iterator[None]:
        for _ in branch_and_bound(space, self):
            yield
        ranks = (self.ranks(np.array([loss]), use[None])[0] for loss, use in self._unlisted)
        self.is_whole = all(rank == inf for rank in ranks)

    def propose(
        self, space: Space, search: FrontSearch, settings: Settings, control: Control
    ) -> Iterator[None]:
        """Search the plant as it looks from its strongest design, and from its smallest."""
        for design in (space.strongest(), space.smallest()):
            near = Linearised.at(space, design)
            task = near.task(self._question, space.limits)
            *_, found = (
                Found(np.empty(0), np.empty(0, np.int64)),
                *search(task, self._uses, settings, control),
            )
            if not len(found.designs):
                continue
            order = np.argsort(found.objectives[:, 0])
            for index in order[:: len(order) // _MOST_PROPOSALS + 1]:
                self.offer(space, near.rows[found.designs[index]], 0.0)
                yield
