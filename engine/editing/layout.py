"""Automatic layout: nodes in layers from `in` to `out`, with a long diagram wrapped into rows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from math import ceil, sqrt

from msgspec.structs import replace

from ninefold.engine.editing.sheets import as_sheet, with_sheet
from ninefold.engine.editing.wiring import moved
from ninefold.engine.project.data import IN, OUT, Assembly, Point, Project

GRID = 10
BLOCK_WIDTH, BLOCK_HEIGHT = 160, 80
COLUMN, ROW = 210, 110
_NARROW_COLUMN = 90
_LANE = 50
_LONGEST_ROW = 6
_MOST_BENDS = 5_000
_SWEEPS = 4


def places_of(project: Project | Assembly) -> dict[str, Point | None]:
    """The centre of each node, and of the two ends."""
    ends = {IN: project.terminals.get("in"), OUT: project.terminals.get("out")}
    return ends | {node.name: node.at for node in project.nodes}


def tidied(project: Project, longest_row: int | None = None) -> Project:
    return moved(project, _Layers(project).places(longest_row))


def is_tidy(project: Project) -> bool:
    return places_of(project) == _Layers(project).places()


def is_crowded(project: Project) -> bool:
    """Whether a node has no place, or a block lies on another."""
    places = sorted(block.at for block in project.blocks if block.at)
    for index, (x, y) in enumerate(places):
        near = places[index + 1 : bisect_left(places, (x + BLOCK_WIDTH,))]
        if any(abs(other[1] - y) < BLOCK_HEIGHT for other in near):
            return True
    return None in places_of(project).values()


def placed(project: Project) -> Project:
    """With a place for whatever has none, in assemblies too, leaving the rest where it is."""
    if not all(all(places_of(assembly).values()) for assembly in project.assemblies):
        assemblies = (with_sheet(a, _placed(as_sheet(project, a))) for a in project.assemblies)
        project = replace(project, assemblies=tuple(assemblies))
    return _placed(project)


def _placed(project: Project) -> Project:
    places = places_of(project)
    missing = [name for name, at in places.items() if at is None]
    known = [at for name, at in places.items() if at is not None and name not in (IN, OUT)]
    if not missing:
        return project
    if not known:
        return tidied(project)
    xs, ys = [x for x, _ in known], [y for _, y in known]
    middle, across = snapped((min(ys) + max(ys)) / 2), max(int((max(xs) - min(xs)) / COLUMN), 4)
    new = {IN: (min(xs) - 150, middle), OUT: (max(xs) + 150, middle)}
    for index, name in enumerate(name for name in missing if name not in (IN, OUT)):
        new[name] = min(xs) + index % across * COLUMN, max(ys) + (1 + index // across) * ROW
    return moved(project, {name: new[name] for name in missing})


def with_room_for(project: Project, name: str, beside: bool) -> Project:
    """Place a new node after those that feed it, pushing others right, or else below its peers."""
    places = {key: at for key, at in places_of(project).items() if at is not None and key != name}
    sources = [places[a] for a, b in project.links if b == name and a in places]
    if not sources:
        return placed(project)
    x = max(x for x, _ in sources) + COLUMN
    y = snapped(sum(y for _, y in sources) / len(sources))
    if beside:
        while any(abs(x - at[0]) < COLUMN - 20 and abs(y - at[1]) < ROW for at in places.values()):
            y += ROW
        return moved(project, {name: (x, y)})
    pushed = {key: (a + COLUMN, b) for key, (a, b) in places.items() if a > x - COLUMN}
    return moved(project, pushed | {name: (x, y)})


def snapped(coordinate: float) -> float:
    return float(round(coordinate / GRID) * GRID)


class _Layers:
    """Sugiyama's method: cut loops, take longest paths, then sort by the neighbours' mean."""

    def __init__(self, project: Project) -> None:
        self._blocks = {block.name for block in project.blocks}
        self._names = [IN, *(node.name for node in project.nodes), OUT]
        self._following: dict[str, list[str]] = {name: [] for name in self._names}
        for source, target in dict.fromkeys(project.links):
            if target != IN and source != OUT:
                self._following[source].append(target)
        self._before: dict[Hashable, list[Hashable]] = defaultdict(list)
        self._after: dict[Hashable, list[Hashable]] = defaultdict(list)
        self._layers: list[list[Hashable]] = []
        self._fill_layers()

    def _downstream_order(self) -> list[str]:
        """Depth first, so that only a link that closes a loop points back."""
        finished, seen = [], {OUT}
        for root in self._names:
            stack = [] if root in seen else [(root, reversed(self._following[root]))]
            seen.add(root)
            while stack:
                target = next((name for name in stack[-1][1] if name not in seen), None)
                if target is None:
                    finished.append(stack.pop()[0])
                else:
                    seen.add(target)
                    stack.append((target, reversed(self._following[target])))
        return [IN, *(name for name in reversed(finished) if name != IN), OUT]

    def _fill_layers(self) -> None:
        order = self._downstream_order()
        rank = {name: index for index, name in enumerate(order)}
        depth = dict.fromkeys(order, 1) | {IN: 0}
        forward = [(a, b) for a in order for b in self._following[a] if rank[a] < rank[b]]
        for source, target in forward:
            depth[target] = max(depth[target], depth[source] + 1)
        depth[OUT] = 0
        depth[OUT] = max(depth.values()) + 1
        self._layers = [[] for _ in range(depth[OUT] + 1)]
        for name in sorted(self._names, key=lambda name: (depth[name], rank[name])):
            self._layers[depth[name]].append(name)
        bends = 0
        for source, target in forward:
            # A long link holds a lane open in each layer that it passes.
            passed = range(depth[source] + 1, depth[target])
            bends += len(passed)
            lanes = [(source, target, layer) for layer in passed] if bends < _MOST_BENDS else []
            for lane in lanes:
                self._layers[lane[2]].append(lane)
            for first, second in pairwise([source, *lanes, target]):
                self._after[first].append(second)
                self._before[second].append(first)

    def _heights(self) -> dict[Hashable, float]:
        heights: dict[Hashable, float] = {node: 0.0 for layer in self._layers for node in layer}
        for sweep in range(2 * _SWEEPS + 1):
            neighbours = self._after if sweep % 2 else self._before
            for layer in reversed(self._layers) if sweep % 2 else self._layers:
                wanted = {
                    node: sum(heights[other] for other in near) / len(near)
                    if (near := neighbours[node])
                    else heights[node]
                    for node in layer
                }
                layer.sort(key=wanted.__getitem__)
                sizes = [ROW if isinstance(node, str) else _LANE for node in layer]
                heights.update(zip(layer, _spread([wanted[n] for n in layer], sizes), strict=True))
        return heights

    def _rows(self, longest: int | None) -> list[list[list[Hashable]]]:
        """Cut only where one node is on a side of the cut, so that few links run back."""
        count = len(self._layers) - 2
        tallest = max(len(layer) for layer in self._layers)
        longest = longest or max(_LONGEST_ROW, ceil(sqrt(count * (tallest + 0.3) * 1.3)))
        even = ceil(count / ceil(count / longest)) if count else 0
        rows = [self._layers[:1]]
        for previous, layer in pairwise(self._layers):
            is_full = len(rows[-1]) - (len(rows) == 1) >= even
            if is_full and layer != [OUT] and min(len(previous), len(layer)) == 1:
                rows.append([])
            rows[-1].append(layer)
        return rows

    def places(self, longest_row: int | None = None) -> dict[str, Point]:
        heights, top = self._heights(), None
        places: dict[str, Point] = {}
        for row in self._rows(longest_row):
            levels = [heights[node] for layer in row for node in layer]
            shift = 0.0 if top is None else top - min(levels)
            left = -_NARROW_COLUMN if top is None else 0
            top = max(levels) + shift + ROW + 30
            for layer in row:
                width = _NARROW_COLUMN if self._blocks.isdisjoint(layer) else COLUMN
                if len(self._layers) == 2 and layer == [OUT]:
                    left += 2 * COLUMN
                for node in layer:
                    if isinstance(node, str):
                        places[node] = (
                            snapped(left + width / 2 + 1),
                            snapped(heights[node] + shift + 1),
                        )
                left += width
        return places


def _spread(wanted: list[float], sizes: list[int]) -> list[float]:
    """The nearest heights, in this order, at which nothing overlaps: pool adjacent violators."""
    offsets = [0.0]
    for first, second in pairwise(sizes):
        offsets.append(offsets[-1] + (first + second) / 2)
    pools: list[tuple[float, int]] = []
    for height, offset in zip(wanted, offsets, strict=True):
        total, count = height - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier, more = pools.pop()
            total, count = total + earlier, count + more
        pools.append((total, count))
    bases = [total / count for total, count in pools for _ in range(count)]
    return [base + offset for base, offset in zip(bases, offsets, strict=True)]
