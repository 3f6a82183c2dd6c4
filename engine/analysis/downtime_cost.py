"""The range of the cost of downtime over which a design stays the cheapest.

Each design's total is a straight line in that cost. Where this design's line crosses a rival's,
the project is solved again; if nothing beats them both there, that is the end of the range.
"""

from typing import NamedTuple

from msgspec.structs import replace

from ninefold.engine.analysis.study import Study
from ninefold.engine.analysis.what_if import best_of
from ninefold.engine.optimise.settings import PROVEN_GAP
from ninefold.engine.project.figures import Figures

# Multiples of the cost of downtime at which the project is solved first.
_FACTORS = (0.0, 0.1, 0.3, 3.0, 10.0, 100.0)
_MOST_CROSSINGS, _SECONDS_A_SOLVE = 8, 1.0


class Line(NamedTuple):
    """A design's total is `fixed` + `slope` × the cost of downtime."""

    fixed: float
    slope: float
    figures: Figures

    def total(self, cost: float) -> float:
        return self.fixed + self.slope * cost


class CostRange(NamedTuple):
    """`highest` is None if the design is still the best at `tried`. `lines` are of its rivals."""

    lowest: float
    highest: float | None
    tried: float
    is_proven: bool
    lines: list[Line]


def cost_range(study: Study) -> CostRange | None:
    """None if downtime costs nothing, or a design that beats this one today is found."""
    project, economics = study.project, study.project.economics
    if economics is None or not (today := economics.downtime_cost):
        return None
    lines, proofs = list[Line](), list[bool]()

    def line_of(figures: Figures) -> Line:
        assert figures.costs is not None
        slope = economics.annuity * project.year * figures.system.complement
        return Line(figures.costs.total - figures.costs.parts["downtime"], slope, figures)

    def is_beaten_at(cost: float) -> bool:
        asked = replace(project, economics=replace(economics, downtime_cost=cost))
        found = best_of(asked, study.control, _SECONDS_A_SOLVE)
        proofs.append(found.is_proven)
        if found.figures is None:
            return False
        lines.append(line_of(found.figures))
        return lines[-1].total(cost) < own.total(cost) * (1 - PROVEN_GAP)

    def end(side: int) -> float | None:
        for _ in range(_MOST_CROSSINGS):
            rivals = [each for each in lines if side * (own.slope - each.slope) > 0]
            crossings = [(each.fixed - own.fixed) / (own.slope - each.slope) for each in rivals]
            if not crossings:
                return None
            nearest = max(side * min(side * each for each in crossings), 0.0)
            if not is_beaten_at(nearest):
                return nearest
        proofs.append(False)
        return nearest

    own = line_of(study.figures)
    for factor in _FACTORS:
        is_beaten_at(factor * today)
    lowest, highest = end(-1) or 0.0, end(1)
    if any(each.total(today) < own.total(today) * (1 - PROVEN_GAP) for each in lines):
        return None
    return CostRange(lowest, highest, _FACTORS[-1] * today, all(proofs), lines)
