"""Adding, changing, renaming and removing items, with every reference to them kept whole."""

import re
from collections.abc import Collection, Iterable
from itertools import count
from typing import Any

from msgspec.structs import replace

from ninefold.engine.editing.references import (
    Names,
    rekeyed,
    with_designs_of,
    with_every_block,
    with_every_choice,
)
from ninefold.engine.editing.sheets import Trail, assembly_at, assembly_named, every_block, within
from ninefold.engine.project.data import (
    IN,
    OUT,
    Assembly,
    Block,
    Component,
    CrewPool,
    Diagram,
    Goal,
    Junction,
    Project,
    Resource,
)
from ninefold.engine.project.problems import refusal

Item = Resource | Component | CrewPool | Assembly | Block | Junction
_LISTS = {
    Resource: "resources",
    Component: "components",
    CrewPool: "crew_pools",
    Assembly: "assemblies",
    Block: "blocks",
    Junction: "junctions",
}
_LONGEST_NAME = 200


def new_project() -> Project:
    resources = tuple(map(Resource, ("cost", "weight", "volume")))
    return Project(measure="availability", resources=resources)


def fresh_name(wanted: str, taken: Collection[str]) -> str:
    """`wanted`, or else that with the first number that is free."""
    if wanted not in taken:
        return wanted
    stem = re.sub(r" [0-9]+$", "", wanted)
    return next(name for i in count(2) if (name := f"{stem} {i}") not in taken)


def node_names(diagram: Diagram) -> set[str]:
    return {IN, OUT, *(node.name for node in diagram.nodes)}


def changed(project: Project, item: Item, **changes: Any) -> Project:
    """For any key but the name."""
    key, new = _LISTS[type(item)], replace(item, **changes)
    items = tuple(new if other.name == item.name else other for other in getattr(project, key))
    return replace(project, **{key: items})


def added(project: Project, *items: Item) -> Project:
    for kind, key in _LISTS.items():
        if own := tuple(item for item in items if isinstance(item, kind)):
            project = replace(project, **{key: getattr(project, key) + own})
    return project


def renamed(project: Project, item: Item, name: str, trail: Trail = ()) -> Project:
    """`trail` leads to the diagram of a block or junction."""
    name = " ".join(name.split())
    if name == item.name:
        return project
    if not 0 < len(name) <= _LONGEST_NAME:
        raise refusal("", None, "", f"a name needs 1 to {_LONGEST_NAME} characters")
    if isinstance(item, Block | Junction):
        taken = node_names(assembly_at(project, trail) or project)
    else:
        taken = {other.name for other in getattr(project, _LISTS[type(item)])}
    if name in taken:
        raise refusal("", None, "", f'the name "{name}" is taken')
    if isinstance(item, Block | Junction):
        return _with_node_as(project, trail, item, name)
    project, names = changed(project, item, name=name), {item.name: name}
    if isinstance(item, Resource):
        return _with_resources_as(project, names)
    if isinstance(item, Component):
        return _with_components_as(project, names)
    if isinstance(item, CrewPool):
        return _with_pools_as(project, names)
    return with_every_block(
        project, lambda b: replace(b, assembly=name) if b.assembly == item.name else b
    )


def without_resource(project: Project, name: str) -> Project:
    resources = tuple(resource for resource in project.resources if resource.name != name)
    return _with_resources_as(replace(project, resources=resources), {name: None})


def without_components(project: Project, names: Iterable[str]) -> Project:
    if not (gone := dict.fromkeys(names)):
        return project
    components = tuple(c for c in project.components if c.name not in gone)
    return _with_components_as(replace(project, components=components), gone)


def with_new_pool(project: Project) -> Project:
    name = fresh_name("Fitters", {pool.name for pool in project.crew_pools})
    return added(project, CrewPool(name))


def without_pools(project: Project, names: Iterable[str]) -> Project:
    """Their blocks get crews of their own again."""
    gone = dict.fromkeys(names)
    pools = tuple(pool for pool in project.crew_pools if pool.name not in gone)
    return _with_pools_as(replace(project, crew_pools=pools), gone)


