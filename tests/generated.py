"""Seeded projects of any size, for tests and benchmarks."""

from decimal import Decimal
from itertools import pairwise
from random import Random

from msgspec.structs import replace

from ninefold.engine.project.data import (
    Block,
    Component,
    Exponential,
    Fixed,
    Junction,
    Project,
    Resource,
    Switch,
)


def series(names, first="in", last="out"):
    return list(pairwise([first, *names, last]))


def plant(count, seed=0, resources=3, room=2.2):
    """Repairable blocks in series, with three candidates each and limits `room` times the least."""
    random = Random(seed)
    names = ["cost", "weight", "volume", *(f"use {i}" for i in range(4, resources + 1))][:resources]
    components, blocks, least = [], [], dict.fromkeys(names, 0.0)
    for index in range(1, count + 1):
        repair_rate, k = round(random.uniform(0.02, 0.2), 3), random.choice([1, 1, 2, 3])
        rate = repair_rate * 10 ** random.uniform(-2.8, -1.2)
        typical = {name: random.uniform(2, 60) for name in names}
        own = [
            Component(
                f"Block {index} {kind}",
                Exponential(float(f"{rate * random.uniform(0.5, 1.5):.3g}")),
                repair_rate,
                {name: round(typical[name] * random.uniform(0.75, 1.25), 2) for name in names},
            )
            for kind in "ABC"
        ]
        crew_use = {"cost": round(random.uniform(1, 8), 1)}
        candidates = tuple(component.name for component in own)
        blocks.append(Block(f"Block {index}", candidates, k, (k, k + 5), crew_use=crew_use))
        components += own
        for name in names:
            least[name] += k * min(component.use[name] for component in own)
    return Project(
        name=f"Plant of {count} blocks",
        measure="availability",
        resources=tuple(Resource(name, round(room * least[name])) for name in names),
        components=tuple(components),
        blocks=tuple(blocks),
        links=tuple(series([block.name for block in blocks])),
    )


def staged(stages, seed=0, resources=3, room=1.8):
    """Stages in series. Each is a block, a `pair` in parallel, a `bridge`, or two trains of n."""
    sizes = [{"block": 1, "pair": 2, "bridge": 5}.get(stage) or 2 * stage for stage in stages]
    project = plant(sum(sizes), seed, resources, room)
    names = iter(block.name for block in project.blocks)
    points = ["in", *(f"J{i}" for i in range(1, len(stages))), "out"]
    links = []
    for stage, size, (first, last) in zip(stages, sizes, pairwise(points), strict=True):
        own = [next(names) for _ in range(size)]
        half = max(size // 2, 1)
        links += series(own[:half], first, last)
        if size > 1:
            links += series(own[half : 2 * half], first, last)
        if stage == "bridge":
            links += [(own[0], own[4]), (own[2], own[4]), (own[4], own[1]), (own[4], own[3])]
    return replace(project, links=tuple(links), junctions=tuple(map(Junction, points[1:-1])))


def trains(lengths, in_series=0, seed=0, room=2.2):
    """Trains side by side, after some blocks in series."""
    project = plant(sum(lengths) + in_series, seed, room=room)
    names = iter(block.name for block in project.blocks)
    links = series([next(names) for _ in range(in_series)], last="J")
    for length in lengths:
        links += series([next(names) for _ in range(length)], first="J")
    return replace(project, links=tuple(links), junctions=(Junction("J"),))


def grid_links(names, side):
    """Each cell feeds the one to its right and the one below."""
    links = [("in", names[0]), (names[-1], "out")]
    links += [(names[i], names[i + 1]) for i in range(side * side) if (i + 1) % side]
    return tuple(links + [(names[i], names[i + side]) for i in range(side * side - side)])


def mesh(side, seed=0, room=2.2):
    """A grid with choices in every block."""
    project = plant(side * side, seed, room=room)
    return replace(project, links=grid_links([block.name for block in project.blocks], side))


def grid(side):
    names = [f"Cell {index}" for index in range(side * side)]
    return Project(
        measure="reliability",
        mission_time=1,
        components=tuple(Component(name, Fixed(Decimal("0.9"))) for name in names),
        blocks=tuple(Block(name, (name,), units=(1, 1)) for name in names),
        links=grid_links(names, side),
    )


def with_limits_times(project, factor):
    resources = tuple(replace(r, limit=r.limit * factor) for r in project.resources)
    return replace(project, resources=resources)


def trade_off(count, most_units, seed=0):
    """Subsystems of four types, active or in standby: the weakest against cost and volume."""
    random, components, blocks = Random(seed), [], []
    for index in range(1, count + 1):
        names = tuple(f"Subsystem {index} {kind}" for kind in "ABCD")
        for name in names:
            use = {
                "cost": random.randint(1, 10),
                "weight": random.randint(20, 50),
                "volume": random.randint(50, 150),
            }
            components.append(
                Component(name, Exponential(random.randint(1, 999) / 1000), None, use)
            )
        options = {
            "strategies": ("active", "standby"),
            "switch": Switch("on_demand", Decimal("0.95")),
        }
        blocks.append(Block(f"Subsystem {index}", names, units=(1, most_units), **options))
    return Project(
        measure="reliability",
        mission_time=1,
        trade_off=("weakest_block", "cost", "volume"),
        resources=(Resource("cost"), Resource("volume"), Resource("weight", 100 * count)),
        components=tuple(components),
        blocks=tuple(blocks),
        links=tuple(series([block.name for block in blocks])),
    )
