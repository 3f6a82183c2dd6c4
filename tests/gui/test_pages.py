"""The Results, Alternatives and Solvers pages."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from ninefold.engine.project.design import is_current
from ninefold.engine.project.file import load
from tests.gui.driver import LEFT


def rows(pane, table=0):
    return pane.view.tables[table].contents.table.rows


def test_results_follow_the_design_and_say_why_there_are_none(user):
    user.open("bridge")
    cut_sets = user.pane("Results", "Cut sets")
    assert sorted(row[1].value for row in rows(cut_sets)) == [2, 2, 3, 3]
    user.click(user.window.menus.toolbar.following)
    user.set_limit("400")
    user.settle(cut_sets)
    assert not cut_sets.view.tables
    assert "press Optimise" in cut_sets.view.text
    user.tool("Optimise")
    user.settle(cut_sets)
    assert len(rows(cut_sets)) == 4


def test_every_section_is_shown_whole_and_a_row_takes_its_design(user):
    user.open("cooling-water")
    pane = user.pane("Results", "Next-best designs")
    for title in pane.titles:
        shown = user.pane("Results", title)
        assert shown.view.text.startswith(title)
        assert len(shown.view.widgets) > 1
    table, optimum = user.pane("Results", "Next-best designs").view.tables[0], user.project.design
    table.setFocus()
    table.selectRow(0)
    user.keys("Return")
    user.settle()
    assert user.project.design != optimum
    assert user.headline.verdict.text() == "Set by hand"


def test_a_selection_works_out_its_curves_and_nothing_else(user):
    user.open("cooling-water")
    sections = user.pane("Results")
    before, calls = sections.sections, []
    user.document.select(["Pumps"])
    user.settle(sections)
    assert sections.sections is before
    curves = user.pane("Results", "Selected blocks in time")
    user.patch.setattr("ninefold.engine.report.subject.system_details", calls.append)
    user.document.select(["Controllers"])
    user.settle(curves)
    assert [series.label for series in curves.view.plots[0].chart.series][1:] == ["Controllers"]
    assert not calls


def test_the_simulation_is_shown_beside_the_exact_value(user):
    user.open("repairable-3")
    simulation = user.pane("Results", "Simulation")
    user.fill(simulation.seconds, "2")
    user.click(simulation.run)
    user.settle(simulation)
    found = {name: cell.value for name, cell in rows(simulation)}
    assert abs(found["Simulated"] - found["Exact"]) < 0.002


@pytest.fixture
def budget(user):
    user.open("cooling-water")
    pane = user.pane("Alternatives", "Against the budget")
    if pane.run.isVisible():  # On a slow machine.
        user.click(pane.run)
        user.settle(pane)
    return pane


def test_the_steps_are_there_unasked_and_a_click_adopts_one(user, budget):
    steps = budget.curve.steps
    assert "None is missing" in budget.status.text()
    assert list(budget.plot.chart.series[-1].x) == [419]
    assert not user.document.is_modified
    step = max(i for i, step in enumerate(steps) if step.use <= 462)
    below_its_tread = budget.plot.position_of(1, step).toPoint() + QPoint(0, 40)
    QTest.mouseMove(budget.plot.viewport(), below_its_tread)
    assert budget.hovered.text().startswith("99.99775 % for cost ")
    assert "% less downtime than today, cost +" in budget.hovered.text()
    QTest.mouseClick(budget.plot.viewport(), LEFT, pos=below_its_tread)
    user.settle(budget)
    assert user.project.resources[0].limit == steps[step].use
    assert user.headline.value.text() == "99.99775 %"
    assert user.headline.verdict.text().startswith("Proven optimal")
    assert is_current(user.project)
    assert budget.curve.steps is steps
    user.tool("Undo")
    assert user.project.resources[0].limit == 420


def test_the_steps_are_reached_by_the_keys(user, budget):
    budget.plot.setFocus()
    for key in ("End", "Left", "Return"):
        user.keys(key)
    user.settle(budget)
    assert user.project.design == budget.curve.steps[-2].figures.design


def test_what_to_add_to_the_plant_as_built(user, tmp_path):
    user.open("cooling-water")
    user.set_units("Pumps", 4)
    user.keys("Ctrl+K")
    user.type("As built\n")
    pane = user.window.baselines
    user.settle(pane)
    assert "the same as “As built”" in pane.view.text
    built = user.project.design

    user.set_limit("500")
    user.click(pane.add_to)
    user.settle(pane)
    assert user.headline.verdict.text().startswith("Proven optimal")
    for name, choice in user.project.design.items():
        assert choice.n >= built[name].n
        assert choice.units.keys() == built[name].units.keys()
    changed = {name for name in built if built[name] != user.project.design[name]}
    assert {row[0] for row in rows(pane, 1)} == changed != set()
    user.bot.waitUntil(lambda: "less downtime, for cost +" in user.headline.beside.text())

    user.choose_file(tmp_path / "plant.rbd")
    user.tool("Save")
    assert load(tmp_path / "plant.rbd").baselines[0].design == built
    user.click(pane.remove)
    assert not user.project.baselines
    assert not user.headline.beside.isVisible()


def test_finding_a_trade_off_changes_nothing_until_it_is_kept(user):
    user.open("cooling-water")
    pane = user.pane("Alternatives", "Pareto front")
    QTest.keyClicks(pane.objectives[1], "f")
    user.click(pane.run)
    user.settle(pane)
    assert pane.plot.chart.x_label == "footprint"
    assert len(pane.latest) > 1
    assert not user.document.is_modified
    user.click(pane.keeps)
    assert user.project.trade_off == ("system", "footprint")


def test_fronts_are_overlaid_and_a_click_puts_a_design_on_the_diagram(user, tmp_path):
    user.open("trade-off-4")
    pane = user.pane("Alternatives", "Pareto front")
    for solver in ("exact", "nsga2"):
        pane.solver.setCurrentIndex(pane.solver.findData(solver))
        user.click(pane.run)
        user.settle(pane)
    assert [series.label for series in pane.plot.chart.series] == ["Exact", "NSGA-II", "knee"]
    point = pane.plot.position_of(0, 0).toPoint()
    QTest.mouseMove(pane.plot.viewport(), point)
    assert pane.hovered.text().startswith("0.95658 · cost 55")
    QTest.mouseClick(pane.plot.viewport(), LEFT, pos=point)
    user.settle()
    assert user.window.answer.shown.figures.use["cost"] == 55
    assert len(pane.fronts) == 2
    user.choose_file(tmp_path / "front.svg")
    pane.plot.export()
    assert "eakest block" in (tmp_path / "front.svg").read_text(encoding="utf-8")


def test_another_solver_is_named_in_the_headline(user):
    user.open("repairable-3")
    QTest.keyClicks(user.pane("Solvers", "Solver").solvers, "I")
    user.tool("Optimise")
    user.settle()
    assert " · ICA · " in user.headline.verdict.text()


def test_compare_and_tune(user):
    user.open("repairable-3")
    pane = user.pane("Solvers", "Compare and tune")
    user.fill(pane.runs, "2")
    user.click(pane.ticks["ica-ga"])
    user.click(pane.run)
    user.settle(pane)
    assert [row[0] for row in rows(pane)] == ["Exact, with proof", "ICA", "Genetic (GA)"]
    user.click(pane.tune)
    user.settle(pane)
    assert pane.view.sections[0].title == "Tuning ICA"


def test_a_report_from_the_window(user, tmp_path):
    user.open("tangle")
    user.choose_file(path := tmp_path / "report.pdf")
    user.tool("Export report")
    user.wait_for(user.window.report.worker, path.exists)
    assert path.read_bytes().startswith(b"%PDF")
