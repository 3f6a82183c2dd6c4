"""The solver's time limit, seed and parameters."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from ninefold.engine.optimise.settings import ALL_SOLVERS, Settings
from ninefold.engine.project.numbers import NumberError, parse_number
from ninefold.engine.project.problems import ProjectError
from ninefold.gui.document import Document
from ninefold.gui.theme import tip
from ninefold.gui.widgets import Label, clear_rows

_Change = Callable[[Settings, float], Settings]


def _with_parameter(key: str, settings: Settings, value: float) -> Settings:
    return replace(settings, parameters={**settings.parameters, key: value})


class SettingsForm(QWidget):
    edited = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._layout = QFormLayout(self, verticalSpacing=4)
        self._settings = Settings("")

    def display(self, settings: Settings) -> None:
        if settings != self._settings:
            self._settings = settings
            self._fill()

    def _fill(self) -> None:
        settings, info = self._settings, ALL_SOLVERS[self._settings.solver]
        clear_rows(self, self._layout)
        meaning = "When it is up, the run ends with the best design so far and its gap"
        self._add(
            "Time limit (s)", meaning, settings.time_limit, lambda s, x: replace(s, time_limit=x)
        )
        if info.is_random:
            meaning = "The same seed gives the same run"
            self._add("Seed", meaning, settings.seed, lambda s, x: replace(s, seed=int(x)))
        values = settings.all_parameters()
        for key, label, meaning, *_ in info.parameters:
            self._add(label, meaning, values[key], partial(_with_parameter, key))

    def _add(self, title: str, meaning: str, value: float, change: _Change) -> None:
        editor: QCheckBox | QLineEdit
        if isinstance(value, bool):
            editor = QCheckBox()
            editor.setChecked(value)
            editor.clicked.connect(lambda on: self._set(title, change, str(int(on))))
        else:
            editor = line = QLineEdit(f"{value:.15g}")
            line.editingFinished.connect(lambda: self._set(title, change, line.text()))
        editor.setToolTip(tip(meaning))
        editor.setAccessibleName(title)
        self._layout.addRow(Label(title), editor)

    def _set(self, title: str, change: _Change, text: str) -> None:
        try:
            settings = change(self._settings, float(parse_number(text)))
            settings.all_parameters()
        except (NumberError, ProjectError) as error:
            self._document.refused.emit(f"{title}: {error}")
            self._fill()
        else:
            self._settings = settings
            self.edited.emit(settings)
