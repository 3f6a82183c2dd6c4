"""The formats of the project file. A project is saved in the oldest that can hold it."""

from typing import Any

NEWEST_FORMAT = 2

_CHOICE = dict.fromkeys(("units", "active", "crews", "p"))


def _keys(names: str, **nested: dict[str, Any]) -> dict[str, Any]:
    return dict.fromkeys(names.split()) | nested


# Every key of format 1 under which a later format has added any. This never changes.
_FORMAT_1 = _keys(
    "name author notes measure mission_time time_unit trade_off resources junctions links "
    "terminals design run",
    goal=_keys("maximize minimize target"),
    components=_keys("name life repair_rate use notes"),
    blocks=_keys(
        "name components k units crews crew_use strategies dormant fail_while_down common_cause "
        "mix_types same_as notes at",
        switch=_keys("mode p use"),
        pin=_CHOICE,
    ),
)


def format_of(tree: dict[str, Any]) -> int:
    """For a project as `plain` gives it."""
    choices = list(tree.get("design", {}).values())
    is_old = _has_only(tree, _FORMAT_1) and _has_only(choices, _CHOICE) and tree["measure"] != "pfd"
    return 1 if is_old else 2


def _has_only(node: Any, keys: dict[str, Any] | None) -> bool:
    if keys is None:
        return True
    if isinstance(node, list):
        return all(_has_only(item, keys) for item in node)
    return all(key in keys and _has_only(value, keys[key]) for key, value in node.items())
