"""Each block model against a closed form, a Markov chain or a quadrature of its own."""

from decimal import Decimal
from itertools import product
from math import exp, gamma, log

import numpy as np
import pytest
from scipy import integrate, linalg, special, stats

from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import (
    Choice,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Switch,
    Weibull,
)
from ninefold.engine.project.problems import ProjectError
from tests import naive
from tests.cases import one_block

MIXED = {"strategies": ("mixed",)}


def complement(project):
    return evaluate(project, with_mean_times=False).figures.system.complement


def close(expected, tolerance=1e-9):
    return pytest.approx(expected, rel=tolerance, abs=0)


@pytest.mark.parametrize(
    ("rate", "k", "spares", "crews", "waits", "keeps_failing"),
    list(product([1e-9, 0.3, 40], [1, 3], [0, 6], [1, 4], [False, True], [False, True])),
)
def test_the_repair_chain_keeps_its_digits(rate, k, spares, crews, waits, keeps_failing):
    n = k + spares
    active = k if waits else n
    settings = {
        "k": k,
        "dormant": 0.25,
        "fail_while_down": keeps_failing,
        "strategies": ("active", "standby"),
    }
    project = one_block(Exponential(rate), Choice({"U": n}, active, crews), repair=0.5, **settings)
    expected = naive.chain_complement(rate, 0.5, k, n, active, crews, 0.25, keeps_failing)
    assert complement(project) == close(float(expected), 1e-12)


@pytest.mark.parametrize(
    ("life", "mean"),
    [(Weibull(2, 50), 50 * gamma(1.5)), (Gamma(3, 20), 60), (Lognormal(3, 1), exp(3.5))],
)
def test_under_availability_a_life_counts_by_its_mean(life, mean):
    expected = naive.chain_complement(1 / mean, 0.5, 1, 3, 3, 1)
    assert complement(one_block(life, Choice({"U": 3}), repair=0.5)) == close(float(expected))


def test_a_common_cause_is_an_element_in_series():
    own = 1 - float(naive.chain_complement(0.09, 0.5, 1, 3, 3, 1))
    repaired = one_block(Exponential(0.1), Choice({"U": 3}), repair=0.5, common_cause=0.1)
    assert complement(repaired) == close(1 - own * 0.5 / 0.51)
    alive = exp(-0.25)
    mission = one_block(Weibull(2, 2), Choice({"U": 2}), common_cause=0.1)
    assert complement(mission) == close(1 - alive**0.1 * (1 - (1 - alive**0.9) ** 2))
    assert complement(one_block(Weibull(2, 2), Choice({"U": 1}), common_cause=0.1)) == close(
        1 - alive
    )


def markov_complement(rate, k, n, active, dormant, switch):
    """States are the units running, the spares, and whether the switch lives."""
    states = list(product(range(k, active + 1), range(n - active + 1), (True, False)))
    rates, p = np.zeros((len(states) + 1,) * 2), float(switch.p)
    hit = p if switch.mode == "on_demand" else 1.0
    for index, (running, spares, lives) in enumerate(states):
        moves = [((running, spares - 1, lives), spares * dormant * rate)]
        if switch.mode == "continuous" and lives:
            moves.append(((running, spares, False), -log(p)))
        if running > k:
            moves.append(((running - 1, spares, lives), running * rate))
        else:
            saved = hit * (spares > 0 and lives)
            moves += [((k, spares - 1, lives), k * rate * saved), (None, k * rate * (1 - saved))]
        for state, pace in moves:
            if pace:
                rates[index, states.index(state) if state else -1] += pace
                rates[index, index] -= pace
    return linalg.expm(rates)[states.index((active, n - active, True)), -1]


@pytest.mark.parametrize(
    ("rate", "k", "extra", "dormant", "mode"),
    list(product([0.2, 3], [1, 3], [0, 2], [0, 0.4], ["continuous", "on_demand"])),
)
def test_exponential_standby_against_a_markov_chain(rate, k, extra, dormant, mode):
    switch, n = Switch(mode, Decimal("0.9")), k + extra + 3
    settings = {"k": k, "dormant": dormant, "switch": switch, **MIXED}
    project = one_block(Exponential(rate), Choice({"U": n}, k + extra), **settings)
    assert complement(project) == close(markov_complement(rate, k, n, k + extra, dormant, switch))


