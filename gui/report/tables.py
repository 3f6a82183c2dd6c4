"""A table as boxes. It is one box, unless no page could hold it."""

from collections.abc import Iterator, Sequence
from heapq import nlargest
from itertools import accumulate

from ninefold.engine.report.parts import Table, text_of
from ninefold.gui.report import boxes
from ninefold.gui.report.boxes import LEFT, PAGE_HEIGHT, RIGHT, Box, Style
from ninefold.gui.theme import LIGHT

_PLAIN, _BOLD, _CAPTION = Style(10), Style(10, is_bold=True), Style(9, LIGHT.faint)
_PADDING, _NARROWEST_TEXT = 6.0, 110.0
# Even in the narrowest column, a cell of this length fits on a page.
_LONGEST_CELL = 700
# A page less the headings of a chapter and a section, and a few lines of text.
_TALLEST = PAGE_HEIGHT - 130


def table_boxes(table: Table, width: float, title: str) -> Iterator[Box]:
    """One that is too wide becomes several, each with the first column."""
    rows = [[_bounded(text_of(cell)) for cell in row] for row in table.rows]
    headers = [_bounded(header) for header in table.headers]
    wanted, least = _widths(headers, rows)
    groups = [[0]]
    for column in range(1, len(wanted)):
        if sum(least[c] for c in [*groups[-1], column]) > width:
            groups.append([0])
        groups[-1].append(column)
    for group in groups:
        spare = width - sum(least[c] for c in group)
        granted = min(spare / (sum(wanted[c] - least[c] for c in group) or 1), 1)
        widths = [least[c] + (wanted[c] - least[c]) * granted for c in group]
        # Most tables are set to the full width, so that their edges line up.
        air = (width - sum(widths)) / len(group) if sum(widths) > 0.6 * width else 14.0
        widths = [each + min(air, (width - sum(widths)) / len(group)) for each in widths]
        aligns = [RIGHT if table.is_numeric(c) else LEFT for c in group]
        head = _row([headers[c] for c in group], _BOLD, widths, aligns)
        head = boxes.stacked([head, boxes.rule(sum(widths), LIGHT.faint)])
        body = []
        for index, row in enumerate(rows):
            is_total = table.has_total and index == len(rows) - 1
            box = _row([row[c] for c in group], _BOLD if is_total else _PLAIN, widths, aligns)
            if is_total:
                box = boxes.stacked([boxes.rule(sum(widths), LIGHT.faint), box])
            elif index % 2:
                box = boxes.on_ground(box, sum(widths), LIGHT.window)
            body.append(box)
        yield from _pieces(head, body, width, title)


def _bounded(words: str) -> str:
    words = " ".join(words.splitlines())
    return words if len(words) <= _LONGEST_CELL else f"{words[:_LONGEST_CELL]}…"


def _widths(headers: list[str], rows: list[list[str]]) -> tuple[list[float], list[float]]:
    """What each column would like, and the least that it can do with."""
    measure, wanted, least = boxes.metrics_of(_BOLD).horizontalAdvance, [], []
    for column, header in enumerate(headers):
        longest = nlargest(12, {row[column] for row in rows}, key=lambda cell: (len(cell), cell))
        body = max(map(boxes.metrics_of(_PLAIN).horizontalAdvance, longest), default=0.0)
        body = max(body, measure(rows[-1][column]) * (len(rows[-1][column]) < 12)) if rows else 0.0
        word, whole = max(map(measure, header.split()), default=0.0), measure(header)
        wanted.append(max(body, whole) + 2 * _PADDING + 1)
        least.append(min(max(body, word, whole / 2.5), _NARROWEST_TEXT) + 2 * _PADDING + 1)
    return wanted, least


def _row(cells: list[str], style: Style, widths: list[float], aligns: Sequence[int]) -> Box:
    lefts = accumulate(widths, initial=0.0)
    placed = [
        (left + _PADDING, 2.0, boxes.text(cell, style, width - 2 * _PADDING, align))
        for cell, width, align, left in zip(cells, widths, aligns, lefts, strict=False)
    ]
    return boxes.arranged(placed, 2.0)


def _pieces(head: Box, body: list[Box], width: float, title: str) -> Iterator[Box]:
    """Each piece of a table longer than a page has the headers, and says which rows it has."""
    starts, height = [0], head.height
    for index, row in enumerate(body):
        if height + row.height > _TALLEST and index > starts[-1]:
            starts.append(index)
            height = head.height
        height += row.height
    for start, end in zip(starts, [*starts[1:], len(body)], strict=True):
        caption = f"{title}: rows {start + 1} to {end} of {len(body)}"
        above = [boxes.line(caption, _CAPTION, width)] * (len(starts) > 1)
        yield boxes.stacked([*above, head, *body[start:end], Box(9)])
