"""The project as frozen, plain data. Field names are the keys of the `.rbd` file."""

from decimal import Decimal
from math import expm1, log1p
from typing import TYPE_CHECKING, Literal

from msgspec import UNSET, Struct, UnsetType
from msgspec.structs import astuple

from ninefold.engine.core.units import HOURS_IN

IN, OUT = "in", "out"
# A limit or target holds within this share, so that three units of 0.1 fit in 0.3.
TOLERANCE = 1e-9
MOST_UNITS = 100_000
MOST_COPIES = 1_000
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
    # Values as a person wrote them, such as "1.03 y", by key. They are only for show.
    typed: dict[str, str] = {}
    start_failure: float = 0.0
    lead_time: float | None = None
    spare_use: dict[str, float] = {}
    service_time: float | None = None
    yearly_cost: float = 0.0
    repair_cost: float = 0.0
    service_cost: float = 0.0
    test_cost: float = 0.0
    diagnostic_coverage: float = 0.0
    test_coverage: float = 1.0
    safe_rate: float = 0.0
    capacity: float | None = None

    @property
    def has_formulas(self) -> bool:
        return str in map(type, self.use.values())


class Switch(Record, frozen=True):
    mode: Literal["continuous", "on_demand"] = "continuous"
    p: Decimal = Decimal(1)
    use: dict[str, float] = {}
    time: float = 0.0


class Choice(Record, frozen=True):
    """What one block gets. A stored choice may leave things out; see `choices.complete`."""

    units: dict[str, int] = {}
    active: int | None = None
    crews: int | None = None
    p: Decimal | None = None
    spares: int | None = None
    service_age: float | UnsetType | None = UNSET  # None stands for never.
    test_interval: float | None = None
    k: int | None = None
    copies: int | None = None
    design: "dict[str, Choice] | None" = None  # Of each copy of an assembly.

    @property
    def n(self) -> int:
        """Its units, or its copies."""
        return sum(self.units.values()) if self.copies is None else self.copies

    @property
    def serviced_at(self) -> float | None:
        return None if self.service_age is UNSET else self.service_age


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
    assembly: str | None = None
    load_exponent: float = 0.0
    spares: Range | None = None
    backs_up: str | None = None
    pool: str | None = None
    service_ages: tuple[float | None, ...] = ()
    crew_yearly_cost: float = 0.0
    test_intervals: tuple[float, ...] = ()
    staggered: bool = False
    k_choices: tuple[int, ...] = ()
    common_cause_detected: float | None = None

    @property
    def least_k(self) -> int:
        return min(self.k_choices) if self.k_choices else self.k

    @property
    def unit_range(self) -> Range:
        return self.units or (self.least_k, None)

    @property
    def may_be_redundant(self) -> bool:
        """Whether any allowed n exceeds k."""
        highest = self.unit_range[1]
        return highest is None or highest > self.least_k

    @property
    def is_plain_group(self) -> bool:
        """Whether it can only be one copy of an assembly."""
        if self.assembly is None:
            return False
        if self.pin is not None:
            return (self.pin.copies or self.unit_range[0]) == 1
        return self.unit_range[1] == 1

    @property
    def may_wait(self) -> bool:
        """Whether any allowed option has a unit that waits."""
        strategies = self.strategies
        return ("standby" in strategies or "mixed" in strategies) and self.may_be_redundant


class Junction(Record, frozen=True):
    name: str
    k: int = 1
    at: Point | None = None


class Goal(Record, frozen=True):
    maximize: Literal["system", "weakest_block"] | None = None
    minimize: str | None = None
    target: Decimal | None = None
    minimize_total_cost: bool = False


class Diagram(Record, frozen=True):
    """What a project and an assembly have in common. Each declares the fields in its own order."""

    if TYPE_CHECKING:

        @property
        def blocks(self) -> tuple[Block, ...]: ...
        @property
        def junctions(self) -> tuple[Junction, ...]: ...
        @property
        def links(self) -> tuple[Link, ...]: ...

    @property
    def physical_blocks(self) -> list[Block]:
        """The blocks that hold units, that is, all but the mirrors."""
        return [block for block in self.blocks if block.same_as is None]

    @property
    def nodes(self) -> tuple[Block | Junction, ...]:
        return self.blocks + self.junctions

    def originals(self) -> dict[str, str]:
        """The physical block behind each block. One that mirrors in a circle is left out."""
        mirrored = {block.name: block.same_as for block in self.blocks}
        found = {name: name for name, other in mirrored.items() if other is None}
        for name in [name for name in mirrored if name not in found]:
            trail: dict[str, None] = {}
            step: str | None = name
            while step is not None and step not in found and step not in trail:
                trail[step] = None
                step = mirrored.get(step)
            if step in found:
                found.update(dict.fromkeys(trail, found[step]))
        return found


