"""Checks on names. A project that fails these cannot be shown, so it is not opened."""

from collections.abc import Iterable, Iterator
from itertools import islice

from ninefold.engine.project.data import IN, OUT, Project
from ninefold.engine.project.problems import Problem, no_such

_MOST_REPORTED = 50


def name_problems(project: Project) -> list[Problem]:
    return list(islice(_problems(project), _MOST_REPORTED))


def _problems(project: Project) -> Iterator[Problem]:
    resources: set[str] = set()
    components: set[str] = set()
    nodes: set[str] = set()
    yield from _collect("resource", (r.name for r in project.resources), resources)
    yield from _collect("component", (c.name for c in project.components), components)
    yield from _collect("block", (b.name for b in project.blocks), nodes)
    blocks = set(nodes)
    yield from _collect("junction", (j.name for j in project.junctions), nodes)

    def unknown(kind: str, name: str | None, key: str, used: Iterable[str]) -> Iterator[Problem]:
        for resource in used:
            if resource not in resources:
                yield Problem(kind, name, key, no_such("resource", resource, resources))

    for component in project.components:
        if not resources.issuperset(component.use):
            yield from unknown("component", component.name, "use", component.use)
    for block in project.blocks:
        for name in block.components:
            if name not in components:
                cause = no_such("component", name, components)
                yield Problem("block", block.name, "components", cause)
        yield from unknown("block", block.name, "crew_use", block.crew_use)
        if block.switch:
            yield from unknown("block", block.name, "switch use", block.switch.use)
        if block.same_as is not None and block.same_as not in blocks:
            yield Problem("block", block.name, "same_as", no_such("block", block.same_as, blocks))
    if project.goal.minimize is not None:
        yield from unknown("goal", None, "minimize", [project.goal.minimize])
    yield from unknown("trade_off", None, "", (project.trade_off or ())[1:])

    nodes |= {IN, OUT}
    for source, target in project.links:
        for name in (source, target):
            if name not in nodes:
                cause = no_such("block or junction", name, nodes)
                yield Problem("link", f"{source} → {target}", "", cause)


def _collect(kind: str, names: Iterable[str], seen: set[str]) -> Iterator[Problem]:
    for name in names:
        if not name.strip():
            yield Problem(kind, name, "name", "must not be empty")
        elif name in seen:
            yield Problem(kind, name, "name", "is used twice")
        elif name in (IN, OUT) and kind in ("block", "junction"):
            yield Problem(kind, name, "name", "is reserved for an end of the diagram")
        seen.add(name)
