"""Actions by name, each with its keys, its tooltip and its icon."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from ninefold.gui.theme import icon, tip


class Actions(dict[str, QAction]):
    """An action's name is its text without "&" and "…". `before` is called ahead of each."""

    def __init__(self, before: Callable[[], None]) -> None:
        super().__init__()
        self._before = before
        self._icons: dict[QAction, str] = {}

    def add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: str | QKeySequence.StandardKey = "",
        meaning: str = "",
        picture: str = "",
    ) -> QAction:
        def run() -> None:
            self._before()
            act()

        action = menu.addAction(text)
        action.triggered.connect(run)
        if isinstance(keys, str):
            action.setShortcuts([QKeySequence(each) for each in keys.split()])
        else:
            action.setShortcuts(keys)
        name = text.replace("&", "").removesuffix("…")
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(tip(f"{meaning or name} ({shortcut})" if shortcut else meaning or name))
        self[name] = action
        if picture:
            self._icons[action] = picture
            action.setIcon(icon(picture))
        return action

    def repaint_icons(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(icon(name))
