import pytest
from msgspec.structs import replace

from ninefold.engine.editing import items, sheets, wiring
from ninefold.engine.editing.clipboard import excerpt, pasted
from ninefold.engine.editing.layout import placed
from ninefold.engine.editing.time_unit import in_time_unit
from ninefold.engine.project.data import Baseline, Choice
from ninefold.engine.project.file import dumps, load, loads
from ninefold.engine.project.problems import ProjectError
from tests.cases import DATA


def plant(name):
    return placed(load(DATA / f"plants/{name}.rbd"))


@pytest.mark.parametrize("name", ["pool-trains", "generators", "spares", "total-cost-pool"])
def test_after_everything_is_renamed_no_old_name_is_left(name):
    project = plant(name)
    old = set()
    for key in ("resources", "components", "crew_pools", "assemblies"):
        for item in getattr(project, key):
            old.add(item.name)
            project = items.renamed(project, item, f"{item.name} of {key}")
    for trail, sheet in reversed(list(sheets.sheets_of(project))):
        for node in sheet.nodes:
            old.add(node.name)
            project = items.renamed(project, node, f"{node.name} anew", trail)
    text = dumps(project)
    assert loads(text) == project
    assert [name for name in old if f'"{name}"' in text] == []


def test_a_rename_inside_an_assembly_reaches_the_design_and_the_baselines():
    design = {"Trains": Choice(copies=2, design={"Pump": Choice({"Pump": 2})})}
    project = replace(plant("trains"), design=design, baselines=(Baseline("Built", design),))
    project = items.renamed(project, project.assemblies[0].blocks[1], "Booster", ("Trains",))
    wanted = {"Trains": Choice(copies=2, design={"Booster": Choice({"Booster": 2})})}
    assert project.design == project.baselines[0].design == wanted


def test_a_backup_is_an_ordinary_block_once_its_duty_block_is_gone():
    project = plant("generators")
    assert wiring.without_nodes(project, ["Utility"]).blocks[0].backs_up is None
    assert excerpt(project, {"Generators"}).blocks[0].backs_up is None
    twice, names = pasted(project, (), excerpt(project, {"Utility", "Generators"}))
    assert (names, twice.blocks[-1].backs_up) == (["Utility 2", "Generators 2"], "Utility 2")


def test_a_paste_brings_assemblies_and_pools_and_converts_their_times():
    source = plant("pool-trains")
    holder = next(block for block in source.blocks if block.assembly)
    part = loads(dumps(excerpt(source, {holder.name})))
    project, _ = pasted(in_time_unit(items.new_project(), "d"), (), part)
    assert loads(dumps(project)) == project
    assert (project.assemblies, project.crew_pools) == (source.assemblies, source.crew_pools)
    for component in project.components:
        original = source.catalogue()[component.name]
        assert component.repair_rate == pytest.approx(24 * original.repair_rate, rel=1e-14)


def test_what_is_equal_is_shared_and_what_differs_gets_a_new_name():
    project = plant("trains")
    part = excerpt(project, {"Trains"})
    assert pasted(project, (), part)[0].assemblies == project.assemblies
    other, _ = pasted(items.changed(project, project.components[2], repair_rate=1.0), (), part)
    assert (other.blocks[-1].assembly, other.assemblies[1].blocks[1].components) == (
        "Train 2",
        ("Pump 2",),
    )
    assert other.catalogue()["Pump"].repair_rate == 1.0


def test_an_assembly_is_not_pasted_into_itself():
    project = plant("trains")
    with pytest.raises(ProjectError, match='"Train" cannot hold itself'):
        pasted(project, ("Trains",), excerpt(project, {"Trains"}))


def test_a_block_is_found_at_any_depth_and_by_its_candidate():
    trains = plant("trains")
    assert list(sheets.found(trains, "pUMP")) == [(("Trains",), "Pump")]
    assert sheets.located(trains, "Trains › Pump") == (("Trains",), "Pump")
    assert list(sheets.found(plant("sizes"), "chillers b")) == [((), "Chillers")]
