"""A design as a fault tree, by which another tool can check it."""

from collections.abc import Mapping
from contextlib import suppress
from math import expm1, isclose

import numpy as np

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.control import Control
from ninefold.engine.core.formats import EXACT
from ninefold.engine.core.logic import FALSE, FIRST_VARIABLE, TRUE, Logic
from ninefold.engine.core.units import HOURS_IN
from ninefold.engine.exchange.open_psa.probabilities import fixed_life
from ninefold.engine.exchange.open_psa.tree import FaultTree
from ninefold.engine.project.data import (
    Block,
    Choice,
    Component,
    Diagram,
    Exponential,
    Fixed,
    Life,
    Project,
    Weibull,
)
from ninefold.engine.project.plant import STEP
from ninefold.engine.project.problems import ProjectError, refusal
from ninefold.engine.structure.compiler import compile_diagram
from ninefold.engine.structure.reduction import graph_of
from ninefold.engine.structure.structure_function import structure_function
from ninefold.engine.structure.too_large import TooLarge

MOST_EVENTS = MOST_GATES = 100_000
# A block with more units than this is one event: a vote over them would help no reader.
_MOST_UNITS = 50
# Units are events of their own only if that gives the block's figure, to its precision.
_AGREEMENT = 1e-9


def fault_tree_of(study: Study) -> FaultTree:
    """Raises ProjectError where the system is no function of independent events."""
    project = study.project
    if project.demand is not None:
        raise refusal("", None, "demand", "a fault tree cannot hold capacities")
    builder = _Builder(study)
    builder.tree.top = builder.diagram(project, study.figures.design, "", "")
    return builder.tree


class _Builder:
    def __init__(self, study: Study) -> None:
        self._study, self._project = study, study.project
        self._catalogue = self._project.catalogue()
        self._assemblies = {assembly.name: assembly for assembly in self._project.assemblies}
        self._structures: dict[int, tuple[Logic, int]] = {}
        self._hours = HOURS_IN[self._project.time_unit]
        self.tree = FaultTree(Logic(FIRST_VARIABLE + MOST_EVENTS))
        if self._project.mission_time is not None:
            self.tree.mission_time = self._project.mission_time * self._hours

    def diagram(self, diagram: Diagram, design: Mapping[str, Choice], path: str, copy: str) -> int:
        """The signal of its failure. `copy` is `path` with the number of each copy on the way."""
        self._study.control.check()
        failed = {FALSE: TRUE, TRUE: FALSE}
        for signal, block in enumerate(diagram.physical_blocks, FIRST_VARIABLE):
            failed[signal] = self._block(block, design[block.name], path, copy + block.name)
        if id(diagram) not in self._structures:
            self._structures[id(diagram)] = _passing(diagram, self._study.control)
        passing, root = self._structures[id(diagram)]
        for signal in passing.gates_among(passing.parents(root)):
            needs, inputs = passing.gates[signal]
            failed[signal] = self._too_few(needs, [failed[each] for each in inputs])
        return failed[root]

    def _too_few(self, needs: int, failures: list[int]) -> int:
        if len(self.tree.logic.gates) >= MOST_GATES:
            raise _too_large()
        return self.tree.logic.at_least(len(failures) - needs + 1, failures)

    def _block(self, block: Block, choice: Choice, path: str, name: str) -> int:
        path += block.name
        if block.pool is not None:
            cause = "shares its crews, and the events of a fault tree must be independent"
            raise refusal("block", path, "", cause)
        if block.test_intervals:
            cause = "has proof tests, and a fault tree cannot average over the time between them"
            raise refusal("block", path, "", cause)
        vote = f"needs {block.k} of {choice.n}"
        if block.assembly is not None:
            inner, design = self._assemblies[block.assembly], choice.design or {}
            parts = [
                self.diagram(inner, design, path + STEP, each + STEP)
                for each in _numbered(name, choice.n)
            ]
        else:
            complement = self._study.figures.blocks[path].complement
            units = self._independent_units(block, choice, complement)
            if units is None:
                label = f"{name}: {vote}" + ", as one event from its own model" * (choice.n > 1)
                return self._event(name, label, fixed_life(complement))
            parts = [
                self._event(each, f"{each}: {component}", life)
                for each, (component, life) in zip(_numbered(name, choice.n), units, strict=True)
            ]
        signal = self._too_few(block.k, parts)
        self.tree.names.setdefault(signal, name)
        self.tree.labels.setdefault(signal, f"{name}: {vote}")
        return signal

    def _event(self, name: str, label: str, life: Life) -> int:
        if len(self.tree.lives) >= MOST_EVENTS:
            raise _too_large()
        signal = FIRST_VARIABLE + len(self.tree.lives)
        self.tree.names[signal], self.tree.labels[signal] = name, label
        self.tree.lives[signal] = life
        return signal

    def _independent_units(
        self, block: Block, choice: Choice, complement: float
    ) -> list[tuple[str, Life]] | None:
        """Each unit's component and life. None if they depend on each other, as in standby."""
        if choice.n > _MOST_UNITS:
            return None
        units, failed = [], np.ones(1)  # The chance of each number of failed units.
        for name, count in choice.units.items():
            alone = _unit_alone(self._project, self._catalogue[name], choice, self._hours)
            if alone is None:
                return None
            life, chance = alone
            for _ in range(count):
                units.append((name, life))
                failed = np.convolve(failed, [1 - chance, chance])
        agrees = isclose(failed[choice.n - block.k + 1 :].sum(), complement, rel_tol=_AGREEMENT)
        return units if agrees else None


def _unit_alone(
    project: Project, component: Component, choice: Choice, hours: float
) -> tuple[Life, float] | None:
    """Its life as an event, in hours, and the event's probability."""
    life = component.life if choice.p is None else Fixed(choice.p)
    if isinstance(life, Fixed):
        return life, float(EXACT.subtract(1, life.p))
    if project.measure != "reliability":
        if not isinstance(life, Exponential) or component.repair_rate is None:
            return None
        down = life.rate / (life.rate + component.repair_rate)
        return fixed_life(down), down
    assert project.mission_time is not None
    if isinstance(life, Exponential):
        return Exponential(life.rate / hours), -expm1(-life.rate * project.mission_time)
    if isinstance(life, Weibull):
        with np.errstate(over="ignore"):
            hazard = np.power(project.mission_time / life.scale, life.shape)
        return Weibull(life.shape, life.scale * hours), -expm1(-hazard)
    return None


def _numbered(name: str, count: int) -> list[str]:
    return [name] if count == 1 else [f"{name} {number}" for number in range(1, count + 1)]


def _passing(diagram: Diagram, control: Control) -> tuple[Logic, int]:
    """When it passes. A diagram with loops has no such formula as drawn, so its BDD gives one."""
    with suppress(TooLarge):
        if function := structure_function(graph_of(diagram), control):
            return function
    bdd = compile_diagram(diagram, control)
    if len(bdd.gates) > MOST_GATES:
        raise _too_large()
    logic, signals = Logic(bdd.first_gate), list(range(bdd.first_gate))
    for test, then, otherwise in bdd.gates.tolist():
        # A block that fails never helps, so `otherwise` needs no "unless the test passes".
        both = logic.all_of([signals[test], signals[then]])
        signals.append(logic.any_of([both, signals[otherwise]]))
    return logic, signals[bdd.root]


def _too_large() -> ProjectError:
    cause = f"its fault tree passes the limit of {MOST_EVENTS:,} events or {MOST_GATES:,} gates"
    return refusal("diagram", None, "", cause)
