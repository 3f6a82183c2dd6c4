"""The plants of format 2 whose answers are known, and what their reports say."""

import pytest
from msgspec.structs import replace

import ninefold as nf
from ninefold.engine.analysis.downtime_cost import cost_range
from ninefold.engine.analysis.simplified_pfd import simplified_pfd
from ninefold.engine.project.data import Block, Choice, Component, Exponential, Project
from ninefold.engine.report.sheets import SHEET_WRITERS
from tests.cases import DATA, case, solved, study_of
from tests.generated import series
from tests.reports import report_of
from tests.simulated import PLANTS


@pytest.mark.parametrize("name", PLANTS)
def test_a_plant_has_its_known_answer(name):
    project, known = nf.load(DATA / f"plants/{name}.rbd"), PLANTS[name]
    found = nf.solve(project) if known["command"] == "solve" else nf.evaluate(project)
    if known.get("may_simulate"):
        low, high = found.interval
        assert abs(found.complement - known["complement"]) < high - low
        return
    assert found.status == ("optimal" if known["command"] == "solve" else "evaluated")
    if resource := project.goal.minimize:
        assert found.use[resource] == pytest.approx(known["use"][resource])
        return
    for key in known.keys() & {"complement", "total_cost", "trips_a_year", "met", "served", "mttf"}:
        assert getattr(found, key) == pytest.approx(known[key], rel=2e-6, abs=0), key


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("data-centre", ["A waiting unit's failure is seen at once", "two starts", "spare part"]),
        ("pumping-station", ["3 × 600", "The bottleneck is “Pumps”", "one job before the next"]),
        ("pumping-station", ["do not apply to capacities", "Loss of load"]),
        ("safety-function", ["lies in the SIL 2 band", "By IEC 61508-6", "bypass nothing"]),
        ("boiler-feed", ["Service “Pumps” at an age of 6,570 h", "It stays the cheapest while"]),
        ("compressor-trains", ["Trains › Compressor", "two copies of an assembly"]),
    ],
)
def test_the_report_of_an_example_says(name, said):
    text = SHEET_WRITERS[".csv"](report_of(solved(case(name)))).decode("utf-8-sig")
    assert [words for words in said if words not in text] == []
    assert "is SIL" not in text


def test_a_design_stays_the_cheapest_just_within_its_range_of_downtime_costs():
    project = solved(case("boiler-feed"))
    found = cost_range(study_of(project))

    def stays(cost):
        priced = replace(project, economics=replace(project.economics, downtime_cost=cost))
        return nf.solve(priced).project.design == project.design

    costs = [end * step for end in (found.lowest, found.highest) for step in (0.99, 1.01)]
    assert [stays(cost) for cost in costs] == [False, True, True, False]


def voted(k, n):
    """λD = 2,500 FIT, DC = 60 %, β = 10 %, βD = 5 %, an MTTR of 8 h, and a test each year."""
    part = Component("Part", Exponential(2.5e-6), 1 / 8, diagnostic_coverage=0.6)
    betas = {"common_cause": 0.1, "common_cause_detected": 0.05} if n > k else {}
    block = Block("a", ("Part",), k, (n, n), test_intervals=(8760,), **betas)
    return Project(
        measure="pfd",
        mission_time=8760,
        components=(part,),
        blocks=(block,),
        links=tuple(series("a")),
        design={"a": Choice()},
    )


@pytest.mark.parametrize(("k", "n", "pairs"), [(1, 1, 0), (2, 2, 0), (1, 2, 2), (2, 3, 6)])
def test_the_standards_figure_is_its_formula_and_a_little_above_ours(k, n, pairs):
    one, both = (0.4 * (8760 / share + 8) + 0.6 * 8 for share in (2, 3))
    common = 0.1 * 1e-6 * (8760 / 2 + 8) + 0.05 * 1.5e-6 * 8
    formula = pairs * (0.9e-6 + 0.95 * 1.5e-6) ** 2 * one * both + common
    formula = formula if pairs else n * 2.5e-6 * one
    study = study_of(voted(k, n))
    assert simplified_pfd(study.models.tested[0], study.choices["a"]) == pytest.approx(formula)
    assert 0.98 * formula < study.figures.system.complement < formula


def test_a_plant_with_no_exact_model_is_reported_as_simulated(tmp_path):
    nf.report(nf.load(DATA / "plants/warm-weibull.rbd"), tmp_path / "report.csv")
    assert "This is simulated" in (tmp_path / "report.csv").read_text(encoding="utf-8-sig")
