"""How a block's units fail, start and are repaired: the rules from which its chain is built."""

from collections.abc import Iterator
from math import exp, lgamma, log, log1p
from typing import NamedTuple

from msgspec import Struct


class Stock(NamedTuple):
    """A state: the units that are failed, and the parts that are on order."""

    failed: int
    ordered: int


# A move's target, its rate, and whether a waiting unit is started successfully in it.
Move = tuple[Stock, float, bool]


def binomial(n: int, count: int, chance: float) -> float:
    if chance in (0.0, 1.0):
        return float(count == n * chance)
    ways = lgamma(n + 1) - lgamma(count + 1) - lgamma(n - count + 1)
    return exp(ways + count * log(chance) + (n - count) * log1p(-chance))


def failed_starts(wanted: int, waiting: int, chance: float) -> Iterator[tuple[int, float]]:
    """Units are tried in turn until `wanted` run, or too few are left: how many fail, how likely.

    The last count is the one at which too few are left.
    """
    spare = waiting - wanted
    for count in range(spare + 1 if chance else 1):
        yield count, binomial(count + wanted - 1, count, chance) * (1 - chance)
    if chance:
        yield spare + 1, sum(binomial(spare + up, spare, chance) * chance for up in range(wanted))


class Units(Struct, frozen=True):
    """n like units, of which k keep the block up, `full_load` carry it, and `running` run.

    `rate` is that of one unit at full load, without the common cause. With `spares` None, a part
    is always at hand.
    """

    n: int
    k: int
    full_load: int
    running: int
    rate: float
    dormant: float
    load_exponent: float
    fail_while_down: bool
    start_failure: float
    crews: int
    repair_rate: float
    spares: int | None = None
    lead_time: float = 1.0

    @property
    def most_failed(self) -> int:
        return self.n if self.fail_while_down else self.n - self.k + 1

    def is_up(self, state: Stock) -> bool:
        return self.n - state.failed >= self.k

    def running_rate(self, running: int) -> float:
        """Of all running units together."""
        if self.load_exponent and running > self.full_load:
            return float(running * self.rate * (self.full_load / running) ** self.load_exponent)
        return running * self.rate

    def failure_rate(self, failed: int) -> float:
        """Of all good units together."""
        running = min(self.running, self.n - failed)
        return self.running_rate(running) + (self.n - failed - running) * self.dormant * self.rate

    def after(self, state: Stock, failures: int) -> Stock:
        ordered = 0 if self.spares is None else state.ordered + failures
        return Stock(state.failed + failures, ordered)

    def in_repair(self, state: Stock) -> int:
        if self.spares is None:
            return min(state.failed, self.crews)
        return min(state.failed, self.crews, self.spares + state.failed - state.ordered)

    def recoveries(self, state: Stock) -> Iterator[Move]:
        failed, ordered = state
        yield Stock(failed - 1, ordered), self.in_repair(state) * self.repair_rate, False
        yield Stock(failed, ordered - 1), ordered / self.lead_time, False

    def moves(self, state: Stock) -> Iterator[Move]:
        """Of a block on duty."""
        yield from self.recoveries(state)
        if state.failed >= self.most_failed:
            return
        running = min(self.running, self.n - state.failed)
        waiting = self.n - state.failed - running
        yield self.after(state, 1), waiting * self.dormant * self.rate, False
        if not waiting:
            yield self.after(state, 1), self.running_rate(running), False
            return
        for count, chance in failed_starts(1, waiting, self.start_failure):
            yield self.after(state, 1 + count), self.running_rate(running) * chance, count < waiting

    def waiting_moves(self, state: Stock) -> Iterator[Move]:
        """Of a backup whose duty block is up."""
        yield from self.recoveries(state)
        if state.failed < self.most_failed:
            yield self.after(state, 1), (self.n - state.failed) * self.dormant * self.rate, False

    def take_over(self, state: Stock) -> Iterator[Move]:
        """What becomes of a backup when it is called, with chances in place of rates."""
        good = self.n - state.failed
        if good < self.k:
            yield state, 1.0, False
            return
        if self.running == self.n:
            ends = ((count, binomial(good, count, self.start_failure)) for count in range(good + 1))
            failures = list(ends)
        else:
            failures = list(failed_starts(self.k, good, self.start_failure))
        for count, chance in failures:
            yield self.after(state, count), chance, good - count >= self.k

    def count_of_states(self, most_failed: int) -> int:
        """No fewer than its chain has."""
        if self.spares is None:
            return most_failed + 1
        return (most_failed + 1) * (2 * self.spares + most_failed + 2) // 2
