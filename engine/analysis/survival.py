"""The system's reliability as a function of time, from its blocks'."""

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints, SmallInts
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER, OTHERWISE, TEST, THEN, Bdd

# Times are taken this many at once, so that the processor can work on them side by side.
_LANES = 8


class Survival:
    """Block b has the row `kind_of[b]` of the curves that `of` is given."""

    def __init__(self, bdd: Bdd, kind_of: Ints, control: Control) -> None:
        self._kind_of, self._control = kind_of, control
        self._program = _allocate(bdd.gates, bdd.root, bdd.first_gate)

    def of(self, curves: Floats) -> Floats:
        curve = _system_curve(*self._program, curves, self._kind_of, self._control.flag)
        self._control.check()
        return curve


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
