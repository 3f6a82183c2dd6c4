"""What not even the simulation can answer: settings with no meaning, and plants too large."""

from collections.abc import Iterator

from ninefold.engine.project.data import (
    Block,
    Choice,
    Component,
    Design,
    Diagram,
    Exponential,
    Fixed,
    Project,
    Tunable,
)
from ninefold.engine.project.plant import STEP
from ninefold.engine.project.problems import Problem

MOST_UNITS, MOST_NODES = 2_000_000, 200_000

_Fault = tuple[str, str]  # A key, and the cause.


def undefined(project: Project, design: Design, *, over_time: bool = False) -> list[Problem]:
    """By block and setting. `over_time` is for figures that follow the plant from its start."""
    check = _Check(project, over_time)
    units, nodes, _ = check.walk(project, design, ())
    for count, most, what in (units, MOST_UNITS, "units"), (nodes, MOST_NODES, "nodes"):
        if count > most:
            cause = f"the limit for a simulation is {most:,} {what}, with every copy counted"
            check.found.append(Problem("design", None, "", cause))
    return check.found


class _Check:
    def __init__(self, project: Project, over_time: bool) -> None:
        self._project, self._over_time, self._catalogue = project, over_time, project.catalogue()
        self._assemblies = {assembly.name: assembly for assembly in project.assemblies}
        self.found: list[Problem] = []

    def walk(
        self, diagram: Diagram, design: Design, path: tuple[str, ...]
    ) -> tuple[int, int, bool]:
        """The units and the nodes of one copy, and whether any unit has a capacity."""
        units, nodes, any_capacity = 0, len(diagram.nodes), False
        originals, blocks = diagram.originals(), {block.name: block for block in diagram.blocks}
        mirrored = {original for name, original in originals.items() if name != original}
        backups: dict[str, list[Block]] = {}
        for block in diagram.physical_blocks:
            if block.backs_up is not None:
                backups.setdefault(originals[block.backs_up], []).append(block)
        for block in diagram.physical_blocks:
            choice, faults = design[block.name], list[_Fault]()
            is_paired = block.backs_up is not None or block.name in backups
            if block.assembly is None:
                components = [self._catalogue[name] for name in choice.units]
                units += choice.n
                has_capacity = any(component.capacity is not None for component in components)
                faults += self._faults(block, choice, components, is_paired)
            else:
                inner = self._assemblies[block.assembly], choice.design or {}
                inner_units, inner_nodes, has_capacity = self.walk(*inner, (*path, block.name))
                units, nodes = units + choice.n * inner_units, nodes + choice.n * inner_nodes
                if is_paired:
                    faults.append(("backs_up", "an assembly can neither have a backup nor be one"))
            if has_capacity and block.name in mirrored:
                faults.append(("same_as", "nothing says how its mirrors share its capacity"))
            if len(backups.get(block.name, ())) > 1:
                faults.append(("backs_up", "it has several backups, and nothing says which starts"))
            if block.backs_up is not None and blocks[originals[block.backs_up]].backs_up:
                faults.append(("backs_up", "a backup cannot have a backup of its own"))
            any_capacity |= has_capacity
            name = STEP.join((*path, block.name))
            self.found += [Problem("block", name, *fault) for fault in faults]
        return units, nodes, any_capacity

    def _faults(
        self, block: Block, choice: Choice, components: list[Component], is_paired: bool
    ) -> Iterator[_Fault]:
        is_mixed = len(components) > 1
        if is_mixed and any(isinstance(component.life, Tunable) for component in components):
            yield "mix_types", "one tuned p cannot serve several types of unit"
        if self._project.measure == "reliability":
            return
        waits, switch = (choice.active or choice.n) < choice.n, block.switch
        wears_out = bool(waits and switch and switch.mode == "continuous" and switch.p < 1)
        if wears_out and self._project.mission_time is None:
            yield "switch", "a switch that lasts with some chance needs a mission time to last for"
        if is_mixed and choice.spares is not None:
            yield "spares", "one stock of parts cannot serve several types of unit"
        timed = {
            "pool": ("a crew pool", block.pool is not None),
            "spares": ("spare parts", choice.spares is not None),
            "service_ages": ("services", bool(choice.service_age)),
            "backs_up": ("a part in a pair of duty and backup", is_paired),
        }
        if choice.test_interval is not None:
            if not all(isinstance(component.life, Exponential) for component in components):
                yield "test_intervals", "a tested block needs a constant failure rate"
            for key, (what, is_set) in (timed | {"strategies": ("waiting units", waits)}).items():
                if is_set:
                    yield key, f"a tested block cannot have {what}"
            return
        fixed = [isinstance(component.life, Fixed | Tunable) for component in components]
        if not any(fixed):
            return
        timed["switch"] = "a switch with times", wears_out or bool(waits and switch and switch.time)
        timed["mix_types"] = "types with repair crews beside it", not all(fixed)
        timed["components"] = "a first failure, or a value at a time", self._over_time
        for key, (what, is_set) in timed.items():
            if is_set:
                yield key, f"a fixed availability says nothing of time, so it cannot have {what}"
