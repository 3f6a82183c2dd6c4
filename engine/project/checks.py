"""Checks on the range of each value."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf

from ninefold.engine.project.data import (
    IN,
    LARGEST_AMOUNT,
    MOST_COPIES,
    MOST_UNITS,
    OUT,
    Block,
    Component,
    CrewPool,
    Demand,
    Economics,
    Exponential,
    Fixed,
    Gamma,
    Junction,
    Life,
    Lognormal,
    Project,
    Range,
    Resource,
    Tunable,
    Weibull,
    has_later_keys,
)
from ninefold.engine.project.formula import FormulaError, parse
from ninefold.engine.project.plant import STEP, Plant
from ninefold.engine.project.problems import Problem

MOST_NODES = 100_000
MOST_RESOURCES = 100
MOST_ALTERNATIVES = 100  # Service ages, test intervals or votes of one block.
MOST_YEARS = 1_000
MOST_LOAD_EXPONENT = 20
_KEYS_OF_ASSEMBLY_BLOCKS = ("name", "assembly", "k", "units", "pin", "notes", "at")
MOST_LEVELS = 1_000_000

Item = Project | Resource | Component | Block | Junction | CrewPool

# A key and what is wrong with it.
_Faults = Iterator[tuple[str, str]]


def item_problems(item: Item) -> list[Problem]:
    """The item's own values that are out of range."""
    if isinstance(item, Component):
        return [Problem("component", item.name, *fault) for fault in _component_faults(item)]
    if isinstance(item, Block):
        return [Problem("block", item.name, *fault) for fault in _block_faults(item)]
    match item:
        case Resource(name, limit) if limit is not None and not 0 <= limit < inf:
            return [Problem("resource", name, "limit", "must be 0 or more")]
        case Junction(name, k) if k < 1:
            return [Problem("junction", name, "k", "must be 1 or more")]
        case CrewPool():
            return [Problem("crew pool", item.name, *fault) for fault in _pool_faults(item)]
        case Project():
            found = [Problem("", None, *fault) for fault in _project_faults(item)]
            found += (Problem("economics", None, *f) for f in _economics_faults(item.economics))
            return found + [Problem("demand", None, *f) for f in _demand_faults(item.demand)]
    return []


def value_problems(project: Project) -> list[Problem]:
    """Of a project whose names are checked."""
    found = item_problems(project)
    for item in project.resources:
        found += item_problems(item)
    for component in project.components:
        for fault in _component_faults(component):
            found.append(Problem("component", component.name, *fault))
    for pool in project.crew_pools:
        found += item_problems(pool)
    prefixes: dict[int, str] = {}
    for sheet in Plant(project).sheets[1:] if project.assemblies else []:
        prefixes.setdefault(id(sheet.diagram), sheet.prefix)
    for diagram in project.diagrams:
        prefix = "" if diagram is project else prefixes.get(id(diagram), diagram.name + STEP)
        for block in diagram.blocks:
            for fault in _block_faults(block):
                found.append(Problem("block", prefix + block.name, *fault))
        for junction in diagram.junctions:
            found += (p._replace(name=prefix + junction.name) for p in item_problems(junction))
        for source, target in diagram.links:
            if target == IN or source == OUT:
                cause = 'nothing can lead into "in" or out of "out"'
                found.append(Problem("link", f"{prefix}{source} → {target}", "", cause))
    return found


def _shares(**values: float | None) -> _Faults:
    for key, share in values.items():
        if share is not None and not 0 <= share <= 1:
            yield key, f"must be from 0 to 1, not {share:g}"


def _amounts(**values: float | None) -> _Faults:
    for key, amount in values.items():
        if amount is not None and not 0 <= amount <= LARGEST_AMOUNT:
            wanted = "not be negative" if amount < 0 else f"be at most {LARGEST_AMOUNT:g}"
            yield key, f"must {wanted}, but is {amount:g}"


def _sizes(**values: float | None) -> _Faults:
    for key, size in values.items():
        if size is not None and not 1 / LARGEST_AMOUNT <= size <= LARGEST_AMOUNT:
            within = f"from {1 / LARGEST_AMOUNT:g} to {LARGEST_AMOUNT:g}"
            yield key, f"must be {within if size > 0 else 'above 0'}, not {size:g}"


