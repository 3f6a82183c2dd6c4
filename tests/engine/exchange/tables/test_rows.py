"""Which rows make one block, and what an import says of it."""

import pytest

from ninefold.engine.project.data import Exponential
from ninefold.engine.project.problems import ProjectError


def shape(imported):
    return [(b.name, len(b.components), b.k, b.unit_range[0]) for b in imported.project.blocks]


def means(imported):
    return [
        pytest.approx((1 / c.life.rate, c.repair_rate and 1 / c.repair_rate))
        for c in imported.project.components
    ]


def test_rows_of_one_name_are_separate_unless_the_user_says_otherwise(table):
    lines = "Equipment,MTBF (h),MTTR (h)", "Fan,1000,2", "Fan,4000,7"
    imported = table(*lines)
    assert shape(imported) == [("Fan (row 2)", 1, 1, 1), ("Fan (row 3)", 1, 1, 1)]
    assert "--rows alternatives" in imported.warnings[0]
    chosen = table(*lines, readings={"rows": "alternatives"})
    assert (shape(chosen), chosen.warnings) == ([("Fan", 2, 1, 1)], [])
    assert means(table(*lines, readings={"rows": "modes"})) == [(800, 3)]
    assert means(table(*lines, readings={"rows": "periods"})) == [(1600, 3)]


def test_tags_keep_the_items_of_a_subsystem_apart(table):
    imported = table("Subsystem,Tag,Part,MTBF,Cost", "Feed,P-1,Pump,900,3", "Feed,P-2,Pump,900,3")
    assert shape(imported) == [("P-1", 1, 1, 1), ("P-2", 1, 1, 1)]
    assert imported.project.blocks[0].notes == "Subsystem: Feed"


def test_a_tag_that_tells_nothing_apart_is_a_note(table):
    project = table("Tag,Equipment,MTBF", "P-1,Pump,900", "F-1,Fan,800").project
    assert (project.blocks[0].name, project.components[0].notes) == ("Pump", "Tag: P-1")


def test_modes_divide_their_item_s_rate_by_their_shares(table):
    header = "Item,Failure mode,Mode ratio,Failure rate (FPMH),MTTR (h)"
    assert means(table(header, "Relay,Open,0.6,10,2", ",Short,0.4,10,4")) == [(1e5, 2.8)]


def test_comments_round_the_headers_and_one_mode_for_several_items(table):
    imported = table(
        "# Format: Equipment,Size,FailureMode,MTBF_hours",
        "# Rates are per hour, MTBF in hours",
        "Fan,Small,All,1000",
        "Fan,Large,All,4000",
        "Fan,Large,Start,1000",
    )
    assert [block.name for block in imported.project.blocks] == ["Fan (Small)", "Fan (Large)"]
    assert means(imported) == [(1000, None), (800, None)]


def test_a_quantity_is_all_needed_unless_k_is_given(table):
    imported = table("Part,Qty,k,FIT", "Fan,3,2,50", "Relay,4,,9", "Jumper,0,,1")
    assert shape(imported) == [("Fan", 1, 2, 3), ("Relay", 1, 4, 4)]
    assert imported.summary[-2:] == [
        "Ignored row 4.",
        "2 rows became 2 blocks in series, with 7 units.",
    ]


def test_a_bill_of_materials_with_line_totals_and_a_nameless_sum(table):
    imported = table(
        "Subsystem,Part,Qty,Nλ,FIT,Unit price,Extended price",
        "Supply,Capacitor,4,8,2,0.5,2",
        "Supply,Diode,2,6,3,0.2,0.4",
        "Logic,Capacitor,10,20,2,0.5,5",
        ",,,34,,,7.4",
    )
    names = [("Capacitor (Supply)", 4), ("Diode", 2), ("Capacitor (Logic)", 10)]
    assert shape(imported) == [(name, 1, n, n) for name, n in names]
    assert [c.use for c in imported.project.components] == [{"price": 0.5}, {"price": 0.2}]


def test_a_total_with_no_figure_for_one_unit_is_divided(table):
    lines = "Part,Qty,Total FIT", "Diode,4,100", "Total flow meter,1,30", "System total,5,130"
    assert means(table(*lines)) == [(4e7, None), (1e9 / 30, None)]
    assert means(table(*lines, readings={"totals": "unit"}))[0] == (1e7, None)


def test_a_log_is_summed_over_its_months(table):
    imported = table(
        "Machine,Month,Run hours,Breakdowns,Total repair time (min)",
        "Press,Jan,600,2,180",
        "Press,Feb,580,0,0",
        "Saw,Jan,300,0,0",
    )
    press, saw = imported.project.components
    assert (1 / press.life.rate, 1 / press.repair_rate) == pytest.approx((590, 1.5))
    assert saw.life == Exponential(0)
    assert imported.warnings[0].startswith("row 4: gives a failure rate of 0")


