"""What has no exact model, against chains and integrals that are written out here."""

from decimal import Decimal
from math import exp

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.integrate import quad
from scipy.linalg import expm

from ninefold.engine.project.data import (
    Block,
    Choice,
    Component,
    CrewPool,
    Demand,
    Exponential,
    Fixed,
    Gamma,
    Project,
    Switch,
    Weibull,
)
from tests.cases import BRIDGE, alike, one_block
from tests.generated import series
from tests.simulated import assert_near, plant, simulated, steady_mean

WAITS = {"strategies": ("standby",)}
LAMBDAS, MUS = (0.05, 0.2), (0.25, 4.0)
UNLIKE = tuple(Component(name, Exponential(LAMBDAS[i]), MUS[i]) for i, name in enumerate("AB"))


def test_the_mixed_strategy_switches_only_when_it_must():
    def moves(state):
        running, waiting = state
        if running:
            yield 0.4 * running, (1, waiting - 1) if state == (1, 1) else (running - 1, waiting)
        if running + waiting < 3:
            yield 1, (running + 1, waiting) if running < 2 else (running, waiting + 1)

    project = one_block(Exponential(0.4), Choice({"U": 3}, 2, 1), repair=1, strategies=("mixed",))
    assert_near(simulated(project), steady_mean((2, 1), moves, lambda state: not state[0]), 0.02)


@pytest.mark.parametrize("mode", ["on_demand", "continuous"])
def test_a_switch_that_misses_is_put_right_with_the_next_repair(mode):
    miss, wear = (0.2, 0) if mode == "on_demand" else (0, -np.log(0.8) / 2)

    def moves(state):
        failed, is_broken, is_stuck = state
        if not is_broken and wear:
            yield wear, (failed, True, is_stuck)
        if failed == 0:
            chance = 1 if is_broken else miss
            yield 0.3 * chance, (1, is_broken, True)
            yield 0.3 * (1 - chance), (1, is_broken, False)
        elif failed == 1 and not is_stuck:
            yield 0.3, (2, is_broken, False)
        if failed:
            yield 1, (failed - 1, is_broken and not is_stuck, False)

    switch = Switch(mode, Decimal("0.8"))
    choice = Choice({"U": 2}, 1, 1)
    project = one_block(Exponential(0.3), choice, repair=1, time=2.0, switch=switch, **WAITS)
    exact = steady_mean((0, False, False), moves, lambda state: state[0] == 2 or state[2])
    assert_near(simulated(project), exact, 0.02)


@pytest.mark.parametrize("scale", [2.0, 500.0])
def test_cold_standby_of_a_life_in_two_stages(scale):
    def moves(state):
        failed, stage = state
        if failed < 2:
            yield 1 / scale, (failed + stage, 1 - stage)
        if failed:
            yield 1, (failed - 1, stage)

    project = one_block(Gamma(2, scale), Choice({"U": 2}, 1, 1), repair=1, **WAITS)
    assert_near(simulated(project), steady_mean((0, 0), moves, lambda state: state[0] == 2), 0.05)


def queue_moves(first_come):
    def moves(queue):
        for unit in {0, 1} - {*queue}:
            yield LAMBDAS[unit], (*queue, unit)
        served = queue[:1] if first_come else queue
        for unit in served:
            yield MUS[unit] / len(served), tuple(other for other in queue if other != unit)

    return moves


@pytest.mark.parametrize("first_come", [False, True])
def test_mixed_types_with_one_crew(first_come):
    project = Project(
        measure="availability",
        components=UNLIKE,
        blocks=(Block("Pair", ("A", "B"), mix_types=True),),
        links=tuple(series(["Pair"])),
        design={"Pair": Choice({"A": 1, "B": 1}, 2, 1)},
    )
    exact = steady_mean((), queue_moves(first_come), lambda queue: len(queue) == 2)
    assert_near(simulated(project, first_come=first_come), exact, 0.03)