def _list_faults(key: str, values: Sequence[float | None]) -> _Faults:
    if len(values) > MOST_ALTERNATIVES:
        yield key, f"the limit is {MOST_ALTERNATIVES} values"
    elif len(set(values)) < len(values):
        yield key, "lists a value twice"
    else:
        for value in values:
            yield from _sizes(**{key: value})


def _pool_faults(pool: CrewPool) -> _Faults:
    if cause := _range_fault("number of crews", pool.crews, 1):
        yield "crews", cause
    yield from _use_faults("use", pool.use)
    yield from _amounts(yearly_cost=pool.yearly_cost)


def _economics_faults(economics: Economics | None) -> _Faults:
    if economics is not None:
        if not 1 <= economics.years <= MOST_YEARS:
            yield "years", f"must be from 1 to {MOST_YEARS:,}, not {economics.years}"
        if not 0 <= economics.discount <= 1:
            yield "discount", f"must be from 0 to 1, such as 0.06, not {economics.discount:g}"
        yield from _amounts(downtime_cost=economics.downtime_cost)


def _demand_faults(demand: Demand | None) -> _Faults:
    if demand is None:
        return
    if len(demand.levels) > MOST_LEVELS:
        yield "levels", f"the limit is {MOST_LEVELS:,} levels"
        return
    for number, level in enumerate(demand.levels, 1):
        if not (0 <= level[0] <= LARGEST_AMOUNT and 0 <= level[1] <= LARGEST_AMOUNT):
            yield "levels", f"level {number} must have a demand and a weight of 0 or more"
            return
    if not any(level > 1 / LARGEST_AMOUNT and weight > 0 for level, weight in demand.levels):
        yield "levels", "needs a demand above 0, with a weight above 0"


def _project_faults(project: Project) -> _Faults:
    goal = project.goal
    if project.mission_time is not None and not 0 < project.mission_time < inf:
        yield "mission_time", "must be above 0"
    if goal.minimize_total_cost:
        if goal.maximize is not None or goal.minimize is not None:
            yield "goal", '"minimize_total_cost" goes with neither "maximize" nor "minimize"'
    elif (goal.maximize is None) == (goal.minimize is None):
        yield "goal", 'needs either "maximize" or "minimize"'
    elif goal.minimize is not None and goal.target is None:
        yield "goal", '"minimize" needs a "target"'
    elif goal.minimize is None and goal.target is not None:
        yield "goal", 'a "target" goes only with "minimize"'
    if goal.target is not None and not (goal.target.is_finite() and 0 <= goal.target <= 1):
        yield "goal, target", f"must be from 0 to 1, such as 0.999, not {goal.target}"
    yield from _amounts(most_trips_a_year=project.most_trips_a_year)
    objectives = project.trade_off
    if objectives is not None and (
        len(objectives) not in (2, 3)
        or objectives[0] not in ("system", "weakest_block")
        or len(set(objectives[1:])) < len(objectives) - 1
    ):
        yield "trade_off", 'needs "system" or "weakest_block", then one or two different resources'
    if len(project.resources) > MOST_RESOURCES:
        yield "resources", f"the limit is {MOST_RESOURCES} resources"
    if len(project.blocks) + len(project.junctions) > MOST_NODES:
        yield "blocks", f"the limit is {MOST_NODES:,} blocks and junctions"


def _life_fault(life: Life | None) -> str:
    if isinstance(life, Exponential):
        is_sound = 0.0 <= life.rate < inf
        return "" if is_sound else f"the failure rate must be 0 or more, not {life.rate:g}"
    if isinstance(life, Fixed):
        is_sound = life.p.is_finite() and 0 <= life.p <= 1
        return "" if is_sound else f"p must be from 0 to 1, not {life.p}"
    match life:
        case Weibull(shape, scale) | Gamma(shape, scale) if min(shape, scale) <= 0:
            return "shape and scale must be above 0"
        case Lognormal(_, sigma) if sigma <= 0:
            return "sigma must be above 0"
        case Tunable((low, high)) if not (
            low.is_finite() and high.is_finite() and 0 <= low <= high <= 1
        ):
            return "range must be [low, high] within 0 to 1"
    return ""


