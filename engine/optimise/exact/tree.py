"""Branch and bound on any BDD: the open nodes, best bound first, shared among the cores."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.both_cores import WORKERS, side_by_side
from ninefold.engine.optimise.exact.branching import Margin, Stack, explore, to_beat
from ninefold.engine.optimise.exact.knapsack import granule_of
from ninefold.engine.optimise.exact.linearised import linearised_step
from ninefold.engine.optimise.exact.tangent import BRISK, PATIENT, Node
from ninefold.engine.optimise.local_search import polish
from ninefold.engine.optimise.packed_task import PackedTask, new_chances, packed
from ninefold.engine.optimise.task import CHEAPEST, Finding, Task
from ninefold.engine.structure.bdd import with_blocks_first

_ROOT_SWEEPS, _SWEEPS = 100, 8
# Rows and gates visited in one turn of one core: about 0.2 ms at first, and at most 30 ms.
_FIRST_TURN, _LONGEST_TURN = 20_000, 3_000_000
# Past this many bytes of open nodes, the newest go first, which keeps their number from growing.
_MOST_BYTES = 400_000_000
_NODES_A_TURN = 64
_FEW_GROUPS, _LINEARISED_STEPS = 14, 8
# A design must be better by this share to be sought. It is taken off the final bound. After so many
# turns, the search settles for just inside the gap that counts as proven.
_TOLERANCE, _LONG, _CLOSE_ENOUGH = 1e-7, 20, 9e-7
# ln 0 stands in as this. It is far below the least complement that counts.
_LOG_OF_ZERO = -730.0


class _Open(NamedTuple):
    bound: float
    age: int
    rows: Ints
    weights: Floats
    prices: Floats

    @property
    def bytes(self) -> int:
        return 16 * len(self.rows) + 600


class _Worker:
    """One core's stack and scratch space."""

    def __init__(self, model: PackedTask, logs: Floats, control: Control) -> None:
        rows, resources = model.use.shape
        groups = len(model.start) - 1
        depth = 4096
        room = max(2 * rows, min(rows * depth, 4_000_000))
        self._model, self._control = model, control
        self._stack = Stack(
            np.empty(room, np.int64),
            np.empty(room),
            np.zeros(depth + 1, np.int64),
            np.empty(depth),
            np.empty((depth, resources)),
        )
        chances = new_chances(model)
        self._node = Node(
            rows=np.empty(rows, np.int64),
            weights=np.empty(rows),
            first=np.empty(groups + 1, np.int64),
            prices=np.empty(resources),
            dropped=np.zeros(rows, np.int64),
            logs=logs,
            means=np.zeros((groups, 2)),
            chances=chances,
            slopes=np.zeros_like(chances),
            costs=np.empty(rows),
            picks=np.empty(groups, np.int64),
            spare=np.empty(resources),
            excess=np.empty(resources),
            stiffness=np.empty(resources),
            pace=PATIENT if groups >= _FEW_GROUPS else BRISK,
        )
        self.found = np.empty(groups, np.int64)
        self.room = room // 2

    def turn(
        self, nodes: list[_Open], best: float, margin: Margin, sweeps: int, work: int
    ) -> tuple[float, list[tuple[float, Ints, Floats, Floats]]]:
        """Explore `nodes`, the first first. Returns the best objective, and the nodes left open."""
        stack, end = self._stack, 0
        for height, node in enumerate(reversed(nodes)):
            begin, end = end, end + len(node.rows)
            stack.rows[begin:end], stack.weights[begin:end] = node.rows, node.weights
            stack.ends[height + 1], stack.bounds[height] = end, node.bound
            stack.prices[height] = node.prices
        height, best = explore(
            self._model,
            self._node,
            stack,
            len(nodes),
            best,
            margin,
            sweeps,
            work,
            self.found,
            self._control.flag,
        )
        ends = stack.ends[: height + 1].tolist()
        return best, [
            (bound, stack.rows[begin:end].copy(), stack.weights[begin:end].copy(), prices.copy())
            for bound, begin, end, prices in zip(
                stack.bounds[:height].tolist(), ends, ends[1:], stack.prices, strict=False
            )
        ]


