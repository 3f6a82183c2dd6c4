"""What the optimiser is asked for. Each goal makes one number, its objective, small."""

from dataclasses import dataclass
from math import inf, log, log1p
from typing import ClassVar

from ninefold.engine.core.chance import LEAST_COMPLEMENT, Chance
from ninefold.engine.project.data import TOLERANCE, Project
from ninefold.engine.project.figures import Figures


@dataclass(frozen=True)
class BestSystem:
    """The objective is a loss, −ln(value)."""

    is_amount: ClassVar[bool] = False
    resource: ClassVar[None] = None

    def objective(self, figures: Figures) -> float:
        return figures.goal.loss if figures.goal.complement else 0.0

    def shown(self, objective: float) -> float:
        """As the convergence plot has it."""
        return Chance(objective).complement

    def bound(self, objective: float) -> float:
        """As a result has it."""
        return Chance(objective).value


@dataclass(frozen=True)
class BestWeakestBlock(BestSystem):
    pass


@dataclass(frozen=True)
class LeastUse:
    """The objective is an amount of `resource`."""

    is_amount: ClassVar[bool] = True
    resource: str

    def objective(self, figures: Figures) -> float:
        return figures.use[self.resource]

    def shown(self, objective: float) -> float:
        return float(objective)

    def bound(self, objective: float) -> float:
        return float(objective)


@dataclass(frozen=True)
class LeastTotalCost(LeastUse):
    def objective(self, figures: Figures) -> float:
        assert figures.costs is not None
        return figures.costs.total


AnyGoal = BestSystem | LeastUse


def goal_of(project: Project) -> AnyGoal:
    goal = project.goal
    if goal.minimize_total_cost and project.economics:
        return LeastTotalCost(project.economics.resource)
    if goal.minimize is not None:
        return LeastUse(goal.minimize)
    return BestWeakestBlock() if goal.maximize == "weakest_block" else BestSystem()


def goal_figure(project: Project, figures: Figures) -> float:
    """What the goal makes small, as users see it: an amount, or the complement."""
    goal = goal_of(project)
    return goal.shown(goal.objective(figures))


def target_loss(project: Project) -> float:
    """The most loss with which the system meets its target, tolerance included."""
    if (target := project.goal.target) is None:
        return inf
    complement = float(1 - target) * (1 + TOLERANCE)
    if complement < 0.5:
        return max(-log1p(-complement), LEAST_COMPLEMENT * (1 - TOLERANCE))
    value = float(target) - TOLERANCE * float(1 - target)
    return -log(value) if value > 0 else inf
