"""Which block sets off the system's failures: the importance of Barlow and Proschan."""

from itertools import pairwise

import numpy as np

from ninefold.engine.analysis.block_survival import BlockSurvival
from ninefold.engine.analysis.study import SIMULATED, Study
from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.renewal import NotConverged
from ninefold.engine.structure.joint_chain import NOT_WITH_CAPACITIES

_STEPS = 32
# By this loss the system has all but surely failed, and what comes later does not count.
_SURELY_FAILED = 20.0
_MOST_WORK = 3e8
_AT_ONCE = 1e-100


def outages_by_block(study: Study) -> Floats | str:
    """Under availability: how often each block takes the system down, or why that is not known."""
    if study.estimate is not None:
        return SIMULATED
    if study.models.tested:
        return "it is not computed where failures stay hidden until a proof test"
    if study.models.sized:
        return NOT_WITH_CAPACITIES
    losses, frequencies = study.values
    importances = study.bdd.importances(losses)[1]
    matters = (importances > 0) & (losses > 0)
    if len(without_rates := np.flatnonzero(matters & np.isnan(frequencies))):
        name = study.models.blocks[without_rates[0]].name
        return f'block "{name}" has a fixed p, which does not say how often it fails'
    if study.joint is not None:
        joint, known = study.joint, np.nan_to_num(frequencies)
        return study.models.context.remembered("outages", lambda: joint.outages(known))
    return np.where(matters, importances * frequencies, 0.0)


def shares_of_failures(study: Study) -> Floats | None:
    """Of each block of units; None where they are not known."""
    parts = _over_the_mission(study) if study.project.is_mission else outages_by_block(study)
    if parts is None or isinstance(parts, str) or not 0 < parts.sum() < np.inf:
        return None
    return np.asarray(parts / parts.sum())


def _over_the_mission(study: Study) -> Floats | None:
    """∫ Birnbaum(t) dF(t) for each block: the midpoint rule on two meshes, extrapolated."""
    bdd = study.bdd
    if study.joint is not None or 3 * _STEPS * len(bdd.gates) > _MOST_WORK:
        return None
    try:
        blocks = BlockSurvival(study)
    except NotConverged:
        return None
    end = study.project.mission_time or 0.0
    if study.figures.system.loss > _SURELY_FAILED:
        ends = end * 0.5 ** np.arange(60)
        losses = [bdd.loss(column[blocks.kind_of]) for column in blocks.losses(ends).T]
        end = float(ends[np.array(losses) > _SURELY_FAILED].min(initial=end))
    times = np.maximum(end * np.linspace(0, 1, 2 * _STEPS + 1) ** 2, 1e-300)
    failed = -np.expm1(-blocks.losses(times)[blocks.kind_of].T)

    def summed(course: Floats) -> Floats:
        total = np.zeros(course.shape[1])
        for before, after in pairwise(course):
            study.control.check()
            with np.errstate(divide="ignore"):
                middle = -np.log1p(-(before + after) / 2)
            total += bdd.importances(middle)[1] * (after - before)
        return total

    parts = (4 * summed(failed) - summed(failed[::2])) / 3
    if failed[0].max() > _AT_ONCE:  # Failed starts come all at once, and share the blame.
        parts += summed(np.linspace(0, 1, _STEPS + 1)[:, None] * failed[0])
    return np.maximum(parts, 0.0)
