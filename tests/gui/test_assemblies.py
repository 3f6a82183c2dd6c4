import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ninefold.gui.diagram.nodes import NodeItem
from tests.cases import DATA
from tests.gui.driver import LEFT

SHIFT = Qt.KeyboardModifier.ShiftModifier


def loss(user):
    user.settle()
    assert not user.window.answer.is_stale
    return user.window.answer.shown.figures.system.loss


def looks(user):
    user.settle(user.canvas.shares)
    return {name: node.look for name, node in user.canvas.diagram.nodes.items()}


def test_group_enter_come_back_and_ungroup(user):
    user.open("cooling-water")
    before, figure, history = user.project, loss(user), user.document.history
    user.pick("Strainers")
    user.pick("Pumps", SHIFT)
    user.keys("Ctrl+G")
    assert history.count() == 1
    user.type("Train\n")
    assert loss(user) == pytest.approx(figure, rel=1e-9)
    QTest.mouseDClick(user.canvas.viewport(), LEFT, pos=user.at("Train"))
    assert set(looks(user)) == {"in", "Strainers", "Pumps", "out"}
    assert looks(user)["Pumps"].value.endswith("/y")
    assert user.index("block", 3, "Block").data() == "Train › Strainers"
    crumbs = user.window.diagram.breadcrumb.crumbs
    assert [crumb.text() for crumb in crumbs] == ["Plant", "Train"]
    user.click(crumbs[0])
    assert (user.document.trail, user.document.selection) == ((), ("Train",))
    user.keys("Ctrl+Shift+G")
    assert (history.count(), user.project.blocks) == (3, before.blocks)
    assert loss(user) == pytest.approx(figure, rel=1e-9)


def test_find_goes_into_an_assembly_and_edits_stay_there(user):
    user.open(DATA / "plants/trains.rbd")
    user.keys("Ctrl+F")
    user.type("pum\n")
    assert (user.document.trail, user.document.selection) == (("Trains",), ("Pump",))
    user.activate()
    user.keys("Ctrl+B")
    user.type("Valve\n")
    assert [b.name for b in user.project.assemblies[0].blocks] == ["Strainer", "Pump", "Valve"]
    assert len(user.project.blocks) == 2


def test_an_assembly_is_cut_from_one_project_and_pasted_into_another(user):
    user.open(DATA / "plants/trains.rbd")
    user.pick("Trains")
    user.keys("Ctrl+X")
    assert user.project.assemblies == ()
    user.open("cooling-water")
    before = user.project
    user.canvas.setFocus()
    user.keys("Ctrl+V")
    assert (user.project.blocks[-1].assembly, user.document.selection) == ("Train", ("Trains",))
    assert {"Strainer", "Pump"} < user.project.catalogue().keys()
    user.keys("Ctrl+Z")
    assert user.project == before


def test_blocks_are_coloured_by_their_share_and_say_it(user):
    user.open("cooling-water")
    names = ["Strainers", "Pumps", "Heat exchangers", "Controllers"]
    drawn = [looks(user)[name] for name in names]
    assert [look.share for look in drawn] == ["23 %", "45 %", "31 %", ""]
    assert [look.value for look in drawn[:2]] == ["4.7 min/y", "9.07 min/y"]
    assert (drawn[1].heat, user.window.diagram.legend.scale_text) == (1, "45 %")
    QTest.keyClick(user.window.diagram.colouring, Qt.Key.Key_Down)
    assert "Share of failures: 86.5 %" in looks(user)["Strainers"].tip
    QTest.keyClick(user.window.diagram.colouring, Qt.Key.Key_Down)
    assert looks(user)["Pumps"].share == f"{(5 * 41 + 2 * 12) / 4.19:.0f} %"


def test_moving_one_block_of_a_hundred_touches_only_what_is_near(user, monkeypatch):
    user.open("plant-100-1")
    looks(user)
    scene, touched = user.canvas.diagram, []
    paths = {link: item.reach for link, item in scene.links.items()}
    monkeypatch.setattr(NodeItem, "display", lambda node, look: touched.append(look.name))
    user.pick(user.project.blocks[50].name)
    user.keys("Ctrl+Down")
    rerouted = [link for link, item in scene.links.items() if item.reach is not paths[link]]
    assert (touched, 2 <= len(rerouted) <= 5) == ([], True)
