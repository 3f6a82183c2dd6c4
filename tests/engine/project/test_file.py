from decimal import Decimal

import pytest

from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.file import load, loads
from ninefold.engine.project.numbers import AmbiguousNumber, NumberError, parse_number
from ninefold.engine.project.problems import ProjectError
from tests.cases import DATA, case, path_of

TEXT = path_of("cooling-water").read_text(encoding="utf-8")
NEWER = (DATA / "format-2.rbd").read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_as_windows_saves_it(tmp_path, encoding):
    (path := tmp_path / "a.rbd").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert load(path) == case("cooling-water")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (TEXT[:300], "line"),
        ("Block;MTBF\nPump;9000", "must be imported"),
        (TEXT.replace(' "name"', '<<<<<<< HEAD\n "name"', 1), "line 3.*merge conflict"),
        ("[" * 100_000, "nested too deep"),
        (TEXT.replace('"format": 1', '"format": 3'), "is 3.*newer Ninefold"),
        (TEXT.replace('"k": 3', '"kk": 3'), 'block "Pumps": unknown key "kk"'),
        (TEXT.replace('"k": 3', '"k": 2.5'), 'block "Pumps", k: expected a whole number'),
        (TEXT.replace('"k": 3', '"k": 3, "k": 4'), "given twice"),
        (TEXT.replace('"k": 3', '"k": 3, "units": [2, 5]'), "lowest n, 2, is below k"),
        (TEXT.replace("0.0005", "-1"), 'component "Strainers", life'),
        (TEXT.replace("0.0005", "NaN"), "not a number"),
        (TEXT.replace('"Pumps"]', '"Pump"]'), 'did you mean "Pumps"'),
        (TEXT.replace('["in", "Strainers"],', ""), "no path"),
        (
            TEXT.replace("420", "null").replace('"limit": 60', '"limit": null'),
            'block "Strainers".*nothing bounds n',
        ),
    ],
    ids=range(15),
)
def test_an_error_names_the_place_and_the_cause(text, message):
    with pytest.raises(ProjectError, match=message):
        solve(loads(text))


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (path := tmp_path / "big.rbd").open("wb") as file:
        file.truncate(65 * 2**20)
    with pytest.raises(ProjectError, match="limit of 64 MB"):
        load(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[180, 365,", '["often", 365,', 'block "Train › Seals", service_ages: expected a number'),
        ('["in", "Seals"]', '["in"]', 'assembly "Train", link number 1: expected a list of 2'),
        ('"One of several"', "5", 'assembly "Train", notes: expected text'),
        ('[1, 4], "use"', '4, "use"', 'crew pool "Fitters", crews: expected a list'),
        ('"service_age": 365', '"age": 365', 'design of block "Trains › Seals": unknown key "age"'),
        ('"served"', '"sold"', 'demand, value: "sold" is not one of met, served'),
        ('"pfd"', '"PFD"', "is not one of availability, reliability, pfd"),
        ('"complement": 0.002', '"complement": []', 'baseline "As built", complement: expected'),
    ],
    ids=range(8),
)
def test_an_error_in_a_key_of_format_2_names_its_item(old, new, message):
    with pytest.raises(ProjectError, match=message):
        loads(NEWER.replace(old, new))


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "2.5e-6": "2.5e-6",
        "0,002": "0.002",
        "4 000": "4000",
        "4\u202f000,5": "4000.5",
        "۱٫۴": "1.4",
        "۱۲٬۰۰۰": "12000",
        "1.234,5": "1234.5",
        "1,234,567": "1234567",
        "1'250": "1250",
        "$9.00": "9",
        "12 €": "12",
        "99.99%": "0.9999",
        "2,5×10⁻⁶": "2.5e-6",
        "−3": "-3",
        ".5": "0.5",
        "1.250": "1.25",
        "1,250E3": "1250",
    }.items(),
)
def test_numbers_as_people_type_them(text, number):
    assert parse_number(text) == Decimal(number)


@pytest.mark.parametrize(
    "text", ["", "abc", "1,2,3", "1 2", "nan", "inf", "1e999", "1.2.3", "5²", "1-2"]
)
def test_what_is_no_number(text):
    with pytest.raises(NumberError):
        parse_number(text)


def test_a_number_that_reads_both_ways_needs_its_mark():
    with pytest.raises(AmbiguousNumber, match=r"1\.25 or 1250"):
        parse_number("1,250")
    assert (parse_number("1,250", ","), parse_number("1,250", ".")) == (Decimal("1.25"), 1250)
