"""The toolbar: files and drawing at the left, solving at the right."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QToolBar, QToolButton, QWidget

# Each action's name, and its label. One without a label shows only its icon.
_FILES = dict.fromkeys(("New", "Open", "Save"), "")
_HISTORY = dict.fromkeys(("Undo", "Redo"), "")
_DRAWING = {"Add in series": "Block", "Add in parallel": "Parallel", "Add vote": "Vote"}
_DRAWING |= {"Group": "Group"}
_VIEWING = {"Tidy": "Tidy", "Fit": "Fit"}


class Toolbar(QToolBar):
    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__("Tools", movable=False, iconSize=QSize(18, 18))
        self._actions = actions
        self.toggleViewAction().setVisible(False)
        for group in (_FILES, _HISTORY, _DRAWING):
            self._add(group)
            self.addSeparator()
        self._add(_VIEWING)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        follow = actions["Optimise as I edit"]
        self.following = QCheckBox("Optimise as I edit")
        self.following.setToolTip(follow.toolTip())
        self.following.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.following.clicked.connect(follow.trigger)
        follow.toggled.connect(self.following.setChecked)
        self.addWidget(self.following)
        self._add({"Optimise": "Optimise", "Stop": "Stop"})
        self.addSeparator()
        self._add({"Export report": "Report"})

    def _add(self, labels: dict[str, str]) -> None:
        for name, label in labels.items():
            self.addAction(action := self._actions[name])
            if label and isinstance(button := self.widgetForAction(action), QToolButton):
                action.setIconText(label)
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
