"""What each block gets."""

from collections.abc import Iterator, Mapping, Sequence
from heapq import nlargest
from typing import NamedTuple

from ninefold.engine.core import formats
from ninefold.engine.editing.sheets import assembly_named, path_of, sheets_of
from ninefold.engine.project import data
from ninefold.engine.project.data import Block, Choice, Component, Design, Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.plant import STEP
from ninefold.engine.report import wording
from ninefold.engine.report.parts import (
    Cell,
    Diagram,
    Note,
    Part,
    Section,
    Table,
    amount,
    chance,
    shortfall,
    titled,
)
from ninefold.engine.report.subject import MOST_BLOCKS_IN_FULL, Subject, Topic

_IN_PLACE_OF_THE_DIAGRAM = 8
# So many assemblies are drawn, of at most so many blocks each.
_MOST_ASSEMBLIES, _MOST_INSIDE = 8, 60
_LEGEND = "Solid marks are needed units, pale ones running spares, and hollow ones waiting spares."


class Placed(NamedTuple):
    """A block with its choice. Inside assemblies, the plant has it several `times`."""

    path: str
    block: Block
    choice: Choice
    times: int


def placed_blocks(project: Project, design: Design) -> list[Placed]:
    """At every depth, each block of an assembly just before those inside it."""

    def walk(
        diagram: data.Diagram, own: Design, trail: tuple[str, ...], times: int
    ) -> Iterator[Placed]:
        for block in diagram.physical_blocks:
            choice = own[block.name]
            yield Placed(path_of(trail, block.name), block, choice, times)
            if choice.design and (inner := assembly_named(project, block.assembly)):
                yield from walk(inner, choice.design, (*trail, block.name), times * choice.n)

    return list(walk(project, design, (), 1))


def design_table(project: Project, figures: Figures, only: Sequence[Placed] = ()) -> Table:
    unit = project.time_unit
    headers = (
        *("Block", "Units", "Needed", "Capacity", "Redundancy", "Crews", "Spares"),
        *(titled("Service at", unit), titled("Test every", unit)),
        *wording.names_for_blocks(project),
    )
    placed, catalogue = only or placed_blocks(project, figures.design), project.catalogue()
    rows = [_row(project, catalogue, figures, each) for each in placed]
    return Table(headers, rows).without_blanks()


def _row(
    project: Project, catalogue: Mapping[str, Component], figures: Figures, placed: Placed
) -> list[Cell]:
    path, block, choice, _ = placed
    own = figures.blocks.get(path)
    units = (
        f"{choice.n} × {formats.inline(block.assembly)}"
        if block.assembly
        else wording.units_text(choice)
    )
    sizes = wording.sizes_text(catalogue, choice)
    return [
        path + " (pinned)" * (block.pin is not None),
        units,
        "" if sizes else amount(choice.k or block.k),
        sizes,
        wording.strategy_text(block, choice, has_capacity=bool(sizes)),
        block.pool or amount(choice.crews),
        amount(choice.spares),
        amount(choice.serviced_at, blank="never" if block.service_ages else ""),
        amount(choice.test_interval),
        "" if own is None or project.measure == "pfd" else chance(own),
        "" if own is None or block.backs_up else shortfall(project, own),
    ]


def _listed(subject: Subject) -> tuple[Sequence[Placed], list[Note]]:
    placed = placed_blocks(subject.project, subject.figures.design)
    return subject.listed(placed, lambda each: subject.blame_of(each.path))


def _shares(subject: Subject) -> Mapping[str, float]:
    return subject.blame if subject.study.estimate is None else {}


def overview(subject: Subject) -> Section:
    """The diagram, or where no page could show it, the blocks that matter most."""
    project, share = subject.project, wording.lowered(wording.share_name(subject.project))
    if len(project.blocks) <= MOST_BLOCKS_IN_FULL:
        shares = _shares(subject)
        legend = _LEGEND + f" A block's colour and percentage give its {share}." * bool(shares)
        return Section("Diagram", [Diagram(project, subject.figures, shares), Note(legend)])
    about = Note(
        f"The diagram has {len(project.blocks):,} blocks, too many for a page; it can be exported "
        f"as SVG. These have the greatest {share}."
    )
    table = design_table(project, subject.figures, _listed(subject)[0][:_IN_PLACE_OF_THE_DIAGRAM])
    return Section("The blocks that matter most", [table, about])


def _sections(subject: Subject) -> Iterator[Section]:
    placed, notes = _listed(subject)
    if subject.in_full:
        notes.append(Note("The figures are each block's own, whether or not the system stops."))
    if subject.study.models.backup_of:
        notes.append(Note("A backup's figures are for the time when its duty block is down."))
    if subject.study.models.sized:
        notes.append(Note("A block with capacities counts as up while it carries anything."))
    if subject.figures.interval:
        notes.append(Note("These are simulated. Where few failures were seen, they are bounds."))
    yield Section("Design", [design_table(subject.project, subject.figures, placed), *notes])
    if subject.in_full:
        yield from _insides(subject)


def _insides(subject: Subject) -> Iterator[Section]:
    """The diagram of each use of an assembly, those most to blame first."""
    opened = {
        STEP.join(trail): (trail, sheet) for trail, sheet in sheets_of(subject.project) if trail
    }
    paths = [path for path, (_, sheet) in opened.items() if len(sheet.blocks) <= _MOST_INSIDE]
    for path in (drawn := nlargest(_MOST_ASSEMBLIES, paths, subject.blame_of)):
        trail, sheet = opened[path]
        parts: list[Part] = [Diagram(sheet, subject.figures, _shares(subject), trail)]
        if (copies := subject.study.choices[path].n) > 1:
            parts.append(Note(f"One of its {copies:,} copies. A percentage is for all of them."))
        if path == drawn[-1] and len(drawn) < len(opened):
            parts.append(Note("The other assemblies are not drawn. Inputs has their links."))
        yield Section(f"Inside {formats.quoted(path)}", parts)


TOPIC = Topic(design=_sections)
