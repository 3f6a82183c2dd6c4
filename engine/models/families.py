"""The options that the birth–death chain values, of all blocks at once."""

from collections.abc import Collection, Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models import birth_death, sweep
from ninefold.engine.models.mixing import UNBOUNDED
from ninefold.engine.models.options import MOST_OPTIONS, Listing, too_many_options
from ninefold.engine.models.resource_use import Formulas, linear_amounts, within
from ninefold.engine.models.value import BlockModels, too_much
from ninefold.engine.project.data import MOST_UNITS, Block, Choice, Component
from ninefold.engine.project.problems import refusal

_MOST_CELLS = 20_000_000
_MOST_RUNS = 1_000


def floor_beside(shock: float, floor: float) -> float:
    """The floor for the units of a block whose common cause has the loss `shock`.

    The solver cannot see that such a block was cut off at a floor, so its table goes on until the
    rest is lost in rounding.
    """
    return shock * 1e-17 if shock and floor < inf else floor


class _Family(NamedTuple):
    owner: int
    component: str
    waits: bool
    has_crews: bool


class Families:
    """A family is a block, a component, a strategy, and a range of n over which use only rises."""

    def __init__(self, models: BlockModels, resources: Sequence[str]) -> None:
        self._models, self._resources = models, resources
        self._families: list[_Family] = []
        self._formulas: dict[int, Formulas] = {}
        self._shocks: dict[int, float] = {}
        self._row_cells: list[float] = []
        self._use_cells: list[float] = []
        self._nothing = [0.0] * len(resources)

    def add(self, owner: int, component: Component, span: tuple[int, int], waits: bool) -> None:
        """Where `waits`, the component must have crews."""
        models, resources, nothing = self._models, self._resources, self._nothing
        block, has_crews = models.blocks[owner], models.project.has_crews(component)
        per_crew = linear_amounts(block.crew_use, resources) if has_crews else nothing
        once = linear_amounts(block.switch.use, resources) if waits and block.switch else nothing
        uses = linear_amounts(component.use, resources) + per_crew + once + nothing
        spans, formulas = [span], None
        if component.has_formulas:
            formulas = Formulas(models.project, component, resources)
            spans = rising_spans(models, block, component, formulas, span)
        for lowest, highest in _apart_at_k(block, spans) if block.common_cause else spans:
            odds = models.odds[component.name]
            if block.common_cause and lowest > block.k:
                odds, self._shocks[len(self._families)] = models.split_common_cause(
                    block, component.name, odds
                )
            if formulas:
                self._formulas[len(self._families)] = formulas
            self._families.append(_Family(owner, component.name, waits, has_crews))
            self._use_cells += uses
            if not has_crews:
                self._row_cells += (odds, block.k, 1, True, lowest, highest, 1, UNBOUNDED, True, 0)
                continue
            lowest_r, highest_r = block.crews[0], min(block.crews[1] or MOST_UNITS, MOST_UNITS)
            crews = (lowest_r, highest_r, not any(per_crew))
            if not 0 < odds < inf:
                crews = (lowest_r, lowest_r, True)
            unit = (odds, block.k, block.dormant if waits else 1.0, block.fail_while_down)
            self._row_cells += (*unit, lowest, highest, *crews, 0)

    def close(self) -> Floats:
        """After the last `add`. Returns each block's least use, infinite if it has no family."""
        count, width = len(self._families), len(self._resources)
        self._rows = np.array(self._row_cells, np.float64).reshape(count, sweep.FLOOR + 1)
        self._uses = np.array(self._use_cells, np.float64).reshape(count, 4, width)
        self._owners = np.array([family.owner for family in self._families], np.int64)
        n, r = self._rows[:, sweep.LOWEST_N, None], self._rows[:, sweep.LOWEST_R, None]
        smallest = n * self._uses[:, sweep.PER_UNIT] + r * self._uses[:, sweep.PER_CREW]
        smallest += (n > self._rows[:, birth_death.K, None]) * self._uses[:, sweep.ONCE]
        for index in self._formulas:
            smallest[index] += self._by_formula(index, n[index])[0, :-1]
        least = np.full((len(self._models.blocks), width), inf)
        np.minimum.at(least, self._owners, smallest)
        return least

    def listing(
        self, room: Floats, floors: Floats, left_out: Collection[int], fully_crewed: bool
    ) -> Listing:
        """`room` and `floors` have a row for each block."""
        families, uses = self._rows.copy(), self._uses.copy()
        families[:, sweep.FLOOR] = floors[self._owners]
        uses[:, sweep.ROOM] = room[self._owners]
        if fully_crewed:
            families[:, sweep.FULLY_CREWED] = families[:, sweep.FLOOR] < inf
        for index, loss in self._shocks.items():
            families[index, sweep.FLOOR] = floor_beside(loss, families[index, sweep.FLOOR])
        for index in self._formulas:
            self._cut_to_room(index, families[index], uses[index, sweep.ROOM])
        if left_out:
            families[np.isin(self._owners, list(left_out)), sweep.HIGHEST_N] = 0
        rows, keys, counts = self._sweep(families, uses)
        if self._shocks or self._formulas:
            rows, keys = self._completed(rows, keys, counts, uses[:, sweep.ROOM])

        def choice(row: int) -> Choice:
            index, n, r = rows[row].tolist()
            owner, component, waits, has_crews = self._families[index]
            active = self._models.blocks[owner].k if waits else n
            return Choice({component: n}, active, r if has_crews else None)

        return Listing(self._owners[rows[:, sweep.FAMILY]], keys, choice)

    def _by_formula(self, index: int, n: np.ndarray) -> Floats:
        p = self._models.unit_chance(self._families[index].component)
        return self._formulas[index].at(n, p)

    def _cut_to_room(self, index: int, family: Floats, room: Floats) -> None:
        lowest, highest = family[sweep.LOWEST_N], family[sweep.HIGHEST_N]
        probes = np.floor(np.geomspace(lowest, highest, 60) + 0.5)
        too_many = probes[~within(self._by_formula(index, probes), room)]
        if len(too_many):
            family[sweep.HIGHEST_N] = too_many[0] - 1

    def _completed(
        self, rows: Ints, keys: Floats, counts: Ints, room: Floats
    ) -> tuple[Ints, Floats]:
        """With what the sweep leaves out: common causes, and use by formula."""
        starts = np.cumsum([0, *counts])
        for index, loss in self._shocks.items():
            own = slice(starts[index], starts[index + 1])
            keys[own, 0] = np.minimum(keys[own, 0] + loss, DEAD)
        for index in self._formulas:
            own = slice(starts[index], starts[index + 1])
            keys[own, 1:] += self._by_formula(index, rows[own, sweep.N])[:, :-1]
        fitting = (keys[:, 1:] <= room[rows[:, sweep.FAMILY]]).all(axis=1)
        return rows[fitting], keys[fitting]

    def _sweep(self, families: Floats, uses: Floats) -> tuple[Ints, Floats, Ints]:
        width, control, blocks = 1 + len(self._resources), self._models.control, self._models.blocks
        limit = min(MOST_OPTIONS, _MOST_CELLS // width)
        capacity = min(2048 + 32 * len(families), limit)
        while True:
            rows, keys = np.empty((capacity, 3), np.int64), np.empty((capacity, width))
            size, counts = sweep.sweep(families, uses, rows, keys, control.flag)
            control.check()
            if size >= 0:
                break
            if capacity == limit:
                raise too_many_options(blocks[self._owners[counts.argmax()]], limit)
            capacity = min(16 * capacity, limit)
        if size and rows[:size, sweep.N].max() > MOST_UNITS:
            owner = self._owners[rows[rows[:size, sweep.N].argmax(), sweep.FAMILY]]
            cause = f"still gains from units beyond the limit of {MOST_UNITS:,}: set a highest n"
            raise refusal("block", blocks[owner].name, "units", cause)
        return rows[:size], keys[:size], counts


def _apart_at_k(block: Block, spans: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """A common cause applies only above k."""
    for lowest, highest in spans:
        if lowest == block.k < highest:
            yield lowest, lowest
            lowest += 1
        yield lowest, highest


def rising_spans(
    models: BlockModels,
    block: Block,
    component: Component,
    formulas: Formulas,
    span: tuple[int, int],
) -> list[tuple[int, int]]:
    """`span` cut wherever one more unit takes less, as with a discount, or a formula overflows."""
    counts = np.arange(span[0], span[1] + 1)
    amounts = formulas.at(counts, models.unit_chance(component.name))
    finite = amounts[:, -1] == 0
    if not finite.any():
        raise too_much(component.name, " or ".join(formulas.names), span[0])
    counts, amounts = counts[finite], amounts[finite]
    cuts = np.flatnonzero((amounts[1:] < amounts[:-1]).any(axis=1) | (np.diff(counts) > 1))
    if len(cuts) > _MOST_RUNS:
        cause = f'the use of "{component.name}" keeps falling as n rises: set a highest n'
        raise refusal("block", block.name, "units", cause)
    firsts, lasts = counts[np.append(0, cuts + 1)], counts[np.append(cuts, -1)]
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))
