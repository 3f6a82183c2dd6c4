"""A lower bound on the complement of any diagram, over a set of rows for each group.

The complement Q is a sum of products of the blocks' values and complements. So ln Q is convex in
their logarithms, and lies above its tangent plane at any point. The plane is a sum over the
groups, which Lagrange multipliers on the limits then separate.

Any point and any multipliers give a true bound. Good ones are sought by mixing each group's rows
with weights, moved by pairwise Frank–Wolfe steps on an augmented Lagrangian.
"""

from math import exp, inf, log
from typing import NamedTuple

from ninefold.engine.core.arrays import Flag, Floats, Ints, SmallInts
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.packed_task import PackedTask
from ninefold.engine.structure.bdd import DOWN, FIRST_BLOCK, OTHERWISE, TEST, THEN, UP, propagate

# Below this, products in the BDD may have underflowed.
_LEAST_COMPLEMENT = 1e-285
_ROUNDING = 1e-13
# These set the size of the steps, so they bear on speed alone.
_MOST_SCALE, _LONGEST_STEP = 1e6, 1.5
# Another round is made if the last half of one closed this share of what the bound lacks.
_WORTH = 0.01


class Pace(NamedTuple):
    """How the relaxation is approached. The bound is valid at any pace."""

    least_scale: float
    caution: float
    most_rounds: int


# Few groups are cheaper to split than to relax. The steps of many add up, so they must be short.
BRISK, PATIENT = Pace(0.1, 1.3, 1), Pace(1e-4, 2.5, 30)


class Node(NamedTuple):
    """A node of the search, and the room to work on it. Group g has `rows[first[g]:first[g+1]]`."""

    rows: Ints
    weights: Floats
    first: Ints
    prices: Floats
    dropped: Ints
    logs: Floats  # Per row of the model: ln value and ln complement.
    means: Floats  # Per group: the weighted means of those.
    chances: Floats
    slopes: Floats  # Per signal: ∂Q/∂value and ∂Q/∂complement; for blocks, in logarithms.
    costs: Floats
    picks: Ints
    spare: Floats
    excess: Floats
    stiffness: Floats
    pace: Pace


@kernel
def tangent_plane(
    gates: SmallInts, root: int, means: Floats, chances: Floats, slopes: Floats
) -> float:
    """Set the slopes at the logarithms `means`. Returns the intercept, or −∞ if it is unusable."""
    for group in range(len(means)):
        for side in range(2):
            chances[FIRST_BLOCK + group, side] = exp(means[group, side])
    propagate(gates, chances)
    complement = chances[root, DOWN]
    if complement < _LEAST_COMPLEMENT:
        return -inf
    for signal in range(len(slopes)):
        slopes[signal, UP] = slopes[signal, DOWN] = 0.0
    slopes[root, DOWN] = 1.0 / complement
    for gate in range(len(gates) - 1, -1, -1):
        test, then, otherwise = gates[gate, TEST], gates[gate, THEN], gates[gate, OTHERWISE]
        for side in range(2):
            slope = slopes[len(slopes) - len(gates) + gate, side]
            slopes[then, side] += slope * chances[test, UP]
            slopes[otherwise, side] += slope * chances[test, DOWN]
            slopes[test, UP] += slope * chances[then, side]
            slopes[test, DOWN] += slope * chances[otherwise, side]
    intercept = log(complement)
    for group in range(len(means)):
        for side in range(2):
            slopes[FIRST_BLOCK + group, side] *= chances[FIRST_BLOCK + group, side]
            intercept -= slopes[FIRST_BLOCK + group, side] * means[group, side]
    return intercept


