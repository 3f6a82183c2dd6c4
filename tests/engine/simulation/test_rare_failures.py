"""Splitting, and intervals that stay honest."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.project.data import Choice, Exponential, Fixed, Gamma, Lognormal, Weibull
from ninefold.engine.simulation import batches
from ninefold.engine.simulation.estimate import Effort
from ninefold.engine.simulation.simulate import quick_estimate, simulate
from tests.cases import one_block, study_of
from tests.simulated import assert_near, plant, simulated, with_known_value


@pytest.mark.parametrize("name", ["high-nines", "generators", "pool-bridge"])
def test_even_a_quick_estimate_is_within_seven_percent(name):
    project, exact = with_known_value(name)
    estimate = quick_estimate(project, project.design, project.pool_crews)
    assert estimate.method == "splitting"
    assert_near(estimate, exact, 0.07)


def test_intervals_cover_the_exact_value_95_times_in_100():
    """Of 150 honest intervals, 135 to 148 cover it in 99 tries of 100."""
    covered = 0
    for name in "high-nines", "generators", "pool-bridge":
        project, exact = with_known_value(name)
        for seed in range(50):
            estimate = simulated(project, seed=seed, work=80_000)
            assert estimate.method == "splitting"
            covered += estimate.interval[0] <= exact <= estimate.interval[1]
    assert 135 <= covered <= 148


@pytest.mark.parametrize("repair", [None, 1.0])
@pytest.mark.parametrize("life", [Weibull(2, 1000), Gamma(2.5, 200), Lognormal(6, 1.2)])
def test_failures_are_forced_at_the_hazard_of_any_life(life, repair):
    project = one_block(life, Choice({"U": 4}, 4, repair and 1), repair=repair, k=2)
    estimate = simulated(project)
    assert estimate.method == "splitting"
    assert_near(estimate, study_of(project).figures.goal.complement)


def test_rare_failures_to_start():
    project = one_block(Exponential(1e-7), Choice({"U": 3}, 3))
    project = replace(project, components=(replace(project.components[0], start_failure=1e-5),))
    assert_near(simulated(project), 1.01e-5**3)


@pytest.mark.parametrize("repair", [None, 1.0])
@pytest.mark.parametrize("rate", [0.001, 0.002, 0.004])
def test_few_failures_give_a_wide_interval(monkeypatch, rate, repair):
    monkeypatch.setattr(batches, "_COMMON", 0)  # No splitting.
    life = Exponential(rate if repair else 15 * rate)
    project = one_block(life, Choice({"U": 2}, 2, repair and 1), repair=repair)
    exact = study_of(project).figures.goal.complement
    estimates = [simulated(project, seed=seed, work=10_000) for seed in range(30)]
    assert min(estimate.failures for estimate in estimates) < 60
    assert sum(e.interval[0] <= exact <= e.interval[1] for e in estimates) >= 26


@pytest.mark.parametrize("repair", [None, 1.0])
def test_no_failures_give_no_value(repair):
    estimate = simulated(one_block(Exponential(0), Choice({"U": 2}, 2), repair=repair))
    assert (estimate.complement, estimate.mean, estimate.interval[0]) == (None, 0, 0)
    assert 0 < estimate.interval[1] < 1e-3
    assert "too rare" in estimate.message


@pytest.mark.parametrize("repair", [None, 1.0])
def test_a_unit_that_never_works(repair):
    assert simulated(one_block(Fixed(Decimal(0)), Choice({"U": 1}), repair=repair)).mean == 1


@pytest.mark.parametrize("name", ["generators", "shared-load"])
def test_a_seed_repeats_its_run(name):
    first, again, other = (simulated(plant(name), seed=seed, work=50_000) for seed in (5, 5, 6))
    assert first == again != other


def test_a_stop_keeps_what_there_is():
    project, control, seen = plant("generators"), Control(), []

    def stop_at_ten(estimate):
        seen.append(estimate)
        if len(seen) == 10:
            control.stop()

    estimate = simulate(project, project.design, {}, Effort(), control, stop_at_ten)
    assert len(seen) == 10
    assert estimate.complement == seen[-1].complement > 0
    with pytest.raises(Stopped):
        quick_estimate(project, project.design, {}, control)
