"""One value of an item: how it is read, shown, typed and written."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from msgspec.structs import replace

from ninefold.engine.core.formats import amount_text, decimal_text
from ninefold.engine.editing.items import changed, renamed
from ninefold.engine.project.data import MOST_UNITS, Project
from ninefold.engine.project.formula import FormulaError, parse
from ninefold.engine.project.numbers import AmbiguousNumber, Mark, NumberError, parse_number
from ninefold.engine.project.problems import ProjectError, refusal
from ninefold.engine.project.quantities import plain_number
from ninefold.engine.report.parts import titled

Kind = Literal["text", "number", "whole", "chance", "use", "flag", "choice"]
Value = str | float | Decimal | bool | None
Test = Callable[[Project, Any], bool]
_YES, _NO = {"yes", "true", "1", "x"}, {"no", "false", "0", ""}


def refuse(cause: str) -> ProjectError:
    return refusal("", None, "", cause)


def always(_project: Project, _item: Any) -> bool:
    return True


@dataclass(frozen=True)
class Field:
    """Its functions get the sheet that the item is on, and the item."""

    title: str
    meaning: str
    kind: Kind
    read: Callable[[Project, Any], Value]
    write: Callable[[Project, Any, Any], Project] | None = None
    key: str = ""  # That of the problems which belong here.
    blank: str | None = None  # What an empty value means. With None it cannot be emptied.
    applies: Test = always
    choices: Callable[[Project, Any], Mapping[str, str]] = lambda _project, _item: {}  # Labels.
    unit: str = ""
    usual: Value = None  # The value of a setting that is not in use.
    # Where the kind's own notation will not do. An empty text leaves it to the kind.
    to_text: Callable[[Project, Any], str] | None = None
    from_text: Callable[[Project, str, Mark | None], Any] | None = None
    reading: Callable[[str], str] | None = None  # Says how a text that was taken was read.
    by_path: Callable[[str], str] | None = None  # What a table shows, from the block's path.
    # In a form: its fold, its label if that is not the title, and whether it shares the last row.
    fold: str = ""
    label: str = ""
    joins: bool = False
    is_seldom: bool = False  # A table has its column only once it is in use, or when asked.

    @property
    def heading(self) -> str:
        return titled(self.title, self.unit)

    @property
    def explanation(self) -> str:
        return f"{self.heading}: {self.meaning}"

    def is_in_use(self, project: Project, item: Any) -> bool:
        is_optional = self.is_seldom or bool(self.fold)
        return is_optional and self.read(project, item) not in (None, "", self.usual)

    def is_offered(self, project: Project, item: Any) -> bool:
        """Also where it has no effect but is set, so that it can be cleared."""
        return self.applies(project, item) or self.is_in_use(project, item)

    def typed(self, project: Project, item: Any) -> str:
        """As it would be typed, to the last digit."""
        if self.to_text and (text := self.to_text(project, item)):
            return text
        value = self.read(project, item)
        if value is None or isinstance(value, str):
            return self.choices(project, item).get(value or "", value or "")
        if isinstance(value, bool):
            return "yes" if value else "no"
        return decimal_text(value) if isinstance(value, Decimal) else f"{value:.15g}"

    def brief(self, project: Project, item: Any) -> str:
        """As it would be typed, without the digits that a division left."""
        return self._worded(project, item, plain_number)

    def shown(self, project: Project, item: Any) -> str:
        return self._worded(project, item, lambda value: amount_text(value, 6))

    def _worded(self, project: Project, item: Any, write: Callable[[float], str]) -> str:
        text, value = self.to_text and self.to_text(project, item), self.read(project, item)
        return text or (write(value) if isinstance(value, float) else self.typed(project, item))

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
        if self.kind == "flag":
            if text.lower() not in _YES | _NO:
                raise refuse(f'"{text}" is not yes or no')
            return text.lower() in _YES
        if self.kind == "choice":
            return _chosen(self.choices(project, item), text)
        if self.from_text and text:
            return self.from_text(project, text, mark)
        if self.kind == "text":
            return text
        if not text:
            if self.blank is None and self.usual is None:
                raise refuse("it needs a number")
            return self.usual
        if self.kind == "use":
            return _use(text, mark)
        number = parse_number(text, mark)
        if self.kind == "whole":
            if number != number.to_integral_value() or not 0 <= number <= 10 * MOST_UNITS:
                raise refuse(f'"{text}" is not a whole number from 0 to {MOST_UNITS:,}')
            return int(number)
        return number if self.kind == "chance" else float(number)


def _chosen(choices: Mapping[str, str], text: str) -> str:
    for fold in (str, str.casefold):
        for options in (choices.values(), choices.keys()):
            for value, option in zip(choices, options, strict=True):
                if fold(text) == fold(option):
                    return value
    raise refuse(f'"{text}" is not one of {", ".join(list(choices.values())[:12])}')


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
        if item is project:
            return replace(project, **{key: value})
        return changed(project, item, **{key: value})

    return Field(title, meaning, kind, lambda _, item: getattr(item, key), write, key, **more)


def name_field(title: str) -> Field:
    meaning = "Any name that is not taken"
    return Field(title, meaning, "text", lambda _, i: i.name, renamed, "name", by_path=str)


def notes_field() -> Field:
    return attribute("Notes", "Anything worth keeping with it", "text", "notes", fold="Notes")


def amount_fields(
    project: Project, key: str, title: str, meaning: str, kind: Kind = "number", **more: Any
) -> list[Field]:
    """One for each resource, of the item's amounts under `key`. `{}` stands for its name."""

    def field(name: str, unit: str) -> Field:
        def write(project: Project, item: Any, amount: Any) -> Project:
            return changed(project, item, **{key: with_amount(getattr(item, key), name, amount)})

        return Field(
            title.format(name),
            meaning.format(name),
            kind,
            lambda _, item: getattr(item, key).get(name),
            write,
            f"{key} of {name}",
            "",
            unit=unit,
            **more,
        )

    return [field(resource.name, resource.unit) for resource in project.resources]


def range_fields(key: str, noun: str, meanings: tuple[str, str], **more: Any) -> list[Field]:
    """The two ends of a range of counts that starts at 1 unless it is set."""

    def with_lowest(project: Project, item: Any, count: int) -> Project:
        highest = getattr(item, key)[1]
        return changed(project, item, **{key: (count, highest and max(highest, count))})

    def with_highest(project: Project, item: Any, count: int | None) -> Project:
        return changed(project, item, **{key: (getattr(item, key)[0], count)})

    return [
        Field(
            f"Fewest {noun}",
            meanings[0],
            "whole",
            lambda _, item: getattr(item, key)[0],
            with_lowest,
            key,
            usual=1,
            label=noun.capitalize(),
            **more,
        ),
        Field(
            f"Most {noun}",
            meanings[1],
            "whole",
            lambda _, item: getattr(item, key)[1],
            with_highest,
            key,
            "any",
            label="to",
            joins=True,
            **more,
        ),
    ]


def folded(fold: str, *fields: Field) -> list[Field]:
    return [dataclasses.replace(field, fold=fold) for field in fields]


def in_pairs(fields: Iterable[Field]) -> list[Field]:
    return [dataclasses.replace(f, joins=bool(index % 2)) for index, f in enumerate(fields)]


def fixed_choices(**labels: str) -> Callable[[Project, Any], Mapping[str, str]]:
    return lambda _project, _item: labels


def with_amount(use: Mapping[str, Any], resource: str, amount: Any) -> dict[str, Any]:
    kept = {name: value for name, value in use.items() if name != resource}
    return kept if amount is None else {**use, resource: amount}