@kernel
def relax(
    model: PackedTask, node: Node, limits: Floats, log_cutoff: float, sweeps: int, flag: Flag
) -> tuple[float, float, int]:
    """Bound ln Q, and mark as dropped the rows that would take it to `log_cutoff`.

    It goes on by so many `sweeps` while they pay. Returns the best bound on ln Q; where a resource
    is minimised, on its use; and the sweeps made.
    """
    rows, weights, first, logs, use = node.rows, node.weights, node.first, node.logs, model.use
    prices, excess, stiffness, costs = node.prices, node.excess, node.stiffness, node.costs
    means, slopes, dropped = node.means, node.slopes, node.dropped
    groups, resources = len(means), len(limits)
    for resource in range(resources):
        excess[resource] = -limits[resource]
    for group in range(groups):
        total = 0.0
        for at in range(first[group], first[group + 1]):
            total += weights[at]
        if total < 1e-9:
            weights[first[group + 1] - 1] += 1.0
            total += 1.0
        means[group, UP] = means[group, DOWN] = 0.0
        for at in range(first[group], first[group + 1]):
            if weights[at] > 0.0:
                weights[at] /= total
                for side in range(2):
                    means[group, side] += weights[at] * logs[rows[at], side]
                for resource in range(resources):
                    excess[resource] += weights[at] * use[rows[at], resource]

    best, least_use, before, sweep = -inf, 0.0, -inf, 0
    for sweep in range(sweeps * node.pace.most_rounds):
        if sweep % sweeps == sweeps // 2:
            before = best
        elif sweep and sweep % sweeps == 0 and best - before < _WORTH * (log_cutoff - best):
            break
        bound = tangent_plane(model.gates, model.root, means, node.chances, slopes)
        if bound == -inf or is_set(flag):
            break
        scale = node.pace.least_scale
        for resource in range(resources):
            scale += prices[resource] * node.spare[resource]
        scale = min(scale, _MOST_SCALE)
        size = abs(bound)
        for resource in range(resources):
            spare = max(node.spare[resource], 1e-9 * limits[resource], 1e-150)
            stiffness[resource] = scale / spare / spare
            if sweep:
                prices[resource] = max(
                    0.0, prices[resource] + stiffness[resource] * excess[resource]
                )
            bound -= prices[resource] * limits[resource]
            size += prices[resource] * limits[resource]
        for group in range(groups):
            up, down = slopes[FIRST_BLOCK + group, UP], slopes[FIRST_BLOCK + group, DOWN]
            least = inf
            for at in range(first[group], first[group + 1]):
                row = rows[at]
                cost = up * logs[row, UP] + down * logs[row, DOWN]
                for resource in range(resources):
                    cost += prices[resource] * use[row, resource]
                costs[at] = cost
                if cost < least and not dropped[at]:
                    least, node.picks[group] = cost, at
            bound += least
            size += abs(least)
        bound -= _ROUNDING * (size + groups)
        best = max(best, bound)
        if model.target < inf and resources and prices[model.minimized] > 0.0:
            saving = (log_cutoff - bound) / prices[model.minimized]
            least_use = max(least_use, limits[model.minimized] - saving)
        if bound >= log_cutoff:
            break

        for group in range(groups):
            up, down = slopes[FIRST_BLOCK + group, UP], slopes[FIRST_BLOCK + group, DOWN]
            too_dear = log_cutoff - bound + costs[node.picks[group]]
            toward, away, least, most = node.picks[group], -1, inf, -inf
            for at in range(first[group], first[group + 1]):
                cost = costs[at]
                if cost >= too_dear and at != node.picks[group]:
                    dropped[at] = 1
                for resource in range(resources):
                    push = max(stiffness[resource] * excess[resource], -prices[resource])
                    cost += push * use[rows[at], resource]
                if cost < least and not dropped[at]:
                    toward, least = at, cost
                if cost > most and weights[at] > 0.0:
                    away, most = at, cost
            if most <= least or away < 0:
                continue
            new, old = rows[toward], rows[away]
            rise_up, rise_down = logs[new, UP] - logs[old, UP], logs[new, DOWN] - logs[old, DOWN]
            curvature = node.pace.caution * (down * rise_down**2 + up * rise_up**2)
            for resource in range(resources):
                curvature += stiffness[resource] * (use[new, resource] - use[old, resource]) ** 2
            step = min(
                weights[away], (most - least) / curvature, _LONGEST_STEP / max(rise_down, 1e-9)
            )
            weights[toward] += step
            weights[away] -= step
            means[group, UP] += step * rise_up
            means[group, DOWN] += step * rise_down
            for resource in range(resources):
                excess[resource] += step * (use[new, resource] - use[old, resource])
    return best, least_use, sweep + 1
