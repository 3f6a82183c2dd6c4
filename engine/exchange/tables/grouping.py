"""Which rows make one block: as its candidates, its failure modes, or records of it."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from ninefold.engine.exchange.tables.cells import text_of
from ninefold.engine.exchange.tables.lines import Line, Table
from ninefold.engine.exchange.tables.remarks import WHICH_BLANKS, Gravity
from ninefold.engine.exchange.tables.roles import LIVES, REPAIRS

# The rows of one component.
Item = list[Line]
_LONGEST_MARK = 30
_TAKEN = {
    "alternatives": "are taken as candidates, of which one is chosen. They may all be needed"
    " (--rows series)",
    "series": "are taken as separate items, all needed. They may be candidates to choose from"
    " (--rows alternatives)",
    "periods": "are taken as records of one item, and averaged. They may be separate items"
    " (--rows series)",
}


@dataclass
class Group:
    """A block to be. `headings` are rows that give only its settings."""

    name: str
    items: list[Item] = field(default_factory=list)
    headings: list[Line] = field(default_factory=list)
    are_modes: bool = True


def _key(line: Line) -> tuple[str, str]:
    texts = line.texts
    return texts["block"] or ("" if texts["tag"] else line.name), texts["tag"]


def groups_of(table: Table, lines: list[Line]) -> list[Group]:
    """Of the rows of one diagram, in their order. Names may still repeat."""
    groups: dict[tuple[str, str], Group] = {}
    latest: dict[tuple[object, ...], Item] = {}
    joins_modes = table.has("mode") and table.remarks.readings.get("rows") != "series"
    for line in lines:
        key = _key(line)
        if not line.figures and not (line.settings and line.texts["component"]):
            if line.settings:
                groups.setdefault(key, Group(key[1] or key[0])).headings.append(line)
            else:
                table.warn(Gravity.FIGURES, "has no figures, and adds no component", line)
            continue
        group = groups.setdefault(key, Group(key[1] or key[0]))
        item = latest.get((key, line.name), []) if joins_modes else []
        # An item has each mode once: the same mode again is another item's.
        if not item or any(other.texts["mode"] == line.texts["mode"] for other in item):
            group.items.append(item := [])
        item.append(line)
        latest[key, line.name] = item
    items = [item for group in groups.values() for item in group.items]
    if joined := [line.number for item in items if len(item) > 1 for line in item]:
        cause = "are failure modes of one item each, and their rates are added up (--rows series)"
        table.remarks.warn(Gravity.AMOUNTS, cause, *joined)
    shared = [group for group in groups.values() if len(group.items) > 1]
    reading = _reading(table, shared, bool(joined)) if shared else "alternatives"
    found = []
    for group in groups.values():
        if reading == "series" and len(group.items) > 1:
            found += _apart(table, group)
        elif reading in ("modes", "periods") and len(group.items) > 1:
            item = [line for item in group.items for line in item]
            found.append(Group(group.name, [item], group.headings, reading == "modes"))
        elif reading == "series" and group.items:
            found.append(Group(_own_name(table, group.items[0][0]), group.items, group.headings))
        else:
            _fill_blanks(table, group)
            found.append(group)
    return _with_lives(table, found)


def _own_name(table: Table, line: Line) -> str:
    """Of a row that is a block by itself. Beside "Type", the column before it has the name."""
    senses = {column.role: column.sense for column in table.columns}
    is_typed = senses.get("component") in ("kind", "model") and senses.get("block") != "block"
    return line.texts["tag"] or (is_typed and line.texts["block"]) or line.name


def _apart(table: Table, group: Group) -> list[Group]:
    for heading in group.headings:
        table.warn(Gravity.FIGURES, "has no figures, and its settings are not used", heading)
    return [Group(_own_name(table, item[0]), [item]) for item in group.items]


def _reading(table: Table, shared: list[Group], has_modes: bool) -> str:
    default, is_plain = _likeliest(table, shared, has_modes)
    what = "block" if table.has("block") else "name"
    reading = table.remarks.ask("rows", f"What are the rows that share a {what}?", default)
    rows = [line.number for group in shared for item in group.items for line in item]
    if "rows" not in table.remarks.readings and not is_plain:
        table.remarks.warn(Gravity.FIGURES, f"share a {what}, and {_TAKEN[default]}", *rows)
    return reading or default


def _likeliest(table: Table, shared: list[Group], has_modes: bool) -> tuple[str, bool]:
    """The reading; and whether the table is laid out as the manual has it, which is no guess."""
    senses = {column.sense for column in table.columns if column.role != "ignore"}
    block, part = (
        table.columns[table.at[role]].sense if role in table.at else None
        for role in ("block", "component")
    )
    names = [[item[0].name for item in group.items] for group in shared]
    are_named_apart = all(len(set(each)) == len(each) for each in names)
    has_costs = any(c.role == "resource" and (c.sense or c.is_given) for c in table.columns)
    has_ranges = table.has("k", "lowest_n", "highest_n", "crew")
    if _differ_by_period(table, shared) and not are_named_apart:
        return "periods", False
    if has_modes or table.has("failures", "level", "parent"):
        return "series", False
    if (
        table.has("quantity", "vote")
        and part != "model"
        and not (has_costs and _are_set_alike(shared))
    ):
        return "series", False
    if block is None:
        return ("alternatives" if has_costs and "maker" in senses else "series"), False
    if part is None:
        return ("alternatives" if table.has("resource") or has_ranges else "series"), False
    is_declared = block == "block" or table.columns[table.at["block"]].is_given
    if not is_declared and part not in ("model", "kind"):
        is_a_list = not (has_costs or has_ranges) or (block == "kind" and part == "equipment")
        return ("series" if is_a_list else "alternatives"), False
    if not are_named_apart and not table.has("resource"):
        return "series", False
    return "alternatives", is_declared and has_costs and not table.has("quantity")


def _differ_by_period(table: Table, shared: list[Group]) -> bool:
    return any(
        len({item[0].row.cells[index] for item in group.items}) == len(group.items)
        for index, column in enumerate(table.columns)
        if column.sense == "period" and column.role == "notes"
        for group in shared[:1]
    )


def _are_set_alike(shared: list[Group]) -> bool:
    """Candidates share a block's k, which a list of parts has no reason to give."""
    given = defaultdict(set)
    for place, group in enumerate(shared):
        for item in group.items:
            for key, value in item[0].settings.items():
                given[place, key].add(value)
    has_k = any(key in ("k", "vote") for _, key in given)
    return has_k and all(len(values) == 1 for values in given.values())


