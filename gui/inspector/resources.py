"""The resources, each with its limit and a slider for it."""

from math import floor, log10

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider, QToolButton, QWidget

from ninefold.engine.editing import items
from ninefold.engine.project.checks import MOST_RESOURCES
from ninefold.engine.project.data import Project, Resource
from ninefold.gui.document import Document
from ninefold.gui.fields.entry import Place
from ninefold.gui.fields.project import resource_fields
from ninefold.gui.inspector.editor import Editor
from ninefold.gui.theme import tip
from ninefold.gui.widgets import Hint, button, column, described, discard, row

# The middle of a slider stands for the limit as it was last typed.
_MIDDLE = 100


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ResourceRow(QWidget):
    def __init__(self, document: Document, index: int) -> None:
        super().__init__()
        self._document, self._index = document, index
        self._anchor, self._slid_to = 0.0, -1.0
        self._gesture = object()
        self.editors = [Editor(document, field) for field in resource_fields()]
        name, self.limit, unit = (editor.widget for editor in self.editors)
        for widget, width in ((name, 84), (self.limit, 80), (unit, 48)):
            widget.setFixedWidth(width)
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(2 * _MIDDLE)
        self.slider.setToolTip(tip("Drag the limit, from nothing to twice what was typed"))
        policy = self.slider.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.slider.setSizePolicy(policy)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderPressed.connect(lambda: setattr(self, "_gesture", object()))
        remove = described(QToolButton(autoRaise=True), "Remove this resource")
        remove.setText("×")
        remove.setAccessibleName("Remove this resource")
        remove.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        remove.clicked.connect(self._remove)
        self.setLayout(row(name, self.limit, unit, self.slider, remove))

    def _resource(self, project: Project) -> Resource:
        return project.resources[self._index]

    def _remove(self) -> None:
        name = self._resource(self._document.project).name
        self._document.edit(f"Remove {name}", lambda project: items.without_resource(project, name))

    def _slide(self, position: int) -> None:
        limit = self._slid_to = round(
            self._anchor * position / _MIDDLE, 2 - floor(log10(self._anchor))
        )
        self._document.edit(
            "Set Limit", lambda p: items.changed(p, self._resource(p), limit=limit), self._gesture
        )

    def refresh(self) -> None:
        subject = Place("resources", self._index).subject_in(self._document.project)
        name, limit = subject.item.name, subject.item.limit
        faults = [p for p in self._document.problems if p[:2] == ("resource", name)]
        for editor in self.editors:
            editor.display(subject, editor.field, faults)
            editor.widget.setAccessibleName(f"{editor.field.title} of {name}")
        self.slider.setAccessibleName(f"Slider of {name}")
        if limit != self._slid_to:
            self._anchor, self._slid_to = limit or 1.0, -1.0
            self.slider.setVisible(limit is not None)
            self.slider.blockSignals(True)
            self.slider.setValue(_MIDDLE if limit else 0)
            self.slider.blockSignals(False)


class Resources(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows: list[ResourceRow] = []
        self._list = column()
        self._add = button("Add resource", "Anything that units take, such as power", self._add_one)
        self._list.setSpacing(3)
        self._add.setFlat(True)
        self.setLayout(layout := column(row(Hint("Limits"), None, self._add), self._list))
        layout.setSpacing(1)

    def _add_one(self) -> None:
        name = items.fresh_name("resource", {r.name for r in self._document.project.resources})
        self._document.edit("Add resource", lambda project: items.added(project, Resource(name)))
        self.rows[-1].editors[0].widget.setFocus(Qt.FocusReason.TabFocusReason)

    def refresh(self) -> None:
        project = self._document.project
        count = min(len(project.resources), 2 * MOST_RESOURCES)
        while len(self.rows) > count:
            for editor in self.rows[-1].editors:
                editor.widget.blockSignals(True)
            discard(self.rows.pop())
        while len(self.rows) < count:
            self.rows.append(ResourceRow(self._document, len(self.rows)))
            self._list.addWidget(self.rows[-1])
        for each in self.rows:
            each.refresh()
        self._add.setEnabled(count < MOST_RESOURCES)
