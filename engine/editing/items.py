"""Adding, changing, renaming and removing items, with every reference to them kept whole."""

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import count
from typing import Any, TypeVar

from msgspec.structs import replace

from ninefold.engine.project.data import (
    IN,
    OUT,
    Block,
    Choice,
    Component,
    Goal,
    Junction,
    Project,
    Resource,
)
from ninefold.engine.project.problems import refusal

Item = Resource | Component | Block | Junction
_Value = TypeVar("_Value")
_LISTS = {Resource: "resources", Component: "components", Block: "blocks", Junction: "junctions"}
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


def node_names(project: Project) -> set[str]:
    return {IN, OUT, *(node.name for node in project.nodes)}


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


def renamed(project: Project, item: Item, name: str) -> Project:
    name = " ".join(name.split())
    if name == item.name:
        return project
    if not 0 < len(name) <= _LONGEST_NAME:
        raise refusal("", None, "", f"a name needs 1 to {_LONGEST_NAME} characters")
    is_node = isinstance(item, Block | Junction)
    others = getattr(project, _LISTS[type(item)])
    if name in (node_names(project) if is_node else {other.name for other in others}):
        raise refusal("", None, "", f'the name "{name}" is taken')
    project = changed(project, item, name=name)
    if isinstance(item, Resource):
        return _with_resource_as(project, item.name, name)
    if isinstance(item, Component):
        return _with_components_as(project, {item.name: name})
    return _with_node_as(project, item, name)


def without_resource(project: Project, name: str) -> Project:
    resources = tuple(resource for resource in project.resources if resource.name != name)
    return _with_resource_as(replace(project, resources=resources), name, None)


def without_components(project: Project, names: Iterable[str]) -> Project:
    gone = dict.fromkeys(names)
    components = tuple(c for c in project.components if c.name not in gone)
    return _with_components_as(replace(project, components=components), gone)


def _rekeyed(values: Mapping[str, _Value], names: Mapping[str, str | None]) -> dict[str, _Value]:
    return {new: value for old, value in values.items() if (new := names.get(old, old)) is not None}


def _with_resource_as(project: Project, old: str, new: str | None) -> Project:
    names, goal, trade_off = {old: new}, project.goal, project.trade_off
    if goal.minimize == old:
        goal = replace(goal, minimize=new) if new else Goal(maximize="system")
    if trade_off:
        kept = tuple(_rekeyed(dict.fromkeys(trade_off[1:]), names))
        trade_off = (trade_off[0], *kept) if kept else None
    blocks = tuple(
        replace(
            block,
            crew_use=_rekeyed(block.crew_use, names),
            switch=block.switch and replace(block.switch, use=_rekeyed(block.switch.use, names)),
        )
        for block in project.blocks
    )
    components = tuple(replace(c, use=_rekeyed(c.use, names)) for c in project.components)
    return replace(project, goal=goal, trade_off=trade_off, blocks=blocks, components=components)


def with_components_as(block: Block, names: Mapping[str, str | None]) -> Block:
    """The block with its components renamed, or dropped where the new name is None."""
    if names.keys().isdisjoint(block.components):
        return block
    components = tuple(_rekeyed(dict.fromkeys(block.components), names))
    return replace(block, components=components, pin=block.pin and _choice_with(block.pin, names))


def _choice_with(choice: Choice, names: Mapping[str, str | None]) -> Choice:
    return replace(choice, units=_rekeyed(choice.units, names))


def _with_components_as(project: Project, names: Mapping[str, str | None]) -> Project:
    design = project.design and {key: _choice_with(c, names) for key, c in project.design.items()}
    blocks = tuple(with_components_as(block, names) for block in project.blocks)
    return replace(project, blocks=blocks, design=design)


def _with_node_as(project: Project, node: Block | Junction, name: str) -> Project:
    old = node.name
    project = replace(
        project,
        blocks=tuple(replace(b, same_as=name) if b.same_as == old else b for b in project.blocks),
        links=tuple((name if a == old else a, name if b == old else b) for a, b in project.links),
        design=project.design and _rekeyed(project.design, {old: name}),
    )
    # A component that was made for this block alone, and named after it, follows it.
    catalogue = project.catalogue()
    if (
        isinstance(node, Block)
        and old in node.components
        and name not in catalogue
        and sum(old in block.components for block in project.blocks) == 1
    ):
        return renamed(project, catalogue[old], name)
    return project
