"""Rewrites logic so that as much of it as possible lies in modules, which are compiled apart."""

from collections import defaultdict

from ninefold.engine.core.logic import Gate, Logic, Visits

# Grouping may open the way to more of it, but each round finds less.
_MOST_ROUNDS = 3


def modularised(logic: Logic, root: int) -> tuple[Logic, int]:
    """The same function of the same variables."""
    logic, root = _coalesced(logic, root)
    for _ in range(_MOST_ROUNDS):
        if not (groups := _companions(logic, root)):
            break
        logic, root = _coalesced(*_grouped(logic, root, groups))
    return _split(logic, root)


def _is_alike(first: Gate, second: Gate) -> bool:
    return (first.is_or and second.is_or) or (first.is_and and second.is_and)


def _coalesced(logic: Logic, root: int) -> tuple[Logic, int]:
    """An and-gate that only feeds an and-gate becomes part of it. Likewise for or-gates."""
    gates, parents = logic.gates, logic.parents(root)
    order = logic.gates_among(parents)
    absorbed = {
        signal
        for signal in order
        if len(parents[signal]) == 1 and _is_alike(gates[signal], gates[parents[signal][0]])
    }
    new, renamed = Logic(logic.first_gate), dict[int, int]()
    for signal in order:
        if signal not in absorbed:
            inputs, pending = [], list(reversed(gates[signal].inputs))
            while pending:
                if (each := pending.pop()) in absorbed:
                    pending += reversed(gates[each].inputs)
                else:
                    inputs.append(renamed.get(each, each))
            renamed[signal] = new.like(gates[signal], inputs)
    return new, renamed.get(root, root)


def _companions(logic: Logic, root: int) -> list[list[int]]:
    """Sets of signals that always stand together, in several gates of one kind."""
    by_parents = defaultdict(list)
    for signal, parents in logic.parents(root).items():
        if len(parents) > 1:
            by_parents[tuple(parents)].append(signal)
    return [
        group
        for parents, group in by_parents.items()
        if len(group) > 1
        and all(_is_alike(logic.gates[parents[0]], logic.gates[other]) for other in parents)
    ]


def _grouped(logic: Logic, root: int, groups: list[list[int]]) -> tuple[Logic, int]:
    """With one gate in the place of each group."""
    group_of = {signal: group for group in groups for signal in group}
    new, renamed = Logic(logic.first_gate), dict[int, int]()
    for signal, gate in logic.gates.items():
        inputs = []
        for each in gate.inputs:
            if each not in group_of:
                inputs.append(renamed.get(each, each))
            elif each == group_of[each][0]:
                inputs.append(new.like(gate, [renamed.get(m, m) for m in group_of[each]]))
        renamed[signal] = new.like(gate, inputs)
    return new, renamed[root]


def _split(logic: Logic, root: int) -> tuple[Logic, int]:
    """Inputs of an and- or or-gate that share nothing with the rest get a gate of their own."""
    visits = Visits(logic, root)
    new, renamed = Logic(logic.first_gate), dict[int, int]()
    for signal, (entered, left) in visits.stay.items():
        gate = logic.gates[signal]
        inputs = [renamed.get(each, each) for each in gate.inputs]
        if gate.is_and or gate.is_or:
            apart, tied = [], set()
            for first, last, members in _overlapping(gate.inputs, visits):
                if entered < first and last < left:
                    apart.append(new.like(gate, [renamed.get(m, m) for m in members]))
                else:
                    tied.update(members)
            inputs = [renamed.get(each, each) for each in gate.inputs if each in tied]
            inputs += [new.like(gate, apart)] if apart else []
        renamed[signal] = new.like(gate, inputs)
    return new, renamed.get(root, root)


def _overlapping(inputs: tuple[int, ...], visits: Visits) -> list[tuple[int, int, list[int]]]:
    """Runs of inputs whose visits overlap, each with its first and last date."""
    runs: list[tuple[int, int, list[int]]] = []
    for signal in sorted(inputs, key=visits.first.__getitem__):
        first, last, members = visits.first[signal], visits.last[signal], list[int]()
        if runs and first <= runs[-1][1]:
            first, so_far, members = runs.pop()
            last = max(last, so_far)
        members.append(signal)
        runs.append((first, last, members))
    return runs
