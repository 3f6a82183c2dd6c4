"""The values that options take, with the kind of error whose text argparse shows."""

from argparse import ArgumentTypeError
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from ninefold.engine.api import given

_Value = TypeVar("_Value")


def _option(read: Callable[[str], _Value]) -> Callable[[str], _Value]:
    def value(text: str) -> _Value:
        try:
            return read(text)
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from error

    return value


seed = _option(given.seed)
count = _option(given.count)
positive = _option(given.positive)
finite = _option(given.finite)
factor = _option(given.factor)
limit = _option(given.limit)
parameter = _option(given.parameter)


def path_ending(*suffixes: str) -> Callable[[str], Path]:
    return _option(given.path_ending(*suffixes))
