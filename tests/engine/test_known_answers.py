import pytest
from msgspec.structs import replace

from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Choice
from ninefold.engine.project.problems import ProjectError
from tests import generated
from tests.cases import EXPECTED, case


@pytest.mark.parametrize("name", [n for n, e in EXPECTED.items() if e["command"] != "front"])
def test_case(name):
    project, expected = case(name), EXPECTED[name]
    result = (solve if expected["command"] == "solve" else evaluate)(project)
    if expected.get("status") in ("optimal", "infeasible"):
        assert result.status == expected["status"]
    if resource := project.goal.minimize:
        assert result.figures.use[resource] == pytest.approx(expected["use"][resource], rel=2e-6)
    elif "complement" in expected:
        assert result.figures.goal.complement == pytest.approx(
            expected["complement"], rel=2e-6, abs=0
        )
    if expected.get("status") == "best known":
        assert result.status == "optimal"
        assert result.bound > expected["value"] - 1e-8
        assert all(result.figures.use[r.name] <= r.limit * (1 + 1e-9) for r in project.resources)


def test_the_published_design_of_four_subsystems():
    design = solve(case("repairable-4")).figures.design.values()
    assert [(choice.n, choice.crews) for choice in design] == [(8, 7), (5, 5), (7, 6), (8, 6)]


@pytest.mark.parametrize(
    ("weight", "value"), [(191, 0.986811), (190, 0.986416), (189, 0.985922), (159, 0.954565)]
)
def test_fyffe_with_types_mixed(weight, value):
    project = case("fyffe-mixing")
    cost, limit = project.resources
    result = solve(replace(project, resources=(cost, replace(limit, limit=weight))))
    assert (result.status, round(result.figures.goal.value, 6)) == ("optimal", value)


def test_a_grid_of_sixteen_by_sixteen():
    figures = evaluate(generated.grid(16), with_mean_times=False).figures
    assert figures.system.value == pytest.approx(0.787336983890, abs=1e-12)


@pytest.mark.parametrize(
    ("solver", "name"),
    [
        ("ica", "repairable-4"),
        ("ga", "mixed-strategy"),
        ("ica-ga", "rrap-bridge"),
        ("ica", "rrap-series"),
        ("ga", "tangle"),
    ],
)
def test_a_metaheuristic_comes_near_the_best_and_repeats_itself(solver, name):
    first, second = (solve(case(name), Settings(solver, 3)) for _ in range(2))
    assert first.figures.design == second.figures.design
    assert first.figures.goal.complement <= EXPECTED[name]["complement"] * 1.01
    assert first.bound >= EXPECTED[name]["value"]


def test_when_nothing_fits_the_limit_named_is_just_enough():
    project = case("nothing-fits")
    message = solve(project).message
    name, needed = (
        message.split("the limit on ")[1].split(" (")[0].split(" would have to be at least ")
    )
    for factor, status in ((1, "optimal"), (0.999, "infeasible")):
        limits = (
            replace(r, limit=float(needed) * factor) if r.name == name else r
            for r in project.resources
        )
        assert solve(replace(project, resources=tuple(limits))).status == status


@pytest.mark.parametrize("solver", ["exact", "ica", "ga"])
def test_a_stop_keeps_the_best_design_and_a_true_bound(solver):
    control = Control()
    result = solve(
        case("plant-300-1"), Settings(solver), control, lambda point: point.best and control.stop()
    )
    assert result.status == "feasible"
    assert result.figures.goal.value < EXPECTED["plant-300-1"]["value"] <= result.bound


def test_a_pinned_block_keeps_its_choice_and_the_rest_adapt():
    project = case("repairable-3")
    first, *rest = project.blocks
    pin = Choice({first.components[0]: 4}, 4, 2)
    pinned = solve(replace(project, blocks=(replace(first, pin=pin), *rest)))
    narrowed = solve(replace(project, blocks=(replace(first, units=(4, 4), crews=(2, 2)), *rest)))
    assert pinned.figures.design[first.name] == pin
    assert pinned.figures.design == narrowed.figures.design


def test_a_mesh_too_large_is_refused_with_its_limit(monkeypatch):
    monkeypatch.setattr("ninefold.engine.structure.compiler.MOST_STATES", 1_000)
    monkeypatch.setattr("ninefold.engine.structure.logic_compiler.MOST_WORK", 1_000)
    with pytest.raises(ProjectError, match="limit of"):
        evaluate(generated.grid(10))
