"""The total cost of a design over its life."""

from collections.abc import Mapping
from math import fsum

from ninefold.engine.core.chance import Chance
from ninefold.engine.models.block_models import BlockModels, Candidate
from ninefold.engine.models.model import Events
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import COST_PARTS, Costs


def cost_of_downtime(project: Project) -> float:
    """The present value of being down all the time."""
    economics = project.economics
    return economics.annuity * economics.downtime_cost * project.year if economics else 0.0


def costs_of(
    models: BlockModels,
    candidate: Candidate,
    system: Chance,
    use: Mapping[str, float],
    pooled_events: Mapping[int, Events],
) -> Costs | None:
    project, design = models.project, candidate.choices
    if (economics := project.economics) is None:
        return None
    yearly: dict[str, list[float]] = {part: [] for part in COST_PARTS}
    for index, times in enumerate(models.plant.multiples(design)):
        model = models.models[index]
        parts = model.upkeep(choice := design[model.block.name])
        if model.has_event_costs:
            events = pooled_events.get(index) or models.events(index, design)
            parts |= model.event_costs(choice, events)
        for part, cost in parts.items():
            yearly[part].append(times * cost)
    for pool in project.crew_pools:
        yearly["crews"].append(candidate.pool_crews[pool.name] * pool.yearly_cost)
    present = {part: economics.annuity * fsum(costs) for part, costs in yearly.items()}
    downtime = cost_of_downtime(project) * system.complement
    return Costs(present | {"purchase": use[economics.resource], "downtime": downtime})
