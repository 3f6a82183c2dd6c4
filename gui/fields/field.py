"""One value of an item: how it is read, shown, typed and written."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from msgspec.structs import replace

from ninefold.engine.core.formats import amount_text, decimal_text
from ninefold.engine.editing.items import changed, renamed
from ninefold.engine.project.data import MOST_UNITS, Component, Project
from ninefold.engine.project.formula import FormulaError, parse
from ninefold.engine.project.numbers import AmbiguousNumber, Mark, NumberError, parse_number
from ninefold.engine.project.problems import ProjectError, refusal

Kind = Literal["text", "number", "whole", "chance", "use", "flag", "choice"]
Value = str | float | Decimal | bool | None
_YES, _NO = {"yes", "true", "1", "x"}, {"no", "false", "0", ""}


def refuse(cause: str) -> ProjectError:
    return refusal("", None, "", cause)


@dataclass(frozen=True)
class Field:
    """`key` is that of the problems which belong here. `blank` is what an empty value means.

    A field without `blank` cannot be emptied. `choices` maps each value to its label.
    """

    title: str
    meaning: str
    kind: Kind
    read: Callable[[Project, Any], Value]
    write: Callable[[Project, Any, Any], Project] | None = None
    key: str = ""
    blank: str | None = None
    applies: Callable[[Project, Any], bool] = lambda _project, _item: True
    choices: Callable[[Project, Any], Mapping[str, str]] = lambda _project, _item: {}

    @property
    def explanation(self) -> str:
        """The title has the unit."""
        return f"{self.title}: {self.meaning}"

    def typed(self, project: Project, item: Any) -> str:
        """As it would be typed."""
        value = self.read(project, item)
        if value is None or isinstance(value, str):
            return self.choices(project, item).get(value or "", value or "")
        if isinstance(value, bool):
            return "yes" if value else "no"
        return decimal_text(value) if isinstance(value, Decimal) else f"{value:.15g}"

    def shown(self, project: Project, item: Any) -> str:
        value = self.read(project, item)
        if isinstance(value, float):
            return amount_text(value, 6)
        return self.typed(project, item)

    def entered(self, project: Project, item: Any, text: str, mark: Mark | None = None) -> Project:
        """Raises ProjectError. The text that it already has changes no stored digit."""
        assert self.write is not None
        if (text := text.strip()) == self.typed(project, item):
            return project
        try:
            return self.write(project, item, self._value(project, item, text, mark))
        except AmbiguousNumber as error:
            raise refuse(f"{error}: type one of those") from None
        except NumberError as error:
            raise refuse(str(error)) from None

    def _value(self, project: Project, item: Any, text: str, mark: Mark | None) -> Value:
        if self.kind == "text":
            return text
        if self.kind == "flag":
            if text.lower() not in _YES | _NO:
                raise refuse(f'"{text}" is not yes or no')
            return text.lower() in _YES
        if self.kind == "choice":
            choices = self.choices(project, item)
            for fold in (str, str.casefold):
                for value, label in choices.items():
                    if fold(text) in (fold(label), fold(value)):
                        return value
            raise refuse(f'"{text}" is not one of {", ".join(choices.values())}')
        if not text:
            if self.blank is None:
                raise refuse("it needs a number")
            return None
        if self.kind == "use":
            return _use(text, mark)
        number = parse_number(text, mark)
        if self.kind == "whole":
            if number != number.to_integral_value() or not 0 <= number <= 10 * MOST_UNITS:
                raise refuse(f'"{text}" is not a whole number from 0 to {MOST_UNITS:,}')
            return int(number)
        return number if self.kind == "chance" else float(number)


def _use(text: str, mark: Mark | None) -> float | str:
    try:
        return float(parse_number(text, mark))
    except AmbiguousNumber:
        raise
    except NumberError:
        formula = text.removeprefix("=").strip()
    try:
        parse(formula)
    except FormulaError as error:
        raise refuse(f'"{formula[:60]}" is not a number, nor a formula: {error}') from None
    return formula


def attribute(title: str, meaning: str, kind: Kind, key: str, **more: Any) -> Field:
    """The field for a key of the item, which may be the project itself."""

    def write(project: Project, item: Any, value: Any) -> Project:
        return (
            replace(project, **{key: value})
            if item is project
            else changed(project, item, **{key: value})
        )

    return Field(title, meaning, kind, lambda _, item: getattr(item, key), write, key, **more)


def name_field(title: str) -> Field:
    meaning = "Any name that is not taken"
    return Field(title, meaning, "text", lambda _, item: item.name, renamed, "name")


def fixed_choices(**labels: str) -> Callable[[Project, Any], Mapping[str, str]]:
    return lambda _project, _item: labels


def with_amount(use: Mapping[str, Any], resource: str, amount: Any) -> dict[str, Any]:
    kept = {name: value for name, value in use.items() if name != resource}
    return kept if amount is None else {**use, resource: amount}


_catalogue: list[Any] = [None, {}]


def catalogue_of(project: Project) -> dict[str, Component]:
    """The last one is kept, since every cell of a table asks for it."""
    if project.components is not _catalogue[0]:
        _catalogue[:] = project.components, project.catalogue()
    return _catalogue[1]
