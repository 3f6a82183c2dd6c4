"""Continuous-time Markov chains: building one from its rules, its steady state, its course in time.

Nothing is subtracted anywhere, so every chance keeps its relative precision, however small it is.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from math import ceil, exp, log2, sqrt
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel

State = TypeVar("State", bound=Hashable)

# The mean number of jumps in one stretch of time, whose Poisson weights must not underflow.
_MOST_JUMPS = 400.0
# Weights are scaled down when one passes this, which leaves room for any ratio of rates.
_LARGE_WEIGHT = 1e100
_NOTHING_LEFT = 1e-305


class Moves(NamedTuple):
    sources: Ints
    targets: Ints
    rates: Floats


@dataclass(frozen=True)
class Chain(Generic[State]):
    """`initial` has each state's chance at time 0. `marked` says which moves were marked."""

    states: list[State]
    initial: Floats
    moves: Moves
    marked: np.ndarray

    def where(self, holds: Callable[[State], bool]) -> np.ndarray:
        return np.array([holds(state) for state in self.states], np.bool_)

    def flows(self, chances: Floats) -> Floats:
        """How often each move is made."""
        return chances[self.moves.sources] * self.moves.rates

    def steady_state(self, control: Control) -> Floats:
        """Every state must lead back to the first."""
        sources, targets, _ = self.moves
        reach = int(np.abs(sources - targets).max(initial=0))
        chances = _eliminate(len(self.states), *self.moves, reach, control.flag)
        control.check()
        return chances

    def chances_at(self, times: Floats, control: Control) -> Floats:
        """A row for each time."""
        chances = chances_at(self.initial, *self.moves, times, control.flag)
        control.check()
        return chances


def explore(
    initial: Mapping[State, float],
    moves_from: Callable[[State], Iterable[tuple[State, float, bool]]],
    order: Callable[[State], tuple[int, ...]] | None = None,
) -> Chain[State]:
    """The chain of all states that can be reached. A move is its target, its rate, and a mark.

    The states are sorted by `order`, which should keep each near those that it leads to.
    """
    states = [*initial]
    places = {state: place for place, state in enumerate(states)}
    moves = []
    for source, state in enumerate(states):
        for target, rate, is_marked in moves_from(state):
            if rate > 0:
                if target not in places:
                    places[target] = len(states)
                    states.append(target)
                moves.append((source, places[target], rate, is_marked))
    table = np.array(moves, np.float64).reshape(-1, 4)
    ordered = sorted(states, key=order) if order else states
    renamed = np.argsort([places[state] for state in ordered])
    sources, targets = (renamed[table[:, column].astype(np.int64)] for column in (0, 1))
    chances = np.array([initial.get(state, 0.0) for state in ordered])
    return Chain(ordered, chances, Moves(sources, targets, table[:, 2].copy()), table[:, 3] > 0)


@kernel
def _eliminate(
    size: int, sources: Ints, targets: Ints, rates: Floats, reach: int, flag: Flag
) -> Floats:
    """The state reduction of Grassmann, Taksar and Heyman (GTH), in a band of width `reach`.

    The last state is cut out, and its visits passed on to where they would lead, until one is left.
    """
    band = np.zeros((size, 2 * reach + 1))  # The rate from i to j is at [i, reach + j − i].
    for move in range(len(rates)):
        band[sources[move], reach + targets[move] - sources[move]] += rates[move]
    leaving, weights = np.zeros(size), np.zeros(size)
    for last in range(size - 1, 0, -1):
        if is_set(flag):
            return weights
        first = max(last - reach, 0)
        for target in range(first, last):
            leaving[last] += band[last, reach + target - last]
        leaving[last] = max(leaving[last], 1 / _LARGE_WEIGHT**2)
        for source in range(first, last):
            passed = band[source, reach + last - source] / leaving[last]
            if passed > 0.0:
                for target in range(first, last):
                    onward = band[last, reach + target - last]
                    band[source, reach + target - source] += passed * onward
    weights[0], total = 1.0, 0.0
    for state in range(1, size):
        for source in range(max(state - reach, 0), state):
            weights[state] += weights[source] * band[source, reach + state - source]
        weights[state] /= leaving[state]
        if weights[state] > _LARGE_WEIGHT:
            for earlier in range(state + 1):
                weights[earlier] /= weights[state]
    for state in range(size):
        total += weights[state]
    for state in range(size):
        weights[state] /= total
    return weights


