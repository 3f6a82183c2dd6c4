"""The search over boxes of trains' losses, against every design of small random problems."""

import os
from dataclasses import replace
from functools import reduce
from math import inf

import numpy as np
import pytest

from ninefold.engine.core.control import Control
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.exact.trains import search_trains, trains_of
from ninefold.engine.optimise.solve import solve
from ninefold.engine.optimise.task import CHEAPEST, Task
from ninefold.engine.structure.compiler import compile_diagram
from tests.generated import staged, trains
from tests.proofs import assert_proves

SEEDS = range(*map(int, os.environ.get("NINEFOLD_SEEDS", "0:30").split(":")))
SHAPES = [((4, 4), 0), ((3, 3, 2), 0), ((2, 2, 2, 2), 0), ((3, 3), 2), ((1, 5), 2), ((2, 2, 2), 2)]
ROWS = 4


def random_task(seed):
    """With whole uses and few kinds of loss, so that there are ties and limits that are met."""
    random = np.random.default_rng(seed)
    project = staged([2, 2]) if seed % 7 == 6 else trains(*SHAPES[seed % 7])
    bdd = compile_diagram(project, Control())
    losses = np.sort(
        random.choice([1, 2, 5], (8, ROWS)) * 10.0 ** -random.integers(0, 5, (8, ROWS))
    )
    uses = np.sort(random.integers(1, 9, (8, ROWS, 2)), axis=1)[:, ::-1].astype(float)
    limits = np.rint(uses.min(axis=1).sum(axis=0) * random.uniform(0.98, 1.9, 2))
    options = Options(ROWS * np.arange(9), losses.ravel(), uses.reshape(-1, 2))
    return Task(options, bdd, limits * (1 + 1e-9))


def every_design(task):
    """Each one's loss, by the rules of series and parallel, and its uses."""
    own, stages = trains_of(task.bdd)
    rows = np.indices([ROWS] * 8).reshape(8, -1).T + task.options.start[:-1]
    losses = task.options.loss[rows]
    total = losses[:, own < 0].sum(axis=1)
    for stage in set(stages):
        down = (
            -np.expm1(-losses[:, own == t].sum(axis=1)) for t in np.flatnonzero(stages == stage)
        )
        total -= np.log1p(-reduce(np.multiply, down))
    return total, task.options.use[rows].sum(axis=1)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_best_design_is_found_and_no_bound_passes_it(seed):
    task = random_task(seed)
    losses, uses = every_design(task)
    fits = (uses <= task.limits).all(axis=1)
    assert_proves(search_trains, task, best := losses[fits].min(initial=inf))
    if best < inf:
        target = np.quantile(losses[fits], 0.05, method="lower") * (1 + 1e-9)
        cheapest = uses[fits & (losses <= target), 0].min()
        assert_proves(search_trains, replace(task, aim=CHEAPEST, target=target), cheapest)


def test_two_trains_of_fifty_are_proven():
    assert solve(trains((50, 50))).status == "optimal"
