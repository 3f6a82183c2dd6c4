"""The role of each column of a sheet, from its header and its cells."""

import re
from collections.abc import Mapping

from ninefold.engine.exchange.tables.bare_units import infer_units
from ninefold.engine.exchange.tables.cells import Cell, Sheet, formula_fault, is_empty, text_of
from ninefold.engine.exchange.tables.guess import Guess
from ninefold.engine.exchange.tables.headers import column_of, says_mean
from ninefold.engine.exchange.tables.hierarchy import is_outline
from ninefold.engine.exchange.tables.naming import settle_names
from ninefold.engine.exchange.tables.remarks import Gravity, Remarks, column_flag
from ninefold.engine.exchange.tables.rivals import settle_rivals
from ninefold.engine.exchange.tables.roles import (
    AMOUNTS,
    CHANCES,
    LIVES,
    LOOSE,
    NAMES,
    REPAIRS,
    ROLES,
    Column,
)
from ninefold.engine.exchange.tables.units import hours_in, hours_of, hours_per
from ninefold.engine.exchange.tables.vocabulary import squeezed, tokens, words
from ninefold.engine.project.numbers import looks_like_number

# With more unknown columns of numbers than this, a table is an export and they are no resources.
_MOST_UNKNOWN_RESOURCES = 8
_NOT_KNOWN = "not known"
_OF_A_CERTIFICATE = ("detected", "safe_rate", "safe_detected", "safe_undetected")
_LONGEST_ABBREVIATION = 3


def guess_columns(
    sheet: Sheet, given: Mapping[int, Column], remarks: Remarks, *, has_demand: bool = False
) -> list[Column]:
    """The `given` ones, by index, stay as they are."""
    columns = [given.get(index) or column_of(header) for index, header in enumerate(sheet.headers)]
    guess = Guess(sheet, columns, remarks)
    for index in guess.open():
        _by_its_cells(guess, index)
    _settle_minima(guess)
    _settle_safety(guess)
    _settle_capacity(guess, has_demand)
    _settle_unknown(guess)
    _settle_log(guess)
    settle_names(guess)
    _settle_unreadable(guess)
    infer_units(guess)
    settle_rivals(guess)
    for index in guess.open():
        column = columns[index]
        if (column.role == "resource" and not column.sense) or column.reason == _NOT_KNOWN:
            _doubt_resource(guess, index)
        elif column.fit >= LOOSE and column.has_numbers:
            cause = (
                f'is taken as "{ROLES[column.role].label}", of which its header is no usual name'
            )
            guess.warn(index, Gravity.FIGURES, f"{cause} {column_flag(column.header, 'ignore')}")
    return columns


def _doubt_resource(guess: Guess, index: int) -> None:
    """An unknown header may be the one that the table seems to lack."""
    column = guess.columns[index]
    for role, rivals, is_like in (
        ("quantity", ("quantity",), not words("counting").isdisjoint(tokens(column.header))),
        ("mttr", REPAIRS, hours_in(column.unit) or squeezed(column.name) in words("lasting")),
    ):
        if is_like and not guess.having(*rivals):
            cause = f"is not known, but may be the {ROLES[role].label}"
            guess.warn(index, Gravity.FIGURES, f"{cause} {column_flag(column.header, role)}")


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_like_number(cell)


