"""The manual's limits, each just past its edge; and large plants within them."""

from decimal import Decimal
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from msgspec.structs import replace

import ninefold as nf
from ninefold.engine.exchange.open_psa.importing import import_tree
from ninefold.engine.project.data import (
    Assembly,
    Block,
    Choice,
    Component,
    CrewPool,
    Demand,
    Exponential,
    Fixed,
    Junction,
    Resource,
    Tunable,
)
from tests.cases import study_of
from tests.engine.test_what_is_exact import POOL, STANDBY, STARTS, TESTS, WEARS, plant
from tests.generated import grid, series


def units(n):
    return {"units": (n, n)}


def mission(project, **keys):
    return replace(project, measure="reliability", **keys)


def nested(levels, copies=1, width=1):
    inner, assemblies = plant({}).blocks, []
    for level in range(levels):
        links = tuple(series([block.name for block in inner]))
        assemblies.append(Assembly(f"L{level}", inner, links=links))
        names = "abcdefghij"[:width]
        inner = tuple(Block(name, assembly=f"L{level}", **units(copies)) for name in names)
    links = tuple(series([block.name for block in inner]))
    return replace(plant({}), assemblies=tuple(assemblies), blocks=inner, links=links, design=None)


def alike(count, **settings):
    blocks = tuple(Block(f"b{i}", ("a",), **units(2) | settings) for i in range(count))
    links = tuple(series([block.name for block in blocks]))
    return replace(plant({}), blocks=blocks, links=links, design=None)


def doubling(count):
    """Each set of these units has a flow of its own."""
    parts = [Component(f"u{i}", Fixed(Decimal("0.9")), capacity=2**i) for i in range(count)]
    return replace(
        plant({}),
        components=tuple(parts),
        blocks=tuple(Block(part.name, (part.name,), **units(1)) for part in parts),
        links=tuple(link for part in parts for link in series([part.name])),
        demand=Demand(((2**count, 1),)),
        design=None,
    )


def looped(project):
    back = project.blocks[-2].name, project.blocks[1].name
    return replace(project, links=(*project.links, back))


def mixes(types):
    """No type is better than another in every way."""
    parts = [
        Component(f"u{i}", Fixed(Decimal(30 + i) / 100), use={"cost": 1.1**i, "weight": 0.8**i})
        for i in range(types)
    ]
    block = Block("a", tuple(part.name for part in parts), 8, (8, 40), mix_types=True)
    resources = Resource("cost", 70), Resource("weight", 20)
    return mission(
        plant({}), components=tuple(parts), blocks=(block,), resources=resources, design=None
    )


TUNED = {"life": Tunable((Decimal("0.5"), Decimal("0.9")))}
PAST = {
    "100 resources": lambda: replace(
        plant({}), resources=tuple(Resource(f"r{i}") for i in range(101))
    ),
    "100,000 nodes": lambda: replace(
        plant({}), junctions=tuple(Junction(f"j{i}") for i in range(100_000))
    ),
    "20 levels": lambda: nested(21),
    "1,000 copies": lambda: nested(1, 1_001),
    "100,000 blocks": lambda: nested(6, width=10),
    "100,000 units": lambda: plant(units(100_001)),
    "5,000 waiting": lambda: mission(plant(STANDBY | units(5_002))),
    "300 waiting": lambda: mission(plant(STANDBY | WEARS | units(302))),
    "3,000 states": lambda: plant(STARTS | units(3_001)),
    "400 states": lambda: mission(plant(units(401)), repair_during_mission=True),
    "20,000 units": lambda: alike(3, **POOL, **units(6_667)),
    "100 tested units": lambda: plant(TESTS | units(101)),
    "20,000 tests": lambda: plant({"test_intervals": (100 / 20_001,)}),
    "100,000 flows": lambda: doubling(17),
    "250,000 states": lambda: mission(
        plant({"strategies": ("mixed",), "pin": Choice({"a": 1_000}, 501), **units(1_000)})
    ),
    "400,000 mixes": lambda: mixes(12),
    "20,000 nodes": lambda: looped(grid(142)),
    "500 counts": lambda: mission(
        plant(TUNED | {"units": (1, 501), "use": {"cost": "n*p"}}), crew_pools=()
    ),
    "1,000 characters": lambda: plant({"use": {"cost": "n" + "+1" * 500}}),
    "50 levels": lambda: plant({"use": {"cost": "(" * 51 + "n" + ")" * 51}}),
}


@pytest.mark.parametrize("limit", PAST)
def test_a_project_past_a_limit_is_refused_with_its_figure(limit):
    with pytest.raises(nf.ProjectError, match=rf"\b{limit.split()[0]}\b"):
        nf.solve(PAST[limit](), time_limit=5)


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("20,000", "Part,MTBF\n" + "Fan,900\n" * 20_001),
        ("2,000", "Part,MTBF" + ",x" * 1_999 + "\nFan,900" + ",1" * 1_999),
        ("8 MB", "Part,MTBF\n" + "x" * 2**23),
    ],
    ids=["rows", "columns", "bytes"],
)
def test_a_table_past_a_limit_is_refused_with_its_figure(tmp_path, limit, text):
    (tmp_path / "parts.csv").write_text(text, encoding="utf-8")
    with pytest.raises(nf.ProjectError, match=limit):
        nf.import_table(tmp_path / "parts.csv")


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path):
    with ZipFile(tmp_path / "parts.xlsx", "w", ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", b" " * (12 * 2**20 + 1))
    with pytest.raises(nf.ProjectError, match="12 MB"):
        nf.import_table(tmp_path / "parts.xlsx")


@pytest.mark.parametrize(
    ("limit", "filling"),
    [("16 MB", " " * 2**24), ("500,000", "<a/>" * 500_000)],
    ids=["MB", "tags"],
)
def test_a_fault_tree_past_a_limit_is_refused_with_its_figure(tmp_path, limit, filling):
    (tmp_path / "tree.xml").write_text(f"<opsa-mef>{filling}</opsa-mef>", encoding="utf-8")
    with pytest.raises(nf.ProjectError, match=limit):
        import_tree(tmp_path / "tree.xml")


def test_too_many_options_end_the_search_and_leave_no_proof():
    costs = {"use": {"cost": 1}, "crew_use": {"cost": 1}}
    project = plant({"units": (1, 30_000), "life": Exponential(10), **costs})
    found = nf.solve(project, limits={"cost": 60_000})
    assert found.status == "feasible"
    assert "4,000,000 options" in found.message


def test_a_simulation_of_too_many_copies_is_refused():
    with pytest.raises(nf.ProjectError, match="200,000 nodes"):
        nf.simulate(nested(2, 450))


def test_ten_levels_of_ten_copies_are_answered():
    assert nf.solve(nested(10, 10)).value == 1


def test_a_pool_of_a_thousand_blocks_with_a_crew_for_each_unit_is_independent_blocks():
    pooled = replace(alike(1_000, **POOL), crew_pools=(CrewPool("Fitters", (2_000, 2_000)),))
    own = alike(1_000, crews=(2, 2))
    values = [study_of(each).figures.system.value for each in (pooled, own)]
    assert values[0] == pytest.approx(values[1], rel=1e-9)
    short = replace(pooled, crew_pools=(CrewPool("Fitters", (190, 190)),))
    assert 0 < study_of(short).figures.system.value < values[0]
