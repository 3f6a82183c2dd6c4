"""A project from a table's rows: their blocks in series, within assemblies if they are nested."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from msgspec.structs import replace

from ninefold.engine.editing.items import fresh_name
from ninefold.engine.exchange.tables.blocks import block_of, counted_block, in_pool
from ninefold.engine.exchange.tables.cells import says_none
from ninefold.engine.exchange.tables.grouping import Group, groups_of, unique_names
from ninefold.engine.exchange.tables.guess import ROUNDING
from ninefold.engine.exchange.tables.hierarchy import Node, nested
from ninefold.engine.exchange.tables.lines import Line, Table, require_name
from ninefold.engine.exchange.tables.parts import combined, component_of
from ninefold.engine.exchange.tables.remarks import Gravity
from ninefold.engine.exchange.tables.roles import AMOUNTS, REPAIRS
from ninefold.engine.project.data import (
    IN,
    OUT,
    Assembly,
    Block,
    Component,
    CrewPool,
    Link,
    Project,
    Resource,
)
from ninefold.engine.project.problems import refusal

_OF_AN_ASSEMBLY = {"quantity", "k", "vote", "lowest_n", "highest_n"}


class Builder:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._components: dict[str, Component] = {}
        self._assemblies: dict[str, Assembly] = {}
        self._pools: dict[str, CrewPool] = {}
        self.rows_used: set[int] = set()

    def project(self) -> Project:
        """Times are in hours. Raises ProjectError, which names the row and the column."""
        table = self._table
        roots = nested(table, table.lines())
        tops = [root for root in roots if root.children or root.line.figures]
        # A row that holds all the others, once, is the plant itself.
        if len(tops) == 1 and tops[0].children and _is_single(tops[0].line):
            self.rows_used.add(tops[0].line.number)
            roots = [root for root in roots if root is not tops[0]] + self._inside(tops[0])
        blocks = self._diagram(roots)
        if not self._components:
            raise refusal("", None, "", "has no rows of parts under its headers")
        amounts = [column for role in AMOUNTS for column in table.columns if column.role == role]
        units = {column.name: column.unit for column in reversed(amounts)}
        names = dict.fromkeys(column.name for column in amounts)
        return Project(
            measure=self._measure(),
            resources=tuple(Resource(name, unit=units[name]) for name in names),
            components=tuple(self._components.values()),
            crew_pools=tuple(self._pools.values()),
            assemblies=tuple(self._assemblies.values()),
            blocks=blocks,
            links=_in_series(blocks),
        )

    def _measure(self) -> Literal["availability", "reliability", "pfd"]:
        if self._table.has("undetected", "test_intervals"):
            return "pfd"
        is_repaired = self._table.has(*REPAIRS, "availability", "unavailability")
        return "availability" if is_repaired else "reliability"

    def _diagram(self, nodes: Sequence[Node]) -> tuple[Block, ...]:
        table = self._table
        groups = groups_of(table, [node.line for node in nodes if not node.children])
        entries: list[tuple[str, Line, Group | Node]] = [
            (group.name, min(_lines(group), key=lambda line: line.number), group)
            for group in groups
        ]
        for node in nodes:
            if node.children and not node.line.quantity:
                table.warn(
                    Gravity.FIGURES, "is 0, so the assembly is left out", node.line, "quantity"
                )
            elif node.children:
                entries.append((node.line.name, node.line, node))
        entries.sort(key=lambda entry: entry[1].number)
        names = unique_names(table, [(name, line) for name, line, _ in entries])
        return tuple(
            self._block(require_name(line, name), each)
            if isinstance(each, Group)
            else self._assembly(require_name(line, name), each)
            for name, (_, line, each) in zip(names, entries, strict=True)
        )

    def _block(self, name: str, group: Group) -> Block:
        table, names = self._table, dict[str, None]()
        for item in group.items:
            if len(item) > 1:
                component = combined(table, item, are_modes=group.are_modes)
            else:
                component = component_of(table, item[0])
            own = self._catalogued(component, name, is_first=not names)
            if own in names:
                table.warn(
                    Gravity.FIGURES, "repeats a candidate of its block, and adds nothing", item[0]
                )
            names[own] = None
            for key in table.at:
                if key.startswith("resource:") and all(
                    not says_none(line.row.cells[table.at[key]]) and key not in line.figures
                    for line in item
                ):
                    table.warn(Gravity.AMOUNTS, "is empty, and counts as 0", item[0], key)
        lines = _lines(group)
        self.rows_used.update(line.number for line in lines)
        return in_pool(block_of(table, name, list(names), lines), lines[0], self._pools)

    def _catalogued(self, component: Component, block: str, *, is_first: bool) -> str:
        """Its name in the catalogue, where another part may have taken its own."""
        name = component.name
        if self._components.get(name, component) != component:
            if is_first:
                name = block if block.startswith(f"{name} (") else f"{name} ({block})"
            name = fresh_name(name, self._components)
        self._components[name] = replace(component, name=name)
        return name

    def _assembly(self, name: str, node: Node) -> Block:
        table, line = self._table, node.line
        blocks = self._diagram(self._inside(node))
        if not blocks:
            raise refusal(f"row {line.number}", None, "", f'"{name}" holds no part with a life')
        own = name if name not in self._assemblies else f"{name} (row {line.number})"
        self._assemblies[own] = Assembly(
            own, blocks, links=_in_series(blocks), notes=table.notes(line)
        )
        self.rows_used.add(line.number)
        counts = {key: value for key, value in line.settings.items() if key in _OF_AN_ASSEMBLY}
        return replace(counted_block(table, name, [line.with_settings(counts)]), assembly=own)

    def _inside(self, node: Node) -> list[Node]:
        """Its rows; and itself as a part, if it fails otherwise than by them."""
        table, line = self._table, node.line
        settings = {
            key: value for key, value in line.settings.items() if key not in _OF_AN_ASSEMBLY
        }
        if line.has_life and not _is_rolled_up(node):
            cause = "has a life that is not its parts' together, and counts as one more part"
            table.warn(Gravity.FIGURES, cause, line)
            one = {key: Decimal(1) for key in ("quantity", "k") if table.has(key)}
            return [Node(line.with_settings({**settings, **one})), *node.children]
        for key in (*line.figures, *settings):
            table.warn(
                Gravity.AMOUNTS, "is not used for an assembly, whose parts give it", line, key
            )
        return node.children


def _lines(group: Group) -> list[Line]:
    return [line for item in group.items for line in item] + group.headings


def _in_series(blocks: Sequence[Block]) -> tuple[Link, ...]:
    return tuple(pairwise([IN, *(block.name for block in blocks), OUT]))


def _is_single(line: Line) -> bool:
    return all(line.settings.get(key, 1) == 1 for key in _OF_AN_ASSEMBLY)


def _own_rate(line: Line) -> Decimal:
    mtbf = line.figures.get("mtbf")
    return line.figures.get("rate", 1 / mtbf if mtbf else Decimal(0))


def _rate_within(node: Node) -> Decimal:
    """Of one copy, with every unit needed."""
    rate = Decimal(0)
    for child in node.children:
        own = _own_rate(child.line)
        if child.children:
            within = _rate_within(child)
            own = within if _sums(child.line, within) else own + within
        rate += own * child.line.quantity
    return rate


def _sums(line: Line, within: Decimal) -> bool:
    totals = within, within * line.quantity
    return any(total and abs(_own_rate(line) - total) <= total * ROUNDING for total in totals)


def _is_rolled_up(node: Node) -> bool:
    return _sums(node.line, _rate_within(node))
