"""The kernels against their naive twins, and what the simulation refuses."""

from decimal import Decimal
from itertools import combinations

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import stats

from ninefold.engine.project.data import Choice, Exponential, Fixed, Switch, Weibull
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.simulation.lives import cumulative_hazard, hazard
from ninefold.engine.simulation.max_flow import greatest_flow, pipes_of
from ninefold.engine.simulation.meaning import undefined
from ninefold.engine.simulation.records import GAMMA, LOGNORMAL, WEIBULL, Unit, table
from tests.cases import one_block
from tests.simulated import plant, simulated

LAWS = {WEIBULL: stats.weibull_min, GAMMA: stats.gamma, LOGNORMAL: stats.lognorm}
FIXED, RATE = Fixed(Decimal("0.9")), Exponential(0.1)


@pytest.mark.parametrize("kind", LAWS)
def test_hazards(kind):
    for shape in 0.4, 1.0, 2.0, 7.5:
        law, unit = LAWS[kind](shape, scale=3), table(Unit, [Unit(kind, shape, 3.0)])[0]
        for age in 0.01, 1.0, 5.0, 12.0:
            assert cumulative_hazard(kind, shape, age / 3) == pytest.approx(-law.logsf(age), 1e-9)
            assert hazard(unit, age) == pytest.approx(np.exp(law.logpdf(age) - law.logsf(age)))


def least_cut(capacities, links):
    def is_cut(removed):
        reached = {0} - removed
        for _ in capacities:
            reached |= {end for start, end in links if start in reached} - removed
        return 1 not in reached

    nodes = range(len(capacities))
    sets = (set(some) for size in nodes for some in combinations(nodes, size))
    return min(capacities[[*removed]].sum() for removed in sets if is_cut(removed))


def test_the_greatest_flow_is_the_least_cut():
    random = np.random.default_rng(0)
    for _ in range(60):
        capacities = np.concatenate([[2.0, 2.0], random.random(6)])
        pairs = [(a, b) for a in (0, *range(2, 8)) for b in range(1, 8) if a != b]
        links = [pair for pair in pairs if pair != (0, 1) and random.random() < 0.4]
        flow = greatest_flow(pipes_of(8, links), capacities, 0, 8)
        assert flow == pytest.approx(least_cut(capacities, links))


@pytest.mark.parametrize(
    ("key", "life", "choice", "settings"),
    [
        ("pool", FIXED, Choice({"U": 2}), {"pool": "Fitters"}),
        ("spares", FIXED, Choice({"U": 2}, spares=1), {}),
        ("switch", FIXED, Choice({"U": 2}, 1), {"switch": Switch(time=1.0)}),
        ("switch", RATE, Choice({"U": 2}, 1), {"switch": Switch(p=Decimal("0.9")), "time": None}),
        ("test_intervals", Weibull(2, 9), Choice({"U": 2}, test_interval=0.5), {}),
        ("strategies", RATE, Choice({"U": 2}, 1, test_interval=0.5), {}),
    ],
)
def test_what_has_no_meaning_is_named(key, life, choice, settings):
    with pytest.raises(ProjectError) as caught:
        simulated(one_block(life, choice, repair=1, **settings))
    assert [problem[:3] for problem in caught.value.problems] == [("block", "B", key)]


def test_a_backup_of_a_backup_is_named():
    project = plant("generators")
    blocks = (*project.blocks[:2], replace(project.blocks[2], backs_up="Generators"))
    (problem,) = undefined(replace(project, blocks=blocks), project.design)
    assert problem[1:3] == ("UPS", "backs_up")


def test_too_many_copies_are_refused_before_they_are_made():
    project = plant("trains")
    design = project.design | {"Trains": replace(project.design["Trains"], copies=10**9)}
    with pytest.raises(ProjectError, match="2,000,000 units"):
        simulated(replace(project, design=design))
