"""What a component's units take of each resource."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import inf
from typing import Any

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.project.data import LARGEST_AMOUNT, Component, Project, Switch
from ninefold.engine.project.formula import Formula, parse
from ninefold.engine.project.intervals import least
from ninefold.engine.project.problems import refusal


def linear_amounts(use: Mapping[str, float | str], resources: Sequence[str]) -> list[float]:
    """Of each resource, with 0 where the use is a formula."""
    return [0.0 if isinstance(x := use.get(resource, 0.0), str) else x for resource in resources]


def formula_amounts(
    project: Project, component: Component, resource: str, n: Any, p: Any
) -> Floats:
    """One formula's totals, infinite where too large. Raises ProjectError where it is no use."""
    n, p = np.broadcast_arrays(np.asarray(n, np.float64), p)
    formula = parse(str(component.use[resource]))
    totals = formula.value(n, p, project.mission_time or 0.0) + np.zeros(n.shape)
    # At an end of the range of p, a division by ln p gives an infinity of either sign.
    totals = np.where(np.abs(totals) > LARGEST_AMOUNT, inf, totals)
    if not (totals >= 0).all():
        first = int(np.argmin(totals >= 0))
        total = totals.flat[first]
        if first and totals.flat[first - 1] == inf:  # What follows an overflow has overflowed.
            return np.where(totals >= 0, totals, inf)
        fault = f"negative ({total:g})" if total < 0 else "undefined"
        where = f"n = {n.flat[first]:.0f}"
        where += f" and p = {p.flat[first]:.10g}" if formula.mentions("p") else ""
        cause = f"the formula is {fault} at {where}"
        raise refusal("component", component.name, f"use of {resource}", cause)
    return totals


def formula_amount(
    project: Project, component: Component, resource: str, n: int, p: float
) -> float:
    """The same for one n and p, and quicker."""
    formula = parse(str(component.use[resource]))
    total = _value(formula, n, p if formula.mentions("p") else 0.0, project.mission_time or 0.0)
    if 0 <= total <= LARGEST_AMOUNT:
        return total
    return float(formula_amounts(project, component, resource, n, p))


@lru_cache(maxsize=4096)
def _value(formula: Formula, n: int, p: float, mission_time: float) -> float:
    return float(formula.value(float(n), p, mission_time))


class Formulas:
    """A component's formulas, as rows of `resources`. A row that overflows is all infinite.

    The last column holds nothing else, and so marks such a row even without resources.
    """

    def __init__(self, project: Project, component: Component, resources: Sequence[str]) -> None:
        self._project, self._component, self._resources = project, component, resources
        self.names = [name for name, use in component.use.items() if isinstance(use, str)]

    def at(self, n: Any, p: Any) -> Floats:
        own = self._project, self._component
        return self._rows(len(n), {name: formula_amounts(*own, name, n, p) for name in self.names})

    def least_between(self, n: Any, low: Floats, high: Floats) -> Floats:
        """No more than the totals for any p from `low` to `high`."""
        time, counts = self._project.mission_time or 0.0, n.astype(np.float64)
        formulas = {name: parse(str(self._component.use[name])) for name in self.names}
        totals = {name: least(f, counts, (low, high), time) for name, f in formulas.items()}
        return self._rows(len(n), totals)

    def _rows(self, count: int, totals: Mapping[str, Floats]) -> Floats:
        rows = np.zeros((count, len(self._resources) + 1))
        overflows = np.zeros(count, np.bool_)
        for name, total in totals.items():
            overflows |= total > LARGEST_AMOUNT
            if name in self._resources:
                rows[:, self._resources.index(name)] = total
        rows[overflows] = inf
        return rows


class LinearUse:
    """What units take at so much each, and their switch once, in the columns of `Formulas`."""

    def __init__(
        self, component: Component, switch: Switch | None, resources: Sequence[str]
    ) -> None:
        self._per_unit = np.array([*linear_amounts(component.use, resources), 0.0])
        self._once = np.array([*linear_amounts(switch.use if switch else {}, resources), 0.0])

    def at(self, counts: Ints) -> Floats:
        return counts[:, None] * self._per_unit + self._once


def within(amounts: Floats, room: Floats) -> np.ndarray:
    """Which rows of `Formulas` fit."""
    return (amounts[:, :-1] <= room).all(axis=1) & (amounts[:, -1] == 0)
