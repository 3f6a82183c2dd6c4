"""The Markov chain of a repaired plant, cut into parts that are independent and all needed."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.models.block_models import BlockModels, Candidate
from ninefold.engine.models.elements import Element, elements_of
from ninefold.engine.models.markov import Moves
from ninefold.engine.models.repair_chain import RepairChain
from ninefold.engine.project.plant import FlatDesign
from ninefold.engine.structure.bdd import FIRST_BLOCK, Bdd, part_of
from ninefold.engine.structure.system import System

MOST_STATES = 300_000
# Each block has two states at least, unless it never fails.
_MOST_BLOCKS_A_FACTOR = 20
_MOST_BLOCKS = 100_000
NOT_WITH_CAPACITIES = "it is not computed for a plant with capacities"
TOO_MANY_STATES = f"the joint chain of its blocks passes the limit of {MOST_STATES:,} states"


class JointChain(NamedTuple):
    """All is good in state 0. `dip_shares` are each state's rate of switch-overs that stop the
    system, times their lengths. One that others cover is taken to be over at once."""

    is_up: np.ndarray
    moves: Moves
    exits: Floats
    dip_shares: Floats
    slowest_recovery: float


@dataclass
class Part:
    """It works while all its `factors` do. Each is a BDD, with the inputs that are its blocks.

    Each of its `elements` comes with the inputs that it stands for.
    """

    factors: list[tuple[Bdd, Ints]] = field(default_factory=list)
    elements: list[tuple[Element, tuple[int, ...]]] = field(default_factory=list)

    @property
    def kind(self) -> Hashable:
        """Equal for parts that are like blocks in series."""
        is_one_block = len(self.factors) == 1 and not len(self.factors[0][0].gates)
        return tuple(element for element, _ in self.elements) if is_one_block else id(self)

    def chain(self, crews: Mapping[str, int], *, until_failure: bool) -> JointChain | str:
        """`until_failure` leaves out the states that are down: moves to them are the `exits`."""
        needed = {int(inputs[0]) for bdd, inputs in self.factors if not len(bdd.gates)}
        kept = []
        for element, inputs in self.elements:
            rows = [row for row, each in enumerate(inputs) if until_failure and each in needed]
            kept.append(np.flatnonzero(element.passes[rows].all(axis=0)))
        if (size := prod(map(len, kept))) > MOST_STATES:
            return TOO_MANY_STATES
        strides = [prod(map(len, kept[place + 1 :])) for place in range(len(kept))]
        every = np.arange(size)
        own = [
            each[every // stride % len(each)] for each, stride in zip(kept, strides, strict=True)
        ]
        passing: dict[int, np.ndarray] = {}
        out: dict[str | None, Ints] = {}
        for (element, inputs), states in zip(self.elements, own, strict=True):
            out[element.pool] = out.get(element.pool, 0) + element.failed[states]
            for each, passes in zip(inputs, element.passes, strict=True):
                passing[each] = passing.get(each, True) & passes[states]
        is_up = self._works(passing)
        is_live = is_up if until_failure else np.ones(size, np.bool_)
        exits, dip_shares, found = np.zeros(size), np.zeros(size), []
        for (element, inputs), states, stride, allowed in zip(
            self.elements, own, strides, kept, strict=True
        ):
            sources, moves = _moves_from(element, states, is_live)
            before, after = element.moves.sources[moves], element.moves.targets[moves]
            rates = element.moves.rates[moves]
            if element.pool is not None:
                share = np.minimum(crews[element.pool] / np.maximum(out[element.pool], 1), 1.0)
                is_repair = element.failed[after] < element.failed[before]
                rates = np.where(is_repair, rates * share[sources], rates)
            digits = np.full(len(element.failed), -1)
            digits[allowed] = np.arange(len(allowed))
            steps = np.where(digits[after] < 0, 0, digits[after] - digits[before])
            targets = sources + stride * steps
            ends = (digits[after] < 0) | ~is_live[targets]
            if element.switch_time:
                without = self._works(passing | dict.fromkeys(inputs, np.zeros(size, np.bool_)))
                dips = element.starts[moves] & is_up[targets] & ~without[targets]
                dip_shares += element.switch_time * np.bincount(sources[dips], rates[dips], size)
                ends |= dips & until_failure
            exits += np.bincount(sources[ends], rates[ends], size)
            found.append((sources[~ends], targets[~ends], rates[~ends]))
        renamed = np.cumsum(is_live) - 1
        sources, targets, rates = (np.concatenate(each) for each in zip(*found, strict=True))
        slowest = min(element.slowest_recovery for element, _ in self.elements)
        moved = Moves(renamed[sources], renamed[targets], rates)
        return JointChain(is_up[is_live], moved, exits[is_live], dip_shares[is_live], slowest)

    def _works(self, passing: Mapping[int, np.ndarray]) -> np.ndarray:
        works = np.ones(1, np.bool_)
        for bdd, inputs in self.factors:
            signals: list[Any] = [np.False_, np.True_, *(passing[each] for each in inputs.tolist())]
            for test, then, otherwise in bdd.gates.tolist():
                signals.append(
                    (signals[test] & signals[then]) | (~signals[test] & signals[otherwise])
                )
            works = works & signals[bdd.root]
        return works


class BirthDeathPart(NamedTuple):
    """A block in series that follows its own birth–death chain, as most do: quick to set up."""

    kind: RepairChain

    def chain(self, crews: Mapping[str, int], *, until_failure: bool) -> JointChain:
        own = self.kind
        size = own.redundancy + 1 if until_failure else len(own.failures) + 1
        exits = np.zeros(size)
        if until_failure:
            exits[-1] = own.failures[own.redundancy]
        is_up = np.arange(size) <= own.redundancy
        return JointChain(is_up, own.moves(size), exits, np.zeros(size), own.repair_rate)


def _birth_death_part(models: BlockModels, index: int, design: FlatDesign) -> BirthDeathPart | None:
    model = models.models[index]
    if index in models.backup_of or isinstance(own := model.chain(design[model.block.name]), str):
        return None
    return None if own.shock else BirthDeathPart(own)


def _moves_from(element: Element, states: Ints, is_live: np.ndarray) -> tuple[Ints, Ints]:
    """Each live joint state with each of the element's moves out of it. Those are in order."""
    first = np.searchsorted(element.moves.sources, np.arange(len(element.failed) + 1))
    counts = np.diff(first)[states] * is_live
    sources = np.repeat(np.arange(len(states)), counts)
    within = np.arange(len(sources)) - (np.cumsum(counts) - counts)[sources]
    return sources, first[states[sources]] + within


