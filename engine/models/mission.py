"""A block under reliability: the chance that it gets through the mission."""

from collections.abc import Hashable, Iterator
from math import expm1, inf, log1p

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models import assumptions
from ninefold.engine.models.assumptions import Assumption
from ninefold.engine.models.independent import (
    good_independent_units,
    independent_loss,
    obstacle_to_mixing,
)
from ninefold.engine.models.lives import (
    down_odds_at,
    has_memory,
    hazards_at,
    is_bare_chance,
    odds_against,
)
from ninefold.engine.models.mission_chain import chain_losses, count_of_states
from ninefold.engine.models.mixing import mixed_losses
from ninefold.engine.models.model import Curve, Fault, GoodUnits, Model, Outcome
from ninefold.engine.models.options import Request, Source
from ninefold.engine.models.renewal import NotConverged, cold_curve, cold_losses
from ninefold.engine.models.sources import active_sources, waiting_sources
from ninefold.engine.models.unit_states import Units
from ninefold.engine.models.waiting_units import standby_losses, switching_of
from ninefold.engine.project.data import Choice, Component, Exponential
from ninefold.engine.project.problems import ProjectError

MOST_STANDBY_STATES = 250_000
MOST_WAITING, MOST_WAITING_WITH_MEMORY = 5_000, 300
MOST_CHAIN_STATES = 400
# Beyond this, e to the power of a hazard is no longer held in a number.
_LARGEST_EXPONENT = 700.0


