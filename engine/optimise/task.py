"""What a search works on. A search is a generator of reports, advanced by its caller."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import expm1, inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.structure.bdd import Bdd

# What is minimised: the system's loss, the weakest block's, or the use of a resource.
SYSTEM, WEAKEST, CHEAPEST = range(3)
# Sums taken in another order differ by less than this share.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Task:
    """`limits` has an entry for each column of use, tolerance included; it may be infinite.

    For CHEAPEST, `minimized` is a column of use and `target` the most loss of the system; and
    `price` times the system's complement is added to that use.
    A search may pass over designs whose objective is `cutoff` or more, as if they did not fit.
    """

    options: Options
    bdd: Bdd
    limits: Floats
    aim: int = SYSTEM
    minimized: int = 0
    target: float = inf
    cutoff: float = inf
    price: float = 0.0

    def objective(self, rows: Ints) -> float:
        """Of the design with these rows; infinite if it breaks a limit or misses the target."""
        use = self.options.use.take(rows, axis=0).sum(axis=0)
        if (use > self.limits * (1 + ROUNDING)).any():
            return inf
        losses = self.options.loss.take(rows)
        if self.aim == WEAKEST:
            return float(losses.max())
        loss = self.bdd.loss(losses)
        if self.aim == SYSTEM:
            return loss
        if loss > self.target * (1 + ROUNDING):
            return inf
        return float(use[self.minimized]) - self.price * expm1(-loss)

    def worst_objective(self) -> float:
        """That of the weakest or dearest row in every group, or the limit on a use if less."""
        options = self.options
        if self.aim == CHEAPEST:
            dearest = np.maximum.reduceat(options.use[:, self.minimized], options.start[:-1])
            return float(min(dearest.sum(), self.limits[self.minimized])) + self.price
        weakest = options.loss[options.start[1:] - 1]
        return float(weakest.max()) if self.aim == WEAKEST else self.bdd.loss(weakest)


class Finding(NamedTuple):
    """A design, a lower bound on the objective, or both. An infinite bound says nothing fits.

    `mean` is the mean objective of the designs that the search holds.
    """

    rows: Ints | None = None
    bound: float | None = None
    mean: float | None = None


Search = Callable[[Task, Settings, Control], Iterator[Finding]]
