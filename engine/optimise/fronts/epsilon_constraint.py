"""A front within ε where it is too large to merge: walk along it, and prove each step by search."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.search import search
from ninefold.engine.optimise.fronts.merging import MOST_POINTS
from ninefold.engine.optimise.fronts.pareto import Found, TooLarge
from ninefold.engine.optimise.settings import PROVEN_GAP, Settings
from ninefold.engine.optimise.task import Finding, Task

# Just under a use, by more than any rounding.
_BELOW = 1 - 1e-10
# It gets a budget and a cutoff, and reports designs within the budget that beat the cutoff.
Query = Callable[[float, float], Iterator[Finding]]


class Points:
    """The designs found so far. Objectives are padded to three: the loss, and two uses."""

    def __init__(self, task: Task, uses: int) -> None:
        self._task, self._uses = task, uses
        self._keys = np.zeros((256, 3))
        self._designs: list[Ints] = []

    @property
    def keys(self) -> Floats:
        return self._keys[: len(self._designs)]

    def add(self, design: Ints) -> Floats:
        if (count := len(self._designs)) == len(self._keys):
            self._keys = np.concatenate([self._keys, np.zeros_like(self._keys)])
        if count > 2 * MOST_POINTS:
            raise TooLarge
        self._keys[count, 0] = self._task.objective(design)
        self._keys[count, 1 : 1 + self._uses] = self._task.options.use[design, : self._uses].sum(
            axis=0
        )
        self._designs.append(design)
        return self._keys[count]

    def found(self, epsilon: float | None) -> Found:
        designs = np.array(self._designs, np.int64).reshape(-1, len(self._task.options))
        return Found(self.keys[:, : 1 + self._uses], designs, epsilon)


def walk(
    known: Floats, x: int, y: int, slack: float, query: Query, add: Callable[[Ints], Floats]
) -> Iterator[Floats]:
    """Cover the front of columns x and y within the factor `slack`, from the most y to the least.

    Yields the points that do so. `known` are points that may serve; `add` takes in a new one.
    """
    budget = inf
    while budget >= 0:
        near = known[known[:, y] <= budget * slack]
        best = near[np.lexsort((near[:, y], near[:, x]))[0]] if len(near) else None
        cutoff, design = inf if best is None else best[x] / slack * (1 - PROVEN_GAP), None
        bound, reached = 0.0, inf
        for report in query(budget, cutoff) if cutoff > 0 else ():
            if (
                report.rows is not None
                and report.mean is not None
                and report.mean < min(reached, cutoff)
            ):
                design, reached = report.rows, report.mean
            bound = max(bound, report.bound or 0.0)
            if bound >= cutoff or reached <= bound * slack:
                break
        if design is not None:
            best = add(design)
            known = np.vstack([near, best])
        if best is None:
            return
        yield best
        budget = best[y] / slack * _BELOW if best[y] else -1.0


def valued(task: Task, reports: Iterator[Finding], control: Control) -> Iterator[Finding]:
    """Each design with its objective, as `mean`."""
    for report in reports:
        control.check()
        yield report if report.rows is None else report._replace(mean=task.objective(report.rows))


class SystemWalk:
    """Slices of the second use, from the most to the least. Proofs are kept from pass to pass."""

    def __init__(self, task: Task, uses: int, control: Control) -> None:
        self.points = Points(task, uses)
        self._task, self._uses, self._control = task, uses, control
        # No design within the two budgets has a loss below the third column.
        self._proofs, self._count = np.empty((256, 3)), 0

    def cover(self, slack: float) -> Iterator[None]:
        ceiling = inf
        while ceiling >= 0:
            keys, highest = self.points.keys, 0.0

            def query(budget: float, cutoff: float, ceiling: float = ceiling) -> Iterator[Finding]:
                return self._search(np.array([budget, ceiling]), cutoff)

            for point in walk(
                keys[keys[:, 2] <= ceiling * slack], 0, 1, slack, query, self.points.add
            ):
                highest = max(highest, point[2])
                yield
            ceiling = highest / slack * _BELOW if highest else -1.0

    def _search(self, budgets: Floats, cutoff: float) -> Iterator[Finding]:
        proofs = self._proofs[: self._count]
        bound = proofs[(proofs[:, 0] >= budgets[0]) & (proofs[:, 1] >= budgets[1]), 2].max(
            initial=0.0
        )
        yield Finding(bound=bound)
        if self._count == len(self._proofs):
            self._proofs = np.concatenate([self._proofs, self._proofs])
        proof, self._count = self._proofs[self._count], self._count + 1
        proof[:] = *budgets, bound
        limits = self._task.limits.copy()
        limits[: self._uses] = np.minimum(limits[: self._uses], budgets[: self._uses])
        task = replace(self._task, limits=limits, cutoff=cutoff)
        for report in valued(task, search(task, Settings(), self._control), self._control):
            proof[2] = max(proof[2], min(report.bound or 0.0, cutoff))
            yield report
