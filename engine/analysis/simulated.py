"""The figures that come from the simulation: of a design with no exact model, or of other crews."""

from ninefold.engine.core.chance import Chance
from ninefold.engine.models.block_models import BlockModels, Candidate
from ninefold.engine.models.costs import costs_of
from ninefold.engine.models.warnings import unlike_jobs
from ninefold.engine.project.figures import Costs, Figures
from ninefold.engine.project.plant import STEP
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.simulation.estimate import Estimate
from ninefold.engine.simulation.simulate import quick_estimate, rivals_for_weakest

_TOO_RARE = (
    "the simulation saw too few failures for an estimate, so the value is the worse end of its "
    "95 % interval: simulate for longer to narrow it"
)


def _chance(estimate: Estimate) -> Chance:
    """Where failures were too few, no better than can be vouched for."""
    known = estimate.complement
    return Chance.of_complement(estimate.interval[1] if known is None else known)


def _estimate(models: BlockModels, candidate: Candidate, *, first_come: bool) -> Estimate:
    design, crews = models.plant.nested(candidate.choices), candidate.pool_crews
    return quick_estimate(models.project, design, crews, models.control, first_come=first_come)


def simulated(
    models: BlockModels, candidate: Candidate, reasons: ProjectError
) -> tuple[Estimate, Figures, tuple[str, ...]]:
    """With its warnings. `reasons` say why there is no exact model."""
    estimate = goal = _estimate(models, candidate, first_come=False)
    interval, seen = estimate.interval, {STEP.join(p): e for p, e in estimate.blocks.items()}
    if models.project.goal.maximize == "weakest_block":
        top = [estimate.blocks[path] for path in rivals_for_weakest(models.project)]
        goal = max(top, key=lambda each: _chance(each).loss)
        interval = max(each.interval[0] for each in top), max(each.interval[1] for each in top)
    warnings = [f"{problem}, so the figures are simulated" for problem in reasons.problems]
    if goal.complement is None:
        warnings.append(_TOO_RARE)
    use = models.use_of(candidate)
    costs = _costs(models, candidate, _chance(estimate), use)
    if isinstance(costs, str):
        warnings.append(costs)
    paths = [*models.index_of, *(sheet.path for sheet in models.plant.sheets[1:])]
    figures = Figures(
        design=models.plant.nested(candidate.choices),
        goal=_chance(goal),
        system=_chance(estimate),
        blocks={path: _chance(seen[path]) for path in paths},
        use=use,
        pool_crews=candidate.pool_crews,
        costs=None if isinstance(costs, str) else costs,
        trips_a_year=models.trips_a_year(candidate.choices),
        trips_are_bound=models.trips_are_bound,
        met=_chance(estimate.met) if models.sized and estimate.met else None,
        served=_chance(estimate.served) if models.sized and estimate.served else None,
        interval=interval,
    )
    return estimate, figures, tuple(warnings)


def _costs(
    models: BlockModels, candidate: Candidate, system: Chance, use: dict[str, float]
) -> Costs | str | None:
    for model in models.models if models.project.economics else ():
        block = model.block
        if model.has_event_costs and (model.obstacle() or block.pool or block.backs_up):
            cause = "how often it is repaired is not known exactly, so there is no total cost"
            return str(model.fault("", cause))
    return costs_of(models, candidate, system, use, {})


def first_come_estimate(models: BlockModels, candidate: Candidate) -> Estimate | None:
    """If crews finished one job before the next. None where that makes no difference."""
    if not any(unlike_jobs(models, candidate)):
        return None
    try:
        return _estimate(models, candidate, first_come=True)
    except ProjectError:  # The plant is too large to simulate; the warning still stands.
        return None
