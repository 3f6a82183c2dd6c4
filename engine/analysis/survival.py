"""The system's reliability as a function of time, for a design of active blocks."""

import numpy as np

from engine.arrays import Flag, Floats, Ints, SmallInts
from engine.blocks.chain import down_weight, up_weight
from engine.blocks.lives import down_odds_at
from engine.blocks.mixing import mixed_loss
from engine.blocks.value import BlockModels
from engine.control import Control
from engine.diagram.circuit import ALWAYS, FIRST_BLOCK, NEVER, OTHERWISE, TEST, THEN, Circuit
from engine.kernel import is_set, kernel
from engine.project.data import Design, Life

# Times are taken this many at once, so that the processor can work on them side by side.
_LANES = 8


class Survival:
    def __init__(
        self, models: BlockModels, circuit: Circuit, design: Design, control: Control
    ) -> None:
        self._control = control
        self._mission_time = models.project.mission_time or 0.0
        lives: dict[Life | None, int] = {}
        kinds: dict[tuple[int, tuple[int, ...]], int] = {}  # Alike blocks share their curve.
        kind_of = []
        for block in models.blocks:
            units: tuple[int, ...] = ()
            for name, count in design[block.name].units.items():
                units += (lives.setdefault(models.catalogue[name].life, len(lives)), count)
            kind_of.append(kinds.setdefault((block.k, units), len(kinds)))
        self._lives = [life for life in lives if life is not None]
        self._kind_of = np.array(kind_of, np.int64)
        self._needs = np.array([k for k, _ in kinds], np.int64)
        self._start = np.cumsum([0] + [len(units) // 2 for _, units in kinds])
        self._units = np.array([x for _, units in kinds for x in units], np.int64).reshape(-1, 2)
        self._program, self._result, self._cells = _allocate(
            circuit.gates, circuit.root, circuit.first_gate
        )

    def at(self, times: Floats) -> Floats:
        odds = np.array([down_odds_at(life, times, self._mission_time) for life in self._lives])
        curves = _block_curves(odds, self._needs, self._start, self._units)
        flag = self._control.flag
        curve = _system_curve(self._program, self._result, self._cells, curves, self._kind_of, flag)
        self._control.check()
        return curve


@kernel
def _block_curves(odds: Floats, needs: Ints, start: Ints, units: Ints) -> Floats:
    """Kind i has the rows `start[i]:start[i + 1]` of `units`: a life and its count."""
    curves = np.empty((len(needs), odds.shape[1]))
    for kind in range(len(needs)):
        first, types = start[kind], start[kind + 1] - start[kind]
        own_odds, counts = np.empty(types), np.empty(types, np.int64)
        for time in range(odds.shape[1]):
            for unit in range(types):
                own_odds[unit] = odds[units[first + unit, 0], time]
                counts[unit] = units[first + unit, 1]
            k, n = needs[kind], counts[0]
            if types > 1:
                curves[kind, time] = np.exp(-mixed_loss(k, own_odds, counts))
            else:
                down = down_weight(own_odds[0], k, True, n, n)
                curves[kind, time] = 1.0 / (1.0 + down / up_weight(own_odds[0], k, 1.0, n, n))
    return curves


@kernel
def _allocate(gates: SmallInts, root: int, first_gate: int) -> tuple[SmallInts, int, int]:
    """Give each gate a cell, reused after its last reader, so that the work stays in cache.

    Returns each gate's three input cells and its own, the root's cell, and the number of cells.
    """
    cell_of = np.zeros(first_gate + len(gates), np.int32)
    free = np.empty(len(gates) + 1, np.int32)
    program = np.empty((len(gates), 4), np.int32)
    for signal in range(first_gate):
        cell_of[signal] = signal
    cells, spare = first_gate, 0
    if root >= first_gate:
        cell_of[root] = cells
        cells += 1
    for gate in range(len(gates) - 1, -1, -1):
        for pin in range(3):
            signal = gates[gate, pin]
            if signal >= first_gate and not cell_of[signal]:
                if spare:
                    spare -= 1
                    cell_of[signal] = free[spare]
                else:
                    cell_of[signal] = cells
                    cells += 1
            program[gate, pin] = cell_of[signal]
        program[gate, 3] = free[spare] = cell_of[first_gate + gate]
        spare += 1
    return program, int(cell_of[root]), cells


@kernel
def _system_curve(
    program: SmallInts, result: int, cells: int, curves: Floats, kind_of: Ints, flag: Flag
) -> Floats:
    count = curves.shape[1]
    curve, values = np.empty(count), np.empty(cells * _LANES)
    for first in range(0, count, _LANES):
        if is_set(flag):
            break
        for lane in range(_LANES):
            time = min(first + lane, count - 1)
            values[NEVER * _LANES + lane], values[ALWAYS * _LANES + lane] = 0.0, 1.0
            for block in range(len(kind_of)):
                values[(FIRST_BLOCK + block) * _LANES + lane] = curves[kind_of[block], time]
        for gate in range(len(program)):
            test, own = (
                np.uint64(program[gate, TEST] * _LANES),
                np.uint64(program[gate, 3] * _LANES),
            )
            then = np.uint64(program[gate, THEN] * _LANES)
            otherwise = np.uint64(program[gate, OTHERWISE] * _LANES)
            for offset in range(_LANES):
                at = np.uint64(offset)
                low = values[otherwise + at]
                values[own + at] = low + values[test + at] * (values[then + at] - low)
        for lane in range(min(_LANES, count - first)):
            curve[first + lane] = values[result * _LANES + lane]
    return curve
