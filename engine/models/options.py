"""Each block's table of options. A design is one row from each table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.project.data import Block, Choice
from ninefold.engine.project.problems import ProjectError, refusal

if TYPE_CHECKING:
    from ninefold.engine.models.families import Families
    from ninefold.engine.models.tunable import Grid

MOST_OPTIONS = 4_000_000
NARROW = "narrow its range of n or r, or tighten the limits"


@dataclass(frozen=True)
class Options:
    """Rows `start[b]:start[b + 1]` are group b's options, from the least loss to the most."""

    start: Ints
    loss: Floats
    use: Floats

    @staticmethod
    def of(keys: Floats, sizes: list[int]) -> "Options":
        """From rows of loss and use, and the number of rows in each group."""
        return Options(np.cumsum([0, *sizes]), keys[:, 0].copy(), keys[:, 1:].copy())

    def chances(self) -> Floats:
        """Each row's value and complement."""
        return np.column_stack([np.exp(-self.loss), -np.expm1(-self.loss)])

    def __len__(self) -> int:
        return len(self.start) - 1

    def groups(self) -> Ints:
        """The group of each row."""
        return np.repeat(np.arange(len(self)), self.start[1:] - self.start[:-1])

    def only(self, rows: Ints) -> "Options":
        """With just these rows, in rising order."""
        return Options(np.searchsorted(rows, self.start), self.loss[rows], self.use[rows])


class Listing(NamedTuple):
    """Options of one kind: each one's block, its loss and use, and what it stands for."""

    owners: Ints
    keys: Floats
    choice: Callable[[int], Choice]


class Source(Protocol):
    """Lists some of the options of one block. None of them takes less than `least_use`."""

    owner: int
    least_use: Floats

    def listing(self, room: Floats, floor: float) -> Listing:
        """Those that fit in `room`. It may leave out what is dearer than one at `floor`."""


class Request(NamedTuple):
    """What a model needs to list the options of the block `owner`."""

    owner: int
    columns: Columns
    families: "Families"
    grid: "Grid"


@dataclass(frozen=True)
class Tables:
    """The options of all blocks, and the choice that each row stands for."""

    options: Options
    _listings: list[Listing]
    _origins: Ints  # Each row's place in the listings, laid end to end.

    def choices(self, rows: Ints) -> list[Choice]:
        origins = self._origins[rows]
        if len(self._listings) == 1:
            return [*map(self._listings[0].choice, origins.tolist())]
        starts = np.cumsum([0] + [len(listing.keys) for listing in self._listings])
        owners = np.searchsorted(starts, origins, side="right") - 1
        pairs = zip(owners.tolist(), (origins - starts[owners]).tolist(), strict=True)
        return [self._listings[owner].choice(row) for owner, row in pairs]


def too_many_options(block: Block, limit: int) -> ProjectError:
    cause = f"takes the project past the limit of {limit:,} options in all: {NARROW}"
    return refusal("block", block.name, "", cause)
