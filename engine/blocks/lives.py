"""Life distributions, reduced to what the block models need: one unit's odds of being down."""

from decimal import Decimal
from functools import cache, lru_cache
from math import inf, lgamma, log, log1p, sqrt
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.control import WORK_CLOCK
from engine.project.data import (
    Component,
    Exponential,
    Fixed,
    Gamma,
    Life,
    Lognormal,
    Project,
    Weibull,
)


def down_odds(project: Project, component: Component) -> float:
    """λ/μ for a unit that crews repair, and else (1 − p)/p. Both are 0 for a perfect unit."""
    life = component.life
    assert life is not None
    if isinstance(life, Fixed):
        return _odds_against(life.p)
    if project.measure == "availability":
        assert component.repair_rate is not None
        return _failure_rate(life) / component.repair_rate
    assert project.mission_time is not None
    return float(down_odds_at(life, np.array([project.mission_time]), project.mission_time)[0])


@lru_cache(maxsize=4096)
def _odds_against(p: Decimal) -> float:
    return float(1 - p) / chance if (chance := float(p)) else inf


def _failure_rate(life: Life) -> float:
    """One over the mean life."""
    match life:
        case Exponential(rate):
            return rate
        case Weibull(shape, scale):
            log_mean = log(scale) + lgamma(1 + min(1 / shape, 1e10))
        case Gamma(shape, scale):
            log_mean = log(shape) + log(scale)
        case Lognormal(mu, sigma):
            log_mean = mu + sigma * sigma / 2
        case _:
            raise ValueError(f"{life} has no mean life of its own")
    with np.errstate(over="ignore"):
        return float(np.exp(-log_mean))


def down_odds_at(life: Life, times: Floats, mission_time: float) -> Floats:
    """(1 − S(t))/S(t). A fixed p stands for the exponential life with S(mission_time) = p."""
    with np.errstate(over="ignore", divide="ignore"):
        match life:
            case Exponential(rate):
                return np.expm1(rate * times)
            case Fixed(p):
                hazard = log1p(_odds_against(p))
                return np.expm1(hazard / mission_time * times)
            case Weibull(shape, scale):
                return np.expm1((times / scale) ** shape)
            case Gamma(shape, scale):
                failed, alive = _special().gammainc, _special().gammaincc
                return np.asarray(failed(shape, times / scale) / alive(shape, times / scale))
            case Lognormal(mu, sigma):
                z = (np.log(times) - mu) / (sigma * sqrt(2))
                return np.asarray(_special().erfc(-z) / _special().erfc(z))
    raise ValueError(f"{life} has no survival function")


@cache
def _special() -> Any:
    with WORK_CLOCK.held():
        from scipy import special
    return special
