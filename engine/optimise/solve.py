"""Solving a project, with whichever solver."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf

from ninefold.engine.core.chance import Chance
from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.models.checks import require_sound
from ninefold.engine.models.value import BlockModels
from ninefold.engine.optimise.exact import search as exact
from ninefold.engine.optimise.heuristics.ga import ga
from ninefold.engine.optimise.heuristics.ica import ica
from ninefold.engine.optimise.heuristics.population import evolve
from ninefold.engine.optimise.infeasibility import explain
from ninefold.engine.optimise.refinement import open_session
from ninefold.engine.optimise.session import Session
from ninefold.engine.optimise.settings import PROVEN_GAP, Result, Settings
from ninefold.engine.optimise.task import CHEAPEST, ROUNDING, Search
from ninefold.engine.optimise.trim import trim
from ninefold.engine.project.data import Progress, Project, Status
from ninefold.engine.structure.bdd import Bdd
from ninefold.engine.structure.compiler import compile_diagram
from ninefold.engine.structure.figures import figures_of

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
            bdd = compile_diagram(project, control)
            session = open_session(project, models, bdd)
        except Stopped:
            return outcome.without_design("unknown", _STOPPED)
        with suppress(Stopped):
            for _ in session.steps(_SEARCHES[settings.solver], settings):
                outcome.record(session.aim, session.best, session.mean, session.bound)
                control.check()
        if session.best < inf:
            models.control = Control()  # The figures are wanted even after a stop.
            return outcome.with_design(session, models, bdd)
        if session.bound == inf:
            reasons = "" if settings.is_brief else explain(project, models, bdd)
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

    def with_design(self, session: Session, models: BlockModels, bdd: Bdd) -> Result:
        choices, losses = trim(models, bdd, session.choices() or [], session.aim, session.target)
        design = {block.name: choice for block, choice in zip(models.blocks, choices, strict=True)}
        figures = figures_of(models, bdd, design, losses)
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