@kernel
def chances_at(
    initial: Floats, sources: Ints, targets: Ints, rates: Floats, times: Floats, flag: Flag
) -> Floats:
    """By uniformisation: stretch after stretch, or if that is more work, a short step squared."""
    size = len(initial)
    leaving, fastest = np.zeros(size), 1e-300
    for move in range(len(rates)):
        leaving[sources[move]] += rates[move]
        # With time to spare in every state, the chance of staying loses no digits.
        fastest = max(fastest, 1.25 * leaving[sources[move]])
    stays, shares = np.empty(size), np.empty(len(rates))
    for state in range(size):
        stays[state] = 1.0 - leaving[state] / fastest
    for move in range(len(rates)):
        shares[move] = rates[move] / fastest
    chances = np.zeros((len(times), size))
    for index in range(len(times)):
        jumps, now = min(fastest * times[index], 1e300), chances[index]
        squarings = ceil(log2(max(jumps, 1.0)))
        if jumps * (len(rates) + size) <= float(size) ** 3 * (squarings + 4):
            for state in range(size):
                now[state] = initial[state]
            stretches = ceil(jumps / _MOST_JUMPS)
            for _ in range(stretches):
                _advance(now, stays, sources, targets, shares, jumps / stretches)
                if is_set(flag) or _is_absorbed(now, leaving):
                    break
            continue
        step, square = np.zeros((size, size)), np.empty((size, size))
        for start in range(size):
            step[start, start] = 1.0
            _advance(step[start], stays, sources, targets, shares, jumps / 2.0**squarings)
        for _ in range(squarings):
            if is_set(flag) or not _square(step, square):
                break
            step, square = square, step
        for start in range(size):
            for state in range(size):
                now[state] += initial[start] * step[start, state]
    return chances


@kernel
def _is_absorbed(chances: Floats, leaving: Floats) -> bool:
    moving = 0.0
    for state in range(len(chances)):
        if leaving[state] > 0.0:
            moving += chances[state]
    return moving < _NOTHING_LEFT


@kernel
def _advance(
    chances: Floats, stays: Floats, sources: Ints, targets: Ints, shares: Floats, mean: float
) -> None:
    """In place, by a Poisson number of jumps. Enough are taken to reach the farthest state."""
    size, weight = len(chances), exp(-mean)
    term, following = np.empty(size), np.empty(size)
    for state in range(size):
        term[state] = chances[state]
        chances[state] *= weight
    for count in range(1, int(mean + 9 * sqrt(mean)) + size + 20):
        weight *= mean / count
        if weight == 0.0:
            break
        for state in range(size):
            following[state] = term[state] * stays[state]
        for move in range(len(shares)):
            following[targets[move]] += term[sources[move]] * shares[move]
        term, following = following, term
        for state in range(size):
            chances[state] += weight * term[state]


@kernel
def _square(matrix: Floats, square: Floats) -> bool:
    """Whether it changed. Rows are scaled back to a sum of 1, or rounding would keep growing."""
    size, has_changed = len(matrix), False
    for row in range(size):
        total = 0.0
        for column in range(size):
            square[row, column] = 0.0
        for middle in range(size):
            if matrix[row, middle] > 0.0:
                for column in range(size):
                    square[row, column] += matrix[row, middle] * matrix[middle, column]
        for column in range(size):
            total += square[row, column]
        for column in range(size):
            square[row, column] /= total
            change = abs(square[row, column] - matrix[row, column])
            has_changed = has_changed or change > 1e-15 * matrix[row, column]
    return has_changed
