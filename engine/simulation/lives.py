"""Drawing a unit's life, and its hazard at an age."""

from math import erfc, exp, inf, lgamma, log, log1p, pi, sqrt

from numpy.random import Generator

from ninefold.engine.core.kernel import kernel
from ninefold.engine.simulation.records import EXPONENTIAL, GAMMA, LOGNORMAL, WEIBULL, Unit

_ROUNDING = 1e-15
# The logarithm of any life that a number can hold lies within this of 0.
LOG_RANGE = 700.0
_BISECTIONS = 50
# Both expansions of the incomplete gamma function take some √shape terms.
_MOST_TERMS = 100_000


@kernel
def cumulative_hazard(kind: int, shape: float, age: float) -> float:
    """−ln S(age), of a life with the scale 1."""
    if age <= 0 or age == inf:
        return age
    if kind == LOGNORMAL:
        z = log(age) / shape / sqrt(2)
        return -log1p(-erfc(-z) / 2) if z < 0 else -log(erfc(z) / 2)
    if kind != GAMMA:
        return age**shape
    front = shape * log(age) - age - lgamma(shape)
    if age < shape + 1:  # The power series of the lower incomplete gamma function.
        term = total = 1 / shape
        for step in range(1, _MOST_TERMS):
            term *= age / (shape + step)
            total += term
            if term < _ROUNDING * total:
                break
        return -log1p(-exp(front) * total)
    # Legendre's continued fraction of the upper one, by Lentz's method.
    fraction = ahead = age + 1 - shape
    behind = 0.0
    for step in range(1, _MOST_TERMS):
        above, below = step * (shape - step), age + 2 * step + 1 - shape
        behind, ahead = 1 / (below + above * behind), below + above / ahead
        fraction *= ahead * behind
        if abs(ahead * behind - 1) < _ROUNDING:
            break
    return log(fraction) - front


@kernel
def hazard(unit: Unit, age: float) -> float:
    shape, x = unit.shape, age / unit.scale
    if unit.kind == EXPONENTIAL:
        return unit.share / unit.scale
    if x <= 0:
        return 0.0
    if unit.kind == WEIBULL:
        return unit.share * shape * x ** (shape - 1) / unit.scale
    if unit.kind == GAMMA:
        log_density = (shape - 1) * log(x) - x - lgamma(shape)
    else:
        log_density = -((log(x) / shape) ** 2) / 2 - log(x * shape * sqrt(2 * pi))
    return unit.share * exp(log_density + cumulative_hazard(unit.kind, shape, x)) / unit.scale


@kernel
def draw_life(unit: Unit, random: Generator) -> float:
    if unit.share == 1 and unit.kind == GAMMA:
        return unit.scale * random.standard_gamma(unit.shape)
    if unit.share == 1 and unit.kind == LOGNORMAL:
        return unit.scale * exp(unit.shape * random.standard_normal())
    borne = random.standard_exponential() / unit.share  # The hazard that it bears before it fails.
    if unit.kind == EXPONENTIAL:
        return unit.scale * borne
    if unit.kind == WEIBULL:
        return unit.scale * borne ** (1 / unit.shape)
    low, high = -LOG_RANGE, LOG_RANGE
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if cumulative_hazard(unit.kind, unit.shape, exp(middle)) < borne:
            low = middle
        else:
            high = middle
    return unit.scale * exp(high)


@kernel
def draw_age(unit: Unit, random: Generator) -> None:
    """Give it the age and the life of a unit that is met at a random time, long after the start.

    Units that were all new together would wear out, or be serviced, together for a long time.
    """
    while True:
        if unit.service_age < unit.scale:
            unit.age, unit.life = unit.service_age * random.random(), draw_life(unit, random)
        else:
            # A life is met in proportion to its length.
            if unit.kind == LOGNORMAL:
                length = exp(unit.shape * (unit.shape + random.standard_normal()))
            elif unit.kind == GAMMA:
                length = random.standard_gamma(unit.shape + 1)
            else:
                length = random.standard_gamma(1 + 1 / unit.shape) ** (1 / unit.shape)
            unit.life = min(unit.scale * length, exp(LOG_RANGE))
            unit.age = unit.life * random.random()
        if unit.age <= min(unit.life, unit.service_age):
            return
