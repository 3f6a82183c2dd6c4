"""The proof for a tunable p, against a fine grid, with formulas that are not monotone or convex."""

import os
from decimal import Decimal
from itertools import product
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

import ninefold as nf
from ninefold.engine.project.data import Block, Component, Fixed, Goal, Project, Resource, Tunable
from tests.cases import case
from tests.generated import series

SEEDS = range(*map(int, os.environ.get("NINEFOLD_SEEDS", "0:10").split(":")))
FORMULAS = {
    "n*(-1/ln(p))^1.5/5": lambda n, p: n * (-1 / np.log(p)) ** 1.5 / 5,
    "n*(1+8*sqrt(p-0.5))": lambda n, p: n * (1 + 8 * np.sqrt(p - 0.5)),
    "n*(9*p-4*exp(-900*(p-0.8)^2))": lambda n, p: n * (9 * p - 4 * np.exp(-900 * (p - 0.8) ** 2)),
    "n*min(20*p*p,3+9*p)": lambda n, p: n * np.minimum(20 * p * p, 3 + 9 * p),
    "n*p/(1-p)+n": lambda n, p: n * p / (1 - p) + n,
}


@pytest.mark.parametrize("seed", SEEDS)
def test_no_design_on_a_fine_grid_beats_the_answer(seed):
    random = Random(seed)
    formulas, in_series = random.choices([*FORMULAS], k=2), seed % 2
    life, limit = Tunable((Decimal("0.5"), Decimal("0.98"))), float(random.randint(14, 45))
    fixed = Component("F", Fixed(Decimal("0.85")), use={"cost": 6.0})
    project = Project(
        measure="reliability",
        mission_time=1,
        resources=(Resource("cost", limit),),
        components=(
            *(Component(x, life, use={"cost": f}) for x, f in zip("ab", formulas, strict=True)),
            fixed,
        ),
        blocks=(Block("a", ("a", "F"), units=(1, 3)), Block("b", ("b",), units=(1, 3))),
        links=tuple(series("ab") if in_series else series("a") + series("b")),
    )
    p, tables = np.linspace(0.5, 0.98, 241), []
    for formula in formulas:
        tables.append(
            [
                (x, c)
                for n in (1, 2, 3)
                for x, c in zip((1 - p) ** n, FORMULAS[formula](n, p), strict=True)
            ]
        )
    tables[0] += [(0.15**n, 6.0 * n) for n in (1, 2, 3)]
    (a, a_cost), (b, b_cost) = np.array(tables[0]).T[:, :, None], np.array(tables[1]).T
    down, cost = a + b - a * b if in_series else a * b, a_cost + b_cost
    for goal, grid in (
        (Goal("system"), down[cost <= limit]),
        (Goal("weakest_block"), np.maximum(a, b)[cost <= limit]),
        (Goal(minimize="cost", target=Decimal("0.8")), cost[(cost <= limit) & (down <= 0.2)]),
    ):
        found = nf.solve(replace(project, goal=goal))
        if len(grid):
            assert found.status == "optimal"
            assert (found.use["cost"] if goal.minimize else found.complement) <= grid.min() * (
                1 + 1e-6
            )
            assert found.use["cost"] <= limit * (1 + 1e-9)


def test_the_next_best_have_other_counts_and_rates_that_are_off_keep_the_price():
    found = nf.evaluate(nf.solve(case("rrap-series")).project, why=True)
    designs = [found.design, *(each["design"] for each in found.why["next_best"]["designs"])]
    counts = {
        tuple(n for choice in each.values() for n in choice["units"].values()) for each in designs
    }
    assert len(counts) == len(designs) == 5
    for each, name in product(found.why["robustness"], found.use):
        assert each["best"]["is_proven"]
        assert each["best"]["complement"] <= each["complement"] * (1 + 1e-6)
        assert each["best"]["use"][name] <= 200
        assert (each["complement"] > found.complement) == (each["factor"] > 1)
