"""Planned services at a fixed age: what they do to a unit's rates."""

from functools import lru_cache
from math import erfc, exp, expm1, inf, lgamma, log, sqrt
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.control import lazy_module
from ninefold.engine.models.lives import down_odds_at, failure_rate
from ninefold.engine.project.data import Component, Exponential, Gamma, Life, Lognormal, Weibull

# No rate is taken as higher, so that sums and products of rates stay finite.
MOST_RATE = 1e150


class Cycle(NamedTuple):
    """A unit goes out at `rate`, and comes back at `repair_rate`. Some outings are services."""

    rate: float
    repair_rate: float
    repair_share: float = 1.0
    service_share: float = 0.0


def cycle_of(component: Component, age: float | None) -> Cycle:
    life, repair_rate = component.life, component.repair_rate
    assert life is not None
    assert repair_rate is not None
    if age is None:
        return Cycle(min(failure_rate(life), MOST_RATE), repair_rate)
    failed, alive, worked = _up_to(life, age)
    out = failed / repair_rate + alive * (component.service_time or 0.0)
    return Cycle(1 / max(worked, 1 / MOST_RATE), 1 / out, failed, alive)


@lru_cache(maxsize=4096)
def _up_to(life: Life, age: float) -> tuple[float, float, float]:
    """F(age), S(age), and the mean time worked, ∫ S(t) dt from 0 to the age."""
    odds = float(down_odds_at(life, np.array([age]), age)[0])
    alive = 1 / (1 + odds)
    failed = 1.0 if odds == inf else odds * alive
    if isinstance(life, Exponential):
        return failed, alive, -expm1(-life.rate * age) / life.rate if life.rate else age
    # The integral is age·S(age), plus the mean life times the share of it that lies below the age.
    gammainc = lazy_module("scipy.special").gammainc
    match life:
        case Weibull(shape, scale):
            log_mean = log(scale) + lgamma(1 + 1 / shape)
            share = gammainc(1 + 1 / shape, exp(min(shape * log(age / scale), 700.0)))
        case Gamma(shape, scale):
            log_mean, share = log(shape) + log(scale), gammainc(shape + 1, age / scale)
        case Lognormal(mu, sigma):
            log_mean = mu + sigma * sigma / 2
            share = erfc((mu + sigma * sigma - log(age)) / (sigma * sqrt(2))) / 2
        case _:
            raise ValueError(f"{life} has no age")
    return failed, alive, age * alive + (exp(log_mean + log(share)) if share else 0.0)
