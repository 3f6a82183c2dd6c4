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
from ninefold.engine.simulation import simulate as module
from tests.cases import case, one_block, solved, study_of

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


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr(module, "_STRETCHES_A_SECOND", 0.5)


def assert_agrees(project):
    study = study_of(project)
    estimate = module.simulate(study, seed=1, seconds=60)
    assert abs(estimate.complement - study.figures.goal.complement) <= 4 * estimate.standard_error
    assert estimate.interval[0] < estimate.complement < estimate.interval[1]
    return estimate


@pytest.mark.parametrize("name", BLOCKS)
def test_every_block_model(name):
    estimate = assert_agrees(BLOCKS[name])
    assert estimate.standard_error < 0.02 * estimate.complement


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.rbd")))
def test_every_example(name):
    assert_agrees(solved(case(name)))


def test_a_seed_repeats_its_run():
    first, again, other = (
        module.simulate(study_of(BLOCKS["crews"]), seed, 60) for seed in (5, 5, 6)
    )
    assert first == again != other


@pytest.mark.parametrize("measure", ["availability", "reliability"])
def test_rare_failures_are_said_to_be_so(measure):
    project = replace(one_block(Exponential(1e-6), Choice({"U": 4}), repair=1), measure=measure)
    estimate = module.simulate(study_of(project), seconds=30)
    assert estimate.complement is None
    assert "too rare" in estimate.message
