"""A block under availability whose chain is a birth–death one: the model of most blocks.

It covers active and standby units, a common cause, load sharing, services and a fixed p.
"""

from collections.abc import Iterator
from math import exp, expm1, inf, log1p

import numpy as np

from ninefold.engine.core.chance import DEAD
from ninefold.engine.models import assumptions, birth_death, decisions
from ninefold.engine.models.assumptions import Assumption
from ninefold.engine.models.decisions import Decision
from ninefold.engine.models.independent import (
    good_independent_units,
    independent_loss,
    obstacle_to_mixing,
)
from ninefold.engine.models.lives import has_memory, is_bare_chance
from ninefold.engine.models.model import Events, Fault, GoodUnits, Model, Outcome
from ninefold.engine.models.options import Request, Source
from ninefold.engine.models.repair_chain import RepairChain
from ninefold.engine.models.services import Cycle, cycle_of
from ninefold.engine.models.sources import active_sources, waiting_span
from ninefold.engine.models.unit_states import Units
from ninefold.engine.project.data import Choice, Component
from ninefold.engine.project.problems import Problem


def in_series_with_shock(own: Outcome, shock: float, repair_rate: float) -> Outcome:
    """`shock` is the common cause's loss. The block comes up when one does, the other being up."""
    if not shock:
        return own
    frequency = own.frequency * exp(-shock) - expm1(-shock) * exp(-own.loss) * repair_rate
    return Outcome(min(own.loss + shock, DEAD), frequency)


