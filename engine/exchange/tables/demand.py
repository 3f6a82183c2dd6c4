"""A demand from one number, a series of loads, or a table of levels and their weights."""

import re
from collections import Counter, defaultdict
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ninefold.engine.core.formats import amount_text, counted
from ninefold.engine.exchange.tables.cells import Cell, Duration, Grid, Row, Sheet, text_of
from ninefold.engine.exchange.tables.headers import amount_of, column_of
from ninefold.engine.exchange.tables.remarks import Remarks, fault_at, quoted, rows_text
from ninefold.engine.exchange.tables.roles import Column
from ninefold.engine.exchange.tables.sheet import (
    content_of,
    is_workbook,
    named_sheet,
    text_grid,
    text_in,
)
from ninefold.engine.exchange.tables.values import Values, is_figure, split_unit
from ninefold.engine.exchange.tables.vocabulary import squeezed, tokens, words
from ninefold.engine.exchange.tables.workbook import Workbook
from ninefold.engine.project.data import Demand
from ninefold.engine.project.numbers import Mark, looks_like_number
from ninefold.engine.project.problems import refusal

# A table with more rows, and no headers, is a series and not one of levels.
_MOST_UNHEADED_LEVELS = 100
_FIRST_LINES = 200


class Loads(NamedTuple):
    """`summary` says how it was read."""

    demand: Demand
    summary: str


def demand_from_file(path: Path, mark: Mark | None = None) -> Loads:
    """Raises ProjectError, whose text leaves out the path."""
    content = content_of(path)
    if not is_workbook(content):
        return demand_from_text(text_in(content, None)[0], mark)
    book = Workbook(content)
    return _loads(book.grid(named_sheet(book, None) or book.visible[0]), mark)


def demand_from_text(text: str, mark: Mark | None = None) -> Loads:
    """`mark` settles numbers like 1,250. Raises ProjectError, which names the row."""
    return _loads(text_grid(text, _delimiter(text, mark)), mark)


def _delimiter(text: str, mark: Mark | None) -> str:
    lines = [line.strip(" ") for line in text[:100_000].splitlines()[:_FIRST_LINES] if line.strip()]
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line for line in lines) > len(lines):
            return delimiter
    with_commas = [line for line in lines if "," in line]
    if all(looks_like_number(split_unit(line)[0]) for line in with_commas):
        # With no header to tell, 100,20 is one load or a level and its weight.
        is_open = with_commas == lines and 1 < len(lines) <= _MOST_UNHEADED_LEVELS and not mark
        if is_open:
            cause = f'"{lines[0][:40]}" could be one number or two: add a row of headers'
            raise refusal("row 1", None, "", cause)
        return (
            ","
            if with_commas == lines and mark == "." and not re.search(r",\d{3}\b", lines[0])
            else "\t"
        )
    return ","


def _is_figure(cell: Cell) -> bool:
    is_time = isinstance(cell, Duration) or ":" in text_of(cell)
    return not is_time and is_figure(cell)


def _sheet(grid: Grid) -> Sheet:
    """The figures start at the first row that has them where most rows do."""
    shown = [row for row in grid.rows if not row.is_hidden]
    shapes = [
        tuple(i for i, cell in enumerate(row.cells) if _is_figure(cell))
        for row in shown[:_FIRST_LINES]
    ]
    usual = Counter(shape for shape in shapes if shape).most_common(1)
    if not usual:
        raise refusal("", None, "", "has no number for the demand")
    first = next(i for i, shape in enumerate(shapes) if {*shape} & {*usual[0][0]})
    width = max(len(row.cells) for row in shown)
    rows = [row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in shown]
    headers = [text_of(cell) for cell in rows[first - 1].cells] if first else [""] * width
    return Sheet(headers, rows[first:], grid, rows[: max(first - 1, 0)])


def _says(header: str, kind: str) -> bool:
    return not words(kind).isdisjoint(tokens(re.split(r"[(\[]", header)[0]))


def _counts_up(cells: list[Cell]) -> bool:
    texts = [text_of(cell) for cell in cells]
    if len(texts) < 3 or not all(text.isdecimal() and len(text) < 12 for text in texts):
        return False
    return all(b == a + 1 or b <= 1 < a for a, b in pairwise(map(int, texts)))


