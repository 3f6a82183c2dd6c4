from math import inf
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.comparison import metrics
from ninefold.engine.optimise.comparison.compare import compare
from ninefold.engine.optimise.comparison.runs import differences
from ninefold.engine.optimise.comparison.tune import composite_design, fitted_optimum, tune
from ninefold.engine.optimise.fronts import exact
from ninefold.engine.optimise.fronts.front import with_complements
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.data import Goal
from tests import naive
from tests.cases import EXPECTED, case, study_of
from tests.random_projects import random_project


def points_of(front):
    return {(round(front.chance(i).value, 9), *front.objectives[i, 1:]) for i in range(len(front))}


@pytest.mark.parametrize("name", ["trade-off-4", "trade-off-4-system"])
@pytest.mark.parametrize(
    ("solver", "share"), [("exact", 1), ("hmoica", 0.8), ("nsga2", 0.7), ("paes", 0.4)]
)
def test_known_fronts(name, solver, share):
    true = {(round(value, 9), *uses) for value, *uses in EXPECTED[name]["points"]}
    front = find_front(case(name), Settings(solver))
    assert len(points_of(front) & true) >= share * len(true)
    assert (front.status == "optimal") == (solver == "exact")
    assert solver != "exact" or len(front) == len(true)


def traded(seed):
    random = Random(seed)
    while not (
        project := random_project(random.randrange(10**6), most_blocks=5, most_designs=5_000)
    ).resources:
        pass
    names = random.sample(
        [r.name for r in project.resources], min(random.randint(1, 2), len(project.resources))
    )
    first = random.choice(["system", "weakest_block"])
    return replace(project, trade_off=(first, *names), goal=Goal(first))


def all_designs(project):
    blocks = project.physical_blocks
    every = [list(naive.choices(project, block)) for block in blocks]
    columns = [naive.outcomes(project, every)]
    for name in project.trade_off[1:]:
        uses = [
            [naive.block_use(project, b, c, name) for c in own]
            for b, own in zip(blocks, every, strict=True)
        ]
        columns.append(sum(np.ix_(*uses)))
    designs = np.column_stack([column.ravel() for column in columns])
    return designs[designs[:, 0] < inf]


def assert_covers(project, front, epsilon):
    designs, shown = all_designs(project), with_complements(front.objectives)
    assert bool(len(designs)) == bool(len(shown)) == (front.status != "infeasible")
    assert (shown[None] <= designs[:, None] * (1 + epsilon + 3e-6)).all(axis=2).any(axis=1).all()
    for point in range(len(front)):
        assert naive.objective(project, front.design(point)) == pytest.approx(
            shown[point, 0], rel=1e-9
        )
        assert [front.use(point)[name] for name in project.trade_off[1:]] == pytest.approx(
            shown[point, 1:]
        )
    return designs, shown


@pytest.mark.parametrize("seed", range(150))
def test_the_exact_front_against_brute_force(seed):
    project = traded(seed)
    front = find_front(project)
    designs, shown = assert_covers(project, front, 0)
    assert front.status in ("optimal", "infeasible")
    nowhere_worse = (designs[None] <= shown[:, None] * (1 + 1e-14)).all(axis=2)
    assert not (nowhere_worse & (designs[None] < shown[:, None] * (1 - 1e-9)).any(axis=2)).any()


@pytest.mark.parametrize("seed", range(200, 280))
@pytest.mark.parametrize("is_cut_short", [False, True])
def test_a_walked_front_keeps_its_guarantee(seed, is_cut_short, monkeypatch):
    monkeypatch.setattr(exact, "_WORK", 0.0)
    if is_cut_short:
        monkeypatch.setattr(exact, "_EPSILONS", (0.3,))
        monkeypatch.setattr(exact, "_SECONDS_FOR_TRUTH", -1)
    project = traded(seed)
    front = find_front(project)
    assert_covers(project, front, front.epsilon or 0)


@pytest.mark.parametrize("solver", ["hmoica", "nsga2", "paes"])
@pytest.mark.parametrize("name", ["tangle", "rrap-bridge", "cooling-water"])
def test_a_metaheuristic_gives_real_designs_within_the_limits(solver, name):
    project = replace(case(name), trade_off=("system", "cost"))
    front, again = (
        find_front(project, Settings(solver, 2, parameters={"evaluations": 3000})) for _ in range(2)
    )
    assert np.array_equal(front.objectives, again.objectives)
    for point in (0, front.knee(), len(front) - 1):
        figures = study_of(replace(project, design=front.design(point))).figures
        assert (figures.system.loss, figures.use["cost"]) == pytest.approx(front.objectives[point])
        assert all(figures.use[r.name] <= r.limit * (1 + 1e-9) for r in project.resources)


@pytest.mark.parametrize("width", [2, 3])
def test_hypervolume_against_counting_cells(width):
    points = np.random.default_rng(width).integers(0, 11, (25, width)) / 10
    cells = np.indices((11,) * width).reshape(width, -1).T / 10 + 0.05
    covered = (points[None] <= cells[:, None]).all(axis=2).any(axis=1)
    assert metrics.hypervolume(points) == pytest.approx(covered.sum() / 10**width)


def test_the_other_metrics_on_small_fronts():
    even, uneven = (
        np.array([[0, 1], [0.5, 0.5], [1, 0]]),
        np.array([[0, 1], [0.25, 0.75], [1, 0.0]]),
    )
    assert (metrics.spacing(even), metrics.spacing(uneven)) == pytest.approx((0, 0.5))
    assert metrics.diversity(even) == pytest.approx(2**0.5)
    assert metrics.ideal_distance(even) == pytest.approx((2 + 0.5**0.5) / 3)
    assert metrics.quality([even, even[:1], even + 0.1]) == pytest.approx([1, 1 / 3, 0])


def test_the_tests_tell_apart_only_what_differs():
    same, apart, _ = differences(
        {"a": [1.0] * 8, "b": [1.0] * 8, "c": [2 + x / 9 for x in range(8)]}
    )
    assert (same.t_test, same.rank_test) == (1, 1)
    assert max(apart.t_test, apart.rank_test) < 0.001


def test_compare_counts_hits_and_true_points():
    given = 2, 60, Control(), lambda _: None
    standings = compare(case("repairable-3"), ["exact", "ica"], *given, of_fronts=False).standings
    assert [(s.solver, s.runs, s.hits) for s in standings] == [("exact", 1, 1), ("ica", 2, 2)]
    proven, found = compare(case("trade-off-4"), ["exact", "nsga2"], *given, of_fronts=True).fronts
    assert (proven.points, proven.hypervolume, proven.qm) == (88, 1, 1)
    assert 0.7 <= found.true_points <= 1


@pytest.mark.parametrize("factors", [3, 5])
def test_the_response_surface_finds_the_bottom_of_a_bowl(factors):
    points, bottom = composite_design(factors), np.array([0.4, -0.6, 2, 0, 0.2])[:factors]
    best, fit = fitted_optimum(points, ((points - bottom) ** 2).sum(axis=1))
    assert best == pytest.approx(bottom.clip(-1, 1))
    assert fit == pytest.approx(1)


def test_tuning_claims_no_gain_where_the_defaults_reach_the_optimum():
    tuning = tune(case("repairable-3"), "ica", 1, 60, Control(), lambda _: None)
    assert not tuning.is_better
    assert tuning.parameters.keys() == {"population", "empires", "beta", "revolution", "iterations"}
