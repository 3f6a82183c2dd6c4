"""The project as frozen, plain data. Field names are the keys of the `.rbd` file."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

FORMAT = 1
IN, OUT = "in", "out"
HOURS_IN = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "d": 24.0, "y": 8760.0}
# A limit or target holds within this share, so that three units of 0.1 fit in 0.3.
TOLERANCE = 1e-9
# A smaller complement counts as 0.
LEAST_COMPLEMENT = 1e-300
MOST_UNITS = 100_000
LARGEST_AMOUNT = 1e100

Point = tuple[float, float]
Range = tuple[int, int | None]
Link = tuple[str, str]
Strategy = Literal["active", "standby", "mixed"]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Record(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    pass


class Exponential(Record, frozen=True, tag_field="model", tag="exponential"):
    rate: float


class Weibull(Record, frozen=True, tag_field="model", tag="weibull"):
    shape: float
    scale: float


class Gamma(Record, frozen=True, tag_field="model", tag="gamma"):
    shape: float
    scale: float


class Lognormal(Record, frozen=True, tag_field="model", tag="lognormal"):
    mu: float
    sigma: float


class Fixed(Record, frozen=True, tag_field="model", tag="fixed"):
    p: Decimal  # Decimal, so that 1 - p is exact however many nines were typed.


class Tunable(Record, frozen=True, tag_field="model", tag="tunable"):
    range: tuple[Decimal, Decimal]


Life = Exponential | Weibull | Gamma | Lognormal | Fixed | Tunable


class Resource(Record, frozen=True):
    name: str
    limit: float | None = None
    unit: str = ""


class Component(Record, frozen=True):
    """A type of part. `life` is None until it has been entered."""

    name: str
    life: Life | None = None
    repair_rate: float | None = None
    use: dict[str, float | str] = {}
    notes: str = ""

    @property
    def has_formulas(self) -> bool:
        return str in map(type, self.use.values())


class Switch(Record, frozen=True):
    mode: Literal["continuous", "on_demand"] = "continuous"
    p: Decimal = Decimal(1)
    use: dict[str, float] = {}


class Choice(Record, frozen=True):
    """What one block gets. A stored choice may leave things out; see `design.complete`."""

    units: dict[str, int] = {}
    active: int | None = None
    crews: int | None = None
    p: Decimal | None = None

    @property
    def n(self) -> int:
        return sum(self.units.values())


class Block(Record, frozen=True):
    name: str
    components: tuple[str, ...] = ()
    k: int = 1
    units: Range | None = None
    crews: Range = (1, None)
    crew_use: dict[str, float] = {}
    strategies: tuple[Strategy, ...] = ("active",)
    switch: Switch | None = None
    dormant: float = 0.0
    fail_while_down: bool = False
    common_cause: float = 0.0
    mix_types: bool = False
    same_as: str | None = None
    pin: Choice | None = None
    notes: str = ""
    at: Point | None = None

    @property
    def unit_range(self) -> Range:
        return self.units or (self.k, None)

    @property
    def has_spares(self) -> bool:
        """Whether any allowed n exceeds k."""
        highest = self.unit_range[1]
        return highest is None or highest > self.k

    @property
    def may_wait(self) -> bool:
        """Whether any allowed option has a unit that waits."""
        return self.has_spares and any(strategy != "active" for strategy in self.strategies)


class Junction(Record, frozen=True):
    name: str
    k: int = 1
    at: Point | None = None


class Goal(Record, frozen=True):
    maximize: Literal["system", "weakest_block"] | None = None
    minimize: str | None = None
    target: Decimal | None = None


Design = dict[str, Choice]


class Progress(Record, frozen=True, array_like=True):
    """A point of the convergence plot: complements, or uses where a resource is minimised."""

    seconds: float
    best: float | None
    mean: float | None
    bound: float | None


class Run(Record, frozen=True):
    """How the stored design was found."""

    solver: str | None = None
    parameters: dict[str, bool | int | float] = {}
    seed: int | None = None
    version: str | None = None
    status: Status | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    convergence: tuple[Progress, ...] = ()
    digest: str | None = None


class Project(Record, frozen=True, kw_only=True):
    format: int
    name: str = ""
    author: str = ""
    notes: str = ""
    measure: Literal["availability", "reliability"]
    mission_time: float | None = None
    time_unit: Literal["s", "min", "h", "d", "y"] = "h"
    goal: Goal = Goal(maximize="system")
    trade_off: tuple[str, ...] | None = None
    resources: tuple[Resource, ...] = ()
    components: tuple[Component, ...] = ()
    blocks: tuple[Block, ...] = ()
    junctions: tuple[Junction, ...] = ()
    links: tuple[Link, ...] = ()
    terminals: dict[Literal["in", "out"], Point] = {}
    design: Design | None = None
    run: Run | None = None

    @property
    def physical_blocks(self) -> list[Block]:
        """The blocks that hold units, that is, all but the mirrors."""
        return [block for block in self.blocks if block.same_as is None]

    @property
    def nodes(self) -> tuple[Block | Junction, ...]:
        return self.blocks + self.junctions

    @property
    def is_tunable(self) -> bool:
        """Whether the solver has any p to pick."""
        names = {c.name for c in self.components if isinstance(c.life, Tunable)}
        return bool(names) and any(b.pin is None and names & {*b.components} for b in self.blocks)

    def catalogue(self) -> dict[str, Component]:
        return {component.name: component for component in self.components}

    def originals(self) -> dict[str, str]:
        """The physical block behind each block. One that mirrors in a circle is left out."""
        mirrored = {block.name: block.same_as for block in self.blocks}
        found = {name: name for name, other in mirrored.items() if other is None}
        for name in mirrored:
            trail: dict[str, None] = {}
            step: str | None = name
            while step is not None and step not in found and step not in trail:
                trail[step] = None
                step = mirrored.get(step)
            if step in found:
                found.update(dict.fromkeys(trail, found[step]))
        return found

    def has_crews(self, component: Component) -> bool:
        return self.measure == "availability" and not isinstance(component.life, Fixed | Tunable)