def _choose(sheet: Sheet) -> tuple[int, int | None]:
    """The column of the loads, and that of their weights."""
    headers = sheet.headers
    cells = [
        [row.cells[index] for row in sheet.rows[:_FIRST_LINES]] for index in range(len(headers))
    ]
    numeric = [i for i, own in enumerate(cells) if 2 * sum(map(_is_figure, own)) > len(own)]
    if len(numeric) > 1:
        is_series = len(sheet.rows) > _MOST_UNHEADED_LEVELS
        numeric = [
            index
            for index in numeric
            if _says(headers[index], "load")
            or not (
                (_counts_up(cells[index]) and (is_series or not index))
                or (_says(headers[index], "clock") and not _says(headers[index], "weight"))
                or column_of(headers[index]).sense == "period"
            )
        ]
        numeric = [i for i in numeric if not (len(numeric) > 2 and _counts_up(cells[i]))]
    weights = [i for i in numeric if _says(headers[i], "weight") and not _says(headers[i], "load")]
    others = [index for index in numeric if index not in weights] or numeric
    loads = [index for index in others if _says(headers[index], "load")] or others
    if len(loads) == 1:
        return loads[0], weights[0] if weights and weights[0] != loads[0] else None
    if len(numeric) == 2 and not any(headers) and len(sheet.rows) <= _MOST_UNHEADED_LEVELS:
        return numeric[0], numeric[1]
    if not loads:
        raise refusal("", None, "", "has no column of loads")
    titles = quoted(map(sheet.title, loads))
    raise refusal("", None, "", f'{titles} could each be the demand: keep one, or call it "Load"')


def _loads(grid: Grid, mark: Mark | None) -> Loads:
    sheet = _sheet(grid)
    load, weight = _choose(sheet)
    columns = [Column(header, "ignore") for header in sheet.headers]
    for index in {load, load if weight is None else weight}:
        unit = amount_of(sheet.headers[index]).unit.replace("%", "")
        columns[index] = Column(sheet.headers[index], "resource", str(index), unit, is_given=True)
    remarks = Remarks({"decimal": mark} if mark else {})
    values, weights, totals = (
        Values(sheet, columns, remarks),
        defaultdict[Decimal, Decimal](Decimal),
        [],
    )
    for row in sheet.rows:
        if any(
            isinstance(cell, str)
            and cell[:1].isalpha()
            and squeezed(cell) in words("total", "mean")
            for cell in row.cells
        ):
            totals.append(row.number)
        else:
            share = 1 if weight is None else _figure(sheet, values, row, weight)
            weights[_figure(sheet, values, row, load)] += share
    levels = tuple((float(x), float(w)) for x, w in sorted(weights.items(), reverse=True) if w)
    if not levels or not levels[0][0]:
        raise refusal("", None, "", "has no demand above 0")
    unit = columns[load].unit or split_unit(text_of(sheet.rows[0].cells[load]))[1]
    said = [_what(levels, unit, len(sheet.rows) - len(totals), weight is None)]
    if ignored := [sheet.title(i) for i, column in enumerate(columns) if column.role == "ignore"]:
        said.append(f"Ignored in it: column {quoted(ignored)}.")
    if rows := totals + [
        row.number for row in sheet.titles + [r for r in grid.rows if r.is_hidden]
    ]:
        said.append(f"Ignored in it: {rows_text(rows)}.")
    said += [f"In it, {warning}." for warning in remarks.warnings()]
    return Loads(Demand(levels, unit=unit), " ".join(said))


def _figure(sheet: Sheet, values: Values, row: Row, index: int) -> Decimal:
    figure = values.read(row, index)
    if not isinstance(figure, Decimal):
        raise fault_at(row.number, sheet.title(index), "is empty")
    return figure


def _what(levels: tuple[tuple[float, float], ...], unit: str, rows: int, is_series: bool) -> str:
    highest, lowest = (f"{amount_text(levels[end][0])} {unit}".strip() for end in (0, -1))
    if len(levels) == 1:
        return f"The demand is {highest}."
    source = f"{counted(rows, 'load')} of equal weight" if is_series else counted(rows, "row")
    return (
        f"The demand has {counted(len(levels), 'level')} from {lowest} to {highest}, from {source}."
    )