_ONE_BLOCK = Bdd(1, np.empty((0, 3), np.int32), FIRST_BLOCK)


def part_of_block(elements: list[tuple[Element, tuple[int, ...]]], block: int) -> Part:
    return Part([(_ONE_BLOCK, np.array([block]))], elements)


def independent_parts(system: System, candidate: Candidate) -> list[Part | BirthDeathPart] | str:
    """Or why the plant has no chain."""
    models, design = system.models, candidate.choices
    if models.sized:
        return NOT_WITH_CAPACITIES
    if sum(models.plant.multiples(design)) > _MOST_BLOCKS:
        return TOO_MANY_STATES
    bdd, leaves, copies = system.structure.composed(
        models.plant.top, lambda sheet: design[sheet.path].n, apart=True
    )
    # Inputs are in one part if a factor, a backup or a pool joins them.
    parts: dict[Hashable, Part] = {}
    alone: list[Part | BirthDeathPart] = []
    for signal in bdd.factors():
        if signal < FIRST_BLOCK:
            return "the system never fails" if signal else "the system never works"
        leaf = leaves[signal - FIRST_BLOCK] if signal < bdd.first_gate else None
        if isinstance(leaf, int) and (simple := _birth_death_part(models, leaf, design)):
            alone.append(simple)
            continue
        if (factor := part_of(bdd, signal, _MOST_BLOCKS_A_FACTOR)) is None:
            return TOO_MANY_STATES
        parts |= dict.fromkeys(factor[1].tolist(), Part([factor]))
    place_of = {each: place for place, each in enumerate(zip(leaves, copies, strict=True))}
    backups = set(models.backup_of.values())
    for place, (leaf, copy) in enumerate(place_of):
        assert isinstance(leaf, int)
        pool = models.blocks[leaf].pool
        if leaf in backups or (place not in parts and pool is None):
            continue
        if isinstance(elements := elements_of(models, leaf, design), str):
            return elements
        part = parts.setdefault(place, Part())
        part.elements += [(e, tuple(place_of[b, copy] for b in blocks)) for e, blocks in elements]
        if pool is not None and (other := parts.setdefault(pool, part)) is not part:
            other.factors += part.factors
            other.elements += part.elements
            for _, inputs in part.factors:
                parts |= dict.fromkeys(inputs.tolist(), other)
            parts |= {name: other for name in candidate.pool_crews if parts.get(name) is part}
    return alone + [part for part in {id(x): x for x in parts.values()}.values() if part.factors]
