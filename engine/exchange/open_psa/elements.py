"""An XML file as elements that know their line. No entity is expanded, and nothing is fetched."""

import codecs
import json
import re
from dataclasses import dataclass
from pathlib import Path
from xml.parsers import expat

from ninefold.engine.project.disk import read_bytes
from ninefold.engine.project.problems import ProjectError, refusal

MOST_BYTES = 16 * 2**20
MOST_ELEMENTS = 500_000
# Elements are read by recursion, a few calls a level, within Python's 1,000.
MOST_NESTING = 100
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_BUILT_IN_ENTITIES = {"amp", "lt", "gt", "quot", "apos"}
_NO_ENTITIES = "entities are never expanded. Write its text in its place"


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"]
    text: str = ""

    def attribute(self, key: str) -> str:
        if value := self.attributes.get(key, "").strip():
            return value
        raise self.fault(f'<{self.tag}> needs a "{key}"')

    def fault(self, cause: str) -> ProjectError:
        return _fault(self.line, cause)

    @property
    def label(self) -> str:
        labels = [child.text for child in self.children if child.tag == "label"]
        return " ".join(labels[0].split()) if labels else ""

    @property
    def content(self) -> list["Element"]:
        """The children that are more than a description."""
        return [child for child in self.children if child.tag not in ("label", "attributes")]


def _fault(line: int, cause: str) -> ProjectError:
    return refusal(f"line {line}", None, "", cause)


def read_elements(path: Path) -> Element:
    """The root. Raises ProjectError."""
    text = _decoded(read_bytes(path, MOST_BYTES))
    if not text.strip():
        raise refusal("", None, "", "is empty")
    # XML allows nothing before its declaration, but a pasted file often has an empty line there.
    body = text.lstrip()
    return _Parser(text.count("\n", 0, len(text) - len(body))).root_of(body)


def _decoded(content: bytes) -> str:
    """Editors change the encoding and leave the declaration, so the bytes are believed first."""
    encodings: list[str] = [json.detect_encoding(content)]
    if declared := _DECLARED_ENCODING.match(content):
        encodings.append(declared[1].decode())
    line = 1
    for encoding in encodings:
        try:
            is_latin = codecs.lookup(encoding).name == "iso8859-1"
            return content.decode("cp1252" if is_latin else encoding)
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
        except (LookupError, UnicodeError):
            break
    raise _fault(line, "is neither UTF-8 nor in an encoding that it declares; save it as UTF-8")


class _Parser:
    def __init__(self, skipped_lines: int) -> None:
        self._skipped_lines = skipped_lines
        self._open = [Element("", {}, 0, [])]
        self._count = 0
        self._has_outer_definitions = False
        self._expat = expat.ParserCreate()
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.EntityDeclHandler = self._refuse_entity
        self._expat.StartDoctypeDeclHandler = self._note_doctype

    def root_of(self, text: str) -> Element:
        try:
            self._expat.Parse(text, True)
        except expat.ExpatError as error:
            cause = f"is not well-formed XML: {expat.ErrorString(error.code)}"
            raise _fault(error.lineno + self._skipped_lines, cause) from error
        if self._has_outer_definitions:
            # expat then drops an unknown entity in silence, even from the middle of a number.
            for found in re.finditer(r"&([^\s&;#]+);", text):
                if found[1] not in _BUILT_IN_ENTITIES:
                    line = text.count("\n", 0, found.start()) + 1 + self._skipped_lines
                    raise _fault(line, f'uses the entity "{found[1][:40]}", and {_NO_ENTITIES}')
        return self._open[0].children[0]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        line = self._expat.CurrentLineNumber + self._skipped_lines
        element = Element(tag.rpartition(":")[2], attributes, line, [])
        self._count += 1
        if self._count > MOST_ELEMENTS:
            raise element.fault(f"the file passes the limit of {MOST_ELEMENTS:,} elements")
        if len(self._open) > MOST_NESTING:
            raise element.fault(f"elements are nested deeper than the limit of {MOST_NESTING}")
        self._open[-1].children.append(element)
        self._open.append(element)
        if element.tag == "label":
            self._expat.CharacterDataHandler = self._add_text

    def _end(self, _tag: str) -> None:
        if self._open.pop().tag == "label":
            self._expat.CharacterDataHandler = None

    def _add_text(self, text: str) -> None:
        self._open[-1].text += text

    def _refuse_entity(self, name: str, *_: object) -> None:
        line = self._expat.CurrentLineNumber + self._skipped_lines
        raise _fault(line, f'declares the entity "{name[:40]}", and {_NO_ENTITIES}')

    def _note_doctype(self, _name: str, system: str | None, _public: object, inner: int) -> None:
        self._has_outer_definitions = bool(system or inner)