def _by_its_cells(guess: Guess, index: int) -> None:
    column, cells = guess.columns[index], guess.cells(index)
    has_digits = any(letter.isdigit() for cell in cells for letter in text_of(cell))
    if index in guess.sheet.grid.hidden_columns and guess.remarks.readings.get("hidden") != "read":
        guess.leave_out(index, "hidden")
    elif not column.header:
        _without_header(guess, index)
    elif _holds_units(guess, index):
        guess.take(index, "unit")
    elif squeezed(column.header) == "nombre" and cells and all(map(_is_number, cells)):
        guess.take(index, "quantity")  # In French. In Spanish it is the name.
    elif column.role == "quantity" and _numbers_the_rows(column, cells):
        guess.take(index, "notes")
        cause = "counts up from 1, and is taken to number the rows"
        guess.warn(index, Gravity.FIGURES, f"{cause} {column_flag(column.header, 'quantity')}")
    elif column.sense == "period" and all(map(_is_number, cells)) and not _has_records(guess):
        guess.forget(index)
    elif column.role == "level" and not is_outline(guess):
        guess.forget(index)
        if squeezed(column.header) != "level":
            guess.warn(index, Gravity.FIGURES, "is no outline like 1, 2, 2, 1, and builds nothing")
    elif column.role in (*NAMES, "parent", "mode", "pool", "quantity") and not cells:
        guess.leave_out(index, "empty")
    elif column.role in ("vote", "strategy") and guess.values().first_fault(index):
        guess.take(index, "notes")
        if has_digits or column.role == "strategy":
            cause = "not every cell reads like 2oo3, active or standby, so it is kept as notes"
            guess.warn(index, Gravity.FIGURES, cause)
    elif column.has_numbers and column.role and cells and not has_digits:
        is_the_life = column.role in LIVES and len(guess.having(*LIVES)) == 1
        if not is_the_life and not any(map(formula_fault, cells)):
            guess.take(index, "notes")
            guess.warn(index, Gravity.AMOUNTS, "holds no numbers, and is kept as notes")


def _numbers_the_rows(column: Column, cells: list[Cell]) -> bool:
    is_in_order = [text_of(cell) for cell in cells] == [str(n + 1) for n in range(len(cells))]
    return is_in_order and squeezed(column.header) in ("n", "number")


def _has_records(guess: Guess) -> bool:
    """Whether it may list each item once for each year: names repeat, and nothing is priced."""
    names = [
        guess.cells(i) for i, c in enumerate(guess.columns) if c.role in NAMES or c.sense == "label"
    ]
    is_priced = any(column.sense == "amount" for column in guess.columns)
    return bool(names) and not is_priced and all(len({*each}) < len(each) for each in names)


def _without_header(guess: Guess, index: int) -> None:
    cells = guess.cells(index)
    is_numeric = bool(cells) and 2 * sum(map(_is_number, cells)) >= len(cells)
    if _holds_units(guess, index):
        guess.take(index, "unit")
    elif (
        index and is_numeric and guess.sheet.grid.delimiter and not any(guess.sheet.headers[index:])
    ):
        guess.take(index, "resource")  # Which is refused: a separator may have split a number.
    else:
        guess.leave_out(index, "no header" if cells else "")


def _holds_units(guess: Guess, index: int) -> bool:
    """Such as "Unit", with FIT in one row and "per year" in the next."""
    if not index or not guess.columns[index - 1].is_timed:
        return False
    texts = {text_of(cell) for cell in guess.cells(index)}
    is_named = squeezed(guess.columns[index].header).startswith(("unit", "unid", "einheit", "uom"))
    known = [text for text in texts if hours_of(guess.columns[index - 1].kind, text)]
    return bool(known) and (is_named or not guess.columns[index].header)


def _settle_minima(guess: Guess) -> None:
    """Beside "MTTR max", the "min" of "MTTR min" is no unit."""
    for index in guess.open("mtbf", "mttr"):
        column = guess.columns[index]
        siblings = [{*tokens(guess.columns[i].header)} for i in guess.having(column.role)]
        has_range = any("min" not in s and s & {"max", "maximum", "typical"} for s in siblings)
        if has_range and "min" in tokens(column.header):
            least = column_of(re.sub("(?i)min", " minimum ", column.header, count=1))
            guess.columns[index] = least._replace(header=column.header)