@pytest.mark.parametrize("first_come", [False, True])
def test_each_block_of_a_pool_has_its_own_estimate(first_come):
    project = Project(
        measure="availability",
        components=UNLIKE,
        crew_pools=(CrewPool("Fitters"),),
        blocks=tuple(Block(name, (name,), pool="Fitters") for name in "AB"),
        links=tuple(series("AB")),
        design={name: Choice({name: 1}, 1) for name in "AB"},
    )
    estimate, moves = simulated(project, first_come=first_come), queue_moves(first_come)
    assert_near(estimate, steady_mean((), moves, bool), 0.02)
    assert_near(estimate.blocks["A",], steady_mean((), moves, lambda queue: 0 in queue), 0.03)
    assert_near(estimate.blocks["B",], steady_mean((), moves, lambda queue: 1 in queue), 0.03)


def test_a_block_in_an_assembly_is_estimated_for_one_copy():
    project = plant("trains")
    (pump,) = [component for component in project.components if component.name == "Pump"]
    odds = pump.life.rate / pump.repair_rate
    exact = 2 * odds**2 / (1 + 2 * odds + 2 * odds**2)
    assert_near(simulated(project).blocks["Trains", "Pump"], exact)


def test_a_warm_spare_starts_at_the_age_that_it_has_reached():
    def survival(age):
        return exp(-((age / 30) ** 3))

    def fails_too(u):
        return 3 * u**2 / 30**3 * survival(u) * (1 - survival(0.5 * u + 1 - u))

    project = one_block(Weibull(3, 30), Choice({"U": 2}, 1), dormant=0.5, **WAITS)
    assert_near(simulated(project), quad(fails_too, 0, 1, epsabs=0)[0])


def test_a_common_cause_of_units_with_a_fixed_availability():
    project = one_block(Fixed(Decimal("0.8")), Choice({"U": 2}), repair=1, common_cause=0.2)
    assert_near(simulated(project), 1 - (1 - (0.2 / 1.2) ** 2) / 1.05, 0.02)


def test_tests_with_real_repairs_and_failures_that_they_miss():
    """A unit is good, failed unseen, failed for good, or in repair."""
    rate, seen, found, repair, interval, tests = 0.02, 0.5, 0.8, 0.5, 10.0, 4
    moves = np.zeros((4, 4))
    moves[0, 1:] = rate * np.array([(1 - seen) * found, (1 - seen) * (1 - found), seen])
    moves[3, 0] = repair
    step = expm((moves - np.diag(moves.sum(1))) * interval / 200)
    state = np.eye(4)[0]
    for _ in range(3):
        downs = []
        for test in range(1, tests + 1):
            for _ in range(200):
                state, before = state @ step, state
                downs.append(1 - (state[0] + before[0]) / 2)
            good, unseen, missed, repaired = state
            state = [good, 0, missed, repaired + unseen]
            if test == tests:
                state = [good + unseen + missed, 0, 0, repaired]
    choice, life = Choice({"U": 2}, 2, test_interval=interval), Exponential(rate)
    unit = Component("U", life, repair, diagnostic_coverage=seen, test_coverage=found)
    project = one_block(life, choice, repair=repair, time=tests * interval)
    project = replace(project, measure="pfd", components=(unit,))
    assert_near(simulated(project), np.mean(np.square(downs)), 0.02)


def test_the_greatest_flow_through_a_bridge():
    sizes = {"a": 70.0, "b": 30.0, "c": 40.0, "d": 80.0, "e": 25.0}
    project = alike(Exponential(0.2), BRIDGE, 1.0)
    project = replace(
        project,
        demand=Demand(((90, 1), (40, 3)), "served"),
        components=tuple(Component(n, Exponential(0.2), 1.0, capacity=sizes[n]) for n in sizes),
        blocks=tuple(Block(name, (name,)) for name in sizes),
        design={name: Choice({name: 1}, 1, 1) for name in sizes},
    )
    unmet = unserved = 0.0
    for ups in np.ndindex(*[2] * 5):
        a, b, c, d, e = np.multiply(ups, [*sizes.values()])
        flow = min(a + c, b + d, a + e + d, c + e + b)
        chance = (5 / 6) ** sum(ups) / 6 ** (5 - sum(ups))
        unmet += chance * ((flow < 90) + 3 * int(flow < 40)) / 4
        unserved += chance * (max(90 - flow, 0) + 3 * max(40 - flow, 0)) / 210
    estimate = simulated(project)
    assert_near(estimate, unserved, 0.03)
    assert_near(estimate.met, unmet, 0.03)
