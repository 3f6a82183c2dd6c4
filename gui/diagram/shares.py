"""Each block's share of the downtime, the failures and each resource, found in the background."""

from collections import defaultdict

from PySide6.QtCore import QObject, QTimer, Signal

from ninefold.engine.core.control import Control
from ninefold.engine.project.data import Project
from ninefold.engine.report import wording
from ninefold.gui.answer import Answer
from ninefold.gui.diagram.looks import Shares
from ninefold.gui.worker import Worker

LOSS, FAILURES, NOTHING = "loss", "failures", "nothing"
_OF_RESOURCE = "use of "
# The headline and the diagram's own figures are painted first.
_AFTER_THE_ANSWER_MS = 30


def bases_of(project: Project) -> dict[str, str]:
    """What the blocks can be coloured by, each with its title."""
    bases = {LOSS: wording.share_name(project)}
    if project.measure == "availability" and project.demand is None:
        bases[FAILURES] = "Share of failures"
    bases |= {_OF_RESOURCE + r.name: f"Share of {r.name}" for r in project.resources}
    return bases | {NOTHING: "Nothing"}


def _shares_of(project: Project, basis: str, control: Control) -> dict[str, float]:
    from ninefold.engine.analysis.importance import importances
    from ninefold.engine.analysis.study import Study

    with control.running():
        study = Study(project, control)
        if basis in (LOSS, FAILURES):
            key = "criticality" if basis == LOSS else "share_of_failures"
            shares = {path: getattr(each, key) for path, each in importances(study).items()}
            return {path: share for path, share in shares.items() if share is not None}
    resource, amounts = basis.removeprefix(_OF_RESOURCE), defaultdict[str, float](float)
    for path, name, amount in study.models.amounts(study.candidate):
        amounts[path] += amount if name == resource else 0.0
    for sheet in study.models.plant.sheets[1:]:
        amounts[sheet.path] = sum(amounts[study.models.blocks[x].name] for x in sheet.leaves())
    total = study.figures.use.get(resource)
    return {path: amount / total for path, amount in amounts.items()} if total else {}


class ShareFinder(QObject):
    """`shares` is of the figures on show, or of the last ones until the next are found."""

    changed = Signal()

    def __init__(self, answer: Answer, parent: QObject) -> None:
        super().__init__(parent)
        self.shares: Shares | None = None
        self.basis = LOSS
        self.worker = Worker(self)
        self._answer = answer
        self._asked: object = None
        self._delay = QTimer(self, singleShot=True, interval=_AFTER_THE_ANSWER_MS)
        self._delay.timeout.connect(self._find)
        answer.changed.connect(self._follow)

    @property
    def is_settled(self) -> bool:
        return not (self._delay.isActive() or self.worker.is_busy)

    def set_basis(self, basis: str) -> None:
        self.basis = basis
        self._take(None)
        self._follow()

    def _follow(self) -> None:
        shown = self._answer.shown
        if (asked := (shown and shown.figures, self.basis)) == self._asked:
            return
        self._asked = asked
        self.worker.drop()
        if shown is None or self.basis == NOTHING:
            self._delay.stop()
            self._take(None)
        else:
            self._delay.start()

    def _find(self) -> None:
        shown, basis = self._answer.shown, self.basis
        if shown is None or (title := bases_of(shown.inputs).get(basis)) is None:
            self._take(None)
            return

        def work(control: Control, _: object) -> Shares:
            by_path = _shares_of(shown.inputs, basis, control)
            return Shares(title, by_path, max(by_path.values(), default=0.0))

        self.worker.start(work, self._take, lambda _: self._take(None))

    def _take(self, shares: Shares | None) -> None:
        if shares != self.shares:
            self.shares = shares
            self.changed.emit()
