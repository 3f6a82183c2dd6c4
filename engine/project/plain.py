"""Project data as lists and dicts, in one canonical form."""

from decimal import Decimal
from functools import cache
from typing import Any

import msgspec

from ninefold.engine.core.formats import EXACT
from ninefold.engine.project.data import Progress, Record

_ALWAYS_GIVEN = {"limit", "resources", "blocks", "links"}
_ENCODER = msgspec.json.Encoder(decimal_format="number")


def plain(value: Any) -> Any:
    """Equal data gives equal results: defaults are left out, and 2.0 is 2."""
    kind: Any = type(value)
    if kind is str or kind is int:
        return value
    if kind is tuple:
        return [plain(item) for item in value]
    if kind is dict:
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if kind is Decimal:
        return value.normalize(EXACT)
    if kind is Progress:
        return plain(msgspec.structs.astuple(value))
    if isinstance(value, Record):
        tag = value.__struct_config__.tag
        members = {"model": tag} if tag else {}
        for (key, default), item in zip(
            _defaults(kind), msgspec.structs.astuple(value), strict=True
        ):
            if item != default:
                members[key] = plain(item)
        return members
    return value


def as_json(value: Any) -> str:
    """One line of JSON for the result of `plain`."""
    return msgspec.json.format(_ENCODER.encode(value), indent=0).decode()


@cache
def _defaults(record: type[Record]) -> list[tuple[str, Any]]:
    def default(field: msgspec.structs.FieldInfo) -> Any:
        if field.name in _ALWAYS_GIVEN:
            return msgspec.NODEFAULT
        factory = field.default_factory
        return factory() if callable(factory) else field.default

    return [(field.name, default(field)) for field in msgspec.structs.fields(record)]
