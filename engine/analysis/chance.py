"""The figures of one design. Every view shows these, and none computes its own."""

from dataclasses import dataclass
from math import exp, expm1

from engine.project.data import LEAST_COMPLEMENT, Design, Project


@dataclass(frozen=True)
class Chance:
    """An availability or reliability, held as its loss, −ln(value): precise near 0 and 1."""

    loss: float

    @property
    def value(self) -> float:
        return exp(-self.loss)

    @property
    def complement(self) -> float:
        return 0.0 if self.loss < LEAST_COMPLEMENT else -expm1(-self.loss)


@dataclass(frozen=True)
class Figures:
    """`goal` is the weakest block's chance where that is the goal, and else the system's."""

    design: Design
    goal: Chance
    system: Chance
    blocks: dict[str, Chance]
    use: dict[str, float]


def goal_figure(project: Project, figures: Figures) -> float:
    """What the goal makes small, as users see it: the use of a resource, or the complement."""
    return figures.use[project.goal.minimize] if project.goal.minimize else figures.goal.complement
