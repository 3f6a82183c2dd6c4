"""The fields of a block, and of a junction."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from ninefold.engine.editing.items import added, changed
from ninefold.engine.project.data import Block, Component, Project, Resource, Switch
from ninefold.engine.report.parts import titled
from ninefold.gui.fields.field import (
    Field,
    attribute,
    catalogue_of,
    fixed_choices,
    name_field,
    with_amount,
)

_STRATEGIES = {
    "active": "Active",
    "standby": "Standby",
    "active standby": "Active or standby",
    "mixed": "Mixed",
}


def _is_repaired(project: Project, _: Block) -> bool:
    return project.measure == "availability"


def _waits(_: Project, block: Block) -> bool:
    return set(block.strategies) != {"active"}


def _has_switch_chance(project: Project, block: Block) -> bool:
    is_imperfect = block.switch is not None and block.switch.p < 1
    return _waits(project, block) and (project.measure == "reliability" or is_imperfect)


def block_fields(project: Project) -> list[Field]:
    return [
        name_field("Block"),
        Field(
            "Components",
            "The candidates, with ; between them. A new name adds a component",
            "text",
            lambda _, block: "; ".join(block.components),
            _with_components,
            "components",
        ),
        Field("k", "The units that must work", "whole", lambda _, block: block.k, _with_k, "k"),
        _range_end("Lowest n", "The fewest units", "units", 0),
        _range_end("Highest n", "The most units. Empty: as many as the limits allow", "units", 1),
        _range_end("Lowest r", "The fewest repair crews", "crews", 0),
        _range_end("Highest r", "The most repair crews. Empty: as many as help", "crews", 1),
        *map(_crew_use, project.resources),
        Field(
            "Strategy",
            "Active: all units run. Standby: k run, and the rest wait. Mixed: the solver picks how "
            "many run",
            "choice",
            lambda _, b: "mixed" if "mixed" in b.strategies else " ".join(sorted({*b.strategies})),
            lambda project, b, value: changed(project, b, strategies=tuple(value.split())),
            "strategies",
            choices=_strategies,
        ),
        attribute(
            "Dormant",
            "A waiting unit's failure rate over a running one's: 0 is cold, 1 is hot",
            "number",
            "dormant",
            applies=_waits,
        ),
        *_switch_fields(project),
        attribute(
            "Common cause β",
            "The share of failures, 0 to 1, that take all units at once",
            "number",
            "common_cause",
        ),
        attribute(
            "Fail while down",
            "Whether the units that are left keep failing while the block is down",
            "flag",
            "fail_while_down",
            applies=_is_repaired,
        ),
        attribute(
            "Mix types",
            "Whether units of different candidates may sit side by side",
            "flag",
            "mix_types",
            applies=_may_mix,
        ),
    ]


def junction_fields() -> list[Field]:
    meaning = "The inputs that must pass for it to pass: above 1, it is a vote"
    return [name_field("Junction"), attribute("k", meaning, "whole", "k")]


def mirror_fields() -> list[Field]:
    meaning = "The physical block that this is a second drawing of"
    return [name_field("Mirror"), Field("Same as", meaning, "text", lambda _, b: b.same_as)]


def _strategies(project: Project, block: Block) -> dict[str, str]:
    has_mixed = project.measure == "reliability" or "mixed" in block.strategies
    return {key: label for key, label in _STRATEGIES.items() if has_mixed or key != "mixed"}


def _may_mix(project: Project, block: Block) -> bool:
    if block.mix_types or len(block.components) < 2:
        return block.mix_types
    if project.measure == "reliability":
        return True
    return not any(project.has_crews(catalogue_of(project)[name]) for name in block.components)


def _with_components(project: Project, block: Block, text: str) -> Project:
    catalogue = project.catalogue()
    names = [" ".join(part.split()) for part in text.split(";")]
    if text in catalogue:
        names = [text]
    elif len(names) == 1 and all(part.strip() in catalogue for part in text.split(",")):
        names = [part.strip() for part in text.split(",")]
    listed = tuple(dict.fromkeys(filter(None, names)))
    project = added(project, *(Component(name) for name in listed if name not in catalogue))
    return changed(project, block, components=listed)


def _with_k(project: Project, block: Block, k: int) -> Project:
    """The range of n gives way."""
    units = block.units
    if units is not None:
        lowest = k if units[0] == block.k else max(units[0], k)
        units = lowest, units[1] and max(units[1], lowest)
    return changed(project, block, k=k, units=units)


def _range_end(title: str, meaning: str, key: str, end: int) -> Field:
    def allowed(block: Block) -> Any:
        return block.unit_range if key == "units" else block.crews

    def write(project: Project, block: Block, count: Any) -> Project:
        lowest, highest = allowed(block)
        ends = (lowest, count) if end else (count, highest and max(highest, count))
        is_default = key == "units" and ends == (block.k, None)
        return changed(project, block, **{key: None if is_default else ends})

    return Field(
        title,
        meaning,
        "whole",
        lambda _, block: allowed(block)[end],
        write,
        key,
        "any" if end else None,
        lambda project, block: key == "units" or _is_repaired(project, block),
    )


def _crew_use(resource: Resource) -> Field:
    name = resource.name
    return Field(
        titled(f"Crew {name}", resource.unit),
        f"The {name} of one repair crew",
        "number",
        lambda _, block: block.crew_use.get(name),
        lambda project, b, x: changed(project, b, crew_use=with_amount(b.crew_use, name, x)),
        f"crew_use of {name}",
        "",
        _is_repaired,
    )


def _with_switch(project: Project, block: Block, **changes: Any) -> Project:
    switch = replace(block.switch or Switch(), **changes)
    return changed(project, block, switch=None if switch == Switch() else switch)


def _switch_fields(project: Project) -> Iterator[Field]:
    yield Field(
        "Switch",
        "Continuous: one device that must be alive at each switch-over. On demand: each "
        "switch-over succeeds by itself",
        "choice",
        lambda _, block: (block.switch or Switch()).mode,
        lambda project, block, mode: _with_switch(project, block, mode=mode),
        applies=_has_switch_chance,
        choices=fixed_choices(continuous="Continuous", on_demand="On demand"),
    )
    yield Field(
        "Switch p",
        "The chance that the switch survives the mission, or that one switch-over succeeds",
        "chance",
        lambda _, block: block.switch.p if block.switch else Decimal(1),
        lambda project, block, p: _with_switch(project, block, p=p),
        "switch",
        applies=_has_switch_chance,
    )
    yield from map(_switch_use, project.resources)


def _switch_use(resource: Resource) -> Field:
    def write(project: Project, block: Block, amount: float | None) -> Project:
        use = with_amount((block.switch or Switch()).use, resource.name, amount)
        return _with_switch(project, block, use=use)

    return Field(
        titled(f"Switch {resource.name}", resource.unit),
        f"The {resource.name} of the switch, counted once if a unit waits",
        "number",
        lambda _, block: block.switch and block.switch.use.get(resource.name),
        write,
        f"switch use of {resource.name}",
        "",
        _waits,
    )
