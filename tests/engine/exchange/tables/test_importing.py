import json

import openpyxl
import pytest

from ninefold.engine.exchange.tables.importing import import_table
from ninefold.engine.project.file import load
from ninefold.engine.project.problems import ProjectError
from tests.cases import DATA

TABLES = DATA / "tables"
CASES = json.loads((DATA / "imports/expected.json").read_text(encoding="utf-8"))
EXPECTED = json.loads((TABLES / "expected.json").read_text(encoding="utf-8"))
ROWS = [
    ["Block", "Part", "k", "MTBF (h)", "MTTR (h)", "Cost (€)", "Crew cost"],
    ["Kühler", "Typ A", 2, 4000, 7.5, 1250.5, 3],
    ["Kühler", "Typ B", 2, 9000, 7.5, 41, 3],
    ["Ventile", "Ventil", 1, 500, 2, 6, 1],
]


@pytest.fixture
def from_text(tmp_path):
    def read(text, encoding="utf-8"):
        (path := tmp_path / "parts.csv").write_bytes(text.encode(encoding))
        return import_table(path).project

    return read


def text_of(rows, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in rows)


@pytest.mark.parametrize("name", EXPECTED)
def test_known_tables(ninefold, tmp_path, name):
    limits = [f"--limit={key}={limit}" for key, limit in EXPECTED[name]["limits"].items()]
    assert ninefold("import", TABLES / name, "-o", tmp_path / "a.rbd", *limits)[0] == 0
    result = json.loads(ninefold("solve", tmp_path / "a.rbd", "--json")[1])
    assert result["complement"] == pytest.approx(EXPECTED[name]["complement"], rel=1e-9)


@pytest.mark.parametrize("name", CASES)
def test_tables_with_what_real_ones_have(ninefold, tmp_path, name):
    case, output = CASES[name], tmp_path / "a.rbd"
    flags = case.get("flags", [])
    status, printed, said = ninefold(
        "import", DATA / "imports" / name, "-o", output, "--json", *flags
    )
    said = said.replace(name, "").replace(str(DATA), "")
    if "must_say" in case:
        assert case["must_say"] in said.splitlines()[0]
    elif status:
        assert case.get("may_refuse")
        assert "row " in said
    else:
        assert json.loads(printed)["blocks"] == case.get("blocks", json.loads(printed)["blocks"])
        result = json.loads(ninefold("evaluate", output, "--json")[1])
        figure = "mttf" if "mttf" in case else "complement"
        assert result[figure] == pytest.approx(case[figure], rel=case.get("room", 1e-5))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (text_of(ROWS), "utf-8-sig"),
        (text_of(ROWS, "\t").replace("\n", "\r\n"), "utf-16"),
        (text_of(ROWS, ";").replace(".", ",").replace("4000", "4.000"), "cp1252"),
        (text_of(ROWS).replace("(", "（").replace(")", "）"), "utf-8"),
        ("sep=;\n" + text_of(ROWS, " ; "), "utf-8"),
        (text_of(ROWS).replace("\n", "\r"), "mac_roman"),
        (
            "Parts, 2026\n\n"
            + text_of(ROWS).replace("\n", "\n,,,\n")
            + "\nTotal,,,,,1297.5\nSource: vendor",
            "utf-8",
        ),
        (text_of([*ROWS[:2], ["", "Typ B", "", 9000, "", 41, ""], ROWS[0], ROWS[3]]), "utf-8"),
        (text_of(ROWS).replace("1250.5", '"€1,250.50"').replace(",4000,", ",4000 h,"), "utf-8"),
        (
            text_of(
                [
                    ["Block", "Part", "k", "MTBF", "MTTR", "Cost", "Crew cost"],
                    ["", "", "", "h", "h", "€"],
                    *ROWS[1:],
                ]
            ),
            "utf-8",
        ),
    ],
    ids=range(10),
)
def test_a_file_as_people_save_it_gives_the_same_project(from_text, text, encoding):
    assert from_text(text, encoding) == from_text(text_of(ROWS))


