"""The options that the birth–death chain values, of all blocks at once."""

from collections.abc import Collection, Iterable, Iterator
from math import inf

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.control import Control
from ninefold.engine.models import sweep
from ninefold.engine.models.mixing import UNBOUNDED
from ninefold.engine.models.model import Model
from ninefold.engine.models.options import MOST_OPTIONS, Listing, too_many_options
from ninefold.engine.models.resource_use import Columns, Formulas, rising_spans, within
from ninefold.engine.project.data import MOST_UNITS, Block, Choice, Component
from ninefold.engine.project.problems import ProjectError

_MOST_CELLS = 20_000_000
# A loss this share of another is lost in their sum.
_LOST_IN_ROUNDING = 1e-17


def floor_beside(shock: float, floor: float) -> float:
    """The floor for the units of a block whose common cause has the loss `shock`.

    The solver cannot see that such a block was cut off at a floor, so its table goes on until the
    rest is lost in rounding.
    """
    return shock * _LOST_IN_ROUNDING if shock and floor < inf else floor


class _Origin(Struct, frozen=True):
    model: Model
    owner: int
    component: str
    waits: bool
    has_crews: bool


class Families:
    """A family is a block, a component, a strategy, and a range of n over which use only rises."""

    def __init__(self, blocks: int, columns: Columns, control: Control) -> None:
        self._blocks, self._columns, self._control = blocks, columns, control
        self._families: list[_Origin] = []
        self._formulas: dict[int, Formulas] = {}
        self._shocks: dict[int, float] = {}
        self._row_cells: list[float] = []
        self._use_cells: list[float] = []
        self._nothing = [0.0] * columns.width

    def add(
        self,
        model: Model,
        owner: int,
        components: Iterable[Component],
        span: tuple[int, int],
        *,
        waits: bool,
    ) -> None:
        """Where `waits`, the components must have crews."""
        block, columns, nothing = model.block, self._columns, self._nothing
        per_crew = columns.linear(block.crew_use, block.crew_yearly_cost)
        once = columns.linear(block.switch.use) if waits and block.switch else nothing
        crews = block.crews[0], min(block.crews[1] or MOST_UNITS, MOST_UNITS)
        with_crews, without = per_crew + once + nothing, nothing + once + nothing
        are_crews_free, dormant = not any(per_crew), block.dormant if waits else 1.0
        for component in components:
            name, spans, formulas = component.name, [span], None
            has_crews, whole_odds = model.has_crews(name), model.odds(name)
            per_unit = columns.linear(component.use, component.yearly_cost)
            if component.has_formulas:
                formulas = Formulas(model.project, component, columns)
                spans = rising_spans(block, formulas, model.unit_chance(name), span)
            for lowest, highest in _apart_at_k(block, spans) if block.common_cause else spans:
                odds, shock = model.split_odds(name, whole_odds, lowest > block.k)
                if shock:
                    self._shocks[len(self._families)] = shock
                if formulas:
                    self._formulas[len(self._families)] = formulas
                self._families.append(_Origin(model, owner, name, waits, has_crews))
                self._use_cells += per_unit
                self._use_cells += with_crews if has_crews else without
                do_crews_matter = has_crews and 0.0 < odds < inf
                lowest_r, highest_r = crews if has_crews else (1, UNBOUNDED)
                family = sweep.Family(
                    odds=odds,
                    k=block.k,
                    dormant=dormant,
                    keeps_failing=block.fail_while_down or not has_crews,
                    lowest_n=lowest,
                    highest_n=highest,
                    lowest_r=lowest_r,
                    highest_r=highest_r if do_crews_matter or not has_crews else lowest_r,
                    fully_crewed=are_crews_free or not do_crews_matter,
                )
                self._row_cells += astuple(family)

    def close(self) -> Floats:
        """After the last `add`. Returns each block's least use, infinite if it has no family."""
        count, width = len(self._families), self._columns.width
        self._rows = np.fromiter(self._row_cells, np.float64).reshape(count, sweep.FLOOR + 1)
        self._uses = np.fromiter(self._use_cells, np.float64).reshape(count, 4, width)
        self._owners = np.array([family.owner for family in self._families], np.int64)
        n, r = self._rows[:, sweep.LOWEST_N, None], self._rows[:, sweep.LOWEST_R, None]
        smallest = n * self._uses[:, sweep.PER_UNIT] + r * self._uses[:, sweep.PER_CREW]
        smallest += (n > self._rows[:, sweep.K, None]) * self._uses[:, sweep.ONCE]
        for index in self._formulas:
            smallest[index] += self._by_formula(index, n[index])[0, :-1]
        least = np.full((self._blocks, width), inf)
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
            origin = self._families[index]
            active = origin.model.block.k if origin.waits else n
            return Choice({origin.component: n}, active, r if origin.has_crews else None)

        return Listing(self._owners[rows[:, sweep.FAMILY]], keys, choice)

    def _by_formula(self, index: int, n: np.ndarray) -> Floats:
        origin = self._families[index]
        return self._formulas[index].at(n, origin.model.unit_chance(origin.component))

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
        width, control = 1 + self._columns.width, self._control
        limit = min(MOST_OPTIONS, _MOST_CELLS // width)
        capacity = min(2048 + 32 * len(families), limit)
        while True:
            rows, keys = np.empty((capacity, 3), np.int64), np.empty((capacity, width))
            size, counts = sweep.sweep(families, uses, rows, keys, control.flag)
            control.check()
            if size >= 0:
                break
            if capacity == limit:
                raise too_many_options(self._families[counts.argmax()].model.block, limit)
            capacity = min(16 * capacity, limit)
        if size and rows[:size, sweep.N].max() > MOST_UNITS:
            origin = self._families[rows[rows[:size, sweep.N].argmax(), sweep.FAMILY]]
            cause = f"still gains from units beyond the limit of {MOST_UNITS:,}: set a highest n"
            raise ProjectError(origin.model.fault("units", cause))
        return rows[:size], keys[:size], counts


def _apart_at_k(block: Block, spans: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """A common cause applies only above k."""
    for lowest, highest in spans:
        if lowest == block.k < highest:
            yield lowest, lowest
            lowest += 1
        yield lowest, highest
