"""Copying nodes with all that they need, and pasting them, into another project too."""

from collections.abc import Collection

from msgspec.structs import replace

from ninefold.engine.editing import sheets
from ninefold.engine.editing.items import added, fresh_name, node_names, renamed, with_partners_as
from ninefold.engine.editing.layout import ROW, placed, places_of
from ninefold.engine.editing.time_unit import in_time_unit
from ninefold.engine.editing.wiring import with_links
from ninefold.engine.project.data import Assembly, Block, Component, CrewPool, Project, Resource
from ninefold.engine.project.problems import refusal


def excerpt(sheet: Project, names: Collection[str]) -> Project:
    """These nodes and what they need, as a project of its own.

    A lone mirror becomes a block, and a backup without its duty block an ordinary one.
    """
    by_name, originals = {block.name: block for block in sheet.blocks}, sheet.originals()
    left_behind = dict.fromkeys(by_name.keys() - set(names))
    blocks = tuple(
        replace(by_name[originals[block.name]], name=block.name, at=block.at)
        if block.same_as in left_behind
        else block
        for block in sheet.blocks
        if block.name in names and block.name in originals
    )
    held = sheets.held_by(sheet, blocks)
    part = Project(
        measure=sheet.measure,
        time_unit=sheet.time_unit,
        resources=sheet.resources,
        assemblies=tuple(assembly for assembly in sheet.assemblies if assembly.name in held),
        blocks=tuple(with_partners_as(block, left_behind) for block in blocks),
        junctions=tuple(junction for junction in sheet.junctions if junction.name in names),
    )
    used = {name for block in sheets.every_block(part) for name in block.components}
    pools = {block.pool for block in sheets.every_block(part)}
    inside = {node.name for node in part.nodes}
    return replace(
        part,
        components=tuple(c for c in sheet.components if c.name in used),
        crew_pools=tuple(pool for pool in sheet.crew_pools if pool.name in pools),
        links=tuple(link for link in sheet.links if inside.issuperset(link)),
    )


def pasted(project: Project, trail: sheets.Trail, part: Project) -> tuple[Project, list[str]]:
    """With the nodes of `part` below the others, under free names; and those names."""
    project, part = _merged(project, placed(part))
    around = sheets.assembly_at(project, trail)
    if around and around.name in sheets.held_by(project, part.blocks):
        raise refusal("", None, "", f'the assembly "{around.name}" cannot hold itself')
    taken, names = node_names(around or project), {}
    for node in part.nodes:
        names[node.name] = fresh_name(node.name, taken)
        taken.add(names[node.name])
    lowest = max((at[1] for at in places_of(around or project).values() if at), default=0.0)
    drop = lowest + ROW - min((node.at[1] for node in part.nodes if node.at), default=0.0)
    nodes = [
        replace(
            with_partners_as(node, names) if isinstance(node, Block) else node,
            name=names[node.name],
            at=node.at and (node.at[0], node.at[1] + drop),
        )
        for node in part.nodes
    ]
    links = [(names[a], names[b]) for a, b in part.links if a in names and b in names]
    project = sheets.within(project, trail, lambda sheet: with_links(added(sheet, *nodes), links))
    return project, list(names.values())


def with_catalogue_of(project: Project, other: Project) -> Project:
    """With the components and resources of `other`."""
    return _merged(project, replace(other, assemblies=(), crew_pools=()))[0]


def _merged(project: Project, part: Project) -> tuple[Project, Project]:
    """The project with the lists of `part`, and `part` under the names that they have there.

    What is there already under the same name is shared if it is equal, and else gets a new name.
    """
    part = in_time_unit(part, project.time_unit)
    known = {resource.name for resource in project.resources}
    resources = [Resource(r.name, unit=r.unit) for r in part.resources if r.name not in known]
    project = added(project, *resources)
    for key in ("components", "crew_pools", "assemblies"):
        own = {item.name: item for item in getattr(project, key)}
        # Renaming one assembly changes those that hold it, so that they may clash in turn.
        while clashes := [i for i in getattr(part, key) if own.get(i.name, i) != i]:
            item: Component | CrewPool | Assembly = clashes[0]
            taken = own.keys() | {other.name for other in getattr(part, key)}
            part = renamed(part, item, fresh_name(item.name, taken))
        project = added(project, *(item for item in getattr(part, key) if item.name not in own))
    return project, part
