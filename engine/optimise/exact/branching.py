"""Depth-first branch and bound on a BDD, for a set amount of work."""

from math import exp, expm1, inf, log, log1p
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.exact.tangent import Node, relax
from ninefold.engine.optimise.packed_task import PackedTask, design_loss, drop_in_value
from ninefold.engine.optimise.task import CHEAPEST
from ninefold.engine.structure.bdd import DOWN, FIRST_BLOCK, UP, birnbaum

# A node is bounded again, not split, while a pass leaves less than this share of its rows.
_RELAX_AGAIN_BELOW = 0.85


class Stack(NamedTuple):
    """Open nodes. Node i has the rows and weights `ends[i]:ends[i + 1]`, sorted by row."""

    rows: Ints
    weights: Floats
    ends: Ints
    bounds: Floats
    prices: Floats


class Margin(NamedTuple):
    """A design is sought only if it is better by a step of the objective, and by this share."""

    granule: float
    share: float


@kernel
def to_beat(best: float, margin: Margin) -> float:
    return best - max(0.999 * margin.granule, margin.share * best, 1e-310) if best < inf else inf


@kernel
def explore(
    model: PackedTask,
    node: Node,
    stack: Stack,
    height: int,
    best: float,
    margin: Margin,
    sweeps: int,
    work: int,
    found: Ints,
    flag: Flag,
) -> tuple[int, float]:
    """Work off the top `height` nodes. Returns the new height, and the objective of the design
    put in `found` (else `best`)."""
    limits, design = model.limits.copy(), np.empty(len(found), np.int64)
    least, importance = np.empty((len(found), len(limits))), np.empty(len(node.chances))
    while height and work > 0 and not is_set(flag):
        begin, size = stack.ends[height - 1], stack.ends[height] - stack.ends[height - 1]
        if begin + 2 * size > len(stack.rows) or height + 1 >= len(stack.bounds):
            break
        height -= 1
        bound = stack.bounds[height]
        for at in range(size):
            node.rows[at], node.weights[at] = stack.rows[begin + at], stack.weights[begin + at]
            node.dropped[at] = 0
        for resource in range(len(limits)):
            node.prices[resource] = stack.prices[height, resource]

        relaxed_size = inf
        while bound < to_beat(best, margin):
            most_loss = to_beat(best, margin)
            if model.aim == CHEAPEST:
                limits[model.minimized] = min(limits[model.minimized], most_loss)
                most_loss = model.target
            work -= size + len(model.gates)
            size = _keep_those_that_fit(model, node, size, limits, least)
            if size < 0:
                bound = inf
                break
            # The value rises with every block's, so the strongest rows bound it, fit or not.
            for group in range(len(design)):
                design[group] = node.rows[node.first[group]]
            loss = design_loss(model, design, node.chances)
            objective = _objective(model, design, limits, loss)
            if loss > most_loss or (objective == inf and size == len(design)):
                bound = inf
                break
            if model.aim == CHEAPEST:
                bound = max(bound, limits[model.minimized] - node.spare[model.minimized])
            else:
                bound = max(bound, loss)
            if objective < inf:
                best = objective
                for group in range(len(design)):
                    found[group] = design[group]
                continue
            if size > _RELAX_AGAIN_BELOW * relaxed_size:
                break
            if most_loss < DEAD:
                _drop_too_weak(model, node, exp(-loss) * -expm1(loss - most_loss), importance)
                size = _compact(model, node, size)
            relaxed, made = _relaxed_bound(model, node, limits, most_loss, sweeps, flag)
            bound = max(bound, relaxed)
            work -= made * (size + len(model.gates))
            relaxed_size = size
        if bound < to_beat(best, margin):
            height = _push_children(model, node, stack, height, size, bound)
    return height, best


@kernel
def _relaxed_bound(
    model: PackedTask, node: Node, limits: Floats, most_loss: float, sweeps: int, flag: Flag
) -> tuple[float, int]:
    """And the sweeps that it took."""
    # The margin keeps a design that meets the cutoff exactly, and every one if the cutoff is 1.
    log_cutoff = log(-expm1(-most_loss)) + 1e-12
    log_bound, least_use, made = relax(model, node, limits, log_cutoff, sweeps, flag)
    if log_bound >= log_cutoff:
        return inf, made
    if model.aim == CHEAPEST:
        return least_use, made
    return -log1p(-exp(log_bound)) if log_bound < -1e-9 else 0.0, made


@kernel
def _keep_those_that_fit(
    model: PackedTask, node: Node, size: int, limits: Floats, least: Floats
) -> int:
    """Returns the new size, or −1 if nothing fits."""
    size = _compact(model, node, size)
    if size < 0 or not _drop_too_large(model, node, limits, least):
        return -1
    return _compact(model, node, size)


