"""A bound for crew pools on any diagram: no system does better than with its pool's crews for each
block. That is a plant of independent blocks, and its best designs are good ones for the pools too.
"""

from collections.abc import Iterator
from itertools import islice, product
from math import inf, prod

import numpy as np

from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.exact.search import search
from ninefold.engine.optimise.joint.leaders import Leaders
from ninefold.engine.optimise.joint.space import Space
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.task import Task
from ninefold.engine.structure.system import one_if_plain

# With fewer designs, the plain search ends sooner.
MANY_DESIGNS = 1e7
_MOST_CREW_CHOICES, _MOST_REPORTS = 200, 100


def bounds_with_own_crews(space: Space, question: Question, leaders: Leaders) -> Iterator[float]:
    """Yields 0 while it works, and last the bound. Nothing, where it does not apply."""
    models, frames = space.system.models, space.sizes[: space.first_block]
    if models.tested or models.sized or not models.pooled:
        return
    if prod(space.sizes) < MANY_DESIGNS or prod(frames) > _MOST_CREW_CHOICES:
        return
    bdd, inputs, _ = space.system.paired_structure.composed(models.plant.top, one_if_plain)
    if inputs != [group.leaf for group in space.blocks]:
        return
    start, least = np.cumsum([0, *space.sizes[space.first_block :]]), inf
    for frame in reversed([*product(*map(range, frames))]):
        crews, taken = space.framed(frame)
        chances = np.concatenate([space.alone(group, crews) for group in space.blocks])
        with np.errstate(divide="ignore", over="ignore"):
            losses = np.minimum(np.log1p(chances[:, 0] / chances[:, 1]), DEAD)
        use = np.concatenate([group.use for group in space.blocks])
        use[: start[1]] += taken
        order = np.lexsort((losses, np.repeat(np.arange(len(inputs)), np.diff(start))))
        asked = question.aim, question.minimized, question.target, leaders.to_beat(), question.price
        task, bound = (
            Task(Options(start, losses[order], use[order]), bdd, space.limits, *asked),
            0.0,
        )
        for finding in islice(search(task, Settings(), models.control), _MOST_REPORTS):
            bound = max(bound, finding.bound or 0.0)
            if finding.rows is not None and (value := task.objective(finding.rows)) < inf:
                leaders.offer(space, np.array([*frame, *(order[finding.rows] - start[:-1])]), value)
            yield 0.0
        least = min(least, bound, task.cutoff)
    yield least
