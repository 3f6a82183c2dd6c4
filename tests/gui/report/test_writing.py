import csv
import re
from decimal import Decimal
from xml.etree import ElementTree

import openpyxl
import pytest
from msgspec.structs import replace
from PySide6.QtGui import QImage

from ninefold.engine.editing.items import renamed
from ninefold.engine.project.data import Choice, Exponential, Resource, Tunable
from ninefold.engine.project.file import save
from tests.cases import case, one_block, path_of, solved

NAMES = ["<i>Pump</i>", "=1+2", "پمپ‌ها", "Échangeur"]


@pytest.fixture
def report(ninefold, tmp_path, qapp):
    def write(project, suffix):
        path = tmp_path / f"a.{suffix}"
        save(project, source := tmp_path / "a.rbd")
        assert ninefold("report", source, "-o", path, "--author", "R & D")[::2] == (0, "")
        return path

    return write


@pytest.fixture
def awkward():
    project = case("cooling-water")
    for block, name in zip(project.blocks, NAMES, strict=True):
        project = renamed(project, block, name)
    return project


def test_html_is_one_file_with_text_as_text(report, awkward):
    page = report(awkward, "html").read_text(encoding="utf-8")
    assert "<i>" not in page
    assert all(
        words in page
        for words in ["&lt;i&gt;Pump&lt;/i&gt;", *NAMES[1:], "R &amp; D", "99.99618 %"]
    )
    order = [
        "Proven optimal",
        "<svg",
        "Checked by",
        "Bill of mat",
        "Limits that bind",
        "MTTR",
        ">Assumptions</h2",
    ]
    assert sorted(order, key=page.index) == order
    assert not re.search(r"<(img|link|script)\b", page)


def test_a_spreadsheet_has_numbers_and_no_formula(report, awkward):
    book = openpyxl.load_workbook(report(awkward, "xlsx"))
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert [row[0].value for row in book["Design"]][1:] == NAMES
    order = [
        "Summary",
        "Design",
        "Bill of materials",
        "Limits that bind",
        "Components",
        "Assumptions",
    ]
    assert [name for name in book.sheetnames if name in order] == order
    assert book["Use of limits"]["B2"].value == 419
    cells = [
        cell
        for row in csv.reader(report(awkward, "csv").read_text("utf-8-sig").splitlines())
        for cell in row
    ]
    assert "'=1+2" in cells
    assert not any(cell.startswith("=") for cell in cells)


def test_pictures_and_pages(report, awkward):
    texts = [node.text for node in ElementTree.parse(report(awkward, "svg")).iterfind(".//{*}text")]
    assert NAMES[0] in texts
    assert QImage(str(report(awkward, "png"))).width() > 1000
    content = report(awkward, "pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", content)) >= 5
    assert b"/Subtype /Image" not in content


@pytest.mark.parametrize("suffix", ["pdf", "html", "xlsx", "csv"])
@pytest.mark.parametrize("repair", [None, 1.0])
def test_a_system_that_never_fails_still_exports(report, suffix, repair):
    path = report(one_block(Exponential(0), repair=repair, units=(1, 2)), suffix)
    assert path.stat().st_size > 1000
    assert suffix != "csv" or "infinite" in path.read_text("utf-8-sig")


def test_a_design_that_is_out_of_date_is_not_called_optimal(report):
    project = solved(case("cooling-water"))
    tighter = replace(
        project, resources=(replace(project.resources[0], limit=300), project.resources[1])
    )
    text = report(tighter, "csv").read_text("utf-8-sig")
    assert "Proven optimal" not in text
    assert "above its limit of 300" in text


def test_the_front_goes_into_the_report(report):
    assert (
        openpyxl.load_workbook(report(case("trade-off-4"), "xlsx"))["Trade-off"].max_row == 2 + 88
    )


def test_a_project_with_every_tuned_block_pinned_gets_a_report(report):
    project = one_block(
        Tunable((Decimal("0.5"), Decimal("0.99"))), pin=Choice({"U": 2}, p=Decimal("0.6"))
    )
    assert "2 × U at p = 0.6" in report(project, "csv").read_text("utf-8-sig")


@pytest.fixture
def unprintable():
    name = "a\x01\x1b\uffffz"
    project = replace(
        one_block(Exponential(0.1), repair=1, use={"cost": 1}), resources=(Resource("cost", 2),)
    )
    for item in ("blocks", "components", "resources"):
        project = renamed(project, getattr(project, item)[0], name)
    return replace(project, name=name, notes=name, revision=name)


def test_a_control_character_in_a_name_spoils_no_file(report, unprintable):
    texts = [
        node.text for node in ElementTree.parse(report(unprintable, "svg")).iterfind(".//{*}text")
    ]
    assert any(re.fullmatch("a\ufffd.*z", text) for text in texts if text)
    page = report(unprintable, "html").read_text(encoding="utf-8")
    assert not re.search("[\x01\x1b\uffff]", page)
    assert len([*map(ElementTree.fromstring, re.findall("<svg.*?</svg>", page, re.DOTALL))]) > 3
    assert openpyxl.load_workbook(report(unprintable, "xlsx"))["Design"]["A2"].value == "a���z"


def test_no_design_gives_no_report(ninefold, tmp_path):
    assert ninefold("report", path_of("nothing-fits"), "-o", tmp_path / "a.csv")[0] == 1
    assert not any(tmp_path.iterdir())
