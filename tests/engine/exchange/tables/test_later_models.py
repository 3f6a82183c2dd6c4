"""Assemblies, certificates, spares, pools, costs and capacities."""

import pytest

from ninefold.engine.project.data import CrewPool, Demand, Switch
from ninefold.engine.project.problems import ProjectError

PARTS = ["Plant,1,,", "Train,2,1,", "Pump,1,1,4000", "Valve,3,3,9000", "Panel,1,1,50000"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Level", ["0", "1", "2", "2", "1"]),
        ("Level", ["0", ".1", "..2", "..2", ".1"]),
        ("WBS", ["1", "1.1", "1.1.1", "1.1.2", "1.2"]),
        ("Parent", ["", "Plant", "Train", "train", "Plant"]),
    ],
)
def test_an_outline_becomes_assemblies(table, header, cells):
    rows = [f"{cell},{part}" for cell, part in zip(cells, PARTS, strict=True)]
    imported = table(f"{header},Item,Qty,k,MTBF (h)", *rows)
    (train,), (trains, panel) = imported.project.assemblies, imported.project.blocks
    assert (trains.assembly, trains.k, trains.units, panel.name) == ("Train", 1, (2, None), "Panel")
    assert train.links == (("in", "Pump"), ("Pump", "Valve"), ("Valve", "out"))
    assert (imported.units, imported.warnings) == (9, [])


def test_an_assembly_s_rate_counts_only_if_it_is_not_its_parts(table):
    def inside(rate):
        rows = f"1,Radar,,{rate}", "2,Antenna,1,10", "3,Receiver,1,20", "4,Display,,5"
        (radar,) = table("ID,Name,Parent,FPMH", *rows).project.assemblies
        return [block.name for block in radar.blocks]

    assert (inside(30), inside(4)) == (["Antenna", "Receiver"], ["Radar", "Antenna", "Receiver"])


def test_a_broken_outline_is_refused_and_stages_are_none(table):
    with pytest.raises(ProjectError, match=r"row 2.*circle"):
        table("Name,Parent,FIT", "A,B,1", "B,A,1")
    with pytest.raises(ProjectError, match=r"row 4.*more than one level"):
        table("Level,Name,FIT", "1,A,", "2,B,1", "4,C,1")
    assert table("Level,Name,FIT", "1,A,1", "2,B,1", "3,C,1").project.assemblies == ()


def test_a_certificate(table):
    project = table(
        "Device,Voting,λDU (FIT),λDD (FIT),λSD (FIT),λSU (FIT),TI (years),PTC (%),β (%),βD (%)",
        "Transmitter,2oo3,50,200,10,80,1; 2; 5,90,5,2",
        mission_time=87600,
    ).project
    (part,), (block,) = project.components, project.blocks
    assert (project.measure, project.mission_time) == ("pfd", 87600)
    assert (part.life.rate, part.diagnostic_coverage, part.safe_rate) == (2.5e-7, 0.8, 9e-8)
    assert (part.test_coverage, block.common_cause, block.common_cause_detected) == (
        0.9,
        0.05,
        0.02,
    )
    assert (block.k, block.unit_range[0], block.test_intervals) == (2, 3, (8760, 17520, 43800))


def test_the_dangerous_rate_follows_from_the_coverage(table):
    (part,) = table("Device,λDU (FIT),DC", "Valve,50,80%").project.components
    assert (part.life.rate, part.diagnostic_coverage) == (2.5e-7, 0.8)


def test_sd_is_no_safe_rate_outside_a_certificate(table):
    project = table("Part,MTBF (h),SD", "Fan,900,30").project
    assert (project.measure, project.components[0].safe_rate) == ("reliability", 0)


def test_starts_spares_pools_services_and_costs(table):
    project = table(
        "Part,MTBF (h),MTTR (h),Cost,Crew pool,Crew cost,Max crews,Lead time,Max spares,Spare cost,"
        "Fail to start,Switch-over time (min),Service age (h),Service time (h),Repair cost,"
        "Annual cost",
        "Generator,1000,30,350,Fitters,30,3,6 weeks,2,20,1%,15,500; never,4,7,9",
        "UPS,50000,8,120,Fitters,,,,,,,,,,,",
    ).project
    part, block = project.components[0], project.blocks[0]
    assert project.crew_pools == (CrewPool("Fitters", (1, 3), {"cost": 30}),)
    assert (part.lead_time, part.spare_use, part.start_failure) == (1008, {"cost": 20}, 0.01)
    assert (part.service_time, part.repair_cost, part.yearly_cost) == (4, 7, 9)
    assert (block.spares, block.service_ages, block.crew_use) == ((0, 2), (500, None), {})
    assert (block.switch, block.strategies) == (Switch(time=0.25), ("standby",))


def test_a_capacity_needs_a_demand(table):
    lines = "Unit,Qty,Capacity (MW),FOR", "Hydro,6,50,0.01"
    project = table(*lines, demand=200).project
    assert (project.components[0].capacity, project.demand) == (50, Demand(((200, 1),), unit="MW"))
    assert (project.blocks[0].k, project.blocks[0].units) == (1, (6, None))
    without = table(*lines)
    assert without.project.components[0].capacity is None
    assert "--demand" in without.warnings[0]
