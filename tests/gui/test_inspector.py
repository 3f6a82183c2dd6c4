import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ninefold.engine.project.data import Economics, Exponential
from ninefold.engine.project.file import dumps, load
from tests.cases import DATA


def put(user, title, text):
    user.fill(user.window.inspector.editor(title), text)


def choose(user, box, label):
    """From the open list, by the keys."""
    box = user.window.inspector.editor(box) if isinstance(box, str) else box
    box.showPopup()
    view = box.view()
    view.setCurrentIndex(view.model().index(box.findText(label), 0))
    assert view.currentIndex().isValid()
    QTest.keyClick(view, Qt.Key.Key_Return)
    QApplication.processEvents()
    user.activate()


def in_sight(user):
    return {editor.field.title for editor in user.window.inspector.node.editors()}


def block(user, name):
    return next(each for each in user.project.blocks if each.name == name)


def save_and_reopen(user, path):
    user.choose_file(path)
    user.keys("Ctrl+Shift+S")
    user.open(path)
    return json.loads(path.read_text(encoding="utf-8"))


def test_a_new_block_says_what_it_lacks_and_the_keys_go_there(user):
    user.tool("Add in series")
    user.type("Pump\t")
    assert user.canvas.diagram.nodes["Pump"].look.remedy == "Enter MTBF"
    assert in_sight(user) == {
        *("Block", "Needed", "Fewest units", "Most units"),
        *("MTBF", "MTTR", "cost", "weight", "volume"),
    }
    user.type("9000\t2 d\t41\n")
    pump = user.project.components[0]
    assert (pump.life, pump.repair_rate, pump.use) == (Exponential(1 / 9000), 1 / 48, {"cost": 41})
    put(user, "Limit of cost", "100")
    user.settle()
    assert user.canvas.diagram.nodes["Pump"].look.counts == "1 of 2"


@pytest.mark.parametrize(
    ("text", "rate", "version"),
    [("8000", 1 / 8000, 1), ("1.03 y", 1 / 9022.8, 2), ("111 FPMH", 111e-6, 2)],
)
def test_a_time_is_shown_as_typed_after_saving(user, tmp_path, text, rate, version):
    user.open("cooling-water")
    user.pick("Strainers")
    put(user, "MTBF", text)
    assert save_and_reopen(user, tmp_path / "a.rbd")["format"] == version
    assert user.project.components[0].life.rate == pytest.approx(rate, rel=1e-14)
    user.pick("Strainers")
    editor = user.window.inspector.editor("MTBF")
    assert (editor.text(), editor.unit_shown) == (text, "h" if version == 1 else "")
    assert user.index("component", 0, "MTBF").data().replace(",", "") == text


def test_what_is_turned_down_changes_nothing_and_says_why(user):
    user.open("cooling-water")
    user.pick("Strainers")
    before = user.project
    for text, cause in (("5 parsecs", "not a unit"), ("1,250", "could be"), ("-4", "above 0")):
        put(user, "MTBF", text)
        assert cause in user.window.inspector.remark.text()
    assert user.project == before


def test_changing_the_unit_of_time_is_one_step_that_keeps_the_answer(user):
    user.open("cooling-water")
    before, loss = user.project, user.window.answer.shown.figures.system.loss
    choose(user, "Unit of time", "Days")
    user.settle()
    rates = [project.components[0].life.rate for project in (before, user.project)]
    assert rates[1] == pytest.approx(24 * rates[0])
    assert user.window.answer.shown.figures.system.loss == pytest.approx(loss, rel=1e-9)
    user.tool("Undo")
    assert user.project == before


def test_candidates_are_picked_from_a_list_and_edited_in_place(user):
    user.open("cooling-water")
    user.pick("Strainers")
    candidates = user.window.inspector.node.candidates
    choose(user, candidates.picker, "A copy of this one")
    put(user, "Component", "Duplex")
    put(user, "cost", "19")
    choose(user, candidates.picker, "Pumps B")
    assert block(user, "Strainers").components == ("Strainers", "Duplex", "Pumps B")
    catalogue = user.project.catalogue()
    assert (catalogue["Duplex"].use["cost"], catalogue["Duplex"].life) == (
        19,
        catalogue["Strainers"].life,
    )
    user.click(candidates.remover)
    assert block(user, "Strainers").components == ("Strainers", "Duplex")
    assert "Pumps B" in user.project.catalogue()


def test_a_problem_leads_to_its_field_at_any_depth(user):
    user.open(DATA / "plants/trains.rbd")
    user.cell("component", 2, "MTTR")
    user.keys("Del")
    assert user.canvas.diagram.nodes["Trains"].look.remedy == "Unfinished inside"
    user.window.go_to(user.document.errors[0])
    assert (user.document.trail, user.document.selection) == (("Trains",), ("Pump",))
    assert QApplication.focusWidget().accessibleName() == "MTTR"


def test_the_title_block_is_saved(user, tmp_path):
    user.open("cooling-water")
    for title, text in (("Prepared by", "AB"), ("Checked by", "CD"), ("Revision", "2")):
        put(user, title, text)
    saved = save_and_reopen(user, tmp_path / "a.rbd")
    assert (saved["author"], saved["checked_by"], saved["revision"]) == ("AB", "CD", "2")


