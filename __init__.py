"""Ninefold sizes redundancy and repair crews in reliability block diagrams, with proof.

The names in `__all__` are promised to keep working; every module below is internal.
"""

from msgspec.structs import replace

from ninefold import engine
from ninefold.engine.api import functions as _functions
from ninefold.engine.api import given as _given
from ninefold.engine.api.functions import evaluate, front, import_table, load, save, simulate, solve
from ninefold.engine.api.results import Estimate, Evaluation, Front, Solution
from ninefold.engine.optimise import settings as _settings
from ninefold.engine.project.data import (
    Assembly,
    Block,
    Choice,
    Component,
    CrewPool,
    Demand,
    Economics,
    Exponential,
    Fixed,
    Gamma,
    Goal,
    Junction,
    Lognormal,
    Project,
    Resource,
    Switch,
    Tunable,
    Weibull,
)
from ninefold.engine.project.problems import ProjectError

__version__ = engine.VERSION
__all__ = [
    "Assembly",
    "Block",
    "Choice",
    "Component",
    "CrewPool",
    "Demand",
    "Economics",
    "Estimate",
    "Evaluation",
    "Exponential",
    "Fixed",
    "Front",
    "Gamma",
    "Goal",
    "Junction",
    "Lognormal",
    "Project",
    "ProjectError",
    "Resource",
    "Solution",
    "Switch",
    "Tunable",
    "Weibull",
    "evaluate",
    "front",
    "import_table",
    "load",
    "replace",
    "report",
    "save",
    "simulate",
    "solve",
]


def report(
    project: Project,
    path: _functions.PathLike,
    *,
    factor: float = _given.DEFAULT_FACTOR,
    time_limit: float = _settings.DEFAULT_TIME_LIMIT,
) -> None:
    """Write a report on the stored design, or else on the best one.

    The path ends in .pdf, .html, .xlsx or .csv; or in .svg or .png for the diagram alone.
    """
    # It is here because the engine knows nothing of Qt, which the painter loads if it is called.
    from ninefold.gui.report.headless import paint_without_display

    _functions.write_report(project, path, factor, time_limit, paint_without_display)


def __dir__() -> list[str]:
    return __all__
