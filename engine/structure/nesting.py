"""One BDD for a plant with assemblies, put together from that of each diagram."""

from collections.abc import Callable, Mapping
from math import expm1
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.models.birth_death import independent_loss
from ninefold.engine.models.unit_states import binomial
from ninefold.engine.project.data import Choice, Diagram
from ninefold.engine.project.plant import Plant, Sheet
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER, Bdd, pruned
from ninefold.engine.structure.compiler import compile_diagram


class Composed(NamedTuple):
    """`inputs` are the BDD's blocks: the plant's by their indices, and sheets that stay closed.

    With each goes the number of its copy in each sheet that leads to it.
    """

    bdd: Bdd
    inputs: list[int | Sheet]
    copies: list[tuple[int, ...]]


def losses_of_copies(losses: Floats, k: int, copies: int) -> Floats:
    """Of k out of so many copies, for each loss of one."""
    if k == copies:
        return losses * copies
    with np.errstate(over="ignore"):
        return np.array([independent_loss(odds, k, copies) for odds in np.expm1(losses).tolist()])


def _without_backups(diagram: Diagram) -> Diagram:
    backups = {block.name for block in diagram.blocks if block.backs_up is not None}
    blocks = tuple(block for block in diagram.blocks if block.name not in backups)
    links = tuple(link for link in diagram.links if backups.isdisjoint(link))
    return replace(diagram, blocks=blocks, links=links) if backups else diagram


class Structure:
    """The BDDs of a checked plant's diagrams. Without `backups`, duty blocks stand for pairs."""

    def __init__(self, plant: Plant, control: Control, *, backups: bool = True) -> None:
        self.plant, self._has_backups = plant, backups
        self._bdds: dict[int, Bdd] = {}
        for sheet in plant.sheets:
            if id(sheet.diagram) not in self._bdds:
                diagram = sheet.diagram if backups else _without_backups(sheet.diagram)
                self._bdds[id(sheet.diagram)] = _compiled(sheet, diagram, control)

    def bdd_of(self, sheet: Sheet) -> Bdd:
        """Its blocks are the sheet's `members`."""
        return self._bdds[id(sheet.diagram)]

    def members(self, sheet: Sheet) -> list[int | Sheet]:
        if self._has_backups:
            return sheet.members
        blocks = self.plant.blocks
        return [m for m in sheet.members if isinstance(m, Sheet) or blocks[m].backs_up is None]

    def losses(self, blocks: Floats, design: Mapping[str, Choice]) -> dict[Sheet, float]:
        """Of each sheet with all its copies, given those of the independent blocks."""
        if len(self.plant.sheets) == 1 and self._has_backups:
            return {self.plant.top: self.bdd_of(self.plant.top).loss(blocks)}
        found: dict[Sheet, float] = {}
        for sheet in reversed(self.plant.sheets):
            inputs = [found[m] if isinstance(m, Sheet) else blocks[m] for m in self.members(sheet)]
            found[sheet] = self.bdd_of(sheet).loss(np.array(inputs))
            if sheet.block is not None and (copies := design[sheet.path].n) > 1:
                one = np.array([found[sheet]])
                found[sheet] = float(losses_of_copies(one, sheet.block.k, copies)[0])
        return found

    def slopes(self, blocks: Floats, design: Mapping[str, Choice]) -> dict[int | Sheet, float]:
        """Birnbaum's importance of each block and sheet, in all the copies of it together."""
        losses, found = self.losses(blocks, design), dict[int | Sheet, float]({self.plant.top: 1.0})
        for sheet in self.plant.sheets:
            members = self.members(sheet)
            inputs = [losses[m] if isinstance(m, Sheet) else blocks[m] for m in members]
            one, inner = self.bdd_of(sheet).importances(np.array(inputs))
            outer = found[sheet]
            if sheet.block is not None and (n := design[sheet.path].n) > 1:
                outer *= n * binomial(n - 1, n - sheet.block.k, -expm1(-one))
            found.update(zip(members, (outer * inner).tolist(), strict=True))
        return found

    def composed(
        self, sheet: Sheet, copies_of: Callable[[Sheet], int | None], *, apart: bool = False
    ) -> Composed:
        """One copy of `sheet`, with each sheet in it opened that `copies_of` has a number for.

        Copies are alike and independent, so they share their inputs, unless they are kept `apart`.
        """
        members = self.members(sheet)
        if not any(isinstance(member, Sheet) for member in members):
            return Composed(self.bdd_of(sheet), members, [()] * len(members))
        composer = _Composer(self, copies_of, apart)
        return composer.finish(composer.one_copy(sheet, ()))


def _compiled(sheet: Sheet, diagram: Diagram, control: Control) -> Bdd:
    try:
        return compile_diagram(diagram, control)
    except ProjectError as error:
        if sheet.block is None:
            raise
        inside = (p._replace(kind="block", name=sheet.path, key="assembly") for p in error.problems)
        raise ProjectError(*inside) from None


class _Composer:
    """Until the inputs are all known, gate i is the signal −1 − i."""

    def __init__(
        self, structure: Structure, copies_of: Callable[[Sheet], int | None], apart: bool
    ) -> None:
        self._structure, self._copies_of, self._apart = structure, copies_of, apart
        self._inputs: list[int | Sheet] = []
        self._copies: list[tuple[int, ...]] = []
        self._gates = [np.empty((0, 3), np.int64)]
        self._count = 0

    def one_copy(self, sheet: Sheet, copy: tuple[int, ...]) -> int:
        bdd = self._structure.bdd_of(sheet)
        members = [self._member(member, copy) for member in self._structure.members(sheet)]
        signals = np.append([NEVER, ALWAYS, *members], -1 - self._count - np.arange(len(bdd.gates)))
        self._add(signals[bdd.gates])
        return int(signals[bdd.root])

    def _member(self, member: int | Sheet, copy: tuple[int, ...]) -> int:
        count = self._copies_of(member) if isinstance(member, Sheet) else None
        if count is None or not isinstance(member, Sheet):
            self._inputs.append(member)
            self._copies.append(copy)
            return FIRST_BLOCK + len(self._inputs) - 1
        if self._apart:
            copies = [self.one_copy(member, (*copy, number)) for number in range(count)]
        else:
            copies = [self.one_copy(member, copy)] * count
        return self._vote(member.block.k if member.block else 1, copies)

    def _vote(self, k: int, copies: list[int]) -> int:
        if len(copies) == 1:
            return copies[0]
        at_least, gates = [ALWAYS] + [NEVER] * k, []  # Of the copies so far.
        for seen, copy in enumerate(copies, 1):
            for needed in range(min(k, seen), max(k - len(copies) + seen, 1) - 1, -1):
                gates.append((copy, at_least[needed - 1], at_least[needed]))
                at_least[needed] = -self._count - len(gates)
        self._add(np.array(gates))
        return at_least[k]

    def _add(self, gates: np.ndarray) -> None:
        self._gates.append(gates)
        self._count += len(gates)

    def finish(self, root: int) -> Composed:
        last_input, gates = FIRST_BLOCK + len(self._inputs) - 1, np.concatenate(self._gates)
        renamed = np.where(gates < 0, last_input - gates, gates).astype(np.int32)
        bdd = pruned(len(self._inputs), renamed, last_input - root if root < 0 else root)
        return Composed(bdd, self._inputs, self._copies)
