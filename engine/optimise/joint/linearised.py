"""A joint plant near one design, as if each choice added its own effect to the rest.

That is a task of blocks in series, which any search can take. It proposes designs, and proves
nothing: each one is then valued in full.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.joint.space import Space, changed
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.task import CHEAPEST, SYSTEM, Task
from ninefold.engine.structure.bdd import in_series

# Where the sum of the effects overshoots, the target is still given this share of itself.
_LEAST_TARGET = 0.5


@dataclass(frozen=True)
class Linearised:
    """`neighbours` are the designs with one row changed, and `losses` and `uses` are theirs."""

    design: Ints
    groups: Ints
    rows: Ints
    losses: Floats
    uses: Floats

    @staticmethod
    def at(space: Space, design: Ints) -> "Linearised":
        groups, rows, losses, uses = [], [], [], []
        anything = np.full(len(space.limits), inf)
        for group in range(len(design)):
            real = np.array([row for row in range(space.sizes[group]) if space.is_real(group, row)])
            own = space.losses(design, group, real, anything)
            order = np.argsort(own, kind="stable")
            groups.append(np.full(len(real), group))
            rows.append(real[order])
            losses.append(own[order])
            uses.append(space.uses(design, group)[real[order]])
        return Linearised(design, *map(np.concatenate, (groups, rows, losses, uses)))

    def neighbour(self, index: int) -> Ints:
        return changed(self.design, self.groups[index], self.rows[index])

    def task(self, question: Question, limits: Floats) -> Task:
        """Its rows are the neighbours, so `rows` turns its designs into the plant's."""
        start = np.searchsorted(self.groups, np.arange(len(self.design) + 1))
        keys = np.column_stack([self.losses, self.uses])
        here = keys[self.rows == self.design[self.groups]]
        least = np.minimum.reduceat(keys, start[:-1])
        base = here[0] - (here - least).sum(axis=0)
        keys -= least[self.groups]
        # What all designs share goes to the first group, as far as it is not negative.
        shared = np.maximum(base, 0.0)
        keys[: start[1]] += shared
        target = max(question.target + shared[0] - base[0], question.target * _LEAST_TARGET)
        return Task(
            Options(start, keys[:, 0].copy(), keys[:, 1:].copy()),
            in_series(len(self.design)),
            limits + shared[1:] - base[1:],
            aim=CHEAPEST if question.aim == CHEAPEST else SYSTEM,
            minimized=question.minimized,
            target=target,
            price=question.price,
        )
