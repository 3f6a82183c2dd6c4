"""The fields of a block's choice, and its figures."""

import re
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from ninefold.engine.core import formats
from ninefold.engine.core.chance import Chance
from ninefold.engine.editing.items import changed
from ninefold.engine.models.choices import choice_of, is_by_hand, nearest_allowed, with_choice
from ninefold.engine.project.data import Block, Choice, Project
from ninefold.engine.report import wording
from ninefold.gui.answer import Answer
from ninefold.gui.fields.field import Field, Kind, Value, catalogue_of, refuse


def design_fields(project: Project, answer: Answer) -> list[Field]:
    known = {b.name: choice_of(project, b, catalogue_of(project)) for b in project.physical_blocks}

    def chosen(asked: Project, block: Block) -> Choice | None:
        return (
            known[block.name] if asked is project else choice_of(asked, block, catalogue_of(asked))
        )

    def part(
        title: str,
        meaning: str,
        kind: Kind,
        read: Callable[[Choice], Value],
        write: Callable[[Project, Block, Choice, Any], Choice],
        applies: Callable[[Block, Choice], bool] = lambda _block, _choice: True,
    ) -> Field:
        def choice(project: Project, block: Block) -> Choice:
            return chosen(project, block) or Choice()

        return Field(
            title,
            f"{meaning}. Change it to try a design by hand",
            kind,
            lambda project, block: read(choice(project, block)),
            lambda project, b, x: with_choice(project, b, write(project, b, choice(project, b), x)),
            applies=lambda project, b: bool((own := chosen(project, b)) and applies(b, own)),
            choices=lambda _, b: {name: name for name in b.components} if kind == "choice" else {},
        )

    def figure(title: str, meaning: str, show: Callable[[Chance], str]) -> Field:
        def read(_: Project, block: Block) -> str:
            chance = answer.shown.figures.blocks.get(block.name) if answer.shown else None
            return "" if chance is None else "out of date" if answer.is_stale else show(chance)

        return Field(title, meaning, "text", read)

    def best(_: Project, block: Block) -> str:
        figures = answer.optimum.figures if answer.optimum else None
        choice = figures.design.get(block.name) if figures else None
        return wording.choice_text(block, choice) if choice else ""

    fields = [
        Field("Block", "The block's name", "text", lambda _, block: block.name),
        part("Component", "The type of its units", "choice", _type, _with_type, _is_pure),
        part("Units", "Such as 2 × A + 1 × B", "text", wording.units_text, _with_mix, _is_mixed),
        part("n", "Its units", "whole", lambda c: c.n, _with_n, _is_pure),
        part("r", "Its repair crews", "whole", lambda c: c.crews, _with("crews"), _has("crews")),
        part("Running", "Units that run", "whole", lambda c: c.active, _with("active"), _may_wait),
        part("p", "One unit's tuned p", "chance", lambda c: c.p, _with("p"), _has("p")),
        Field(
            "Pin",
            "Keep this choice, and optimise the other blocks",
            "flag",
            lambda _, block: block.pin is not None,
            lambda p, block, on: changed(p, block, pin=chosen(p, block) if on else None),
            "pin",
        ),
        Field(
            "Redundancy",
            "How its spare units are kept",
            "text",
            lambda p, b: wording.strategy_text(b, own) if (own := chosen(p, b)) else "",
        ),
        figure(project.measure.title(), f"The block's own {project.measure}", formats.value_text),
    ]
    if project.measure == "availability":
        fields.append(
            figure("Down a year", "The block's downtime in a year", formats.downtime_text)
        )
    if is_by_hand(project):
        fields.append(Field("Optimum", "What the solver gives this block", "text", best))
    return fields


def _is_mixed(block: Block, _: Choice) -> bool:
    return block.mix_types


def _is_pure(block: Block, _: Choice) -> bool:
    return not block.mix_types


def _may_wait(block: Block, _: Choice) -> bool:
    return block.may_wait


def _has(key: str) -> Callable[[Block, Choice], bool]:
    return lambda _, choice: getattr(choice, key) is not None


def _with(key: str) -> Callable[[Project, Block, Choice, Any], Choice]:
    return lambda _project, _block, choice, value: replace(choice, **{key: value})


def _type(choice: Choice) -> str:
    return next(iter(choice.units), "")


def _with_type(project: Project, block: Block, choice: Choice, name: str) -> Choice:
    wanted = replace(choice, units={name: choice.n})
    return nearest_allowed(project, block, wanted, project.catalogue())


def _with_n(project: Project, block: Block, choice: Choice, n: int) -> Choice:
    runs_all = choice.active == choice.n and set(block.strategies) != {"standby"}
    active = n if runs_all else min(choice.active or n, n)
    return replace(choice, units={_type(choice): n}, active=active)


def _with_mix(project: Project, block: Block, choice: Choice, typed: str) -> Choice:
    units: dict[str, int] = {}
    for term in re.split(r"\+(?=\s*\d+\s*[×x*])", typed.replace(formats.FENCE, "")):
        found = re.fullmatch(r"\s*(\d{1,6})\s*[×x*]\s*(.+?)\s*", term)
        if not found:
            raise refuse(f'"{term.strip()}" is not like 2 × {block.components[0]}')
        units[found[2]] = units.get(found[2], 0) + int(found[1])
    return Choice(units)
