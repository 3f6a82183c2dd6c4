"""A block under availability with failed starts, a switch-over time, or a stock of spare parts."""

from collections.abc import Iterator
from math import log1p
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models import assumptions, decisions
from ninefold.engine.models.assumptions import Assumption
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.decisions import Decision
from ninefold.engine.models.markov import explore
from ninefold.engine.models.model import Fault, GoodUnits, Outcome
from ninefold.engine.models.options import Request
from ninefold.engine.models.repair_chain import RepairChain
from ninefold.engine.models.repairable import Repairable, in_series_with_shock
from ninefold.engine.models.unit_states import Stock, Units
from ninefold.engine.project.data import Choice, Component
from ninefold.engine.project.problems import Problem, ProjectError

MOST_STATES = 3_000


class Steady(NamedTuple):
    """A chain's steady state. `outages` and `starts` are per unit of time."""

    failed: Floats  # The chance that 0, 1, … units are.
    up: float
    down: float
    outages: float
    starts: float
    busy_crews: float


def with_switch_overs(own: Outcome, starts: float, time: float) -> Outcome:
    """Each start stops the block's clock for `time`, and is an outage."""
    if not time:
        return own
    frequency = (own.frequency + starts) / (1 + starts * time)
    return Outcome(min(own.loss + log1p(starts * time), DEAD), frequency)


class Standby(Repairable):
    @property
    def switch_time(self) -> float:
        return self.block.switch.time if self.block.switch else 0.0

    def settings(self, name: str, n: int) -> list[Decision]:
        found = super().settings(name, n)
        if self.block.spares is not None:
            found.append(decisions.spares(self.block.spares))
        return found

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        for component in self.candidates:
            if self.block.spares is not None and component.lead_time is None:
                cause = f'is needed for the spare parts of block "{self.block.name}"'
                yield Problem("component", component.name, "lead_time", cause)

    def obstacle(self) -> Fault | None:
        fault = super().obstacle()
        if fault is None and self.block.spares is not None:
            return self.needs_constant_rates("spares", "spare parts")
        return fault

    def reads(self, component: Component) -> set[str]:
        stocked = set() if self.block.spares is None else {"lead_time", "spare_use"}
        started = {"start_failure"} if self.block.may_wait else set()
        return super().reads(component) | stocked | started

    def assumptions(self, choice: Choice) -> Iterator[Assumption]:
        yield from super().assumptions(choice)
        if self.waits(choice) and self.component_of(choice).start_failure:
            yield assumptions.INDEPENDENT_STARTS
        if self.waits(choice) and self.switch_time:
            yield assumptions.SWITCH_OVER
        if choice.spares is not None:
            yield assumptions.OWN_STOCK

    def require_tractable(self, states: int) -> None:
        if states > MOST_STATES:
            key = "units" if self.block.spares is None else "spares"
            cause = f"its chain passes the limit of {MOST_STATES:,} states: lower the highest n"
            raise ProjectError(self.fault(key, cause + (key == "spares") * " or stock"))

    def steady(self, choice: Choice) -> Steady:
        units = self.units(choice)
        self.require_tractable(units.count_of_states(units.most_failed))
        return self.context.remembered(units, lambda: self._solve(units))

    def _solve(self, units: Units) -> Steady:
        chain = explore({Stock(0, 0): 1.0}, units.moves, order=tuple)
        chances, is_up = chain.steady_state(self.context.control), chain.where(units.is_up)
        flows, (sources, targets, _) = chain.flows(chances), chain.moves
        failed = [state.failed for state in chain.states]
        return Steady(
            failed=np.bincount(failed, chances, units.most_failed + 1).astype(np.float64),
            up=float(chances[is_up].sum()),
            down=float(chances[~is_up].sum()),
            outages=float(flows[is_up[sources] & ~is_up[targets]].sum()),
            starts=float(flows[chain.marked].sum()),
            busy_crews=float(chances @ [units.in_repair(state) for state in chain.states]),
        )

    def outcome(self, choice: Choice) -> Outcome:
        steady = self.steady(choice)
        own = Outcome(loss_of(steady.up, steady.down), steady.outages)
        own = with_switch_overs(own, steady.starts, self.switch_time)
        return in_series_with_shock(own, self.shock(choice), self.cycle(choice).repair_rate)

    def failed_units(self, choice: Choice) -> Floats:
        return self.steady(choice).failed

    def busy_crews(self, choice: Choice) -> float:
        return self.steady(choice).busy_crews

    def good_units(self, choice: Choice) -> GoodUnits:
        chances, shock = super().good_units(choice)
        return GoodUnits(chances, shock + log1p(self.steady(choice).starts * self.switch_time))

    def chain(self, choice: Choice) -> RepairChain | str:
        starts_matter = self.switch_time or self.component_of(choice).start_failure
        if choice.spares is None and not (starts_matter and self.waits(choice)):
            return super().chain(choice)
        return "it has failed starts, a switch-over time or spare parts"

    def sources(self, request: Request) -> None:
        return None