@pytest.mark.parametrize("hazard", [1e-6, 0.5, 900])
def test_cold_standby_of_an_exponential_life_is_erlang(hazard):
    n = 5 if hazard < 1 else 950
    project = one_block(Exponential(hazard), Choice({"U": n}, 1), **MIXED)
    assert complement(project) == close(special.gammainc(n, hazard))


@pytest.mark.parametrize(
    ("shape", "scale", "n"), list(product([0.3, 0.5, 2.5, 40], [0.02, 0.4, 30], [2, 6]))
)
def test_cold_standby_of_gamma_lives_is_gamma(shape, scale, n):
    project = one_block(Gamma(shape, scale / shape), Choice({"U": n}, 1), **MIXED)
    assert complement(project) == close(special.gammainc(n * shape, shape / scale), 1e-6)


@pytest.mark.parametrize("mode", ["continuous", "on_demand"])
@pytest.mark.parametrize(
    ("life", "law"),
    [
        (Weibull(0.5, 3), stats.weibull_min(0.5, scale=3)),
        (Weibull(20, 0.55), stats.weibull_min(20, scale=0.55)),
        (Weibull(20, 2), stats.weibull_min(20, scale=2)),
        (Lognormal(0, 2.5), stats.lognorm(2.5)),
    ],
)
def test_two_running_and_one_waiting_against_quadrature(life, law, mode):
    def failing(u):
        hit = 0.99 ** (u if mode == "continuous" else 1)
        return 2 * law.cdf(u) * law.pdf(u) * (1 - hit + hit * law.cdf(1 - u))

    expected = integrate.quad(
        failing, 0, 1, epsabs=0, epsrel=1e-9, points=[0.01, 0.5, 0.99], limit=200
    )[0]
    project = one_block(life, Choice({"U": 3}, 2), switch=Switch(mode, Decimal("0.99")), **MIXED)
    assert complement(project) == close(expected, 1e-6)


def test_the_two_methods_agree_on_a_weibull_life_of_shape_one():
    settings = {"switch": Switch("continuous", Decimal("0.8")), **MIXED}
    first, second = (
        evaluate(one_block(life, Choice({"U": 6}, 2), **settings))
        for life in (Weibull(1, 0.7), Exponential(1 / 0.7))
    )
    assert first.figures.system.complement == close(second.figures.system.complement, 1e-6)
    assert first.mean_times.times["mttf"] == close(second.mean_times.times["mttf"], 1e-6)


@pytest.mark.parametrize(
    ("life", "mean"),
    [(Weibull(0.5, 3), 6), (Weibull(20, 2), 2 * gamma(1.05)), (Lognormal(1, 1.5), exp(2.125))],
)
def test_cold_spares_add_their_mean_lives(life, mean):
    assert evaluate(one_block(life, Choice({"U": 4}, 1), **MIXED)).mean_times.times[
        "mttf"
    ] == close(4 * mean, 1e-6)


@pytest.mark.parametrize(
    "project",
    [
        one_block(Exponential(1), repair=1, **MIXED),
        one_block(Weibull(2, 1), repair=1, strategies=("standby",)),
        one_block(
            Exponential(1), repair=1, strategies=("standby",), switch=Switch(p=Decimal("0.9"))
        ),
        one_block(Fixed(Decimal("0.9")), repair=1, common_cause=0.1),
        one_block(Weibull(2, 1), k=2, **MIXED),
        one_block(Weibull(2, 1), dormant=0.1, **MIXED),
        one_block(Exponential(1), mix_types=True, common_cause=0.1),
    ],
)
def test_what_has_no_exact_model_is_refused_by_block(project):
    with pytest.raises(ProjectError, match=r'block "B".*no exact model'):
        solve(project)


@pytest.mark.parametrize("strategy", ["active", "standby"])
def test_a_tiny_common_cause_is_reached_to_the_last_digits(strategy):
    project = one_block(Exponential(0.1), units=(1, 60), common_cause=1e-16, strategies=(strategy,))
    assert solve(project).figures.system.complement == close(1e-17)
