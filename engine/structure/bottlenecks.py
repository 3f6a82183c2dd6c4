"""Finds the parts of a decision diagram that are in series."""

import numpy as np

from ninefold.engine.core.arrays import SmallInts
from ninefold.engine.core.kernel import kernel
from ninefold.engine.structure.bdd import ALWAYS, NEVER, OTHERWISE, TEST, THEN


@kernel
def split_at_bottlenecks(gates: SmallInts, root: int, first_gate: int) -> tuple[SmallInts, int]:
    """Where every way to ALWAYS goes through one gate, make what is above and below it a series.

    The solvers can then treat the parts apart. A gate that only repeats its test is bypassed.
    """
    count = len(gates)
    is_bottleneck = np.zeros(count, np.bool_)
    lowest, parts = root, 0
    for gate in range(count - 1, -1, -1):
        if lowest == first_gate + gate:
            is_bottleneck[gate] = True
            parts += 1
        for child in (gates[gate, THEN], gates[gate, OTHERWISE]):
            if child != NEVER:
                lowest = min(lowest, child)
    split = np.empty((count + parts, 3), np.int32)
    renamed = np.empty(count, np.int32)
    part_begins, size, whole = first_gate, 0, ALWAYS
    for gate in range(count):
        test = gates[gate, TEST]
        for pin in (THEN, OTHERWISE):
            child = gates[gate, pin]
            if child != NEVER:
                child = ALWAYS if child < part_begins else renamed[child - first_gate]
            split[size, pin] = child
        split[size, TEST] = test
        if split[size, THEN] == ALWAYS and split[size, OTHERWISE] == NEVER:
            renamed[gate] = test
        else:
            renamed[gate] = first_gate + size
            size += 1
        if is_bottleneck[gate]:
            part_begins = first_gate + gate + 1
            if whole == ALWAYS:
                whole = renamed[gate]
            else:
                split[size, TEST], split[size, THEN] = renamed[gate], whole
                split[size, OTHERWISE] = NEVER
                whole = first_gate + size
                size += 1
    return split[:size], whole if count else root
