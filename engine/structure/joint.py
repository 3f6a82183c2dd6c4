"""The system's distribution from its blocks', on any diagram and through any assemblies."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.project.data import TOLERANCE, Demand
from ninefold.engine.project.plant import Sheet
from ninefold.engine.project.problems import NoExactModel, Problem, refusal
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER
from ninefold.engine.structure.distribution import Algebra, Distribution
from ninefold.engine.structure.flow_network import (
    Network,
    NotSeriesParallel,
    Vote,
    flow_network,
)
from ninefold.engine.structure.nesting import Structure

MOST_STEPS = 200_000
_SERIES, _PARALLEL, _EITHER, _BESIDE, _VOTE = range(5)


class _Step(NamedTuple):
    kind: int
    inputs: tuple[int, ...]
    k: int = 1


class _Program(NamedTuple):
    """Signals are numbered as in a BDD, with steps in place of gates."""

    steps: list[_Step]
    root: int


def _program(network: Network, members: int, pooled: int) -> _Program:
    """`pooled` has a bit for each member in a pool.

    Such a block keeps crews busy even where it does not matter to a branch, so it is put beside it.
    """
    steps: dict[_Step, int] = {}
    holds = [0, 0, *(pooled & 1 << member for member in range(members))]
    signals = list(range(FIRST_BLOCK + members))

    def step(kind: int, *inputs: int, k: int = 1) -> int:
        if (new := _Step(kind, inputs, k)) not in steps:
            if len(steps) == MOST_STEPS:
                cause = "is too meshed to treat exactly with crew pools, proof tests or capacities"
                raise refusal("diagram", None, "", f"{cause}: the limit is {MOST_STEPS:,} steps")
            steps[new] = len(holds)
            holds.append(0)
            for signal in inputs:
                holds[-1] |= holds[signal]
        return steps[new]

    def widened(signal: int, wanted: int) -> int:
        while missing := wanted & ~holds[signal]:
            signal = step(_BESIDE, signal, FIRST_BLOCK + missing.bit_length() - 1)
        return signal

    for gate in network.gates:
        if isinstance(gate, Vote):
            signals.append(step(_VOTE, *(signals[each] for each in gate.inputs), k=gate.k))
            continue
        test, then, otherwise = (signals[each] for each in gate)
        if otherwise == NEVER:
            signals.append(step(_SERIES, test, then))
        elif then == ALWAYS:
            signals.append(step(_PARALLEL, test, otherwise))
        else:
            both = holds[then] | holds[otherwise]
            signals.append(step(_EITHER, test, widened(then, both), widened(otherwise, both)))
    root = widened(signals[network.root], pooled)
    return _Program(list(steps), root)


class JointStructure:
    """Raises NoExactModel where capacities do not combine in series and parallel."""

    def __init__(self, models: BlockModels, structure: Structure) -> None:
        self.top, self.programs = models.plant.top, dict[Sheet, _Program]()
        sized, known = set(models.sized), dict[int, _Program]()
        for sheet in models.plant.sheets:
            if id(sheet.diagram) not in known:
                inside = [[*m.leaves()] if isinstance(m, Sheet) else [m] for m in sheet.members]
                pooled = sum(1 << i for i, own in enumerate(inside) if models.pooled.keys() & own)
                with_capacity = {i for i, own in enumerate(inside) if sized.intersection(own)}
                if with_capacity:
                    network = _flows_of(sheet, with_capacity, models)
                else:
                    bdd = structure.bdd_of(sheet)
                    network = Network([(a, b, c) for a, b, c in bdd.gates.tolist()], bdd.root)
                known[id(sheet.diagram)] = _program(network, len(inside), pooled)
            self.programs[sheet] = known[id(sheet.diagram)]


def _flows_of(sheet: Sheet, sized: set[int], models: BlockModels) -> Network:
    try:
        return flow_network(sheet.diagram, sized, models.control)
    except NotSeriesParallel as reason:
        name = sheet.prefix + sheet.diagram.physical_blocks[min(sized)].name
        cause = f"there is no exact model of its capacity, since {reason}"
        raise NoExactModel(Problem("block", name, "components", cause)) from None


class Walk:
    """Works through the plant. With `remembers`, it keeps each step's last result for next time."""

    def __init__(self, structure: JointStructure, algebra: Algebra, *, remembers: bool) -> None:
        self._structure, self.algebra, self._remembers = structure, algebra, remembers
        self._last: dict[tuple[Sheet, int], tuple[list[Distribution], Distribution]] = {}
        self.most_cells = 1  # Of one lane of any step so far.
        self.sheets: dict[Sheet, Distribution] = {}  # Each with all its copies, as last walked.

    def system(self, blocks: Sequence[Distribution], copies: Mapping[Sheet, int]) -> Distribution:
        return self.one_copy(self._structure.top, blocks, copies)

    def one_copy(
        self, sheet: Sheet, blocks: Sequence[Distribution], copies: Mapping[Sheet, int]
    ) -> Distribution:
        values = {NEVER: self.algebra.never, ALWAYS: self.algebra.always}
        for signal, member in enumerate(sheet.members, FIRST_BLOCK):
            if isinstance(member, Sheet):
                every = [self.one_copy(member, blocks, copies)] * copies[member]
                vote = _Step(_VOTE, (), member.block.k if member.block else 1)
                values[signal] = self.sheets[member] = self._result((member, -1), vote, every)
            else:
                values[signal] = blocks[member]
        steps, root = self._structure.programs[sheet]
        last_readers = {each: place for place, step in enumerate(steps) for each in step.inputs}
        for place, step in enumerate(steps):
            inputs = [values[each] for each in step.inputs]
            values[FIRST_BLOCK + len(sheet.members) + place] = self._result(
                (sheet, place), step, inputs
            )
            for each in step.inputs:
                if last_readers[each] == place and each != root:
                    values.pop(each, None)
        return values[root]

    def _result(
        self, key: tuple[Sheet, int], step: _Step, inputs: list[Distribution]
    ) -> Distribution:
        if (last := self._last.get(key)) is not None and last[0] == inputs:
            return last[1]
        algebra = self.algebra
        if step.kind == _VOTE:
            result = algebra.vote(step.k, inputs)
        elif step.kind == _EITHER:
            result = algebra.either(*inputs)
        else:
            operation = {_SERIES: algebra.series, _PARALLEL: algebra.parallel}.get(step.kind)
            result = (operation or algebra.beside)(*inputs)
        self.most_cells = max(self.most_cells, result.weights[0].size)
        if self._remembers and len(result.weights) == 1:
            self._last[key] = inputs, result
        return result


