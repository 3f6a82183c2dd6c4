"""What the menus and the toolbar do to the diagram."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QMimeData, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu

from ninefold.engine.editing import clipboard, grouping, items, layout, sheets, wiring
from ninefold.engine.project.data import IN, OUT, Link, Project
from ninefold.engine.project.file import dumps, loads
from ninefold.gui.diagram.gestures import node_at
from ninefold.gui.diagram.links import LinkItem
from ninefold.gui.diagram.view import Canvas
from ninefold.gui.document import Document
from ninefold.gui.widgets import mnemonic_free

_MIME = "application/x-ninefold-nodes"
_MOST_LISTED = 40
Maker = Callable[[Project], tuple[Project, str]]


class _NameEditor(QLineEdit):
    tabbed = Signal()

    def focusNextPrevChild(self, is_next: bool) -> bool:
        self.tabbed.emit()
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setText(self.placeholderText())
            self.editingFinished.emit()
        else:
            super().keyPressEvent(event)
            event.accept()  # Or the canvas would get the Enter too.


def _with_room(sheet: Project, name: str, was_tidy: bool, *, beside: bool) -> Project:
    return layout.tidied(sheet) if was_tidy else layout.with_room_for(sheet, name, beside)


class DiagramCommands(QObject):
    named = Signal()  # On to the settings: after Tab in a name, or Enter on a node.

    def __init__(self, document: Document, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._document, self._canvas = document, canvas
        self.editor = _NameEditor(canvas)
        self.editor.hide()
        self.editor.editingFinished.connect(self._end_renaming)
        self.editor.tabbed.connect(self._end_naming)
        canvas.activated.connect(self.named)
        canvas.double_clicked.connect(self._double_click)

    def add_in_series(self, make: Maker = wiring.with_new_block) -> None:
        """After the selection, in the selected link, or else at the end."""
        self._end_renaming()
        links, selection = self._canvas.selected_links(), self._document.selection
        if links and not selection:
            self._add(make, partial(wiring.inserted, link=links[0]), beside=False)
        else:
            self._add(make, partial(wiring.put_after, others=selection), beside=False)

    def add_in_parallel(self, make: Maker = wiring.with_new_block) -> None:
        self._end_renaming()
        if selection := self._selected():
            self._add(make, partial(wiring.put_beside, others=selection), beside=True)
        else:
            self._document.refused.emit("Select the blocks that the new one is to go beside.")

    def put_in_parallel(self) -> None:
        """The others leave their places, and go beside the one that was selected first."""
        if len(names := self._selected()) < 2:
            self._document.refused.emit("Select the blocks that are to be in parallel.")
            return

        def change(project: Project) -> Project:
            was_tidy, project = layout.is_tidy(project), wiring.unhooked(project, names[1:])
            for name in names[1:]:
                project = layout.with_room_for(
                    wiring.put_beside(project, name, names[:1]), name, True
                )
            return layout.tidied(project) if was_tidy else project

        self._document.edit_sheet("Put in parallel", change)

    def add_junction(self) -> None:
        self.add_in_series(wiring.with_new_junction)

    def add_vote(self) -> None:
        self._end_renaming()
        was_tidy = layout.is_tidy(sheet := self._document.sheet)
        sheet, name = wiring.with_vote_after(sheet, self._document.selection)
        self._commit(_with_room(sheet, name, was_tidy, beside=False), name)

    def add_mirror(self) -> None:
        """Unlinked, since only the user knows where else the block serves."""
        blocks = {block.name for block in self._document.sheet.blocks}
        if names := [name for name in self._document.selection if name in blocks]:
            self._add_at(partial(wiring.with_mirror, original=names[-1]), None, None)
        else:
            self._document.refused.emit("Select the block that is to be drawn a second time.")

    def _add(self, make: Maker, wire: Callable[[Project, str], Project], *, beside: bool) -> None:
        was_tidy = layout.is_tidy(self._document.sheet)
        project, name = make(self._document.sheet)
        self._commit(_with_room(wire(project, name), name, was_tidy, beside=beside), name)

    def _add_at(self, make: Maker, at: QPointF | None, link: Link | None) -> None:
        project, name = make(self._document.sheet)
        if at is not None:
            project = wiring.moved(
                project, {name: (layout.snapped(at.x()), layout.snapped(at.y()))}
            )
        self._commit(wiring.inserted(project, name, link) if link else project, name)

    def _commit(self, project: Project, name: str) -> None:
        if self._document.edit_sheet("Add", lambda _: project):
            self._document.select([name])
            self.rename()

    def _double_click(self, at: QPointF) -> None:
        scene = self._canvas.diagram
        link = next((item.link for item in scene.items(at) if isinstance(item, LinkItem)), None)
        if node := node_at(scene, at):
            self._document.select([node.look.name])
            (self.enter if self._holder() else self.rename)()
        elif link:
            self._add(wiring.with_new_block, partial(wiring.inserted, link=link), beside=False)
        elif self._document.sheet.nodes:
            self._add_at(wiring.with_new_block, at, None)
        else:
            self.add_in_series()

    def _holder(self) -> str | None:
        """The block of an assembly that is selected alone, or whose mirror is."""
        sheet, selection = self._document.sheet, self._document.selection
        name = sheet.originals().get(selection[0]) if len(selection) == 1 else None
        return next((b.name for b in sheet.blocks if b.name == name and b.assembly), None)

    def enter(self) -> None:
        if name := self._holder():
            self._document.select([], (*self._document.trail, name))
        else:
            self._document.refused.emit("Select a block that holds an assembly, to go into it.")

    def leave(self) -> None:
        if trail := self._document.trail:
            self._document.select(trail[-1:], trail[:-1])

    def group(self) -> None:
        def change(project: Project) -> tuple[Project, list[str]]:
            project, name = grouping.grouped(project, self._document.trail, self._selected())
            return project, [name]

        if self._edit_and_select("Group", change):
            self.rename()

    def ungroup(self) -> None:
        name, trail = self._holder() or "", self._document.trail
        self._edit_and_select("Ungroup", lambda p: grouping.ungrouped(p, trail, name))

    def _edit_and_select(
        self, text: str, make: Callable[[Project], tuple[Project, list[str]]]
    ) -> bool:
        self._end_renaming()
        new: list[str] = []

        def change(project: Project) -> Project:
            project, new[:] = make(project)
            return project

        if is_done := self._document.edit(text, change):
            self._document.select(new)
        return is_done

    def rename(self) -> None:
        if names := self._selected():
            node = self._canvas.diagram.nodes[names[-1]]
            top = self._canvas.mapFromScene(node.pos() + QPointF(0, node.body.top()))
            width = max(int(node.body.width() * self._canvas.zoom), 150)
            self.editor.setGeometry(top.x() - width // 2 + 1, top.y(), width, 27)
            self.editor.setPlaceholderText(names[-1])
            self.editor.setText(names[-1])
            self.editor.selectAll()
            self.editor.show()
            self.editor.setFocus()

    def _end_naming(self) -> None:
        self._end_renaming()
        self.named.emit()

    def _end_renaming(self) -> None:
        old, new = self.editor.placeholderText(), " ".join(self.editor.text().split())
        if not old:
            return
        self.editor.setPlaceholderText("")
        if self.editor.hasFocus():
            self._canvas.setFocus()
        self.editor.hide()
        node = next((node for node in self._document.sheet.nodes if node.name == old), None)
        if node and new:
            trail = self._document.trail
            self._document.edit("Rename", lambda project: items.renamed(project, node, new, trail))

    def link_menu(self) -> QMenu:
        """Ticks the nodes that the selected one feeds: the keyboard's way to link and unlink."""
        menu, nodes = QMenu(self._canvas), self._canvas.diagram.nodes
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        source, links = self._document.selection[-1], set(self._document.sheet.links)
        targets = sorted(
            nodes.keys() - {source, IN},
            key=lambda name: ((nodes[name].pos() - nodes[source].pos()).manhattanLength(), name),
        )
        for target in sorted(targets[:_MOST_LISTED]):
            action = menu.addAction(mnemonic_free(target))
            action.setCheckable(True)
            action.setChecked((source, target) in links)
            action.toggled.connect(partial(self._set_link, (source, target)))
        return menu

    def link(self) -> None:
        """The first of two selected nodes to the second; or one, to those in a menu."""
        selection = self._document.selection
        if len(selection) == 1 and selection != (OUT,):
            at = self._canvas.mapFromScene(self._canvas.diagram.nodes[selection[0]].pos())
            self.link_menu().popup(self._canvas.mapToGlobal(at))
        elif len(selection) == 2:
            self._set_link((selection[0], selection[1]), True)
        else:
            self._document.refused.emit("Select the node to link from, or two nodes to link.")

    def _set_link(self, link: Link, is_wanted: bool) -> None:
        if is_wanted:
            self._document.edit_sheet("Link", lambda project: wiring.linked(project, *link))
        else:
            self._document.edit_sheet(
                "Unlink", lambda project: wiring.with_links(project, [], {link})
            )

    def tidy(self) -> None:
        self._document.edit_sheet("Tidy", layout.tidied)
        self._canvas.fit()

    def select_all(self) -> None:
        self._document.select(node.name for node in self._document.sheet.nodes)

    def delete(self) -> None:
        names, links = self._selected(), self._canvas.selected_links()
        was_tidy = bool(names) and layout.is_tidy(self._document.sheet)

        def change(project: Project) -> Project:
            project = wiring.without_nodes(project, names, links)
            return layout.tidied(project) if was_tidy else project

        trail = self._document.trail
        self._document.edit(
            "Delete", lambda p: sheets.without_orphans(p, sheets.within(p, trail, change))
        )

    def copy(self) -> None:
        if names := self._selected():
            data = QMimeData()
            data.setData(_MIME, dumps(self._excerpt()).encode())
            data.setText("\n".join(names))
            QGuiApplication.clipboard().setMimeData(data)

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        data = QGuiApplication.clipboard().mimeData()
        if data is not None and data.hasFormat(_MIME):
            text = bytes(data.data(_MIME).data()).decode(errors="replace")
            self._paste("Paste", lambda: loads(text))

    def duplicate(self) -> None:
        self._paste("Duplicate", self._excerpt)

    def _paste(self, text: str, source: Callable[[], Project]) -> None:
        trail = self._document.trail
        self._edit_and_select(text, lambda project: clipboard.pasted(project, trail, source()))

    def _excerpt(self) -> Project:
        return clipboard.excerpt(self._document.sheet, set(self._selected()))

    def _selected(self) -> list[str]:
        return [name for name in self._document.selection if name not in (IN, OUT)]
