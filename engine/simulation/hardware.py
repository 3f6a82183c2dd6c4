"""One block's choice as rows: its units, its group, and those of its common cause."""

from decimal import Decimal
from math import ceil, exp, inf, lgamma
from statistics import median

from msgspec.structs import replace

from ninefold.engine.project.data import (
    TOLERANCE,
    Block,
    Choice,
    Component,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Project,
    Weibull,
)
from ninefold.engine.simulation.lives import LOG_RANGE, cumulative_hazard
from ninefold.engine.simulation.records import (
    EXPONENTIAL,
    GAMMA,
    LOGNORMAL,
    WEIBULL,
    Group,
    Unit,
)

# Multiples of the mean length of an outage, over which a rough mean is taken.
_OUTAGE_LENGTHS = 0.5, 1.0, 2.0, 4.0, 8.0, 16.0

Stock = list[tuple[Unit, int]]  # Each type of unit, and how many there are.


def mean_life(kind: int, shape: float, scale: float) -> float:
    if kind == GAMMA:
        return scale * shape
    log_factor = shape**2 / 2 if kind == LOGNORMAL else lgamma(1 + 1 / shape)
    return scale * exp(min(log_factor, LOG_RANGE))


def _inverse(number: float) -> float:
    return 1 / number if number else inf


