"""Warnings of keys that have no effect where they stand."""

from collections.abc import Iterator
from itertools import chain

from ninefold.engine.core.formats import listed
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.models.model import OPTIONAL_KEYS, Fault, Model
from ninefold.engine.project.data import Component, Project, has_later_keys
from ninefold.engine.project.problems import Problem

_PLAIN = Component("")


def unused_keys(models: BlockModels) -> Iterator[Problem]:
    """Of a project without errors."""
    for key, cause in _project_faults(models):
        yield Problem("", None, key, cause, False)
    pools = {block.pool for block in models.blocks}
    for pool in models.project.crew_pools:
        if pool.name not in pools:
            yield Problem("crew pool", pool.name, "", "no block is in it", False)
    for index, model in enumerate(models.models):
        for key, cause in chain(model.unused(), _block_faults(model, index in models.tested)):
            yield Problem("block", model.block.name, key, cause, False)
    yield from _unread(models)


def _project_faults(models: BlockModels) -> Iterator[Fault]:
    project = models.project
    if project.demand is not None and not models.sized:
        yield "demand", "has no effect, since no component has a capacity"
    if project.most_trips_a_year is not None and not models.tested:
        yield "most_trips_a_year", "has no effect, since no block has proof tests"
    if project.repair_during_mission and not project.is_mission:
        yield "repair_during_mission", "has an effect only under reliability"
    if project.economics is None and _has_yearly_costs(project):
        yield "economics", "is not given, so the costs a year and for each event have no effect"


def _has_yearly_costs(project: Project) -> bool:
    return (
        any(
            c.yearly_cost or c.repair_cost or c.service_cost or c.test_cost
            for c in project.components
        )
        or any(block.crew_yearly_cost for each in project.diagrams for block in each.blocks)
        or any(pool.yearly_cost for pool in project.crew_pools)
    )


def _block_faults(model: Model, is_tested: bool) -> Iterator[Fault]:
    block = model.block
    if block.common_cause and not block.may_be_redundant:
        enters_trips = is_tested and block.unit_range[0] > 1
        if not (enters_trips and any(component.safe_rate for component in model.candidates)):
            yield "common_cause", "has no effect, since the block has no more units than it needs"
    if not (block.may_wait or block.backs_up):
        if block.dormant:
            yield "dormant", "has no effect, since no unit waits"
        if block.switch:
            yield "switch", "has no effect, since no unit waits"
    if (block.crew_use or block.crew_yearly_cost) and not any(
        map(model.has_crews, block.components)
    ):
        key = "crew_use" if block.crew_use else "crew_yearly_cost"
        yield key, "has no effect, since the block has no crews of its own"
    if not has_later_keys(block):
        return
    if block.load_exponent and not (block.may_be_redundant and {*block.strategies} != {"standby"}):
        yield "load_exponent", "has no effect, since no more units run than are needed"
    if not is_tested and block.staggered:
        yield "staggered", "has no effect without proof tests"
    if not is_tested and block.common_cause_detected is not None:
        yield "common_cause_detected", "has no effect without proof tests"


def _unread(models: BlockModels) -> Iterator[Problem]:
    """One warning a key, however many components have it."""
    read: dict[str, set[str]] = {}
    special = {each.name for each in models.project.components if has_later_keys(each)}
    for model in models.models:
        for component in model.candidates:
            if component.name in special or (
                component.repair_rate is not None and not model.has_crews(component.name)
            ):
                read.setdefault(component.name, set()).update(model.reads(component))
    for key, reason in OPTIONAL_KEYS.items() if read else ():
        default = getattr(_PLAIN, key)
        names = [
            name
            for name, keys in read.items()
            if key not in keys and getattr(models.catalogue[name], key) != default
        ]
        if names:
            others = f" (nor has that of {listed(names[1:])})" if names[1:] else ""
            yield Problem(
                "component", names[0], key, f"has no effect, since {reason}{others}", False
            )
