"""Compiles the kernels by running small problems. It prints a line after each stage."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial

from msgspec.structs import replace

from ninefold.engine.analysis.evaluate import evaluate
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.control import Control
from ninefold.engine.core.patience import PATIENCE
from ninefold.engine.optimise.fronts.solve import find_front
from ninefold.engine.optimise.settings import FRONT_SOLVERS, Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import (
    Block,
    Component,
    Exponential,
    Fixed,
    Link,
    Project,
    Resource,
    Weibull,
)
from ninefold.engine.report.compose import compose
from ninefold.engine.simulation.simulate import simulate


def _project(count: int, links: list[Link]) -> Project:
    names = [str(index) for index in range(count)]
    uses = [{"cost": 3.0 + i % 4, "weight": 7.0 - i % 5} for i in range(count)]
    return Project(
        measure="availability",
        mission_time=1,
        resources=(Resource("cost", 14.3 * count), Resource("weight", 14.1 * count)),
        components=tuple(
            Component(name, Weibull(2, 3 + int(name)), 1.0, {**use})
            for name, use in zip(names, uses, strict=True)
        ),
        blocks=tuple(Block(name, (name,), units=(1, 5), crew_use={"cost": 1}) for name in names),
        links=tuple(links),
    )


def _bridge(first: int, source: str, target: str) -> list[Link]:
    a, b, c, d, e = (str(first + index) for index in range(5))
    sides = [(source, a), (source, c), (a, b), (c, d), (b, target), (d, target)]
    return [*sides, (a, e), (c, e), (e, b), (e, d)]


def _stages() -> Iterator[Callable[[], object]]:
    """The commonest work first."""
    names = ["in", *map(str, range(8)), "out"]
    row = _project(8, [(names[i], names[i + 1]) for i in range(9)])
    bridge = _project(5, _bridge(0, "in", "out"))
    mission = replace(row, measure="reliability")
    fixed = tuple(replace(c, life=Fixed(Decimal("0.9"))) for c in row.components)
    waiting = tuple(replace(block, strategies=("mixed",)) for block in row.blocks)
    mixing = (replace(row.blocks[0], components=("0", "1"), mix_types=True), *row.blocks[1:])
    stages = _project(
        17, _bridge(0, "in", "15") + _bridge(5, "15", "16") + _bridge(10, "16", "out")
    )
    brief = {"iterations": 1.0}
    yield partial(solve, row)
    yield partial(evaluate, row)
    yield partial(solve, bridge)
    yield partial(solve, row, Settings("ica-ga", parameters=brief))
    yield partial(solve, replace(mission, blocks=waiting))
    yield partial(solve, replace(mission, blocks=waiting, components=fixed))
    yield partial(solve, replace(mission, blocks=mixing))
    yield partial(evaluate, mission)
    steady = replace(
        row, components=tuple(replace(c, life=Exponential(0.2)) for c in row.components)
    )
    yield lambda: compose(solve(steady).stored_in(steady), "", 2.0, Control(), lambda _: None)
    for project in (row, mission):
        yield partial(_simulate, project)
    traded = replace(bridge, trade_off=("system", "cost"))
    for solver in FRONT_SOLVERS:
        yield partial(
            find_front,
            traded,
            Settings(solver, parameters={} if solver == "exact" else {"evaluations": 700}),
        )
    yield partial(solve, stages)


def _simulate(project: Project) -> None:
    simulate(Study(project, Control()), seconds=0.05)


def warm_up() -> None:
    stages = list(_stages())
    for number, stage in enumerate(stages, 1):
        with PATIENCE.timed():
            stage()
        print(f"{number} of {len(stages)}", flush=True)


if __name__ == "__main__":
    warm_up()