class Repairable(Model):
    def has_crews(self, name: str) -> bool:
        return not is_bare_chance(self.context.catalogue[name].life)

    def settings(self, name: str, n: int) -> list[Decision]:
        found = super().settings(name, n)
        if self.block.service_ages:
            found.append(decisions.service_age(self.block.service_ages))
        return found

    def problems(self) -> Iterator[Problem]:
        for component in self.candidates:
            name = component.name
            if is_bare_chance(component.life):
                for key in ("pool", "spares", "service_ages", "load_exponent", "backs_up"):
                    if getattr(self.block, key):
                        yield self.fault(key, f'it needs rates, but "{name}" has only a fixed p')
                continue
            if component.life is not None and component.repair_rate is None:
                cause = "a repair rate or MTTR is needed to compute availability"
                yield Problem("component", name, "repair_rate", cause)
            if component.service_time is None and any(self.block.service_ages):
                cause = f'is needed for the services of block "{self.block.name}"'
                yield Problem("component", name, "service_time", cause)

    def obstacle(self) -> Fault | None:
        block, candidates = self.block, self.candidates
        if block.mix_types:
            is_repaired = not all(is_bare_chance(each.life) for each in candidates)
            if fault := obstacle_to_mixing(self, is_repaired=is_repaired, shares_load=False):
                return fault
        if block.common_cause and any(is_bare_chance(each.life) for each in candidates):
            return "common_cause", "there is no exact model of availability with β and a fixed p"
        if any(block.service_ages) and (block.may_wait or block.common_cause):
            what = "waiting units" if block.may_wait else "a common cause"
            return "service_ages", f"there is no exact model of services with {what}"
        if block.may_wait:
            if "mixed" in block.strategies:
                cause = "there is no exact model of availability for the mixed strategy"
                return "strategies", cause
            if block.switch and block.switch.p < 1:
                return "switch", "there is no exact model of availability with an imperfect switch"
            return self.needs_constant_rates("strategies", "standby")
        if block.load_exponent and block.may_be_redundant:
            return self.needs_constant_rates("load_exponent", "load sharing")
        return None

    def needs_constant_rates(self, key: str, what: str) -> Fault | None:
        for component in self.candidates:
            if has_memory(component.life) or is_bare_chance(component.life):
                whose = f'"{component.name}", whose life is not exponential'
                return key, f"there is no exact model of availability for {what} of {whose}"
        if any(self.block.service_ages):
            return "service_ages", f"there is no exact model of services with {what}"
        return None

    def unused(self) -> Iterator[Fault]:
        if self.project.measure == "pfd":
            yield "test_intervals", f"THIS BLOCK HAS NO PROOF TESTS. {assumptions.UNTESTED.text}"

    def reads(self, component: Component) -> set[str]:
        if is_bare_chance(component.life):
            return set()
        serviced = {"service_time", "service_cost"} if any(self.block.service_ages) else set()
        return {"repair_rate", "repair_cost"} | serviced

    def assumptions(self, choice: Choice) -> Iterator[Assumption]:
        if self.project.measure == "pfd":
            yield assumptions.UNTESTED
        if self.waits(choice) and self.block.dormant:
            yield assumptions.SEEN_WHILE_WAITING
        if self.block.load_exponent and (choice.active or 0) > self.block.k:
            yield assumptions.LOAD_SHARING
        if choice.serviced_at is not None:
            yield assumptions.SERVICE_STOPS
            if choice.crews is not None and choice.crews < self.units(choice).most_failed:
                yield assumptions.SHARED_TIME

    def split_odds(self, name: str, odds: float, is_redundant: bool) -> tuple[float, float]:
        if not (is_redundant and (beta := self.block.common_cause)):
            return odds, 0.0
        return (odds, DEAD) if odds == inf else (odds * (1 - beta), log1p(beta * odds))

    def cycle(self, choice: Choice) -> Cycle:
        return cycle_of(self.component_of(choice), choice.serviced_at)

    def shock(self, choice: Choice) -> float:
        """The loss of the common cause."""
        name = next(iter(choice.units))
        return self.split_odds(name, self.odds(name), choice.n > self.block.k)[1]

    def units(self, choice: Choice) -> Units:
        block, component, cycle = self.block, self.component_of(choice), self.cycle(choice)
        n = choice.n
        return Units(
            n=n,
            k=block.k,
            full_load=self.needed(component.name),
            running=choice.active or n,
            rate=cycle.rate * (1 - self.common_cause(n)),
            dormant=block.dormant,
            load_exponent=block.load_exponent,
            fail_while_down=block.fail_while_down,
            start_failure=component.start_failure,
            crews=choice.crews or n,
            repair_rate=cycle.repair_rate,
            spares=choice.spares,
            lead_time=component.lead_time or 1.0,
        )

    def steady_chain(self, choice: Choice) -> RepairChain:
        """It has the block's steady state, whatever the life."""
        return self._chain_of(self.units(choice), choice)

    def _chain_of(self, units: Units, choice: Choice) -> RepairChain:
        beta = self.common_cause(units.n)
        return RepairChain.of(units, beta and beta * self.cycle(choice).rate)

    def timed_units(self, choice: Choice) -> Units | str:
        life = self.component_of(choice).life
        if is_bare_chance(life) or has_memory(life):
            return "it needs exponential lives"
        if choice.serviced_at is not None:
            return "it is serviced at a fixed age"
        return self.units(choice)

    def chain(self, choice: Choice) -> RepairChain | str:
        units = self.timed_units(choice)
        return units if isinstance(units, str) else self._chain_of(units, choice)

    def outcome(self, choice: Choice) -> Outcome:
        block, component = self.block, self.component_of(choice)
        if is_bare_chance(component.life):
            return Outcome(independent_loss(self, choice))
        if block.load_exponent or block.service_ages:
            chain = self.steady_chain(choice)
            return in_series_with_shock(chain.outcome(), self.shock(choice), chain.repair_rate)
        n, repair_rate = choice.n, component.repair_rate or 1.0
        odds, shock = self.split_odds(component.name, self.odds(component.name), n > block.k)
        dormant = 1.0 if choice.active == n else float(block.dormant)
        loss, repairs = birth_death.loss_and_repairs(
            odds, block.k, dormant, block.fail_while_down, n, choice.crews or n
        )
        return in_series_with_shock(Outcome(loss, repairs * repair_rate), shock, repair_rate)

    def failed_units(self, choice: Choice) -> np.ndarray:
        """The steady chance that 0, 1, … units are out, the common cause aside."""
        return self.steady_chain(choice).states()

    def busy_crews(self, choice: Choice) -> float:
        """The mean number at work."""
        return self.steady_chain(choice).busy_crews()

    def events(self, choice: Choice) -> Events:
        if is_bare_chance(self.component_of(choice).life):
            return Events()
        return self.events_at(choice, self.busy_crews(choice) * self.cycle(choice).repair_rate)

    def events_at(self, choice: Choice, outings: float) -> Events:
        cycle = self.cycle(choice)
        return Events(outings * cycle.repair_share, outings * cycle.service_share)

    def good_units(self, choice: Choice) -> GoodUnits:
        component = self.component_of(choice)
        if is_bare_chance(component.life):
            return good_independent_units(self, choice)
        return GoodUnits({component.name: self.failed_units(choice)[::-1]}, self.shock(choice))

    def sources(self, request: Request) -> list[Source] | None:
        block = self.block
        if block.load_exponent or block.service_ages:
            return None
        if request.columns.economics and self.has_event_costs:
            return None
        found = active_sources(self, request)
        if block.may_wait:
            span = waiting_span(block)
            request.families.add(self, request.owner, self.candidates, span, waits=True)
        return found
