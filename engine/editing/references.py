"""Rewriting every block, or every design, of a project: at any depth, in pins and in baselines."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from msgspec.structs import replace

from ninefold.engine.project.data import Assembly, Block, Choice, Design, Project

_Value = TypeVar("_Value")
# From each old name to the new one, or to None for what is gone.
Names = Mapping[str, str | None]


def rekeyed(values: Mapping[str, _Value], names: Names) -> dict[str, _Value]:
    return {new: value for old, value in values.items() if (new := names.get(old, old)) is not None}


def with_every_block(project: Project, change: Callable[[Block], Block]) -> Project:
    assemblies = tuple(replace(a, blocks=tuple(map(change, a.blocks))) for a in project.assemblies)
    return replace(project, blocks=tuple(map(change, project.blocks)), assemblies=assemblies)


def throughout(choice: Choice, change: Callable[[Choice], Choice]) -> Choice:
    inner = choice.design and {name: throughout(c, change) for name, c in choice.design.items()}
    return change(replace(choice, design=inner))


def with_every_choice(project: Project, change: Callable[[Choice], Choice]) -> Project:
    def rewritten(design: Design) -> Design:
        return {name: throughout(choice, change) for name, choice in design.items()}

    project = with_every_block(
        project, lambda b: replace(b, pin=throughout(b.pin, change)) if b.pin else b
    )
    return replace(
        project,
        design=project.design and rewritten(project.design),
        baselines=tuple(replace(b, design=rewritten(b.design)) for b in project.baselines),
    )


def with_designs_of(
    project: Project, assembly: Assembly | None, change: Callable[[Design], Design]
) -> Project:
    """Changes each design of one diagram: an assembly's, or with None the project's own."""
    held = {a.name: {b.name: b.assembly for b in a.blocks} for a in project.assemblies}
    top = {block.name: block.assembly for block in project.blocks}

    def in_choice(choice: Choice, own: str | None) -> Choice:
        if own is None or choice.design is None:
            return choice
        return replace(choice, design=in_design(choice.design, own))

    def in_design(design: Design, own: str | None) -> Design:
        holds = top if own is None else held.get(own, {})
        design = {name: in_choice(choice, holds.get(name)) for name, choice in design.items()}
        return change(design) if own == (assembly.name if assembly else None) else design

    project = with_every_block(
        project, lambda b: replace(b, pin=in_choice(b.pin, b.assembly)) if b.pin else b
    )
    return replace(
        project,
        design=project.design and in_design(project.design, None),
        baselines=tuple(replace(b, design=in_design(b.design, None)) for b in project.baselines),
    )
