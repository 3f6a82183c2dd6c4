"""Designs and verdicts in words, the same in the window, the terminal and the reports."""

from ninefold.engine.core.chance import Chance
from ninefold.engine.core.formats import (
    amount_text,
    complement_text,
    counted,
    downtime_text,
    gap_text,
    inline,
    nines,
    p_text,
    quoted,
    value_text,
)
from ninefold.engine.project.data import Block, Choice, Design, Project, Status
from ninefold.engine.project.figures import Figures

_TOO_GOOD = 1e-9


def units_text(choice: Choice) -> str:
    if choice.copies is not None:
        return counted(choice.copies, "copy", "copies")
    units = " + ".join(f"{count} × {inline(name)}" for name, count in choice.units.items())
    return units if choice.p is None else f"{units} at p = {p_text(choice.p)}"


def strategy_text(block: Block, choice: Choice) -> str:
    if choice.n == (choice.k or block.k):
        return "no redundancy"
    if choice.active in (None, choice.n):
        return "active"
    if choice.active == block.k:
        return "warm standby" if block.dormant else "cold standby"
    return f"mixed: {choice.active} run"


def choice_text(block: Block, choice: Choice) -> str:
    parts = [units_text(choice)]
    if choice.active not in (None, choice.n):
        parts.append(strategy_text(block, choice))
    if choice.crews:
        parts.append(counted(choice.crews, "crew"))
    return ", ".join(parts)


def value_name(project: Project) -> str:
    return "Reliability" if project.measure == "reliability" else "Availability"


def complement_name(project: Project) -> str:
    """What people call one minus the value."""
    names = {"availability": "Unavailability", "reliability": "Chance of failure", "pfd": "PFDavg"}
    return names[project.measure]


def shortfall_name(project: Project) -> str:
    """The same for a column or a headline, where time says more than a share of it."""
    return "Downtime a year" if project.measure == "availability" else complement_name(project)


def loss_name(project: Project) -> str:
    """What a better design has less of, within a sentence."""
    names = {"availability": "downtime", "reliability": "chance of failure", "pfd": "PFDavg"}
    return names[project.measure]


def share_name(project: Project) -> str:
    """What a block's criticality importance is the share of."""
    return (
        "Share of failed missions"
        if project.measure == "reliability"
        else f"Share of {loss_name(project)}"
    )


def lowered(name: str) -> str:
    """A figure's name within a sentence."""
    return name if name[1].isupper() else name[0].lower() + name[1:]


def of_goal(project: Project, name: str) -> str:
    """The name of a figure of `Figures.goal`, which is not always the system's."""
    return f"{name} of the weakest block" if project.goal.maximize == "weakest_block" else name


def goal_name(project: Project) -> str:
    return of_goal(project, value_name(project))


def measure_text(project: Project) -> str:
    """What the goal's value is the value of."""
    name = value_name(project)
    if project.measure == "reliability" and project.mission_time is not None:
        name += f" over {amount_text(project.mission_time)} {project.time_unit}"
    return of_goal(project, name)


def headline_text(project: Project, chance: Chance) -> str:
    is_share = project.measure == "availability"
    return value_text(
        chance, 4 if chance.complement > 1e-4 or not is_share else 3, percent=is_share
    )


def detail_text(project: Project, chance: Chance) -> str:
    """What the headline's value means."""
    if chance.complement == 0:
        return "Never fails, or with a chance below 1e-300"
    count = nines(chance)
    parts = [f"{count} nines"] if count > 1 else []
    if project.measure == "availability":
        return " · ".join([value_text(chance), *parts, f"down {downtime_text(chance)} a year"])
    return " · ".join([*parts, f"chance of failure {complement_text(chance.complement)}"])


def verdict_text(status: Status | None, gap: float | None, project: Project) -> str:
    if status == "optimal":
        pins = sum(block.pin is not None for block in project.blocks)
        return "Proven optimal" + f", given {pins} pinned" * bool(pins)
    return "Not proven optimal" + ("" if gap is None else f": gap {gap_text(gap)}")


def caveats(project: Project, figures: Figures) -> list[str]:
    """The assumptions that anyone who reads the value should know of."""
    found = [down_rule_text(project, figures.design)]
    names = [
        block.name
        for block in project.physical_blocks
        if figures.blocks[block.name].complement < _TOO_GOOD
        and figures.design[block.name].n > block.k
        and not block.common_cause
    ]
    if names:
        which = f"{quoted(names[0])} has" if len(names) == 1 else f"{len(names)} blocks have"
        found.append(f"{which} nine nines or more, but no common cause: a small β would undo that.")
    return [caveat for caveat in found if caveat]


def down_rule_text(project: Project, design: Design) -> str:
    """Which assumption on `fail_while_down` is in force in the blocks that have crews."""
    rules = [b.fail_while_down for b in project.physical_blocks if design[b.name].crews]
    if not any(rules):
        return "Units do not fail while their block is down." if rules else ""
    if all(rules):
        return "Units keep failing while their block is down."
    return f"In {sum(rules)} of {len(rules)} blocks, units keep failing while the block is down."
