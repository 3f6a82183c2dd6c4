"""What an import has to say: its doubts, by kind and the gravest first, and its questions."""

from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple

from ninefold.engine.core.formats import listed
from ninefold.engine.project.problems import ProjectError, refusal

# The answers to each question that has a flag of its name.
READINGS = {
    "rows": {
        "alternatives": "Candidates, of which one is chosen",
        "series": "Separate items, all needed",
        "modes": "Failure modes of one item, which add up",
        "periods": "Records of one item, which are averaged",
    },
    "hidden": {"skip": "Leave them out", "read": "Read them"},
    "blanks": {"repeat": "Repeat the candidate above", "skip": "Leave such rows out"},
    "totals": {"line": "For all units of the row", "unit": "For one unit"},
    "decimal": {".": "A point: 1.250 is 1¼", ",": "A comma: 1,250 is 1¼"},
}
WHICH_BLANKS = "What about rows that give no life?"
_MOST_ROWS_NAMED = 8


class Gravity(IntEnum):
    LIVES = 0  # A life may be one that the table never gave.
    FIGURES = 1  # The diagram or a time may be wrong.
    AMOUNTS = 2  # A resource or a setting may be wrong.
    TEXT = 3  # No figure is at stake.


class Question(NamedTuple):
    """`key` is a reading, or the index of the column whose unit is asked for."""

    key: str | int
    text: str
    answers: Mapping[str, str]
    taken: str | None


def rows_text(numbers: Iterable[int]) -> str:
    return listed([f"row {number}" for number in sorted(set(numbers))], _MOST_ROWS_NAMED)


def quoted(names: Iterable[str], most: int = 6) -> str:
    return listed([f'"{name}"' for name in names], most)


def column_flag(header: str, setting: str) -> str:
    """To end a message. The window, which has its own controls, cuts a closing flag off."""
    return f'(--column "{header}={setting}")'


def fault_at(number: int, header: str, cause: str) -> ProjectError:
    return refusal(f'row {number}, column "{header}"', None, "", cause)


class Remarks:
    def __init__(self, readings: Mapping[str, str]) -> None:
        self.readings = readings
        self.questions: dict[str | int, Question] = {}
        self.summary: list[str] = []
        self._places: dict[tuple[Gravity, str], tuple[set[int], dict[str, None]]] = {}

    def warn(self, gravity: Gravity, cause: str, *rows: int, column: str = "") -> None:
        """Warnings of one cause become one line."""
        numbers, columns = self._places.setdefault((gravity, cause), (set(), {}))
        numbers.update(rows)
        if column:
            columns[column] = None

    def ask(self, key: str, text: str, default: str | None) -> str | None:
        """The reading that was given, or else `default`."""
        taken = self.readings.get(key, default)
        self.questions.setdefault(key, Question(key, text, READINGS[key], taken))
        return taken

    def warnings(self) -> list[str]:
        lines = []
        for (_, cause), (numbers, columns) in sorted(self._places.items(), key=lambda x: x[0][0]):
            noun = "columns" if len(columns) > 1 else "column"
            places = [rows_text(numbers), f"{noun} {quoted(columns)}" if columns else ""]
            place = ", ".join(filter(None, places))
            lines.append(f"{place}: {cause}" if place else cause)
        return lines
