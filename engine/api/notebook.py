"""A result as HTML tables, under the names by which its fields are read in code."""

from collections.abc import Iterable
from html import escape
from math import log10
from typing import Any

from ninefold.engine.core.formats import amount_text

_MOST_ROWS, _MOST_ITEMS, _DIGITS = 60, 8, 6
_TABLES = ("design", "blocks", "points", "cut_sets")


def is_simple(item: Any) -> bool:
    return isinstance(item, str | int | float) and item != ""


def as_html(record: dict[str, Any]) -> str:
    if record.get("cut_sets"):
        record = record | {"cut_sets": record["cut_sets"]["leading"]}
    facts = [
        _row(key, [_text(item)])
        for key, item in record.items()
        if key not in _TABLES and (is_simple(item) or item)
    ]
    tables = [_table(key, record[key]) for key in _TABLES if record.get(key)]
    return f"<table>{''.join(facts)}</table>{''.join(tables)}"


def _table(title: str, items: dict[str, Any] | list[Any]) -> str:
    named = list(items.items() if isinstance(items, dict) else enumerate(items))
    shown = named[:_MOST_ROWS]
    keys = [*dict.fromkeys(key for _, item in shown for key in item)]
    # A design of many blocks, or the notes on many figures, would be too wide for a cell.
    keys = [key for key in keys if title == "design" or key not in ("design", "notes", "states")]
    head = "".join(f"<th>{escape(key)}</th>" for key in (title, *keys))
    rows = [_row(str(name), (_text(item.get(key)) for key in keys)) for name, item in shown]
    if len(named) > _MOST_ROWS:
        rows.append(_row("…", [f"{len(named) - _MOST_ROWS:,} more"]))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _row(name: str, cells: Iterable[str]) -> str:
    data = "".join(f"<td>{escape(cell)}</td>" for cell in cells)
    # Jupyter would take what stands between two dollar signs for a formula.
    return f'<tr class="tex2jax_ignore mathjax_ignore"><th>{escape(name)}</th>{data}</tr>'


def _text(item: Any, depth: int = 0) -> str:
    if isinstance(item, float):
        # The digits that matter come after the nines.
        nines = int(-log10(1 - item)) if 0.9 < item < 1 else 0
        return f"{item:.{min(nines + _DIGITS - 1, 16)}g}" if nines else amount_text(item, _DIGITS)
    if not isinstance(item, dict | list):
        return "" if item is None else str(item)
    if depth > 1:
        return "…"
    if isinstance(item, dict):
        parts = [f"{key}: {_text(each, depth + 1)}" for key, each in item.items()]
    else:
        parts = [_text(each, depth + 1) for each in item]
    return ", ".join(parts if len(parts) <= _MOST_ITEMS else [*parts[:_MOST_ITEMS], "…"])
