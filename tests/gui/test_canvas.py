from itertools import combinations, pairwise

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from ninefold.engine.project.file import load
from tests.gui.driver import LEFT

ROW = ["in", "Strainers", "Pumps", "Heat exchangers", "Controllers", "out"]


def links_of(*names):
    return set(pairwise(names))


def test_link_by_dragging_from_a_port_and_unlink(user):
    user.open("cooling-water")
    user.drag(user.at("Strainers", port=True), user.at("Controllers"), cancels=True)
    assert set(user.project.links) == links_of(*ROW)
    user.drag(user.at("Strainers", port=True), user.at("Controllers"))
    assert set(user.project.links) == links_of(*ROW) | {("Strainers", "Controllers")}
    user.pick(user.on_link("Strainers", "Controllers"))
    user.keys("Del")
    assert set(user.project.links) == links_of(*ROW)


def test_a_drag_snaps_and_leaves_the_answer_current(user):
    user.open("cooling-water")
    x, y = user.project.blocks[1].at
    user.drag(user.at("Pumps"), user.at("Pumps") + QPoint(3, 87))
    moved = user.project.blocks[1].at
    assert (moved[0], moved[1] % 10) == (x, 0)
    assert moved[1] > y + 50
    assert not user.window.answer.is_stale


def test_a_block_dropped_on_a_link_goes_into_it(user):
    user.open("cooling-water")
    user.drag(user.at("Controllers"), user.on_link("Strainers", "Pumps"))
    assert set(user.project.links) == links_of(
        "in", "Strainers", "Controllers", "Pumps", "Heat exchangers", "out"
    )


def test_deleting_closes_a_row_but_does_not_short_a_parallel_pair(user):
    user.open("cooling-water")
    user.pick("Pumps")
    user.tool("Add in parallel")
    user.type("Spare\n")
    user.pick("Pumps")
    user.keys("Del")
    assert set(user.project.links) == links_of("in", "Strainers", "Spare", *ROW[3:])
    user.pick("Spare")
    user.keys("Del")
    assert set(user.project.links) == links_of("in", "Strainers", *ROW[3:])


def test_blocks_in_a_row_are_put_in_parallel(user):
    user.open("cooling-water")
    user.pick("Strainers")
    user.pick("Pumps", Qt.KeyboardModifier.ShiftModifier)
    user.keys("Ctrl+P")
    assert set(user.project.links) == links_of("in", *ROW[2:]) | links_of(*ROW[:2], *ROW[3:])


def test_rubber_band_copy_and_paste_with_the_selection_in_the_table(user):
    user.open("cooling-water")
    user.drag(user.at("Strainers") - QPoint(0, 90), user.at("Pumps") + QPoint(0, 90))
    assert user.window.pages["block"].table.selected_names() == ["Strainers", "Pumps"]
    user.keys("Ctrl+C")
    user.keys("Ctrl+V")
    assert user.document.selection == ("Strainers 2", "Pumps 2")
    assert ("Strainers 2", "Pumps 2") in user.project.links
    user.cell("block", 3, "Needed")
    assert [item.look.name for item in user.canvas.diagram.selectedItems()] == ["Controllers"]


def test_rename_by_double_click_and_a_name_that_is_taken(user):
    user.open("cooling-water")
    for name in ("Filters", "Pumps"):
        QTest.mouseDClick(user.canvas.viewport(), LEFT, pos=user.at(user.project.blocks[0].name))
        user.type(name + "\n")
    assert user.project.blocks[0].name == "Filters"
    assert "is taken" in user.window.refusal.text()


def test_deleting_the_centre_of_a_bridge_and_undoing(user):
    user.open("bridge")
    before, value = user.project, user.headline.value.text()
    user.pick("Block 5")
    user.keys("Del")
    user.settle()
    assert len(user.project.links) == 6
    assert user.headline.value.text() != value
    user.keys("Ctrl+Z")
    user.settle()
    assert (user.project, user.headline.value.text()) == (before, value)
    assert user.canvas.diagram.links.keys() == set(before.links)


def test_every_kind_of_node_keeps_its_links_through_save_and_reopen(user, tmp_path):
    user.open("tangle")
    user.pick("Block 2")
    user.keys("Ctrl+M")
    user.type("\n")
    user.pick("Vote", Qt.KeyboardModifier.ShiftModifier)
    user.keys("Ctrl+L")
    links = user.project.links
    assert links[-1] == ("Block 2 again", "Vote")
    user.choose_file(tmp_path / "a.rbd")
    user.keys("Ctrl+S")
    user.open(tmp_path / "a.rbd")
    assert load(tmp_path / "a.rbd").links == links
    assert user.canvas.diagram.links.keys() == set(links)


@pytest.mark.parametrize("name", ["bridge", "tangle", "plant-100-1", "rrap-series-parallel"])
def test_the_layout_has_no_block_on_a_block_or_a_link(user, name):
    user.open(name)
    scene = user.canvas.diagram
    boxes = [
        node.body.translated(node.pos()).adjusted(2, 2, -2, -2) for node in scene.nodes.values()
    ]
    assert not any(first.intersects(second) for first, second in combinations(boxes, 2))
    for item in scene.links.values():
        points = [item.path.pointAtPercent(step / 60) for step in range(61)]
        assert not any(box.contains(point) for box in boxes for point in points), item.link
    assert scene.extent().width() < 6 * scene.extent().height()