def test_a_backup_is_set_and_drawn_and_its_settings_come_with_it(user):
    user.open("cooling-water")
    user.pick("Strainers")
    user.tool("Add in parallel")
    user.type("Bypass\n\n500\t8\t3\n")
    assert user.window.inspector.editor("Fails to start") is None
    choose(user, "Backs up", "Strainers")
    put(user, "Fails to start", "1%")
    put(user, "Switch-over time", "10 s")
    assert user.window.inspector.editor("Switch-over time").text() == "10 s"
    assert block(user, "Bypass").switch.time == 10 / 3600
    assert user.project.catalogue()["Bypass"].start_failure == 0.01
    assert list(user.canvas.diagram.backups) == [("Bypass", "Strainers")]
    assert user.index("block", 4, "Backs up").data() == "Strainers"


def test_spares_services_a_pool_and_the_total_cost(user):
    user.open("cooling-water")
    user.pick("Controllers")
    put(user, "Most spares", "3")
    put(user, "Lead time", "6 weeks")
    assert block(user, "Controllers").spares == (0, 3)
    assert user.project.catalogue()["Controllers"].lead_time == 1008
    user.pick("Strainers")
    put(user, "Service at", "never, 6 mo, 2000")
    choose(user, "Repaired by", "A new pool…")
    put(user, "Most crews", "3")
    strainers, pool = block(user, "Strainers"), user.project.crew_pools[0]
    assert (strainers.service_ages, strainers.pool, pool.crews) == (
        (None, 2000, 4380),
        pool.name,
        (1, 3),
    )
    user.cell("crew pool", 0, "Pool", "Mechanics")
    assert block(user, "Strainers").pool == "Mechanics"
    choose(user, "Goal", "Least total cost over its life")
    put(user, "Discount", "6%")
    put(user, "Downtime costs", "5")
    assert user.project.economics == Economics("cost", 20, 0.06, 5)
    assert user.project.goal.minimize_total_cost


def test_a_safety_function_is_entered_as_its_certificate_has_it(user):
    choose(user, "Measure", "Safety (PFD)")
    choose(user, "Goal", "Least cost for a target")
    for text, target in (("500", "0.998"), ("PFDavg 3e-3", "0.997"), ("sil 2", "0.99")):
        put(user, "Target", text)
        assert str(user.project.goal.target) == target
    assert user.window.inspector.editor("Target").text() == "SIL 2"
    put(user, "Trips at most", "0.1")
    user.tool("Add in series")
    user.type("Transmitters\t6e-7\n")
    assert "this is in FIT" in user.window.inspector.remark.text()
    user.type("600\t1400\t6000\t8\n")
    put(user, "Votes", "1oo2, 2oo3")
    put(user, "Test every", "1 y, 6 mo")
    device, own = user.project.components[0], block(user, "Transmitters")
    assert (device.life.rate, device.diagnostic_coverage, device.safe_rate) == (2e-6, 0.7, 6e-6)
    assert (own.k_choices, own.units, own.test_intervals) == ((1, 2), (2, 3), (4380, 8760))
    assert user.window.inspector.editor("Votes").text() == "1oo2, 2oo2, 1oo3, 2oo3"
    assert user.window.inspector.editor("λDU").text() == "600"


def test_demand_as_a_number_as_levels_and_as_a_year_of_loads(user):
    user.open("cooling-water")
    put(user, "Demand", "100")
    assert [level for level, _ in user.project.demand.levels] == [100]
    put(user, "Demand", "100: 20; 80: 30")
    assert sorted(user.project.demand.levels) == [(80, 30), (100, 20)]
    loads = [1000.125 + hour for hour in range(8760)]
    QGuiApplication.clipboard().setText("\r\n".join(map(str, loads)) + "\r\n")
    user.keys("Ctrl+A")
    user.keys("Ctrl+V")
    assert sorted(level for level, _ in user.project.demand.levels) == loads
    assert QApplication.focusWidget().text().startswith("8,760 levels")
    user.pick("Strainers")
    put(user, "Capacity", "50")
    assert user.project.components[0].capacity == 50


def test_every_setting_of_every_model_is_in_sight_where_it_is_used(user):
    user.click(user.window.menus.toolbar.following)
    for name, node, titles in (
        ("generators", "Generators", {"Backs up", "Fails to start", "Rate while waiting"}),
        ("total-cost-pool", "Pumps", {"Repaired by", "Service at", "Service takes", "A repair"}),
        ("safety-function", "Valves", {"Votes", "Test every", "Test coverage", "β of detected"}),
        ("sizes", "Towers", {"Capacity"}),
    ):
        user.document.open(project := load(DATA / f"plants/{name}.rbd"), None)
        user.document.select([node])
        assert titles <= in_sight(user), name
        assert (
            json.loads(dumps(user.project))["components"]
            == json.loads(dumps(project))["components"]
        )
    assert "Needed" not in in_sight(user)
