"""A project's goal and limits, in the terms of option tables."""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.costs import cost_of_downtime
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.optimise.task import CHEAPEST, SYSTEM, WEAKEST
from ninefold.engine.project.data import TOLERANCE, Project
from ninefold.engine.project.goals import BestWeakestBlock, LeastTotalCost, goal_of, target_loss


class Question:
    """`limits` has an entry for each of the `columns`, tolerance included.

    The `first` resources get the first columns, limited or not. See `Task` for the rest.
    """

    def __init__(self, project: Project, first: tuple[str, ...] = ()) -> None:
        self.project, self.goal = project, (goal := goal_of(project))
        is_priced = isinstance(goal, LeastTotalCost)
        given = {resource.name: resource.limit for resource in project.resources}
        wanted = None if is_priced else goal.resource
        names = [
            *dict.fromkeys([*first, *(x for x in given if given[x] is not None or x == wanted)])
        ]
        limits = [given[name] for name in names] + [None] * is_priced
        if has_trips := project.most_trips_a_year is not None:
            limits.append(project.most_trips_a_year)
        economics = project.economics if is_priced else None
        self.columns = Columns(names, economics, project.year * has_trips)
        self.limits = np.array([inf if x is None else x * (1 + TOLERANCE) for x in limits])
        self.aim = WEAKEST if isinstance(goal, BestWeakestBlock) else SYSTEM
        self.minimized, self.target, self.price = 0, target_loss(project), 0.0
        if goal.is_amount:
            self.aim = CHEAPEST
            self.minimized = self.columns.own_cost if wanted is None else names.index(wanted)
            self.price = cost_of_downtime(project) if is_priced else 0.0

    def within(self, budget: float) -> Floats:
        """The limits, with no more than `budget` of what is minimised."""
        limits = self.limits.copy()
        limits[self.minimized] = min(limits[self.minimized], budget)
        return limits

    def objectives(self, losses: Floats, uses: Floats) -> Floats:
        """Of several designs; infinite where one breaks a limit or misses the target."""
        found = losses
        if self.aim == CHEAPEST:
            found = uses[:, self.minimized] - self.price * np.expm1(-losses)
        is_allowed = (uses <= self.limits).all(axis=1) & (losses <= self.target)
        return np.where(is_allowed, found, inf)
