"""The figures of one design. Every view shows these, and none computes its own."""

from dataclasses import dataclass

from ninefold.engine.core.chance import Chance
from ninefold.engine.project.data import Design, Project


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