class Assembly(Diagram, frozen=True):
    """A diagram that blocks hold copies of. Its nodes have names of their own."""

    name: str
    blocks: tuple[Block, ...] = ()
    junctions: tuple[Junction, ...] = ()
    links: tuple[Link, ...] = ()
    terminals: dict[Literal["in", "out"], Point] = {}
    notes: str = ""


class CrewPool(Record, frozen=True):
    name: str
    crews: Range = (1, None)
    use: dict[str, float] = {}
    yearly_cost: float = 0.0


class Economics(Record, frozen=True):
    resource: str
    years: int
    discount: float = 0.0
    downtime_cost: float = 0.0

    @property
    def annuity(self) -> float:
        """The present value of 1 a year, paid at the end of each year."""
        if self.discount == 0:
            return self.years
        return -expm1(-self.years * log1p(self.discount)) / self.discount


class Demand(Record, frozen=True):
    """Each level is a demand and its weight."""

    levels: tuple[tuple[float, float], ...]
    value: Literal["met", "served"] = "met"
    unit: str = ""

    @property
    def highest(self) -> float:
        return max(demand for demand, _ in self.levels)


Design = dict[str, Choice]


class Baseline(Record, frozen=True):
    """A design kept for comparison, with its figures and a digest of its diagram at the time."""

    name: str
    design: Design
    pool_crews: dict[str, int] = {}
    complement: float | None = None
    use: dict[str, float] = {}
    diagram: str | None = None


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


class Project(Diagram, frozen=True, kw_only=True):
    name: str = ""
    author: str = ""
    checked_by: str = ""
    revision: str = ""
    notes: str = ""
    measure: Literal["availability", "reliability", "pfd"]
    mission_time: float | None = None
    repair_during_mission: bool = False
    time_unit: Literal["s", "min", "h", "d", "y"] = "h"
    goal: Goal = Goal(maximize="system")
    trade_off: tuple[str, ...] | None = None
    most_trips_a_year: float | None = None
    economics: Economics | None = None
    demand: Demand | None = None
    resources: tuple[Resource, ...] = ()
    components: tuple[Component, ...] = ()
    crew_pools: tuple[CrewPool, ...] = ()
    assemblies: tuple[Assembly, ...] = ()
    blocks: tuple[Block, ...] = ()
    junctions: tuple[Junction, ...] = ()
    links: tuple[Link, ...] = ()
    terminals: dict[Literal["in", "out"], Point] = {}
    design: Design | None = None
    pool_crews: dict[str, int] = {}
    run: Run | None = None
    baselines: tuple[Baseline, ...] = ()

    @property
    def is_tunable(self) -> bool:
        """Whether the solver has any p to pick."""
        names = {c.name for c in self.components if isinstance(c.life, Tunable)}
        return bool(names) and any(
            block.pin is None and names & {*block.components}
            for diagram in self.diagrams
            for block in diagram.blocks
        )

    @property
    def diagrams(self) -> "tuple[Project | Assembly, ...]":
        return (self, *self.assemblies)

    @property
    def is_mission(self) -> bool:
        """Whether the value is the chance of getting through the mission, not a share of time."""
        return self.measure == "reliability"

    @property
    def year(self) -> float:
        """In the project's unit of time."""
        return HOURS_IN["y"] / HOURS_IN[self.time_unit]

    def catalogue(self) -> dict[str, Component]:
        return {component.name: component for component in self.components}


def _defaults_from(item: Component | Block, key: str) -> tuple[int, tuple[object, ...]]:
    first = item.__struct_fields__.index(key)
    return first, astuple(item)[first:]


_LATER_KEYS = {
    Component: _defaults_from(Component(""), "start_failure"),
    Block: _defaults_from(Block(""), "assembly"),
}


def has_later_keys(item: Component | Block) -> bool:
    """Whether it has any model's key of format 2. Most items have none, and skip their checks."""
    first, defaults = _LATER_KEYS[type(item)]
    return astuple(item)[first:] != defaults
