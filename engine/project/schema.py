"""The JSON Schema of the project file."""

from typing import Any

import msgspec

from ninefold.engine.project.data import Project
from ninefold.engine.project.versions import NEWEST_FORMAT


def json_schema() -> dict[str, Any]:
    """It gives the keys and their types. The ranges of values are for `checks`."""
    schema = _with_numbers(msgspec.json.schema(Project))
    project = schema["$defs"]["Project"]
    project["properties"]["format"] = {"enum": list(range(1, NEWEST_FORMAT + 1))}
    project["required"].append("format")
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _with_numbers(node: Any) -> Any:
    """msgspec has decimals as text, where files have numbers. Defaults are in the manual."""
    if isinstance(node, list):
        return [_with_numbers(item) for item in node]
    if not isinstance(node, dict):
        return node
    if node.get("format") == "decimal":
        return {"type": "number"}
    return {
        key: _with_numbers(value)
        for key, value in node.items()
        if key not in ("default", "description")
    }
