"""The canvas with what goes round it."""

from PySide6.QtWidgets import QWidget

from ninefold.gui.answer import Answer
from ninefold.gui.diagram.commands import DiagramCommands
from ninefold.gui.diagram.view import Canvas
from ninefold.gui.document import Document
from ninefold.gui.widgets import column


class DiagramPane(QWidget):
    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__()
        self.canvas = Canvas(document, answer)
        self.commands = DiagramCommands(document, self.canvas)
        self.setLayout(column(self.canvas))
        self.setFocusProxy(self.canvas)
