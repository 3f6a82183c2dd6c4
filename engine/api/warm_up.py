"""Compiles kernels ahead of their use, by putting the examples through each kind of work.

A kernel that this misses is compiled when it is first called.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from ninefold.engine.api.functions import evaluate, front, load, simulate, solve
from ninefold.engine.core.folders import EXAMPLES
from ninefold.engine.core.patience import COMPILE_FIRST
from ninefold.engine.optimise.settings import FRONT_SOLVERS, SOLVERS
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import ProjectError

# Enough to reach a search's kernels. The time that they take to compile does not count.
_SECONDS = 0.2


def _stages(projects: list[Project]) -> Iterator[Callable[[], object]]:
    """The commonest work first."""
    for project in projects:
        yield partial(solve, project, time_limit=_SECONDS)
    for project in projects:
        yield partial(evaluate, project, cut_sets=1, curves=True)
    smallest = min(projects, key=lambda project: len(project.blocks))
    yield partial(evaluate, smallest, why=True)
    for solver in SOLVERS:
        yield partial(solve, smallest, solver=solver, time_limit=_SECONDS)
    for project in projects:
        yield partial(simulate, project, time_limit=_SECONDS)
        for solver in FRONT_SOLVERS if project.trade_off else ():
            yield partial(front, project, solver=solver, time_limit=_SECONDS)


def warm_up() -> None:
    os.environ[COMPILE_FIRST] = "1"
    for stage in _stages([load(path) for path in sorted(EXAMPLES.rglob("*.rbd"))]):
        with suppress(ProjectError):  # Not every example is fit for every kind of work.
            stage()
