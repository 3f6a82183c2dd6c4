from decimal import Decimal

import pytest
from msgspec.structs import replace

from ninefold.engine.analysis.budget_curve import with_limit
from ninefold.engine.core import formats
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Baseline, Choice, Exponential, Goal, Resource
from ninefold.engine.report.money import budget_resource
from ninefold.engine.report.parts import Alert, text_of
from tests.cases import alike, case, one_block, solved
from tests.generated import series
from tests.reports import chart_of, example_report, report_of, sections_of, words_in


def advice(report):
    return words_in(report.first_page.recommendation)


def tiles(report):
    return {
        each.label: (text_of(each.value), each.remark) for each in report.first_page.key_figures
    }


def test_it_says_what_to_install_what_that_gives_and_that_it_is_proven():
    report = example_report("cooling-water")
    for words in (
        "Install 2 × Strainers, 5 × Pumps B, 4 × Heat exchangers and 2 × Controllers, with 6",
        "available 99.99618 % of the time, and down 20.1 min a year",
        "Its cost is 419 (limit 420)",
        "It is proven best",
    ):
        assert words in advice(report)
    assert tiles(report)["cost"] == ("419", "limit 420")
    assert [chapter.sections[0].title for chapter in report.chapters][::4] == [
        "Design",
        "Assumptions",
    ]


def test_more_and_less_money_are_what_solving_again_gives():
    panel = sections_of(example_report("cooling-water"))["A little more or less cost"]
    for sentence, limit in zip(panel.parts, (462, 378), strict=False):
        best = solve(with_limit(case("cooling-water"), "cost", limit)).figures.goal
        assert f"({limit})" in sentence
        assert f"({formats.downtime_text(best)} a year)" in sentence
    assert chart_of(panel).series[0].style == "steps"


def test_where_a_little_more_buys_nothing_it_names_the_next_step():
    project = one_block(Exponential(0.01), use={"cost": 10})
    report = report_of(solved(replace(project, resources=(Resource("cost", 20),))))
    more, less, _ = sections_of(report)["A little more or less cost"].parts
    assert "(22), no design is better. For 30, one has 99 % less chance of failure" in more
    assert "(18), the best design has 101 times the chance of failure" in less


def test_a_gap_is_given_and_no_proof_claimed():
    project = solved(case("repairable-3"))
    report = report_of(replace(project, run=replace(project.run, status="feasible", gap=0.031)))
    assert tiles(report)["Status"] == ("Not proven", "gap 3.1 %")
    assert "has over 3.1 % less downtime" in advice(report)
    assert "It is proven" not in advice(report)


def test_a_design_over_its_limit_is_not_recommended():
    project = solved(case("repairable-3"))
    report = report_of(with_limit(project, project.resources[0].name, 1))
    assert report.first_page.recommendation.title == "This design"
    assert isinstance(report.first_page.recommendation.parts[0], Alert)
    assert "Install" not in advice(report)


def test_the_cheapest_design_is_proven_cheapest_and_not_best():
    project = replace(case("repairable-3"), goal=Goal(minimize="cost", target=Decimal("0.9")))
    assert "that meets the target has less cost" in advice(report_of(solved(project)))


def test_the_weakest_blocks_value_is_not_passed_off_as_the_plants():
    project = replace(alike(Exponential(1), series("ab"), 9), goal=Goal(maximize="weakest_block"))
    report = report_of(project)
    assert tiles(report)["Availability"] == ("90.000 %", "of the weakest block")
    assert "The plant is available 81.000 %" in advice(report)


def test_the_title_block_and_the_baseline_come_from_the_project():
    project = one_block(Exponential(1), Choice({"U": 2}, crews=2), repair=9, fail_while_down=True)
    built = Baseline("As built", {"B": Choice({"U": 1}, 1, 1)})
    project = replace(project, revision="C", author="Ana", checked_by="Bo", baselines=(built,))
    report = report_of(project)
    fields = dict(report.first_page.title_block)
    assert [fields[key] for key in ("Project", "Revision", "Prepared by", "Checked by")] == [
        "Plant",
        "C",
        "Ana",
        "Bo",
    ]
    assert "Beside “As built”, it has 90 % less downtime." in advice(report)
    assert "Baseline “As built”" in sections_of(report)


@pytest.mark.parametrize(
    ("resources", "money"),
    [
        ([("mass", 1), ("Price", 1)], "Price"),
        ([("mass", 1), ("outlay", 1, "k€")], "outlay"),
        ([("cost", None), ("mass", 1)], "mass"),
    ],
)
def test_money_is_told_from_the_other_resources(resources, money):
    project = replace(case("bridge"), resources=tuple(Resource(*each) for each in resources))
    assert budget_resource(project).name == money