@kernel
def _objective(model: PackedTask, design: Ints, limits: Floats, loss: float) -> float:
    objective = loss
    for resource in range(len(limits)):
        total = 0.0
        for group in range(len(design)):
            total += model.use[design[group], resource]
        if total > limits[resource]:
            return inf
        if model.aim == CHEAPEST and resource == model.minimized:
            objective = total
    return objective


@kernel
def _compact(model: PackedTask, node: Node, size: int) -> int:
    """Close up the dropped rows. Returns the new size, or −1 if a group has no row left."""
    rows, weights, dropped, first = node.rows, node.weights, node.dropped, node.first
    kept, group = 0, 0
    for at in range(size):
        if dropped[at]:
            dropped[at] = 0
            continue
        if model.groups[rows[at]] == group:
            first[group] = kept
            group += 1
        rows[kept], weights[kept] = rows[at], weights[at]
        kept += 1
    first[group] = kept
    return kept if group == len(first) - 1 else -1


@kernel
def _drop_too_large(model: PackedTask, node: Node, limits: Floats, least: Floats) -> bool:
    """Mark the rows that leave the other groups too little. False if nothing fits."""
    rows, first, use = node.rows, node.first, model.use
    for resource in range(len(limits)):
        spare = limits[resource]
        for group in range(len(least)):
            smallest = inf
            for at in range(first[group], first[group + 1]):
                smallest = min(smallest, use[rows[at], resource])
            least[group, resource] = smallest
            spare -= smallest
        if spare < 0.0:
            return False
        node.spare[resource] = spare
        for group in range(len(least)):
            for at in range(first[group], first[group + 1]):
                node.dropped[at] |= use[rows[at], resource] - least[group, resource] > spare
    return True


@kernel
def _drop_too_weak(model: PackedTask, node: Node, margin: float, importance: Floats) -> None:
    """Mark the rows that lose more than `margin` of value while the others are at their best."""
    birnbaum(model.gates, model.root, node.chances, importance)
    noise = 1e-13 * min(node.chances[model.root, UP], node.chances[model.root, DOWN])
    for group in range(len(node.first) - 1):
        strongest = node.rows[node.first[group]]
        for at in range(node.first[group + 1] - 1, node.first[group], -1):
            drop = drop_in_value(model.chances, strongest, node.rows[at])
            if importance[FIRST_BLOCK + group] * drop <= margin * (1 + 1e-9) + noise:
                break
            node.dropped[at] = 1


@kernel
def _push_children(
    model: PackedTask, node: Node, stack: Stack, height: int, size: int, bound: float
) -> int:
    """Split the rows of the group whose choice matters most, at their weighted mean."""
    rows, first, logs = node.rows, node.first, node.logs
    chosen, highest = 0, -1.0
    for group in range(len(first) - 1):
        if first[group + 1] - first[group] < 2:
            continue
        strong, weak = rows[first[group]], rows[first[group + 1] - 1]
        up, down = node.slopes[FIRST_BLOCK + group, UP], node.slopes[FIRST_BLOCK + group, DOWN]
        spread = 0.0
        for at in range(first[group], first[group + 1]):
            spread += node.weights[at] * abs(logs[rows[at], DOWN] - node.means[group, DOWN])
        score = down * (spread + 0.1 * (logs[weak, DOWN] - logs[strong, DOWN]))
        score += 0.5 * up * (logs[strong, UP] - logs[weak, UP])
        if not score <= highest:
            chosen, highest = group, score
    begin, end = first[chosen], first[chosen + 1]
    cut, strong_share = begin + 1, node.weights[begin]
    while cut < end - 1 and logs[rows[cut], DOWN] <= node.means[chosen, DOWN]:
        strong_share += node.weights[cut]
        cut += 1
    for child in range(2):
        keeps_strong = (strong_share >= 0.5) == (child == 1)
        skip_from, skip_to = (cut, end) if keeps_strong else (begin, cut)
        top = stack.ends[height]
        for at in range(size):
            if not skip_from <= at < skip_to:
                stack.rows[top], stack.weights[top] = rows[at], node.weights[at]
                if at == (cut - 1 if keeps_strong else cut):
                    stack.weights[top] += 1.0 - strong_share if keeps_strong else strong_share
                stack.weights[top] = max(stack.weights[top], 0.0)
                top += 1
        stack.bounds[height] = bound
        for resource in range(len(node.prices)):
            stack.prices[height, resource] = node.prices[resource]
        height += 1
        stack.ends[height] = top
    return height
