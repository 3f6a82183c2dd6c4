"""The plants of format 2 whose answers are known from explicit chains and enumeration."""

import json

import pytest

from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.design import is_allowed
from ninefold.engine.project.file import load
from ninefold.engine.project.goals import goal_of
from tests.cases import DATA, study_of

EXPECTED = json.loads((DATA / "plants/expected.json").read_text(encoding="utf-8"))
SOLVED = [name for name, known in EXPECTED.items() if known.get("status") == "optimal"]
EVALUATED = [
    name
    for name, known in EXPECTED.items()
    if known["command"] == "evaluate" and not known.get("may_simulate")
]


def plant(name):
    return load(DATA / "plants" / f"{name}.rbd")


def assert_figures(figures, known):
    found = {
        "complement": figures.goal.complement,
        "use": figures.use,
        "total_cost": figures.costs and figures.costs.total,
        "trips_a_year": figures.trips_a_year,
        "met": figures.met and figures.met.value,
        "served": figures.served and figures.served.value,
    }
    for key in found.keys() & known.keys():
        assert found[key] == pytest.approx(known[key], rel=1e-8, abs=0), key


@pytest.mark.parametrize("name", EVALUATED)
def test_a_stored_design_has_its_known_figures(name):
    assert_figures(study_of(plant(name)).figures, EXPECTED[name])


@pytest.mark.parametrize("name", SOLVED)
def test_the_known_optimum_is_found_and_proven(name):
    project = plant(name)
    result = solve(project)
    assert result.status == "optimal"
    assert_figures(result.figures, EXPECTED[name])
    assert study_of(result.stored_in(project)).figures == result.figures


@pytest.mark.parametrize("name", SOLVED)
def test_a_metaheuristic_holds_the_limits_and_an_honest_bound(name):
    project = plant(name)
    result = solve(project, Settings("ica", parameters={"iterations": 10}))
    goal = goal_of(project)
    best, found = goal.objective(solve(project).figures), goal.objective(result.figures)
    assert is_allowed(project, result.figures)
    assert found * (1 - result.gap) <= best * (1 + 1e-9) <= found * (1 + 1e-8)
