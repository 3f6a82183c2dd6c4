"""The diagram as a binary decision diagram (BDD) of if-then-else gates, and the passes over it.

Signal 0 never passes, signal 1 always does, and the physical blocks and then the gates follow. A
gate passes if its `then` does while its `test` passes, or its `otherwise` does while it does not.
A test shares no block with its gate's branches, so probabilities simply multiply. Series and
parallel pairs are single gates, and each node of a decision diagram is one too.

Each signal carries the probability of passing and of failing apart, both as sums of products, so
a complement is as precise as a value.
"""

from dataclasses import dataclass
from math import exp, expm1, log, log1p

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints, SmallInts
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.kernel import kernel

NEVER, ALWAYS, FIRST_BLOCK = 0, 1, 2
TEST, THEN, OTHERWISE = range(3)
UP, DOWN = 0, 1


@dataclass(frozen=True)
class Bdd:
    """Every gate comes after its inputs, and leads to `root`."""

    blocks: int
    gates: SmallInts
    root: int

    @property
    def first_gate(self) -> int:
        return FIRST_BLOCK + self.blocks

    def scratch(self) -> Floats:
        """Room for two figures a signal."""
        return np.empty((self.first_gate + len(self.gates), 2))

    def loss(self, losses: Floats) -> float:
        """The system's −ln(value), given each block's."""
        return system_loss(self.gates, self.root, losses, self.scratch())

    def importances(self, losses: Floats) -> tuple[float, Floats]:
        """The system's loss, and each block's Birnbaum importance, ∂value/∂(block's value)."""
        chances, slopes = self.scratch(), np.empty(self.first_gate + len(self.gates))
        loss = system_loss(self.gates, self.root, losses, chances)
        birnbaum(self.gates, self.root, chances, slopes)
        return loss, slopes[FIRST_BLOCK : self.first_gate]

    def idle_blocks(self) -> list[int]:
        """The blocks that cannot affect the system."""
        used = np.zeros(self.first_gate + len(self.gates), np.bool_)
        used[self.root] = True
        used[self.gates.ravel()] = True
        return np.flatnonzero(~used[FIRST_BLOCK : self.first_gate]).tolist()

    def factors(self) -> list[int]:
        """The signals that are in series at the top: independent, and all needed."""
        found, pending = [], [self.root]
        first_gate = self.first_gate
        while pending:
            signal = pending.pop()
            if signal >= first_gate:
                test, then, otherwise = self.gates[signal - first_gate].tolist()
                if otherwise == NEVER:
                    pending += (test, then)
                    continue
            found.append(signal)
        return found


def in_series(blocks: int) -> Bdd:
    gates = np.full((blocks - 1, 3), NEVER, np.int32)
    gates[:, TEST] = FIRST_BLOCK + np.arange(1, blocks)
    gates[:, THEN] = FIRST_BLOCK + np.append(0, blocks + np.arange(blocks))[: blocks - 1]
    return Bdd(blocks, gates, FIRST_BLOCK + 2 * blocks - 2)


def with_blocks_first(bdd: Bdd) -> Bdd:
    """The same function, with the blocks that are in series tested before any gate that is."""
    whole, *others = sorted(bdd.factors(), reverse=True)
    added: list[tuple[int, int, int]] = []
    for factor in others:
        added.append((factor, whole, NEVER))
        whole = bdd.first_gate + len(bdd.gates) + len(added) - 1
    gates = np.concatenate([bdd.gates, np.array(added, np.int32).reshape(-1, 3)])
    return pruned(bdd.blocks, gates, whole)


def pruned(blocks: int, gates: SmallInts, root: int) -> Bdd:
    """The BDD of `root`, without the gates that do not lead to it."""
    kept, root = _prune(FIRST_BLOCK + blocks, gates, root)
    return Bdd(blocks, kept, root)


def rewired(bdd: Bdd, inputs: Ints, root: int) -> Bdd:
    """The BDD of `root` in which the signals `inputs` are the blocks."""
    signals = np.arange(bdd.first_gate + len(bdd.gates), dtype=np.int32)
    signals[bdd.first_gate :] += len(inputs) - bdd.blocks
    signals[FIRST_BLOCK : bdd.first_gate] = NEVER
    signals[inputs] = FIRST_BLOCK + np.arange(len(inputs))
    return pruned(len(inputs), signals[bdd.gates], int(signals[root]))


