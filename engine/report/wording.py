"""Designs and verdicts in words, the same in the window, the terminal and the reports."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from ninefold.engine.core.chance import Chance
from ninefold.engine.core.formats import (
    amount_text,
    complement_text,
    counted,
    decimal_text,
    downtime_text,
    gap_text,
    inline,
    nines,
    p_text,
    quoted,
    value_text,
)
from ninefold.engine.editing.sheets import assembly_named, held_by
from ninefold.engine.project.data import (
    TOLERANCE,
    Block,
    Choice,
    Component,
    Design,
    Diagram,
    Project,
    Status,
)
from ninefold.engine.project.figures import Figures

_TOO_GOOD = 1e-9


def units_text(choice: Choice) -> str:
    if choice.copies is not None:
        return counted(choice.copies, "copy", "copies")
    units = " + ".join(f"{count} × {inline(name)}" for name, count in choice.units.items())
    return units if choice.p is None else f"{units} at p = {p_text(choice.p)}"


def sizes_text(catalogue: Mapping[str, Component], choice: Choice) -> str:
    """Such as "3 × 50"; empty for units with no capacity."""
    sizes = ((count, catalogue[name].capacity) for name, count in choice.units.items())
    return " + ".join(f"{count} × {amount_text(size)}" for count, size in sizes if size is not None)


def vote_text(block: Block, choice: Choice) -> str:
    return f"{choice.k or block.k}oo{choice.n}"


def strategy_text(block: Block, choice: Choice, *, has_capacity: bool = False) -> str:
    if block.test_intervals:
        return vote_text(block, choice)
    if block.backs_up is not None:
        return f"backs up {inline(block.backs_up)}"
    if has_capacity:
        return "active" if choice.active == choice.n else f"standby: {choice.active} run"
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
        parts.append(strategy_text(replace(block, backs_up=None), choice))
    if choice.crews:
        parts.append(counted(choice.crews, "crew"))
    if choice.spares:
        parts.append(counted(choice.spares, "spare part"))
    if choice.serviced_at is not None:
        parts.append(f"serviced at {amount_text(choice.serviced_at)}")
    if choice.test_interval is not None:
        parts += [vote_text(block, choice), f"tested every {amount_text(choice.test_interval)}"]
    return ", ".join(parts)


class _Names(NamedTuple):
    value: str
    complement: str
    shortfall: str
    loss: str


_NAMES = {
    "availability": _Names("Availability", "Unavailability", "Downtime a year", "downtime"),
    "reliability": _Names(
        "Reliability", "Chance of failure", "Chance of failure", "chance of failure"
    ),
    "pfd": _Names("Availability", "PFDavg", "PFDavg", "PFDavg"),
    "met": _Names("Demand met", "Loss-of-load probability", "Loss of load a year", "loss of load"),
    "served": _Names(
        "Production availability", "Share not served", "Production lost a year", "lost production"
    ),
    "served at the end": _Names(
        "Share served", "Share not served", "Share not served", "lost production"
    ),
}


def _names(project: Project) -> _Names:
    if project.demand is None or project.measure == "pfd":
        return _NAMES[project.measure]
    if project.is_mission:
        return _NAMES["served at the end" if project.demand.value == "served" else "reliability"]
    return _NAMES[project.demand.value]


def value_name(project: Project) -> str:
    return _names(project).value


def complement_name(project: Project) -> str:
    """What people call one minus the value."""
    return _names(project).complement


def shortfall_name(project: Project) -> str:
    """The same for a column or a headline, where time says more than a share of it."""
    return _names(project).shortfall


def loss_name(project: Project) -> str:
    """What a better design has less of, within a sentence."""
    return _names(project).loss


def names_for_blocks(project: Project) -> tuple[str, str]:
    """The value and the shortfall of a block, which has no demand of its own."""
    return _NAMES[project.measure].value, _NAMES[project.measure].shortfall


def plain_complement_name(project: Project) -> str:
    """That of a block."""
    return _NAMES[project.measure].complement


def share_name(project: Project) -> str:
    """What a block's criticality importance is the share of."""
    return "Share of failed missions" if project.is_mission else f"Share of {loss_name(project)}"


def minimised_name(project: Project) -> str:
    """Empty where the goal is the best value."""
    return "total cost" if project.goal.minimize_total_cost else project.goal.minimize or ""


def shortfall_text(project: Project, complement: float) -> str:
    """What stands under `shortfall_name`."""
    if project.measure == "availability":
        return downtime_text(Chance.of_complement(complement))
    return complement_text(complement)


def target_text(project: Project) -> str:
    target = project.goal.target or Decimal(0)
    return (
        complement_text(float(1 - target), 6) if project.measure == "pfd" else decimal_text(target)
    )


def risk_reduction_text(chance: Chance) -> str:
    """Rounded down, so that it never reaches a band that the figure does not."""
    factor = 1 / chance.complement
    return amount_text(int(factor)) if 100 <= factor < 1e9 else amount_text(factor, 3)


