import inspect
import re
from decimal import Decimal

import msgspec
import pytest
from msgspec.structs import replace

from ninefold.engine.project import data
from ninefold.engine.project.data import Choice, Exponential, Fixed, Goal, Switch, Weibull
from ninefold.engine.project.file import save
from ninefold.engine.report import assumptions, importance, inputs, materials, subject
from ninefold.engine.report.figures import blocks_section
from ninefold.engine.report.parts import MOST_ROWS, SUMMARY_ROWS, Table
from ninefold.engine.report.subject import Subject
from tests.cases import alike, case, one_block, path_of, solved, study_of
from tests.generated import plant, series
from tests.reports import chart_of, example_report, report_of, rows_of, sections_of, words_in

JARGON = re.compile(r"complement|\b[a-z]+_[a-z_]+\b", re.IGNORECASE)


def by_title(sections):
    return {section.title: section for section in sections}


def test_downtime_and_failures_each_have_their_own_share():
    sections = sections_of(example_report("cooling-water"))
    rows = rows_of(sections["Importance"])
    assert rows["Pumps"]["Share of downtime"].text == "45.2 %"
    spot = words_in(sections["The weakest spot"])
    assert "“Pumps” accounts for 45.2 % of the downtime" in spot


def test_the_share_of_downtime_is_what_a_perfect_block_would_save():
    project = alike(Exponential(1), [*series("ab"), *series("c")], 4)
    rows = rows_of(importance.importance_section(Subject(study_of(project))))
    down, without_a = (1 - 0.8**2) * 0.2, 0.2 * 0.2
    assert rows["a"]["Share of downtime"].value == pytest.approx(1 - without_a / down)
    assert rows["c"]["Share of downtime"].text == "100 %"


def test_a_mission_has_no_downtime():
    sections = sections_of(example_report("standby-kinds"))
    assert "downtime" not in words_in(*sections.values()).lower()
    assert "Share of failed missions" in words_in(sections["Importance"])


def test_a_blocks_labels_agree_with_the_formulas():
    study = study_of(one_block(Exponential(0.01), repair=0.25))
    row = rows_of(blocks_section(Subject(study)))["B"]
    expected = {
        "Unavailability": 4 / 104,
        "MTBF (h)": 104,
        "Mean outage (h)": 4,
        "First failure (h)": 100,
        "Failures a year": 8760 / 104,
        "Downtime a year (h)": 8760 * 4 / 104,
        "Crews busy": 4 / 104,
    }
    assert {key: cell.value for key, cell in row.items() if key != "Block"} == pytest.approx(
        expected
    )


def test_the_weakest_blocks_figures_are_called_so():
    project = solved(replace(case("repairable-3"), goal=Goal(maximize="weakest_block")))
    sections = sections_of(report_of(project))
    for title in ("Limits that bind", "Next-best designs", "Sensitivity to the inputs"):
        assert "Availability of the weakest block" in words_in(sections[title])


@pytest.mark.parametrize("name", ["cooling-water", "standby-kinds"])
def test_a_report_has_no_key_of_the_file(name):
    assert not JARGON.findall(words_in(*sections_of(example_report(name)).values()))


@pytest.mark.parametrize(
    "command", [["solve"], ["front"], ["evaluate", "--cut-sets", 2, "--curves"]]
)
def test_nor_has_the_terminal(ninefold, command):
    status, text, _ = ninefold(*command, path := path_of("trade-off-4"))
    assert status == 0
    assert not JARGON.findall(text.replace(str(path), ""))


def test_every_curve_over_a_limit_is_steps():
    curves = [
        s for title, s in sections_of(example_report("cooling-water")).items() if "Against" in title
    ]
    assert len(curves) == 2
    for section in curves:
        stairs, points, _ = chart_of(section).series
        assert (stairs.style, points.style) == ("steps", "points")
        for x, y in zip(points.x, points.y, strict=True):
            assert (
                y == [height for at, height in zip(stairs.x, stairs.y, strict=True) if at <= x][-1]
            )


@pytest.mark.parametrize("name", ["cooling-water", "standby-kinds", "fyffe-mixing", "repairable-4"])
def test_the_bill_of_materials_adds_up(name):
    study = study_of(solved(case(name)))
    rows = rows_of(*materials.TOPIC.design(Subject(study)))
    total = rows.pop("Total")
    assert "All the rest" not in rows
    for resource, use in study.figures.use.items():
        lines = [row[resource].value for row in rows.values() if row[resource]]
        assert sum(lines) == pytest.approx(use) == total[resource].value


def components_of(**changes):
    project = one_block(Exponential(1 / 9000), repair=1 / 96)
    project = replace(project, components=(replace(project.components[0], **changes),))
    return by_title(inputs.TOPIC.inputs(Subject(study_of(project))))["Components"]


