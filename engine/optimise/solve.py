"""Solving a project, with whichever solver."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf

from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.models.checks import checked_models
from ninefold.engine.models.warnings import warnings_of, with_assumptions
from ninefold.engine.optimise.exact import search as exact
from ninefold.engine.optimise.heuristics.ga import ga
from ninefold.engine.optimise.heuristics.ica import ica
from ninefold.engine.optimise.heuristics.population import evolve
from ninefold.engine.optimise.infeasibility import explain
from ninefold.engine.optimise.session import Session
from ninefold.engine.optimise.sessions import open_session
from ninefold.engine.optimise.settings import PROVEN_GAP, Result, Settings
from ninefold.engine.optimise.task import ROUNDING, Search
from ninefold.engine.optimise.trim import trimmed
from ninefold.engine.project.data import Progress, Project, Status
from ninefold.engine.project.goals import AnyGoal, goal_of
from ninefold.engine.structure.system import System

_SEARCHES: dict[str, Search] = {
    "exact": exact.search,
    "ica": partial(evolve, [ica]),
    "ga": partial(evolve, [ga]),
    "ica-ga": partial(evolve, [ica, ga]),
}
_MOST_POINTS = 400
_STOPPED = "Stopped before any design fitted."


def solve(
    project: Project,
    settings: Settings | None = None,
    control: Control | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Raises ProjectError on bad input. When stopped, returns the best design so far."""
    settings, control = settings or Settings(), control or Control()
    with control.running(settings.time_limit):
        settings.all_parameters()
        models, warnings = checked_models(project, control, to_solve=True)
        outcome = _Outcome(goal_of(project), settings, warnings, control, on_progress)
        try:
            session = open_session(project, System(models))
        except Stopped:
            return outcome.without_design("unknown", _STOPPED)
        with suppress(Stopped):
            for _ in session.steps(_SEARCHES[settings.solver], settings):
                outcome.record(session.best, session.mean, session.bound)
                control.check()
        if session.best < inf:
            models.control = Control()  # The figures are wanted even after a stop.
            return outcome.with_design(session)
        if session.bound == inf:
            reasons = "" if settings.is_brief else explain(project, session.system)
            return outcome.without_design("infeasible", reasons)
        if control.stopped:
            return outcome.without_design("unknown", _STOPPED)
        message = "No design that fits was found, nor a proof that there is none."
        if settings.solver != "exact":
            message += " The exact solver may tell."
        return outcome.without_design("unknown", message)


def gap_of(best: float, bound: float) -> float:
    """For two losses or two uses."""
    return 1 - bound / best if bound < best else 0.0


class _Outcome:
    def __init__(
        self,
        goal: AnyGoal,
        settings: Settings,
        warnings: tuple[str, ...],
        control: Control,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._goal, self._settings, self._warnings = goal, settings, warnings
        self._control, self._on_progress = control, on_progress
        self._points: list[Progress] = []
        self._last: tuple[float, float | None, float] = (inf, None, 0.0)

    def record(self, best: float, mean: float | None, bound: float) -> None:
        def shown(objective: float | None) -> float | None:
            if objective is None or objective == inf:
                return None
            return self._goal.shown(objective)

        if (best, mean, bound) == self._last:
            return
        self._last = best, mean, bound
        point = Progress(self._control.seconds(), shown(best), shown(mean), shown(min(bound, best)))
        if len(self._points) == _MOST_POINTS:
            del self._points[_MOST_POINTS // 4 :: 2]
        self._points.append(point)
        if self._on_progress:
            self._on_progress(point)

    def without_design(self, status: Status, message: str) -> Result:
        seconds, points = self._control.seconds(), tuple(self._points)
        return Result(
            status, None, None, None, seconds, message, self._warnings, points, self._settings
        )

    def with_design(self, session: Session) -> Result:
        candidate, models = session.candidate(), session.system.models
        assert candidate is not None
        figures = trimmed(session.system, candidate, session.question)
        best = self._goal.objective(figures)
        candidate = models.candidate(figures.design, figures.pool_crews)
        figures = with_assumptions(figures, models, candidate)
        bound = best if session.bound >= best * (1 - 10 * ROUNDING) else float(session.bound)
        self.record(best, session.mean, bound)
        gap = gap_of(best, bound)
        proven = gap <= PROVEN_GAP
        return Result(
            "optimal" if proven else "feasible",
            figures,
            self._goal.bound(bound),
            gap,
            self._control.seconds(),
            "" if proven or not session.refusal else f"The search ended early: {session.refusal}.",
            self._warnings + warnings_of(models, candidate),
            tuple(self._points),
            self._settings,
        )
