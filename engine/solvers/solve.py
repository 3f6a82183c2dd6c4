"""Solving a project, with whichever solver."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf

from engine.analysis.chance import Chance
from engine.analysis.figures import figures_of
from engine.blocks.value import BlockModels
from engine.control import Control, Stopped
from engine.diagram.circuit import Circuit
from engine.diagram.compiler import compile_diagram
from engine.project.checks import require_sound
from engine.project.data import Progress, Project, Status
from engine.solvers.exact import search as exact
from engine.solvers.ga import ga
from engine.solvers.ica import ica
from engine.solvers.interface import PROVEN_GAP, Result, Settings
from engine.solvers.obstacles import explain
from engine.solvers.population import evolve
from engine.solvers.refinement import open_session
from engine.solvers.session import Session
from engine.solvers.task import CHEAPEST, ROUNDING, Search
from engine.solvers.trim import trim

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
        warnings = require_sound(project, to_solve=True)
        outcome = _Outcome(settings, warnings, control, on_progress)
        models = BlockModels(project, control)
        try:
            circuit = compile_diagram(project, control)
            session = open_session(project, models, circuit)
        except Stopped:
            return outcome.without_design("unknown", _STOPPED)
        with suppress(Stopped):
            for _ in session.steps(_SEARCHES[settings.solver], settings):
                outcome.record(session.aim, session.best, session.mean, session.bound)
                control.check()
        if session.best < inf:
            models.control = Control()  # The figures are wanted even after a stop.
            return outcome.with_design(session, models, circuit)
        if session.bound == inf:
            reasons = "" if settings.is_brief else explain(project, models, circuit)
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
        settings: Settings,
        warnings: tuple[str, ...],
        control: Control,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._settings, self._warnings = settings, warnings
        self._control, self._on_progress = control, on_progress
        self._points: list[Progress] = []
        self._last: tuple[float, float | None, float] = (inf, None, 0.0)

    def record(self, aim: int, best: float, mean: float | None, bound: float) -> None:
        def shown(objective: float | None) -> float | None:
            if objective is None or objective == inf:
                return None
            return float(objective) if aim == CHEAPEST else Chance(objective).complement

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

    def with_design(self, session: Session, models: BlockModels, circuit: Circuit) -> Result:
        choices, losses = trim(
            models, circuit, session.choices() or [], session.aim, session.target
        )
        design = {block.name: choice for block, choice in zip(models.blocks, choices, strict=True)}
        figures = figures_of(models, circuit, design, losses)
        if (resource := models.project.goal.minimize) is not None:
            best = figures.use[resource]
        else:
            best = figures.goal.loss if figures.goal.complement else 0.0
        bound = best if session.bound >= best * (1 - 10 * ROUNDING) else float(session.bound)
        self.record(session.aim, best, session.mean, bound)
        gap = gap_of(best, bound)
        proven = gap <= PROVEN_GAP
        return Result(
            "optimal" if proven else "feasible",
            figures,
            bound if session.aim == CHEAPEST else Chance(bound).value,
            gap,
            self._control.seconds(),
            "" if proven or not session.refusal else f"The search ended early: {session.refusal}.",
            self._warnings,
            tuple(self._points),
            self._settings,
        )
