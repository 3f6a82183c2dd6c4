"""What every model of a block knows and gives. `selection` says which model a block has."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from math import ceil, nan
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.models import decisions
from ninefold.engine.models.assumptions import Assumption
from ninefold.engine.models.decisions import Count, Decision
from ninefold.engine.models.lives import down_odds
from ninefold.engine.models.resource_use import formula_amount
from ninefold.engine.models.unit_states import Units
from ninefold.engine.project.data import (
    MOST_UNITS,
    TOLERANCE,
    Block,
    Choice,
    Component,
    Fixed,
    Life,
    Project,
    Tunable,
)
from ninefold.engine.project.problems import Problem

if TYPE_CHECKING:
    from ninefold.engine.models.options import Request, Source
    from ninefold.engine.models.repair_chain import RepairChain

# A key of the block, and what is the matter with it.
Fault = tuple[str, str]
Curve = Callable[[Floats], Floats]
_Result = TypeVar("_Result")


class Outcome(NamedTuple):
    """`loss` is −ln(value). `frequency` is of outages, per unit of time; NaN if it is unknown."""

    loss: float
    frequency: float = nan


class Events(NamedTuple):
    """On all of a block's units together, per unit of time."""

    repairs: float = 0.0
    services: float = 0.0
    tests: float = 0.0


class GoodUnits(NamedTuple):
    """For each type of unit, the chance that 0, 1, … n are good. The types are independent.

    `stopped` is the loss of what stops the whole block, whatever its units do.
    """

    chances: dict[str, Floats]
    stopped: float = 0.0


@dataclass
class Context:
    """What the models of one project share."""

    project: Project
    control: Control
    catalogue: Mapping[str, Component]
    known: dict[Hashable, Any] = field(default_factory=dict)

    def remembered(self, key: Hashable, compute: Callable[[], _Result]) -> _Result:
        if key not in self.known:
            self.known[key] = compute()
        return self.known[key]


