"""For a joint plant in series: a figure for each option, whose sum bounds a design's loss.

A pool's loss is a sum over its blocks, each taken with those before it in any state and those after
it up. A block's term rises with the others' units out, in the order of likelihood ratios, since the
slowdown is log-convex. So each other block counts as the least busy of the options that it has
left. Products keep that order where the weights are log-concave.

With tests or capacities, the complement is a mean over times or flows of 1 − exp(−Σ losses). If no
option's loss peaks at more than R times its mean, and the means sum to M, it is at least
(1 − exp(−R·M))/R.
"""

from math import expm1, inf, log1p

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.kernel import kernel
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.options import Options
from ninefold.engine.models.pool import log_slowdowns
from ninefold.engine.optimise.joint.groups import BlockGroup
from ninefold.engine.optimise.joint.space import Space
from ninefold.engine.structure.system import one_if_plain

_MOST_CELLS = 5_000_000
# Each figure is lowered by this share, which is more than the rounding in it.
_ROUNDING = 1e-12


def has_minorant(space: Space) -> bool:
    models, plant = space.system.models, space.system.plant
    if any(m.has_capacity or m.block.load_exponent > 1 for m in models.pooled.values()):
        return False
    flows = len(np.unique(np.concatenate([group.options.flows for group in space.blocks])))
    if (models.tested and models.sized) or flows * sum(space.sizes) > _MOST_CELLS:
        return False
    bdd, inputs, _ = space.system.paired_structure.composed(plant.top, one_if_plain)
    is_open = all(isinstance(each, int) for each in inputs)
    factors = bdd.factors()
    return is_open and len(factors) == len(inputs) and {*factors} == {*range(2, bdd.first_gate)}


class Minorant:
    """`options` has the rows of all blocks, with no losses yet for those in pools."""

    def __init__(self, space: Space) -> None:
        self._space, blocks = space, space.blocks
        self._flows = np.unique(np.concatenate([group.options.flows for group in blocks]))
        served = space.demands.shares(self._flows, served=space.demands.is_served)
        self._flow_weights = -np.diff(served[1])
        self._pools: dict[int, list[int]] = {}
        means, peaks = [], []
        for index, group in enumerate(blocks):
            if (pool := space.pool_of.get(group.leaf)) is not None:
                self._pools.setdefault(pool, []).append(index)
                mean = peak = np.zeros(len(group.use))
            else:
                mean, peak = self._mean_and_peak(group)
            means.append(mean)
            peaks.append(peak)
        start = np.cumsum([0, *map(len, means)])
        uses = np.concatenate([group.use for group in blocks])
        self.options = Options(start, np.concatenate(means), uses)
        self._peak_ratios = np.concatenate(peaks) / np.maximum(self.options.loss, 1e-300)
        self._weights = {pool: self._pool_weights(members) for pool, members in self._pools.items()}
        self.loads = np.zeros(len(uses))  # How busy each option keeps its pool, roughly.
        for rows, _, weights in self._weights.values():
            every = weights.sum(axis=1)
            self.loads[rows] = every @ np.arange(every.shape[1]) / every.sum(axis=1).clip(1e-300)

    def _mean_and_peak(self, group: BlockGroup) -> tuple[Floats, Floats]:
        chances = group.options.weights[:, :, 0]
        none = np.zeros_like(chances[:, :1])
        less = np.concatenate([none, np.cumsum(chances, axis=1)], axis=1)
        enough = np.concatenate([np.cumsum(chances[:, ::-1], axis=1)[:, ::-1], none], axis=1)
        counts = self._flow_weights > 0
        # Flows of two blocks that differ only by rounding are one.
        places = np.searchsorted(group.options.flows, self._flows[1:][counts] * (1 - _ROUNDING))
        with np.errstate(divide="ignore", over="ignore"):
            losses = np.minimum(np.log1p(less[:, places] / enough[:, places]), DEAD)
        times = self._space.time_weights if losses.shape[2] > 1 else np.ones(1)
        return losses @ times @ self._flow_weights[counts], losses.max(axis=(1, 2), initial=0.0)

    def _pool_weights(self, members: list[int]) -> tuple[Ints, Ints, Floats]:
        """The pool's rows, where each block's begin among them, and their weights down and up."""
        space, start = self._space, self.options.start
        parts = [space.blocks[index].options.weights[:, :, :, 0] for index in members]
        first = np.cumsum([0, *map(len, parts)])
        weights = np.zeros((first[-1], 2, max(part.shape[2] for part in parts)))
        for index, part, begin in zip(members, parts, first.tolist(), strict=False):
            weights[begin : begin + len(part), :, : part.shape[2]] = part
            for row in range(len(part)):
                # All that is sure of what a stand-in stands for is that it is up with a unit out.
                if not space.is_real(space.first_block + index, row):
                    weights[begin + row, :, 2:] = 0.0
        rows = np.concatenate([np.arange(start[index], start[index + 1]) for index in members])
        return rows, first, weights

    def losses(self, crews: list[int], is_left: np.ndarray) -> Floats:
        """For designs of the rows that are left."""
        losses = self.options.loss.copy()
        for pool, (rows, first, weights) in self._weights.items():
            terms = self._space.terms[pool]
            logs = log_slowdowns(crews[pool], terms + weights.shape[2])
            slowdowns = np.exp(logs - logs[-1] / 2)
            losses[rows] = _pool_losses(first, weights, is_left[rows], slowdowns, terms)
        return losses * (1 - _ROUNDING)

    def peak_ratio(self, is_left: np.ndarray) -> float:
        """R."""
        return float(self._peak_ratios[is_left].max(initial=1.0))


