import openpyxl
import pytest

from ninefold.engine.exchange.tables.importing import import_table
from ninefold.engine.project.problems import ProjectError


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    for row in (
        ["Block", "Part", "MTBF (h)", "MTTR (days)", "Cost", "Weight"],
        ["Fans", "Axial", 5000, 1, 3, 7],
        ["Pumps", "Withdrawn", 9000, 1, 3, 7],
        [None, "Standard", 4000, 3, 3, 7],
    ):
        book.active.append(row)
    return book


@pytest.fixture
def read(book, tmp_path):
    def read(**options):
        book.save(path := tmp_path / "parts.xlsx")
        return import_table(path, **options)

    return read


def test_hidden_rows_and_columns_are_left_out_unless_asked_for(book, read):
    book.active.row_dimensions[3].hidden = True
    book.active.column_dimensions.group("E", "F", hidden=True)
    imported = read()
    assert [block.components for block in imported.project.blocks] == [("Axial",), ("Standard",)]
    assert imported.project.resources == ()
    assert [warning.split(":")[0] for warning in imported.warnings] == [
        "row 3",
        'columns "Cost" and "Weight"',
    ]
    whole = read(readings={"hidden": "read"}).project
    assert (len(whole.components), len(whole.resources)) == (3, 2)


def test_an_empty_chart_sheet_is_passed_over(book, read):
    book.create_chartsheet("Chart", 0)
    assert len(read().project.components) == 3


@pytest.mark.parametrize("shown", ["[h]:mm", "h:mm:ss"])
def test_a_duration_keeps_its_length_whatever_the_header_says(book, read, shown):
    book.active["D2"], book.active["D2"].number_format = 1.5, shown
    assert read().project.components[0].repair_rate == pytest.approx(1 / 36)


@pytest.mark.parametrize(("cell", "header"), [("A2", "Block"), ("C4", "MTBF"), ("E4", "Cost")])
def test_a_formula_that_was_never_calculated_is_no_blank_and_no_name(book, read, cell, header):
    book.active[cell] = "=F2"
    with pytest.raises(ProjectError, match=f'row {cell[1]}, column "{header}.*never calculated'):
        read()


def test_a_rate_by_formula_is_not_needed_beside_its_mtbf(book, read):
    book.active["G1"] = "Failure rate (per h)"
    for row in range(2, 9):
        book.active[f"G{row}"] = f"=1/C{row}"
    assert read().project.components[0].life.rate == 1 / 5000
