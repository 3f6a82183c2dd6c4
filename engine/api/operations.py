"""The work behind both a command and the function of its name.

Each imports what it needs when it runs, so that `import ninefold` and `--help` are quick.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from ninefold.engine.api.runner import Runner
from ninefold.engine.core.chance import Chance
from ninefold.engine.optimise.fronts.front import Front
from ninefold.engine.optimise.settings import Result, Settings
from ninefold.engine.project.data import Project
from ninefold.engine.project.disk import write_atomically
from ninefold.engine.project.problems import NoExactModel, no_such, refusal
from ninefold.engine.simulation.estimate import Effort, Estimate

if TYPE_CHECKING:
    from ninefold.engine.api.findings import Findings
    from ninefold.engine.report.parts import Diagram, Report

NO_STORED_DESIGN = "the file holds no design, so each block has its smallest"
# Writes what needs Qt: a report as pages, or a diagram as a picture.
Painter = Callable[["Report | Diagram", Path], None]


class Asked(NamedTuple):
    """What an evaluation is to find besides the figures."""

    why: bool
    factor: float
    cut_sets: int
    curves: bool
    at: float | None = None


class Simulation(NamedTuple):
    estimate: Estimate
    exact: Chance | None
    warnings: list[str]


def with_limits(
    project: Project, limits: Iterable[tuple[str, float | None]], place: str
) -> Project:
    """`place` is where they were given."""
    known = [resource.name for resource in project.resources]
    named = {name if name in known else name.lower(): amount for name, amount in limits}
    for name in named.keys() - known:
        raise refusal(place, None, "", no_such("resource", name, known))
    resources = tuple(replace(r, limit=named.get(r.name, r.limit)) for r in project.resources)
    return replace(project, resources=resources)


def solve(runner: Runner, project: Project, settings: Settings) -> Result:
    from ninefold.engine.optimise.solve import solve

    return runner.wait_for(lambda post: solve(project, settings, runner.control, post))


def front(runner: Runner, project: Project, settings: Settings) -> Front:
    from ninefold.engine.optimise.fronts.solve import find_front

    return runner.wait_for(
        lambda post: find_front(
            project, settings, runner.control, lambda found: post(f"{len(found):,} points")
        )
    )


def evaluate(runner: Runner, project: Project, asked: Asked) -> "Findings":
    from ninefold.engine.api.findings import find

    return runner.wait_for(lambda post: find(project, asked, runner.control, post))


def simulate(runner: Runner, project: Project, effort: Effort) -> Simulation:
    from ninefold.engine.analysis.study import Study
    from ninefold.engine.simulation.simulate import simulate

    study = runner.wait_for(lambda _: Study(project, runner.control))
    given = project, study.design, study.candidate.pool_crews, effort, runner.control
    estimate = runner.wait_for(
        lambda post: simulate(*given, lambda e: post(f"{e.failures:,} failures"))
    )
    warnings = [*study.warnings] if project.design else [*study.warnings, NO_STORED_DESIGN]
    return Simulation(estimate, None if study.estimate else study.figures.goal, warnings)


def with_design(runner: Runner, project: Project, time_limit: float) -> Project | Result:
    """The project, solved if it holds no design; or the result that says why there is none.

    A project that cannot be solved for want of an exact model is left to be simulated as it is.
    """
    if project.design is not None:
        return project
    try:
        result = solve(runner, project, Settings(time_limit=time_limit))
    except NoExactModel:
        return project
    return result.stored_in(project) if result.figures else result


def report_writer(
    runner: Runner, project: Project, name: str, path: Path, factor: float, paint: Painter
) -> Callable[[], None]:
    """Works the report out. What it returns writes it, and can fail only for the path's sake."""
    from ninefold.engine.analysis.study import Study
    from ninefold.engine.report.compose import compose
    from ninefold.engine.report.parts import Diagram
    from ninefold.engine.report.sheets import SHEET_WRITERS

    suffix, control = path.suffix.lower(), runner.control
    if suffix in (".svg", ".png"):
        figures = runner.wait_for(lambda _: Study(project, control)).figures
        return lambda: paint(Diagram(project, figures), path)
    as_sheet = SHEET_WRITERS.get(suffix)
    report = runner.wait_for(
        lambda post: compose(project, name, factor, control, post, is_for_pages=as_sheet is None)
    )
    if as_sheet is None:
        return lambda: paint(report, path)
    return lambda: write_atomically(path, as_sheet(report))
