"""Monotone logic: a graph of gates that each need some number of their inputs.

It holds a fault tree, where true is failed, and a diagram's structure, where true is passing.
Signal 0 is false and 1 is true. The variables follow, and then the gates, each after its inputs.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

FALSE, TRUE, FIRST_VARIABLE = 0, 1, 2


class Gate(NamedTuple):
    """It has two or more inputs. Only a vote may have the same one twice."""

    needs: int
    inputs: tuple[int, ...]

    @property
    def is_and(self) -> bool:
        return self.needs == len(self.inputs)

    @property
    def is_or(self) -> bool:
        return self.needs == 1


class Logic:
    """Its builders fold constants, and return the signal of an equal gate if there is one."""

    def __init__(self, first_gate: int) -> None:
        self.first_gate = first_gate
        self.gates: dict[int, Gate] = {}
        self._known: dict[tuple[int, ...], int] = {}

    def all_of(self, inputs: Collection[int]) -> int:
        return self.at_least(len(inputs), inputs)

    def any_of(self, inputs: Collection[int]) -> int:
        return self.at_least(1, inputs)

    def at_least(self, needs: int, inputs: Iterable[int]) -> int:
        kept = tuple(inputs)
        if FALSE in kept or TRUE in kept:
            needs -= kept.count(TRUE)
            kept = tuple(signal for signal in kept if signal > TRUE)
        if needs <= 0:
            return TRUE
        if needs > len(kept):
            return FALSE
        if needs in (1, len(kept)):
            kept = tuple(dict.fromkeys(kept))
            needs = min(needs, len(kept))
        if len(kept) == 1:
            return kept[0]
        fresh = self.first_gate + len(self.gates)
        signal = self._known.setdefault((needs, *sorted(kept)), fresh)
        if signal == fresh:
            self.gates[signal] = Gate(needs, kept)
        return signal

    def like(self, gate: Gate, inputs: Collection[int]) -> int:
        """A gate of the same kind, with other inputs."""
        return self.at_least(len(inputs) if gate.is_and else gate.needs, inputs)

    def parents(self, root: int, leaves: Collection[int] = ()) -> dict[int, list[int]]:
        """The gates that use each signal, from the root down as far as `leaves`."""
        found: dict[int, list[int]] = {root: []}
        pending = [root] if root in self.gates else []
        for parent in pending:
            for signal in self.gates[parent].inputs:
                if signal in found:
                    found[signal].append(parent)
                else:
                    found[signal] = [parent]
                    if signal >= self.first_gate and signal not in leaves:
                        pending.append(signal)
        return found

    def gates_among(self, signals: Iterable[int]) -> list[int]:
        """Each after its inputs."""
        return sorted(signal for signal in signals if signal >= self.first_gate)


class Visits:
    """The dates of a depth-first walk, which show the modules: gates that share nothing below them.

    This is the linear-time method of Dutuit and Rauzy.
    """

    def __init__(self, logic: Logic, root: int) -> None:
        gates = logic.gates
        first, last, date = {root: 0}, {root: 0}, 0
        # When each gate was entered and left, in the order of leaving.
        self.stay: dict[int, tuple[int, int]] = {}
        stack = [(root, iter(gates[root].inputs))] if root in gates else []
        while stack:
            for signal in stack[-1][1]:
                last[signal] = date = date + 1
                if signal not in first:
                    first[signal] = date
                    if signal in gates:
                        stack.append((signal, iter(gates[signal].inputs)))
                        break
            else:
                signal = stack.pop()[0]
                last[signal] = date = date + 1
                self.stay[signal] = first[signal], date
        self.modules: set[int] = set()
        for signal, (entered, left) in self.stay.items():
            earliest = min(map(first.__getitem__, gates[signal].inputs))
            latest = max(map(last.__getitem__, gates[signal].inputs))
            if entered < earliest and latest < left:
                self.modules.add(signal)
            first[signal], last[signal] = min(entered, earliest), max(last[signal], latest)
        # The first and the last visit to each signal, or to anything below it.
        self.first, self.last = first, last
