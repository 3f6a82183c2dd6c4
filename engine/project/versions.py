"""The formats of the project file. A project is saved in the oldest that can hold it."""

from typing import Any

NEWEST_FORMAT = 2

_CHOICE = dict.fromkeys(("units", "active", "crews", "p"))


def _keys(names: str, **nested: dict[str, Any]) -> dict[str, Any]:
    return dict.fromkeys(names.split()) | nested


# The keys of format 1, which never change. Names, as under `use` and `design`, are not keys.
_FORMAT_1 = _keys(
    "name author notes measure mission_time time_unit trade_off links terminals design",
    resources=_keys("name limit unit"),
    junctions=_keys("name k at"),
    run=_keys("solver parameters seed version status bound gap seconds convergence digest"),
    goal=_keys("maximize minimize target"),
    components=_keys(
        "name repair_rate use notes", life=_keys("model rate shape scale mu sigma p range")
    ),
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
