from itertools import pairwise

import pytest

from ninefold.engine.analysis.budget_curve import budget_curve, with_limit
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.design import is_current
from tests.cases import case


@pytest.fixture(scope="module")
def project():
    return case("cooling-water")


@pytest.fixture(scope="module")
def curve(project):
    return budget_curve(project, "cost", 420, Control())


def test_the_steps_are_what_a_solve_at_every_whole_budget_gives(project, curve):
    assert curve.is_proven
    assert all(a.figures.goal.loss > b.figures.goal.loss for a, b in pairwise(curve.steps))
    for budget in range(252, 470):
        step = max((step for step in curve.steps if step.use <= budget), key=lambda s: s.use)
        best = solve(with_limit(project, "cost", budget)).figures
        assert step.figures.goal.loss == pytest.approx(best.goal.loss, rel=2e-6)


def test_a_stopped_curve_claims_nothing_and_can_be_finished(project, curve):
    control = Control()
    begun = budget_curve(
        project, "cost", 420, control, on_progress=lambda c: len(c.steps) > 4 and control.stop()
    )
    assert (len(begun.steps), begun.is_complete, begun.is_proven) == (5, False, False)
    finished = budget_curve(project, "cost", 420, Control(), begun=begun)
    assert finished.is_proven
    assert [step.use for step in finished.steps] == [step.use for step in curve.steps]


def test_an_adopted_step_brings_its_limit_and_its_proof(project, curve):
    step = curve.steps[10]
    adopted = curve.adopted(project, step)
    assert (adopted.resources[0].limit, adopted.design) == (step.use, step.figures.design)
    assert is_current(adopted)
    assert solve(adopted).figures.goal.loss == pytest.approx(step.figures.goal.loss, rel=2e-6)


def test_under_another_goal_an_adopted_step_is_set_by_hand():
    project = case("bridge-cheapest")
    curve = budget_curve(project, "cost", 400, Control(), seconds=0.05)
    adopted = curve.adopted(project, curve.steps[0])
    assert (adopted.run, adopted.goal, adopted.resources) == (None, project.goal, project.resources)


def test_where_nothing_fits_there_is_provably_no_step(project):
    curve = budget_curve(project, "cost", 10, Control())
    assert (curve.steps, curve.is_proven) == ((), True)


def test_a_tunable_curve_ends_and_claims_no_proof():
    project = case("rrap-series")
    resource = project.resources[1]
    curve = budget_curve(project, resource.name, resource.limit, Control())
    assert (curve.is_complete, curve.is_proven) == (True, False)
    assert len(curve.steps) > 10
