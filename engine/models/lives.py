"""Life distributions, reduced to what the block models need: one unit's odds of being down."""

from decimal import Decimal
from functools import lru_cache
from math import inf, lgamma, log, log1p, pi, sqrt

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import lazy_module
from ninefold.engine.project.data import (
    Component,
    Exponential,
    Fixed,
    Gamma,
    Life,
    Lognormal,
    Project,
    Tunable,
    Weibull,
)

_WITH_MEMORY, _BARE_CHANCES = (Weibull, Gamma, Lognormal), (Fixed, Tunable)


def down_odds(project: Project, component: Component) -> float:
    """λ/μ for a unit that crews repair, and else (1 − p)/p. Both are 0 for a perfect unit."""
    life = component.life
    assert life is not None
    if isinstance(life, Fixed):
        return odds_against(life.p)
    if isinstance(life, Tunable):
        return odds_against(life.range[0])
    if not project.is_mission:
        assert component.repair_rate is not None
        return failure_rate(life) / component.repair_rate
    assert project.mission_time is not None
    return float(down_odds_at(life, np.array([project.mission_time]), project.mission_time)[0])


@lru_cache(maxsize=4096)
def odds_against(p: Decimal) -> float:
    return float(1 - p) / chance if (chance := float(p)) else inf


def failure_rate(life: Life) -> float:
    """One over the mean life."""
    if isinstance(life, Exponential):
        return life.rate
    match life:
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


def hazards_at(life: Life, times: Floats, mission_time: float) -> Floats:
    """−ln S(t). A fixed p stands for the exponential life with S(mission_time) = p."""
    with np.errstate(over="ignore"):
        match life:
            case Exponential(rate):
                return rate * times
            case Fixed(p):
                return log1p(odds_against(p)) / mission_time * times
            case Weibull(shape, scale):
                return (times / scale) ** shape
    return np.log1p(down_odds_at(life, times, mission_time))


def down_odds_at(life: Life, times: Floats, mission_time: float) -> Floats:
    """(1 − S(t))/S(t)."""
    with np.errstate(over="ignore", divide="ignore"):
        match life:
            case Exponential() | Fixed() | Weibull():
                return np.expm1(hazards_at(life, times, mission_time))
            case Gamma(shape, scale):
                special = lazy_module("scipy.special")
                failed, alive = special.gammainc, special.gammaincc
                return np.asarray(failed(shape, times / scale) / alive(shape, times / scale))
            case Lognormal(mu, sigma):
                z = (np.log(times) - mu) / (sigma * sqrt(2))
                erfc = lazy_module("scipy.special").erfc
                return np.asarray(erfc(-z) / erfc(z))
    raise ValueError(f"{life} has no survival function")


def has_memory(life: Life | None) -> bool:
    return isinstance(life, _WITH_MEMORY)


def is_bare_chance(life: Life | None) -> bool:
    """Whether it gives a chance of working, and no rate."""
    return isinstance(life, _BARE_CHANCES)


def log_scale(life: Life) -> tuple[float, float]:
    """For a life with memory: about where the log of the life lies, and how widely."""
    match life:
        case Weibull(shape, scale):
            return log(scale), 1 / shape
        case Gamma(shape, scale):
            return log(max(shape, 1.0)) + log(scale), max(1 / shape, 1 / sqrt(shape))
        case Lognormal(mu, sigma):
            return mu, sigma
    raise ValueError(f"{life} has no memory")


def log_density(life: Life, logs: Floats) -> Floats:
    """For a life with memory: ln(t·f(t)) at ln t = `logs`."""
    with np.errstate(over="ignore"):
        match life:
            case Weibull(shape, scale):
                power = shape * (logs - log(scale))
                return log(shape) + power - np.exp(power)
            case Gamma(shape, scale):
                return shape * (logs - log(scale)) - np.exp(logs - log(scale)) - lgamma(shape)
            case Lognormal(mu, sigma):
                return -(((logs - mu) / sigma) ** 2) / 2 - log(sigma * sqrt(2 * pi))
    raise ValueError(f"{life} has no memory")
