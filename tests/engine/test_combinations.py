"""Every model with every feature. NINEFOLD_SEEDS=0:5000 runs more projects."""

import os
from random import Random

import numpy as np
import pytest

from ninefold.engine.api import records
from ninefold.engine.api.findings import find
from ninefold.engine.api.operations import Asked
from ninefold.engine.cli.summary import evaluation_sections
from ninefold.engine.core.control import Control
from ninefold.engine.models.checks import problems
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.design import is_allowed
from ninefold.engine.project.file import load, save
from ninefold.engine.project.goals import goal_of
from ninefold.engine.project.problems import NoExactModel, ProjectError
from ninefold.engine.report.sheets import SHEET_WRITERS
from ninefold.engine.simulation.first_failure import mean_time_to_failure
from tests.cases import study_of
from tests.mixed_projects import all_designs, mixed_project
from tests.reports import report_of
from tests.simulated import briefly, simulated

SEEDS = range(*map(int, os.environ.get("NINEFOLD_SEEDS", "0:15").split(":")))
MOST_DESIGNS = 700


def is_sound(seed):
    project = mixed_project(seed)
    is_faulty = any(each.is_error for each in problems(project, to_solve=False))
    return not is_faulty and all_designs(project, MOST_DESIGNS) is not None


SOUND = [*filter(is_sound, SEEDS)]


def assert_names_its_place(error):
    for problem in error.problems:
        assert problem.name or problem.key or problem.kind == "economics", problem


@pytest.mark.parametrize("seed", SEEDS)
def test_it_saves_and_reopens_equal_and_any_refusal_names_its_place(seed, tmp_path):
    save(project := mixed_project(seed), tmp_path / "plant.rbd")
    assert load(tmp_path / "plant.rbd") == project
    assert_names_its_place(ProjectError(*problems(project)))


@pytest.mark.parametrize("seed", SOUND)
def test_the_solvers_and_the_front_agree_with_enumeration(seed):
    project = mixed_project(seed)
    try:
        result = solve(project)
    except NoExactModel as error:
        assert_names_its_place(error)
        return
    every = [study_of(each).figures for each in all_designs(project, MOST_DESIGNS)]
    allowed, goal = [each for each in every if is_allowed(project, each)], goal_of(project)
    assert result.status == ("optimal" if allowed else "infeasible")
    if not allowed:
        return
    best = min(map(goal.objective, allowed))
    assert goal.objective(result.figures) == pytest.approx(best, rel=1e-6, abs=1e-300)
    assert is_allowed(project, study_of(result.stored_in(project)).figures)
    for solver in ("ica", "ga"):
        found = solve(project, Settings(solver, parameters={"iterations": 5}))
        assert found.status != "infeasible"
        if found.figures:
            assert is_allowed(project, found.figures)
            assert goal.objective(found.figures) * (1 - found.gap) <= best * (1 + 1e-9)
    front = find_front(project, Settings())
    assert front.status == "optimal"
    for each in allowed:
        point = np.array([each.system.loss, each.use["cost"]])
        assert (front.objectives <= point * (1 + 1e-6)).all(axis=1).any()


def test_the_weakest_block_inside_a_plain_group_is_simulated_as_such():
    project = Random(1455).choice(all_designs(mixed_project(1455), MOST_DESIGNS))
    assert project.goal.maximize == "weakest_block"
    assert any(block.is_plain_group for block in project.blocks)
    estimate, exact = simulated(project), study_of(project).figures.goal.complement
    assert abs(estimate.complement - exact) <= 4.5 * estimate.standard_error


@pytest.mark.parametrize("seed", SOUND)
def test_any_design_has_its_figures_and_report_and_the_simulation_agrees(seed):
    project = Random(seed).choice(all_designs(mixed_project(seed), MOST_DESIGNS))
    try:
        found = find(project, Asked(True, 2.0, 3, True), Control(), lambda _: None)
    except ProjectError as error:
        assert_names_its_place(error)
        assert not any(each.is_error for each in problems(project, to_solve=False))
        return
    assert list(evaluation_sections(found))
    record, exact = records.of_findings(found), found.evaluation.figures.goal.complement
    assert 0 <= record["value"] <= 1
    assert all(write(report_of(project)) for write in [SHEET_WRITERS[".xlsx"]])
    if project.goal.maximize == "weakest_block" and found.evaluation.study.models.backup_of:
        return  # The simulation refuses that.
    if record["status"] == "evaluated" and (estimate := simulated(project, work=60_000)).complement:
        # The model of proof tests spreads repairs over the interval, and these are long ones.
        slack = 0.25 * exact if found.evaluation.study.models.tested else 1e-12
        assert abs(estimate.complement - exact) <= 4.5 * estimate.standard_error + slack
    if record["status"] == "evaluated" and 0 < (record["mttf"] or 0) < 1e7:
        first = briefly(mean_time_to_failure, project, work=60_000)
        low, high = first.interval or (0, np.inf)
        assert abs(record["mttf"] - (first.time or 0)) <= 1.3 * (high - low) + 1e-3 * record["mttf"]
