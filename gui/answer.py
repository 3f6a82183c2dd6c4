"""Keeps the figures in step with the document: solves, evaluates, and drops what is stale."""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal

from ninefold.engine.core.control import Control
from ninefold.engine.models.choices import is_by_hand
from ninefold.engine.optimise.settings import Result, Settings
from ninefold.engine.project.data import Progress, Project, Run
from ninefold.engine.project.design import is_current
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import NoExactModel
from ninefold.engine.report.messages import plain_words
from ninefold.gui.document import Document
from ninefold.gui.worker import Worker

# Unless the user says otherwise, edits start a run as long as runs take less than this.
_QUICK_SECONDS = 1.0
# Too short to read a figure in, and long enough for most answers.
_GRACE_MS = 200

# A run's result, and the project with its design.
_Solved = tuple[Result, Project]


class Shown(NamedTuple):
    """The figures on show, and the inputs that they are of."""

    inputs: Project
    figures: Figures
    run: Run | None  # None for a design that the user set, or that is older than the inputs.


class Answer(QObject):
    changed = Signal()
    progressed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.settings = Settings()
        self.shown: Shown | None = None
        self.points: list[Progress] = []
        self.message = ""
        self.why_unsolvable = ""  # Where an exact model is lacking. The design is still evaluated.
        self.solver, self._evaluator = Worker(self), Worker(self)
        self._document = document
        self._optimum: tuple[Project, Result] | None = None
        self._wish: bool | None = None
        self._is_quick = True
        self._seen: tuple[Project, Run | None] | None = None
        self._solving: Project | None = None
        self._patience = QTimer(self, singleShot=True, interval=0)
        self._patience.timeout.connect(self._follow_with_a_run)
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._tell_if_stale)
        document.opened.connect(self._reset)
        document.changed.connect(self._follow)
        self.solver.busy_changed.connect(self.changed)
        self._evaluator.busy_changed.connect(self._tell_if_idle)

    @property
    def follows_edits(self) -> bool:
        return self._is_quick if self._wish is None else self._wish

    @property
    def is_stale(self) -> bool:
        """Whether what is shown is not of the present inputs, or not optimised for them."""
        if self.shown is None:
            return False
        is_leftover = self.shown.run is None and self._document.project.run is not None
        is_leftover = is_leftover and not self.why_unsolvable
        return is_leftover or self.shown.inputs != self._document.inputs

    @property
    def is_still_stale(self) -> bool:
        """For views that are slow to redraw: not while the next figures are about to come."""
        return self.is_stale and (self.is_settled or not self._grace.isActive())

    @property
    def is_settled(self) -> bool:
        return not (self.solver.is_busy or self._evaluator.is_busy or self._patience.isActive())

    @property
    def why_no_design(self) -> str:
        """Empty while the figures on show are current."""
        if self.shown and not self.is_stale:
            return ""
        if not self.is_settled:
            return "The design is being worked out."
        return self.message or "There is no current design: press Optimise first."

    @property
    def optimum(self) -> Result | None:
        """The last run's result, if it was for the present inputs."""
        question, result = self._optimum or (None, None)
        return result if question == self._document.question else None

    def set_follows_edits(self, follows: bool) -> None:
        self._wish = follows
        if follows:
            self._seen = None
            self._follow()

    def use_settings(self, settings: Settings) -> None:
        self.settings = settings
        self.changed.emit()

    def optimise(self) -> None:
        self._patience.stop()
        self._solve(asked=True)

    def _tell_if_stale(self) -> None:
        if self.is_stale:
            self.changed.emit()

    def _tell_if_idle(self, is_busy: bool) -> None:
        if not is_busy:
            self.changed.emit()

    def _reset(self) -> None:
        self.shown = self._optimum = self._seen = None
        self.points, self._is_quick = [], True
        self.solver.drop()
        run = self._document.project.run
        if run is not None and (settings := Settings.of(run)):
            self.settings = settings

    def _follow(self) -> None:
        project, inputs = self._document.project, self._document.inputs
        if self._seen == (inputs, project.run):
            return
        self._seen, self.message, self.why_unsolvable = (inputs, project.run), "", ""
        if not self._grace.isActive() and self.is_settled:
            self._grace.start()
        self._evaluator.drop()
        self._patience.stop()
        if self._solving != self._document.question or is_by_hand(project):
            self.solver.drop()
        errors = self._document.errors
        if self.shown and self.shown.run is project.run:  # This spares a digest at each edit.
            current = project.run if self.shown.inputs == inputs else None
        else:
            current = project.run if is_current(project) else None
        if project.design is None and (errors or not self.follows_edits):
            self.shown = None
        elif project.design is not None and (current or is_by_hand(project) or not self.shown):
            self._evaluate(project, inputs, current)
        if current:
            self.points = list(current.convergence)
            self.progressed.emit()
        elif self.follows_edits and not errors and not self.solver.is_busy:
            # Through the event loop, so that a burst of edits starts one run.
            self._patience.start()
        self.changed.emit()

    def _evaluate(self, project: Project, inputs: Project, run: Run | None) -> None:
        def work(control: Control, _: object) -> Figures:
            from ninefold.engine.analysis.evaluate import evaluate

            return evaluate(project, control, with_mean_times=False).figures

        def done(figures: Figures) -> None:
            self.shown = Shown(inputs, figures, run)

        self._evaluator.start(work, done, self._fail)

    def _follow_with_a_run(self) -> None:
        """With a tunable p the design comes first, and its bound, which takes longer, after it."""
        project = self._document.project
        if self.optimum and is_by_hand(project):
            self.changed.emit()
        else:
            self._solve(
                asked=False, is_brief=project.is_tunable and self.settings.solver == "exact"
            )

    def _solve(self, *, asked: bool, is_brief: bool = False) -> None:
        project, settings = (
            self._document.project,
            dataclasses.replace(self.settings, is_brief=is_brief),
        )
        self._solving = question = self._document.question

        def work(control: Control, post: Callable[[Progress], None]) -> _Solved | str:
            from ninefold.engine.optimise.solve import solve

            try:
                result = solve(project, settings, control, post)
            except NoExactModel as reasons:
                return plain_words(reasons.problems[0])
            return result, result.stored_in(project) if result.figures else project

        def done(outcome: _Solved | str) -> None:
            if isinstance(outcome, str):
                self.why_unsolvable = outcome
                if not self._evaluator.is_busy and (self.shown is None or self.is_stale):
                    self._evaluate(self._document.project, self._document.inputs, None)
                return
            self._optimum = question, outcome[0]
            self._take(*outcome, asked=asked)
            if is_brief and not self.solver.was_stopped:
                self._solve(asked=False)

        def progress(points: list[Progress]) -> None:
            self.points += points
            self.progressed.emit()

        self.points, self.message = [], ""
        self.solver.start(work, done, self._fail, progress)

    def _take(self, result: Result, solved: Project, *, asked: bool) -> None:
        document = self._document
        self.points, self.message = list(result.convergence), result.message
        self._is_quick = result.seconds < _QUICK_SECONDS
        if result.figures is None:
            if not is_by_hand(document.project):
                self._evaluator.drop()
                self.shown = None
        elif asked or not is_by_hand(document.project):
            self._evaluator.drop()
            chosen = {"design": solved.design, "pool_crews": solved.pool_crews}
            stored = replace(document.project, run=solved.run, **chosen)
            inputs = replace(document.inputs, **chosen)
            self.shown, self._seen = Shown(inputs, result.figures, solved.run), (inputs, solved.run)
            if asked:
                document.edit("Optimise", lambda _: stored)
            else:
                document.amend(stored)
        self.progressed.emit()
        self.changed.emit()

    def _fail(self, message: str) -> None:
        self.message = message
