"""How far each input moves the value of a fixed design."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from math import log
from typing import Any, TypeVar

import numpy as np
from msgspec.structs import replace

from ninefold.engine.analysis.importance import importances
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import Chance
from ninefold.engine.core.formats import EXACT, inline
from ninefold.engine.editing.items import changed
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.models.model import Model
from ninefold.engine.project.data import (
    Assembly,
    Choice,
    Component,
    Design,
    Exponential,
    Fixed,
    Gamma,
    Life,
    Lognormal,
    Project,
    Tunable,
    Weibull,
)
from ninefold.engine.structure.joint_value import JointValue

_MOST_BARS = 12
_COMPONENT_INPUTS = {
    "repair_rate": "repair time",
    "start_failure": "failure to start",
    "lead_time": "lead time",
    "service_time": "service time",
    "diagnostic_coverage": "share that diagnostics miss",
    "test_coverage": "share that proof tests miss",
}
_P = re.compile(r"\bp\b")
_Diagram = TypeVar("_Diagram", Project, Assembly)
_Change = Callable[[float], Project]


@dataclass(frozen=True)
class Swing:
    """The goal's value with one input divided by the factor, and multiplied by it."""

    input: str
    lower: Chance
    higher: Chance


def _p_times(project: Project, p: Decimal, factor: float) -> Decimal:
    """As if a failure rate lay behind it."""
    times = Decimal(factor)
    if not project.is_mission:
        return EXACT.divide(p, EXACT.add(p, EXACT.multiply(times, 1 - p)))
    return EXACT.power(p, times)


def _life_times(project: Project, life: Life | None, factor: float) -> Life | None:
    match life:
        case Exponential(rate):
            return Exponential(rate * factor)
        case Weibull() | Gamma():
            return replace(life, scale=life.scale / factor)
        case Lognormal(mu, sigma):
            return Lognormal(mu - log(factor), sigma)
        case Fixed(p):
            return Fixed(_p_times(project, p, factor))
    return life


def with_rates_times(project: Project, names: Collection[str], factor: float) -> Project:
    """These components fail `factor` times as fast. A p that is bought costs what it did."""

    def pinned(diagram: _Diagram) -> _Diagram:
        pins = {block.name: block.pin for block in diagram.blocks if block.pin is not None}
        pins = _with_p_times(project, pins, names, factor)
        blocks = tuple(replace(b, pin=pins[b.name]) if b.pin else b for b in diagram.blocks)
        return replace(diagram, blocks=blocks) if pins else diagram

    components = tuple(
        _component_times(project, c, factor) if c.name in names else c for c in project.components
    )
    design = project.design and _with_p_times(project, project.design, names, factor)
    assemblies = tuple(map(pinned, project.assemblies))
    return replace(pinned(project), components=components, assemblies=assemblies, design=design)


def _component_times(project: Project, component: Component, factor: float) -> Component:
    life, use = _life_times(project, component.life, factor), component.use
    if isinstance(life, Tunable):
        low, high = (_p_times(project, end, factor) for end in life.range)
        bought = f"(p^(1/{factor!r}))" if project.is_mission else f"(1/(1+(1/p-1)/{factor!r}))"
        life = Tunable((low, high))
        use = {r: _P.sub(bought, x) if isinstance(x, str) else x for r, x in use.items()}
    return replace(component, life=life, use=use)


def _with_p_times(
    project: Project, design: Design, names: Collection[str], factor: float
) -> Design:
    def scaled(choice: Choice) -> Choice:
        if choice.design is not None:
            return replace(choice, design=_with_p_times(project, choice.design, names, factor))
        if choice.p is not None and any(name in names for name in choice.units):
            return replace(choice, p=_p_times(project, choice.p, factor))
        return choice

    return {name: scaled(choice) for name, choice in design.items()}


def _blame(study: Study) -> Floats:
    losses = study.values.losses
    if study.project.goal.maximize == "weakest_block":
        return losses
    if study.joint is None:
        return np.asarray(study.bdd.importances(losses)[1] * losses.clip(max=1))
    shares = [each.criticality or 0.0 for each in importances(study).values()]
    return np.array(shares[: len(losses)])


