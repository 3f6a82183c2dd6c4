"""The fields of a block's choice, and its figures."""

import re
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from ninefold.engine.core import formats
from ninefold.engine.core.chance import Chance
from ninefold.engine.editing import sheets
from ninefold.engine.editing.items import changed
from ninefold.engine.models.choices import choice_of, is_by_hand, nearest_allowed, with_choice
from ninefold.engine.project.data import Block, Choice, Project
from ninefold.engine.report import wording
from ninefold.gui.answer import Answer
from ninefold.gui.fields import notation, usage
from ninefold.gui.fields.field import Field, Kind, Test, Value, always, refuse

_Write = Callable[[Project, Block, Choice, Any], Choice]


def chosen(sheet: Project, block: Block) -> Choice | None:
    return choice_of(sheet, block, usage.catalogue_of(sheet))


def _part(
    title: str,
    meaning: str,
    kind: Kind,
    read: Callable[[Choice], Value],
    write: _Write,
    is_open: Test = always,
    **more: Any,
) -> Field:
    """It applies where the block leaves it open, and the completed choice has it."""

    def value(sheet: Project, block: Block) -> Value:
        return read(choice) if (choice := chosen(sheet, block)) else None

    def with_value(sheet: Project, block: Block, new: Any) -> Project:
        return with_choice(sheet, block, write(sheet, block, chosen(sheet, block) or Choice(), new))

    return Field(
        title,
        f"{meaning}. Change it to try a design by hand",
        kind,
        value,
        with_value,
        applies=lambda sheet, block: is_open(sheet, block) and value(sheet, block) is not None,
        **more,
    )


def _count(title: str, meaning: str, key: str, is_open: Test, **more: Any) -> Field:
    return _part(title, meaning, "whole", lambda c: getattr(c, key), _with(key), is_open, **more)


def choice_fields() -> list[Field]:
    return [
        _part(
            "Component",
            "The type of its units",
            "choice",
            _type,
            _with_type,
            lambda _, block: bool(block.components) and not block.mix_types,
            choices=lambda _, block: {name: name for name in block.components},
        ),
        _part(
            "Mix",
            "Such as 2 × A + 1 × B",
            "text",
            wording.units_text,
            _with_mix,
            lambda _, block: block.mix_types,
        ),
        _part(
            "Units",
            "n: its units, or its copies of an assembly",
            "whole",
            lambda choice: choice.n,
            _with_n,
            lambda _, block: not block.mix_types,
        ),
        _count("Crews", "r: its repair crews", "crews", usage.has_own_crews, joins=True),
        _count("Running", "The units that run", "active", lambda _, block: block.may_wait),
        _count("Spares", "The parts in stock", "spares", lambda _, b: b.spares is not None),
        _count("Needs", "k: the units that must work", "k", lambda _, b: bool(b.k_choices)),
        _time_part("Tested every", "Its proof-test interval", "test_interval", "test_intervals"),
        _time_part(
            "Serviced at", "The age of a unit at its service", "service_age", "service_ages"
        ),
        _part("p", "One unit's tuned p", "chance", lambda c: c.p, _with("p"), _is_tunable),
        Field(
            "Pin",
            "Keep this choice, and optimise the other blocks",
            "flag",
            lambda _, block: block.pin is not None,
            lambda p, block, on: changed(p, block, pin=chosen(p, block) if on else None),
            "pin",
        ),
    ]


def _time_part(title: str, meaning: str, key: str, allowed: str) -> Field:
    def name(time: Any) -> str:
        return repr(float(time)) if isinstance(time, float | int) else notation.NEVER

    def choices(project: Project, block: Block) -> dict[str, str]:
        times = getattr(block, allowed)
        return {name(time): notation.times_text([time], project.time_unit) for time in times}

    return _part(
        title,
        meaning,
        "choice",
        lambda choice: name(getattr(choice, key)),
        lambda _sheet, _block, choice, picked: replace(
            choice, **{key: None if picked == notation.NEVER else float(picked)}
        ),
        lambda _, block: bool(getattr(block, allowed)),
        choices=choices,
    )


