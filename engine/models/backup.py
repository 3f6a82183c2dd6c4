"""A block that waits for an unlike one. The two fail together, and are valued as a pair."""

from collections.abc import Iterator
from math import exp, expm1
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD, Chance
from ninefold.engine.models import assumptions
from ninefold.engine.models.assumptions import Assumption
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.decisions import Count
from ninefold.engine.models.lives import is_bare_chance
from ninefold.engine.models.markov import explore
from ninefold.engine.models.mission import Mission
from ninefold.engine.models.model import Curve, Events, Fault, Model, Outcome
from ninefold.engine.models.options import Request
from ninefold.engine.models.repair_chain import RepairChain
from ninefold.engine.models.repairable import Repairable
from ninefold.engine.models.standby import Standby, with_switch_overs
from ninefold.engine.models.unit_states import Stock, Units
from ninefold.engine.project.data import Choice, Component
from ninefold.engine.project.problems import Problem, ProjectError

# The integral's mesh reaches to within e^-sinh(this) of both ends of the time: about 1e-32.
_REACH = 5.0
_FIRST_STEPS, _MOST_DOUBLINGS = 32, 9
# Romberg's estimates gain many digits with each doubling, so agreement to this leaves far less.
_AGREEMENT = 1e-7

PairState = tuple[Stock, Stock]


class Backup(Model):
    """`duty` is set once all the plant's models are made."""

    duty: Model

    def pair(self, duty: Choice, own: Choice) -> tuple[Outcome, Events]:
        """The outcome of the two together, and the events on the backup's units."""
        raise NotImplementedError

    def waits(self, choice: Choice) -> bool:
        return True

    def pair_obstacle(self) -> Fault | None:
        if self.has_capacity or self.duty.has_capacity:
            return "backs_up", "there is no exact model of a backup with capacities"
        return None

    def sources(self, request: Request) -> None:
        return None


def when_needed(duty: Outcome, pair: Outcome) -> tuple[Outcome, Outcome]:
    """Outcomes of two independent blocks that, side by side, would have the pair's.

    The second is the backup's, given that the duty block is down. Switch-overs that outlast the
    duty block's outages make the pair the worse, and the duty block then stands for it.
    """
    duty_down, pair_down = -expm1(-duty.loss), -expm1(-pair.loss)
    if pair_down >= duty_down:
        return pair, Outcome(DEAD if duty_down else 0.0, 0.0)
    down = pair_down / duty_down
    loss = loss_of(
        (exp(-pair.loss) - exp(-duty.loss)) / duty_down if down > 0.5 else 1 - down, down
    )
    return duty, Outcome(loss, (pair.frequency - down * duty.frequency) / duty_down)


class _SteadyPair(NamedTuple):
    duty_up: float
    backup_runs: float
    both_down: float
    outages: float
    duty_outages: float
    starts: float
    busy_crews: float


def pair_moves(
    duty: Units, backup: Units, state: PairState
) -> Iterator[tuple[PairState, float, bool]]:
    """A move is marked where a unit of the backup is started successfully."""
    first, second = state
    is_needed = not duty.is_up(first)
    for target, rate, _ in duty.moves(first):
        if is_needed or duty.is_up(target):
            yield (target, second), rate, False
        else:
            for started, chance, has_started in backup.take_over(second):
                yield (target, started), rate * chance, has_started
    for target, rate, has_started in (backup.moves if is_needed else backup.waiting_moves)(second):
        yield (first, target), rate, has_started


