import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ninefold.gui.import_dialog.dialog import ImportDialog
from tests.cases import DATA


@pytest.fixture
def importing(user, tmp_path):
    """Runs File > Import table on a file or on lines, and hands the dialog to `steps`."""

    def run(table, steps):
        if isinstance(table, list):
            (tmp_path / "parts.csv").write_text("\n".join(table), encoding="utf-8")
            table = tmp_path / "parts.csv"
        faults = []

        def work(dialog):
            dialog.show()
            try:
                steps(dialog)
            except Exception as fault:
                faults.append(fault)
            return dialog.result()

        user.patch.setattr(ImportDialog, "exec", work)
        user.choose_file(table)
        user.keys("Ctrl+I")
        for fault in faults:
            raise fault

    return run


def test_a_corrected_column_goes_into_the_catalogue(user, importing):
    def steps(dialog):
        assert not dialog.as_new.isEnabled()
        assert "--column" not in dialog.outcome.text()
        QTest.keyClicks(dialog.preview.roles[1], "MTBF")
        user.bot.waitUntil(dialog.preview.units[1].isEnabled)
        QTest.keyClicks(dialog.preview.units[1], "days")
        user.bot.waitUntil(dialog.as_parts.isEnabled)
        user.click(dialog.as_parts)

    user.open("cooling-water")
    importing(["Part,Span,MTTR (h),Cost", "Fan,2000,6,3"], steps)
    assert user.project.catalogue()["Fan"].life.rate == 1 / 48_000


def test_a_plain_table_becomes_a_new_project(user, importing):
    def steps(dialog):
        assert dialog.outcome.text() == "5 rows became 4 blocks in series, with 7 units."
        assert "⚠" not in dialog.remarks.toPlainText()
        user.click(dialog.as_new)

    importing(DATA / "tables/vendor-list.csv", steps)
    assert user.project.blocks[1].components == ("Standard pump", "Heavy-duty pump")
    assert user.document.is_modified


def test_the_dialog_asks_where_readings_differ(user, importing):
    def steps(dialog):
        assert not dialog.as_new.isEnabled()
        assert dialog.questions.boxes[1].currentIndex() == -1
        for _ in range(4):
            QTest.keyClick(dialog.questions.boxes[1], Qt.Key.Key_Down)
        assert dialog.questions.boxes[1].currentData() == "FIT"
        assert dialog.outcome.text().startswith("2 rows became 2 blocks")
        QTest.keyClick(dialog.questions.boxes["rows"], Qt.Key.Key_Down)
        assert dialog.outcome.text().startswith("2 rows became 1 block")
        user.click(dialog.as_new)

    importing(["Part,Failure rate", "Memory,120", "Memory,30"], steps)
    assert user.project.components[0].life.rate == pytest.approx(150e-9)


def test_hidden_rows_can_be_read_after_all(user, importing):
    def steps(dialog):
        assert "Row 3: hidden in the workbook, and left out.\n" in dialog.remarks.toPlainText()
        QTest.keyClicks(dialog.questions.boxes["hidden"], "Read")
        user.click(dialog.as_new)

    importing(DATA / "imports/hidden-row.xlsx", steps)
    assert user.project.blocks[0].components == ("Standard", "Withdrawn")


def test_capacities_get_their_demand_from_a_file(user, importing, tmp_path):
    (loads := tmp_path / "loads.csv").write_text("Load\n90\n60\n90", encoding="utf-8")

    def steps(dialog):
        user.choose_file(loads)
        user.click(dialog.loads)
        assert dialog.project.demand.levels == ((90, 2), (60, 1))
        assert dialog.project.components[0].capacity == 50

    importing(["Part,Qty,Capacity,MTBF (h),MTTR (h)", "Pump,2,50,900,4"], steps)
