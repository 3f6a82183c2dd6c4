"""Every input, as it was typed. A column that no row uses is left out."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from math import isfinite

from ninefold.engine.core import formats
from ninefold.engine.editing.sheets import path_of
from ninefold.engine.project import quantities
from ninefold.engine.project.data import (
    Block,
    Component,
    Diagram,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Project,
    Range,
    Tunable,
    Weibull,
)
from ninefold.engine.report import wording
from ninefold.engine.report.answer import goal_text
from ninefold.engine.report.design import placed_blocks
from ninefold.engine.report.parts import (
    MOST_ROWS,
    SUMMARY_ROWS,
    Cell,
    Note,
    Number,
    Section,
    Table,
    amount,
    titled,
)
from ninefold.engine.report.subject import Subject, Topic

# Enough for what anyone types, and few enough to hide the rounding of a reciprocal.
_DIGITS = 12
_Row = dict[str, Cell]


def _table(rows: list[_Row]) -> Table:
    return Table(list(rows[0]), [list(row.values()) for row in rows]).without_blanks()


def _given(value: float | None, default: float | None = 0.0) -> Cell:
    return "" if value == default else amount(value, _DIGITS)


def _flag(is_set: bool) -> str:
    return "yes" * is_set


def _range_text(allowed: Range | None) -> str:
    if allowed is None:
        return ""
    lowest, highest = allowed
    if highest is None:
        return f"{lowest} or more"
    return str(lowest) if lowest == highest else f"{lowest} to {highest}"


def _choices_text(values: Iterable[float | None]) -> str:
    return "; ".join("never" if x is None else formats.amount_text(x, _DIGITS) for x in values)


def _uses(project: Project, use: Mapping[str, float | str], title: str) -> _Row:
    """`title` has a place for the resource."""
    given = ((titled(r.name, r.unit), use.get(r.name)) for r in project.resources)
    return {
        title.format(name): x if isinstance(x, str) else amount(x, _DIGITS) for name, x in given
    }


def _time(project: Project, component: Component, key: str) -> Cell:
    """As typed, or else as a mean time. After a rate or another unit, what it comes to."""
    unit, time = project.time_unit, quantities.mean_time(component, key)
    if time is None:
        return ""
    typed, text = (f(component, key, unit) for f in (quantities.as_typed, quantities.time_text))
    if not isfinite(time):
        return typed or "never fails"
    if quantities.has_unit(typed) and not re.fullmatch(rf"[^/a-z]*{unit}", typed):
        text += f" ({formats.amount_text(time, 6)} {unit})"
    return Number(text, time, unit, bool(typed))


def _life_text(project: Project, component: Component) -> str:
    match component.life:
        case Exponential():
            return "constant rate"
        case Weibull(shape) | Gamma(shape):
            scale = quantities.time_text(component, "scale", project.time_unit)
            return f"{type(component.life).__name__}, shape {shape:.{_DIGITS}g}, scale {scale}"
        case Lognormal(mu, sigma):
            return f"lognormal, μ = {mu:.{_DIGITS}g}, σ = {sigma:.{_DIGITS}g}"
        case Fixed(p):
            return f"fixed, p = {formats.decimal_text(p)}"
        case Tunable((low, high)):
            return f"tunable, p from {formats.decimal_text(low)} to {formats.decimal_text(high)}"
    return "not given"


def _component_row(project: Project, component: Component) -> _Row:
    return {
        "Component": component.name,
        "Life": _life_text(project, component),
        "MTBF": _time(project, component, "life"),
        "MTTR": _time(project, component, "repair_rate"),
        **_uses(project, component.use, "{} "),  # The space keeps a resource apart from a column.
        "Capacity": _given(component.capacity, None),
        "Fails to start": _given(component.start_failure),
        "Lead time": _time(project, component, "lead_time"),
        **_uses(project, component.spare_use, "A spare part's {}"),
        "Service time": _time(project, component, "service_time"),
        "Diagnostic coverage": _given(component.diagnostic_coverage),
        "Test coverage": _given(component.test_coverage, 1.0),
        "Between safe failures": _time(project, component, "safe_rate")
        if component.safe_rate
        else "",
        "Cost a year": _given(component.yearly_cost),
        "Cost of a repair": _given(component.repair_cost),
        "Cost of a service": _given(component.service_cost),
        "Cost of a test": _given(component.test_cost),
        "Notes": component.notes,
    }


def _block_row(project: Project, path: str, block: Block) -> _Row:
    switch, unit = block.switch, project.time_unit
    is_repaired = project.measure != "reliability" or project.repair_during_mission
    has_crews = is_repaired and not (block.pool or block.assembly or block.test_intervals)
    own: _Row = {
        "Candidates": "; ".join(block.components),
        "Assembly": block.assembly or "",
        "Needed": " or ".join(map(str, block.k_choices)) or amount(block.k),
        "Units": _range_text(block.unit_range),
        "Pinned to": wording.choice_text(block, block.pin) if block.pin else "",
        "Crews": _range_text(block.crews) * has_crews,
        **_uses(project, block.crew_use, "A crew's {}"),
        "A crew's cost a year": _given(block.crew_yearly_cost),
        "Crew pool": block.pool or "",
        "Redundancy": ", ".join(block.strategies),
        "Mixed types": _flag(block.mix_types),
        "Backs up": block.backs_up or "",
        "Rate while waiting, as a share": _given(block.dormant),
        "Switch": f"{switch.mode.replace('_', ' ')}, p = {formats.decimal_text(switch.p)}"
        if switch
        else "",
        titled("Switch-over time", unit): _given(switch.time) if switch else "",
        **_uses(project, switch.use if switch else {}, "The switch's {}"),
        "Common cause β": _given(block.common_cause),
        "β of detected failures": _given(block.common_cause_detected, None),
        "Load exponent": _given(block.load_exponent),
        "Fails while down": _flag(block.fail_while_down),
        "Spares": _range_text(block.spares),
        titled("Service at", unit): _choices_text(block.service_ages),
        titled("Test every", unit): _choices_text(block.test_intervals),
        "Staggered tests": _flag(block.staggered),
    }
    shown = dict.fromkeys(own, "") if block.same_as else own
    return {"Block": path, "Same as": block.same_as or "", **shown, "Notes": block.notes}


def _general(project: Project) -> Iterator[tuple[str, Cell]]:
    unit = project.time_unit
    yield "Measure", "PFDavg" if project.measure == "pfd" else project.measure
    yield "Goal", goal_text(project)
    yield "Unit of time", unit
    if project.mission_time is not None:
        yield "Mission time", f"{formats.amount_text(project.mission_time, _DIGITS)} {unit}"
    if project.repair_during_mission:
        yield "Repair during the mission", "yes"
    for r in project.resources:
        limit = "none" if r.limit is None else f"{formats.amount_text(r.limit, _DIGITS)} {r.unit}"
        yield f"Limit on {r.name}", limit.strip()
    if project.most_trips_a_year is not None:
        yield "Limit on trips a year", formats.amount_text(project.most_trips_a_year, _DIGITS)
    if economics := project.economics:
        yield "Total cost", f"{economics.resource}, over {formats.counted(economics.years, 'year')}"
        yield "Discount rate", f"{100 * economics.discount:.{_DIGITS}g} % a year"
        yield (
            "Cost of downtime",
            f"{formats.amount_text(economics.downtime_cost, _DIGITS)} per {unit}",
        )


def _diagrams(project: Project) -> Iterator[tuple[tuple[str, ...], Diagram]]:
    """Each with what goes before the names of its nodes."""
    yield (), project
    yield from (((assembly.name,), assembly) for assembly in project.assemblies)


def _link_rows(project: Project) -> Iterator[_Row]:
    for trail, diagram in _diagrams(project):
        targets = defaultdict(list)
        for source, target in diagram.links:
            targets[source].append(target)
        needs = {junction.name: junction.k for junction in diagram.junctions}
        for name in targets | needs:
            yield {
                "From": path_of(trail, name),
                "Inputs needed": amount(needs.get(name)),
                "To": "; ".join(targets[name]),
            }


def _components_section(subject: Subject) -> Section:
    project, blame = subject.project, defaultdict[str, float](float)
    for placed in placed_blocks(project, subject.figures.design):
        for name in placed.choice.units:
            blame[name] += subject.blame_of(placed.path)
    shown = list(project.components)
    if subject.in_full and len(shown) > MOST_ROWS:
        shown = [each for each in shown if each.name in blame]
    listed, notes = subject.listed(shown, lambda each: blame[each.name])
    if len(shown) < len(project.components):
        others = formats.counted(len(project.components) - len(shown), "component")
        notes.append(Note(f"{subject.in_full} also has the {others} that the design does not use."))
    table = _table([_component_row(project, each) for each in listed])
    about = "Times are as they were typed, or else the mean. Amounts are for one unit."
    if any(each.has_formulas for each in listed):
        about += " A formula is for all n units of a block."
    headers = [header.strip() for header in table.headers]
    return Section("Components", [table._replace(headers=headers), *notes, Note(about)])


def _blocks_section(subject: Subject) -> Section:
    project = subject.project
    blocks = [(path_of(trail, b.name), b) for trail, own in _diagrams(project) for b in own.blocks]
    listed, notes = subject.listed(blocks, lambda each: subject.blame_of(each[0]))
    table = _table([_block_row(project, *each) for each in listed])
    return Section("Choices in each block", [table, *notes])


def _sections(subject: Subject) -> Iterator[Section]:
    project = subject.project
    notes = [project.notes, *(f"{a.name}: {a.notes}" for a in project.assemblies if a.notes)]
    if lines := [line for note in notes for line in note.splitlines() if line.strip()]:
        yield Section("Notes", lines)
    yield Section("Goal and limits", [Table(("Item", "Value"), list(_general(project)))])
    yield _components_section(subject)
    yield _blocks_section(subject)
    pools: list[_Row] = [
        {
            "Crew pool": pool.name,
            "Crews": _range_text(pool.crews),
            **_uses(project, pool.use, "A crew's {}"),
            "A crew's cost a year": _given(pool.yearly_cost),
        }
        for pool in project.crew_pools
    ]
    if pools:
        yield Section("Crew pools", [_table(pools)])
    if demand := project.demand:
        levels = [[amount(x, _DIGITS) for x in level] for level in demand.levels]
        yield Section("Demand", [Table((titled("Demand", demand.unit), "Weight"), levels)])
    if subject.in_full and len(project.links) > 2 * SUMMARY_ROWS:
        yield Section("Links", [f"{subject.in_full} lists the {len(project.links):,} links."])
    else:
        yield Section("Links", [_table(list(_link_rows(project)))])


TOPIC = Topic(inputs=_sections)
