"""Scoring a design, repairing it, and improving it by changing one or two blocks at a time."""

from math import expm1, inf, log1p

import numpy as np
from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.packed_task import PackedTask, design_loss, drop_in_value, new_chances
from ninefold.engine.optimise.task import CHEAPEST, WEAKEST
from ninefold.engine.structure.bdd import DOWN, FIRST_BLOCK, UP, birnbaum

# One step looks at no more rows than this, and at no more than these to each side of a block's own.
_WINDOW, _NEAR = 500, 120
_MOST_STRENGTHENINGS = 24


def polish(model: PackedTask, design: Ints, random: Generator, control: Control) -> None:
    """Change `design` in place: first to fit, then for the better."""
    _descend(model, design, random, 40 + len(design) // 2, control.flag)
    control.check()


@kernel
def _overshoot(total: Floats, limits: Floats) -> float:
    """The sum of the shares by which limits are broken."""
    excess = 0.0
    for resource in range(len(limits)):
        if total[resource] > limits[resource]:
            excess += (total[resource] - limits[resource]) / max(limits[resource], 1e-200)
    return excess


@kernel
def _add_up(model: PackedTask, design: Ints, total: Floats) -> None:
    for resource in range(len(model.limits)):
        amount = 0.0
        for group in range(len(design)):
            amount += model.use[design[group], resource]
        total[resource] = amount


@kernel
def _missed(loss: float, target: float) -> float:
    return log1p((loss - target) / target) if loss > target else 0.0


@kernel
def score(model: PackedTask, design: Ints, total: Floats, chances: Floats) -> tuple[float, float]:
    """How far the design is from allowed (0 if it is), and its objective. Fills the buffers."""
    _add_up(model, design, total)
    violation = _overshoot(total, model.limits)
    if model.aim == WEAKEST:
        worst, spread = 0.0, 0.0
        for group in range(len(design)):
            worst = max(worst, model.loss[design[group]])
        for group in range(len(design)):
            spread += _prominence(model.loss[design[group]], worst)
        # Among designs with the same weakest block, prefer those with fewer blocks close to it.
        return violation, worst * (1 + 1e-10 * spread / len(design))
    loss = design_loss(model, design, chances)
    if model.aim == CHEAPEST:
        amount = total[model.minimized] - model.price * expm1(-loss)
        return violation + _missed(loss, model.target), amount
    return violation, loss


@kernel
def _prominence(loss: float, worst: float) -> float:
    return float(min(loss / worst, 2.0) ** 16) if worst > 0.0 else 0.0


@kernel
def repair(
    model: PackedTask, design: Ints, total: Floats, chances: Floats, random: Generator
) -> None:
    """A quick try at making a design allowed, by small steps in random blocks."""
    groups, limits, use = len(design), model.limits, model.use
    if model.target < inf:
        _strengthen(model, design, chances)
    _add_up(model, design, total)
    excess, stuck = _overshoot(total, limits), 0
    while excess > 0.0 and stuck < 2 * groups + 4:
        group = int(random.random() * groups)
        own, rows = design[group], model.start[group + 1] - model.start[group]
        stuck += 1
        # The next weaker row that helps, or failing that the nearest stronger one.
        for step in range(1, rows):
            weaker = own + step < model.start[group + 1]
            row = own + step if weaker else model.start[group + 1] - 1 - step
            left = 0.0
            for resource in range(len(limits)):
                over = total[resource] + use[row, resource] - use[own, resource] - limits[resource]
                if over > 0.0:
                    left += over / max(limits[resource], 1e-200)
            if left < excess * (1 - 1e-9):
                for resource in range(len(limits)):
                    total[resource] += use[row, resource] - use[own, resource]
                design[group], excess, stuck = row, left, 0
                break


@kernel
def _strengthen(model: PackedTask, design: Ints, chances: Floats) -> None:
    """Towards the target: give the blocks most to blame for failures their next stronger row."""
    blame = np.empty(len(chances))
    for _ in range(_MOST_STRENGTHENINGS):
        if design_loss(model, design, chances) <= model.target:
            return
        birnbaum(model.gates, model.root, chances, blame)
        most = 0.0
        for group in range(len(design)):
            can_improve = design[group] > model.start[group]
            blame[FIRST_BLOCK + group] *= model.chances[design[group], DOWN] * can_improve
            most = max(most, blame[FIRST_BLOCK + group])
        for group in range(len(design)):
            design[group] -= blame[FIRST_BLOCK + group] > 0.5 * most


@kernel
def _descend(model: PackedTask, design: Ints, random: Generator, steps: int, flag: Flag) -> None:
    groups, resources = len(design), len(model.limits)
    chances, total = new_chances(model), np.empty(resources)
    importance = np.empty(len(chances))
    capacity = _WINDOW + 2 * _NEAR + 2
    # Move 0 changes nothing. A move's effects: each use, the system's loss, and the objective.
    rows, effects = np.zeros(capacity, np.int64), np.zeros((capacity, resources + 2))
    order = np.empty(groups, np.int64)
    for group in range(groups):
        order[group] = group
    failures = 0
    for _ in range(steps):
        if is_set(flag) or failures > 8 + groups // 16:
            break
        violation, objective = score(model, design, total, chances)
        loss = design_loss(model, design, chances)
        birnbaum(model.gates, model.root, chances, importance)
        value = max(chances[model.root, UP], 1e-300)
        count, taken = 1, 0
        while taken < groups and count < _WINDOW:
            other = taken + int(random.random() * (groups - taken))
            group, order[other] = order[other], order[taken]
            order[taken], own = group, design[group]
            taken += 1
            for row in range(
                max(model.start[group], own - _NEAR), min(model.start[group + 1], own + _NEAR)
            ):
                if row == own:
                    continue
                for resource in range(resources):
                    effects[count, resource] = model.use[row, resource] - model.use[own, resource]
                drop = importance[FIRST_BLOCK + group] * drop_in_value(model.chances, own, row)
                gain = effects[count, resources] = -log1p(-min(drop / value, 1 - 1e-16))
                if model.aim == WEAKEST:
                    gain = _prominence(model.loss[row], objective) - _prominence(
                        model.loss[own], objective
                    )
                elif model.aim == CHEAPEST:
                    gain = effects[count, model.minimized] + model.price * drop
                rows[count], effects[count, resources + 1] = row, gain
                count += 1

        first, second = _best_pair(model, rows[:count], effects, total, loss, violation)
        kept_first, kept_second = (
            design[model.groups[rows[first]]],
            design[model.groups[rows[second]]],
        )
        for move in (first, second):
            if move:
                design[model.groups[rows[move]]] = rows[move]
        new_violation, new_objective = score(model, design, total, chances)
        if new_violation < violation or (new_violation == violation and new_objective < objective):
            failures = 0
            continue
        for row in (kept_first, kept_second):
            design[model.groups[row]] = row
        failures += 1
        if taken == groups:
            break


@kernel
def _best_pair(
    model: PackedTask, rows: Ints, effects: Floats, total: Floats, loss: float, violation: float
) -> tuple[int, int]:
    """The two moves that, taken to add up, leave the least violation and then gain the most."""
    limits, groups, resources = model.limits, model.groups, len(total)
    best, least_violation, least_change = (0, 0), violation, 0.0
    for first in range(len(rows)):
        for second in range(first + 1, len(rows)):
            change = effects[first, resources + 1] + effects[second, resources + 1]
            if least_violation == 0.0 and change >= least_change:
                continue
            if first and groups[rows[first]] == groups[rows[second]]:
                continue
            left = 0.0
            for resource in range(resources):
                over = total[resource] + effects[first, resource] + effects[second, resource]
                if over > limits[resource]:
                    left += (over - limits[resource]) / max(limits[resource], 1e-200)
            if model.target < inf and left <= least_violation:
                left += _missed(
                    loss + effects[first, resources] + effects[second, resources], model.target
                )
            if left < least_violation or (left == least_violation and change < least_change):
                best, least_violation, least_change = (first, second), left, change
    return best
