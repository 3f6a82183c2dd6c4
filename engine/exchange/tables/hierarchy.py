"""Which rows lie inside which, by a column of levels or of parents."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from ninefold.engine.exchange.tables.cells import Row, is_empty, text_of
from ninefold.engine.exchange.tables.guess import Guess
from ninefold.engine.exchange.tables.lines import Line, Table
from ninefold.engine.exchange.tables.remarks import Gravity
from ninefold.engine.exchange.tables.roles import LIVES, NAMES

MOST_LEVELS = 12
_NUMBERED = re.compile(r"\d+(\.\d+)+\.?")
_LEVEL = re.compile(r"[.\- ]*(?:l|level )?(\d{1,3})\.?", re.IGNORECASE)


@dataclass
class Node:
    line: Line
    children: list["Node"] = field(default_factory=list)


def _depths(texts: list[str]) -> list[int | None]:
    """Of levels like 1, 2, 2 or .1, ..2; or of an outline's numbers, like 1, 1.1, 1.2."""
    if any(_NUMBERED.fullmatch(re.sub(r"(\.0)+$", "", text)) for text in texts):
        codes = [re.sub(r"(\.0)*\.?$", "", text) for text in texts]
        return [code.count(".") if re.fullmatch(r"[\d.]+", code) else None for code in codes]
    found = [_LEVEL.fullmatch(text.removesuffix(".0")) for text in texts]
    return [int(level[1]) if level else None for level in found]


def is_outline(guess: Guess) -> bool:
    """Stages 1, 2, 3 of a series are none, and nor are levels of risk."""
    index, lives = guess.having("level")[0], guess.having(*LIVES)
    rows = [row for row in guess.sheet.rows if not is_empty(row.cells[index])]
    depths = [d for d in _depths([text_of(row.cells[index]) for row in rows]) if d is not None]
    steps = [after - before for before, after in pairwise(depths)]
    if len(depths) < len(rows) or 1 not in steps:
        return False
    if any(all(is_empty(row.cells[life]) for life in lives) for row in rows):
        return True  # A fault in it is then refused by its row.
    is_sound = max(steps) == 1 and depths[0] == min(depths)
    return is_sound and (min(steps) < 0 or (steps[0] == 1 and 0 in steps))


def nested(table: Table, lines: list[Line]) -> list[Node]:
    """The rows that lie in no other."""
    if table.has("parent"):
        return _by_parent(table, lines)
    return _by_level(table, lines) if table.has("level") else [Node(line) for line in lines]


def _by_level(table: Table, lines: list[Line]) -> list[Node]:
    roots: list[Node] = []
    trail: list[tuple[int, Node]] = []
    for line, depth in zip(lines, _depths([line.texts["level"] for line in lines]), strict=True):
        if depth is None:
            if line.figures:
                raise table.fault(line, "level", "must be a level, like 2 or 1.3")
            roots.append(Node(line))
            continue
        while trail and trail[-1][0] >= depth:
            trail.pop()
        if trail and depth > trail[-1][0] + 1:
            raise table.fault(line, "level", "is more than one level below the row above")
        if len(trail) >= MOST_LEVELS:
            raise table.fault(line, "level", f"lies deeper than the limit of {MOST_LEVELS} levels")
        (trail[-1][1].children if trail else roots).append(node := Node(line))
        trail.append((depth, node))
    return roots


def _by_parent(table: Table, lines: list[Line]) -> list[Node]:
    nodes = [Node(line) for line in lines]
    places = _places_by_name(table, lines)
    roots: list[Node] = []
    unlisted: dict[str, Node] = {}
    parents: dict[int, int] = {}
    for place, node in enumerate(nodes):
        name = node.line.texts["parent"]
        others = places.get(name.casefold(), [])
        if not name or (name == "0" and not others) or others == [place]:
            roots.append(node)
        elif others:
            # Of several rows with that name, the nearest above.
            parents[place] = others[max(bisect_left(others, place) - 1, 0)]
            nodes[parents[place]].children.append(node)
        else:
            if name.casefold() not in unlisted:
                row = Row(node.line.number, [""] * len(table.columns))
                texts = dict.fromkeys(node.line.texts, "") | {"component": name}
                roots.append(unlisted.setdefault(name.casefold(), Node(Line(row, texts))))
                cause = "names a parent that has no row, which becomes one assembly at the top"
                table.warn(Gravity.AMOUNTS, cause, node.line, "parent")
            unlisted[name.casefold()].children.append(node)
    for start in parents:
        place = start
        for _ in range(MOST_LEVELS):
            place = parents.get(place, -1)
        if place != -1:
            cause = f"leads in a circle, or deeper than the limit of {MOST_LEVELS} levels"
            raise table.fault(lines[start], "parent", cause)
    return roots


def _places_by_name(table: Table, lines: list[Line]) -> dict[str, list[int]]:
    """By the column of names or numbers in which most parents are found."""
    wanted = {line.texts["parent"].casefold() for line in lines}
    found: list[dict[str, list[int]]] = [{}]
    for index, column in enumerate(table.columns):
        if column.role in NAMES or column.sense in ("tag", "number", "label", "equipment", "part"):
            places = defaultdict(list)
            for place, line in enumerate(lines):
                if name := text_of(line.row.cells[index]).casefold():
                    places[name].append(place)
            found.append(places)
    return max(found, key=lambda places: len(wanted & places.keys()))