def without_economics(project: Project) -> Project:
    goal = Goal(maximize="system") if project.goal.minimize_total_cost else project.goal
    return replace(project, economics=None, goal=goal)


def _with_resources_as(project: Project, names: Names) -> Project:
    goal, trade_off = project.goal, project.trade_off
    if goal.minimize in names:
        new = names[goal.minimize or ""]
        goal = replace(goal, minimize=new) if new else Goal(maximize="system")
    if trade_off:
        kept = tuple(rekeyed(dict.fromkeys(trade_off[1:]), names))
        trade_off = (trade_off[0], *kept) if kept else None

    def in_block(block: Block) -> Block:
        switch = block.switch and replace(block.switch, use=rekeyed(block.switch.use, names))
        return replace(block, crew_use=rekeyed(block.crew_use, names), switch=switch)

    project = replace(
        with_every_block(project, in_block),
        goal=goal,
        trade_off=trade_off,
        components=tuple(
            replace(c, use=rekeyed(c.use, names), spare_use=rekeyed(c.spare_use, names))
            for c in project.components
        ),
        crew_pools=tuple(replace(p, use=rekeyed(p.use, names)) for p in project.crew_pools),
    )
    baselines = tuple(replace(b, use=rekeyed(b.use, names)) for b in project.baselines)
    project = replace(project, baselines=baselines)
    if (economics := project.economics) and economics.resource in names:
        if (new := names[economics.resource]) is None:
            return without_economics(project)
        return replace(project, economics=replace(economics, resource=new))
    return project


def _with_components_as(project: Project, names: Names) -> Project:
    """With the components renamed in every block and choice, or dropped where the name is None."""

    def in_block(block: Block) -> Block:
        if names.keys().isdisjoint(block.components):
            return block
        return replace(block, components=tuple(rekeyed(dict.fromkeys(block.components), names)))

    project = with_every_block(project, in_block)
    return with_every_choice(project, lambda c: replace(c, units=rekeyed(c.units, names)))


def _with_pools_as(project: Project, names: Names) -> Project:
    project = with_every_block(
        project, lambda b: replace(b, pool=names[b.pool]) if b.pool and b.pool in names else b
    )
    return replace(
        project,
        pool_crews=rekeyed(project.pool_crews, names),
        baselines=tuple(
            replace(b, pool_crews=rekeyed(b.pool_crews, names)) for b in project.baselines
        ),
    )


def with_partners_as(block: Block, names: Names) -> Block:
    """With new names for the block that it mirrors, and the one that it backs up."""
    same_as = block.same_as and names.get(block.same_as, block.same_as)
    backs_up = block.backs_up and names.get(block.backs_up, block.backs_up)
    if (same_as, backs_up) == (block.same_as, block.backs_up):
        return block
    return replace(block, same_as=same_as, backs_up=backs_up)


def _with_node_as(project: Project, trail: Trail, node: Block | Junction, name: str) -> Project:
    names, around = {node.name: name}, assembly_at(project, trail)

    def rename(sheet: Project) -> Project:
        sheet = changed(sheet, next(n for n in sheet.nodes if n.name == node.name), name=name)
        return replace(
            sheet,
            blocks=tuple(with_partners_as(block, names) for block in sheet.blocks),
            links=tuple((names.get(a, a), names.get(b, b)) for a, b in sheet.links),
        )

    project = with_designs_of(project, around, lambda d: rekeyed(d, names))
    project = within(project, trail, rename)
    return _with_namesake_as(project, node, name) if isinstance(node, Block) else project


def _with_namesake_as(project: Project, block: Block, name: str) -> Project:
    """A component or an assembly made for this block alone, and named after it, follows it."""
    old, catalogue = block.name, project.catalogue()
    if old in block.components and name not in catalogue:
        is_own = sum(old in other.components for other in every_block(project)) == 1
        return renamed(project, catalogue[old], name) if is_own else project
    assembly = assembly_named(project, old)
    if assembly and block.assembly == old and not assembly_named(project, name):
        is_own = sum(other.assembly == old for other in every_block(project)) == 1
        return renamed(project, assembly, name) if is_own else project
    return project
