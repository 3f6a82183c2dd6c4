"""Putting nodes into an assembly, and taking them out again. Neither changes a figure."""

from collections.abc import Collection
from itertools import product

from msgspec.structs import replace

from ninefold.engine.editing import layout, sheets
from ninefold.engine.editing.items import added, fresh_name, node_names, with_partners_as
from ninefold.engine.editing.references import rekeyed, with_designs_of
from ninefold.engine.editing.wiring import with_links
from ninefold.engine.project.data import (
    IN,
    OUT,
    Assembly,
    Block,
    Choice,
    Design,
    Junction,
    Link,
    Point,
    Project,
)
from ninefold.engine.project.problems import ProjectError, refusal

# More would make a sheet that nobody can read, from one keystroke.
MOST_UNGROUPED = 2_000


def _refuse(cause: str) -> ProjectError:
    return refusal("", None, "", cause)


def grouped(project: Project, trail: sheets.Trail, names: Collection[str]) -> tuple[Project, str]:
    """With one block, of one copy, in place of these nodes; and its name."""
    sheet, inside = sheets.sheet_of(project, trail), set(names) - {IN, OUT}
    if not any(block.name in inside for block in sheet.blocks):
        raise _refuse("select the blocks that are to be one assembly")
    _require_no_partner_across(sheet, inside)
    _require_one_way_through(sheet, inside)
    name = fresh_name("Assembly", node_names(sheet) | {a.name for a in project.assemblies})

    def group_design(design: Design) -> Design:
        outer = {key: choice for key, choice in design.items() if key not in inside}
        inner = {key: choice for key, choice in design.items() if key in inside}
        return outer | {name: Choice(copies=1, design=inner)}

    around = sheets.assembly_at(project, trail)
    project = with_designs_of(project, around, group_design)
    return sheets.within(project, trail, lambda s: _with_group(s, inside, name)), name


def _require_no_partner_across(sheet: Project, inside: Collection[str]) -> None:
    for block in sheet.blocks:
        for other, relation in ((block.same_as, "is a mirror of"), (block.backs_up, "backs up")):
            if other is not None and (block.name in inside) != (other in inside):
                raise _refuse(f'"{block.name}" {relation} "{other}", so the two must stay together')


def _require_one_way_through(sheet: Project, inside: Collection[str]) -> None:
    """An assembly has one way in and one way out, and counts as one input of a vote."""
    votes = {junction.name for junction in sheet.junctions if junction.k > 1}
    entering = {(a, b) for a, b in sheet.links if b in inside and a not in inside}
    leaving = {(a, b) for a, b in sheet.links if a in inside and b not in inside}
    for links, way in ((entering, "in"), (leaving, "out")):
        sources, targets = sorted({a for a, _ in links}), sorted({b for _, b in links})
        for source, target in product(sources, targets):
            if (source, target) not in links:
                raise _refuse(
                    f'an assembly has one way {way}, and that would let "{source}" feed '
                    f'"{target}". Select a whole row, or whole branches'
                )
        if len(sources) > 1 and (counting := sorted(votes.intersection(targets))):
            raise _refuse(f'"{counting[0]}" counts its inputs: select it and all of them together')


def _with_group(sheet: Project, inside: Collection[str], name: str) -> Project:
    inner_links = (
        (a if a in inside else IN, b if b in inside else OUT)
        for a, b in sheet.links
        if a in inside or b in inside
    )
    assembly = Assembly(
        name,
        tuple(block for block in sheet.blocks if block.name in inside),
        tuple(junction for junction in sheet.junctions if junction.name in inside),
        tuple(dict.fromkeys(inner_links)),
    )
    outer_links = (
        (name if a in inside else a, name if b in inside else b)
        for a, b in sheet.links
        if a not in inside or b not in inside
    )
    group = Block(name, units=(1, 1), assembly=name, at=_middle(assembly))
    blocks = {name if b.name in inside else b.name: b for b in sheet.blocks} | {name: group}
    was_tidy = layout.is_tidy(sheet)
    sheet = replace(
        sheet,
        blocks=tuple(blocks.values()),
        junctions=tuple(junction for junction in sheet.junctions if junction.name not in inside),
        links=tuple(dict.fromkeys(outer_links)),
    )
    if was_tidy:
        assembly = sheets.with_sheet(assembly, layout.tidied(sheets.as_sheet(sheet, assembly)))
        sheet = layout.tidied(sheet)
    return added(sheet, assembly)


