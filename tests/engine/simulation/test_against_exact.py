"""The simulation and the exact values share no formula, so each checks the other."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from ninefold.engine.core.folders import EXAMPLES
from ninefold.engine.project.data import (
    Choice,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Switch,
    Tunable,
    Weibull,
)
from tests.cases import case, one_block, solved, study_of
from tests.simulated import PLANTS, assert_near, plant, simulated

ANY = {"strategies": ("mixed",)}
WAITS = {"strategies": ("standby",)}
CONTINUOUS, ON_DEMAND = Switch("continuous", Decimal("0.7")), Switch("on_demand", Decimal("0.8"))
BLOCKS = {
    "crews": one_block(Exponential(0.4), Choice({"U": 5}, 5, 2), repair=1, k=2),
    "fails while down": one_block(
        Exponential(0.7), Choice({"U": 4}, 4, 1), repair=1, k=3, fail_while_down=True
    ),
    "warm, repaired": one_block(
        Exponential(0.4), Choice({"U": 4}, 2, 1), repair=1, k=2, dormant=0.5, **WAITS
    ),
    "weibull, repaired": one_block(Weibull(3, 2), Choice({"U": 3}, 3, 1), repair=1, k=2),
    "lognormal, common cause": one_block(
        Lognormal(1, 0.5), Choice({"U": 3}, 3, 2), repair=1, common_cause=0.2
    ),
    "fixed availability": one_block(Fixed(Decimal("0.7")), Choice({"U": 4}), repair=1, k=2),
    "gamma, active": one_block(Gamma(2, 1), Choice({"U": 4}), k=3),
    "weibull, common cause": one_block(Weibull(2, 2), Choice({"U": 3}), common_cause=0.3),
    "gamma, common cause": one_block(Gamma(2, 0.5), Choice({"U": 2}), common_cause=0.3),
    "warm, mixed": one_block(
        Exponential(0.6), Choice({"U": 6}, 3), k=2, dormant=0.6, switch=CONTINUOUS, **ANY
    ),
    "warm, on demand": one_block(
        Exponential(1), Choice({"U": 4}, 1), dormant=0.9, switch=ON_DEMAND, common_cause=0.1, **ANY
    ),
    "weibull, cold": one_block(Weibull(0.5, 0.3), Choice({"U": 5}, 2), switch=CONTINUOUS, **ANY),
    "narrow, cold": one_block(Weibull(20, 0.34), Choice({"U": 3}, 1), switch=ON_DEMAND, **ANY),
    "tuned": one_block(
        Tunable((Decimal(0), Decimal(1))), Choice({"U": 3}, 1, p=Decimal("0.4")), **ANY
    ),
}
# The exact model spreads a tested unit's repair over the interval; a real one follows the test.
APPROXIMATE = {"tested-bridge": 0.12}


def assert_agrees(project, precision):
    study = study_of(project)
    estimate = simulated(replace(project, design=study.design))
    assert_near(estimate, study.figures.goal.complement, precision)


@pytest.mark.parametrize("name", BLOCKS)
def test_every_block_model(name):
    assert_agrees(BLOCKS[name], 0.03)


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.rbd")))
def test_every_example(name):
    assert_agrees(solved(case(name)), 0.25)


@pytest.mark.parametrize("name", [name for name in PLANTS if "complement" in PLANTS[name]])
def test_every_plant(name):
    estimate, known = simulated(plant(name)), PLANTS[name]
    room = 4 * estimate.standard_error + APPROXIMATE.get(name, 0) * known["complement"]
    assert abs(estimate.complement - known["complement"]) <= room
    assert estimate.standard_error < 0.15 * known["complement"]
    for value in {"met", "served"} & {*known}:
        assert_near(getattr(estimate, value), 1 - known[value])


def test_the_weakest_block_is_found_without_the_exact_model():
    assert_agrees(solved(case("weakest")), 0.05)
