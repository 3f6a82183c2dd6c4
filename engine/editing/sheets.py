"""One diagram of a project, its own or an assembly's, seen and edited as a project by itself.

A trail leads to it: the names of the blocks that are entered, from the top.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from msgspec.structs import replace

from ninefold.engine.project.data import Assembly, Block, Choice, Design, Diagram, Project
from ninefold.engine.project.plant import STEP

Trail = tuple[str, ...]
_Diagram = TypeVar("_Diagram", Project, Assembly)
# Ten levels of ten blocks of assemblies have more paths than can be listed.
MOST_SHEETS = 5_000


def path_of(trail: Trail, name: str) -> str:
    return STEP.join((*trail, name))


def every_block(project: Project) -> Iterator[Block]:
    return (block for diagram in project.diagrams for block in diagram.blocks)


def assembly_named(project: Project, name: str | None) -> Assembly | None:
    return next((each for each in project.assemblies if each.name == name), None)


def held_by(project: Project, blocks: Iterable[Block]) -> set[str]:
    """The assemblies that these blocks hold, at any depth."""
    assemblies = {assembly.name: assembly for assembly in project.assemblies}
    found: set[str] = set()
    queue = list(blocks)
    for block in queue:
        if (inner := assemblies.get(block.assembly or "")) and inner.name not in found:
            found.add(inner.name)
            queue += inner.blocks
    return found


def without_orphans(before: Project, after: Project) -> Project:
    """Without the assemblies whose last block an edit took: nothing would lead to them."""
    if not after.assemblies:
        return after
    gone = held_by(before, before.blocks) - held_by(after, after.blocks)
    unheld = {assembly.name for assembly in after.assemblies} - held_by(before, before.blocks)
    gone -= held_by(after, (Block("", assembly=name) for name in unheld))
    return replace(after, assemblies=tuple(a for a in after.assemblies if a.name not in gone))


def found(project: Project, text: str) -> Iterator[tuple[Trail, str]]:
    """The nodes at any depth whose name, or else a candidate's, holds the text; closest first."""
    wanted = " ".join(text.casefold().split())
    ranked = []
    for trail, diagram in sheets_of(project) if wanted else ():
        for node in diagram.nodes:
            name = node.name.casefold()
            others = (path_of(trail, node.name), *getattr(node, "components", ()))
            if wanted in name:
                ranked.append((0 if wanted == name else 1, trail, node.name))
            elif any(wanted in other.casefold() for other in others):
                ranked.append((2, trail, node.name))
    return ((trail, name) for _, trail, name in sorted(ranked, key=lambda each: each[0]))


def _entered(project: Project, diagram: Diagram, name: str) -> Assembly | None:
    block = next((block for block in diagram.blocks if block.name == name), None)
    return assembly_named(project, block.assembly) if block else None


def assembly_at(project: Project, trail: Trail) -> Assembly | None:
    """None at the top."""
    assembly = None
    for name in trail:
        assembly = _entered(project, assembly or project, name)
    return assembly


def followed(before: Project, after: Project, trail: Trail) -> Trail:
    """The trail after an edit: through a block that was renamed, and as far as it still leads."""
    kept: list[str] = []
    old: Diagram = before
    new: Diagram = after
    for name in trail:
        old_names, new_names = [b.name for b in old.blocks], [b.name for b in new.blocks]
        now = name
        if name in old_names and name not in new_names and len(old_names) == len(new_names):
            now = new_names[old_names.index(name)]
        if (inner := _entered(after, new, now)) is None:
            break
        kept.append(now)
        old, new = _entered(before, old, name) or inner, inner
    return tuple(kept)


def sheets_of(project: Project) -> Iterator[tuple[Trail, Project]]:
    """The top, and then each use of an assembly, the shallowest first."""
    assemblies = {assembly.name: assembly for assembly in project.assemblies}
    queue: list[tuple[Trail, Project, tuple[str, ...]]] = [((), project, ())]
    listed: set[str] = set()
    for trail, sheet, around in queue:
        yield trail, sheet
        for block in sheet.blocks if assemblies else ():
            inner = assemblies.get(block.assembly or "")
            if inner is None or inner.name in around:
                continue
            # Past the limit, each assembly is still listed once.
            if len(queue) < MOST_SHEETS or inner.name not in listed:
                listed.add(inner.name)
                opened = as_sheet(project, inner, _choice_for(sheet, block).design)
                queue.append(((*trail, block.name), opened, (*around, inner.name)))


def located(project: Project, path: str) -> tuple[Trail, str] | None:
    """The trail to the node with this path, and its name. A name may itself hold a "›"."""
    trail: Trail = ()
    diagram: Diagram | None = project
    while diagram is not None:
        if any(node.name == path for node in diagram.nodes):
            return trail, path
        holders = (b for b in diagram.blocks if b.assembly and path.startswith(b.name + STEP))
        if (holder := next(holders, None)) is None:
            break
        trail, path = (*trail, holder.name), path.removeprefix(holder.name + STEP)
        diagram = assembly_named(project, holder.assembly)
    return None


def _with_nodes_of(diagram: _Diagram, other: Project | Assembly) -> _Diagram:
    return replace(
        diagram,
        blocks=other.blocks,
        junctions=other.junctions,
        links=other.links,
        terminals=other.terminals,
    )


def as_sheet(project: Project, assembly: Assembly, design: Design | None = None) -> Project:
    return replace(_with_nodes_of(project, assembly), design=design, baselines=())


def with_sheet(assembly: Assembly, sheet: Project) -> Assembly:
    return _with_nodes_of(assembly, sheet)


def _choice_for(sheet: Project, block: Block) -> Choice:
    return (sheet.design or {}).get(block.name) or block.pin or Choice()


def _choice_in(sheet: Project, name: str) -> Choice:
    return _choice_for(sheet, next(block for block in sheet.blocks if block.name == name))


def sheet_of(project: Project, trail: Trail) -> Project:
    """With the part of the design that lies there."""
    sheet = project
    for name in trail:
        assembly = _entered(project, sheet, name)
        assert assembly is not None
        sheet = as_sheet(project, assembly, _choice_in(sheet, name).design)
    return sheet


def within(project: Project, trail: Trail, change: Callable[[Project], Project]) -> Project:
    """For a change of that diagram's nodes, links or choices. It may add to the project's lists."""
    if not trail:
        return change(project)
    before, assembly = sheet_of(project, trail), assembly_at(project, trail)
    assert assembly is not None
    after = change(before)
    assemblies = tuple(
        with_sheet(each, after) if each.name == assembly.name else each for each in after.assemblies
    )
    whole = replace(
        _with_nodes_of(after, project),
        assemblies=assemblies,
        design=project.design,
        baselines=project.baselines,
    )
    # From within, a component that only the top uses looks unused.
    used = {name for block in project.blocks for name in block.components}
    if lost := used - whole.catalogue().keys():
        kept = tuple(c for c in project.components if c.name in lost)
        whole = replace(whole, components=whole.components + kept)
    if after.design == before.design:
        return whole
    return within(whole, trail[:-1], lambda outer: _with_inner(outer, trail[-1], after.design))


def _with_inner(sheet: Project, name: str, design: Design | None) -> Project:
    """A pin follows."""
    choice = replace(_choice_in(sheet, name), design=design)
    blocks = tuple(replace(b, pin=choice) if b.name == name and b.pin else b for b in sheet.blocks)
    return replace(sheet, blocks=blocks, design={**(sheet.design or {}), name: choice})
