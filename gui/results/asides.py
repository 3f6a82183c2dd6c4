"""What stands beside the answer, and is worked out after it."""

from collections.abc import Callable

from ninefold.engine.core.control import Control
from ninefold.engine.project.figures import Figures
from ninefold.gui.answer import Answer, Shown
from ninefold.gui.document import Document
from ninefold.gui.worker import Worker


class LatestBaseline(Worker):
    """Keeps the figures of the baseline that was kept last in step with the inputs."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._subject: object = None
        self._compare: Callable[[Figures], str] | None = None
        document.changed.connect(self._follow)

    def text(self, figures: Figures) -> str:
        return self._compare(figures) if self._compare and self._subject == self._state() else ""

    def _state(self) -> object:
        return self._document.project.baselines[-1:], self._document.question

    def _follow(self) -> None:
        if self._subject == (state := self._state()):
            return
        self._subject, self._compare, project = state, None, self._document.project
        if not project.baselines or self._document.errors:
            self.drop()
            return

        def work(control: Control, _: object) -> object:
            from ninefold.engine.analysis.baseline import baseline_figures
            from ninefold.engine.report.baseline import beside_text

            kept = project.baselines[-1]
            then = baseline_figures(project, kept, control)
            return lambda now: beside_text(project, now, kept, then)

        self.start(work, lambda compare: setattr(self, "_compare", compare), lambda _: None)


class FirstCome(Worker):
    """The figure if crews finish one job before the next, where that makes a difference."""

    def __init__(self, answer: Answer) -> None:
        super().__init__(answer)
        self._answer = answer
        self._subject: Shown | None = None
        self._text = ""
        answer.changed.connect(self._follow)

    def text(self) -> str:
        return self._text if self._subject is self._answer.shown else ""

    def _follow(self) -> None:
        if (shown := self._answer.shown) is self._subject:
            return
        self._subject, self._text = shown, ""
        self.drop()
        if shown is None:
            return
        project, figures = shown.inputs, shown.figures
        if not any(b.pool or b.service_ages for d in project.diagrams for b in d.blocks):
            return

        def work(control: Control, _: object) -> str:
            from ninefold.engine.analysis.simulated import first_come_estimate
            from ninefold.engine.models.block_models import BlockModels
            from ninefold.engine.report.pools import first_come_text

            models = BlockModels(project, control)
            found = first_come_estimate(
                models, models.candidate(figures.design, figures.pool_crews)
            )
            return "" if found is None else first_come_text(project, found)

        self.start(work, lambda text: setattr(self, "_text", text), lambda _: None)
