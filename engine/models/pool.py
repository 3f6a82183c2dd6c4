"""A block whose units are repaired by a pool's crews, and the joint steady state of a pool.

While N units of a pool are out, its c crews give each the share min(1, c/N) of a crew. The chance
of any state is then g(N) times a weight from each block, with g(N) = Π max(1, j/c) for j ≤ N.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import kernel
from ninefold.engine.models import assumptions
from ninefold.engine.models.assumptions import Assumption
from ninefold.engine.models.model import Fault, GoodUnits, Outcome
from ninefold.engine.models.options import Request
from ninefold.engine.models.repair_chain import RepairChain
from ninefold.engine.models.repairable import Repairable
from ninefold.engine.models.standby import Standby
from ninefold.engine.project.data import Choice

# A term this many e-folds below the largest of a sum does not show in it.
_LOST = 40.0


class Pooled(Standby):
    """Its `outcome` is the best that it can have: with no waiting for a crew."""

    def has_crews(self, name: str) -> bool:
        return False

    def obstacle(self) -> Fault | None:
        block = self.block
        for what, is_present in (
            ("spare parts", block.spares is not None),
            ("a switch-over time", block.may_wait and self.switch_time),
            ("failed starts", block.may_wait and any(c.start_failure for c in self.candidates)),
        ):
            if is_present:
                return "pool", f"there is no exact model of a crew pool with {what}"
        return super().obstacle()

    def unused(self) -> Iterator[Fault]:
        yield from super().unused()
        if self.block.crews != (1, None):
            yield "crews", "has no effect, since the block's crews are the pool's"

    def assumptions(self, choice: Choice) -> Iterator[Assumption]:
        yield assumptions.SHARED_TIME
        yield from super().assumptions(choice)

    def outcome(self, choice: Choice) -> Outcome:
        return Repairable.outcome(self, choice)

    def alone(self, choice: Choice, crews: int) -> Outcome:
        """If it had the pool to itself."""
        return self.outcome(replace(choice, crews=crews))

    @property
    def fewest_crews(self) -> int:
        return next(p.crews[0] for p in self.project.crew_pools if p.name == self.block.pool)

    def fewest_outings(self, choice: Choice, others_out: int) -> float:
        """No more than its repairs and services per unit of time, if so many others are out."""
        chain = self.steady_chain(choice)
        out = np.arange(1, len(chain.failures) + 1)
        slowdowns = np.log(np.maximum((out + others_out) / self.fewest_crews, 1.0))
        chances = np.exp(_normalised(chain.log_weights() + np.append(0.0, np.cumsum(slowdowns))))
        return float(chances[:-1] @ np.minimum.accumulate(chain.failures))

    def failed_units(self, choice: Choice) -> Floats:
        return Repairable.failed_units(self, choice)

    def good_units(self, choice: Choice) -> GoodUnits:
        return Repairable.good_units(self, choice)

    def chain(self, choice: Choice) -> RepairChain | str:
        return "it shares its crews"

    def log_weights(self, choice: Choice) -> Floats:
        """ln of its weight with 0, 1, … units out."""
        return self.steady_chain(choice).log_weights()

    def sources(self, request: Request) -> None:
        return None


def log_slowdowns(crews: int, most: int) -> Floats:
    """ln g(N), for N up to `most`."""
    return np.cumsum(np.log(np.maximum(np.arange(most + 1) / crews, 1.0)))


class PoolState(NamedTuple):
    """`out` is ln of the chance that 0, 1, … of the pool's units are out."""

    crews: int
    out: Floats

    def busy_crews(self) -> float:
        return float(np.exp(self.out) @ np.minimum(np.arange(len(self.out)), self.crews))

    def waiting_chance(self) -> float:
        """That there are more jobs than crews."""
        return float(np.exp(self.out[self.crews + 1 :]).sum())


def _normalised(logs: Floats) -> Floats:
    top = logs.max()
    return np.asarray(logs - top - np.log(np.exp(logs - top).sum()))


def pool_state(blocks: Sequence[Floats], crews: int, control: Control) -> PoolState:
    """From the log weights of each block, and of each copy of it."""
    total = np.zeros(1)
    for weights in blocks:
        total = _log_product(total, weights)
        control.check()
    return PoolState(crews, _normalised(total + log_slowdowns(crews, len(total) - 1)))


def units_out(blocks: Sequence[Floats], crews: int, control: Control) -> list[Floats]:
    """For each block, the chance that 0, 1, … of its own units are out.

    The blocks are halved again and again. Each half gets the slowdown as it sees it: g, averaged
    over the states of all other blocks.
    """
    found: list[Floats] = []

    def product(part: Sequence[Floats]) -> Floats:
        total = part[0]
        for weights in part[1:]:
            total = _log_product(total, weights)
        return total

    def descend(part: Sequence[Floats], slowdowns: Floats) -> None:
        control.check()
        if len(part) == 1:
            found.append(np.exp(_normalised(part[0] + slowdowns)))
            return
        first, second = part[: len(part) // 2], part[len(part) // 2 :]
        descend(first, _averaged(slowdowns, product(second)))
        descend(second, _averaged(slowdowns, product(first)))

    if blocks:
        descend(blocks, log_slowdowns(crews, sum(len(weights) - 1 for weights in blocks)))
    return found


def _averaged(slowdowns: Floats, others: Floats) -> Floats:
    return _log_product(slowdowns, others[::-1].copy())[len(others) - 1 : len(slowdowns)].copy()


@kernel
def _log_product(first: Floats, second: Floats) -> Floats:
    """The product of two polynomials, all coefficients as their logarithms."""
    product = np.empty(len(first) + len(second) - 1)
    for degree in range(len(product)):
        low, high = max(degree - len(first) + 1, 0), min(degree, len(second) - 1)
        top, total = -inf, 0.0
        for own in range(low, high + 1):
            top = max(top, first[degree - own] + second[own])
        for own in range(low, high + 1):
            if first[degree - own] + second[own] > top - _LOST:
                total += np.exp(first[degree - own] + second[own] - top)
        product[degree] = top + np.log(total) if total else -inf
    return product