def _settle_safety(guess: Guess) -> None:
    """SD, DC and TI are a certificate's only among a certificate's other columns."""
    roles = {guess.columns[index].role for index in guess.having(*ROLES)}
    is_safety = any(
        column.sense == "dangerous"
        or (column.role == "undetected" and ("detected" in roles or len(roles & {*LIVES}) == 1))
        or (column.role in ("undetected", "test_intervals") and not _is_abbreviated(column))
        or (column.role in ("undetected", "test_intervals") and column.is_given)
        for column in guess.columns
    )
    for index in guess.open():
        column = guess.columns[index]
        is_short = column.role in ("undetected", "test_intervals", "diagnostic_coverage")
        if not is_safety and (
            column.role in _OF_A_CERTIFICATE or (is_short and _is_abbreviated(column))
        ):
            guess.forget(index)
        elif column.sense == "beta" and "scale" in roles and "shape" not in roles:
            guess.take(index, "shape")
        elif column.sense == "beta" and not is_safety:
            guess.forget(index)
            cause = "is not taken as the common cause, nor as a Weibull shape"
            guess.warn(index, Gravity.FIGURES, f"{cause} {column_flag(column.header, 'ccf')}")


def _is_abbreviated(column: Column) -> bool:
    word = squeezed(column.header.split("(")[0])
    return len(word) <= _LONGEST_ABBREVIATION and word.isascii()


def _settle_capacity(guess: Guess, has_demand: bool) -> None:
    for index in guess.open("capacity"):
        if not has_demand:
            guess.forget(index)
            cause = "counts as a capacity only once there is a demand to meet (--demand)"
            guess.warn(index, Gravity.AMOUNTS, cause)


def _settle_unknown(guess: Guess) -> None:
    """A column of numbers is a resource, and one of text is notes."""
    unknown = []
    for index in guess.open("", "crew", "spare"):
        column, cells = guess.columns[index], guess.cells(index)
        is_numeric = 2 * sum(map(_is_number, cells)) >= len(cells)
        is_amount = column.sense == "amount" and any(
            letter.isdigit() for cell in cells for letter in text_of(cell)
        )
        if not cells:
            guess.leave_out(index, "empty")
        elif not column.name or not (is_numeric or (is_amount and " " not in column.name)):
            guess.take(index, "notes")
        else:
            guess.take(index, column.role or "resource")
            unknown += [index] * (column.sense != "amount")
    if len(unknown) > _MOST_UNKNOWN_RESOURCES:
        for index in unknown:
            guess.leave_out(index, _NOT_KNOWN)


def _settle_unreadable(guess: Guess) -> None:
    """A column that the figures do not need gives way, rather than stop the import."""
    for index in guess.open():
        column = guess.columns[index]
        if column.kind == "share" and not column.unit and _is_in_percent(guess, index):
            guess.columns[index] = column._replace(unit="%")
            guess.warn(
                index, Gravity.FIGURES, "has numbers above 1, so all are read as percentages"
            )
        elif column.role in CHANCES[:2] and column.unit == "%" and _is_in_shares(guess, index):
            cause = "is in percent by its header, but no figure is above 1%"
            advice = column_flag(column.header, f"{column.role}:none")
            guess.warn(index, Gravity.FIGURES, f"{cause} {advice}")
    values = guess.values()
    for index in guess.open():
        column = guess.columns[index]
        # Of several prices, or a power beside a temperature, only the plain ones are insisted on.
        is_spare = column.role in AMOUNTS and (column.sense != "amount" or " " in column.name)
        is_second_life = column.role in LIVES and len(guess.having(*LIVES)) > 1
        if not column.header or not (is_spare or is_second_life or ROLES[column.role].is_optional):
            continue
        fault = values.first_fault(index)
        if fault and is_second_life and not (column.fit or _has_a_whole_life(guess, index)):
            continue
        if fault and (column.role in AMOUNTS or "decimal mark" not in fault[1]):
            guess.leave_out(index, f"row {fault[0]}: {fault[1]}")
            gravity = Gravity.TEXT if is_spare and not column.sense else Gravity.AMOUNTS
            guess.remarks.warn(
                gravity, f"{fault[1]}, so the column is left out", fault[0], column=column.header
            )


