"""The order of a module's variables, which sets the size of its decision diagram.

A decision diagram must remember, at each level, something of every gate that has been begun and
not finished. So an order is judged by how many gates are open at once, and a depth-first order is
improved by local search on that measure. Its random moves are the same in every run.
"""

from collections.abc import Callable
from itertools import accumulate

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, SmallInts
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.core.logic import Gate

# A gate counts as one part open once any variable below it is tested, and as all of its parts
# once an input is known. These figures gave the least work on the Aralia fault trees.
_PARTS = 4
_BITS_A_GATE = 0.25
_SIBLING_MOVES, _STRETCH_MOVES = 70, 10  # In a hundred. The others take a signal anywhere.
_MOST_BITS = 900  # Keeps the sum within a float.


def depth_first(gates: dict[int, Gate], key: Callable[[int], float] | None = None) -> list[int]:
    """The variables as a walk from the last gate meets them, taking inputs in order of `key`."""
    order, seen, pending = [], set(), [next(reversed(gates))]
    while pending:
        if (signal := pending.pop()) not in seen:
            seen.add(signal)
            if signal in gates:
                inputs = gates[signal].inputs
                pending += reversed(sorted(inputs, key=key) if key else inputs)
            else:
                order.append(signal)
    return order


class OrderSearch:
    """Over gates that each come after their inputs. The last is the root."""

    def __init__(self, gates: dict[int, Gate]) -> None:
        self._variables = depth_first(gates)
        number = {signal: index for index, signal in enumerate([*self._variables, *gates])}
        weights = dict.fromkeys(self._variables, 1.0)
        for signal, gate in gates.items():
            weights[signal] = sum(map(weights.__getitem__, gate.inputs))
        self._starts = np.array([0, *accumulate(len(g.inputs) for g in gates.values())], np.int32)
        self._inputs = np.array([number[s] for g in gates.values() for s in g.inputs], np.int32)
        most_bits = min(_BITS_A_GATE * len(gates), _MOST_BITS)
        self._widths = 2.0 ** np.linspace(0, most_bits, _PARTS * len(gates) + 1)
        lightest_first = depth_first(gates, weights.__getitem__)
        heaviest_first = depth_first(gates, lambda signal: -weights[signal])
        self._orders = np.array(
            [
                [number[signal] for signal in order]
                for order in (self._variables, lightest_first, heaviest_first)
            ],
            np.int32,
        )

    def improved(self, moves: int, flag: Flag) -> list[int]:
        """The best order after trying so many more moves."""
        order = _search(self._starts, self._inputs, self._widths, self._orders, moves, flag)
        self._orders = order.reshape(1, -1)
        return [self._variables[index] for index in order.tolist()]


@kernel
def _estimate(
    starts: SmallInts,
    inputs: SmallInts,
    widths: Floats,
    order: SmallInts,
    spans: SmallInts,
    opened: SmallInts,
) -> float:
    """The summed widths of the levels. Fills in each signal's first and last level."""
    count = len(order)
    for level in range(count):
        spans[order[level], 0] = spans[order[level], 1] = level
        opened[level] = 0
    for gate in range(len(starts) - 1):
        begun, first_known, known = count, count, 0
        # Unsigned indices spare numba its check for negative ones.
        for pin in range(np.uint64(starts[gate]), np.uint64(starts[gate + 1])):
            signal = np.uint64(inputs[pin])
            begun = min(begun, spans[signal, 0])
            first_known, known = min(first_known, spans[signal, 1]), max(known, spans[signal, 1])
        spans[count + gate, 0], spans[count + gate, 1] = begun, known
        opened[begun] += 1
        opened[first_known] += _PARTS - 1
        opened[known] -= _PARTS
    total, parts = 0.0, 0
    for level in range(count):
        parts += opened[level]
        total += widths[np.uint64(parts)]
    return total


@kernel
def _draw(state: int, bound: int) -> tuple[int, int]:
    """A linear congruential generator: its next state, and a number below `bound`."""
    state = (state * 48_271) % 2_147_483_647
    return state, state % bound


@kernel
def _search(
    starts: SmallInts, inputs: SmallInts, widths: Floats, orders: SmallInts, moves: int, flag: Flag
) -> SmallInts:
    """From the best of `orders`, gather some variables at one place, and keep what is no worse."""
    count, signals = orders.shape[1], orders.shape[1] + len(starts) - 1
    spans, tried_spans = np.empty((signals, 2), np.int32), np.empty((signals, 2), np.int32)
    opened, tried = np.empty(count, np.int32), np.empty(count, np.int32)
    moved_at, pending = np.zeros(signals, np.int32), np.empty(signals, np.int32)
    order, least, state = orders[0].copy(), np.inf, 1 + moves
    for start in range(len(orders)):
        size = _estimate(starts, inputs, widths, orders[start], tried_spans, opened)
        if size < least:
            order, least, spans, tried_spans = orders[start].copy(), size, tried_spans, spans
    for move in range(1, moves + 1):
        if is_set(flag):
            break
        state, kind = _draw(state, 100)
        state, place = _draw(state, count + 1)
        state, signal = _draw(state, signals)
        if kind < _STRETCH_MOVES:
            state, share = _draw(state, 1000)
            first = signal % count
            for level in range(first, min(first + 1 + int(count ** (share / 1000)), count)):
                moved_at[order[level]] = move
        else:
            if kind < _STRETCH_MOVES + _SIBLING_MOVES:
                state, gate = _draw(state, signals - count)
                pins = starts[gate + 1] - starts[gate]
                state, pin = _draw(state, pins)
                state, further = _draw(state, pins - 1)
                signal = inputs[starts[gate] + pin]
                sibling = inputs[starts[gate] + (pin + 1 + further) % pins]
                place = spans[sibling, 1] + 1 if kind % 2 else spans[sibling, 0]
            _mark_below(starts, inputs, count, signal, move, moved_at, pending)
        _gather(order, moved_at, move, place, tried)
        size = _estimate(starts, inputs, widths, tried, tried_spans, opened)
        if size <= least:
            order, tried, least, spans, tried_spans = tried, order, size, tried_spans, spans
    return order


@kernel
def _mark_below(
    starts: SmallInts,
    inputs: SmallInts,
    count: int,
    signal: int,
    mark: int,
    marks: SmallInts,
    pending: SmallInts,
) -> None:
    pending[0], marks[signal], height = signal, mark, 1
    while height:
        height -= 1
        gate = pending[height] - count
        if gate >= 0:
            for pin in range(starts[gate], starts[gate + 1]):
                if marks[inputs[pin]] != mark:
                    marks[inputs[pin]], pending[height] = mark, inputs[pin]
                    height += 1


@kernel
def _gather(order: SmallInts, marks: SmallInts, mark: int, place: int, gathered: SmallInts) -> None:
    """Bring the marked variables together at `place`, in the order that they had."""
    front, back = 0, len(order) - 1
    for level in range(place):
        if marks[order[level]] != mark:
            gathered[front] = order[level]
            front += 1
    for level in range(len(order) - 1, -1, -1):
        if marks[order[level]] == mark:
            continue
        if level < place:
            break
        gathered[back] = order[level]
        back -= 1
    for level in range(len(order)):
        if front > back:
            break
        if marks[order[level]] == mark:
            gathered[front] = order[level]
            front += 1
