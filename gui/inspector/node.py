"""The page of the selected node: a block together with its candidates, or a junction."""

import dataclasses

from PySide6.QtCore import Signal

from ninefold.engine.core import formats
from ninefold.engine.editing import sheets
from ninefold.engine.project.data import Block
from ninefold.engine.project.problems import Problem
from ninefold.gui.document import Document
from ninefold.gui.fields import design, usage
from ninefold.gui.fields.blocks import CANDIDATES, block_fields, junction_fields, mirror_fields
from ninefold.gui.fields.components import component_fields
from ninefold.gui.fields.entry import Subject, named
from ninefold.gui.fields.field import Field, folded, name_field, notes_field
from ninefold.gui.fields.folds import BLOCK_FOLDS, REPAIR
from ninefold.gui.fields.maintenance import pool_fields
from ninefold.gui.inspector.candidates import Candidates
from ninefold.gui.inspector.form import Fold, Form, Group
from ninefold.gui.inspector.page import Page
from ninefold.gui.widgets import Hint, button, column

DESIGN = "Design"
KINDS = ("block", "junction", "design of block")


class NodePage(Page):
    rearranged = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._faults: list[Problem] = []
        self._hint, self._sharing = Hint(wraps=True), Hint(wraps=True, scale=0.92)
        self.candidates = Candidates(document)
        self.candidates.current_changed.connect(self.rearranged)
        self._node, self._part, self._assembly, self._other = (Form(document) for _ in range(4))
        self._open = button("Open the assembly", "Show the diagram inside it", self._enter)
        self.forms = [self._other, self._node, self._part, self._assembly]
        self.folds = [Fold(document, title) for title in (DESIGN, *BLOCK_FOLDS)]
        parts = self._other, self._node, self.candidates, self._part, self._assembly, self._open
        self.setLayout(
            layout := column(self._hint, *parts, self._sharing, *self.folds, None, margin=8)
        )
        layout.setSpacing(3)

    def faults(self) -> list[Problem]:
        return self._faults

    def refresh(self) -> None:
        document = self._document
        node = self._selected()
        self._hint.say("" if node else _hint(document.selection))
        own = [p for p in document.problems if node and p.kind in KINDS and p.name == node.path]
        is_block = node is not None and isinstance(node.item, Block)
        block = node if node and is_block and node.item.same_as is None else None
        fields = mirror_fields() if is_block else junction_fields()
        self._other.display(Group(None if block else node, folded("", *fields), own))
        self._faults = own + self._show_block(block, own)

    def _selected(self) -> Subject | None:
        document = self._document
        if len(document.selection) != 1:
            return None
        name, sheet, trail = document.selection[0], document.sheet, document.trail
        return named(sheet, "blocks", name, trail) or named(sheet, "junctions", name, trail)

    def _show_block(self, subject: Subject | None, faults: list[Problem]) -> list[Problem]:
        """Returns the problems of its candidates."""
        project, problems = self._document.project, self._document.problems
        block: Block = subject.item if subject else Block("")
        choice = design.chosen(subject.sheet, block) if subject else None
        is_designed = subject is not None and block.name in (subject.sheet.design or {})
        of_parts = [p for p in problems if p.kind == "component" and p.name in block.components]
        self.candidates.display(
            subject if block.assembly is None else None,
            choice.units if choice and is_designed else (),
            {problem.name or "" for problem in of_parts if problem.is_error},
        )
        fields = [field for field in block_fields(project) if field.title != CANDIDATES]
        fields += [
            *folded(DESIGN, *design.choice_fields()),
            _labelled(notes_field(), "On the block"),
        ]
        groups = [
            Group(subject, fields, faults),
            self._pool_group(block),
            self._candidate_group(block, of_parts),
        ]
        self._node.display(groups[0].in_fold(""))
        self._part.display(groups[2].in_fold("")._replace(caption=""))
        self._show_assembly(block)
        summary = "none yet"
        if subject and choice and is_designed:
            summary = design.summary_of(subject.sheet, block, choice) + ", pinned" * bool(block.pin)
        identity = self._document.path, subject and subject.place
        for fold in self.folds:
            fold.display(identity, groups, summary * (fold.title == DESIGN))
        return of_parts

    def _candidate_group(self, block: Block, faults: list[Problem]) -> Group:
        project, name = self._document.project, self.candidates.current
        subject = named(project, "components", name if name in block.components else None)
        name_row, *fields = component_fields(project)
        is_plain = block.components == (block.name,)
        fields = [_labelled(f, "On the component") if f.key == "notes" else f for f in fields]
        name_row = dataclasses.replace(name_row, applies=lambda _project, _item: not is_plain)
        others = [b.name for b in usage.users_of(project, subject.item)] if subject else []
        if block.name in others:
            others.remove(block.name)
        self._sharing.say(
            f"This component is also in {formats.listed(others, 3)}." if others else ""
        )
        own = [problem for problem in faults if problem.name == name]
        return Group(subject, [name_row, *fields], own, "" if is_plain else f"Of “{name}”")

    def _pool_group(self, block: Block) -> Group:
        project = self._document.project
        faults = [p for p in self._document.problems if p[:2] == ("crew pool", block.pool)]
        fields = folded(REPAIR, *pool_fields(project), design.pool_choice_field())
        caption = "The pool, which other blocks may share"
        return Group(named(project, "crew_pools", block.pool), fields, faults, caption)

    def _show_assembly(self, block: Block) -> None:
        project = self._document.project
        subject = named(project, "assemblies", block.assembly)
        self._assembly.display(Group(subject, [name_field("Assembly")]))
        self._open.setVisible(subject is not None)
        users = sum(other.assembly == block.assembly for other in sheets.every_block(project))
        if subject and users > 1:
            others = formats.counted(users - 1, "other block")
            self._sharing.say(f"This assembly is also in {others}.")

    def _enter(self) -> None:
        self._document.select([], (*self._document.trail, *self._document.selection))


def _labelled(field: Field, label: str) -> Field:
    return dataclasses.replace(field, label=label)


def _hint(selection: tuple[str, ...]) -> str:
    if len(selection) > 1:
        return (
            f"{len(selection):,} are selected. Group makes them one assembly, of which Ninefold "
            "can choose the copies. To set them all at once, use the Blocks table."
        )
    return "Select a block on the diagram to see its units, its MTBF and its cost."
