"""The settings of the selected block or junction."""

from PySide6.QtWidgets import QWidget

from ninefold.engine.project.data import Block, Junction, Project
from ninefold.gui.document import Document
from ninefold.gui.fields.blocks import block_fields, junction_fields, mirror_fields
from ninefold.gui.inspector.form import Form
from ninefold.gui.widgets import Label, column


class NodePanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.form = Form(document)
        self._hint = Label(wraps=True)
        self.setLayout(column(self._hint, self.form, None, margin=8))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)

    def _refresh(self) -> None:
        project, selection = self._document.project, self._document.selection
        index = next((i for i, node in enumerate(project.nodes) if (node.name,) == selection), None)
        self._hint.say("Select one block or junction to see its settings." if index is None else "")

        def find(project: Project) -> Block | Junction:
            return project.nodes[index or 0]

        if index is None:
            fields = []
        elif isinstance(node := find(project), Junction):
            fields = junction_fields()
        else:
            fields = block_fields(project) if node.same_as is None else mirror_fields()
        self.form.display(index, find, fields)
