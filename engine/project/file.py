"""Reading and writing `.rbd` files."""

import json
import re
from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

import msgspec

from ninefold.engine.project.data import Project
from ninefold.engine.project.disk import read_bytes, write_atomically
from ninefold.engine.project.names import name_problems
from ninefold.engine.project.plain import as_json, plain
from ninefold.engine.project.problems import ProjectError, refusal
from ninefold.engine.project.schema_errors import explain
from ninefold.engine.project.versions import NEWEST_FORMAT, format_of

MOST_BYTES = 64 * 2**20
LARGEST_EXPONENT = 307  # Of a number that fits a double.


def load(path: Path) -> Project:
    """Read a project, solvable or not. Raises ProjectError, whose text leaves out the path."""
    return loads(_decode(read_bytes(path, MOST_BYTES)))


def loads(text: str) -> Project:
    tree = _parse(text)
    if not isinstance(tree, dict):
        raise refusal("", None, "", "is not a Ninefold project: it must be one JSON object")
    _take_format(tree)
    return from_tree(tree)


def from_tree(tree: dict[str, Any]) -> Project:
    """From a file's members but its format, with each number an int or a Decimal."""
    try:
        project = msgspec.convert(tree, Project)
        msgspec.json.encode(project)
    except msgspec.ValidationError as error:
        raise ProjectError(explain(error, tree)) from error
    except UnicodeEncodeError as error:
        cause = f"the text {error.object!a} holds half of a character"
        raise refusal("", None, "", cause) from error
    if found := name_problems(project):
        raise ProjectError(*found)
    return project


def _take_format(tree: dict[str, Any]) -> None:
    """Each format only adds keys to the last, so one reader serves them all."""
    if "format" not in tree:
        raise refusal("", None, "", 'the key "format" is missing')
    version = tree.pop("format")
    if type(version) is not int:
        raise refusal("", None, "format", f"expected a whole number, but found {as_json(version)}")
    if not 1 <= version <= NEWEST_FORMAT:
        advice = "; it needs a newer Ninefold" if version > NEWEST_FORMAT else ""
        cause = f"is {version}, and only 1 to {NEWEST_FORMAT} are known{advice}"
        raise refusal("", None, "format", cause)


def _decode(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        cause = "is not UTF-8 text; save the file as UTF-8"
        raise refusal(f"line {line}", None, "", cause) from error


def _parse(text: str) -> Any:
    def unreadable(token: str) -> ProjectError:
        found = re.search(rf"[:,\[]\s*({re.escape(token)})", text)
        line = text.count("\n", 0, found.start(1) if found else 0) + 1
        return refusal(f"line {line}", None, "", f"{token[:30]} is not a number in range")

    def number(token: str) -> int | Decimal:
        """Keep the decimal text, and let 2.0 stand for 2."""
        try:
            value = Decimal(token)
        except ArithmeticError:
            raise unreadable(token) from None
        if not value.is_finite() or value.adjusted() > LARGEST_EXPONENT:
            raise unreadable(token)
        return whole_if_it_is(value)

    if not text.strip():
        raise refusal("", None, "", "is empty")
    try:
        return json.loads(
            text,
            parse_float=number,
            parse_int=number,
            parse_constant=number,
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise refusal(place, None, "", f"is not valid JSON: {_syntax_fault(error)}") from error
    except RecursionError:
        raise refusal("", None, "", "is not a Ninefold project: it is nested too deep") from None


def whole_if_it_is(number: Decimal) -> int | Decimal:
    is_whole = number == number.to_integral_value() and number.adjusted() < 18
    return int(number) if is_whole else number


def _syntax_fault(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip()[-1:], error.doc[error.pos :].lstrip()[:1]
    if not after:
        return "the file ends too early"
    if before == "," and after in "]}":
        return f'remove the comma before "{after}"'
    if not (found := error.doc[error.pos]).isprintable() and not found.isascii():
        return f"it holds the invisible character U+{ord(found):04X}; retype it as a space"
    if after in "/#":
        return "it cannot hold comments"
    if error.doc.startswith("<<<<<<<", error.pos):
        return "it holds the marks of a merge conflict"
    if not before:
        return 'a project begins with "{"; a parts table or a fault tree must be imported'
    if after in "'“”„":
        return 'use straight double quotes (")'
    if before == "," and after.isdigit():
        return "write numbers with a decimal point, and no separator of thousands"
    return error.msg[0].lower() + error.msg[1:]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        name = members.get("name")
        kind, name = ("item", name) if isinstance(name, str) else ("", None)
        raise refusal(kind, name, "", f'the key "{key}" is given twice')
    return members


def dumps(project: Project) -> str:
    """The file's text, with an item a line, so that version control shows what changed."""

    def member(key: str, value: Any) -> str:
        if key == "design" and value:
            rows = ",\n  ".join(f"{as_json(name)}: {as_json(item)}" for name, item in value.items())
            return f"{{\n  {rows}\n }}"
        if isinstance(value, list) and value:
            rows = ",\n  ".join(as_json(item) for item in value)
            return f"[\n  {rows}\n ]"
        return as_json(value)

    tree = plain(project)
    tree = {"format": format_of(tree), **tree}
    members = [f' "{key}": {member(key, value)}' for key, value in tree.items()]
    return "{\n" + ",\n".join(members) + "\n}\n"


def save(project: Project, path: Path) -> None:
    write_atomically(path, dumps(project).encode())
