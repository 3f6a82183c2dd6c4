"""Formulas for the use of a resource: parsed into a small program, and never given to `eval`."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple, TypeVar

import numpy as np

MOST_CHARACTERS = 1_000
MOST_DEPTH = 50
NEGATE = "negate"

_VARIABLES = ("n", "p", "T")
_ONE_ARGUMENT = {"exp": np.exp, "ln": np.log, "sqrt": np.sqrt, NEGATE: np.negative}
_TWO_ARGUMENTS = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATIONS: dict[str, Any] = _ONE_ARGUMENT | _TWO_ARGUMENTS
_FUNCTIONS = ("exp", "ln", "sqrt", "min", "max")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|\S"
)
_Value = TypeVar("_Value")


class FormulaError(Exception):
    """`position` counts characters from 1."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(f"at character {position}: {cause}")
        self.position = position


@dataclass(frozen=True)
class Formula:
    """`steps` are in postfix order: numbers, variables and operations."""

    steps: tuple[float | str, ...]

    def mentions(self, variable: str) -> bool:
        return variable in self.steps

    def value(self, n: Any, p: Any, mission_time: float) -> Any:
        """Element by element. NaN where it is undefined."""
        return self.run({"n": n, "p": p, "T": mission_time}, float, _OPERATIONS)

    def run(
        self,
        variables: Mapping[str, _Value],
        constant: Callable[[float], _Value],
        operations: Mapping[str, Callable[..., _Value]],
    ) -> _Value:
        """The result in any arithmetic."""
        stack: list[_Value] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, float):
                    stack.append(constant(step))
                elif step in _VARIABLES:
                    stack.append(variables[step])
                elif step in _ONE_ARGUMENT:
                    stack[-1] = operations[step](stack[-1])
                else:
                    stack[-2:] = [operations[step](*stack[-2:])]
        return stack[0]


@lru_cache(maxsize=4096)
def parse(text: str) -> Formula:
    """Raises FormulaError."""
    if len(text) > MOST_CHARACTERS:
        raise FormulaError(MOST_CHARACTERS + 1, f"the limit is {MOST_CHARACTERS:,} characters")
    return _Parser(text).formula()


class _Token(NamedTuple):
    kind: str | None
    text: str
    position: int


def _tokens(text: str) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text):
        yield _Token(found.lastgroup, found[0], found.start() + 1)
    yield _Token(None, "", len(text) + 1)


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = list(_tokens(text))[::-1]
        self._steps: list[float | str] = []
        self._depth = 0

    def formula(self) -> Formula:
        self._sum()
        self._expect("", "an operator such as *")
        return Formula(tuple(self._steps))

    def _take(self, *symbols: str) -> str | None:
        return self._tokens.pop().text if self._tokens[-1].text in symbols else None

    def _expect(self, symbol: str, wanted: str) -> None:
        if self._take(symbol) is None:
            raise self._unexpected(wanted)

    def _unexpected(self, wanted: str) -> FormulaError:
        _, text, position = self._tokens[-1]
        found = f'found "{text}"' if text else "the formula ends"
        return FormulaError(position, f"expected {wanted}, but {found}")

    def _sum(self) -> None:
        self._product()
        while operator := self._take("+", "-"):
            self._product()
            self._steps.append(operator)

    def _product(self) -> None:
        self._signed()
        while operator := self._take("*", "/"):
            self._signed()
            self._steps.append(operator)

    def _signed(self) -> None:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            cause = f"it is nested deeper than the limit of {MOST_DEPTH}"
            raise FormulaError(self._tokens[-1].position, cause)
        if sign := self._take("+", "-"):
            self._signed()
            if sign == "-":
                self._steps.append(NEGATE)
        else:
            self._operand()
            if self._take("^"):
                self._signed()
                self._steps.append("^")
        self._depth -= 1

    def _operand(self) -> None:
        kind, text, position = self._tokens[-1]
        if kind == "number":
            if float(text) == inf:
                raise FormulaError(position, "the number is too large")
            self._steps.append(float(self._tokens.pop().text))
        elif self._take(*_VARIABLES):
            self._steps.append(text)
        elif self._take(*_FUNCTIONS):
            self._call(text)
        elif self._take("("):
            self._sum()
            self._expect(")", '")"')
        elif kind == "name":
            known = ", ".join(_VARIABLES + _FUNCTIONS)
            raise FormulaError(position, f'"{text}" is not one of {known}')
        else:
            raise self._unexpected('a number, n, p, T, a function or "("')

    def _call(self, function: str) -> None:
        self._expect("(", f'"(" after {function}')
        self._sum()
        if function in _ONE_ARGUMENT:
            self._steps.append(function)
        else:
            self._expect(",", f'"," and a second value for {function}')
            while True:
                self._sum()
                self._steps.append(function)
                if not self._take(","):
                    break
        self._expect(")", '")"')
