"""Branch and bound over a joint plant's groups, depth first.

A node's bound takes each block that is still free as good as the best of its options that fit, and
with its pool's crews to itself. Blocks that are set count exactly, and together.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple, Protocol

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.optimise.joint.space import FREE, Space, changed


class Keeper(Protocol):
    """Holds the designs that are worth having, and so knows which others are."""

    def limits(self) -> Floats:
        """No design that takes more is worth having."""

    def ranks(self, losses: Floats, uses: Floats) -> Floats:
        """For designs no better than these: the lower the more promising; infinite if of no use."""

    def offer(self, space: Space, rows: Ints, rank: float) -> None: ...


class _Node(NamedTuple):
    rank: float
    rows: Ints
    loss: float
    use: Floats


def branch_and_bound(space: Space, keeper: Keeper) -> Iterator[float]:
    """After each step, yields the least rank of all that is still open."""
    root = space.root()
    order = [group for group in _branching_order(space) if root[group] == FREE]
    use = space.uses(root, len(root) - 1).min(axis=0)
    loss = space.least_loss(root, np.minimum(keeper.limits(), space.limits))
    stack = [_Node(float(keeper.ranks(np.array([loss]), use[None])[0]), root, loss, use)]
    least = [stack[0].rank]  # Of the stack up to each node.
    while stack:
        yield least.pop()
        node = stack.pop()
        if (rank := float(keeper.ranks(np.array([node.loss]), node.use[None])[0])) == inf:
            continue
        group = next((group for group in order if node.rows[group] == FREE), None)
        if group is None:
            keeper.offer(space, node.rows, rank)
            continue
        for child in _children(space, keeper, node, group):
            stack.append(child)
            least.append(min(child.rank, least[-1] if least else inf))
    yield inf


def _children(space: Space, keeper: Keeper, node: _Node, group: int) -> list[_Node]:
    """The most promising last."""
    limits, uses = np.minimum(keeper.limits(), space.limits), space.uses(node.rows, group)
    is_open = keeper.ranks(np.full(len(uses), node.loss), uses) < inf
    rows = np.flatnonzero(is_open & (uses <= limits).all(axis=1))
    losses = np.maximum(space.losses(node.rows, group, rows, limits), node.loss)
    ranks = np.where(losses < inf, keeper.ranks(losses, uses[rows]), inf)
    return [
        _Node(float(ranks[i]), changed(node.rows, group, rows[i]), losses[i], uses[rows[i]])
        for i in np.argsort(ranks, kind="stable")[::-1]
        if ranks[i] < inf
    ]


def _branching_order(space: Space) -> list[int]:
    """Crews and copies first. Then the blocks whose choice leaves the others least room."""
    scale = np.where(space.limits < inf, space.limits, 1.0) + 1e-300

    def step(index: int) -> float:
        shares = np.sort((space.blocks[index].use / scale).sum(axis=1))
        return float(shares[min(2, len(shares) - 1)])

    blocks = sorted(range(len(space.blocks)), key=step, reverse=True)
    return [*range(space.first_block), *(space.first_block + index for index in blocks)]
