"""A design as plain arrays: its units, its blocks, and its graph."""

from decimal import Decimal
from math import exp, inf
from statistics import median
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import lazy_module
from ninefold.engine.project.data import (
    IN,
    OUT,
    Block,
    Choice,
    Component,
    Design,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Project,
    Weibull,
)

# The columns of a unit. Its life is SCALE times a standard one of its kind.
KIND, SHAPE, SCALE, REPAIR_TIME = range(4)
EXPONENTIAL, WEIBULL, GAMMA, LOGNORMAL = range(4)
# The columns of a group of units. A common cause is a group of its own, with one unit.
OWNER, NEEDED, STARTED, CREWS, DORMANT, KEEPS_FAILING, SWITCH_LIFE, SWITCH_HIT = range(8)

_Unit = tuple[float, float, float, float]


class Plant(NamedTuple):
    """Node 0 is `in`, and node 1 `out`. A node's block is −1 if it cannot fail."""

    units: Floats
    groups: Floats
    first_unit: Ints
    block_of: Ints
    needs: Ints
    first_link: Ints
    targets: Ints


def plant_of(project: Project, design: Design, only: str | None) -> Plant:
    """The system, or else `only` one block of it."""
    blocks = [block for block in project.physical_blocks if only in (None, block.name)]
    catalogue, units, groups, first_unit = project.catalogue(), [], [], [0]
    # A fixed p says nothing of time, so any pace will do.
    pace = median([1 / c.repair_rate for c in project.components if c.repair_rate] or [1.0])
    for owner, block in enumerate(blocks):
        choice = design[block.name]
        beta = block.common_cause if choice.n > block.k else 0.0
        for name, count in choice.units.items():
            units += [_unit(project, catalogue[name], choice, 1 - beta, pace)] * count
        groups.append((owner, *_rules(project, block, choice)))
        first_unit.append(len(units))
        if beta:
            kind, _, scale, repair = _unit(
                project, catalogue[name], choice, beta, pace, is_shock=True
            )
            units.append((kind, 1.0, scale, repair))
            groups.append((owner, 1, 1, 1, 0.0, False, inf, 1.0))
            first_unit.append(len(units))
    arrays = np.array(units, np.float64), np.array(groups, np.float64), np.array(first_unit)
    return Plant(*arrays, *_graph(project, blocks, only))


def _rules(project: Project, block: Block, choice: Choice) -> tuple[float, ...]:
    life, hit, switch = inf, 1.0, block.switch
    if switch and switch.mode == "on_demand":
        hit = float(switch.p)
    elif switch and project.mission_time:
        life = _mean_life(switch.p, project.mission_time)
    keeps_failing = block.fail_while_down or choice.crews is None
    counts = block.k, choice.active or choice.n, choice.crews or choice.n
    return *counts, block.dormant, keeps_failing, life, hit


def _mean_life(p: Decimal, time: float) -> float:
    """Of the exponential life that survives `time` with the chance p."""
    return inf if p == 1 else time / float(-p.ln())


def _unit(
    project: Project,
    component: Component,
    choice: Choice,
    share: float,
    pace: float,
    *,
    is_shock: bool = False,
) -> _Unit:
    """With `share` of the component's hazard."""
    life, time = (
        component.life if choice.p is None else Fixed(choice.p),
        project.mission_time or 1.0,
    )
    repair = 1 / component.repair_rate if choice.crews and component.repair_rate else pace
    kind, shape = EXPONENTIAL, 1.0
    match life:
        case Fixed(p) if project.measure == "availability":
            scale = inf if p == 1 else repair * float(p / (1 - p))
        case Fixed(p):
            scale = _mean_life(p, time)
        case Exponential(rate):
            scale = 1 / rate if rate else inf
        case Weibull(shape, scale):
            kind = WEIBULL
        case Gamma(shape, scale):
            kind = GAMMA
        case Lognormal(mu, shape):
            kind, scale = LOGNORMAL, exp(min(mu, 700))
    # With a common cause nothing waits, so all that counts is whether a unit outlives T.
    if kind != EXPONENTIAL and (is_shock or (share < 1 and project.measure == "reliability")):
        family = getattr(lazy_module("scipy.stats"), ("weibull_min", "gamma", "lognorm")[kind - 1])
        law = family(shape, scale=scale)
        hazard = -float(law.logsf(time))
        kind, scale = EXPONENTIAL, time / hazard if hazard else inf
        if project.measure == "availability":
            scale = float(law.mean())
    return kind, shape, scale / share if share else inf, repair


def _graph(
    project: Project, blocks: list[Block], only: str | None
) -> tuple[Ints, Ints, Ints, Ints]:
    number = {block.name: index for index, block in enumerate(blocks)}
    originals = project.originals()
    nodes = {IN: (-1, 0), OUT: (-1, 1)}
    links = [(IN, only), (only, OUT)] if only else list(set(project.links))
    for block in blocks if only else project.blocks:
        nodes[block.name] = number[originals[block.name]], 1
    nodes |= {junction.name: (-1, junction.k) for junction in project.junctions}
    index = {name: position for position, name in enumerate(nodes)}
    pairs = np.array(sorted((index[a], index[b]) for a, b in links), np.int64)
    block_of, needs = np.array([*nodes.values()], np.int64).T.copy()
    return (
        block_of,
        needs,
        np.searchsorted(pairs[:, 0], np.arange(len(nodes) + 1)),
        pairs[:, 1].copy(),
    )
