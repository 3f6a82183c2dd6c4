"""A series project from a sheet: one row is one candidate component of a block."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from ninefold.engine.editing.items import fresh_name
from ninefold.engine.exchange.tables.columns import TEXT_ROLES, Numbers, text_of
from ninefold.engine.exchange.tables.headers import RATES, ROLES, TIMES, Column, hours_in, hours_per
from ninefold.engine.exchange.tables.sheet import Row, Sheet
from ninefold.engine.project.checks import item_problems
from ninefold.engine.project.data import (
    IN,
    OUT,
    Block,
    Component,
    Exponential,
    Fixed,
    Life,
    Project,
    Resource,
    Weibull,
)
from ninefold.engine.project.numbers import Mark
from ninefold.engine.project.problems import refusal

_COUNTS = ("k", "lowest_n", "highest_n", "lowest_r", "highest_r")
_OF_THE_BLOCK = (*_COUNTS, "common_cause", "crew")
_LIVES = ("rate", "mtbf", "reliability", "availability", "scale")
_TOTAL = re.compile(r"((grand|sub) ?)?totals?:?|sum(me)?:?|gesamt|جمع( کل)?", re.IGNORECASE)
# A rate and a mean time in one row may differ by this share, from rounding.
_ROUNDING = Decimal("0.02")
_MOST_REMARKS = 20


class Imported(NamedTuple):
    project: Project
    remarks: list[str]


@dataclass
class _Draft:
    """A block so far. Values are by column."""

    components: dict[str, None] = field(default_factory=dict)
    values: dict[int, Decimal] = field(default_factory=dict)
    last_row: dict[int, Decimal] = field(default_factory=dict)


def build_project(sheet: Sheet, columns: Sequence[Column], mark: Mark | None = None) -> Imported:
    """Times are in hours. Raises ProjectError, which names the row and the column."""
    _check_columns(columns)
    return _Builder(sheet, columns, mark).imported()


def _check_columns(columns: Sequence[Column]) -> None:
    roles = {column.role for column in columns}
    for wanted, what in (
        (("block", "component"), "the block or the component"),
        (_LIVES, "a failure rate, MTBF or p"),
    ):
        if roles.isdisjoint(wanted):
            found = ", ".join(f'"{column.header}"' for column in columns[:12] if column.header)
            raise refusal("headers", None, "", f"none of {found} is known as {what}")
    kinds = Counter((c.role, c.name) for c in columns if c.role not in ("notes", "ignore"))
    for (role, name), count in kinds.items():
        if count > 1:
            same = " and ".join(
                f'"{c.header}"' for c in columns if (c.role, c.name) == (role, name)
            )
            raise refusal("headers", None, "", f"{same} are both the {name or ROLES[role]}")
        if role in ("resource", "crew") and not name:
            cause = "a column of numbers has no header. Is a decimal comma taken for a separator?"
            raise refusal("headers", None, "", cause)
    units = {c.name: c for c in columns if c.role == "resource" and c.unit}
    for crew in (c for c in columns if c.role == "crew" and c.unit and c.name in units):
        if crew.unit.lower() != units[crew.name].unit.lower():
            cause = f'"{crew.header}" and "{units[crew.name].header}" are in different units'
            raise refusal("headers", None, "", cause)
    timed = [column for column in columns if column.role in RATES + TIMES]
    other = next(
        (
            c
            for c in timed
            if c.unit and (hours_per(c.unit) or hours_in(c.unit)) not in (1, 1e6, 1e9)
        ),
        None,
    )
    if other and (bare := next((column for column in timed if not column.unit), None)):
        cause = f'"{bare.header}" has no unit, while "{other.header}" is not in hours: give it one'
        raise refusal("headers", None, "", cause)


class _Builder:
    def __init__(self, sheet: Sheet, columns: Sequence[Column], mark: Mark | None) -> None:
        self._sheet, self._columns = sheet, columns
        self._numbers = Numbers(sheet, columns, mark)
        self._at = {column.role: index for index, column in enumerate(columns)}
        self._drafts: dict[str, _Draft] = {}
        self._components: dict[str, Component] = {}
        self._remarks = list(sheet.remarks)

    def imported(self) -> Imported:
        block = ""
        for row in self._sheet.rows:
            named, part = (self._text(row, role) for role in ("block", "component"))
            if any(_TOTAL.fullmatch(name) for name in (named, part)):
                self._remarks.append(f"row {row.number} is a total, and is left out")
                continue
            block = named or (block if "block" in self._at else part)
            values = self._values(row)
            if any(self._columns[index].role not in _OF_THE_BLOCK for index in values):
                self._add(row, block or part, part or block, values)
                continue
            if named and values:
                self._settle(row, self._drafts.setdefault(block, _Draft()), values)
            else:
                self._remarks.append(f"row {row.number} has no figures, and adds no component")
        blocks = tuple(self._block(name, draft) for name, draft in self._drafts.items())
        if not self._components:
            raise refusal("", None, "", "has no rows of parts under its headers")
        amounts = [c for role in ("resource", "crew") for c in self._columns if c.role == role]
        units = {column.name: column.unit for column in reversed(amounts)}
        is_repaired = not self._at.keys().isdisjoint(("repair_rate", "mttr", "availability"))
        project = Project(
            measure="availability" if is_repaired else "reliability",
            resources=tuple(
                Resource(n, unit=units[n]) for n in dict.fromkeys(c.name for c in amounts)
            ),
            components=tuple(self._components.values()),
            blocks=blocks,
            links=tuple(pairwise([IN, *self._drafts, OUT])),
        )
        if (more := len(self._remarks) - _MOST_REMARKS) > 0:
            self._remarks[_MOST_REMARKS:] = [f"and {more:,} more like these"]
        return Imported(project, self._remarks)

    def _text(self, row: Row, role: str) -> str:
        return text_of(row.cells[self._at[role]]) if role in self._at else ""

    def _values(self, row: Row) -> dict[int, Decimal]:
        values = {}
        for index, column in enumerate(self._columns):
            if column.role not in TEXT_ROLES:
                value = self._numbers.read(row.number, index, row.cells[index])
                if value is not None:
                    values[index] = value
                if value is not None and column.role in _COUNTS and (value > 1e9 or value % 1):
                    raise self._numbers.fault(row.number, index, f"{value} is not a count")
        return values

    def _settle(self, row: Row, draft: _Draft, values: dict[int, Decimal]) -> None:
        for index, value in values.items():
            if (
                self._columns[index].role in _OF_THE_BLOCK
                and draft.values.setdefault(index, value) != value
            ):
                cause = (
                    f"is {value}, but an earlier row of the same block has {draft.values[index]}"
                )
                raise self._numbers.fault(row.number, index, cause)

    def _add(self, row: Row, block: str, name: str, values: dict[int, Decimal]) -> None:
        if not block or block in (IN, OUT):
            cause = f'"{block}" is kept for an end of the diagram' if block else "it has no name"
            raise refusal(f"row {row.number}", None, "", cause)
        draft = self._drafts.setdefault(block, _Draft())
        self._settle(row, draft, values)
        self._fill_blanks(row, draft, values)
        draft.last_row = values
        notes = [
            text if column.header.lower().startswith("note") else f"{column.header}: {text}"
            for column, cell in zip(self._columns, row.cells, strict=True)
            if column.role == "notes" and (text := text_of(cell))
        ]
        component = Component(
            name,
            self._life(row, values),
            self._rate(row, values, "repair_rate", "mttr"),
            {
                self._columns[i].name: float(x)
                for i, x in values.items()
                if self._columns[i].role == "resource"
            },
            "; ".join(notes),
        )
        for problem in item_problems(component):
            raise refusal(f"row {row.number}", None, problem.key, problem.cause)
        if self._components.get(name, component) != component:
            name = fresh_name(name if draft.components else f"{name} ({block})", self._components)
        self._components[name], draft.components[name] = replace(component, name=name), None

    def _fill_blanks(self, row: Row, draft: _Draft, values: dict[int, Decimal]) -> None:
        """Within a block, a blank cell repeats the one above, unless the row says it otherwise."""
        given = {self._columns[index].role for index in values}
        for index, column in enumerate(self._columns):
            kin = next((k for k in (_LIVES, ("repair_rate", "mttr")) if column.role in k), ())
            if index in values or column.role in TEXT_ROLES + _OF_THE_BLOCK or given & {*kin}:
                continue
            place = f'row {row.number}, column "{column.header}" is empty'
            if index in draft.last_row and row.cells[index] == "":
                values[index] = draft.last_row[index]
                self._remarks.append(f"{place}, and is taken to repeat the row above")
            elif column.role == "resource" and row.cells[index] == "":
                self._remarks.append(f"{place}, and counts as 0")

    def _life(self, row: Row, values: dict[int, Decimal]) -> Life:
        given = {self._columns[index].role: value for index, value in values.items()}
        if "shape" in given and "scale" in given:
            return Weibull(float(given["shape"]), float(given["scale"]))
        if (rate := self._rate(row, values, "rate", "mtbf")) is not None:
            return Exponential(rate)
        if (p := given.get("availability", given.get("reliability"))) is not None:
            return Fixed(p)
        index = next(self._at[role] for role in _LIVES if role in self._at)
        raise self._numbers.fault(row.number, index, "is empty, so the part's life is not known")

    def _rate(
        self, row: Row, values: dict[int, Decimal], as_rate: str, as_time: str
    ) -> float | None:
        rate, time = (values.get(self._at.get(role, -1)) for role in (as_rate, as_time))
        if time is None:
            return None if rate is None else float(rate)
        if time == 0 or (rate is not None and abs(rate * time - 1) > _ROUNDING):
            cause = (
                f"does not agree with the {ROLES[as_rate].lower()}" if time else "must be above 0"
            )
            raise self._numbers.fault(row.number, self._at[as_time], cause)
        return 1 / float(time) if rate is None else float(rate)

    def _block(self, name: str, draft: _Draft) -> Block:
        given = {self._columns[index].role: value for index, value in draft.values.items()}
        counts = {role: int(given[role]) for role in _COUNTS if role in given}
        if "k" in self._at and "k" not in counts:
            self._remarks.append(f'block "{name}" has no k, which is taken to be 1')
        k = counts.get("k", 1)
        units = counts.get("lowest_n", k), counts.get("highest_n")
        block = Block(
            name,
            tuple(draft.components),
            k,
            None if units == (k, None) else units,
            (counts.get("lowest_r", 1), counts.get("highest_r")),
            {
                self._columns[i].name: float(x)
                for i, x in draft.values.items()
                if self._columns[i].role == "crew"
            },
            common_cause=float(given.get("common_cause", 0)),
        )
        for problem in item_problems(block):
            raise refusal(*problem[:4])
        return block
