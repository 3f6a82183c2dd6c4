"""The public functions. Their signatures are promised: add keywords, and change none."""

import os
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, TypeVar

from ninefold.engine.api import given, operations, records
from ninefold.engine.api.from_code import checked
from ninefold.engine.api.operations import Asked, Painter
from ninefold.engine.api.results import Estimate, Evaluation, Front, Solution
from ninefold.engine.api.runner import Runner
from ninefold.engine.optimise.settings import DEFAULT_TIME_LIMIT, FRONT_SOLVERS, SOLVERS, Settings
from ninefold.engine.project import file
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import ProjectError, no_such, refusal
from ninefold.engine.report.messages import plain_words
from ninefold.engine.simulation.estimate import DEFAULT_SECONDS, Effort

PathLike = str | os.PathLike[str]
Limits = Mapping[str, float | None]
_Value = TypeVar("_Value")


@contextmanager
def _worded(path: PathLike | None = None) -> Iterator[None]:
    """Gives an error the words of the command. A traceback also shows it with the fields' names."""
    try:
        yield
    except ProjectError as error:
        if (words := plain_words(error)) != str(error):
            error.add_note(f"In code: {error}")
        error.args = (words if path is None else f"{os.fspath(path)}: {words}",)
        raise


def load(path: PathLike) -> Project:
    """Read a project (.rbd) that any release has saved."""
    with _worded(path):
        return file.load(Path(path))


def save(project: Project, path: PathLike) -> None:
    """Write a project (.rbd). If that fails, the old file is as it was."""
    with _worded():
        project = checked(project)
    with _worded(path):
        file.save(project, Path(path))


def import_table(
    path: PathLike,
    *,
    limits: Limits | None = None,
    mission_time: float | None = None,
    demand: PathLike | float | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    rows: Literal["alternatives", "series", "modes", "periods"] | None = None,
    totals: Literal["line", "unit"] | None = None,
    blanks: Literal["repeat", "skip"] | None = None,
    hidden: Literal["skip", "read"] | None = None,
) -> Project:
    """A project from a parts table. What was ignored or is in doubt is a UserWarning.

    `columns` gives roles by header, as in {"Life": "mtbf:years", "Site": "ignore"}.
    """
    from ninefold.engine.exchange.tables import importing

    readings = {"rows": rows, "totals": totals, "blanks": blanks, "hidden": hidden}
    with _worded(path):
        if mission_time is not None:
            mission_time = _read("mission_time", given.finite, mission_time)
        imported = importing.import_table(
            Path(path),
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            columns=columns,
            readings={key: answer for key, answer in readings.items() if answer},
            mission_time=mission_time,
            demand=None if demand is None else _demand(demand),
        )
        project = _with_limits(imported.project, limits)
    # The summary's last line only counts the rows and blocks.
    for remark in (*imported.warnings, *imported.summary[:-1]):
        warnings.warn(f"{os.fspath(path)}: {plain_words(remark)}", stacklevel=2)
    return project


@_worded()
def solve(
    project: Project,
    *,
    limits: Limits | None = None,
    solver: str = "exact",
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    parameters: Mapping[str, float] | None = None,
) -> Solution:
    """Find the best design. `limits` replace the project's, and None lifts one."""
    settings = _settings(solver, SOLVERS, seed, time_limit, parameters)
    project = _with_limits(project, limits)
    result = operations.solve(Runner(), project, settings)
    return Solution(
        records.of_result(result), result.stored_in(project) if result.figures else None
    )


@_worded()
def evaluate(
    project: Project,
    *,
    why: bool = False,
    factor: float = given.DEFAULT_FACTOR,
    cut_sets: int = 0,
    curves: bool = False,
    at: float | None = None,
) -> Evaluation:
    """The figures of the stored design. Without one, each block has its smallest.

    `why` adds the limits that bind, the next-best designs, and what happens if inputs are off by
    `factor`. `cut_sets` adds that many of the likeliest, and `curves` R(t) and A(t). `at` adds
    their values at that time.
    """
    count = _read("cut_sets", given.count, cut_sets) if cut_sets else 0
    time = None if at is None else _read("at", given.finite, at)
    asked = Asked(why, _read("factor", given.factor, factor), count, curves, time)
    return Evaluation(records.of_findings(operations.evaluate(Runner(), checked(project), asked)))


@_worded()
def simulate(
    project: Project,
    *,
    seed: int = 0,
    time_limit: float = DEFAULT_SECONDS,
    first_come: bool = False,
) -> Estimate:
    """Check the stored design by simulation. With `first_come`, crews finish one job first."""
    seed, seconds = _read("seed", given.seed, seed), _seconds(time_limit)
    simulation = operations.simulate(Runner(), checked(project), Effort(seed, seconds, first_come))
    return Estimate(records.of_simulation(simulation))


@_worded()
def front(
    project: Project,
    *,
    limits: Limits | None = None,
    solver: str = "exact",
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    parameters: Mapping[str, float] | None = None,
) -> Front:
    """The Pareto front of the project's `trade_off`."""
    settings = _settings(solver, FRONT_SOLVERS, seed, time_limit, parameters)
    found = operations.front(Runner(), _with_limits(project, limits), settings)
    return Front(records.of_front(found))


def write_report(
    project: Project, path: PathLike, factor: float, time_limit: float, paint: Painter
) -> None:
    with _worded():
        target = _read("path", given.path_ending(*given.REPORT_SUFFIXES), os.fspath(path))
        factor, runner = _read("factor", given.factor, factor), Runner()
        solved = operations.with_design(runner, checked(project), _seconds(time_limit))
        if not isinstance(solved, Project):
            raise refusal("", None, "", f"there is no design to report on. {solved.message}")
        write = operations.report_writer(runner, solved, target.stem, target, factor, paint)
    with _worded(path):
        write()


def _read(name: str, read: Callable[[str], _Value], value: object) -> _Value:
    """An argument is read as its option is, and so has the same range and the same message."""
    try:
        return read(str(value))
    except ValueError as error:
        raise refusal(name, None, "", str(error)) from None


def _seconds(time_limit: float) -> float:
    return _read("time_limit", given.positive, time_limit)


def _demand(demand: PathLike | float) -> Path | float:
    if isinstance(demand, str | os.PathLike):
        return Path(demand)
    return _read("demand", given.finite, demand)


def _with_limits(project: Project, limits: Limits | None) -> Project:
    pairs = [_read("limits", given.limit, f"{name}={x}") for name, x in (limits or {}).items()]
    return operations.with_limits(checked(project), pairs, "limits")


def _settings(
    solver: str,
    known: Collection[str],
    seed: int,
    time_limit: float,
    parameters: Mapping[str, float] | None,
) -> Settings:
    if solver not in known:
        cause = f"{no_such('solver', str(solver), known)}; there are {', '.join(known)}"
        raise refusal("", None, "", cause)
    given_parameters = dict(
        _read("parameters", given.parameter, f"{key}={x}") for key, x in (parameters or {}).items()
    )
    return Settings(solver, _read("seed", given.seed, seed), _seconds(time_limit), given_parameters)
