"""Pools, proof tests, capacities and copies on random diagrams, against a sum over every state."""

import os
from itertools import product
from math import exp, prod
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

import ninefold as nf
from ninefold.engine.project.data import (
    Assembly,
    Block,
    Choice,
    Component,
    CrewPool,
    Demand,
    Exponential,
    Junction,
    Project,
)
from tests import naive
from tests.generated import series

SEEDS = range(*map(int, os.environ.get("NINEFOLD_SEEDS", "0:30").split(":")))
BRIDGE = (*series("ab"), *series("cd"), ("a", "e"), ("c", "e"), ("e", "b"), ("e", "d"))
CREWS, INTERVAL, LEVELS = {"P": 1, "Q": 2}, 50.0, ((9.0, 1.0), (4.0, 3.0))


def random_plant(seed):
    """A mesh whose block "e" may be two copies of "x". Sized blocks "s" and "t" may follow it."""
    random = Random(seed)
    is_sized, has_copies = random.random() < 0.4, random.random() < 0.4
    components, blocks = [], {}
    for name in "abcdex" + "st" * is_sized:
        kind, n = random.choice(["P", "Q", "own", "own", "tested"]), random.randint(1, 2)
        size = float(random.randint(2, 6)) if name in "st" else None
        life = Exponential(random.uniform(0.001, 0.02))
        components.append(Component(name, life, random.uniform(0.02, 0.2), capacity=size))
        settings = {"pool": kind} if kind in CREWS else {"crews": (1, 1)}
        if kind == "tested" and not size:
            settings, n = {"test_intervals": (INTERVAL,)}, 1
        blocks[name] = Block(name, (name,), units=(n, n), **settings)
    inside = Assembly("Train", (blocks.pop("x"),), links=tuple(series("x")))
    if has_copies:
        blocks["e"] = Block("e", assembly="Train", k=random.randint(1, 2), units=(2, 2))
    extra = [tuple(random.sample("abcde", 2)) for _ in range(random.randint(0, 2))]
    links = [(a, "J" if b == "out" else b) for a, b in dict.fromkeys([*BRIDGE, *extra])]
    links += [*series("s", first="J"), *series("t", first="J")] if is_sized else [("J", "out")]
    return Project(
        measure="availability",
        mission_time=INTERVAL,
        demand=Demand(LEVELS, "served") if is_sized else None,
        components=tuple(components),
        crew_pools=tuple(CrewPool(name, (crews, crews)) for name, crews in CREWS.items()),
        assemblies=(inside,) * has_copies,
        blocks=tuple(blocks.values()),
        junctions=(Junction("J", random.choice([1, 1, 2])),),
        links=tuple(links),
        design={name: Choice() for name in blocks},
    )


def weights(block, part, time):
    """Of 0, 1, … units out, before the pool's share."""
    rate, repair, n = part.life.rate, part.repair_rate, block.units[0]
    if block.test_intervals:
        return [up := exp(-rate * time) * repair / (repair + rate), 1 - up]
    steps = [(n - out) * rate / repair / (out + 1 if block.pool else 1) for out in range(n)]
    return [prod(steps[:out]) for out in range(n + 1)]


def share_served(project, units, state):
    good = {b.name: b.units[0] - out for b, out in zip(units, state, strict=True)}
    for block in (each for each in project.blocks if each.assembly):
        copies = [out < b.units[0] for b, out in zip(units, state, strict=True) if b.name == "x"]
        good["e"] = sum(copies) >= block.k
    if not naive.works(project, {name for name in good if good[name]}):
        return 0.0
    if project.demand is None:
        return 1.0
    flow = sum(good[name] * project.catalogue()[name].capacity for name in "st")
    return sum(w * min(flow, d) for d, w in LEVELS) / sum(w * d for d, w in LEVELS)


def physical_blocks(project):
    units = [b for b in project.blocks if not b.assembly]
    return units + [b for each in project.assemblies for b in each.blocks] * 2


def complement(project):
    units = physical_blocks(project)
    states = np.array([*product(*(range(block.units[0] + 1) for block in units))])
    lost = np.array([1 - share_served(project, units, state) for state in states.tolist()])
    waits = np.ones(len(states))
    for pool, crews in CREWS.items():
        outs = states[:, [block.pool == pool for block in units]].sum(axis=1)
        waits *= np.cumprod(np.maximum(1, np.arange(20) / crews))[outs]
    mean = 0.0
    for x, share in zip(*np.polynomial.legendre.leggauss(12), strict=True):
        own = [weights(b, project.catalogue()[b.name], INTERVAL * (x + 1) / 2) for b in units]
        chances = waits * prod(np.array(each)[states[:, i]] for i, each in enumerate(own))
        mean += share / 2 * (chances @ lost) / chances.sum()
    return mean


@pytest.mark.parametrize("seed", SEEDS)
def test_the_value_is_the_sum_over_all_states(seed):
    project = random_plant(seed)
    assert nf.evaluate(project).complement == pytest.approx(complement(project), rel=1e-8)


def mean_time_to_failure(project):
    units = physical_blocks(project)
    every = product(*(range(block.units[0] + 1) for block in units))
    places = {s: i for i, s in enumerate(s for s in every if share_served(project, units, s))}
    rates = np.zeros((len(places), len(places)))
    for (state, row), (i, block) in product(places.items(), enumerate(units)):
        part, out = project.catalogue()[block.name], state[i]
        jobs = sum(n for n, other in zip(state, units, strict=True) if other.pool == block.pool)
        crews = out * min(1, CREWS[block.pool] / max(jobs, 1)) if block.pool else min(out, 1)
        for step, rate in (
            (1, (block.units[0] - out) * part.life.rate),
            (-1, crews * part.repair_rate),
        ):
            rates[row, row] += rate
            if (after := (*state[:i], out + step, *state[i + 1 :])) in places:
                rates[row, places[after]] -= rate
    return np.linalg.solve(rates, np.ones(len(places)))[0]


def has_a_first_failure(seed):
    project = random_plant(seed)
    return not project.demand and not any(b.test_intervals for b in physical_blocks(project))


@pytest.mark.parametrize("seed", [*filter(has_a_first_failure, SEEDS), 220, 329])
def test_the_first_failure_is_that_of_the_whole_chain(seed):
    project = random_plant(seed)
    assert nf.evaluate(project).mttf == pytest.approx(mean_time_to_failure(project), rel=1e-7)


def test_a_pool_of_one_block_is_that_blocks_own_crews():
    own = replace(
        random_plant(0),
        demand=None,
        assemblies=(),
        junctions=(),
        components=(Component("Part", Exponential(0.01), 0.1),),
        blocks=tuple(Block(name, ("Part",), units=(2, 2), crews=(1, 1)) for name in "abcde"),
        links=BRIDGE,
        design=dict.fromkeys("abcde", Choice()),
    )
    pooled = replace(own, blocks=(*own.blocks[:4], Block("e", ("Part",), units=(2, 2), pool="P")))
    assert nf.evaluate(pooled).complement == pytest.approx(nf.evaluate(own).complement, rel=1e-9)