def _has_a_whole_life(guess: Guess, besides: int) -> bool:
    """Whether another column gives a rate or an MTBF wherever this one has a cell."""
    rows = [row for row in guess.sheet.rows if not is_empty(row.cells[besides])]
    return any(
        not guess.values().first_fault(other)
        and all(not is_empty(row.cells[other]) or formula_fault(row.cells[besides]) for row in rows)
        for other in guess.having("rate", "mtbf")
        if other != besides
    )


def _is_in_percent(guess: Guess, index: int) -> bool:
    figures = zip(guess.bare_figures(index), guess.sheet.rows, strict=True)
    return any(x and 1 < x <= 100 and "%" not in text_of(row.cells[index]) for x, row in figures)


def _is_in_shares(guess: Guess, index: int) -> bool:
    has_signs = any("%" in text_of(cell) for cell in guess.cells(index))
    return not has_signs and all(figure <= 1 for figure in guess.bare_figures(index) if figure)


def _settle_log(guess: Guess) -> None:
    """A maintenance log counts failures and sums times. A table of parts gives their means."""
    has_life = bool(guess.having(*(role for role in LIVES if role != "failures")))
    is_log = bool(guess.having("failures")) and not has_life
    for index in (
        guess.open("resource") if is_log and not guess.having("uptime", "observed") else []
    ):
        column = guess.columns[index]
        if hours_in(column.name) and not guess.having("uptime"):  # Such as "Hours".
            guess.columns[index] = Column(column.header, "uptime", unit=column.name, fit=LOOSE)
    for index in guess.open("mttr", "downtime"):
        column = guess.columns[index]
        if column.sense not in ("repair", "repair_time", "downtime"):
            continue
        if says_mean(column.header) and not column.is_total:
            guess.take(index, "mttr")
        elif column.is_total or _is_a_year_s(column):
            guess.take(index, "downtime")
        elif is_log and column.sense != "downtime":
            guess.take(index, "downtime")
            cause = "is taken as the total for all the failures, not the mean of one"
            guess.warn(index, Gravity.FIGURES, f"{cause} {column_flag(column.header, 'mttr')}")
    for index in guess.open("downtime"):
        _settle_downtime(guess, index, is_log)
    if has_life:
        unused = ("uptime", "observed", *(() if guess.having("downtime") else ("failures",)))
        for index in guess.open(*unused):
            guess.leave_out(index, "another column gives the life")
    elif guess.having("uptime"):
        for index in guess.open("observed"):
            guess.leave_out(index, "the operating time is given")


def _is_a_year_s(column: Column) -> bool:
    """Such as "h/year"."""
    return "/" in column.unit or " per " in column.unit


def _settle_downtime(guess: Guess, index: int, is_log: bool) -> None:
    column = guess.columns[index]
    has_count, as_mean = bool(guess.having("failures")), column_flag(column.header, "mttr")
    if guess.having("mttr", "repair_rate") and not (is_log and guess.having("observed")):
        guess.leave_out(index, "the time to repair is given")
        if not has_count and not column.is_total:
            guess.warn(index, Gravity.FIGURES, f"is left out for the time to repair {as_mean}")
    elif has_count and not is_log and not column.is_total:
        cause = "is taken as the total for all the failures, not the mean of one"
        guess.warn(index, Gravity.FIGURES, f"{cause} {as_mean}")
    elif not has_count and not column.is_total and not _is_a_year_s(column):
        guess.take(index, "mttr")
        if guess.having("uptime", "observed") or any(
            hours_per(guess.columns[other].unit) == hours_in("year")
            for other in guess.having("rate")
        ):
            cause = "is taken as the mean for one failure, but could be a total"
            guess.warn(index, Gravity.FIGURES, f"{cause} {column_flag(column.header, 'ignore')}")
    elif not has_count:
        guess.leave_out(index, "a total, with no number of failures")
        cause = "is a total, and gives no time to repair without the number of failures"
        guess.warn(index, Gravity.FIGURES, f"{cause} {as_mean}")
