"""Turns msgspec's errors into ones that name the item and use the file's own words."""

import re
from typing import Any

import msgspec

from ninefold.engine.project.data import Choice
from ninefold.engine.project.plant import STEP
from ninefold.engine.project.problems import Problem

_ITEMS = {
    "resources": "resource",
    "components": "component",
    "crew_pools": "crew pool",
    "assemblies": "assembly",
    "blocks": "block",
    "junctions": "junction",
    "links": "link",
    "baselines": "baseline",
}
_TYPES = {
    "int": "a whole number",
    "float": "a number",
    "decimal": "a number",
    "str": "text",
    "bool": "true or false",
    "array": "a list",
    "object": "an object {…}",
    "null": "null",
}
_CHOICES = {
    "measure": "availability, reliability, pfd",
    "time_unit": "s, min, h, d, y",
    "maximize": "system, weakest_block",
    "model": "exponential, weibull, gamma, lognormal, fixed, tunable",
    "strategies": "active, standby, mixed",
    "mode": "continuous, on_demand",
    "value": "met, served",
    "status": "optimal, feasible, infeasible, unknown",
}


def explain(error: msgspec.ValidationError, tree: dict[str, Any]) -> Problem:
    message, found_at, path = str(error).rpartition(" - at `")
    if not found_at:
        message, path = path, ""
    steps = [
        name or index
        for name, index in re.findall(r"\.(\w+)|\[(\d+|\.\.\.)\]", path.split("$")[-1])
    ]
    kind, names, keys = _place(tree, steps)
    cause = _cause(message, keys, _value_at(tree, steps))
    return Problem(kind, STEP.join(names) if names else None, ", ".join(keys), cause)


def _place(tree: Any, steps: list[str]) -> tuple[str, list[str], list[str]]:
    """The innermost item's kind, the names that lead to it, and the keys within it."""
    keys = [step for step in steps if step.isidentifier()]
    if steps[:2] == ["design", "..."]:
        name = _faulty_choice(tree["design"])
        item, kind = tree["design"].get(name), "design of block"
    elif len(steps) > 1 and steps[0] in _ITEMS:
        item, kind = _value_at(tree, steps[:2]), _ITEMS[steps[0]]
        name = item.get("name") if isinstance(item, dict) else None
    else:
        return "", [], keys
    if not isinstance(name, str):
        return kind if steps[1] == "..." else f"{kind} number {int(steps[1]) + 1}", [], keys[1:]
    if kind in ("assembly", "design of block"):
        inner_kind, inner_names, inner_keys = _place(item, steps[2:])
        if inner_names:
            return inner_kind, [name, *inner_names], inner_keys
        return kind, [name], [inner_kind, *inner_keys] if inner_kind else inner_keys
    return kind, [name], keys[1:]


def _faulty_choice(design: dict[str, Any]) -> str | None:
    for name, choice in design.items():
        try:
            msgspec.convert(choice, Choice)
        except msgspec.ValidationError:
            return name
    return None


def _value_at(tree: Any, steps: list[str]) -> Any:
    for step in steps:
        if step == "...":
            return None
        tree = tree[int(step)] if isinstance(tree, list) else tree.get(step)
    return tree


def _cause(message: str, keys: list[str], value: Any) -> str:
    if found := re.fullmatch(r"Object contains unknown field `(.*)`", message, re.DOTALL):
        return f'unknown key "{found[1]}"'
    if found := re.fullmatch(r"Object missing required field `(.*)`", message):
        return f'the key "{found[1]}" is missing'
    if message.startswith("Invalid") and keys and keys[-1] in _CHOICES:
        return f'"{value}" is not one of {_CHOICES[keys[-1]]}'
    if message.startswith("Invalid decimal"):
        return f'expected a number, but found "{value}"'
    if found := re.match(r"Expected `array` of (?:at least )?length (\d+)", message):
        return f"expected a list of {found[1]} items"
    if found := re.fullmatch(r"Expected `(.*)`, got `(.*)`", message):
        wanted = " or ".join(_TYPES.get(word, word) for word in found[1].split(" | "))
        given = _TYPES.get(found[2], found[2])
        if found[2] in ("str", "int", "decimal") and value is not None:
            given = f'the text "{value}"' if found[2] == "str" else str(value)
        return f"expected {wanted}, but found {given}"
    return message
