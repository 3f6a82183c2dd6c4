"""The likeliest minimal cut sets, without listing them all.

The cheapest way for the BDD to fail takes one pass, where a block costs −ln of its complement.
Lawler's partition then gives the next cheapest sets in order. Those not minimal are passed over.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from math import inf, prod

import numpy as np

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.arrays import Floats, Ints, SmallInts
from ninefold.engine.core.kernel import kernel
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER, OTHERWISE, TEST, THEN, Bdd

MOST_CUT_SETS = 1_000
_MOST_COPIES_APART = 20_000
_MOST_WORK, _MOST_PASSES = 3e9, 200_000


@dataclass(frozen=True)
class CutSet:
    blocks: list[str]
    probability: float


@dataclass(frozen=True)
class CutSets:
    """`is_cut_short` if the search ran out of room before it had as many as were asked for."""

    leading: list[CutSet]
    is_cut_short: bool


class _TooLong(Exception):
    pass


def leading_cut_sets(study: Study, wanted: int) -> CutSets:
    """Each copy of a block counts apart. In a joint plant, a set's chance is that of its blocks'
    being down together, and the order is by the product of their own chances.
    """
    plant, design = study.models.plant, study.choices
    if study.models.sized or sum(plant.multiples(design)) > _MOST_COPIES_APART + len(plant.blocks):
        return CutSets([], True)
    bdd, inputs, copies = study.system.structure.composed(
        plant.top, lambda sheet: design[sheet.path].n, apart=True
    )
    leaves = [each for each in inputs if isinstance(each, int)]
    complements = [study.figures.blocks[plant.blocks[leaf].name].complement for leaf in leaves]
    found, is_cut_short = [], False
    try:
        for cut in islice(_cuts(study, bdd, np.array(complements)), min(wanted, MOST_CUT_SETS)):
            chance = prod(complements[each] for each in cut)
            if study.joint is not None:
                chance = study.joint.all_down([leaves[each] for each in cut])
            found.append(CutSet([_name(study, leaves[each], copies[each]) for each in cut], chance))
    except _TooLong:
        is_cut_short = True
    if study.joint is not None:
        found.sort(key=lambda each: -each.probability)
    return CutSets(found, is_cut_short)


def _name(study: Study, leaf: int, copies: tuple[int, ...]) -> str:
    """Its path, with the number of the copy wherever there are several."""
    name = study.models.blocks[leaf].name
    holders = (
        [s for s in study.models.plant.sheets[1:] if name.startswith(s.prefix)] if copies else []
    )
    for sheet, copy in reversed([*zip(holders, copies, strict=False)]):
        if study.choices[sheet.path].n > 1:
            name = f"{sheet.path} {copy + 1}{name[len(sheet.path) :]}"
    return name


def _cuts(study: Study, bdd: Bdd, complements: Floats) -> Iterator[list[int]]:
    ages, passes = count(), count(1)
    # A little more for each block, so that of equally likely sets a smaller one comes first.
    prices = -np.log(np.maximum(complements, 1e-320)) + 1e-9
    most = min(_MOST_PASSES, _MOST_WORK / (len(bdd.gates) + len(prices)))
    heap: list[tuple[float, int, list[int], list[int], list[int]]] = []

    def cheapest(failed: list[int], barred: list[int], others: Floats) -> list[int] | None:
        if next(passes) > most:
            raise _TooLong
        study.control.check()
        costs = others.copy()
        costs[failed], costs[barred] = 0.0, inf
        cost, cut = _cheapest_cut(bdd.gates, bdd.root, costs)
        return sorted({*cut.tolist(), *failed}) if cost < inf else None

    def push(failed: list[int], barred: list[int]) -> None:
        if (cut := cheapest(failed, barred, prices)) is not None:
            heapq.heappush(heap, (prices[cut].sum(), next(ages), cut, failed, barred))

    push([], [])
    working = np.full(len(prices), inf)
    while heap:
        _, _, cut, failed, barred = heapq.heappop(heap)
        if all(cheapest(cut, [block], working) is None for block in failed):
            yield cut
        free = [block for block in cut if block not in failed]
        for index, block in enumerate(free):
            push(failed + free[:index], [*barred, block])


@kernel
def _cheapest_cut(gates: SmallInts, root: int, costs: Floats) -> tuple[float, Ints]:
    """Values only rise, so a gate fails if `then` does, or if its test and `otherwise` both do."""
    first_gate = FIRST_BLOCK + len(costs)
    least = np.empty(first_gate + len(gates))
    least[NEVER], least[ALWAYS] = 0.0, inf
    for block in range(len(costs)):
        least[FIRST_BLOCK + block] = costs[block]
    for gate in range(len(gates)):
        both = least[gates[gate, TEST]] + least[gates[gate, OTHERWISE]]
        least[first_gate + gate] = min(least[gates[gate, THEN]], both)
    cut, size = np.empty(len(costs), np.int64), 0
    pending, height = np.full(len(costs) + 2, root), 1 if least[root] < inf else 0
    while height:
        height -= 1
        signal = pending[height]
        if signal >= first_gate:
            gate = gates[signal - first_gate]
            if least[gate[THEN]] <= least[signal]:
                pending[height] = gate[THEN]
            else:
                pending[height], pending[height + 1] = gate[TEST], gate[OTHERWISE]
                height += 1
            height += 1
        elif signal >= FIRST_BLOCK:
            cut[size] = signal - FIRST_BLOCK
            size += 1
    return least[root], cut[:size]
