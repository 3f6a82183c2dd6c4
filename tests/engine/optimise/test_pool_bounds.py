"""The bounds for crew pools, against every design of small random plants."""

import os
from decimal import Decimal
from itertools import product
from math import prod
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

from ninefold.engine.optimise.joint import own_crews
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import (
    Block,
    Component,
    CrewPool,
    Exponential,
    Goal,
    Project,
    Resource,
)
from ninefold.engine.project.file import load
from tests.cases import DATA, study_of
from tests.generated import series

SEEDS = range(*map(int, os.environ.get("NINEFOLD_SEEDS", "0:40").split(":")))


def pooled_plant(seed, is_series):
    """Four blocks whose crews are busy, some alike so that there are ties."""
    random, components, blocks = Random(seed), [], []
    for name in "abcd":
        if not components or random.random() < 0.7:
            rates = [10 ** random.uniform(-2.5, -0.5) for _ in range(2)]
            costs = [float(random.randint(1, 6)) for _ in range(2)]
        parts = [
            Component(name + kind, Exponential(rate), 1.0, {"cost": cost})
            for kind, rate, cost in zip("12", rates, costs, strict=True)
        ]
        components += parts
        k, keeps_failing = random.choice([1, 1, 2]), random.random() < 0.3
        names = tuple(part.name for part in parts)
        blocks.append(Block(name, names, k, (k, k + 2), pool="P", fail_while_down=keeps_failing))
    return Project(
        measure="availability",
        resources=(Resource("cost", float(random.randint(12, 60))),),
        components=tuple(components),
        crew_pools=(CrewPool("P", (1, 3), {"cost": float(random.randint(0, 6))}),),
        blocks=tuple(blocks),
        links=tuple(series("abcd") if is_series else series("ab") + series("cd")),
    )


def every_design(project, is_series):
    """The cost and the unavailability of each, from the product form."""
    catalogue, options = project.catalogue(), []
    for block in project.blocks:
        own = []
        for name, n in product(block.components, range(block.k, block.k + 3)):
            most, rate = n if block.fail_while_down else n - block.k + 1, catalogue[name].life.rate
            weights = np.cumprod([1, *((n - i) * rate / (i + 1) for i in range(most))])
            own.append((n * catalogue[name].use["cost"], weights, weights[: n - block.k + 1]))
        options.append(own)
    for design in product(*options):
        (_, a, a_up), (_, b, b_up), (_, c, c_up), (_, d, d_up) = design
        first, second = np.convolve(a, b), np.convolve(c, d)
        first_up, second_up = np.convolve(a_up, b_up), np.convolve(c_up, d_up)
        whole, subtract = np.convolve(first, second), np.polynomial.polynomial.polysub
        down = subtract(whole, np.convolve(first_up, second_up))
        if not is_series:
            down = np.convolve(subtract(first, first_up), subtract(second, second_up))
        for crews in (1, 2, 3):
            slowdowns = np.cumprod(np.maximum(np.arange(len(whole)) / crews, 1))
            cost = sum(each[0] for each in design) + crews * project.crew_pools[0].use["cost"]
            yield cost, down @ slowdowns[: len(down)] / (whole @ slowdowns)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_passes_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(own_crews, "MANY_DESIGNS", 0)
    is_series = seed % 4 > 0
    project = pooled_plant(seed, is_series)
    designs, limit = list(every_design(project, is_series)), project.resources[0].limit
    best = min((down for cost, down in designs if cost <= limit), default=None)
    result = solve(project)
    assert result.status == ("infeasible" if best is None else "optimal")
    if best is None:
        return
    assert result.figures.system.complement == pytest.approx(best, rel=1e-6)
    assert all(point.bound <= best * (1 + 1e-9) for point in result.convergence if point.bound)
    target = Decimal(f"{1 - min(2 * best, 0.99):.15f}")
    cheapest = min(cost for cost, down in designs if 1 - down >= target)
    result = solve(replace(project, goal=Goal(minimize="cost", target=target)))
    assert (result.status, result.figures.use["cost"]) == ("optimal", cheapest)


@pytest.mark.parametrize("name", ["pool-14", "pool-30"])
def test_a_long_pool_is_proven(name):
    assert solve(load(DATA / f"plants/{name}.rbd")).status == "optimal"


@pytest.mark.parametrize("crews", [1, 30, 1000])
def test_a_pool_of_a_thousand_blocks_does_not_overflow(crews):
    """They are single units in series, so the plant is up only while none is out."""
    names, odds = [f"B{index}" for index in range(1000)], 5e-4
    project = Project(
        measure="availability",
        components=(Component("U", Exponential(odds), 1.0),),
        crew_pools=(CrewPool("P", (crews, crews)),),
        blocks=tuple(Block(name, ("U",), units=(1, 1), pool="P") for name in names),
        links=tuple(series(names)),
    )
    steps = [(1000 - out) * odds / min(out + 1, crews) for out in range(1000)]
    total = sum(prod(steps[:out]) for out in range(1001))
    assert study_of(project).figures.system.value == pytest.approx(1 / total, rel=1e-10)
