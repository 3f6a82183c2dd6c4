"""The tables and the solvers on missions, against trying every design one by one."""

from decimal import Decimal
from itertools import combinations_with_replacement, product
from math import inf
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

from ninefold.engine.core.control import Control
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.models.checks import problems
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import (
    Block,
    Choice,
    Component,
    Exponential,
    Fixed,
    Gamma,
    Goal,
    Project,
    Resource,
    Switch,
    Tunable,
)
from tests import naive
from tests.random_projects import random_links

USES = [1, 2.5, "2*n^0.8", "n^2", "max(5-n, n)", "3*n*p", "4"]
TUNED_USES = ["n/(1.01-p)", "n*(-T/ln(p))^0.5", "n*(1+9*(p-0.7)^2)", 2]


def random_mission(seed, tunable=False):
    random = Random(seed)
    while True:
        blocks, components = [], []
        for name in "AB" if tunable else "ABC"[: random.randint(1, 3)]:
            kinds = [name + kind for kind in "xy"[: 1 if tunable else random.randint(1, 2)]]
            for kind in kinds:
                life = random.choice(
                    [Exponential(random.random()), Fixed(Decimal("0.8")), Gamma(2, 1)]
                )
                use = {resource: random.choice(USES) for resource in ("cost", "weight")}
                if tunable:
                    life, use["cost"] = (
                        Tunable((Decimal("0.5"), Decimal("0.99"))),
                        random.choice(TUNED_USES),
                    )
                components.append(Component(kind, life, None, use))
            k = random.choice([1, 1, 2])
            block = Block(
                name,
                tuple(kinds),
                k,
                (k + (random.random() < 0.2), k + random.randint(1, 3)),
                strategies=random.choice(
                    [("active",), ("standby",), ("mixed",), ("active", "standby")]
                ),
                switch=Switch(
                    random.choice(["continuous", "on_demand"]),
                    Decimal("0.9"),
                    {"cost": random.choice([0, 1])},
                ),
                dormant=random.choice([0, 0, 0.5]),
                common_cause=random.choice([0, 0, 0.2]),
                mix_types=random.random() < 0.3,
            )
            blocks.append(block)
        project = Project(
            measure="reliability",
            mission_time=1,
            goal=random.choice(
                [Goal("system"), Goal("weakest_block"), Goal(None, "cost", Decimal("0.75"))]
            ),
            resources=tuple(
                Resource(name, random.uniform(3, 12) * len(blocks)) for name in ("cost", "weight")
            ),
            components=tuple(components),
            blocks=tuple(blocks),
            links=random_links(random, [block.name for block in blocks], []),
        )
        if not any(problem.is_error for problem in problems(project)):
            return project


def every_choice(project, block):
    chances = [Decimal(p) / 100 for p in range(50, 100)] if project.is_tunable else [None]
    for n, p in product(range(block.units[0], block.units[1] + 1), chances):
        allowed = {"active": [n], "standby": [block.k], "mixed": range(block.k, n + 1)}
        for names in combinations_with_replacement(block.components, n):
            for active in {a for strategy in block.strategies for a in allowed[strategy]}:
                if block.mix_types or len(set(names)) == 1:
                    yield Choice({name: names.count(name) for name in names}, active, None, p)


def optimum(project):
    models, complements, uses = BlockModels(project, Control()), [], []
    columns = Columns([resource.name for resource in project.resources])
    for model in models.models:
        choices = list(every_choice(project, model.block))
        complements.append(-np.expm1([-model.outcome(choice).loss for choice in choices]))
        uses.append(np.array([columns.row(model.amounts(choice), 0, 0) for choice in choices]))
    grids = np.broadcast_arrays(*np.ix_(*complements))
    cost, weight = (sum(np.ix_(*[use[:, column] for use in uses])) for column in range(2))
    objective = 0 * cost + naive.system_complement(naive.failed_states(project), grids)
    if project.goal.maximize == "weakest_block":
        objective = np.max(grids, axis=0)
    elif project.goal.minimize:
        objective = np.where(objective <= 0.25 * (1 + 1e-9), cost, inf)
    return np.where(
        (cost <= project.resources[0].limit) & (weight <= project.resources[1].limit),
        objective,
        inf,
    ).min()


def reached(project, result):
    if result.figures is None:
        return inf
    assert all(result.figures.use[r.name] <= r.limit * (1 + 1e-9) for r in project.resources)
    return result.figures.use["cost"] if project.goal.minimize else result.figures.goal.complement


@pytest.mark.parametrize("seed", range(150))
def test_exact_proves_the_optimum(seed):
    project = random_mission(seed)
    result = solve(project)
    assert result.status in ("optimal", "infeasible")
    assert reached(project, result) == pytest.approx(optimum(project), rel=2e-6)


@pytest.mark.parametrize("seed", range(16))
def test_a_tuned_design_beats_a_fine_grid_and_its_bound_holds(seed):
    project = random_mission(seed, tunable=True)
    result, best = solve(project), optimum(project)
    assert reached(project, result) <= best * (1 + 1e-6)
    assert all(
        point.bound is None or point.bound <= best * (1 + 1e-9) for point in result.convergence
    )


@pytest.mark.parametrize(("seed", "solver"), list(product(range(8), ["ga", "ica-ga"])))
def test_metaheuristics_claim_no_more_than_is_true(seed, solver):
    project = random_mission(seed)
    result, best = (
        solve(project, Settings(solver, seed, parameters={"iterations": 3})),
        optimum(project),
    )
    assert reached(project, result) >= best * (1 - 1e-6)
    assert result.status != "optimal" or reached(project, result) == pytest.approx(best, rel=2e-6)


def test_unbounded_spares_stop_where_they_no_longer_help():
    project = random_mission(0)
    block = Block(
        "A",
        project.blocks[0].components[:1],
        strategies=("mixed",),
        switch=Switch(p=Decimal("0.99")),
    )
    part = Component(block.components[0], Exponential(2.0), None, {"cost": 1})
    project = replace(
        project,
        goal=Goal("system"),
        blocks=(block,),
        components=(part,),
        links=(("in", "A"), ("A", "out")),
    )
    for limit in (12, 40):
        free = replace(project, resources=(Resource("cost", limit), Resource("weight", 1)))
        bounded = replace(free, blocks=(replace(block, units=(1, limit)),))
        assert reached(free, solve(free)) == pytest.approx(optimum(bounded), rel=1e-9)
