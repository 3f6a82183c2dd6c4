"""The solvers against enumeration, on random small projects."""

from math import inf

import pytest
from msgspec.structs import replace

from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.models.choices import complete
from ninefold.engine.optimise.exact import core, search, tree
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from tests import naive
from tests.random_projects import random_project


def check(project, settings):
    """Solve, and hold every claim of the result against enumeration. Returns the result."""
    optimum = naive.optimum(project)
    result = solve(project, settings)
    for point in result.convergence:
        assert point.bound is None or point.bound <= optimum * (1 + 1e-9)
        assert point.best is None or point.best >= optimum * (1 - 1e-9)
    if result.figures is None:
        assert result.message
        assert optimum == inf or (result.status == "unknown" and settings.solver != "exact")
        return result
    design = result.figures.design
    assert complete(replace(project, design=design)) == design
    reached = naive.objective(project, design)
    minimized = project.goal.minimize
    shown = result.figures.use[minimized] if minimized else result.figures.goal.complement
    assert shown == pytest.approx(reached, rel=1e-9, abs=0)
    if result.status == "optimal":
        assert reached == pytest.approx(optimum, rel=1e-6, abs=0)
    for block in project.physical_blocks:
        for smaller in one_less(project, block, design[block.name]):
            worse = naive.objective(project, {**design, block.name: smaller})
            assert worse > reached, f"{block.name} could be {smaller}"
    return result


def one_less(project, block, choice):
    for other in naive.choices(project, block):
        same_strategy = (other.active == other.n) == (choice.active == choice.n)
        within = all(n <= choice.units.get(name, 0) for name, n in other.units.items())
        taken = (choice.n - other.n, (choice.crews or 0) - (other.crews or 0))
        if same_strategy and within and taken in ((1, 0), (0, 1)):
            yield other


@pytest.mark.parametrize("seed", range(400))
def test_exact_proves_the_optimum(seed):
    assert check(random_project(seed), Settings()).status in ("optimal", "infeasible")


@pytest.mark.parametrize("seed", range(1000, 1200))
def test_exact_by_the_methods_meant_for_large_problems(seed, monkeypatch):
    monkeypatch.setattr(search, "_MERGE_WITHIN", (0, 0))
    monkeypatch.setattr(search, "_MERGE_ONE_RESOURCE_WITHIN", (0, 0))
    monkeypatch.setattr(search, "_FEW_GROUPS", 0)
    monkeypatch.setattr(tree, "_FEW_GROUPS", 0)
    monkeypatch.setattr(core, "_LIST_CELLS", 20)
    assert check(random_project(seed), Settings()).status in ("optimal", "infeasible")


@pytest.mark.parametrize("seed", range(2000, 2080))
def test_ica_claims_no_more_than_is_true(seed):
    check(random_project(seed), Settings("ica", seed, parameters={"iterations": 10}))


@pytest.mark.parametrize("seed", range(3000, 3200))
def test_evaluate_agrees_with_summing_over_all_states(seed):
    project = random_project(seed, most_blocks=9, most_designs=inf)
    figures = evaluate(project).figures
    complements = [
        float(naive.block_complement(project, block, figures.design[block.name]))
        for block in project.physical_blocks
    ]
    expected = naive.system_complement(naive.failed_states(project), complements)
    assert figures.system.complement == pytest.approx(expected, rel=1e-11, abs=0)
