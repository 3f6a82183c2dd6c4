import pytest
from msgspec.structs import replace

from ninefold.engine.analysis.baseline import baseline_figures
from ninefold.engine.analysis.budget_curve import with_limit
from ninefold.engine.core.control import Control
from ninefold.engine.editing import items
from ninefold.engine.editing.baselines import (
    diagram_digest,
    with_baseline,
    with_units_as_lowest,
    without_baseline,
)
from ninefold.engine.project.data import Assembly, Baseline, Block, Choice, Exponential, Project
from ninefold.engine.project.design import is_current
from ninefold.engine.project.file import dumps, loads
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report.baseline import baseline_sections, changes
from ninefold.engine.report.parts import Alert
from tests.cases import case, solved, study_of
from tests.generated import series


@pytest.fixture(scope="module")
def kept():
    project = solved(case("cooling-water"))
    return with_baseline(project, " As  built ", study_of(project).figures)


def figures(project):
    return baseline_figures(project, project.baselines[0], Control())


def test_a_baseline_is_saved_and_leaves_the_proof_alone(kept):
    assert is_current(kept)
    assert loads(dumps(kept)) == kept
    assert '"format": 2' in dumps(kept)
    assert '"format": 1' in dumps(without_baseline(kept, "As built"))


@pytest.mark.parametrize("name", ["As built", " "])
def test_a_name_that_is_taken_or_empty_is_refused(kept, name):
    with pytest.raises(ProjectError, match="name"):
        with_baseline(kept, name, study_of(kept).figures)


def test_its_figures_follow_todays_inputs_but_not_todays_ranges(kept):
    worse = items.changed(kept, kept.components[0], life=Exponential(0.005))
    narrowed = items.changed(worse, worse.blocks[1], components=("Pumps A",), units=(3, 3))
    assert figures(narrowed).goal == study_of(worse).figures.goal != figures(kept).goal
    assert not figures(narrowed).why_kept


def test_it_follows_a_renamed_block_and_component(kept):
    project = items.renamed(kept, kept.blocks[1], "Feed")
    project = items.renamed(project, project.components[2], "Make B")
    assert figures(project) == figures(kept)


def test_after_a_change_of_the_diagram_its_kept_figures_are_shown_with_a_warning(kept):
    bypassed = replace(kept, links=(*kept.links, ("in", "Pumps")))
    assert figures(bypassed).goal.complement == pytest.approx(figures(kept).goal.complement)
    assert isinstance(baseline_sections(study_of(bypassed))[0].parts[0], Alert)


def test_with_its_units_as_the_lowest_the_solver_only_adds(kept):
    roomy = with_limit(with_limit(kept, "cost", 500), "footprint", 70)
    added = solved(with_units_as_lowest(roomy, kept.baselines[0])).design
    for name, built in kept.design.items():
        assert added[name].units.keys() == built.units.keys()
        assert added[name].n >= built.n
    assert sum(c.n for c in added.values()) > sum(c.n for c in kept.design.values())


def two_uses(first, second):
    train = Assembly("Train", (Block("Pump", ("P",)),), links=tuple(series(["Pump"])))
    design = {
        name: Choice(copies=2, design={"Pump": Choice({"P": n})})
        for name, n in (("A", first), ("B", second))
    }
    blocks = Block("A", assembly="Train"), Block("B", assembly="Train")
    project = Project(measure="availability", assemblies=(train,), blocks=blocks)
    return project, Baseline("Then", design)


def test_the_lowest_units_reach_into_assemblies():
    raised = with_units_as_lowest(*two_uses(3, 3))
    assert [block.units for block in raised.blocks] == [(2, None)] * 2
    assert raised.assemblies[0].blocks[0].units == (3, None)
    with pytest.raises(ProjectError, match="Pump"):
        with_units_as_lowest(*two_uses(3, 4))


def test_a_change_inside_an_assembly_is_named_by_its_path_and_alters_the_digest():
    project, then = two_uses(3, 3)
    assert changes(project, then, two_uses(3, 4)[1]) == [("B › Pump", "3 × P", "4 × P")]
    train = replace(project.assemblies[0], links=(("in", "out"),))
    assert diagram_digest(replace(project, assemblies=(train,))) != diagram_digest(project)
