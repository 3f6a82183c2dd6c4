"""The options of each block of a joint plant, as distributions."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.listed import Listed, Option, full_use
from ninefold.engine.models.pool import Pooled
from ninefold.engine.models.proof_tested import ProofTested
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.project.data import Choice
from ninefold.engine.project.plant import FlatDesign
from ninefold.engine.structure.block_distributions import pooled_weights, with_capacity
from ninefold.engine.structure.distribution import Algebra, Distribution
from ninefold.engine.structure.joint import Demands

_MOST_ENVELOPES = 2_000


@dataclass(eq=False)
class BlockGroup:
    """The options of the block `leaf`, a lane each. `use` is no more than one copy takes.

    `design` gives an option's choices by path; or None for a stand-in, which is better than every
    option that was too large to list.
    """

    leaf: int
    use: Floats
    options: Distribution
    design: Callable[[int], FlatDesign | None]
    _lanes: dict[int, Distribution] = field(default_factory=dict)
    _envelopes: dict[tuple[bytes, int], Distribution] = field(default_factory=dict)
    _at_most: dict[int, tuple[Floats, Floats]] = field(default_factory=dict)

    def option(self, row: int) -> Distribution:
        if row not in self._lanes:
            self._lanes[row] = self.options.lanes(slice(row, row + 1))
        return self._lanes[row]

    def alone(self, algebra: Algebra, crews: int) -> Distribution:
        """Each option if the block had so many crews to itself."""
        return self.options

    def envelope(self, algebra: Algebra, rows: Ints, crews: int) -> Distribution:
        """At each time and flow as good as the best of these options, and in no pool."""
        key = rows.tobytes(), crews
        if key not in self._envelopes:
            if len(self._envelopes) * self.options.weights[0].size > _MOST_ENVELOPES**2:
                self._envelopes.clear()
            if crews not in self._at_most:
                alone = self.alone(algebra, crews)
                self._at_most[crews] = alone.flows, np.cumsum(alone.weights[:, :, 0], axis=1)
            flows, at_most = self._at_most[crews]
            chances = np.diff(at_most[rows].min(axis=0), axis=0, prepend=0.0)
            self._envelopes[key] = algebra.independent(flows, chances[None])
        return self._envelopes[key]


class PooledGroup(BlockGroup):
    def alone(self, algebra: Algebra, crews: int) -> Distribution:
        weights = self.options.weights[:, :, :, 0]
        slowdowns = np.cumprod(np.maximum(np.arange(weights.shape[2]) / crews, 1.0))
        chances = weights @ (slowdowns / slowdowns[-1])
        totals = chances.sum(axis=1, keepdims=True)
        chances[:, -1:] += totals == 0  # Where all has underflowed, assume the best.
        return algebra.independent(
            self.options.flows, (chances / (totals + (totals == 0)))[:, :, None]
        )


def _named(name: str, choices: list[Choice]) -> Callable[[int], FlatDesign | None]:
    return lambda row: {name: choices[row]} if row < len(choices) else None


def _uses(rows: list[list[float]], columns: Columns) -> Floats:
    return np.array(rows, np.float64).reshape(len(rows), columns.width)


def tested_options(model: ProofTested, listed: Listed, room: Floats, floor: float) -> list[Option]:
    def worst_loss(choice: Choice) -> float:
        """Falls with each unit that helps, without the cost of a mean over time."""
        end = model.project.mission_time or 0.0
        return float(model.losses_at(choice, end * _PROBES).max())

    return listed.options(room, floor, worst_loss)


# Spread over the time between overhauls, and in step with no interval.
_PROBES = (np.arange(1, 200) * (5**0.5 - 1) / 2) % 1


def tested_group(
    leaf: int,
    model: ProofTested,
    options: list[Option],
    columns: Columns,
    algebra: Algebra,
    times: Floats,
) -> BlockGroup:
    choices = [option.choice for option in options]
    losses = np.array([model.losses_at(choice, times) for choice in choices])
    use = _uses([full_use(model, choice, columns) for choice in choices], columns)
    return BlockGroup(leaf, use, algebra.of_losses(losses), _named(model.block.name, choices))


def sized_group(
    leaf: int, listed: Listed, room: Floats, floor: float, algebra: Algebra
) -> BlockGroup | None:
    """Of one type of unit."""
    model, columns, whole = listed.model, listed.columns, Demands.for_all_of(algebra.top)
    known: dict[str, Distribution] = {}

    def shortfall(choice: Choice) -> float:
        known[repr(choice)] = own = with_capacity(algebra, model, model.good_units(choice))
        return float(whole.losses(own.flows, own.weights[:, :, 0, 0])[0])

    choices = [option.choice for option in listed.options(room, floor, shortfall)]
    if not choices:
        return None
    use = _uses([full_use(model, choice, columns) for choice in choices], columns)
    options = algebra.stacked([known[repr(choice)] for choice in choices])
    return undominated_group(
        leaf, model.block.name, choices, use, options, model.context.control.flag
    )


def undominated_group(
    leaf: int,
    name: str,
    choices: list[Choice],
    use: Floats,
    options: Distribution,
    flag: np.ndarray,
) -> BlockGroup:
    """Without the options that take more than another, and are no likelier to reach any flow."""
    keys = np.column_stack([use, odds_of_less(options.weights[:, :, 0, 0])])
    kept = undominated(keys, np.array([0, len(keys)]), flag)[0]
    design = _named(name, [choices[row] for row in kept])
    return BlockGroup(leaf, use[kept], options.lanes(kept), design)


def odds_of_less(chances: Floats) -> Floats:
    """For each flow but the least: the odds of less. Unlike a chance, they are precise near 1."""
    less = np.cumsum(chances, axis=1)[:, :-1]
    enough = np.cumsum(chances[:, ::-1], axis=1)[:, -2::-1]
    with np.errstate(divide="ignore", over="ignore"):
        return less / enough


def pooled_options(model: Pooled, listed: Listed, room: Floats, floor: float) -> list[Option]:
    """Cut off where the block would reach the floor with one crew to itself."""

    def loss_alone(choice: Choice) -> float:
        if not model.has_capacity:
            return model.alone(choice, model.fewest_crews).loss
        out = model.failed_units(replace(choice, crews=model.fewest_crews))
        short = np.maximum(
            model.needed(next(iter(choice.units))) - choice.n + np.arange(len(out)), 0
        )
        return float(out @ short)

    return listed.options(room, floor, loss_alone)


def pooled_group(
    leaf: int,
    model: Pooled,
    options: list[Option],
    stand_ins: list[Option],
    columns: Columns,
    algebra: Algebra,
    pool: int,
    others_out: int,
) -> BlockGroup:
    """At most `others_out` units of other blocks are out at once."""
    choices = [option.choice for option in options]
    parts = [pooled_weights(algebra, model, choice, 0.0) for choice in choices]
    use = _uses([option.use for option in options + stand_ins], columns)
    for option in stand_ins:
        # Any larger option keeps the crews at least as busy, unless load sharing spares its units.
        _, weights = pooled_weights(algebra, model, option.choice, 0.0)
        busy = weights.sum(axis=0)[: 1 if model.block.load_exponent > 1 else None]
        shock = model.shock(option.choice)
        parts.append((algebra.on_or_off, np.outer([-np.expm1(-shock), np.exp(-shock)], busy)))
    if columns.economics and model.has_event_costs:
        for row, choice in enumerate(choices):
            events = model.events_at(choice, model.fewest_outings(choice, others_out))
            yearly = sum(model.event_costs(choice, events).values())
            use[row, columns.own_cost] += columns.economics.annuity * yearly
    lanes = algebra.stacked([algebra.pooled(pool, flows, table[None]) for flows, table in parts])
    return PooledGroup(leaf, use, lanes, _named(model.block.name, choices))
