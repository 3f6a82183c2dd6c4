"""Units that all run and fail independently: those with a fixed p, and those on a mission."""

from math import inf

import numpy as np

from ninefold.engine.core.chance import DEAD
from ninefold.engine.models import birth_death
from ninefold.engine.models.lives import odds_against
from ninefold.engine.models.mixing import mixed_loss
from ninefold.engine.models.model import Fault, GoodUnits, Model
from ninefold.engine.models.unit_states import binomial
from ninefold.engine.project.data import Choice, Tunable


def _split(model: Model, choice: Choice, name: str) -> tuple[float, float]:
    odds = model.odds(name) if choice.p is None else odds_against(choice.p)
    return model.split_odds(name, odds, choice.n > model.block.k)


def obstacle_to_mixing(model: Model, *, is_repaired: bool, shares_load: bool) -> Fault | None:
    """Units of several types have an exact model only while they are independent."""
    block, candidates = model.block, model.candidates
    for what, is_present in (
        ("a common cause", block.common_cause > 0),
        ("waiting units", block.may_wait),
        ("load sharing", shares_load),
        ("repair crews", is_repaired),
        ("a tunable p", any(isinstance(each.life, Tunable) for each in candidates)),
    ):
        if is_present:
            return "mix_types", f"there is no exact model for mixed types with {what}"
    return None


def independent_loss(model: Model, choice: Choice) -> float:
    k, n = model.block.k, choice.n
    if len(choice.units) > 1:
        odds_by_type = np.array([_split(model, choice, name)[0] for name in choice.units])
        return mixed_loss(k, odds_by_type, np.array([*choice.units.values()]))
    odds, shock = _split(model, choice, next(iter(choice.units)))
    return min(birth_death.independent_loss(odds, k, n) + shock, DEAD)


def good_independent_units(model: Model, choice: Choice) -> GoodUnits:
    chances, shock = {}, 0.0
    for name, n in choice.units.items():
        odds, shock = _split(model, choice, name)
        # By the less likely of the two fates, whose chance is the precise one.
        rare = 0.0 if odds == inf else min(odds, 1.0) / (1 + odds)
        counts = np.array([binomial(n, count, rare) for count in range(n + 1)])
        chances[name] = counts[::-1] if odds < 1 else counts
    return GoodUnits(chances, shock)
