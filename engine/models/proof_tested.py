"""A block whose dangerous failures stay hidden until a proof test finds them."""

from collections.abc import Iterator
from math import comb, inf, log1p
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.kernel import kernel
from ninefold.engine.models import assumptions, decisions
from ninefold.engine.models.assumptions import Assumption
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.decisions import Decision
from ninefold.engine.models.mixing import add_unit, tally_loss
from ninefold.engine.models.model import Events, Fault, Model, Outcome
from ninefold.engine.models.time_grid import MOST_TESTS, Schedule, time_grid
from ninefold.engine.project.data import Choice, Component, Exponential
from ninefold.engine.project.problems import Problem

MOST_TESTED_UNITS = 100


class _Element(NamedTuple):
    """A unit, or the common cause: the rates that a test finds and misses; the loss to repairs."""

    found: float
    missed: float
    in_repair: float


class ProofTested(Model):
    def settings(self, name: str, n: int) -> list[Decision]:
        found: list[Decision] = [decisions.proof_test_interval(self.block.test_intervals)]
        if ks := self.block.k_choices:
            found.append(decisions.vote(tuple(k for k in ks if k <= n) or (min(ks),)))
        return found

    def problems(self) -> Iterator[Problem]:
        block, time = self.block, self.project.mission_time
        if self.project.is_mission:
            yield self.fault("test_intervals", "proof tests need the measure availability or PFD")
            return
        for key, is_present in (
            ("strategies", block.may_wait),
            ("pool", block.pool is not None),
            ("spares", block.spares is not None),
            ("backs_up", block.backs_up is not None),
            ("service_ages", any(block.service_ages)),
            ("load_exponent", block.load_exponent > 0),
            ("mix_types", block.mix_types and len(block.components) > 1),
        ):
            if is_present:
                cause = "is not defined for a block with proof tests, whose units are alike, all "
                yield self.fault(key, cause + "run, and are repaired without waiting")
        if self.has_capacity:
            yield self.fault(
                "test_intervals", "proof tests are not defined for units with a capacity"
            )
        if time is None:
            cause = "is needed for proof tests, as the time from one overhaul to the next"
            yield Problem("", None, "mission_time", cause)
        elif time / min(block.test_intervals) > MOST_TESTS:
            cause = f"the shortest passes the limit of {MOST_TESTS:,} tests between overhauls"
            yield self.fault("test_intervals", cause)
        if block.unit_range[0] > MOST_TESTED_UNITS:
            yield self.fault("units", f"the limit is {MOST_TESTED_UNITS} units with proof tests")
        for component in self.candidates:
            if component.life is not None and not isinstance(component.life, Exponential):
                cause = f'must be a constant rate for the proof tests of block "{block.name}"'
                yield Problem("component", component.name, "life", cause)
            elif component.repair_rate is None:
                cause = "a repair rate or MTTR is needed for the failures that are found"
                yield Problem("component", component.name, "repair_rate", cause)

    def unused(self) -> Iterator[Fault]:
        block, time = self.block, self.project.mission_time or inf
        if block.crews != (1, None):
            yield "crews", "has no effect, since a block with proof tests has no crews"
        if block.k_choices and block.k != 1 and block.k not in block.k_choices:
            yield "k", "has no effect, since k is chosen from a list"
        if block.staggered and block.unit_range[1] == 1:
            yield "staggered", "has no effect on a single unit"
        if max(block.test_intervals) > time:
            yield "test_intervals", "one is longer than the time between overhauls"

    def reads(self, component: Component) -> set[str]:
        costs = {"repair_cost", "test_cost"}
        return {"repair_rate", "diagnostic_coverage", "test_coverage", "safe_rate"} | costs

    def assumptions(self, choice: Choice) -> Iterator[Assumption]:
        yield from (assumptions.SPREAD_REPAIRS, assumptions.INSTANT_TESTS)
        if self.block.common_cause and choice.n > 1:
            yield assumptions.SAME_BETA
            if self.block.staggered and choice.n > self.k_of(choice):
                yield assumptions.ANY_TEST_CLEARS

    def timed_units(self, choice: Choice) -> str:
        return "it is tested at fixed times"

    def k_of(self, choice: Choice) -> int:
        return choice.k or self.block.k

    def rates(self, choice: Choice) -> tuple[float, float]:
        """A unit's dangerous failures: undetected, and detected."""
        component = self.component_of(choice)
        assert isinstance(component.life, Exponential)
        rate, seen = min(component.life.rate, 1e100), component.diagnostic_coverage
        return rate * (1 - seen), rate * seen

    def betas(self, choice: Choice) -> tuple[float, float]:
        """Of the undetected failures, and of the detected."""
        beta, detected = self.block.common_cause, self.block.common_cause_detected
        if choice.n == self.k_of(choice):
            return 0.0, 0.0
        return beta, beta if detected is None else detected

    def _element(self, choice: Choice, undetected: float, detected: float) -> _Element:
        component = self.component_of(choice)
        found = undetected * component.test_coverage
        in_repair = log1p((detected + found) / (component.repair_rate or inf))
        return _Element(found, undetected * (1 - component.test_coverage), in_repair)

    def schedule(self, choice: Choice) -> Schedule:
        interval, n = choice.test_interval or inf, choice.n
        return Schedule(
            block=self.block.name,
            step=interval / n if self.block.staggered else interval,
            order=n - self.k_of(choice) + 1,
            rate=n * self.rates(choice)[0],
        )

    def losses_at(self, choice: Choice, times: Floats) -> Floats:
        """At times that are not those of a test."""
        (undetected, detected), (beta, beta_detected) = self.rates(choice), self.betas(choice)
        unit = self._element(choice, undetected * (1 - beta), detected * (1 - beta_detected))
        shock = self._element(choice, undetected * beta, detected * beta_detected)
        interval, step = choice.test_interval or inf, self.schedule(choice).step
        offsets = np.arange(choice.n, dtype=np.float64) * (step if self.block.staggered else 0.0)
        own = _vote_losses(self.k_of(choice), offsets, interval, *unit, times)
        return own + shock.found * (times % step) + shock.missed * times + shock.in_repair

    def outcome(self, choice: Choice) -> Outcome:
        """Its own mean over time."""
        times, weights = time_grid(self.project, [self.schedule(choice)])
        losses = self.losses_at(choice, times)
        up, down = float(weights @ np.exp(-losses)), float(weights @ -np.expm1(-losses))
        return Outcome(loss_of(up, down))

    def events(self, choice: Choice) -> Events:
        undetected, detected = self.rates(choice)
        found = detected + undetected * self.component_of(choice).test_coverage
        return Events(repairs=choice.n * found, tests=choice.n / (choice.test_interval or inf))

    def trips(self, choice: Choice) -> float:
        """To first order: k units trip within one repair, or a common cause trips them all."""
        component, n, k = self.component_of(choice), choice.n, self.k_of(choice)
        beta = self.block.common_cause if n > 1 else 0.0
        own = (1 - beta) * component.safe_rate
        overlap = min(own / (component.repair_rate or inf), 10 ** (200 / k)) ** (k - 1)
        return float(n * comb(n - 1, k - 1) * own * overlap + beta * component.safe_rate)


@kernel
def _vote_losses(
    k: int,
    offsets: Floats,
    interval: float,
    found: float,
    missed: float,
    in_repair: float,
    times: Floats,
) -> Floats:
    """Of k out of units whose tests are at `offsets`, and at each `interval` after."""
    losses, tally = np.empty(len(times)), np.empty(k + 1)
    for index in range(len(times)):
        time = times[index]
        for working in range(k + 1):
            tally[working] = 0.0
        tally[0] = 1.0
        for offset in offsets:
            since = time if time < offset else (time - offset) % interval
            add_unit(tally, k, np.expm1(found * since + missed * time + in_repair))
        losses[index] = tally_loss(tally, k)
    return losses
