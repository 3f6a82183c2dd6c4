"""The front of the weakest block: for each level of loss, that of the uses of rows within it."""

from collections.abc import Iterator
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.exact.series import search_series
from ninefold.engine.optimise.fronts.epsilon_constraint import Points, valued, walk
from ninefold.engine.optimise.fronts.merging import MOST_POINTS, Work, front_of_sum
from ninefold.engine.optimise.fronts.pareto import Found, TooLarge, undominated_rows
from ninefold.engine.optimise.task import CHEAPEST, ROUNDING, Finding, Task

_SHARES = 8
_WORK_A_ROUGH_LEVEL = 1e5


class Levels:
    def __init__(self, task: Task, uses: int, control: Control) -> None:
        self._task, self._uses, self._control = task, uses, control
        options = task.options
        levels = np.unique(options.loss)
        self._levels = levels[levels >= options.loss[options.start[:-1]].max()]

    def _within(self, level: float) -> tuple[Options, Ints] | None:
        """The rows of that loss or less whose uses are undominated; None if they cannot fit."""
        options, flag = self._task.options, self._control.flag
        rows = np.flatnonzero(options.loss <= level)
        kept, start = undominated(options.use[rows], np.searchsorted(rows, options.start), flag)
        self._control.check()
        use = options.use[rows := rows[kept]]
        if (
            np.minimum.reduceat(use, start[:-1]).sum(axis=0) > self._task.limits * (1 + ROUNDING)
        ).any():
            return None
        return Options(start, options.loss[rows], use), rows

    def _front(self, tables: list[Floats], work: Work, *, only_if_slack: bool) -> Ints | None:
        """Rows of the tables. It is first sought without the other limits, which is far quicker."""
        limits, uses = self._task.limits, self._uses
        _, picks = front_of_sum(
            [table[:, :uses].copy() for table in tables], limits[:uses], uses, work, self._control
        )
        totals = sum(table[pick] for table, pick in zip(tables, picks.T, strict=True))
        if (totals <= limits * (1 + ROUNDING)).all():
            return picks
        return None if only_if_slack else front_of_sum(tables, limits, uses, work, self._control)[1]

    def exact(self, work: Work) -> Iterator[Found]:
        """Raises TooLarge. Each point is new at some level, and so has a row of just that loss."""
        task, uses = self._task, self._uses
        keys, designs = [np.empty((0, 1 + uses))], [np.empty((0, len(task.options)), np.int64)]
        stairs = np.empty((0, uses))
        for done, level in enumerate(self._levels):
            if (within := self._within(level)) is None:
                continue
            options, rows = within
            new = np.flatnonzero(options.loss == level)
            starts, tables = options.start[:-1].copy(), np.split(options.use, options.start[1:-1])
            if len(new) == 1:
                group = options.groups()[new[0]]
                starts[group], tables[group] = new[0], options.use[new]
            # A level that takes far more than its share shows early that the whole will not fit.
            own = Work(allowed := work.left * min(_SHARES / (len(self._levels) - done), 1.0))
            picks = self._front(tables, own, only_if_slack=False) if len(new) else None
            work.left -= allowed - own.left
            if picks is None:
                continue
            found = rows[picks + starts]
            both = np.vstack([stairs, task.options.use[:, :uses][found].sum(axis=1)])
            kept = undominated_rows(both, self._control.flag)
            fresh = kept[kept >= len(stairs)]
            keys.append(np.column_stack([np.full(len(fresh), level), both[fresh]]))
            designs.append(found[fresh - len(stairs)])
            stairs = both[kept]
            if sum(map(len, keys)) > MOST_POINTS:
                raise TooLarge
        self._control.check()
        yield Found(np.vstack(keys), np.vstack(designs), 0.0)

    def cover(self, points: Points, slack: float) -> Iterator[None]:
        """Within the factor `slack`: levels are taken that far apart, from the strongest up."""
        index, may_merge = 0, True
        while index < len(self._levels):
            index = int(np.searchsorted(self._levels, self._levels[index] * slack, side="right"))
            level = self._levels[index - 1]
            if (within := self._within(level)) is None:
                continue
            options, rows = within
            picks, tables = None, np.split(options.use, options.start[1:-1])
            try:
                if may_merge:
                    picks = self._front(tables, Work(_WORK_A_ROUGH_LEVEL), only_if_slack=True)
            except TooLarge:
                may_merge = False
            known = points.keys[points.keys[:, 0] <= level]
            known = known[undominated_rows(known[:, 1:], self._control.flag)]
            if picks is not None:
                self._add_uncovered(points, known, rows[picks + options.start[:-1]], slack)
            else:
                self._walk(points, known, options, rows, slack)
            yield

    def _add_uncovered(self, points: Points, known: Floats, designs: Ints, slack: float) -> None:
        """`designs` are a front, in the order of the first use. Each one added covers the most."""
        totals = np.zeros((len(designs), 2))
        totals[:, : self._uses] = self._task.options.use[:, : self._uses][designs].sum(axis=1)
        reach = totals * slack
        is_open = ~((known[:, 1] <= reach[:, :1]) & (known[:, 2] <= reach[:, 1:])).any(axis=1)
        while is_open.any():
            farthest = (
                int(np.searchsorted(totals[:, 0], reach[is_open.argmax(), 0], side="right")) - 1
            )
            points.add(designs[farthest])
            is_open &= (totals[farthest] > reach).any(axis=1)

    def _walk(
        self, points: Points, known: Floats, options: Options, rows: Ints, slack: float
    ) -> None:
        def query(budget: float, cutoff: float) -> Iterator[Finding]:
            limits = self._task.limits.copy()
            if self._uses > 1:
                limits[1] = min(limits[1], budget)
            task = Task(options, self._task.bdd, limits, CHEAPEST, 0, inf, cutoff)
            return valued(task, search_series(task, self._control), self._control)

        for _ in walk(known, 1, 2, slack, query, lambda design: points.add(rows[design])):
            self._control.check()
