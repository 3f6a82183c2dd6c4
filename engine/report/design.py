"""What each block gets."""

from collections.abc import Iterator
from typing import NamedTuple

from ninefold.engine.core import formats
from ninefold.engine.editing.sheets import assembly_named, path_of
from ninefold.engine.project import data
from ninefold.engine.project.data import Block, Choice, Design, Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.parts import (
    Cell,
    Diagram,
    Note,
    Section,
    Table,
    amount,
    chance,
    shortfall,
    titled,
)
from ninefold.engine.report.subject import MOST_BLOCKS_IN_FULL, Subject, Topic

_IN_PLACE_OF_THE_DIAGRAM = 8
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


def design_table(project: Project, figures: Figures) -> Table:
    unit = project.time_unit
    headers = (
        *("Block", "Units", "Needed", "Redundancy", "Crews", "Spares"),
        *(titled("Service at", unit), titled("Test every", unit)),
        *(wording.value_name(project), wording.shortfall_name(project)),
    )
    rows = [_row(project, figures, each) for each in placed_blocks(project, figures.design)]
    return Table(headers, rows).without_blanks()


def _row(project: Project, figures: Figures, placed: Placed) -> list[Cell]:
    path, block, choice, _ = placed
    own = figures.blocks.get(path)
    units = (
        f"{choice.n} × {formats.inline(block.assembly)}"
        if block.assembly
        else wording.units_text(choice)
    )
    return [
        path + " (pinned)" * (block.pin is not None),
        units,
        amount(choice.k or block.k),
        wording.strategy_text(block, choice),
        block.pool or amount(choice.crews),
        amount(choice.spares),
        amount(choice.service_age, blank="never" if block.service_ages else ""),
        amount(choice.test_interval),
        *((chance(own), shortfall(project, own)) if own else ("", "")),
    ]


def _weighed(subject: Subject) -> Table:
    project, figures = subject.project, subject.figures
    paths = (each.path for each in placed_blocks(project, figures.design))
    return design_table(project, figures)._replace(
        weights=[subject.blame.get(path, 0.0) for path in paths],
        weighed_by=f"the greatest {wording.share_name(project).lower()}",
    )


def overview(subject: Subject) -> Section:
    """The diagram, or where no page could show it, the blocks that matter most."""
    project = subject.project
    if len(project.blocks) <= MOST_BLOCKS_IN_FULL:
        return Section("Diagram", [Diagram(project, subject.figures), Note(_LEGEND)])
    table = _weighed(subject).summary()
    about = Note(
        f"The diagram has {len(project.blocks):,} blocks, too many for a page; it can be exported "
        f"as SVG. These have the greatest {wording.share_name(project).lower()}."
    )
    rows = table.rows[:_IN_PLACE_OF_THE_DIAGRAM]
    return Section("The blocks that matter most", [table._replace(rows=rows), about])


def _sections(subject: Subject) -> Iterator[Section]:
    about = Note("The figures are each block's own, whether or not the system stops with it.")
    yield Section("Design", [_weighed(subject), *[about] * subject.is_for_pages])


TOPIC = Topic(design=_sections)
