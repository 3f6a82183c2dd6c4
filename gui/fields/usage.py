"""What a block or a component takes part in, which decides the settings that it is offered."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from ninefold.engine.editing.sheets import every_block
from ninefold.engine.project.data import Block, Component, Fixed, Project, Tunable
from ninefold.gui.fields.field import Test

# The last of each is kept, with what it was made from, since every cell of a table asks for it.
_catalogue: list[Any] = [None, {}]
_users: list[Any] = [None, {}]


def catalogue_of(project: Project) -> dict[str, Component]:
    if project.components is not _catalogue[0]:
        _catalogue[:] = project.components, project.catalogue()
    return _catalogue[1]


def users_of(project: Project, component: Component) -> list[Block]:
    if project is not _users[0]:
        users = defaultdict(list)
        for block in every_block(project):
            for name in block.components:
                users[name].append(block)
        _users[:] = project, users
    return _users[1].get(component.name, [])


def in_any_block(test: Test) -> Test:
    return lambda project, component: any(test(project, b) for b in users_of(project, component))


def where_a_block(project: Project, test: Test) -> dict[str, Any]:
    """For a component's field. While no block passes, a table need not ask each of its rows."""
    is_seldom = not any(test(project, block) for block in every_block(project))
    return {"applies": in_any_block(test), "is_seldom": is_seldom}


def _has_candidate(project: Project, block: Block, test: Callable[[Component], bool]) -> bool:
    catalogue = catalogue_of(project)
    return any(test(catalogue[name]) for name in block.components)


def has_life(_: Project, component: Component) -> bool:
    """Rather than one chance that it works."""
    return not isinstance(component.life, Fixed | Tunable)


def is_repaired(project: Project, component: Component) -> bool:
    has_repair = project.measure != "reliability" or project.repair_during_mission
    return has_repair and has_life(project, component)


def has_units(_: Project, block: Block) -> bool:
    return block.assembly is None


def is_tested(_: Project, block: Block) -> bool:
    return bool(block.test_intervals)


def is_untested(project: Project, block: Block) -> bool:
    return has_units(project, block) and not block.test_intervals


def has_crews(project: Project, block: Block) -> bool:
    """Of its own, or of a pool."""
    return not block.test_intervals and _has_candidate(
        project, block, lambda component: is_repaired(project, component)
    )


def has_own_crews(project: Project, block: Block) -> bool:
    return block.pool is None and has_crews(project, block)


def is_maintained(project: Project, block: Block) -> bool:
    """Repaired without end, so that pools, spares and services have a meaning."""
    return project.measure != "reliability" and has_crews(project, block)


def has_capacity(project: Project, block: Block) -> bool:
    return _has_candidate(project, block, lambda component: component.capacity is not None)


def waits(_: Project, block: Block) -> bool:
    return block.backs_up is not None or block.strategies != ("active",)


def has_costs(project: Project, _: Any) -> bool:
    return project.economics is not None
