"""Finding the headers among a table's first rows: below titles, in a comment, or over two rows."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from ninefold.engine.exchange.tables.cells import Cell, Row, is_empty
from ninefold.engine.exchange.tables.headers import column_of
from ninefold.engine.exchange.tables.roles import EXACT, LIVES, NAMES, QUALIFIED
from ninefold.engine.exchange.tables.units import hours_in, hours_per
from ninefold.engine.exchange.tables.values import is_figure
from ninefold.engine.project.numbers import looks_like_number

HEADER_WITHIN = 60
_LONGEST_UNIT = 20
_COMMENT = re.compile(r"(?:#+|//) ?(?:[^:]{1,20}: ?)?(?=\S)")


class Merit(NamedTuple):
    roles: int
    words: int


class Headers(NamedTuple):
    """They stand in `rows[first:end]`."""

    texts: list[str]
    first: int
    end: int
    is_comment: bool


def best_row(rows: Sequence[Row]) -> tuple[Merit, int]:
    """How good the best row of headers is, and which it is. Failing names, the widest text."""
    merits = [_merit(_texts(row)) for row in rows[:HEADER_WITHIN]] or [Merit(0, 0)]
    if max(merits).roles < 2:
        pairs = zip(rows[:HEADER_WITHIN], merits, strict=False)
        merits = [Merit(m.roles * _is_text(row), m.words) for row, m in pairs] or merits
        merits = [merit if merit.words > 1 else Merit(0, merit.words) for merit in merits]
    # Of rows that know as much, the first: a later one is a repeat, or a row of parts.
    best = max(merits)
    return best, merits.index(best)


def find_headers(rows: Sequence[Row]) -> Headers | None:
    merit, at = best_row(rows)
    if not rows or (merit.words < 2 and column_of(str(rows[at].cells[0])).role not in LIVES):
        return None
    texts, first, end = _texts(rows[at]), at, at + 1
    is_comment = texts[0] != str(rows[at].cells[0])
    if at and _is_text(above := rows[at - 1]) and above.number == rows[at].number - 1:
        joined = _joined(_texts(above), texts)
        is_title = sum(map(bool, above.cells)) == 1 and above.cells[0] != ""
        if not (is_title or is_comment) and _worth(joined) > _worth(texts):
            texts, first = joined, at - 1
    for below in rows[end : end + 2]:
        is_remark = _COMMENT.match(str(below.cells[0])) and not all(
            map(_is_unit, filter(None, _texts(below)))
        )
        if is_remark or not _is_text(below) or _names_a_part(texts, _texts(below)):
            break
        joined = _joined(texts, _texts(below))
        if _worth(joined) > _worth(texts):
            texts = joined
        elif _is_units(below.cells):
            texts = _joined(texts, _texts(below), is_units=True)
        else:
            break
        end += 1
    return Headers(texts, first, end, is_comment)


def _texts(row: Row) -> list[str]:
    texts = [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in row.cells]
    if (found := _COMMENT.match(texts[0])) and column_of(texts[0]).kind != "count":
        texts[0] = texts[0][found.end() :]
    return texts


def _merit(texts: list[str]) -> Merit:
    worded = [text for text in texts if text and not looks_like_number(text)]
    roles = {column_of(text).role for text in worded if column_of(text).fit <= QUALIFIED}
    return Merit(len(roles - {"", "notes", "crew", "spare"}), len(worded))


def _worth(texts: list[str]) -> int:
    """One for each header that is understood, and one for each unit of time or rate."""
    columns = [column for column in map(column_of, texts) if column.sense]
    units = [c for c in columns if c.is_timed and (hours_in(c.unit) or hours_per(c.unit))]
    return len(columns) + len(units)


def _is_text(row: Row) -> bool:
    return all(isinstance(cell, str) and not _is_figure(cell) for cell in row.cells)


def _is_figure(text: str) -> bool:
    """Such as 900, "900 h" or 4:30, but not the units "1/h" and "1000 h"."""
    return is_figure(text) and not (hours_in(text) or hours_per(text))


def _names_a_part(headers: list[str], texts: list[str]) -> bool:
    """A second row of headers has nothing of its own beneath "Part", except a word like "name"."""
    return any(
        column_of(header).role in NAMES
        and not (is_empty(text) or column_of(text).kind == "text" or _is_unit(text))
        and not column_of(f"{header} {text}").sense
        for header, text in zip(headers, texts, strict=False)
    )


def _is_units(cells: list[Cell]) -> bool:
    """A row under the headers such as: nothing, nothing, h, h, kg."""
    given = [str(cell) for cell in cells if not is_empty(cell)]
    is_short = all(len(text) <= _LONGEST_UNIT for text in given)
    is_unit = [_is_unit(text) for text in given]
    return is_short and any(is_unit) and (is_empty(cells[0]) or all(is_unit))


def _bare(text: str) -> str:
    return text[1:-1] if text.startswith(("(", "[")) and text.endswith((")", "]")) else text


def _is_unit(text: str) -> bool:
    bare = _bare(text)
    is_amount = column_of(f"cost {bare}").name == "cost" or bare in ("%", "pcs", "MW")
    return bare != text or is_amount or bool(hours_in(bare) or hours_per(bare))


def _joined(upper: list[str], lower: list[str], *, is_units: bool = False) -> list[str]:
    """An upper header also stands over the empty cells to its right, where that makes sense."""
    joined, spanning = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        spanning = top or spanning
        if is_empty(bottom) or bottom == top:
            joined.append(top)
        elif top and (is_units or _is_unit(bottom)) and column_of(top).kind != "text":
            joined.append(f"{top} ({_bare(bottom)})")
        elif _is_unit(spanning) and column_of(bottom).is_timed:
            joined.append(f"{bottom} ({_bare(spanning)})")
        else:
            joined.append(_best_of(top, spanning, bottom))
    return joined


def _best_of(top: str, spanning: str, bottom: str) -> str:
    both = f"{spanning} {bottom}".strip()
    together, alone = column_of(both), column_of(bottom)
    if top and column_of(top).kind == "text" and (not alone.sense or bottom.lower() == "unit"):
        return both if together.sense else top
    if not alone.sense:
        return both if top or together.sense else bottom
    is_one_phrase = together.role and together.fit == EXACT and together.role != alone.role
    adds_a_unit = together.role == alone.role and together.unit and not alone.unit
    return both if is_one_phrase or adds_a_unit else bottom
