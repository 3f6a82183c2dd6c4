"""What each node of the diagram shows."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from ninefold.engine.core import formats
from ninefold.engine.project.data import IN, OUT, Block, Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import Problem
from ninefold.engine.report import wording


class Look(NamedTuple):
    kind: Literal["end", "junction", "block", "mirror"]
    name: str
    subtitle: str = ""
    counts: str = ""
    crews: str = ""
    value: str = ""
    needed: int = 0
    running: int = 0
    waiting: int = 0
    is_pinned: bool = False
    is_stale: bool = False
    fault: Literal["", "warning", "error"] = ""
    tip: str = ""


def looks_of(
    project: Project, figures: Figures | None, is_stale: bool, problems: Iterable[Problem]
) -> dict[str, Look]:
    looks = {
        IN: Look("end", IN, tip="Where the system's supply enters"),
        OUT: Look("end", OUT, tip="The system works when this is reached"),
    }
    for junction in project.junctions:
        tip = f"{junction.name}: passes when {junction.k} of its inputs do"
        looks[junction.name] = Look("junction", junction.name, needed=junction.k, tip=tip)
    for block in project.physical_blocks:
        looks[block.name] = _block_look(project, block, figures)._replace(is_stale=is_stale)
    originals = project.originals()
    for block in project.blocks:
        if block.same_as is not None:
            original = looks.get(originals.get(block.name, ""), Look("block", ""))
            subtitle = f"same as {block.same_as}"
            looks[block.name] = original._replace(kind="mirror", name=block.name, subtitle=subtitle)
    users: dict[str, list[str]] = {}
    for block in project.blocks:
        for name in block.components:
            users.setdefault(name, []).append(block.name)
    for problem in problems:
        names = users.get(problem.name or "", []) if problem.kind == "component" else []
        for name in [problem.name or ""] if problem.kind in ("block", "junction") else names:
            look = looks[name]
            is_error = problem.is_error or look.fault == "error"
            looks[name] = look._replace(
                fault="error" if is_error else "warning", tip=f"{look.tip}\n{problem}"
            )
    return looks


def _block_look(project: Project, block: Block, figures: Figures | None) -> Look:
    look = Look("block", block.name, needed=block.k, is_pinned=block.pin is not None)
    choice = figures.design.get(block.name) if figures else None
    if figures is None or choice is None:
        subtitle = "" if block.components == (block.name,) else ", ".join(block.components)
        return look._replace(subtitle=subtitle, counts=f"n = ?  k = {block.k}", tip=block.name)
    subtitle = wording.units_text(choice) if len(choice.units) > 1 else next(iter(choice.units))
    if subtitle == block.name:
        subtitle = wording.strategy_text(block, choice)
    chance, running = figures.blocks[block.name], choice.active or choice.n
    crews = "" if choice.p is None else f"p = {float(choice.p):.4g}".replace("= 1", "≈ 1")
    return look._replace(
        subtitle=subtitle,
        counts=f"n = {choice.n}  k = {block.k}",
        crews=f"r = {choice.crews}" if choice.crews else crews,
        value=formats.value_text(chance),
        running=running,
        waiting=choice.n - running,
        tip=f"{block.name}\n{wording.choice_text(block, choice)}\n{running} running, "
        f"{choice.n - running} waiting\n{project.measure.title()} {formats.value_text(chance, 6)}",
    )
