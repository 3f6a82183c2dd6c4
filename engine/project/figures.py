"""The figures of one design. Every view shows these, and none computes its own."""

from dataclasses import dataclass, field
from math import fsum

from ninefold.engine.core.chance import Chance
from ninefold.engine.project.data import Design

COST_PARTS = ("purchase", "downtime", "units", "repairs", "services", "tests", "crews")


@dataclass(frozen=True)
class Costs:
    """The present value of each of the `COST_PARTS`."""

    parts: dict[str, float]

    @property
    def total(self) -> float:
        return fsum(self.parts.values())


@dataclass(frozen=True)
class Figures:
    """`goal` is the weakest block's chance where that is the goal, and else the system's.

    `blocks` is by path, with the blocks of assemblies too. A backup's chance is that of its
    working when it is needed. What the project has no inputs for is None.
    """

    design: Design
    goal: Chance
    system: Chance
    blocks: dict[str, Chance]
    use: dict[str, float]
    pool_crews: dict[str, int] = field(default_factory=dict)
    costs: Costs | None = None
    trips_a_year: float | None = None
    trips_are_bound: bool = False  # A vote among blocks or copies may stop some.
    met: Chance | None = None
    served: Chance | None = None
    # Of the goal's complement, with 95 %. Only simulated figures have one.
    interval: tuple[float, float] | None = None
    # Those that apply, and can make a plant look many times better than it is.
    assumptions: tuple[str, ...] = field(default=(), compare=False)
