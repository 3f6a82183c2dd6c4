"""The value of blocks for given choices."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.blocks import chain
from engine.blocks.lives import down_odds
from engine.blocks.mixing import mixed_loss
from engine.project.data import Block, Choice, Project


class BlockValues(NamedTuple):
    """`losses` are −ln(value). `frequencies` are failures per unit of time, or NaN if unknown."""

    losses: Floats
    frequencies: Floats


class BlockModels:
    """The blocks of a checked project, ready to be valued."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.blocks = project.physical_blocks
        self.catalogue = project.catalogue()
        used = {name for block in self.blocks for name in block.components}
        self.odds = {name: down_odds(project, self.catalogue[name]) for name in used}

    def values(self, choices: Sequence[tuple[Block, Choice]]) -> BlockValues:
        """Each choice must be complete."""
        rows, repair_rates, mixed = [], [], []
        for index, (block, choice) in enumerate(choices):
            name, n = next(iter(choice.units)), choice.n
            if choice.crews is None:
                rows.append((self.odds[name], block.k, 1.0, True, n, n))
                repair_rates.append(np.nan)
                if len(choice.units) > 1:
                    mixed.append(index)
            else:
                idle = 1.0 if choice.active == n else block.dormant
                rows.append(
                    (self.odds[name], block.k, idle, block.fail_while_down, n, choice.crews)
                )
                repair_rates.append(self.catalogue[name].repair_rate or np.nan)
        losses, repairs = chain.losses_and_repairs(np.array(rows, np.float64))
        for index in mixed:
            block, choice = choices[index]
            odds = np.array([self.odds[name] for name in choice.units])
            losses[index] = mixed_loss(
                block.k, odds, np.array(list(choice.units.values()), np.int64)
            )
        return BlockValues(losses, repairs * np.array(repair_rates))

    def values_of(self, choices: Iterable[Choice]) -> BlockValues:
        """For one choice per block, in the project's order."""
        return self.values(list(zip(self.blocks, choices, strict=True)))


def most_crews(block: Block, n: int) -> int:
    """The most crews worth having with n units, within the block's range."""
    lowest, highest = block.crews
    can_be_down = n if block.fail_while_down else n - block.k + 1
    return max(lowest, min(can_be_down, highest or can_be_down))
