"""Splitting delimited text into rows, so that a stray quote never swallows the rows after it.

Python's `csv` reads on to the next quote, however far that is. Here a quote opens a cell only if it
is closed as RFC 4180 asks, and if what it would hold does not look like rows of the table.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)"')
_FIGURE = re.compile(r"\s*[-+]?[0-9][0-9.,]*(e[-+]?[0-9]+)?\s*", re.IGNORECASE)


class TextRow(NamedTuple):
    cells: list[str]
    has_open_quote: bool


def split_rows(text: str, delimiter: str = "\t") -> list[list[str]]:
    """Empty rows too. A quote that is left open, or a ditto mark, stays in its cell as text."""
    return [row.cells for row in text_rows(text, delimiter)]


def text_rows(text: str, delimiter: str) -> Iterator[TextRow]:
    text = re.sub("\r\n?", "\n", text)
    rest = re.compile(f"[^{re.escape(delimiter)}\n]*")
    position, has_open_quote = 0, False
    cells: list[str] = []
    while position < len(text) or cells:
        quoted = _QUOTED.match(text, position)
        tail = rest.match(text, quoted.end()) if quoted else None
        if quoted and tail and _is_one_cell(quoted[1], tail[0], delimiter, len(cells)):
            cell, position = quoted[1].replace('""', '"') + tail[0].rstrip(), tail.end()
        else:
            plain = rest.match(text, position)
            assert plain is not None
            cell, position = plain[0], plain.end()
            has_open_quote |= cell.lstrip().startswith('"') and cell.strip() != '"'
        cells.append(cell)
        if not text.startswith(delimiter, position):
            yield TextRow(cells, has_open_quote)
            cells, has_open_quote = [], False
        position += 1


def _is_one_cell(inside: str, tail: str, delimiter: str, column: int) -> bool:
    """Whether the text between two quotes is a cell. `tail` follows it, up to the delimiter."""
    if delimiter not in inside and "\n" not in inside:
        return True
    if tail.strip():
        return False
    ends, bare = (delimiter, "\n"), inside.strip(" ")
    if delimiter in inside and bare.startswith(ends) and bare.endswith(ends):
        return False  # Two ditto marks.
    later_lines = [line.split(delimiter) for line in inside.split("\n")[1:]]
    return not any(
        len(cells) > max(column, 1) and any(map(_FIGURE.fullmatch, cells)) for cells in later_lines
    )
