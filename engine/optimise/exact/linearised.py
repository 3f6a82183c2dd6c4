"""A good design for a large diagram, by solving series problems that resemble it.

Near a design, the system's complement is about the sum of the blocks', each times its importance.
"""

from dataclasses import replace
from itertools import islice
from math import expm1

import numpy as np

from ninefold.engine.core.arrays import Ints
from ninefold.engine.core.control import Control
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.exact.series import search_series
from ninefold.engine.optimise.task import Task

# Of each series problem's reports only the first are taken: it is itself only a likeness.
_REPORTS = 8


def linearised_step(task: Task, design: Ints, control: Control) -> Ints | None:
    """The best design found for the likeness at `design`. It fits, but may miss a target."""
    options = task.options
    loss, importances = task.bdd.importances(options.loss[design])
    groups = options.groups()
    own = options.loss[design][groups]
    # Importances change as other blocks weaken, so a large fall counts for more than its share.
    ratios = np.expm1(-options.loss) / np.minimum(np.expm1(-own), -1e-150)
    weighted = -importances[groups] * np.expm1(-options.loss) * np.clip(ratios, 1.0, 1e6) ** 0.25
    target = task.target
    if target < np.inf:
        target = max(float(weighted[design].sum()) - expm1(-target) + expm1(-loss), 0.0)
    options = Options(options.start, weighted, options.use)
    likeness = replace(task, options=options, target=target, cutoff=np.inf)
    reports = islice(search_series(likeness, control), _REPORTS)
    designs = [report.rows for report in reports if report.rows is not None]
    return designs[-1] if designs else None