def _component_faults(component: Component) -> _Faults:
    if cause := _life_fault(component.life):
        yield "life", cause
    if component.repair_rate is not None and not 0.0 < component.repair_rate < inf:
        yield "repair_rate", f"must be above 0, not {component.repair_rate:g}"
    if component.use:
        yield from _use_faults("use", component.use)
    if not has_later_keys(component):
        return
    yield from _use_faults("spare_use", component.spare_use)
    yield from _shares(
        start_failure=component.start_failure,
        diagnostic_coverage=component.diagnostic_coverage,
        test_coverage=component.test_coverage,
    )
    yield from _sizes(
        lead_time=component.lead_time,
        service_time=component.service_time,
        capacity=component.capacity,
    )
    yield from _amounts(
        yearly_cost=component.yearly_cost,
        repair_cost=component.repair_cost,
        service_cost=component.service_cost,
        test_cost=component.test_cost,
        safe_rate=component.safe_rate,
    )


def _use_faults(key: str, use: Mapping[str, float | str]) -> _Faults:
    for resource, amount in use.items():
        if isinstance(amount, str):
            try:
                parse(amount)
            except FormulaError as error:
                yield f"{key} of {resource}", f'the formula "{amount[:60]}", {error}'
        elif not 0.0 <= amount <= LARGEST_AMOUNT:
            yield from _amounts(**{f"{key} of {resource}": amount})


def _block_faults(block: Block) -> _Faults:
    if block.same_as is not None:
        if block != Block(block.name, same_as=block.same_as, notes=block.notes, at=block.at):
            yield "same_as", "a mirror takes all its data from the original, and has none itself"
        return
    if not 1 <= block.k <= MOST_UNITS:
        yield "k", f"must be from 1 to {MOST_UNITS:,}, not {block.k}"
    elif block.units and (cause := _range_fault("n", block.units, block.least_k, "k = ")):
        yield "units", cause
    if block.assembly is not None:
        yield from _assembly_block_faults(block)
        return
    if cause := _range_fault("r", block.crews, 1):
        yield "crews", cause
    if len(set(block.components)) < len(block.components):
        yield "components", "lists a component twice"
    if not block.strategies:
        yield "strategies", "needs at least one of active, standby and mixed"
    if block.dormant or block.common_cause:
        yield from _shares(dormant=block.dormant, common_cause=block.common_cause)
    if block.crew_use:
        yield from _use_faults("crew_use", block.crew_use)
    if block.switch:
        if not (block.switch.p.is_finite() and 0 <= block.switch.p <= 1):
            yield "switch", f"p must be from 0 to 1, not {block.switch.p}"
        yield from _use_faults("switch use", block.switch.use)
        yield from _amounts(**{"switch time": block.switch.time})
    if not has_later_keys(block):
        return
    yield from _shares(common_cause_detected=block.common_cause_detected)
    yield from _amounts(crew_yearly_cost=block.crew_yearly_cost)
    if not 0 <= block.load_exponent <= MOST_LOAD_EXPONENT:
        yield "load_exponent", f"must be from 0 to {MOST_LOAD_EXPONENT}"
    if block.spares is not None and (cause := _range_fault("number of spares", block.spares, 0)):
        yield "spares", cause
    yield from _list_faults("service_ages", block.service_ages)
    yield from _list_faults("test_intervals", block.test_intervals)
    yield from _list_faults("k_choices", block.k_choices)


def _assembly_block_faults(block: Block) -> _Faults:
    if max(block.unit_range[0], block.unit_range[1] or 0) > MOST_COPIES:
        yield "units", f"the limit is {MOST_COPIES:,} copies"
    plain = Block(block.name)
    for key in block.__struct_fields__:
        if key not in _KEYS_OF_ASSEMBLY_BLOCKS and getattr(block, key) != getattr(plain, key):
            yield key, "does not apply to a block that holds an assembly: set it on those inside"


def _range_fault(symbol: str, allowed: Range, least: int, before_least: str = "") -> str:
    lowest, highest = allowed
    if lowest < least:
        return f"the lowest {symbol}, {lowest}, is below {before_least}{least}"
    if lowest > MOST_UNITS:
        return f"the lowest {symbol} is above the limit of {MOST_UNITS:,}"
    if highest is not None and highest < lowest:
        return f"the highest {symbol}, {highest}, is below the lowest, {lowest}"
    return ""
