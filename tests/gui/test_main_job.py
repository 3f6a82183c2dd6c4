from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.file import load
from tests.cases import DATA


def test_draw_type_optimise_save_and_reopen(user, tmp_path):
    user.tool("New")
    user.click(user.window.menus.toolbar.following)
    for name in ("Pumps", "Valves", "Filters"):
        user.tool("Add in series")
        user.type(name + "\n")
    for row, (k, uses, crew) in enumerate(
        [("2", "5\t0.3\t1.1", "1"), ("1", "4\t0,4\t1.3", "1"), ("2", "7\t0.27\t2.1", "2")]
    ):
        user.cell("component", row, "Failure rate", "1.4")
        user.cell("component", row, "Repair rate", "1.1")
        user.cell("component", row, "cost", uses)
        user.cell("block", row, "Needed", k)
        user.cell("block", row, "Crew cost", crew)
    for row, limit in zip(
        user.window.inspector.plant.resources.rows, ("480", "45", "40"), strict=True
    ):
        user.fill(row.limit, limit)
    assert user.headline.verdict.text() == "No design yet"
    user.tool("Optimise")
    user.settle()
    assert user.headline.detail.text().startswith("0.92347 ")
    assert user.headline.verdict.text().startswith("Proven optimal")
    assert (
        user.canvas.diagram.nodes["Pumps"].look.counts == f"2 of {user.project.design['Pumps'].n}"
    )
    user.bot.waitUntil(
        lambda: {s.label for s in user.window.convergence.chart.series} == {"best", "bound"}
    )

    user.choose_file(tmp_path / "plant")
    user.tool("Save")
    saved = user.project
    user.tool("New")
    assert not user.project.blocks
    user.open(tmp_path / "plant.rbd")
    assert user.project == saved == load(tmp_path / "plant.rbd")
    assert user.headline.value.text() == "92.347 %"
    assert user.headline.verdict.text().startswith("Proven optimal")
    assert user.asked == []


def test_a_data_centre_by_keyboard_alone(user):
    user.keys("Ctrl+N")
    for shortcut, name in (("Ctrl+B", "Power A"), ("Ctrl+Shift+B", "Power B")):
        user.keys(shortcut)
        user.type(name + "\n")
    user.keys("Esc")
    for name in ("Cooling", "Switch"):
        user.keys("Ctrl+B")
        user.type(name + "\n")
    assert set(user.project.links) == {
        *(("in", "Power A"), ("in", "Power B"), ("Power A", "Cooling"), ("Power B", "Cooling")),
        *(("Cooling", "Switch"), ("Switch", "out")),
    }
    user.keys("Ctrl+2")
    for _ in range(4):
        user.keys("Home")
        user.type("\t\t\t20000\t\t8\t10\n")
    user.keys("Alt+1")
    user.type("\t\t")
    user.keys("Down")
    user.keys("Down")
    user.type("\t99.99%\n")
    user.keys("F5")
    user.settle()
    assert user.project.goal.minimize == "cost"
    assert user.headline.verdict.text().startswith("Proven optimal")
    assert [choice.n for choice in user.project.design.values()] == [1, 1, 2, 2]


def test_the_answer_follows_an_edit_or_is_marked_out_of_date(user):
    user.open("cooling-water")
    assert (user.headline.value.text(), user.document.is_modified) == ("99.99618 %", False)
    slider = user.window.inspector.plant.resources.rows[0].slider
    QTest.keyClick(slider, Qt.Key.Key_PageUp)
    assert user.headline.verdict.text().startswith("Out of date")
    user.settle()
    assert (user.project.resources[0].limit, user.headline.value.text()) == (462, "99.99775 %")
    user.click(user.window.menus.toolbar.following)
    user.cell("component", 0, "MTBF", "100")
    user.settle()
    assert user.headline.verdict.text() == "Out of date: press Optimise"
    assert user.canvas.diagram.nodes["Pumps"].look.is_stale
    assert user.index("design", 0, "Availability").data() == "out of date"
    user.tool("Undo")
    user.settle()
    assert user.headline.verdict.text().startswith("Proven optimal")


def test_a_run_for_older_inputs_is_never_shown(user):
    user.open("plant-100-1")
    answer, seen = user.window.answer, []
    answer.changed.connect(lambda: answer.is_stale or seen.append(answer.shown.figures.use["cost"]))
    user.tool("Optimise")
    user.fill(user.window.inspector.plant.resources.rows[0].limit, "9000")
    user.settle()
    assert seen[-1] <= 9000
    assert user.project.run.status == "optimal"


def test_a_design_by_hand_that_trips_too_often_breaks_a_limit(user):
    user.open(DATA / "plants" / "safety-function.rbd")
    user.set_units("Valves", 3)
    user.cell("design", 0, "Needs", "1")
    user.settle()
    assert user.window.answer.shown.figures.trips_a_year > user.project.most_trips_a_year
    assert user.headline.verdict.text() == "Set by hand: breaks a limit"


def test_a_design_by_hand_beside_the_optimum_and_a_pin(user):
    user.open("cooling-water")
    user.cell("design", 1, "Units", "6")
    user.settle()
    assert user.headline.verdict.text() == "Set by hand: breaks a limit"
    assert [use.is_broken for use in user.headline.bars.uses] == [True, True]
    assert user.headline.message.text() == "Optimum: 99.99618 %"
    user.cell("design", 1, "Pin")
    user.tool("Optimise")
    user.settle()
    assert user.project.design["Pumps"].n == 6
    assert user.headline.verdict.text().startswith("Proven optimal, given 1 pinned")


def test_stop_keeps_the_best_design_and_closing_during_a_run_is_clean(user):
    user.open("plant-14-1")
    answer = user.window.answer
    answer.use_settings(Settings("ica", parameters={"iterations": 1_000_000}))
    user.tool("Optimise")
    user.bot.waitUntil(lambda: len(user.window.convergence.chart.series) == 3, timeout=180_000)
    assert answer.solver.is_busy
    user.tool("Stop")
    user.settle()
    assert user.project.run.solver == "ica"
    assert "gap" in user.headline.verdict.text()
    user.tool("Optimise")
    user.answers = ["Discard"]
    assert user.window.close()
    assert not answer.solver.is_busy


def test_when_nothing_fits_the_window_says_what_would(user):
    user.open("nothing-fits")
    assert user.headline.verdict.text() == "No design fits"
    assert "would have to be at least" in user.headline.message.text()


def test_absurd_nines_bring_a_word_on_common_cause(user):
    user.open("high-nines")
    assert user.headline.value.text() == "1 − 5.9e-27"
    assert "common cause" in user.headline.caveat.text()


def test_settings_appear_only_where_they_apply(user):
    user.open("fyffe")
    user.pick("Subsystem 1")
    editor = user.window.inspector.editor
    assert not any(map(editor, ("Rate while waiting", "Switch p", "Fewest crews")))
    QTest.keyClicks(editor("Strategy"), "S")
    user.settle()
    assert all(map(editor, ("Rate while waiting", "Switch p")))
    assert user.canvas.diagram.nodes["Subsystem 1"].look.waiting > 0