class Mission(Model):
    def has_crews(self, name: str) -> bool:
        component = self.context.catalogue[name]
        is_repaired = self.project.repair_during_mission and component.repair_rate is not None
        return is_repaired and not is_bare_chance(component.life)

    def _needs_chain(self, component: Component, may_wait: bool, is_redundant: bool) -> bool:
        """Whether more happens than that units fail at their own rates, and are replaced."""
        if may_wait and component.start_failure:
            return True
        return is_redundant and bool(self.block.load_exponent or self.has_crews(component.name))

    def obstacle(self) -> Fault | None:
        block, candidates = self.block, self.candidates
        if block.mix_types:
            is_repaired = any(self.has_crews(each.name) for each in candidates)
            shares_load = block.load_exponent > 0
            if fault := obstacle_to_mixing(self, is_repaired=is_repaired, shares_load=shares_load):
                return fault
        if not (block.may_wait or block.load_exponent or self.project.repair_during_mission):
            return None
        for component in candidates:
            if fault := self._obstacle_of(component):
                return fault
        return None

    def _obstacle_of(self, component: Component) -> Fault | None:
        block, is_repaired = self.block, self.has_crews(component.name)
        needs_chain = self._needs_chain(component, block.may_wait, block.may_be_redundant)
        key = "strategies" if block.may_wait else "crews" if is_repaired else "load_exponent"
        what = {"strategies": "standby", "crews": "repair", "load_exponent": "load sharing"}[key]
        opening = f'there is no exact model of reliability for {what} of "{component.name}"'
        if self.has_capacity and (needs_chain or block.may_wait):
            return key, f"{opening}, which has a capacity"
        if is_repaired and block.may_wait and "mixed" in block.strategies:
            return key, f"{opening} with the mixed strategy and repair"
        if not has_memory(component.life):
            return None
        if needs_chain:
            return key, f"{opening}, whose life is not exponential"
        if block.may_wait and (block.dormant or block.k > 1 or block.common_cause):
            proviso = "with k above 1, warm spares or a common cause"
            return key, f"{opening}, whose life is not exponential, {proviso}"
        return None

    def unused(self) -> Iterator[Fault]:
        block = self.block
        for key in ("spares", "service_ages", "fail_while_down"):
            if getattr(block, key):
                yield key, "has no effect under reliability"
        if block.switch and block.switch.time:
            yield "switch time", "has no effect under reliability"

    def reads(self, component: Component) -> set[str]:
        return {"start_failure"} | ({"repair_rate"} if self.has_crews(component.name) else set())

    def assumptions(self, choice: Choice) -> Iterator[Assumption]:
        if choice.n > 1 and self.component_of(choice).start_failure:
            yield assumptions.INDEPENDENT_STARTS
        if self.block.load_exponent and (choice.active or 0) > self.block.k:
            yield assumptions.LOAD_SHARING
        if choice.crews:
            yield assumptions.REPAIR_IN_MISSION
            if choice.active != choice.n and self.block.dormant:
                yield assumptions.SEEN_WHILE_WAITING

    def hazard(self, name: str, odds: float) -> float:
        """Over the mission. Where the odds have overflowed, the component's own."""
        life = self.context.catalogue[name].life
        if odds == inf and isinstance(life, Exponential):
            return life.rate * (self.project.mission_time or 0.0)
        return log1p(odds)

    def split_odds(self, name: str, odds: float, is_redundant: bool) -> tuple[float, float]:
        shock = 0.0
        if is_redundant and (beta := self.block.common_cause):
            if (hazard := self.hazard(name, odds)) == inf:
                return odds, DEAD
            own, shock = (1 - beta) * hazard, beta * hazard
            odds = expm1(own) if own < _LARGEST_EXPONENT else inf
        if failure := self.context.catalogue[name].start_failure:
            odds = (odds + failure) / (1 - failure) if failure < 1 else inf
        return odds, shock

    def waiting_losses(self, name: str, odds: float, extra: int, waiting: int) -> Floats:
        """The loss with k + i units running and j waiting, at [i, j], for a unit of these odds.

        It covers at least i ≤ `extra` and j ≤ `waiting`, with j above 0.
        """
        block, control = self.block, self.context.control
        life, switch = self.context.catalogue[name].life, switching_of(block.switch)
        assert life is not None
        self._require_tractable(extra, waiting, has_memory(life))
        if not has_memory(life):
            if (hazard := self.hazard(name, odds)) == inf:
                return np.full((extra + 1, waiting + 1), DEAD)
            shock, flag = block.common_cause * hazard, control.flag
            own = (1 - block.common_cause) * hazard
            losses = standby_losses(own, block.k, block.dormant, switch, extra, waiting, flag)
            control.check()
            return np.minimum(losses + shock, DEAD)
        known: Floats | None = self.context.known.get((life, switch))
        if known is None or known.shape[0] <= extra or known.shape[1] <= waiting:
            time = self.project.mission_time or 0.0
            try:
                known = cold_losses(life, switch, time, extra, waiting, control)
            except NotConverged:
                cause = (
                    f'the life of "{name}" is too narrow or too wide to integrate to six digits '
                    f"with {waiting} spares: lower the highest n, or keep the units active"
                )
                raise ProjectError(self.fault("strategies", cause)) from None
            self.context.known[life, switch] = known
        return known

    def _require_tractable(self, extra: int, waiting: int, by_quadrature: bool) -> None:
        most = MOST_WAITING_WITH_MEMORY if by_quadrature else MOST_WAITING
        if waiting > most:
            self._refuse(f"{most:,} waiting units")
        if (extra + 1) * (waiting + 1) > MOST_STANDBY_STATES:
            self._refuse(f"{MOST_STANDBY_STATES:,} states")

    def _refuse(self, limit: str) -> None:
        cause = f"passes the limit of {limit} for standby: lower the highest n"
        raise ProjectError(self.fault("units", cause))

    def outcome(self, choice: Choice) -> Outcome:
        component, n, k = self.component_of(choice), choice.n, self.block.k
        running = choice.active or n
        if self._needs_chain(component, running < n, n > k):
            end = np.array([self.project.mission_time])
            return Outcome(float(self._chain_curve(choice)(end)[0]))
        if running == n:
            return Outcome(independent_loss(self, choice))
        odds = self.odds(component.name) if choice.p is None else odds_against(choice.p)
        state = running - k, n - running
        return Outcome(float(self.waiting_losses(component.name, odds, *state)[state]))

    def good_units(self, choice: Choice) -> GoodUnits:
        return good_independent_units(self, choice)

    def mission_kind(self, choice: Choice) -> Hashable:
        block, catalogue = self.block, self.context.catalogue
        units = tuple(
            (self.life_of(name, choice), catalogue[name].start_failure, count)
            for name, count in choice.units.items()
        )
        if choice.n == block.k:
            return units, block.k
        repair = choice.crews and (choice.crews, self.component_of(choice).repair_rate)
        rates = block.dormant, block.common_cause, block.load_exponent
        return units, block.k, choice.active, repair, rates, switching_of(block.switch)

    def mission_losses(self, choice: Choice) -> Curve:
        """Raises NotConverged."""
        component, n = self.component_of(choice), choice.n
        running = choice.active or n
        if self._needs_chain(component, running < n, n > self.block.k):
            return self._chain_curve(choice)
        return self._active_curve(choice) if running == n else self._waiting_curve(choice)

    def _active_curve(self, choice: Choice) -> Curve:
        time, beta = self.project.mission_time or 0.0, self.common_cause(choice.n)
        lives = [self.life_of(name, choice) for name in choice.units]
        failures = np.array([[self.context.catalogue[name].start_failure] for name in choice.units])
        counts = np.array([*choice.units.values()])

        def curve(times: Floats) -> Floats:
            odds, shocks = (
                np.array([down_odds_at(life, times, time) for life in lives]),
                0.0 * times,
            )
            with np.errstate(over="ignore", divide="ignore"):
                if beta:
                    hazards = np.minimum(hazards_at(lives[0], times, time), 1e300)
                    odds, shocks = np.expm1((1 - beta) * hazards)[None], beta * hazards
                if failures.any():
                    odds = (odds + failures) / (1 - failures)
            return np.minimum(mixed_losses(self.block.k, odds, counts) + shocks, DEAD)

        return curve

    def _waiting_curve(self, choice: Choice) -> Curve:
        block, control, time = self.block, self.context.control, self.project.mission_time or 0.0
        life, switch = self.life_of(next(iter(choice.units)), choice), switching_of(block.switch)
        running = choice.active or choice.n
        extra, waiting = running - block.k, choice.n - running
        self._require_tractable(extra, waiting, has_memory(life))
        if has_memory(life):
            return cold_curve(life, switch, time, running, waiting, control)

        def curve(times: Floats) -> Floats:
            hazards = np.minimum(hazards_at(life, times, time), 1e300)
            losses = block.common_cause * hazards
            for index, hazard in enumerate((hazards - losses).tolist()):
                decay = min(switch.decay * float(times[index]) / time, 1e300)
                given = block.k, block.dormant, switch._replace(decay=decay), extra, waiting
                losses[index] += standby_losses(hazard, *given, control.flag)[-1, -1]
            control.check()
            return np.minimum(losses, DEAD)

        return curve

    def _chain_curve(self, choice: Choice) -> Curve:
        block, component, time = self.block, self.component_of(choice), self.project.mission_time
        assert time is not None
        life, beta = self.life_of(component.name, choice), self.common_cause(choice.n)
        rate = min(float(hazards_at(life, np.ones(1), time)[0]), 1e100 / time)
        units = Units(
            n=choice.n,
            k=block.k,
            full_load=block.k,
            running=choice.active or choice.n,
            rate=rate * (1 - beta),
            dormant=block.dormant,
            load_exponent=block.load_exponent,
            fail_while_down=False,
            start_failure=component.start_failure,
            crews=choice.crews or 0,
            repair_rate=component.repair_rate or 0.0,
        )
        switch = switching_of(block.switch)
        if count_of_states(units, switch) > MOST_CHAIN_STATES:
            cause = f"its chain passes the limit of {MOST_CHAIN_STATES} states: lower the highest n"
            raise ProjectError(self.fault("units", cause))
        own = chain_losses(units, switch._replace(decay=switch.decay / time), self.context.control)
        return lambda times: np.minimum(own(times) + beta * rate * times, DEAD)

    def sources(self, request: Request) -> list[Source] | None:
        block = self.block
        may_wait, is_redundant = block.may_wait, block.may_be_redundant
        for component in self.candidates:
            if self._needs_chain(component, may_wait, is_redundant) or self.has_crews(
                component.name
            ):
                return None
        found = active_sources(self, request)
        return found + waiting_sources(self, request, self.waiting_losses) if may_wait else found
