"""The canvas, with the breadcrumb and the finder above it and the legend below."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from ninefold.gui.answer import Answer
from ninefold.gui.diagram import shares
from ninefold.gui.diagram.commands import DiagramCommands
from ninefold.gui.diagram.legend import Legend
from ninefold.gui.diagram.looks import figure_name, legend_text, percent_text
from ninefold.gui.diagram.navigation import Breadcrumb, Finder
from ninefold.gui.diagram.view import Canvas
from ninefold.gui.document import Document
from ninefold.gui.widgets import Choices, Label, column, described, row


class DiagramPane(QWidget):
    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__()
        self._document = document
        self.breadcrumb, self.finder = Breadcrumb(document), Finder(document)
        self.canvas = Canvas(document, answer)
        self.commands = DiagramCommands(document, self.canvas)
        meaning = "What each block's colour, bar and percentage show"
        self.colouring, self.legend = described(Choices(), meaning), Legend()
        self.colouring.setAccessibleName("Colour by")
        self.colouring.setMinimumContentsLength(16)
        above = row(self.breadcrumb, self.finder)
        above.setStretch(0, 1)
        below = row(Label("Colour by"), self.colouring, self.legend)
        for bar in (above, below):
            bar.setContentsMargins(6, 2, 6, 2)
        self.setLayout(layout := column(above, self.canvas, below))
        layout.setSpacing(0)
        self.colouring.activated.connect(self._take_basis)
        self.breadcrumb.went_up.connect(self.canvas.setFocus)
        self.finder.ended.connect(self._end_finding)
        document.changed.connect(self._refresh)
        self.canvas.shares.changed.connect(self._refresh)

    def find_block(self) -> None:
        self.finder.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.finder.selectAll()

    def _end_finding(self, is_found: bool) -> None:
        self.canvas.setFocus()
        if is_found:
            self.canvas.bring_near(self._document.selection[-1])

    def _take_basis(self, index: int) -> None:
        self.canvas.shares.set_basis(list(shares.bases_of(self._document.project))[index])
        self._refresh()

    def _refresh(self) -> None:
        project, finder = self._document.project, self.canvas.shares
        bases = shares.bases_of(project)
        if finder.basis not in bases:
            finder.set_basis(shares.LOSS)
        self.colouring.offer(list(bases.values()))
        self.colouring.setCurrentIndex(list(bases).index(finder.basis))
        largest, scale = finder.shares.largest if finder.shares else 0.0, ""
        if finder.shares:
            scale = percent_text(largest) if largest else "this design has none"
        self.legend.display(scale, bool(largest), f"Lower right: its own {figure_name(project)}")
        described(self.legend, legend_text(project))
