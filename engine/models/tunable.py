"""The options of a tunable component, on a grid of p.

The grid is in logit p. Its points are real designs. Its cells, each with the loss at its best p and
the least use anywhere in it, are better than any real design, and so give a bound.
"""

from decimal import Decimal
from math import inf, log
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.formats import EXACT
from ninefold.engine.models import birth_death
from ninefold.engine.models.lives import odds_against
from ninefold.engine.models.model import Model
from ninefold.engine.models.options import Listing, Request
from ninefold.engine.models.resource_use import Formulas, LinearUse, within
from ninefold.engine.models.waiting_units import WaitingLosses, best_splits
from ninefold.engine.project.data import MOST_UNITS, Choice, Component, Tunable
from ninefold.engine.project.problems import refusal

MOST_COUNTS = 500
_COARSE = 48


class Grid(NamedTuple):
    """`size` points across the p that fit; or if it is `optimistic`, the cells between them."""

    size: int = 64
    optimistic: bool = False


def logit_of(p: Decimal) -> float:
    return -log(odds) if (odds := odds_against(p)) else inf


def finite_span(life: Tunable) -> tuple[float, float]:
    """The range in logits, with an end at p = 0 or 1 brought in to where it hardly differs."""
    low, high = (min(max(logit_of(end), -680.0), 680.0) for end in life.range)
    return (
        min(-20.0, high) if life.range[0] == 0 else low,
        max(36.0, low) if life.range[1] == 1 else high,
    )


def p_at(life: Tunable, logit: float) -> Decimal:
    """Within the range, with 13 digits of p or of 1 − p, whichever is the less."""
    less = Decimal(f"{chance_at(-abs(logit)):.12e}")
    p = EXACT.subtract(1, less) if logit > 0 else less
    return min(max(p, life.range[0]), life.range[1]).normalize(EXACT)


def chance_at(logits: Floats | float) -> Floats:
    return np.exp(-np.logaddexp(0.0, -logits))


class Tuned:
    """One tunable component of one block, with all units running or with some waiting."""

    def __init__(
        self,
        model: Model,
        request: Request,
        component: Component,
        span: tuple[int, int],
        waiting: WaitingLosses | None,
    ) -> None:
        assert isinstance(component.life, Tunable)
        self._model, self.owner, self._name = model, request.owner, component.name
        self._block, self._life = model.block, component.life
        self._grid, self._waiting = request.grid, waiting
        self._linear = LinearUse(
            component, model.block.switch if waiting else None, request.columns
        )
        self._formulas = Formulas(model.project, component, request.columns)
        self._ends = np.array([logit_of(end) for end in self._life.range])
        self.span = finite_span(self._life)
        self._coarse = np.linspace(*self.span, _COARSE + 1)
        self._coarse[[0, -1]] = self._ends
        # Past the counts that can be listed, one wide cell a count tells whether any would fit.
        counts = np.arange(span[0], span[1] + 1)
        self._counts, beyond = counts[:MOST_COUNTS], counts[MOST_COUNTS:]
        self._beyond = self._least(beyond, *self._ends[:, None])
        lows, highs = (np.tile(x, len(self._counts)) for x in (self._coarse[:-1], self._coarse[1:]))
        self._cells = self._least(self._counts.repeat(_COARSE), lows, highs)
        self.least_use = np.minimum(self._cells.min(axis=0), 1e100)[:-1]

    def _least(self, counts: Ints, lows: Floats, highs: Floats) -> Floats:
        by_formula = self._formulas.least_between(counts, chance_at(lows), chance_at(highs))
        return self._linear.at(counts) + by_formula

    def _lay(self, room: Floats) -> tuple[Ints, Floats]:
        """The grid's points, as n and logit p, sorted by both."""
        if within(self._beyond, room).any():
            cause = f"a tunable p is limited to {MOST_COUNTS} values of n: set a highest n"
            raise refusal("block", self._block.name, "units", cause)
        fitting = within(self._cells, room).reshape(-1, _COARSE)
        lowest, highest = self.span
        counts, logits = [np.empty(0, np.int64)], [np.empty(0)]
        for row in np.flatnonzero(fitting.any(axis=1)):
            cells = np.flatnonzero(fitting[row])
            low, high = self._coarse[cells[0]], self._coarse[cells[-1] + 1]
            first, last = (min(max(end, lowest), highest) for end in (low, high))
            edges = np.linspace(first, last, self._grid.size)
            edges[[0, -1]] = low, high
            counts.append(np.full(len(edges), min(self._counts[row], MOST_UNITS)))
            logits.append(edges)
        return np.concatenate(counts), np.concatenate(logits)

    def cells(self, room: Floats) -> tuple[Ints, Floats, Floats]:
        """Those of the grid: each one's n, and its lowest and highest logit."""
        counts, logits = self._lay(room)
        tops = np.flatnonzero(counts[1:] == counts[:-1]) + 1
        return counts[tops], logits[tops - 1], logits[tops]

    def best_within(self, counts: Ints, lows: Floats, highs: Floats) -> Floats:
        """For each cell: a loss, and uses, that no p in it beats."""
        return self._keys(counts, highs, self._least(counts, lows, highs))

    def keys_at(self, counts: Ints, logits: Floats) -> Floats:
        """The loss and the uses of each real option."""
        amounts = self._formulas.at(counts, chance_at(logits)) + self._linear.at(counts)
        return self._keys(counts, logits, amounts)

    def _keys(self, counts: Ints, logits: Floats, amounts: Floats) -> Floats:
        """An option whose use overflows has an infinite loss."""
        losses = self._losses(counts, logits)[0]
        return np.column_stack([losses + amounts[:, -1], amounts[:, :-1]])

    def choice_at(self, n: int, logit: float) -> Choice:
        running = self._losses(np.array([n]), np.array([logit]))[1]
        return Choice({self._name: n}, int(running[0]), p=p_at(self._life, logit))

    def listing(self, room: Floats, floor: float) -> Listing:
        if self._grid.optimistic:
            counts, lows, logits = self.cells(room)
            keys = self.best_within(counts, lows, logits)
        else:
            counts, logits = self._lay(room)
            keys = self.keys_at(counts, logits)
        kept = (keys[:, 1:] <= room).all(axis=1) & (keys[:, 0] < inf)
        counts, logits = counts[kept], logits[kept]

        def choice(row: int) -> Choice:
            return self.choice_at(int(counts[row]), float(logits[row]))

        return Listing(np.full(len(counts), self.owner), keys[kept], choice)

    def _losses(self, counts: Ints, logits: Floats) -> tuple[Floats, Ints]:
        """With how many units run."""
        with np.errstate(over="ignore"):
            odds = np.exp(-logits)
        model, block, name = self._model, self._block, self._name
        if self._waiting:
            losses, running = np.empty(len(counts)), counts.copy()
            for row, own in enumerate(odds.tolist()):
                one = slice(row, row + 1)
                losses[one], running[one] = best_splits(
                    self._waiting, block, name, own, counts[one]
                )
            return losses, running
        shocks = np.zeros(len(counts))
        if block.common_cause or model.context.catalogue[name].start_failure:
            for row, n in enumerate(counts.tolist()):
                odds[row], shocks[row] = model.split_odds(name, odds[row], n > block.k)
        losses = birth_death.independent_losses(odds, block.k, counts)
        return np.minimum(losses + shocks, DEAD), counts
