"""The project that is open, its history, and what is selected. Every view follows this."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ninefold.engine.editing import sheets
from ninefold.engine.editing.items import new_project, node_names
from ninefold.engine.editing.layout import placed
from ninefold.engine.models.checks import problems_while_editing
from ninefold.engine.models.choices import reconciled
from ninefold.engine.project.data import Block, Junction, Project
from ninefold.engine.project.design import inputs_of
from ninefold.engine.project.problems import Problem, ProjectError
from ninefold.engine.report.messages import plain_words

_MOST_STEPS = 1000


@dataclass
class _State:
    """Shared by the steps on either side of it, so that an amendment holds through undo."""

    project: Project


class _Step(QUndoCommand):
    def __init__(
        self, text: str, show: Callable[[_State], None], states: list[_State], gesture: object
    ) -> None:
        super().__init__(text)
        self._show, self._states, self._gesture = show, states, gesture

    def undo(self) -> None:
        self._show(self._states[0])

    def redo(self) -> None:
        self._show(self._states[1])

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other._gesture is not self._gesture:
            return False
        self._states[1] = other._states[1]
        return True


class Document(QObject):
    changed = Signal()
    opened = Signal()
    selection_changed = Signal()
    refused = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self, undoLimit=_MOST_STEPS)
        self.path: Path | None = None
        # The blocks that were entered to reach the sheet on show, and the nodes selected on it.
        self.trail: tuple[str, ...] = ()
        self.selection: tuple[str, ...] = ()
        self._state = _State(placed(new_project()))
        self.inputs = inputs_of(self.project)
        self.problems: list[Problem] = problems_while_editing(self.project)

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def sheet(self) -> Project:
        """The diagram on show: the project's own, or that of an assembly."""
        return sheets.sheet_of(self.project, self.trail)

    @property
    def question(self) -> Project:
        """What a solver is asked: the inputs without the design."""
        return _question_of(self.inputs)

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.is_error]

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()

    def open(self, project: Project, path: Path | None, *, is_saved: bool = True) -> None:
        self.history.clear()
        if not is_saved:
            self.history.resetClean()
        self.path, self.trail, self.selection = path, (), ()
        self._state = _State(placed(project))
        self.inputs, self.problems = inputs_of(self.project), problems_while_editing(self.project)
        self.opened.emit()
        self.changed.emit()
        self.selection_changed.emit()

    def edit(self, text: str, change: Callable[[Project], Project], gesture: object = None) -> bool:
        """One step of undo, or a part of one if the last had the same `gesture`.

        False if the change was refused, which `refused` explains.
        """
        try:
            project = placed(reconciled(change(self.project)))
        except ProjectError as error:
            self.refused.emit(f"{text}: {plain_words(error)}")
            return False
        if project != self.project:
            self.history.push(_Step(text, self._show, [self._state, _State(project)], gesture))
        return True

    def edit_sheet(
        self, text: str, change: Callable[[Project], Project], gesture: object = None
    ) -> bool:
        return self.edit(text, lambda project: sheets.within(project, self.trail, change), gesture)

    def amend(self, project: Project) -> None:
        """For what follows from the last edit by itself: not a step, and nothing to save."""
        self._state.project = project
        self._show(self._state)

    def select(self, names: Iterable[str], trail: tuple[str, ...] | None = None) -> None:
        wanted = self.trail if trail is None else trail, tuple(dict.fromkeys(names))
        if wanted != (self.trail, self.selection):
            self.trail, self.selection = wanted
            self.selection_changed.emit()

    def _show(self, state: _State) -> None:
        selected, before = (self.trail, self.selection), self.sheet.nodes
        self.trail = sheets.followed(self.project, state.project, self.trail)
        self._state = state
        if len(self.trail) == len(selected[0]):
            self.selection = _still_selected(self.selection, before, self.sheet)
        else:
            self.selection = ()
        if (inputs := inputs_of(self.project)) != self.inputs:
            if _question_of(inputs) != self.question:
                self.problems = problems_while_editing(self.project)
            self.inputs = inputs
        self.changed.emit()
        if (self.trail, self.selection) != selected:
            self.selection_changed.emit()


def _question_of(inputs: Project) -> Project:
    return replace(inputs, design=None, pool_crews={})


def _still_selected(
    selection: tuple[str, ...], before: tuple[Block | Junction, ...], sheet: Project
) -> tuple[str, ...]:
    """A node that is renamed stays selected."""
    known, after = node_names(sheet), sheet.nodes
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    renamed = {old.name: new.name for old, new in pairs if old.name not in known}
    names = (renamed.get(name, name) for name in selection)
    return tuple(name for name in names if name in known)
