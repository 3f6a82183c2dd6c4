"""The three tables, each with its own row of tools."""

from collections.abc import Sequence

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QComboBox, QWidget

from ninefold.engine.editing import items, layout, wiring
from ninefold.engine.project.data import Block, Component, Project
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.fields.blocks import block_fields
from ninefold.gui.fields.components import RATE_UNITS, component_fields
from ninefold.gui.fields.design import design_fields
from ninefold.gui.tables.model import FieldModel
from ninefold.gui.tables.view import FieldTable
from ninefold.gui.widgets import Label, button, column, described, row


def _blocks(project: Project) -> Sequence[Block]:
    return project.physical_blocks


def _with_block(project: Project) -> Project:
    project, name = wiring.with_new_block(project)
    return wiring.put_after(project, name, ())


def _with_component(project: Project) -> Project:
    name = items.fresh_name(f"Component {len(project.components) + 1}", project.catalogue())
    return items.added(project, Component(name))


class TablePage(QWidget):
    def __init__(self, table: FieldTable, *tools: QWidget | None) -> None:
        super().__init__()
        self.table = table
        if table.fields.with_new_item:
            noun = table.fields.kind
            tools = (
                button(f"Add {noun}", f"Add a {noun} as the last row", table.add_row),
                button("Remove", f"Remove the {noun}s of the selected cells", table.remove_rows),
                *tools,
            )
        self.setLayout(column(table, row(*tools), margin=4))
        self.setFocusProxy(table)


def blocks_page(document: Document) -> TablePage:
    def with_block(project: Project) -> Project:
        grown = _with_block(project)
        return layout.with_room_for(grown, grown.blocks[-1].name, False)

    model = FieldModel(document, "block", _blocks, block_fields, with_block)
    return TablePage(FieldTable(document, model, wiring.without_nodes), None)


def components_page(document: Document) -> TablePage:
    units = described(QComboBox(), "How rates are shown and typed. No stored value changes")
    for unit in RATE_UNITS:
        units.addItem(unit or "the project's unit", unit)
    units.setCurrentIndex(max(units.findData(QSettings().value("rates", "")), 0))
    model = FieldModel(
        document,
        "component",
        lambda project: project.components,
        lambda project: component_fields(project, units.currentData()),
        _with_component,
    )
    units.currentIndexChanged.connect(model.refresh)
    units.currentIndexChanged.connect(lambda: QSettings().setValue("rates", units.currentData()))
    table = FieldTable(document, model, items.without_components)
    return TablePage(table, None, Label("Show rates in"), units)


def design_page(document: Document, answer: Answer) -> TablePage:
    model = FieldModel(document, "design", _blocks, lambda project: design_fields(project, answer))
    answer.changed.connect(model.repaint)
    hint = Label("Change n, r or a component to try a design by hand. Pin a block to keep it.")
    hint.setEnabled(False)
    return TablePage(FieldTable(document, model), hint, None)
