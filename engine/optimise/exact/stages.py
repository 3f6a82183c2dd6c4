"""Small meshes and parallel groups in series, as one knapsack whose rows are generated on demand.

Column generation finds the multipliers. Each stage then lists its designs within a reach of its
best at those prices, and the knapsack over these lists is exact up to that reach.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.control import Control
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.exact.listing import near_best
from ninefold.engine.optimise.exact.multipliers import multipliers
from ninefold.engine.optimise.exact.series import knapsack_of, search_series, weights_of
from ninefold.engine.optimise.task import CHEAPEST, Finding, Task
from ninefold.engine.structure.bdd import Bdd, part_of

MOST_BLOCKS_A_STAGE = 12
_MOST_ROUNDS = 60
_MOST_DESIGNS, _MOST_DESIGNS_A_STAGE = 1_000_000, 100_000
_WORK_A_STAGE = 60_000_000


class _TooLarge(Exception):
    pass


class _Stage(NamedTuple):
    bdd: Bdd
    groups: Ints
    spans: Ints


class _Designs(NamedTuple):
    """Of one stage: the rows of its blocks, and each design's loss and use."""

    rows: Ints
    keys: Floats


def _joined(first: _Designs, second: _Designs) -> _Designs:
    return _Designs(np.vstack([first.rows, second.rows]), np.vstack([first.keys, second.keys]))


def search_stages(task: Task, control: Control) -> Generator[Finding, None, bool]:
    """Returns whether the search is complete; it is not if a stage is too large to list."""
    try:
        yield from _Stages(task, control).reports()
    except _TooLarge:
        return False
    return True


class _Stages:
    def __init__(self, task: Task, control: Control) -> None:
        self._task, self._control = task, control
        options, bdd = task.options, task.bdd
        factors = bdd.factors()
        self._stages = []
        for factor in factors:
            if factor >= bdd.first_gate:
                if (found := part_of(bdd, factor, MOST_BLOCKS_A_STAGE)) is None:
                    raise _TooLarge
                part, groups = found
                spans = np.column_stack([options.start[groups], options.start[groups + 1]])
                self._stages.append(_Stage(part, groups, spans))
        is_plain = np.ones(len(options), np.bool_)
        for stage in self._stages:
            is_plain[stage.groups] = False
        self._plain_groups = np.flatnonzero(is_plain)
        self._plain_rows = np.flatnonzero(is_plain[options.groups()])
        self._plain_sizes = np.diff(options.start)[is_plain].tolist()
        self._keys = np.column_stack([options.loss, options.use])
        self._chances = options.chances()
        self._best = inf

    def reports(self) -> Iterator[Finding]:
        weights = np.zeros(self._keys.shape[1])
        weights[1:] = 1 / np.maximum(self._task.limits, 1e-200)
        pools = self._list(weights, 0.0)[0]
        bound, best_weights = -inf, weights
        for _ in range(_MOST_ROUNDS):
            knapsack = knapsack_of(self._series_task(pools))
            ceiling = np.maximum.reduceat(knapsack.value, knapsack.start[:-1]).sum() + 1e-300
            limits = np.maximum(knapsack.limits, 1e-200)
            prices, _, _ = multipliers(*knapsack[:3], limits, ceiling, self._control.flag)
            weights, charge = weights_of(self._task, prices), float(prices @ knapsack.limits)
            offers, total = self._list(weights, 0.0)
            if (dual := total - charge - 1e-13 * (total + charge)) > bound:
                bound, best_weights = dual, weights
            news = False
            for index, (pool, offer) in enumerate(zip(pools, offers, strict=True)):
                if offer.keys[0] @ weights < (pool.keys @ weights).min() * (1 - 1e-9):
                    pools[index], news = _joined(pool, offer), True
            if not news:
                break
        ceiling = self._ceiling()
        yield Finding(bound=max(bound, 0.0) if bound <= ceiling else inf)
        if bound > ceiling:
            return
        if bound <= 0 or ceiling == inf:
            raise _TooLarge

        reach = 0.03 * bound / (len(self._stages) + len(self._plain_groups))
        while True:
            listed = self._list(best_weights, reach * (1 + 1e-9))[0]
            pools = [self._undominated(_joined(*both)) for both in zip(pools, listed, strict=True)]
            is_last = reach >= min(self._best, ceiling) - bound
            yield from self._solve(pools, inf if is_last else bound + reach)
            if is_last or self._best <= bound + reach:
                return
            reach = min(3 * reach, min(self._best, ceiling) - bound)

    def _ceiling(self) -> float:
        """No allowed design has a higher objective."""
        ceiling = min(self._task.worst_objective() * (1 + 1e-9), self._task.cutoff)
        return ceiling if self._task.aim == CHEAPEST or ceiling < DEAD else inf

    def _solve(self, pools: list[_Designs], horizon: float) -> Iterator[Finding]:
        """The knapsack over the pools, which hold every design up to `horizon`."""
        task = self._series_task(pools)
        for report in search_series(task, self._control):
            if report.rows is not None:
                design = self._design(pools, report.rows - task.options.start[:-1])
                self._best = min(self._best, self._task.objective(design))
                yield Finding(design)
            elif report.bound is not None:
                yield Finding(bound=min(report.bound, horizon))
                if report.bound > horizon and self._best < inf:
                    return
            else:
                yield report

    def _list(self, weights: Floats, reach: float) -> tuple[list[_Designs], float]:
        """Each stage's designs near its best; and the least weighted total of the whole system."""
        use = self._task.options.use
        charges = use @ weights[1:]
        weighted = np.minimum.reduceat(self._keys @ weights, self._task.options.start[:-1])
        total = float(weighted[self._plain_groups].sum())
        most = min(_MOST_DESIGNS // len(self._stages), _MOST_DESIGNS_A_STAGE) if reach else 4
        listed = []
        for bdd, _, spans in self._stages:
            rows, losses, totals = near_best(
                bdd.gates,
                bdd.root,
                spans,
                self._chances,
                charges,
                weights[0],
                reach,
                most,
                _WORK_A_STAGE,
                self._control.flag,
            )
            self._control.check()
            if not len(rows):
                raise _TooLarge
            total += totals.min()
            listed.append(_Designs(rows.copy(), np.column_stack([losses, use[rows].sum(axis=1)])))
        return listed, total

    def _undominated(self, pool: _Designs) -> _Designs:
        kept, _ = undominated(pool.keys, np.array([0, len(pool.keys)]), self._control.flag)
        self._control.check()
        return _Designs(pool.rows[kept], pool.keys[kept])

    def _series_task(self, pools: list[_Designs]) -> Task:
        """The plain blocks, then the stages. Its BDD is of no use."""
        keys = np.concatenate([self._keys[self._plain_rows], *(pool.keys for pool in pools)])
        sizes = self._plain_sizes + [len(pool.keys) for pool in pools]
        return replace(self._task, options=Options.of(keys, sizes))

    def _design(self, pools: list[_Designs], picks: Ints) -> Ints:
        design, plain = self._task.options.start[:-1].copy(), len(self._plain_groups)
        design[self._plain_groups] += picks[:plain]
        for stage, pool, pick in zip(self._stages, pools, picks[plain:], strict=True):
            design[stage.groups] = pool.rows[pick]
        return design
