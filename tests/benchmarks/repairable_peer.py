"""The models of format 2 beside RePyability's, where their assumptions are the same."""

from functools import partial

from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import (
    Block,
    Component,
    CrewPool,
    Demand,
    Economics,
    Exponential,
    Goal,
    Project,
    Resource,
)
from tests.benchmarks.plants import value_of
from tests.benchmarks.timing import row, seconds, table, timed
from tests.generated import series

REPAIR, YEAR = 1 / 8, 8760
RATES = {f"Unit {i}": 1e-4 * (i + 1) for i in range(6)}
SIZES = {name: 20 + 7 * i for i, name in enumerate(RATES)}
IN_SERIES = tuple(series([*RATES]))
IN_PARALLEL = tuple(link for name in RATES for link in series([name]))
TWO_TRAINS = (*series([*RATES][:3]), *series([*RATES][3:]))


def _ours(links, block, part=lambda _: {}, scale=1.0, **keys):
    return Project(
        measure="availability",
        components=tuple(
            Component(name, Exponential(scale * rate), REPAIR, **part(name))
            for name, rate in RATES.items()
        ),
        blocks=tuple(Block(name, (name,), **{"units": (1, 1)} | block) for name in RATES),
        links=links,
        **keys,
    )


def _theirs(links, part=lambda _: {}, scale=1.0, **keys):
    """The call builds the diagram."""
    from repyability import RepairableRBD
    from surpyval import Exponential as Time

    parts = {
        name: {
            "reliability": Time.from_params([scale * rate]),
            "repairability": Time.from_params([REPAIR]),
            **part(name),
        }
        for name, rate in RATES.items()
    }
    return partial(RepairableRBD, list(links), parts, **keys)


def _complement(project):
    return value_of(project).figures.system.complement


def _pairs():
    ours = _ours(TWO_TRAINS, {"pool": "Fitters"}, crew_pools=(CrewPool("Fitters", (2, 2)),))
    build = _theirs(TWO_TRAINS, repair_crews=2)
    yield "Two shared crews", partial(_complement, ours), lambda: build().mean_unavailability()

    block = {"units": (2, 2), "crews": (2, 2), "strategies": ("standby",), "dormant": 0.2}
    ours = _ours(IN_SERIES, block)
    build = _theirs(IN_SERIES, lambda _: {"standby": {"units": 2, "dormancy_factor": 0.2}})
    yield "Warm standby", partial(_complement, ours), lambda: build().mean_unavailability()

    ours = _ours(IN_PARALLEL, {}, lambda n: {"capacity": SIZES[n]}, demand=Demand(((160, 1),)))
    build = _theirs(IN_PARALLEL, capacity=SIZES)
    yield (
        "Capacity",
        partial(_complement, ours),
        lambda: 1 - build().capacity_distribution().meets(160),
    )

    ours = _ours(TWO_TRAINS, {"test_intervals": (YEAR,)}, scale=1e-3, mission_time=YEAR)
    build = _theirs(TWO_TRAINS, lambda _: {"inspection": {"interval": YEAR}}, scale=1e-3)
    yield "Proof tests", partial(_complement, ours), lambda: build().mean_unavailability()

    ours = _ours(
        IN_SERIES,
        {"units": (1, 4), "crews": (1, 4)},
        lambda name: {"use": {"cost": SIZES[name]}},
        resources=(Resource("cost"),),
        economics=Economics("cost", 10, downtime_cost=5),
        goal=Goal(minimize_total_cost=True),
    )
    build = _theirs(IN_SERIES, lambda n: {"acquisition_cost": SIZES[n]}, downtime_cost_rate=5)
    yield (
        "Least total cost",
        lambda: solve(ours).figures.costs.total,
        lambda: build().allocate_redundancy(10 * YEAR, max_units=4).total_cost,
    )


def beside_repyability():
    table("Model", "Ninefold", "RePyability", "Ratio", "The figures differ by")
    for name, ours, theirs in _pairs():
        (time, figure), (other, theirs) = timed(ours), timed(theirs)
        apart = abs(figure / float(theirs) - 1)
        row(name, seconds(time), seconds(other), f"{other / time:.1f}×", f"{apart:.0e}")
