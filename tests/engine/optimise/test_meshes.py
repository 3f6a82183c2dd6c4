"""Branch and bound on a 3 × 3 mesh, against every design."""

import os
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pytest

from ninefold.engine.core.control import Control
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.exact import tree
from ninefold.engine.optimise.solve import solve
from ninefold.engine.optimise.task import CHEAPEST, Task
from ninefold.engine.structure.compiler import compile_diagram
from tests.generated import mesh
from tests.proofs import assert_proves

SEEDS = range(*map(int, os.environ.get("NINEFOLD_SEEDS", "0:12").split(":")))
BLOCKS, ROWS = 9, 3
MESH = mesh(3)


def random_task(seed):
    """With ties, limits that are met, and blocks that matter far less than others."""
    random, shape = np.random.default_rng(seed), (BLOCKS, ROWS)
    losses = np.sort(random.choice([1, 2, 5], shape) * 10.0 ** -random.integers(0, 7, shape))
    uses = np.sort(random.integers(1, 9, (*shape, 2)), axis=1)[:, ::-1].astype(float)
    limits = np.rint(uses.min(axis=1).sum(axis=0) * random.uniform(0.98, 1.9, 2))
    options = Options(ROWS * np.arange(BLOCKS + 1), losses.ravel(), uses.reshape(-1, 2))
    return Task(options, compile_diagram(MESH, Control()), limits * (1 + 1e-9))


def works(is_up):
    reached, names = {"in"}, [block.name for block in MESH.blocks]
    passing = {"out", *(name for name, up in zip(names, is_up, strict=True) if up)}
    for _ in range(BLOCKS):
        reached |= {to for source, to in MESH.links if source in reached and to in passing}
    return "out" in reached


def every_design(task):
    """Each one's loss, by summing over the states of the blocks, and its uses."""
    chances = np.array([not works(state) for state in product([1, 0], repeat=BLOCKS)], np.float64)
    chances = chances.reshape([2] * BLOCKS)
    for losses in task.options.loss.reshape(BLOCKS, ROWS):
        chances = np.tensordot(chances, [np.exp(-losses), -np.expm1(-losses)], (0, 0))
    rows = np.indices([ROWS] * BLOCKS).reshape(BLOCKS, -1).T + task.options.start[:-1]
    return -np.log1p(-chances.ravel()), task.options.use[rows].sum(axis=1)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_best_design_is_found_and_no_bound_passes_it(monkeypatch, seed):
    if seed % 2:
        monkeypatch.setattr(tree, "_LONG", 1)
    if seed % 3:
        monkeypatch.setattr(tree, "_FEW_GROUPS", 0)
    task = random_task(seed)
    losses, uses = every_design(task)
    fits = (uses <= task.limits).all(axis=1)
    assert_proves(tree.search_tree, task, best := losses[fits].min(initial=inf))
    if best < inf:
        target = np.quantile(losses[fits], 0.05, method="lower") * (1 + 1e-9)
        cheapest = uses[fits & (losses <= target), 0].min()
        assert_proves(tree.search_tree, replace(task, aim=CHEAPEST, target=target), cheapest)


def test_a_mesh_of_thirty_six_blocks_is_proven():
    assert solve(mesh(6)).status == "optimal"
