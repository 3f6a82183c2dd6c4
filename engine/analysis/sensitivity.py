"""How far each input moves the value of a fixed design."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from math import log

from msgspec.structs import replace

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.chance import Chance
from ninefold.engine.core.formats import EXACT, inline
from ninefold.engine.editing.items import changed
from ninefold.engine.models.value import BlockModels
from ninefold.engine.project.data import (
    Block,
    Component,
    Exponential,
    Fixed,
    Gamma,
    Life,
    Lognormal,
    Project,
    Weibull,
)

_MOST_BARS = 12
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
    if project.measure == "availability":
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
    """These components fail `factor` times as fast, as do their tuned units in the design."""
    components = tuple(
        replace(c, life=_life_times(project, c.life, factor)) if c.name in names else c
        for c in project.components
    )
    design = project.design and {
        name: replace(choice, p=_p_times(project, choice.p, factor))
        if choice.p is not None and next(iter(choice.units)) in names
        else choice
        for name, choice in project.design.items()
    }
    return replace(project, components=components, design=design)


def tornado(study: Study, factor: float) -> list[Swing]:
    """The widest swings first. Only the blocks most to blame for failures are tried."""
    is_weakest, losses = study.project.goal.maximize == "weakest_block", study.values.losses
    blame = losses if is_weakest else study.bdd.importances(losses)[1] * losses.clip(max=1)
    blocks = study.models.blocks
    changes: dict[str, _Change] = {}
    for index in blame.argsort()[::-1][: 2 * _MOST_BARS]:
        changes.update(_inputs(study, blocks[index]))

    def value(project: Project) -> Chance:
        study.control.check()
        models, design = BlockModels(project, study.control), project.design or {}
        moved = [
            index
            for index, block in enumerate(models.blocks)
            if (block, design[block.name]) != (blocks[index], study.design[block.name])
            or any(
                models.catalogue[name] != study.models.catalogue[name]
                for name in design[block.name].units
            )
        ]
        new = losses.copy()
        if moved:
            new[moved] = models.values(
                [(models.blocks[i], design[blocks[i].name]) for i in moved]
            ).losses
        return Chance(float(new.max()) if is_weakest else study.bdd.loss(new))

    swings = [
        Swing(name, value(make(1 / factor)), value(make(factor))) for name, make in changes.items()
    ]
    swings.sort(key=lambda swing: -abs(swing.higher.complement - swing.lower.complement))
    return [swing for swing in swings[:_MOST_BARS] if swing.lower != swing.higher]


def _inputs(study: Study, block: Block) -> Iterator[tuple[str, _Change]]:
    project, choice = replace(study.project, design=study.design), study.design[block.name]

    def slower_repair(component: Component, factor: float) -> Project:
        return changed(project, component, repair_rate=(component.repair_rate or 1.0) / factor)

    for name in choice.units:
        yield f"{inline(name)}: failure rate", partial(with_rates_times, project, {name})
        if choice.crews:
            yield (
                f"{inline(name)}: repair time",
                partial(slower_repair, study.models.catalogue[name]),
            )
    if (beta := block.common_cause) and choice.n > block.k:
        yield (
            f"{inline(block.name)}: β",
            lambda x: changed(project, block, common_cause=min(beta * x, 1.0)),
        )
    if (switch := block.switch) and switch.p < 1 and choice.active != choice.n:

        def worse_switch(factor: float) -> Project:
            return changed(
                project, block, switch=replace(switch, p=_p_times(project, switch.p, factor))
            )

        yield f"{inline(block.name)}: switch failure", worse_switch