def _value_with(study: Study, project: Project) -> Chance:
    """The goal's value in a project that differs only in numbers. Only what changed is redone."""
    study.control.check()
    models = BlockModels(project, study.control)
    candidate = models.candidate(project.design or {}, study.candidate.pool_crews)
    design, old = candidate.choices, study.models
    if not study.can_be_solved:
        models.narrow_to(design)
    if study.joint is not None:
        return JointValue(models, study.system.joint_structure, candidate).value
    changed = {name for name, each in models.catalogue.items() if each is not old.catalogue[name]}
    losses = study.values.losses.copy()
    for index, block in enumerate(models.blocks):
        if block != old.blocks[index] or not changed.isdisjoint(design[block.name].units):
            for each, outcome in models.outcomes(index, design).items():
                losses[each] = outcome.loss
    if project.goal.maximize == "weakest_block":
        return Chance(study.system.weakest_loss(losses, design))
    return Chance(study.bdd.loss(losses))


def tornado(study: Study, factor: float) -> list[Swing]:
    """The widest swings first. Only the blocks most to blame for failures are tried."""
    changes: dict[str, _Change] = {}
    for index in _blame(study).argsort()[::-1][: 2 * _MOST_BARS]:
        changes.update(_inputs(study, study.models.models[index]))
    value = partial(_value_with, study)
    swings = [
        Swing(name, value(make(1 / factor)), value(make(factor))) for name, make in changes.items()
    ]
    swings.sort(key=lambda swing: -abs(swing.higher.complement - swing.lower.complement))
    return [swing for swing in swings[:_MOST_BARS] if swing.lower != swing.higher]


def _with_block(project: Project, models: BlockModels, path: str, **values: Any) -> Project:
    """With new values for the block at `path`, in whichever diagram holds it."""
    index = models.index_of[path]
    sheet = next(sheet for sheet in models.plant.sheets if index in sheet.members)
    name = path.removeprefix(sheet.prefix)
    blocks = tuple(replace(b, **values) if b.name == name else b for b in sheet.diagram.blocks)
    assemblies = tuple(
        replace(a, blocks=blocks) if a is sheet.diagram else a for a in project.assemblies
    )
    return (
        replace(project, assemblies=assemblies) if sheet.block else replace(project, blocks=blocks)
    )


def _inputs(study: Study, model: Model) -> Iterator[tuple[str, _Change]]:
    project, block = replace(study.project, design=study.design), model.block
    choice = study.choices[block.name]

    def scaled(component: Component, key: str, factor: float) -> Project:
        value = getattr(component, key)
        new = {
            "repair_rate": value / factor,
            "start_failure": min(value * factor, 1.0),
            "diagnostic_coverage": max(1 - (1 - value) * factor, 0.0),
            "test_coverage": max(1 - (1 - value) * factor, 0.0),
        }.get(key, value * factor)
        return changed(project, component, **{key: new})

    for name in choice.units:
        yield f"{inline(name)}: failure rate", partial(with_rates_times, project, {name})
        component = study.models.catalogue[name]
        for key, label in _COMPONENT_INPUTS.items():
            if key in model.reads(component) and getattr(component, key):
                yield f"{inline(name)}: {label}", partial(scaled, component, key)
    with_block = partial(_with_block, project, study.models, block.name)
    if (beta := block.common_cause) and choice.n > (choice.k or block.k):
        yield f"{inline(block.name)}: β", lambda x: with_block(common_cause=min(beta * x, 1.0))
    if (switch := block.switch) is None or not model.waits(choice):
        return
    if switch.p < 1:
        yield (
            f"{inline(block.name)}: switch failure",
            lambda x: with_block(switch=replace(switch, p=_p_times(project, switch.p, x))),
        )
    if switch.time:
        yield (
            f"{inline(block.name)}: switch-over time",
            lambda x: with_block(switch=replace(switch, time=switch.time * x)),
        )