def test_the_time_observed_includes_the_downtime(table):
    header = "Asset,Calendar hours,Failures,Downtime (h)"
    assert means(table(header, "Kiln,1040,4,40")) == [(250, 10)]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["Part,Failure rate,MTBF (h)", "Fan,250,4000"], (4000, None)),
        (["Part,Failure rate,Unit", "Fan,2,per year"], (4380, None)),
        (["Part,λ (/h),MTBF (h)", "Fan,0.0002,4300"], (4300, None)),
        (["Part,MTBF (h),MTTR min,MTTR typical,MTTR max", "Fan,900,1,4,9"], (900, 4)),
        (["Part,MTBF (h),MTTR", "Fan,900,4:30"], (900, 4.5)),
        (["Part,MTBF (h),MTTR (h)", "Pump,900,4", 'Fan,",〃'], (900, 4)),
        (["Part,Failure,Repair", ",rate (/yr),time (h)", "Fan,2,5"], (4380, 5)),
        ([",Times (days),", "Part,MTBF,MTTR", "Fan,100,1"], (2400, 24)),
        (["MTBF (h)", "900"], (900, None)),
        (["Part,MTBF,MTTR", "Fan,1000 h,10 h"], (1000, 10)),
        (["Part,MTBF (h),λ (/h)", "Fan,500,0.002", ",,#DIV/0!"], (500, None)),
    ],
    ids=range(11),
)
def test_a_life_in_an_ordinary_layout(table, lines, expected):
    assert means(table(*lines))[-1] == expected


def test_warnings_are_grouped_with_the_gravest_first(table):
    lamps = [f"Lamp {n},Lamp {n},5000," for n in range(30)]
    lines = "Block,Part,MTBF (h),Cost", *lamps, "Drive,Geared,4000,1", "Drive,Direct,,2"
    grave, mild = table(*lines).warnings
    assert grave.startswith('row 33, column "MTBF (h)": is empty, and is taken to repeat')
    assert mild.endswith('and 23 more, column "Cost": is empty, and counts as 0')
    assert table(*lines, readings={"blanks": "skip"}).project.blocks[-1].components == ("Geared",)


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        (["Part,Failure rate", "Fan,0.05"], "has no unit"),
        (["Times in days", "Part,MTBF", "Fan,500"], "has no unit"),
        (["Part,MTBF (h),Cost", "Fan,900,5", "Pump,800,n/a"], "counts as 0"),
        (["Part,AFR", "Fan,0.9"], "no % in its unit"),
        (["Part,MTBF (h),MTTR (h)", "Fan,900,0.5", "Pump,50.000,2"], "decimal mark"),
        (["Part,Reliability", "Fan,99.5"], "percentages"),
        (["Part,MTBF (h),Number of fans", "Fan,900,3"], "may be the Quantity"),
        (["Part,Predicted MTBF,Field MTBF", "Fan,900,500"], '"Field MTBF": is left out'),
        (["Part,MTBF (h),Price (USD),Price (EUR)", "Fan,900,9,8"], 'as "price eur"'),
        (["Part,MTBF (h)", "# Old parts", "Fan,900", "#Pump,800"], "row 4: holds figures"),
    ],
    ids=range(10),
)
def test_a_guess_is_not_made_in_silence(table, lines, warning):
    assert warning in table(*lines).warnings[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["Part,MTBF", "#REF!,900"], 'row 2, column "Part": #REF! is an error'),
        (["Part,Failures", "Fan,3"], "is a count, and needs a column of operating hours"),
        (["Part,Qty,FIT", "Fan,2.5,3"], 'row 2, column "Qty": 2.5 is not a count'),
        (["Part,Qty,k,FIT", "Fan,2,3,3"], "row 2.*below k = 3"),
        (["Part,MTBF,MTTR (min)", "Fan,900 h,4:30"], "hours or minutes"),
        (["Figure,Pump,Fan", "MTBF,900,800"], "turn the table"),
        (["Part,MTBF,Cost", 'Fan,900,"12,500 kg"'], "could be 12.5 or 12500"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_is_refused_by_its_place(table, lines, message):
    with pytest.raises(ProjectError, match=message):
        table(*lines)


def test_a_wide_export_gives_no_hundreds_of_resources(table):
    imported = table(
        ",".join(["Name", "MTTF (h)", "Cost", *(f"Curve {n}" for n in range(400))]),
        ",".join(["Turbine", "900", "5", *["1"] * 400]),
    )
    assert [resource.name for resource in imported.project.resources] == ["cost"]
    assert "and 389 more: not known" in imported.summary[0]