def _fill_blanks(table: Table, group: Group) -> None:
    """Among candidates, a blank cell repeats the one above, unless the row says it otherwise."""
    above: dict[str, Decimal] = {}
    for line in (item[0] for item in group.items):
        for key in [key for key in above if key not in line.figures]:
            kin = next((kin for kin in ((*LIVES, "shape"), REPAIRS) if key in kin), ())
            given = kin and any(
                k in line.figures and line.row.cells[table.at[k]] != "" for k in kin
            )
            if given or line.row.cells[table.at[key]] != "":
                continue
            if key in LIVES and table.remarks.ask("blanks", WHICH_BLANKS, "repeat") == "skip":
                continue
            line.figures[key] = above[key]
            gravity = Gravity.LIVES if kin else Gravity.AMOUNTS
            table.warn(
                gravity,
                "is empty, and is taken to repeat the row above" + " (--blanks skip)" * bool(kin),
                line,
                key,
            )
        above = line.figures


def _with_lives(table: Table, groups: list[Group]) -> list[Group]:
    """Without the rows that count no unit, or that give no life and are to be left out."""
    skips = table.remarks.readings.get("blanks") == "skip"

    def stays(line: Line) -> bool:
        if not line.quantity:
            table.warn(Gravity.FIGURES, "is 0, so the row is left out", line, "quantity")
            return False
        if skips and not line.has_life:
            table.remarks.ask("blanks", WHICH_BLANKS, None)
            table.warn(Gravity.FIGURES, "gives no life, and is left out", line)
            return False
        return True

    kept = []
    for group in groups:
        had_items = bool(group.items)
        group.items = [rest for item in group.items if (rest := list(filter(stays, item)))]
        if group.items:
            kept.append(group)
        elif not had_items:
            raise table.fault(
                group.headings[0],
                next(iter(group.headings[0].settings)),
                "is set for a block that has no part with a life",
            )
    return kept


def unique_names(table: Table, entries: list[tuple[str, Line]]) -> list[str]:
    """A name that repeats gets what tells it apart: its block, its first note, or else its row."""
    notes = [index for index, column in enumerate(table.columns) if column.role == "notes"]
    places = defaultdict(list)
    for place, (name, _) in enumerate(entries):
        places[name].append(place)
    names = [name for name, _ in entries]
    for name, own in places.items():
        lines = [entries[place][1] for place in own] if len(own) > 1 else []
        for marks in (
            [line.texts["block"] for line in lines],
            *([text_of(line.row.cells[index]) for line in lines] for index in notes[:1]),
            [f"row {line.number}" for line in lines],
        ):
            fuller = [f"{name} ({mark})" for mark in marks]
            are_short = all(0 < len(mark) <= _LONGEST_MARK for mark in marks)
            if are_short and len(set(marks)) == len(marks) and places.keys().isdisjoint(fuller):
                break
        for place, full in zip(own, fuller, strict=False):
            names[place] = full
    return names