def least_loss(total: float, peak_ratio: float) -> float:
    """Of a design whose figures sum to `total`."""
    if peak_ratio == 1 or total == inf:
        return total
    return -log1p(expm1(-peak_ratio * total) / peak_ratio)


def most_total(loss: float, peak_ratio: float) -> float:
    """The inverse."""
    if peak_ratio == 1:
        return loss
    share = -peak_ratio * expm1(-loss)
    return -log1p(-share) / peak_ratio if share < 1 else inf


@kernel
def _pool_losses(
    first: Ints, weights: Floats, is_left: np.ndarray, slowdowns: Floats, terms: int
) -> Floats:
    """The others' units out are followed up to `terms`, which only leaves them less busy."""
    blocks, width = len(first) - 1, weights.shape[2]
    after, before = np.zeros((blocks + 1, terms)), np.zeros(terms)
    after[blocks, 0] = before[0] = 1.0
    for block in range(blocks - 1, -1, -1):
        least = _least_busy(weights, is_left, first[block], first[block + 1], 0.0)
        after[block] = _product(after[block + 1], least)
    losses, seen = np.zeros(len(weights)), np.empty(width)
    for block in range(blocks):
        others = _product(after[block + 1], before)
        for out in range(width):
            seen[out] = 0.0
            for more in range(terms):
                seen[out] += others[more] * slowdowns[out + more]
        for row in range(first[block], first[block + 1]):
            up, down = 0.0, 0.0
            for out in range(width):
                down += weights[row, 0, out] * seen[out]
                up += weights[row, 1, out] * seen[out]
            losses[row] = loss_of(up, down) if down else 0.0
        before = _product(
            before, _least_busy(weights, is_left, first[block], first[block + 1], 1.0)
        )
    return losses


@kernel
def _least_busy(weights: Floats, is_left: np.ndarray, begin: int, end: int, down: float) -> Floats:
    """Weights whose every ratio is the least of these rows'. States that are down count `down`."""
    least = np.zeros(weights.shape[2])
    least[0] = 1.0
    for out in range(1, len(least)):
        ratio = 1e3  # A lower one is always safe, and keeps the products finite.
        for row in range(begin, end):
            if is_left[row]:
                fewer = weights[row, 1, out - 1] + down * weights[row, 0, out - 1]
                own = weights[row, 1, out] + down * weights[row, 0, out]
                ratio = min(ratio, own / fewer if fewer > 0.0 else 0.0)
        least[out] = least[out - 1] * ratio
    return least


@kernel
def _product(first: Floats, second: Floats) -> Floats:
    """Of two polynomials, cut to the length of the first, and scaled to a largest term of 1."""
    product, largest = np.zeros(len(first)), 0.0
    for degree in range(len(first)):
        for own in range(min(degree + 1, len(second))):
            product[degree] += first[degree - own] * second[own]
        largest = max(largest, product[degree])
    for degree in range(len(first)):
        product[degree] /= largest
    return product
