"""The fields of a block whose units wait: for each other, or for another block."""

from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from ninefold.engine.editing.items import changed
from ninefold.engine.project.data import Block, Project, Resource, Switch
from ninefold.gui.fields import notation, usage
from ninefold.gui.fields.field import Field, attribute, fixed_choices, with_amount

_STRATEGIES = {
    "active": "Active",
    "standby": "Standby",
    "active standby": "Active or standby",
    "mixed": "Mixed",
}
_NO_SWITCH = Switch()


def standby_fields(project: Project) -> list[Field]:
    return [
        Field(
            "Strategy",
            "Active: all units run. Standby: those that are needed run, and the rest wait. Mixed: "
            "the solver picks how many run",
            "choice",
            lambda _, b: "mixed" if "mixed" in b.strategies else " ".join(sorted({*b.strategies})),
            lambda project, b, value: changed(project, b, strategies=tuple(value.split())),
            "strategies",
            applies=usage.is_untested,
            choices=_strategies,
            usual="active",
        ),
        Field(
            "Backs up",
            "The block beside it that it waits for, as generators wait for the mains. To be listed "
            "here, a block must lie directly in parallel with it",
            "choice",
            lambda _, block: block.backs_up,
            lambda project, block, name: changed(project, block, backs_up=name or None),
            "backs_up",
            applies=usage.is_untested,
            choices=_duty_blocks,
            is_seldom=True,
        ),
        attribute(
            "Rate while waiting",
            "A waiting unit's failure rate over a running one's: 0 is cold, 1 is hot",
            "number",
            "dormant",
            applies=usage.waits,
            unit="× λ",
            usual=0.0,
        ),
        Field(
            "Switch-over time",
            "How long the block is down each time that a waiting unit starts, such as 10 s",
            "number",
            lambda _, block: _switch(block).time,
            lambda project, block, time: _with_switch(project, block, time=time),
            "switch time",
            applies=lambda p, block: p.measure != "reliability" and usage.waits(p, block),
            unit=project.time_unit,
            usual=0.0,
            to_text=lambda p, block: notation.other_unit_text(_switch(block).time, p.time_unit),
            from_text=notation.read_time,
            is_seldom=True,
        ),
        *_switch_chance_fields(),
        *map(_switch_use, project.resources),
        attribute(
            "Load exponent",
            "α: units that share the load fail less. While m run and k are needed, each fails at "
            "λ·(k/m)^α. With 0, load makes no difference",
            "number",
            "load_exponent",
            applies=lambda p, b: usage.is_untested(p, b) and b.strategies != ("standby",),
            usual=0.0,
            is_seldom=True,
        ),
    ]


def _strategies(project: Project, block: Block) -> dict[str, str]:
    has_mixed = project.measure == "reliability" or "mixed" in block.strategies
    return {key: label for key, label in _STRATEGIES.items() if has_mixed or key != "mixed"}


def _duty_blocks(sheet: Project, block: Block) -> dict[str, str]:
    """Those with the very inputs and outputs that it has."""

    def neighbours(name: str) -> tuple[set[str], set[str]]:
        links = [link for link in sheet.links if name in link]
        return {a for a, b in links if b == name}, {b for a, b in links if a == name}

    own = neighbours(block.name)
    beside = {b for a, b in sheet.links if a in own[0]} - {block.name}
    names = [
        other.name
        for other in sheet.physical_blocks
        if other.name in beside
        and (other.assembly, other.backs_up) == (None, None)
        and neighbours(other.name) == own
    ]
    return {"": "No block"} | {name: name for name in [*names, block.backs_up] if name}


def _switch(block: Block) -> Switch:
    return block.switch or _NO_SWITCH


def _with_switch(project: Project, block: Block, **changes: Any) -> Project:
    switch = replace(_switch(block), **changes)
    return changed(project, block, switch=None if switch == _NO_SWITCH else switch)


def _switch_chance_fields() -> list[Field]:
    def applies(project: Project, block: Block) -> bool:
        return project.measure == "reliability" and usage.waits(project, block)

    return [
        Field(
            "Switch",
            "Continuous: one device that must be alive at each switch-over. On demand: each "
            "switch-over succeeds by itself",
            "choice",
            lambda _, block: _switch(block).mode,
            lambda project, block, mode: _with_switch(project, block, mode=mode),
            applies=applies,
            choices=fixed_choices(continuous="Continuous", on_demand="On demand"),
            usual="continuous",
        ),
        Field(
            "Switch p",
            "The chance that the switch survives the mission, or that one switch-over succeeds",
            "chance",
            lambda _, block: _switch(block).p,
            lambda project, block, p: _with_switch(project, block, p=p),
            "switch",
            applies=applies,
            usual=Decimal(1),
        ),
    ]


def _switch_use(resource: Resource) -> Field:
    def write(project: Project, block: Block, amount: float | None) -> Project:
        use = with_amount(_switch(block).use, resource.name, amount)
        return _with_switch(project, block, use=use)

    return Field(
        f"Switch {resource.name}",
        f"The {resource.name} of the switch, counted once if a unit waits",
        "number",
        lambda _, block: _switch(block).use.get(resource.name),
        write,
        f"switch use of {resource.name}",
        "",
        usage.waits,
        unit=resource.unit,
    )
