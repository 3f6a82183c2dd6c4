"""The fields of a block's choice, and its figures."""

import re
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from msgspec.structs import replace

from ninefold.engine.core import formats
from ninefold.engine.core.chance import Chance
from ninefold.engine.editing import sheets
from ninefold.engine.editing.items import changed
from ninefold.engine.models.choices import (
    choice_of,
    crews_of,
    decisions_of,
    is_by_hand,
    nearest_allowed,
    with_choice,
    with_design,
)
from ninefold.engine.models.decisions import Decision, Pick
from ninefold.engine.project.data import Block, Choice, CrewPool, Project
from ninefold.engine.report import wording
from ninefold.gui.answer import Answer
from ninefold.gui.fields import notation, usage
from ninefold.gui.fields.field import Field, Kind, Test, Value, refuse

_BY_HAND = "Change it to try a design by hand"
_Write = Callable[[Project, Block, Choice, Any], Choice]


def chosen(sheet: Project, block: Block) -> Choice | None:
    return choice_of(sheet, block, usage.catalogue_of(sheet))


class _Parts:
    """Makes the fields of a choice. Each applies where the block's model has that decision."""

    def __init__(self) -> None:
        # A table asks for every cell. The sheet and the block are kept, so that their ids hold.
        self._known: dict[tuple[int, int], tuple[Project, Block, Choice | None, set[str]]] = {}

    def _of(self, sheet: Project, block: Block) -> tuple[Choice | None, set[str]]:
        if (key := (id(sheet), id(block))) not in self._known:
            choice = chosen(sheet, block)
            decisions = decisions_of(sheet, block, choice) if choice else []
            self._known[key] = sheet, block, choice, {d.key for d in decisions if _is_told(d)}
        return self._known[key][2:]

    def choice(self, sheet: Project, block: Block) -> Choice | None:
        return self._of(sheet, block)[0]

    def decides(self, key: str) -> Test:
        return lambda sheet, block: key in self._of(sheet, block)[1]

    def field(
        self,
        title: str,
        meaning: str,
        kind: Kind,
        read: Callable[[Choice], Value],
        write: _Write,
        applies: Test,
        **more: Any,
    ) -> Field:
        def with_value(sheet: Project, block: Block, value: Any) -> Project:
            choice = write(sheet, block, self.choice(sheet, block) or Choice(), value)
            return with_choice(sheet, block, choice)

        return Field(
            title,
            f"{meaning}. {_BY_HAND}",
            kind,
            lambda sheet, block: read(self.choice(sheet, block) or Choice()),
            with_value,
            applies=lambda sheet, b: applies(sheet, b) and self.choice(sheet, b) is not None,
            **more,
        )

    def number(self, title: str, meaning: str, key: str, **more: Any) -> Field:
        kind: Kind = "chance" if key == "p" else "whole"
        return self.field(
            title, meaning, kind, attrgetter(key), _with(key), self.decides(key), **more
        )

    def time(self, title: str, meaning: str, key: str, allowed: str) -> Field:
        def name(time: Any) -> str:
            return repr(float(time)) if isinstance(time, float | int) else notation.NEVER

        def choices(project: Project, block: Block) -> dict[str, str]:
            times = getattr(block, allowed)
            return {name(time): notation.times_text([time], project.time_unit) for time in times}

        def write(_sheet: Project, _block: Block, choice: Choice, picked: str) -> Choice:
            return replace(choice, **{key: None if picked == notation.NEVER else float(picked)})

        def read(choice: Choice) -> str:
            return name(getattr(choice, key))

        return self.field(title, meaning, "choice", read, write, self.decides(key), choices=choices)


def _is_told(decision: Decision) -> bool:
    """The number running follows from n, unless there is more than one way to keep spares."""
    return (
        not (isinstance(decision, Pick) and decision.key == "active") or len({*decision.values}) > 1
    )


def choice_fields() -> list[Field]:
    parts = _Parts()
    return [
        parts.field(
            "Component",
            "The type of its units",
            "choice",
            _type,
            _with_type,
            lambda _, block: bool(block.components) and not block.mix_types,
            choices=lambda _, block: {name: name for name in block.components},
        ),
        parts.field(
            "Mix",
            "Such as 2 × A + 1 × B",
            "text",
            wording.units_text,
            _with_mix,
            lambda _, block: block.mix_types,
        ),
        parts.field(
            "Units",
            "n: its units, or its copies of an assembly",
            "whole",
            lambda choice: choice.n,
            _with_n,
            lambda _, block: not block.mix_types,
        ),
        parts.number("Crews", "r: its repair crews", "crews", joins=True),
        parts.number("Running", "The units that run", "active"),
        parts.number("Spares", "The parts in stock", "spares"),
        parts.number("Needs", "k: the units that must work", "k"),
        parts.time("Tested every", "Its proof-test interval", "test_interval", "test_intervals"),
        parts.time("Serviced at", "A unit's age at its service", "service_age", "service_ages"),
        parts.number("p", "One unit's tuned p", "p"),
        Field(
            "Pin",
            "Keep this choice, and optimise the other blocks",
            "flag",
            lambda _, block: block.pin is not None,
            lambda p, block, on: changed(p, block, pin=chosen(p, block) if on else None),
            "pin",
        ),
    ]


def pool_choice_field() -> Field:
    def write(project: Project, pool: CrewPool, crews: int) -> Project:
        if cause := crews_of(pool).fault(crews):
            raise refuse(cause)
        return with_design(project, project.design or {}, {**project.pool_crews, pool.name: crews})

    return Field(
        "Crews chosen",
        f"The pool's crews in the present design. {_BY_HAND}",
        "whole",
        lambda project, pool: crews_of(pool).settled(project.pool_crews.get(pool.name)),
        write,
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
        f"service {notation.time_text(age, unit)}" if age else "",
    ]
    return [part for part in parts if part]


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
    keeps_waiting = choice.active != choice.n
    wanted = replace(choice, units={_type(choice): n}, active=choice.active if keeps_waiting else n)
    nearest = nearest_allowed(project, block, wanted, project.catalogue())
    # An n that is not allowed is refused, and the other decisions give way to one that is.
    return nearest if nearest.n == n else wanted


def _with_mix(project: Project, block: Block, choice: Choice, typed: str) -> Choice:
    units: dict[str, int] = {}
    for term in re.split(r"\+(?=\s*\d+\s*[×x*])", typed.replace(formats.FENCE, "")):
        found = re.fullmatch(r"\s*(\d{1,6})\s*[×x*]\s*(.+?)\s*", term)
        if not found:
            example = next(iter(block.components), "Pump")
            raise refuse(f'"{term.strip()}" is not like 2 × {example}')
        units[found[2]] = units.get(found[2], 0) + int(found[1])
    return replace(choice, units=units, active=None)
