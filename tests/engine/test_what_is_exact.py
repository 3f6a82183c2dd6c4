"""The manual's table of what is exact, simulated or refused."""

import re
from decimal import Decimal

import pytest
from msgspec.structs import replace

import ninefold as nf
from ninefold.engine.core.folders import MANUAL
from ninefold.engine.project.data import (
    Block,
    Choice,
    Component,
    CrewPool,
    Demand,
    Economics,
    Exponential,
    Project,
    Resource,
    Switch,
    Weibull,
)
from tests.generated import series

ROWS = re.findall(
    r"^\| (Availability|Reliability) \| (.+) \| (exact|simulated|refused) \|$",
    (MANUAL / "models.md").read_text(encoding="utf-8"),
    re.MULTILINE,
)
WEARS, STANDBY, POOL = {"life": Weibull(2, 90)}, {"strategies": ("standby",)}, {"pool": "Fitters"}
SPARES, SIZED = {"spares": (1, 1), "lead_time": 9}, {"capacity": 5}
SERVICES, TESTS = {"service_ages": (50,), "service_time": 2, **WEARS}, {"test_intervals": (20,)}
BETA, STARTS = {"common_cause": 0.1}, {"start_failure": 0.1, **STANDBY}
SLOW, LOAD = {"switch": Switch(time=1), **STANDBY}, {"load_exponent": 1}
BRIDGE = (*series("ab"), *series("cd"), ("a", "e"), ("e", "d"), ("c", "e"), ("e", "b"))


def plant(*settings, links=None, **keys):
    """A block of three units for each of the settings, side by side."""
    components, blocks = [], []
    for name, given in zip("abcde", settings, strict=False):
        own = {key: x for key, x in given.items() if key in Component.__struct_fields__}
        rest = {key: x for key, x in given.items() if key not in own}
        components.append(replace(Component(name, Exponential(0.01), 0.1), **own))
        blocks.append(replace(Block(name, (name,), units=(3, 3)), **rest))
    return Project(
        measure="availability",
        mission_time=100,
        resources=(Resource("cost"),),
        components=tuple(components),
        crew_pools=(CrewPool("Fitters", (1, 1)),),
        demand=Demand(((8, 1),)) if components[0].capacity else None,
        blocks=tuple(blocks),
        links=links or tuple(link for block in blocks for link in series(block.name)),
        design={block.name: block.pin or Choice() for block in blocks},
        **keys,
    )


def backup(own, duty=None):
    return plant(duty or {}, own | {"backs_up": "a"})


MIXED_TYPES = {"components": ("a", "b"), "mix_types": True, "pin": Choice({"a": 2, "b": 1})}
PLANTS = {
    "Standby with failed starts, switch-over time, load and spares": [
        plant(STARTS | SLOW | LOAD | SPARES)
    ],
    "A backup with exponential lives": [backup(STARTS)],
    "A pool with standby, load and β": [plant(POOL | STANDBY | LOAD | BETA, POOL)],
    "A pool with services of units that wear": [plant(POOL | SERVICES, POOL)],
    "Capacities in a pool": [plant(POOL | SIZED, POOL | SIZED)],
    "Proof tests with β": [plant(TESTS | BETA)],
    "Cold standby of units that wear, with k = 1": [plant(WEARS | STANDBY)],
    "A cold backup of units that wear": [backup(WEARS, WEARS)],
    "The `mixed` strategy": [plant({"strategies": ("mixed",), "pin": Choice({"a": 3}, active=2)})],
    "An imperfect switch": [plant(STANDBY | {"switch": Switch("on_demand", Decimal("0.9"))})],
    "Standby of units that wear": [plant(WEARS | STANDBY)],
    "Spares, failed starts or a switch-over time in a pool": [
        plant(POOL | each) for each in (SPARES, STARTS, SLOW)
    ],
    "Services with waiting units or β": [plant(SERVICES | each) for each in (STANDBY, BETA)],
    "A backup in a pool, or of a block with β": [backup(POOL), backup({}, BETA)],
    "Mixed types with crews": [plant(MIXED_TYPES, {})],
    "Capacities in a bridge": [plant(*[SIZED] * 5, links=BRIDGE)],
    "Units that wear and wait, with k > 1, `dormant` or β": [
        plant(WEARS | STANDBY | each) for each in ({"k": 2}, {"dormant": 0.5}, BETA)
    ],
    "A backup that is not cold": [backup({"dormant": 0.5})],
    "Proof tests with a pool, standby or a capacity": [
        plant(TESTS | each) for each in (POOL, STANDBY, SIZED)
    ],
    "A backup of a backup": [plant({}, {"backs_up": "a"}, {"backs_up": "b"})],
    "A pool or a total cost": [plant(POOL), plant({}, economics=Economics("cost", 10))],
}


def test_each_row_has_its_plants():
    assert [combination for _, combination, _ in ROWS] == list(PLANTS)


def outcome(project):
    try:
        status = nf.evaluate(project).status
    except nf.ProjectError:
        return "refused"
    if status == "simulated":
        with pytest.raises(nf.ProjectError):
            nf.solve(project)
        return status
    assert nf.solve(project).status == "optimal"
    return "exact"


@pytest.mark.parametrize(("measure", "combination", "said"), ROWS)
def test_a_combination_is_what_the_manual_says(measure, combination, said):
    for project in PLANTS[combination]:
        assert outcome(replace(project, measure=measure.lower())) == said