def band_text(chance: Chance) -> str:
    """Where a PFDavg lies. That is not to say that the function has that SIL."""
    # A band leaves out its upper end, and a figure that is that end but for rounding is outside it.
    level = sum(chance.complement < 10.0**-power * (1 - TOLERANCE) for power in range(1, 6))
    if level in (0, 5):
        return "below the SIL 4 band" if level else "above the SIL 1 band"
    return f"in the SIL {level} band"


def interval_text(project: Project, interval: tuple[float, float]) -> str:
    low, high = (shortfall_text(project, end) for end in interval)
    return f"with 95 %, the {lowered(shortfall_name(project))} is from {low} to {high}"


def lowered(name: str) -> str:
    """A figure's name within a sentence."""
    return name if name[1].isupper() else name[0].lower() + name[1:]


def of_goal(project: Project, name: str) -> str:
    """The name of a figure of `Figures.goal`, which is not always the system's."""
    return f"{name} of the weakest block" if project.goal.maximize == "weakest_block" else name


def goal_name(project: Project) -> str:
    return of_goal(project, value_name(project))


def headline_title(project: Project) -> str:
    return of_goal(project, "PFDavg") if project.measure == "pfd" else goal_name(project)


def measure_text(project: Project) -> str:
    """What the goal's value is the value of."""
    name = value_name(project)
    if project.measure == "reliability" and project.mission_time is not None:
        name += f" over {amount_text(project.mission_time)} {project.time_unit}"
    return of_goal(project, name)


def headline_name(project: Project) -> str:
    return of_goal(project, "PFDavg") if project.measure == "pfd" else measure_text(project)


def headline_text(project: Project, chance: Chance) -> str:
    if project.measure == "pfd":
        return complement_text(chance.complement)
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
    if project.measure == "pfd":
        return f"Risk reduction {risk_reduction_text(chance)} · {band_text(chance)}"
    if project.is_mission:
        figure = f"{lowered(complement_name(project))} {complement_text(chance.complement)}"
        return " · ".join([*parts, figure])
    what = loss_name(project) if project.demand else "down"
    return " · ".join([value_text(chance), *parts, f"{what} {downtime_text(chance)} a year"])


def further_texts(project: Project, figures: Figures) -> Iterator[str]:
    """What else belongs to the answer."""
    if figures.interval:
        yield f"Simulated: {interval_text(project, figures.interval)}"
    if figures.costs:
        yield f"Total cost {amount_text(figures.costs.total, 6)}"
    if figures.trips_a_year:
        at_most = "at most " * figures.trips_are_bound
        yield f"Spurious trips: {at_most}{amount_text(figures.trips_a_year, 3)} a year"
    for pool, crews in figures.pool_crews.items():
        yield f"{inline(pool)}: {counted(crews, 'crew')}"


def pins_text(project: Project) -> str:
    """What a proof is subject to, at any depth; empty if no block is pinned."""
    held = held_by(project, project.blocks)
    diagrams = project, *(assembly for assembly in project.assemblies if assembly.name in held)
    pins = sum(block.pin is not None for diagram in diagrams for block in diagram.blocks)
    return f"given {pins} pinned" if pins else ""


def verdict_text(status: Status | None, gap: float | None, project: Project) -> str:
    if status == "optimal":
        return ", ".join(filter(None, ("Proven optimal", pins_text(project))))
    return "Not proven optimal" + ("" if gap is None else f": gap {gap_text(gap)}")


def caveats(project: Project, figures: Figures) -> list[str]:
    """The assumptions that anyone who reads the value should know of."""
    found = [*figures.assumptions, down_rule_text(project, figures.design)]
    names = [
        block.name
        for block in project.physical_blocks
        if figures.blocks[block.name].complement < _TOO_GOOD
        and figures.design[block.name].n > block.k
        and block.assembly is None
        and not block.common_cause
    ]
    if names:
        which = f"{quoted(names[0])} has" if len(names) == 1 else f"{len(names)} blocks have"
        found.append(f"{which} nine nines or more, but no common cause: a small β would undo that.")
    return [caveat for caveat in found if caveat]


def down_rule_text(project: Project, design: Design) -> str:
    """Which assumption on `fail_while_down` is in force in the blocks that have crews."""
    rules = [] if project.is_mission else list(_down_rules(project, project, design))
    if not any(rules):
        return "Units do not fail while their block is down." if rules else ""
    if all(rules):
        return "Units keep failing while their block is down."
    return f"In {sum(rules)} of {len(rules)} blocks, units keep failing while the block is down."


def _down_rules(project: Project, diagram: Diagram, design: Design) -> Iterator[bool]:
    for block in diagram.physical_blocks:
        choice = design[block.name]
        if choice.design and (inner := assembly_named(project, block.assembly)):
            yield from _down_rules(project, inner, choice.design)
        elif choice.crews or block.pool:
            yield block.fail_while_down
