"""Doubts that published tables raised."""

import pytest

import ninefold as nf


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("Part,MTBF,MTTR\nFan,900,2\nPump,700,3\nSystem (series),380,2", "named like a total"),
        ("Part,MTBF (h),MTTR (h),Failures/Year\nPump,720,8,12", "differs a little from the"),
    ],
)
def test_it_is_pointed_out(ninefold, tmp_path, table, said):
    (tmp_path / "parts.csv").write_text(table, encoding="utf-8")
    status, _, warnings = ninefold("import", tmp_path / "parts.csv", "-o", tmp_path / "plant.rbd")
    assert status == 0
    assert said in warnings
    assert nf.load(tmp_path / "plant.rbd").blocks
