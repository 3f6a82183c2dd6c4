"""Whether a project can be evaluated and solved."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from math import inf

from ninefold.engine.project.data import (
    IN,
    LARGEST_AMOUNT,
    MOST_UNITS,
    OUT,
    Block,
    Component,
    Exponential,
    Fixed,
    Gamma,
    Junction,
    Life,
    Link,
    Lognormal,
    Project,
    Range,
    Resource,
    Tunable,
    Weibull,
)
from ninefold.engine.project.formula import FormulaError, parse
from ninefold.engine.project.problems import Problem

MOST_NODES = 100_000
MOST_RESOURCES = 100

# A key and what is wrong with it.
_Faults = Iterator[tuple[str, str]]


def item_problems(item: Project | Resource | Component | Block | Junction) -> list[Problem]:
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
        case Project():
            return [Problem("", None, *fault) for fault in _project_faults(item)]
    return []


def value_problems(project: Project) -> list[Problem]:
    found = item_problems(project)
    for item in project.resources + project.components + project.nodes:
        found += item_problems(item)
    for source, target in project.links:
        if target == IN or source == OUT:
            cause = 'nothing can lead into "in" or out of "out"'
            found.append(Problem("link", f"{source} → {target}", "", cause))
    return found


def _project_faults(project: Project) -> _Faults:
    goal = project.goal
    if project.mission_time is not None and not 0 < project.mission_time < inf:
        yield "mission_time", "must be above 0"
    if (goal.maximize is None) == (goal.minimize is None):
        yield "goal", 'needs either "maximize" or "minimize"'
    elif goal.minimize is not None and goal.target is None:
        yield "goal", '"minimize" needs a "target"'
    elif goal.minimize is None and goal.target is not None:
        yield "goal", 'a "target" goes only with "minimize"'
    if goal.target is not None and not (goal.target.is_finite() and 0 <= goal.target <= 1):
        yield "goal, target", f"must be from 0 to 1, such as 0.999, not {goal.target}"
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
    if isinstance(life, Fixed):
        is_sound = life.p.is_finite() and 0 <= life.p <= 1
        return "" if is_sound else f"p must be from 0 to 1, not {life.p}"
    match life:
        case Exponential(rate) if not 0 <= rate < inf:
            return f"the failure rate must be 0 or more, not {rate:g}"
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
    if component.repair_rate is not None and not 0 < component.repair_rate < inf:
        yield "repair_rate", f"must be above 0, not {component.repair_rate:g}"
    yield from _use_faults("use", component.use)


def _use_faults(key: str, use: Mapping[str, float | str]) -> _Faults:
    for resource, amount in use.items():
        if isinstance(amount, str):
            try:
                parse(amount)
            except FormulaError as error:
                yield f"{key} of {resource}", f'the formula "{amount[:60]}", {error}'
        elif not 0 <= amount <= LARGEST_AMOUNT:
            wanted = "not be negative" if amount < 0 else f"be at most {LARGEST_AMOUNT:g}"
            yield f"{key} of {resource}", f"must {wanted}, but is {amount:g}"


def _block_faults(block: Block) -> _Faults:
    if block.same_as is not None:
        if block != Block(block.name, same_as=block.same_as, notes=block.notes, at=block.at):
            yield "same_as", "a mirror takes all its data from the original, and has none itself"
        return
    if not 1 <= block.k <= MOST_UNITS:
        yield "k", f"must be from 1 to {MOST_UNITS:,}, not {block.k}"
    elif block.units:
        yield from _range_faults("units", "n", block.units, block.k, f"k = {block.k}")
    yield from _range_faults("crews", "r", block.crews, 1, "1")
    if len(set(block.components)) < len(block.components):
        yield "components", "lists a component twice"
    if not block.strategies:
        yield "strategies", "needs at least one of active, standby and mixed"
    for key, share in (("dormant", block.dormant), ("common_cause", block.common_cause)):
        if not 0 <= share <= 1:
            yield key, f"must be from 0 to 1, not {share:g}"
    if block.crew_use:
        yield from _use_faults("crew_use", block.crew_use)
    if block.switch:
        if not (block.switch.p.is_finite() and 0 <= block.switch.p <= 1):
            yield "switch", f"p must be from 0 to 1, not {block.switch.p}"
        yield from _use_faults("switch use", block.switch.use)


def _range_faults(key: str, symbol: str, allowed: Range, least: int, least_text: str) -> _Faults:
    lowest, highest = allowed
    if lowest < least:
        yield key, f"the lowest {symbol}, {lowest}, is below {least_text}"
    elif lowest > MOST_UNITS:
        yield key, f"the lowest {symbol} is above the limit of {MOST_UNITS:,}"
    elif highest is not None and highest < lowest:
        yield key, f"the highest {symbol}, {highest}, is below the lowest, {lowest}"


def _reached(start: str, links: Iterable[Link]) -> set[str]:
    following = defaultdict(list)
    for source, target in links:
        following[source].append(target)
    seen, queue = {start}, [start]
    for node in queue:
        for target in following[node]:
            if target not in seen:
                seen.add(target)
                queue.append(target)
    return seen


def diagram_problems(project: Project) -> Iterator[Problem]:
    if not project.blocks:
        yield Problem("diagram", None, "", "has no blocks")
        return
    fed = _reached(IN, project.links)
    if OUT not in fed:
        yield Problem("diagram", None, "", 'there is no path from "in" to "out"')
        return
    on_path = fed & _reached(OUT, ((target, source) for source, target in project.links))
    for kind, nodes in (("block", project.blocks), ("junction", project.junctions)):
        for node in nodes:
            if node.name not in on_path:
                yield Problem(kind, node.name, "", 'lies on no path from "in" to "out"', False)
    if (IN, OUT) in project.links:
        yield Problem("link", "in → out", "", "bypasses every block: nothing can fail", False)
    if project.junctions:
        inputs = Counter(target for _, target in set(project.links))
        for junction in project.junctions:
            if junction.name in on_path and junction.k > inputs[junction.name]:
                cause = f"needs {junction.k} inputs to pass, but has {inputs[junction.name]}"
                yield Problem("junction", junction.name, "k", cause)