@pytest.mark.parametrize(
    ("changes", "shown"),
    [
        ({}, "9,000 h"),
        ({"life": Exponential(111e-6), "typed": {"life": "111 FPMH"}}, "111 FPMH (9,009.01 h)"),
        ({"life": Exponential(1 / 17520), "typed": {"life": "2 y"}}, "2 y (17,520 h)"),
        ({"life": Exponential(1e-3), "typed": {"life": "0.001/h"}}, "0.001/h (1,000 h)"),
        ({"typed": {"life": "2 y"}}, "9,000 h"),
    ],
)
def test_inputs_are_as_typed_or_else_mean_times(changes, shown):
    row = rows_of(components_of(**changes))["U"]
    assert (row["MTBF"].text, row["MTTR"].text) == (shown, "96 h")


def test_a_spreadsheet_has_the_number_its_unit_and_what_was_typed():
    table = components_of(life=Exponential(1 / 17520), typed={"life": "2 y"}).parts[0].for_sheet()
    row = dict(zip(table.headers, table.rows[0], strict=True))
    assert row["MTBF (h)"].value == pytest.approx(17520)
    assert row["MTBF, as typed"].startswith("2 y")


@pytest.mark.parametrize("record", [data.Component, data.Block, data.Switch, data.CrewPool])
def test_no_input_is_left_out(record):
    source = inspect.getsource(inputs)
    names = {field.name for field in msgspec.structs.fields(record)} - {"at", "typed", "units"}
    assert not [name for name in names if not re.search(rf'[."]{name}\b', source)]


@pytest.mark.parametrize(
    ("words", "applies", "does_not"),
    [
        ("crew", {"repair": 1}, {}),
        (
            "A common cause",
            {"choice": Choice({"U": 2}), "common_cause": 0.1},
            {"common_cause": 0.1},
        ),
        ("constant rate", {"life": Fixed(Decimal("0.9"))}, {}),
        ("by its mean", {"life": Weibull(2, 9), "repair": 1}, {"repair": 1}),
        (
            "switch",
            {
                "choice": Choice({"U": 2}, 1),
                "strategies": ("standby",),
                "switch": Switch(p=Decimal("0.9")),
            },
            {"choice": Choice({"U": 2})},
        ),
    ],
)
def test_only_the_assumptions_that_apply_are_listed(words, applies, does_not):
    def listed(settings):
        project = one_block(**{"life": Exponential(0.1), **settings})
        return words_in(*assumptions.TOPIC.assumptions(Subject(study_of(project))))

    assert words in listed(applies)
    assert words not in listed(does_not)


def test_a_long_report_summarises_and_solves_little(monkeypatch):
    monkeypatch.setattr(subject, "MOST_BLOCKS_IN_FULL", 50)
    monkeypatch.setattr("ninefold.engine.report.budget.MOST_BLOCKS_IN_FULL", 50)
    project = solved(plant(MOST_ROWS + 10, resources=1))
    sections = sections_of(report_of(project))
    tables = [part for s in sections.values() for part in s.parts if isinstance(part, Table)]
    assert max(len(table.rows) for table in tables) <= SUMMARY_ROWS + 2
    assert "Next-best designs" not in sections
    blocks = study_of(project).figures.blocks
    assert (
        list(rows_of(sections["Design"]))
        == sorted(blocks, key=lambda b: -blocks[b].loss)[:SUMMARY_ROWS]
    )
    assert "25 of 160 rows" in words_in(sections["Design"])
    *lines, total = (row["cost"].value for row in rows_of(sections["Bill of materials"]).values())
    assert sum(lines) == pytest.approx(total)


def test_the_spreadsheet_has_every_row():
    project = replace(plant(MOST_ROWS + 10, resources=1), resources=(data.Resource("cost"),))
    project = replace(project, blocks=tuple(replace(b, pin=Choice()) for b in project.blocks))
    sections = sections_of(report_of(project, is_for_pages=False))
    for title in ("Design", "Blocks", "Importance", "States", "Choices in each block"):
        assert len(rows_of(sections[title])) == len(project.blocks)
    assert len(rows_of(sections["Components"])) == len(project.components)


def test_the_terminal_has_the_whole_design_and_a_summary_of_the_rest(ninefold, tmp_path):
    save(plant(MOST_ROWS + 10), path := tmp_path / "a.rbd")
    text = ninefold("evaluate", path)[1]
    lines = [line for line in text.splitlines() if " × Block" in line]
    assert len(lines) == MOST_ROWS + 10
    assert len(set(map(len, lines))) == 1
    assert text.count("--json has every row") == 3