class Model:
    """One block of units. Any choice that a method takes is complete.

    A model can be made for a block with faults, to ask for its decisions and problems. Its
    figures are for a checked block with no `obstacle`.
    """

    def __init__(self, context: Context, block: Block, candidates: list[Component]) -> None:
        self.context, self.project = context, context.project
        self.block, self.candidates = block, candidates
        self.has_capacity = any(each.capacity is not None for each in candidates)

    # What can be chosen

    def decisions(self, name: str, n: int) -> list[Decision]:
        """For n units of the component `name`."""
        block = self.block
        found: list[Decision] = [decisions.units(block.unit_range)]
        if block.may_wait:
            needed = min(self.needed(name), n)
            counts = tuple(dict.fromkeys(n if s == "active" else needed for s in block.strategies))
            is_free = "mixed" in block.strategies
            found.append(decisions.running(needed, n) if is_free else decisions.strategy(counts))
        return found + self.settings(name, n)

    def settings(self, name: str, n: int) -> list[Decision]:
        """The decisions besides how many units there are, and how many of them run."""
        found: list[Decision] = []
        if self.has_crews(name):
            found.append(decisions.crews(self.block.crews))
        if isinstance(life := self.context.catalogue[name].life, Tunable):
            found.append(decisions.tuning(life.range))
        return found

    def has_crews(self, name: str) -> bool:
        """Whether the block has crews of its own for this component."""
        return False

    def needed(self, name: str) -> int:
        """How many units carry the full load, and so run under standby."""
        capacity, demand = self.context.catalogue[name].capacity, self.project.demand
        if not capacity or demand is None or not demand.levels:
            return self.block.k
        highest = self.context.remembered("highest demand", lambda: demand.highest)
        return max(ceil(min(highest / capacity * (1 - TOLERANCE), MOST_UNITS)), 1)

    def most_useful(self, decision: Count, n: int) -> int:
        """The most of a setting that can make a difference to n units."""
        if decision.key != "crews":
            return decision.highest
        can_be_down = n if self.block.fail_while_down else n - self.block.k + 1
        return max(decision.span[0], min(can_be_down, decision.highest))

    # Whether it is sound

    def obstacle(self) -> Fault | None:
        """The setting that leaves some option of the block without an exact model."""
        return None

    def problems(self) -> Iterator[Problem]:
        """Data that is missing, and settings that contradict each other."""
        return iter(())

    def unused(self) -> Iterator[Fault]:
        """The block's keys that have no effect, and why."""
        return iter(())

    def reads(self, component: Component) -> set[str]:
        """Which of `OPTIONAL_KEYS` of one of its components have an effect here."""
        return set()

    def assumptions(self, choice: Choice) -> Iterator[Assumption]:
        return iter(())

    # Its figures

    def outcome(self, choice: Choice) -> Outcome:
        raise NotImplementedError

    def events(self, choice: Choice) -> Events:
        return Events()

    def trips(self, choice: Choice) -> float:
        """Spurious trips per unit of time."""
        return 0.0

    def good_units(self, choice: Choice) -> GoodUnits:
        """For a block with capacities."""
        raise NotImplementedError

    def timed_units(self, choice: Choice) -> Units | str:
        """The rules of the Markov chain that the block follows in time, or why there is none."""
        return "it is not repaired at constant rates"

    def chain(self, choice: Choice) -> "RepairChain | str":
        """The same, if it is a birth–death chain that the block follows by itself."""
        return "it is not repaired at constant rates"

    def mission_losses(self, choice: Choice) -> Curve:
        """Under reliability: −ln R(t)."""
        raise NotImplementedError

    def mission_kind(self, choice: Choice) -> Hashable:
        """Equal for blocks whose `mission_losses` are."""
        return self.block.name

    def sources(self, request: "Request") -> "list[Source] | None":
        """Quick ways to list its options. With None, they are valued one by one."""
        return None

    # What it takes

    def waits(self, choice: Choice) -> bool:
        return choice.active != choice.n

    def amounts(self, choice: Choice) -> Iterator[tuple[str, float]]:
        """Of the resources, item by item. A formula may give infinity."""
        block = self.block
        for name, count in choice.units.items():
            component = self.context.catalogue[name]
            for resource, amount in component.use.items():
                if isinstance(amount, str):
                    p = self.unit_chance(name) if choice.p is None else float(choice.p)
                    yield resource, formula_amount(self.project, component, resource, count, p)
                else:
                    yield resource, count * amount
            if choice.spares:
                for resource, amount in component.spare_use.items():
                    yield resource, choice.spares * amount
        if choice.crews:
            for resource, amount in block.crew_use.items():
                yield resource, choice.crews * amount
        if block.switch and self.waits(choice):
            yield from block.switch.use.items()

    def upkeep(self, choice: Choice) -> dict[str, float]:
        """The parts of the cost a year that come whatever happens."""
        catalogue = self.context.catalogue
        return {
            "units": sum(n * catalogue[name].yearly_cost for name, n in choice.units.items()),
            "crews": (choice.crews or 0) * self.block.crew_yearly_cost,
        }

    @property
    def has_event_costs(self) -> bool:
        return any(c.repair_cost or c.service_cost or c.test_cost for c in self.candidates)

    def event_costs(self, choice: Choice, events: Events) -> dict[str, float]:
        """The other parts of the cost a year."""
        component, year = self.component_of(choice), self.project.year
        return {
            "repairs": events.repairs * year * component.repair_cost,
            "services": events.services * year * component.service_cost,
            "tests": events.tests * year * component.test_cost,
        }

    # Its units

    def component_of(self, choice: Choice) -> Component:
        """The first, where types are mixed."""
        return self.context.catalogue[next(iter(choice.units))]

    def life_of(self, name: str, choice: Choice) -> Life:
        life = self.context.catalogue[name].life if choice.p is None else Fixed(choice.p)
        assert life is not None
        return life

    def odds(self, name: str) -> float:
        """Of one running unit being down."""
        known = self.context.known
        if (odds := known.get(name)) is None:
            odds = known[name] = down_odds(self.project, self.context.catalogue[name])
        return odds

    def unit_chance(self, name: str) -> float:
        """What p stands for in the formulas of a component that is not tunable."""
        life = self.context.catalogue[name].life
        return float(life.p) if isinstance(life, Fixed) else 1 / (1 + self.odds(name))

    def common_cause(self, n: int) -> float:
        """β, which applies only where there is redundancy for it to defeat."""
        return self.block.common_cause if n > self.block.k else 0.0

    def split_odds(self, name: str, odds: float, is_redundant: bool) -> tuple[float, float]:
        """The odds that are left to each running unit, and the loss of the common cause."""
        raise NotImplementedError

    def fault(self, key: str, cause: str) -> Problem:
        return Problem("block", self.block.name, key, cause)


# A component's keys that only some models read.
OPTIONAL_KEYS = {
    "repair_rate": "no block repairs it",
    "start_failure": "no block starts it from waiting",
    "lead_time": "no block keeps spare parts for it",
    "spare_use": "no block keeps spare parts for it",
    "service_time": "no block services it",
    "service_cost": "no block services it",
    "repair_cost": "no block repairs it at a known rate",
    "test_cost": "no block tests it",
    "diagnostic_coverage": "no block tests it",
    "test_coverage": "no block tests it",
    "safe_rate": "no block tests it",
}
