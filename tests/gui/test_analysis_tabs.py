from PySide6.QtTest import QTest

from tests.gui.driver import LEFT


def page(user, name, title):
    user.tab(user.window.tabs, title)
    return getattr(user.window, name)


def section(browser, title):
    item = next(
        browser.titles.item(i)
        for i in range(browser.titles.count())
        if browser.titles.item(i).text() == title
    )
    QTest.mouseClick(
        browser.titles.viewport(), LEFT, pos=browser.titles.visualItemRect(item).center()
    )
    QTest.qWait(30)


def test_figures_follow_the_design_and_cut_sets_come_on_request(user):
    user.open("bridge")
    figures = page(user, "figures", "Figures")
    user.wait_for(figures.worker, lambda: figures.browser.sections)
    user.click(figures.cut_sets)
    user.wait_for(figures.worker, lambda: figures.browser.sections[-1].title == "Cut sets")
    assert sorted(row[1].value for row in figures.browser.table.contents.table.rows) == [2, 2, 3, 3]
    user.click(user.window.menus.following)
    user.fill(user.window.goal.rows[0].limit, "400")
    assert not figures.browser.sections
    user.bot.waitUntil(lambda: "press Optimise" in figures.status.text())


def test_a_click_on_the_curve_takes_that_limit_and_design(user):
    user.open("cooling-water")
    why = page(user, "why", "Why")
    user.wait_for(why.worker, lambda: why.browser.sections)
    section(why.browser, "Against the limit on cost")
    QTest.mouseClick(
        why.browser.plot.viewport(), LEFT, pos=why.browser.plot.position_of(1, 5).toPoint()
    )
    user.settle()
    assert (user.project.resources[0].limit, user.headline.value.text()) == (462, "99.99775 %")
    assert user.headline.verdict.text().startswith("Proven optimal")


def test_the_simulation_is_shown_beside_the_exact_value(user):
    user.open("repairable-3")
    simulation = page(user, "simulation", "Simulation")
    user.click(simulation.run)
    user.wait_for(simulation.worker, lambda: simulation.browser.sections)
    rows = {name: cell.value for name, cell in simulation.browser.table.contents.table.rows}
    assert abs(rows["Simulated"] - rows["Exact"]) < 0.002


def test_fronts_are_overlaid_and_a_click_puts_a_design_on_the_diagram(user, tmp_path):
    user.open("trade-off-4")
    tab = page(user, "trade_off", "Trade-off")
    for solver in ("exact", "nsga2"):
        tab.solver.setCurrentIndex(tab.solver.findData(solver))
        user.click(tab.run)
        user.wait_for(tab.worker, lambda solver=solver: solver in tab.fronts)
    assert [series.label for series in tab.plot.chart.series] == ["Exact", "NSGA-II", "knee"]
    QTest.qWait(30)
    point = tab.plot.position_of(0, 0).toPoint()
    QTest.mouseMove(tab.plot.viewport(), point)
    assert tab.hovered.text().startswith("0.95658 · cost 55")
    QTest.mouseClick(tab.plot.viewport(), LEFT, pos=point)
    user.settle()
    assert user.window.answer.shown.figures.use["cost"] == 55
    assert len(tab.fronts) == 2
    user.choose_file(tmp_path / "front.svg")
    tab.plot.export()
    assert "of the weakest block" in (tmp_path / "front.svg").read_text()


def test_compare_and_tune(user):
    user.open("repairable-3")
    tab = page(user, "compare", "Compare")
    user.fill(tab.runs, "2")
    user.click(tab.ticks["ica-ga"])
    user.click(tab.run)
    user.wait_for(tab.worker, lambda: tab.browser.sections)
    assert [row[0] for row in tab.browser.table.contents.table.rows] == [
        "Exact, with proof",
        "ICA",
        "Genetic (GA)",
    ]
    user.click(tab.tune)
    user.wait_for(tab.worker, lambda: tab.browser.sections[0].title == "Tuning ICA")


def test_a_report_from_the_window(user, tmp_path):
    user.open("tangle")
    user.choose_file(path := tmp_path / "report.pdf")
    user.tool("Export report")
    user.wait_for(user.window.report.worker, path.exists)
    assert path.read_bytes().startswith(b"%PDF")
