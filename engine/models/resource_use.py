"""What a component's units take of each resource."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from math import inf
from typing import Any

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.project.data import (
    LARGEST_AMOUNT,
    Block,
    Component,
    Economics,
    Project,
    Switch,
)
from ninefold.engine.project.formula import Formula, parse
from ninefold.engine.project.intervals import least
from ninefold.engine.project.problems import ProjectError, refusal

_MOST_SPANS = 1_000


class Columns:
    """What an option takes, as a row: `resources`, then its own cost, then its trips a year.

    The own cost is all that it adds to the total cost but for downtime. It has a column where
    `economics` is given, and the trips have one where `year` is.
    """

    def __init__(
        self, resources: Sequence[str], economics: Economics | None = None, year: float = 0.0
    ) -> None:
        self.resources, self.economics, self._year = list(resources), economics, year
        self.own_cost = len(resources)
        self.width = len(resources) + (economics is not None) + (year > 0)
        self.places = {name: [column] for column, name in enumerate(resources)}
        if economics is not None:
            self.places.setdefault(economics.resource, []).append(self.own_cost)

    def linear(self, use: Mapping[str, float | str], yearly: float = 0.0) -> list[float]:
        """With 0 where the use is a formula."""
        row = []
        for name in self.resources:
            amount = use.get(name, 0.0)
            row.append(0.0 if isinstance(amount, str) else amount)
        if self.economics is not None:
            price = use.get(self.economics.resource, 0.0)
            row.append((0.0 if isinstance(price, str) else price) + self.economics.annuity * yearly)
        return [*row, 0.0] if self._year else row

    def row(self, amounts: Iterable[tuple[str, float]], yearly: float, trips: float) -> list[float]:
        """`trips` are per unit of time."""
        totals: dict[str, float] = {}
        for resource, amount in amounts:
            totals[resource] = totals.get(resource, 0.0) + amount
        row = self.linear(totals, yearly)
        if self._year:
            row[-1] = trips * self._year
        return row


def too_much(component: str, resource: str, n: int) -> ProjectError:
    cause = f"the formula is infinite, or above {LARGEST_AMOUNT:g}, at n = {n}"
    return refusal("component", component, f"use of {resource}", cause)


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
    """A component's formulas, as rows of `columns`. A row that overflows is all infinite.

    The last column holds nothing else, and so marks such a row even without resources.
    """

    def __init__(self, project: Project, component: Component, columns: Columns) -> None:
        self._project, self.component, self._columns = project, component, columns
        self.names = [name for name, use in component.use.items() if isinstance(use, str)]

    def at(self, n: Any, p: Any) -> Floats:
        own = self._project, self.component
        return self._rows(len(n), {name: formula_amounts(*own, name, n, p) for name in self.names})

    def least_between(self, n: Any, low: Floats, high: Floats) -> Floats:
        """No more than the totals for any p from `low` to `high`."""
        time, counts = self._project.mission_time or 0.0, n.astype(np.float64)
        formulas = {name: parse(str(self.component.use[name])) for name in self.names}
        totals = {name: least(f, counts, (low, high), time) for name, f in formulas.items()}
        return self._rows(len(n), totals)

    def _rows(self, count: int, totals: Mapping[str, Floats]) -> Floats:
        rows = np.zeros((count, self._columns.width + 1))
        overflows = np.zeros(count, np.bool_)
        for name, total in totals.items():
            overflows |= total > LARGEST_AMOUNT
            for column in self._columns.places.get(name, ()):
                rows[:, column] = total
        rows[overflows] = inf
        return rows


class LinearUse:
    """What units take at so much each, and their switch once, in the columns of `Formulas`."""

    def __init__(self, component: Component, switch: Switch | None, columns: Columns) -> None:
        self._per_unit = np.array([*columns.linear(component.use, component.yearly_cost), 0.0])
        self._once = np.array([*columns.linear(switch.use if switch else {}), 0.0])

    def at(self, counts: Ints) -> Floats:
        return counts[:, None] * self._per_unit + self._once


def rising_spans(
    block: Block, formulas: Formulas, p: float, span: tuple[int, int]
) -> list[tuple[int, int]]:
    """`span` cut wherever one more unit takes less, as with a discount, or a formula overflows."""
    counts, name = np.arange(span[0], span[1] + 1), formulas.component.name
    amounts = formulas.at(counts, p)
    finite = amounts[:, -1] == 0
    if not finite.any():
        raise too_much(name, " or ".join(formulas.names), span[0])
    counts, amounts = counts[finite], amounts[finite]
    cuts = np.flatnonzero((amounts[1:] < amounts[:-1]).any(axis=1) | (np.diff(counts) > 1))
    if len(cuts) > _MOST_SPANS:
        cause = f'the use of "{name}" keeps falling as n rises: set a highest n'
        raise refusal("block", block.name, "units", cause)
    firsts, lasts = counts[np.append(0, cuts + 1)], counts[np.append(cuts, -1)]
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))


def within(amounts: Floats, room: Floats) -> np.ndarray:
    """Which rows of `Formulas` fit."""
    return (amounts[:, :-1] <= room).all(axis=1) & (amounts[:, -1] == 0)
