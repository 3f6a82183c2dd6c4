"""A project that was built in Python, where nothing checks types, is read as its file would be."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import msgspec
import numpy as np

from ninefold.engine.project.data import Project, Record
from ninefold.engine.project.file import LARGEST_EXPONENT, from_tree, whole_if_it_is
from ninefold.engine.project.problems import ProjectError, refusal


def checked(project: object) -> Project:
    """With tuples for its lists, Python's numbers for numpy's, and decimals as they were typed."""
    if not isinstance(project, Project):
        advice = "`ninefold.load` reads one from a file, and a solution has its `.project`"
        raise refusal("", None, "", f"expected a Project, not {type(project).__name__}: {advice}")
    return from_tree(_as_in_a_file(project, ()))


def _as_in_a_file(value: Any, trail: tuple[str, ...]) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Record):
        return _members(value, trail)
    if isinstance(value, Mapping):
        return {key: _as_in_a_file(item, (*trail, str(key))) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_as_in_a_file(item, trail) for item in value]
    if not isinstance(value, Real | Decimal):
        raise _refusal(trail, f"cannot be a {type(value).__name__}")
    # A float's shortest text is what was typed: 0.1, and not 0.1000000000000000055.
    number = Decimal(value if isinstance(value, int | Decimal) else repr(float(value)))
    if not number.is_finite() or number.adjusted() > LARGEST_EXPONENT:
        raise _refusal(trail, f"{number:.3g} is not a number in range")
    return whole_if_it_is(number)


def _members(record: Record, trail: tuple[str, ...]) -> Any:
    members, config = msgspec.structs.asdict(record), record.__struct_config__
    if trail and "name" in members:
        trail = (f'{type(record).__name__.lower()} "{members["name"]}"',)
    tree = {
        key: _as_in_a_file(item, (*trail, key))
        for key, item in members.items()
        if item is not msgspec.UNSET
    }
    if config.array_like:
        return list(tree.values())
    return {config.tag_field: config.tag, **tree} if config.tag else tree


def _refusal(trail: tuple[str, ...], cause: str) -> ProjectError:
    return refusal(trail[0], None, ", ".join(trail[1:]), cause)
