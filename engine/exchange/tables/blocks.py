"""A block's settings, from the rows that make it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from ninefold.engine.exchange.tables.cells import text_of
from ninefold.engine.exchange.tables.lines import Line, Table
from ninefold.engine.exchange.tables.remarks import Gravity
from ninefold.engine.exchange.tables.values import Value
from ninefold.engine.project.checks import item_problems
from ninefold.engine.project.data import Block, CrewPool, Range, Switch
from ninefold.engine.project.problems import refusal

_SHARES_AND_COSTS = ("common_cause", "common_cause_detected", "crew_yearly_cost")


def settings_of(table: Table, lines: Sequence[Line]) -> dict[str, Value]:
    settings: dict[str, Value] = {}
    first: dict[str, Line] = {}
    for line in lines:
        for key, value in line.settings.items():
            earlier = first.setdefault(key, line)
            if settings.setdefault(key, value) != value:
                own, other = (text_of(each.row.cells[table.at[key]]) for each in (line, earlier))
                cause = f"is {own}, but row {earlier.number} of the same block has {other}"
                raise table.fault(line, key, f"{cause}. Are they separate items? (--rows series)")
    return settings


def counted_block(table: Table, name: str, lines: Sequence[Line]) -> Block:
    """With its k and its range of units or copies, and no more."""
    settings = settings_of(table, lines)
    counts = {key: int(value) for key, value in settings.items() if isinstance(value, Decimal)}
    if isinstance(vote := settings.get("vote"), tuple):
        for key, count in zip(("k", "quantity"), vote, strict=True):
            if counts.setdefault(key, int(count or 0)) != count:
                raise table.fault(lines[0], "vote", f'does not agree with "{table.header(key)}"')
    is_counted_by_flow = any("capacity" in line.figures for line in lines)
    if table.has("quantity") and "quantity" not in counts and "lowest_n" not in counts:
        table.warn(
            Gravity.FIGURES, "is empty, and the fewest units are taken", lines[0], "quantity"
        )
    if table.has("k") and "k" not in counts and not is_counted_by_flow:
        taken = (
            "all the units are needed" if counts.get("quantity", 1) > 1 else "k is taken to be 1"
        )
        table.warn(Gravity.FIGURES, f"is empty, so {taken}", lines[0], "k")
    k = counts.get("k", counts.get("quantity", 1))
    lowest = counts.get("lowest_n", counts.get("quantity", k))
    if is_counted_by_flow:
        if counts.get("k", 1) > 1:
            table.warn(Gravity.FIGURES, "its capacity and the demand take the place of k", lines[0])
        k = 1
    if counts.get("quantity", lowest) != lowest:
        table.warn(
            Gravity.FIGURES, "differs from the lowest n, which is taken", lines[0], "quantity"
        )
    units = lowest, counts.get("highest_n")
    return _checked(Block(name, (), k, None if units == (k, None) else units), lines[0])


def block_of(table: Table, name: str, components: Sequence[str], lines: Sequence[Line]) -> Block:
    settings = settings_of(table, lines)
    figures = {key: value for key, value in settings.items() if isinstance(value, Decimal)}
    keys: dict[str, Any] = {key: float(figures[key]) for key in _SHARES_AND_COSTS if key in figures}
    for key in ("test_intervals", "service_ages"):
        if isinstance(choices := settings.get(key), tuple):
            keys[key] = tuple(None if choice is None else float(choice) for choice in choices)
    if switch_time := figures.get("switch_time"):
        keys |= {"switch": Switch(time=float(switch_time)), "strategies": ("standby",)}
        if "strategy" not in settings:
            table.warn(
                Gravity.FIGURES,
                "makes the block's spare units wait in standby",
                lines[0],
                "switch_time",
            )
    if "strategy" in settings:
        keys["strategies"] = (settings["strategy"],)
    block = replace(
        counted_block(table, name, lines),
        components=tuple(components),
        crews=(int(figures.get("lowest_r", 1)), _count(figures.get("highest_r"))),
        crew_use={
            k.removeprefix("crew:"): float(x) for k, x in figures.items() if k.startswith("crew:")
        },
        spares=_spares(figures),
        notes=_place(table, name, lines[0]),
        pool=str(settings["pool"]) if "pool" in settings else None,
        **keys,
    )
    # A block in a pool is checked once it has handed its crews over.
    return block if block.pool else _checked(block, lines[0])


def _place(table: Table, name: str, line: Line) -> str:
    """The subsystem, where its parts became blocks of their own."""
    block = line.texts["block"]
    return "" if block in name else f"{table.header('block')}: {block}"


def _count(figure: Decimal | None) -> int | None:
    return None if figure is None else int(figure)


def _spares(figures: dict[str, Decimal]) -> Range | None:
    held, most = _count(figures.get("spares")), _count(figures.get("highest_spares"))
    if held is None and most is None:
        return None
    return held or 0, held if most is None else most


def _checked(block: Block, line: Line) -> Block:
    for problem in item_problems(block):
        raise refusal(f"row {line.number}, {problem.kind}", *problem[1:4])
    return block


def in_pool(block: Block, line: Line, pools: dict[str, CrewPool]) -> Block:
    """What its rows say of crews goes to its pool, in `pools`."""
    if block.pool is None:
        return block
    blank = CrewPool(block.pool)
    own = CrewPool(block.pool, block.crews, block.crew_use, block.crew_yearly_cost)
    if pools.setdefault(block.pool, own) == blank:
        pools[block.pool] = own
    elif own not in (blank, pools[block.pool]):
        cause = f'gives the pool "{block.pool}" other crews or costs than an earlier row'
        raise refusal(f"row {line.number}", None, "", cause)
    return _checked(replace(block, crews=blank.crews, crew_use={}, crew_yearly_cost=0.0), line)
