"""One block's distribution for a choice, from what its model says."""

from math import exp, expm1

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.model import GoodUnits, Model
from ninefold.engine.models.pool import Pooled
from ninefold.engine.project.data import Choice
from ninefold.engine.structure.distribution import Algebra, Distribution


def of_units(algebra: Algebra, capacity: float, chances: Floats) -> Distribution:
    """`chances` are by lane, and by the number of good units."""
    flows, places = algebra.distinct(capacity * np.arange(chances.shape[1], dtype=np.float64))
    merged = np.add.reduceat(chances, np.searchsorted(places, np.arange(len(flows))), axis=1)
    return algebra.independent(flows, merged[:, :, None])


def with_capacity(algebra: Algebra, model: Model, good: GoodUnits) -> Distribution:
    catalogue = model.context.catalogue
    parts = [
        of_units(algebra, catalogue[name].capacity or 0.0, chances[None])
        for name, chances in good.chances.items()
    ]
    units = algebra.vote(1, parts)
    if not good.stopped:
        return units
    return algebra.series(units, algebra.of_losses(np.array([[good.stopped]])))


def pooled_weights(
    algebra: Algebra, model: Pooled, choice: Choice, log_tilt: float
) -> tuple[Floats, Floats]:
    """Its flows, and its weights by flow and units out, each times e^(`log_tilt` · units out)."""
    logs = model.log_weights(choice)
    out = np.arange(len(logs))
    weights = np.exp(logs + log_tilt * out - (logs + log_tilt * out).max())
    good, capacity = choice.n - out, model.component_of(choice).capacity
    carried = good * capacity if capacity else (good >= model.block.k) * algebra.top
    flows, places = algebra.distinct(np.append(carried, 0.0))
    table, shock = np.zeros((len(flows), len(out))), model.shock(choice)
    table[places[:-1], out] = weights * exp(-shock)
    table[0] -= weights * expm1(-shock)
    return flows, table / weights.sum()
