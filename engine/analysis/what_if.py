"""What other limits would buy, and whether the design holds if the failure rates are off."""

from collections.abc import Callable
from dataclasses import dataclass

from msgspec.structs import replace

from ninefold.engine.analysis.sensitivity import with_rates_times
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.control import Control
from ninefold.engine.editing.items import changed
from ninefold.engine.optimise.settings import PROVEN_GAP, Result, Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Project, Resource
from ninefold.engine.project.design import is_allowed
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.goals import goal_of
from ninefold.engine.project.problems import ProjectError

MORE = 1.1
_SHARES = (0.6, 0.7, 0.8, 0.9, 1.0, MORE, 1.25, 1.5, 2.0)
# Each solve with a tunable p takes far longer.
_FEW_SHARES = (0.8, 1.0, MORE, 1.4, 2.0)
_SECONDS_A_SOLVE, _SECONDS_IN_ALL = 2.0, 30.0


@dataclass(frozen=True)
class Outcome:
    """The best design found, or None. `is_proven` says that it is the best, or that none fits."""

    figures: Figures | None
    is_proven: bool
    result: Result | None = None


@dataclass(frozen=True)
class LimitStudy:
    """`curve` is by limit. The limit binds if more of it, up to double, would help."""

    resource: Resource
    curve: dict[float, Outcome]
    now: Outcome
    with_more: Outcome
    binds: bool


@dataclass(frozen=True)
class Robustness:
    """With all failure rates times `factor`: this design's figures, and the best design."""

    factor: float
    own: Figures
    best: Outcome
    stays_best: bool


def _beats(project: Project, first: Figures | None, second: Figures | None) -> bool:
    if first is None or second is None:
        return first is not None
    return goal_of(project).objective(first) < goal_of(project).objective(second) * (
        1 - 2 * PROVEN_GAP
    )


def best_of(
    project: Project, control: Control, seconds: float = _SECONDS_A_SOLVE, *, is_brief: bool = True
) -> Outcome:
    """One that `is_brief` does not prove a tuned p."""
    try:
        result = solve(project, Settings(time_limit=seconds, is_brief=is_brief), control.child())
    except ProjectError:
        return Outcome(None, False)
    control.check()
    return Outcome(result.figures, result.status in ("optimal", "infeasible"), result)


def limit_studies(study: Study, on_progress: Callable[[float], None]) -> list[LimitStudy]:
    project = study.project
    limited = [resource for resource in project.resources if resource.limit is not None]
    shares = _FEW_SHARES if project.is_tunable else _SHARES
    seconds = min(max(_SECONDS_IN_ALL / max(len(limited) * len(shares), 1), 0.3), _SECONDS_A_SOLVE)
    now, studies = best_of(project, study.control), []
    if is_allowed(project, study.figures) and _beats(project, study.figures, now.figures):
        now = Outcome(study.figures, False)
    for index, resource in enumerate(limited):
        curve, previous = {}, Outcome(None, True)
        for step, share in enumerate(shares):
            on_progress((index + step / len(shares)) / len(limited))
            limit = float(f"{(resource.limit or 0.0) * share:.12g}")
            asked = changed(project, resource, limit=limit)
            outcome = now if share == 1 else best_of(asked, study.control, seconds)
            # What fits a lower limit fits this one, though a search that was cut short may miss it.
            if _beats(project, previous.figures, outcome.figures):
                outcome = Outcome(previous.figures, False)
            curve[limit] = previous = outcome
            if share == MORE:
                with_more = outcome
        binds = _beats(project, previous.figures, now.figures)
        studies.append(LimitStudy(resource, curve, now, with_more, binds))
    return studies


def robustness(study: Study, factor: float) -> list[Robustness]:
    found = []
    for times in (1 / factor, factor):
        stored = replace(study.project, design=study.design)
        project = with_rates_times(stored, study.models.catalogue, times)
        own = Study(project, study.control).figures
        best = best_of(project, study.control, is_brief=False)
        stays = is_allowed(project, own) and not _beats(project, best.figures, own)
        found.append(Robustness(times, own, best, stays))
    return found
