"""A project with its assemblies opened: every block under its path, and the sheets that hold them.

Two blocks of one assembly get their own choices, so each opens a sheet of its own. Copies get the
same choices, so they share one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

from ninefold.engine.project.data import Block, Choice, Design, Diagram, Project

STEP = " › "
# A design by path. The choice of an assembly's block holds only its copies.
FlatDesign = dict[str, Choice]


@dataclass(eq=False)
class Sheet:
    """One use of a diagram. `block` is the one that holds it, named by its path; None at the top.

    `members` are its physical blocks in order: an index into the plant's blocks, or a sheet.
    """

    diagram: Diagram
    block: Block | None = None
    members: "list[int | Sheet]" = field(default_factory=list)

    @property
    def path(self) -> str:
        return self.block.name if self.block else ""

    @property
    def prefix(self) -> str:
        return self.block.name + STEP if self.block else ""

    @property
    def is_plain_group(self) -> bool:
        """Whether it is one copy and no other, so that it only tidies the drawing."""
        return self.block is None or self.block.is_plain_group

    def leaves(self) -> Iterator[int]:
        """Its blocks of units, at any depth."""
        for member in self.members:
            if isinstance(member, Sheet):
                yield from member.leaves()
            else:
                yield member


class Plant:
    """Of a project whose names are checked. `sheets` has each after the one that holds it."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.blocks: list[Block] = []  # Those of units, named by their paths.
        self.sheets: list[Sheet] = []
        self._assemblies = {assembly.name: assembly for assembly in project.assemblies}
        self.top = self._open(Sheet(project), {})

    def _open(self, sheet: Sheet, pins: Mapping[str, Choice]) -> Sheet:
        self.sheets.append(sheet)
        prefix, is_pinned = sheet.prefix, bool(sheet.block and sheet.block.pin)
        for block in sheet.diagram.physical_blocks:
            placed = block
            if prefix:
                # The pin of an assembly's block fixes all that is inside it.
                pin = pins.get(block.name, block.pin or Choice()) if is_pinned else block.pin
                duty = block.backs_up and prefix + block.backs_up
                placed = replace(block, name=prefix + block.name, backs_up=duty, pin=pin)
            if block.assembly is None:
                sheet.members.append(len(self.blocks))
                self.blocks.append(placed)
            else:
                inner = Sheet(self._assemblies[block.assembly], placed)
                sheet.members.append(self._open(inner, (placed.pin and placed.pin.design) or {}))
        return sheet

    @property
    def assembly_blocks(self) -> list[Block]:
        return [sheet.block for sheet in self.sheets if sheet.block is not None]

    def flat(self, design: Design) -> FlatDesign:
        return dict(flattened(design)) if self._assemblies else design

    def nested(self, design: FlatDesign, sheet: Sheet | None = None) -> Design:
        """As the file holds it. `design` must have every path."""
        sheet = sheet or self.top
        found = {}
        for block, member in zip(sheet.diagram.physical_blocks, sheet.members, strict=True):
            choice = design[sheet.prefix + block.name]
            if isinstance(member, Sheet):
                choice = Choice(copies=choice.copies, design=self.nested(design, member))
            found[block.name] = choice
        return found

    def multiples(self, design: Mapping[str, Choice]) -> list[int]:
        """How many times each block is built. Only the choices of the assemblies are read."""
        counts = [1] * len(self.blocks)
        for sheet in self.sheets[1:]:
            if (copies := design[sheet.path].n) > 1:
                for leaf in sheet.leaves():
                    counts[leaf] *= copies
        return counts


def flattened(design: Design, prefix: str = "") -> Iterator[tuple[str, Choice]]:
    for name, choice in design.items():
        if choice.design is None:
            yield prefix + name, choice
        else:
            yield prefix + name, replace(choice, design=None)
            yield from flattened(choice.design, prefix + name + STEP)
