"""Edits of the diagram's nodes and links."""

from collections.abc import Collection, Iterable, Mapping

from msgspec.structs import replace

from ninefold.engine.editing.items import (
    added,
    fresh_name,
    node_names,
    with_partners_as,
    without_components,
)
from ninefold.engine.editing.sheets import every_block
from ninefold.engine.project.data import IN, OUT, Block, Component, Junction, Link, Point, Project
from ninefold.engine.project.problems import refusal


def with_links(project: Project, new: Iterable[Link], gone: Collection[Link] = ()) -> Project:
    kept = (link for link in project.links if link not in gone)
    return replace(project, links=tuple(dict.fromkeys([*kept, *new])))


def linked(project: Project, source: str, target: str) -> Project:
    if source == target:
        raise refusal("", None, "", "a node cannot feed itself")
    if source == OUT or target == IN:
        raise refusal("", None, "", 'nothing can lead into "in" or out of "out"')
    return with_links(project, [(source, target)])


def with_new_block(project: Project) -> tuple[Project, str]:
    """Unlinked, with a blank component of its own."""
    taken = node_names(project) | project.catalogue().keys()
    name = fresh_name(f"Block {len(project.physical_blocks) + 1}", taken)
    return added(project, Component(name), Block(name, (name,))), name


def with_new_junction(project: Project) -> tuple[Project, str]:
    name = fresh_name("Junction", node_names(project))
    return added(project, Junction(name)), name


def with_vote_after(project: Project, others: Collection[str]) -> tuple[Project, str]:
    """A junction after `others` that needs most of its inputs."""
    name = fresh_name("Vote", node_names(project))
    project = put_after(project, name, others)
    inputs = sum(target == name for _, target in project.links)
    return added(project, Junction(name, k=inputs // 2 + 1)), name


def with_mirror(project: Project, original: str) -> tuple[Project, str]:
    name = fresh_name(f"{original} again", node_names(project))
    return added(project, Block(name, same_as=project.originals().get(original, original))), name


def inserted(project: Project, name: str, link: Link) -> Project:
    return with_links(project, [(link[0], name), (name, link[1])], {link})


def put_after(project: Project, name: str, others: Collection[str]) -> Project:
    """In series: it takes over the links that leave `others`. With none, it goes before `out`."""
    if not others or OUT in others:
        leaving = {link for link in project.links if link[1] == OUT}
        fed = {source for source, _ in project.links}
        loose = [node.name for node in project.nodes if node.name not in fed and node.name != name]
        loose = [end for end in loose if any(target == end for _, target in project.links)]
        sources, targets = [a for a, _ in leaving] or loose or [IN], [OUT]
    else:
        leaving = {(a, b) for a, b in project.links if a in others and b not in others}
        sources, targets = [a for a, _ in leaving] or list(others), [b for _, b in leaving]
    new = [(source, name) for source in sorted(sources)] + [(name, b) for b in sorted(targets)]
    return with_links(project, new, leaving)


def put_beside(project: Project, name: str, others: Collection[str]) -> Project:
    """In parallel: it gets the links that enter and leave `others` as a whole."""
    inner = set(others) - {IN, OUT}
    entering = [(a, name) for a, b in project.links if b in inner and a not in inner]
    leaving = [(name, b) for a, b in project.links if a in inner and b not in inner]
    return with_links(project, entering + leaving)


def unhooked(project: Project, names: Collection[str]) -> Project:
    """Without these nodes' links. Where they stood in a row, the gap is closed."""
    inputs: dict[str, dict[str, None]] = {name: {} for name in node_names(project)}
    outputs: dict[str, dict[str, None]] = {name: {} for name in inputs}
    for source, target in project.links:
        outputs[source][target] = inputs[target][source] = None
    new = []
    for name in names:
        sources, targets = inputs[name].keys() - {name}, outputs[name].keys() - {name}
        for source in sources:
            del outputs[source][name]
        for target in targets:
            del inputs[target][name]
        inputs[name], outputs[name] = {}, {}
        # Beside another branch, a link in its place would short that branch.
        is_in_row = (len(sources) == 1 and not any(outputs[s] for s in sources)) or (
            len(targets) == 1 and not any(inputs[t] for t in targets)
        )
        for source in sorted(sources) if is_in_row else ():
            for target in sorted(targets - {source}):
                outputs[source][target] = inputs[target][source] = None
                new.append((source, target))
    links = dict.fromkeys([*project.links, *(link for link in new if link != (IN, OUT))])
    return replace(project, links=tuple((a, b) for a, b in links if b in outputs[a]))


def without_nodes(project: Project, names: Iterable[str], links: Collection[Link] = ()) -> Project:
    """A block takes its mirrors with it, and any blank component that only it had."""
    gone = set(names) - {IN, OUT}
    while more := {b.name for b in project.blocks if b.same_as in gone} - gone:
        gone |= more
    apart = {link for link in links if gone.isdisjoint(link)}
    in_order = [node.name for node in project.nodes if node.name in gone]
    project = unhooked(with_links(project, [], apart), in_order)
    nobody = dict.fromkeys(gone)
    project = replace(
        project,
        blocks=tuple(with_partners_as(b, nobody) for b in project.blocks if b.name not in gone),
        junctions=tuple(j for j in project.junctions if j.name not in gone),
    )
    used = {name for block in every_block(project) for name in block.components}
    blank = [c.name for c in project.components if c.name in gone - used and c == Component(c.name)]
    return without_components(project, blank)


def moved(project: Project, places: Mapping[str, Point]) -> Project:
    terminals = dict(project.terminals)
    for end in ("in", "out"):
        if end in places:
            terminals[end] = places[end]
    return replace(
        project,
        blocks=tuple(
            replace(b, at=places[b.name]) if b.name in places else b for b in project.blocks
        ),
        junctions=tuple(replace(j, at=places.get(j.name, j.at)) for j in project.junctions),
        terminals=terminals,
    )