def _middle(assembly: Assembly) -> Point:
    xs, ys = zip(*(node.at or (0.0, 0.0) for node in assembly.nodes), strict=True)
    return layout.snapped((min(xs) + max(xs)) / 2), layout.snapped((min(ys) + max(ys)) / 2)


def ungrouped(project: Project, trail: sheets.Trail, name: str) -> tuple[Project, list[str]]:
    """With the nodes of each copy that the design has in place of the block; and their names."""
    sheet = sheets.sheet_of(project, trail)
    block = next((block for block in sheet.blocks if block.name == name), None)
    assembly = sheets.assembly_named(project, block.assembly if block else None)
    if block is None or assembly is None:
        raise _refuse("select a block that holds an assembly")
    _require_no_partner_across(sheet, {name})
    choice = (sheet.design or {}).get(name) or block.pin or Choice()
    count = choice.copies or block.unit_range[0]
    if count * len(assembly.nodes) > MOST_UNGROUPED:
        raise _refuse(f"its {count:,} copies pass the limit of {MOST_UNGROUPED:,} blocks")
    taken = node_names(sheet) - {name}
    copies = [{n.name: _claim(n.name, taken) for n in assembly.nodes} for _ in range(count)]

    def ungroup_design(design: Design) -> Design:
        inner = design.get(name, Choice()).design or {}
        design = rekeyed(design, {name: None})
        for names in copies:
            design |= {new: inner[old] for old, new in names.items() if old in inner}
        return design

    around = sheets.assembly_at(project, trail)
    opened = with_designs_of(project, around, ungroup_design)
    opened = sheets.within(opened, trail, lambda s: _with_copies(s, block, assembly, copies))
    new = [name for names in copies for name in names.values()]
    return sheets.without_orphans(project, opened), new


def _claim(wanted: str, taken: set[str]) -> str:
    taken.add(name := fresh_name(wanted, taken))
    return name


def _with_copies(
    sheet: Project, block: Block, assembly: Assembly, copies: list[dict[str, str]]
) -> Project:
    """First with a junction at every end; then without those that say nothing."""
    taken = node_names(sheet) | {name for names in copies for name in names.values()}
    start, end = _claim("Split", taken), _claim("Vote" if block.k > 1 else "Join", taken)
    joints = [Junction(start), Junction(end, block.k)]
    links = [
        (end if a == block.name else a, start if b == block.name else b) for a, b in sheet.links
    ]
    pins = (block.pin.design or {}) if block.pin else {}
    blocks: list[Block] = []
    junctions = list(sheet.junctions)
    (x, y), (across, down) = block.at or (0.0, 0.0), _middle(assembly) if assembly.nodes else (0, 0)
    for names in copies:
        joints.append(Junction(_claim("Join", taken)))
        ends = names | {IN: start, OUT: joints[-1].name}
        links += [*((ends[a], ends[b]) for a, b in assembly.links), (ends[OUT], end)]
        for node in assembly.nodes:
            at = node.at and (node.at[0] + x - across, node.at[1] + y - down)
            if isinstance(node, Block):
                inner, pin = with_partners_as(node, names), pins.get(node.name, node.pin)
                blocks.append(replace(inner, name=names[node.name], at=at, pin=pin))
            else:
                junctions.append(replace(node, name=names[node.name], at=at))
    was_tidy, place = layout.is_tidy(sheet), [b.name for b in sheet.blocks].index(block.name)
    sheet = replace(
        sheet,
        blocks=(*sheet.blocks[:place], *blocks, *sheet.blocks[place + 1 :]),
        junctions=(*junctions, *joints),
        links=tuple(dict.fromkeys(links)),
    )
    for joint in reversed(joints):
        sheet = _dissolved(sheet, joint)
    return layout.tidied(sheet) if was_tidy or layout.is_crowded(sheet) else sheet


def _dissolved(sheet: Project, joint: Junction) -> Project:
    """With direct links in place of the junction, unless that would change what a vote counts."""
    own: set[Link] = {link for link in sheet.links if joint.name in link}
    sources = [a for a, b in sheet.links if b == joint.name]
    targets = [b for a, b in sheet.links if a == joint.name]
    votes = {junction.name for junction in sheet.junctions if junction.k > 1}.intersection(targets)
    if joint.k > 1 or joint.name in sources:
        return sheet
    if votes and (len(sources) != 1 or any((sources[0], vote) in sheet.links for vote in votes)):
        return sheet
    sheet = with_links(sheet, [(a, b) for a, b in product(sources, targets) if a != b], own)
    return replace(sheet, junctions=tuple(j for j in sheet.junctions if j.name != joint.name))