class Demands:
    """Turns the chance of each flow into the two measures. Without a demand, any flow will do."""

    def __init__(self, demand: Demand | None) -> None:
        levels = np.array(demand.levels if demand else [(1.0, 1.0)], np.float64)
        levels = levels[np.argsort(levels[:, 0])]
        self._levels, weights = levels[:, 0], levels[:, 1] / levels[:, 1].sum()
        self.top, self.is_served = float(levels[-1, 0]), bool(demand and demand.value == "served")
        self.mean = float(weights @ self._levels)
        # At i: of the levels from the ith up, and of those below it.
        self._above = np.append(np.cumsum(weights[::-1])[::-1], 0.0)
        self._below = np.append(0.0, np.cumsum(weights))
        self._served_below = np.append(0.0, np.cumsum(weights * self._levels))
        gaps = np.diff(self._levels) * self._above[1:-1]
        self._beyond = np.append(np.cumsum(gaps[::-1])[::-1], [0.0, 0.0])

    @staticmethod
    def for_all_of(top: float) -> "Demands":
        """The share of one demand that is served."""
        return Demands(Demand(((top, 1.0),), "served"))

    def shares(self, flows: Floats, *, served: bool) -> tuple[Floats, Floats]:
        """For each flow: the share of the demand that it meets or serves, and the rest."""
        first = np.searchsorted(self._levels * (1 - TOLERANCE), flows, side="right")
        if not served:
            return self._below[first], self._above[first]
        short = (np.append(self._levels, 0.0)[first] - flows) * self._above[first]
        given = self._served_below[first] + flows * self._above[first]
        return given / self.mean, (short + self._beyond[first]) / self.mean

    def losses(self, flows: Floats, chances: Floats, *, served: bool | None = None) -> Floats:
        """`chances` are by lane and flow. By default, the measure is the system's value."""
        good, bad = self.shares(flows, served=self.is_served if served is None else served)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            odds = np.nan_to_num((chances @ bad) / (chances @ good), nan=0.0, posinf=np.inf)
        return np.minimum(np.log1p(odds), DEAD)