class Hardware:
    """Makes the rows for one project."""

    def __init__(self, project: Project) -> None:
        self._project, self._catalogue = project, project.catalogue()
        self._is_mission = project.measure == "reliability"
        self._time = project.mission_time or 1.0
        self._peak = max(level for level, _ in project.demand.levels) if project.demand else None
        # A fixed availability says nothing of time, so any pace will do.
        repair_times = [1 / c.repair_rate for c in project.components if c.repair_rate]
        self._pace = median(repair_times or [1.0])

    def of_block(self, block: Block, choice: Choice) -> list[tuple[Group, Stock]]:
        """Its own group, and then its common cause's if it has one."""
        names = [name for name in block.components if choice.units.get(name)]
        components = [self._catalogue[name] for name in names]
        group = self._group(block, choice, components)
        beta = detected_beta = block.common_cause if group.n > group.k else 0.0
        if group.test_interval and group.n > group.k and block.common_cause_detected is not None:
            detected_beta = block.common_cause_detected
        stock = [
            (self._unit(component, choice, 1 - beta, 1 - detected_beta), choice.units[name])
            for name, component in zip(names, components, strict=True)
        ]
        for unit, _ in stock:
            unit.rate_in_outage = self._rate_in_outage(unit, group, block)
        if not (beta or detected_beta):
            return [(group, stock)]
        causes = [self._unit(component, choice, beta, detected_beta) for component in components]
        cause = max(causes, key=lambda unit: unit.usual_rate)
        cause = replace(cause, start_failure=0.0, service_age=inf, capacity=inf)
        if not self._is_mission:
            scale = mean_life(cause.kind, cause.shape, cause.scale)
            cause = replace(cause, kind=EXPONENTIAL, shape=1.0, scale=scale)
            cause.usual_rate = _inverse(scale)
        else:
            cause.repair_time = inf
        cause.rate_in_outage = cause.usual_rate
        tests = group.test_interval / (group.n if block.staggered else 1)
        rules = Group(good=1, stays_down=self._is_mission, test_interval=tests)
        rules.overhaul_interval = group.overhaul_interval
        return [(group, stock), (rules, [(cause, 1)])]

    def _rate_in_outage(self, unit: Unit, group: Group, block: Block) -> float:
        """A cold spare that runs alone is new, and hardly wears out before a repair is done."""
        is_new = group.active == 1 and not (group.dormant or block.backs_up or self._is_mission)
        outage = unit.repair_time + group.lead_time
        if not is_new or unit.kind == EXPONENTIAL or not unit.scale:
            return unit.usual_rate
        chance = 0.0
        for length in _OUTAGE_LENGTHS:
            borne = cumulative_hazard(unit.kind, float(unit.shape), length * outage / unit.scale)
            chance += length * exp(-length) * min(borne, 1.0)
        return max(chance, exp(-LOG_RANGE / 2)) / outage

    def _group(self, block: Block, choice: Choice, components: list[Component]) -> Group:
        n, first = choice.n, components[0]
        k = full_load = choice.k or block.k
        if self._peak is not None and first.capacity is not None:
            installed = sum((c.capacity or 0.0) * choice.units[c.name] for c in components)
            needed = self._peak * (1 - TOLERANCE) * n * _inverse(installed)
            k, full_load = 1, max(ceil(min(needed, n)), 1)
        active = choice.active or n
        group = Group(n=n, good=n, k=k, active=active, kept_running=min(active, full_load))
        group.full_load, group.load_exponent = full_load, block.load_exponent
        group.dormant, group.stays_down = block.dormant, self._is_mission
        if switch := block.switch:
            if switch.mode == "on_demand":
                group.switch_miss = float(1 - switch.p)
            else:
                group.switch_rate = min(float(-switch.p.ln()) / self._time, exp(LOG_RANGE))
        if self._is_mission:
            group.must_start = not block.backs_up and any(c.start_failure for c in components)
            return group
        group.switch_time = switch.time if switch else 0.0
        if choice.spares is not None:
            group.stock, group.lead_time = choice.spares, first.lead_time or 0.0
        if choice.test_interval:
            group.test_interval, group.overhaul_interval = choice.test_interval, self._time
        is_fixed = choice.p is not None or isinstance(first.life, Fixed)
        group.keeps_failing = block.fail_while_down or is_fixed or bool(choice.test_interval)
        return group

    def _unit(
        self, component: Component, choice: Choice, share: float, detected_share: float
    ) -> Unit:
        """With a share of the component's failures, and another of those that are seen at once."""
        unit = Unit(start_failure=component.start_failure)
        if self._peak is not None and component.capacity is not None:
            unit.capacity = component.capacity
        life = component.life if choice.p is None else Fixed(choice.p)
        is_repaired = self._project.repair_during_mission and not isinstance(life, Fixed)
        if component.repair_rate and (is_repaired or not self._is_mission):
            unit.repair_time = 1 / component.repair_rate
        match life:
            case Fixed(p):
                self._set_fixed(unit, p)
            case Exponential(rate):
                unit.scale = _inverse(rate)
            case Weibull(shape, scale):
                unit.kind, unit.shape, unit.scale = WEIBULL, shape, scale
            case Gamma(shape, scale):
                unit.kind, unit.shape, unit.scale = GAMMA, shape, scale
            case Lognormal(mu, sigma):
                unit.kind, unit.shape, unit.scale = LOGNORMAL, sigma, exp(min(mu, LOG_RANGE))
        if choice.test_interval and not self._is_mission:
            hidden = share * (1 - component.diagnostic_coverage)
            share = hidden + detected_share * component.diagnostic_coverage
            unit.hidden_share = hidden / share if share else 0.0
            unit.missed_share = 1 - component.test_coverage
        if not share or unit.scale == inf:
            unit.kind, unit.shape, unit.scale = EXPONENTIAL, 1.0, inf
        elif self._is_mission:
            unit.share = share
            borne = cumulative_hazard(
                unit.kind, float(unit.shape), self._time * _inverse(unit.scale)
            )
            # Past a few failures a mission, or below any that counts, the size does not matter.
            unit.usual_rate = share * min(max(borne, exp(-LOG_RANGE / 2)), LOG_RANGE) / self._time
        else:
            unit.scale /= share
            unit.usual_rate = _inverse(mean_life(unit.kind, unit.shape, unit.scale))
        if choice.service_age and not self._is_mission:
            unit.service_age, unit.service_time = choice.service_age, component.service_time or 0.0
        return unit

    def _set_fixed(self, unit: Unit, p: Decimal) -> None:
        if self._is_mission:
            unit.scale = self._time * _inverse(float(-p.ln()))
        else:
            unit.repair_time = self._pace
            unit.scale = inf if p == 1 else self._pace * float(p / (1 - p))
