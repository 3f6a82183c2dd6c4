"""The options of a block with capacities whose units may be of different types."""

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.independent import good_independent_units
from ninefold.engine.models.listed import fixed_use
from ninefold.engine.models.model import Model
from ninefold.engine.models.options import NARROW
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.optimise.joint.groups import BlockGroup, odds_of_less, undominated_group
from ninefold.engine.project.data import MOST_UNITS, Choice
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.block_distributions import with_capacity
from ninefold.engine.structure.distribution import Algebra

MOST_MIXES = 200_000
_MOST_CELLS = 10_000_000


def least_use_of_mixes(model: Model, columns: Columns) -> Floats:
    per_unit = np.array([columns.linear(each.use, each.yearly_cost) for each in model.candidates])
    return np.asarray(model.block.unit_range[0] * per_unit.min(axis=0))


def mixed_group(
    leaf: int, model: Model, columns: Columns, room: Floats, floor: float, algebra: Algebra
) -> BlockGroup | None:
    """Types are added one at a time, and a mix that another beats in every way is dropped."""
    block, control, names = model.block, model.context.control, model.block.components
    lowest, highest = block.unit_range[0], block.unit_range[1] or MOST_UNITS
    counts, use = np.zeros((1, len(names)), np.int64), np.zeros((1, columns.width))
    mixes = algebra.never
    for kind, component in enumerate(model.candidates):
        found, rows = [(counts, use, mixes)], np.arange(len(counts))
        for count in range(1, highest + 1):
            choice = Choice({component.name: count}, count)
            total, n = (
                use[rows] + fixed_use(model, choice, columns),
                counts[rows].sum(axis=1) + count,
            )
            fits = (total <= room).all(axis=1) & (n <= highest)
            if not fits.any() and component.has_formulas and n.min() < highest < MOST_UNITS:
                continue  # By a formula, more units may take less.
            if not fits.any():
                break
            units = with_capacity(algebra, model, good_independent_units(model, choice))
            grown, more = algebra.parallel(mixes.lanes(rows[fits]), units), counts[rows[fits]]
            more[:, kind] = count
            found.append((more, total[fits], grown))
            size = sum(len(each) for each, _, _ in found)
            if size > MOST_MIXES or size * len(grown.flows) > _MOST_CELLS:
                cause = f"has more mixes of sizes than can be listed: {NARROW}"
                raise ProjectError(model.fault("mix_types", cause))
            if not component.has_formulas:
                short = grown.weights[:, grown.flows < algebra.top, 0, 0].sum(axis=1)
                if not len(rows := rows[fits][(short > floor) | (n[fits] < lowest)]):
                    break
        counts, use = (np.concatenate([each[part] for each in found]) for part in (0, 1))
        mixes = algebra.stacked([each[2] for each in found])
        n = counts.sum(axis=1)
        room_for_more = n * (highest < MOST_UNITS)
        odds = odds_of_less(mixes.weights[:, :, 0, 0])
        keys = np.column_stack([use, odds, -np.minimum(n, lowest), room_for_more])
        kept = undominated(keys, np.array([0, len(keys)]), control.flag)[0]
        control.check()
        counts, use, mixes = counts[kept], use[kept], mixes.lanes(kept)
    if not len(rows := np.flatnonzero(counts.sum(axis=1) >= lowest)):
        return None
    choices = [
        Choice({name: n for name, n in zip(names, row, strict=True) if n}, sum(row))
        for row in counts[rows].tolist()
    ]
    return undominated_group(leaf, block.name, choices, use[rows], mixes.lanes(rows), control.flag)
