"""Checks on how a diagram's nodes are linked."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ninefold.engine.project.data import IN, OUT, Diagram, Link
from ninefold.engine.project.plant import Plant, Sheet
from ninefold.engine.project.problems import Problem


def _reached(start: str, links: Iterable[Link]) -> set[str]:
    following = defaultdict(list)
    for source, target in links:
        following[source].append(target)
    seen, queue = {start}, [start]
    for node in queue:
        for target in following[node]:
            if target not in seen:
                seen.add(target)
                queue.append(target)
    return seen


def is_bypassed(diagram: Diagram, name: str) -> bool:
    """Whether some path goes round a node."""
    return OUT in _reached(IN, (link for link in diagram.links if name not in link))


def has_branches(diagram: Diagram) -> bool:
    links = set(diagram.links)
    return len({source for source, _ in links}) < len(links)


def connection_problems(plant: Plant) -> Iterator[Problem]:
    """Those of an assembly are given once, at its first use."""
    first_uses = {id(sheet.diagram): sheet for sheet in reversed(plant.sheets)}
    for sheet in reversed(first_uses.values()):
        yield from _diagram_problems(sheet)
        yield from _backup_problems(sheet)
    for assembly in plant.project.assemblies:
        if id(assembly) not in first_uses:
            yield Problem("assembly", assembly.name, "", "no block holds it", False)


def _diagram_problems(sheet: Sheet) -> Iterator[Problem]:
    diagram, prefix = sheet.diagram, sheet.prefix
    whole = (
        Problem("block", sheet.path, "assembly", "") if prefix else Problem("diagram", None, "", "")
    )
    if not diagram.blocks:
        yield whole._replace(cause="has no blocks")
        return
    fed = _reached(IN, diagram.links)
    if OUT not in fed:
        yield whole._replace(cause='there is no path from "in" to "out"')
        return
    on_path = fed & _reached(OUT, ((target, source) for source, target in diagram.links))
    for kind, nodes in (("block", diagram.blocks), ("junction", diagram.junctions)):
        for node in nodes:
            if node.name not in on_path:
                cause = 'lies on no path from "in" to "out"'
                yield Problem(kind, prefix + node.name, "", cause, False)
    if (IN, OUT) in diagram.links:
        cause = "bypasses every block: nothing can fail"
        yield Problem("link", f"{prefix}in → out", "", cause, False)
    if diagram.junctions:
        inputs = Counter(target for _, target in set(diagram.links))
        for junction in diagram.junctions:
            if junction.name in on_path and junction.k > inputs[junction.name]:
                cause = f"needs {junction.k} inputs to pass, but has {inputs[junction.name]}"
                yield Problem("junction", prefix + junction.name, "k", cause)


def _backup_problems(sheet: Sheet) -> Iterator[Problem]:
    diagram = sheet.diagram
    if not (backups := [block for block in diagram.blocks if block.backs_up is not None]):
        return
    blocks = {block.name: block for block in diagram.blocks}
    mirrored = {block.same_as for block in diagram.blocks}
    votes = {junction.name for junction in diagram.junctions if junction.k > 1}
    backed = Counter(backup.backs_up for backup in backups)
    before, after = defaultdict(set), defaultdict(set)
    for source, target in diagram.links:
        after[source].add(target)
        before[target].add(source)
    for backup in backups:
        duty = blocks[backup.backs_up or ""]
        if duty is backup:
            cause = "a block cannot back itself up"
        elif duty.backs_up is not None:
            cause = f'"{duty.name}" is a backup itself, and a backup of a backup is not defined'
        elif backed[duty.name] > 1:
            cause = f'"{duty.name}" has several backups, and their order is not defined'
        elif duty.assembly is not None:
            cause = f'"{duty.name}" is an assembly, and only a block of units can have a backup'
        elif duty.same_as is not None or mirrored & {duty.name, backup.name}:
            cause = "a block that has a backup, or is one, cannot be mirrored"
        elif (before[duty.name], after[duty.name]) != (before[backup.name], after[backup.name]):
            cause = f'it must lie directly in parallel with "{duty.name}"'
        elif votes & after[duty.name]:
            cause = "the two lead into a vote, where a waiting backup would count as an input"
        else:
            continue
        yield Problem("block", sheet.prefix + backup.name, "backs_up", cause)
