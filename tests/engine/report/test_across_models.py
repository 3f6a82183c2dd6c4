"""What a report says where two features meet."""

import pytest
from msgspec.structs import replace

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.comparison.compare import compare
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.project.data import Choice, Goal
from ninefold.engine.project.file import load
from ninefold.engine.report.parts import Diagram, text_of
from ninefold.engine.report.trade_off import front_chart, front_table
from ninefold.engine.report.trials import comparison_sections, simulation_section
from ninefold.engine.simulation.estimate import Estimate
from tests.cases import DATA, solved, study_of
from tests.reports import chart_of, report_of, rows_of, sections_of


def plant(name, **changes):
    return replace(load(DATA / "plants" / f"{name}.rbd"), **changes)


def test_a_proof_names_a_pin_inside_an_assembly():
    project = plant("pool-trains")
    (train,) = project.assemblies
    pinned = replace(train.blocks[0], pin=Choice({"Strainer": 1}))
    project = replace(project, assemblies=(replace(train, blocks=(pinned, train.blocks[1])),))
    status = report_of(solved(project)).first_page.key_figures[-1]
    assert (status.value, status.remark) == ("Proven optimal", "given 1 pinned")


def test_pages_draw_the_inside_of_each_assembly():
    project = solved(plant("regions"))
    sections = sections_of(report_of(project))
    for title, names in {
        "Inside “Regions”": {"Zones", "Gateway"},
        "Inside “Regions › Zones”": {"Web", "Store"},
    }.items():
        drawn = sections[title].parts[0]
        assert isinstance(drawn, Diagram)
        assert {block.name for block in drawn.project.blocks} == names


def test_a_fronts_table_has_the_whole_of_each_design():
    project = plant("pool-trains", trade_off=("system", "cost"))
    front = find_front(project)
    table = front_table(project, front, range(len(front)), with_designs=True)
    columns = ["Intake", "Trains", "Trains › Strainer", "Trains › Pump", "Fitters (crews)"]
    assert table.headers[-5:] == columns
    assert len(front) > 3
    for point, row in enumerate(table.rows):
        pumps = front.design(point)["Trains"].design["Pump"].n
        assert row[-2] == f"{pumps} × Pump"
        assert row[-1].value == front.pool_crews(point)["Fitters"]


def test_a_safety_function_is_shown_by_its_pfd_wherever_solvers_or_simulations_are():
    project = solved(plant("safety-function", goal=Goal(maximize="system")))
    exact = study_of(project).figures.goal
    estimate = Estimate(2e-4, (1e-4, 3e-4), 5e-5, 40, 1e9)
    section = simulation_section(project, exact, [estimate])
    shown = {name: row["PFDavg"].value for name, row in rows_of(section).items()}
    expected = {"Exact": exact.complement, "Simulated": 2e-4, "95 % from": 1e-4, "95 % to": 3e-4}
    assert shown == pytest.approx(expected)
    assert chart_of(section).y_label == "PFDavg"

    comparison = compare(project, ["exact"], 1, 30, Control(), lambda _: None, of_fronts=False)
    (row,) = rows_of(comparison_sections(project, comparison)[0]).values()
    assert float(text_of(row["Best"])) == pytest.approx(exact.complement, rel=1e-4)

    project = replace(project, trade_off=("system", "cost"))
    chart = front_chart(project, [("", find_front(project))])
    assert (chart.y_label, chart.y_scale) == ("PFDavg", "log")
