"""The three tables, each with its own row of tools."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from ninefold.engine.editing import items, layout, sheets, wiring
from ninefold.engine.project.data import Component, Project
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.fields.blocks import block_fields
from ninefold.gui.fields.components import component_fields
from ninefold.gui.fields.design import design_fields, pool_choice_field
from ninefold.gui.fields.entry import Subject
from ninefold.gui.fields.field import Field
from ninefold.gui.fields.lives import RATE_UNITS
from ninefold.gui.fields.maintenance import pool_fields
from ninefold.gui.tables.model import FieldModel
from ninefold.gui.tables.view import FieldTable
from ninefold.gui.widgets import Hint, Label, button, column, described, row


def _with_block(project: Project) -> Project:
    project, name = wiring.with_new_block(project)
    return layout.with_room_for(wiring.put_after(project, name, ()), name, False)


def _without_blocks(project: Project, subjects: Sequence[Subject]) -> Project:
    names: dict[sheets.Trail, list[str]] = defaultdict(list)
    for subject in subjects:
        names[subject.place.trail].append(subject.item.name)
    after = project
    for trail in sorted(names, key=len, reverse=True):
        if sheets.followed(after, after, trail) == trail:
            after = sheets.within(after, trail, partial(wiring.without_nodes, names=names[trail]))
    return sheets.without_orphans(project, after)


def _by_name(
    without: Callable[[Project, Iterable[str]], Project],
) -> Callable[[Project, Sequence[Subject]], Project]:
    return lambda project, subjects: without(project, (each.item.name for each in subjects))


def _all_columns(model: FieldModel) -> QCheckBox:
    box = described(QCheckBox("All columns"), "Also those of the settings that are not in use")
    box.toggled.connect(model.show_all_columns)
    return box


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
    model = FieldModel(document, "block", "blocks", block_fields, _with_block)
    return TablePage(FieldTable(document, model, _without_blocks), None, _all_columns(model))


def pools_page(document: Document) -> TablePage:
    def fields_of(project: Project) -> list[Field]:
        return [*pool_fields(project), pool_choice_field()]

    model = FieldModel(document, "crew pool", "crew_pools", fields_of, items.with_new_pool)
    hint = Hint("A block joins a pool under “Repaired by”.")
    return TablePage(FieldTable(document, model, _by_name(items.without_pools)), hint, None)


def components_page(document: Document) -> TablePage:
    units = described(QComboBox(), "How rates are shown and typed. No stored value changes")
    for unit in RATE_UNITS:
        units.addItem(unit or "the project's unit", unit)
    units.setCurrentIndex(max(units.findData(QSettings().value("rates", "")), 0))
    model = FieldModel(
        document,
        "component",
        "components",
        lambda project: component_fields(project, units.currentData()),
        _with_component,
    )
    units.currentIndexChanged.connect(model.refresh)
    units.currentIndexChanged.connect(lambda: QSettings().setValue("rates", units.currentData()))
    table = FieldTable(document, model, _by_name(items.without_components))
    return TablePage(table, None, Label("Show rates in"), units, _all_columns(model))


def design_page(document: Document, answer: Answer) -> TablePage:
    model = FieldModel(document, "design", "blocks", lambda project: design_fields(project, answer))
    answer.changed.connect(model.repaint)
    hint = Hint(
        "Change units, crews or a component to try a design by hand. Pin a block to keep it."
    )
    return TablePage(FieldTable(document, model), hint, None)
