"""What the user says of a table: a column's role and unit, or the answer to a question."""

import re
from collections.abc import Mapping

from ninefold.engine.exchange.tables.cells import Sheet
from ninefold.engine.exchange.tables.headers import amount_of, column_of
from ninefold.engine.exchange.tables.remarks import READINGS
from ninefold.engine.exchange.tables.roles import AMOUNTS, EXACT, ROLES, Column
from ninefold.engine.exchange.tables.units import hours_in, hours_of, hours_per
from ninefold.engine.exchange.tables.vocabulary import squeezed
from ninefold.engine.project.problems import no_such, refusal


def check_readings(readings: Mapping[str, str]) -> None:
    for key, answer in readings.items():
        if key not in READINGS:
            raise refusal("readings", None, "", no_such("question", key, READINGS))
        if answer not in READINGS[key]:
            raise refusal(key, None, "", f'"{answer}" is none of {" ".join(READINGS[key])}')


def given_column(header: str, role: str, unit: str | None = None, name: str = "") -> Column:
    """With no `unit`, that of the header, if it suits the role."""
    known, amount = column_of(header), amount_of(header)
    column = known._replace(role=role, fit=EXACT, is_given=True)
    if unit is None:
        unit = known.unit or amount.unit
        is_a_unit = hours_per(unit) or hours_in(unit)
        suits = hours_of(column.kind, unit)
        unit = "" if column.is_timed and is_a_unit and not suits else unit
    name = (name or amount.name or header.lower()) if role in AMOUNTS else ""
    return column._replace(unit=unit, name=name)


def given_columns(sheet: Sheet, settings: Mapping[str, str]) -> dict[int, Column]:
    """Each setting is ROLE, ROLE:UNIT or ROLE:UNIT:NAME. With no role, the header's stays."""
    given = {}
    for wanted, setting in settings.items():
        index = _index_of(sheet, wanted)
        header = sheet.headers[index]
        role, unit, name = (part.strip() for part in [*setting.split(":", 2), "", ""][:3])
        meant = column_of(role or header)
        if (key := role.lower().replace("-", "_")) in ROLES:
            meant = Column(header, key)
        elif not meant.role and (meant.sense == "amount" or not role):
            meant = meant._replace(role="resource")
        if not meant.role:
            typed = [each.replace("_", "-") for each in ROLES]  # Or they pass for the file's keys.
            cause = f"{no_such('role', role, typed)}. The roles are {', '.join(typed)}"
            raise refusal("--column", wanted, "", cause)
        chosen = "" if unit == "none" else unit or meant.unit or None
        given[index] = given_column(header, meant.role, chosen, name or meant.name)
    return given


def _index_of(sheet: Sheet, wanted: str) -> int:
    """By its header, with or without the unit; or by its number or its letter."""
    for form in (str.strip, squeezed, lambda header: squeezed(re.split(r"[(\[]", header)[0])):
        found = [
            i for i, header in enumerate(sheet.headers) if header and form(header) == form(wanted)
        ]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(index + 1) for index in found)
            raise refusal("--column", wanted, "", f"fits several columns: give {numbers} instead")
    number = int(wanted) if re.fullmatch("[0-9]{1,4}", wanted) else 0
    if re.fullmatch("[A-Z]{1,2}", wanted):
        for letter in wanted:
            number = 26 * number + ord(letter) - ord("A") + 1
    if not 1 <= number <= len(sheet.headers):
        raise refusal("--column", None, "", no_such("column", wanted, sheet.headers))
    return number - 1
