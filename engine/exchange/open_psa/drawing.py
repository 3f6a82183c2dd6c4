"""A fault tree as block diagrams.

The inputs of an or-gate lie in series, and those of an and-gate in parallel. An at-least gate is
a vote. An event that is used again is a mirror, and an independent subtree is an assembly.
"""

from collections import Counter
from typing import NamedTuple

from ninefold.engine.core.logic import Gate, Visits
from ninefold.engine.exchange.open_psa.tree import FaultTree
from ninefold.engine.project.data import IN, OUT, Assembly, Block, Junction, Link

# Fewer blocks than this are read more easily where they are than on a sheet of their own.
_LEAST_IN_ASSEMBLY = 4
_MOST_NESTING = 8
# On a sheet that stays this small, a gate is drawn wherever it is used. On others it is drawn once.
_MOST_WHEN_REPEATED = 60


def draw(tree: FaultTree) -> list[Assembly]:
    """The top sheet, and then its assemblies."""
    grouped = _worth_grouping(tree)
    sheets, pending = [], [(tree.top, 0)]
    for top, depth in pending:
        sheet = _Sheet(tree, top, grouped if depth < _MOST_NESTING else set())
        sheets.append(sheet.drawn())
        pending += [(inner, depth + 1) for inner in sheet.assemblies]
    return sheets


def _worth_grouping(tree: FaultTree) -> set[int]:
    """The named modules that are large enough, or that are used twice and so can be mirrored."""
    visits, parents = Visits(tree.logic, tree.top), tree.logic.parents(tree.top)
    grouped, blocks = set(), dict[int, int]()
    for signal in visits.stay:
        count = sum(blocks.get(each, 1) for each in tree.logic.gates[signal].inputs)
        is_wanted = count >= _LEAST_IN_ASSEMBLY or len(parents[signal]) > 1
        if is_wanted and signal in visits.modules and signal in tree.names:
            grouped.add(signal)
        else:
            blocks[signal] = min(count, _LEAST_IN_ASSEMBLY)
    return grouped


class _Part(NamedTuple):
    """A piece of a diagram. It passes if any exit does. With no entries, `in` feeds it already."""

    entries: list[str]
    exits: list[str]


class _Sheet:
    def __init__(self, tree: FaultTree, top: int, grouped: set[int]) -> None:
        self._tree, self._top = tree, top
        self._parents = tree.logic.parents(top, grouped)
        self._gates = {
            signal: tree.logic.gates[signal]
            for signal in tree.logic.gates_among(self._parents)
            if signal == top or signal not in grouped
        }
        self._blocks: list[Block] = []
        self._junctions: list[Junction] = []
        self._links: list[Link] = []
        self._taken = {IN, OUT}
        self._repeats: Counter[str] = Counter()
        self._originals: dict[int, str] = {}
        self._ready: dict[int, _Part] = {}
        self.assemblies: list[int] = []

    def drawn(self) -> Assembly:
        if self._size_when_repeated() > _MOST_WHEN_REPEATED:
            for signal in self._gates:
                part = self._part(signal)
                if len(self._parents[signal]) > 1:
                    part = _Part([], [self._one_exit(self._fed(part), signal)])
                self._ready[signal] = part
        self._link(self._fed(self._part(self._top)).exits, [OUT])
        return Assembly(
            self._tree.names.get(self._top, ""),
            tuple(self._blocks),
            tuple(self._junctions),
            tuple(self._links),
            notes=self._tree.labels.get(self._top, ""),
        )

    def _size_when_repeated(self) -> int:
        sizes: dict[int, int] = {}
        for signal, gate in self._gates.items():
            sizes[signal] = sum(sizes.get(each, 1) for each in gate.inputs)
            if sizes[signal] > _MOST_WHEN_REPEATED:
                return sizes[signal]
        return sizes.get(self._top, 1)

    def _part(self, signal: int) -> _Part:
        if signal in self._ready:
            return self._ready[signal]
        if signal not in self._gates:
            name = self._block(signal)
            return _Part([name], [name])
        gate = self._gates[signal]
        parts = [self._part(each) for each in gate.inputs]
        if gate.is_or:
            return self._series(signal, gate, parts)
        if not all(part.entries for part in parts):
            parts = [self._fed(part) for part in parts]
        entries = [name for part in parts for name in part.entries]
        if gate.is_and:
            return _Part(entries, list(dict.fromkeys(n for part in parts for n in part.exits)))
        needs = len(parts) - gate.needs + 1
        return _Part(entries, [self._vote(signal, needs, [*zip(gate.inputs, parts, strict=True)])])

    def _series(self, signal: int, gate: Gate, parts: list[_Part]) -> _Part:
        """What is fed already cannot follow anything, so it comes first, joined by a vote."""
        fed = [pair for pair in zip(gate.inputs, parts, strict=True) if not pair[1].entries]
        chain = [part for part in parts if part.entries]
        if len(fed) > 1:
            chain.insert(0, _Part([], [self._vote(signal, len(fed), fed)]))
        elif fed:
            chain.insert(0, fed[0][1])
        exits = chain[0].exits
        for part in chain[1:]:
            if len(exits) > 1 and len(part.entries) > 1:
                exits = [self._junction(signal, 1, exits)]
            self._link(exits, part.entries)
            exits = part.exits
        return _Part(chain[0].entries, exits)

    def _vote(self, signal: int, needs: int, inputs: list[tuple[int, _Part]]) -> str:
        sources: dict[str, None] = {}
        for each, part in inputs:
            source = self._one_exit(part, each)
            # Two links from one node would count once.
            sources[self._junction(each, 1, [source]) if source in sources else source] = None
        return self._junction(signal, needs, list(sources))

    def _one_exit(self, part: _Part, signal: int) -> str:
        return part.exits[0] if len(part.exits) == 1 else self._junction(signal, 1, part.exits)

    def _fed(self, part: _Part) -> _Part:
        self._link([IN], part.entries)
        return _Part([], part.exits)

    def _link(self, sources: list[str], targets: list[str]) -> None:
        self._links += [(source, target) for source in sources for target in targets]

    def _junction(self, signal: int, needs: int, sources: list[str]) -> str:
        name = self._free_name(self._tree.names.get(signal, "Gate"))
        self._junctions.append(Junction(name, needs))
        self._link(sources, [name])
        return name

    def _block(self, signal: int) -> str:
        own = self._tree.names[signal]
        name, notes = self._free_name(own), self._tree.labels[signal]
        if signal in self._originals:
            self._blocks.append(Block(name, same_as=self._originals[signal]))
            return name
        self._originals[signal] = name
        if signal in self._tree.lives:
            self._blocks.append(Block(name, (own,), units=(1, 1), notes=notes))
        else:
            self._blocks.append(Block(name, units=(1, 1), notes=notes, assembly=own))
            self.assemblies.append(signal)
        return name

    def _free_name(self, wanted: str) -> str:
        name = wanted
        while name in self._taken:
            self._repeats[wanted] += 1
            name = f"{wanted} ({self._repeats[wanted] + 1})"
        self._taken.add(name)
        return name
