"""Importing a parts table: nothing is merged, dropped, filled in or guessed in silence."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace as changed
from pathlib import Path
from typing import NamedTuple, cast

from msgspec.structs import replace

from ninefold.engine.exchange.tables.bare_units import check_units
from ninefold.engine.exchange.tables.build import Builder
from ninefold.engine.exchange.tables.cells import Row, Sheet, text_of
from ninefold.engine.exchange.tables.columns import guess_columns
from ninefold.engine.exchange.tables.demand import Loads, demand_from_file, demand_from_text
from ninefold.engine.exchange.tables.given import check_readings, given_columns
from ninefold.engine.exchange.tables.guess import Guess
from ninefold.engine.exchange.tables.header_rows import HEADER_WITHIN
from ninefold.engine.exchange.tables.headers import column_of
from ninefold.engine.exchange.tables.lines import Table
from ninefold.engine.exchange.tables.remarks import Gravity, Remarks, column_flag, quoted, rows_text
from ninefold.engine.exchange.tables.roles import AMOUNTS, LIVES, ROLES, Column
from ninefold.engine.exchange.tables.sheet import read_sheet
from ninefold.engine.exchange.tables.summary import summary_of, units_in
from ninefold.engine.exchange.tables.vocabulary import squeezed, words
from ninefold.engine.project.data import Project
from ninefold.engine.project.numbers import Mark, looks_like_number
from ninefold.engine.project.problems import ProjectError, refusal

_DITTO = re.compile("""[-–]? ?(?:["”“„〃″]|'') ?[-–]?""")


class Imported(NamedTuple):
    """The gravest warning comes first. `summary` ends with what the `rows` became."""

    project: Project
    warnings: list[str]
    summary: list[str]
    columns: list[Column]
    rows: set[int]
    units: int


def import_table(
    path: Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Mark | None = None,
    columns: Mapping[str, str] | None = None,
    readings: Mapping[str, str] | None = None,
    mission_time: float | None = None,
    demand: Path | float | None = None,
) -> Imported:
    """`columns` gives "ROLE:UNIT" by header, and `readings` the answers of `remarks.READINGS`.

    Raises ProjectError, whose text leaves out the path.
    """
    answers = {**(readings or {}), **({"decimal": decimal} if decimal else {})}
    check_readings(answers)
    mark = cast(Mark | None, answers.get("decimal"))
    loads = None
    try:
        if isinstance(demand, Path):
            loads = demand_from_file(demand, mark)
        elif demand is not None:
            loads = demand_from_text(repr(float(demand)), ".")
    except ProjectError as error:
        raise refusal("--demand", str(demand), "", str(error)) from error
    found = read_sheet(path, encoding, sheet)
    given = given_columns(found, columns or {})
    return Importer(found, given, answers, loads).imported(mission_time)


class Importer:
    """One reading of a sheet. Its columns and questions remain, should `imported` refuse it."""

    def __init__(
        self,
        sheet: Sheet,
        given: Mapping[int, Column],
        readings: Mapping[str, str],
        loads: Loads | None = None,
    ) -> None:
        self.remarks = remarks = Remarks(readings)
        self._loads = loads
        self.sheet = _without_hidden(_without_dittos(sheet, remarks), remarks)
        self.columns = guess_columns(self.sheet, given, remarks, has_demand=loads is not None)
        _warn_of_the_text(sheet, remarks)

    def imported(self, mission_time: float | None = None) -> Imported:
        """Raises ProjectError, which names the row and the column."""
        _check_columns(self.sheet, self.columns)
        check_units(Guess(self.sheet, self.columns, self.remarks))
        builder = Builder(table := Table(self.sheet, self.columns, self.remarks))
        project = builder.project()
        if mission_time and project.measure == "availability":
            self.remarks.summary.append(
                "With a mission time, the measure is reliability, without repair."
            )
        if mission_time:
            measure = "pfd" if project.measure == "pfd" else "reliability"
            project = replace(project, measure=measure, mission_time=mission_time)
        if self._loads:
            project = self._with_demand(project, self._loads)
        summary = summary_of(table, project, builder.rows_used)
        counts = builder.rows_used, units_in(project)
        return Imported(project, self.remarks.warnings(), summary, self.columns, *counts)

    def _with_demand(self, project: Project, loads: Loads) -> Project:
        column = next((column for column in self.columns if column.role == "capacity"), None)
        if column is None:
            cause = f"no column gives capacities for the demand {column_flag('HEADER', 'capacity')}"
            raise refusal("headers", None, "", cause)
        unit = loads.demand.unit
        if unit and column.unit and squeezed(unit) != squeezed(column.unit):
            raise refusal(
                "headers", None, "", f'"{column.header}" is not in {unit}, as the demand is'
            )
        if len(project.blocks) > 1:
            cause = (
                "the blocks are in series, so each must carry the whole demand: "
                "link those that share it side by side"
            )
            self.remarks.warn(Gravity.FIGURES, cause)
        self.remarks.summary.append(loads.summary)
        return replace(project, demand=replace(loads.demand, unit=unit or column.unit))


def _without_dittos(sheet: Sheet, remarks: Remarks) -> Sheet:
    rows: list[Row] = []
    for row in sheet.rows:
        cells = list(row.cells)
        for index, cell in enumerate(cells if rows else []):
            if isinstance(cell, str) and _is_ditto(cell):
                cells[index] = rows[-1].cells[index]
                cause = "a ditto mark is taken to repeat the row above"
                remarks.warn(Gravity.AMOUNTS, cause, row.number, column=sheet.title(index))
        rows.append(row._replace(cells=cells))
    return changed(sheet, rows=rows)


def _is_ditto(text: str) -> bool:
    # "DO" is a digital output.
    is_word = text.lower().rstrip(".") in words("ditto") and text.lower() != "do"
    return is_word or text.lower() in ("same as above", "as above") or bool(_DITTO.fullmatch(text))


def _without_hidden(sheet: Sheet, remarks: Remarks) -> Sheet:
    rows = [row.number for row in sheet.rows if row.is_hidden]
    columns = [
        sheet.title(index)
        for index in range(len(sheet.headers))
        if index in sheet.grid.hidden_columns and any(row.cells[index] != "" for row in sheet.rows)
    ]
    if not (rows or columns):
        return sheet
    if remarks.ask("hidden", "What about the hidden rows and columns?", "skip") == "read":
        remarks.summary.append("Hidden rows and columns were read.")
        return sheet
    if "hidden" not in remarks.readings:
        cause = "hidden in the workbook, and left out (--hidden read)"
        if rows:
            remarks.warn(Gravity.FIGURES, cause, *rows)
        for title in columns:
            remarks.warn(Gravity.FIGURES, f"is {cause}", column=title)
    return changed(sheet, rows=_shown(sheet))


def _shown(sheet: Sheet) -> list[Row]:
    """A hidden row still names the block of the blank cells beneath it."""
    blocks = [i for i, header in enumerate(sheet.headers) if column_of(header).role == "block"][:1]
    rows, name = [], ""
    for row in sheet.rows:
        cells = list(row.cells)
        for index in blocks:
            if row.is_hidden:
                name = text_of(cells[index]) or name
            else:
                cells[index], name = cells[index] or name, ""
        if not row.is_hidden:
            rows.append(row._replace(cells=cells))
    return rows


def _warn_of_the_text(sheet: Sheet, remarks: Remarks) -> None:
    if guessed := sheet.grid.guessed_encoding:
        remarks.warn(
            Gravity.TEXT, f"the text was read as {guessed}: check any accented names (--encoding)"
        )
    if sheet.grid.open_quotes:
        remarks.warn(
            Gravity.AMOUNTS, "a quote is left open, and is read as text", *sheet.grid.open_quotes
        )
    for rows, cause in (
        (sheet.comments, "holds figures, but is a comment, and is left out"),
        (sheet.titles, "holds figures, but stands above the headers, and is left out"),
    ):
        for row in rows:
            if sum(looks_like_number(text_of(cell)) for cell in row.cells[1:]) > (
                rows is sheet.titles
            ):
                remarks.warn(Gravity.FIGURES, cause, row.number)


def _check_columns(sheet: Sheet, columns: list[Column]) -> None:
    def fault(cause: str) -> ProjectError:
        return refusal("headers", None, "", cause)

    if not any(column.role in LIVES for column in columns):
        if any(
            column_of(text_of(row.cells[0])).role in LIVES for row in sheet.rows[:HEADER_WITHIN]
        ):
            raise fault("they run down the first column: turn the table, so that a part is a row")
        found = quoted([c.header for c in columns if c.header and c.reason != "hidden"], 12)
        hidden = any(column.reason == "hidden" for column in columns)
        advice = "(--hidden read)" if hidden else column_flag("HEADER", "mtbf:h")
        raise fault(f"none of {found} is known as a failure rate, MTBF or p {advice}")
    several = ("notes", "ignore", "unit")
    for key, count in Counter(c.key for c in columns if c.role not in several).items():
        same = [column for column in columns if column.key == key]
        if same[0].role in AMOUNTS and not same[0].name:
            index = columns.index(same[0])
            rows = rows_text(row.number for row in sheet.rows if row.cells[index] != "")
            cause = "a number has no header. Has a comma in a name or a number split its cell?"
            raise refusal(rows, None, "", f"{cause} {column_flag(str(index + 1), 'ignore')}")
        if count > 1:
            what = same[0].name if same[0].role in AMOUNTS else ROLES[same[0].role].label
            raise fault(f"{quoted(column.header for column in same)} are both the {what}")
    units = {c.name: c for c in columns if c.role == "resource" and c.unit}
    for other in (c for c in columns if c.role in AMOUNTS and c.unit and c.name in units):
        if other.unit.lower() != units[other.name].unit.lower():
            raise fault(f'"{other.header}" and "{units[other.name].header}" are in different units')
