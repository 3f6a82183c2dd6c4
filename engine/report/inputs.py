"""All the inputs, and the model's assumptions in plain words."""

from collections import defaultdict
from collections.abc import Iterator

import msgspec

from ninefold.engine.models.lives import has_memory
from ninefold.engine.project.data import Block, Component, Design, Project, Range, Tunable
from ninefold.engine.report import wording
from ninefold.engine.report.answer import goal_text
from ninefold.engine.report.parts import Cell, Section, Table, amount, titled

_LIFE_KEYS = ("rate", "shape", "scale", "mu", "sigma", "p")


def input_sections(project: Project) -> list[Section]:
    unit, uses = project.time_unit, [titled(r.name, r.unit) for r in project.resources]
    general: list[tuple[str, Cell]] = [
        ("Measure", project.measure),
        ("Unit of time", unit),
        (titled("Mission time", unit), amount(project.mission_time, 12, "none")),
        ("Goal", goal_text(project)),
    ]
    life = (
        titled("Failure rate", f"per {unit}"),
        "Shape",
        titled("Scale", unit),
        "Log mean",
        "Log deviation",
        "p",
    )
    repair = titled("Repair rate", f"per {unit}")
    components = Table(
        ("Component", "Life", *life, "Lowest p", "Highest p", repair, *uses, "Notes"),
        [_component_row(project, component) for component in project.components],
    )
    blocks = Table(
        (
            *(
                "Block",
                "Same as",
                "Components",
                "k",
                "n",
                "r",
                "Strategies",
                "Dormant",
                "Switch",
                "Switch p",
            ),
            *(
                "β",
                "Options",
                *(f"Crew {use}" for use in uses),
                *(f"Switch {use}" for use in uses),
                "Notes",
            ),
        ),
        [_block_row(project, block) for block in project.blocks],
    )
    targets = defaultdict(list)
    for source, target in project.links:
        targets[source].append(target)
    needs = {junction.name: junction.k for junction in project.junctions}
    links = Table(
        ("From", "Inputs needed", "To"),
        [(name, amount(needs.get(name)), "; ".join(targets[name])) for name in targets | needs],
    )
    return [
        Section("Inputs: general", [Table(("Item", "Value"), general)]),
        Section("Inputs: components", [components.without_blanks()]),
        Section("Inputs: blocks", [blocks.without_blanks()]),
        Section("Inputs: links", [links.without_blanks()]),
    ]


def _component_row(project: Project, component: Component) -> list[Cell]:
    life = component.life
    given = msgspec.structs.asdict(life) if life else {}
    uses = (component.use.get(resource.name) for resource in project.resources)
    return [
        component.name,
        str(life.__struct_config__.tag) if life else "",
        *(amount(given.get(key)) for key in _LIFE_KEYS),
        *map(amount, life.range if isinstance(life, Tunable) else (None, None)),
        amount(component.repair_rate),
        *(use if isinstance(use, str) else amount(use, 10) for use in uses),
        component.notes,
    ]


def _range_text(allowed: Range) -> str:
    return f"{allowed[0]} or more" if allowed[1] is None else f"{allowed[0]} to {allowed[1]}"


def _block_row(project: Project, block: Block) -> list[Cell]:
    names, switch = [resource.name for resource in project.resources], block.switch
    options = ["fail while down"] * block.fail_while_down + ["mix types"] * block.mix_types
    own: list[Cell] = [
        "; ".join(block.components),
        amount(block.k),
        _range_text(block.unit_range),
        _range_text(block.crews) if project.measure == "availability" else "",
        ", ".join(block.strategies),
        amount(block.dormant or None),
        switch.mode.replace("_", " ") if switch else "",
        amount(switch.p if switch else None),
        amount(block.common_cause or None),
        ", ".join(options),
        *(amount(block.crew_use.get(name), 10) for name in names),
        *(amount(switch.use.get(name) if switch else None, 10) for name in names),
    ]
    return [
        block.name,
        block.same_as or "",
        *([""] * len(own) if block.same_as else own),
        block.notes,
    ]


def assumptions_section(project: Project, design: Design) -> Section:
    return Section("Assumptions", list(_assumptions(project, design)))


def _assumptions(project: Project, design: Design) -> Iterator[str]:
    catalogue, chosen = project.catalogue(), [(b, design[b.name]) for b in project.physical_blocks]
    lives = [catalogue[name].life for _, choice in chosen for name in choice.units]
    yield (
        "Blocks fail independently of each other. A block is up while k of its n units work, and "
        "the system works while a path of such blocks leads from in to out."
    )
    if any(block.same_as for block in project.blocks):
        yield "A mirrored block is one physical block drawn twice: it fails in both places at once."
    if project.measure == "reliability":
        yield "All units are new at the start of the mission, and nothing is repaired during it."
    else:
        yield "Availability is the long-run share of time up. A year is 8,760 hours."
    if any(choice.crews for _, choice in chosen):
        yield (
            "Each block has its own crews. A crew repairs one unit at a time, in an exponential "
            "time, and the unit is then as good as new."
        )
        yield wording.down_rule_text(project, design)
        if not all(block.fail_while_down for block, _ in chosen):
            yield "That units stop failing in a block that is down is the more optimistic choice."
        if any(map(has_memory, lives)):
            yield "Any life counts by its mean. In the long run that is exact."
    if project.measure == "availability" and not all(choice.crews for _, choice in chosen):
        yield "A unit with a fixed or tuned p is up for that share of the time, and needs no crew."
    if any(choice.active != choice.n for _, choice in chosen):
        yield (
            "A waiting unit is switched in, at once, only when fewer than k would be running. "
            "While it waits it fails at the dormant share of a running unit's rate."
        )
        if any(block.switch and block.switch.p < 1 for block, _ in chosen):
            yield (
                "A continuous switch must be alive at every switch-over. An on-demand switch "
                "succeeds each time with its p, and one miss ends the block."
            )
    if any(block.common_cause and choice.n > block.k for block, choice in chosen):
        repair = ", with a repair of its own" * (project.measure == "availability")
        yield (
            f"A common cause is an independent element in series with its block{repair}. It takes "
            "the share β of each unit's hazard."
        )
    else:
        yield "No failure has a common cause. With one, redundancy would buy less than is shown."
