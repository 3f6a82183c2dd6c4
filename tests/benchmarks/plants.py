"""Real plants: the models of format 2, long trains, and meshes with choices."""

from collections import defaultdict
from decimal import Decimal
from functools import partial
from random import Random
from statistics import median

from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Block, Component, Demand, Fixed, Project
from ninefold.engine.project.file import load
from tests import generated
from tests.benchmarks.timing import peak_megabytes, row, seconds, table, timed
from tests.cases import DATA
from tests.simulated import PLANTS

value_of = partial(evaluate, with_mean_times=False)


def _generating_units(count):
    random = Random(0)
    parts = [
        Component(f"Unit {i}", Fixed(Decimal("0.95")), capacity=random.randint(12, 400))
        for i in range(count)
    ]
    whole = sum(part.capacity for part in parts)
    return Project(
        measure="availability",
        demand=Demand(tuple((whole * random.uniform(0.4, 0.88), 1) for _ in range(8760))),
        components=tuple(parts),
        blocks=tuple(Block(part.name, (part.name,), units=(1, 1)) for part in parts),
        links=tuple(link for part in parts for link in generated.series([part.name])),
    )


def models():
    groups = defaultdict(list)
    for name, known in PLANTS.items():
        project, is_solved = load(DATA / f"plants/{name}.rbd"), known["command"] == "solve"
        time, result = timed(partial(solve if is_solved else value_of, project), budget=0.5)
        assert not is_solved or result.status == "optimal", name
        is_apart = known["group"] == "long-pools" or name in ("generating-system", "warm-weibull")
        groups[name if is_apart else known["group"]].append((time, name))
    time, _ = timed(partial(value_of, _generating_units(100)))
    groups["100 generating units, 8,760 loads"].append((time, ""))
    table("Problems", "Median", "Slowest")
    for group, times in groups.items():
        longest, name = max(times)
        if len(times) == 1:
            row(group, seconds(longest), "")
        else:
            middle = seconds(median(time for time, _ in times))
            row(f"{group}, {len(times)} plants", middle, f"{seconds(longest)} ({name})")
    print(f"\nPeak memory over all of them: {peak_megabytes():.0f} MB")


def shapes():
    table("Shape", "Time", "Result")
    for name, project in {
        "2 trains of 50": generated.trains((50, 50)),
        "3 trains of 33": generated.trains((33, 33, 33)),
        "4 trains of 25": generated.trains((25,) * 4),
        "2 trains of 40, and 20 in series": generated.trains((40, 40), 20),
        "10 trains of 3": generated.trains((3,) * 10),
        "4 × 4 mesh": generated.mesh(4),
        "6 × 6 mesh": generated.mesh(6),
        "7 × 7 mesh": generated.mesh(7),
    }.items():
        solve(project, Settings(time_limit=1))
        result = solve(project, Settings(time_limit=10))
        proof = "proven" if result.status == "optimal" else f"gap {result.gap:.1e}"
        row(name, seconds(result.seconds), proof)
