import shutil

import pytest
from msgspec.structs import replace

from ninefold.engine.analysis.fault_tree import fault_tree_of
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.control import Control
from ninefold.engine.core.folders import EXAMPLES
from ninefold.engine.exchange.open_psa.importing import import_tree
from ninefold.engine.exchange.open_psa.writing import tree_text
from ninefold.engine.project.data import Block, Choice, Exponential, Junction, Weibull
from ninefold.engine.project.file import load
from ninefold.engine.project.problems import ProjectError
from tests.cases import BRIDGE, alike, one_block
from tests.fault_trees import scram
from tests.random_projects import random_project


def exported(project, path):
    study = Study(project, Control())
    path.write_text(tree_text(fault_tree_of(study), project.name), encoding="utf-8")
    return study.figures.system.complement


def read_back(path):
    return Study(import_tree(path)[0], Control()).figures.system.complement


def with_a_spare_unit(project):
    """In each block that may have one, unless there is a stored design."""
    design = {
        block.name: Choice({block.components[0]: block.unit_range[0] + 1})
        for block in project.physical_blocks
        if block.components and block.unit_range[0] != block.unit_range[1] and not block.pin
    }
    return replace(project, design=project.design or design)


def awkward_projects():
    life = Exponential(0.2)
    names = {"a": "Kühler <1>", "b": "Kuhler 1", "c": "泵", "d": "2.\x07--b", "e": "mission time"}
    yield alike(life, [(names.get(a, a), names.get(b, b)) for a, b in BRIDGE])
    yield alike(life, [*BRIDGE, ("b", "e"), ("e", "a"), ("e", "c")], repair=2.0)
    yield replace(alike(Weibull(1.5, 3), BRIDGE), time_unit="y")
    voted = alike(life, [(a, b) for n in "ab" for a, b in (("in", n), (n, "out"))])
    yield replace(
        voted,
        blocks=(*voted.blocks, Block("m", same_as="a")),
        junctions=(Junction("v", 2),),
        links=(*((a, b) for n in "abm" for a, b in (("in", n), (n, "v"))), ("v", "out")),
    )
    yield one_block(life)


def test_an_export_reads_back_with_the_same_probability(tmp_path):
    projects = [with_a_spare_unit(random_project(seed)) for seed in range(40)]
    for project in [*awkward_projects(), *projects]:
        expected = exported(project, path := tmp_path / "tree.xml")
        if 0 < expected < 1:
            assert read_back(path) == pytest.approx(expected, rel=1e-8)


def test_only_independent_units_are_events_of_their_own():
    def lives(**settings):
        project = one_block(Exponential(0.2), Choice({"U": 3}), **settings)
        return list(fault_tree_of(Study(project, Control())).lives.values())

    assert lives(k=2) == [Exponential(0.2)] * 3
    assert len(lives(k=2, strategies=("standby",))) == len(lives(common_cause=0.1)) == 1
    assert len(lives(repair=1.0)) == 1
    assert len(lives(repair=1.0, crews=(3, 3))) == 3


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
def test_scram_agrees_on_every_example_that_has_a_tree(tmp_path):
    examples = [with_a_spare_unit(load(path)) for path in sorted(EXAMPLES.glob("*.rbd"))]
    for project in [*awkward_projects(), *examples]:
        diagrams = (project, *project.assemblies)
        if project.demand or any(b.pool or b.test_intervals for d in diagrams for b in d.blocks):
            with pytest.raises(ProjectError, match="fault tree"):
                exported(project, tmp_path / "tree.xml")
            continue
        expected = exported(project, path := tmp_path / "tree.xml")
        assert scram(path, tmp_path / "report.xml") == pytest.approx(expected, rel=1e-5), project
