"""The value and the use of blocks for given choices."""

from collections.abc import Iterable, Iterator, Sequence
from math import exp, expm1, fsum, inf, log1p, nan
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.control import Control
from ninefold.engine.models import birth_death
from ninefold.engine.models.lives import down_odds, has_memory, odds_against
from ninefold.engine.models.mixing import mixed_loss
from ninefold.engine.models.renewal import NotConverged, cold_losses
from ninefold.engine.models.resource_use import formula_amount
from ninefold.engine.models.standby import standby_losses, switching_of
from ninefold.engine.project.data import (
    LARGEST_AMOUNT,
    Block,
    Choice,
    Design,
    Exponential,
    Fixed,
    Project,
)
from ninefold.engine.project.problems import ProjectError, refusal

MOST_STANDBY_STATES = 250_000
MOST_SPARES, MOST_COLD_SPARES = 5_000, 300


class BlockValues(NamedTuple):
    """`losses` are −ln(value). `frequencies` are failures per unit of time, or NaN if unknown."""

    losses: Floats
    frequencies: Floats


class BlockModels:
    """The blocks of a checked project, ready to be valued."""

    def __init__(self, project: Project, control: Control) -> None:
        self.project, self.control = project, control
        self.blocks = project.physical_blocks
        self.catalogue = project.catalogue()
        used = {name for block in self.blocks for name in block.components}
        self.odds = {name: down_odds(project, self.catalogue[name]) for name in used}
        self._cold: dict[object, Floats] = {}

    def values(self, choices: Sequence[tuple[Block, Choice]]) -> BlockValues:
        """Each choice must be complete."""
        rows, repair_rates, special, shocks = [], [], {}, {}
        for index, (block, choice) in enumerate(choices):
            name, n = next(iter(choice.units)), choice.n
            odds = self.odds[name] if choice.p is None else odds_against(choice.p)
            if block.common_cause and n > block.k:
                odds, shocks[index] = self.split_common_cause(block, name, odds)
            if choice.crews is not None:
                idle = 1.0 if choice.active == n else block.dormant
                rows.append((odds, block.k, idle, block.fail_while_down, n, choice.crews))
                repair_rates.append(self.catalogue[name].repair_rate or nan)
                continue
            rows.append((odds, block.k, 1.0, True, n, n))
            repair_rates.append(nan)
            if len(choice.units) > 1:
                own = np.array([self.odds[name] for name in choice.units])
                special[index] = mixed_loss(block.k, own, np.array([*choice.units.values()]))
            elif choice.active is not None and choice.active < n:
                state = choice.active - block.k, n - choice.active
                special[index] = self.waiting_losses(block, name, odds, *state)[state]
        losses, repairs = birth_death.losses_and_repairs(np.array(rows, np.float64))
        for index, loss in special.items():
            losses[index] = loss
        for index, loss in shocks.items():
            # Two parts in series: the block comes back up when one does while the other is up.
            repairs[index] = repairs[index] * exp(-loss) - expm1(-loss) * exp(-losses[index])
            losses[index] = min(losses[index] + loss, DEAD)
        return BlockValues(losses, repairs * np.array(repair_rates))

    def values_of(self, choices: Iterable[Choice]) -> BlockValues:
        """For one choice per block, in the project's order."""
        return self.values(list(zip(self.blocks, choices, strict=True)))

    def split_common_cause(self, block: Block, name: str, odds: float) -> tuple[float, float]:
        """Where n > k: the odds left to a unit, and the loss of the common cause in series."""
        beta = block.common_cause
        if not beta:
            return odds, 0.0
        if (hazard := self.hazard(name, odds)) == inf:
            return odds, DEAD
        if self.project.measure == "availability":
            return odds * (1 - beta), log1p(beta * odds)
        return (expm1(own) if (own := (1 - beta) * hazard) < 700 else inf), beta * hazard

    def hazard(self, name: str, odds: float, share: float = 1.0) -> float:
        """Over the mission. Where the odds have overflowed, `share` of the component's own."""
        life = self.catalogue[name].life
        if odds == inf and isinstance(life, Exponential) and self.project.measure == "reliability":
            return share * life.rate * (self.project.mission_time or 0.0)
        return log1p(odds)

    def waiting_losses(
        self, block: Block, name: str, odds: float, extra: int, spares: int
    ) -> Floats:
        """Under reliability: the loss with k + i units running and j waiting, at [i, j].

        It covers at least i ≤ `extra` and j ≤ `spares`, and leaves out the common cause.
        """
        life, switch = self.catalogue[name].life, switching_of(block.switch)
        assert life is not None
        require_tractable(block, extra, spares, has_memory(life))
        if not has_memory(life):
            hazard, flag = self.hazard(name, odds, 1 - block.common_cause), self.control.flag
            losses = standby_losses(hazard, block.k, block.dormant, switch, extra, spares, flag)
            self.control.check()
            return losses
        known = self._cold.get((life, switch))
        if known is None or known.shape[0] <= extra or known.shape[1] <= spares:
            time = self.project.mission_time or 0.0
            try:
                known = cold_losses(life, switch, time, extra, spares, self.control)
            except NotConverged:
                cause = (
                    f'the life of "{name}" is too narrow or too wide to integrate to six digits '
                    f"with {spares} spares: lower the highest n, or keep the units active"
                )
                raise refusal("block", block.name, "strategies", cause) from None
            self._cold[life, switch] = known
        return known

    def unit_chance(self, name: str) -> float:
        """What p stands for in the formulas of a component that is not tunable."""
        life = self.catalogue[name].life
        return float(life.p) if isinstance(life, Fixed) else 1 / (1 + self.odds[name])

    def amounts(self, block: Block, choice: Choice) -> Iterator[tuple[str, float]]:
        """What a complete choice takes, item by item. A formula may give infinity."""
        for name, count in choice.units.items():
            component = self.catalogue[name]
            for resource, amount in component.use.items():
                if isinstance(amount, str):
                    p = self.unit_chance(name) if choice.p is None else float(choice.p)
                    yield resource, formula_amount(self.project, component, resource, count, p)
                else:
                    yield resource, count * amount
        if choice.crews:
            for resource, amount in block.crew_use.items():
                yield resource, choice.crews * amount
        if block.switch and choice.active != choice.n:
            yield from block.switch.use.items()

    def use_of(self, design: Design) -> dict[str, float]:
        """The total of each resource that a complete design, or a part of one, takes."""
        amounts: dict[str, list[float]] = {r.name: [] for r in self.project.resources}
        for block in self.blocks:
            if block.name in design:
                for resource, amount in self.amounts(block, design[block.name]):
                    if amount == inf:
                        choice = design[block.name]
                        raise too_much(" + ".join(choice.units), resource, choice.n)
                    amounts[resource].append(amount)
        return {resource: fsum(parts) for resource, parts in amounts.items()}


def too_much(component: str, resource: str, n: int) -> ProjectError:
    cause = f"the formula is infinite, or above {LARGEST_AMOUNT:g}, at n = {n}"
    return refusal("component", component, f"use of {resource}", cause)


def require_tractable(block: Block, extra: int, spares: int, by_quadrature: bool) -> None:
    most = MOST_COLD_SPARES if by_quadrature else MOST_SPARES
    if spares > most or (extra + 1) * (spares + 1) > MOST_STANDBY_STATES:
        limit = f"{most:,} waiting units" if spares > most else f"{MOST_STANDBY_STATES:,} states"
        cause = f"passes the limit of {limit} for standby: lower the highest n"
        raise refusal("block", block.name, "units", cause)


def most_crews(block: Block, n: int) -> int:
    """The most crews worth having with n units, within the block's range."""
    lowest, highest = block.crews
    can_be_down = n if block.fail_while_down else n - block.k + 1
    return max(lowest, min(can_be_down, highest or can_be_down))