def design_fields(project: Project, answer: Answer) -> list[Field]:
    def by_path(title: str, meaning: str, read: Callable[[str], str]) -> Field:
        return Field(title, meaning, "text", lambda _sheet, _block: None, by_path=read)

    def figure(title: str, meaning: str, show: Callable[[Chance], str]) -> Field:
        def read(path: str) -> str:
            chance = answer.shown.figures.blocks.get(path) if answer.shown else None
            return "" if chance is None else "out of date" if answer.is_stale else show(chance)

        return by_path(title, meaning, read)

    def best(path: str) -> str:
        figures = answer.optimum.figures if answer.optimum else None
        if figures is None or (found := sheets.located(project, path)) is None:
            return ""
        sheet = sheets.sheet_of(replace(project, design=figures.design), found[0])
        block = next((block for block in sheet.blocks if block.name == found[1]), None)
        choice = (sheet.design or {}).get(found[1])
        return summary_of(sheet, block, choice) if block and choice else ""

    def redundancy(sheet: Project, block: Block) -> str:
        choice = chosen(sheet, block) if block.assembly is None else None
        return wording.strategy_text(block, choice) if choice else ""

    fields = [
        by_path("Block", "The block's name", str),
        *choice_fields(),
        Field("Redundancy", "How its spare units are kept", "text", redundancy),
    ]
    if project.measure == "pfd":
        meaning = "The block's own mean chance of failing on demand"
        fields.append(figure("PFDavg", meaning, lambda c: formats.complement_text(c.complement)))
    else:
        meaning = f"The block's own {project.measure}"
        fields.append(figure(project.measure.title(), meaning, formats.value_text))
    if project.measure == "availability":
        meaning = "The block's downtime in a year"
        fields.append(figure("Down a year", meaning, formats.downtime_text))
    if is_by_hand(project):
        fields.append(by_path("Optimum", "What the solver gives this block", best))
    return fields


def summary_of(sheet: Project, block: Block, choice: Choice) -> str:
    if block.assembly is not None:
        return f"{choice.n} × {formats.inline(block.assembly)}"
    return ", ".join([wording.units_text(choice), *upkeep_of(sheet, block, choice)])


def upkeep_of(sheet: Project, block: Block, choice: Choice) -> list[str]:
    """Such as "2 crews" and "test 6 mo"."""
    unit, age = sheet.time_unit, choice.serviced_at
    parts = [
        formats.counted(choice.crews, "crew") if choice.crews else formats.inline(block.pool or ""),
        "" if choice.spares is None else formats.counted(choice.spares, "spare"),
        f"test {notation.time_text(choice.test_interval, unit)}" if choice.test_interval else "",
        f"service {notation.time_text(age, unit)}" if isinstance(age, float | int) else "",
    ]
    return [part for part in parts if part]


def _is_tunable(sheet: Project, block: Block) -> bool:
    catalogue = usage.catalogue_of(sheet)
    return any(not usage.has_life(sheet, catalogue[name]) for name in block.components)


def _with(key: str) -> _Write:
    return lambda _project, _block, choice, value: replace(choice, **{key: value})


def _type(choice: Choice) -> str:
    return next(iter(choice.units), "")


def _with_type(project: Project, block: Block, choice: Choice, name: str) -> Choice:
    wanted = replace(choice, units={name: choice.n})
    return nearest_allowed(project, block, wanted, project.catalogue())


def _with_n(project: Project, block: Block, choice: Choice, n: int) -> Choice:
    if block.assembly is not None:
        return replace(choice, copies=n)
    runs_all = choice.active == choice.n and set(block.strategies) != {"standby"}
    active = n if runs_all else min(choice.active or n, n)
    if len(block.strategies) == 1 and "mixed" not in block.strategies:
        return replace(choice, units={_type(choice): n}, active=None)
    return replace(choice, units={_type(choice): n}, active=active)


def _with_mix(project: Project, block: Block, choice: Choice, typed: str) -> Choice:
    units: dict[str, int] = {}
    for term in re.split(r"\+(?=\s*\d+\s*[×x*])", typed.replace(formats.FENCE, "")):
        found = re.fullmatch(r"\s*(\d{1,6})\s*[×x*]\s*(.+?)\s*", term)
        if not found:
            raise refuse(f'"{term.strip()}" is not like 2 × {block.components[0]}')
        units[found[2]] = units.get(found[2], 0) + int(found[1])
    return replace(choice, units=units, active=None)
