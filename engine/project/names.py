"""Checks on names. A project that fails these cannot be shown, so it is not opened."""

from collections.abc import Collection, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from ninefold.engine.project.data import IN, OUT, Diagram, Project
from ninefold.engine.project.plant import STEP, Plant
from ninefold.engine.project.problems import Problem, no_such

MOST_DEPTH = 20
MOST_PATHS = 100_000
_MOST_REPORTED = 50

# The names of each kind of item.
_Known = dict[str, set[str]]


def name_problems(project: Project) -> list[Problem]:
    found = list(islice(_problems(project), _MOST_REPORTED))
    if found or not project.assemblies:
        return found
    return list(islice(_nesting_problems(project), _MOST_REPORTED))


def _problems(project: Project) -> Iterator[Problem]:
    known: _Known = {}
    for kind, items in (
        ("resource", project.resources),
        ("component", project.components),
        ("crew pool", project.crew_pools),
        ("assembly", project.assemblies),
    ):
        known[kind] = set()
        yield from _collect(kind, (item.name for item in items), known[kind])

    def unknown(kind: str, name: str | None, key: str, used: Iterable[str]) -> Iterator[Problem]:
        for cause in _missing("resource", used, known["resource"]):
            yield Problem(kind, name, key, cause)

    for component in project.components:
        if component.spare_use or not known["resource"].issuperset(component.use):
            yield from unknown("component", component.name, "use", component.use)
            yield from unknown("component", component.name, "spare_use", component.spare_use)
    for pool in project.crew_pools:
        yield from unknown("crew pool", pool.name, "use", pool.use)
    if project.economics is not None:
        yield from unknown("economics", None, "resource", [project.economics.resource])
    if project.goal.minimize is not None:
        yield from unknown("goal", None, "minimize", [project.goal.minimize])
    yield from unknown("trade_off", None, "", (project.trade_off or ())[1:])
    yield from _node_problems(project, known)
    for assembly in project.assemblies:
        for problem in _node_problems(assembly, known):
            yield problem._replace(name=f"{assembly.name}{STEP}{problem.name}")


def _missing(kind: str, used: Iterable[str | None], known: Collection[str]) -> list[str]:
    return [no_such(kind, name, known) for name in used if name is not None and name not in known]


def _node_problems(diagram: Diagram, known: _Known) -> Iterator[Problem]:
    nodes: set[str] = set()
    yield from _collect("block", (b.name for b in diagram.blocks), nodes)
    known = known | {"block": set(nodes)}
    yield from _collect("junction", (j.name for j in diagram.junctions), nodes)
    for block in diagram.blocks:
        references: tuple[tuple[str, str, Iterable[str | None] | None], ...] = (
            ("components", "component", block.components),
            ("crew_use", "resource", block.crew_use),
            ("switch use", "resource", block.switch.use if block.switch else None),
            ("same_as", "block", None if block.same_as is None else [block.same_as]),
            ("backs_up", "block", None if block.backs_up is None else [block.backs_up]),
            ("pool", "crew pool", None if block.pool is None else [block.pool]),
            ("assembly", "assembly", None if block.assembly is None else [block.assembly]),
        )
        for key, kind, used in references:
            if used and not known[kind].issuperset(used):
                for cause in _missing(kind, used, known[kind]):
                    yield Problem("block", block.name, key, cause)
    nodes |= {IN, OUT}
    for source, target in diagram.links:
        if source not in nodes or target not in nodes:
            for cause in _missing("block or junction", (source, target), nodes):
                yield Problem("link", f"{source} → {target}", "", cause)


def _nesting_problems(project: Project) -> Iterator[Problem]:
    """Counts the paths without listing them."""
    assemblies = {assembly.name: assembly for assembly in project.assemblies}
    held = {name: _held_by(assembly) for name, assembly in assemblies.items()}
    try:
        innermost_first = list(TopologicalSorter(held).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        yield Problem("assembly", circle[0], "", f"holds itself: {STEP.join(circle[:12])}")
        return
    depths: dict[str, int] = {}
    paths: dict[str, int] = {}
    for name in innermost_first:
        depths[name] = 1 + max((depths[inner] for inner in held[name]), default=0)
        paths[name] = len(assemblies[name].blocks) + sum(paths[inner] for inner in held[name])
        if depths[name] > MOST_DEPTH:
            yield Problem("assembly", name, "", f"passes the limit of {MOST_DEPTH} levels")
            return
    if len(project.blocks) + sum(paths[name] for name in _held_by(project)) > MOST_PATHS:
        cause = f"with its assemblies opened, it passes the limit of {MOST_PATHS:,} blocks"
        yield Problem("diagram", None, "", cause)
    elif any(STEP.strip() in block.name for each in project.diagrams for block in each.blocks):
        plant = Plant(project)
        yield from _collect("block", (b.name for b in plant.blocks + plant.assembly_blocks), set())


def _held_by(diagram: Diagram) -> list[str]:
    return [block.assembly for block in diagram.physical_blocks if block.assembly is not None]


def _collect(kind: str, names: Iterable[str], seen: set[str]) -> Iterator[Problem]:
    for name in names:
        if not name.strip():
            yield Problem(kind, name, "name", "must not be empty")
        elif name in seen:
            yield Problem(kind, name, "name", "is used twice")
        elif name in (IN, OUT) and kind in ("block", "junction"):
            yield Problem(kind, name, "name", "is reserved for an end of the diagram")
        seen.add(name)
