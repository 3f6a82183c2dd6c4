"""The solver that Optimise uses, and its settings."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from ninefold.engine.optimise.settings import SOLVERS
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.solver_settings import SettingsForm
from ninefold.gui.widgets import Label, column, described, holding, row, scrolling

_ABOUT = (
    "The exact solver proves its design best, or says how far from the best it may be, and suits "
    "every plant. The others search at random, and are here to be studied and compared with it."
)


class SolverPane(QWidget):
    title = "Solver"

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__()
        self._answer = answer
        self.solvers = described(QComboBox(), "The solver that Optimise uses")
        for key, info in SOLVERS.items():
            self.solvers.addItem(info.label, key)
        self.solvers.activated.connect(self._choose)
        self.form = SettingsForm(document)
        self.form.edited.connect(answer.use_settings)
        choice = row(Label("Optimise with"), self.solvers, None)
        settings = scrolling(holding(column(row(self.form, None), None)))
        self.setLayout(column(choice, Label(_ABOUT, wraps=True), settings, margin=8))
        answer.changed.connect(self._follow)

    def _choose(self) -> None:
        solver = self.solvers.currentData()
        self._answer.use_settings(replace(self._answer.settings, solver=solver, parameters={}))

    def _follow(self) -> None:
        self.solvers.setCurrentIndex(self.solvers.findData(self._answer.settings.solver))
        self.form.display(self._answer.settings)
