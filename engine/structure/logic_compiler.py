"""From a structure function to BDD gates, module by module."""

from collections.abc import Iterator
from functools import partial, reduce
from math import sqrt

import numpy as np

from ninefold.engine.core.arrays import Flag, SmallInts
from ninefold.engine.core.control import Control
from ninefold.engine.core.logic import Gate, Logic, Visits
from ninefold.engine.structure.apply import AND, OR, UNFINISHED, as_gates, run_program
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER
from ninefold.engine.structure.bottlenecks import split_at_bottlenecks
from ninefold.engine.structure.modules import modularised
from ninefold.engine.structure.too_large import TooLarge
from ninefold.engine.structure.variable_order import OrderSearch, depth_first

# With their tables, so many nodes take 0.5 GB.
MOST_NODES = 1 << 24
MOST_WORK = 100_000_000
_MOST_STEPS = 2_000_000
# A wide gate joins so many inputs at a time, since each may have to go through all before it.
_RUN = 8
# The order as drawn first gets about a millisecond, and more where there are many inputs.
_WORK_AS_DRAWN, _WORK_AN_INPUT = 2_000, 12
# Each round has so many moves of the search for each variable, and this share of the work.
_ROUNDS = ((8, 0.005), (100, 0.05), (400, 1.0))
# Moves times inputs, in the last round: a few seconds.
_MOST_SEARCH = 1_000_000_000


def compile_logic(logic: Logic, root: int, control: Control) -> tuple[SmallInts, int]:
    """Gates, numbered from the logic's first gate, and their root. Raises TooLarge."""
    logic, root = modularised(logic, root)
    modules = Visits(logic, root).modules
    parts, signals, count = [np.empty((0, 3), np.int32)], dict[int, int](), logic.first_gate
    for module in sorted(modules):
        inner = logic.gates_among(logic.parents(module, modules))
        gates = {s: logic.gates[s] for s in inner if s == module or s not in modules}
        top = gates[module]
        if len(gates) == 1 and (top.is_and or top.is_or):
            part = _chain(top, [signals.get(each, each) for each in top.inputs], count)
            signals[module] = count + len(part) - 1
        else:
            order, nodes, last = _decision_diagram(gates, control)
            tested = np.array([signals.get(each, each) for each in order], np.int32)
            part, last = as_gates(nodes, last, tested, count)
            part, signals[module] = split_at_bottlenecks(part, last, count)
        parts.append(part)
        count += len(part)
        if count > MOST_NODES:
            raise TooLarge(f"{MOST_NODES:,} nodes")
    return np.concatenate(parts), signals.get(root, root)


def _chain(gate: Gate, inputs: list[int], first_gate: int) -> SmallInts:
    """Independent inputs in series or in parallel."""
    so_far = [inputs[0], *range(first_gate, first_gate + len(inputs) - 2)]
    pairs = zip(inputs[1:], so_far, strict=True)
    if gate.is_and:
        return np.array([(test, rest, NEVER) for test, rest in pairs], np.int32)
    return np.array([(test, ALWAYS, rest) for test, rest in pairs], np.int32)


def _decision_diagram(gates: dict[int, Gate], control: Control) -> tuple[list[int], SmallInts, int]:
    """Its variables from the top, its nodes, and its root."""
    for order, most_work in _attempts(gates, control.flag):
        program = _program(gates, order)
        nodes, root = run_program(program, len(order), MOST_NODES, most_work, control.flag)
        control.check()
        if root != UNFINISHED:
            return order, nodes, root
    raise TooLarge(f"{MOST_NODES:,} nodes or {MOST_WORK:,} steps")


def _attempts(gates: dict[int, Gate], flag: Flag) -> Iterator[tuple[list[int], int]]:
    """Orders with ever more work. The search may be misled, so the order as drawn comes back."""
    as_drawn = depth_first(gates)
    pins = sum(len(gate.inputs) for gate in gates.values())
    yield as_drawn, _WORK_AS_DRAWN + _WORK_AN_INPUT * pins
    search = OrderSearch(gates)
    for moves, share in _ROUNDS:
        affordable = int(sqrt(share) * _MOST_SEARCH / pins)
        yield search.improved(min(moves * len(as_drawn), affordable), flag), int(share * MOST_WORK)
        if share < 1:
            yield as_drawn, int(share * MOST_WORK / 2)


def _program(gates: dict[int, Gate], order: list[int]) -> SmallInts:
    """A gate takes its inputs from the bottom level up, so that each adds little to the last."""
    value = {signal: FIRST_BLOCK + level for level, signal in enumerate(order)}
    top = dict(value)
    steps: list[tuple[int, int, int]] = []
    before_first = FIRST_BLOCK + len(order) - 1

    def step(operation: int, left: int, right: int) -> int:
        steps.append((operation, left, right))
        return before_first + len(steps)

    for signal, gate in gates.items():
        inputs = sorted(gate.inputs, key=top.__getitem__, reverse=True)
        top[signal] = top[inputs[-1]]
        if gate.is_and or gate.is_or:
            operation, parts = AND if gate.is_and else OR, [value[each] for each in inputs]
            while len(parts) > 1:
                runs = (parts[first : first + _RUN] for first in range(0, len(parts), _RUN))
                parts = [reduce(partial(step, operation), run) for run in runs]
            result = parts[0]
        else:
            spare = len(inputs) - gate.needs
            if len(steps) + 2 * gate.needs * (spare + 1) > _MOST_STEPS:
                raise TooLarge(f"{_MOST_STEPS:,} steps for its votes")
            at_least = [ALWAYS] + [NEVER] * gate.needs  # Of the inputs so far.
            for seen, each in enumerate(inputs, 1):
                for k in range(min(seen, gate.needs), max(seen - spare, 1) - 1, -1):
                    at_least[k] = step(OR, step(AND, value[each], at_least[k - 1]), at_least[k])
            result = at_least[-1]
        value[signal] = result
    return np.array(steps, np.int32)
