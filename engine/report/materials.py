"""The bill of materials: what there is to buy, and what each line takes of each resource."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import fsum, isclose

from ninefold.engine.core import formats
from ninefold.engine.models.resource_use import formula_amount
from ninefold.engine.project.data import TOLERANCE, Component, Fixed, Project
from ninefold.engine.project.design import is_allowed
from ninefold.engine.report.design import Placed, placed_blocks
from ninefold.engine.report.money import budget_resource
from ninefold.engine.report.parts import Cell, Number, Section, Table, amount, titled
from ninefold.engine.report.subject import Subject, Topic, once

# More kinds of unit than this make a sentence that nobody reads.
_MOST_NAMED = 8
_UNIT, _SPARE, _SWITCH, _CREW = range(4)


@dataclass
class _Line:
    quantity: int = 0
    blocks: list[str] = field(default_factory=list)
    use: dict[str, float] = field(default_factory=lambda: defaultdict(float))


def _times(use: Mapping[str, float], count: int) -> dict[str, float]:
    return {resource: each * count for resource, each in use.items()}


def _units_use(project: Project, component: Component, count: int, p: float) -> dict[str, float]:
    return {
        resource: formula_amount(project, component, resource, count, p)
        if isinstance(use, str)
        else use * count
        for resource, use in component.use.items()
    }


def _items(
    project: Project, catalogue: Mapping[str, Component], placed: Placed
) -> Iterator[tuple[tuple[int, str], int, Mapping[str, float]]]:
    """Of one block: each item's kind and name, its quantity, and what that quantity takes."""
    _, block, choice, _ = placed
    for name, count in choice.units.items():
        component = catalogue[name]
        p = component.life.p if isinstance(component.life, Fixed) else choice.p
        title = name if choice.p is None else f"{name} at p = {formats.p_text(choice.p)}"
        yield (_UNIT, title), count, _units_use(project, component, count, float(p or 0))
        if choice.spares:
            use = _times(component.spare_use, choice.spares)
            yield (_SPARE, f"{name}, spare part"), choice.spares, use
    if block.switch and (block.backs_up or choice.active not in (None, choice.n)):
        yield (_SWITCH, "Switch"), 1, block.switch.use
    if choice.crews:
        yield (_CREW, "Repair crew"), choice.crews, _times(block.crew_use, choice.crews)


@once
def _lines(subject: Subject) -> dict[tuple[int, str], _Line]:
    project, lines = subject.project, defaultdict[tuple[int, str], _Line](_Line)
    catalogue = project.catalogue()

    def add(key: tuple[int, str], where: list[str], count: int, use: Mapping[str, float]) -> None:
        line = lines[key]
        line.quantity += count
        line.blocks += where
        for resource, taken in use.items():
            line.use[resource] += taken

    placed = placed_blocks(project, subject.figures.design)
    for each in placed:
        for key, count, use in _items(project, catalogue, each):
            add(key, [each.path], count * each.times, _times(use, each.times))
    for pool in project.crew_pools:
        crews = subject.figures.pool_crews[pool.name]
        served = [each.path for each in placed if each.block.pool == pool.name]
        add((_CREW, f"Repair crew of {pool.name}"), served, crews, _times(pool.use, crews))
    return dict(sorted(lines.items(), key=lambda item: item[0][0]))


def _sentences(subject: Subject) -> Iterator[str]:
    lines, totals = _lines(subject), [0, 0, 0, 0]
    for (kind, _), line in lines.items():
        totals[kind] += line.quantity
    units = [
        f"{line.quantity:,} × {formats.inline(formats.shortened(name))}"
        for (kind, name), line in lines.items()
        if kind == _UNIT
    ]
    what = formats.listed(units, _MOST_NAMED)
    if len(units) > _MOST_NAMED:
        what = f"the {totals[_UNIT]:,} units of {len(units):,} kinds in the bill of materials"
    nouns = {
        _SPARE: ("spare part", ""),
        _SWITCH: ("switch", "switches"),
        _CREW: ("repair crew", ""),
    }
    rest = [formats.counted(totals[kind], *nouns[kind]) for kind in nouns if totals[kind]]
    is_advised = subject.run is not None and is_allowed(subject.project, subject.figures)
    verb = "Install" if is_advised else "The design has"
    yield f"{verb} {what}{f', with {formats.listed(rest)}' * bool(rest)}."


def _sections(subject: Subject) -> Iterator[Section]:
    resources, lines, total = subject.project.resources, _lines(subject), subject.figures.use
    main = budget_resource(subject.project)
    listed, notes = subject.listed(
        list(lines.items()),
        lambda item: item[1].use.get(main.name, 0.0) if main else item[1].quantity,
        f"the most {main.name}" if main else "the greatest quantity",
    )
    rows: list[list[Cell]] = [
        [
            name,
            Number(f"{line.quantity:,}", line.quantity),
            *(amount(line.use.get(resource.name)) for resource in resources),
            formats.listed(line.blocks, 4 if subject.in_full else len(line.blocks)),
        ]
        for (_, name), line in listed
    ]
    summed = {r.name: fsum(line.use.get(r.name, 0.0) for _, line in listed) for r in resources}
    if notes or not all(isclose(summed[name], total[name], rel_tol=TOLERANCE) for name in summed):
        rows.append(["All the rest", "", *(amount(total[n] - summed[n]) for n in summed), ""])
    if resources:
        rows.append(["Total", "", *(amount(total[r.name]) for r in resources), ""])
    headers = "Item", "Quantity", *(titled(r.name, r.unit) for r in resources), "Where"
    yield Section("Bill of materials", [Table(headers, rows, bool(resources)), *notes])


TOPIC = Topic(sentences=_sentences, design=_sections)