class RepairedBackup(Backup, Standby):
    """Under availability: one chain for the two blocks."""

    def most_useful(self, decision: Count, n: int) -> int:
        if decision.key == "crews":  # Units that start together can all fail together.
            return max(decision.span[0], min(n, decision.highest))
        return super().most_useful(decision, n)

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if not isinstance(self.duty, Repairable):
            yield self.fault("backs_up", "a block with proof tests cannot have a backup")
        elif any(is_bare_chance(component.life) for component in self.duty.candidates):
            yield self.fault("backs_up", "its duty block needs rates, but has only a fixed p")

    def obstacle(self) -> Fault | None:
        duty, switch = self.duty.block, self.block.switch
        for what, is_present in (
            ("a crew pool", self.block.pool or duty.pool),
            ("a common cause in its duty block", duty.common_cause and duty.may_be_redundant),
            (
                "a switch-over time in its duty block",
                duty.may_wait and duty.switch and duty.switch.time,
            ),
            ("an imperfect switch", switch and switch.p < 1),
        ):
            if is_present:
                return "backs_up", f"there is no exact model of a backup with {what}"
        fault = self.pair_obstacle() or super().obstacle()
        for model in (self, self.duty):
            if fault is None and isinstance(model, Repairable):
                fault = model.needs_constant_rates("backs_up", "a backup")
        return fault

    def reads(self, component: Component) -> set[str]:
        return super().reads(component) | {"start_failure"}

    def assumptions(self, choice: Choice) -> Iterator[Assumption]:
        yield assumptions.BACKUP
        yield from super().assumptions(choice)

    def chain(self, choice: Choice) -> RepairChain | str:
        return "it is a backup"

    def pair(self, duty: Choice, own: Choice) -> tuple[Outcome, Events]:
        assert isinstance(self.duty, Repairable)
        first, second = self.duty.units(duty), self.units(own)
        states = first.count_of_states(first.most_failed) * second.count_of_states(second.n)
        self.require_tractable(states)
        steady = self.context.remembered((first, second), lambda: self._solve_pair(first, second))
        # While the common cause holds the backup down, the pair is as good as the duty block.
        shock = Chance(self.shock(own))
        down = steady.both_down + steady.backup_runs * shock.complement
        up = steady.duty_up + steady.backup_runs * shock.value
        outages = shock.value * steady.outages + shock.complement * steady.duty_outages
        outages += steady.backup_runs * shock.complement * second.repair_rate
        outcome = Outcome(loss_of(up, down), outages)
        events = self.events_at(own, steady.busy_crews * second.repair_rate)
        return with_switch_overs(outcome, steady.starts, self.switch_time), events

    def _solve_pair(self, duty: Units, backup: Units) -> _SteadyPair:
        chain = explore(
            {(Stock(0, 0), Stock(0, 0)): 1.0},
            lambda state: pair_moves(duty, backup, state),
            order=lambda state: (*state[1], *state[0]),
        )
        chances = chain.steady_state(self.context.control)
        duty_up = chain.where(lambda state: duty.is_up(state[0]))
        is_up = duty_up | chain.where(lambda state: backup.is_up(state[1]))
        flows, (sources, targets, _) = chain.flows(chances), chain.moves
        return _SteadyPair(
            duty_up=float(chances[duty_up].sum()),
            backup_runs=float(chances[is_up & ~duty_up].sum()),
            both_down=float(chances[~is_up].sum()),
            outages=float(flows[is_up[sources] & ~is_up[targets]].sum()),
            duty_outages=float(flows[duty_up[sources] & ~duty_up[targets]].sum()),
            starts=float(flows[chain.marked].sum()),
            busy_crews=float(chances @ [backup.in_repair(state[1]) for state in chain.states]),
        )


class ColdBackup(Backup, Mission):
    """Under reliability: the backup's life begins where the duty block's ends."""

    def obstacle(self) -> Fault | None:
        if self.block.dormant:
            return "dormant", "there is no exact model of reliability for a backup that is not cold"
        return self.pair_obstacle() or super().obstacle()

    def assumptions(self, choice: Choice) -> Iterator[Assumption]:
        yield assumptions.BACKUP
        yield from super().assumptions(choice)

    def pair(self, duty: Choice, own: Choice) -> tuple[Outcome, Events]:
        end = np.array([self.project.mission_time])
        return Outcome(float(self.pair_losses(duty, own)(end)[0])), Events()

    def pair_losses(self, duty: Choice, own: Choice) -> Curve:
        first, second = self.duty.mission_losses(duty), self.mission_losses(own)
        return lambda times: np.array([self._in_turn(first, second, time) for time in times])

    def _in_turn(self, first: Curve, second: Curve, time: float) -> float:
        """∫ F₂(time − u) dF₁(u) by Romberg's method in v, where u/time = logistic(sinh v).

        That crowds the points at both ends, where a density may be infinite.
        """
        estimates: list[Floats] = []
        for doubling in range(_MOST_DOUBLINGS + 1):
            self.context.control.check()
            logits = np.sinh(np.linspace(-_REACH, _REACH, (_FIRST_STEPS << doubling) + 1))
            times = np.maximum(time / (1 + np.exp(-logits)), 1e-300)
            duty, backup = first(times), second(times)[::-1]
            steps = np.exp(-duty[:-1]) * -np.expm1(np.minimum(duty[:-1] - duty[1:], 0.0))
            fates = np.array([np.exp(-backup), -np.expm1(-backup)])
            sums = (fates[:, :-1] + fates[:, 1:]) @ steps / 2 - np.expm1(-duty[0]) * fates[:, 0]
            sums[0] += exp(-duty[-1])
            row = [sums]
            for order, earlier in enumerate(estimates[:4], 1):
                row.append(row[-1] + (row[-1] - earlier) / (4**order - 1))
            if estimates and (abs(row[-1] - estimates[-1]) <= _AGREEMENT * row[-1] + 1e-300).all():
                return loss_of(*np.maximum(row[-1], 0.0))
            estimates = row
        if sums[0] < _AGREEMENT:  # It has surely failed, and the digits of the rest don't count.
            return loss_of(*sums)
        cause = "the lives of the two blocks are too narrow to integrate to six digits"
        raise ProjectError(self.fault("backs_up", cause))
