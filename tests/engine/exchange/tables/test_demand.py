from collections import Counter

import openpyxl
import pytest

from ninefold.engine.exchange.tables.demand import demand_from_file, demand_from_text
from ninefold.engine.project.problems import ProjectError

LOADS = [900.5 + 50 * (hour * 7 % 13) for hour in range(8760)]
LEVELS = tuple(sorted(Counter(LOADS).items(), reverse=True))
SERIES = {
    "bare": ("", "{x}"),
    "decimal commas": ("Last (MW)\n", "{comma}"),
    "hours": ("Site load\nHour,Load (MW)\n", "{n},{x}"),
    "hours with no header": ("", "{n}\t{x}"),
    "time stamps": ("Time;MW\n", "2025-01-01 {hour:02}:00;{comma}"),
    "calendar": ("Year,Month,Day,Period,Site\n", "2025,1,3,{hour},{x}"),
}


@pytest.mark.parametrize("layout", SERIES)
def test_a_year_of_hourly_loads(layout):
    head, line = SERIES[layout]
    lines = (
        line.format(n=n + 1, hour=n % 24, x=x, comma=str(x).replace(".", ","))
        for n, x in enumerate(LOADS)
    )
    loads = demand_from_text(head + "\r\n".join(lines))
    assert loads.demand.levels == LEVELS
    assert "from 8,760 loads" in loads.summary


@pytest.mark.parametrize(
    "text",
    [
        "100\t20\n80\t30\n40\t50",
        "Hours,Demand\n50,40\n20,100\n30,80\n100,Total",
        "Load;Share (%)\n100;20\n80;30\n40;50\n0;0",
    ],
)
def test_a_table_of_levels(text):
    assert demand_from_text(text).demand.levels == ((100, 20), (80, 30), (40, 50))


def test_one_number_and_a_workbook(tmp_path):
    assert demand_from_text("120 MW").demand.unit == "MW"
    book = openpyxl.Workbook()
    for row in (["Load (t/h)"], [5], [7], [5]):
        book.active.append(row)
    book.save(path := tmp_path / "loads.xlsx")
    demand = demand_from_file(path).demand
    assert (demand.levels, demand.unit) == (((7, 1), (5, 2)), "t/h")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Load\n5\n-3\n6", "row 3.*not 0 or more"),
        ("Hour,Load\n1,5\n2,\n3,6", "row 3.*is empty"),
        ("Load\n5\nlots\n6", "row 3.*not a number"),
        ("North,South\n5,9\n7,3", "could each be the demand"),
        ("100,20\n80,30", "one number or two"),
        ("Load\n1,250\n2,500", "decimal mark"),
        ("", "no number"),
    ],
)
def test_a_series_with_a_fault_is_refused(text, message):
    with pytest.raises(ProjectError, match=message):
        demand_from_text(text)