def part_of(bdd: Bdd, root: int, most_blocks: int) -> tuple[Bdd, Ints] | None:
    """The BDD of `root` alone, and which blocks its own are. None if it has too many."""
    first_gate = bdd.first_gate
    seen, blocks, pending = {NEVER, ALWAYS}, [], [root]
    while pending:
        if (signal := pending.pop()) not in seen:
            seen.add(signal)
            if signal >= first_gate:
                pending += bdd.gates[signal - first_gate].tolist()
            else:
                blocks.append(signal - FIRST_BLOCK)
            if len(blocks) > most_blocks:
                return None
    signals = np.array(sorted(seen))
    gates = np.searchsorted(signals, bdd.gates[signals[signals >= first_gate] - first_gate])
    return Bdd(len(blocks), gates.astype(np.int32), len(signals) - 1), np.array(sorted(blocks))


@kernel
def _prune(first_gate: int, gates: SmallInts, root: int) -> tuple[SmallInts, int]:
    renamed = np.zeros(first_gate + len(gates), np.int32)
    renamed[root] = 1
    count = 0
    for gate in range(len(gates) - 1, -1, -1):
        if renamed[first_gate + gate]:
            count += 1
            for pin in range(3):
                renamed[gates[gate, pin]] = 1
    for signal in range(first_gate):
        renamed[signal] = signal
    kept = np.empty((count, 3), np.int32)
    count = 0
    for gate in range(len(gates)):
        if renamed[first_gate + gate]:
            renamed[first_gate + gate] = first_gate + count
            for pin in range(3):
                kept[count, pin] = renamed[gates[gate, pin]]
            count += 1
    return kept, int(renamed[root])


@kernel
def propagate(gates: SmallInts, chances: Floats) -> None:
    """Fill in the gates' chances from the blocks'."""
    chances[NEVER, UP], chances[NEVER, DOWN] = 0.0, 1.0
    chances[ALWAYS, UP], chances[ALWAYS, DOWN] = 1.0, 0.0
    signal = len(chances) - len(gates)
    for gate in range(len(gates)):
        test, then, otherwise = gates[gate, TEST], gates[gate, THEN], gates[gate, OTHERWISE]
        up, down = chances[test, UP], chances[test, DOWN]
        chances[signal + gate, UP] = up * chances[then, UP] + down * chances[otherwise, UP]
        chances[signal + gate, DOWN] = up * chances[then, DOWN] + down * chances[otherwise, DOWN]


@kernel
def loss_from(up: float, down: float) -> float:
    """−ln(value), from whichever of the two chances is the more precise."""
    return -log1p(-down) if down < 0.5 else min(-log(up), DEAD)


@kernel
def system_loss(gates: SmallInts, root: int, losses: Floats, chances: Floats) -> float:
    for block in range(len(losses)):
        chances[FIRST_BLOCK + block, UP] = exp(-losses[block])
        chances[FIRST_BLOCK + block, DOWN] = -expm1(-losses[block])
    propagate(gates, chances)
    return loss_from(chances[root, UP], chances[root, DOWN])


@kernel
def birnbaum(gates: SmallInts, root: int, chances: Floats, slopes: Floats) -> None:
    """Fill `slopes` with ∂value/∂(each signal's value), by one pass back over the gates."""
    for signal in range(len(slopes)):
        slopes[signal] = 0.0
    slopes[root] = 1.0
    first_gate = len(chances) - len(gates)
    for gate in range(len(gates) - 1, -1, -1):
        test, then, otherwise = gates[gate, TEST], gates[gate, THEN], gates[gate, OTHERWISE]
        slope = slopes[first_gate + gate]
        slopes[then] += slope * chances[test, UP]
        slopes[otherwise] += slope * chances[test, DOWN]
        if chances[then, UP] < chances[otherwise, DOWN]:
            difference = chances[then, UP] - chances[otherwise, UP]
        else:
            difference = chances[otherwise, DOWN] - chances[then, DOWN]
        slopes[test] += slope * max(difference, 0.0)