@dataclass
class _Pool:
    heap: list[_Open] = field(default_factory=list)
    overflow: list[_Open] = field(default_factory=list)
    bytes: int = 0
    ages: Iterator[int] = field(default_factory=count)

    def add(self, bound: float, rows: Ints, weights: Floats, prices: Floats) -> None:
        node = _Open(bound, -next(self.ages), rows, weights, prices)
        self.bytes += node.bytes
        if self.bytes > _MOST_BYTES:
            self.overflow.append(node)
        else:
            heapq.heappush(self.heap, node)

    def take(self, most_nodes: int, most_rows: int, cutoff: float) -> list[_Open]:
        taken: list[_Open] = []
        while (self.heap or self.overflow) and len(taken) < most_nodes:
            most_rows -= len((self.overflow[-1] if self.overflow else self.heap[0]).rows)
            if most_rows < 0 and taken:
                break
            node = self.overflow.pop() if self.overflow else heapq.heappop(self.heap)
            self.bytes -= node.bytes
            if node.bound < cutoff:
                taken.append(node)
        return taken

    def bound(self) -> float:
        return min((node.bound for node in self.heap[:1] + self.overflow), default=inf)


def search_tree(task: Task, control: Control) -> Iterator[Finding]:
    # A mixture of rows has chances that sum to less than 1, which weakens the relaxation of all
    # that is tested later. Blocks in series weigh the most.
    model = packed(replace(task, bdd=with_blocks_first(task.bdd)))
    with np.errstate(divide="ignore"):
        logs = np.maximum(np.log(model.chances), _LOG_OF_ZERO)
    granule = granule_of(model.use[:, task.minimized]) if task.aim == CHEAPEST else 0.0
    workers, margin = [_Worker(model, logs, control)], Margin(granule, _TOLERANCE)
    pool, best = _Pool(), task.cutoff
    pool.add(0.0, np.arange(len(logs)), np.zeros(len(logs)), np.zeros(len(task.limits)))
    sweeps, work, turns = _ROOT_SWEEPS, 1, 0
    while nodes := pool.take(len(workers) * _NODES_A_TURN, workers[0].room, to_beat(best, margin)):
        shares = range(min(len(workers), len(nodes)))
        parts = [(workers[i], nodes[i :: len(workers)], best, margin, sweeps, work) for i in shares]
        outcomes = side_by_side(lambda part: _Worker.turn(*part), parts)
        designs = []
        for worker, (objective, left_open) in zip(workers, outcomes, strict=False):
            if objective < best:
                best, designs = objective, [worker.found.copy()]
                yield Finding(designs[0])
            for node in left_open:
                pool.add(*node)
        control.check()
        yield Finding(bound=min(pool.bound(), _proven(best, margin)))
        if turns == 0 and pool.heap:
            designs.append(_rounded(model, pool.heap[0]))
        for design in designs if len(model.start) > _FEW_GROUPS else ():
            for improved in _improvements(task, model, design, control):
                if (objective := task.objective(improved)) < best:
                    best = objective
                    yield Finding(improved)
        turns += 1
        if turns == _LONG:
            margin = Margin(granule, _CLOSE_ENOUGH)
        sweeps, work = _SWEEPS, min(_FIRST_TURN << min(turns, 20), _LONGEST_TURN)
        if 8 * work > _LONGEST_TURN and len(workers) < WORKERS:
            workers.append(_Worker(model, logs, control))
    yield Finding(bound=_proven(best, margin))


def _improvements(task: Task, model: PackedTask, design: Ints, control: Control) -> Iterator[Ints]:
    """Designs near `design` that may be better. On few groups, plain search finds them sooner."""
    random, record = np.random.default_rng(0), inf
    step: Ints | None = design.copy()
    for _ in range(_LINEARISED_STEPS):
        if step is None:
            return
        polish(model, step, random, control)
        yield step
        if inf > record <= task.objective(step):
            return
        record, step = task.objective(step), linearised_step(task, step, control)


def _proven(best: float, margin: Margin) -> float:
    """The bound once nothing below `to_beat` is left."""
    cutoff = to_beat(best, margin)
    return best if best - cutoff < margin.granule else cutoff


def _rounded(model: PackedTask, node: _Open) -> Ints:
    """Each group's row of most weight."""
    groups = model.groups[node.rows]
    order = np.lexsort((-node.weights, groups))
    return node.rows[order[np.searchsorted(groups, np.arange(len(model.start) - 1))]]