def test_a_workbook_with_merged_cells_and_other_sheets(from_text, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me", "first"])
    page = book.create_sheet("Parts")
    for row in [["Cooling"], [], *ROWS]:
        page.append(row)
    for span in ("A1:G1", "A4:A5", "E4:E5"):
        page.merge_cells(span)
    book.save(path := tmp_path / "parts.xlsx")
    assert import_table(path)[:2] == (from_text(text_of(ROWS)), [])
    book.copy_worksheet(page)["F6"] = "=1+2"
    book.save(path)
    with pytest.raises(ProjectError, match="each of the sheets"):
        import_table(path)
    with pytest.raises(ProjectError, match=r'row 6, column "Cost \(€\)"'):
        import_table(path, sheet="Parts Copy")
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(ProjectError, match="damaged"):
        import_table(path)


def test_a_stray_byte_in_utf_8_is_named(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(text_of(ROWS).encode() + b"\xe9")
    with pytest.raises(ProjectError, match="line 4: has a byte"):
        import_table(path)


@pytest.mark.parametrize("headers", ["Equipment,Model,Vendor", "Block,Part,Type"])
def test_which_column_is_the_block_and_which_the_component(from_text, headers):
    (block,) = from_text(f"{headers},MTBF\nFans,F1,x,9\nFans,F2,x,8").blocks
    assert (block.name, block.components) == ("Fans", ("F1", "F2"))


def test_units_are_applied_and_text_becomes_notes(from_text):
    project = from_text("Part,λ (FIT),MTTR (days),Footprint (m²),Vendor\nFan,4000,2,0.5,Acme")
    (fan,) = project.components
    assert (fan.life.rate, fan.repair_rate, fan.use, fan.notes) == (
        4e-6,
        1 / 48,
        {"footprint": 0.5},
        "Vendor: Acme",
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('Part,MTBF,MTTR\nFan,"2,000",6', r'row 2, column "MTBF".*could be 2 or 2000'),
        ("Part;MTBF;MTTR\nFan;2.000;6", "could be 2 or 2000"),
        ("Part,MTBF,MTTR\nFan,lots,6", 'row 2, column "MTBF": "lots" is not a number'),
        ("Part,MTBF,MTTR\nFan,,6", "life is not known"),
        ("Part,MTBF (km),MTTR (h)\nFan,9,6", 'unit "km"'),
        ("Part,MTBF (years),MTTR\nFan,9,6", '"MTTR" has no unit'),
        ("Part,MTBF,λ,MTTR\nFan,10,0.5,6", "does not agree"),
        ("Block,Part,k,MTBF\nA,x,1,9\nA,y,2,9", 'row 3, column "k"'),
        ("Part,MTBF,MTTR\nFan,9,6,5", "no header"),
        ("Part,MTBF,MTTR\n", "no rows"),
        ("Part,MTBF,Cost (k$),Crew cost ($)\nFan,9,6,5", "different units"),
        ("Part,MTBF,Cost\nFan,9,$6\nPump,9,€6", "row 3.*another currency"),
        ("hello", "no row of headers"),
        ("Part,MTBF\n" + "Fan,9\n" * 20_001, "limit of 20,000 rows"),
    ],
    ids=range(14),
)
def test_what_is_ambiguous_or_wrong_is_named(from_text, text, message):
    with pytest.raises(ProjectError, match=message):
        from_text(text)


def test_a_flag_sets_any_column(ninefold, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "Thing,Life,Fix (x),Outlay,MTBF\nFan,2,90,5,old", encoding="utf-8"
    )
    flags = ["life=mtbf:years", "Fix=mttr:min", "D=resource:k€:cost", "5=ignore", "Thing=block"]
    command = ["import", path, "-o", tmp_path / "a.rbd"]
    status, printed, said = ninefold(
        *command, *(f"--column={flag}" for flag in flags), "--limit=cost=9"
    )
    (fan,) = load(tmp_path / "a.rbd").components
    assert (status, said, fan.use) == (0, "", {"cost": 5})
    assert (1 / fan.life.rate, 1 / fan.repair_rate) == pytest.approx((17520, 1.5))
    assert 'Ignored "MTBF": as you asked.\n1 row became 1 block in series, with 1 unit.' in printed
    for flag, message in (("Lfe=mtbf", 'did you mean "Life"'), ("Life=age", 'no role "age"')):
        status, _, said = ninefold(*command, "--column", flag)
        assert status == 2
        assert message in said
