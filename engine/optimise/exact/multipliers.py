"""Lagrangian multipliers of a multiple-choice knapsack with several limits.

They are the duals of its linear relaxation, found by Dantzig–Wolfe column generation: a simplex
with a row for each limit, whose columns are whole designs. Any multipliers ≥ 0 give a true bound,
so rounding in the simplex can cost time but cannot make a proof wrong.
"""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.kernel import is_set, kernel

# Breaking a limit by its whole size costs this many times the range of the objective.
_PENALTY = 1e8
_CONVERGED = 1e-10
_SLACK, _EXCESS, _DESIGN = 0, 1, 2


@kernel
def price(
    start: Ints,
    value: Floats,
    use: Floats,
    prices: Floats,
    cutoff: float,
    rows: Ints,
    total: Floats,
) -> float:
    """Pick each group's row of least value + prices·use, among those of value ≤ `cutoff`.

    Fills `total` with the design's use and, last, its value. Returns its priced value.
    """
    resources = len(prices)
    for column in range(resources + 1):
        total[column] = 0.0
    priced = 0.0
    for group in range(len(start) - 1):
        least, pick = inf, start[group]
        for row in range(start[group], start[group + 1]):
            cost = value[row]
            if cost < least and cost <= cutoff:
                for resource in range(resources):
                    cost += prices[resource] * use[row, resource]
                if cost < least:
                    least, pick = cost, row
        rows[group] = pick
        priced += least
        for resource in range(resources):
            total[resource] += use[pick, resource]
        total[resources] += value[pick]
    return priced


@kernel
def multipliers(
    start: Ints, value: Floats, use: Floats, limits: Floats, cutoff: float, flag: Flag
) -> tuple[Floats, Ints, float]:
    """The multipliers; and the best design met that fits, with its value (else infinity).

    Each group's least value must be 0, `cutoff` finite, and the limits above 0.
    """
    groups, resources = len(start) - 1, len(limits)
    size = resources + 1
    rows, best_rows, best = np.empty(groups, np.int64), np.empty(groups, np.int64), inf
    prices, best_prices, bound = np.zeros(resources), np.zeros(resources), -inf
    most_designs = 300 + 100 * resources
    # A column is a design's excess over each limit, as a share of it; a 1; and its value.
    designs, count = np.empty((most_designs, size + 1)), 0
    basis, kinds = np.zeros((size, size + 1)), np.zeros(size, np.int64)
    inverse, work = np.empty((size, size)), np.empty((size, size))
    duals, entering, total = np.zeros(size), np.empty(size + 1), np.empty(size)
    penalty = _PENALTY * cutoff
    for pivots in range(20 * most_designs):
        if is_set(flag):
            break
        kind = _DESIGN
        for resource in range(resources):
            if duals[resource] > 0.0 or -duals[resource] > penalty * (1 + 1e-9):
                kind = _SLACK if duals[resource] > 0.0 else _EXCESS
                _unit_column(entering, resource, kind, penalty)
                break
        if kind == _DESIGN:
            master = duals[resources]
            pick, least = -1, -_CONVERGED * abs(master)
            for design in range(count):
                reduced = designs[design, size]
                for row in range(size):
                    reduced -= duals[row] * designs[design, row]
                if reduced < least:
                    pick, least = design, reduced
            if pick < 0:
                charge = 0.0
                for resource in range(resources):
                    prices[resource] = -duals[resource] / limits[resource]
                    charge -= duals[resource]
                dual = price(start, value, use, prices, min(cutoff, best), rows, total) - charge
                if dual > bound:
                    bound = dual
                    for resource in range(resources):
                        best_prices[resource] = prices[resource]
                fits = True
                for resource in range(resources):
                    designs[count, resource] = total[resource] / limits[resource] - 1.0
                    fits = fits and total[resource] <= limits[resource]
                designs[count, resources], designs[count, size] = 1.0, total[resources]
                if fits and total[resources] < best:
                    best = total[resources]
                    for group in range(groups):
                        best_rows[group] = rows[group]
                pick, count = count, count + 1
                if bound >= min(cutoff, best) or count == most_designs:
                    break
                if count > 1 and master - dual <= _CONVERGED * (abs(master) + charge):
                    break
            for row in range(size + 1):
                entering[row] = designs[pick, row]

        leaving = resources
        if pivots == 0:
            for resource in range(resources):
                kinds[resource] = _SLACK if entering[resource] <= 0.0 else _EXCESS
                _unit_column(basis[resource], resource, kinds[resource], penalty)
        else:
            leaving = _ratio_test(inverse, entering)
            if leaving < 0:
                break
        kinds[leaving] = kind
        for row in range(size + 1):
            basis[leaving, row] = entering[row]
        if not _invert(basis, inverse, work):
            break
        for row in range(size):
            duals[row] = 0.0
            for member in range(size):
                duals[row] += basis[member, size] * inverse[member, row]
        for member in range(size):
            for resource in range(resources if kinds[member] != _DESIGN else 0):
                if basis[member, resource] != 0.0:
                    duals[resource] = -basis[member, size]
    return best_prices, best_rows, best


@kernel
def _unit_column(column: Floats, resource: int, kind: int, penalty: float) -> None:
    for row in range(len(column)):
        column[row] = 0.0
    column[resource] = 1.0 if kind == _SLACK else -1.0
    column[len(column) - 1] = 0.0 if kind == _SLACK else penalty


@kernel
def _ratio_test(inverse: Floats, entering: Floats) -> int:
    size = len(inverse)
    leaving, least = -1, inf
    for member in range(size):
        rate, scale = 0.0, 0.0
        for row in range(size):
            rate += inverse[member, row] * entering[row]
            scale += abs(inverse[member, row] * entering[row])
        if rate > 1e-11 * scale and max(inverse[member, size - 1], 0.0) / rate < least:
            leaving, least = member, max(inverse[member, size - 1], 0.0) / rate
    return leaving


@kernel
def _invert(basis: Floats, inverse: Floats, work: Floats) -> bool:
    """Gauss–Jordan on the matrix whose columns are the rows of `basis`. False if singular."""
    size = len(inverse)
    for row in range(size):
        for column in range(size):
            work[row, column] = basis[column, row]
            inverse[row, column] = 1.0 if row == column else 0.0
    for column in range(size):
        pivot = column
        for row in range(column + 1, size):
            if abs(work[row, column]) > abs(work[pivot, column]):
                pivot = row
        head = work[pivot, column]
        if abs(head) < 1e-15:
            return False
        for cell in range(size):
            left, right = work[pivot, cell] / head, inverse[pivot, cell] / head
            work[pivot, cell], inverse[pivot, cell] = work[column, cell], inverse[column, cell]
            work[column, cell], inverse[column, cell] = left, right
        for row in range(size):
            factor = work[row, column]
            for cell in range(size if row != column and factor != 0.0 else 0):
                work[row, cell] -= factor * work[column, cell]
                inverse[row, cell] -= factor * inverse[column, cell]
    return True
