"""How busy each crew pool is, and what other numbers of crews would do."""

from dataclasses import dataclass

from ninefold.engine.analysis.study import Study
from ninefold.engine.project.figures import Figures


@dataclass(frozen=True)
class PoolFigures:
    """`busy` is the share of the crews' time, and `queued` of the time with more jobs than crews.

    The rest are the system's complement: the part of it that comes of waiting for these crews, and
    the whole with one crew more, and one fewer. The total costs are None without economics.
    """

    crews: int
    busy: float
    queued: float
    complement_from_waiting: float
    complement_with_one_more: float
    complement_with_one_fewer: float | None
    total_cost_with_one_more: float | None
    total_cost_with_one_fewer: float | None


def pool_figures(study: Study) -> dict[str, PoolFigures]:
    """Of the pools that have blocks."""
    found = {}
    for name, state in study.joint.pools.items() if study.joint else ():
        more = _with_crews(study, name, state.crews + 1)
        fewer = _with_crews(study, name, state.crews - 1) if state.crews > 1 else None
        unhindered = _with_crews(study, name, len(state.out)).system.complement
        found[name] = PoolFigures(
            crews=state.crews,
            busy=state.busy_crews() / state.crews,
            queued=state.waiting_chance(),
            complement_from_waiting=max(study.figures.system.complement - unhindered, 0.0),
            complement_with_one_more=more.system.complement,
            complement_with_one_fewer=fewer.system.complement if fewer else None,
            total_cost_with_one_more=more.costs.total if more.costs else None,
            total_cost_with_one_fewer=fewer.costs.total if fewer and fewer.costs else None,
        )
    return found


def _with_crews(study: Study, pool: str, crews: int) -> Figures:
    candidate = study.candidate
    others = candidate._replace(pool_crews=candidate.pool_crews | {pool: crews})
    return study.system.brief_figures(others)
