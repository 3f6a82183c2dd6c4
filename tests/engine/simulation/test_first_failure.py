from math import exp, gamma

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.linalg import expm

from ninefold.engine.project.data import Choice, Exponential, Weibull
from ninefold.engine.simulation.first_failure import (
    mean_time_to_failure,
    unavailability_at,
    unreliability_at,
)
from tests.cases import one_block
from tests.simulated import PLANTS, assert_near, briefly, plant


def assert_mttf(project, exact):
    time, (low, high), _ = briefly(mean_time_to_failure, project)
    assert abs(time - exact) <= high - low <= 0.2 * exact


def pair(rate):
    return one_block(Exponential(rate), Choice({"U": 2}, 2, 1), repair=1)


def test_two_unlike_units():
    assert_mttf(plant("first-failure"), PLANTS["first-failure"]["mttf"])


def test_a_first_failure_that_is_far_off():
    assert_mttf(pair(1e-6), (1 + 3e-6) / 2e-12)


def test_a_switch_over_that_takes_time_is_a_failure():
    assert_mttf(plant("failover"), 8760)


def test_a_life_that_wears_out():
    assert_mttf(one_block(Weibull(3, 50), Choice({"U": 1}, 1, 1), repair=1), 50 * gamma(4 / 3))


def test_a_mission_without_repair():
    assert_mttf(replace(pair(0.1), measure="reliability"), 15)


def test_a_system_that_never_fails():
    assert briefly(mean_time_to_failure, pair(0))[:2] == (None, None)


@pytest.mark.parametrize("rate", [0.05, 1e-5])
def test_reliability_at_several_times(rate):
    moves = np.array([[-2 * rate, 2 * rate, 0], [1, -1 - rate, rate], [0, 0, 0]])
    times = [5.0, 40.0]
    for time, estimate in zip(times, briefly(unreliability_at, pair(rate), times), strict=True):
        assert_near(estimate, expm(moves * time)[0, 2])


def test_availability_at_a_time():
    project = one_block(Exponential(0.1), Choice({"U": 1}, 1, 1), repair=1)
    assert_near(briefly(unavailability_at, project, 0.5), (1 - exp(-0.55)) / 11)
