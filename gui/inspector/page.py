"""What the inspector's two pages have in common."""

from collections.abc import Callable, Iterator

from PySide6.QtWidgets import QWidget

from ninefold.gui.fields.field import Field
from ninefold.gui.inspector.editor import Editor
from ninefold.gui.inspector.form import Fold, Form


class Page(QWidget):
    """Forms that are always in sight, and folds."""

    def __init__(self) -> None:
        super().__init__()
        self.forms: list[Form] = []
        self.folds: list[Fold] = []

    def refresh(self) -> None:
        raise NotImplementedError

    def editors(self) -> Iterator[Editor]:
        """Those in sight."""
        forms = self.forms + [form for fold in self.folds for form in fold.forms]
        return (e for form in forms for e in form.editors if e.widget.isVisibleTo(self))

    def reveal(self, is_wanted: Callable[[Field], bool]) -> QWidget | None:
        """The first editor of such a field, with its fold opened."""
        for fold in [None, *self.folds]:
            if fold and any(is_wanted(f) for group in fold.groups for f in group.offered()):
                fold.reveal()
            if editor := next((e for e in self.editors() if is_wanted(e.field)), None):
                return editor.widget
        return None
