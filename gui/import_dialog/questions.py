"""What a table leaves open, each as a question with its answers."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QGroupBox

from ninefold.engine.exchange.tables.remarks import Question
from ninefold.gui.widgets import Choices, Label, described, discard


class Questions(QGroupBox):
    answered = Signal(object, str)

    def __init__(self) -> None:
        super().__init__("The table can be read in more than one way")
        self.boxes: dict[str | int, QComboBox] = {}
        self._form = QFormLayout(self)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self.hide()

    def ask(self, questions: Sequence[Question]) -> None:
        """One with no likely answer starts without any. Those that remain keep their place."""
        for key in self.boxes.keys() - {question.key for question in questions}:
            gone = self._form.takeRow(self.boxes.pop(key))
            for item in (gone.labelItem, gone.fieldItem):
                if widget := item.widget():
                    discard(widget)
        for question in questions:
            if question.key not in self.boxes:
                self.boxes[question.key] = self._add(question)
            box = self.boxes[question.key]
            box.setCurrentIndex(box.findData(question.taken))
        self.setVisible(bool(questions))

    def _add(self, question: Question) -> QComboBox:
        box = described(Choices(), "The answer changes the figures")
        box.setAccessibleName(question.text)
        box.setPlaceholderText("Choose…")
        box.setMinimumContentsLength(36)
        for answer, label in question.answers.items():
            box.addItem(label, answer)
        box.activated.connect(partial(self._answer, question.key, box))
        self._form.addRow(Label(question.text), box)
        return box

    def _answer(self, key: str | int, box: QComboBox, *_: object) -> None:
        self.answered.emit(key, box.currentData())
